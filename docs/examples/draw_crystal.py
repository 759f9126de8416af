"""Plots the energies that crystal.c prints: python3 draw_crystal.py crystal.csv crystal.png"""

import sys
from typing import Any

import numpy as np
from matplotlib.figure import Figure

rows: Any = np.genfromtxt(sys.argv[1], delimiter=",", names=True)
figure = Figure((6.4, 4), constrained_layout=True)
axes = figure.add_subplot()
for trap, colours in zip(np.unique(rows["trap"]), [("#b2182b", "#f4a582"), ("#2166ac", "#92c5de")]):
    own = rows[rows["trap"] == trap]
    for column, label, colour in zip(("in_plane_ev", "vertical_ev"), ("in the plane", "vertical"),
                                     colours):
        axes.semilogy(own["time"], own[column], color=colour, linewidth=1,
                      label=f"trap of {trap:g} rad/s, {label}")
axes.set(xlabel="time (s)", ylabel="kinetic energy of a grain (eV)", xlim=(0, rows["time"].max()),
         title="The wakes heat a monolayer in a weak trap")
axes.legend(frameon=False)
figure.savefig(sys.argv[2], dpi=110)
