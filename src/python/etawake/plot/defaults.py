"""What a figure of SI results shows unless it is told otherwise."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from typing import Any, Mapping, Sequence

import h5py
import numpy as np

from .cases import case_path
from .result import Result
from .units import METRIC, is_si
from .view import View

LENGTH_COLUMNS = ("first_minimum_x", "first_maximum_x", "first_minimum_distance",
                  "first_maximum_distance")


def _reach_of_grid(file: h5py.File) -> float:
    result = Result(file)
    return max(abs(end) for axis in "rxyz" if axis in file for end in result.extent(axis))


def _reach_of_cases(table: h5py.File) -> float:
    """A case that cannot be read is refused later, with advice."""
    reach = 0.0
    for row in range(len(table["value"])):
        with contextlib.suppress(OSError, KeyError):
            if os.path.isfile(path := case_path(table.filename, row)):
                with h5py.File(path, "r") as case:
                    reach = max(reach, _reach_of_grid(case))
    return reach


def _reach_of_columns(table: h5py.File) -> float:
    for names in LENGTH_COLUMNS, ("scales/electron_debye_length",):
        sizes = np.abs(np.concatenate([[], *(table[name][:] for name in names if name in table)]))
        if reach := float(sizes[np.isfinite(sizes)].max(initial=0)):
            return reach
    return 0.0


def fitting_unit(reach: float) -> str:
    """The largest in which that many metres are at least 1."""
    return next((name for name, (size, _) in METRIC.items() if reach >= size or not reach), "nm")


def with_si_defaults(view: View, given: Mapping[str, Any], sources: Sequence[Any],
                     is_film: bool) -> View:
    """`given` has the user's options. Unless every source is in SI, the view stays as it is."""
    if view.distribution:
        return view
    reach, has_columns = 0.0, False
    for source in sources:
        with h5py.File(source, "r") as file:
            if not is_si(file):
                return view
            is_table = file.attrs["content"] == "sweep"
            has_columns |= is_table and not (view.panels or is_film)
            reach = max(reach, _reach_of_columns(file) if has_columns and is_table
                        else _reach_of_cases(file) if is_table else _reach_of_grid(file))
    changes: dict[str, Any] = {"side_cuts": not given.get("no-cuts"),
                               "shading": not given.get("no-shading"),
                               "conditions": not given.get("no-conditions")}
    if "field" not in given and not has_columns:
        changes["field"] = "phi"
    if view.lengths is None and view.units == "deck":
        window = max(abs(view.x_min), abs(view.x_max))
        changes.update(lengths=fitting_unit(min(reach, window)), is_fitted=True)
    return dataclasses.replace(view, **changes)
