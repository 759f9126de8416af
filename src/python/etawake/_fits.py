"""Tables' columns on their way into a problem, and their fits on the way out."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
from typing import TYPE_CHECKING, Any, Mapping, Sequence

from ._library import library
from ._problem import Problem
from .errors import InputError
from .records import TableFit

if TYPE_CHECKING:
    from ._arrays import Array
    from ._table_file import TableFile

COLUMNS = ("v", "energy", "v_x", "v_perp", "f", "dn")
FIGURES = ("density", "drift", "v_th", "v_th_perp", "residual", "noise", "missing")
SI_FIGURES = ("temperature_ev", "temperature_perp_ev")
KEPT_FITS = 8  # sets of tables; the largest takes some tens of megabytes


@dataclasses.dataclass(frozen=True)
class Table:
    """Each column's name and doubles. As bytes, they cannot change, and can be hashed."""

    columns: tuple[tuple[str, bytes], ...]
    path: str = ""
    file: TableFile | None = dataclasses.field(default=None, compare=False)  # for the rows' lines

    def __reduce__(self) -> Any:
        return Table, (self.columns, self.path)

    def give(self, problem: Problem, species: int) -> None:
        if self.file is not None:
            self.file.lend(problem, species)
        else:
            for name, doubles in self.columns:
                problem.set_doubles(f"species.{species}.{name}", doubles)


def as_bytes(columns: Mapping[str, Array]) -> tuple[tuple[str, bytes], ...]:
    return tuple((name, columns[name].tobytes()) for name in COLUMNS if name in columns)


@functools.lru_cache(maxsize=KEPT_FITS)
def _fitted(tables: tuple[Table | None, ...]) -> Problem:
    """A fit needs a valid problem, but depends on the columns alone. So other keys stand in."""
    problem = Problem(keeps=tables)
    stand_ins: dict[str, object] = {"particle.speed": 0}
    for place, table in enumerate(tables, 1):
        own = f"species.{place}."
        problem.set(own + "model", "table" if table else "static")
        stand_ins[own + ("omega_p" if table else "k_debye")] = 1
        if table:
            table.give(problem, place)
            if dict(table.columns).keys() & {"v_x", "v_perp"} == {"v_x"}:
                stand_ins[own + "v_th_perp"] = 1
    for key, value in stand_ins.items():
        problem.set(key, value)
    with contextlib.suppress(InputError):  # the caller's own check tells of faults
        problem.resolve(library.etawake_problem_check)
    for key in stand_ins:
        problem.set(key, None)
    return problem


def problem_with(tables: Sequence[Table | None]) -> Problem:
    """A new problem in which each species has its columns, if any. Recent fits are used again."""
    last = max((place for place, table in enumerate(tables, 1) if table), default=0)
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
