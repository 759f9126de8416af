"""What `solve()` returned, as a result file in memory, so that it is drawn as any other is."""

from __future__ import annotations

import dataclasses
import io
from typing import Any, Sequence

import h5py
import numpy as np

from .result import Array
from .view import Refusal

SI_UNITS = {"phi": "V", "phi_induced": "V", "e_x": "V/m", "e_y": "V/m", "e_z": "V/m",
            "charge_density": "C/m^3"}


class Memory(io.BytesIO):
    name = ""

    def __repr__(self) -> str:
        return self.name  # which h5py gives as the file's name


def _as_grid(places: Sequence[Array], shape: tuple[int, ...]) -> list[int] | None:
    """The arrays' axes in a file's order, if each coordinate has one of its own, or is constant."""
    owned = [axis for place in places[::-1] for axis, length in enumerate(place.shape)
             if length > 1]
    is_grid = (all(place.size == max(place.shape, default=1) for place in places)
               and len(set(owned)) == len(owned))
    return owned + [axis for axis in range(len(shape)) if axis not in owned] if is_grid else None


def _laid_out(kind: str | None, axes: dict[str, Array],
              arrays: dict[str, Array]) -> tuple[str, dict[str, Array]]:
    """`kind` is None if the coordinates are the arrays that were broadcast."""
    if kind:
        return kind, {**axes, **arrays}
    shape = arrays["phi"].shape
    axes = {name: place[(None,) * (len(shape) - place.ndim) + (...,)]
            for name, place in axes.items()}
    order = _as_grid(list(axes.values()), shape)
    if order is None:
        return "points", {name: np.broadcast_to(values, shape).ravel()
                          for name, values in {**axes, **arrays}.items()}
    # Along any axis on which no coordinate changes, the values repeat.
    once = tuple(slice(length) for length in np.broadcast(*axes.values()).shape)
    sizes = [place.size for place in axes.values()][::-1]
    return "cartesian", {**{name: place.ravel() for name, place in axes.items()},
                         **{name: values[once + (...,)].transpose(order).reshape(sizes)
                            for name, values in arrays.items()}}


def as_file(solution: Any, name: str) -> Memory:
    origin = getattr(solution, "_origin", None)
    if origin is None:
        hint = "; for its table, give distribution=True" * hasattr(type(solution), "fit")
        raise TypeError("etawake.plot draws a result's file, or an unaltered Solution from "
                        f"solve(), and not this {type(solution).__name__}{hint}")
    attributes, warnings = origin.description
    arrays = {field.name: np.asarray(values) for field in dataclasses.fields(solution)
              if (values := getattr(solution, field.name)) is not None}
    if not arrays["phi"].size:
        raise Refusal("there is nothing to draw: this Solution has no points")
    kind, datasets = _laid_out(origin.kind, origin.axes, arrays)
    units, memory = SI_UNITS if attributes["units"] == "si" else {}, Memory()
    memory.name = name
    with h5py.File(memory, "w") as file:
        file.attrs.update(attributes, content="result", grid_kind=kind)
        for key, values in datasets.items():
            file[key] = values
            file[key].attrs["units"] = units.get(key, "1")
        file.create_group("accuracy").attrs["missed_points"] = np.count_nonzero(datasets["status"])
        file.create_group("provenance").attrs["version"] = attributes["version"]
        for place, warning in enumerate(warnings, 1):
            file.create_group(f"warnings/{place}").attrs["kind"] = warning
    return memory


def tables_as_file(owner: Any) -> Memory:
    """With no more than the figure of distributions needs, so that no wake has to be solved."""
    kind = type(owner)
    if not (hasattr(kind, "fits") or hasattr(kind, "fit") or kind.__name__ == "TableFit"):
        raise TypeError("with distribution=True, etawake.plot draws a result's file, a Tabulated, "
                        "its fit, a Plasma, a Wake or what solve() returns, and not this "
                        + kind.__name__)
    fits = owner.fits if hasattr(kind, "fits") else [getattr(owner, "fit", owner)]
    memory = Memory()
    memory.name = f"this {kind.__name__}"
    with h5py.File(memory, "w") as file:
        file.attrs["content"] = "result"
        for fit in fits:
            file.attrs["units"] = fit.units
            table = file.create_group(f"tables/{fit.species}")
            table.update(fit.columns, fit=fit.values)
            table.attrs.update(name=fit.name, fit_residual=fit.residual)
        for place, warning in enumerate((own for fit in fits for own in fit.warnings), 1):
            file.create_group(f"warnings/{place}").attrs["kind"] = warning
    return memory
