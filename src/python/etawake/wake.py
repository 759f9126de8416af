"""The wake of one charge at one speed, and all that follows from it."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import math
import operator
import sys
from ctypes import byref
from typing import TYPE_CHECKING, Any, Callable, Iterable, Iterator, Mapping, Protocol, Sequence

import numpy as np

from . import _structs
from ._arrays import Grid, Points, number, numbers, optional, without_repeats
from ._dust import find_flows, find_gas, find_grain, find_growth
from ._fits import find_fits
from ._library import call, cause_text, library, thread_count
from ._origin import Origin
from ._problem import Problem, Record
from ._solver import Solver
from ._structs import FIELDS
from .crystals import KINDS, Crystal
from .errors import AccuracyWarning, InputError, UnsupportedError, warn
from .force_table import ForceTable
from .grains import Grains
from .records import (CutoffLoss, Drag, Extrema, Gas, Grain, Growth, PointWake, Scales, Solution,
                      TableFit)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._arrays import Array
    from .grains import Box
    from .records import Reals, Vector
    Coordinates = tuple[ArrayLike, ArrayLike, ArrayLike | None]

ELECTRIC = FIELDS["electric"]
ARRAYS_OF = {FIELDS["induced"]: ["phi_induced"], ELECTRIC: ["e_x", "e_y", "e_z"],
             FIELDS["density"]: ["charge_density"]}
SI_SCALES = {"electron_volts": 0.0, "flow_volts": 0.0, "coupling": 0.0, "nonlinear_radius": 0.0,
             "first_peak": math.nan, "nonlinear_across": math.nan, "nonlinear_behind": math.nan,
             "density_change": math.nan}


class Source(Protocol):
    """What a wake is made from, and is pickled as."""

    @property
    def responses(self) -> Mapping[str, Callable[[float, float], complex]]: ...

    def problem(self) -> Problem: ...


def field_bits(fields: str | Iterable[str]) -> int:
    names = {fields} if isinstance(fields, str) else set(fields)
    for name in names - FIELDS.keys():
        raise InputError(f"there is no field {name!r}; choose among {', '.join(map(repr, FIELDS))}")
    return sum(FIELDS[name] for name in names)


def solution_names(fields: int) -> list[str]:
    return ["phi", "phi_ratio", "error", "status",
            *(name for bit, names in ARRAYS_OF.items() if fields & bit for name in names)]


def refuse_two_frictions(friction: float | None, epstein_factor: float | None) -> None:
    if friction is not None and epstein_factor is not None:
        raise InputError("give either friction or epstein_factor, not both; epstein_factor scales "
                         "the friction that is derived from the gas")


def cutoffs_for(species: Sequence[str], k_max: float | Sequence[float]) -> list[float]:
    given, count = numbers("k_max", k_max), len(species)
    if given.shape not in ((), (count,)):
        raise InputError(f"k_max has shape {given.shape}; give one number, or one for each of the "
                         f"{count} species")
    return [float(cutoff) for cutoff in np.broadcast_to(given, count)]


def find_drag(problem: Problem, species: Sequence[str]) -> tuple[Drag, list[Record]]:
    """With the warnings that the drag alone draws."""

    def force(owner: str) -> Vector:
        x, y, z = (problem.get(f"{owner}drag_force{axis}") for axis in ("", "_y", "_z"))
        return x, y, z

    whole, shares = force(""), tuple(map(force, species))
    moves = problem.text("units") == "si" and problem.get("speed") > 0
    per_mass = problem.get("mass_stopping_power") if moves else math.nan
    return (Drag(whole[0], tuple(share[0] for share in shares),
                 tuple(problem.get(own + "k_max") for own in species),
                 problem.get("stopping_power") if moves else None, whole, shares,
                 None if math.isnan(per_mass) else per_mass, problem.get("drag_error"),
                 problem.known("collection_force"), problem.known("electric_force"),
                 problem.known("half_period_drag_force"),
                 problem.known("half_period_electric_force"), problem.text("drag_source")),
            [record for record in problem.records() if record.kind.startswith("drag_")])


class Wake:
    """The potential, field and forces of one charge at one speed in a plasma.

    Get one from `Plasma.wake` or `Deck.wake`. The charge sits at the origin and moves towards +x.
    Any number of threads may share a wake, and it can be pickled.

    The coordinates x, y and z are numbers or arrays that broadcast together, and z is 0 unless you
    give it. For a map, pass x[None, :] and y[:, None], or the arrays of np.meshgrid. In a plasma
    that is symmetric about x, either is solved as a grid, and a volume is solved once for each
    distance from the axis. The spectral method repeats its set-up on every call, so give it all
    your points at once.

    Arrays are paired by position, as in NumPy, and results are plain arrays. Input that this could
    misread is refused:

        - xarray axes with different names. Call xarray.broadcast first.
        - pandas or xarray objects whose indexes differ.
        - Quantities from astropy, pint or unyt, masked values and complex numbers (a TypeError).
          A `units` label among xarray's attributes is not read.

    If some points miss the tolerance, you get an AccuracyWarning. `solve` tells you which they are.
    """

    def __init__(self, source: Source, threads: int | None, problem: Problem | None = None) -> None:
        self._source, self._asked_threads = source, threads
        self._threads = thread_count(threads)
        first = Solver(problem or source.problem(), source.responses, self._threads)
        self._idle = [first]
        self._problem = first.problem.copy()  # never resolved, so any thread may copy it
        self._speed, self._tolerance = map(first.problem.get, ("speed", "tolerance"))
        self._sigma_x, self._sigma_perp = map(first.problem.get, ("sigma_x", "sigma_perp"))
        self._units, self._method, self._symmetry = map(first.problem.text,
                                                        ("units", "method", "symmetry"))
        self._charge, self._is_switched = map(first.problem.get, ("charge", "polarity_switching"))
        self._gas, self._grain = find_gas(first.problem), find_grain(first.problem)
        self._growth = find_growth(first.problem)
        self._drifts, self._collision_rates = find_flows(first.problem)
        self._scales: Scales | None = None
        self._first_warnings = list(first.problem.records())
        self._told = {record.text for record in self._first_warnings}

    def __reduce__(self) -> Any:
        return Wake, (self._source, self._asked_threads)

    def __repr__(self) -> str:
        grain, gas = self._grain, self._gas
        whose = (f" of a grain of radius {grain.radius:g} and charge "
                 + (f"about {grain.charge:.4g}" if grain.charge_source else f"{grain.charge:g}")
                 if grain else "")
        where = f" in {gas.name} at {gas.pressure:g} Pa," if gas else ""
        return (f"<etawake.Wake{whose}{where} at speed {self.speed:g} in {self.units} units, "
                f"{'polarity switched, ' * self.polarity_switching}to {self.tolerance:g}>")

    @property
    def speed(self) -> float:
        """The charge's speed, whether you gave it as a speed, a Mach number or an energy."""
        return self._speed

    @property
    def charge(self) -> float:
        """The charge that you gave, or a grain's floating charge; in SI, in elementary charges."""
        return self._charge

    @property
    def grain(self) -> Grain | None:
        """The Grain, with its charge and surface potential; None if you gave no radius."""
        return self._grain

    @property
    def gas(self) -> Gas | None:
        """The Gas, with the ion flow that the field drives in it; None if there is no gas."""
        return self._gas

    @property
    def drifts(self) -> tuple[float, ...]:
        """Each species' mean velocity towards +x, as given or derived."""
        return self._drifts

    @property
    def collision_rates(self) -> tuple[float, ...]:
        """Each species' collision rate, as given or derived; 0 for one that does not collide."""
        return self._collision_rates

    @property
    def polarity_switching(self) -> bool:
        """Whether each result is the mean of the wake at r and at -r."""
        return bool(self._is_switched)

    @property
    def growth(self) -> Growth | None:
        """The Growth of the wave that `accept_growth` allowed; None if no wave grows."""
        return self._growth

    @property
    def sigma_x(self) -> float:
        """A bunch's rms length along x; 0 for a point charge."""
        return self._sigma_x

    @property
    def sigma_perp(self) -> float:
        """A bunch's rms size along each of y and z; 0 for a point charge."""
        return self._sigma_perp

    @property
    def tolerance(self) -> float:
        """The absolute error allowed in phi/phi_0, and in E over the bare field's magnitude."""
        return self._tolerance

    @property
    def units(self) -> str:
        """The system of units: "normalized" or "si"."""
        return self._units

    @property
    def method(self) -> str:
        """The method that solves for the potential: "romberg", "spectral" or "classic"."""
        return self._method

    @property
    def symmetry(self) -> str:
        """The plasma's axis of symmetry: "x", "rotated" if it is another line, or "none"."""
        return self._symmetry

    @property
    def threads(self) -> int:
        """The number of OpenMP threads that a call may use."""
        return self._threads

    @property
    def scales(self) -> Scales:
        """The Scales: Debye lengths, Mach numbers and wavelength, and in SI the nonlinearity."""
        if self._source.responses:
            raise UnsupportedError("a Custom species has no known Debye length, so a plasma that "
                                   "contains one has no scales")
        if self._scales is None:
            absent = {} if self._units == "si" else SI_SCALES
            names = [field.name for field in dataclasses.fields(Scales) if field.name not in absent]
            found = self._get(names)
            searched = found[-4:] if self._sigma_x else found[-4:-1]
            if self._units == "si" and any(map(math.isnan, searched)):
                # Their searches may have given up, since nobody had asked for them then.
                solver = self._new_solver()
                found = solver.run(lambda: [solver.problem.get(name) for name in names])
            self._scales = Scales(**dict(zip(names, found)), **absent)
        return self._scales

    @property
    def fits(self) -> tuple[TableFit, ...]:
        """A TableFit for each Tabulated species."""
        with self._solver() as solver:
            return solver.run(lambda: find_fits(solver.problem))

    @property
    def fit_effect(self) -> float:
        """The estimated uncertainty in phi/phi_0 due to the fits of Tabulated species, or 0."""
        return self._get(["fit_effect"])[0]

    # ---- At points ----

    def phi_ratio(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> Reals:
        """Returns phi/phi_0: the potential divided by that of the same point charge in a vacuum.

        It is 1 at a point charge, and 0 at the centre of a bunch.
        """
        return self._one("phi_ratio", 0, (x, y, z))

    def phi(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> Reals:
        """Returns the potential; in SI, in volts. It is infinite at a point charge."""
        return self._one("phi", 0, (x, y, z))

    def phi_induced(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> Reals:
        """Returns the potential minus the bare one; in SI, in volts. It is finite at the charge."""
        return self._one("phi_induced", FIELDS["induced"], (x, y, z))

    def charge_density(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> Reals:
        """Returns the induced charge density; in SI, in C/m^3. It uses the spectral method."""
        return self._one("charge_density", FIELDS["density"], (x, y, z))

    def field(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> Reals:
        """Returns the electric field, with its x, y and z components along a last axis.

        It includes the bare field, and is NaN at a point charge. In SI it is in V/m.
        """
        arrays = self._at((x, y, z), ELECTRIC, ARRAYS_OF[ELECTRIC])
        return np.stack([arrays["e_x"], arrays["e_y"], arrays["e_z"]], axis=-1)

    def field_gradient(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> Reals:
        """Returns the gradient of the field, with the shape (..., 3, 3); in SI, in V/m^2.

        Element [..., i, j] is dE_i/dx_j. It is NaN at a point charge. The tolerance applies to each
        element times r^3/charge. A point costs about forty times as much as in `field`.
        """
        points = Points(x, y, z, axial=False)
        count = points.grid.first.size
        values, cause = np.empty((count, 9)), np.empty(count, np.uint8)

        def work(problem: Problem) -> None:
            found = _structs.Gradients(gradient=values.ctypes.data, cause=cause.ctypes.data,
                                       threads=self._threads)
            call(library.etawake_problem_field_gradient, problem, byref(points.grid.struct()),
                 byref(found))

        with self._solver() as solver:
            solver.run(lambda: work(solver.problem))
        if cause.any():
            self._warn_of_misses(points.arrange(cause), cause[cause != 0])
        elements = [points.arrange(element) for element in values.T]
        return np.stack(elements, axis=-1).reshape(*points.shape, 3, 3)

    def solve(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None, *,
              fields: str | Iterable[str] = ()) -> Solution:
        """Returns a Solution: the potential with its error and status, and any other fields.

        All are computed in one pass. `etawake.plot` can draw the result.

        Args:
            fields: What to compute besides the potential: any of "induced", "electric" and
                "density".
        """
        bits = field_bits(fields)
        solution = Solution(**self._at((x, y, z), bits, solution_names(bits)))
        return solution._solved_at(Origin(self, {
            name: without_repeats(np.asarray(place, float)).copy()
            for name, place in zip("xyz", (x, y, z)) if place is not None}))

    # ---- Of the wake as a whole ----

    def drag(self, k_max: float | Sequence[float] | None = None) -> Drag:
        """Returns the Drag: the force on the charge, each species' share and the stopping power.

        It also gives any warnings about the drag's validity; see models.md.

        Args:
            k_max: The cut-off, which is the largest wavenumber that counts. Give one number, or one
                for each species. The default is the k_max that you gave to the wake or to the
                species. In SI, a species with no k_max has its close collisions included instead.
                That needs the wake's mass_amu or radius, unless the species is degenerate. For
                degenerate electrons, an infinite k_max gives the linear response alone. A bunch
                takes no k_max.
        """
        with self._solver() as solver:
            problem = solver.problem.copy()
            species = [f"species.{n + 1}." for n in range(int(solver.problem.get("species_count")))]
            if k_max is not None:
                cutoffs = {own: cutoff for own, cutoff in zip(species, cutoffs_for(species, k_max))
                           if solver.problem.get(own + "has_share")}
                if not all(cutoff > 0 for cutoff in cutoffs.values()):
                    raise InputError(f"k_max is {k_max}; give numbers above 0, or None for the "
                                     "default")
                # Static species alone cause no drag, with any cut-off.
                for own, cutoff in (cutoffs or {"particle.": 1}).items():
                    problem.set(own + "k_max", cutoff)
            elif not solver.problem.get("has_drag"):
                raise InputError("the drag needs a cut-off; give k_max" + (
                    ", or make the wake with the particle's mass_amu" * (self._units == "si")))
            solver.resolve(problem, is_stable=True)
            drag, warnings = solver.run(lambda: find_drag(problem, species))
        for record in warnings:
            warn(record.text, kind=record.kind, key=record.key)
        return drag

    def summary(self) -> str:
        """Returns the text of `etawake check` on the scales, grain, gas, forces and validity."""
        with self._solver() as solver:
            lines = solver.run(lambda: [line for name, topic in _structs.TOPICS.items()
                                        if name != "DRAG" or solver.problem.get("has_drag")
                                        for line in solver.problem.describe(topic)])
        width = max((len(label) for label, _ in lines), default=0)
        return "\n".join(f"  {label:{width}}  {text}" if text else label for label, text in lines)

    def extrema(self) -> Extrema:
        """Returns the Extrema: the first minimum and maximum of the potential behind the charge."""
        *found, x, y, z, wavelength = self._get([
            "first_minimum_x", "first_minimum_phi", "first_maximum_x", "first_maximum_phi",
            "searched_to", "first_minimum_distance", "first_maximum_distance",
            "wake_direction_x", "wake_direction_y", "wake_direction_z", "measured_wavelength"])
        names = (field.name for field in dataclasses.fields(Extrema))
        return Extrema(**dict(zip(names, found)), direction=(x, y, z),
                       measured_wavelength=wavelength)

    # ---- Among several charges ----

    def forces(self, positions: ArrayLike, charges: ArrayLike | None = None, *, box: Box = None,
               cutoff: float | None = None) -> Reals:
        """Returns the force on each of several charges, such as dust grains in a flow.

        All the charges move as this wake's charge does. The force on charge i is the sum over j !=
        i of q_i q_j E(r_i - r_j), where E is the field of a unit charge. The forces in a pair are
        not equal and opposite, and the drag is not included. This call solves for every pair. If
        you will call it many times, use `force_table` instead.

        Args:
            positions: An array of shape (n, 3). No two positions may be the same.
            charges: An array of shape (n,), or one number for all; in SI, in elementary charges.
                The default is the wake's own `charge`.
            box: A periodic box. Give one period for all axes, or three for x, y and z, with 0 or
                None for an axis that does not repeat. Positions may lie outside the box.
            cutoff: Only pairs that are closer than this count. In a box it is at most half of the
                shortest period, which is also its default. You get the warning "cutoff_loss" if it
                leaves out much.

        Returns:
            An array of shape (n, 3); in SI, in newtons.
        """
        grains = Grains(positions, self._charge if charges is None else charges, box, cutoff)
        # Judging a cut-off solves many more pairs.
        pairs = grains.most_pairs if grains.reach == math.inf else sys.maxsize
        with self._solver() as solver:
            warnings = grains.add_up(solver, None, solver.threads_for(ELECTRIC, pairs),
                                     solver.is_quick(ELECTRIC, pairs))
        self._tell_once(grains.news(warnings, self._told))
        return grains.forces()

    def cutoff_loss(self, positions: ArrayLike, charges: ArrayLike | None = None, *,
                    box: Box = None, cutoff: float | None = None) -> CutoffLoss:
        """Returns a CutoffLoss: how much `forces` would leave out with these same arguments.

        It is an estimate, from a sample of the pairs.
        """
        grains = Grains(positions, self._charge if charges is None else charges, box, cutoff)
        grains.ask_for_loss()
        # Its own solver, so that `forces` still warns of this cut-off.
        grains.add_up(self._new_solver(), None, self._threads, quick=False)
        return grains.loss()

    def force_table(self, radius: float | None = None, *, tolerance: float | None = None,
                    max_bytes: int | None = None) -> ForceTable:
        """Returns a ForceTable, which gives forces about a thousand times faster than `forces`.

        Args:
            radius: The table covers pairs up to this far apart. By default it covers pairs within
                10 screening lengths, and also more distant pairs in a thin layer across the flow.
            tolerance: The error allowed in E divided by the bare field's magnitude; by default the
                wake's tolerance.
            max_bytes: The most memory that the table may take; 64 MiB by default.
        """
        optional("max_bytes", max_bytes)
        options = _structs.TableOptions(
            radius=optional("radius", radius), tolerance=optional("tolerance", tolerance),
            threads=self._threads, max_bytes=min(operator.index(max_bytes or 0), sys.maxsize))
        return ForceTable(lambda plan, table: call(library.etawake_table_new, plan, byref(options),
                                                   byref(table)), self)

    def point_wake(self, *, x: tuple[float, float] | None = None,
                   across: tuple[float, float] | None = None,
                   screening_length: float | None = None, monolayer: bool = False,
                   spacing: float | None = None) -> PointWake:
        """Returns a PointWake: the best model of this wake as a second point charge downstream.

        The model's field is fitted to the true field in a region off the axis. The result depends
        on that region, so choose the one where your grains' neighbours lie. Give both x and across,
        or neither. L below is `scales.screening_length`.

        Args:
            x: The region's least and greatest x; by default (-L, L).
            across: Its least and greatest distance from the axis; by default (L, 3 L).
            screening_length: Fixes the model's screening length. By default that is fitted too.
            monolayer: In place of x and across, True fits where a grain's nearest neighbours lie in
                a layer across the flow: 0.9 to 1.3 spacings from the axis, and within a quarter of
                a spacing along it.
            spacing: The spacing of that layer; by default L. Giving it implies monolayer=True.
        """
        if not isinstance(monolayer, (bool, np.bool_)):
            raise TypeError(f"monolayer is {monolayer!r}; it must be True or False. To give the "
                            "layer's spacing, write spacing=...")
        options = _structs.FitOptions(
            screening_length=optional("screening_length", screening_length),
            monolayer=bool(monolayer), spacing=optional("spacing", spacing))
        if x is not None or across is not None:
            ranges = [numbers(name, ends) for name, ends in (("x", x), ("across", across))
                      if ends is not None]
            if [ends.shape for ends in ranges] != [(2,), (2,)]:
                raise InputError("give both x and across, each as (least, greatest)")
            (options.x_min, options.x_max), (options.across_min, options.across_max) = ranges
            optional("the lower limit of across", options.across_min)
        fit = _structs.PointWake()
        with self._solver() as solver:
            solver.run(lambda: call(library.etawake_plan_fit_point_wake, solver.plan(),
                                    byref(options), byref(fit)))
        values = fit.values()
        values["offset"] = tuple(fit.offset)
        return PointWake(**values)

    def monolayer(self, spacing: float, *, trap_frequency: float | None = None,
                  mass: float | None = None, mass_density: float | None = None,
                  friction: float | None = None, epstein_factor: float | None = None) -> Crystal:
        """Returns a Crystal: an infinite hexagonal layer of these charges, across the flow.

        The layer lies in the plane x = 0, and each grain has a nearest neighbour along y. The
        plasma must be symmetric about x.

        Args:
            spacing: The distance between nearest neighbours.
            trap_frequency: The angular frequency at which a lone grain oscillates along x; in SI,
                rad/s. `Crystal.threshold` does not need it.
            mass: A grain's mass; in SI, kg. By default it comes from the wake's mass_amu, or is 1
                in normalized units.
            mass_density: In place of mass, a grain's density in kg/m^3. The wake must have a
                radius.
            friction: The rate at which a free grain's velocity decays. The default is Epstein's
                rate for the gas, or 0 without a gas.
            epstein_factor: The factor in Epstein's rate: from 1, the default, if atoms reflect off
                a grain as off a mirror, to 1.44 if they reflect diffusely.
        """
        refuse_two_frictions(friction, epstein_factor)
        return self._crystal("monolayer", spacing, mass=mass, mass_density=mass_density,
                             epstein_factor=epstein_factor).replace(
                                 trap_frequency=trap_frequency, friction=friction)

    def chain(self, spacing: float, *, trap_frequency: float | None = None,
              side_trap_frequency: float | None = None, along_flow: bool = False,
              mass: float | None = None, mass_density: float | None = None,
              friction: float | None = None, epstein_factor: float | None = None) -> Crystal:
        """Returns a Crystal: an infinite row of these charges along y, across the flow.

        The arguments that are not listed here are as for `monolayer`.

        Args:
            side_trap_frequency: The trap's angular frequency along z; by default trap_frequency.
            along_flow: True lays the row along x instead, which is called a string. trap_frequency
                then acts along y and z.
        """
        refuse_two_frictions(friction, epstein_factor)
        return self._crystal("string" if along_flow else "chain", spacing, mass=mass,
                             mass_density=mass_density, epstein_factor=epstein_factor).replace(
                                 trap_frequency=trap_frequency, friction=friction,
                                 side_trap_frequency=side_trap_frequency)

    # ---- Within the package ----

    def _new_solver(self) -> Solver:
        return Solver(self._problem, self._source.responses, self._threads, is_stable=True)

    @contextlib.contextmanager
    def _solver(self) -> Iterator[Solver]:
        """One that no other thread is using."""
        try:
            solver = self._idle.pop()
        except IndexError:
            solver = self._new_solver()
        yield solver
        self._idle.append(solver)

    def _get(self, names: Sequence[str]) -> list[float]:
        with self._solver() as solver:
            return solver.run(lambda: [solver.problem.get(name) for name in names])

    def _assess(self) -> list[Record]:
        """The warnings of a wake that is new, with those of how well linear response holds."""
        if self._units == "si":
            with self._solver() as solver:
                solver.run(solver.problem.judge)
        records = list(self._idle[0].problem.records())
        self._told.update(record.text for record in records)
        return records

    def _own_warnings(self) -> list[Record]:
        """Those of the plasma and the charge, with none that came of a grid or of later calls."""
        solver = self._new_solver()
        if self._units == "si":
            solver.run(solver.problem.judge)
        return list(dict.fromkeys(
            record._replace(text=self._problem.say(record._replace(place="")), place="")
            for record in (*self._first_warnings, *solver.problem.records())
            if not record.key.startswith(("grid", "sweep"))))

    def _warn_of_problem(self) -> None:
        raised = "".join(f". The response raised {error!r}" for error in self._idle[0].raised[:1])
        for record in self._assess():
            warn(self._problem.say(record) + raised * (record.kind == "stability_unjudged"),
                 kind=record.kind, key=record.key)

    def _tell_once(self, warnings: list[Record]) -> None:
        for record in warnings:
            if record.text not in self._told:
                warn(record.text, kind=record.kind, key=record.key)
                self._told.add(record.text)

    def _warn_of_misses(self, status: Array, causes: Array) -> None:
        first = [int(n) for n in np.unravel_index((status != 0).argmax(), status.shape)]
        warn(f"{np.count_nonzero(status)} of {status.size} points missed the tolerance "
             f"{self.tolerance:g}{f', the first at index {first}' if first else ''}: "
             + "; also, ".join(cause_text(int(cause)) for cause in np.unique(causes)),
             AccuracyWarning)

    def _crystal(self, kind: str, spacing: float, **given: float | None) -> Crystal:
        """Without its trap. A solver of its own gives each warning afresh."""
        lattice = _structs.Lattice(
            kind=KINDS.index(kind), spacing=number("spacing", spacing), threads=self._threads,
            **{name: optional(name, value) for name, value in given.items()})
        return Crystal(self._new_solver(), lattice, self._own_warnings(), self._tell_once,
                       functools.partial(self._crystal, kind, spacing, **given))

    def _on_grid(self, grid: Grid, fields: int, names: Sequence[str],
                 arrange: Callable[[Array], Array] = np.asarray) -> dict[str, Array]:
        with self._solver() as solver:
            arrays, missed = solver.solve(grid, fields, names)
        if missed:
            self._warn_of_misses(arrange(arrays["status"]), arrays["cause"][arrays["status"] != 0])
        return {name: arrange(arrays[name]) for name in names}

    def _at(self, place: Coordinates, fields: int, names: Sequence[str]) -> dict[str, Array]:
        axial = self._symmetry == "x"
        points = Points(*place, axial)
        arrays = self._on_grid(points.grid, fields,
                               [name for name in names if not (axial and name == "e_z")],
                               points.arrange)
        if axial and "e_y" in arrays:
            arrays["e_y"], arrays["e_z"] = points.resolve(arrays["e_y"])
        return {name: array[()] for name, array in arrays.items()}

    def _one(self, name: str, fields: int, place: Coordinates) -> Reals:
        return self._at(place, fields, [name])[name]
