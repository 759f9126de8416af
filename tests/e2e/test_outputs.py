"""What holds for every command that writes: where the output goes, and what it leaves alone."""

import os
import resource
import tempfile
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from inspect_tools import POLAR
from queue_tools import SPEEDS, SWEEP, case, job_folder, table
from run_tools import ENDLESS, PLASMA, SMALL, finish, folder_fixture, with_fault  # noqa: F401
from test_submit import queue_fixture  # noqa: F401

AT_ONCE = ("--walltime", "1e-9", "--threads", 1)  # stops after one tile
SHARDS = ("deck.shard-0-of-2.h5", "deck.shard-1-of-2.h5")


def contents(*folders):
    """Every file's bytes and every link's text. A folder has None."""
    return {path: os.readlink(path) if path.is_symlink() else
            None if path.is_dir() else path.read_bytes()
            for folder in folders for path in folder.rglob("*")}


def names(path):
    return sorted(os.listdir(path))


def run_shards(folder):
    for index in 0, 1:
        folder.run("--shard", f"{index}/2")


# ---- Outputs that are symbolic links ----

@pytest.fixture(name="scratch")
def scratch_fixture(tmp_path):
    """A folder on another file system."""
    if not os.access("/dev/shm", os.W_OK) or os.stat("/dev/shm").st_dev == tmp_path.stat().st_dev:
        pytest.skip("needs to write to /dev/shm, as a second file system")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as name:
        yield Path(name)


@pytest.fixture(name="expected")
def expected_fixture(folder):
    """The bits of the deck's result."""
    folder.run()
    bits = folder.bits()
    (folder / "deck.h5").unlink()
    return bits


def test_a_run_works_and_resumes_where_its_link_leads(folder, scratch, expected):
    (folder / "deck.h5").symlink_to(scratch / "wake.h5")
    folder.run(*AT_ONCE, status=75)
    assert names(scratch) == ["wake.h5.partial"] and folder.listing() == ["deck.h5", "deck.nml"]
    assert f"{scratch}/wake.h5.partial contains" in folder.run(status=2)
    assert "resuming" in folder.run("--resume")
    assert folder.bits(scratch / "wake.h5") == expected
    assert "already complete" in folder.run("--resume")
    assert "exists" in folder.run(status=2)
    folder.run("--force", "--set", "particle.speed=5")
    assert folder.attributes("/", scratch / "wake.h5")["speed"] == 5
    assert (folder / "deck.h5").is_symlink() and names(scratch) == ["wake.h5"]


def test_each_link_of_a_chain_starts_from_its_own_folder(folder, expected):
    for name in "a", "b":
        (folder / name).mkdir()
    (folder / "deck.h5").symlink_to("a/next")
    (folder / "a/next").symlink_to("../b/last")
    (folder / "b/last").symlink_to("wake.h5")
    folder.run()
    assert folder.bits("b/wake.h5") == expected and names(folder / "b") == ["last", "wake.h5"]


@pytest.mark.parametrize("target, words", [("out.png", "cannot be followed"),
                                           ("gone/out", "gone/out, whose folder does not exist"),
                                           (".", "a folder")])
def test_a_link_that_cannot_be_written_through_is_kept(folder, target, words):
    folder.run()
    (folder / "out.png").symlink_to(target)
    before = contents(folder.path)
    for command in (["run", "deck.nml", "--force"], ["submit", "deck.nml", "--force", "--dry-run"],
                    ["export", "deck.h5", "--format", "csv", "--force"], ["plot", "deck.h5"]):
        assert words in folder.call(*command, "-o", "out.png", status=2)
    assert contents(folder.path) == before


def test_a_link_and_its_target_share_one_lock(folder, scratch):
    folder.deck(ENDLESS)
    (folder / "deck.h5").symlink_to(scratch / "wake.h5")
    first = folder.start("run", "deck.nml", "--threads", 1, "-o", scratch / "wake.h5")
    folder.wait_for(scratch / "wake.h5.partial/data")
    assert "another run is writing" in folder.run("--force", "--set", "grid.nx=2",
                                                  "--set", "grid.ny=2", status=1)
    first.terminate()
    finish(first, 75)


@pytest.mark.parametrize("flag, words", [("--resume", "resuming"), ("--force", "wrote")])
def test_progress_beside_a_link_is_finished_or_discarded(folder, scratch, expected, flag, words):
    """Earlier releases worked beside the link, as a run does if the link is made later."""
    folder.run(*AT_ONCE, status=75)
    (folder / "deck.h5").symlink_to(scratch / "wake.h5")
    assert "etawake: deck.h5.partial contains" in folder.run(status=2)
    assert words in folder.run(flag)
    assert folder.bits(scratch / "wake.h5") == expected
    assert names(scratch) == ["wake.h5"] and folder.listing() == ["deck.h5", "deck.nml"]


def test_a_failed_copy_to_the_target_loses_nothing(folder, scratch, expected):
    folder.run(*AT_ONCE, "--force", status=75)
    (scratch / "wake.h5").write_text("old")
    (folder / "deck.h5").symlink_to(scratch / "wake.h5")
    # HDF5 and the tiles use pwrite, so the first write is the copy's.
    said = folder.run("--resume", "-q", status=1, **with_fault("write", "error=ENOSPC:when=1"))
    assert "No space left" in said and "deck.h5.partial is kept" in said
    assert contents(scratch) == {scratch / "wake.h5": b"old"}
    assert "resuming" in folder.run("--resume") and folder.bits(scratch / "wake.h5") == expected


def test_a_live_run_beside_a_link_keeps_its_work(folder, scratch):
    folder.deck(ENDLESS)
    first = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for("deck.h5.partial/checkpoint")
    (folder / "deck.h5").symlink_to(scratch / "wake.h5")
    assert "another run is writing deck.h5" in folder.run("--resume", "--walltime", 20, status=1)
    first.terminate()
    finish(first, 75)
    assert names(scratch) == []


def test_shards_and_their_merge_go_through_links(folder, scratch, expected):
    for name in "deck.h5", *SHARDS:
        (folder / name).symlink_to(scratch / name)
    run_shards(folder)
    folder.call("merge", "-o", "deck.h5", *SHARDS)
    assert folder.bits(scratch / "deck.h5") == expected
    assert names(scratch) == ["deck.h5", *SHARDS]


@pytest.mark.parametrize("linked", [["deck.h5"], ["deck.sweep.csv", case(1)]])
def test_a_sweep_goes_through_links(folder, scratch, linked):
    folder.deck(SWEEP)
    for name in linked:
        (folder / name).symlink_to(scratch / f"far-{name}")
    for flags in [], ["--force"]:
        folder.run(*flags)
        assert names(scratch) == sorted(f"far-{name}" for name in linked)
        assert folder.listing() == [*map(case, range(3)), "deck.h5", "deck.nml", "deck.sweep.csv"]
    assert all((folder / name).is_symlink() for name in linked)
    assert list(table(folder)["value"]) == SPEEDS
    assert len((folder / "deck.sweep.csv").read_text().splitlines()) == 4
    assert "already contain" in folder.run("--resume")


def test_a_queued_job_goes_through_a_link(folder, scratch, expected, queue):
    (folder / "deck.h5").symlink_to(scratch / "wake.h5")
    queue.submit("--shards", 2)
    queue.work([0, 1])
    assert folder.bits(scratch / "wake.h5")[0] == expected[0] and (folder / "deck.h5").is_symlink()


def test_exports_and_figures_go_through_links(folder, scratch):
    folder.run()
    for name in "out.csv", "deck.png":
        (folder / name).symlink_to(scratch / name[-3:])
    folder.call("export", "deck.h5", "-o", "out.csv")
    assert "exists" in folder.call("export", "deck.h5", "-o", "out.csv", status=2)
    folder.call("export", "deck.h5", "-o", "out.csv", "--force", "--field", "phi")
    folder.call("plot", "deck.h5", "--dpi", 30, "--cut", "y=0")
    assert (scratch / "csv").read_text().startswith("x,y,phi\n")
    assert (scratch / "png").read_bytes().startswith(b"\x89PNG")
    assert names(scratch) == ["csv", "png"]


def test_xdmf_behind_a_link_finds_its_data_from_either_folder(folder, scratch):
    folder.deck(f"{PLASMA}&grid {POLAR} /\n")
    folder.run()
    (folder / "deck.xmf").symlink_to(scratch / "view.xmf")
    folder.call("export", "deck.h5", "--format", "xdmf")
    files = {item.text.partition(":")[0]
             for item in ElementTree.parse(scratch / "view.xmf").iter("DataItem")}
    for start in folder.path, scratch:
        assert {(start / name).resolve() for name in files} == {
            (folder / name).resolve(strict=True) for name in ("deck.h5", "deck.xmf.mesh")}


# ---- Truncated checkpoints ----

def test_a_truncated_checkpoint_is_named(folder, expected):
    folder.run(*AT_ONCE, status=75)
    checkpoint = folder / "deck.h5.partial/checkpoint"
    whole = checkpoint.read_bytes()
    checkpoint.write_bytes(bytes(len(whole)))
    assert "deck.h5.partial contains earlier work, which is damaged" in folder.run(status=2)
    for length in 9, 95, 96, len(whole) // 2, len(whole) - 1:
        checkpoint.write_bytes(whole[:length])
        before = contents(folder.path)
        assert "which has a truncated checkpoint" in folder.run(status=2)
        assert contents(folder.path) == before
    assert "truncated checkpoint" in folder.run("--resume", "-q")
    assert folder.bits() == expected


def test_a_sweep_does_not_blame_the_deck_for_a_truncated_checkpoint(folder):
    folder.run(*AT_ONCE, "--set", "particle.speed=3", "-o", case(1), status=75)
    os.truncate(folder / f"{case(1)}.partial/checkpoint", 1000)
    folder.deck(SWEEP)
    assert f"{case(1)}.partial has a truncated checkpoint" in folder.run("--resume")


# ---- A limit on file size ----

def size_limit(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


@pytest.mark.parametrize("command, size", [
    (["export", "deck.h5", "-o", "out.csv", "--force"], 100),
    (["export", "deck.h5", "-o", "out.xmf", "--force"], 100),
    (["export", "deck.h5", "-o", "out.xmf", "--force"], 500),  # room for the mesh alone
    (["plot", "deck.h5", "--cut", "r=1", "-o", "out.pdf"], 2000),
    (["merge", "-o", "out.h5", "--force", *SHARDS], 2000)])
def test_a_size_limit_is_reported_and_leaves_no_trace(folder, command, size):
    folder.deck(f"{PLASMA}&grid {POLAR} /\n")
    folder.run()
    run_shards(folder)
    for name in "out.csv", "out.xmf", "out.xmf.mesh", "out.pdf", "out.h5":
        (folder / name).write_text("old")
    before = contents(folder.path)
    said = folder.call(*command, status=1, **size_limit(size))
    assert "cannot write out." in said and "File too large" in said and "Traceback" not in said
    assert contents(folder.path) == before


def test_a_size_limit_keeps_the_earlier_table(folder):
    folder.deck(SWEEP)
    folder.run()
    before = contents(folder.path)
    assert "File too large" in folder.call("table", "deck.nml", "--force", status=1,
                                           **size_limit(2000))
    assert contents(folder.path) == before


def test_a_size_limit_leaves_no_job_folder(folder, queue):
    assert "File too large" in queue.submit(status=1, **size_limit(1000))
    assert folder.listing() == ["deck.nml"] and not queue.calls()


def test_a_size_limit_on_standard_output_is_reported(folder):
    folder.run()
    for command in (["export", "deck.h5"], ["info", "deck.h5", "--no-extrema"],
                    ["submit", "deck.nml", "--force", "--dry-run"]):
        with open(folder / "log", "w") as log:
            said = folder.call(*command, status=1, stdout=log, **size_limit(100))
        assert "cannot write to standard output: File too large" in said


# ---- Outputs that are inputs ----

def assert_refused(folder, *command, words):
    before = contents(folder.path)
    assert words in folder.call(*command, status=2)
    assert contents(folder.path) == before


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_what_is_merged_exported_or_plotted_is_never_replaced(folder, link):
    folder.deck(f"{PLASMA}&grid {POLAR} /\n")
    folder.run()
    run_shards(folder)
    (folder / "work.h5.partial").mkdir()
    for name in "out.h5", "work.h5.partial/data":
        link(folder / SHARDS[1], folder / name)
    for name in "out.csv", "out.xmf.mesh", "deck.png":
        link(folder / "deck.h5", folder / name)
    assert_refused(folder, "merge", "--force", "-o", "out.h5", *SHARDS, words="among the shards")
    assert_refused(folder, "merge", "--force", "-o", "work.h5", SHARDS[0], "work.h5.partial/data",
                   words="working file")
    for name in "out.csv", "out.xmf":
        assert_refused(folder, "export", "deck.h5", "--force", "-o", name, words="result itself")
    assert_refused(folder, "plot", "deck.h5", words="result itself")
    (folder / "one.xmf.mesh").symlink_to("one.xmf")
    assert_refused(folder, "export", "deck.h5", "--force", "-o", "one.xmf",
                   words="also the XDMF file")


def with_points(folder, name, more=""):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text("# measured\n-1 1\n-2 1\n")
    folder.deck(f"{PLASMA}&grid kind = 'points', file = '{name}' /\n{more}")


def test_the_point_file_is_never_the_output(folder):
    with_points(folder, "data/points.csv", "&run output = 'data/points.csv' /\n")
    (folder / "soft").symlink_to("data/points.csv")
    (folder / "other").symlink_to("data")
    os.link(folder / "data/points.csv", folder / "hard")
    for name in "./data/../data/points.csv", "soft", "hard", "other/points.csv":
        assert_refused(folder, "run", "deck.nml", "--force", "-o", name, words="point file itself")
    for command in ["check"], ["submit", "--force", "--dry-run"]:
        assert_refused(folder, *command, "deck.nml", words="point file itself")


@pytest.mark.parametrize("name, options", [
    (SHARDS[0], ["--shard", "0/2"]), ("deck.h5.partial/data", []),
    ("deck.h5.partial/checkpoint", []), ("deck.h5.partial/checkpoint.new", []),
    ("deck.h5.partial/owner.csv", [])])
def test_no_file_of_a_run_replaces_its_inputs(folder, name, options):
    with_points(folder, name)
    assert_refused(folder, "run", "deck.nml", "--force", *options, words=name)
    folder.deck(SMALL)
    (folder / "deck.nml").replace(folder / name)
    (folder / "deck.nml").symlink_to(name)
    assert_refused(folder, "run", "deck.nml", "--force", *options, words=name)


def test_inputs_are_spared_where_a_link_leads(folder):
    with_points(folder, "far.h5.partial/data")
    (folder / "deck.h5").symlink_to("far.h5")
    assert_refused(folder, "run", "deck.nml", "--force",
                   words="far.h5.partial/data as a working file")
    with_points(folder, "far.h5.partial/points.csv")  # which is no working file
    folder.run()
    assert names(folder / "far.h5.partial") == ["points.csv"]


@pytest.mark.parametrize("name", ["deck.h5", "deck.sweep.csv", case(2), "deck.h5.partial/table.csv",
                                  "deck.h5.partial/table", f"{case(1)}.partial/data"])
def test_no_file_of_a_sweep_replaces_its_point_file(folder, name):
    with_points(folder, name, "&sweep key = 'particle.speed', values = 6, 3, 4.5 /\n")
    for command in ["run"], ["table"], ["submit", "--dry-run"]:
        assert_refused(folder, *command, "deck.nml", "--force", words=name)


@pytest.mark.parametrize("name, target", [("deck.h5", case(1)), ("deck.sweep.csv", case(1)),
                                          ("deck.sweep.csv", "deck.h5")])
def test_a_table_replaces_neither_a_case_nor_its_other_form(folder, name, target):
    folder.deck(SWEEP)
    (folder / name).symlink_to(target)
    assert_refused(folder, "run", "deck.nml", "--force", words="also the sweep's table")
    folder.run("--shard", "0/1", "-o", "first.h5")
    (folder / case(1, "first")).rename(folder / case(1))
    assert_refused(folder, "table", "deck.nml", "--force", words="also the sweep's table")


def test_a_job_spares_inputs_in_its_folder(folder, queue):
    with_points(folder, "points.csv")
    queue.submit()
    job = job_folder(folder.path)
    with_points(folder, job / "points.csv")
    queue.submit("--force")
    assert (job / "points.csv").read_text().startswith("# measured")
    queue.work([0])
    assert folder.attributes("accuracy")["points"] == 2
    for name in "tasks.sh", "merge.sh", "submitted", "shards/0-of-1.h5":
        with_points(folder, job / name)
        assert_refused(folder, "submit", "deck.nml", "--force", "--dry-run",
                       words=f"{name} is the point file itself")


def test_a_temporary_file_takes_an_unused_name(folder):
    folder.run()
    result = (folder / "deck.h5").read_bytes()
    rename = 'mv deck.h5 out.csv.partial-$$ && exec "$@" out.csv.partial-$$'
    folder.call("export", "-o", "out.csv", under=("sh", "-c", rename, "sh"))
    assert [path.read_bytes() for path in folder.path.glob("out.csv.*")] == [result]
