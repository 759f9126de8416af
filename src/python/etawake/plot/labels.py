"""Text, units and numbers as a figure spells them."""

from __future__ import annotations

import textwrap
from typing import Sequence

TITLE_WIDTH = 70  # characters that fit across a figure
TITLE_LINES = 3
SPELLINGS = {"1": "deck units", "1/m^3": "m⁻³", "1/m": "m⁻¹", "1/s": "s⁻¹", "degree": "degrees",
             "um": "µm", "MeV/um": "MeV/µm"}
PREFIXES = {"": 1.0, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def escaped(text: str) -> str:
    """A user's text, safe from being read as mathematics."""
    return printable(text).replace("$", r"\$")


def literal(text: str) -> str:
    """The same, in a few lines at the most."""
    return textwrap.fill(printable(text), TITLE_WIDTH, max_lines=TITLE_LINES).replace("$", r"\$")


def in_one_line(text: str) -> str:
    """The same, for a title, which is broken into lines once its room is known."""
    most = TITLE_WIDTH * TITLE_LINES
    return escaped(text if len(text) <= most else f"{text[:most]} [...]").strip()


def spelled(units: str) -> str:
    return SPELLINGS.get(units, units.replace("^3", "³"))


def with_units(symbol: str, units: str) -> str:
    return f"{symbol}  ({literal(spelled(units))})" if units else symbol


def with_prefix(value: float, unit: str, figures: int) -> str:
    rounded = float(f"{value:.{figures}g}")
    prefix = next((name for name, size in PREFIXES.items() if rounded >= size), "")
    return f"{rounded / PREFIXES[prefix]:g} {prefix}{unit}"


def in_metres(length: float) -> str:
    """To two figures, with a prefix: 49 µm."""
    return with_prefix(length, "m", 2)


def distinct_numbers(values: Sequence[float], least: int = 6) -> list[str]:
    """Each to so many figures, or to as many as tell the different ones apart."""
    for figures in range(least, 18):
        texts = [f"{value:.{figures}g}" for value in values]
        if len(set(texts)) == len(set(values)):
            break
    return [f"−{text[1:]}" if text.startswith("-") else text for text in texts]
