"""An error in each call to the file system in turn, and the ways of NFS."""

import collections
import os
import random
import re
import subprocess

import pytest

from conftest import SANITIZED, slow
from damage_tools import SHARDS, restore, sharded_fixture, stopped_fixture  # noqa: F401
from queue_tools import SWEEP, case, table
from run_tools import ENDLESS, finish, folder_fixture, usable  # noqa: F401
from sample_tools import LONG
from stand_in_tools import shared_library

CALLS = """openat newfstatat fstat statx read pread64 write pwrite64 lseek fsync ftruncate fallocate
    rename renameat renameat2 unlink unlinkat mkdir mkdirat rmdir readlink readlinkat getdents64
    close utimensat""".split()
FILLING = "openat write pwrite64 fsync ftruncate fallocate rename renameat mkdir mkdirat".split()
MOST_OF_A_KIND = 10**6 if LONG else 1 if SANITIZED else 3


def traced(log, *options):
    """The main thread alone, so that the calls come in one order."""
    return {"under": usable("strace", "-qq", "-o", log, *options),
            "env": {"ASAN_OPTIONS": "detect_leaks=0"}}


def faults(folder, arguments, log):
    """strace's options for each call that the command makes once it has begun on our files."""
    folder.call(*arguments, **traced(log, "-ye", "trace=" + ",".join(f"?{call}" for call in CALLS)))
    counts, begun, kinds = collections.Counter(), False, collections.defaultdict(list)
    for line in log.read_text(errors="replace").splitlines():
        name = line.partition("(")[0]
        counts[name] += 1
        begun |= '"deck.' in line
        if begun and name in CALLS and not re.match(r"\w+\(\d+<pipe:", line):
            # Linux closes a descriptor even if it reports an error, and strace does not.
            for error, lasts in [("EIO", ""), *[("EIO", "+")] * (name != "close"),
                                 *[("ENOSPC", "+")] * (name in FILLING)]:
                kinds[name, error, lasts].append(counts[name])
    assert len(kinds) > 20
    draw = random.Random(os.environ.get("ETAWAKE_SEED", 1))
    return [traced(os.devnull, f"--trace={name}", f"--inject={name}:error={error}:when={n}{lasts}")
            for (name, error, lasts), turns in kinds.items()
            for n in draw.sample(turns, min(len(turns), MOST_OF_A_KIND))]


def try_each_fault(folder, original, arguments, log, is_right, is_unharmed=lambda said: True):
    restore(folder, original)
    counts = collections.Counter()
    for options in faults(folder, arguments, log):
        restore(folder, original)
        process = folder.start(*arguments, **options)
        said = finish(process, None)
        context = options["under"][-1], said
        counts["refused" if process.returncode else "done"] += 1
        if process.returncode != 0:
            # A lasting failure to write silences the message too.
            assert process.returncode in (1, 2) and (said or "=write:" in context[0]), context
            assert not (folder / "deck.h5").exists() or is_right(), context
            said = folder.call(*arguments, *["--force"] * ("merge" in arguments))
            assert is_unharmed(said), context
        assert is_right(), context
    print(f"\n{arguments[0]}: {dict(counts)}")
    assert counts["refused"] > 0 and counts["done"] > 0


def is_whole(folder, expected):
    folder.call("info", "--verify", "deck.h5", stdout=subprocess.DEVNULL)
    return folder.bits() == expected


@slow
def test_a_resumed_run_keeps_its_progress_through_any_error(folder, stopped, tmp_path_factory):
    try_each_fault(folder, stopped, ("run", "deck.nml", "--resume", "--threads", 1),
                   tmp_path_factory.mktemp("calls") / "log",
                   lambda: is_whole(folder, stopped.expected),
                   lambda said: "resuming" in said or "already complete" in said)


@slow
def test_a_merge_is_right_or_absent_after_any_error(folder, sharded, tmp_path_factory):
    def is_right():
        return (is_whole(folder, sharded.expected) and folder.attributes("drag/1")["k_max"] == 2e6
                and folder.attributes("warnings/1") == sharded.attributes("warnings/1", "whole.h5"))

    try_each_fault(folder, sharded, ("merge", "-o", "deck.h5", *SHARDS),
                   tmp_path_factory.mktemp("calls") / "log", is_right)


def test_an_unseen_result_is_not_taken_for_absent(folder):
    (folder / "deck.h5").write_text("a year of work")
    said = folder.run(status=2, **traced(os.devnull, "-P", "deck.h5", "--inject=%file:error=EIO"))
    assert "cannot tell whether deck.h5 exists" in said
    assert (folder / "deck.h5").read_text() == "a year of work"


@pytest.mark.parametrize("when", ["1..9", "3+"])
def test_an_error_in_reading_a_lock_does_not_break_it(folder, when):
    folder.deck(ENDLESS)
    first = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for("deck.h5.partial/data")
    (owner,) = (folder / "deck.h5.partial").glob("owner.*")
    options = traced(os.devnull, "-P", owner.relative_to(folder.path), "-e",
                     f"inject=openat,newfstatat:error=EIO:when={when}")
    said = folder.run("--force", "--walltime", 10, status=1, **options)
    assert "another run is writing deck.h5" in said
    assert owner.exists() and first.poll() is None


@pytest.fixture(name="nfs", scope="module")
def nfs_fixture(tmp_path_factory):
    library = shared_library(tmp_path_factory.mktemp("nfs") / "nfs.so", "nfs.c", "-ldl")
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0"}


def test_a_rename_whose_answer_was_lost_has_happened(folder, stopped, nfs):
    restore(folder, stopped)
    lossy = {**nfs, "NFS_LOST_REPLIES": "1"}
    folder.run("--resume", "--walltime", "1e-9", status=75, env=lossy)
    folder.run("--resume", env=lossy)
    folder.call("export", "deck.h5", "-o", "deck.csv", env=lossy)
    assert folder.bits() == stopped.expected
    assert folder.listing() == ["deck.csv", "deck.h5", "deck.nml"]


def test_a_name_that_was_absent_is_asked_for_afresh(folder, stopped, sharded, nfs):
    restore(folder, stopped)
    assert "resuming" in folder.run("--resume", env={**nfs, "NFS_HIDDEN": "checkpoint"})
    restore(folder, sharded)
    folder.call("merge", "-o", "deck.h5", *SHARDS, env={**nfs, "NFS_HIDDEN": SHARDS[1]})
    assert folder.bits() == sharded.expected
    folder.deck(SWEEP)
    folder.run("--shard", "0/1", "-o", "cases.h5")
    folder.call("table", "deck.nml", "-o", "cases.h5", env={**nfs, "NFS_HIDDEN": case(1, "cases")})
    assert list(table(folder, "cases.h5")["status"]) == [0, 0, 0]
