"""Checks the user's numbers, and finds the grid in arrays that broadcast."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _structs
from ._labels import refuse_extras, refuse_mismatch
from .errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray
    Array = NDArray[Any]


def numbers(name: str, values: object, kind: type = float) -> Array:
    """As an array of that kind, if that loses neither a unit, a mask nor an imaginary part."""
    refuse_extras(name, values)
    converted = np.asanyarray(values)
    refuse_extras(name, converted)  # a file's variable shows its mask only once it is read
    array = np.asarray(converted)
    if array.dtype.kind not in ("iufc" if kind is complex else "iuf"):
        given = array.dtype.name if array.dtype != object else type(values).__name__
        raise TypeError(f"{name} must be {'' if kind is complex else 'real '}numbers, not {given}")
    return array.astype(kind, copy=False)


def number(name: str, value: object) -> float:
    array = numbers(name, float(value) if type(value) is int else value)
    if array.ndim != 0:
        raise TypeError(f"{name} must be one number, not an array of shape {array.shape}")
    return float(array)


def optional(name: str, value: float | None) -> float:
    """The library takes 0 for its default, which here only None may ask for."""
    if value is not None and not number(name, value) > 0:
        raise InputError(f"{name} is {value}; give a number above 0, or None for the default")
    return 0.0 if value is None else number(name, value)


def finite(name: str, array: Array) -> Array:
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds {array[~np.isfinite(array)][0]}; it must be finite")
    return array


def packed(array: Array) -> Array:
    """As C takes it."""
    return array if array.flags.c_contiguous and array.flags.aligned else array.copy()


def without_repeats(array: Array) -> Array:
    """Keeps one slice along each axis on which all are equal, and so undoes np.meshgrid."""
    for axis, length in enumerate(array.shape):
        if length > 1:
            first, last = (array[(slice(None),) * axis + (slice(n, n + 1),)]
                           for n in (0, length - 1))
            if array.strides[axis] == 0 or ((first == last).all() and (array == first).all()):
                array = first
    return array


@dataclasses.dataclass(frozen=True)
class Grid:
    """An etawake_grid that owns its axes."""

    kind: int
    first: Array
    second: Array
    third: Array | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        if self.kind == _structs.POINTS:
            return (self.first.size,)
        return tuple(axis.size for axis in (self.third, self.second, self.first)
                     if axis is not None)

    def struct(self) -> _structs.Grid:
        grid = _structs.Grid(kind=self.kind, columns=self.first.size, rows=self.second.size,
                             first=self.first.ctypes.data, second=self.second.ctypes.data)
        if self.third is not None:
            grid.layers, grid.third = self.third.size, self.third.ctypes.data
        return grid


def _listed(*coordinates: Array) -> Grid:
    return Grid(_structs.POINTS,
                *(packed(np.ravel(each)) for each in np.broadcast_arrays(*coordinates)))


class Points:
    """The points at which x, y and z broadcast, as a Cartesian grid if they form one.

    They do if the plasma is `axial`, or symmetric about x, and no axis of the arrays changes both x
    and the distance from the x axis.
    """

    def __init__(self, x: object, y: object, z: object = None, axial: bool = True) -> None:
        given = {name: numbers(name, values) for name, values in zip("xyz", (x, y, z))
                 if name != "z" or z is not None}
        refuse_mismatch({"x": x, "y": y, "z": z}, from_end=True)
        try:
            self.shape = np.broadcast(*given.values()).shape
        except ValueError:
            raise InputError("the coordinates do not broadcast: " + ", ".join(
                f"{name} has shape {array.shape}" for name, array in given.items())) from None
        along, *self._across = (
            finite(name, without_repeats(array[(None,) * (len(self.shape) - array.ndim) + (...,)]))
            for name, array in given.items())
        self._solved_shape = np.broadcast(along, *self._across).shape
        self._rows: Array | None = None  # of the grid, for each radius, where those repeat
        if not axial:
            self.grid = _listed(along, *self._across)
            return
        self._radius = radius = self._across[0] if z is None else np.hypot(*self._across)
        self._shapes = radius.shape, along.shape
        if any(one != 1 and other != 1 for one, other in zip(*self._shapes)):
            self.grid = _listed(along, radius)
            return
        if z is not None:
            radius, self._rows = np.unique(np.ravel(radius), return_inverse=True)
        self.grid = Grid(_structs.CARTESIAN, packed(np.ravel(along)), packed(np.ravel(radius)))

    def arrange(self, values: Array) -> Array:
        """From the grid's order to the shape of the coordinates."""
        if self._rows is not None:
            values = values[self._rows]
        if self.grid.kind == _structs.CARTESIAN and min(values.shape) > 1:
            # Each axis of the result is one of the radius or one of x.
            lengths = [(length, axis) for shape in self._shapes
                       for axis, length in enumerate(shape) if length != 1]
            values = values.reshape([length for length, _ in lengths]).transpose(
                np.argsort([axis for _, axis in lengths]))
        values = values.reshape(self._solved_shape)
        return values if values.shape == self.shape else np.broadcast_to(values, self.shape).copy()

    def resolve(self, outward: Array) -> tuple[Array, Array]:
        """The y and z components of a field across the axis. Both keep its NaN at the charge."""
        if len(self._across) == 1:
            return outward, np.where(np.isnan(outward), np.nan, 0.0)
        radius = np.where(self._radius > 0, self._radius, 1.0)
        y, z = (outward * (coordinate / radius) for coordinate in self._across)
        return y, z
