"""The forces among charges that are at rest relative to each other."""

from __future__ import annotations

from ctypes import byref
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

from . import _structs
from ._arrays import finite, numbers, packed
from ._labels import refuse_mismatch, refuse_shuffled_columns
from ._library import Handle, call, cause_text, library, threads_for
from ._problem import Record
from ._solver import QUICK_POINTS, Solver
from .errors import AccuracyWarning, InputError, warn
from .records import TableInfo

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .records import Reals

# A table gives the forces of so few pairs in less time than threads take to start.
QUICK_PAIRS = 16384


class Grains:
    """The arguments and the result of one sum of forces."""

    def __init__(self, positions: ArrayLike, charges: ArrayLike) -> None:
        self.positions = packed(finite("positions", numbers("positions", positions)))
        if self.positions.ndim != 2 or self.positions.shape[1] != 3:
            raise InputError(f"positions has shape {self.positions.shape}; it must be (n, 3)")
        self.count = len(self.positions)
        self.pairs = self.count * (self.count - 1)
        given = finite("charges", numbers("charges", charges))
        if given.shape not in ((), (self.count,)):
            raise InputError(f"charges has shape {given.shape}; give one number, or one for each "
                             f"of the {self.count} positions")
        refuse_mismatch({"positions": positions, "charges": charges}, from_end=False)
        refuse_shuffled_columns("positions", positions)
        self.charges = np.full(self.count, given)
        self._forces = np.zeros((self.count, 3))
        self._cause = np.zeros(self.count, np.uint8)
        self.outcome = _structs.Forces(forces=self._forces.ctypes.data,
                                       cause=self._cause.ctypes.data)

    def add_up(self, solver: Solver, table: Handle | None, threads: int,
               quick: bool) -> list[Record]:
        """Returns the warnings that the largest charge draws."""

        def work() -> None:
            charges = _structs.Charges(count=self.count, positions=self.positions.ctypes.data,
                                       charges=self.charges.ctypes.data, threads=threads)
            call(library.etawake_problem_forces, solver.problem, table, byref(charges),
                 byref(self.outcome))

        return solver.warnings_of(work, quick)

    def forces(self) -> Reals:
        if self.outcome.missed_pairs > 0:
            rows = np.flatnonzero(self._cause)
            causes = "; also, ".join(cause_text(int(n)) for n in np.unique(self._cause[rows]))
            warn(f"{self.outcome.missed_pairs} of {self.pairs} pairs missed the "
                 f"tolerance, in the forces of {len(rows)} charges from row {rows[0]} on: {causes}",
                 AccuracyWarning)
        return self._forces


class ForceTable:
    """The field in a table, for dynamics. `Wake.force_table` makes one.

    It is pickled as its wake and its options, and so is computed again when it is unpickled.

    Attributes:
        info: Its radius, tolerance, estimated error and size.
    """

    def __init__(self, solver: Solver, options: _structs.TableOptions,
                 tell: Callable[[list[Record]], None], remake: Callable[[], ForceTable],
                 charge: float = 1) -> None:
        self._solver, self._tell, self._remake, self._charge = solver, tell, remake, charge
        self._table = Handle(library.etawake_table_free)
        self._used_solver = True
        solver.run(lambda: call(library.etawake_table_new, solver.plan(), byref(options),
                                byref(self._table.pointer)))
        info = _structs.TableInfo()
        call(library.etawake_table_describe, self._table, byref(info))
        self.info = TableInfo(**{**info.values(), "is_full": bool(info.is_full)})

    def forces(self, positions: ArrayLike, charges: ArrayLike | None = None) -> Reals:
        """As `Wake.forces`, to the table's tolerance. The solver takes pairs beyond its radius."""
        grains = Grains(positions, self._charge if charges is None else charges)
        solver = self._solver
        threads = threads_for(grains.pairs, QUICK_POINTS if self._used_solver else QUICK_PAIRS,
                              solver.threads)
        quick = grains.pairs <= QUICK_PAIRS and not self._used_solver and not solver.has_custom
        self._tell(grains.add_up(solver, self._table, threads, quick))
        self._used_solver = grains.outcome.solved_pairs > 0
        return grains.forces()

    def __reduce__(self) -> Any:
        return self._remake, ()

    def __repr__(self) -> str:
        return f"<etawake.ForceTable of radius {self.info.radius:g}, to {self.info.tolerance:g}>"
