"""Which lines of a grid are drawn as curves."""

from __future__ import annotations

from dataclasses import dataclass

from .quantities import Subject
from .result import Result
from .view import Refusal

MOST_CURVES = 8  # that a reader can tell apart
LEAST_ELONGATION = 4  # a small grid that is squarer than this is a coarse map


@dataclass(frozen=True)
class Cut:
    """The line of the grid on which axis `fixed` (0 or 1) has the given index."""

    fixed: int
    index: int
    direction: int = 0  # 1 or -1 draws a ray on the axis against x = direction * r

    def running(self, result: Result) -> str:
        return "x" if self.direction else result.axes[1 - self.fixed]


def _parse_cut(subject: Subject, text: str) -> Cut:
    result = subject.result
    if result.kind == "points":
        raise Refusal("--cut needs a Cartesian or polar grid, and this is a list of points")
    axis, index = subject.locate("--cut", text, result.axes)
    return Cut(result.axes.index(axis), index)


def _natural_cuts(result: Result) -> list[Cut]:
    if result.kind == "points":
        level = [fixed for fixed in (1, 0) if len(set(result.extent(result.axes[fixed]))) == 1]
        return [Cut(fixed, 0) for fixed in level[:1] if not result.is_projected]
    few, many = sorted((result.rows, result.columns))
    if few == 1 or (few <= MOST_CURVES and many >= LEAST_ELONGATION * few):
        return [Cut(int(result.rows == few), index) for index in range(few)]
    return []


def choose_cuts(subject: Subject) -> list[Cut]:
    """Those asked for, or else every line of a grid that has only a few. None means a map."""
    cuts = [_parse_cut(subject, text) for text in subject.view.cuts]
    if len({cut.fixed for cut in cuts}) > 1:
        raise Refusal("every --cut of one figure must fix the same coordinate")
    return cuts or _natural_cuts(subject.result)
