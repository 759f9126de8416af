"""One result less another on the same grid."""

from __future__ import annotations

import dataclasses
from typing import Any

import h5py
import numpy as np

from .comparing import check_units, naming
from .quantities import Subject
from .result import Array, Part, Result
from .view import Refusal, View

SAME_PLACE = 1e-9  # of an axis's largest coordinate


def _check_grids(one: Subject, other: Subject) -> None:
    files = one.result.file, other.result.file
    axes = [[axis for axis in ("r", "psi", "x", "y", "z") if axis in file] for file in files]

    def refuse(what: str, words: list[str], advice: str = "") -> None:
        raise Refusal(f"--minus needs two results on one grid, but {what} {words[0]} in "
                      f"{files[0].filename} and {words[1]} in {files[1].filename}; "
                      + (advice or "run both with the same &grid"))

    if one.result.kind != other.result.kind or axes[0] != axes[1]:
        refuse("the grid is", [f"'{subject.result.kind}' with the axes {', '.join(names)}"
                               for subject, names in zip((one, other), axes)])
    for axis in axes[0]:
        stored = [file[axis][:] for file in files]
        shown = [places / subject.unit(axis) for places, subject in zip(stored, (one, other))]
        if len(shown[0]) != len(shown[1]):
            refuse(f"{axis} has", [f"{len(places)} values" for places in shown])
        apart = np.abs(shown[0] - shown[1]) > SAME_PLACE * np.abs(shown[0]).max()
        if apart.any():
            refuse(f"value {apart.argmax() + 1} of {axis} is",
                   [f"{places[apart.argmax()]:.10g}" for places in shown],
                   "their units of length differ, so give --lengths deck"
                   if np.array_equal(*stored) and files[0].attrs["units"] == files[1].attrs["units"]
                   else "")


class Difference(Subject):
    """Each is taken in its own units, and the marks of both are drawn."""

    def __init__(self, result: Result, view: View, file: h5py.File) -> None:
        super().__init__(result, view)
        if self.is_error:
            raise Refusal("--minus cannot be used with --field error, since errors do not subtract")
        with naming(file):
            if file.attrs["content"] == "sweep":
                raise Refusal("--minus takes a result, and this is a sweep's table; name one of "
                              "its cases")
            self._other = other = Subject(Result(file), view)
        check_units([result.file, file], view)
        _check_grids(self, other)
        self.results = (result, other.result)
        self.is_inverted &= other.is_inverted
        self.label = f"difference in {self.label}"
        charges = [each.result.number("charge_factor") / each.size
                   / each.length ** each.field.falloff for each in (self, other)]
        if self.field.singular != other.field.singular:  # a point's and a bunch's
            self.field = dataclasses.replace(self.field, singular=True)
        elif view.field != "charge_density" and np.isclose(charges[0], charges[1], SAME_PLACE, 0):
            self.field = dataclasses.replace(self.field, singular=False)  # the bare fields cancel

    def read(self, part: Part) -> Array:
        with np.errstate(invalid="ignore"):  # both are infinite at the charge
            return np.asarray(super().read(part) - self._other.read(part))

    def misses(self, part: Part) -> Array:
        """With no value, since each result knows only its own."""
        both = np.concatenate((super().misses(part), self._other.misses(part)))
        return np.asarray(both * (1, 1, np.nan))

    def noise(self, r: Array) -> Array:
        return np.asarray(super().noise(r) + self._other.noise(r))


def subject_of(file: h5py.File, view: View, minus: Any = None) -> Subject:
    """`minus` is the open file that the view names, if it names one."""
    return Subject(Result(file), view) if minus is None else Difference(Result(file), view, minus)
