"""Times maps and volumes across a magnetic field, and sets a plain 3-D FFT beside one of them.

The grids span the points of each table in tests/reference/crossed, at tolerance 1e-4. The FFT
has the best of several boxes, and only the making of its spectrum and its transform are timed.
Its errors are in phi/phi_0: at the table's points against the table, and on the map against
etawake.
"""

from __future__ import annotations

import dataclasses
import math
import time
from pathlib import Path

import numpy as np

from crossed_fft import Box, ratio_at, spectrum, transform
from program import (Array, Program, Solution, new_parser, open_program, positive, print_heading,
                     print_row)

REFERENCE = Path(__file__).resolve().parents[2] / "tests" / "reference" / "crossed"
PLASMAS = ["right", "oblique", "flat", "bunch"]
TOLERANCE = 1e-4
# A larger box has fainter images but coarser nodes, so its side grows as the root of the size.
BOX_LENGTHS = [5.0, 7.0, 10.0]


def table_of(name: str) -> Array:
    """Rows of x, y, z and phi/phi_0."""
    return np.loadtxt(REFERENCE / f"crossed_{name}.csv", delimiter=",", skiprows=1)[:, :4]


def axes_of(name: str, side: int) -> list[Array]:
    return [np.linspace(min(column), max(column), side) for column in table_of(name).T[:3]]


def solve(program: Program, name: str, side: int, dimensions: int, threads: int) -> Solution:
    plasma = (REFERENCE / f"crossed_{name}.nml").read_text().partition("&grid")[0]
    grid = ", ".join(f"{letter}_min = {axis[0]}, {letter}_max = {axis[-1]}, n{letter} = {side}"
                     for letter, axis in zip("xyz"[:dimensions], axes_of(name, side)))
    deck = f"{plasma}&grid {grid} /\n&solver tolerance = {TOLERANCE} /\n"
    return min((program.solve_once(deck, threads=threads) for _ in range(program.repeats)),
               key=lambda solution: solution.seconds)


@dataclasses.dataclass(frozen=True)
class Trial:
    box: Box
    seconds: float
    table_error: float
    map_errors: Array


def try_box(box: Box, truth: Array) -> Trial:
    start = time.perf_counter()
    values = spectrum(box)
    transform(values)
    seconds = time.perf_counter() - start
    at_table = [ratio_at(box, values, row[:1], row[1:2], row[2])[0] - row[3]
                for row in table_of("oblique")]
    x, y = np.meshgrid(*axes_of("oblique", len(truth))[:2])
    on_map = ratio_at(box, values, x.ravel(), y.ravel(), 0.0) - truth.ravel()
    return Trial(box, seconds, float(np.abs(at_table).max()), np.abs(on_map))


def compare(program: Program, sizes: list[int], side: int) -> str:
    ours = solve(program, "oblique", side, 2, threads=1)
    print_heading("FFT", "side of the box", "time", "time over etawake's", "error at the table",
                  "worst error on the map", "points beyond 1e-4")
    for size in sizes:
        best = min((try_box(Box(size, length * math.sqrt(size)), ours.phi_ratio)
                    for length in BOX_LENGTHS), key=lambda trial: trial.table_error)
        print_row(f"{size}³", f"{best.box.length:.0f}", f"{best.seconds:.2g} s",
                  f"{best.seconds / ours.seconds:.2g}", f"{best.table_error:.1e}",
                  f"{best.map_errors.max():.1e}", f"{np.mean(best.map_errors > TOLERANCE):.0%}")
    return f"\nOn one thread, etawake's map takes {ours.seconds:.2g} s.\n{ours.machine}"


def main() -> None:
    parser = new_parser(__doc__, repeats=3)
    parser.add_argument("--plasmas", nargs="*", choices=PLASMAS, default=PLASMAS)
    parser.add_argument("--side", type=positive, default=100, help="of a map (default: 100)")
    parser.add_argument("--cube", type=positive, default=64, help="side of a volume (default: 64)")
    parser.add_argument("--threads", type=positive, default=2, help="for those (default: 2)")
    parser.add_argument("--sizes", type=positive, nargs="+", default=[128, 256, 512], metavar="N",
                        help="of the N^3 transforms, which are even (default: 128 256 512)")
    options = parser.parse_args()
    if any(size % 2 for size in options.sizes):
        parser.error("a size is even")
    with open_program(options) as program:
        print_heading("plasma", "map", "flagged", "volume", "flagged", "volume over map")
        for name in options.plasmas:
            flat = solve(program, name, options.side, 2, options.threads)
            whole = solve(program, name, options.cube, 3, options.threads)
            print_row(name, f"{flat.seconds:.2g} s", flat.missed, f"{whole.seconds:.2g} s",
                      whole.missed, f"{whole.seconds / flat.seconds:.2g}")
        print()
        print(compare(program, options.sizes, options.side))


if __name__ == "__main__":
    main()
