"""The exceptions and warnings. Most carry the library's or the program's own words."""

from __future__ import annotations

import sys
import warnings


class EtawakeError(Exception):
    """The base class of this package's own exceptions."""


class InputError(EtawakeError, ValueError):
    """A value is out of range, is missing, or conflicts with another. This is a ValueError."""


class DeckError(InputError):
    """A deck has mistakes, so the program would refuse it. The message has a line for each."""


class UnstableError(InputError):
    """The plasma has a growing mode, and so no steady wake."""


class UnsupportedError(EtawakeError, ValueError):
    """The input is valid, but the method cannot compute what was asked. The message says why."""


class EtawakeWarning(UserWarning):
    """The input is accepted, but it looks mistyped, or the theory may not be valid for it.

    Attributes:
        kind: A fixed name for the warning, such as "not_neutral", or "" if it has none. Test this
            and not the text, which a later release may reword. library.md lists the kinds.
        key: The deck's key that the warning concerns, such as "particle.charge", or "".
    """

    kind = key = ""


class AccuracyWarning(EtawakeWarning):
    """Some values missed the tolerance: their error may be larger than you allowed.

    Each such value is the best that was found, or NaN. The message gives the cause. To see which
    points missed, read the `status` that `Wake.solve` returns.
    """


def warn(message: str, category: type[EtawakeWarning] = EtawakeWarning, kind: str = "",
         key: str = "") -> None:
    """Warns from the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__package__")).split(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warning = category(message)
    warning.kind, warning.key = kind, key
    warnings.warn(warning, stacklevel=level)
