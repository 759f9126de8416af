"""A figure's title. It is plain text, unless the user asks for mathematics."""

from __future__ import annotations

import os
import re
from typing import Any

from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser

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


def title_words(view: View, stored: str, caption: str = "", minus: Any = None) -> str:
    """The view's title or else the stored one, then the caption, and what was subtracted."""
    title = printable(stored if view.title is None else view.title).strip()
    parts = [_with_mathematics(title) if view.math and title else in_one_line(title), caption]
    words = ": ".join(part for part in parts if part)
    if minus is None or view.title is not None:
        return words
    return f"{words} minus {in_one_line(os.path.basename(minus.filename))}".strip()


def set_title(axes: Axes, view: View, stored: str, caption: str = "", minus: Any = None) -> None:
    axes.set_title(title_words(view, stored, caption, minus))
