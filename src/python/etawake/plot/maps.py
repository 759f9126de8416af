"""A field over the plane: a grid, mirrored if it is symmetric, or a list of points."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes

from .colours import Scale, Spread, add_colour_bar, common_scale, measure
from .lettering import cell_of, legend_below
from .marks import (add_legend, add_note, mark_bunch, mark_cone, mark_field, mark_flow,
                    mark_levels, mark_misses, mark_nonlinear_disc, mark_particle, note_high_peak,
                    note_metres, note_noise)
from .quantities import Subject
from .result import Array
from .shading import shade_map
from .sheets import MOST_DOTS, read_sheet
from .thinning import stripes_of
from .view import Refusal
from .window import EMPTY, ROUNDING, find_window

MOST_SMOOTHED = 400 * 400  # a finer grid looks smooth without interpolation
LEAST_SMOOTHED_PERIOD = 12  # pixels; smooth bands overlap, so that the higher gain up to a pixel
BANDS = 201  # too many to see; odd, so that one is centred on zero
FAINTEST_STRIPES = 0.02  # of the colour bar; fainter ones cannot mislead
LEAST_LINED_PERIOD = 7  # points; the contours of closer stripes would hide their colours
TOO_FINE = "stripes too fine to draw"
TOO_FINE_COLOUR = "0.78"
TOO_FINE_HATCH = ".."  # lines would pass for a wave


def _edges(centres: Array) -> Array:
    """The corners of the cells round a mesh's points. The outer ones stop at the points."""
    padded = np.pad(centres, 1, mode="edge")
    return np.asarray(padded[1:, 1:] + padded[1:, :-1] + padded[:-1, 1:] + padded[:-1, :-1]) / 4


def _spread(flags: Array) -> Array:
    """True at each flagged point and at its eight neighbours."""
    padded = np.pad(flags, 1)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return np.asarray(rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:])


class Map:
    """What one axes will show. It is read before the scale is chosen, which others may share."""

    def __init__(self, axes: Axes, subject: Subject) -> None:
        self.subject, self.window = subject, find_window(subject)
        self._pixels = pixels = cell_of(axes).size * subject.view.dpi / axes.figure.dpi
        self.sheet = sheet = read_sheet(subject, self.window, *pixels)
        self.seen = self.window.holds(sheet.x, sheet.y)
        if not self.seen.any():
            raise Refusal(EMPTY)
        self.r = subject.distance(sheet.x, sheet.y)
        self.is_mesh = sheet.values.ndim == 2 and min(sheet.values.shape) > 1
        # The factors of y and of the values, in each half.
        self.halves = [(1, 1), (-1, subject.parity)][:1 + self.window.is_mirrored]

    def spread(self) -> Spread:
        values = self.sheet.values[self.seen]
        return measure(self.subject, self.r[self.seen], values,
                       np.stack([parity * values for _, parity in self.halves]))

    def _stand_out(self, stripes: Array, scale: Scale) -> Array:
        """Where stripes of those heights exceed the errors, and differ in colour."""
        found = stripes > 2 * self.subject.noise(self.r)
        crest = self.sheet.values[found]
        if crest.size:
            shades = [np.asarray(scale.norm(scale.clip(values)))
                      for values in (crest, crest - np.copysign(stripes[found], crest))]
            found[found] = np.abs(shades[0] - shades[1]) > FAINTEST_STRIPES
        return np.asarray(found)

    def _stripes(self, period: float) -> Array:
        """The heights of those that are drawn, and repeat within so many pixels."""
        values, (across, up) = self.sheet.values, self.sheet.places
        return np.asarray(np.maximum(stripes_of(values, across, period),
                                     stripes_of(values.T, up, period).T))

    def _paint(self, axes: Axes, scale: Scale, too_fine: Array) -> None:
        sheet = self.sheet
        style: dict[str, Any] = {"norm": scale.norm, "cmap": scale.colours, "zorder": -1}
        is_smooth = (self.is_mesh and not self.subject.is_error and not too_fine.any()
                     and sheet.values.size <= MOST_SMOOTHED and not np.isnan(sheet.values).all()
                     and not self._stand_out(self._stripes(LEAST_SMOOTHED_PERIOD), scale).any())
        for side, parity in self.halves:
            x, y, values = sheet.x, side * sheet.y, scale.clip(parity * sheet.values)
            if is_smooth:
                levels = scale.norm.inverse(np.linspace(-ROUNDING, 1 + ROUNDING, BANDS + 1))
                axes.contourf(x, y, values, levels, **style)
            elif self.is_mesh:
                axes.pcolormesh(_edges(x), _edges(y), values, **style)
            else:
                area = np.clip(MOST_DOTS / 5 / values.size, 1, 40)
                axes.scatter(x, y, area, values, edgecolors="0.3", linewidths=area // 20 / 4,
                             **style)
            if too_fine.any():
                axes.contourf(x, y, too_fine.astype(float), [1e-3, 2], colors=TOO_FINE_COLOUR,
                              hatches=[TOO_FINE_HATCH], zorder=-0.5)
        if np.any(too_fine & self.seen):
            axes.fill([], [], facecolor=TOO_FINE_COLOUR, hatch=TOO_FINE_HATCH, label=TOO_FINE)
            add_note(axes, "To see the stripes, narrow the window with --x-min, --x-max or "
                           "--y-max.")

    def _draw_contours(self, axes: Axes, scale: Scale, too_fine: Array) -> None:
        sheet, levels = self.sheet, self.subject.view.contours
        values = np.where(np.isinf(sheet.values), scale.clip(sheet.values), sheet.values)
        noise = self.subject.noise(self.r)
        crowded = too_fine | (self._stripes(LEAST_LINED_PERIOD * self.subject.view.dpi / 72)
                              > 2 * noise)
        lined = np.where(crowded, np.nan, values)
        # Zero is drawn only between values of known sign: where screening is complete, rounding
        # sets the sign. E_y is 0 along the axis, where a contour would wander.
        known = _spread(values > noise) & _spread(values < -noise) & (values != 0) & ~crowded
        is_crossed = np.any(values[known] < 0) and np.any(values[known] > 0)
        if is_crossed and (0 in levels or not levels):
            for side, _ in self.halves:
                axes.contour(sheet.x, side * sheet.y, np.where(known, values, np.nan), [0.0],
                             colors="0.25", linewidths=0.5)
        mark_levels(axes, [(sheet.x, side * sheet.y, parity * lined)
                           for side, parity in self.halves], [level for level in levels if level])
        if levels and np.any(crowded & ~too_fine & self.seen):
            add_note(axes, "Contours are left out where they would crowd.")

    def _frame(self, axes: Axes) -> None:
        window, subject = self.window, self.subject
        axes.set(xlim=(window.left, window.right), ylim=(window.bottom, window.top),
                 xlabel=subject.axis_label(subject.shown[0]),
                 ylabel=subject.axis_label(subject.shown[1]))
        if window.has_true_angles:
            axes.set_aspect("equal")
            axes.apply_aspect()
        axes.locator_params(steps=(1, 2, 5, 10))

    def _mark(self, axes: Axes) -> None:
        subject, results = self.subject, self.subject.results
        result, *others = results
        mark_cone(axes, *results)
        mark_nonlinear_disc(axes, subject.widest_nonlinear, subject.length)
        if subject.view.shading:
            shade_map(axes, subject, self.window, self._pixels)
        note_high_peak(axes, *results)
        note_metres(axes, subject, "x")
        if subject.view.conditions or result.is_switched:
            mark_flow(axes, *results)
        mark_field(axes, subject.shown, *results)
        if result.bunch_sizes:
            mark_bunch(axes, result, subject.shown, subject.length)
        elif result.level == 0:
            mark_particle(axes)
        misses = subject.misses(self.sheet.part)
        x, y = subject.position(misses[:, 0], misses[:, 1])
        mark_misses(axes, result, np.tile(x, len(self.halves)),
                    np.concatenate([side * y for side, _ in self.halves]), *others)
        if others and not np.any(np.abs(self.sheet.values) > subject.noise(self.r),
                                 where=self.seen):
            note_noise(axes)
        if self.sheet.share < 1:
            add_note(axes, f"One point in {1 / self.sheet.share:.3g}, picked at random, is shown.")
        if result.is_projected:
            add_note(axes, "The points are seen along z, in which they differ.")
        elif result.normal:
            add_note(axes, f"In the plane {subject.places(result.normal, subject.level)[0]}.")

    def draw(self, axes: Axes, scale: Scale) -> None:
        """All but the colour bar and the legend."""
        too_fine = np.zeros(self.seen.shape, bool)
        if not self.is_mesh:
            self.subject.view.refuse("contours", "needs a grid, and this is a list of points")
        elif not self.subject.is_error:  # of errors, the largest in each pixel is what matters
            too_fine = _spread(self._stand_out(self.sheet.stripes, scale))
        self._frame(axes)
        self._paint(axes, scale, too_fine)
        if self.is_mesh and (self.subject.view.contours or not self.subject.is_error):
            self._draw_contours(axes, scale, too_fine)
        axes.set_rasterization_zorder(0)  # in PDF, SVG and EPS, the colours become one image
        self._mark(axes)


def add_map_bar(every: Sequence[Axes], subject: Subject, scale: Scale) -> None:
    add_colour_bar(every[0], scale, np.array(scale.ends), subject.label + scale.hint, every)


def draw_map(axes: Axes, subject: Subject, scale: Scale | None = None) -> None:
    chart = Map(axes, subject)
    scale = scale or common_scale(subject, [chart.spread()])
    chart.draw(axes, scale)
    add_map_bar([axes], subject, scale)
    handles, labels = axes.get_legend_handles_labels()
    if subject.view.shading and handles:  # its words are long, and would hide the wake
        legend_below(axes, handles, labels)
    else:
        add_legend(axes, f"upper {'right' if subject.result.number('flow_speed') >= 0 else 'left'}")
