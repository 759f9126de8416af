"""Each test takes the advice from a message and applies it."""

import os
import re

import h5py
import numpy as np
import pytest
from advice_tools import follow
from conftest import SOURCE
from queue_tools import AWKWARD, SWEEP, case, table
from run_tools import SMALL, folder_fixture, with_fault  # noqa: F401

DECK, STEM = f"{AWKWARD}.nml", f"out {AWKWARD}"
OUTPUT = f"{STEM}.h5"
TITLE = "it's $HOME; *"
# What an advised command must not lose.
ASKED = DECK, "-o", OUTPUT, "--set", "species.1.v_th=2", "--set", f'run.title="{TITLE}"'
OTHER = "--set", "solver.tolerance=1e-3"
AT_ONCE = "--walltime", 1e-9, "--threads", 1


def prepare(folder, text):
    (folder / DECK).write_text(text, encoding="utf-8")


def assert_is_what_was_asked(folder):
    """By the run that was meant, under another name."""
    folder.call("run", *ASKED, "-o", "meant.h5", "--force")
    found, meant = (folder.attributes("/", name) for name in (OUTPUT, "meant.h5"))
    assert found["fingerprint"] == meant["fingerprint"] and found["title"] == TITLE
    name = "first_minimum_phi" if found["content"] == "sweep" else "phi_ratio"
    np.testing.assert_allclose(table(folder, OUTPUT)[name], table(folder, "meant.h5")[name],
                               rtol=0, atol=0, equal_nan=False)


def flags_in(said):
    """Those that the last message names, after its semicolon."""
    return re.findall(r"--(?:force|resume)", said.splitlines()[-1].rpartition(";")[2])


@pytest.mark.parametrize("deck", [SMALL, SWEEP], ids=["grid", "sweep"])
@pytest.mark.parametrize("force", [(), ("--force",)], ids=["new", "forced"])
def test_joining_shards(folder, deck, force):
    prepare(folder, deck)
    if force:
        folder.call("run", *ASKED, *OTHER)
    for rank in "01":
        said = folder.call("run", *ASKED, *force,
                           env={"OMPI_COMM_WORLD_RANK": rank, "OMPI_COMM_WORLD_SIZE": "2"})
    follow(folder, said, "when every shard has ended")
    assert_is_what_was_asked(folder)


def test_advice_in_a_job_holds_in_any_folder(folder, tmp_path_factory):
    prepare(folder, SWEEP)
    said = folder.call("run", *ASKED, "--shard", "0/1", env={"PBS_JOBID": "7.server"})
    follow(folder, said, cwd=tmp_path_factory.mktemp("elsewhere"))
    assert_is_what_was_asked(folder)


@pytest.mark.parametrize("foreign", [False, True], ids=["missing", "foreign"])
def test_computing_the_cases_that_a_table_lacks(folder, foreign):
    prepare(folder, SWEEP)
    folder.call("run", *ASKED, "--shard", "0/2")
    if foreign:
        folder.call("run", *ASKED, *OTHER, "--shard", "1/2")
    kept = (folder / case(0, STEM)).read_bytes()
    follow(folder, folder.call("table", *ASKED, status=1), "have no result")
    assert (folder / case(0, STEM)).read_bytes() == kept
    assert_is_what_was_asked(folder)


def test_a_table_of_the_cases_that_are_left(folder):
    prepare(folder, SWEEP)
    folder.call("run", *ASKED)
    (folder / case(1, STEM)).unlink()
    said = folder.call("table", *ASKED, status=1)
    assert "move that file and its CSV away" in said
    for name in OUTPUT, f"{STEM}.sweep.csv":
        (folder / name).rename(folder / f"kept {name}")
    follow(folder, said, status=1)
    assert list(table(folder, OUTPUT)["status"]) == [0, 1, 0]


@pytest.mark.parametrize("deck", [SMALL, SWEEP], ids=["grid", "sweep"])
@pytest.mark.parametrize("force", [(), ("--force",)], ids=["new", "forced"])
def test_going_on_after_a_stop(folder, deck, force):
    prepare(folder, deck.replace("nx = 9", "nx = 200"))
    if force:
        folder.call("run", *ASKED, *OTHER)
    stop = with_fault("mkdir,mkdirat", "signal=SIGTERM:when=1")
    said = folder.call("run", *ASKED, *force, "--threads", 1, status=75, **stop)
    folder.call("run", *ASKED, *flags_in(said))
    assert_is_what_was_asked(folder)


def test_a_forced_run_that_saved_nothing_is_not_taken_for_finished(folder):
    folder.run()
    # The stop is due once it is a second old.
    slow = with_fault("fallocate", "delay_exit=1100000")
    said = folder.run("--force", *AT_ONCE, status=75, **slow)
    assert "repeat the command" in said and not flags_in(said)
    assert "wrote" in folder.run("--force")


@pytest.mark.parametrize("deck", [SMALL, SWEEP], ids=["grid", "sweep"])
@pytest.mark.parametrize("earlier", [(), OTHER], ids=["own", "foreign"])
def test_each_flag_that_a_refusal_offers(folder, deck, earlier):
    prepare(folder, deck.replace("nx = 9", "nx = 200"))
    if deck == SWEEP:
        folder.call("run", *ASKED, *earlier, "--shard", "0/2")
    else:
        folder.call("run", *ASKED, *earlier, *AT_ONCE, status=75)
    flags = flags_in(folder.call("run", *ASKED, status=2))
    assert flags == ["--resume"] * (not earlier) + ["--force"]
    folder.call("run", *ASKED, flags[0])
    assert_is_what_was_asked(folder)


def test_a_refusal_offers_the_progress_towards_a_replacement(folder):
    prepare(folder, SMALL.replace("nx = 9", "nx = 200"))
    folder.call("run", *ASKED, *OTHER)
    folder.call("run", *ASKED, "--force", *AT_ONCE, status=75)
    flags = flags_in(folder.call("run", *ASKED, status=2))
    assert "resuming" in folder.call("run", *ASKED, flags[0])
    assert_is_what_was_asked(folder)


def test_a_damaged_shard(folder):
    prepare(folder, SMALL)
    shards = [f"{index} {OUTPUT}" for index in (0, 1)]
    for index, name in enumerate(shards):
        folder.call("run", *ASKED, "--shard", f"{index}/2", "-o", name)
    with h5py.File(folder / shards[0], "r+") as file:
        file["phi_ratio"][0, 0] += 1
    follow(folder, folder.call("merge", "-o", OUTPUT, *shards, status=2), "is damaged")
    folder.call("merge", "-o", OUTPUT, *shards)
    assert_is_what_was_asked(folder)


def test_a_damaged_case(folder):
    prepare(folder, SWEEP)
    folder.call("run", *ASKED)
    with h5py.File(folder / case(1, STEM), "r+") as file:
        del file["timing"]
    said = folder.call("run", *ASKED, "--resume", status=1)
    (folder / re.search("cannot resume: (.*) is damaged; .* remove it", said)[1]).unlink()
    folder.call("run", *ASKED, "--resume")
    assert_is_what_was_asked(folder)


def test_a_truncated_run(folder):
    prepare(folder, SMALL.replace("nx = 9", "nx = 200"))
    folder.call("run", *ASKED, *AT_ONCE, status=75)
    os.truncate(folder / f"{OUTPUT}.partial/data", 100)
    assert "computed again" in folder.call("run", *ASKED, "--resume")
    assert_is_what_was_asked(folder)


def test_a_mix_of_releases(folder):
    prepare(folder, SWEEP)
    folder.call("run", *ASKED, "--shard", "0/2")
    with h5py.File(folder / case(0, STEM), "r+") as file:
        del file["provenance"].attrs["computed_by"]
    follow(folder, folder.call("run", *ASKED, "--resume"), "mixes points")
    assert " and " not in folder.attributes("provenance", OUTPUT)["computed_by"]
    assert_is_what_was_asked(folder)


def test_a_result_at_a_mistaken_speed(folder, etawake):
    folder.call("merge", "-o", OUTPUT, *SOURCE.glob("tests/unfinished_1/electronegative.*.h5"))
    said = etawake("info", OUTPUT).stderr
    follow(folder, said, "negative ions")
    speed = float(re.search(r"now gives (\S+) m/s", said)[1])
    assert folder.attributes("/", OUTPUT)["speed"] == pytest.approx(speed, rel=1e-5)


@pytest.mark.parametrize("command", ["export", "plot"])
def test_a_table_without_scales(folder, etawake, command):
    prepare(folder, SWEEP)
    folder.call("run", *ASKED)
    with h5py.File(folder / OUTPUT, "r+") as file:
        del file["scales"]
    follow(folder, etawake(command, OUTPUT, "--units", "dusty", status=2).stderr)
    assert "electron_debye_length" in etawake("export", OUTPUT, "--units", "dusty").stdout
    assert_is_what_was_asked(folder)


def test_a_stop_while_gathering(folder):
    prepare(folder, SWEEP)
    folder.call("run", *ASKED, "--shard", "0/1")
    slow = with_fault("mkdir,mkdirat", "signal=SIGTERM:when=1")
    slow["under"] += ("-e", "trace=mkdir,mkdirat,utimensat",
                      "-e", "inject=utimensat:delay_exit=1100000:when=1")
    said = folder.call("table", *ASKED, status=75, **slow)
    follow(folder, said, "while gathering")
    assert_is_what_was_asked(folder)
