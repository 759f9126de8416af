"""Jobs on a real Slurm, which local_slurm.py starts and stops."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from local_slurm import cluster_fixture, slurm_fixture  # noqa: F401
from queue_tools import AWKWARD, MISSES, SWEEP, case, job_folder, table
from run_tools import PLASMA, folder_fixture  # noqa: F401

MAP = PLASMA + "&grid x_min = -60, x_max = 20, nx = 80, y_min = 0, y_max = 40, ny = 40 /\n"


def submit(folder, slurm, *arguments, env=None):
    """Returns the ids of the array and of the last job."""
    process = folder.start("submit", "deck.nml", *arguments, env={**slurm.env, **(env or {})},
                           stdout=subprocess.PIPE, errors="replace")
    ids, messages = process.communicate(timeout=60)
    assert process.returncode == 0, messages
    return ids.split()


def log(parent, name):
    return (job_folder(parent) / "logs" / f"{name}.log").read_text(errors="replace")


def test_an_array_and_its_merge_give_the_bits_of_one_run(folder, slurm):
    folder.deck(MAP)
    name = AWKWARD + "\\\n"
    output, title = f"{name}/{name}.h5", ("--set", f"run.title={AWKWARD}")
    (folder / name).mkdir()
    folder.run(*title)
    tasks, merge = submit(folder, slurm, "--shards", 3, "--time", 10, "--partition", "other",
                          "--cpus", 1, "-o", output, *title, "--", "--hold",
                          env={"SBATCH_PARTITION": "debug", "OMP_NUM_THREADS": "7"})
    folder.deck("edited, and no longer a deck")
    slurm.tool("scontrol", "release", f"{tasks},{merge}")
    slurm.wait_until_idle()
    assert "3200 points from 3 shards" in log(folder / name, "merge")
    assert folder.bits(output) == folder.bits()
    assert [slurm.field(merge, key) for key in ("JobState", "Partition")] == ["COMPLETED", "other"]
    for index in range(3):
        assert folder.attributes(f"shards/{index}/timing", output)["threads"] == 1
        assert (folder.attributes(f"shards/{index}/provenance", output)["job_id"]
                == slurm.field(f"{tasks}_{index}", "JobId"))
    assert not list(folder.path.rglob("ran"))


def test_a_sweep_gives_the_table_of_a_local_one(folder, slurm):
    folder.deck(SWEEP)
    _, last = submit(folder, slurm, "--shards", 2)
    folder.run("-o", "local.h5")
    slurm.wait_until_idle()
    assert slurm.field(last, "JobState") == "COMPLETED", log(folder.path, "table")
    assert all(folder.bits(case(i)) == folder.bits(case(i, "local")) for i in range(3))
    for name, column in table(folder, "local.h5").items():
        if not name.endswith("_seconds"):
            np.testing.assert_array_equal(table(folder)[name], column)
    assert np.isfinite(table(folder)["max_error"]).all()


def test_a_failed_task_is_named_and_resume_makes_it_good(folder, slurm):
    folder.deck(MAP)
    tasks, merge = submit(folder, slurm, "--shards", 2, "--", "--hold")
    obstacle = job_folder(folder.path) / "shards" / "1-of-2.h5.partial"
    obstacle.touch()
    slurm.tool("scontrol", "release", f"{tasks},{merge}")
    slurm.wait_until_idle()
    assert [slurm.field(job, "JobState") for job in (f"{tasks}_0", f"{tasks}_1", merge)] == [
        "COMPLETED", "FAILED", "FAILED"]
    assert "task 1 did not finish" in log(folder.path, "merge")
    assert "deck.h5" not in folder.listing()
    obstacle.unlink()
    submit(folder, slurm, "--resume")
    folder.run("-o", "local.h5")
    slurm.wait_until_idle()
    assert "already complete" in log(folder.path, "task-0")
    assert folder.bits() == folder.bits("local.h5")


def test_a_task_that_misses_points_is_still_merged(folder, slurm):
    tasks, merge = submit(folder, slurm, *MISSES)
    slurm.wait_until_idle()
    assert slurm.field(tasks, "ExitCode") == slurm.field(merge, "ExitCode") == "3:0"
    assert "missed the tolerance" in log(folder.path, "merge")
    assert folder.attributes("accuracy")["missed_points"] == 1


def test_the_scripts_can_be_submitted_by_hand(folder, slurm):
    comment = f"Comment={AWKWARD}\\"
    tasks, _ = submit(folder, slurm, "--", "--hold", "--c" + comment[1:])
    again = slurm.tool("sbatch", "--parsable", job_folder(folder.path) / "tasks.sh").strip()
    assert all(comment in slurm.tool("scontrol", "show", "job", job) for job in (tasks, again))


def test_ranks_under_srun_take_a_shard_each(folder, slurm):
    if not slurm.isolated:
        pytest.skip("srun may listen on any interface, and a network namespace is not allowed here")
    folder.deck(MAP)
    folder.run(under=["srun", "--ntasks=2"], env=slurm.env, stdin=subprocess.DEVNULL)
    folder.call("merge", "-o", "merged.h5", "deck.shard-0-of-2.h5", "deck.shard-1-of-2.h5")
    folder.run()
    assert folder.bits("merged.h5") == folder.bits()


def has_pending(process, number):
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process}/status").open())
    return int(status["ShdPnd"], 16) >> (number - 1) & 1


def test_a_task_near_its_time_limit_requeues_and_resumes(folder, slurm):
    """With a limit of one minute, Slurm warns at its next look at the clock, within 30 s. The
    program is held still until then, so that it need not compute for so long."""
    folder.deck(MAP.replace("nx = 80", "nx = 2500"))
    tasks, merge = submit(folder, slurm, "--time", 1)
    partial = job_folder(folder.path) / "shards" / "0-of-1.h5.partial"
    folder.wait_for(partial / "checkpoint")

    def owners():
        return [int(path.suffix[1:]) for path in partial.glob("owner.*")]

    def warned_already():
        return "near the time limit" in log(folder.path, "task-0")

    for process in [] if warned_already() else owners():
        with contextlib.suppress(ProcessLookupError, FileNotFoundError):
            os.kill(process, signal.SIGSTOP)
            try:
                slurm.wait_until(lambda: has_pending(process, signal.SIGUSR1) or warned_already())
            finally:
                os.kill(process, signal.SIGCONT)
    folder.run("-o", "local.h5")
    slurm.wait_until_idle()
    messages = log(folder.path, "task-0")
    assert "stopped by SIGUSR1" in messages and "resuming" in messages, messages
    assert int(slurm.field(tasks, "Restarts")) >= 1 and folder.attributes("timing")["restarts"] >= 1
    assert slurm.field(merge, "JobState") == "COMPLETED"
    assert folder.bits() == folder.bits("local.h5")
