"""A run that is stopped has either saved something new, or says what time it would need."""

import re

import h5py
import numpy as np

from damage_tools import GRAIN
from run_tools import LONG_SOLVE, finish, folder_fixture  # noqa: F401

AT_ONCE = ("--walltime", "1e-9", "--threads", 1)


def test_a_solve_that_outlasts_the_time_is_not_worth_requeueing(folder):
    folder.deck(LONG_SOLVE)
    said = folder.run(*AT_ONCE, status=75)
    assert "no new work was saved" in said and "time limit of at least" in said
    said = folder.run(*AT_ONCE, "--resume", "--need-progress", status=1)
    assert re.search(r"the work that all points share, .* takes .* or more", said)
    assert int(re.search(r"at least (\d+) minutes", said)[1]) > 2
    assert (folder / "deck.h5.partial/checkpoint").exists()


def test_any_progress_is_worth_requeueing(folder):
    for _ in range(2):
        said = folder.run(*AT_ONCE, "--resume", "--need-progress", status=75)
        assert "no new work" not in said


def test_preemption_is_no_lack_of_time(folder):
    folder.deck(LONG_SOLVE)
    process = folder.start("run", "deck.nml", "--need-progress", "--threads", 1)
    folder.wait_for("deck.h5.partial/data")
    process.terminate()
    assert "no new work" not in finish(process, 75)


def test_only_the_first_shard_finds_the_drag(folder):
    folder.deck(GRAIN)
    folder.run("-o", "whole.h5")
    said = [folder.run("--shard", f"{index}/2", "-o", f"{index}.h5") for index in range(2)]
    assert "drag force" in said[0] and "drag force" not in said[1]
    assert "drag_force" not in folder.attributes("/", "1.h5")
    folder.call("merge", "-o", "deck.h5", "0.h5", "1.h5")
    assert folder.bits() == folder.bits("whole.h5")


def test_a_resumed_run_takes_its_drag_from_the_checkpoint(folder):
    folder.deck(GRAIN.replace("k_max = 1e6", "mass_amu = 1e14").replace(", k_max = 2e6", ""))
    folder.run("-o", "whole.h5")
    folder.run(*AT_ONCE, status=75)
    folder.run("--resume")
    assert folder.bits() == folder.bits("whole.h5")
    assert folder.attributes("drag/1") == folder.attributes("drag/1", "whole.h5")
    folder.run(*AT_ONCE, "--force", status=75)
    with h5py.File(folder / "deck.h5.partial/checkpoint", "r+") as file:
        (findings,) = (file[name] for name in file if name.startswith("findings"))
        findings[0] = np.pi  # which no search would give
    folder.run("--resume")
    assert folder.attributes("/")["drag_force"] == np.pi
