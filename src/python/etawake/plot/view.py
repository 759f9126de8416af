"""What the user asks to see."""

from __future__ import annotations

import dataclasses
import math
from typing import Any


class Refusal(Exception):
    """A figure that cannot be drawn as asked. The message is for the user."""


@dataclasses.dataclass(frozen=True)
class View:
    """The options of `etawake plot`. Lengths and `limit` are in the units that are shown."""

    field: str = "phi_ratio"
    lengths: str | None = None  # None leaves it to `units`
    cuts: list[str] = dataclasses.field(default_factory=list)
    x_min: float = -math.inf
    x_max: float = math.inf
    y_max: float = math.inf
    limit: float | None = None
    linear: bool = False
    title: str | None = None
    dpi: int = 200
    units: str = "deck"
    plane: str | None = None  # of a volume, such as "y=0"

    @classmethod
    def from_options(cls, options: dict[str, Any]) -> View:
        """From the command's options by their long names, with None for those not given."""
        given = {name.replace("-", "_"): value for name, value in options.items()
                 if value is not None and name != "output"}
        if given.get("units") == "dusty":  # phi / phi_0 has no unit to change
            given.setdefault("field", "phi")
        return cls(cuts=given.pop("cut"), **given)
