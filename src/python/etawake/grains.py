"""The forces among charges that are at rest relative to each other."""

from __future__ import annotations

import math
from ctypes import byref, c_void_p, cast
from typing import TYPE_CHECKING, Iterable, Sequence

import numpy as np

from . import _structs
from ._arrays import finite, number, numbers, optional, packed
from ._labels import refuse_mismatch, refuse_shuffled_columns
from ._library import Handle, bridge, call, cause_text, library
from ._problem import Record, several
from ._solver import Solver
from ._worker import Worker
from .errors import AccuracyWarning, InputError, warn
from .records import CutoffLoss

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._arrays import Array
    from .records import Reals
    Box = float | Sequence[float | None] | Array | None


def periods(box: Box) -> tuple[float, ...]:
    """Along x, y and z, as the library takes them. It judges their sizes."""
    sides = several("box", box)
    if sides and sides[0] is box:
        return (number("box", box),) * 3
    if len(sides) != 3:
        raise InputError(f"box has {len(sides)} period{'s' * (len(sides) != 1)}; give a number for "
                         "all axes, or three, with 0 or None along an axis that does not repeat")
    return tuple(0.0 if side is None else number("box", side) for side in sides)


def finite_rows(name: str, rows: Array) -> Array:
    """Names the first row that is not."""
    if not np.isfinite(rows).all():
        row = int(np.isfinite(rows).all(axis=1).argmin())
        finite(f"row {row} of {name}", rows[row])
    return rows


def causes_of(cause: Array) -> str:
    return "; also, ".join(cause_text(int(n)) for n in np.unique(cause[cause != 0]))


class Grains:
    """The arguments and the result of one sum of forces."""

    def __init__(self, positions: ArrayLike, charges: ArrayLike, box: Box = None,
                 cutoff: float | None = None) -> None:
        places = numbers("positions", positions)
        if places.ndim != 2 or places.shape[1] != 3:
            raise InputError(f"positions has shape {places.shape}; it must be (n, 3)")
        self.positions = packed(finite_rows("positions", places))
        self.count = len(self.positions)
        self.most_pairs = self.count * (self.count - 1)
        given = finite("charges", numbers("charges", charges))
        if given.shape not in ((), (self.count,)):
            raise InputError(f"charges has shape {given.shape}; give one number, or one for each "
                             f"of the {self.count} positions")
        refuse_mismatch({"positions": positions, "charges": charges}, from_end=False)
        refuse_shuffled_columns("positions", positions)
        self.charges = np.full(self.count, given)
        self.box = (0.0, 0.0, 0.0) if box is None else periods(box)
        self._cutoff = optional("cutoff", cutoff)
        # No pair that counts is further apart.
        self.reach = self._cutoff or min((side / 2 for side in self.box if side / 2 > 0),
                                         default=math.inf)
        self._forces = np.zeros((self.count, 3))
        self._cause = np.zeros(self.count, np.uint8)
        self.outcome = _structs.Forces(forces=self._forces.ctypes.data,
                                       cause=self._cause.ctypes.data)

    def _struct(self, threads: int) -> _structs.Charges:
        return _structs.Charges(count=self.count, positions=self.positions.ctypes.data,
                                charges=self.charges.ctypes.data, threads=threads, box=self.box,
                                cutoff=self._cutoff)

    def add_up(self, solver: Solver, table: Handle | None, threads: int,
               quick: bool) -> list[Record]:
        """Returns the warnings that are new to the solver's problem."""
        return solver.warnings_of(
            lambda: call(library.etawake_problem_forces, solver.problem, table,
                         byref(self._struct(threads)), byref(self.outcome)), quick)

    def add_up_alone(self, worker: Worker, table: Handle, force_factor: float, threads: int,
                     quick: bool) -> list[Record]:
        """With a table and no problem. Returns any warning of a cut-off that it judged."""
        charges, outcome = self._struct(threads), self.outcome
        charges.cancel = cast(bridge.bridge_flag_is_set, c_void_p)
        charges.cancel_context = cast(worker.stop, c_void_p)
        worker.run(lambda: call(library.etawake_table_forces, table, byref(charges),
                                byref(self.outcome)), quick)
        self._forces *= force_factor
        outcome.kept *= force_factor
        outcome.left_out *= force_factor
        text = outcome.cutoff_warning.message.decode(errors="replace")
        return [Record(False, 0, "cutoff_loss", "", text)] if text else []

    def cutoff_mark(self) -> str | None:
        """The same for cut-offs within a quarter of an octave, as in a box that breathes."""
        return f"cutoff {round(4 * math.log2(self.reach))}" if self.reach < math.inf else None

    def news(self, warnings: Iterable[Record], told: set[str]) -> list[Record]:
        """A cut-off's warning has other numbers each time that it is judged, but is told once."""
        fresh = []
        for record in warnings:
            mark = self.cutoff_mark() if record.kind == "cutoff_loss" else None
            if mark not in told:
                fresh.append(record)
            if mark:
                told.add(mark)
        return fresh

    def ask_for_loss(self) -> None:
        if self.reach == math.inf:
            raise InputError("without a cutoff or a box, nothing is left out; give one of them")
        if self.count == 0:
            raise InputError("positions is empty; cutoff_loss needs at least one charge")
        self.outcome.judges_cutoff = True

    def loss(self) -> CutoffLoss:
        kept, left_out = self.outcome.kept, self.outcome.left_out
        if math.isnan(kept + left_out):
            warn("what the cutoff leaves out is not known, because some of the sampled pairs "
                 "missed the tolerance, or are outside a table that was loaded without its wake",
                 AccuracyWarning)
        with np.errstate(all="ignore"):
            return CutoffLoss(kept, left_out, float(np.divide(left_out, kept)) if left_out else 0.0)

    def forces(self) -> Reals:
        if self.outcome.missed_pairs > 0:
            rows = np.flatnonzero(self._cause)
            warn(f"{self.outcome.missed_pairs} of {self.outcome.pairs} pairs missed the "
                 f"tolerance, in the forces of {len(rows)} charges from row {rows[0]} on: "
                 + causes_of(self._cause), AccuracyWarning)
        return self._forces
