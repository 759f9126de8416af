"""Times a long sweep without a grid against the solving of its cases alone.

The solving is a loop over the library's own calls, which resolves each case and finds its extrema
on one thread, and keeps nothing. The sweep is the whole process of `etawake run`, with its table
and a file for each case. The two take turns, and medians are printed. TMPDIR chooses the disk.
"""

from __future__ import annotations

import ctypes
import os
import shutil
import statistics
import subprocess
import sys
import time

from etawake._library import call, library
from etawake.deck import Reading
from program import Program, new_parser, open_program, positive, print_heading, print_row

DECK = """\
&species name = 'ions', omega_p = 1, temperature_ratio = 10 /
&species name = 'electrons', model = 'static', k_debye = 1 /
&sweep key = 'particle.mach', min = 0.1, max = 3, count = {side},
       key2 = 'species.ions.temperature_ratio', min2 = 1, max2 = 400, count2 = {side},
       spacing2 = 'log' /
"""


def time_solving(deck: str, cases: int) -> float:
    problem = Reading("deck", deck).problem()
    start = time.perf_counter()
    for index in range(cases):
        call(library.etawake_problem_select_case, problem, ctypes.c_size_t(index))
        problem.resolve()
        problem.get("measured_wavelength")
    return time.perf_counter() - start


def time_sweep(program: Program, threads: int) -> tuple[float, float]:
    """Seconds, and the most memory in bytes."""
    folder = program.folder / "sweep"
    folder.mkdir()
    start = time.perf_counter()
    with subprocess.Popen([program.path, "run", "../deck.nml", "-o", "deck.h5", "--quiet",
                           "--whole", "--threads", str(threads)], cwd=folder) as process:
        kilobytes = 0
        while process.poll() is None:
            kilobytes = max(kilobytes, peak_kilobytes(process.pid))
            time.sleep(0.01)
    seconds = time.perf_counter() - start
    if process.returncode != 0:
        sys.exit(f"etawake ended with status {process.returncode}")
    shutil.rmtree(folder)
    os.sync()
    return seconds, 1024.0 * kilobytes


def peak_kilobytes(process: int) -> int:
    """As Linux shows it. The figure of wait4 would count this Python's memory too."""
    try:
        with open(f"/proc/{process}/status") as status:
            return next((int(line.split()[1]) for line in status if line.startswith("VmHWM")), 0)
    except OSError:
        return 0


def measure(program: Program, side: int, threads: int) -> None:
    deck = DECK.format(side=side)
    (program.folder / "deck.nml").write_text(deck)
    runs = [(time_solving(deck, side**2), *time_sweep(program, threads))
            for _ in range(program.repeats)]
    solving, sweep, memory = (statistics.median(values) for values in zip(*runs))
    ratio = statistics.median(whole / alone for alone, whole, _ in runs)
    print_row(side**2, threads, f"{solving:.2f} s", f"{sweep:.2f} s", f"{ratio:.2f}",
              f"{memory / 1e6:.1f} MB")


def main() -> None:
    parser = new_parser(__doc__, repeats=3)
    parser.add_argument("--sides", type=positive, nargs="+", default=[10, 100], metavar="N",
                        help="values of each of the two keys; a row for each (default: 10 100)")
    parser.add_argument("--threads", type=positive, nargs="+", default=[1], metavar="N",
                        help="of the sweep; a row for each (default: 1)")
    options = parser.parse_args()
    print_heading("cases", "threads", "solving", "sweep", "sweep over solving", "memory")
    for side in options.sides:
        for threads in options.threads:
            with open_program(options) as program:
                measure(program, side, threads)


if __name__ == "__main__":
    main()
