"""Shards, ranks and `etawake merge`."""

import os
import random
import shutil
import socket
import time

import h5py
import pytest

from queue_tools import MISSES, SWEEP, case
from run_tools import PLASMA, finish, folder_fixture, usable  # noqa: F401

DECKS = {
    "romberg": "&grid x_min = -9, x_max = 3, nx = 61, y_min = 0, y_max = 5, ny = 23 /",
    "narrow": "&grid kind = 'polar', r = 1, 2, psi_min = 0, psi_max = 180, npsi = 777 /",
    "points": "&grid kind = 'points', file = 'points.csv' /",
    "spectral": "&grid x_min = -9, x_max = 3, nx = 401, y_min = 0, y_max = 5, ny = 13 /",
}


def make_shards(folder, count, *arguments):
    for index in range(count):
        folder.run("--shard", f"{index}/{count}", "--threads", 1 + index % 2, *arguments)
    return [f"deck.shard-{index}-of-{count}.h5" for index in range(count)]


@pytest.mark.parametrize("grid, count", [("romberg", 3), ("narrow", 1), ("points", 4),
                                         ("spectral", 2), ("spectral", 4)])
def test_merge_equals_one_run(folder, grid, count):
    draw = random.Random(count)
    (folder / "points.csv").write_text(
        "".join(f"{draw.uniform(-9, 3)} {draw.uniform(-5, 5)}\n" for _ in range(1031)))
    method = "spectral" if grid == "spectral" else "romberg"
    folder.deck(f"&run fields = 'induced', 'electric' /\n{PLASMA}{DECKS[grid]}\n"
                f"&solver method = '{method}', tolerance = 1e-3 /\n")
    folder.run("--set", "particle.k_max=50")
    shards = make_shards(folder, count, "--set", "particle.k_max=50")
    folder.call("merge", "-o", "merged.h5", *draw.sample(shards, count))
    assert folder.bits("merged.h5") == folder.bits()
    timings = [folder.attributes("timing", name) for name in shards]
    for index, name in enumerate(shards):
        assert folder.attributes(f"shards/{index}/timing", "merged.h5") == timings[index]
        assert folder.attributes(f"shards/{index}/provenance", "merged.h5")["host"] == (
            socket.gethostname())
    assert folder.attributes("timing", "merged.h5")["compute_seconds"] == pytest.approx(
        sum(timing["compute_seconds"] for timing in timings))


def test_shards_get_equal_work(folder):
    folder.deck(PLASMA + "&grid x_min = -60, x_max = 20, nx = 64, y_min = 0, y_max = 9, ny = 64 /\n"
                "&solver tolerance = 1e-3 /\n")
    work = [folder.attributes("timing", name)["eta_evaluations"] for name in make_shards(folder, 4)]
    assert max(work) < 1.05 * sum(work) / 4


def refusal(folder, *shards):
    before = folder.listing()
    messages = folder.call("merge", "-o", "merged.h5", *shards, status=2)
    assert folder.listing() == before
    return messages


def test_missing_and_repeated_shards_are_named(folder):
    first, second, third = make_shards(folder, 3)
    assert f"shard 1/3 is missing: {second}" in refusal(folder, third, first)
    assert "cannot read absent.h5" in refusal(folder, first, second, third, "absent.h5")
    shutil.copy(folder / second, folder / "copy.h5")
    assert f"repeated: {second} and copy.h5" in refusal(folder, first, second, third, "copy.h5")
    assert "among the shards" in folder.call("merge", "--force", "-o", first, first, second, third,
                                             status=2)
    assert "-o FILE" in folder.call("merge", first, second, third, status=2)


def test_foreign_files_are_named(folder):
    _, *others = make_shards(folder, 3)
    folder.run("--shard", "0/3", "--set", "particle.speed=4.000001", "-o", "faster.h5")
    assert "faster.h5 does not belong" in refusal(folder, "faster.h5", *others)
    folder.run("--shard", "0/2", "-o", "half.h5")
    assert "different number of shards" in refusal(folder, "half.h5", *others)
    folder.run()
    assert "deck.h5 is not a shard" in refusal(folder, "deck.h5", *others)
    assert "deck.nml is not an HDF5 file" in refusal(folder, "deck.nml", *others)
    h5py.File(folder / "other.h5", "w").close()
    assert "other.h5 is an HDF5 file, but not" in refusal(folder, "other.h5", *others)


def test_damaged_shards_are_named(folder):
    first, second = make_shards(folder, 2)
    whole = (folder / first).read_bytes()
    for length in (0, 50, len(whole) // 2, len(whole) - 1):
        (folder / first).write_bytes(whole[:length])
        assert f"{first} is " in refusal(folder, first, second)
    for dataset in ("phi_ratio", "status", "y"):
        (folder / first).write_bytes(whole)
        with h5py.File(folder / first) as file:
            offset = file[dataset].id.get_offset() + 9
        damaged = bytearray(whole)
        damaged[offset] ^= 1
        (folder / first).write_bytes(damaged)
        assert f"{first} is damaged" in refusal(folder, first, second)


def test_merge_replaces_only_by_force(folder):
    shards = make_shards(folder, 2)
    (folder / "merged.h5").write_text("precious")
    assert "--force" in refusal(folder, *shards)
    assert (folder / "merged.h5").read_text() == "precious"
    folder.call("merge", "--force", "-o", "merged.h5", *shards)
    assert folder.attributes("accuracy", "merged.h5")["points"] == 36


def check_ranks_wrote_shards(folder):
    shards = ["wake.shard-0-of-2.h5", "wake.shard-1-of-2.h5"]
    assert folder.listing() == ["deck.nml", *shards]
    folder.call("merge", "-o", "wake.h5", *shards)
    folder.run()
    assert folder.bits("wake.h5") == folder.bits()


@pytest.mark.parametrize("rank, ranks", [("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
                                         ("PMI_RANK", "PMI_SIZE")])
def test_ranks_take_a_shard_each(folder, rank, ranks):
    for process in [folder.start("run", "deck.nml", "-o", "wake.h5", env={rank: index, ranks: "2"})
                    for index in "01"]:
        finish(process, 0)
    check_ranks_wrote_shards(folder)


def mpirun(script='exec "$@"'):
    """Two ranks, each of which runs the script with the command as its arguments. Open MPI listens
    on every interface, so it gets a network of its own."""
    network = usable("unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh")
    launcher = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2",
                "--mca", "odls_base_sigkill_timeout", "0")
    return (*usable(*network, *launcher), "sh", "-c", script, "sh")


def test_open_mpi_ranks_take_a_shard_each(folder):
    folder.run("-o", "wake.h5", under=mpirun())
    check_ranks_wrote_shards(folder)


def hold_up(folder, output):
    """A run to this output waits for as long as the returned file is there, up to 20 s."""
    owner = folder / f"{output}.partial" / "owner.node17.1.4242"
    owner.parent.mkdir()
    owner.touch()
    return owner


def read_until(process, words):
    seen = ""
    while words not in seen:
        line = process.stderr.readline()
        assert line, seen
        seen += line


@pytest.mark.parametrize("script, arguments, outputs", [
    ('exec "$@"', (), ["deck.shard-0-of-2.h5", "deck.shard-1-of-2.h5"]),
    ('"$@" --whole -o $OMPI_COMM_WORLD_RANK.h5', (), ["0.h5", "1.h5"]),
    ('exec "$@"', ("--set", "sweep.key=particle.charge", "--set", "sweep.values=1,2"),
     [case(0), case(1)]),
], ids=["shards", "a run each", "sweep"])
def test_a_rank_that_misses_points_lets_the_other_finish(folder, script, arguments, outputs):
    obstacle = hold_up(folder, outputs[1])
    process = folder.start("run", "deck.nml", *MISSES, *arguments, under=mpirun(script))
    read_until(process, "rank 0 waits for the other ranks")
    time.sleep(1)  # in which mpirun would end rank 1, had rank 0 gone
    obstacle.unlink()
    finish(process, 3)
    assert folder.listing() == sorted(["deck.nml", *outputs])


def as_rank(index):
    return {"env": {"PMI_RANK": str(index), "PMI_SIZE": "2"}}


def test_a_rank_that_is_already_complete_waits_for_a_late_one(folder):
    folder.run(*MISSES, "--shard", "0/2", status=3)
    early = folder.start("run", "deck.nml", *MISSES, "--resume", **as_rank(0))
    read_until(early, "waits for the other ranks")
    assert early.poll() is None
    folder.run(*MISSES, "--resume", **as_rank(1))
    assert "no longer" not in finish(early, 3)


def test_a_waiting_rank_keeps_to_its_limits(folder):
    (folder / "other.h5.rank-1.running").touch()
    stopped = folder.start("run", "deck.nml", *MISSES, "-o", "other.h5", **as_rank(0))
    read_until(stopped, "waits for the other ranks")
    stopped.terminate()
    messages = folder.run(*MISSES, "--force", status=3, **as_rank(0))
    assert "no longer waits for 1 rank that showed no sign" in messages
    assert "no longer waits for rank 1, because of SIGTERM" in finish(stopped, 3)


@pytest.mark.parametrize("arguments, options", [((), as_rank(1)), (("--shard", "1/2"), {})],
                         ids=["by rank", "by flag"])
def test_even_a_quiet_run_says_that_it_made_only_a_part(folder, arguments, options):
    assert "contains only shard 1/2" in folder.run("-q", *arguments, **options)
    folder.deck(SWEEP)
    assert "shard 1/2 of the sweep" in folder.run("-q", *arguments, **options)


# What a batch script has if it was submitted from task 0 of a step with four on its node.
INHERITED_STEP = {"SLURM_PROCID": "0", "SLURM_GTIDS": "0", "SLURM_STEP_NUM_TASKS": "4",
                  "SLURM_STEP_TASKS_PER_NODE": "4", "SLURM_NODEID": "0"}


@pytest.mark.parametrize("arguments, env", [
    ((), {"SLURM_PROCID": "0", "SLURM_NTASKS": "4"}),
    ((), INHERITED_STEP),
    ((), {**INHERITED_STEP, "PMI_RANK": "0", "PMI_SIZE": "4"}),
    (("--whole",), {"PMI_RANK": "1", "PMI_SIZE": "2"}),
], ids=["batch script", "submitted from a step", "submitted from a pmi2 step", "by flag"])
def test_lone_process_in_a_large_job_does_it_all(folder, arguments, env):
    assert folder.run("-q", *arguments, env=env) == ""
    assert folder.attributes("/")["content"] == "result"
    assert folder.attributes("accuracy")["points"] == 36


HOST = os.cpu_count()
ALLOWED = len(os.sched_getaffinity(0))


def step(tasks_per_node, node=0, **others):
    return {"SLURM_PROCID": 1, "SLURM_STEP_NUM_TASKS": 9999, "SLURM_NODEID": node,
            "SLURM_STEP_TASKS_PER_NODE": tasks_per_node, **others}


@pytest.mark.parametrize("env, threads", [
    ({"PMI_RANK": 0, "PMI_SIZE": HOST, "MPI_LOCALNRANKS": HOST}, 1),
    (step(HOST, PMI_RANK=1, PMI_SIZE=9999), 1),
    (step(f"1(x2),{HOST}", node=2), 1),
    (step(f"{HOST}(x2),1", node=2), ALLOWED),
    ({"SLURM_CPUS_ON_NODE": 1}, 1),
    ({"SLURM_CPUS_ON_NODE": 1, "SLURM_CPUS_PER_TASK": 8}, 1),
    ({**INHERITED_STEP, "SLURM_CPUS_ON_NODE": HOST, "SLURM_CPUS_PER_TASK": 1}, ALLOWED),
    ({"SLURM_CPUS_ON_NODE": HOST, "NCPUS": 1}, 1),
], ids=["mpich", "pmi2", "crowded node", "alone on a node", "only the node's count",
        "from a larger job", "from a smaller step", "set by hand"])
def test_threads_are_this_process_share_of_the_job(folder, env, threads):
    folder.run("--whole", env={name: str(value) for name, value in env.items()})
    assert folder.attributes("timing")["threads"] == threads
