"""Colour scales."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import FuncNorm, LogNorm, Normalize
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

from .lettering import em
from .marks import BELOW_ZERO
from .quantities import Subject
from .result import Array
from .style import chosen_colours

# A wake is tens of times stronger on the axis than on the cone. The scale is linear up to this
# share of its limit and logarithmic beyond, so that both show.
LINEAR_SHARE = 0.02
# A field that is singular at the particle spans more decades, and the density lies mostly in a thin
# stream along the axis. Its linear part narrows until the strongest fifth of the map has colour.
COLOURED_QUANTILE = 0.8
COLOURED_WIDTHS = 8  # how far past the linear part those values then lie
LEAST_LINEAR_SHARE = 1e-5
MOST_JUDGED = 100_000  # values from which the quantile is taken
MOST_TICKS = 4  # on each side of zero
ERROR_DECADES = 4  # the most that are shown below the tolerance
RED_IS_POSITIVE = r"  ($\varphi_0<0$: red is $\varphi>0$)"
# A colour bar's, in font sizes.
BAR_GAP = 0.8
BAR_WIDTH = 1.0
LEAST_BAR_HEIGHT = 7
LEAST_TICK_GAP = 1.15


@dataclass(frozen=True)
class Scale:
    norm: Normalize
    colours: Any  # a colour map, or its name
    ticks: list[float] | None = None
    ends: tuple[float, ...] = ()  # the values that the bar must tell of, if they lie past it
    hint: str = ""  # on the sign, for the bar's label

    def exception(self, subject: Subject) -> str:
        """For the caption of a negative charge's map, among those of positive ones."""
        return "  (φ₀ < 0)" if subject.is_inverted and not self.hint else ""

    def clip(self, values: Array) -> Array:
        return np.asarray(np.clip(values, self.norm.vmin, self.norm.vmax))


def diverging(limit: float, linear: bool, share: float = LINEAR_SHARE) -> Scale:
    if linear:
        return Scale(Normalize(-limit, limit), "RdBu_r")
    width = share * limit
    norm = FuncNorm((lambda value: np.arcsinh(value / width), lambda step: width * np.sinh(step)),
                    -limit, limit)
    powers = range(math.floor(math.log10(width)), math.floor(math.log10(limit)) + 1)
    ticks = [tick for power in powers for step in (1, 3)
             if width <= (tick := float(f"{step}e{power}")) <= limit]
    if len(ticks) > MOST_TICKS:
        ticks = [tick for power in powers if 2 * width <= (tick := float(f"1e{power}"))]
    return Scale(norm, "RdBu_r", sorted([0.0, *ticks, *(-tick for tick in ticks)]))


@dataclass(frozen=True)
class Spread:
    """What the choice of a scale needs to know of one map's values."""

    largest: float  # in size, away from the particle
    linear_width: float  # the most that still gives the map colour
    least: float  # above 0
    ends: tuple[float, float]
    tolerance: float
    is_inverted: bool


def _linear_width(subject: Subject, r: Array, values: Array) -> float:
    step = math.ceil(values.size / MOST_JUDGED)
    sizes = np.abs(values.ravel()[::step])
    sizes = sizes[np.isfinite(sizes) & (sizes > subject.noise(r.ravel()[::step]))]
    if not (subject.field.singular and sizes.size):
        return math.inf
    return float(np.quantile(sizes, COLOURED_QUANTILE)) / COLOURED_WIDTHS


def measure(subject: Subject, r: Array, values: Array, drawn: Array) -> Spread:
    """`drawn` has the values of a mirrored half too."""
    known = ~np.isnan(drawn)
    return Spread(float(np.abs(subject.away_from_core(r, values)).max(initial=0)),
                  _linear_width(subject, r, values), values.min(initial=np.inf, where=values > 0),
                  (drawn.min(initial=np.inf, where=known), drawn.max(initial=-np.inf, where=known)),
                  subject.result.number("tolerance"), subject.is_inverted)


def common_scale(subject: Subject, spreads: Sequence[Spread]) -> Scale:
    """For maps of the subject's field. With a limit, nothing in it depends on their values."""
    view = subject.view
    largest, chosen = max(spread.largest for spread in spreads), chosen_colours(view)
    ends = (-math.inf, math.inf) if view.limit else tuple(
        end for spread in spreads if spread.ends[0] <= spread.ends[1] for end in spread.ends)
    if subject.is_error:
        tolerance = min(spread.tolerance for spread in spreads)
        top = view.limit or max(largest, tolerance)
        least = 0 if view.limit else min(top / 10, *(spread.least for spread in spreads))
        return Scale(LogNorm(max(least, min(top, tolerance) / 10**ERROR_DECADES), top),
                     chosen or "YlOrRd", ends=ends)
    limit = view.limit or largest or 1.0
    width = math.inf if view.limit else min(spread.linear_width for spread in spreads)
    share = min(max(width / limit, LEAST_LINEAR_SHARE), LINEAR_SHARE)
    scale = replace(diverging(limit, view.linear, share), ends=ends)
    if all(spread.is_inverted for spread in spreads):
        return replace(scale, colours=chosen or "RdBu",
                       hint=BELOW_ZERO if chosen else RED_IS_POSITIVE)
    return replace(scale, colours=chosen or scale.colours)


def choose_scale(subject: Subject, r: Array, values: Array) -> Scale:
    return common_scale(subject, [measure(subject, r, values, values)])


def tick_labels(ticks: list[float]) -> list[str]:
    """All as decimals, or all as powers of ten."""
    if all(1e-3 <= abs(tick) <= 1e4 for tick in ticks if tick):
        return [f"{tick:g}".replace("-", "−") for tick in ticks]
    labels = []
    for tick in ticks:
        step, power = map(float, f"{tick:.1e}".split("e"))
        factor = {1.0: "", -1.0: "-"}.get(step, rf"{step:g}{{\times}}")
        labels.append(f"${factor}10^{{{power:.0f}}}$" if tick else "0")
    return labels


def bar_beside(every: Sequence[Axes], colours: ScalarMappable, label: str,
               **style: Any) -> Colorbar:
    """It follows the axes wherever they go, and belongs to the highest, whose title clears it."""
    axes = max(every, key=lambda each: float(each.bbox.y1))
    size = em(axes) / axes.figure.dpi

    def locate(bar: Axes, renderer: object) -> Bbox:
        box, font = Bbox.union([each.bbox for each in every]), size * axes.figure.dpi
        height = max(box.height, LEAST_BAR_HEIGHT * font)
        return Bbox.from_bounds(box.x1 + BAR_GAP * font, (box.y0 + box.y1 - height) / 2,
                                BAR_WIDTH * font, height).transformed(
                                    axes.figure.transSubfigure.inverted())

    place = axes.inset_axes((1, 0, 1, 1))
    place.set_axes_locator(locate)
    place.apply_aspect(locate(place, None))
    return axes.figure.colorbar(colours, label=label, cax=place, **style)


def _legible(ticks: list[float], scale: Scale, bar: Colorbar) -> list[float]:
    """Zero, and from the ends inwards those that leave room for each other's labels."""
    gap = LEAST_TICK_GAP * em(bar.ax) / bar.ax.bbox.height
    kept, last = [0.0], math.inf
    for tick in sorted((tick for tick in ticks if tick > 0), reverse=True):
        if 0.5 + gap <= (place := float(scale.norm(tick))) <= last - gap:
            kept, last = [*kept, tick, -tick], place
    return sorted(kept)


def add_colour_bar(axes: Axes, scale: Scale, values: Array, label: str,
                   every: Sequence[Axes] = ()) -> None:
    """An arrowhead marks an end that some values pass. `every` has the axes that share the bar."""
    below, above = np.any(values < scale.norm.vmin), np.any(values > scale.norm.vmax)
    bar = bar_beside(every or [axes], ScalarMappable(scale.norm, scale.colours), label,
                     extend=("neither", "min", "max", "both")[int(below) + 2 * int(above)])
    if scale.ticks:
        ticks = _legible(scale.ticks, scale, bar)
        bar.set_ticks(ticks)
        bar.set_ticklabels(tick_labels(ticks))
        bar.ax.yaxis.set_minor_locator(NullLocator())
