"""The manual is true: its commands run, and it agrees with --help."""

import os
import re
import shutil
import subprocess
import sys

import h5py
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


def follow_with_quotes(page, folder):
    quoted = {line for language, text in fenced_blocks(page) if language == "text"
              for line in text.splitlines()}
    assert quoted and quoted - set(follow(page, folder)) == set()


def test_stopping_page(tmp_path):
    follow_with_quotes(SOURCE / "docs/stopping.md", tmp_path)
    assert (tmp_path / "alpha_dt.png").exists()


def test_dust_page(tmp_path):
    follow_with_quotes(SOURCE / "docs/dust.md", tmp_path)


def test_validation_page_quotes_what_its_decks_give(tmp_path):
    page = SOURCE / "docs/validation.md"
    follow(page, tmp_path)
    with h5py.File(tmp_path / "coptic.h5") as table:
        for x, phi in zip(table["first_maximum_x"], table["first_maximum_phi"]):
            assert f"| {phi:.3f} at {-x:.2f} |" in page.read_text()
    forces = []
    for case in sorted(tmp_path.glob("opendust.case-*.h5")):
        with h5py.File(case) as result:
            forces.append(f"{40939 * 1.602176634e-7 * result['e_y'][0, 0]:.3f}")
    assert f"| etawake, pN | {' | '.join(forces)} |\n" in page.read_text()


def test_every_link_leads_somewhere():
    pages = [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]
    links = [(page, *link) for page in pages
             for link in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text())]
    assert len(links) > len(pages)
    for page, name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists(), (page.name, name)
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-")
                          for text in headings], (page.name, name, anchor)


def test_tutorial(tmp_path):
    follow_with_quotes(SOURCE / "docs/tutorial.md", tmp_path)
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
