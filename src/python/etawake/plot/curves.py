"""A field along lines of the grid: transects, arcs and rays."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .cuts import Cut, choose_cuts  # noqa: F401 (users' scripts import it from here)
from .density import (Span, density_label, has_density, is_resolved, logarithm, outline_label,
                      outlines, read_excess, spans_above)
from .lettering import FOOT, extent
from .marks import (BELOW_ZERO, NONLINEAR, add_legend, add_note, mark_cone_on_arcs, mark_misses,
                    mark_nonlinear_spans, note_high_peak, note_metres, note_noise)
from .quantities import Subject
from .result import Array, Part
from .shading import shade_spans
from .spike import wake_values
from .thinning import outline
from .view import Refusal

MOST_SAMPLES = 50_000  # of more, only the outline is drawn
MOST_DOTTED = 40  # so few points are shown as dots too
COLOURS = 10  # in matplotlib's cycle; further curves differ in their style of line
LINE_STYLES = ("-", "--", ":", "-.")
LEGEND_COLUMNS = 4
HEADROOM = 1.3  # for the bare charge's spike, over the wake's own range
MARGIN = 0.05  # of the range of the values, left clear at each end


@dataclass
class Curve:
    """A cut's values, in the units that are shown and in the order of the abscissa."""

    subject: Subject
    running: str
    abscissa: Array
    values: Array
    seen: Array  # the finite values within the window
    wake: Array  # those of them that must fit on the axes
    is_noise: bool  # none of them is further from 0 than the tolerance allows
    misses: Array  # an abscissa and a value in each row
    nonlinear: float  # how far the response is so, each side of an abscissa of 0
    plain_place: str  # such as "y = 0", without mathematics
    label: str
    bounds: Span = (-math.inf, math.inf)  # of the window
    dense: Sequence[tuple[Span, str]] = ()  # where delta n/n is too large, with a label


def _nonlinear_reach(subject: Subject, running: str, level: float) -> float:
    radius = subject.widest_nonlinear.nonlinear_reach / subject.length
    if running == "r":
        return radius
    if abs(level) >= radius:
        return 0.0
    return math.inf if running == "psi" else math.sqrt(radius**2 - level**2)


def _places(subject: Subject, fixed: str, level: float) -> tuple[str, str]:
    """Where a line lies, in plain text and in mathematics."""
    line = subject.places(fixed, level)
    if not subject.result.normal:
        return line
    plane = subject.places(subject.result.normal, subject.level)
    return f"{line[0]}, {plane[0]}", f"{line[1].strip()}, {plane[1]}"


def dense_spans(subject: Subject, place: Array, excess: Array,
                position: Callable[[Array], tuple[Array, Array]], ends: Span,
                is_arc: bool = False) -> list[tuple[Span, str]]:
    """From the excess at each place if that resolves them, or else from the outline."""
    if not subject.view.shading:
        return []
    if is_resolved(excess):
        return [(span, density_label(subject)) for span in spans_above(place, logarithm(excess))]
    return [(span, outline_label([each])) for each in outlines(subject) for span in each.spans(
        position, *(ends if is_arc else (max(ends[0], -each.reach), min(ends[1], each.reach))))]


def _read_line(subject: Subject, running: str, along: range, read: Callable[[range], Array],
               ends: Span) -> tuple[Array, Array]:
    place, values = np.empty(0), np.empty(0)
    for piece in subject.result.pieces(along):
        place = np.append(place, subject.coordinates(running, piece))
        values = np.append(values, read(piece))
        if len(along) > MOST_SAMPLES:
            place, values = outline(place, values, *ends)
    return place, values


def read_curve(subject: Subject, cut: Cut, bounds: Span | None = None) -> Curve:
    """`bounds` are those of the abscissa, in place of the view's."""
    result, view = subject.result, subject.view
    fixed, running = result.axes[cut.fixed], result.axes[1 - cut.fixed]
    sign = cut.direction or 1
    line = range(cut.index, cut.index + 1)
    left, right = bounds or (subject.from_typed(running, view.x_min),
                             subject.from_typed(running, view.x_max))
    ends = sorted((sign * left, sign * right))
    along = subject.span(running, *ends)

    def part_of(piece: range) -> Part:
        return Part(line, piece) if cut.fixed or result.kind == "points" else Part(piece, line)

    low, high = np.clip(np.array(result.extent(running)) / subject.unit(running), ends[0], ends[1])
    level = float(subject.coordinates(fixed, line)[0])

    def read(reader: Callable[[Part], Array]) -> tuple[Array, Array]:
        place, values = _read_line(subject, running, along, lambda piece: reader(part_of(piece)),
                                   (low, high))
        order = np.argsort(sign * place)
        return sign * place[order], values[order]

    def position(abscissa: Array) -> tuple[Array, Array]:
        pair = sign * abscissa, np.full(abscissa.size, level)
        return subject.position(*(pair if cut.fixed else pair[::-1]))

    place, values = read(subject.read)
    seen = (left <= place) & (place <= right) & np.isfinite(values)
    x, y = position(place[seen])
    excess = (read(lambda part: read_excess(subject, part))
              if view.shading and has_density(subject) else (place[:0], place[:0]))
    wake = values[seen] if running == "psi" else wake_values(subject, x, y, values[seen])
    is_noise = bool(np.all(np.abs(values[seen]) <= subject.noise(subject.distance(x, y))))
    return Curve(subject, cut.running(result), place, values, values[seen], wake, is_noise,
                 subject.misses(part_of(along))[:, [1 - cut.fixed, 2]] * (sign, 1),
                 _nonlinear_reach(subject, running, level),
                 *(_places(subject, "y", 0) if cut.direction else _places(subject, fixed, level)),
                 (left, right),
                 dense_spans(subject, *excess, position, (place[0], place[-1]), running == "psi"))


def _set_ordinate(axes: Axes, curves: Sequence[Curve]) -> None:
    subject = curves[0].subject
    limit = subject.view.limit
    if subject.is_error:
        tolerances = {curve.subject.result.number("tolerance") for curve in curves}
        lines = [axes.axhline(tolerance, color="0.4", linewidth=0.8, linestyle="--")
                 for tolerance in tolerances]
        lines[0].set_label("tolerance")
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylim(top=limit)
        return
    axes.axhline(0, color="0.6", linewidth=0.6, zorder=0)
    seen = np.concatenate([curve.seen for curve in curves])
    reach = HEADROOM * max(np.abs(curve.wake).max(initial=0) for curve in curves) or math.inf
    bottom, top = max(seen.min(initial=0), -reach), min(seen.max(initial=0), reach)
    if limit:
        axes.set_ylim(-limit, limit)
    elif bottom < top:
        axes.set_ylim(bottom - MARGIN * (top - bottom), top + MARGIN * (top - bottom))


def _mark(axes: Axes, curves: Sequence[Curve], colours: Sequence[str]) -> None:
    first, *others = {str(result.file.filename): result for curve in curves
                      for result in curve.subject.results}.values()
    x, y = np.concatenate([curve.misses for curve in curves]).T
    bottom, top = axes.get_ylim()  # a miss with no value, or one off the scale, goes at the foot
    mark_misses(axes, first, x, np.where((bottom <= y) & (y <= top), y, bottom), *others)
    if curves[0].running == "psi":
        mark_cone_on_arcs(axes, first, *others)
    mark_nonlinear_spans(axes, [(curve.subject.widest_nonlinear, curve.nonlinear, colour)
                                for curve, colour in zip(curves, colours)])
    shade_spans(axes, [span for curve in curves for span in curve.dense])
    note_high_peak(axes, first, *others)
    note_metres(axes, curves[0].subject, curves[0].running)
    for curve in curves:
        if not curve.seen.size:
            add_note(axes, f"No finite value to draw: {curve.label.strip()}.")
    if not curves[0].subject.is_error and all(each.is_noise and each.seen.size for each in curves):
        note_noise(axes)


def _add_legend(axes: Axes, title: str | None, may_grow: bool) -> None:
    add_legend(axes, "upper left", LEGEND_COLUMNS, title)
    legend = axes.get_legend()
    if may_grow and legend and legend.get_label() != FOOT:
        clear = (extent(legend).y0 - axes.bbox.y0) / axes.bbox.height
        axes.set_ylim(top=axes.transData.inverted().transform(
            axes.transAxes.transform((0, (1 - MARGIN / 2) / clear)))[1])


def draw_lines(axes: Axes, curves: Sequence[Curve], colours: Sequence[str] = ()) -> list[Line2D]:
    """With their marks and the axes' labels, but no legend. With `colours`, all bands are alike."""
    subject = curves[0].subject
    lines = [axes.plot(curve.abscissa, np.where(np.isfinite(curve.values), curve.values, np.nan),
                       linewidth=1.2, linestyle=LINE_STYLES[index // COLOURS % len(LINE_STYLES)],
                       marker="." if curve.values.size <= MOST_DOTTED else "",
                       color=colours[index] if colours else None,
                       label=curve.label if curve.seen.size else None)[0]
             for index, curve in enumerate(curves)]
    places = np.concatenate([curve.abscissa for curve in curves])
    left = max(places.min(initial=math.inf), min(curve.bounds[0] for curve in curves))
    right = min(places.max(initial=-math.inf), max(curve.bounds[1] for curve in curves))
    if left < right:
        axes.set_xlim(left, right)
    _set_ordinate(axes, curves)
    _mark(axes, curves, [NONLINEAR if colours else line.get_color() for line in lines])
    axes.set_xlabel(subject.axis_label(curves[0].running))
    inverted = all(curve.subject.is_inverted for curve in curves)
    axes.set_ylabel(subject.label + BELOW_ZERO * inverted)
    return lines


def draw_together(axes: Axes, curves: Sequence[Curve], legend_title: str | None = None) -> None:
    """The curves have one view and one abscissa, and may come from different results."""
    view = curves[0].subject.view
    if math.isfinite(view.y_max):
        raise Refusal("--y-max is for maps; --limit sets the height of a curve's axes")
    view.refuse("contours", "is for maps, and this figure has curves")
    draw_lines(axes, curves)
    _add_legend(axes, legend_title, may_grow=not view.limit)


def draw_curves(axes: Axes, subject: Subject, cuts: list[Cut]) -> None:
    draw_together(axes, [read_curve(subject, cut) for cut in cuts])
