"""The drag at each of many speeds, with no work on their wakes."""

from __future__ import annotations

from ctypes import c_size_t, c_void_p
from typing import TYPE_CHECKING

import numpy as np

from ._library import call, library
from ._problem import Problem, Record
from ._solver import Solver
from .errors import EtawakeError, InputError, UnsupportedError, warn
from .records import Drag, Stopping
from .wake import Source, find_drag

if TYPE_CHECKING:
    from ._arrays import Array


def find_ranges(solver: Solver, energies: Array) -> Array:
    """NaN, with a warning, where the plasma does not stop the particle."""
    ranges = np.empty_like(energies)
    try:
        solver.run(lambda: call(library.etawake_problem_ranges, solver.problem,
                                c_size_t(energies.size), c_void_p(energies.ctypes.data),
                                c_void_p(ranges.ctypes.data)))
    except UnsupportedError as error:
        warn(f"there is no range: {error}", kind="no_range")
        ranges[...] = np.nan
    return ranges


def warn_once_a_kind(name: str, values: Array, doubts: list[list[Record]], first: Problem) -> None:
    for kind in dict.fromkeys(record.kind for records in doubts for record in records):
        found = [(value, record) for value, records in zip(values.flat, doubts)
                 for record in records if record.kind == kind]
        value, record = found[0]
        count = sum(any(own.kind == kind for own in records) for records in doubts)
        where = f"at {count} of {values.size} values, first at {name} = {value:g}: "
        warn(where * (values.size > 1) + first.say(record), kind=kind, key=record.key)


def find_stopping(source: Source, name: str, values: Array, with_range: bool) -> Stopping:
    """`source` has the particle's key `name` at the first of the values."""
    solver = Solver(source.problem(), source.responses, 1)
    is_si = solver.problem.text("units") == "si"
    has_mass = solver.problem.count("particle.mass_amu") > 0
    with_range = with_range and bool(solver.problem.get("has_range"))
    if not solver.problem.get("has_drag"):
        raise InputError("the drag needs a cut-off; give k_max" + ", or mass_amu" * is_si)
    species = [f"species.{n + 1}." for n in range(int(solver.problem.get("species_count")))]
    is_stable = not solver.problem.get("growth_rate")  # accepted growth is judged at each speed
    drags: list[Drag] = []
    speeds, energies, charges, doubts = [], [], [], []
    for value in values.flat:
        problem = solver.problem.copy()
        try:
            problem.set(f"particle.{name}", value)
            solver.resolve(problem, is_stable)
            drags.append(solver.run(lambda: find_drag(problem, species))[0])
        except EtawakeError as error:
            error.args = (f"at {name} = {value:g}: {error}",)
            raise
        speeds.append(problem.get("speed"))
        charges.append(problem.get("charge"))
        energies.append(problem.get("energy_ev") if has_mass else np.nan)
        doubts.append(list(problem.records()))
    doubts[0] += [record for record in solver.problem.records() if record not in doubts[0]]
    warn_once_a_kind(name, values, doubts, solver.problem)

    def shaped(found: object) -> Array:
        array = np.array(found, float)
        return array.reshape(values.shape + array.shape[1:])

    per_mass = shaped([drag.mass_stopping_power for drag in drags])
    return Stopping(
        shaped(speeds)[()], shaped([drag.force for drag in drags])[()],
        shaped([drag.vector for drag in drags]), shaped([drag.shares for drag in drags]),
        shaped(energies)[()] if has_mass else None,
        shaped([drag.stopping_power for drag in drags])[()] if is_si else None,
        None if np.isnan(per_mass).all() else per_mass[()],
        find_ranges(solver, shaped(energies))[()] if has_mass and with_range else None,
        shaped([drag.error for drag in drags])[()],
        shaped(charges)[()] if solver.problem.known("radius") else None)
