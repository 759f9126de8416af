"""Where the axes go: on a figure of an exact width, or in the caller's own.

Margins are measured from what was drawn, and the height follows. matplotlib's own layouts keep the
height, and so leave a map with blank bands or with labels that are cut off.
"""

from __future__ import annotations

import math
from typing import Any, Callable, NamedTuple, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .lettering import cell_of, em, extent, foot_of, ruler, space_numbers, stack_foot, wrap
from .style import NARROW_INCHES, figure_inches
from .view import Refusal, View

CURVE_SHAPE = 0.6  # the height of axes over their width
TALLEST_INCHES = 3.6  # of one axes, or that shape if it is more
LOWER_INCHES = 1.3  # the height of the axes under a map
LOWER_SHAPE = 0.45  # and its most, over the map's width
# These are in font sizes.
BORDER = 0.4
GAP = 0.7  # between the labels of neighbouring axes
USUAL_SIDES = 6.5  # both side margins
USUAL_BAR = 6  # what a colour bar adds to them
STEADY_ENDS = 9.5  # a title, the x axis's labels and two notes
STEADY_MORE = 7  # for the conditions under the title, and the labels between a map and its cuts
LEAST_SIDE = 2  # of axes
LEAST_LABEL = 10  # of room for a label along a short y axis

LEAST_KEPT = 0.5  # of each side of the caller's axes
PASSES = 3  # labels depend on the size of the axes, and that on the labels


class Margins(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


def _overhang(inner: Bbox, outer: Bbox) -> Margins:
    return Margins(max(inner.x0 - outer.x0, 0), max(outer.x1 - inner.x1, 0),
                   max(inner.y0 - outer.y0, 0), max(outer.y1 - inner.y1, 0))


def _labelled(axes: Axes) -> Bbox:
    """The axes with their numbers, labels and title. Those along x are taken to fit their width."""
    own = [axes.yaxis.label] if axes.get_ylabel() else []
    return axes.get_tightbbox(ruler(axes), bbox_extra_artists=own, for_layout_only=True)


def _with_bars(every: Sequence[Axes], boxes: Sequence[Bbox]) -> Bbox:
    return Bbox.union([*boxes, *(bar.get_tightbbox(ruler(bar)) for axes in every
                                 for bar in axes.child_axes)])


class Page:
    """A figure of our own. Ask for its `grid`, draw, and `finish`."""

    is_ours = True
    lower_count = 0  # of the axes under a map, which are the last

    def __init__(self, view: View, new_figure: Callable[..., Figure] = Figure,
                 in_pixels: bool = True, is_frame: bool = False) -> None:
        self.dpi = view.dpi
        self._new_figure, self._in_pixels = new_figure, in_pixels
        self._width, self._height = figure_inches(view)
        # Pictures that share a limit may be a film's frames, which an encoder wants of one even
        # size. Our own films are padded to one height afterwards.
        self._is_steady = in_pixels and view.limit is not None and not is_frame
        if in_pixels:
            step = 2 if is_frame or self._is_steady else 1
            self._width = step * round(self._width * self.dpi / step) / self.dpi
        self.axes: list[Axes] = []
        self._rows, self._columns, self._shape = 1, 1, CURVE_SHAPE
        self._steady_height: float | None = None
        self._heading: Text | None = None
        self._words: dict[Text, str] = {}  # as they were before they were broken into lines

    @property
    def figure(self) -> Any:
        return self.axes[0].figure

    @property
    def _lower_columns(self) -> int:
        return 1 if self._width < NARROW_INCHES else max(self.lower_count, 1)

    def room(self, has_bar: bool = False) -> float:
        """The width in inches that is left for axes, beside the usual labels."""
        sides = (USUAL_SIDES + USUAL_BAR * has_bar) * matplotlib.rcParams["font.size"] / 72
        return float(max(self._width - sides, self._width / 3))

    def grid(self, count: int = 1, columns: int = 1, shape: float = CURVE_SHAPE,
             sharex: bool = False, has_bar: bool = False) -> list[Axes]:
        """Row by row, and already of about their final size. `shape` is height over width."""
        figure = self._new_figure(figsize=(self._width, self._height or 1), dpi=self.dpi)
        self._columns, self._shape, self._rows = columns, shape, math.ceil(count / columns)
        for index in range(count):
            self.axes.append(figure.add_subplot(self._rows, columns, index + 1,
                                                sharex=self.axes[0] if sharex and index else None))
            if sharex and index < count - columns:
                self.axes[-1].tick_params(which="both", labelbottom=False)
        size = em(self.axes[0])
        sides = (self._width - self.room(has_bar)) * self.dpi
        self._place(Margins(sides / 2, sides / 2, size * STEADY_ENDS - 2 * size, 2 * size),
                    size, 2 * size)
        if self._is_steady and self._height is None and count == 1:
            self._steady_height = figure.get_figheight()
        return self.axes

    def map_over(self, count: int, shape: float) -> list[Axes]:
        """The axes of a map, and so many lower ones under it: in a row, unless it is narrow."""
        self.grid(shape=shape, has_bar=True)
        if count:
            self.lower_count, size = count, em(self.axes[0])
            self.axes += [self.figure.add_subplot(2, count, count + index + 1)
                          for index in range(count)]
            steady, self._steady_height = self._steady_height, None
            sides = (self._width - self.room(has_bar=True)) * self.dpi
            self._place(Margins(sides / 2, sides / 2, (STEADY_ENDS - 2) * size, 2 * size), size,
                        STEADY_MORE * size * (1 if steady else 0.5))
            self._steady_height = steady and self.figure.get_figheight()
        return self.axes

    def _place(self, margins: Margins, across: float, down: float) -> None:
        """With those gaps between the axes."""
        rows, columns, size = self._rows, self._columns, em(self.axes[0])
        whole_width = self._width * self.dpi
        width = (whole_width - margins.left - margins.right - (columns - 1) * across) / columns
        if width < LEAST_SIDE * size:
            raise Refusal("the labels leave no room for the axes; give a larger --width or a "
                          "smaller --font-size")
        height = min(self._shape * width, max(TALLEST_INCHES * self.dpi, CURVE_SHAPE * width))
        beside = self._lower_columns
        tiers = self.lower_count // beside
        ends = margins.top + margins.bottom + (rows - 1 + tiers) * down
        lower = min(LOWER_INCHES * self.dpi, LOWER_SHAPE * width)
        if self._height and tiers:
            lower = min(lower, max(self._height * self.dpi - ends, 0) / (tiers + 2))
        ends += tiers * lower
        whole_height = ends + rows * height
        fixed = self._height or self._steady_height
        if fixed and (fixed * self.dpi - ends) / rows >= min(LEAST_SIDE * size, height):
            whole_height = fixed * self.dpi
            most = (whole_height - ends) / rows
            height = most if self._height and self.axes[0].get_aspect() == "auto" else min(
                most, width * self._shape if self._height else height)
        elif self._height:
            raise Refusal("the height in matplotlib's setting figure.figsize leaves no room for "
                          "the axes; raise it, or give --width, which lets the figure grow")
        if self._in_pixels:
            whole_height = 2 * math.ceil(round(whole_height, 3) / 2)
        spare = (whole_height - ends - rows * height) / 2 if self._height else 0
        # The canvas rounds down, which would cost a pixel where the product falls just short.
        self.figure.set_size_inches((whole_width + 1e-6) / self.dpi,
                                    (whole_height + 1e-6) / self.dpi)
        for index, axes in enumerate(self.axes):
            row, column = divmod(index, columns)
            top = whole_height - margins.top - spare - row * (height + down)
            box = margins.left + column * (width + across), top - height, width, height
            if self.lower_count and index:
                (tier, column), step = divmod(index - 1, beside), (width + across) / beside
                box = (margins.left + column * step,
                       whole_height - margins.top - spare - height - (tier + 1) * (down + lower),
                       max(step - across, size), lower)
            axes.set_position([side / whole for side, whole
                               in zip(box, (whole_width, whole_height) * 2)])
            axes.set_in_layout(True)
            axes.apply_aspect()

    def _wrap(self, text: Text, room: float) -> None:
        if text.get_text():
            wrap(text, self._words.setdefault(text, text.get_text()), room)

    def _wrap_labels(self, axes: Axes, left: float, right: float) -> None:
        """`left` and `right` bound those along x, which are centred on the axes."""
        middle = (axes.bbox.x0 + axes.bbox.x1) / 2
        for text in axes.title, axes.xaxis.label:
            self._wrap(text, 2 * min(middle - left, right - middle))
        for bar in axes.child_axes:
            bar.apply_aspect(bar.get_axes_locator()(bar, ruler(bar)))
        for each in (axes, *axes.child_axes):
            self._wrap(each.yaxis.label, max(each.bbox.height + em(axes), LEAST_LABEL * em(axes)))

    def _fit_foot(self, outer: Bbox, left: float, right: float) -> float:
        items = [item for axes in self.axes for item in foot_of(axes)]
        for item in items:
            if isinstance(item, Text):
                self._wrap(item, right - left)
        return stack_foot(items, self.axes[-1], left, outer.y0)

    def _measure(self) -> tuple[Margins, float, float]:
        size, columns = em(self.axes[0]), self._columns
        border, width = BORDER * size, self._width * self.dpi
        cells = [cell_of(axes) for axes in self.axes]
        # The title of a lower panel must keep clear of a colour bar that runs past it.
        are_hemmed = columns > 1 or any(axes.get_title() for axes in self.axes[1:])
        for index, (axes, cell) in enumerate(zip(self.axes, cells)):
            is_hemmed = index > 0 if self.lower_count else are_hemmed
            self._wrap_labels(axes, *(cell.intervalx if is_hemmed else (border, width - border)))
            space_numbers(axes)
        boxes = [_labelled(axes) for axes in self.axes]
        outer = _with_bars(self.axes, boxes)
        whole = _overhang(Bbox.union(cells), outer)
        margins = Margins(*(math.ceil(side + border) for side in whole))
        bottom = margins.bottom + self._fit_foot(outer, border, width - border)
        each = [_overhang(cell, box) for cell, box in zip(cells, boxes)]
        across = max((one.right + other.left for index, (one, other)
                      in enumerate(zip(each, each[1:]), 1) if index % columns), default=0)
        down = max((one.bottom + other.top for one, other in zip(each, each[columns:])), default=0)
        if self.lower_count:
            across = max(one.right + other.left for one, other in zip(each[1:], each[2:]))
            down = max(one.bottom for one in each) + max(one.top for one in each[1:])
        return margins._replace(bottom=bottom), across + GAP * size, down + GAP * size

    def set_heading(self, words: str) -> None:
        """Over several axes that have titles of their own."""
        self._heading = self.figure.suptitle(words, fontsize=self.axes[0].title.get_fontsize(),
                                             va="top") if words else None

    def finish(self) -> None:
        size, last = em(self.axes[0]), None
        if self._heading:
            self._wrap(self._heading, self._width * self.dpi - 2 * BORDER * size)
        for _ in range(PASSES):
            margins, across, down = self._measure()
            sizes = *margins, across, down
            if last and all(abs(new - old) < 0.5 for new, old in zip(sizes, last)):
                break
            last = sizes
            above = extent(self._heading).height + GAP * size if self._heading else 0
            self._place(margins._replace(top=margins.top + above), across, down)
        else:
            self._fit_foot(_with_bars(self.axes, [_labelled(axes) for axes in self.axes]),
                           BORDER * size, self._width * self.dpi - BORDER * size)
        if self._heading:
            self._heading.set_y(1 - BORDER * size / self.figure.bbox.height)


class LentPage(Page):
    """The caller's axes. They give up the room that a colour bar or a note needs."""

    is_ours = False

    def __init__(self, view: View, axes: Sequence[Axes]) -> None:
        view.refuse("width", "cannot change a figure of your own; set its size when you make it")
        self._font_size = view.font_size
        self.axes, self._words = list(axes), {}
        self._width = self.figure.bbox.width / self.figure.dpi

    def grid(self, count: int = 1, columns: int = 1, shape: float = CURVE_SHAPE,
             sharex: bool = False, has_bar: bool = False) -> list[Axes]:
        if count != len(self.axes):
            raise Refusal(f"this figure has {count} panel{'s' * (count > 1)}, so ax must be "
                          f"{f'a list of {count} axes' if count > 1 else 'one axes'}. For one "
                          "column of a sweep's table, name it, as in field='drag_force'")
        for axes in self.axes if self._font_size else ():
            axes.tick_params(labelsize=self._font_size)
            for text in axes.xaxis.label, axes.yaxis.label:
                text.set_fontsize(self._font_size)
        return self.axes

    def map_over(self, count: int, shape: float) -> list[Axes]:
        """With one axes, the map is drawn alone."""
        return self.grid(1 + count if len(self.axes) > 1 else 1)

    def set_heading(self, words: str) -> None:
        """The figure's own title is the caller's to give."""

    def _fit(self) -> tuple[float, float]:
        """Returns the right edge of all that was drawn, and the height of the foot."""
        for axes in self.axes:
            self._wrap_labels(axes, *cell_of(axes).intervalx)
            space_numbers(axes)
        outer = _with_bars(self.axes, [_labelled(axes) for axes in self.axes])
        return outer.x1, self._fit_foot(outer, outer.x0, outer.x1)

    def finish(self) -> None:
        right, foot = self._fit()
        root = self.figure.figure
        if root.get_constrained_layout() or root.get_tight_layout():
            return  # which makes the room itself
        cells = [cell_of(axes) for axes in self.axes]
        whole, across = Bbox.union(cells), 1.0
        corner = whole.x0, whole.y1
        for _ in range(PASSES if any(axes.child_axes for axes in self.axes) else int(foot > 0)):
            across -= max(right - whole.x1, 0) / whole.width
            shares = max(across, LEAST_KEPT), max(1 - foot / whole.height, LEAST_KEPT)
            for axes, cell in zip(self.axes, cells):
                shrunk = Bbox((cell.get_points() - corner) * shares + corner)
                axes.set_position(shrunk.transformed(axes.figure.transSubfigure.inverted()))
                axes.set_in_layout(True)
                axes.apply_aspect()
            right, foot = self._fit()
