"""Colour scales."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import FuncNorm, LogNorm, Normalize
from matplotlib.ticker import NullLocator

from .quantities import Subject

if TYPE_CHECKING:
    from .result import Array

# A wake is tens of times stronger on the axis than on the cone. The scale is linear up to this
# share of its limit and logarithmic beyond, so that both show.
LINEAR_SHARE = 0.02
ERROR_DECADES = 4  # the most that are shown below the tolerance


@dataclass(frozen=True)
class Scale:
    norm: Normalize
    colours: str
    ticks: list[float] | None = None

    def clip(self, values: Array) -> Array:
        return np.asarray(np.clip(values, self.norm.vmin, self.norm.vmax))


def diverging(limit: float, linear: bool) -> Scale:
    if linear:
        return Scale(Normalize(-limit, limit), "RdBu_r")
    width = LINEAR_SHARE * limit
    norm = FuncNorm((lambda value: np.arcsinh(value / width), lambda step: width * np.sinh(step)),
                    -limit, limit)
    decade = 10.0 ** math.floor(math.log10(limit))
    ticks = [step * decade for step in (0.03, 0.1, 0.3, 1, 3) if width <= step * decade <= limit]
    return Scale(norm, "RdBu_r", sorted([0.0, *ticks, *(-tick for tick in ticks)]))


def choose_scale(subject: Subject, r: Array, values: Array) -> Scale:
    largest = float(np.abs(subject.away_from_core(r, values)).max(initial=0))
    if subject.is_error:
        tolerance = subject.result.number("tolerance")
        top = subject.view.limit or max(largest, tolerance)
        least = values.min(initial=top / 10, where=values > 0)
        return Scale(LogNorm(max(least, min(top, tolerance) / 10**ERROR_DECADES), top), "YlOrRd")
    return diverging(subject.view.limit or largest or 1.0, subject.view.linear)


def add_colour_bar(axes: Axes, scale: Scale, values: Array, label: str) -> None:
    """An arrowhead marks an end that some values pass."""
    below, above = np.any(values < scale.norm.vmin), np.any(values > scale.norm.vmax)
    extend = ("neither", "min", "max", "both")[int(below) + 2 * int(above)]
    bar = axes.figure.colorbar(ScalarMappable(scale.norm, scale.colours), label=label,
                               cax=axes.inset_axes([1.025, 0, 0.03, 1]), extend=extend)
    if scale.ticks:
        bar.set_ticks(scale.ticks)
        bar.set_ticklabels([f"{tick:g}".replace("-", "−") for tick in scale.ticks])
        bar.ax.yaxis.set_minor_locator(NullLocator())
