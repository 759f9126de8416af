"""What a solution remembers of where it was solved, so that `etawake.plot` can draw it."""

from __future__ import annotations

import contextlib
import math
from typing import TYPE_CHECKING, Any

from ._library import version
from .errors import InputError

if TYPE_CHECKING:
    from ._arrays import Array
    from ._problem import Problem
    from .records import TableFit
    from .wake import Wake

# As a result file names them.
ALWAYS = ("tolerance", "charge", "charge_factor", "screening_length", "polarity_switching")
IF_KNOWN = ("pressure", "electric_field", "radius", "plasma_charge_density", "nonlinear_across",
            "nonlinear_behind")  # in SI
TEXTS = ("title", "units", "gas", "charge_source")
OF_KNOWN_SPECIES = ("k_debye", "electron_debye_length", "omega_p", "sound_speed", "flow_speed",
                    "mach", "thermal_mach", "wavelength")
WAKE_DIRECTION = ("wake_direction_x", "wake_direction_y", "wake_direction_z")
FIELD_DIRECTION = ("field_direction_x", "field_direction_y", "field_direction_z")


def describe(problem: Problem, has_custom: bool) -> tuple[dict[str, Any], list[str]]:
    """The attributes that a figure needs, and the kinds of the warnings."""
    attributes: dict[str, Any] = {name: problem.get(name) for name in ALWAYS}
    attributes.update({name: problem.text(name) for name in TEXTS}, version=version())
    if has_custom:
        attributes.update(dict.fromkeys(OF_KNOWN_SPECIES, 0.0), k_debye=math.nan,
                          wavelength=2 * math.pi * attributes["screening_length"])
    else:
        attributes.update({name: problem.get(name) for name in OF_KNOWN_SPECIES})
    attributes["omega_c"] = max(abs(problem.get(f"species.{place + 1}.omega_c"))
                                for place in range(int(problem.get("species_count"))))
    if problem.text("symmetry") != "x":
        attributes["symmetry"] = problem.text("symmetry")
        attributes.update({name: problem.get(name) for name in WAKE_DIRECTION})
        field = {name: problem.get(name) for name in FIELD_DIRECTION}
        attributes.update(field if any(field.values()) else {})
    is_bunch = problem.get("sigma_x") > 0
    if is_bunch:
        attributes.update({name: problem.get(name) for name in ("sigma_x", "sigma_perp")})
    if attributes["units"] == "si":
        problem.judge()
        measure = "density_doubt" if is_bunch else "nonlinear_radius"
        attributes[measure] = problem.get(measure)
        attributes.update({name: value for name in IF_KNOWN
                           if (value := problem.known(name)) is not None})
    kinds = [record.kind for record in problem.records()
             if not record.is_error and not record.kind.startswith("missed_")]
    if "first_peak" in kinds:
        with contextlib.suppress(InputError):
            attributes["first_peak_over_flow_energy"] = problem.get("first_peak_over_flow_energy")
    return attributes, kinds


class Origin:
    """`kind` is that of a deck's grid, or None if `axes` are coordinates that were broadcast."""

    _fits: tuple[TableFit, ...] = ()  # these two stand in once the wake has been let go
    _fit_effect = 0.0

    def __init__(self, wake: Wake, axes: dict[str, Array], kind: str | None = None,
                 deck: str = "") -> None:
        self._wake: Wake | None = wake
        self.axes, self.kind, self._deck = axes, kind, deck

    @property
    def description(self) -> tuple[dict[str, Any], list[str]]:
        """It takes some work, which most solutions never need."""
        if self._wake is not None:
            with self._wake._solver() as solver:
                self._description = solver.run(lambda: describe(solver.problem, solver.has_custom))
            self._description[0]["resolved_deck"] = self._deck
            self._fits, self._fit_effect = self.fits, self.fit_effect
            self._wake = None
        return self._description

    @property
    def fits(self) -> tuple[TableFit, ...]:
        return wake.fits if (wake := self._wake) else self._fits

    @property
    def fit_effect(self) -> float:
        return wake.fit_effect if (wake := self._wake) else self._fit_effect

    def __getstate__(self) -> dict[str, Any]:
        self.description  # a wake with a custom response may not be pickled
        return vars(self)
