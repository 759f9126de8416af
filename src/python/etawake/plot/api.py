"""What `etawake.plot` does. The package's own docstring describes it."""

from __future__ import annotations

import dataclasses
import os
from typing import Any, Callable, Sequence

import h5py
import matplotlib
import numpy as np
from matplotlib.axes import Axes

from etawake.errors import warn
from etawake.results import check_attributes, check_datasets

from . import dispersion, figures
from .cases import case_path, find_cases
from .defaults import with_si_defaults
from .film import make_film
from .in_memory import as_file, tables_as_file
from .options import checked
from .page import LentPage, Page
from .style import chosen_colours, styled
from .view import Refusal, View
from .whole_file import write_whole

ENDINGS = ("png", "pdf", "svg", "eps", "gif")

Drawing = Callable[[Sequence[Any], View, Page], object]


class WriteFailure(OSError):
    """The figure was drawn, but its file could not be written."""


def _check_result(path: str) -> list[str]:
    """Gives its warnings again. Returns the files that a figure of it may read."""
    if not os.path.isfile(path):
        raise Refusal(f"{path} is not a regular file" if os.path.exists(path)
                      else f"cannot read {path}: No such file or directory")
    try:
        with h5py.File(path, "r") as file:
            check_attributes(path, file.attrs)
            check_datasets(path, file.attrs, file)
            records = file.get("warnings", {})
            for place in sorted(records, key=lambda name: (len(name), name)):
                own = records[place].attrs
                warn(f"{path}: {own['text']}", kind=own["kind"], key=str(own["key"]))
            count = len(file["value"]) if file.attrs["content"] == "sweep" else 0
    except OSError as error:
        raise Refusal(f"cannot open {path} as a result of etawake: {error}") from None
    return [path, *(case_path(path, row) for row in range(count))]


def _source(result: Any, name: str, only_tables: bool = False) -> Any:
    """A path, or a file in memory."""
    if isinstance(result, (str, bytes, os.PathLike)):
        return os.path.expanduser(os.fsdecode(result))
    return tables_as_file(result) if only_tables else as_file(result, name)


def _check_output(output: str, inputs: Sequence[str]) -> None:
    if os.path.exists(output) and not os.path.isfile(output):
        raise Refusal(f"the output {output} is not a regular file; name a file")
    if os.path.exists(output) and any(os.path.exists(path) and os.path.samefile(output, path)
                                      for path in inputs):
        raise Refusal(f"the output {output} is the result itself; choose another name")
    if os.path.splitext(output)[1][1:].lower() not in ENDINGS:
        raise Refusal(f"the figure's name must end in .{', .'.join(ENDINGS[:-1])} or "
                      f".{ENDINGS[-1]}, not '{output}'")


def _lent_axes(ax: Any) -> list[Axes]:
    every = list(np.ravel(np.array(ax, object)))
    if not (every and all(isinstance(axes, Axes) for axes in every)):
        raise TypeError(f"ax must be matplotlib's Axes or a list of them, not {type(ax).__name__}")
    return every


def _draw_for_screen(draw: Drawing, sources: Sequence[Any], view: View) -> Page:
    """Through pyplot, so that a notebook or plt.show() shows it."""
    from matplotlib import pyplot

    if not pyplot.get_fignums():  # a backend that first starts within our style loses its settings
        pyplot.close(pyplot.figure())
    page = Page(view, pyplot.figure)
    try:
        draw(sources, view, page)
    except BaseException:
        if page.axes:
            pyplot.close(page.figure)
        raise
    return page


def _shoot_film(sources: Sequence[Any], view: View) -> bytes:
    view.refuse("panels", "makes a still figure, but a .gif is a film; choose one of them")
    view.refuse("distribution", "makes a still figure, but a .gif is a film; choose another format")
    chosen_colours(view)
    with styled(view), figures.subtracted(view) as minus:
        return make_film(find_cases(sources, view), view, minus)


def plot(result: Any, ax: Any = None, **options: Any) -> Any:
    given = checked(options)
    results = list(result) if isinstance(result, (list, tuple)) else [result]
    if not results:
        raise Refusal("there is no result to draw")
    results = [each.modes() if hasattr(each, "unit_frequency") else each for each in results]
    are_modes = dispersion.are_modes(results, given)
    draw: Drawing = figures.draw
    if are_modes:
        draw = dispersion.draw
    sources = results if are_modes else [
        _source(each, f"result {place}", bool(given.get("distribution")))
        for place, each in enumerate(results, 1)]
    if "minus" in given:
        given["minus"] = _source(given["minus"], "the other result")
    named = dict.fromkeys(each for each in (*sources, given.get("minus")) if isinstance(each, str))
    inputs = [path for each in named for path in _check_result(each)]
    output = os.path.expanduser(os.fsdecode(given["output"])) if "output" in given else None
    if output is not None:
        _check_output(output, inputs)
    view, ending, film = View.from_options(given), figures.ending_of(output or ""), b""
    if are_modes and ending == "gif":
        raise Refusal("a crystal's modes make a still figure, but a .gif is a film; choose another "
                      "format")
    view = view if are_modes else with_si_defaults(view, given, sources, ending == "gif")
    page: Page
    if ax is not None:
        if output is not None:
            raise Refusal("give either ax or output; save a figure of your own with its savefig")
        every, dpi = _lent_axes(ax), matplotlib.rcParams["savefig.dpi"]
        view = dataclasses.replace(view, dpi=given.get(
            "dpi", every[0].figure.dpi if dpi == "figure" else dpi))
        draw(sources, view, page := LentPage(view, every))
    elif output is None:
        page = _draw_for_screen(draw, sources, view)
    elif ending == "gif":
        film = _shoot_film(sources, view)
    else:
        draw(sources, view, page := Page(view, in_pixels=ending == "png"))
    try:
        if output and film:
            write_whole(output, film)
            return None
        if output:
            figures.save(page.figure, output, view)
    except OSError as error:
        raise WriteFailure(f"cannot write {output}: {error.strerror or error}") from error
    return page.axes[0] if len(page.axes) - page.lower_count == 1 else page.axes
