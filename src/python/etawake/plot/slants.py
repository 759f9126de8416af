"""A cut that crosses the lines of a Cartesian grid at an angle, and so has to be interpolated."""

from __future__ import annotations

import functools
from typing import Callable

import numpy as np

from .curves import Curve, dense_spans
from .density import has_density, read_excess
from .quantities import Subject
from .result import Array, Part
from .spike import wake_values
from .window import Window

MOST_CROSSINGS = 1000  # about one for each pixel of a cut's axes


def _crossings(subject: Subject, window: Window, way: Array,
               start: Array) -> tuple[Array, list[tuple[Part, Part]], Array, Array]:
    """Where a line meets the grid's lines that it crosses most squarely, in order along it.

    Each crossing has its distance from the start, the points on either side, the second's weight,
    and those points' distances from the charge.
    """
    main = int(np.abs(way).argmax())
    (own, own_index), (other, other_index) = (
        np.unique(subject.result.file[subject.result.axes[axis]][:] / subject.length,
                  return_index=True) for axis in (main, 1 - main))
    place = (own - start[main]) / way[main]
    points = start + np.outer(place, way)
    kept = np.flatnonzero(window.holds(*points.T))[::1 if way[main] > 0 else -1]
    kept = kept[::max(-(-kept.size // MOST_CROSSINGS), 1)] if other.size > 1 else kept[:0]
    level = points[kept, 1 - main]
    upper = np.clip(np.searchsorted(other, level), 1, other.size - 1)

    def part(index: int, beside: int) -> Part:
        ranges = range(beside, beside + 1), range(index, index + 1)
        return Part(*ranges[::-1 if main else 1])

    pairs = [(part(index, other_index[above - 1]), part(index, other_index[above]))
             for index, above in zip(own_index[kept].tolist(), upper)]
    return (place[kept], pairs, (level - other[upper - 1]) / (other[upper] - other[upper - 1]),
            subject.distance(own[kept, None], other[np.column_stack((upper - 1, upper))]))


def read_slant(subject: Subject, window: Window, way: Array, level: float, running: str) -> Curve:
    """The line along the unit vector `way` that passes `level` to the left of the charge.

    `running` is s for one along the flow, and t for one across it.
    """
    start = level * np.array([-way[1], way[0]])
    place, pairs, weight, radii = _crossings(subject, window, way, start)

    def position(along: Array) -> tuple[Array, Array]:
        return start[0] + along * way[0], start[1] + along * way[1]

    r = subject.distance(*position(place))

    def interpolated(read: Callable[[Part], Array], power: int) -> Array:
        """Times that power of r, a field is smooth near a point charge."""
        ends = np.array([[read(part).item() for part in pair] for pair in pairs]).reshape(-1, 2)
        with np.errstate(invalid="ignore", divide="ignore"):
            ends = ends * radii**power
            return np.asarray((ends[:, 0] * (1 - weight) + ends[:, 1] * weight) / r**power)

    values = interpolated(subject.read, subject.field.falloff * subject.field.singular)
    seen = np.isfinite(values)
    excess = (interpolated(functools.partial(read_excess, subject), 0)
              if subject.view.shading and has_density(subject) else place[:0])
    bounds = (place[0], place[-1]) if place.size else (0.0, 0.0)
    words = subject.places("t" if running == "s" else "s", level)
    reach = subject.widest_nonlinear.nonlinear_reach / subject.length
    return Curve(subject, running, place, values, values[seen],
                 wake_values(subject, *position(place[seen]), values[seen]),
                 bool(np.all(np.abs(values[seen]) <= subject.noise(r[seen]))), np.empty((0, 2)),
                 max(reach**2 - level**2, 0)**0.5, *words, bounds,
                 dense_spans(subject, place, excess, position, bounds))
