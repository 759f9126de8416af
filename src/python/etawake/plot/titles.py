"""A figure's title. It is plain text, unless the user asks for mathematics."""

from __future__ import annotations

import os
import re
from typing import Any, Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser

from .conditions import shared_conditions
from .labels import in_one_line, printable
from .view import Refusal, View


def _with_mathematics(title: str) -> str:
    if len(re.findall(r"(?<!\\)\$", title)) % 2:
        raise Refusal(r"--math needs the title's $ signs in pairs; write \$ for the sign itself")
    try:
        MathTextParser("path").parse(title)
    except ValueError as error:
        raise Refusal(f"--math cannot read the title:\n{str(error).strip()}") from None
    return title


def title_words(view: View, stored: str, caption: str = "", minus: Any = None,
                attributes: Sequence[Mapping[str, Any]] = ()) -> str:
    """The view's title or else the stored one, then the caption, and what was subtracted.

    Under a stored title go the conditions that the files with those attributes share.
    """
    title = printable(stored if view.title is None else view.title).strip()
    parts = [_with_mathematics(title) if view.math and title else in_one_line(title), caption]
    words = ": ".join(part for part in parts if part)
    if view.title is not None:
        return words
    if minus is not None:
        words = f"{words} minus {in_one_line(os.path.basename(minus.filename))}".strip()
        attributes = [*attributes, minus.attrs] if attributes else ()
    conditions = shared_conditions(attributes, view.conditions) if attributes else ""
    return "\n".join(filter(None, (words, conditions)))


def set_title(axes: Axes, view: View, stored: str, caption: str = "", minus: Any = None,
              attributes: Sequence[Mapping[str, Any]] = ()) -> None:
    axes.set_title(title_words(view, stored, caption, minus, attributes))
