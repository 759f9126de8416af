"""The manual is true: its commands run, and it agrees with --help."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import INPUTS, PROGRAM, SOURCE, need

MAN_PAGE = SOURCE / "docs/etawake.1"
NOT_RUN = "<!-- not run by the tests: "


def fenced_blocks(page):
    """The language and text of each block, but for those under a NOT_RUN comment."""
    found = re.findall(r"^(.*)\n```(\w*)\n((?s:.*?))^```$", page.read_text(), re.MULTILINE)
    return [(language, text) for above, language, text in found if not above.startswith(NOT_RUN)]


def follow(page, folder):
    """Runs a page's sh and python blocks in order, and returns the lines that they print."""
    shutil.copytree(INPUTS, folder / "inputs", copy_function=shutil.copyfile)
    (folder / "inputs").chmod(0o755)  # the source may be read-only
    (folder / "build").mkdir()
    (folder / "build/etawake").symlink_to(PROGRAM)
    path = f"{folder / 'build'}{os.pathsep}{os.environ['PATH']}"
    interpreters = {"sh": ["sh", "-e"], "python": [sys.executable]}
    printed = []
    for language, text in fenced_blocks(page):
        if language in interpreters:
            done = subprocess.run([*interpreters[language], "-c", text], cwd=folder, timeout=300,
                                  env={**os.environ, "PATH": path}, capture_output=True, text=True)
            assert done.returncode == 0, text + done.stderr
            printed += (done.stdout + done.stderr).splitlines()
    return printed


def test_readme(tmp_path):
    follow(SOURCE / "README.md", tmp_path)
    assert list(tmp_path.glob("*.h5")) and list(tmp_path.glob("*.png"))


def test_tutorial(tmp_path):
    page = SOURCE / "docs/tutorial.md"
    quoted = {line for language, text in fenced_blocks(page) if language == "text"
              for line in text.splitlines()}
    assert quoted and quoted - set(follow(page, tmp_path)) == set()
    assert (tmp_path / "wake.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "axis.pdf").read_bytes().startswith(b"%PDF")
    assert len((tmp_path / "scan.sweep.csv").read_text().splitlines()) == 1 + 4
    assert len((tmp_path / "wake.csv").read_text().splitlines()) == 1 + 121 * 61


def commands(etawake):
    return re.findall(r"^  (\w+) ", etawake("--help").stdout, re.MULTILINE)


def plain(roff):
    return " ".join(roff.replace("\\-", "-").replace('"', "").split())


def test_man_page_has_the_commands_and_options_of_help(etawake):
    in_help = {}
    for command in commands(etawake):
        done = etawake(command, "--help")
        usage = done.stdout.splitlines()[0].removeprefix("Usage: ").strip()
        assert usage.startswith(f"etawake {command} ") and done.stderr == ""
        assert etawake(command, "-h").stdout == done.stdout
        *in_help[usage], last = re.findall(r"^  (?:    )?((?:-\w, )?--[\w-]+(?: [A-Z]\S*)?)",
                                           done.stdout.split("\nOptions:\n")[1], re.MULTILINE)
        assert last == "-h, --help"
    in_man = {plain(usage): [plain(tag) for tag in re.findall(r"^\.TP\n\.BI? (.*)", body, re.M)]
              for usage, body in re.findall(r"^\.SS (.*)\n((?s:.*?))(?=^\.S[SH] )",
                                            MAN_PAGE.read_text(), re.MULTILINE)}
    assert len(in_help) >= 8
    assert ({usage: sorted(options) for usage, options in in_man.items()}
            == {usage: sorted(options) for usage, options in in_help.items()})


def test_man_page_has_every_exit_status_and_variable(etawake):
    tags = set(re.findall(r"^\.TP\n\.B (\w+)$", MAN_PAGE.read_text(), re.MULTILINE))
    statuses = re.findall(r"\d+", etawake("--help").stdout.split("Exit status:")[1])
    variables = {name for source in SOURCE.glob("src/**/*.c")
                 for name in re.findall(r'getenv\("(ETAWAKE_\w+)"', source.read_text())}
    assert tags == {*statuses, *variables, "OMP_NUM_THREADS"}


def test_man_page_formats_without_a_warning():
    done = subprocess.run([need("groff"), "-man", "-Tutf8", "-ww", "-z", MAN_PAGE],
                          capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_one_version_everywhere(etawake):
    [version] = re.findall(r"AC_INIT\(.*?, \[(.*?)\]", (SOURCE / "configure.ac").read_text())
    assert etawake("--version").stdout == f"etawake {version}\n"
    assert f"\nversion: {version}\n" in (SOURCE / "CITATION.cff").read_text()


@pytest.mark.parametrize("words", [[], ["runn"], ["--verbose"]], ids=["none", "unknown", "option"])
def test_a_wrong_command_points_to_help(etawake, words):
    done = etawake(*words, status=2)
    assert done.stdout == "" and "--help" in done.stderr
