"""What a file's resolved deck tells. It needs neither h5py nor matplotlib."""

from __future__ import annotations

import re
import shlex
from typing import Any, Mapping

FIRST_SOUND_DRAG = 3  # a revision of the numerics; as in src/app/store/old_drag.c


def _unquoted(value: str) -> str:
    return value[1:-1].replace("''", "'") if re.fullmatch(r"'([^']|'')*'", value) else value


def deck_groups(attributes: Mapping[Any, Any]) -> list[tuple[str, dict[str, str]]]:
    """Each group's name and settings. The program starts a line for each group and each key."""
    groups: list[tuple[str, dict[str, list[str]]]] = []
    key = ""
    for line in str(attributes.get("resolved_deck", "")).split("\n"):
        if line.lstrip().startswith("!"):  # a value that was derived
            continue
        if line.startswith("&"):
            groups.append((line[1:].strip(), {}))
        elif groups and (setting := re.fullmatch(r"\s*(\w+) = (.*)", line)):
            key = setting[1]
            groups[-1][1][key] = [_unquoted(setting[2])]
        elif groups and key in groups[-1][1] and line != "/":  # a long list goes on
            groups[-1][1][key].append(line)
    return [(name, {key: "".join(lines) for key, lines in values.items()})
            for name, values in groups]


def is_magnetised(attributes: Mapping[Any, Any]) -> bool:
    return any(float(values.get(key, 0)) != 0 for _, values in deck_groups(attributes)
               for key in ("magnetic_field", "omega_c"))


def swept_names(attributes: Mapping[Any, Any]) -> set[str]:
    """Of the keys that a table sweeps, without their groups."""
    return {path.strip().rpartition(".")[2].lower() for name in ("key", "key2", "also", "also2")
            for path in str(attributes.get(f"sweep_{name}", "")).split(",")}


def is_switched(attributes: Mapping[Any, Any]) -> bool:
    """Whether the file holds the mean of a wake and its reverse."""
    return bool(attributes.get("polarity_switching", 0)) or any(
        values.get("polarity_switching") == ".true." for _, values in deck_groups(attributes))


def has_old_cutoff(attributes: Mapping[Any, Any]) -> bool:
    """Whether the file's drag, if it has one, rests on a cut-off that an older revision chose."""
    if attributes.get("units") != "si" or attributes.get("drag_numerics", 0) >= FIRST_SOUND_DRAG:
        return False
    groups = deck_groups(attributes)
    return (not any(group == "particle" and "k_max" in values for group, values in groups)
            and any(group == "species" and "k_max" not in values and values.get("model") != "static"
                    for group, values in groups))


def command_on_stored_deck(verb: str, path: str, flags: str) -> str:
    """A line that ends a message: the command that writes the file again from its own deck."""
    name = shlex.quote(f"./{path}" if path.startswith("-") else path)
    return f"\n    etawake info --deck {name} | etawake {verb} /dev/stdin -o {name} {flags}"
