"""What is drawn over the data: the cone, the particle and the points that missed the tolerance."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from .result import Result

if TYPE_CHECKING:
    from .result import Array


def mark_cone(axes: Axes, result: Result) -> None:
    """The Mach cone or, below the speed of sound, the ions' thermal one."""
    sonic = result.number("mach") > 1
    mach = result.number("mach" if sonic else "thermal_mach")
    if mach <= 1:
        return
    angle = math.asin(1 / mach)
    reach = 2 * max(abs(edge) for edge in axes.get_xlim() + axes.get_ylim())
    x = -math.copysign(reach * math.cos(angle), result.number("flow_speed"))
    y = reach * math.sin(angle)
    name = "Mach cone" if sonic else "thermal Mach cone"
    axes.plot([x, 0, x], [y, 0, -y], "--" if sonic else "-.", color="black", linewidth=0.9,
              scalex=False, scaley=False, label=f"{name}, {math.degrees(angle):.1f}°")


def mark_particle(axes: Axes) -> None:
    axes.plot(0, 0, "o", markersize=3, color="black", scalex=False, scaley=False)


def mark_misses(axes: Axes, result: Result, x: Array, y: Array) -> None:
    if result.missed_points:
        axes.plot(x, y, "x", markersize=4, color="#00a000", scalex=False, scaley=False,
                  label=f"missed the tolerance ({result.missed_points} in the result)")


def add_legend(axes: Axes, place: str, columns: int = 1) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=place, ncol=columns, fontsize="small", framealpha=0.85, edgecolor="none")
