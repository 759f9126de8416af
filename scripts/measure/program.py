"""What the measuring scripts share: their common options, and running etawake on a deck."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

POINTS_MISSED = 3  # the exit status of a run that flagged points, but wrote its result
LONG_SECONDS = 0.5  # over which a timing's noise no longer shows on a logarithmic axis


@dataclasses.dataclass(frozen=True)
class Solution:
    phi_ratio: Array
    seconds: float  # set-up and solving, on one thread unless more are asked for
    missed: int
    machine: str


@dataclasses.dataclass(frozen=True)
class Program:
    path: Path
    folder: Path
    repeats: int

    def call(self, *arguments: str, timeout: float | None = None) -> None:
        done = subprocess.run([self.path, *arguments, "--quiet"], cwd=self.folder, timeout=timeout,
                              stderr=subprocess.PIPE, text=True)
        if done.returncode not in (0, POINTS_MISSED):
            sys.exit(done.stderr.strip() or f"etawake ended with status {done.returncode}")

    def solve_once(self, deck: str, timeout: float | None = None, threads: int = 1) -> Solution:
        (self.folder / "deck.nml").write_text(deck)
        self.call("run", "deck.nml", "--force", "--whole", "--threads", str(threads),
                  timeout=timeout)
        with h5py.File(self.folder / "deck.h5", "r") as file:
            origin = file["provenance"].attrs
            return Solution(file["phi_ratio"][...], file["timing"].attrs["compute_seconds"],
                            file["accuracy"].attrs["missed_points"],
                            f"{origin['cpu']}, {origin['instruction_set']}")

    def solve(self, deck: str, timeout: float | None = None) -> Solution:
        """The fastest of the repeats. A long run is not repeated."""
        runs = [self.solve_once(deck, timeout)]
        while len(runs) < self.repeats and runs[0].seconds < LONG_SECONDS:
            runs.append(self.solve_once(deck, timeout))
        return min(runs, key=lambda solution: solution.seconds)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def new_parser(description: str | None, repeats: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", default="etawake", help="the program (default: on PATH)")
    parser.add_argument("--repeats", type=positive, default=repeats,
                        help="of each timing (default: %(default)s)")
    return parser


@contextlib.contextmanager
def open_program(options: argparse.Namespace) -> Iterator[Program]:
    """The program, with a temporary folder to work in."""
    path = shutil.which(options.program)
    if not path:
        sys.exit(f"cannot find {options.program}; name it with --program")
    with tempfile.TemporaryDirectory(prefix="etawake-") as folder:
        yield Program(Path(path).resolve(), Path(folder), options.repeats)


def listed(values: Array) -> str:
    """As a deck's list."""
    return ", ".join(repr(float(value)) for value in values)


def print_row(*cells: object) -> None:
    """Of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*names: str) -> None:
    print_row(*names)
    print("|---" * len(names) + "|")
