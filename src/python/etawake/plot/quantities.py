"""What each dataset and length means, and how a figure names it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Sequence

import numpy as np

from .labels import literal, with_units  # noqa: F401 (users' scripts import them from here)
from .result import Array, Part, Result
from .units import EPSILON_0, is_si, length_unit, value_unit
from .view import Refusal, View

CORE_SHARE = 0.05  # of a figure's radius: the most that may run off the scale near the particle


@dataclass(frozen=True)
class Field:
    symbol: str
    singular: bool = False  # at the particle
    falloff: int = 0  # the error allowed is tolerance * |charge_factor| / r^falloff
    dimension: str = ""  # as units.DUSTY names them


FIELDS = {
    "phi_ratio": Field(r"$\varphi/\varphi_0$"),
    "phi": Field(r"$\varphi$", singular=True, falloff=1, dimension="potential"),
    "phi_induced": Field(r"$\varphi-\varphi_0$", falloff=1, dimension="potential"),
    "e_x": Field("$E_x$", singular=True, falloff=2, dimension="field"),
    "e_y": Field("$E_y$", singular=True, falloff=2, dimension="field"),
    "e_z": Field("$E_z$", singular=True, falloff=2, dimension="field"),
    "charge_density": Field(r"induced charge density $\rho$", singular=True, falloff=1,
                            dimension="density"),
    "error": Field(r"estimated error of $\varphi/\varphi_0$"),
}

# Its phi_ratio is over the potential of a point charge, and phi_induced less the bunch's own.
BUNCH_SYMBOLS = {"phi_ratio": r"$\varphi/\varphi_{0,\mathrm{point}}$",
                 "phi_induced": r"$\varphi-\varphi_\mathrm{bunch}$"}


class Subject:
    """One field of a result, as a view shows it."""

    def __init__(self, result: Result, view: View) -> None:
        if result.file["phi_ratio"].size == 1 and all(
                result.extent(axis) == (0, 0) for axis in "rxyz" if axis in result.file):
            raise Refusal("there is nothing to draw: the result holds only the point x = y = 0, "
                          "as it does if the deck has no &grid. Add one for a map or a cut; a "
                          "sweep's curves are in its table, and 'etawake info' prints the drag")
        present = [name for name in FIELDS if name in result.file]
        if view.field not in present:
            hint = "; the deck's `fields` asks a run for more" if view.field in FIELDS else ""
            if view.field == "e_z" and "e_y" in present:
                hint = ", and e_z is 0 all over this plane"
            raise Refusal(f"there is no field '{view.field}' to draw; the result has "
                          f"{', '.join(present)}{hint}")
        self.result = result
        self.results: tuple[Result, ...] = (result,)  # all that its values come from
        self.view = view
        self.field = FIELDS[view.field]
        if result.bunch_sizes:
            self.field = replace(self.field, singular=False,
                                 symbol=BUNCH_SYMBOLS.get(view.field, self.field.symbol))
        self.is_error = view.field == "error"
        # phi / phi_0 of a negative charge is negative where the potential is positive.
        self.is_inverted = view.field == "phi_ratio" and result.number("charge_factor") < 0
        self.length_unit = length_unit(result.file, view)
        self.length = float(self.length_unit.size)
        unit = value_unit(result.file, view, view.field, self.field.dimension)
        self.size = float(unit.size)
        self.label = unit.label(self.field.symbol)
        self.screening_distance = float(np.fmax(1 / result.number("k_debye"), result.number(
            "wavelength") / (2 * math.pi))) / self.length
        if view.plane is not None:
            if not result.is_volume:
                raise Refusal("--plane needs a Cartesian grid with a z axis")
            result.choose_plane(*self.locate("--plane", view.plane, "xyz"))
        self.level = result.level / self.length
        self.shown = result.shown
        # The factor that mirroring a map from top to bottom brings.
        self.parity = -1 if view.field == f"e_{self.shown[1]}" else 1

    @property
    def widest_nonlinear(self) -> Result:
        return max(self.results, key=lambda result: result.nonlinear_radius)

    @property
    def nearest_radius(self) -> float:
        """Of a polar grid."""
        return self.result.extent("r")[0] / self.length

    def typed_unit(self, axis: str) -> float:
        """That of the options' numbers, in the file's own."""
        return 1.0 if self.view.is_fitted else self.unit(axis)

    def from_typed(self, axis: str, number: float) -> float:
        """An option's number, in the unit that is shown."""
        return number * (self.typed_unit(axis) / self.unit(axis))

    def metres_hint(self, axis: str) -> str:
        """Ends a message about a length that may have been read off the axes."""
        return (f". Lengths in options are in metres, unless you add --lengths {self.view.lengths}"
                if self.typed_unit(axis) != self.unit(axis) else "")

    def locate(self, option: str, text: str, axes: Sequence[str]) -> tuple[str, int]:
        """The axis of a text such as "y=2", and the index of its nearest coordinate."""
        axis, _, number = (word.strip() for word in text.partition("="))
        try:
            coordinate = float(number) * self.typed_unit(axis)
        except ValueError:
            axis = ""
        if axis not in tuple(axes):
            raise Refusal(f"{option} takes {' or '.join(f'{name}=NUMBER' for name in axes)} on "
                          f"this grid, not '{text}'")
        low, high = self.result.extent(axis)
        slack = 1e-3 * max(abs(low), abs(high))  # for an end that was typed to four figures
        if not low - slack <= coordinate <= high + slack:
            unit = self.typed_unit(axis)
            raise Refusal(f"{option} {text} is off the grid, where {axis} runs from "
                          f"{low / unit:g} to {high / unit:g}{self.metres_hint(axis)}")
        return axis, self.result.nearest(axis, coordinate)

    def places(self, axis: str, level: float) -> tuple[str, str]:
        """Where a line or a plane lies, in plain text and in mathematics."""
        symbol, _, units = self.axis_label(axis).partition("  ")
        plain = (f"ψ = {level:.5g}°" if axis == "psi"
                 else f"{axis} = {level:.5g} {self.length_unit.plain if level else ''}")
        return (plain.strip(),
                f"{symbol} = {level:.5g} {units.strip('()').replace('deck units', '')}")

    def unit(self, axis: str) -> float:
        return 1.0 if axis == "psi" else self.length

    def axis_label(self, axis: str) -> str:
        return r"$\psi$  (degrees)" if axis == "psi" else self.length_unit.label(axis)

    def coordinates(self, axis: str, indices: range) -> Array:
        return self.result.coordinates(axis, indices) / self.unit(axis)

    def span(self, axis: str, low: float, high: float) -> range:
        try:
            return self.result.span(axis, low * self.unit(axis), high * self.unit(axis))
        except Refusal as error:
            raise Refusal(f"{error}{self.metres_hint(axis)}") from None

    def read(self, part: Part) -> Array:
        values = self.result.read(self.view.field, part)
        return values if self.size == 1 else values / self.size

    def values(self, part: Part) -> Array:
        """As `read`, but an error is the largest of those that the part's steps pass over."""
        return self.result.peaks("error", part) if self.is_error else self.read(part)

    def misses(self, part: Part) -> Array:
        units = [*map(self.unit, self.result.axes), self.size]
        return self.result.misses(self.view.field, part) / units

    def position(self, first: Array, second: Array) -> tuple[Array, Array]:
        """The x and y of the grid's own coordinates."""
        if self.result.kind != "polar":
            return first, second
        return first * np.cos(np.radians(second)), first * np.sin(np.radians(second))

    def distance(self, x: Array, y: Array) -> Array:
        """From the particle, of points in the plane."""
        return np.asarray(np.hypot(np.hypot(x, y), self.level))

    def noise(self, r: Array) -> Array:
        """The size below which a value's sign is not known."""
        charge = abs(self.result.number("charge_factor")) if self.field.falloff else 1.0
        if self.view.field == "charge_density":  # measured against phi_0 / (4 pi L^2)
            permittivity = EPSILON_0 if is_si(self.result.file) else 1 / (4 * math.pi)
            charge *= permittivity / self.result.screening_length() ** 2
        core = min(self.result.bunch_sizes.values(), default=0.0)
        with np.errstate(divide="ignore", over="ignore"):
            falloff: Array = np.maximum(r * self.length, core) ** -float(self.field.falloff)
        return self.result.number("tolerance") * charge / self.size * falloff

    def sign_at_particle(self, x: Array, y: Array) -> Array:
        """That of a singular field, as the particle is approached from each point."""
        towards = {f"e_{self.shown[0]}": x, f"e_{self.shown[1]}": y,
                   "charge_density": -np.ones_like(x)}.get(self.view.field, np.ones_like(x))
        return np.asarray(np.sign(towards) * np.sign(self.result.number("charge_factor")))

    def core_radius(self, r: Array) -> float:
        return min(self.screening_distance / 2, CORE_SHARE * float(r.max()))

    def away_from_core(self, r: Array, values: Array) -> Array:
        """The finite values, less those so near the particle that they would dwarf the wake."""
        finite = np.isfinite(values)
        if self.field.singular and finite.any():
            finite &= r >= self.core_radius(r[finite])
        return np.asarray(values[finite])
