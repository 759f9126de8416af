"""Several results in one figure: whether their units agree, and what to call each."""

from __future__ import annotations

import contextlib
import os
from typing import Iterator, Sequence

import h5py

from .keys import Key, settings
from .labels import distinct_numbers, literal, spelled
from .quantities import FIELDS
from .units import PLASMA_LENGTHS, is_si, length_name
from .view import Refusal, View

MOST_KEYS = 2  # that one label names
TABLE_COLUMNS = ("v", "energy", "v_x", "v_perp", "f", "dn")  # too long for any label


@contextlib.contextmanager
def naming(file: h5py.File) -> Iterator[None]:
    """Tells which file a fault lies in."""
    try:
        yield
    except Refusal as error:
        raise Refusal(f"{file.filename}: {error}") from None
    except (OSError, KeyError) as error:
        raise Refusal(f"{file.filename} is damaged: {error}") from None


def check_units(files: Sequence[h5py.File], view: View) -> None:
    kinds = {is_si(file): file.filename for file in files}
    if len(kinds) > 1 and (length_name(view) not in PLASMA_LENGTHS
                           or (FIELDS[view.field].dimension and view.units != "dusty")):
        raise Refusal(f"{kinds[True]} is in SI and {kinds[False]} in normalized units; compare "
                      "them with --units dusty, or draw phi_ratio with --lengths wake, debye or "
                      "debye_e")


def _settings_in_words(key: Key, files: Sequence[h5py.File], values: list[str]) -> list[str]:
    """What each deck gives for the key; empty for one that does not."""
    try:
        numbers = iter(distinct_numbers([float(value) for value in values if value]))
    except ValueError:
        return [value and f"{key.words} = {value}" for value in values]
    units = [key.units(is_si(file)) for file in files]
    return [value and f"{key.words} = {next(numbers)} {'' if unit == '1' else spelled(unit)}"
            for value, unit in zip(values, units)]


def _differences(files: Sequence[h5py.File]) -> list[str]:
    """In the physics or, if that is the same, in the solver or the grid."""
    decks = [settings(file) for file in files]
    differing = [key for key in dict.fromkeys(key for deck in decks for key in deck)
                 if key.group not in ("run", "sweep")
                 and len({deck.get(key) for deck in decks}) > 1]
    keys = [key for key in differing if key.group not in ("grid", "solver")] or differing
    if not 0 < len(keys) <= MOST_KEYS or any(key.name in TABLE_COLUMNS for key in keys):
        return []
    columns = [_settings_in_words(key, files, [deck.get(key, "") for deck in decks])
               for key in keys]
    return [", ".join(words.strip() for words in row if words) for row in zip(*columns)]


def names_of(files: Sequence[h5py.File]) -> list[str]:
    """By the first of their titles, keys and files that tells them apart."""
    paths = [str(file.filename) for file in files]
    for names in ([str(file.attrs.get("title", "")) for file in files], _differences(files),
                  [os.path.basename(path) for path in paths], paths):
        shown = [literal(name) for name in names]
        if all(shown) and len(set(shown)) == len(files):
            return shown
    return [literal(f"{place}: {path}") for place, path in enumerate(paths, 1)]
