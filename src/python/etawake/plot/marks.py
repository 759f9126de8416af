"""What is drawn over the data: the cone, the source, the field, the nonlinear region and notes."""

from __future__ import annotations

import math
from typing import Any, Sequence

import h5py
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Circle, Ellipse
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from .labels import distinct_numbers, escaped, in_metres
from .lettering import FOOT, em, extent, fitted_legend, foot_of, legend_below
from .quantities import Subject
from .result import Array, Result
from .stored_deck import is_magnetised
from .units import electron_debye_length

MISSED = "#00a000"
NONLINEAR = "#e69f00"
SMALLEST_SEEN = 0.004  # of the axes' width: the radius of the particle's own dot
ARROW = 2.5  # its length, in font sizes
BAND_TINT = 0.22
FAR_OFF = 30  # times the axes' reach: an edge so far out was meant in another unit
LEGEND_HEIGHT = 0.36  # of the axes; a legend that is taller, or covers more, goes under them
LEGEND_AREA = 0.13
LABELS_OF_LEVEL = 2  # at the most; a wake crosses each level many times
BELOW_ZERO = r"  ($\varphi_0<0$: below zero is $\varphi>0$)"
MACH_ROUNDING = 1e-12  # a deck's mach = 1 comes back from a product and a quotient


def pale(colour: Any, share: float) -> list[float]:
    """Mixed with white, since EPS has no transparency."""
    return [1 - share * (1 - part) for part in to_rgb(colour)]


def _cone(result: Result) -> tuple[float, dict[str, object]] | None:
    """The psi and line style of the Mach cone or, in a plasma without sound, the thermal one."""
    if not result.is_axial or result.level != 0 or result.normal == "x":
        return None
    # A field gives sound a speed that depends on its frequency and direction, at any wavelength.
    if is_magnetised(result.file.attrs) or result.file.attrs.get("omega_c"):
        return None
    sonic = result.number("sound_speed") > 0
    mach = result.number("mach" if sonic else "thermal_mach")
    if not 1 - MACH_ROUNDING <= mach < math.inf:
        return None
    # Ion sound needs electrons that keep up. They add k_De^2 / (1 + V^2 / v_th^2) to 1 / L^2, so
    # L^2 > 2 lambda_De^2 shows that the charge outruns them.
    if sonic and result.screening_length() > math.sqrt(2) * electron_debye_length(result.file):
        return None
    angle = math.degrees(math.asin(min(1 / mach, 1)))
    style = {"linestyle": "--" if sonic else "-.", "color": "black", "linewidth": 0.9,
             "label": f"{'' if sonic else 'thermal '}Mach cone{'s' * result.is_switched}, "
                      f"{angle:.1f}°"}
    return angle if result.number("flow_speed") < 0 else 180 - angle, style


def _shared_cone(result: Result, *others: Result) -> tuple[float, dict[str, object]] | None:
    """Only one that all the results have."""
    cone = _cone(result)
    return cone if all(_cone(other) == cone for other in others) else None


def mark_cone(axes: Axes, result: Result, *others: Result) -> None:
    if cone := _shared_cone(result, *others):
        psi, style = cone
        reach = 2 * max(abs(edge) for edge in axes.get_xlim() + axes.get_ylim())
        x, y = reach * math.cos(math.radians(psi)), reach * math.sin(math.radians(psi))
        for side in (1, -1)[:1 + result.is_switched]:
            arms = np.array([(side * x, y), (0, 0), (side * x, -y)])
            if Path(axes.transLimits.transform(arms)).intersects_bbox(
                    Path.unit_rectangle().get_extents(), filled=False):
                axes.plot(*arms.T, scalex=False, scaley=False, **style)
                style = {**style, "label": None}


def mark_cone_on_arcs(axes: Axes, result: Result, *others: Result) -> None:
    if cone := _shared_cone(result, *others):
        psi, style = cone
        left, right = axes.get_xlim()
        crossings = [angle for own in (psi, 180 - psi)[:1 + result.is_switched]
                     for angle in (own - 360, -own, own, 360 - own) if left < angle < right]
        if crossings:
            axes.vlines(crossings, *axes.set_ylim(), **style)


def mark_particle(axes: Axes) -> None:
    axes.plot(0, 0, "o", markersize=3, color="black", scalex=False, scaley=False)


def mark_bunch(axes: Axes, result: Result, shown: Sequence[str], length: float) -> None:
    """Its outline at one rms size. `length` is the unit of the axes that are `shown`."""
    sizes = result.bunch_sizes
    inside = 1 - (result.level / sizes[result.normal or "z"]) ** 2
    width, height = (2 * math.sqrt(max(inside, 0)) * sizes[axis] / length for axis in shown)
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    if width > 0 and left < width / 2 and right > -width / 2 and (
            bottom < height / 2 and top > -height / 2):
        axes.add_patch(Ellipse((0, 0), width, height, fill=False, edgecolor="black", linewidth=0.8,
                               linestyle=":", zorder=2.5, label="the bunch, at one rms size",
                               path_effects=[withStroke(linewidth=1.6, foreground="white")]))


def mark_field(axes: Axes, shown: Sequence[str], result: Result, *others: Result) -> None:
    """An arrow in a corner, for the part of the magnetic field that lies in the plane."""
    field = result.field_direction
    if not field or any(other.field_direction != field for other in others):
        return
    within = np.array([field[axis] for axis in shown])
    out = next(abs(part) for axis, part in field.items() if axis not in shown)
    tilt = math.degrees(math.atan2(out, float(np.hypot(*within))))
    if tilt >= 0.5:
        add_note(axes, f"The magnetic field points {tilt:.0f}° out of this plane.")
    if within.any():
        _draw_arrow(axes, within, "$B$", 0, "-|>")


def mark_flow(axes: Axes, result: Result, *others: Result) -> None:
    """An arrow in the other corner, with two heads if the polarity is switched."""
    flows = [(each.wake_direction, each.is_switched) for each in (result, *others)]
    within = np.array([result.wake_direction[axis] for axis in result.shown])
    if result.number("flow_speed") and np.hypot(*within) > 0.01 and flows.count(flows[0]) == len(
            flows):
        _draw_arrow(axes, within, "flow", 1, "<|-|>" if result.is_switched else "-|>")


def _draw_arrow(axes: Axes, within: Array, name: str, corner: int, heads: str) -> None:
    """In the lower left corner, 0, or the lower right one, 1."""
    on_page = np.diff(axes.transData.transform([(0, 0), within]), axis=0)[0]
    size = ARROW * em(axes) * 72 / axes.figure.dpi
    way = on_page / np.hypot(*on_page)
    centre = offset_copy(axes.transAxes, axes.figure, (0.8 - 1.6 * corner) * size, 0.8 * size,
                         units="points")
    tip = offset_copy(centre, axes.figure, *(size / 2 * way), units="points")
    outline = [withStroke(linewidth=2.5, foreground="white")]
    axes.annotate("", (corner, 0), tuple(-size * way), xycoords=tip, textcoords="offset points",
                  arrowprops={"arrowstyle": heads, "color": "black", "shrinkA": 0, "shrinkB": 0,
                              "path_effects": outline})
    aside = 0.3 * size * np.array([-way[1], way[0]])
    if corner:  # a word needs more room, and stays within the axes
        aside *= (1 + abs(way[1])) * np.sign(-aside[0] if abs(way[1]) > 0.2 else aside[1])
    axes.annotate(name, (corner, 0), tuple(aside), xycoords=centre, textcoords="offset points",
                  ha="center", va="center", path_effects=outline)


def _nonlinear_label(radii: Sequence[float], seen: bool) -> str:
    least, most = in_metres(min(radii)), in_metres(max(radii))
    words = f"nonlinear within {least}" + (f" to {most}" if most != least else "")
    if math.isinf(min(radii)):
        words = "nonlinear everywhere"
    return words if seen else f"{words} (too small to see)"


def mark_nonlinear_disc(axes: Axes, result: Result, length: float) -> None:
    """`length` is the axes' unit. The disc is hatched, so that it shows if it fills the window."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    radius = min(result.nonlinear_reach / length, 2 * max(-left, right, -bottom, top))
    if math.hypot(max(left, -right, 0), max(bottom, -top, 0)) < radius:
        seen = radius > SMALLEST_SEEN * min(right - left, 2 * (top - bottom))
        axes.add_patch(Circle((0, 0), radius, fill=False, edgecolor=NONLINEAR, hatch="///",
                              linewidth=1, zorder=2.5,
                              label=_nonlinear_label([result.nonlinear_radius], seen)))


def mark_nonlinear_spans(axes: Axes, spans: Sequence[tuple[Result, float, Any]]) -> None:
    """Each is a result, how far its curve is nonlinear each side of 0, and the curve's colour."""
    left, right = axes.get_xlim()
    shown = [(result, max(left, -reach), min(right, reach), colour)
             for result, reach, colour in spans if max(left, -reach) < min(right, reach)]
    if not shown:
        return
    alike = len(shown) == len(spans) and len({span[1:3] for span in shown}) == 1
    shown.sort(key=lambda span: float(span[1] - span[2]))  # the narrower lie on top
    bands = [axes.axvspan(start, end, linewidth=0, zorder=-0.5,
                          color=pale(NONLINEAR if alike else colour, BAND_TINT))
             for _, start, end, colour in (shown[:1] if alike else shown)]
    seen = any(end - start > SMALLEST_SEEN / 2 * (right - left) for _, start, end, _ in shown)
    bands[0].set_label(_nonlinear_label([span[0].nonlinear_radius for span in shown], seen))


def note_high_peak(axes: Axes, *results: Result) -> None:
    """Lest a small nonlinear radius be taken to vouch for all that lies outside it."""
    changes = [result.number("density_doubt") for result in results if result.bunch_is_too_dense]
    if changes:
        add_note(axes, f"Linear response is doubtful: a bunch's δn/n reaches {max(changes):.2g}.")
    peaks = [result.number("first_peak_over_flow_energy") for result in results
             if result.peak_is_too_high]
    if peaks:
        which = f" in {len(peaks)} of {len(results)} results" if len(results) > 1 else ""
        whose = "each wake's" if all(result.is_switched for result in results) else "the"
        add_note(axes, f"Linear response is doubtful{which}: {whose} first peak is "
                       f"{'up to ' * (len(peaks) > 1)}{max(peaks):.2g} of the ions' flow energy.")


def note_warnings(axes: Axes, files: Sequence[h5py.File]) -> None:
    kinds = [str(record.attrs["kind"]).replace("_", " ") for file in files
             for record in file.get("warnings", {}).values()
             if record.attrs["kind"] != "unstable_case"]  # which have a mark of their own
    if kinds:
        add_note(axes, escaped(f"Computed with {len(kinds)} warning{'s' * (len(kinds) > 1)}: "
                               f"{', '.join(dict.fromkeys(kinds))}. See 'etawake info'."))


def note_metres(axes: Axes, subject: Subject, axis: str) -> None:
    """If an edge of the window seems to have been given in the axes' unit."""
    view, reach = subject.view, np.abs(axes.get_xlim()).max()
    ends = [abs(subject.from_typed(axis, end)) for end in (view.x_min, view.x_max, view.y_max)]
    if subject.metres_hint(axis) and any(FAR_OFF * reach < end < math.inf for end in ends):
        add_note(axes, f"The window reaches far past the grid{subject.metres_hint(axis)}.")


def note_noise(axes: Axes) -> None:
    add_note(axes, "Every value here is 0, to within the tolerance.")


def _sift_labels(axes: Axes, labels: Sequence[Text]) -> None:
    """Keeps a few of each level's that are clear of each other, the innermost first."""
    def outermost(label: Text) -> float:
        return float(np.abs(axes.transAxes.inverted().transform(extent(label).get_points())
                            - 0.5).max())

    kept: list[Text] = []
    for label in sorted(labels, key=outermost):
        box = extent(label).padded(em(axes) / 4)
        most = LABELS_OF_LEVEL if outermost(label) < 0.5 else 1
        if (sum(each.get_text() == label.get_text() for each in kept) < most
                and not any(box.overlaps(extent(each)) for each in kept)):
            kept.append(label)
            label.set(clip_on=True, clip_box=axes.bbox,
                      bbox={"facecolor": "white", "linewidth": 0, "pad": 0.4})
        else:
            label.remove()


def mark_levels(axes: Axes, meshes: Sequence[tuple[Array, Array, Array]],
                levels: Sequence[float]) -> None:
    """Numbered lines, on each mesh of x, y and values."""
    names, absent = dict(zip(levels, distinct_numbers(levels))), set(levels)
    labels: list[Text] = []
    for x, y, values in meshes:
        finite = values[np.isfinite(values)]
        crossed = [level for level in levels if np.any(finite < level) and np.any(finite > level)]
        absent.difference_update(crossed)
        if crossed:
            lines = axes.contour(x, y, values, crossed, colors="black", linewidths=0.6)
            # A white edge shows on any colour. Before matplotlib 3.8, the lines are many artists.
            for artist in [lines] if isinstance(lines, Artist) else lines.collections:
                artist.set_path_effects([withStroke(linewidth=1.1, foreground="white")])
            labels += axes.clabel(lines, fmt=names, fontsize="x-small", inline=False)
    _sift_labels(axes, labels)
    if absent:
        add_note(axes, "No contour is drawn at "
                       f"{' or '.join(names[level] for level in sorted(absent))}.")


def mark_misses(axes: Axes, result: Result, x: Array, y: Array, *others: Result) -> None:
    count = sum(each.missed_points for each in (result, *others))
    total = f"{count} in the result{'s' if others else ''}"
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    seen = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    if np.any(seen):
        axes.plot(x[seen], y[seen], "x", markersize=4, color=MISSED, scalex=False, scaley=False,
                  clip_on=False, label=f"missed the tolerance ({total})")
    elif count:
        add_note(axes, f"Points outside this view missed the tolerance ({total}).")


def add_note(axes: Axes, words: str) -> None:
    """A line under the axes, for what has nothing drawn to stand for it in a legend."""
    above = [axes.xaxis.label, *foot_of(axes)][-1]
    axes.annotate(words, (0, 0), (0, -3), xycoords=(axes.transAxes, above), label=FOOT,
                  textcoords="offset points", va="top", fontsize="small", color="0.25")


def add_legend(axes: Axes, place: str, columns: int = 1, title: str | None = None) -> None:
    """In that place, or under the axes if it would hide too much of them."""
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        box = extent(fitted_legend(axes, axes.bbox.width, min(columns, len(labels)), loc=place,
                                   title=title))
        height = box.height / axes.bbox.height
        covers = columns == 1 and height * box.width / axes.bbox.width > LEGEND_AREA
        if height > LEGEND_HEIGHT or covers:
            legend_below(axes, handles, labels, title)
