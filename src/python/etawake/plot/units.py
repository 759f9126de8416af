"""The units in which a figure shows lengths, potentials, fields, densities and forces."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np

from .labels import with_units
from .result import Array
from .stored_deck import command_on_stored_deck
from .view import Refusal, View

EPSILON_0 = 8.8541878188e-12  # F/m, CODATA 2022
METRIC = {"m": (1.0, "m"), "mm": (1e-3, "mm"), "um": (1e-6, "µm"), "nm": (1e-9, "nm")}
LENGTHS = ("deck", "wake", "debye", "debye_e", *METRIC)
PLASMA_LENGTHS = ("wake", "debye", "debye_e")  # which SI and normalized results have in common
DEBYE_E = r"\lambda_\mathrm{De}"
# Each is (Q / 4 pi eps_0)^a (4 pi eps_0)^b / lambda_De^c, for these a, b and c.
DUSTY = {
    "potential": (1, 0, 1, rf"$|Q|/4\pi\varepsilon_0{DEBYE_E}$"),
    "field": (1, 0, 2, rf"$|Q|/4\pi\varepsilon_0{DEBYE_E}^2$"),
    "density": (1, 1, 3, rf"$|Q|/{DEBYE_E}^3$"),
    "force": (2, 1, 2, rf"$Q^2/4\pi\varepsilon_0{DEBYE_E}^2$"),
}


@dataclass(frozen=True)
class Unit:
    size: Any  # in the file's own units: a number or, in a sweep's table, one for each case
    template: str  # of an axis's label, with @ for the quantity
    plain: str = ""  # of a length: what follows a number, in text without mathematics

    def label(self, symbol: str) -> str:
        return self.template.replace("@", symbol)


def is_si(file: h5py.File) -> bool:
    return bool(file.attrs.get("units") == "si")


def _scale(file: h5py.File, name: str) -> Array:
    """A result has it as an attribute, and a sweep's table as a dataset."""
    if file.attrs["content"] != "sweep":
        return np.asarray(file.attrs[name])
    if f"scales/{name}" not in file:
        raise Refusal(f"this table is from a release that did not record {name}; make it again "
                      "with" + command_on_stored_deck("table", file.filename, "--force"))
    return np.asarray(file[f"scales/{name}"])


def electron_debye_length(file: h5py.File) -> Array:
    """0 if there is none."""
    scales = file.attrs
    if "electron_debye_length" in scales or scales["content"] == "sweep":
        return _scale(file, "electron_debye_length")
    if scales["omega_p"] > 0:  # an older result: c_s = omega_pi lambda_De
        return np.asarray(scales["sound_speed"] / scales["omega_p"])
    return np.asarray(1 / scales["k_debye"])


def _needed_debye_length(file: h5py.File, view: View) -> Array:
    length = electron_debye_length(file)
    if np.any(length == 0) or np.any(np.isinf(length)):
        option = "--units dusty" if view.units == "dusty" else "--lengths debye_e"
        which = "a case of this sweep" if length.ndim else "this plasma"
        raise Refusal(f"{option} needs the electrons' Debye length, and {which} has none: it has "
                      "no electrons that screen, or cold ones. A species' `role` says whether it "
                      "counts as electrons")
    return length


def length_name(view: View) -> str:
    if view.units not in ("deck", "dusty"):
        raise Refusal(f"--units takes deck or dusty, not '{view.units}'")
    if view.lengths is None:
        return "debye_e" if view.units == "dusty" else "deck"
    if view.lengths not in LENGTHS:
        raise Refusal(f"--lengths takes {', '.join(LENGTHS[:-1])} or {LENGTHS[-1]}, "
                      f"not '{view.lengths}'")
    return view.lengths


def length_unit(file: h5py.File, view: View) -> Unit:
    name = length_name(view)
    if name == "deck":
        return Unit(1.0, "$@$  (m)", "m") if is_si(file) else Unit(1.0, with_units("$@$", "1"))
    if name == "debye_e":
        return Unit(_needed_debye_length(file, view), f"$@/{DEBYE_E}$", "λ_De")
    if name in METRIC:
        if not is_si(file):
            raise Refusal(f"--lengths {name} needs a result in SI units")
        size, symbol = METRIC[name]
        return Unit(size, f"$@$  ({symbol})", symbol)
    if file.attrs["content"] == "sweep":
        raise Refusal(f"a sweep's table takes --lengths deck, debye_e, m, mm, um or nm, not {name}")
    if name == "debye":
        k_debye = float(file.attrs["k_debye"])
        if math.isnan(k_debye):
            raise Refusal("--lengths debye needs a Debye length, and a custom species has none")
        if math.isinf(k_debye):
            raise Refusal("--lengths debye needs a plasma with no cold species; try --lengths wake")
        return Unit(1 / k_debye, r"$@/\lambda_\mathrm{D}$", "λ_D")
    speed, omega_p = abs(float(file.attrs["flow_speed"])), float(file.attrs["omega_p"])
    if not (speed and omega_p):
        raise Refusal("--lengths wake needs a particle that moves relative to the ions")
    return Unit(speed / omega_p, r"$@\,\omega_\mathrm{p}/v_0$", "v₀/ω_p")


def value_unit(file: h5py.File, view: View, dataset: str, dimension: str) -> Unit:
    """`dimension` is one of DUSTY's, or empty for a pure number."""
    if not dimension:
        return Unit(1.0, "@")
    if view.units != "dusty":
        return Unit(1.0, with_units("@", file[dataset].attrs["units"]))
    charges, permittivities, lengths, symbol = DUSTY[dimension]
    length = _needed_debye_length(file, view)
    permittivity = 4 * math.pi * EPSILON_0 if is_si(file) else 1.0
    return Unit(np.abs(_scale(file, "charge_factor")) ** charges * permittivity ** permittivities
                / length ** lengths, f"@  ({symbol})")
