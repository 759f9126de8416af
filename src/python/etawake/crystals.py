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
    """A crystal's three modes at each wave vector, as `Crystal.modes` returns them.

    In a mode, the grains move as the real part of polarisation exp(i k.r - i frequency t). Each
    mode also has a twin at -k with the frequency -conj(frequency), which is not listed. If the wave
    vectors form a path, `etawake.plot` draws the dispersion curves along it.

    Attributes:
        wave_vectors: An array of shape (..., 3), with x, y and z along the last axis.
        frequencies: Complex angular frequencies, of shape (..., 3), with the branches along the
            last axis. A positive imaginary part is a growth rate.
        polarisations: Complex unit vectors, of shape (..., 3, 3). The last two axes are the branch,
            and x, y and z.
        errors: The estimated error of each frequency.
        branches: The names of the branches, by the motion that each is most like: "longitudinal",
            "transverse" and "vertical", or for a string "second transverse". Where two branches
            have merged, the mode that grows comes first.
        corners: The name and the index of each corner of the default path. It is empty if you gave
            your own wave vectors.
        units: "normalized" or "si".
        title: A description of the crystal, for a figure.
        warnings: The crystal's warnings, as (kind, text) pairs.
    """

    wave_vectors: Reals
    frequencies: NDArray[np.complex128]
    polarisations: NDArray[np.complex128]
    errors: Reals
    branches: tuple[str, str, str]
    corners: tuple[tuple[str, int], ...]
    units: str
    title: str
    warnings: tuple[tuple[str, str], ...]

    def branch(self, name: str) -> NDArray[np.complex128]:
        """Returns the frequencies of one branch, such as "vertical". See `branches`."""
        if name not in self.branches:
            raise InputError(f"there is no branch {name!r}; choose among "
                             f"{', '.join(map(repr, self.branches))}")
        return self.frequencies[..., self.branches.index(name)]


@dataclasses.dataclass(frozen=True)
class CrystalGrowth:
    """The mode that grows fastest in the whole Brillouin zone, from `Crystal.growth`.

    Attributes:
        kind: "mode coupling" if the mode oscillates, "buckling" if grains simply leave the plane or
            the line, "rearranging" if they leave their places within it, or None if nothing grows.
        rate: The growth rate of the amplitude. It is 0 if nothing grows, and then the next two are
            NaN.
        frequency: The mode's angular frequency.
        wave_vector: Its wave vector. The lattice's symmetry gives others that grow equally fast.
        least_friction: The least friction that stops all growth in this trap. It may be infinite.
    """

    kind: str | None
    rate: float
    frequency: float
    wave_vector: Vector
    least_friction: float


@dataclasses.dataclass(frozen=True)
class Threshold:
    """The trap frequencies at which instabilities set in, from `Crystal.threshold`.

    Think of the trap being weakened until a mode grows. A frequency is 0 if its instability never
    sets in, or does so only after the crystal has buckled. If the grains rearrange, which no trap
    prevents, mode_coupling, frictionless_coupling and buckling are NaN. All frequencies are
    angular.

    Attributes:
        kind: The instability that sets in first, named as in CrystalGrowth.
        trap_frequency: Nothing grows in a trap above this. It is infinite if no trap is strong
            enough.
        mode_coupling: The mode-coupling instability sets in below this, with the crystal's
            friction.
        frictionless_coupling: The trap frequency at which it would set in without friction.
        buckling: The crystal buckles below this.
        frequency: The frequency of the first mode to grow, or NaN.
        wave_vector: That mode's wave vector.
    """

    kind: str | None
    trap_frequency: float
    mode_coupling: float
    frictionless_coupling: float
    buckling: float
    frequency: float
    wave_vector: Vector


def _outcome(struct: _structs.Sized) -> dict[str, Any]:
    values = struct.values()
    return {**values, "kind": INSTABILITIES[values["kind"]],
            "wave_vector": tuple(values["wave_vector"])}


def _held_again(remake: Callable[[], Crystal], trap: dict[str, float]) -> Crystal:
    return remake().replace(**trap)


class Crystal:
    """An infinite lattice of identical grains, for its waves and their instabilities.

    Get one from `Wake.monolayer` or `Wake.chain`. `modes` and `plot` give its dispersion curves,
    `growth` its fastest instability, and `threshold` the trap that it needs to be stable. All
    frequencies are angular: in SI, rad/s.

    A crystal does not change; use `replace` for another trap or friction. A pickle stores only the
    wake and the arguments, so unpickling computes the crystal again.

    Attributes:
        kind: "monolayer", "chain", or "string" for a chain along the flow.
        spacing: The distance between nearest neighbours; in SI, m.
        mass: A grain's mass, as given or derived; in SI, kg.
        unit_frequency: The natural frequency scale, (Q^2 / (mass spacing^3))^(1/2) for grains of
            charge Q. In SI, Q^2 is divided by 4 pi epsilon_0.
        error: The estimated error of each element of the dynamical matrix, divided by
            unit_frequency^2.
        reach: The distance at which the lattice sums end. `error` includes what lies beyond.
        warnings: The wake's warnings and the crystal's own, as (kind, text) pairs.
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
        """The trap's angular frequency along x, or for a string across x; None if not given."""
        return self._trap.get("trap_frequency")

    @property
    def friction(self) -> float:
        """The rate at which a free grain's velocity decays: as given, or Epstein's, or 0."""
        return self._trap.get("friction", self._gas_friction)

    def replace(self, *, trap_frequency: float | None = None, friction: float | None = None,
                side_trap_frequency: float | None = None) -> Crystal:
        """Returns the same lattice in another trap, or with another friction.

        This takes no time, because the lattice sums are shared. What you leave out is unchanged.
        """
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
        """Returns the Modes: three complex frequencies at each wave vector, with polarisations.

        Args:
            k: The wave vectors; in SI, rad/m. For a monolayer, give k_y and k_z along a last axis;
                a nearest neighbour lies along y. For a chain, give any array of wavenumbers. The
                default is a path through the Brillouin zone.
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
        """Returns a CrystalGrowth: the fastest-growing mode, and the friction that stops growth.

        It searches the whole Brillouin zone, in this crystal's trap. For a chain, the trap along z
        counts too.
        """
        found = _structs.CrystalGrowth()
        call(library.etawake_crystal_find_growth, self._sums, self._held(), byref(found))
        return CrystalGrowth(**_outcome(found))

    def threshold(self) -> Threshold:
        """Returns a Threshold: the trap frequencies below which modes couple or grains buckle.

        The crystal's own trap_frequency does not matter. A chain is assumed to be held rigidly
        along z.
        """
        found = _structs.Threshold()
        call(library.etawake_crystal_find_threshold, self._sums, self._held(needs_trap=False),
             byref(found))
        return Threshold(**_outcome(found))

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draws the dispersion curves and the growth rates, and returns matplotlib's axes.

        It uses the default path through the Brillouin zone. For a path of your own, call
        etawake.plot(crystal.modes(k)).

        Args:
            ax: The axes for the frequencies, or a list of two to draw the growth rates too. By
                default a new figure is made.
            options: output, title, width, font_size and dpi, as for `etawake.plot`.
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
