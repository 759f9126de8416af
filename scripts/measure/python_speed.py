"""Times a map from Python and from `etawake run`, in turn, and prints the ratios.

The plasma is the paper's supersonic one. Python's time runs from the description of the plasma to
the array, with coordinates from np.meshgrid. The command's is that of its process, and its solving
is what it records as compute_seconds, without starting or writing. Each is the least of the
repeats. The package must be installed, or on PYTHONPATH.
"""

from __future__ import annotations

import os
import resource
import time
from typing import Callable

import etawake
import h5py
import numpy as np
from program import Program, new_parser, open_program, positive, print_heading, print_row

DECK = """\
&particle speed = 32 /
&species omega_p = 1, v_th = 1 /
&species model = 'static', k_debye = 0.125 /
&grid x_min = -600, x_max = 100, nx = {side}, y_max = 200, ny = {side} /
&solver method = '{method}' /
"""

# A spectral map takes milliseconds, so its least time needs more repeats.
REPEATS = {"romberg": 1, "spectral": 10}


def timed(work: Callable[[], None], whose: int) -> tuple[float, float]:
    """The wall and the CPU time."""
    def clocks() -> tuple[float, float]:
        used = resource.getrusage(whose)
        return time.perf_counter(), used.ru_utime + used.ru_stime

    before = clocks()
    work()
    after = clocks()
    return after[0] - before[0], after[1] - before[1]


def compare(program: Program, method: str, side: int, threads: int) -> None:
    (program.folder / "deck.nml").write_text(DECK.format(side=side, method=method))
    x, y = np.meshgrid(*etawake.load_deck(program.folder / "deck.nml").axes.values())
    found = []

    def in_python() -> None:
        plasma = etawake.Plasma(etawake.Maxwellian(omega_p=1, v_th=1),
                                etawake.Static(k_debye=0.125))
        found.append(plasma.wake(speed=32, method=method, threads=threads).phi_ratio(x, y))

    times, same = [], True
    for _ in range(program.repeats * REPEATS[method]):
        python = timed(in_python, resource.RUSAGE_SELF)
        command = timed(lambda: program.call("run", "deck.nml", "--whole", f"--threads={threads}"),
                        resource.RUSAGE_CHILDREN)
        with h5py.File(program.folder / "deck.h5", "r") as file:
            times.append([*python, *command, file["timing"].attrs["compute_seconds"]])
            same &= np.array_equal(found.pop(), file["phi_ratio"])
        os.remove(program.folder / "deck.h5")
    wall, cpu, command_wall, command_cpu, solving = np.array(times).min(axis=0)
    print_row(method, *(f"{seconds:.3g} s" for seconds in (wall, command_wall, solving)),
              f"{wall / command_wall:.2f}", f"{cpu / command_cpu:.2f}", "yes" if same else "NO")


def main() -> None:
    parser = new_parser(__doc__, repeats=3)
    parser.add_argument("--side", type=positive, default=1000, help="of the map (default: 1000)")
    parser.add_argument("--threads", type=positive, default=2, help="(default: 2)")
    options = parser.parse_args()
    with open_program(options) as program:
        print_heading("method", "Python", "the command", "its solving", "ratio",
                      "ratio of CPU time", "same bits")
        for method in REPEATS:
            compare(program, method, options.side, options.threads)


if __name__ == "__main__":
    main()
