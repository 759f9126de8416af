"""What each dataset and length means, and how a figure names it."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .result import Part, Result
from .view import Refusal, View

if TYPE_CHECKING:
    from .result import Array

TITLE_WIDTH = 70  # characters that fit across a figure
TITLE_LINES = 3
CORE_SHARE = 0.05  # of a figure's radius: the most that may run off the scale near the particle
EPSILON_0 = 8.854e-12  # F/m


@dataclass(frozen=True)
class Field:
    symbol: str
    parity: int = 1  # the factor that mirroring about the axis brings
    singular: bool = False  # at the particle
    falloff: int = 0  # the error allowed is tolerance * |charge_factor| / r^falloff


FIELDS = {
    "phi_ratio": Field(r"$\varphi/\varphi_0$"),
    "phi": Field(r"$\varphi$", singular=True, falloff=1),
    "phi_induced": Field(r"$\varphi-\varphi_0$", falloff=1),
    "e_x": Field("$E_x$", singular=True, falloff=2),
    "e_y": Field("$E_y$", parity=-1, singular=True, falloff=2),
    "charge_density": Field(r"induced charge density $\rho$", singular=True, falloff=1),
    "error": Field(r"estimated error of $\varphi/\varphi_0$"),
}


def literal(text: str) -> str:
    """A user's text, safe from being read as mathematics."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(shown, TITLE_WIDTH, max_lines=TITLE_LINES).replace("$", r"\$")


def with_units(symbol: str, units: str) -> str:
    shown = "deck units" if units == "1" else literal(units).replace("^3", "³")
    return f"{symbol}  ({shown})" if units else symbol


def _length_unit(result: Result, name: str) -> tuple[float, str]:
    """The unit's size in the deck's own, and the label of an axis with @ for its symbol."""
    units = result.file[result.axes[0]].attrs["units"]
    if name == "deck":
        return 1.0, with_units("$@$", units)
    if name == "debye":
        if math.isinf(result.number("k_debye")):
            raise Refusal("--lengths debye needs a plasma with no cold species; try wake")
        return 1 / result.number("k_debye"), r"$@/\lambda_\mathrm{D}$"
    if name == "wake":
        speed, omega_p = abs(result.number("flow_speed")), result.number("omega_p")
        if not (speed and omega_p):
            raise Refusal("--lengths wake needs a particle that moves relative to the ions")
        return speed / omega_p, r"$@\,\omega_\mathrm{p}/v_0$"
    if name not in ("mm", "um"):
        raise Refusal(f"--lengths takes deck, wake, debye, mm or um, not '{name}'")
    if units != "m":
        raise Refusal(f"--lengths {name} needs a result in SI units")
    return (1e-3, "$@$  (mm)") if name == "mm" else (1e-6, "$@$  (µm)")


class Subject:
    """One field of a result, as a view shows it."""

    def __init__(self, result: Result, view: View) -> None:
        present = [name for name in FIELDS if name in result.file]
        if view.field not in present:
            hint = "; the deck's `fields` asks a run for more" if view.field in FIELDS else ""
            raise Refusal(f"there is no field '{view.field}' to draw; the result has "
                          f"{', '.join(present)}{hint}")
        self.result = result
        self.view = view
        self.field = FIELDS[view.field]
        self.is_error = view.field == "error"
        self.length, self._length_label = _length_unit(result, view.lengths)
        units = result.file[view.field].attrs["units"] if self.field.falloff else ""
        self.label = with_units(self.field.symbol, units)

    def unit(self, axis: str) -> float:
        return 1.0 if axis == "psi" else self.length

    def axis_label(self, axis: str) -> str:
        return r"$\psi$  (degrees)" if axis == "psi" else self._length_label.replace("@", axis)

    def coordinates(self, axis: str, indices: range) -> Array:
        return self.result.coordinates(axis, indices) / self.unit(axis)

    def span(self, axis: str, low: float, high: float) -> range:
        return self.result.span(axis, low * self.unit(axis), high * self.unit(axis))

    def values(self, part: Part) -> Array:
        read = self.result.peaks if self.is_error else self.result.read
        return read(self.view.field, part)

    def misses(self, part: Part) -> Array:
        units = [*map(self.unit, self.result.axes), 1.0]
        return self.result.misses(self.view.field, part) / units

    def position(self, first: Array, second: Array) -> tuple[Array, Array]:
        """The x and y of the grid's own coordinates."""
        if self.result.kind != "polar":
            return first, second
        return first * np.cos(np.radians(second)), first * np.sin(np.radians(second))

    def noise(self, r: Array) -> Array:
        """The size below which a value's sign is not known."""
        charge = abs(self.result.number("charge_factor")) if self.field.falloff else 1.0
        if self.view.field == "charge_density":  # measured against phi_0 / (4 pi L^2)
            si = self.result.file.attrs["units"] == "si"
            charge *= (EPSILON_0 if si else 1 / (4 * math.pi)) / self.result.screening_length() ** 2
        with np.errstate(divide="ignore", over="ignore"):
            falloff: Array = (r * self.length) ** -float(self.field.falloff)
        return self.result.number("tolerance") * charge * falloff

    def away_from_core(self, r: Array, values: Array) -> Array:
        """The finite values, less those so near the particle that they would dwarf the wake."""
        finite = np.isfinite(values)
        if self.field.singular and finite.any():
            screening = max(1 / self.result.number("k_debye"),
                            self.result.number("wavelength") / (2 * math.pi)) / self.length
            finite &= r >= min(screening / 2, CORE_SHARE * r[finite].max())
        return np.asarray(values[finite])
