"""Times `etawake merge` against a plain copy of the same shards.

The copy is `cp --reflink=never` and a sync of each file, since merge syncs its result too. The two
take turns on cached shards, and medians are printed. TMPDIR chooses the disk, which needs room for
twice the result.
"""

from __future__ import annotations

import shutil
import statistics
import subprocess
import time

from program import Program, new_parser, open_program, positive, print_heading, print_row

# The values do not matter to a merge, so these are the cheapest: a static plasma, on the axis.
DECK = """\
&particle speed = 0 /
&species model = 'static', k_debye = 1 /
&grid x_min = 1, x_max = 2, nx = {side}, y = {side}*0 /
&solver method = '{method}', tolerance = 0.1 /
"""


def make_shards(program: Program, method: str, side: int, count: int) -> list[str]:
    (program.folder / "deck.nml").write_text(DECK.format(method=method, side=side))
    names = [f"{index}.h5" for index in range(count)]
    for index, name in enumerate(names):
        program.call("run", "deck.nml", "--shard", f"{index}/{count}", "-o", name)
    return names


def time_merge(program: Program, shards: list[str]) -> float:
    start = time.perf_counter()
    program.call("merge", "-o", "merged.h5", *shards)
    seconds = time.perf_counter() - start
    (program.folder / "merged.h5").unlink()
    return seconds


def time_copy(program: Program, shards: list[str]) -> float:
    copies = program.folder / "copies"
    copies.mkdir()
    start = time.perf_counter()
    subprocess.run(["cp", "--reflink=never", *shards, copies], cwd=program.folder, check=True)
    subprocess.run(["sync", *shards, "."], cwd=copies, check=True)
    seconds = time.perf_counter() - start
    shutil.rmtree(copies)
    return seconds


def measure(program: Program, method: str, side: int, count: int) -> None:
    shards = make_shards(program, method, side, count)
    size = sum((program.folder / name).stat().st_size for name in shards)
    pairs = [(time_merge(program, shards), time_copy(program, shards))
             for _ in range(program.repeats)]
    merge, copy = (statistics.median(times) for times in zip(*pairs))
    ratio = statistics.median(merged / copied for merged, copied in pairs)
    print_row(method, count, f"{size / 1e6:.1f} MB", f"{merge:.3f} s",
              f"{size / merge / 1e9:.2f} GB/s", f"{copy:.3f} s", f"{ratio:.2f}")


def main() -> None:
    parser = new_parser(__doc__, repeats=7)
    parser.add_argument("--side", type=positive, default=4096,
                        help="points along each side of the map (default: %(default)s)")
    parser.add_argument("--shards", type=positive, nargs="+", default=[8], metavar="N",
                        help="how many; a row for each (default: 8)")
    parser.add_argument("--methods", nargs="+", choices=("romberg", "spectral"),
                        default=["romberg", "spectral"], help="whose tiles (default: both)")
    options = parser.parse_args()
    print_heading("method", "shards", "size", "merge", "rate", "copy", "merge over copy")
    for method in options.methods:
        for count in options.shards:
            with open_program(options) as program:
                measure(program, method, options.side, count)


if __name__ == "__main__":
    main()
