"""Draws the region where delta n/n is too large, on a map and under curves."""

from __future__ import annotations

import functools
from typing import Any, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.path import Path

from .density import (Span, density_label, has_density, is_resolved, logarithm, outline_label,
                      outlines, read_excess)
from .marks import NONLINEAR, add_note, pale
from .quantities import Subject
from .result import Result
from .sheets import read_sheet
from .window import Window

HATCH = "\\" * 5  # the nonlinear radius has the other slant
LOOK: dict[str, Any] = {"edgecolor": NONLINEAR, "hatch": HATCH, "linewidth": 1, "zorder": 1.9}


def _shade_density(axes: Axes, subject: Subject, window: Window, pixels: Sequence[float]) -> bool:
    """Returns False if the grid is too coarse to show the region, or lies outside it."""
    sheet = read_sheet(subject, window, pixels[0], pixels[1],
                       functools.partial(read_excess, subject))
    if not is_resolved(sheet.values[window.holds(sheet.x, sheet.y)]):
        return False
    sides, dense = (1, -1)[:1 + window.is_mirrored], sheet.values > 1
    if sheet.values.ndim < 2 or min(sheet.values.shape) < 2:
        axes.plot(np.tile(sheet.x[dense], len(sides)), np.outer(sides, sheet.y[dense]).ravel(), "o",
                  markersize=8, fillstyle="none", color=NONLINEAR, scalex=False, scaley=False,
                  label=density_label(subject))
        return True
    height = logarithm(sheet.values)
    for side in sides:
        mesh = sheet.x, side * sheet.y, height
        area = axes.contourf(*mesh, [0, np.nanmax(height) + 1], colors="none", hatches=[HATCH],
                             zorder=LOOK["zorder"])
        # Before matplotlib 3.8, the area is many artists.
        for artist in [area] if isinstance(area, Artist) else area.collections:
            artist.set(edgecolor=NONLINEAR, linewidth=0)
        if np.nanmin(height) < 0:
            axes.contour(*mesh, [0], colors=NONLINEAR, linewidths=1, zorder=LOOK["zorder"])
    axes.fill([], [], fill=False, label=density_label(subject), **LOOK)
    return True


def _is_unjudged(result: Result) -> bool:
    """The run's search may have given up, and earlier releases made none."""
    return "nonlinear_across" not in result.file.attrs


def shade_map(axes: Axes, subject: Subject, window: Window, pixels: Sequence[float]) -> None:
    if has_density(subject) and _shade_density(axes, subject, window, pixels):
        return
    if not has_density(subject) and any(_is_unjudged(result) for result in subject.results):
        hint = "" if subject.result.field_direction else "; run it with fields = 'density'"
        add_note(axes, f"This result does not tell where δn/n is large{hint}.")
    shown = [(outline, corners) for outline in outlines(subject)
             if len(corners := outline.polygon()) and Path(corners).intersects_bbox(axes.viewLim)]
    for index, (_, corners) in enumerate(shown):
        axes.fill(*corners.T, fill=False, linestyle="--", **LOOK,
                  label=None if index else outline_label([outline for outline, _ in shown]))


def shade_spans(axes: Axes, spans: Sequence[tuple[Span, str]]) -> None:
    """Each has its label. Of outlines that differ in size, the legend gives none."""
    left, right = axes.get_xlim()
    shown = {(max(start, left), min(end, right)): label for (start, end), label in spans
             if max(start, left) < min(end, right)}
    labels = set(shown.values())
    named = set()
    for (start, end), label in shown.items():
        label = label if len(labels) == 1 else label.partition(" (")[0]
        axes.axvspan(start, end, facecolor="none", edgecolor=pale(NONLINEAR, 0.6), hatch=HATCH,
                     linewidth=0.6, zorder=-0.4, label=None if label in named else label)
        named.add(label)
