"""A sweep's table against the swept value, with a curve for each value of a second key."""

from __future__ import annotations

from typing import Any

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from .colours import bar_beside
from .columns import column_panel, is_of_drag, is_of_extrema, main_column, named_columns
from .labels import distinct_numbers
from .lettering import legend_below
from .marks import MISSED, NONLINEAR, add_legend, add_note
from .page import CURVE_SHAPE, Page
from .panels import SHARE_STYLES, Panel, choose_panels
from .result import Array
from .style import chosen_colours, colour_map
from .sweep_maps import draw_sweep_maps
from .table import (DOUBTFUL_LABEL, ENERGY, MISSED_LABEL, UNSTABLE, UNSTABLE_LABEL, Swept,
                    has_status, is_paired, note_failures, number_log_axis, read_keys, unsought)
from .units import length_unit
from .view import Refusal, View

PANEL_INCHES = 1.8  # the height of each of several, unless they are narrow
STOPPING_INCHES = 2.3
WIDEST_LINEAR = 50  # values that span a larger ratio get a logarithmic axis
MOST_DOTTED = 40  # cases on a curve
MOST_LISTED = 8  # curves of a family; more get a colour bar in place of a legend
MOST_WITH_SHARES = 3  # curves of a family; the shares of more could not be followed
SHARE_DECADES = 2  # the most that are shown below the smallest total
PALEST = 0.85  # of the colour map, whose yellow end is lost on white
LEAST_MAPPED = 4  # values of the first key; with fewer, a long family is still drawn as curves
UNSTABLE_ROW = 0.045  # of the axes' height, for the marks of each curve of a family
MOST_UNSTABLE_ROWS = 0.25  # for all of them


def _draw_panel(axes: Axes, panel: Panel, swept: Array, members: list[Array],
                colours: list[Any] | None) -> None:
    """`members` has the cases of each curve, in order. `colours` is None but in a family."""
    series = panel.series
    if colours and (len(members) > MOST_WITH_SHARES or len(series) > 1 + len(SHARE_STYLES)):
        series = [each for each in series if not each.is_share]
    for each in series:
        style = {"linestyle": each.style if colours or each.is_share else "-", "markersize": 3.5,
                 "linewidth": 1 if each.is_share else 1.3}
        for index, cases in enumerate(members):
            dotted = len(cases) <= MOST_DOTTED or not np.isfinite(each.values[cases]).all()
            axes.plot(swept[cases], each.values[cases], **style,
                      marker="o" if dotted and not each.is_share else "",
                      color=colours[index] if colours else each.colour,
                      label=None if colours else each.label)
        if colours:
            axes.plot([], [], color="0.3", label=each.label, **style)
    inside = np.concatenate([np.column_stack((swept, each.values))[each.nonlinear]
                             for each in series if each.nonlinear is not None]
                            or [np.empty((0, 2))])
    if np.isfinite(inside).all(axis=-1).any():
        axes.plot(*inside.T, "o", markersize=8, fillstyle="none", color=NONLINEAR,
                  label=DOUBTFUL_LABEL)
    # A logarithmic axis would silently drop a gain of energy.
    if panel.logarithmic and np.isfinite(series[0].values).any() and not any(
            np.any(each.values <= 0) for each in series):
        axes.set_yscale("log")
        floor = np.nanmin(series[0].values) / 10**SHARE_DECADES
        if axes.get_ylim()[0] < floor:
            axes.set_ylim(floor, 2 * np.nanmax(series[0].values))
    elif any(np.any(each.values < 0) for each in series) and axes.get_ylim()[1] > 0:
        axes.axhline(0, color="0.6", linewidth=0.6, zorder=0)
    axes.set_ylabel(panel.label.replace("  (", "\n(") if "lambda" in panel.label else panel.label)


def _name_family(column: list[Axes], family: Swept, colours: list[Any]) -> None:
    names = distinct_numbers(np.unique(family.values).tolist())
    if len(names) <= MOST_LISTED:
        inner: Legend | None = column[0].get_legend()
        legend_below(column[0], [Line2D([], [], color=colour) for colour in colours], names,
                     family.label)
        if inner:
            column[0].add_artist(inner).set_clip_on(False)
        return
    steps = ScalarMappable(Normalize(-0.5, len(names) - 0.5), ListedColormap(colours))
    bar = bar_beside(column, steps, family.label)
    ticks = np.unique(np.linspace(0, len(names) - 1, MOST_LISTED).round().astype(int))
    bar.set_ticks(ticks)
    bar.set_ticklabels(distinct_numbers(np.unique(family.values)[ticks].tolist(), 3))


def _mark_unstable(axes: Axes, swept: Array, unstable: list[Array],
                   colours: list[Any] | None) -> None:
    """Under the curves, in a row for each that has such cases."""
    rows = [(cases, colours[index] if colours else "black")
            for index, cases in enumerate(unstable) if cases.size]
    if not rows:
        return
    step = min(UNSTABLE_ROW, MOST_UNSTABLE_ROWS / len(rows))
    room = step * (len(rows) - 1) + UNSTABLE_ROW
    axes.set_ylim(bottom=axes.transData.inverted().transform(
        axes.transAxes.transform((0, -room / (1 - room))))[1])
    style = {"linestyle": "", "marker": "v", "markersize": 4, "fillstyle": "none"}
    for row, (cases, colour) in enumerate(rows):
        axes.plot(swept[cases], np.full(cases.size, 0.7 * UNSTABLE_ROW + row * step), color=colour,
                  transform=axes.get_xaxis_transform(), label=f"_{UNSTABLE_LABEL}", **style)
    axes.plot([], [], color="0.3" if colours else "black", label=UNSTABLE_LABEL, **style)


def _note_pairing(axes: Axes, swept: Swept, other: Swept) -> None:
    first, last = distinct_numbers(other.values[np.argsort(swept.values)[[0, -1]]].tolist())
    add_note(axes, f"In step from left to right, from {first} to {last}: {other.label}.")


def _draw_curves(page: Page, file: h5py.File, view: View, panels: list[Panel],
                 keys: tuple[Swept, Swept | None], over_energy: bool) -> list[Axes]:
    swept, family = keys[0], None if is_paired(file) else keys[1]
    order = np.argsort(swept.values)
    members, colours = [order], None
    if family:
        members = [order[family.values[order] == value] for value in np.unique(family.values)]
        chosen = chosen_colours(view)
        colours = list((chosen or colour_map("viridis"))(
            np.linspace(0, 1 if chosen else PALEST, len(members))))
    inches = STOPPING_INCHES if over_energy else PANEL_INCHES
    has_bar = len(members) > MOST_LISTED
    shape = min(inches / page.room(has_bar), CURVE_SHAPE) if len(panels) > 1 else CURVE_SHAPE
    column = page.grid(len(panels), shape=shape, sharex=True, has_bar=has_bar)
    least, most = swept.values.min(), swept.values.max()
    unstable, missed = has_status(file, UNSTABLE), file["missed_points"][:] > 0
    for axes, panel in zip(column, panels):
        if least > 0 and (over_energy or most > WIDEST_LINEAR * least):
            axes.set_xscale("log")
        _draw_panel(axes, panel, swept.values, members, colours)
        _mark_unstable(axes, swept.values, [cases[unstable[cases]] for cases in members], colours)
        number_log_axis(axes.yaxis)
    for axes in column:
        number_log_axis(axes.xaxis)
    column[-1].set_xlabel(swept.label)
    if missed.any():
        column[0].plot(swept.values[missed], np.zeros(missed.sum()), "x", color=MISSED,
                       clip_on=False, transform=column[0].get_xaxis_transform(), label=MISSED_LABEL)
    explained: set[str] = set()
    for axes in column:
        labels = set(axes.get_legend_handles_labels()[1])
        if not labels <= explained:
            add_legend(axes, "best")
        explained |= labels
    if family and colours:
        _name_family(column, family, colours)
    elif keys[1]:
        _note_pairing(column[-1], swept, keys[1])
    if page.is_ours:
        page.figure.align_ylabels(column)
    return column


def _is_mapped(file: h5py.File, view: View, swept: Swept, other: Swept | None) -> bool:
    """Whether the figure is a contour map."""
    if other is None:
        lack = "has only one key"
    elif is_paired(file):
        lack = "has two keys that step together, so its cases lie on one curve"
    elif min(swept.count, other.count) == 1:
        lack = "has only one value of one of its keys"
    else:
        return not view.curves and (view.map or bool(view.contours) or (
            other.count > MOST_LISTED and swept.count >= LEAST_MAPPED))
    view.refuse("map contours", f"needs a grid of two keys, and this sweep {lack}; leave it out "
                                "to draw curves")
    return False


def draw_sweep(figure: Page | Figure, file: h5py.File, view: View) -> None:
    page = figure if isinstance(figure, Page) else Page(view, lambda **_: figure)
    view.refuse("cuts x_min x_max y_max plane minus", "is not for the columns of a sweep's table; "
                "add --panels for the maps of its cases, or plot the file of one case")
    length_unit(file, view)  # refuses a bad unit, even if no length is drawn
    names, (swept, other) = named_columns(file, view), read_keys(file)
    over_energy = swept.key == ENERGY and "stopping_power" in file
    if _is_mapped(file, view, swept, other) and other:
        return draw_sweep_maps(page, file, view, names or [main_column(file, over_energy)],
                               (swept, other))
    view.refuse("limit linear contours", "is for maps, and this figure has a sweep's curves; add "
                "--panels for the maps of its cases, or plot the file of one case")
    panels = [column_panel(file, view, name) for name in names]
    for name, panel in zip(names, panels):
        if not np.isfinite(panel.series[0].values).any():
            raise Refusal(f"no case of the sweep has a value of {name} to draw")
    only_drag = unsought(file).any() and np.isfinite(file["drag_force"][:]).any()
    with_extrema = not (over_energy or only_drag)
    panels = panels or choose_panels(file, view, over_energy, with_extrema)
    if not panels:
        raise Refusal("every case of the sweep is unstable, so there is nothing to draw"
                      if has_status(file, UNSTABLE).all()
                      else "no case of the sweep has an extremum or a drag force to draw")
    column = _draw_curves(page, file, view, panels, (swept, other), over_energy)
    note_failures(column[-1], file, any(map(is_of_extrema, names)) if names else with_extrema,
                  not names or any(map(is_of_drag, names)))
