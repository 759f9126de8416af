"""The species whose distribution is a table. The library judges and fits the columns."""

from __future__ import annotations

import dataclasses
import os
from typing import TYPE_CHECKING, Any, Mapping

import numpy as np

from ._arrays import finite, numbers
from ._fits import COLUMNS, Table, as_bytes
from ._labels import refuse_mismatch
from ._table_file import TableFile
from .errors import InputError
from .plasma import fits_of
from .species import Kinetic

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._arrays import Array
    from .records import TableFit


def _on_axes(v_x: Array, v_perp: Array, name: str, values: Array) -> dict[str, Array]:
    """Two plain axes, each turned to lie along its own side of the values."""
    if v_x.size == v_perp.size and values.shape == (v_x.size,) * 2:
        raise InputError(f"{name} is square, so its shape does not tell v_x from v_perp; if "
                         f"{name}[i, j] is at v_x[i], give v_x[:, None], and otherwise "
                         "v_perp[:, None]")
    if values.shape == (v_x.size, v_perp.size):
        return {"v_x": v_x[:, None]}
    if values.shape == (v_perp.size, v_x.size):
        return {"v_perp": v_perp[:, None]}
    raise InputError(f"{name} has shape {values.shape}, but there are {v_x.size} values of v_x and "
                     f"{v_perp.size} of v_perp")


def _as_rows(arrays: Mapping[str, Array]) -> dict[str, Array]:
    """Each as a list with an element for each row, in the order of the values' own elements."""
    for name, array in arrays.items():
        if array.ndim == 0 or array.ndim > 2 or array.size == 0:
            raise InputError(f"{name} must be an array with a value for each row of the table, and "
                             f"not of shape {array.shape}")
    grids = [name for name, array in arrays.items() if array.ndim == 2]
    if not grids:
        return dict(arrays)
    if not {"v_x", "v_perp"} <= arrays.keys():
        raise InputError(f"{grids[0]} has shape {arrays[grids[0]].shape}; only a table with both "
                         "v_x and v_perp takes arrays with two axes")
    if arrays["v_x"].ndim == arrays["v_perp"].ndim == 1:
        arrays = {**arrays, **_on_axes(arrays["v_x"], arrays["v_perp"], grids[0], arrays[grids[0]])}
    try:
        return dict(zip(arrays, map(np.ravel, np.broadcast_arrays(*arrays.values()))))
    except ValueError:
        raise InputError("the columns do not broadcast: " + ", ".join(
            f"{name} has shape {array.shape}" for name, array in arrays.items())) from None


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Tabulated(Kinetic):
    """A species whose velocity distribution is a table, from a measurement or a simulation.

        v = np.linspace(0, 8, 161)
        electrons = etawake.Tabulated(v=v, f=np.exp(-v**4 / 16), omega_p=1)

    Give `file`, or give the table's columns as arrays: the values as f or dn, and one of these sets
    of coordinates.

        v or energy       for an isotropic distribution
        v_x               for one that is Maxwellian across x; give v_th_perp or a temperature too
        v_x and v_perp    for one that is symmetric about x

    The values may have any normalisation. Give omega_p, or in SI density and mass_amu, to set it.
    help(etawake.Species) has the other keywords.

    Each array normally has one element for each row. With v_x and v_perp, the values may instead be
    a 2-D array, and the coordinates either the arrays of np.meshgrid or 1-D axes, in either order.
    If those axes have the same length, the shape cannot tell them apart. Then write v_x[:, None] if
    v_x runs along the first axis of the values, and otherwise v_perp[:, None].

    The arrays are copied, or the file is read, when you make the species, so later changes to them
    have no effect. The wake is computed from a smooth fit to the table; see `fit`. Fitting can take
    a second or two, so the package keeps the fits for the last eight sets of tables. Another speed,
    drift or density uses the same fit. Two Tabulated are equal if their rows and keywords are.

    Attributes:
        file: A text file whose columns have the names below, as for a deck; see deck.md.
        v: The speed.
        energy: In place of v, the kinetic energy: in SI in eV, and otherwise v^2/2.
        v_x: The velocity along x.
        v_perp: The speed across x.
        f: The density in phase space, with no factor of v^2 or v_perp.
        dn: In place of f, the number of particles per unit of the coordinates, as in a histogram.
        v_th_perp: With v_x alone, the thermal speed across x.
        temperature_perp_ev, temperature_perp_k: In SI and in place of v_th_perp, the temperature
            across x, in eV or in kelvin.
        drift_y, drift_z: Velocities that shift the whole table along y and z, as drift does along
            x.
    """

    model = "table"

    file: str | os.PathLike[str] | None = None
    v: ArrayLike | None = None
    energy: ArrayLike | None = None
    v_x: ArrayLike | None = None
    v_perp: ArrayLike | None = None
    f: ArrayLike | None = None
    dn: ArrayLike | None = None
    v_th_perp: float | None = None
    temperature_perp_ev: float | None = None
    temperature_perp_k: float | None = None
    drift_y: float | None = None
    drift_z: float | None = None

    def __post_init__(self) -> None:
        given = {name: getattr(self, name) for name in COLUMNS if getattr(self, name) is not None}
        if self.file is not None and given:
            raise InputError(f"give either file or the columns, and not both file and {min(given)}")
        if self.file is None and not given:
            raise InputError("Tabulated needs a file, or columns such as v and f")
        copies = {name: finite(name, numbers(name, own).copy()) for name, own in given.items()}
        if len({array.ndim for array in copies.values()}) == 1:
            refuse_mismatch(given, from_end=True)
        if self.file is None:
            table = Table(as_bytes(_as_rows(copies)))
        else:
            path = os.path.expanduser(os.fsdecode(self.file))
            file = TableFile(path, self._units == "si")
            table = Table(as_bytes(file.columns()), path, file)
        self.__setstate__({**copies, "_table": table})

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        """Copies of arrays come out writeable, and a change to one would have no effect."""
        vars(self).update(state)
        for name in COLUMNS:
            if getattr(self, name) is not None:
                getattr(self, name).flags.writeable = False

    @property
    def _units(self) -> str:
        """A plasma in the other units would refuse these keys."""
        return "normalized" if self.density is None and self.mass_amu is None else "si"

    def _keys(self) -> dict[str, Any]:
        return {name: value for name, value in super()._keys().items()
                if name not in (*COLUMNS, "file", "_table")}

    def _identity(self) -> tuple[object, ...]:
        return vars(self)["_table"].columns, *self._keys().items()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tabulated) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        table = ([f"{name}=<{' x '.join(map(str, getattr(self, name).shape))} values>"
                  for name in COLUMNS if getattr(self, name) is not None]
                 or [f"file={os.fspath(self.file or '')!r}"])
        others = [f"{key}={value!r}" for key, value in self._keys().items()]
        return f"{type(self).__name__}({', '.join(table + others)})"

    @property
    def fit(self) -> TableFit:
        """The smooth fit to the table, as a TableFit. Reading this gives the table's warnings."""
        return fits_of([self], self._units)[0]
