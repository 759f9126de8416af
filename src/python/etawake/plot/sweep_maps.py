"""A column of a sweep's table as a filled contour map over its two keys."""

from __future__ import annotations

import math
from typing import Any, Sequence

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from .colours import LEAST_TICK_GAP, bar_beside, tick_labels
from .columns import column_panel, is_of_drag, is_of_extrema
from .lettering import em, legend_below
from .marks import MISSED, NONLINEAR, add_note, mark_levels
from .page import Page
from .panels import Panel
from .result import Array
from .style import chosen_colours, colour_map
from .table import (DOUBTFUL_LABEL, MISSED_LABEL, NO_RESULT, UNSTABLE, UNSTABLE_LABEL, Swept,
                    failed_searches, has_status, note_failures, number_log_axis, unsought)
from .view import View

SHAPE = 0.8  # the height of the axes over their width
BANDS = 14  # at the most, if they are equal
WIDENING_BANDS = 20
LEAST_MEDIAN = 0.15  # of the largest size; below it, equal bands would leave most of the map in one
FAINT_SHARE = 0.05  # of the cases, that bands which widen need not tell apart
# The colour and the hatching of the cases that have no value, for each reason.
UNSTABLE_LOOK = ("#f4c7c3", "////")
NO_RESULT_LOOK = ("0.65", "xxxx")
FAILED_LOOK = ("0.85", "\\\\\\\\")
ABSENT_LOOK = ("white", "..")


class Steps:
    """One key's values in rising order, and a cell round each."""

    def __init__(self, swept: Swept) -> None:
        self.values, self.of_case = np.unique(swept.values, return_inverse=True)
        self.is_logarithmic = bool(self.values[0] > 0 and self._unevenness(np.log(self.values))
                                   < self._unevenness(self.values) - 1e-6)
        before, after = self.values[:-1], self.values[1:]
        middles = np.sqrt(before) * np.sqrt(after) if self.is_logarithmic else (before + after) / 2
        self.edges = np.concatenate((before[:1], middles, after[-1:]))

    @staticmethod
    def _unevenness(values: Array) -> float:
        gaps = np.diff(values)
        return float(gaps.std() / gaps.mean())


def _widening_bands(sizes: Array) -> Array:
    """At round numbers in nearly equal ratios, with the faintest values in one band from 0."""
    least, most = sizes.min(), sizes.max()
    low = max(least, np.quantile(sizes, FAINT_SHARE), most / 10**BANDS)
    powers = 10 ** np.arange(np.floor(np.log10(low)), np.log10(most) + 1)
    for steps in (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1,):
        edges = np.outer(powers, steps).ravel()
        edges = edges[np.searchsorted(edges, low, "right") - 1:np.searchsorted(edges, most) + 1]
        if len(edges) <= WIDENING_BANDS:
            break
    return np.append(0, edges) if least < edges[0] else edges


def _choose_bands(values: Array, view: View) -> tuple[Array, bool]:
    """Their edges, and whether they lie both sides of 0."""
    low, high, sizes = values.min(), values.max(), np.abs(values)
    is_signed = bool(low < 0 < high)
    if view.limit:
        return view.limit * np.linspace(-1 if low < 0 else 0, 0 if low < 0 >= high else 1,
                                        21 if is_signed else 11), is_signed
    if not view.linear and 0 < np.median(sizes) < LEAST_MEDIAN * sizes.max():
        edges = _widening_bands(sizes)
        if is_signed:
            return np.unique([0, *edges[::-2], *-edges[::-2]]) + 0.0, True
        return (0 - edges[::-1] if low < 0 else edges), False
    if is_signed:
        low, high = -sizes.max(), sizes.max()
    locator = MaxNLocator(BANDS, steps=(1, 2, 2.5, 5, 10))
    return np.asarray(locator.tick_values(*locator.nonsingular(low, high))), is_signed


def _paint(axes: Axes, x: Steps, y: Steps, grid: Array, panel: Panel, view: View) -> None:
    finite = grid[np.isfinite(grid)]
    edges, is_signed = _choose_bands(finite, view)
    # The larger a value's size, the brighter it is, unless the user has chosen the colours.
    colours = chosen_colours(view) or colour_map(
        "RdBu_r" if is_signed else "viridis_r" if finite.min() < 0 else "viridis")
    shades = ListedColormap(colours(np.linspace(0, 1, len(edges) - 1)))
    norm = BoundaryNorm(edges, shades.N)
    inside = np.clip(grid, edges[0], edges[-1])
    # Contours need four neighbours, so a case beside one with no value shows as its own cell.
    axes.pcolormesh(x.edges, y.edges, inside, cmap=shades, norm=norm, zorder=-2)
    axes.contourf(x.values, y.values, grid, edges, colors=shades.colors[[0, *range(shades.N), -1]],
                  extend="both", corner_mask=False, zorder=-1)
    below, above = finite.min() < edges[0], finite.max() > edges[-1]
    bar = bar_beside([axes], ScalarMappable(norm, shades), panel.label,
                     extend=("neither", "min", "max", "both")[int(below) + 2 * int(above)])
    step = math.ceil(len(edges) * LEAST_TICK_GAP * em(axes) / axes.bbox.height)
    is_even = np.allclose(np.diff(edges) / np.diff(edges).max(), 1)
    # The numbers start from 0 or, where bands widen to one side, from a power of ten.
    start = np.abs(edges if is_even or is_signed else np.abs(edges) - 10 ** np.floor(
        np.log10(np.abs(edges).max()))).argmin()
    ticks = edges[int(start) % step::step]
    bar.set_ticks(ticks)
    if not is_even:
        bar.set_ticklabels(tick_labels(ticks.tolist()))
    bar.minorticks_off()


def _cover(axes: Axes, x: Steps, y: Steps, cases: Array, look: tuple[str, str], label: str) -> None:
    if cases.any():
        columns, rows = np.unique((x.of_case[cases], y.of_case[cases]), axis=1)
        corners = np.stack((x.edges[columns[:, None] + (0, 1, 1, 0)],
                            y.edges[rows[:, None] + (0, 0, 1, 1)]), axis=-1)
        axes.add_patch(PathPatch(Path.make_compound_path_from_polys(corners), facecolor=look[0],
                                 hatch=look[1], edgecolor="0.35", linewidth=0, zorder=-0.5,
                                 label=label))


def _mark_cases(axes: Axes, x: Steps, y: Steps, cases: Array | None, marker: str,
                **style: Any) -> None:
    if cases is not None and cases.any():
        room = min(axes.bbox.width / len(x.values), axes.bbox.height / len(y.values))
        axes.plot(x.values[x.of_case[cases]], y.values[y.of_case[cases]], marker, clip_on=False,
                  markersize=np.clip(0.7 * room * 72 / axes.figure.dpi, 2, 7), fillstyle="none",
                  markeredgewidth=0.7, **style)


def _draw_column(axes: Axes, file: h5py.File, view: View, name: str, x: Steps, y: Steps) -> None:
    panel = column_panel(file, view, name)
    series, grid = panel.series[0], np.full((len(y.values), len(x.values)), np.nan)
    known = np.isfinite(series.values)
    grid[y.of_case[known], x.of_case[known]] = series.values[known]
    axes.set(xscale="log" if x.is_logarithmic else "linear", xlim=x.values[[0, -1]],
             yscale="log" if y.is_logarithmic else "linear", ylim=y.values[[0, -1]])
    number_log_axis(axes.xaxis)
    number_log_axis(axes.yaxis)
    if known.any():
        _paint(axes, x, y, grid, panel, view)
    else:
        add_note(axes, f"No case has a value of {name}.")
    mark_levels(axes, [(x.values, y.values, grid)], view.contours)
    unstable, absent = has_status(file, UNSTABLE), has_status(file, NO_RESULT)
    failed = failed_searches(file) & is_of_extrema(name)
    lacking = f"no {name.split('_')[1]}" if is_of_extrema(name) else "no value"
    left_out = unsought(file) & is_of_extrema(name)
    for cases, look, label in [(~(unstable | absent | failed | left_out), ABSENT_LOOK, lacking),
                               (left_out, FAILED_LOOK, "not sought"),
                               (failed, FAILED_LOOK, "search failed"),
                               (absent, NO_RESULT_LOOK, "no result"),
                               (unstable, UNSTABLE_LOOK, UNSTABLE_LABEL)]:
        _cover(axes, x, y, cases & ~known, look, label)
    axes.set_rasterization_zorder(-0.75)  # lest a viewer show seams between the bands
    _mark_cases(axes, x, y, file["missed_points"][:] > 0, "x", color=MISSED, label=MISSED_LABEL)
    _mark_cases(axes, x, y, None if series.nonlinear is None else series.nonlinear & known, "o",
                color=NONLINEAR, label=DOUBTFUL_LABEL)


def draw_sweep_maps(page: Page, file: h5py.File, view: View, names: Sequence[str],
                    keys: tuple[Swept, Swept]) -> None:
    """One above another, each on its own scale."""
    column = page.grid(len(names), shape=SHAPE if len(names) == 1 else 0.75 * SHAPE, sharex=True,
                       has_bar=True)
    entries: dict[str, Any] = {}
    for axes, name in zip(column, names):
        _draw_column(axes, file, view, name, *map(Steps, keys))
        axes.set_ylabel(keys[1].label)
        entries.update(zip(*axes.get_legend_handles_labels()[::-1]))
    column[-1].set_xlabel(keys[0].label)
    if entries:
        legend_below(column[-1], list(entries.values()), list(entries))
    note_failures(column[-1], file, any(map(is_of_extrema, names)), any(map(is_of_drag, names)))
