"""Jobs on a real Slurm, which local_slurm.py starts and stops."""

import contextlib
import os
import pty
import shlex
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from conftest import PROGRAM, slow
from local_slurm import NODES, cluster_fixture, process_here, slurm_fixture  # noqa: F401
from queue_tools import AWKWARD, MISSES, SWEEP, case, job_folder, table
from run_tools import PLASMA, Folder, folder_fixture  # noqa: F401

pytestmark = slow

MAP = PLASMA + "&grid x_min = -60, x_max = 20, nx = 80, y_min = 0, y_max = 40, ny = 40 /\n"
# A third of this outlasts the first save several times over, with AVX-512 too.
LONG_MAP = MAP.replace("nx = 80", "nx = 3000") + "&run fields = 'electric' /\n"
TWO_THREADS = min(2, len(os.sched_getaffinity(0)))


def submit(folder, slurm, *arguments, env=None):
    """Returns the ids of the array and of the last job."""
    process = folder.start("submit", "deck.nml", *arguments, env={**slurm.env, **(env or {})},
                           stdout=subprocess.PIPE, errors="replace")
    ids, messages = process.communicate(timeout=60)
    assert process.returncode == 0, messages
    return ids.split()


def log(parent, name):
    return (job_folder(parent) / "logs" / f"{name}.log").read_text(errors="replace")


@pytest.fixture(name="crash", scope="module", autouse=True)
def crash_fixture(cluster, tmp_path_factory):
    """An array with a task on each node, of which one crashes after its first save. It takes half
    a minute to recover, and does so while the other tests use the two nodes that are left."""
    with Folder(tmp_path_factory.mktemp("crash")) as folder:
        folder.deck(LONG_MAP)
        tasks, merge = submit(folder, cluster, "--shards", 3, "--cpus", 1, "--partition", "lasting",
                              "--", "--exclusive")
        partial = job_folder(folder.path) / "shards" / "1-of-3.h5.partial"
        folder.wait_for(partial / "checkpoint")
        node = next(partial.glob("owner.*")).name.split(".")[1]
        cluster.crash(node)
        yield folder, tasks, merge, node


@pytest.fixture(name="long_map_bits", scope="module")
def long_map_bits_fixture(tmp_path_factory):
    """A function, so that the run can be made while a job waits."""
    with Folder(tmp_path_factory.mktemp("unbroken")) as folder:
        folder.deck(LONG_MAP)

        def bits():
            folder.run("--resume")
            return folder.bits()

        yield bits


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
    _, last = submit(folder, slurm, "--shards", 2, "--", "--ntasks=2",
                     env={"SLURM_CPUS_PER_TASK": "3"})  # as within another job
    folder.run("-o", "local.h5")
    slurm.wait_until_idle()
    assert slurm.field(last, "JobState") == "COMPLETED", log(folder.path, "table")
    assert all(folder.bits(case(i)) == folder.bits(case(i, "local")) for i in range(3))
    for name, column in table(folder, "local.h5").items():
        if not name.endswith("_seconds"):
            np.testing.assert_array_equal(table(folder)[name], column)
    assert np.isfinite(table(folder)["max_error"]).all()
    assert folder.attributes("timing", case(0))["threads"] == TWO_THREADS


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


def test_a_killed_array_with_damaged_work_is_resumed(folder, slurm, long_map_bits):
    folder.deck(LONG_MAP)
    tasks, _ = submit(folder, slurm, "--shards", 2, "--cpus", 1)
    partials = [job_folder(folder.path) / f"shards/{index}-of-2.h5.partial" for index in range(2)]
    for partial in partials:
        folder.wait_for(partial / "checkpoint")
    slurm.tool("scancel", "--full", "--signal=KILL", tasks)
    slurm.wait_until_idle()
    assert "deck.h5" not in folder.listing()
    for path in partials[0] / "data", partials[1] / "checkpoint":
        with open(path, "r+b") as file:
            file.seek(4096)
            file.write(bytes(path.stat().st_size // 2))
    for owner in [own for partial in partials for own in partial.glob("owner.*")]:
        owner.unlink()  # which saves the 20 s of watching it
    _, merge = submit(folder, slurm, "--resume")
    expected = long_map_bits()
    slurm.wait_until_idle()
    assert "saved points are computed again" in log(folder.path, "task-0")
    assert "starting afresh" in log(folder.path, "task-1")
    assert slurm.field(merge, "JobState") == "COMPLETED"
    assert folder.bits()[0] == expected[0] and folder.bits()[2:] == expected[2:]
    folder.call("info", "--verify", "deck.h5", stdout=subprocess.DEVNULL)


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


def on_terminal(folder, slurm, command, typed=""):
    """Runs a command as from a user's terminal, with the program as $ETAWAKE."""
    keyboard, terminal = pty.openpty()
    with open(keyboard, "wb", buffering=0) as keys, open(terminal) as screen:
        process = subprocess.Popen(
            ["timeout", "120", "script", "-qec", command, os.devnull], cwd=folder.path,
            stdin=screen, stdout=subprocess.PIPE, errors="replace",
            env={**slurm.env, "ETAWAKE": str(PROGRAM), "PS1": "ready>", "TERM": "dumb"})
        folder.started.append(process)
        shown = ""
        while typed and "ready>" not in shown:
            letter = process.stdout.read(1)
            assert letter, shown
            shown += letter
        keys.write(typed.encode())
        shown += process.communicate()[0]
    assert process.returncode == 0, shown


def run_to(name):
    return f'"$ETAWAKE" run deck.nml -q -o {name}.h5'


def results(folder):
    return {name.removesuffix(".h5") for name in folder.listing() if name.endswith(".h5")}


def both_shards(name):
    return {f"{name}.shard-0-of-2", f"{name}.shard-1-of-2"}


@pytest.mark.parametrize("plugin", ["none", "pmi2"])
def test_only_real_ranks_take_shards_in_an_interactive_shell(folder, slurm, plugin):
    mpirun = "mpirun --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo -n 2"
    job = f"{run_to('job')}; srun -n2 {run_to('step_of_job')}"
    commands = [
        run_to("typed"),
        f"sh -c {shlex.quote(run_to('scripted') + '; true')}",
        f"srun --overlap -n2 {run_to('step')}",
        f"{mpirun} {run_to('mpirun')}",
        f"sbatch -n2 --wrap {shlex.quote(job)}",
        '"$ETAWAKE" submit deck.nml -o submitted.h5 -- --ntasks=2',
    ]
    on_terminal(folder, slurm, f"srun -n2 -c1 --mpi={plugin} --pty bash --norc",
                " && ".join(commands) + "; exit\n")
    slurm.wait_until_idle()
    assert results(folder) == {"typed", "scripted", "job", "submitted", *both_shards("step"),
                               *both_shards("mpirun"), *both_shards("step_of_job")}
    # The shell's one CPU a task is not for the jobs, which have two.
    assert folder.attributes("timing", "job.h5")["threads"] == TWO_THREADS
    assert folder.attributes("shards/0/timing", "submitted.h5")["threads"] == TWO_THREADS


def test_a_script_is_a_rank_even_with_a_terminal(folder, slurm):
    script = f"{run_to('plain')} && timeout 100 {run_to('limited')} && true"
    on_terminal(folder, slurm, f"srun -n2 --pty sh -c {shlex.quote(script)}")
    assert results(folder) == both_shards("plain") | both_shards("limited")


def test_a_job_from_a_rank_that_is_alone_on_its_node_is_no_rank(folder, slurm):
    inherited = {"SLURM_STEP_NUM_TASKS": 2, "SLURM_STEP_TASKS_PER_NODE": "1(x2)",
                 "OMPI_COMM_WORLD_RANK": 1, "OMPI_COMM_WORLD_SIZE": 2, "ETAWAKE": PROGRAM}
    slurm.tool("env", *(f"{name}={value}" for name, value in inherited.items()),
               "sbatch", f"--chdir={folder.path}", "--wrap", run_to("job"))
    slurm.wait_until_idle()
    assert results(folder) == {"job"}


def has_pending(process, number):
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process}/status").open())
    return int(status["ShdPnd"], 16) >> (number - 1) & 1


def test_a_task_near_its_time_limit_requeues_and_resumes(folder, slurm, long_map_bits):
    """With a limit of one minute, Slurm warns at its next look at the clock, within 30 s. The
    program is held still until then, so that it need not compute for so long. The restarts of a
    job that submits it do not count as its own."""
    folder.deck(LONG_MAP)
    tasks, merge = submit(folder, slurm, "--time", 1, env={"SLURM_RESTART_COUNT": "99"})
    partial = job_folder(folder.path) / "shards" / "0-of-1.h5.partial"
    folder.wait_for(partial / "checkpoint")

    def owners():
        names = (path.name.split(".") for path in partial.glob("owner.*"))
        return filter(None, [process_here(int(name[2]), int(name[3])) for name in names])

    def warned_already():
        return "near the time limit" in log(folder.path, "task-0")

    for process in [] if warned_already() else owners():
        with contextlib.suppress(ProcessLookupError, FileNotFoundError):
            os.kill(process, signal.SIGSTOP)
            try:
                slurm.wait_until(lambda: has_pending(process, signal.SIGUSR1) or warned_already())
            finally:
                os.kill(process, signal.SIGCONT)
    expected = long_map_bits()
    slurm.wait_until_idle()
    messages = log(folder.path, "task-0")
    assert "stopped by SIGUSR1" in messages and "resuming" in messages, messages
    assert int(slurm.field(tasks, "Restarts")) >= 1 and folder.attributes("timing")["restarts"] >= 1
    assert slurm.field(merge, "JobState") == "COMPLETED"
    assert folder.bits() == expected


def test_a_task_on_a_node_that_crashes_resumes_on_another(slurm, crash, long_map_bits):
    folder, tasks, merge, lost = crash
    slurm.wait_until_idle(["lasting"])
    messages = log(folder.path, "task-1")
    assert "sure that the run that last wrote" in messages and "resuming" in messages, messages
    assert slurm.field(f"{tasks}_1", "Restarts") == "1"
    assert slurm.field(merge, "JobState") == "COMPLETED"
    hosts = [folder.attributes(f"shards/{index}/provenance")["host"] for index in range(3)]
    assert sorted([hosts[0], lost, hosts[2]]) == NODES and hosts[1] != lost
    assert folder.bits() == long_map_bits()


def test_ranks_on_two_nodes_share_the_grid_and_their_cpus(folder, slurm):
    folder.deck(MAP)
    folder.run(under=["srun", "--nodes=2", "--ntasks=3", "--mpi=pmi2"], env=slurm.env,
               stdin=subprocess.DEVNULL)
    shards = [f"deck.shard-{index}-of-3.h5" for index in range(3)]
    assert [folder.attributes("timing", name)["threads"] for name in shards] == [1, 1, 1]
    assert len({folder.attributes("provenance", name)["host"] for name in shards}) == 2
    folder.call("merge", "-o", "merged.h5", *shards)
    folder.run()
    assert folder.bits("merged.h5") == folder.bits()


def test_a_rank_that_misses_points_waits_for_one_on_another_node(folder, slurm):
    late = '[ "$SLURM_PROCID" = 0 ] || sleep 1; exec "$@"'
    under = ["srun", "--nodes=2", "--kill-on-bad-exit", "sh", "-c", late, "sh"]
    folder.run(*MISSES, under=under, env=slurm.env, stdin=subprocess.DEVNULL, status=3)
    assert results(folder) == both_shards("deck")
