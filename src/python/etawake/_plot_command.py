"""`python -m etawake plot`. It reads the words of the command, as src/app/cli/plot.c does."""

from __future__ import annotations

import getopt
import importlib.util
import os
import sys
import textwrap
from typing import Any

from .errors import InputError
from .launch import load
from .plot.options import OPTIONS, checked

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
LETTERS = {"-o": "output", "-h": "help"}


def print_help() -> None:
    print("Usage: python -m etawake plot [OPTION...] FILE.h5...\n\nDraws a result, a sweep's "
          "table, or several results together.\nAn earlier figure of the same name is "
          "replaced.\n\nOptions:")
    letters = {name: f"{letter}," for letter, name in LETTERS.items()}
    rows = [(name, option.argument, option.help) for name, option in OPTIONS.items()]
    for name, argument, words in [*rows, ("help", "", "print this help")]:
        start = f"  {letters.get(name, ''):3} --{name} {argument}"
        print(textwrap.fill(words, 80, initial_indent=f"{start:27} ", subsequent_indent=" " * 28,
                            break_on_hyphens=False))


def parse(words: list[str]) -> tuple[dict[str, Any], list[str]]:
    """The options that were given, by their long names, and the operands."""
    try:  # argparse would take a value such as -1e-3 for an option
        pairs, paths = getopt.gnu_getopt(words, "o:h", [
            "help", *(name + "=" * (option.kind != "flag") for name, option in OPTIONS.items())])
    except getopt.GetoptError as error:
        raise InputError(f"{error}; see 'python -m etawake plot --help'") from None
    given: dict[str, Any] = {}
    for word, text in pairs:
        name = LETTERS.get(word, word[2:])
        if name == "help" or OPTIONS[name].kind == "flag":
            given[name] = True
        elif not text:
            raise InputError(f"--{name} needs a value ({OPTIONS[name].argument})")
        else:
            given[name] = [*given.get(name, []), text] if OPTIONS[name].kind == "list" else text
    return given, paths


def plot(words: list[str]) -> int:
    """Returns the exit status."""
    given, paths = parse(words)
    if given.pop("help", False):
        print_help()
        return 0
    if not paths:
        raise InputError("expected FILE.h5...; see 'python -m etawake plot --help'")
    given = {"output": os.path.splitext(paths[0])[0] + ".png", **checked(given)}
    if not all(map(importlib.util.find_spec, ("matplotlib", "h5py"))):
        raise ImportError(f"plotting needs matplotlib and h5py in {sys.executable}; install them, "
                          "as with pip install matplotlib h5py")
    return int(load("command").run(paths, given))
