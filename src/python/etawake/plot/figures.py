"""Whole figures: the choice of what to draw, the style, and the file."""

from __future__ import annotations

import contextlib
import io
from pathlib import Path
from typing import Sequence

import h5py
import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .curves import draw_curves
from .cuts import choose_cuts
from .labels import literal
from .maps import draw_map
from .marks import note_warnings
from .overlays import draw_overlay
from .quantities import Subject
from .result import Result
from .sweeps import draw_sweep
from .view import View
from .whole_file import write_whole

INCHES = (6.5, 4.2)  # the text width of a one-column journal page
STYLE = {
    "text.usetex": False,  # TeX would run the commands in a title
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.linewidth": 0.7,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",
}


def new_figure(inches: tuple[float, float], dpi: int) -> Figure:
    matplotlib.rcParams.update(STYLE)
    return Figure(inches, dpi, constrained_layout=True)


def provenance(files: Sequence[h5py.File]) -> str:
    """As a figure's label, this is saved with it."""
    def release(file: h5py.File) -> object:
        return file["provenance"].attrs.get("version") if "provenance" in file else None

    return "; ".join(f"computed by etawake {release(file)}, fingerprint "
                     f"{file.attrs.get('fingerprint')}" for file in files)


def draw_result(axes: Axes, file: h5py.File, view: View) -> None:
    subject = Subject(Result(file), view)
    cuts = choose_cuts(subject)
    if cuts:
        draw_curves(axes, subject, cuts)
    else:
        draw_map(axes, subject)


def draw(path: str | Path | Sequence[str | Path], view: View) -> Figure:
    """The figure of a result or of a sweep's table, or the cuts of a list of results."""
    figure = new_figure(INCHES, view.dpi)
    paths = path if isinstance(path, (list, tuple)) else [path]
    with contextlib.ExitStack() as stack:
        files = [stack.enter_context(h5py.File(each, "r")) for each in paths]
        if len(files) > 1:
            draw_overlay(figure.add_subplot(), files, view)
        elif files[0].attrs["content"] == "sweep":
            draw_sweep(figure, files[0], view)
        else:
            draw_result(figure.add_subplot(), files[0], view)
        if files[0].attrs["content"] != "sweep":
            note_warnings(figure.axes[0], files)
        figure.set_label(provenance(files))
        titles = {file.attrs.get("title", "") for file in files}
    shared = titles.pop() if len(titles) == 1 else ""
    figure.axes[0].set_title(literal(shared if view.title is None else view.title))
    return figure


def save(figure: Figure, path: str | Path) -> None:
    """In the format that the name ends with. Only a whole figure replaces an earlier one.

    A symbolic link stays, and the figure goes where it leads.
    """
    drawn = io.BytesIO()  # matplotlib's PDF writer hides a failed write behind errors of its own
    ending = str(path).rpartition(".")[2].lower()
    label = figure.get_label()
    metadata = {"Subject" if ending == "pdf" else "Description": label} if label else None
    figure.savefig(drawn, format=ending, dpi=figure.dpi, bbox_inches="tight", pad_inches=0.05,
                   metadata=metadata)
    write_whole(path, drawn.getvalue())
