"""`python -m etawake`: what an installation by pip can do without the program."""

from __future__ import annotations

import sys
from pathlib import Path

from ._plot_command import EXIT_BAD_INPUT, EXIT_FAILED, plot
from .errors import InputError
from .examples import example_decks
from .launch import end_on_interrupt

USAGE = """\
Usage: python -m etawake COMMAND [ARGUMENT...]

Commands:
  plot [OPTION...] FILE.h5...   draw a result, as 'etawake plot' does; see plot --help
  examples [FOLDER]             list the example decks, or copy them into the folder"""


def copy_examples(folder: Path) -> None:
    """Copies none if that would replace a file that differs."""
    decks = {folder / path.name: path.read_bytes() for deck in example_decks().values()
             for path in (deck, deck.with_suffix(".csv")) if path.exists()}
    for copy, text in decks.items():
        if copy.exists() and copy.read_bytes() != text:
            raise InputError(f"{copy} exists and differs from the example; name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for copy, text in decks.items():
        if not copy.exists():
            copy.write_bytes(text)


def examples(words: list[str]) -> None:
    if len(words) > 1 or any(word.startswith("-") for word in words):
        raise InputError(f"examples takes one folder, or none\n{USAGE}")
    if words:
        copy_examples(Path(words[0]))
    for path in example_decks().values():
        print(Path(words[0], path.name) if words else path)


def main(words: list[str]) -> int:
    command = words[0] if words else ""
    try:
        if command == "plot":
            return plot(words[1:])
        if "-h" in words or "--help" in words:
            print(USAGE)
        elif command == "examples":
            examples(words[1:])
        else:
            raise InputError(f"{f'there is no command {command!r}' if words else 'give a command'}"
                             f"\n{USAGE}")
    except (InputError, OSError, ImportError) as error:
        print(f"etawake: {error}", file=sys.stderr)
        return EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_FAILED
    return 0


if __name__ == "__main__":
    end_on_interrupt()
    sys.exit(main(sys.argv[1:]))
