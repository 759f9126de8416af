"""Draws the cost of romberg and spectral against distance and against V/v_th.

The plasma has Maxwellian ions and static electrons, at Mach 4, and lengths are in V/omega_p. For a
distance r, romberg solves an arc of that radius behind the charge, and spectral a map that reaches
x = -r. Times include set-up, on one thread at tolerance 1e-6. They are printed as well.
"""

from __future__ import annotations

import argparse
import dataclasses
import math
import subprocess
import sys

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from program import (Array, Program, listed, new_parser, open_program, positive, print_heading,
                     print_row)

MACH = 4
HOTTEST, WARM = 4.0, 32.0  # V/v_th; the second is that of inputs/supersonic.nml
NEAR = 15.0  # the reach of that deck's window
COLOURS = {"romberg": "tab:blue", "spectral": "tab:red"}
STYLES = ("o-", "s--")


@dataclasses.dataclass(frozen=True)
class Case:
    method: str
    distance: float
    coldness: float  # V/v_th

    def deck(self, side: int) -> str:
        r = self.distance
        if self.method == "romberg":
            grid = f"kind = 'polar', r = {r}, psi = {listed(arc_angles(side))}"
        else:
            grid = f"x_min = {-r}, x_max = {r / 3}, nx = {side}, y_max = {r / 3}, ny = {side}"
        return (f"&particle speed = 1 /\n&species omega_p = 1, v_th = {1 / self.coldness} /\n"
                f"&species model = 'static', k_debye = {MACH} /\n"
                f"&grid {grid} /\n&solver method = '{self.method}' /\n")


def arc_angles(count: int) -> Array:
    """Even steps would miss the Mach cone and the wake's core, so those come first."""
    chosen = [math.degrees(math.asin(1 / MACH)), 0.1, 0.001][:count]
    others = count - len(chosen)
    even = [90 * (index + 0.5) / others for index in range(others)]
    return np.array([180 - angle for angle in chosen + even])


@dataclasses.dataclass
class Timer:
    program: Program
    side: int
    limit: float
    machine: str = ""

    def measure(self, cases: list[Case]) -> list[tuple[float, int]]:
        """The time and flagged points of each case, up to the first that takes too long."""
        found = []
        for case in cases:
            names = case.method, f"{case.distance:.4g}", f"{case.coldness:.4g}"
            try:
                solution = self.program.solve(case.deck(self.side), self.limit)
            except subprocess.TimeoutExpired:
                print_row(*names, f"a run takes over {self.limit:g}", "")
                break
            self.machine = solution.machine
            shared_by = self.side if case.method == "romberg" else 1
            found.append((solution.seconds / shared_by, solution.missed))
            print_row(*names, f"{found[-1][0]:.3g}", solution.missed)
        return found


def draw_curve(axes: Axes, places: Array, found: list[tuple[float, int]], style: str, method: str,
               label: str) -> None:
    if len(found) < len(places):
        label += " (cut short)"
    axes.loglog(places[:len(found)], [seconds for seconds, _ in found], style,
                color=COLOURS[method], markersize=4, label=f"{method}, {label}")
    for place, (seconds, missed) in zip(places, found):
        if missed:
            axes.plot(place, seconds, "kx", markersize=9, label="some points flagged")


def in_tex(number: float) -> str:
    power = math.log10(number)
    return f"10^{{{power:.0f}}}" if power > 3 and power.is_integer() else f"{number:g}"


def draw(timer: Timer, options: argparse.Namespace) -> Figure:
    figure = Figure(figsize=(8.4, 5.2), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    distances = np.geomspace(1, options.farthest, options.steps)
    coldnesses = np.geomspace(HOTTEST, options.coldest, options.steps)
    for method in COLOURS:
        for style, coldness in zip(STYLES, (WARM, options.coldest)):
            found = timer.measure([Case(method, r, coldness) for r in distances])
            draw_curve(left, distances, found, style, method,
                       rf"$V/v_\mathrm{{th}} = {in_tex(coldness)}$")
        # A map that reaches far is dear at any temperature, as the left panel shows.
        for style, r in zip(STYLES, (NEAR, options.farthest) if method == "romberg" else (NEAR,)):
            found = timer.measure([Case(method, r, coldness) for coldness in coldnesses])
            draw_curve(right, coldnesses, found, style, method,
                       rf"$r = {in_tex(r)}\,V/\omega_\mathrm{{p}}$")
    left.set(xlabel=r"distance $r\,\omega_\mathrm{p}/V$",
             ylabel=f"seconds for one point (romberg),\nor a {timer.side} × {timer.side} map "
                    "(spectral)")
    right.set(xlabel=r"$V/v_\mathrm{th}$")
    for axes in left, right:
        axes.grid(alpha=0.3)
        handles, labels = axes.get_legend_handles_labels()
        once = dict(zip(labels, handles))
        axes.legend(once.values(), once.keys(), fontsize="small", frameon=False,
                    loc="upper center", bbox_to_anchor=(0.5, -0.17))
    figure.suptitle(f"{timer.machine}, one thread", parse_math=False, fontsize="medium")
    return figure


def main() -> None:
    parser = new_parser(__doc__, repeats=2)
    parser.add_argument("picture", metavar="FILE.png")
    parser.add_argument("--farthest", type=float, default=1000, help="r (default: %(default)g)")
    parser.add_argument("--coldest", type=float, default=1e6, help="V/v_th (default: %(default)g)")
    parser.add_argument("--steps", type=positive, default=7,
                        help="along each curve (default: %(default)s)")
    parser.add_argument("--side", type=positive, default=100,
                        help="points on an arc, and along a map's side (default: %(default)s)")
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS",
                        help="a longer run ends its curve (default: %(default)g)")
    options = parser.parse_args()
    if not (options.farthest >= 1 and options.coldest >= HOTTEST and options.limit > 0):
        parser.error(f"needs --farthest from 1, --coldest from {HOTTEST:g} and a positive --limit")
    print_heading("method", "r", "V/v_th", "seconds", "flagged points")
    with open_program(options) as program:
        figure = draw(Timer(program, options.side, options.limit), options)
    try:
        figure.savefig(options.picture, dpi=110)
    except (OSError, ValueError) as error:
        sys.exit(f"cannot write {options.picture}: {error}")


if __name__ == "__main__":
    main()
