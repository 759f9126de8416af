"""A problem that is being solved, with what lets Ctrl-C and Python's own responses into that."""

from __future__ import annotations

import math
from ctypes import byref, c_double, pointer
from typing import TYPE_CHECKING, Any, Callable, Mapping, Sequence, TypeVar

import numpy as np

from . import _structs
from ._arrays import Grid
from ._labels import refuse_extras
from ._library import Handle, bridge, call, library, threads_for
from ._problem import Problem, Record
from ._worker import Worker

if TYPE_CHECKING:
    from ._arrays import Array
    Response = Callable[[float, float], complex]

Result = TypeVar("Result")

# So few romberg points take less time than starting a thread for them.
QUICK_POINTS = 8


class Responses:
    """Calls Custom species' functions for the library. No exception can pass through C."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        # The stability check asks for speeds that a function need not cover. What it raises there
        # is gathered in this list; at other times, the worker raises it later.
        self.excused: list[Exception] | None = None

    def callback(self, response: Response) -> Any:
        """As an etawake_response."""

        def respond(u: float, speed: float, context: object, phi: Any) -> None:
            phi[0] = phi[1] = math.nan
            try:
                if not self._worker.has_failed:
                    value = response(u, speed)
                    if type(value) is not complex:
                        refuse_extras("the response", value)
                        value = complex(value)
                    phi[0], phi[1] = value.real, value.imag
            except BaseException as error:
                if self.excused is not None and isinstance(error, Exception):
                    self.excused.append(error)
                else:
                    self._worker.fail(error)

        return _structs.Response(respond)


class Solver:
    """A resolved copy of a problem, for one call at a time. `responses` are by their species' keys.

    Raises:
        InputError: If the problem has a fault.
    """

    def __init__(self, problem: Problem, responses: Mapping[str, Response], threads: int,
                 is_stable: bool = False) -> None:
        self._original, self.threads, self.has_custom = problem, threads, bool(responses)
        self.worker = Worker()
        self._responses = Responses(self.worker)
        self._callbacks = {key: self._responses.callback(own) for key, own in responses.items()}
        self.raised: list[Exception] = []  # by a response, at a speed that it need not cover
        self._copy_problem(is_stable)
        self._is_romberg = self.problem.text("method") == "romberg"
        self._is_light = not responses and self.problem.text("symmetry") != "none"

    def _copy_problem(self, is_stable: bool) -> None:
        self.problem = self._original.copy()
        self._planned: set[int] = set()
        library.etawake_problem_set_cancel(self.problem, bridge.bridge_flag_is_set,
                                           self.worker.stop)
        for key, callback in self._callbacks.items():
            call(library.etawake_problem_set_response, self.problem, key.encode(), callback, None)
        self.resolve(self.problem, is_stable)

    def resolve(self, problem: Problem, is_stable: bool) -> None:
        """Its own problem, or a copy of that. A custom species is slow to find stable again."""
        def work() -> None:
            self._responses.excused = self.raised
            try:
                with np.errstate(all="ignore"):
                    problem.resolve(library.etawake_problem_check if is_stable
                                    else library.etawake_problem_resolve)
            finally:
                self._responses.excused = None
            call(library.etawake_problem_recall, problem, b"is_stable", c_double(is_stable))

        self.run(work)

    def run(self, work: Callable[[], Result], quick: bool = False) -> Result:
        """The thread keeps this solver alive for as long as the library works."""
        if self.worker.was_forsaken:
            self.worker.was_forsaken = False
            self._copy_problem(is_stable=True)
        problem = self.problem
        return self.worker.run(lambda: (work(), self, problem)[0], quick)

    def warnings_of(self, work: Callable[[], object], quick: bool = False) -> list[Record]:
        """Does the work. Callers tell of missed points themselves, with their places."""

        def watched() -> list[Record]:
            start = self.problem.record_count()
            work()
            return [record for record in self.problem.records(start)
                    if not record.is_error and not record.kind.startswith("missed_")]

        return self.run(watched, quick)

    def plan(self) -> Handle:
        """For any points. Making it is work for the worker."""
        plan = Handle(library.etawake_plan_free)
        call(library.etawake_problem_plan, self.problem,
             byref(_structs.Options(threads=self.threads)), 0, byref(plan.pointer))
        return plan

    def threads_for(self, fields: int, points: int) -> int:
        shares_work = not self._is_romberg or fields & _structs.FIELDS["density"]
        return self.threads if shares_work else threads_for(points, QUICK_POINTS, self.threads)

    def is_quick(self, fields: int, points: int) -> bool:
        """The first call for these fields makes their plan, and is never quick."""
        planned = fields in self._planned
        self._planned.add(fields)
        return (planned and points <= QUICK_POINTS and self._is_romberg and self._is_light
                and not fields & _structs.FIELDS["density"])

    def solve(self, grid: Grid, fields: int, names: Sequence[str]) -> tuple[dict[str, Array], int]:
        """Those arrays with status and cause, and the number of points that are flagged."""
        arrays = {name: np.empty(grid.shape, np.uint8 if name in ("status", "cause") else float)
                  for name in {*names, "status", "cause"}}
        count = math.prod(grid.shape)

        def work() -> int:
            options = _structs.Options(fields=fields, threads=self.threads_for(fields, count),
                                       grid=pointer(grid.struct()))
            results = _structs.Results(**{name: own.ctypes.data for name, own in arrays.items()})
            call(library.etawake_problem_evaluate, self.problem, byref(options), byref(results))
            return int(results.missed_points)

        return arrays, self.run(work, self.is_quick(fields, count))
