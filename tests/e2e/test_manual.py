"""The manual's links lead somewhere, and its man page agrees with --help."""

import re
import subprocess

import pytest
from conftest import SOURCE, need
from manual_tools import check_links, links_of, manual

MAN_PAGE = SOURCE / "docs/etawake.1"
README = SOURCE / "README.md"


def test_every_link_leads_somewhere():
    check_links(manual.PAGES)


def test_every_page_and_picture_can_be_reached():
    assert set(manual.PAGES) - {target for target, _ in links_of(README)} <= {README}
    assert {picture for page in manual.PAGES for picture in manual.pictures_of(page)} == {
        path.name for path in SOURCE.glob("docs/pictures/*")}


def test_the_source_names_only_pages_that_exist():
    sources = [path for folder in ("include", "inputs", "scripts", "src", "tests", "docs/examples")
               for path in (SOURCE / folder).rglob("*")
               if path.suffix in (".c", ".h", ".f90", ".py", ".sh", ".nml", ".txt", ".md")]
    named = {(path.name, name) for path in sources
             for name in re.findall(r"\b[a-z]+\.md\b", path.read_text("latin-1"))}
    assert named and {each for each in named if not (SOURCE / "docs" / each[1]).exists()} == set()


def test_the_manual_stays_short():
    assert sum(len(page.read_text("utf-8").split()) for page in manual.PAGES) < 34000


def test_every_example_deck_is_listed():
    listed = re.findall(r"`(\w+)`", (SOURCE / "docs/deck.md").read_text("utf-8"))
    assert {deck.stem for deck in SOURCE.glob("inputs/*.nml")} - set(listed) == set()


def test_parts_of_decks_are_well_formed(etawake):
    parts = [block.text for page in manual.PAGES for block in manual.blocks_of(page)
             if block.language == "fortran" and not block.file_name]
    assert parts
    for part in parts:
        assert etawake("check", "--syntax", "/dev/stdin", input=part).stderr == ""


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
