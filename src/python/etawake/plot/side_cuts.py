"""The two cuts that go under a map: one along the flow, and one across it."""

from __future__ import annotations

import dataclasses
import math
from typing import Callable, NamedTuple, Sequence

import numpy as np
from matplotlib.axes import Axes

from .curves import Curve, draw_lines, read_curve
from .cuts import Cut
from .lettering import fitted_legend, foot_of
from .marks import add_note
from .quantities import Subject
from .result import Array, Result
from .slants import read_slant
from .window import Window, find_window

ALIGNED = 1e-6  # the sine of an angle that is only rounding
COLOURS = ("black", "#7b3294")  # of the line through the charge, and of that through the peak


class Side(NamedTuple):
    title: str
    curves: list[Curve]


def has_side_cuts(subject: Subject) -> bool:
    return subject.view.side_cuts and subject.result.kind != "points" and not subject.is_error


def _flow_in_plane(result: Result) -> tuple[Array, str, str]:
    """The unit vector of the first cut, and what to call the two."""
    flow = np.array([result.wake_direction[axis] for axis in result.shown])
    size = float(np.hypot(*flow))
    if not result.number("flow_speed"):
        return np.array([1.0, 0.0]), f"along {result.shown[0]}", f"along {result.shown[1]}"
    if size < ALIGNED:
        return np.array([1.0, 0.0]), "across the flow", "across the flow"
    is_within = 1 - size**2 < ALIGNED
    return flow / size, f"along the flow{'' if is_within else ', as projected'}", "across the flow"


def _peak(subject: Subject, read: Callable[[Subject], Curve]) -> list[float]:
    """The place on a cut of the first high peak that opposes the charge's own potential, if any."""
    potential = Subject(Result(subject.result.file), dataclasses.replace(subject.view, field="phi"))
    curve = read(potential)
    low, high = curve.bounds
    seen = np.isfinite(curve.values) & (low <= curve.abscissa) & (curve.abscissa <= high)
    place = curve.abscissa[seen]
    height = -np.sign(subject.result.number("charge_factor")) * curve.values[seen]
    floor = np.maximum(potential.noise(np.abs(place)), height.max(initial=0) / 2)
    peaks = place[1:-1][(height[1:-1] >= np.maximum(height[:-2], height[2:]))
                        & (height > floor)[1:-1]]
    return sorted(peaks.tolist(), key=lambda own: np.float32(abs(own)))[:1]


def _mirrored(curve: Curve, parity: int) -> Curve:
    abscissa = np.concatenate((-curve.abscissa, curve.abscissa))
    order = np.argsort(abscissa, kind="stable")
    return dataclasses.replace(
        curve, abscissa=abscissa[order],
        values=np.concatenate((parity * curve.values, curve.values))[order],
        seen=np.concatenate((parity * curve.seen, curve.seen)),
        misses=np.concatenate((curve.misses * (-1, parity), curve.misses)),
        dense=[*curve.dense, *(((-end, -start), label) for (start, end), label in curve.dense)])


def _scaled_to_peak(names: Sequence[str], along: Curve, across: list[Curve],
                    peaks: Sequence[float]) -> list[Side]:
    """A line through the charge is mostly spike, which would flatten a faint peak."""
    if peaks and along.subject.view.field == "phi" and along.subject.field.singular:
        beyond = (np.abs(along.abscissa) >= abs(peaks[0])) & np.isfinite(along.values)
        along = dataclasses.replace(along, wake=along.values[beyond])
    if across[1:]:
        across = [dataclasses.replace(across[0], wake=along.wake), *across[1:]]
    return [Side(names[0], [along]), Side(names[1], across)]


def _grid_lines(subject: Subject, window: Window, along: int, names: Sequence[str]) -> list[Side]:
    """`along` is the grid's axis, 0 or 1, that the flow follows."""
    result, bounds = subject.result, ((window.left, window.right), (window.bottom, window.top))

    def line(running: int, level: float, own: Subject = subject) -> Curve:
        level = float(np.clip(level, *bounds[1 - running]))
        index = result.nearest(result.axes[1 - running], level * subject.length)
        curve = read_curve(own, Cut(1 - running, index), bounds[running])
        return _mirrored(curve, own.parity) if running and window.is_mirrored else curve

    peaks = _peak(subject, lambda own: line(along, 0, own))
    across = {curve.plain_place: curve for curve in (line(1 - along, at) for at in [0, *peaks])}
    return _scaled_to_peak(names, line(along, 0), [*across.values()], peaks)


def _rays(subject: Subject, window: Window, way: Array, names: Sequence[str]) -> list[Side]:
    """The nearest rays of a polar grid. One that is off the line is known by its angle alone."""
    psi, flow = subject.result.file["psi"][:], math.degrees(math.atan2(way[1], way[0]))
    reach = math.hypot(max(-window.left, window.right), max(-window.bottom, window.top))
    sides = []
    for name, start in zip(names, (flow, flow + 90)):
        gaps = [np.abs((psi - angle + 180) % 360 - 180) for angle in (start, start + 180)]
        rays = [int(gap.argmin()) for gap in gaps if gap.min() < math.degrees(ALIGNED)]
        if rays and all(psi[ray] % 180 == 0 for ray in rays):
            curves = [read_curve(subject, Cut(1, ray, 1 if psi[ray] % 360 == 0 else -1),
                                 (window.left, window.right)) for ray in rays]
        else:
            curves = [read_curve(subject, Cut(1, ray), (0, max(reach, subject.nearest_radius)))
                      for ray in rays or [int(np.minimum(*gaps).argmin())]]
        sides.append(Side(name if rays else "along the nearest ray", curves))
    return sides


def _slants(subject: Subject, window: Window, way: Array, names: Sequence[str]) -> list[Side]:
    def along(own: Subject) -> Curve:
        return read_slant(own, window, way, 0, "s")

    peaks, turned = _peak(subject, along), np.array([way[1], -way[0]])
    across = [read_slant(subject, window, turned, float(f"{level:.3g}"), "t")
              for level in [0, *peaks]]
    return _scaled_to_peak(names, along(subject), across, peaks)


def _choose(subject: Subject) -> list[Side]:
    window, (way, *names) = find_window(subject), _flow_in_plane(subject.result)
    if subject.result.kind == "polar":
        return _rays(subject, window, way, names)
    if np.abs(way).min() < ALIGNED:
        return _grid_lines(subject, window, int(np.abs(way).argmax()), names)
    return _slants(subject, window, way, names)


def draw_side_cuts(chart: Axes, every: Sequence[Axes], subject: Subject) -> None:
    """`chart` has the map, whose legend and notes serve the cuts too."""
    for axes, (title, curves) in zip(every, _choose(subject)):
        places = list(dict.fromkeys(curve.plain_place for curve in curves))
        lines = draw_lines(axes, curves, [COLOURS[places.index(curve.plain_place)]
                                          for curve in curves])
        places = [place.partition(",")[0].replace("-", "−") for place in places]  # less the plane
        is_placed = len(places) == 1 and curves[0].running != "s"
        axes.set_title(f"{title}, at {places[0]}" if is_placed else title, fontsize="medium")
        if len(places) > 1:
            fitted_legend(axes, axes.bbox.width, 1, handles=lines, labels=places, loc="best",
                          fontsize="x-small", handlelength=1.2)
        for note in foot_of(axes):
            note.remove()
        if not all(curve.seen.size for curve in curves):
            add_note(chart, f"A cut {title} has no finite value to draw.")
    if curves[0].running == "t":
        add_note(chart, "The cuts are interpolated: s runs with the flow, and t to its right.")
