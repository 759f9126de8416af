"""Redraws the three computed figures of Dewar and Leykam (arXiv:1107.5201) with etawake.

It leaves subsonic, supersonic and eta in FOLDER, with the decks and results behind them.
"""

from __future__ import annotations

import argparse
import ctypes
import dataclasses
import math
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from .colours import add_colour_bar, diverging
from .figures import draw_result, new_figure, provenance, save
from .view import View

IONS = "&species name = 'ions', omega_p = 1, v_th = 1 /"
ELECTRONS = "&species name = 'electrons', model = 'static', k_debye = 0.125 /"
SUBSONIC_SPEED = 4
SUPERSONIC_SPEED = 32
ARCS = (1.5, 7.5, 15)  # radii, in units of v0/omega_p like every length below
CURVE_POINTS = 1801
ETA_REACH = 4  # half the side of the square of z; along the cut, eta goes through most of a wave
ETA_POINTS = 100  # each side of the imaginary axis
ETA_CONTOURS = np.arange(-3.875, 4, 0.25)  # not 0, which Re eta takes all along an edge
IN_WAKE_LENGTHS = View(lengths="wake")


@dataclasses.dataclass(frozen=True)
class Runner:
    program: str
    folder: Path
    points: int
    origins: list[str] = dataclasses.field(default_factory=list)  # of results not yet in a figure

    def solve(self, name: str, plasma: str, grid: str) -> h5py.File:
        deck, result = self.folder / f"{name}.nml", self.folder / f"{name}.h5"
        deck.write_text(f"{plasma}\n&grid {grid} /\n")
        subprocess.run([self.program, "run", "--quiet", "--force", "-o", result, deck], check=True)
        file = h5py.File(result, "r")
        self.origins.append(provenance([file]))
        return file

    def publish(self, figure: Figure, name: str) -> None:
        figure.set_label("; ".join(self.origins))
        self.origins.clear()
        save(figure, self.folder / name)

    def window(self, speed: float, height: float) -> str:
        return (f"x_min = {-16 * speed}, x_max = {5 * speed}, nx = {self.points}, "
                f"y_min = 0, y_max = {height * speed}, ny = {self.points}")


def letter(panels: dict[str, Axes]) -> None:
    for name, axes in panels.items():
        axes.set_title(f"({name})", loc="left")


def remove_legend(axes: Axes) -> None:
    """With the room that was left for it above the curve."""
    axes.get_legend().remove()
    axes.relim()
    axes.autoscale(axis="y")


def draw_subsonic(runner: Runner) -> Figure:
    speed = SUBSONIC_SPEED
    plasma = f"&particle speed = {speed} /\n{IONS}"
    figure = new_figure((8.5, 4.0), View.dpi)
    panels = figure.subplot_mosaic("ab;ac", gridspec_kw={"width_ratios": (1.2, 1)})
    with runner.solve("subsonic_map", plasma, runner.window(speed, 10)) as file:
        draw_result(panels["a"], file, IN_WAKE_LENGTHS)
    axis = f"kind = 'polar', r_min = 0, r_max = {20 * speed}, nr = {CURVE_POINTS}, psi = 180"
    with runner.solve("subsonic_axis", plasma, axis) as file:
        draw_result(panels["c"], file, IN_WAKE_LENGTHS)
        remove_legend(panels["c"])
        panels["b"].plot(file["r"][1:] / speed, speed * file["phi"][0, 1:], linewidth=1.2)
    panels["b"].axhline(0, color="0.6", linewidth=0.6, zorder=0)
    panels["b"].set(xlim=(0, 20), ylim=(-2, 2), xlabel=panels["c"].get_xlabel(),
                    ylabel=r"$\varphi\,v_0/\omega_\mathrm{p}$")
    letter(panels)
    return figure


def draw_supersonic(runner: Runner) -> Figure:
    speed = SUPERSONIC_SPEED
    plasma = f"&particle speed = {speed} /\n{IONS}\n{ELECTRONS}"
    figure = new_figure((8.0, 6.2), View.dpi)
    panels = figure.subplot_mosaic("aaa;bcd", gridspec_kw={"height_ratios": (1.9, 1)})
    with runner.solve("supersonic_map", plasma, runner.window(speed, 5)) as file:
        draw_result(panels["a"], file, IN_WAKE_LENGTHS)
    radii = ", ".join(str(radius * speed) for radius in ARCS)
    arcs = f"kind = 'polar', r = {radii}, psi_min = 0, psi_max = 180, npsi = {CURVE_POINTS}"
    with runner.solve("supersonic_arcs", plasma, arcs) as file:
        for name, radius in zip("bcd", ARCS):
            panels["a"].add_artist(Circle((0, 0), radius, fill=False, linestyle=":", linewidth=0.9))
            start = 0 if radius == ARCS[0] else 150  # the far arcs are flat ahead of the cone
            draw_result(panels[name], file, View(lengths="wake", cuts=[f"r={radius}"], x_min=start))
            remove_legend(panels[name])
            panels[name].set_title(rf"$r = {radius}\,v_0/\omega_\mathrm{{p}}$")
    letter(panels)
    return figure


class Complex(ctypes.Structure):
    """Passed as C's double _Complex is on x86-64 and aarch64. load_eta checks that."""

    _fields_ = [("real", ctypes.c_double), ("imag", ctypes.c_double)]


def load_eta(program: str, library: str | None) -> Callable[[float, float], complex]:
    folder = Path(program).resolve().parent
    name = "libetawake.0.dylib" if sys.platform == "darwin" else "libetawake.so.0"
    beside = (folder / place / name for place in (".libs", "../lib", "../lib64"))
    path = library or next((str(path) for path in beside if path.exists()), name)
    function = ctypes.CDLL(path).etawake_eta
    function.argtypes, function.restype = [Complex], Complex

    def eta(x: float, y: float) -> complex:
        value = function(Complex(x, y))
        return complex(value.real, value.imag)

    if not abs(eta(0, 0) + 0.5j * math.pi) < 1e-12:
        raise OSError("ctypes cannot pass complex numbers on this kind of machine")
    return eta


def draw_eta(eta: Callable[[float, float], complex]) -> Figure:
    figure = new_figure((8.0, 3.4), View.dpi)
    panels = figure.subplot_mosaic("ab")
    right = np.linspace(0, ETA_REACH, ETA_POINTS)
    y = np.linspace(-ETA_REACH, ETA_REACH, 2 * ETA_POINTS)
    # Each half ends at its own zero, -0 or +0, so that no contour is drawn across the cut.
    halves = [(x, np.array([[eta(a, b) for a in x] for b in y])) for x in (-right, right)]
    for axes, part, name in zip(panels.values(), (np.real, np.imag), ("Re", "Im")):
        scale = diverging(max(np.abs(part(values)).max() for _, values in halves), linear=True)
        for x, values in halves:
            axes.pcolormesh(x, y, part(values), shading="gouraud", norm=scale.norm,
                            cmap=scale.colours, rasterized=True)
            axes.contour(x, y, part(values), ETA_CONTOURS, colors="0.25",
                         linewidths=0.4)
        axes.plot([0, 0], [0, -ETA_REACH], color="black", linewidth=2, solid_capstyle="butt")
        axes.set(aspect="equal", xlabel="$x$", ylabel="$y$")
        add_colour_bar(axes, scale, part(halves[0][1]), rf"{name} $\eta(x+\mathrm{{i}}y)$")
    letter(panels)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("--program", default="etawake",
                        help="the program (default: on PATH, or else installed with this script)")
    parser.add_argument("--library", help="libetawake (default: the one beside the program)")
    parser.add_argument("--format", choices=("pdf", "png", "svg"), default="pdf")
    parser.add_argument("--points", type=int, default=300,
                        help="along each side of a map (default: 300; the paper has 100)")
    options = parser.parse_args()
    installed = Path(sys.argv[0]).resolve().parent / "../../../bin"  # from share/etawake/python
    program = shutil.which(options.program) or shutil.which(options.program, path=installed)
    if not program:
        parser.error(f"cannot find {options.program}; name it with --program")
    runner = Runner(program, options.folder.resolve(), options.points)
    try:
        runner.folder.mkdir(parents=True, exist_ok=True)
        eta = load_eta(program, options.library)
        runner.publish(draw_subsonic(runner), f"subsonic.{options.format}")
        runner.publish(draw_supersonic(runner), f"supersonic.{options.format}")
        runner.publish(draw_eta(eta), f"eta.{options.format}")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{parser.prog}: {error}")
