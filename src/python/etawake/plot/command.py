"""`etawake plot`, with the operands RESULT FIGURE VIEW [RESULT...]. VIEW is its options as JSON."""

from __future__ import annotations

import json
import sys
import warnings

from etawake.errors import EtawakeWarning, InputError

from .api import WriteFailure, plot

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2


def fail(status: int, message: str) -> int:
    print(f"etawake: {message}", file=sys.stderr)
    return status


def run(results: list[str], options: dict[str, object]) -> int:
    """Returns the exit status."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", EtawakeWarning)
        warnings.showwarning = lambda message, *_: print(f"etawake: warning: {message}",
                                                         file=sys.stderr)
        try:
            plot(results, None, **options)
        except InputError as error:
            return fail(EXIT_BAD_INPUT, str(error))
        except WriteFailure as error:
            return fail(EXIT_FAILED, str(error))
        except (OSError, KeyError) as error:
            return fail(EXIT_BAD_INPUT, f"{' or '.join(results)} is damaged: {error}")
    return 0


def main() -> int:
    first, output, view, *others = sys.argv[1:]
    return run([first, *others], {**json.loads(view), "output": output})
