"""`python -m etawake`, beside the program whose `plot` it repeats."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import INPUTS, SOURCE
from python_tools import PACKAGE, ew


@pytest.fixture
def module(tmp_path):
    def run(*words, status=0):
        done = subprocess.run([sys.executable, "-B", "-m", "etawake", *words], cwd=tmp_path,
                              env={**os.environ, "PYTHONPATH": str(PACKAGE)}, capture_output=True,
                              text=True, timeout=120)
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done

    return run


def test_plot_has_the_programs_options(module, etawake):
    ours, theirs = (" ".join(run("plot", "--help").stdout.split("Options:")[1].split())
                    for run in (module, etawake))
    assert ours == theirs and "--x-min X the left edge" in ours


def test_plot_draws_the_programs_figure(module, etawake, tmp_path):
    shutil.copyfile(SOURCE / "tests/format_2/wake.h5", tmp_path / "wake.h5")
    options = ["wake.h5", "--x-min", "-1e3", "--cut", "y=0", "--cut=y=1", "--title", "-a $b",
               "--dpi=40", "--linear"]
    etawake("plot", *options, "-otheirs.png")
    module("plot", *options)
    assert (tmp_path / "wake.png").read_bytes() == (tmp_path / "theirs.png").read_bytes()


@pytest.mark.parametrize("words, reason", [
    ("", "expected FILE.h5"), ("wake.h5 --colour red", "--colour"),
    ("wake.h5 --limit nan", "--limit needs a number"), ("wake.h5 --limit 0", "must be positive"),
    ("wake.h5 --dpi 2.5", "needs a whole number"), ("wake.h5 --dpi 5", "from 30 to 1200"),
    ("wake.h5 --x-min 1 --x-max 1", "less than"), ("wake.h5 --title=", "needs a value"),
    ("wake.h5 -o wake.jpg", "must end in"), ("wake.h5 -o link.png", "the result itself"),
    ("wake.h5 -o folder.png", "name a file"), ("absent.h5", "cannot read absent.h5"),
    ("shard.h5", "one shard"), ("deck.nml", "deck.nml")])
def test_plot_refuses_what_the_program_does(words, reason, etawake, tmp_path, monkeypatch, capsys):
    from etawake.__main__ import main
    shutil.copyfile(SOURCE / "tests/format_2/wake.h5", tmp_path / "wake.h5")
    shutil.copyfile(SOURCE / "tests/format_2/volume.shard-0-of-2.h5", tmp_path / "shard.h5")
    shutil.copyfile(INPUTS / "kappa.nml", tmp_path / "deck.nml")
    (tmp_path / "link.png").symlink_to("wake.h5")
    (tmp_path / "folder.png").mkdir()
    monkeypatch.chdir(tmp_path)
    assert main(["plot", *words.split()]) == 2 and reason in capsys.readouterr().err
    assert reason in etawake("plot", *words.split(), status=2).stderr


def test_the_examples_are_listed_and_copied_without_loss(module, tmp_path):
    expected = {path.stem: path.read_bytes() for path in INPUTS.glob("*.nml")}
    assert {name: path.read_bytes() for name, path in ew.example_decks().items()} == expected
    assert re.findall(r"(\w+)\.nml$", module("examples").stdout, re.M) == sorted(expected)
    module("examples", "my/decks")
    copies = tmp_path / "my/decks"
    assert ({path.name: path.read_bytes() for path in copies.iterdir()}
            == {path.name: path.read_bytes() for path in INPUTS.iterdir()})
    (copies / "kappa.nml").write_text("edited")
    assert "kappa.nml exists and differs" in module("examples", "my/decks", status=2).stderr
    assert (copies / "kappa.nml").read_text() == "edited"
    assert "no command 'run'" in module("run", status=2).stderr
