"""The field in a table, for dynamics, and its saved form."""

from __future__ import annotations

import ctypes
import math
import os
from ctypes import byref, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

from . import _structs
from ._arrays import finite, numbers, packed
from ._files import write_whole
from ._labels import refuse_shuffled_columns
from ._library import Handle, call, library, thread_count, threads_for
from ._solver import QUICK_POINTS, Solver
from ._table_note import charge_in, warnings_in, write_note
from ._worker import Worker
from .errors import AccuracyWarning, InputError, UnsupportedError, warn
from .grains import Grains, causes_of
from .records import CutoffLoss, TableInfo

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .grains import Box
    from .records import Reals
    from .wake import Wake

# A table gives the forces of so many pairs in about the time that threads take to start.
PAIRS_A_THREAD = 65536
# Ctrl-C can wait for so many pairs that a table holds, or so many that the solver may get.
BRIEF_HELD_PAIRS, BRIEF_PAIRS = 1 << 23, 16384
# Every saved table begins so.
MARK = b"etawakeT"


class ForceTable:
    """A table of a wake's field, which gives the forces among many grains quickly.

    Get one from `Wake.force_table` or `ForceTable.load`. Make it once, and call `forces` at each
    step of a simulation. A pair that the table does not cover is solved by the wake, which is about
    a thousand times slower. dynamics.md has the details.

    A pickle stores the table in its saved form, together with its wake if it has one.

    Attributes:
        info: A TableInfo, with the table's reach, tolerance, estimated error, size and note.
    """

    def __init__(self, fill: Callable[[Handle | None, c_void_p], None], wake: Wake | None,
                 threads: int | None = None) -> None:
        """`fill` takes the wake's plan, and stores the library's table in the pointer."""
        if wake is not None and not hasattr(wake, "force_table"):
            raise TypeError(f"wake must be a Wake or None, not {type(wake).__name__}")
        self._wake, self._asked_threads = wake, threads
        self._threads = wake.threads if wake and threads is None else thread_count(threads)
        self._solver: Solver | None = wake._new_solver() if wake else None
        solver = self._solver
        self._worker = solver.worker if solver else Worker()
        self._has_custom = bool(solver and solver.has_custom)
        self._table = table = Handle(library.etawake_table_free)
        self._worker.run(lambda: fill(solver.plan() if solver else None, table.pointer))
        info = _structs.TableInfo()
        call(library.etawake_table_describe, table, byref(info))
        self.info = TableInfo(**{**info.values(), "is_full": bool(info.is_full),
                                 "note": info.note.decode(errors="replace")})
        self._charge = wake.charge if wake else charge_in(self.info.note)
        self._note: bytes | None = None  # to save it with; None keeps the library's
        self._told: set[str] = set()
        self._judged: set[str | None] = {None}
        # The last sum's count, box and reach, its pairs, and whether any went to the solver.
        self._last: tuple[object, int, bool] = (None, 0, solver is not None)

    # ---- Forces ----

    def forces(self, positions: ArrayLike, charges: ArrayLike | None = None, *, box: Box = None,
               cutoff: float | None = None) -> Reals:
        """Returns the force on each charge, to the table's tolerance.

        The arguments and the result are as for `Wake.forces`. You get one warning if the cut-off
        leaves out much ("cutoff_loss"), and one if pairs outside the table take most of the time
        ("solver_pairs"). If the table was loaded without its wake, such pairs cannot be solved.
        Their forces are then NaN, with an AccuracyWarning.
        """
        grains = Grains(positions, self._charges(charges), box, cutoff)
        if self._wake and self._solver:
            warnings = grains.add_up(self._solver, self._table, *self._effort(grains))
            self._wake._tell_once(grains.news(warnings, self._told))
        else:
            grains.outcome.judges_cutoff = grains.cutoff_mark() not in self._judged
            warnings = grains.add_up_alone(self._worker, self._table, self.info.force_factor,
                                           *self._effort(grains))
            self._judged.add(grains.cutoff_mark())
            for record in grains.news(warnings, self._told):
                warn(record.text, kind=record.kind)
        self._last = ((grains.count, grains.box, grains.reach), grains.outcome.pairs,
                      grains.outcome.solved_pairs > 0)
        return grains.forces()

    def cutoff_loss(self, positions: ArrayLike, charges: ArrayLike | None = None, *,
                    box: Box = None, cutoff: float | None = None) -> CutoffLoss:
        """Returns a CutoffLoss: how much `forces` would leave out with these same arguments.

        This is far faster than `Wake.cutoff_loss`.
        """
        grains = Grains(positions, self._charges(charges), box, cutoff)
        grains.ask_for_loss()
        grains.add_up_alone(self._worker, self._table, self.info.force_factor, self._threads, False)
        return grains.loss()

    def pair(self, separation: ArrayLike, charges: ArrayLike | None = None) -> tuple[Reals, Reals]:
        """Returns the forces on two charges. In a flow, they are not equal and opposite.

        Args:
            separation: The first charge's position minus the second's, of shape (3,). For many
                pairs, give the shape (..., 3), which is much faster than a loop.
            charges: One number for both charges, two numbers, or an array of shape (..., 2). The
                default is the wake's charge, or the one that was saved with the table.

        Returns:
            The force on the first charge and the force on the second, each with the shape of
            `separation`.
        """
        apart = numbers("separation", separation)
        if apart.shape[-1:] != (3,):
            raise InputError(f"separation has shape {apart.shape}; it must be (3,) or (..., 3)")
        if apart.ndim == 2:
            refuse_shuffled_columns("separation", separation)
        first_charge, second_charge = self._pair_charges(charges, apart.shape[:-1])
        apart, count = packed(apart), apart.size // 3
        forces, cause = np.empty((2, *apart.shape)), np.empty(count, np.uint8)

        def work() -> None:
            first = forces.ctypes.data
            call(library.etawake_table_pairs, self._table, c_size_t(count),
                 c_void_p(apart.ctypes.data), c_void_p(first), c_void_p(first + apart.nbytes),
                 c_void_p(cause.ctypes.data))

        is_brief = count <= QUICK_POINTS or (count <= BRIEF_HELD_PAIRS and self._holds(
            math.sqrt(3) * float(np.abs(apart).max())))
        self._worker.run(work, is_brief and not self._has_custom)
        if np.count_nonzero(cause):
            warn(f"{np.count_nonzero(cause)} of {count} pairs missed the tolerance, from pair "
                 f"{np.flatnonzero(cause)[0]} on: {causes_of(cause)}", AccuracyWarning)
        try:
            with np.errstate(over="raise"):
                forces *= self.info.force_factor * first_charge
                forces *= second_charge
        except FloatingPointError:
            raise InputError("a pair's force overflows: its charges are too large") from None
        return forces[0], forces[1]

    # ---- Its saved form ----

    def to_bytes(self) -> bytes:
        """Returns the bytes that `save` would write. C and Fortran can load them too."""
        noted = charge_in(self.info.note)
        if self._wake and self._note is None and (
                not self.info.note or noted not in (None, self._charge)):
            self._note = write_note(self._wake.charge, self._wake._own_warnings()).encode(
                errors="replace")
        return self._bytes(self._note)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the table to a file that Python, C or Fortran can load.

        The wake's charge and warnings are saved with it, in a text called its note. An existing
        file is replaced, but only once the new one is complete.
        """
        write_whole(os.fsdecode(path), self.to_bytes())

    @classmethod
    def from_bytes(cls, saved: bytes, wake: Wake | None = None, *,
                   threads: int | None = None) -> ForceTable:
        """Loads a table from the bytes that `to_bytes`, or etawake_table_save in C, gave.

        The other arguments and the warnings are as for `load`.
        """
        return _restore(bytes(memoryview(saved)), wake, threads)._repeat_warnings("")

    @classmethod
    def load(cls, path: str | os.PathLike[str], wake: Wake | None = None, *,
             threads: int | None = None) -> ForceTable:
        """Reads a saved table, and repeats the warnings that were saved with it.

        Those warnings are in the table's note, `info.note`. Each line of the form "warning KIND
        (KEY): TEXT" is given as a warning, whichever program wrote it.

        Args:
            path: The table's file.
            wake: The wake from which the table was made. It solves the pairs that the table does
                not cover, and supplies the default charge. Without it, those pairs give NaN, and
                the default charge is the one that Python saved in the note. A table from C or
                Fortran has no such charge, so give `charges` when you use it.
            threads: The number of OpenMP threads; by default the wake's, or as many as `etawake
                run` would use.

        Raises:
            InputError: If the file is damaged, is not a table, or belongs to another wake.
            UnsupportedError: If the file's format is from a later release.
        """
        name = os.fsdecode(path)
        thread_count(threads)  # whose fault is not the file's
        with open(name, "rb") as file:
            saved = file.read(len(MARK))
            saved += file.read() if saved == MARK else b""  # another file may be huge
        try:
            table = _restore(saved, wake, threads)
        except (InputError, UnsupportedError) as error:
            raise type(error)(f"{name}: {error}") from None
        return table._repeat_warnings(f"{name}: ")

    def __reduce__(self) -> Any:
        return _restore, (self._bytes(None), self._wake, self._asked_threads)

    def __repr__(self) -> str:
        return f"<etawake.ForceTable of radius {self.info.radius:g}, to {self.info.tolerance:g}>"

    # ---- Within the package ----

    def _charges(self, given: ArrayLike | None) -> ArrayLike:
        charges = self._charge if given is None else given
        if charges is None:
            raise InputError("this table was saved without a charge; give charges, or load it "
                             "with its wake")
        return charges

    def _pair_charges(self, charges: ArrayLike | None, shape: tuple[int, ...]) -> tuple[Any, Any]:
        """The first and the second, in shapes that multiply the forces."""
        if charges is None and self._charge is not None:
            return self._charge, self._charge
        given = finite("charges", numbers("charges", self._charges(charges)))
        if given.shape not in ((), (2,), (*shape, 2)):
            raise InputError(f"charges has shape {given.shape}; give one number, or two"
                             + f", or an array of shape {(*shape, 2)}" * bool(shape))
        return (given[..., :1], given[..., 1:]) if given.ndim else (given, given)

    def _holds(self, distance: float) -> bool:
        """Whether no pair up to so far apart goes to the solver."""
        return not self._solver or (distance <= self.info.reach and self.info.solver_share == 0)

    def _effort(self, grains: Grains) -> tuple[int, bool]:
        """The threads for a sum, and whether it is quick. A step is much like the one before."""
        last, pairs, used_solver = self._last
        if last != (grains.count, grains.box, grains.reach):
            # A new cut-off is judged, which may take a second.
            pairs, is_brief = grains.most_pairs, grains.reach == math.inf
        else:
            is_brief = True
        threads = threads_for(pairs, QUICK_POINTS if used_solver else PAIRS_A_THREAD, self._threads)
        is_brief &= grains.most_pairs <= (BRIEF_HELD_PAIRS if self._holds(grains.reach)
                                          else BRIEF_PAIRS)
        return threads, is_brief and threads == 1 and not used_solver and not self._has_custom

    def _bytes(self, note: bytes | None) -> bytes:
        size = c_size_t()
        call(library.etawake_table_save, self._table, note, None, byref(size))
        saved = ctypes.create_string_buffer(size.value)
        call(library.etawake_table_save, self._table, note, saved, byref(size))
        return saved.raw

    def _repeat_warnings(self, prefix: str) -> ForceTable:
        for record in warnings_in(self.info.note):
            warn(prefix + record.text, kind=record.kind, key=record.key)
        return self


def _restore(saved: bytes, wake: Wake | None, threads: int | None) -> ForceTable:
    """Pickles name this function."""
    return ForceTable(lambda plan, table: call(library.etawake_table_load, saved,
                                               c_size_t(len(saved)), plan, byref(table)),
                      wake, threads)
