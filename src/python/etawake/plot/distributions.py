"""Tabulated distributions against their fits, with what is left between them."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from .cases import case_path
from .colours import Scale, add_colour_bar, bar_beside, tick_labels
from .labels import escaped, with_units
from .lettering import legend_below
from .marks import add_note, note_warnings
from .page import Page
from .result import Array
from .style import NARROW_INCHES, chosen_colours, colour_map, figure_inches
from .titles import set_title, title_words
from .view import Refusal, View

OPTIONS = ("distribution x_min x_max y_max linear colormap title math width font_size dpi".split())
SYMBOLS = {"v": "$v$", "energy": "energy", "v_x": "$v_x$", "v_perp": r"$v_\perp$"}
TABLE_COLOUR, FIT_COLOUR = "#4393c3", "black"
RESIDUAL_COLOUR = "#b2182b"
SHAPE = 0.5  # of each axes
LEAST_DECADES, MOST_DECADES = 2, 12
BELOW_RESIDUAL = 100  # the scale ends this far under the residual, where the fit says nothing
RESIDUALS_TO_LAST_CONTOUR = 10  # lower ones would follow the noise
TAIL_BANDS = 4  # of a map, at the most; more would crowd
CORE_LEVELS = (0.1, 0.5, 1.0)  # whole decades alone would hide a hollow or a second hump
LINEAR_LEVELS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
BLUES = (0.12, 0.8)  # the part of that colour map which differs from white, and shows black lines
MOST_DOTS = 2000  # more are one image in a PDF, which would otherwise be slow to open


@dataclass(frozen=True)
class Table:
    """Its values are over the table's largest, and its rows are in the window, in rising order."""

    name: str
    symbol: str  # of the values
    labels: list[str]  # of the coordinates
    axes: list[Array]
    values: Array  # with two axes, a row for each v_perp
    fit: Array
    rms: float

    @property
    def residual(self) -> Array:
        return np.asarray(self.values - self.fit)

    @property
    def label(self) -> str:
        return f"{self.symbol} / peak"

    def decades(self, floor: float) -> int:
        """That a logarithmic scale shows below the peak, down to the least value or the floor."""
        least = max(self.values.min(initial=1, where=self.values > 0), floor)
        return min(max(math.ceil(-math.log10(least)), LEAST_DECADES), MOST_DECADES)


def _read(group: h5py.Group, place: str, view: View) -> Table:
    is_si = group.file.attrs.get("units") == "si"
    names = [name for name in SYMBOLS if name in group]
    kind = "f" if "f" in group else "dn"
    places, values = [group[name][:] for name in names], group[kind][:]
    if not names or any(column.shape != values.shape for column in (*places, group["fit"])):
        raise Refusal(f"{group.file.filename} is damaged: {group.name} is not a whole table")
    seen = (view.x_min <= places[0]) & (places[0] <= view.x_max)
    if len(names) == 2:
        seen &= places[1] <= view.y_max
    rows = np.flatnonzero(seen)[np.lexsort([each[seen] for each in places])]
    first = places[0][rows]
    count = len(np.unique(places[-1][rows]))
    if count < 2 or len(np.unique(first)) < 2:
        raise Refusal("too few of the table's rows lie in the window; widen --x-min, --x-max or "
                      "--y-max")
    shape = (count, -1) if len(names) == 2 else (count,)
    units = [("eV" if name == "energy" else "m/s") if is_si else "1" for name in names]
    return Table(escaped(str(group.attrs.get("name", "")) or f"species {place}"),
                 "$f$" if kind == "f" else r"$\mathrm{d}n$",
                 [with_units(SYMBOLS[name], unit) for name, unit in zip(names, units)],
                 [np.unique(each[rows]) for each in places],
                 values[rows].reshape(shape) / values.max(),
                 group["fit"][:][rows].reshape(shape) / values.max(),
                 float(group.attrs["fit_residual"]))


def _read_all(file: h5py.File, view: View) -> list[Table]:
    if file.attrs["content"] == "sweep":
        raise Refusal("--distribution draws one result, and not a sweep's table; name one of its "
                      f"cases, such as {case_path(file.filename, 0)}")
    if not file.get("tables"):
        raise Refusal(f"{file.filename} has no tabulated species, so there is no distribution to "
                      "draw; --distribution is for species with model = 'table'")
    return [_read(file["tables"][place], place, view) for place in sorted(file["tables"], key=int)]


def _dots(axes: Axes, table: Table, values: Array, colour: str, label: str = "") -> None:
    axes.plot(table.axes[0], values, "o", color=colour, markeredgewidth=0, label=label,
              markersize=np.clip(40 / math.sqrt(values.size), 2.2, 4),
              rasterized=values.size > MOST_DOTS)


def _draw_curves(axes: Axes, table: Table, view: View, with_residual: bool) -> None:
    _dots(axes, table, table.values, TABLE_COLOUR, "table")
    axes.plot(table.axes[0], table.fit, color=FIT_COLOUR, linewidth=0.7, label="fit")
    if with_residual:
        _dots(axes, table, np.abs(table.residual), RESIDUAL_COLOUR, "|table − fit|")
    if not view.linear:
        decades = table.decades(table.rms / BELOW_RESIDUAL)
        axes.set_ylim(10.0**-decades, 10**(decades / 20))
        axes.set_yscale("log")  # rows at 0 or below run off the foot of the axes
    axes.set(xlim=table.axes[0][[0, -1]], xlabel=table.labels[0], ylabel=table.label)


def _frame_map(axes: Axes, table: Table) -> None:
    axes.set(xlim=table.axes[0][[0, -1]], ylim=table.axes[1][[0, -1]], xlabel=table.labels[0],
             ylabel=table.labels[1])
    axes.set_rasterization_zorder(0)


def _draw_contours(axes: Axes, table: Table, view: View) -> None:
    """Where the fit is good, its lines follow the edges of the table's bands."""
    decades = table.decades(RESIDUALS_TO_LAST_CONTOUR * table.rms)
    step = math.ceil(decades / TAIL_BANDS)
    levels = np.array(LINEAR_LEVELS if view.linear else sorted(
        {*(10.0**-power for power in range(step, decades + 1, step)), *CORE_LEVELS}))

    def scaled(values: Array) -> Array:
        """Contours are placed by straight lines between rows, which suit the logarithm better."""
        return np.asarray(values if view.linear else np.log10(np.maximum(values, levels[0] / 100)))

    chosen = chosen_colours(view)
    colours, shades = (chosen, (0, 1)) if chosen else (colour_map("Blues"), BLUES)
    bands = axes.contourf(*table.axes, scaled(table.values), scaled(levels), zorder=-1,
                          colors=colours(np.linspace(*shades, len(levels) - 1)))
    crossed = [level for level in levels[int(view.linear):-1]
               if table.fit.min() < level < table.fit.max()]
    if crossed:
        axes.contour(*table.axes, scaled(table.fit), scaled(np.array(crossed)), colors=FIT_COLOUR,
                     linewidths=0.6, linestyles="--")
    axes.fill([], [], color=colours(0.6), label="table")
    axes.plot([], [], "--", color=FIT_COLOUR, linewidth=0.6, label="fit")
    _frame_map(axes, table)
    bar = bar_beside([axes], bands, table.label)
    bar.set_ticks(scaled(levels))
    bar.set_ticklabels([tick_labels([level])[0] for level in levels])


def _draw_residual(axes: Axes, table: Table) -> None:
    """The power of ten is in the label, since above the axes it would meet the panel there."""
    largest = float(np.abs(table.residual).max()) or 1.0
    power = math.floor(math.log10(largest))
    values, limit = table.residual / 10.0**power, largest / 10.0**power
    label = f"table − fit  ($10^{{{power}}}$ of peak)"
    if len(table.axes) == 2:
        scale = Scale(Normalize(-limit, limit), "RdBu_r")
        axes.pcolormesh(*table.axes, values, shading="nearest", norm=scale.norm,
                        cmap=scale.colours, zorder=-1)
        _frame_map(axes, table)
        add_colour_bar(axes, scale, values, label)
    else:
        axes.axhline(0, color="0.6", linewidth=0.5)
        _dots(axes, table, values, RESIDUAL_COLOUR)
        axes.set(xlim=table.axes[0][[0, -1]], ylim=(-1.1 * limit, 1.1 * limit),
                 xlabel=table.labels[0], ylabel=label)


def _panels(page: Page, tables: list[Table], view: View) -> list[list[Axes]]:
    """For each table its axes, and those of its residual unless the caller lent too few."""
    count = len(tables)
    if not page.is_ours and len(page.axes) not in (count, 2 * count):
        raise Refusal(f"there {'is 1 table' if count == 1 else f'are {count} tables'}, so ax must "
                      f"be {count} axes, or {2 * count} to give each residual its own")
    each = 2 if page.is_ours else len(page.axes) // count
    has_bar = any(len(table.axes) == 2 for table in tables)
    in_rows = count > 1 and not has_bar and figure_inches(view)[0] >= NARROW_INCHES
    every = page.grid(each * count, 2 if in_rows else 1, SHAPE, count == 1, has_bar)
    return [every[start:start + each] for start in range(0, len(every), each)]


def draw_distributions(page: Page, file: h5py.File, view: View) -> None:
    view.refuse(" ".join(field.name for field in dataclasses.fields(view)
                         if field.name not in OPTIONS), "has no meaning with --distribution")
    tables = _read_all(file, view)
    if all(len(table.axes) == 1 for table in tables):
        view.refuse("y_max colormap", "is for the map of a table with two axes")
    entries = {}
    for table, (main, *below) in zip(tables, _panels(page, tables, view)):
        if len(table.axes) == 2:
            _draw_contours(main, table, view)
        else:
            _draw_curves(main, table, view, with_residual=not below)
        for axes in below:
            _draw_residual(axes, table)
        entries.update({(label, len(table.axes)): handle
                        for handle, label in zip(*main.get_legend_handles_labels())})
        if len(tables) > 1:
            main.set_title(table.name)
        add_note(main, f"The rms residual of {table.name} is {table.rms:.1e} of the peak.")
    legend_below(page.axes[-1], list(entries.values()), [label for label, _ in entries])
    note_warnings(page.axes[-1], [file])
    title = str(file.attrs.get("title", ""))
    if len(tables) > 1:
        page.set_heading(title_words(view, title))
    else:
        set_title(page.axes[0], view, title, tables[0].name if view.title is None else "")
        if page.is_ours:
            page.axes[0].set_xlabel("")
