"""Sizes, fonts and colour maps: an option's, or else the user's matplotlib's, or else ours."""

from __future__ import annotations

import contextlib
import re
from pathlib import Path
from typing import Any, ContextManager

import matplotlib
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap

from .options import nearest_name
from .view import Refusal, View

INCHES = (6.5, 4.2)  # the text width of a one-column journal page
NARROW_INCHES = 5  # a narrower figure is for one column of two, where text is smaller
NARROW_FONT = 8
STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.linewidth": 0.7,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "ps.fonttype": 42,
    "svg.fonttype": "none",
}
# Whatever the user's settings say.
SAFE: dict[Any, Any] = {
    "text.usetex": False,  # TeX would run the commands in a title
    "text.parse_math": True,
    "savefig.bbox": "standard",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


def is_chosen(key: Any) -> bool:
    """By the user. A matplotlibrc may also choose what is matplotlib's default."""
    if matplotlib.rcParams[key] != matplotlib.rcParamsDefault[key]:
        return True
    path = Path(matplotlib.matplotlib_fname())
    with contextlib.suppress(OSError):
        return (path.resolve().parent != Path(matplotlib.get_data_path()).resolve()
                and bool(re.search(rf"^[ \t]*{re.escape(key)}[ \t]*:",
                                   path.read_text(errors="replace"), re.MULTILINE)))
    return False


def figure_inches(view: View) -> tuple[float, float | None]:
    """The height is None where it is to follow from what is drawn."""
    if view.width is None and is_chosen("figure.figsize"):
        width, height = matplotlib.rcParams["figure.figsize"]
        return float(width), float(height)
    return view.width or INCHES[0], None


def settings(view: View, is_ours: bool = True) -> dict[Any, Any]:
    """For rcParams. A figure that is not ours keeps its owner's style."""
    ours = {key: value for key, value in STYLE.items() if is_ours and not is_chosen(key)}
    if view.font_size:
        ours["font.size"] = view.font_size
        ours.update(dict.fromkeys(("axes.labelsize", "xtick.labelsize", "ytick.labelsize"),
                                  view.font_size))
    elif "font.size" in ours and figure_inches(view)[0] < NARROW_INCHES:
        ours["font.size"] = NARROW_FONT
    if view.font_size or "axes.titlesize" in ours:
        ours["axes.titlesize"] = (ours.get("font.size", matplotlib.rcParams["font.size"])
                                  * STYLE["axes.titlesize"] / STYLE["font.size"])
    return {**ours, **{key: value for key, value in SAFE.items() if key in matplotlib.rcParams}}


def styled(view: View, is_ours: bool = True) -> ContextManager[Any]:
    context: ContextManager[Any] = matplotlib.rc_context(settings(view, is_ours))
    return context


def colour_map(name: Any) -> Colormap:
    return ScalarMappable(cmap=name).get_cmap()


def chosen_colours(view: View) -> Colormap | None:
    """None leaves the choice to the figure."""
    if view.colormap is None and not is_chosen("image.cmap"):
        return None
    name = matplotlib.rcParams["image.cmap"] if view.colormap is None else view.colormap
    try:
        return colour_map(name)
    except (ValueError, KeyError):
        source = "matplotlib's setting image.cmap" if view.colormap is None else "--colormap"
        raise Refusal(f"there is no colour map '{name}', which {source} names; the nearest is "
                      f"'{nearest_name(str(name), matplotlib.colormaps)}'") from None
