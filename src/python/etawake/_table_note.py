"""The note in a saved table of forces, which holds the wake's charge and warnings as plain text.

    saved by etawake.ForceTable
    charge = -10000.0
    warning KIND (KEY): TEXT

Another program's note may be any text. Its lines of the last form count as warnings too.
"""

from __future__ import annotations

import math
import re
from typing import Iterable

from ._problem import Record

HEADING = "saved by etawake.ForceTable"


def write_note(charge: float, warnings: Iterable[Record]) -> str:
    return "".join(f"{line}\n" for line in (HEADING, f"charge = {charge!r}", *(
        f"warning {own.kind} ({own.key}): {' '.join(own.text.splitlines())}" for own in warnings)))


def charge_in(note: str) -> float | None:
    found = re.match(re.escape(HEADING) + r"\ncharge = (-?\d+(\.\d*)?(e[-+]?\d+)?)\n", note)
    return float(found[1]) if found and math.isfinite(float(found[1])) else None


def warnings_in(note: str) -> list[Record]:
    return [Record(False, 0, *parts)
            for parts in re.findall(r"^warning (\w+) \((.*?)\): (.*)", note, re.MULTILINE)]
