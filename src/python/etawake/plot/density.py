"""Where delta n/n is too large for linear response: from a result's density, or else in outline."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable, Sequence, Tuple

import numpy as np

from .labels import in_metres
from .quantities import Subject
from .result import LARGEST_CHANGE, Array, Part, Result

SEARCH_REACH = 2.0  # screening lengths; as CLOUD_FURTHEST in src/lib/analysis/dense_cloud.h
OUTLINE_POINTS = 801
SPAN_POINTS = 4001
FAINTEST = 1e-3  # of the level; it stands for 0, which has no logarithm

Span = Tuple[float, float]


def _level(result: Result) -> float:
    """Of delta n/n, as the run's own checks have it."""
    return LARGEST_CHANGE if result.bunch_sizes else 1.0


def has_density(subject: Subject) -> bool:
    return all("charge_density" in result.file and "plasma_charge_density" in result.file.attrs
               for result in subject.results)


def read_excess(subject: Subject, part: Part) -> Array:
    """The size of delta n/n over its level, in whichever of the subject's results has more.

    With polarity switching a file holds the mean of two wakes. One may have all of that.
    """
    return np.asarray(np.fmax.reduce([
        np.abs(result.read("charge_density", part)) * (2 if result.is_switched else 1)
        / (_level(result) * result.number("plasma_charge_density")) for result in subject.results]))


def is_resolved(excess: Array) -> bool:
    """Whether a point of the grid is too dense, other than the charge's own."""
    return bool(np.any(np.isfinite(excess) & (excess > 1)))


def logarithm(excess: Array) -> Array:
    """For interpolation, since the density falls nearly as a power. It is finite at the charge."""
    return np.asarray(np.log(np.clip(excess, FAINTEST, excess[np.isfinite(excess)].max())))


def density_label(subject: Subject) -> str:
    level = " or ".join(sorted({f"{_level(result):g}" for result in subject.results}))
    if any(result.is_switched for result in subject.results):
        return f"δn/n of either wake may exceed {level} (their mean exceeds half that)"
    return f"δn/n > {level}: too large for linear response"


def spans_above(place: Array, height: Array) -> list[Span]:
    """Where the height is above 0, along rising places."""
    known = ~np.isnan(height)
    place, height = place[known], height[known]
    above = height > 0
    at = np.flatnonzero(np.diff(above))
    crossings = place[at] + np.diff(place)[at] * height[at] / (height[at] - height[at + 1])
    ends = [*place[:1][above[:1]], *crossings, *place[-1:][above[-1:]]]
    return list(zip(ends[::2], ends[1::2]))


@dataclass(frozen=True)
class Outline:
    """Two halves of spheroids about the trailing axis, through the two distances that a run finds.

    Ahead of the charge nothing is sought, and the distance across the flow stands in.
    """

    result: Result
    across: float  # these three are in the figure's unit
    behind: float
    ahead: float
    level: float  # of the plane

    @property
    def reach(self) -> float:
        return max(self.across, self.behind)

    def room(self, x: Array, y: Array) -> Array:
        """At points of the plane: the square of its radius there, less that of their own."""
        way = self.result.wake_direction
        first, second = self.result.shown
        along = x * way[first] + y * way[second] + self.level * way[self.result.normal or "z"]
        length = np.where(along > 0, self.behind, self.ahead)
        return np.asarray(self.across**2 * (1 - (along / length)**2)
                          - (x**2 + y**2 + self.level**2 - along**2))

    def polygon(self) -> Array:
        """Its corners in the plane, one to a row; none if the plane misses it."""
        way = np.array([self.result.wake_direction[axis] for axis in self.result.shown])
        way = way / np.hypot(*way) if way.any() else np.array([1.0, 0.0])
        steps = np.sin(np.linspace(0, math.pi / 2, OUTLINE_POINTS // 4))
        ends = (-self.reach, -self.across, self.across, self.reach)
        spine = np.outer(np.unique(np.outer(ends, steps)), way)
        room = self.room(*spine.T)
        inside = room >= -1e-12 * self.across**2
        spine, side = spine[inside], np.outer(np.sqrt(np.abs(room[inside])), (-way[1], way[0]))
        return np.concatenate((spine + side, (spine - side)[::-1]))

    def spans(self, position: Callable[[Array], tuple[Array, Array]], low: float,
              high: float) -> list[Span]:
        """On a curve, whose abscissa from low to high has that position in the plane."""
        place = np.linspace(low, high, SPAN_POINTS)
        return spans_above(place, self.room(*position(place))) if low < high else []


def outlines(subject: Subject) -> list[Outline]:
    """Of those of its results that record where delta n/n exceeds 1."""
    found = []
    for result in subject.results:
        sizes = [float(result.file.attrs.get(f"nonlinear_{name}", math.nan))
                 for name in ("across", "behind")]
        if any(size > 0 for size in sizes):
            searched = SEARCH_REACH * result.screening_length()
            across, behind = np.nan_to_num(sizes, posinf=searched) / subject.length
            across, behind = across or behind / OUTLINE_POINTS, behind or across
            found.append(Outline(result, across, behind, behind if result.is_switched else across,
                                 subject.level))
    return found


def outline_label(every: Sequence[Outline]) -> str:
    """With the sizes, if there is one outline."""
    result = every[0].result
    words = f"outline of δn/n > 1{' in either wake' * result.is_switched}"
    if len({(each.across, each.behind) for each in every}) > 1:
        return words
    sizes = []
    along = "each way" if result.is_switched else "behind"
    for name, where in ("across", "to each side"), ("behind", along):
        if (size := result.file.attrs.get(f"nonlinear_{name}", 0)) > 0:
            sizes.append(f"{in_metres(size)} {where}" if math.isfinite(size) else
                         f"over {in_metres(SEARCH_REACH * result.screening_length())} {where}")
    return f"{words} ({', '.join(sizes)})"
