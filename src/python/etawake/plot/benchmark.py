"""Draws time against accuracy: etawake bench --curve --json | python3 plot_curve.py FILE.png"""

from __future__ import annotations

import json
import sys

from matplotlib.axes import Axes
from matplotlib.figure import Figure

PAPER_SECONDS = {"subsonic": 0.03, "supersonic": 0.09}
COLOURS = {"subsonic": "tab:blue", "supersonic": "tab:red"}
STYLES = {"classic": "s--", "romberg": "o-"}
ARC_COLOURS = {"far": "tab:orange", "cold": "tab:green"}


def draw_rows(axes: Axes, rows: list[dict[str, float]], style: str, colour: str,
              label: str) -> None:
    axes.loglog([row["worst_error"] for row in rows], [row["seconds_per_point"] for row in rows],
                style, color=colour, markersize=4, label=label)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    measured = json.load(sys.stdin)
    figure = Figure(figsize=(8.4, 4.2), layout="constrained")
    axes = figure.add_subplot()
    for case, colour in COLOURS.items():
        axes.axhline(PAPER_SECONDS[case], color=colour, linestyle=":", linewidth=1,
                     label=f"{case}, quoted in the paper")
        for method, style in STYLES.items():
            rows = [row for row in measured["curve"]
                    if (row["case"], row["method"]) == (case, method)]
            draw_rows(axes, rows, style, colour, f"{case}, {method}")
    for case, colour in ARC_COLOURS.items():
        rows = [row for row in measured.get("far_curve", []) if row["case"] == case]
        if rows:
            draw_rows(axes, rows, STYLES["romberg"], colour,
                      rf"{case}, $r = {rows[0]['distance']:g}\,V/\omega_\mathrm{{p}}$, romberg")
    axes.invert_xaxis()
    axes.set(xlabel=r"worst true error in $\varphi/\varphi_0$", ylabel="seconds for an inversion")
    axes.set_title(f"{measured['cpu']}, {measured['instruction_set']}, one thread",
                   parse_math=False, fontsize="medium")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(sys.argv[1], dpi=110)
