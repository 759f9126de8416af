"""The modes of a chain or a monolayer of grains. Every frequency here is angular: in SI, rad/s."""

from __future__ import annotations

import copy
import dataclasses
import importlib
import math
from ctypes import byref
from typing import TYPE_CHECKING, Any, Callable, Sequence

import numpy as np

from . import _structs
from ._arrays import finite, number, numbers
from ._library import Handle, call, library
from .errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ._problem import Record
    from ._solver import Solver
    from .records import Reals, Vector

KINDS = ("monolayer", "chain", "string")  # etawake_lattice_kind
INSTABILITIES = (None, "mode coupling", "buckling", "rearranging")  # etawake_instability
WAVE_AXES = {"monolayer": slice(1, 3), "chain": 1, "string": 0}

# The corners of each default path, times the spacing. A string's waves differ with their direction.
PATHS: dict[str, list[tuple[str, Any]]] = {
    "monolayer": [("Γ", (0, 0)), ("K", (4 * math.pi / 3, 0)),
                  ("M", (math.pi, math.pi / math.sqrt(3))), ("Γ", (0, 0))],
    "chain": [("0", 0), ("π/a", math.pi)],
    "string": [("−π/a", -math.pi), ("0", 0), ("π/a", math.pi)]}
LEG_STEPS = 200


@dataclasses.dataclass(frozen=True, eq=False)
class Modes:
    """Grains move as the real part of polarisation exp(i k.r - i frequency t).

    `etawake.plot` draws those along a path. Each has a twin at -k, with -conj(frequency).
    """

    wave_vectors: Reals
    """Of shape (..., 3), with x, y and z last."""
    frequencies: NDArray[np.complex128]
    """Angular, of shape (..., 3), by branch. A positive imaginary part is a growth rate."""
    polarisations: NDArray[np.complex128]
    """Unit vectors, of shape (..., 3, 3): by branch, and then x, y and z."""
    errors: Reals
    """An estimate for each frequency."""
    branches: tuple[str, str, str]
    """What each is most like. Of a hybrid pair, the one that grows comes first."""
    corners: tuple[tuple[str, int], ...]
    """The name and the index of each corner of the default path; empty for another."""
    units: str
    title: str
    warnings: tuple[tuple[str, str], ...]
    """The kind and the text of each of the crystal's."""

    def branch(self, name: str) -> NDArray[np.complex128]:
        """The frequencies of one of `branches`."""
        if name not in self.branches:
            raise InputError(f"there is no branch {name!r}; choose among "
                             f"{', '.join(map(repr, self.branches))}")
        return self.frequencies[..., self.branches.index(name)]


@dataclasses.dataclass(frozen=True)
class CrystalGrowth:
    """The mode that grows fastest, in the whole Brillouin zone."""

    kind: str | None
    """"mode coupling", "buckling", "rearranging" within the line or plane, or None if stable."""
    rate: float
    """Of the amplitude; 0 if nothing grows, and then the next two are NaN."""
    frequency: float
    wave_vector: Vector
    least_friction: float
    """With which nothing grows in this trap; it may be infinite."""


@dataclasses.dataclass(frozen=True)
class Threshold:
    """The angular frequencies of the trap at which instabilities set in, as it is weakened.

    Each is 0 if its instability never does, or only once the crystal has buckled.
    """

    kind: str | None
    """Of the first, as in CrystalGrowth."""
    trap_frequency: float
    """Above which nothing grows; infinite if no trap is enough."""
    mode_coupling: float
    """With the crystal's friction. This and the next two are NaN if the grains rearrange."""
    frictionless_coupling: float
    buckling: float
    frequency: float
    """Of the first mode to grow, or NaN."""
    wave_vector: Vector


def _outcome(struct: _structs.Sized) -> dict[str, Any]:
    values = struct.values()
    return {**values, "kind": INSTABILITIES[values["kind"]],
            "wave_vector": tuple(values["wave_vector"])}


def _held_again(remake: Callable[[], Crystal], trap: dict[str, float]) -> Crystal:
    return remake().replace(**trap)


class Crystal:
    """An endless lattice of like grains. `Wake.monolayer` and `Wake.chain` make one.

    It is read-only. It is pickled as its wake and its arguments, and so is computed again.

    Attributes:
        kind: "monolayer", "chain", or "string" for a chain along the flow.
        spacing, mass: As given or derived. In SI, m and kg.
        unit_frequency: (Q^2 / m spacing^3)^(1/2), in SI with Q^2 over 4 pi epsilon_0.
        error: Estimated, of each element of the dynamical matrix, over unit_frequency^2.
        reach: Of the lattice sums. The error includes what lies beyond.
        warnings: The kind and the text of each of the wake's and its own.
    """

    def __init__(self, solver: Solver, lattice: _structs.Lattice, inherited: Sequence[Record],
                 tell: Callable[[list[Record]], None], remake: Callable[[], Crystal]) -> None:
        self._sums, self._remake = Handle(library.etawake_crystal_free), remake
        own = solver.warnings_of(lambda: call(library.etawake_problem_crystal, solver.problem,
                                              byref(lattice), byref(self._sums.pointer)))
        tell(own)
        info = _structs.CrystalInfo()
        call(library.etawake_crystal_describe, self._sums, byref(info))
        self.kind: str = KINDS[lattice.kind]
        self.spacing, self.mass = float(info.spacing), float(info.mass)
        self.unit_frequency = float(info.unit_frequency)
        self.error, self.reach = float(info.error), float(info.reach)
        self.warnings = tuple(dict.fromkeys((each.kind, each.text) for each in (*inherited, *own)))
        self._gas_friction, self._units = float(info.friction), solver.problem.text("units")
        self._trap: dict[str, float] = {}

    def __reduce__(self) -> Any:
        return _held_again, (self._remake, self._trap)

    def __copy__(self) -> Crystal:
        other = object.__new__(Crystal)
        vars(other).update(vars(self))
        return other

    def __repr__(self) -> str:
        return f"<etawake.Crystal: {self._title()}>"

    @property
    def trap_frequency(self) -> float | None:
        """Angular, of a lone grain along x, or for a string across x."""
        return self._trap.get("trap_frequency")

    @property
    def friction(self) -> float:
        """The rate at which a free grain's velocity decays: as given, or Epstein's, or 0."""
        return self._trap.get("friction", self._gas_friction)

    def replace(self, *, trap_frequency: float | None = None, friction: float | None = None,
                side_trap_frequency: float | None = None) -> Crystal:
        """The same lattice in another trap, or with another friction. It shares the sums."""
        given = {"trap_frequency": trap_frequency, "friction": friction,
                 "side_trap_frequency": side_trap_frequency}
        other = copy.copy(self)
        other._trap = {**self._trap, **{name: number(name, value) for name, value in given.items()
                                        if value is not None}}
        if side_trap_frequency == 0:
            raise InputError("side_trap_frequency is 0; give a number above 0, or None for the "
                             "trap_frequency")
        call(library.etawake_crystal_modes, self._sums, other._held(needs_trap=False),
             byref(_structs.Modes()))
        return other

    def modes(self, k: ArrayLike | None = None) -> Modes:
        """The three modes at each wave vector.

        Args:
            k: For a monolayer, k_y and k_z along a last axis; a nearest neighbour lies along y.
                For a chain, any array of wavenumbers. In SI, rad/m. By default a path through the
                Brillouin zone.
        """
        corners: tuple[tuple[str, int], ...] = ()
        if k is None:
            names, places = zip(*PATHS[self.kind])
            corners = tuple((name, n * LEG_STEPS) for n, name in enumerate(names))
            k = np.concatenate([np.linspace(start, end, LEG_STEPS, endpoint=False) for start, end
                                in zip(places, places[1:])] + [places[-1:]]) / self.spacing
        given = finite("k", numbers("k", k))
        if self.kind == "monolayer" and given.shape[-1:] != (2,):
            raise InputError(f"k has shape {given.shape}; a monolayer needs k_y and k_z along its "
                             "last axis")
        vectors = np.zeros((*(given.shape[:-1] if self.kind == "monolayer" else given.shape), 3))
        vectors[..., WAVE_AXES[self.kind]] = given
        frequencies, errors = np.empty(vectors.shape, complex), np.empty(vectors.shape)
        polarisations = np.empty((*vectors.shape, 3), complex)
        call(library.etawake_crystal_modes, self._sums, self._held(), byref(_structs.Modes(
            count=vectors.size // 3, wave_vectors=vectors.ctypes.data, errors=errors.ctypes.data,
            frequencies=frequencies.ctypes.data, polarisations=polarisations.ctypes.data)))
        branches = ("longitudinal", "transverse",
                    "second transverse" if self.kind == "string" else "vertical")
        return Modes(vectors, frequencies, polarisations, errors, branches, corners, self._units,
                     self._title(), self.warnings)

    def growth(self) -> CrystalGrowth:
        """The fastest growth in this trap, and the friction that would stop all of it."""
        found = _structs.CrystalGrowth()
        call(library.etawake_crystal_find_growth, self._sums, self._held(), byref(found))
        return CrystalGrowth(**_outcome(found))

    def threshold(self) -> Threshold:
        """The trap below which a mode grows. A chain is taken to be held firmly along z."""
        found = _structs.Threshold()
        call(library.etawake_crystal_find_threshold, self._sums, self._held(needs_trap=False),
             byref(found))
        return Threshold(**_outcome(found))

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draws the frequencies and the growth rates along the default path, as `etawake.plot`.

        Args:
            ax: matplotlib's axes for the frequencies, or a list of two for both.
            options: output, title, width, font_size and dpi.
        """
        return importlib.import_module(".plot", __package__).plot(self, ax, **options)

    def _held(self, needs_trap: bool = True) -> Any:
        if needs_trap and self.trap_frequency is None:
            raise InputError("the modes depend on the trap; give trap_frequency, as in "
                             "crystal.replace(trap_frequency=...)")
        return byref(_structs.Trap(
            frequency=self.trap_frequency or 0, has_friction="friction" in self._trap,
            side_frequency=self._trap.get("side_trap_frequency", 0),
            friction=self._trap.get("friction", 0)))

    def _title(self) -> str:
        metres, angular, rate = (" m", " rad/s", "/s") if self._units == "si" else ("", "", "")
        trap = "" if self.trap_frequency is None else f", trap {self.trap_frequency:.4g}{angular}"
        return (f"{self.kind} of spacing {self.spacing:.4g}{metres}{trap}, "
                f"friction {self.friction:.3g}{rate}")
