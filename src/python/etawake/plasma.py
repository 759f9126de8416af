"""A plasma, whose arguments are keys of the library's problem."""

from __future__ import annotations

import copy
import dataclasses
from typing import TYPE_CHECKING, Callable, Mapping, Sequence

from . import _structs
from ._arrays import numbers
from ._fits import find_fits, problem_with
from ._library import call, library
from ._problem import Problem, is_truth, several
from .errors import InputError, warn
from .records import Stopping, TableFit
from .species import Custom, Species, Static
from .stopping import find_stopping
from .wake import Wake

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# Each Solver puts the species' own response in its place.
NO_RESPONSE = _structs.Response(lambda *_: None)


@dataclasses.dataclass(frozen=True)
class Keys:
    """All that a wake is made from."""

    species: tuple[Species | Custom, ...]
    others: Mapping[str, object]

    @property
    def responses(self) -> dict[str, Callable[[float, float], complex]]:
        return {f"species.{n}.model": own.response for n, own in enumerate(self.species, 1)
                if isinstance(own, Custom)}

    def problem(self) -> Problem:
        problem = problem_with([getattr(own, "_table", None) for own in self.species])
        problem.labels = [f"species {n} ({own.name or type(own).__name__})"
                          for n, own in enumerate(self.species, 1)]
        for n, (species, label) in enumerate(zip(self.species, problem.labels), 1):
            try:
                if isinstance(species, Custom):
                    call(library.etawake_problem_set_response, problem, b"species.%d.model" % n,
                         NO_RESPONSE, None)
                else:
                    problem.set(f"species.{n}.model", species.model)
                keys = species._keys() if isinstance(species, Species) else vars(species)
                for name, value in keys.items():
                    if value is not None and name != "response":
                        problem.set(f"species.{n}.{name}", value)
            except InputError as error:
                raise InputError(f"{label}: {error}") from None
        for key, value in self.others.items():
            problem.set(key, value)
        return problem


def fits_of(species: Sequence[Species | Custom], units: str) -> tuple[TableFit, ...]:
    """With their warnings. No one speed suits every model, so static species stand for the rest."""
    stand_in = Static(density=1, temperature_ev=1) if units == "si" else Static(k_debye=1)
    alone: list[Species] = []
    for own in species:
        if isinstance(own, Species) and hasattr(own, "_table"):
            alone.append(copy.copy(own))
            vars(alone[-1])["flow_mach"] = None  # it needs the true electrons, and changes no fit
        else:
            alone.append(stand_in)
    problem = Keys(tuple(alone), {"run.units": units, "particle.speed": 0}).problem()
    problem.resolve(library.etawake_problem_check)
    fits = find_fits(problem)
    for fit in fits:
        for kind, text in fit.warnings.items():
            warn(f"{problem.labels[fit.species - 1]}: {text}", kind=kind)
    return fits


class Plasma:
    """A uniform plasma of one or more species. Call `wake` or `stopping` to put a charge in it.

    A plasma and its species store only what you gave them. Values that follow from those, such as
    the ions' drift in a gas, are derived afresh for each wake, and are attributes of the Wake.

    Args:
        species: One or more, such as Maxwellian(omega_p=1, v_th=1) and Static(k_debye=0.125).
            help(etawake.Species) lists the models.
        units: "normalized" or "si". Normalized units are any consistent ones in which the bare
            potential is charge/r. In SI, species have a density, a temperature and a mass. Lengths
            are then in m, speeds in m/s and charges in elementary charges, and results are in V,
            V/m, C/m^3 and N.
        magnetic_field: In SI, the field's strength in tesla. In normalized units, give each species
            its omega_c instead.
        direction: The magnetic field's direction, as three numbers. The default is x.
        angle: In place of direction, the field's angle in degrees from +x towards +y.
        gas: In SI, the neutral gas: "helium", "neon" or "argon". FieldDriven ions take any values
            that they lack from it; see models.md.
        pressure: The gas's pressure in pascals.
        gas_temperature_k: The gas's temperature in kelvin; 300 by default.
        electric_field: In SI, the field that drives the ions, in V/m. It pulls positive ions
            towards -x.
        polarity_switching: True if the flow reverses too fast for grains to follow. Each result is
            then the mean of the wakes for the two directions of flow.

    Raises:
        InputError: If a species lacks a value, or has one that is out of range.
    """

    _direction: tuple[float, ...] | None = None  # as in one that an earlier release pickled
    _angle: float | None = None
    _gas: str | None = None
    _pressure: float | None = None
    _gas_temperature_k: float | None = None
    _electric_field: float | None = None
    _polarity_switching = False

    def __init__(self, *species: Species | Custom, units: str = "normalized",
                 magnetic_field: float | None = None, direction: Sequence[float] | None = None,
                 angle: float | None = None, gas: str | None = None, pressure: float | None = None,
                 gas_temperature_k: float | None = None, electric_field: float | None = None,
                 polarity_switching: bool = False) -> None:
        for own in species:
            if not isinstance(own, (Species, Custom)):
                raise TypeError("each argument must be a species, such as Maxwellian(omega_p=1, "
                                f"v_th=1), and not {type(own).__name__}")
        if not species:
            raise InputError("the plasma has no species")
        self._species, self._units = species, str(units).strip().lower()
        self._magnetic_field, self._angle = magnetic_field, angle
        self._direction = None if direction is None else tuple(several("direction", direction))
        self._gas, self._pressure, self._gas_temperature_k = gas, pressure, gas_temperature_k
        if not is_truth("background.polarity_switching", polarity_switching):
            raise TypeError(f"polarity_switching must be True or False, not {polarity_switching!r}")
        self._electric_field, self._polarity_switching = electric_field, bool(polarity_switching)
        # No one speed suits every plasma. Without one, the library finds the faults that hold at
        # all speeds.
        self._keys({}).problem().resolve(library.etawake_problem_check, excused="particle.")

    @property
    def species(self) -> tuple[Species | Custom, ...]:
        """The species, in the order in which you gave them."""
        return self._species

    @property
    def units(self) -> str:
        """The system of units: "normalized" or "si"."""
        return self._units

    @property
    def magnetic_field(self) -> float | None:
        """The magnetic field in tesla, or None if you gave none."""
        return self._magnetic_field

    @property
    def direction(self) -> tuple[float, ...] | None:
        """The magnetic field's direction, or None if you gave none."""
        return self._direction

    @property
    def angle(self) -> float | None:
        """The magnetic field's angle in degrees, or None if you gave none."""
        return self._angle

    @property
    def gas(self) -> str | None:
        """The name of the neutral gas, or None if you gave none."""
        return self._gas

    @property
    def pressure(self) -> float | None:
        """The gas's pressure in pascals, or None if you gave none."""
        return self._pressure

    @property
    def gas_temperature_k(self) -> float | None:
        """The gas's temperature in kelvin, or None if you gave none."""
        return self._gas_temperature_k

    @property
    def electric_field(self) -> float | None:
        """The electric field in V/m, or None if you gave none."""
        return self._electric_field

    @property
    def polarity_switching(self) -> bool:
        """Whether the flow reverses too fast for grains to follow."""
        return self._polarity_switching

    @property
    def fits(self) -> tuple[TableFit, ...]:
        """A TableFit for each Tabulated species. Reading this gives the tables' warnings."""
        return fits_of(self._species, self._units)

    def __repr__(self) -> str:
        field = "".join(f", {name}={value!r}" for name, value in self._background().items()
                        if value is not None)
        return f"Plasma({', '.join(map(repr, self._species))}, units={self._units!r}{field})"

    def wake(self, speed: float | None = None, *, mach: float | None = None,
             energy_ev: float | None = None, charge: float | None = None,
             mass_amu: float | None = None, k_max: float | None = None,
             tolerance: float | None = None, method: str | None = None, threads: int | None = None,
             sigma_x: float | None = None, sigma_perp: float | None = None,
             radius: float | None = None, accept_growth: float | None = None) -> Wake:
        """Returns the Wake of a charge that moves towards +x through this plasma.

        Give one of speed, mach and energy_ev. For a dust grain, `radius` alone is enough: the grain
        is then at rest and has its floating charge, unless you give a speed or a charge.

        Args:
            speed: The charge's speed, 0 or more; in SI, m/s.
            mach: The speed divided by the ion sound speed.
            energy_ev: In SI, the kinetic energy in eV. It needs mass_amu.
            charge: The charge; in SI, in elementary charges. The default is 1, or a grain's
                floating charge.
            mass_amu: In SI, the particle's mass in atomic mass units. With it, the drag includes
                close collisions and needs no k_max.
            k_max: The largest wavenumber that counts in the drag, for each species that has no
                k_max of its own.
            tolerance: The absolute error allowed in phi/phi_0, where phi_0 is the bare potential,
                and in E divided by the bare field's magnitude. From 1e-11 to 0.1; 1e-6 by default.
            method: "romberg", "spectral" or "classic". The default is "romberg", except that
                collisions, a magnetic field, degenerate electrons, a bunch and the charge density
                need "spectral". For a large map, "spectral" is far faster.
            threads: The number of OpenMP threads; by default as many as `etawake run` would use.
            sigma_x, sigma_perp: These make the charge a Gaussian bunch. They are its rms sizes
                along x, and along each of y and z. If you give only one, the bunch is round.
                `charge` is then the total charge, and k_max is not allowed.
            radius: In SI, a dust grain's radius in metres. It determines the floating charge, and
                the ion drag with the ions that the grain collects.
            accept_growth: A growth rate; in SI, 1/s. An unstable plasma whose waves grow no faster
                than this is accepted with a warning, if it still has a steady wake.

        Raises:
            InputError: If a value is out of range.
            UnstableError: If the plasma has a growing mode.
        """
        wake = Wake(self._keys({
            "particle.speed": speed, "particle.mach": mach, "particle.energy_ev": energy_ev,
            "particle.charge": charge, "particle.mass_amu": mass_amu, "particle.k_max": k_max,
            "particle.sigma_x": sigma_x, "particle.sigma_perp": sigma_perp,
            "particle.radius": radius, "solver.accept_growth": accept_growth,
            "solver.tolerance": tolerance, "solver.method": method}), threads)
        wake._warn_of_problem()
        return wake

    def stopping(self, speed: ArrayLike | None = None, *, energy_ev: ArrayLike | None = None,
                 charge: float | None = None, mass_amu: float | None = None,
                 k_max: float | None = None, with_range: bool = True, sigma_x: float | None = None,
                 sigma_perp: float | None = None, radius: float | None = None,
                 accept_growth: float | None = None) -> Stopping:
        """Returns the drag at many speeds or energies, and in SI the stopping power and range.

        It solves for no wake. Each kind of warning is given once for the whole array. The arguments
        that are not listed here are as for `wake`.

        Args:
            speed: An array of speeds.
            energy_ev: In place of speed, an array of kinetic energies in eV. It needs SI and
                mass_amu.
            with_range: False leaves out the range, which costs about a hundred more drags. There is
                no range for a bunch, for a grain with a floating charge, or with polarity
                switching.
        """
        name, given = ("speed", speed) if energy_ev is None else ("energy_ev", energy_ev)
        if given is None or (speed is not None and energy_ev is not None):
            raise InputError("give one of speed and energy_ev")
        values = numbers(name, given)
        if values.size == 0:
            raise InputError(f"{name} is empty")
        keys = self._keys({f"particle.{name}": values.flat[0], "particle.charge": charge,
                           "particle.mass_amu": mass_amu, "particle.k_max": k_max,
                           "particle.sigma_x": sigma_x, "particle.sigma_perp": sigma_perp,
                           "particle.radius": radius, "solver.accept_growth": accept_growth})
        return find_stopping(keys, name, values, with_range)

    def _background(self) -> dict[str, object]:
        return {"magnetic_field": self._magnetic_field, "direction": self._direction,
                "angle": self._angle, "gas": self._gas, "pressure": self._pressure,
                "gas_temperature_k": self._gas_temperature_k,
                "electric_field": self._electric_field,
                "polarity_switching": self._polarity_switching or None}

    def _keys(self, others: Mapping[str, object]) -> Keys:
        background = {f"background.{name}": value for name, value in self._background().items()}
        return Keys(self._species, {"run.units": self._units, **background, **others})
