"""`etawake plot`, with the operands RESULT FIGURE VIEW. VIEW is its options, in JSON."""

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
    result, output, view = sys.argv[1:]
    try:
        figure = figures.draw(result, View.from_options(json.loads(view)))
    except Refusal as error:
        return fail(EXIT_BAD_INPUT, str(error))
    except (OSError, KeyError) as error:
        return fail(EXIT_BAD_INPUT, f"{result} is damaged: {error}")
    try:
        figures.save(figure, output)
    except OSError as error:
        return fail(EXIT_FAILED, f"cannot write {output}: {error.strerror or error}")
    return 0
