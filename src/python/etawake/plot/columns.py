"""The columns of a sweep's table that the user names."""

from __future__ import annotations

import re

import h5py
import numpy as np

from .labels import literal, with_units
from .options import nearest_name
from .panels import Panel, Series, charge_panel, doubtful_cases, range_panel, stopping_unit
from .quantities import FIELDS
from .units import Unit, length_unit, value_unit
from .view import Refusal, View

EXTREMUM = r"first_(m..imum)_(x|distance|phi)"
SYMBOLS = {"phi": r"$\varphi$", "x": "x", "distance": "r"}
LENGTHS = {"measured_wavelength": ("measured wavelength", r"\lambda"),
           "searched_to": ("end of the search", "x"),
           "electron_debye_length": ("electron Debye length", "L"),
           "nonlinear_radius": ("nonlinear radius", "r"),
           "nonlinear_across": ("nonlinear extent across the flow", "r"),
           "nonlinear_behind": ("nonlinear extent behind the charge", "r")}
FORCES = r"(half_period_)?(drag|electric)_force"
OF_THE_DRAG = r"drag_force|(mass_)?stopping_power|range"
LOGARITHMIC = ("stopping_power", "range", "max_error")


def _paths(file: h5py.File) -> dict[str, str]:
    """Of each column, by its name."""
    found = {name: f"{folder}{name}" for folder in ("scales/", "")
             for name, data in file.get(folder or "/", {}).items()
             if getattr(data, "shape", None) == file["value"].shape and data.dtype.kind in "fiu"}
    return {name: path for name, path in found.items() if name not in ("value", "value2")}


def named_columns(file: h5py.File, view: View) -> list[str]:
    """None if the field is only the default for a map."""
    if view.field == View.field or (view.units, view.field) == ("dusty", "phi"):
        return []
    names, known = [name.strip() for name in view.field.split(",")], _paths(file)
    for name in names:
        if name in FIELDS:
            raise Refusal(f"a sweep's table has no {name}; add --panels for the maps of its cases, "
                          "or plot the file of one case")
        if name not in known:
            raise Refusal(f"the table has no column '{name}'; the nearest is "
                          f"'{nearest_name(name, known)}'. It has {', '.join(sorted(known))}")
    return names


def is_of_extrema(name: str) -> bool:
    return bool(re.fullmatch(EXTREMUM, name)) or name == "measured_wavelength"


def is_of_drag(name: str) -> bool:
    return bool(re.match(OF_THE_DRAG, name))


def main_column(file: h5py.File, over_energy: bool) -> str:
    """The first peak, which opposes the charge's own potential, or else what the table has."""
    charges = file["scales/charge_factor"][:] if "scales/charge_factor" in file else np.zeros(1)
    is_positive = np.any(charges > 0) and not np.any(charges < 0)
    peaks = ["first_maximum_phi", "first_minimum_phi"][::-1 if is_positive else 1]
    names = (["stopping_power"] if over_energy
             else ["drag_force", *peaks] if "scales/has_extrema" in file
             else [*peaks, "drag_force"])
    return next((name for name in names if name in file and np.isfinite(file[name][:]).any()),
                names[0])


def column_panel(file: h5py.File, view: View, name: str) -> Panel:
    if name == "range":
        return range_panel(file, view, logarithmic=True)
    if name == "charge":
        return charge_panel(file)
    path, doubtful = _paths(file)[name], None
    words = literal(str(file[path].attrs.get("long_name", name)))
    if extremum := re.fullmatch(EXTREMUM, name):
        kind, measure = extremum.groups()
        unit = (value_unit(file, view, path, "potential") if measure == "phi"
                else length_unit(file, view))
        label = f"first {kind}, {unit.label(SYMBOLS[measure])}"
        doubtful = doubtful_cases(file, kind)
    elif name in LENGTHS:
        unit = length_unit(file, view)
        label = f"{LENGTHS[name][0]} {unit.label(LENGTHS[name][1])}"
        doubtful = doubtful_cases(file) if is_of_extrema(name) else None
    else:
        units = str(file[path].attrs.get("units", "1"))
        unit = (stopping_unit(file, view) if name.startswith("stopping_power")
                else value_unit(file, view, path, "force") if re.match(FORCES, name)
                else Unit(1.0, with_units("@", "" if units == "1" else units)))
        label = unit.label(words)
    series = Series(file[path][:] / unit.size, nonlinear=doubtful)
    return Panel(label, [series], name in LOGARITHMIC)
