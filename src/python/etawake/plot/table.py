"""The keys of a sweep's table, and what became of each case."""

from __future__ import annotations

from dataclasses import dataclass

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from .keys import MICRON, RADIUS, Key, swept_key
from .labels import with_units
from .marks import add_note, note_warnings
from .result import Array
from .stored_deck import has_old_cutoff, is_switched
from .units import is_si

ENERGY = Key("particle", "energy_ev")
NO_RESULT, UNSTABLE = 1, 2  # in the table's status
MISSED_LABEL = "its grid missed the tolerance"
DOUBTFUL_LABEL = "linear response is doubtful"
UNSTABLE_LABEL = "unstable"


@dataclass(frozen=True)
class Swept:
    key: Key
    values: Array  # one for each case
    label: str

    @property
    def count(self) -> int:
        return len(np.unique(self.values))


def _read_swept(file: h5py.File, suffix: str) -> Swept:
    key, data = swept_key(file, file.attrs[f"sweep_key{suffix}"]), file[f"value{suffix}"]
    also = str(file.attrs.get(f"sweep_also{suffix}", "")).split(", ")
    words = " and ".join(each.label for each in
                         (key, *(swept_key(file, path) for path in also if path)))
    if key == ENERGY:
        return Swept(key, data[:] / 1e6, with_units(words, "MeV"))
    if key == RADIUS:
        return Swept(key, data[:] / MICRON, with_units(words, "um"))
    units = data.attrs["units"]
    return Swept(key, data[:], with_units(words, key.units(is_si(file)) if units == "1" else units))


def read_keys(file: h5py.File) -> tuple[Swept, Swept | None]:
    """The abscissa, and any other key."""
    first = _read_swept(file, "")
    if "sweep_key2" not in file.attrs:
        return first, None
    second = _read_swept(file, "2")
    swap = second.key == ENERGY or first.count == 1 < second.count
    return (second, first) if swap else (first, second)


def is_paired(file: h5py.File) -> bool:
    """Whether the two keys step together, and make no grid."""
    return bool(file.attrs.get("sweep_paired", 0))


def has_status(file: h5py.File, status: int) -> Array:
    """For each case."""
    return np.asarray(file["status"][:] == status if "status" in file
                      else np.zeros(len(file["value"]), bool))


def unsought(file: h5py.File) -> Array:
    """The cases whose extrema were not sought, as they are not across a magnetic field."""
    return np.asarray(file["scales/has_extrema"][:] == 0 if "scales/has_extrema" in file
                      else np.zeros(len(file["value"]), bool))


def failed_searches(file: h5py.File) -> Array:
    """The cases that have a result, but whose search for extrema failed."""
    searched = ~(has_status(file, NO_RESULT) | has_status(file, UNSTABLE) | unsought(file))
    return np.asarray(searched & ("searched_to" in file and np.isnan(file["searched_to"][:])))


def note_failures(axes: Axes, file: h5py.File, extrema: bool, drag: bool = True) -> None:
    """The flags tell what the figure shows."""
    absent, failed = has_status(file, NO_RESULT), failed_searches(file)
    if absent.any():
        add_note(axes, f"There is no result for {absent.sum()} of {absent.size} cases.")
    if extrema and failed.any():
        add_note(axes, f"The search for extrema failed in {failed.sum()} of {failed.size} cases.")
    if extrema and (left_out := unsought(file)).any():
        add_note(axes, f"The extrema were not sought in {left_out.sum()} of {left_out.size} cases.")
    if extrema and is_switched(file.attrs):
        add_note(axes, "Each extremum has a twin on the other side of the charge.")
    if drag and has_old_cutoff(file.attrs) and np.isfinite(file["drag_force"][:]).any():
        add_note(axes, "An older revision chose the drag's cut-off, so the drag, stopping power "
                       "and range may be far from right.")
    note_warnings(axes, [file])


def number_log_axis(axis: Axis) -> None:
    """At 1, 2 and 5 if it is short, where powers of ten could leave it with a single number."""
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log" and 5 < high / low < 1e3:
        crowded = 3 * np.log10(high / low) > axis.get_tick_space() + 1
        axis.set_major_locator(LogLocator(subs=(1, 3) if crowded else (1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
