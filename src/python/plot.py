"""What `etawake plot` runs, with the operands RESULT FIGURE VIEW. VIEW is its options, in JSON."""

import json
import sys

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2


def fail(status: int, message: str) -> int:
    print(f"etawake: {message}", file=sys.stderr)
    return status


def main(result: str, output: str, view: str) -> int:
    try:
        from etawake.plot import figures
        from etawake.plot.view import Refusal, View
    except ImportError as error:
        return fail(EXIT_FAILED, f"plotting needs matplotlib and h5py in {sys.executable}: {error}"
                    "; install them, or set ETAWAKE_PYTHON to a Python that has them")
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


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
