"""What is drawn over the data: the cone, the particle and the points that missed the tolerance."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from .result import Result

if TYPE_CHECKING:
    from .result import Array


def _cone(result: Result) -> tuple[float, dict[str, object]] | None:
    """The psi and line style of the Mach cone or, below the speed of sound, the thermal one."""
    sonic = result.number("mach") > 1
    mach = result.number("mach" if sonic else "thermal_mach")
    if mach <= 1:
        return None
    angle = math.degrees(math.asin(1 / mach))
    style = {"linestyle": "--" if sonic else "-.", "color": "black", "linewidth": 0.9,
             "label": f"{'' if sonic else 'thermal '}Mach cone, {angle:.1f}°"}
    return angle if result.number("flow_speed") < 0 else 180 - angle, style


def mark_cone(axes: Axes, result: Result) -> None:
    if cone := _cone(result):
        psi, style = cone
        reach = 2 * max(abs(edge) for edge in axes.get_xlim() + axes.get_ylim())
        x, y = reach * math.cos(math.radians(psi)), reach * math.sin(math.radians(psi))
        axes.plot([x, 0, x], [y, 0, -y], scalex=False, scaley=False, **style)


def mark_cone_on_arcs(axes: Axes, result: Result) -> None:
    if cone := _cone(result):
        psi, style = cone
        left, right = axes.get_xlim()
        crossings = [angle for angle in (-psi, psi, 360 - psi) if left < angle < right]
        if crossings:
            axes.vlines(crossings, *axes.set_ylim(), **style)


def mark_particle(axes: Axes) -> None:
    axes.plot(0, 0, "o", markersize=3, color="black", scalex=False, scaley=False)


def mark_misses(axes: Axes, result: Result, x: Array, y: Array) -> None:
    if result.missed_points:
        axes.plot(x, y, "x", markersize=4, color="#00a000", scalex=False, scaley=False,
                  label=f"missed the tolerance ({result.missed_points} in the result)")


def add_legend(axes: Axes, place: str, columns: int = 1) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=place, ncol=columns, fontsize="small", framealpha=0.85, edgecolor="none")
