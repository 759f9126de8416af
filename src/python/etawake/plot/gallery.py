"""Several maps side by side, on one colour scale."""

from __future__ import annotations

import contextlib
import math
import re
import string
from typing import Any, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from .cases import Case, Cases
from .colours import common_scale
from .lettering import foot_of, legend_below
from .maps import Map, add_map_bar
from .marks import add_note, note_warnings
from .page import Page
from .result import origin
from .view import Refusal, View
from .window import find_window

LETTERS = string.ascii_lowercase  # there can be no more panels than these
USUAL_WIDTH = 11  # of a panel, in font sizes
LEAST_WIDTH = 6  # to which they narrow, lest the figure outgrow a page
PAGE_INCHES = 7.5


def _choose_columns(cases: Cases, room: float, shape: float) -> int:
    """`room` is in inches."""
    count, font = len(cases.every), matplotlib.rcParams["font.size"] / 72
    most = max(int(room / (LEAST_WIDTH * font)), 1)
    if 1 < cases.columns <= most:
        return cases.columns
    columns = min(max(int(room / (USUAL_WIDTH * font)), 1), count)
    while columns < min(most, count) and (
            math.ceil(count / columns) * (shape * room / columns + 3 * font) > PAGE_INCHES):
        columns += 1
    return math.ceil(count / math.ceil(count / columns))  # 4 panels are 2 and 2, not 3 and 1


def _share_labels(every: Sequence[Axes], columns: int) -> None:
    """Only the outer panels keep what all have in common."""
    beside = [axes for index, axes in enumerate(every) if index % columns]
    for name, inner in ("xaxis", every[:-columns]), ("yaxis", beside):
        rules = [getattr(axes, name) for axes in every]
        has_one_label = len({rule.get_label_text() for rule in rules}) == 1
        has_one_range = len({tuple(rule.get_view_interval()) for rule in rules}) == 1
        for rule in (getattr(axes, name) for axes in inner if has_one_label):
            rule.set_label_text("")
            if has_one_range:
                rule.set_tick_params(label1On=False)
                rule.offsetText.set_visible(False)


def _gather_foot(every: Sequence[Axes]) -> None:
    """One legend for all, without each panel's numbers, and each note once."""
    entries: dict[str, Any] = {}
    notes: dict[str, list[str]] = {}
    for letter, axes in zip(LETTERS, every):
        for handle, label in zip(*axes.get_legend_handles_labels()):
            entries.setdefault(re.split(r", | \(| within | everywhere", label)[0], handle)
        for note in foot_of(axes):
            notes.setdefault(note.get_text(), []).append(f"({letter})")
            note.remove()
    if entries:
        legend_below(every[-1], list(entries.values()), list(entries),
                     width=Bbox.union([axes.bbox for axes in every]).width)
    for words, letters in notes.items():
        add_note(every[-1], words if len(letters) == len(every) else f"{' '.join(letters)} {words}")


def _leave_blank(axes: Axes, case: Case, like: Axes) -> None:
    axes.set(xlim=like.get_xlim(), ylim=like.get_ylim(), xlabel=like.get_xlabel(),
             ylabel=like.get_ylabel(), aspect=like.get_aspect(), facecolor="0.93")
    axes.locator_params(steps=(1, 2, 5, 10))
    axes.text(0.5, 0.5, case.lack, transform=axes.transAxes, ha="center", va="center")


def draw_gallery(page: Page, cases: Cases, view: View, minus: Any) -> list[str]:
    """Returns the origins of the results."""
    count = len(cases.every)
    if count > len(LETTERS):
        with next(case for case in cases.every if not case.lack).subject(view, minus):
            pass  # if the cases have no maps, that is the thing to say
        raise Refusal(f"there would be {count} panels, and a figure has room for {len(LETTERS)}; "
                      "name the files of a few cases, or make a film with -o film.gif")
    with contextlib.ExitStack() as stack:
        subjects = {index: stack.enter_context(case.subject(view, minus))
                    for index, case in enumerate(cases.every) if not case.lack}
        shape = max(find_window(subject).shape for subject in subjects.values())
        columns = _choose_columns(cases, page.room(has_bar=True), shape)
        every = page.grid(count, columns, shape, has_bar=True)
        maps = {index: Map(every[index], subject) for index, subject in subjects.items()}
        first = min(maps)
        scale = common_scale(subjects[first], [each.spread() for each in maps.values()])
        for index, each in maps.items():
            each.draw(every[index], scale)
            note_warnings(every[index], [result.file for result in each.subject.results])
        for index, (axes, case) in enumerate(zip(every, cases.every)):
            if case.lack:
                _leave_blank(axes, case, every[first])
            sign = "" if case.lack else scale.exception(subjects[index])
            axes.set_title(f"({LETTERS[index]}) {case.caption}{sign}",
                           fontsize="small" if columns > 1 else "medium")
        if page.is_ours:
            _share_labels(every, columns)
        _gather_foot(every)
        add_map_bar(every, subjects[first], scale)
        origins = [origin(each.file) for subject in subjects.values() for each in subject.results]
    return origins
