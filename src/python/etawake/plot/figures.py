"""Whole figures: the choice of what to draw, and the file."""

from __future__ import annotations

import contextlib
import io
import os
from pathlib import Path
from typing import Any, Iterator, Sequence

import h5py
import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from .cases import find_cases, shows_cases
from .curves import draw_curves
from .cuts import choose_cuts
from .difference import subject_of
from .distributions import draw_distributions
from .gallery import draw_gallery
from .keys import case_values, swept_words
from .labels import in_one_line
from .maps import draw_map
from .marks import note_warnings
from .overlays import draw_overlay
from .page import Page
from .quantities import Subject
from .result import Result, origin
from .side_cuts import draw_side_cuts, has_side_cuts
from .style import INCHES  # noqa: F401 (users' scripts import it from here)
from .style import STYLE, chosen_colours, settings, styled
from .sweeps import draw_sweep
from .titles import set_title  # noqa: F401 (users' scripts import it from here)
from .titles import title_words
from .view import Refusal, View
from .whole_file import write_whole
from .window import find_window

METADATA = {"pdf": "Subject", "eps": "Creator"}  # where the origin goes; otherwise in Description


def new_figure(inches: tuple[float, float], dpi: int) -> Figure:
    """For a script that lays out its own axes. It sets the style for the whole process."""
    matplotlib.rcParams.update({key: value for key, value in settings(View()).items()
                                if key in STYLE or key == "text.usetex"})
    return Figure(inches, dpi, constrained_layout=True)


def provenance(files: Sequence[h5py.File]) -> str:
    """As a figure's label, this is saved with it."""
    return "; ".join(map(origin, files))


def draw_result(axes: Axes, file: h5py.File, view: View) -> None:
    subject = Subject(Result(file), view)
    cuts = choose_cuts(subject)
    if cuts:
        draw_curves(axes, subject, cuts)
    else:
        draw_map(axes, subject)


def _draw_one(page: Page, file: h5py.File, view: View, minus: Any) -> str:
    """Returns the caption: a case's swept values, or the name of what is subtracted from."""
    subject = subject_of(file, view, minus)
    cuts = choose_cuts(subject)
    if cuts:
        draw_curves(page.grid()[0], subject, cuts)
    else:
        chart, *below = page.map_over(2 * has_side_cuts(subject), find_window(subject).shape)
        draw_map(chart, subject)
        if below:
            draw_side_cuts(chart, below, subject)
    if minus is not None:
        return in_one_line(os.path.basename(file.filename))
    return "".join(swept_words(file, {key: [value] for key, value in case_values(file).items()}))


def _draw_files(page: Page, files: Sequence[h5py.File], view: View, minus: Any) -> None:
    caption, every = "", [*files, *[minus] * (minus is not None)]
    if len(files) == 1 and files[0].attrs["content"] == "sweep":
        draw_sweep(page, files[0], view)
    else:
        view.refuse("map curves", "is for the table of a sweep over two keys")
        if len(files) > 1:
            draw_overlay(page.grid()[0], files, view, minus)
        else:
            caption = _draw_one(page, files[0], view, minus)
        note_warnings(page.axes[0], every)
    titles = {str(file.attrs.get("title", "")) for file in every}
    title = titles.pop() if len(titles) == 1 else ""
    words = title_words(view, title, caption if view.title is None else "", minus,
                        [file.attrs for file in files])
    # The caller's own title gives way only to a name, and not to the conditions alone.
    if title or caption or view.title is not None or not page.axes[0].get_title():
        page.axes[0].set_title(words)
    if page.is_ours:
        page.figure.set_label(provenance(every))


def _draw_tables(page: Page, paths: Sequence[Any], view: View) -> None:
    if len(paths) > 1:
        raise Refusal("--distribution draws the tables of one result; plot each by itself")
    with h5py.File(paths[0], "r") as file:
        draw_distributions(page, file, view)
        if page.is_ours and "provenance" in file:
            page.figure.set_label(provenance([file]))


@contextlib.contextmanager
def subtracted(view: View) -> Iterator[Any]:
    """The open file that --minus names, or None."""
    with contextlib.nullcontext() if view.minus is None else h5py.File(view.minus, "r") as file:
        yield file


def _has_panels(paths: Sequence[Any], view: View) -> bool:
    with h5py.File(paths[0], "r") as file:
        return view.panels and (file.attrs["content"] != "sweep" or len(paths) > 1
                                or shows_cases(file, view))


def draw(path: str | Path | Sequence[str | Path], view: View, page: Page | None = None) -> Figure:
    """The figure of a result, of a sweep's table, or of a list of results."""
    paths = path if isinstance(path, (list, tuple)) else [path]
    page = page or Page(view)
    chosen_colours(view)  # refuses a misspelt name, even if only curves are drawn
    with styled(view, page.is_ours), subtracted(view) as minus, contextlib.ExitStack() as stack:
        if view.distribution:
            _draw_tables(page, paths, view)
        elif _has_panels(paths, view):
            cases = find_cases(paths, view)
            origins = draw_gallery(page, cases, view, minus)
            page.set_heading(title_words(view, cases.title, "", minus, cases.attributes))
            if page.is_ours:
                page.figure.set_label("; ".join(dict.fromkeys(origins)))
        else:
            _draw_files(page, [stack.enter_context(h5py.File(each, "r")) for each in paths], view,
                        minus)
        page.finish()
    return page.figure


def ending_of(path: str | Path) -> str:
    return str(path).rpartition(".")[2].lower()


def save(figure: Figure, path: str | Path, view: View | None = None) -> None:
    """In the format that the name ends with. Only a whole figure replaces an earlier one.

    With the view that it was drawn for, it keeps its size; otherwise it is cropped to what it
    holds. A symbolic link stays, and the figure goes where it leads.
    """
    drawn = io.BytesIO()  # matplotlib's PDF writer hides a failed write behind errors of its own
    ending, label = ending_of(path), figure.get_label()
    with styled(view or View()), contextlib.ExitStack() as stack:
        for legend in figure.findobj(Legend) if ending == "eps" else ():  # it has no transparency
            stack.callback(legend.get_frame().set_alpha, legend.get_frame().get_alpha())
            legend.get_frame().set_alpha(1)
        figure.savefig(drawn, format=ending, dpi=view.dpi if view else figure.dpi,
                       bbox_inches=None if view else "tight", pad_inches=0.05,
                       metadata={METADATA.get(ending, "Description"): label} if label else None)
    write_whole(path, drawn.getvalue())
