"""The part of the plane that a map shows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .page import CURVE_SHAPE
from .quantities import Subject
from .result import Array
from .view import Refusal

MOST_ELONGATED = 8  # beyond this ratio of sides, true angles give way to legibility
ROUNDING = 1e-12  # relative; r sin(180 degrees) is not quite 0
DOT_MARGIN = 0.05  # of each side, round a list of points
EMPTY = "no point of the grid lies in the window"


@dataclass(frozen=True)
class Window:
    left: float
    right: float
    bottom: float
    top: float
    is_mirrored: bool

    @property
    def has_true_angles(self) -> bool:
        ratio = (self.right - self.left) / (self.top - self.bottom)
        return 1 / MOST_ELONGATED <= ratio <= MOST_ELONGATED

    @property
    def shape(self) -> float:
        """The height of its axes over their width."""
        ratio = (self.top - self.bottom) / (self.right - self.left)
        return ratio if self.has_true_angles else CURVE_SHAPE

    def pixel(self, width: float, height: float) -> tuple[float, float]:
        """The sides of one, if there is room for so many."""
        sides = (self.right - self.left) / width, (self.top - self.bottom) / height
        return (max(sides), max(sides)) if self.has_true_angles else sides

    def holds(self, x: Array, y: Array) -> Array:
        slack = ROUNDING * max(self.right - self.left, self.top - self.bottom)
        return np.asarray((self.left - slack <= x) & (x <= self.right + slack)
                          & (self.bottom - slack <= y) & (y <= self.top + slack))

    def crossing(self, psi: Array) -> tuple[Array, Array]:
        """The radii at which rays enter and leave it. One that misses it leaves first."""
        enters, leaves = np.zeros(psi.shape), np.full(psi.shape, np.inf)
        for way, ends in ((np.cos(np.radians(psi)), (self.left, self.right)),
                          (np.sin(np.radians(psi)), (self.bottom, self.top))):
            radii = np.outer(ends, 1 / np.where(np.abs(way) < ROUNDING, ROUNDING, way))
            enters, leaves = np.maximum(enters, radii.min(0)), np.minimum(leaves, radii.max(0))
        return enters, leaves


def find_window(subject: Subject) -> Window:
    result, view = subject.result, subject.view
    first, second = (np.array(result.extent(axis)) / subject.unit(axis) for axis in result.axes)
    if result.kind == "polar":
        first, second = subject.position(*np.meshgrid(first, result.file["psi"][:]))
    left, right, bottom, top = first.min(), first.max(), second.min(), second.max()
    reach = max(-left, right, -bottom, top)
    is_mirrored = bool(result.kind != "points" and all(each.is_axial for each in subject.results)
                       and min(top, -bottom) <= ROUNDING * reach)
    if is_mirrored:
        bottom, top = min(bottom, -top), max(top, -bottom)
    if result.kind == "points" or left == right or bottom == top:
        across, up = (DOT_MARGIN * (side or reach or 1) for side in (right - left, top - bottom))
        left, right, bottom, top = left - across, right + across, bottom - up, top + up
    x_min, x_max, y_max = (subject.from_typed("x", end)
                           for end in (view.x_min, view.x_max, view.y_max))
    window = Window(max(left, x_min), min(right, x_max), max(bottom, -y_max), min(top, y_max),
                    is_mirrored)
    if window.left >= window.right or window.bottom >= window.top:
        raise Refusal(EMPTY + subject.metres_hint("x"))
    return window
