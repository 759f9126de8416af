"""What the user asks to see."""

from __future__ import annotations

import dataclasses
from math import inf
from typing import Any, Sequence

from etawake.errors import InputError  # in full, since these files are also `etawake_plot`


class Refusal(InputError):
    """A figure that cannot be drawn as asked. The message is for the user."""


@dataclasses.dataclass(frozen=True)
class View:
    """The options of `etawake plot`. Lengths and `limit` are in the units that are shown.

    `defaults.py` sets the last four members, for SI results.
    """

    field: str = "phi_ratio"
    lengths: str | None = None  # None leaves it to `units`
    cuts: list[str] = dataclasses.field(default_factory=list)
    x_min: float = -inf
    x_max: float = inf
    y_max: float = inf
    limit: float | None = None
    linear: bool = False
    title: str | None = None
    dpi: int = 200
    units: str = "deck"
    plane: str | None = None  # of a volume, such as "y=0"
    width: float | None = None  # this and the next two are matplotlib's settings, if they are None
    font_size: float | None = None
    colormap: Any = None
    contours: Sequence[float] = ()
    panels: bool = False
    minus: Any = None  # what h5py can open
    map: bool = False
    curves: bool = False
    math: bool = False
    distribution: bool = False
    is_fitted: bool = False  # `lengths` was chosen to fit, so the options' lengths are in metres
    side_cuts: bool = False
    shading: bool = False
    conditions: bool = False

    @classmethod
    def from_options(cls, options: dict[str, Any]) -> View:
        """From the command's options by their long names, with None for those not given."""
        given = {name.replace("-", "_"): value for name, value in options.items()
                 if value is not None and name != "output" and not name.startswith("no-")}
        if given.get("units") == "dusty":  # phi / phi_0 has no unit to change
            given.setdefault("field", "phi")
        return cls(cuts=given.pop("cut"), **given)

    def refuse(self, names: str, reason: str) -> None:
        """If one of these members was given. `reason` follows the name of its option."""
        for name in names.split():
            if getattr(self, name) != getattr(View(), name):
                raise Refusal(f"--{'cut' if name == 'cuts' else name.replace('_', '-')} {reason}")
