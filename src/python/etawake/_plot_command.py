"""`python -m etawake plot`. It takes the options and makes the checks of src/app/cli/plot.c and
src/app/inspect/plot.c, and then starts the same script as they do."""

from __future__ import annotations

import getopt
import importlib.util
import json
import math
import os
import sys
import textwrap
from typing import Any, NamedTuple

from .errors import InputError
from .launch import launch
from .results import check_attributes, check_datasets

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
LEAST_DPI, MOST_DPI = 30, 1200


class Option(NamedTuple):
    kind: type  # of its value; a list gathers texts, and a bool takes none
    argument: str
    help: str


OPTIONS = {
    "output": Option(str, "FILE", "a .png, .pdf or .svg (default: the first result's name with "
                     ".png)"),
    "field": Option(str, "NAME", "phi_ratio (default), phi (default with --units dusty), error, or "
                    "one that the deck asked for: phi_induced, e_x, e_y, e_z, charge_density"),
    "units": Option(str, "NAME", "deck (default), or dusty: lengths in the electron Debye length, "
                    "and potentials in |Q|/(4 pi eps0) over that length"),
    "lengths": Option(str, "UNIT", "for the axes and the options below: deck, wake (v0/omega_p), "
                      "debye, debye_e (the electrons' alone), or for an SI result mm or um "
                      "(default: as --units has it)"),
    "plane": Option(str, "AXIS=VALUE", "draw the nearest plane of a volume, such as y=0 or x=-10 "
                    "(default: z=0)"),
    "cut": Option(list, "AXIS=VALUE", "draw the nearest line of the grid, such as y=0 or r=48, as "
                  "a curve; may be repeated"),
    "x-min": Option(float, "X", "the left edge"),
    "x-max": Option(float, "X", "the right edge"),
    "y-max": Option(float, "Y", "how far from the axis a map reaches"),
    "limit": Option(float, "VALUE", "show values from -VALUE to VALUE"),
    "linear": Option(bool, "", "a linear colour scale, in place of one that brings out weak "
                     "features"),
    "title": Option(str, "TEXT", "in place of the deck's; ' ' for none"),
    "dpi": Option(int, "N", "dots per inch (default 200)"),
    "help": Option(bool, "", "print this help"),
}
LETTERS = {"-o": "output", "-h": "help"}


def print_help() -> None:
    print("Usage: python -m etawake plot [OPTION...] FILE.h5...\n\nDraws a result, a sweep's "
          "table, or the cuts of several results.\nAn earlier figure of the same name is "
          "replaced.\n\nOptions:")
    letters = {name: f"{letter}," for letter, name in LETTERS.items()}
    for name, option in OPTIONS.items():
        start = f"  {letters.get(name, ''):3} --{name} {option.argument}"
        print(textwrap.fill(option.help, 80, initial_indent=f"{start:27} ",
                            subsequent_indent=" " * 28))


def converted(name: str, text: str) -> Any:
    option = OPTIONS[name]
    if option.kind is bool:
        return True
    if not text:
        raise InputError(f"--{name} needs a value ({option.argument})")
    if option.kind not in (int, float):
        return text
    try:
        if math.isfinite(option.kind(text)):
            return option.kind(text)
    except (ValueError, OverflowError):
        pass
    raise InputError(f"--{name} needs a {'whole ' * (option.kind is int)}number, not '{text}'")


def parse(words: list[str]) -> tuple[dict[str, Any], list[str]]:
    """The options that were given, by their long names, and the operands."""
    try:  # argparse would take a value such as -1e-3 for an option
        pairs, paths = getopt.gnu_getopt(words, "o:h", [
            name + "=" * (option.kind is not bool) for name, option in OPTIONS.items()])
    except getopt.GetoptError as error:
        raise InputError(f"{error}; see 'python -m etawake plot --help'") from None
    given: dict[str, Any] = {name: [] for name, option in OPTIONS.items() if option.kind is list}
    for word, text in pairs:
        name = LETTERS.get(word, word[2:])
        value = converted(name, text)
        given[name] = [*given[name], value] if OPTIONS[name].kind is list else value
    return given, paths


def check_options(given: dict[str, Any]) -> None:
    if given.get("x-min", -math.inf) >= given.get("x-max", math.inf):
        raise InputError("--x-min must be less than --x-max")
    for name in "y-max", "limit":
        if given.get(name, 1) <= 0:
            raise InputError(f"--{name} must be positive")
    if not LEAST_DPI <= given.get("dpi", LEAST_DPI) <= MOST_DPI:
        raise InputError(f"--dpi needs a whole number from {LEAST_DPI} to {MOST_DPI}, not "
                         f"'{given['dpi']}'")


def check_result(path: str) -> None:
    import h5py

    if not os.path.isfile(path):
        raise InputError(f"{path} is not a regular file" if os.path.exists(path)
                         else f"cannot read {path}: No such file or directory")
    try:
        with h5py.File(path, "r") as file:
            check_attributes(path, file.attrs)
            check_datasets(path, file.attrs, file)
    except OSError as error:
        raise InputError(f"cannot open {path} as a result of etawake: {error}") from None


def check_output(output: str, paths: list[str]) -> None:
    if os.path.splitext(output)[1].lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"the figure's name must end in .png, .pdf or .svg, not '{output}'")
    if os.path.exists(output) and not os.path.isfile(output):
        raise InputError(f"the output {output} is not a regular file; name a file")
    if os.path.exists(output) and any(os.path.samefile(output, path) for path in paths):
        raise InputError(f"the output {output} is the result itself; choose another name")


def plot(words: list[str]) -> None:
    """Exits with the script's status, unless it only prints the help."""
    given, paths = parse(words)
    if given.pop("help", False):
        return print_help()
    if not paths:
        raise InputError("expected FILE.h5...; see 'python -m etawake plot --help'")
    check_options(given)
    if not all(map(importlib.util.find_spec, ("matplotlib", "h5py"))):
        raise ImportError(f"plotting needs matplotlib and h5py in {sys.executable}; install them, "
                          "as with pip install matplotlib h5py")
    for path in paths:
        check_result(path)
    output = given.get("output", os.path.splitext(paths[0])[0] + ".png")
    check_output(output, paths)
    sys.argv[1:] = [paths[0], output, json.dumps(given), *paths[1:]]
    launch("command")
