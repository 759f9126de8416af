"""A crystal's dispersion curves: the frequency and the growth rate of each branch along a path."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np

from .marks import add_legend, add_note
from .page import Page
from .style import styled
from .view import Refusal, View

OPTIONS = ("output", "title", "width", "font-size", "dpi")
LINE_STYLES = ("-", "--", "-.")
PANEL_SHAPE = 0.36
GROWING_COLOUR = "#f6dcdc"


def are_modes(results: Sequence[Any], given: dict[str, Any]) -> bool:
    """Refuses what a figure of modes cannot do."""
    if not any(hasattr(each, "polarisations") for each in results):
        return False
    if len(results) > 1:
        raise Refusal("a call draws the modes of one crystal; to compare crystals, plot each with "
                      "the same ax")
    if results[0].wave_vectors.ndim != 2 or len(results[0].wave_vectors) < 2:
        raise Refusal("only modes along a path can be drawn; give a list of several wave vectors")
    for name in sorted(name for name in given.keys() - OPTIONS if given[name] != []):
        raise Refusal(f"{name.replace('-', '_')} is not for a crystal's modes; their options are "
                      + ", ".join(OPTIONS).replace("-", "_"))
    return True


def _abscissa(modes: Any) -> tuple[Any, str]:
    """The wavenumber itself where all lie along one axis, and otherwise the way along the path."""
    k = modes.wave_vectors
    used = np.flatnonzero(np.any(k != 0, axis=0))
    if len(used) == 1:
        return k[:, used[0]], f"$k_{'xyz'[used[0]]}$"
    steps = np.linalg.norm(np.diff(k, axis=0), axis=1)
    return np.concatenate([[0], np.cumsum(steps)]), "distance along the path of $k$"


def draw(sources: Sequence[Any], view: View, page: Page) -> None:
    modes = sources[0]
    angular, rate, wavenumber = (f" ({unit})" * (modes.units == "si")
                                 for unit in ("rad/s", "1/s", "rad/m"))
    along, name = _abscissa(modes)
    grows = np.any(modes.frequencies.imag > modes.errors, axis=1)
    with styled(view, page.is_ours):
        every = page.grid(min(len(page.axes) or 2, 2), shape=PANEL_SHAPE, sharex=True)
        for axes, values, label in zip(every, (modes.frequencies.real, modes.frequencies.imag),
                                       (rf"Re $\omega${angular}", rf"Im $\omega${rate}")):
            for branch, curve, style in zip(modes.branches, values.T, LINE_STYLES):
                axes.plot(along, curve, style, linewidth=1.2, label=branch)
            if grows.any():
                axes.fill_between(along, 0, 1, where=grows, color=GROWING_COLOUR, zorder=0,
                                  transform=axes.get_xaxis_transform(), label="growing")
            axes.set_ylabel(label)
            axes.margins(x=0)
            if modes.corners:
                names, places = zip(*modes.corners)
                axes.set_xticks(along[list(places)], names)
                axes.grid(axis="x", color="0.85", linewidth=0.6)
        every[0].set_ylim(bottom=0)
        for axes in every[1:]:
            axes.axhline(0, color="0.5", linewidth=0.6, zorder=1)
        every[-1].set_xlabel("wave vector" if modes.corners else name + wavenumber)
        title = modes.title[0].upper() + modes.title[1:] if view.title is None else view.title
        every[0].set_title(title, parse_math=False)
        add_legend(every[0], "best", columns=2)
        kinds = dict.fromkeys(kind.replace("_", " ") for kind, _ in modes.warnings)
        if kinds:
            add_note(every[-1], f"Computed with warnings: {', '.join(kinds)}. See its 'warnings'.")
        page.finish()
