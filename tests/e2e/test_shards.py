"""Shards, ranks and `etawake merge`."""

import os
import random
import shutil
import socket

import h5py
import pytest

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


@pytest.mark.parametrize("case, count", [("romberg", 3), ("narrow", 1), ("points", 4),
                                         ("spectral", 2), ("spectral", 4)])
def test_merge_equals_one_run(folder, case, count):
    draw = random.Random(count)
    (folder / "points.csv").write_text(
        "".join(f"{draw.uniform(-9, 3)} {draw.uniform(-5, 5)}\n" for _ in range(1031)))
    method = "spectral" if case == "spectral" else "romberg"
    folder.deck(f"&run fields = 'induced', 'electric' /\n{PLASMA}{DECKS[case]}\n"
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


def test_open_mpi_ranks_take_a_shard_each(folder):
    # Open MPI listens on every interface, so it gets a network of its own.
    folder.run("-o", "wake.h5", under=usable(
        "unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh",
        "mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"))
    check_ranks_wrote_shards(folder)


def test_lone_process_in_a_large_job_does_it_all(folder):
    folder.run(env={"SLURM_PROCID": "0", "SLURM_NTASKS": "4"})
    folder.run("--whole", "-o", "rank.h5", env={"PMI_RANK": "1", "PMI_SIZE": "2"})
    assert folder.attributes("/")["content"] == "result" and folder.bits() == folder.bits("rank.h5")


def test_unbound_ranks_share_the_host(folder):
    ranks = str(os.cpu_count())
    folder.run("--whole", env={"PMI_RANK": "0", "PMI_SIZE": ranks, "MPI_LOCALNRANKS": ranks})
    assert folder.attributes("timing")["threads"] == 1
