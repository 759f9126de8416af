"""A field along lines of the grid: transects, arcs and rays."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from .marks import add_legend, mark_cone_on_arcs, mark_misses
from .quantities import Subject
from .result import Part, Result, thinned
from .view import Refusal

if TYPE_CHECKING:
    from .result import Array

MOST_CURVES = 8  # that a reader can tell apart
LEAST_ELONGATION = 4  # a small grid that is squarer than this is a coarse map
MOST_SAMPLES = 50_000
MOST_DOTTED = 40  # so few points are shown as dots too
LEGEND_ROOM = 0.1  # of the height, left clear above the curves
LEGEND_COLUMNS = 4
HEADROOM = 1.3  # for the bare charge's spike, over the wake's own range


@dataclass(frozen=True)
class Cut:
    """The line of the grid on which axis `fixed` (0 or 1) has the given index."""

    fixed: int
    index: int


def _parse_cut(subject: Subject, text: str) -> Cut:
    result = subject.result
    axis, _, number = (word.strip() for word in text.partition("="))
    if result.kind == "points":
        raise Refusal("--cut needs a Cartesian or polar grid, and this is a list of points")
    try:
        fixed, coordinate = result.axes.index(axis), float(number) * subject.unit(axis)
    except ValueError:
        raise Refusal(f"--cut takes {result.axes[0]}=NUMBER or {result.axes[1]}=NUMBER on this "
                      f"grid, not '{text}'") from None
    low, high = result.extent(axis)
    slack = 1e-3 * max(abs(low), abs(high))  # for an end that was typed to four figures
    if not low - slack <= coordinate <= high + slack:
        raise Refusal(f"--cut {text} is off the grid, where {axis} runs from "
                      f"{low / subject.unit(axis):g} to {high / subject.unit(axis):g}")
    return Cut(fixed, result.nearest(axis, coordinate))


def _natural_cuts(result: Result) -> list[Cut]:
    if result.kind == "points":
        level = [fixed for fixed in (1, 0) if len(set(result.extent(result.axes[fixed]))) == 1]
        return [Cut(fixed, 0) for fixed in level[:1]]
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


def _draw_curve(axes: Axes, subject: Subject, cut: Cut) -> tuple[Array, Array]:
    """Returns the values that should set the scale, and the misses."""
    result, view = subject.result, subject.view
    fixed, running = result.axes[cut.fixed], result.axes[1 - cut.fixed]
    line = range(cut.index, cut.index + 1)
    along = thinned(subject.span(running, view.x_min, view.x_max), MOST_SAMPLES)
    part = Part(line, along) if cut.fixed or result.kind == "points" else Part(along, line)
    level, abscissa = subject.coordinates(fixed, line), subject.coordinates(running, along)
    order = np.argsort(abscissa)
    abscissa, values = abscissa[order], subject.values(part).ravel()[order]
    symbol, _, units = subject.axis_label(fixed).partition("  ")
    axes.plot(abscissa, np.where(np.isfinite(values), values, np.nan), linewidth=1.2,
              marker="." if len(along) <= MOST_DOTTED else "",
              label=f"{symbol} = {level[0]:.5g} {units.strip('()').replace('deck units', '')}")
    r = np.hypot(*subject.position(*((abscissa, level) if cut.fixed else (level, abscissa))))
    seen = (view.x_min <= abscissa) & (abscissa <= view.x_max)
    return (subject.away_from_core(r[seen], values[seen]),
            subject.misses(part)[:, [1 - cut.fixed, 2]])


def _set_ordinate(axes: Axes, subject: Subject, wake: Array) -> None:
    limit = subject.view.limit
    if subject.is_error:
        axes.axhline(subject.result.number("tolerance"), color="0.4", linewidth=0.8,
                     linestyle="--", label="tolerance")
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylim(top=limit)
        return
    axes.axhline(0, color="0.6", linewidth=0.6, zorder=0)
    bottom, top = axes.get_ylim()
    reach = HEADROOM * np.abs(wake).max(initial=0) or math.inf
    axes.set_ylim((-limit, limit) if limit else (max(bottom, -reach), min(top, reach)))


def draw_curves(axes: Axes, subject: Subject, cuts: list[Cut]) -> None:
    view = subject.view
    if math.isfinite(view.y_max):
        raise Refusal("--y-max is for maps; --limit sets the height of a curve's axes")
    wakes, misses = zip(*(_draw_curve(axes, subject, cut) for cut in cuts))
    axes.margins(x=0)
    left, right = axes.get_xlim()
    axes.set_xlim(max(left, view.x_min), min(right, view.x_max))
    _set_ordinate(axes, subject, np.concatenate(wakes))
    mark_misses(axes, subject.result, *np.concatenate(misses).T)
    running = subject.result.axes[1 - cuts[0].fixed]
    if running == "psi":
        mark_cone_on_arcs(axes, subject.result)
    axes.set_xlabel(subject.axis_label(running))
    axes.set_ylabel(subject.label)
    if not view.limit:
        axes.set_ylim(top=axes.transData.inverted().transform(
            axes.transAxes.transform((0, 1 + LEGEND_ROOM)))[1])
    add_legend(axes, "upper left", LEGEND_COLUMNS)
