"""Makes the manual's pictures, by following its pages as a reader would.

The tests follow the pages too, with the functions here. A fenced block is treated by its language:

- One whose first line is a comment with a file's name, such as `! wake.nml`, is saved as that file.
- `sh` is run by a shell, in the order of the page.
- `python` blocks are run last, as one script.
- `text` quotes what the others print. So does the comment after a Python `print`.

An HTML comment on the line above a block may say that it is `not run`, and why, or that it is
`a measurement`, which is run only with --measure.
"""

from __future__ import annotations

import argparse
import dataclasses
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Mapping

SOURCE = Path(__file__).resolve().parents[1]
PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]
LONGEST_SECONDS = 1200


@dataclasses.dataclass(frozen=True)
class Block:
    language: str
    text: str
    is_run: bool
    is_measurement: bool

    @property
    def file_name(self) -> str | None:
        found = re.match(r"(?:!|#|/\*) (\w+\.\w+)(?: \*/)?\n", self.text)
        return found[1] if found else None


def blocks_of(page: Path) -> list[Block]:
    found = re.findall(r"^(.*)\n```(\w*)\n((?s:.*?))^```$", page.read_text("utf-8"), re.MULTILINE)
    return [Block(language, text, not above.startswith("<!-- not run: "),
                  above == "<!-- a measurement -->") for above, language, text in found]


def pictures_of(page: Path) -> list[str]:
    """Those that it shows. The README borrows its own from another page."""
    return re.findall(r"\]\(pictures/([\w.]+)\)", page.read_text("utf-8"))


def quotes_of(page: Path) -> list[str]:
    """Each is a part of some line that following the page prints."""
    quotes: list[str] = []
    for block in blocks_of(page):
        if block.is_run and block.language == "text":
            quotes += block.text.splitlines()
        elif block.is_run and block.language == "python":
            quotes += re.findall(r"^ *print\(.*\) +# (.*)", block.text, re.MULTILINE)
    return quotes


def build_environment(build: Path) -> dict[str, str]:
    """What docs/install.md sets for working with a build folder."""
    wanted = {"PATH": build, "PYTHONPATH": build / "python", "PKG_CONFIG_PATH": build}
    return {**os.environ, **{name: os.pathsep.join(filter(None, [str(path), os.environ.get(name)]))
                             for name, path in wanted.items()}}


def lend_python(folder: Path) -> None:
    """A page's `python3` is this one. A link would lose a virtual environment."""
    folder.mkdir(exist_ok=True)
    (folder / "python3").write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
    (folder / "python3").chmod(0o755)


def follow(page: Path, folder: Path, environment: Mapping[str, str],
           measures: bool = False) -> list[str]:
    """Runs the page in that folder, and returns the lines that it prints."""
    lend_python(folder / ".tools")
    environment = {**environment, "PATH": f"{folder / '.tools'}{os.pathsep}{environment['PATH']}",
                   "MPLBACKEND": "Agg", "PYTHONDONTWRITEBYTECODE": "1"}

    def run(*words: str) -> list[str]:
        done = subprocess.run(words, cwd=folder, env=environment, timeout=LONGEST_SECONDS,
                              capture_output=True, encoding="utf-8")
        if done.returncode != 0:
            raise RuntimeError(f"{page.name}: this ended with status {done.returncode}:\n"
                               f"{words[-1]}\n{done.stderr}")
        return (done.stdout + done.stderr).splitlines()

    printed: list[str] = []
    script = ""
    for block in blocks_of(page):
        if not block.is_run or (block.is_measurement and not measures):
            continue
        if block.file_name:
            (folder / block.file_name).write_text(block.text, "utf-8")
        elif block.language == "sh":
            printed += run("sh", "-ec", block.text)
        elif block.language == "python":
            script += block.text
    return printed + (run(sys.executable, "-c", script) if script else [])


def lay_out_checkout(folder: Path, build: Path) -> None:
    """The parts of a checkout that pages for its top folder name."""
    for name in ("inputs", "scripts"):
        (folder / name).symlink_to(SOURCE / name)
    (folder / "build").symlink_to(build)


def draw(page: Path, build: Path, measures: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lay_out_checkout(folder, build)
        follow(page, folder, build_environment(build), measures)
        for picture in pictures_of(page):
            if (folder / picture).exists():
                shutil.copyfile(folder / picture, SOURCE / "docs/pictures" / picture)
                print("drew", picture)
            else:
                print("kept", picture, "since it is a measurement; --measure draws it")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pages", nargs="*", type=Path, help="by default, all that have pictures")
    parser.add_argument("--build", type=Path, default=SOURCE / "build", help="the build folder")
    parser.add_argument("--measure", action="store_true",
                        help="draw the timings too, which takes minutes and needs an idle machine")
    options = parser.parse_args()
    for page in options.pages or filter(pictures_of, PAGES):
        draw(page, options.build.resolve(), options.measure)


if __name__ == "__main__":
    main()
