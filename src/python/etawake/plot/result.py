"""Reads no more of a result than a figure can show."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Iterator

import h5py
import numpy as np

from .stored_deck import is_switched
from .view import Refusal

if TYPE_CHECKING:
    Array = np.ndarray[Any, np.dtype[Any]]
else:
    Array = np.ndarray  # an older NumPy takes no subscript

BLOCK = 1 << 20  # values read at once in a pass over a whole dataset
HIGHEST_PEAK = 0.05  # of the ions' flow energy, for linear response; as in src/lib/problem/doubts.c
LARGEST_CHANGE = 0.1  # of a bunch's delta n/n; the same
MOST_MARKS = 2000  # more crosses than this would hide the figure


@dataclass(frozen=True)
class Part:
    """Every step-th row and column of a rectangle of the grid. A point list is one row."""

    rows: range
    columns: range


def _slice(indices: range) -> slice:
    return slice(indices.start, indices.stop, indices.step)


def _pieces(indices: range, most: int) -> Iterator[range]:
    for start in range(indices.start, indices.stop, most):
        yield range(start, min(start + most, indices.stop))


def origin(file: h5py.File) -> str:
    """For a figure's metadata."""
    release = file["provenance"].attrs.get("version") if "provenance" in file else None
    mark = file.attrs.get("fingerprint")
    return f"computed by etawake {release}" + (f", fingerprint {mark}" if mark else "")


def thinned(indices: range, most: int) -> range:
    """For users' scripts, as `Result.peaks` is. Such steps can alias, so figures use `thinning`."""
    return indices[::math.ceil(len(indices) / most)]


class Result:
    """A volume is seen one plane at a time, and a list of points along one axis."""

    def __init__(self, file: h5py.File) -> None:
        self.file = file
        self.kind = str(file.attrs["grid_kind"])
        self.is_axial = "symmetry" not in file.attrs  # the plasma is symmetric about x
        self.is_switched = is_switched(file.attrs)
        self.is_volume = self.kind == "cartesian" and "z" in file
        self.axes = ("r", "psi") if self.kind == "polar" else ("x", "y")
        self.rows, self.columns = (1, *file["phi_ratio"].shape)[-2:]
        self.normal = ""  # the axis that is left out, if there are three
        self.level = 0.0  # the plane's place on it
        self.is_projected = False  # a list that lies in no such plane
        self._layer = 0
        if "z" in file:
            flat = [axis for axis in "zyx" if len(set(self.extent(axis))) == 1]
            normal = (flat or ["z"])[0]
            self.is_projected = not (flat or self.is_volume)
            self.choose_plane(normal, self.nearest(normal, 0))

    def choose_plane(self, normal: str, index: int) -> None:
        first, second = (axis for axis in "xyz" if axis != normal)
        self.axes, self.normal, self._layer = (first, second), normal, index
        self.level = 0.0 if self.is_projected else float(self.file[normal][index])
        if self.is_volume:
            self.rows, self.columns = len(self.file[second]), len(self.file[first])

    def number(self, attribute: str) -> float:
        return float(self.file.attrs[attribute])

    def screening_length(self) -> float:
        """Release 1.0.0 recorded none, and held the density to the Debye length instead."""
        return float(self.file.attrs.get("screening_length", 1 / self.number("k_debye")))

    @property
    def bunch_sizes(self) -> dict[str, float]:
        """The rms size along each axis; empty for a point charge."""
        sizes = self.file.attrs
        return {axis: float(sizes["sigma_x" if axis == "x" else "sigma_perp"])
                for axis in "xyz" if "sigma_x" in sizes}

    @property
    def field_direction(self) -> dict[str, float]:
        """The magnetic field's unit vector by axis; empty if it lies along x and the flow."""
        return {axis: self.number(f"field_direction_{axis}") for axis in "xyz"
                if f"field_direction_{axis}" in self.file.attrs}

    @property
    def shown(self) -> tuple[str, str]:
        """The axes of a map."""
        return ("x", "y") if self.kind == "polar" else self.axes

    @property
    def wake_direction(self) -> dict[str, float]:
        """The trailing axis's unit vector by axis, along which the plasma flows past."""
        if "wake_direction_x" in self.file.attrs:
            return {axis: self.number(f"wake_direction_{axis}") for axis in "xyz"}
        return {"x": 1.0 if self.number("flow_speed") < 0 else -1.0, "y": 0.0, "z": 0.0}

    @property
    def bunch_is_too_dense(self) -> bool:
        return bool(self.bunch_sizes and self.file.attrs.get("density_doubt", 0) > LARGEST_CHANGE)

    @property
    def peak_is_too_high(self) -> bool:
        return bool(self.file.attrs.get("first_peak_over_flow_energy", 0) > HIGHEST_PEAK)

    @property
    def nonlinear_radius(self) -> float:
        """0 in a normalized result, and in one from before it was recorded."""
        return float(self.file.attrs.get("nonlinear_radius", 0))

    @property
    def nonlinear_reach(self) -> float:
        """The radius of the disc that the plane cuts from that sphere."""
        return math.sqrt(max(self.nonlinear_radius**2 - self.level**2, 0))

    def coordinates(self, axis: str, indices: range) -> Array:
        return np.asarray(self.file[axis][_slice(indices)])

    def read(self, name: str, part: Part) -> Array:
        if self.kind == "points":
            return np.asarray(self.file[name][_slice(part.columns)]).reshape(1, -1)
        where: list[slice | int] = [_slice(part.rows), _slice(part.columns)]
        if self.is_volume:
            where.insert("zyx".index(self.normal), self._layer)
        return np.asarray(self.file[name][tuple(where)])

    @staticmethod
    def pieces(indices: range) -> Iterator[range]:
        """Each is short enough to read at once."""
        return _pieces(indices, BLOCK)

    def _runs(self, axis: str) -> Iterator[tuple[int, Array]]:
        for piece in self.pieces(range(len(self.file[axis]))):
            yield piece.start, self.coordinates(axis, piece)

    def extent(self, axis: str) -> tuple[float, float]:
        ends = [end for _, run in self._runs(axis) for end in (run.min(), run.max())]
        return float(min(ends)), float(max(ends))

    def span(self, axis: str, low: float, high: float) -> range:
        """The indices that cover coordinates from low to high, with one to spare at each end."""
        ends: list[int] = []
        for start, run in self._runs(axis):
            inside = start + np.flatnonzero((low <= run) & (run <= high))
            ends += [*inside[:1], *inside[-1:]]
        if not ends:
            raise Refusal(f"no {axis} of the grid lies in the window")
        return range(max(ends[0] - 1, 0), min(ends[-1] + 2, len(self.file[axis])))

    def nearest(self, axis: str, coordinate: float) -> int:
        gaps = ((start, np.abs(run - coordinate)) for start, run in self._runs(axis))
        return int(min((gap.min(), start + gap.argmin()) for start, gap in gaps)[1])

    def _blocks(self, name: str, part: Part) -> Iterator[tuple[Part, Array]]:
        """All of the part's rectangle, whatever its steps."""
        width = min(part.columns.stop - part.columns.start, BLOCK)
        for rows in _pieces(part.rows, BLOCK // width):
            for columns in _pieces(part.columns, width):
                yield Part(rows, columns), self.read(name, Part(rows, columns))

    def peaks(self, name: str, part: Part) -> Array:
        """As `read`, but each value is the largest of the neighbours that it stands for."""
        if self.kind == "points":  # neighbours in a list may lie far apart
            return self.read(name, part)
        peaks = np.zeros((len(part.rows), len(part.columns)))
        for block, values in self._blocks(name, part):
            cells: list[slice] = []
            for axis, whole, piece in (1, part.columns, block.columns), (0, part.rows, block.rows):
                cell = (np.arange(piece.start, piece.stop) - whole.start) // whole.step
                starts = np.flatnonzero(np.diff(cell, prepend=-1))
                values = np.maximum.reduceat(values, starts, axis)
                cells.insert(0, slice(cell[0], cell[-1] + 1))
            peaks[tuple(cells)] = np.maximum(peaks[tuple(cells)], values)
        return peaks

    @property
    def missed_points(self) -> int:
        return int(self.file["accuracy"].attrs["missed_points"])

    def misses(self, name: str, part: Part) -> Array:
        """Both coordinates and the value of points that missed the tolerance, one to a row."""
        marks: list[tuple[float, float, float]] = []
        step = math.ceil(self.missed_points / MOST_MARKS)
        for block, status in self._blocks("status", part) if step else ():
            rows, columns = (indices[::step] for indices in np.nonzero(status))
            if rows.size:
                first = self.coordinates(self.axes[0], block.columns)[columns]
                second = (self.coordinates(self.axes[1], block.columns)[columns]
                          if self.kind == "points"
                          else self.coordinates(self.axes[1], block.rows)[rows])
                marks += zip(first, second, self.read(name, block)[rows, columns])
        return np.array(marks).reshape(-1, 3)
