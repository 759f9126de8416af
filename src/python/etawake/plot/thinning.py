"""Brings a grid down to what a figure can show, without turning fine stripes into broad ones.

Taking every nth point would do that. So every point is read, each pixel keeps the value of the
largest size that it covers, and stripes that are too close to be drawn are found, to be marked.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from . import result
from .result import Array, Part

MOST_SAMPLES = 2048  # cells along a side of a map
LEAST_PERIOD = 4  # pixels; closer stripes beat against the pixels
# Values that rise and fall just once, as across a peak, travel at most twice their range.
STRIPED_TRAVEL = 2.2
FURTHEST_REACH = 63  # cells each side of one, in which stripes are looked for
OUTLINE_STEPS = 8192  # across a curve: more than it has pixels

Reader = Callable[[Part], Array]


@dataclass(frozen=True)
class Cells:
    """The points of one axis in rising order, gathered into cells that are a pixel wide or more."""

    indices: Array  # in the grid
    starts: Array  # of each cell, among those
    centres: Array
    pixel: float  # in the axis's units

    @property
    def span(self) -> range:
        return _covering(self.indices)


def _covering(indices: Array) -> range:
    return range(int(indices.min()), int(indices.max()) + 1)


def _starts(steps: Array) -> Array:
    return np.flatnonzero(np.diff(steps, prepend=np.nan))


def gather(coordinates: Array, low: float, high: float, pixel: float) -> Cells:
    """Those from low to high, with one to spare at each end."""
    places, indices = np.unique(coordinates, return_index=True)  # a deck's may be in any order
    kept = slice(max(int(np.searchsorted(places, low)) - 1, 0),
                 int(np.searchsorted(places, high, "right")) + 1)
    places, indices = places[kept], indices[kept]
    pixel = max(pixel, (min(places[-1], high) - max(places[0], low)) / MOST_SAMPLES)
    starts = _starts(np.floor((places - places[0]) / pixel + 0.5))
    centres = (places[starts] + places[np.append(starts[1:], 0) - 1]) / 2
    centres[[0, -1]] = places[[0, -1]]
    return Cells(indices, starts, centres, pixel)


def find_stripes(low: Array, high: Array, travel: Array, place: Array, period: float) -> Array:
    """The height of stripes along the last axis that repeat within `period`; 0 where none do.

    Each cell has the least and the greatest of its values and the one before, the sum of the sizes
    of its steps, and a place. A wave travels twice its height in a period, which gives that.
    """
    height, count = np.zeros(low.shape), low.shape[-1]
    total = np.cumsum(np.where(np.isfinite(travel), travel, 0), axis=-1)
    total = np.concatenate((np.zeros_like(total[..., :1]), total), axis=-1)
    index, reach = np.arange(count), 0
    while reach < min(count, FURTHEST_REACH):
        left, right = np.maximum(index - reach - 1, 0), np.minimum(index + reach + 1, count - 1)
        low = np.minimum(np.minimum(low[..., left], low), low[..., right])
        high = np.maximum(np.maximum(high[..., left], high), high[..., right])
        reach = 2 * reach + 1
        first, last = np.maximum(index - reach, 0), np.minimum(index + reach, count - 1)
        length = place[..., last] - place[..., np.maximum(first - 1, 0)]
        if reach > 1:
            path, spread = total[..., last + 1] - total[..., first], high - low
            found = ((path > STRIPED_TRAVEL * spread) & (2 * spread * length < period * path)
                     & (length < 4 * period))
            height = np.where(found, np.maximum(height, spread), height)
            if np.all(length[..., reach + 1:-reach] >= 1.5 * period):
                break
    return height


def stripes_of(values: Array, place: Array, period: float) -> Array:
    """The same, where each cell is one value."""
    before = np.concatenate((values[..., :1], values[..., :-1]), axis=-1)
    with np.errstate(invalid="ignore"):
        return find_stripes(np.minimum(values, before), np.maximum(values, before),
                            np.abs(values - before), place, period)


def _summed_up(values: Array, before: Array, starts: Array) -> list[Array]:
    """Along the last axis: each cell's least and greatest value, its last, and its travel."""
    steps = np.diff(values, prepend=before)
    return [np.minimum.reduceat(values, starts, -1), np.maximum.reduceat(values, starts, -1),
            values[..., np.append(starts[1:], 0) - 1],
            np.add.reduceat(np.abs(steps, out=steps), starts, -1)]


def _thin_line(sums: list[Array], place: Array) -> tuple[Array, Array]:
    low, high, last, travel = sums
    before = np.concatenate((low[..., :1], last[..., :-1]), axis=-1)
    return (np.where(-low > high, low, high),
            find_stripes(np.minimum(low, before), np.maximum(high, before), travel, place,
                         LEAST_PERIOD))


def _picked(values: Array, indices: Array, axis: int) -> Array:
    """From a block that just covers the indices."""
    is_plain = bool(np.all(np.diff(indices) == 1))
    return values if is_plain else np.asarray(np.take(values, indices - indices.min(), axis))


def thin(read: Reader, rows: Cells, columns: Cells, row_place: Array) -> tuple[Array, Array]:
    """Each cell's value, and the height of any stripes that are too fine to draw there.

    `row_place` is where each row lies in each column, in pixels. A NaN stays, whatever its
    neighbours are.
    """
    shape = len(columns.starts), len(rows.starts)
    sums = [np.full(shape, start) for start in (np.inf, -np.inf, 0.0, 0.0)]
    along, before = np.zeros(shape), None
    cell_of = np.searchsorted(rows.starts, np.arange(len(rows.indices)), "right") - 1
    step = max(result.BLOCK // len(columns.span), 1)
    with np.errstate(invalid="ignore"):  # the potential is infinite at the charge
        for start in range(0, len(rows.indices), step):
            indices, cells = rows.indices[start:start + step], cell_of[start:start + step]
            block = _picked(_picked(read(Part(_covering(indices), columns.span)), indices, 0),
                            columns.indices, 1)
            peaks, heights = (each.T for each in _thin_line(
                _summed_up(block, block[:, :1], columns.starts), columns.centres / columns.pixel))
            starts, own = _starts(cells), np.s_[:, cells[0]:cells[-1] + 1]
            parts = _summed_up(peaks, peaks[:, :1] if before is None else before, starts)
            joins: list[Any] = [np.minimum, np.maximum, lambda _, new: new, np.add]
            for whole, part, join in zip(sums, parts, joins):
                whole[own] = join(whole[own], part)
            along[own] = np.maximum(along[own], np.maximum.reduceat(heights, starts, -1))
            before = peaks[:, -1:]
        values, across = _thin_line(sums, row_place)
    return values.T, np.maximum(along, across).T


def outline(place: Array, values: Array, low: float, high: float) -> tuple[Array, Array]:
    """A curve's ends, and in each short step from low to high its top, its bottom and any gap."""
    order = np.argsort(place, kind="stable")
    place, values = place[order], values[order]
    steps = np.floor(np.clip((place - low) / ((high - low) or 1) * OUTLINE_STEPS, -1,
                             OUTLINE_STEPS + 1))
    starts = _starts(steps)
    sizes = np.diff(starts, append=len(place))
    finite = np.where(np.isfinite(values), values, np.nan)
    kept = [np.array([0, len(place) - 1])]
    ends = np.fmin.reduceat(finite, starts), np.fmax.reduceat(finite, starts)
    for flags in (np.isnan(finite), *(finite == np.repeat(end, sizes) for end in ends)):
        found = np.flatnonzero(flags)
        kept.append(found[_starts(steps[found])])
    chosen = np.unique(np.concatenate(kept))
    return place[chosen], values[chosen]
