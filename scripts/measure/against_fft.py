"""Compares spectral with a 3-D FFT in time and error, on tests/reference/collisional.nml.

Errors are the worst in phi/phi_0. Those on the FFT's nodes at z = 0, within the window of the
reference table, are against spectral at tolerance 1e-10. Those at the table's own points are
against the table. Both methods have one thread, and the FFT has the best of several boxes.
"""

from __future__ import annotations

import csv
import dataclasses
import math
import time
from pathlib import Path

import numpy as np

from fft_wake import Box, Plane
from program import (Array, Program, listed, new_parser, open_program, positive, print_heading,
                     print_row)

REFERENCE = Path(__file__).resolve().parents[2] / "tests" / "reference"
TOLERANCE, TIGHT_TOLERANCE = 1e-6, 1e-10
SMALLEST_SIZE = 32  # whose boxes are still longer than the window
# A larger box has fainter images but coarser nodes, so its sides grow as the root of the size.
# These, times that root, are the middle box of those tried; `--boxes 5` finds little better.
LENGTH, WIDTH = 65.0, 17.0
BOX_STEP = 1.3


@dataclasses.dataclass(frozen=True)
class Trial:
    box: Box
    seconds: float
    grid: str  # the nodes in the window
    truth: Array
    node_error: float
    table_error: float


def deck(grid: str, tolerance: float) -> str:
    plasma = (REFERENCE / "collisional.nml").read_text().partition("&grid")[0]
    return f"{plasma}&grid {grid} /\n&solver method = 'spectral', tolerance = {tolerance} /\n"


def worst(values: Array, truth: Array) -> float:
    """Infinite if any is NaN."""
    return float(np.nan_to_num(np.abs(values - truth), nan=np.inf, posinf=np.inf).max())


def boxes(size: int, count: int) -> list[Box]:
    scales = [math.sqrt(size) * BOX_STEP**(step - (count - 1) // 2) for step in range(count)]
    return [Box(size, LENGTH * along, WIDTH * across) for along in scales for across in scales]


def timed_plane(box: Box) -> tuple[Plane, float]:
    start = time.perf_counter()
    plane = Plane(box)
    return plane, time.perf_counter() - start


def try_box(program: Program, box: Box, table: dict[str, Array]) -> Trial:
    plane, seconds = timed_plane(box)
    x, y, ratio = plane.on_nodes(min(table["x"]), max(table["x"]), max(table["y"]))
    grid = f"x = {listed(x)},\ny = {listed(y)}"
    tight = program.solve_once(deck(grid, TIGHT_TOLERANCE))
    if tight.missed:
        raise SystemExit(f"the reference missed its tolerance at {tight.missed} points")
    return Trial(box, seconds, grid, tight.phi_ratio, worst(ratio, tight.phi_ratio),
                 worst(plane.between_nodes(table["x"], table["y"]), table["phi_ratio"]))


def compare(program: Program, size: int, count: int, table: dict[str, Array]) -> None:
    best = min((try_box(program, box, table) for box in boxes(size, count)),
               key=lambda trial: trial.node_error)
    seconds = min([best.seconds] + [timed_plane(best.box)[1] for _ in range(program.repeats - 1)])
    spectral = program.solve(deck(best.grid, TOLERANCE))
    print_row(f"{size}³", f"{best.box.length:.0f} × {best.box.width:.0f}²", best.truth.size,
              f"{seconds:.2g} s", f"{best.node_error:.1e}", f"{best.table_error:.1e}",
              f"{spectral.seconds:.2g} s", f"{worst(spectral.phi_ratio, best.truth):.1e}")


def main() -> None:
    parser = new_parser(__doc__, repeats=3)
    parser.add_argument("--sizes", type=positive, nargs="+", default=[64, 128, 256, 512],
                        metavar="N", help="of the N^3 transforms (default: 64 128 256 512)")
    parser.add_argument("--boxes", type=positive, default=3, metavar="N",
                        help="try N lengths and N widths (default: %(default)s)")
    options = parser.parse_args()
    if any(size < SMALLEST_SIZE or size % 2 for size in options.sizes):
        parser.error(f"a size is even, and at least {SMALLEST_SIZE}")
    with open(REFERENCE / "collisional.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    table = {name: np.array([float(row[name]) for row in rows]) for name in ("x", "y", "phi_ratio")}
    with open_program(options) as program:
        print_heading("FFT", "box", "nodes in the window", "time", "error on them",
                      "error at the table", "`spectral`'s time", "its error on the nodes")
        for size in options.sizes:
            compare(program, size, options.boxes, table)
        (program.folder / "points.csv").write_bytes((REFERENCE / "collisional.csv").read_bytes())
        spectral = program.solve(deck("kind = 'points', file = 'points.csv'", TOLERANCE))
    print(f"\nAt the table's {len(rows)} points, spectral takes {spectral.seconds:.2g} s and "
          f"errs by {worst(spectral.phi_ratio, table['phi_ratio']):.1e}.\n{spectral.machine}")


if __name__ == "__main__":
    main()
