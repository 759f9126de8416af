"""The options that the command and `etawake.plot` take. It needs neither h5py nor matplotlib."""

from __future__ import annotations

import difflib
import math
import re
from pathlib import Path
from typing import Any, Iterable, NamedTuple

from .view import Refusal


class Option(NamedTuple):
    kind: str  # text, list, number, integer or flag
    argument: str
    bounds: tuple[float, ...]  # the least and the most, if it has them
    help: str


def _read_table() -> dict[str, Option]:
    text = Path(__file__).with_name("options.txt").read_text(encoding="utf-8")
    return {name: Option(kind, argument, tuple(map(float, bounds.split())), " ".join(words.split()))
            for name, kind, argument, bounds, words in re.findall(
                r"^([\w-]+) (\w+) ?(\S*)(.*)\n((?: .*\n)+)", text, re.MULTILINE)}


OPTIONS = _read_table()


def nearest_name(name: str, known: Iterable[str]) -> str:
    """For a message about a misspelt name."""
    spellings = {each.lower(): each for each in known}
    return spellings[difflib.get_close_matches(name.lower(), spellings, 1, 0)[0]]


def _number(name: str, value: Any) -> float:
    option = OPTIONS[name]
    is_whole = option.kind == "integer"
    kind = "a whole number" if is_whole else "a number"
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number) or (is_whole and not number.is_integer()):
        raise Refusal(f"--{name} needs {kind}, not '{value}'")
    if option.bounds and not option.bounds[0] <= number <= option.bounds[1]:
        raise Refusal(f"--{name} needs {kind} from {option.bounds[0]:g} to {option.bounds[1]:g}, "
                      f"not '{value}'")
    return int(number) if is_whole else number


def _levels(value: Any) -> list[float]:
    try:
        words = value.split(",") if isinstance(value, str) else value
        levels = [float(word) for word in (words if isinstance(words, Iterable) else [words])]
    except (TypeError, ValueError):
        levels = []
    if not (levels and all(map(math.isfinite, levels))):
        raise Refusal(f"--contours needs numbers with commas between them, such as -0.1,0.1, not "
                      f"'{value}'")
    return sorted(set(levels))


def _converted(name: str, value: Any) -> Any:
    kind = OPTIONS[name].kind
    if kind in ("number", "integer"):
        return _number(name, value)
    if name == "contours":
        return _levels(value)
    if name == "field" and isinstance(value, (list, tuple)):
        return ",".join(value)
    if kind == "list":
        return [value] if isinstance(value, str) else list(value)
    if kind == "text" and name not in ("output", "minus", "colormap") and type(value) is not str:
        raise TypeError(f"{name} must be text, not {type(value).__name__}")
    return value


def checked(options: dict[str, Any]) -> dict[str, Any]:
    """Those that are not None, under the command's names, with numbers in place of their texts."""
    given: dict[str, Any] = {"cut": []}
    for keyword, value in options.items():
        name = keyword.replace("_", "-")
        if name not in OPTIONS:
            raise TypeError(f"there is no option '{keyword}'; the nearest is "
                            f"'{nearest_name(name, OPTIONS).replace('-', '_')}'")
        if value is not None:
            given[name] = _converted(name, value)
    if given.get("x-min", -math.inf) >= given.get("x-max", math.inf):
        raise Refusal("--x-min must be less than --x-max")
    for name in "y-max", "limit":
        if given.get(name, 1) <= 0:
            raise Refusal(f"--{name} must be positive")
    if given.get("map") and given.get("curves"):
        raise Refusal("give either --map or --curves")
    return given
