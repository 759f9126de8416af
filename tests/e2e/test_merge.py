"""`etawake merge` reads shards in groups and joins their tiles. test_shards.py has its refusals."""

import re
import shutil
import subprocess

import h5py
import numpy as np
import pytest

from conftest import need
from run_tools import Folder, folder_fixture, usable, with_fault  # noqa: F401

GROUP = 32  # GROUP_SHARDS of store/merge.c


def make_shards(folder, count, nx, ny, method="romberg"):
    """And the whole result. The points are on the axis, which is cheap, unless they are few."""
    rows = f"y_max = 2, ny = {ny}" if nx * ny < 5000 or method == "spectral" else f"y = {ny}*0"
    folder.deck("&particle speed = 0 /\n&species model = 'static', k_debye = 1 /\n"
                f"&grid x_min = 1, x_max = 2, nx = {nx}, {rows} /\n"
                f"&solver method = '{method}', tolerance = 0.1 /\n")
    folder.run()
    for index in range(count):
        folder.run("--shard", f"{index}/{count}", "-o", f"{index}.h5", "--threads", 1)
    return [f"{index}.h5" for index in range(count)]


def assert_merges(folder, shards, **options):
    folder.call("merge", "-o", "merged.h5", *shards, **options)
    assert folder.bits("merged.h5") == folder.bits()


@pytest.fixture(name="many", scope="module")
def many_fixture(tmp_path_factory):
    """More shards than a group holds. Rows end in a short tile, and the last round is short."""
    with Folder(tmp_path_factory.mktemp("many")) as folder:
        make_shards(folder, GROUP + 3, 67, 29)
        return folder.path


@pytest.fixture(name="shards")
def shards_fixture(folder, many):
    shutil.copytree(many, folder.path, dirs_exist_ok=True)
    return [f"{index}.h5" for index in range(GROUP + 3)]


@pytest.mark.parametrize("count, nx, ny, method", [
    (5, 3, 1, "romberg"), (3, 140001, 1, "romberg"), (3, 901, 701, "spectral"),
    (2, 2101, 2101, "spectral"),
], ids=["empty shards", "several batches", "tiles too large to join", "tiles larger than a batch"])
def test_any_tiles_merge_to_the_bits_of_one_run(folder, count, nx, ny, method):
    assert_merges(folder, make_shards(folder, count, nx, ny, method))


def test_several_groups_merge_in_few_writes(folder, shards):
    assert_merges(folder, shards, env={"ASAN_OPTIONS": "detect_leaks=0"},
                  under=usable("strace", "-fqq", "-o", folder / "calls", "-e", "trace=pwrite64"))
    with h5py.File(folder / "0.h5") as file:
        tiles = len(shards) * len(file["phi"])
    writes = len(re.findall(r"pwrite64\(", (folder / "calls").read_text()))
    assert 0 < writes < tiles  # of which each has four datasets


def test_groups_shrink_to_the_limit_on_open_files(folder, shards):
    assert_merges(folder, shards, under=("sh", "-c", 'ulimit -n 12 && exec "$@"', "sh"))


def test_repacked_shards_merge(folder, shards):
    (folder / "block").write_bytes(bytes(512))
    for name, options in (("0.h5", ["-f", "GZIP=1", "-m", "1"]), ("7.h5", ["-l", "CHUNK=2x3"]),
                          ("8.h5", ["-u", "block", "-b", "512"])):
        subprocess.run([need("h5repack"), *options, name, "new.h5"], cwd=folder.path, check=True)
        (folder / "new.h5").replace(folder / name)
    with h5py.File(folder / "9.h5", "r+") as file:
        file["phi"] = np.array(file.pop("phi"), ">f8")
    assert_merges(folder, shards)


@pytest.mark.parametrize("index", [5, GROUP - 1, GROUP + 2])
def test_damage_is_found_anywhere_in_a_group(folder, shards, index):
    with h5py.File(folder / shards[index], "r+") as file:
        file["error"][-1, 0] += 1
    said = folder.call("merge", "-o", "merged.h5", *shards, status=2)
    assert f": {index}.h5 is damaged" in said and not list(folder.path.glob("merged*"))


def test_a_dataset_of_another_shape_is_refused(folder, shards):
    with h5py.File(folder / "5.h5", "r+") as file:
        file["phi"] = file.pop("phi")[:-1]
    assert "dataset phi of 5.h5" in folder.call("merge", "-o", "merged.h5", *shards, status=2)


def test_a_stop_among_the_writes_leaves_nothing(folder, shards):
    said = folder.call("merge", "-o", "merged.h5", *shards, status=75,
                       **with_fault("pwrite64", "signal=TERM:when=30"))
    assert "stopped by SIGTERM" in said and not list(folder.path.glob("merged*"))


def test_a_failed_write_of_joined_tiles_is_reported(folder, shards):
    said = folder.call("merge", "-o", "merged.h5", *shards, status=1,
                       **with_fault("pwrite64", "error=ENOSPC:when=30"))
    assert said.count("No space left") == 1 and not list(folder.path.glob("merged*"))
