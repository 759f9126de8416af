"""`etawake plot`, with the operands RESULT FIGURE VIEW [RESULT...]. VIEW is its options as JSON."""

import json
import sys

from . import figures
from .view import Refusal, View

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2


def fail(status: int, message: str) -> int:
    print(f"etawake: {message}", file=sys.stderr)
    return status


def main() -> int:
    first, output, view, *others = sys.argv[1:]
    results = [first, *others]
    try:
        figure = figures.draw(results, View.from_options(json.loads(view)))
    except Refusal as error:
        return fail(EXIT_BAD_INPUT, str(error))
    except (OSError, KeyError) as error:
        return fail(EXIT_BAD_INPUT, f"{' or '.join(results)} is damaged: {error}")
    try:
        figures.save(figure, output)
    except OSError as error:
        return fail(EXIT_FAILED, f"cannot write {output}: {error.strerror or error}")
    return 0
