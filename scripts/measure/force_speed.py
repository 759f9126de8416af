"""Times the forces among grains in flowing argon, from the solver and from tables, on one thread.

The plasma is that of inputs/dust_argon.nml at Mach 1.2. The grains are scattered in a cube of 5
electron Debye lengths, and the table reaches 10. A pair is both forces between two grains. The
error is the largest in any force, over the sum of the sizes of its bare parts. The package must be
installed, or on PYTHONPATH.
"""

from __future__ import annotations

import time
import timeit
from typing import Any

import etawake
import numpy as np
from program import new_parser, positive, print_heading, print_row

SOLVED_GRAINS = 40


def main() -> None:
    parser = new_parser(__doc__, repeats=5)
    parser.add_argument("--grains", type=positive, default=1000, help="(default: 1000)")
    parser.add_argument("--tolerances", type=float, nargs="+", default=[1e-3, 1e-6])
    options = parser.parse_args()
    plasma = etawake.Plasma(etawake.Maxwellian(omega_p=1, v_th=0.0928), etawake.Static(k_debye=1))
    places = np.random.default_rng(1).uniform(0, 5, (max(options.grains, SOLVED_GRAINS), 3))
    few = places[:SOLVED_GRAINS]
    exact = plasma.wake(mach=1.2, tolerance=1e-10).forces(few, 1)
    bare = (1 / (((few[:, None] - few)**2).sum(-1) + np.diag([np.inf] * len(few)))).sum(1)

    def per_pair(source: Any, grains: Any) -> float:
        seconds = timeit.repeat(lambda: source.forces(grains, 1), number=1, repeat=options.repeats)
        return min(seconds) / (len(grains) * (len(grains) - 1) / 2)

    print_heading("tolerance", "making the table", "size", "a pair", "by the solver", "ratio",
                  "error")
    for tolerance in options.tolerances:
        wake = plasma.wake(mach=1.2, tolerance=tolerance, threads=1)
        start = time.perf_counter()
        table = wake.force_table(10)
        making = time.perf_counter() - start
        tabled, solved = per_pair(table, places), per_pair(wake, few)
        error = np.max(np.abs(table.forces(few, 1) - exact) / bare[:, None])
        print_row(f"{tolerance:g}", f"{making:.2g} s", f"{table.info.bytes / 1e3:.0f} kB",
                  f"{tabled * 1e9:.0f} ns", f"{solved * 1e6:.0f} µs", f"{solved / tabled:.0f}",
                  f"{error:.1g}")


if __name__ == "__main__":
    main()
