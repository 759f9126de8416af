"""The exceptions and warnings. Most carry the library's or the program's own words."""

from __future__ import annotations

import sys
import warnings


class EtawakeError(Exception):
    """The base of this package's own exceptions."""


class InputError(EtawakeError, ValueError):
    """A value is out of range, missing, or at odds with another."""


class DeckError(InputError):
    """The program would refuse this deck. The message has a line for each fault."""


class UnstableError(InputError):
    """The plasma has a growing mode, and so no steady wake."""


class UnsupportedError(EtawakeError, ValueError):
    """The method cannot do what was asked."""


class EtawakeWarning(UserWarning):
    """The input is legal, but looks mistyped or lies beyond the theory.

    Attributes:
        kind: Such as "not_neutral", as a C program gets it too; "" if it has none.
        key: What it is about, such as "particle.charge"; "" if it has none.
    """

    kind = key = ""


class AccuracyWarning(EtawakeWarning):
    """Some values missed the tolerance. Each is the best that was found, or NaN."""


def warn(message: str, category: type[EtawakeWarning] = EtawakeWarning, kind: str = "",
         key: str = "") -> None:
    """Warns from the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__package__")).split(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warning = category(message)
    warning.kind, warning.key = kind, key
    warnings.warn(warning, stacklevel=level)
