"""The values that a map draws, read at about one for each pixel."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .quantities import Subject
from .result import Array, Part
from .thinning import Cells, Reader, gather, thin
from .view import Refusal
from .window import EMPTY, Window

MOST_DOTS = 100_000
MOST_ORDERED = 1000  # more dots overlap, and in a regular order would show false stripes


@dataclass(frozen=True)
class Sheet:
    """A mesh, or a list of dots."""

    x: Array
    y: Array
    values: Array
    part: Part  # of the grid, which it covers
    stripes: Array  # the height of those that are too fine to draw, or 0
    places: tuple[Array, ...] = ()  # in pixels: of each column, and of each row in each column
    share: float = 1.0  # of a list's points in the window, that it has


def _read_dots(subject: Subject, window: Window, read: Reader) -> Sheet:
    result = subject.result
    random, count = np.random.default_rng(0), 0
    kept = np.empty((4, 0))  # x, y, the value, and a lot; those with the lowest lots stay
    for piece in result.pieces(range(result.columns)):
        x, y = (subject.coordinates(axis, piece) for axis in result.axes)
        inside = window.holds(x, y)
        count += int(inside.sum())
        block = np.array([x, y, read(Part(range(1), piece))[0], random.random(len(piece))])
        kept = np.concatenate((kept, block[:, inside]), axis=1)
        if count > MOST_ORDERED:
            kept = kept[:, np.argsort(kept[3])[:MOST_DOTS]]
    x, y, values, _ = kept
    return Sheet(x, y, values, Part(range(1), range(result.columns)), np.zeros(x.shape),
                 share=x.size / max(count, 1))


def _polar_cells(first: Array, second: Array, window: Window, pixel: float) -> tuple[Cells, Cells]:
    enters, leaves = window.crossing(second)
    crosses = enters <= leaves
    if not crosses.any():
        raise Refusal(EMPTY)
    columns = gather(first, enters[crosses].min(), leaves[crosses].max(), pixel)
    furthest = min(columns.centres[-1], leaves[crosses].max()) or pixel
    return columns, gather(second, second[crosses].min(), second[crosses].max(),
                           math.degrees(pixel / furthest))


def read_sheet(subject: Subject, window: Window, width: float, height: float,
               read: Reader | None = None) -> Sheet:
    """For axes with room for so many pixels. `read` gives other values than the subject's own."""
    result, read = subject.result, read or subject.read
    if result.kind == "points":
        return _read_dots(subject, window, read)
    first, second = (subject.coordinates(axis, range(len(result.file[axis])))
                     for axis in result.axes)
    across, up = window.pixel(width, height)
    if result.kind == "polar":
        columns, rows = _polar_cells(first, second, window, max(across, up))
        row_place = np.outer(columns.centres / columns.pixel, np.radians(rows.centres))
    else:
        columns = gather(first, window.left, window.right, across)
        rows = gather(second, window.bottom, window.top, up)
        row_place = rows.centres / rows.pixel
    values, stripes = thin(read, rows, columns, row_place)
    x, y = subject.position(*np.meshgrid(columns.centres, rows.centres))
    return Sheet(x, y, values, Part(rows.span, columns.span), stripes,
                 (columns.centres / columns.pixel, row_place))
