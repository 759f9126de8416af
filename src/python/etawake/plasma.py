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
    """A uniform plasma of one or more species.

    Args:
        species: Such as Maxwellian(omega_p=1, v_th=1) and Static(k_debye=0.125).
        units: "normalized" for any consistent units, in which the bare potential is charge/r.
            With "si", species have a density, a temperature and a mass; lengths are in m, speeds in
            m/s and charges in elementary charges; results are in V, V/m, C/m^3 and N.
        magnetic_field: In SI, its strength in tesla. In normalized units, each species has its
            omega_c.
        direction: Of the magnetic field, as three numbers; by default along x.
        angle: In place of direction, degrees from +x towards +y.
        gas, pressure: In SI, "helium", "neon" or "argon", and its pressure in pascals. FieldDriven
            ions take from the gas whatever they lack.
        gas_temperature_k: By default 300.
        electric_field: In SI, V/m. It pulls positive ions towards -x.
        polarity_switching: True if the flow reverses too fast for grains to follow. Each result is
            then the mean of the two wakes.

    Raises:
        InputError: If a species lacks a value, or has one out of range.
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
        """In the order given."""
        return self._species

    @property
    def units(self) -> str:
        """Either "normalized" or "si"."""
        return self._units

    @property
    def magnetic_field(self) -> float | None:
        """As given."""
        return self._magnetic_field

    @property
    def direction(self) -> tuple[float, ...] | None:
        """As given."""
        return self._direction

    @property
    def angle(self) -> float | None:
        """As given."""
        return self._angle

    @property
    def gas(self) -> str | None:
        """As given."""
        return self._gas

    @property
    def pressure(self) -> float | None:
        """As given."""
        return self._pressure

    @property
    def gas_temperature_k(self) -> float | None:
        """As given."""
        return self._gas_temperature_k

    @property
    def electric_field(self) -> float | None:
        """As given."""
        return self._electric_field

    @property
    def polarity_switching(self) -> bool:
        """As given."""
        return self._polarity_switching

    @property
    def fits(self) -> tuple[TableFit, ...]:
        """One for each tabulated species. It needs no wake, and gives the tables' warnings."""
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
        """The wake of a charge that moves towards +x. Give one of speed, mach and energy_ev.

        Args:
            speed: 0 or more. With a radius, it is 0 by default.
            mach: The speed over the ion sound speed.
            energy_ev: In SI and with mass_amu, the kinetic energy in electronvolts.
            charge: In SI, elementary charges. By default 1, or with a radius the floating charge.
            mass_amu: In SI, the particle's mass, which sets each species' cut-off for the drag.
            k_max: The drag's cut-off, for each species that has none of its own.
            tolerance: The absolute error allowed in phi/phi_0, and in E over the bare field's
                size, from 1e-11 to 0.1; by default 1e-6.
            method: "romberg", "spectral" or "classic". By default "romberg", or "spectral" for
                collisions, a magnetic field, degenerate electrons, a bunch and the density. For a
                large map "spectral" is far faster.
            threads: By default as many as the command would use.
            sigma_x, sigma_perp: The rms sizes of a Gaussian bunch of that whole charge, along x and
                along each axis across it. With one alone, the bunch is round. It takes no k_max.
            radius: In SI, that of a dust grain in metres. It gives the floating charge and the
                whole ion drag.
            accept_growth: A plasma whose waves grow no faster than this rate is accepted, with a
                warning, if it still has a steady wake. In SI, 1/s.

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
        """The drag for an array of speeds or of energies, and in SI the stopping power and range.

        The other arguments are those of `wake`. Each kind of warning is given once.

        Args:
            with_range: False leaves out the range, which takes about a hundred more drags. A bunch
                has none, nor has a floating grain, or any charge under polarity switching.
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
