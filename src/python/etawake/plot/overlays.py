"""The cuts of several results on one pair of axes."""

from __future__ import annotations

import dataclasses
from typing import Any, Sequence

import h5py
from matplotlib.axes import Axes

from .comparing import check_units, names_of, naming
from .curves import Curve, draw_together, read_curve
from .cuts import Cut, choose_cuts
from .difference import subject_of
from .quantities import Subject
from .view import Refusal, View

MOST_CURVES = 40  # ten colours in four styles of line


def _axis_cuts(subject: Subject) -> list[Cut]:
    """The line nearest the trailing axis, unless the grid is a few lines that cross it."""
    result, natural = subject.result, choose_cuts(subject)
    if subject.view.cuts or (natural and (natural[0].fixed == 0 or result.kind == "points")):
        return natural
    if result.kind == "points":
        raise Refusal("a list of points that are not on one line has no cut to overlay")
    if result.kind == "cartesian":
        return [Cut(1, result.nearest(result.axes[1], 0))]
    behind = (0, 360, -360) if result.number("flow_speed") < 0 else (180, -180)
    rays = {result.nearest("psi", psi) for psi in behind}
    gaps = {ray: min(abs(float(result.file["psi"][ray]) - psi) for psi in behind) for ray in rays}
    return [Cut(1, min(gaps, key=lambda ray: gaps[ray]))]


def _along_x(subject: Subject, cut: Cut) -> Cut:
    """A ray on the axis is also a curve in x."""
    if subject.result.kind != "polar" or cut.fixed == 0:
        return cut
    psi = subject.result.file["psi"][cut.index] % 360
    return dataclasses.replace(cut, direction={0: 1, 180: -1}.get(psi, 0))


def _label(curves: list[Curve], names: list[str]) -> str | None:
    """Labels the curves. Returns their place, for the legend's title, if they share one."""
    shared = len({curve.plain_place for curve in curves}) == 1
    mixed_signs = len({curve.subject.is_inverted for curve in curves}) > 1
    for curve, name in zip(curves, names):
        # matplotlib leaves a label out of the legend if it starts with an underscore.
        curve.label = ((" " if name.startswith("_") else "") + name
                       + ("" if shared else f", {curve.plain_place}")
                       + (" (φ₀ < 0)" if mixed_signs and curve.subject.is_inverted else ""))
    return curves[0].plain_place if shared else None


def draw_overlay(axes: Axes, files: Sequence[h5py.File], view: View, minus: Any = None) -> None:
    lines: list[tuple[Subject, Cut, str]] = []
    for file, name in zip(files, names_of(files)):
        with naming(file):
            if file.attrs["content"] == "sweep":
                raise Refusal("a sweep's table is drawn alone; to overlay its cases, name their "
                              "files")
            subject = subject_of(file, view, minus)
            lines += [(subject, cut, name) for cut in _axis_cuts(subject)]
    check_units(files, view)
    if len(lines) > MOST_CURVES:
        raise Refusal(f"the figure would have {len(lines)} curves, and only {MOST_CURVES} can be "
                      "told apart")
    if any(cut.running(subject.result) == "x" for subject, cut, _ in lines):
        lines = [(subject, _along_x(subject, cut), name) for subject, cut, name in lines]
    running = {cut.running(subject.result): subject.result.file for subject, cut, _ in lines}
    if len(running) > 1:
        raise Refusal("the cuts have no abscissa in common: " + ", and ".join(
            f"that of {file.filename} runs along {axis}" for axis, file in running.items()))
    curves = []
    for subject, cut, _ in lines:
        with naming(subject.result.file):
            curves.append(read_curve(subject, cut))
    draw_together(axes, curves, _label(curves, [name for _, _, name in lines]))
