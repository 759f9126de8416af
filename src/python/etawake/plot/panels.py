"""What the figure of a sweep shows: the columns of its table, in the units asked for."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import h5py
import numpy as np

from .keys import MICRON, Key, settings
from .labels import literal, with_units
from .result import HIGHEST_PEAK, LARGEST_CHANGE, Array
from .stored_deck import swept_names
from .units import Unit, length_name, length_unit, value_unit
from .view import View

EXTREMA = {"minimum": ("#2166ac", "--"), "maximum": ("#b2182b", "-")}
SHARE_STYLES = ("--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))
MEV_PER_MICRON = 1.602176634e-7  # N
FORCE_COLOURS = ("black", "#1b7837")  # of the drag and of the electric force


@dataclass(frozen=True)
class Series:
    """A value for each case. Its colour tells it from the others or, in a family, its style."""

    values: Array
    label: str = ""
    colour: str = "black"
    style: object = "-"
    is_share: bool = False
    nonlinear: Array | None = None  # for each case, whether linear response fails there


@dataclass(frozen=True)
class Panel:
    label: str
    series: list[Series]
    logarithmic: bool = False


def _place_column(file: h5py.File) -> tuple[str, str]:
    """The ending of its name, and its symbol."""
    return ("distance", "r") if "first_minimum_distance" in file else ("x", "x")


def doubtful_cases(file: h5py.File, kind: str = "") -> Array:
    """Those with too high a first peak or too dense a bunch, or a nonlinear such extremum."""
    peak = "scales/first_peak_over_flow_energy"
    doubtful = file[peak][:] > HIGHEST_PEAK if peak in file else np.zeros(len(file["value"]), bool)
    if "density_change" in file:
        doubtful |= file["density_change"][:] > LARGEST_CHANGE
    if kind and "scales/nonlinear_radius" in file:
        doubtful |= (np.abs(file[f"first_{kind}_{_place_column(file)[0]}"][:])
                     < file["scales/nonlinear_radius"][:])
    return np.asarray(doubtful)


def _extrema(file: h5py.File, view: View) -> list[Panel]:
    length = length_unit(file, view)
    potential = value_unit(file, view, "first_minimum_phi", "potential")
    place, symbol = _place_column(file)
    return [Panel(label, [Series(file[f"first_{kind}_{column}"][:] / unit.size, f"first {kind}",
                                 colour, style, nonlinear=doubtful_cases(file, kind))
                          for kind, (colour, style) in EXTREMA.items()])
            for column, unit, label in ((place, length, f"place {length.label(symbol)}"),
                                        ("phi", potential, potential.label(r"$\varphi$")))]


def _drag(file: h5py.File, view: View) -> Panel:
    """The table has F_x, which is negative for a charge that is slowed down."""
    unit = value_unit(file, view, "drag_force", "force")
    force = file["drag_force"][:] / unit.size
    if np.any(force > 0) and not np.any(force < 0):  # the plasma overtakes the charge
        return Panel(unit.label("drag towards $+x$"), [Series(force)])
    return Panel(unit.label("drag towards $-x$"), [Series(-force)])


def _is_given(file: h5py.File, key: Key) -> bool:
    return key in settings(file) or key.name in swept_names(file.attrs)


def charge_panel(file: h5py.File) -> Panel:
    """A grain's charge is approximate unless the deck gives it."""
    is_found = not _is_given(file, Key("particle", "charge"))
    return Panel(with_units("approximate charge" if is_found else "charge", "e"),
                 [Series(file["charge"][:])])


def _force_balance(file: h5py.File, view: View) -> Panel:
    """The two are drawn as they oppose each other, so that they balance where the curves cross."""
    is_half = "half_period_drag_force" in file
    names = [f"{'half_period_' * is_half}{name}_force" for name in ("drag", "electric")]
    unit = value_unit(file, view, names[0], "force")
    series = []
    for name, words, colour, style in zip(names, ("ion drag", "electric force"), FORCE_COLOURS,
                                          ("-", "--")):
        force = file[name][:] / unit.size if name in file else np.full(len(file["value"]), np.nan)
        sign = 1 if np.any(force > 0) and not np.any(force < 0) else -1
        series.append(Series(sign * force, words if is_half else
                             f"{words}, towards ${'+' if sign > 0 else '-'}x$", colour, style))
    return Panel(unit.label("force in each half period" if is_half else "force"), series)


def _sideways_drag(file: h5py.File, view: View) -> Panel:
    unit = value_unit(file, view, "drag_force_y", "force")
    return Panel(unit.label("sideways force"),
                 [Series(file[f"drag_force_{axis}"][:] / unit.size, f"along ${axis}$", *look)
                  for axis, look in (("y", ("black", "-")), ("z", ("0.5", "--")))])


def stopping_unit(file: h5py.File, view: View) -> Unit:
    unit = value_unit(file, view, "stopping_power", "force")
    return replace(unit, size=unit.size / MEV_PER_MICRON) if view.units == "dusty" else unit


def _stopping_power(file: h5py.File, view: View, logarithmic: bool) -> Panel:
    unit = stopping_unit(file, view)
    names = sorted((name for name in file if re.fullmatch(r"stopping_power_\d+", name)),
                   key=lambda name: (len(name), name))
    shares = [Series(file[name][:] / unit.size, literal(file[name].attrs["long_name"]),
                     f"C{index}", SHARE_STYLES[index % len(SHARE_STYLES)], is_share=True)
              for index, name in enumerate(names)]
    total = Series(file["stopping_power"][:] / unit.size, "total" if shares else "")
    return Panel(unit.label("stopping power"), [total, *shares], logarithmic)


def range_panel(file: h5py.File, view: View, logarithmic: bool) -> Panel:
    if length_name(view) == "deck" or view.is_fitted:
        return Panel(with_units("range", "um"), [Series(file["range"][:])], logarithmic)
    unit = length_unit(file, view)
    return Panel(f"range {unit.label('R')}", [Series(file["range"][:] * MICRON / unit.size)],
                 logarithmic)


def choose_panels(file: h5py.File, view: View, over_energy: bool,
                  with_extrema: bool = True) -> list[Panel]:
    """Only those, and only the series of each, that have something to draw."""
    panels = _extrema(file, view) if with_extrema and not over_energy else []
    if "charge" in file and not _is_given(file, Key("particle", "charge")):
        panels.append(charge_panel(file))
    # A grain at rest has no path along which to lose energy.
    if over_energy or ("stopping_power" in file and "half_period_drag_force" not in file
                       and "energy_ev" in file and np.any(file["energy_ev"][:] > 0)):
        panels.append(_stopping_power(file, view, over_energy))
    elif "electric_force" in file or "half_period_drag_force" in file:
        panels.append(_force_balance(file, view))
    elif "drag_force" in file:
        panels.append(_drag(file, view))
    if "drag_force_y" in file:
        panels.append(_sideways_drag(file, view))
    if "range" in file:
        panels.append(range_panel(file, view, over_energy))
    panels = [replace(panel, series=[each for each in panel.series
                                     if np.isfinite(each.values).any()]) for panel in panels]
    return [panel for panel in panels if panel.series]
