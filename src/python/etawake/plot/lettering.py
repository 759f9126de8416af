"""Makes text, legends and notes fit the room that they have. Lengths are in pixels."""

from __future__ import annotations

import functools
import re
from typing import Any, Sequence

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, ScaledTranslation

FOOT = "_foot"  # the label of a legend or a note that goes under the axes
FORMULA = r"(?<!\\)\$(?:\\.|[^$\\])*\$"
LETTER = rf"{FORMULA}|\\\$|\S"
SLACK = 0.97  # a PDF's text may be a little wider than the measured pixels
NUMBER_GAP = 0.7  # font sizes between the numbers of an axis
FOOT_GAP = 0.35  # font sizes above each item under the axes
LABEL_ROOM = 4.5  # font sizes that an axis's numbers and label take


def em(artist: Any) -> float:
    """The size of the font."""
    return float(matplotlib.rcParams["font.size"] * artist.figure.dpi / 72)


@functools.lru_cache(maxsize=4)  # matplotlib remembers a text's size for each renderer
def _renderer(dpi: float) -> RendererAgg:
    return RendererAgg(1, 1, dpi)


def ruler(artist: Any) -> RendererAgg:
    """Measures without the figure's own canvas, which may be of any kind."""
    return _renderer(artist.figure.dpi)


def cell_of(axes: Axes) -> Bbox:
    """Their room. A map whose angles are true may fill only a part of it."""
    return axes.get_position(original=True).transformed(axes.figure.transSubfigure)


def extent(artist: Artist) -> Bbox:
    return artist.get_window_extent(ruler(artist))


def wrap(text: Text, words: str, room: float) -> None:
    """Sets the words, in lines that fit. Only a word that is too long is split, and no formula."""
    def fits(line: str) -> bool:
        text.set_text(line)
        box = extent(text)
        return bool((box.height if text.get_rotation() % 180 else box.width) <= SLACK * room)

    if fits(words):
        return
    lines = []
    for paragraph in words.split("\n"):
        line = ""
        # Two blanks set off a unit or a hint, which stays whole if it can.
        pieces = re.findall(rf"  +\(.*?\)$| *(?:{LETTER})+", paragraph)
        while pieces:
            piece = pieces.pop(0)
            if not fits(piece.strip()):
                for unit in rf" *(?:{LETTER})+", rf" *(?:{LETTER})":
                    if len(parts := re.findall(unit, piece)) > 1:
                        piece, pieces = parts[0], parts[1:] + pieces
                        break
            if line and not fits(line + piece):
                lines.append(line)
                line = ""
            line = line + piece if line else piece.lstrip()
        lines.append(line)
    text.set_text("\n".join(lines))


def space_numbers(axes: Axes) -> None:
    """Takes fewer steps along x if their numbers would touch. matplotlib assumes short ones."""
    locator, (low, high) = axes.xaxis.get_major_locator(), sorted(axes.get_xlim())
    if not isinstance(locator, MaxNLocator):
        return
    for bins in range(len(locator()), 0, -1):
        boxes = [extent(label) for label in axes.get_xticklabels()
                 if low <= label.get_position()[0] <= high]
        if all(other.x0 - one.x1 > NUMBER_GAP * em(axes) for one, other in zip(boxes, boxes[1:])):
            return
        locator.set_params(nbins=bins)


def fitted_legend(axes: Axes, room: float, columns: int, **style: Any) -> Legend:
    """With as many of the columns as fit. If one does not, its lines are broken."""
    style = {"fontsize": "small", "title_fontsize": "small", "framealpha": 0.85,
             "edgecolor": "none", "columnspacing": 1.2, "labelspacing": 0.3, "handletextpad": 0.5,
             **style}
    while True:
        legend = axes.legend(ncol=columns, **style)
        if columns == 1 or extent(legend).width <= SLACK * room:
            break
        columns = max(min(columns - 1, int(columns * room / extent(legend).width) + 1), 1)
    if extent(legend).width > SLACK * room:
        for text in (*legend.get_texts(), legend.get_title()):
            wrap(text, text.get_text(), room - 3.5 * em(axes))  # less the sample and the border
    return legend


def legend_below(axes: Axes, handles: Sequence[Any], labels: Sequence[str],
                 title: str | None = None, width: float | None = None) -> None:
    """`width` is that of the axes above it, if there are several."""
    room = (width or cell_of(axes).width) + LABEL_ROOM * em(axes)
    legend = fitted_legend(axes, room, len(labels), handles=handles, labels=labels, title=title,
                           loc="upper left", frameon=False, borderpad=0, borderaxespad=0)
    legend.set_label(FOOT)
    stack_foot([legend], axes, axes.bbox.x0, axes.bbox.y0 - LABEL_ROOM * em(axes))


def foot_of(axes: Axes) -> list[Any]:
    return [artist for artist in axes.get_children() if artist.get_label() == FOOT]


def stack_foot(items: Sequence[Any], anchor: Axes, left: float, top: float) -> float:
    """Puts legends and then notes below a point, and ties them to the axes. Returns the height."""
    figure, below = anchor.figure, top
    for item in sorted(items, key=lambda item: not isinstance(item, Legend)):
        below -= FOOT_GAP * em(anchor)
        shift = (left - anchor.bbox.x0) / figure.dpi, (below - anchor.bbox.y0) / figure.dpi
        if isinstance(item, Legend):
            item.set_bbox_to_anchor(
                (0, 0), anchor.transAxes + ScaledTranslation(*shift, figure.dpi_scale_trans))
        else:
            item.xycoords, item.xyann = anchor.transAxes, (72 * shift[0], 72 * shift[1])
        below -= extent(item).height
    return top - below
