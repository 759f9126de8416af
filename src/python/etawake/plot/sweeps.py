"""A sweep's table against the swept value, with a curve for each value of a second key."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import h5py
import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from .keys import Key, swept_key
from .labels import distinct_numbers, literal, with_units
from .marks import MISSED, NONLINEAR, add_legend, add_note, note_warnings
from .panels import SHARE_STYLES, Panel, choose_panels
from .result import Array
from .stored_deck import has_old_cutoff
from .units import is_si, length_unit
from .view import Refusal, View

ENERGY = Key("particle", "energy_ev")
PANEL_INCHES = 1.9
STOPPING_INCHES = 2.4
WIDEST_LINEAR = 50  # values that span a larger ratio get a logarithmic axis
MOST_DOTTED = 40  # cases on a curve
MOST_LISTED = 8  # curves of a family; more get a colour bar in place of a legend
MOST_WITH_SHARES = 3  # curves of a family; the shares of more could not be followed
SHARE_DECADES = 2  # the most that are shown below the smallest total
PALEST = 0.85  # of the colour map, whose yellow end is lost on white
NO_RESULT = 1  # in the table's status


@dataclass(frozen=True)
class Swept:
    key: Key
    values: Array  # one for each case
    label: str


def _read_swept(file: h5py.File, suffix: str) -> Swept:
    key, data = swept_key(file, file.attrs[f"sweep_key{suffix}"]), file[f"value{suffix}"]
    if key == ENERGY:
        return Swept(key, data[:] / 1e6, with_units(key.words, "MeV"))
    units = data.attrs["units"]
    return Swept(key, data[:], with_units(literal(key.words),
                                          key.units(is_si(file)) if units == "1" else units))


def _read_keys(file: h5py.File) -> tuple[Swept, Swept | None]:
    """The abscissa, and the key that makes a family."""
    first = _read_swept(file, "")
    if "sweep_key2" not in file.attrs:
        return first, None
    second = _read_swept(file, "2")
    swap = second.key == ENERGY or np.ptp(first.values) == 0 < np.ptp(second.values)
    return (second, first) if swap else (first, second)


def _number_log_axis(axis: Axis) -> None:
    """At 1, 2 and 5 if it is short, where powers of ten could leave it with a single number."""
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log" and 5 < high / low < 1e3:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())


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
                  label="linear response is doubtful")
    # A logarithmic axis would silently drop a gain of energy.
    if panel.logarithmic and not any(np.any(each.values <= 0) for each in series):
        axes.set_yscale("log")
        floor = np.nanmin(series[0].values) / 10**SHARE_DECADES
        if axes.get_ylim()[0] < floor:
            axes.set_ylim(floor, 2 * np.nanmax(series[0].values))
    elif any(np.any(each.values < 0) for each in series) and axes.get_ylim()[1] > 0:
        axes.axhline(0, color="0.6", linewidth=0.6, zorder=0)
    axes.set_ylabel(panel.label.replace("  (", "\n(") if "lambda" in panel.label else panel.label)


def _name_family(column: list[Axes], family: Swept, colours: list[Any]) -> None:
    names = distinct_numbers(np.unique(family.values).tolist())
    figure = column[0].figure
    if len(names) <= MOST_LISTED:
        inner = column[0].get_legend()
        column[0].legend([Line2D([], [], color=colour) for colour in colours], names,
                         title=family.label.replace(" of ", "\nof ", 1), loc="upper left",
                         bbox_to_anchor=(1, 1), frameon=False, fontsize="small",
                         title_fontsize="small")
        if inner:
            column[0].add_artist(inner)
        return
    steps = ScalarMappable(Normalize(-0.5, len(names) - 0.5), ListedColormap(colours))
    bar = figure.colorbar(steps, ax=column, label=family.label, aspect=40)
    ticks = np.unique(np.linspace(0, len(names) - 1, MOST_LISTED).round().astype(int))
    bar.set_ticks(ticks)
    bar.set_ticklabels([names[tick] for tick in ticks])


def _mark_failures(column: list[Axes], file: h5py.File, swept: Array, extrema: bool) -> None:
    missed = file["missed_points"][:] > 0
    if missed.any():
        column[0].plot(swept[missed], np.zeros(missed.sum()), "x", color=MISSED, clip_on=False,
                       transform=column[0].get_xaxis_transform(),
                       label="its grid missed the tolerance")
    absent = file["status"][:] == NO_RESULT if "status" in file else np.zeros_like(missed)
    if absent.any():
        add_note(column[-1], f"There is no result for {absent.sum()} of {absent.size} cases.")
    if extrema and "searched_to" in file:
        failed = np.isnan(file["searched_to"][:]) & ~absent
        if failed.any():
            add_note(column[-1], f"The search for extrema failed in {failed.sum()} of "
                                 f"{failed.size} cases.")


def draw_sweep(figure: Figure, file: h5py.File, view: View) -> None:
    plain = View(title=view.title, dpi=view.dpi, units=view.units, lengths=view.lengths,
                 field="phi" if view.units == "dusty" and view.field == "phi" else View.field)
    if view != plain:
        raise Refusal("the figure of a sweep takes only --units, --lengths, --title and --dpi; "
                      "for the others, plot the file of one case")
    length_unit(file, view)  # refuses a bad unit, even if no length is drawn
    swept, family = _read_keys(file)
    over_energy = swept.key == ENERGY and "stopping_power" in file
    panels = choose_panels(file, view, over_energy)
    if not panels:
        raise Refusal("no case of the sweep has an extremum or a drag force to draw")
    order = np.argsort(swept.values)
    members, colours = [order], None
    if family:
        members = [order[family.values[order] == value] for value in np.unique(family.values)]
        colours = list(matplotlib.cm.viridis(np.linspace(0, PALEST, len(members))))
    figure.set_figheight(1 + (STOPPING_INCHES if over_energy else PANEL_INCHES) * len(panels))
    column = list(figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0])
    least, most = swept.values.min(), swept.values.max()
    if least > 0 and (over_energy or most > WIDEST_LINEAR * least):
        column[-1].set_xscale("log")
    for axes, panel in zip(column, panels):
        _draw_panel(axes, panel, swept.values, members, colours)
        _number_log_axis(axes.yaxis)
    _number_log_axis(column[-1].xaxis)
    column[-1].set_xlabel(swept.label)
    _mark_failures(column, file, swept.values, extrema=not over_energy)
    if has_old_cutoff(file.attrs) and np.isfinite(file["drag_force"][:]).any():
        add_note(column[-1], "An older revision chose the drag's cut-off, so the drag, stopping "
                             "power and range may be far from right.")
    explained: set[str] = set()
    for axes in column:
        labels = set(axes.get_legend_handles_labels()[1])
        if not labels <= explained:
            add_legend(axes, "best")
        explained |= labels
    if family and colours:
        _name_family(column, family, colours)
    note_warnings(column[-1], [file])
    figure.align_ylabels(column)
