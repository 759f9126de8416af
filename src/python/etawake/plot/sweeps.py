"""The extrema and drag of a sweep, against the swept value."""

from __future__ import annotations

import h5py
import numpy as np
from matplotlib.figure import Figure

from .marks import add_legend
from .quantities import literal, with_units
from .view import Refusal, View

MINIMUM, MAXIMUM = ("first minimum", "#2166ac"), ("first maximum", "#b2182b")
PANELS = {
    "$x$": {"first_minimum_x": MINIMUM, "first_maximum_x": MAXIMUM},
    r"$\varphi$": {"first_minimum_phi": MINIMUM, "first_maximum_phi": MAXIMUM},
    "drag $F_x$": {"drag_force": ("", "black")},
}
PANEL_INCHES = 1.9
WIDEST_LINEAR = 50  # values that span a larger ratio get a logarithmic axis


def draw_sweep(figure: Figure, file: h5py.File, view: View) -> None:
    if view != View(title=view.title, dpi=view.dpi):
        raise Refusal("the figure of a sweep takes only --title and --dpi; for the others, plot "
                      "the file of one case")
    order = np.argsort(file["value"][:])
    swept, missed = file["value"][:][order], file["missed_points"][:][order] > 0
    panels = {symbol: curves for symbol, curves in PANELS.items()
              if any(name in file and np.isfinite(file[name][:]).any() for name in curves)}
    if not panels:
        raise Refusal("no case of the sweep has an extremum or a drag force to draw")
    figure.set_figheight(1 + PANEL_INCHES * len(panels))
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, (symbol, curves) in zip(column, panels.items()):
        for name, (label, colour) in curves.items():
            axes.plot(swept, file[name][:][order], "o-", markersize=3.5, linewidth=1.2,
                      color=colour, label=label)
            axes.set_ylabel(with_units(symbol, file[name].attrs["units"]))
    if missed.any():
        column[0].plot(swept[missed], np.zeros(missed.sum()), "x", color="#00a000", clip_on=False,
                       transform=column[0].get_xaxis_transform(),
                       label="its grid missed the tolerance")
    add_legend(column[0], "best")
    if swept[0] > 0 and swept[-1] > WIDEST_LINEAR * swept[0]:
        column[-1].set_xscale("log")
    units = file["value"].attrs["units"]
    column[-1].set_xlabel(with_units(literal(file.attrs["sweep_key"]),
                                     "" if units == "1" else units))
    figure.align_ylabels(column)
