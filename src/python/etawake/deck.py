"""Decks, read by the program's own code."""

from __future__ import annotations

import ctypes
import dataclasses
import operator
import os
import re
import weakref
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Mapping, Sequence, Union

import numpy as np

from ._arrays import Grid, number
from ._library import bridge, call, library, thread_count
from ._origin import Origin
from ._problem import Problem, encoded, is_truth, several
from ._structs import BAD_INPUT, POLAR, BridgeReading, Layout
from ._worker import Worker
from .errors import DeckError, InputError, UnstableError, warn
from .records import Solution
from .wake import Wake, solution_names

if TYPE_CHECKING:
    from .records import Reals

Overrides = Union[str, Iterable[str], Mapping[str, object]]

POLAR_AXES, OTHER_AXES = ("r", "psi"), ("x", "y", "z")


class Reading:
    """Reads the file at `path`, or else `text`, which `path` then names. Raises DeckError.

    `points` stand in for those of its point file. With `whole`, the case is copied from that
    reading, and shares its tables' fits.
    """

    def __init__(self, path: str, text: str | None, overrides: Sequence[str] = (),
                 case: int | None = None, skip_points: bool = False,
                 points: Grid | None = None, whole: Reading | None = None) -> None:
        self._points, self._whole = points, whole
        self._own: BridgeReading = BridgeReading(
            path=encoded(path), text=None if text is None else encoded(text),
            overrides=(ctypes.c_char_p * len(overrides))(*map(encoded, overrides)),
            override_count=len(overrides), index=-1 if case is None else case,
            skip_points=skip_points or points is not None, whole=whole and whole._own.read)
        own = self._own
        weakref.finalize(self, bridge.bridge_release, ctypes.byref(own)).atexit = False
        worker = Worker()
        status = worker.run(lambda: int(bridge.bridge_read(ctypes.byref(self._own), worker.stop)))
        self.messages = (own.messages or b"").decode(errors="replace").split("\n")[:-1]
        if status == BAD_INPUT:
            raise DeckError("\n".join(self.messages))
        if status != 0:
            raise MemoryError("out of memory while reading the deck or its points")
        self.resolved = str(own.resolved_deck.decode(errors="replace"))
        self.listed = str(own.listed_deck.decode(errors="replace"))  # which needs no table's file

    def problem(self) -> Problem:
        """A checked copy, which borrows from this reading."""
        problem = Problem(ctypes.c_void_p(self._own.physics), keeps=self)
        if self._points is not None:
            call(library.etawake_problem_set_points, problem, ctypes.byref(self._points.struct()))
        problem.resolve(library.etawake_problem_check)
        return problem


def grid_of(problem: Problem, prefix: str = "") -> Grid:
    """In the problem's units or, with the prefix "grid.", as its lists or its file give it."""
    layout = Layout()
    call(library.etawake_problem_layout, problem, ctypes.byref(layout))
    names = POLAR_AXES if layout.kind == POLAR else OTHER_AXES
    return Grid(layout.kind, *(problem.values(prefix + name, count)
                               for name, count in zip(names, layout.counts) if count))


def for_any_fields(problem: Problem) -> Problem:
    """A copy whose wake gives each quantity by the method that can, unless the deck needs one."""
    loose = problem.copy()
    method = problem.text("method")
    loose.set("run.fields", None)
    loose.set("solver.method", None if method == "romberg" else method)
    return loose


@dataclasses.dataclass(frozen=True)
class ResolvedDeck:
    """What a deck's wake is pickled as."""

    text: str
    responses: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    def problem(self) -> Problem:
        return for_any_fields(Reading("deck", self.text, skip_points=True).problem())


def spelled(key: str, value: object) -> str:
    """One value, as a deck has it."""
    if is_truth(key, value):
        return ".true." if value else ".false."
    if not isinstance(value, str):
        return re.sub(r"\.0$", "", repr(number(key, value)))
    if re.search(r"[\x00-\x08\x0a-\x1f\x7f]", value):
        raise InputError(f"{key} = {value!r} has a control character, which a deck cannot contain")
    return "'" + value.replace("'", "''") + "'"


def assignment(key: str, value: Any) -> str:
    """As --set takes it. None removes the key."""
    if value is None:
        return f"{key}="
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    return f"{key}=" + ",".join(spelled(key, own) for own in several(key, value))


def read(path: str, text: str | None, overrides: Overrides, case: int | None,
         threads: int | None) -> Deck:
    if isinstance(overrides, Mapping):
        overrides = [assignment(key, value) for key, value in overrides.items()]
    words = [overrides] if isinstance(overrides, str) else list(overrides)
    if not all(isinstance(word, str) for word in words):
        raise TypeError("overrides must be a dict, or texts such as 'particle.mach=2'")
    if case is not None and not 0 <= operator.index(case) < 2**63:
        raise InputError(f"there is no case {case}; cases are numbered from 0")
    reading = Reading(path, text, words, case)
    deck = Deck(reading, threads)
    records = deck._wake._assess() if deck._wake else list(deck._problem.records())
    for message in reading.messages:
        record = next((own for own in records if message.endswith(own.text)), None)
        warn(message, kind=record.kind if record else "", key=record.key if record else "")
    deck._warn_of_validity("etawake: warning: ")
    return deck


def reread(resolved: str, case: int | None, threads: int | None,
           points: Grid | None = None, whole: Reading | None = None) -> Deck:
    """A deck whose own warnings have been given. That of a case's first peak has not."""
    deck = Deck(Reading("deck", resolved, case=case, points=points, whole=whole), threads,
                None if case is None else (resolved, case))
    if case is not None:
        deck._warn_of_validity(f"case {case}: ")
    return deck


class Deck:
    """One of the program's input files, read and checked. Get one from load_deck or parse_deck.

    `solve` computes what `etawake run` would, `wake` is for points of your own, and `cases` goes
    through a sweep. A deck keeps the points and tables that it read from other files, and a pickle
    includes them.
    """

    def __init__(self, reading: Reading, threads: int | None,
                 case_of: tuple[str, int] | None = None) -> None:
        self._resolved, self._threads = reading.resolved, threads
        self._reading = reading
        self._problem = problem = reading.problem()
        self._title, self._fields = problem.text("title"), int(problem.get("fields"))
        lists = {problem.text(f"sweep.key{n}"): problem.values(f"value{n}", int(count))
                 for n in ("", "2") if (count := problem.get(f"value{n}_count"))}
        paired = problem.text("sweep.paired") == ".true."
        cases = lists.values() if paired else np.meshgrid(*lists.values())  # the first is fastest
        self._sweep = {key: values.ravel() for key, values in zip(lists, cases)}
        thread_count(threads)
        self._wake, self._instability = None, ""
        self._source: tuple[str, int | None] = (reading.listed, None)
        try:
            if not lists:
                self._wake = Wake(ResolvedDeck(reading.listed), threads, for_any_fields(problem))
        except UnstableError as error:
            if case_of is None:
                raise
            self._instability, self._source = str(error), case_of  # which alone may be read again

    def __reduce__(self) -> Any:
        return reread, (*self._source, self._threads, self._file_points())

    def __repr__(self) -> str:
        return f"<etawake.Deck {self.title!r}>"

    @property
    def title(self) -> str:
        """The deck's title, or "" if it has none."""
        return self._title

    @property
    def resolved(self) -> str:
        """The deck's text, with every default and override written out."""
        return self._resolved

    @property
    def sweep(self) -> dict[str, Reals]:
        """A dict from each swept key to its value in each case. It is empty without a sweep."""
        return {key: values.copy() for key, values in self._sweep.items()}

    def cases(self) -> Iterator[Deck]:
        """Yields a Deck for each case of the sweep in turn. Without a sweep, it yields this deck.

        If the sweep has unstable = 'skip', unstable cases are yielded too. Asking for the `wake` of
        such a case raises UnstableError.
        """
        if not self._sweep:
            return iter([self])
        count = len(next(iter(self._sweep.values())))
        points = self._file_points()
        return (reread(self._reading.listed, case, self._threads, points, self._reading)
                for case in range(count))

    @property
    def wake(self) -> Wake:
        """The Wake of the deck's particle in its plasma, with the deck's method and tolerance.

        A deck with a sweep has no single wake. Use `cases`, or load it with case=N.
        """
        if self._instability:
            raise UnstableError(self._instability)
        if self._wake is None:
            raise InputError(f"this deck sweeps {' and '.join(self._sweep)}; load it with "
                             "case=N, or go through its cases()")
        return self._wake

    @property
    def axes(self) -> dict[str, Reals]:
        """A dict of the grid's coordinates, as in a result file: x, y and any z, or r and psi."""
        grid = self._grid()
        names = POLAR_AXES if grid.kind == POLAR else OTHER_AXES
        return {name: values for name, values in zip(names, (grid.first, grid.second, grid.third))
                if values is not None}

    def solve(self) -> Solution:
        """Returns a Solution with the deck's fields on its grid, whose coordinates are `axes`.

        The arrays are the same as from `etawake run`, bit for bit, with one exception. If NumPy or
        another package has already loaded etawake's OpenBLAS or FlexiBLAS with a pool of threads,
        the spectral method leaves that pool alone and multiplies matrices with its own code. The
        results then differ by rounding error. For the same bits, start Python with
        OPENBLAS_NUM_THREADS=1.
        """
        grid = self._grid()
        spatial = grid.third is not None or self.wake.symmetry != "x"
        names = [name for name in solution_names(self._fields) if spatial or name != "e_z"]
        return Solution(**self.wake._on_grid(grid, self._fields, names))._solved_at(
            Origin(self.wake, self.axes, self._problem.text("grid_kind"), self.resolved))

    def _grid(self) -> Grid:
        self.wake  # which refuses a sweep
        return grid_of(self._reading.problem())

    def _file_points(self) -> Grid | None:
        """As they were read, whatever has become of the file."""
        problem = self._reading.problem()
        return grid_of(problem, "grid.") if problem.text("grid.file") else None

    def _warn_of_validity(self, prefix: str) -> None:
        """Reading the deck gave the other warnings."""
        for record in self._wake._assess() if self._wake else ():
            if record.kind in ("peak_not_found", "first_peak", "dense_cloud"):
                warn(prefix + record.text, kind=record.kind, key=record.key)


def load_deck(path: str | os.PathLike[str], overrides: Overrides = (), *, case: int | None = None,
              threads: int | None = None) -> Deck:
    """Reads and checks one of the program's input files, and returns it as a Deck.

    The deck's warnings are given as EtawakeWarnings.

    Args:
        path: The deck's file.
        overrides: Keys to change. Give a dict such as {"particle.mach": 2, "grid.x": [-3, -2]}, in
            which None removes a key. Or give texts as for the program's --set, such as
            ["particle.mach=2"].
        case: Loads only this case of the deck's sweep, counting from 0.
        threads: The number of OpenMP threads; by default as many as `etawake run` would use.

    Raises:
        DeckError: If the deck has mistakes. The message is what `etawake check` would print.
    """
    return read(os.fsdecode(path), None, overrides, case, threads)


def parse_deck(text: str, overrides: Overrides = (), *, case: int | None = None,
               threads: int | None = None) -> Deck:
    """Reads and checks a deck from its text, and returns it as a Deck.

    The other arguments are as for `load_deck`. The text may be a result's attribute resolved_deck.
    Such a text is refused if it names a file of points, and those points have changed since the
    run.
    """
    if not isinstance(text, str):
        raise TypeError(f"parse_deck takes a deck's text, not {type(text).__name__}; load_deck "
                        "takes its file")
    return read("deck", text, overrides, case, threads)
