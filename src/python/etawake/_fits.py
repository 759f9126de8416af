"""Tables' columns on their way into a problem, and their fits on the way out."""

from __future__ import annotations

import contextlib
import functools
from typing import TYPE_CHECKING, Mapping, Sequence, Tuple

import numpy as np

from ._library import library
from ._problem import Problem
from .errors import InputError
from .records import TableFit

if TYPE_CHECKING:
    from ._arrays import Array

COLUMNS = ("v", "energy", "v_x", "v_perp", "f", "dn")
FIGURES = ("density", "drift", "v_th", "v_th_perp", "residual", "noise", "missing")
SI_FIGURES = ("temperature_ev", "temperature_perp_ev")
KEPT_FITS = 8  # sets of tables; the largest takes some tens of megabytes

# Each column's name and doubles. As bytes, they cannot change, and can be compared and hashed.
Columns = Tuple[Tuple[str, bytes], ...]


def as_bytes(columns: Mapping[str, Array]) -> Columns:
    return tuple((name, columns[name].tobytes()) for name in COLUMNS if name in columns)


@functools.lru_cache(maxsize=KEPT_FITS)
def _fitted(tables: tuple[Columns, ...]) -> Problem:
    """A fit needs a valid problem, but depends on the columns alone. So other keys stand in."""
    problem = Problem()
    stand_ins: dict[str, object] = {"particle.speed": 0}
    for place, columns in enumerate(tables, 1):
        own, names = f"species.{place}.", dict(columns)
        problem.set(own + "model", "table" if columns else "static")
        for name, doubles in columns:
            problem.set_doubles(own + name, doubles)
        stand_ins[own + ("omega_p" if columns else "k_debye")] = 1
        if "v_x" in names and "v_perp" not in names:
            stand_ins[own + "v_th_perp"] = 1
    for key, value in stand_ins.items():
        problem.set(key, value)
    with contextlib.suppress(InputError):  # the caller's own check tells of faults
        problem.resolve(library.etawake_problem_check)
    for key in stand_ins:
        problem.set(key, None)
    return problem


def problem_with(tables: Sequence[Columns]) -> Problem:
    """A new problem in which each species has its columns, if any. Recent fits are used again."""
    last = max((place for place, columns in enumerate(tables, 1) if columns), default=0)
    return _fitted(tuple(tables[:last])).copy() if last else Problem()


def find_fits(problem: Problem) -> tuple[TableFit, ...]:
    """Of a checked problem."""
    fits = []
    for place in range(1, int(problem.get("species_count")) + 1):
        own, units = f"species.{place}.", problem.text("units")
        if rows := int(problem.get(own + "table_rows")):
            figures = {name: problem.get(f"{own}fit_{name}")
                       for name in FIGURES + SI_FIGURES * (units == "si")}
            fits.append(TableFit(
                place, problem.text(own + "name"), units,
                {name: problem.values(own + name, rows) for name in COLUMNS
                 if problem.count(own + name)},
                problem.values(own + "fit", rows),
                {record.kind: record.text for record in problem.records()
                 if record.species == place and record.kind.endswith("_table")},
                int(problem.get(own + "fit_terms")), **figures))
    return tuple(fits)
