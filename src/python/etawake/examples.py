"""The example decks that come with the package."""

from __future__ import annotations

from pathlib import Path

from . import __path__ as package_folders
from .errors import InputError


def example_decks() -> dict[str, Path]:
    """Returns the path of each example deck, in a dict with names such as "dust_argon".

    Copy a deck before you change it. If a deck reads a table, that is the .csv file beside it.
    """
    decks = {path.stem: path for folder in package_folders
             for path in sorted(Path(folder, "inputs").glob("*.nml"))}
    if not decks:
        raise InputError(f"{package_folders[0]} is etawake's source, whose decks are in inputs/")
    return decks
