"""Stops, kills, failing disks and rivals, each followed by --resume."""

import itertools
import os
import random
import re
import resource
import shutil
import signal
import time

import pytest

from conftest import SANITIZED
from queue_tools import MISSES
from run_tools import (ENDLESS, PLASMA, SMALL, Folder, finish, folder_fixture,  # noqa: F401
                       usable, with_fault)

LONG = bool(os.environ.get("ETAWAKE_LONG_TESTS"))
# A run makes dozens of writes, and only the long tests interrupt every one.
WRITE_STEP = 1 if LONG else 7 if SANITIZED else 3
# Each thread finishes one tile, and then the time is up.
AT_ONCE = ("--walltime", "1e-9", "--threads", 1)
# Some hundreds of milliseconds, since the paper's scheme is slow.
MEDIUM = PLASMA + ("&grid x_min = -6, x_max = 2, nx = 16, y_min = 1, y_max = 3, ny = 8 /\n"
                   "&solver method = 'classic', tolerance = 1e-3 /\n")
PARTIAL = "deck.h5.partial"


def unbroken(folder, *arguments):
    folder.run(*arguments)
    bits = folder.bits()
    (folder / "deck.h5").unlink()
    return bits


def resume_and_compare(folder, expected, *arguments):
    messages = folder.run("--resume", *arguments)
    assert folder.bits() == expected and folder.listing() == ["deck.h5", "deck.nml"]
    (folder / "deck.h5").unlink()
    return messages


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR1])
def test_signal_saves_and_exits_75(folder, stop):
    folder.deck(MEDIUM)
    expected = unbroken(folder)
    process = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for(f"{PARTIAL}/data")
    process.send_signal(stop)
    assert f"stopped by {stop.name}" in finish(process, 75)
    assert not (folder / "deck.h5").exists()
    assert "resuming" in resume_and_compare(folder, expected, "--threads", 3)


@pytest.mark.parametrize("method, grid", [("romberg", "nx = 3, ny = 2"),
                                          ("spectral", "nx = 200, ny = 40")])
@pytest.mark.parametrize("shard", [(), ("--shard", "1/2", "-o", "deck.h5")])
def test_walltime_runs_add_up_to_an_unbroken_one(folder, method, grid, shard):
    folder.deck(f"{PLASMA}&grid x_min = -9, x_max = 3, y_min = 0, y_max = 5, {grid} /\n"
                f"&solver method = '{method}', tolerance = 1e-3 /\n")
    folder.run(*shard)
    expected = folder.bits(), shard and folder.attributes("shard")
    (folder / "deck.h5").unlink()
    restarts = 0
    while "stopped by --walltime" in folder.run("--resume", *AT_ONCE, *shard, status=None):
        restarts += 1
        assert folder.started[-1].returncode == 75 and restarts < 10
    assert (folder.bits(), shard and folder.attributes("shard")) == expected
    assert folder.attributes("timing")["restarts"] == restarts > 0


def test_stop_abandons_a_tile_that_is_stuck(folder):
    """The solver's thread stalls for 5 s in one of the writes of its seventh tile or so."""
    expected = unbroken(folder)
    process = folder.start("run", "deck.nml", "--threads", 1, "--walltime", 1, "--quiet",
                           **with_fault("pwrite64", "delay_enter=5s:when=40"))
    assert "stopped by --walltime" in process.stderr.readline()
    finish(process, 75)
    assert sorted(os.listdir(folder / PARTIAL)) == ["checkpoint", "data"]
    assert "resuming" in resume_and_compare(folder, expected)


@pytest.mark.parametrize("calls", ["pwrite64", "fsync", "/^rename", "/^unlink", "/^(mk|rm)dir"])
@pytest.mark.parametrize("stage", ["resumed"] if SANITIZED else ["fresh", "saving", "resumed"])
def test_kill_at_each_system_call(folder, calls, stage):
    folder.deck(PLASMA + "&grid x = -2, -1, y = 1 /\n" + "&solver tolerance = 1e-3 /\n")
    expected = unbroken(folder)
    arguments = AT_ONCE if stage == "saving" else ("--resume", "--threads", 1)
    for count in itertools.count(1, WRITE_STEP if calls == "pwrite64" else 1):
        if stage == "resumed":
            folder.run(*AT_ONCE, status=75)
        folder.run(*arguments, status=None, **with_fault(calls, f"signal=KILL:when={count}"))
        killed = folder.started[-1].returncode == -signal.SIGKILL
        if (folder / "deck.h5").exists():
            assert folder.bits() == expected
        resume_and_compare(folder, expected)
        if not killed:
            break
    assert count > 1


def test_kills_at_seeded_moments(folder):
    folder.deck(MEDIUM)
    start = time.monotonic()
    expected = unbroken(folder)
    seconds = time.monotonic() - start
    draw = random.Random(6)
    for _ in range(100 if LONG else 3):
        for _ in range(3):
            process = folder.start("run", "deck.nml", "--resume", "--threads", draw.randint(1, 3))
            time.sleep(draw.uniform(0, seconds))
            process.send_signal(draw.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM]))
            finish(process, None)
            assert process.returncode in (0, 75, -signal.SIGKILL, -signal.SIGTERM)
        resume_and_compare(folder, expected)


def test_progress_is_saved_as_the_run_goes(folder):
    folder.deck(ENDLESS)
    process = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for(f"{PARTIAL}/checkpoint")
    process.kill()
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # it stays a zombie
    messages = folder.run("--resume", *AT_ONCE, status=75)
    assert "resuming" in messages and " with 0 of" not in messages and "waiting" not in messages


def test_resume_with_nothing_or_everything_done(folder):
    assert "wrote" in folder.run("--resume")
    result = (folder / "deck.h5").read_bytes()
    folder.deck("! A comment changes nothing.\n" + SMALL.replace("4.0", "4"))
    assert "already complete" in folder.run("--resume")
    assert "cannot resume" in folder.run("--resume", "--set", "particle.speed=5", status=2)
    assert "different part" in folder.run("--resume", "--shard", "0/2", "-o", "deck.h5", status=2)
    assert (folder / "deck.h5").read_bytes() == result and PARTIAL not in folder.listing()


def test_changed_deck_or_points_are_refused_and_progress_kept(folder):
    folder.deck(PLASMA + "&grid kind = 'points', file = 'points.csv' /\n")
    (folder / "points.csv").write_text("-1 1\n-2 1\n-3 1\n")
    expected = unbroken(folder)
    folder.run(*AT_ONCE, status=75)
    assert "--resume to finish it" in folder.run(status=2)
    assert "different deck" in folder.run("--resume", "--set", "solver.tolerance=1e-7", status=2)
    assert "different shard" in folder.run("--resume", "--shard", "0/1", "-o", "deck.h5", status=2)
    (folder / "points.csv").write_text("-1 1\n-2 1\n-3 1.0000001\n")
    assert "point file" in folder.run("--resume", status=2)
    (folder / "points.csv").write_text("-1 1\n-2 1\n-3 1\n")
    assert "with 1 of 3 points done" in folder.run("--resume")
    assert folder.bits() == expected
    (folder / "points.csv").write_text("-1 1\n-2 1\n-4 1\n")
    assert "point file" in folder.run("--resume", status=2)


@pytest.mark.parametrize("resume", [(), ("--resume",)])
def test_force_discards_progress_that_does_not_fit(folder, resume):
    expected = unbroken(folder)
    folder.run(*AT_ONCE, "--set", "particle.speed=5", status=75)
    assert "resuming" not in folder.run("--force", *resume)
    assert folder.bits() == expected


def test_old_result_lasts_until_the_new_one_is_whole(folder):
    expected = unbroken(folder)
    (folder / "deck.h5").write_text("old")
    folder.run("--force", *AT_ONCE, status=75)
    assert (folder / "deck.h5").read_text() == "old"
    resume_and_compare(folder, expected)


@pytest.mark.parametrize("name", ["checkpoint", "data"])
def test_truncated_progress_is_computed_again(folder, name):
    expected = unbroken(folder)
    folder.run(*AT_ONCE, status=75)
    os.truncate(folder / PARTIAL / name, 1000)
    assert re.search(f"warning: .*{PARTIAL}.* (truncated|damaged)", folder.run("--resume", "-q"))
    assert folder.bits() == expected


@pytest.mark.parametrize("calls, error, words", [("pwrite64", "ENOSPC", "No space left"),
                                                 ("fsync", "EIO", "Input/output error")])
def test_disk_that_fails_at_any_point_harms_nothing(folder, calls, error, words):
    folder.deck(PLASMA + "&grid x = -2, -1, y = 1 /\n")
    expected = unbroken(folder)
    for count in itertools.count(1, WRITE_STEP if calls == "pwrite64" else 1):
        (folder / "deck.h5").write_text("old")
        messages = folder.run("--force", "--threads", 1, status=None,
                              **with_fault(calls, f"error={error}:when={count}+"))
        if folder.started[-1].returncode == 0:
            break
        assert folder.started[-1].returncode == 1 and words in messages, messages
        assert (folder / "deck.h5").read_text() == "old"
        resume_and_compare(folder, expected, "--force")
    assert count > 1 and folder.bits() == expected


def small_disk(folder, kilobytes):
    (folder / "disk").mkdir()
    return usable("unshare", "-rm", "sh", "-c",
                  f'mount -t tmpfs -o size={kilobytes}k none "$0" && echo old >"$0/wake.h5" && '
                  '{ "$@"; status=$?; ls "$0" >&2; cat "$0/wake.h5" >&2; exit $status; }',
                  str(folder / "disk"))


def test_result_larger_than_the_disk_is_refused(folder):
    folder.deck(ENDLESS)
    messages = folder.run("--force", "-o", "disk/wake.h5", under=small_disk(folder, 1000), status=2)
    assert "needs 25.0 MB, but the free space on its disk is 1.02 MB" in messages
    assert messages.endswith("\nwake.h5\nold\n")


def test_disk_with_room_for_the_arrays_alone(folder):
    messages = folder.run("--force", "-o", "disk/wake.h5", under=small_disk(folder, 12), status=1)
    assert "No space left" in messages and messages.endswith("\nwake.h5\nold\n")


def test_limit_on_file_size(folder):
    messages = folder.run(
        status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000)))
    assert "File too large" in messages and folder.listing() == ["deck.nml"]


def test_unwritable_folder(folder):
    (folder / "locked").mkdir(0o555)
    under = usable("setpriv", "--bounding-set", "-dac_override") if os.getuid() == 0 else ()
    messages = folder.run("-o", "locked/wake.h5", under=under, status=1)
    assert "cannot write locked/wake.h5" in messages and "Permission denied" in messages


def test_file_system_without_locks_links_or_reservations(folder):
    expected = unbroken(folder)
    bare = with_fault("flock,fcntl,linkat,fallocate", "error=ENOSYS")
    folder.run(*AT_ONCE, "--shard", "0/1", status=75, **bare)
    folder.run("--resume", "--shard", "0/1", **bare)
    folder.call("merge", "-o", "deck.h5", "deck.shard-0-of-1.h5", **bare)
    assert folder.bits() == expected


def test_second_run_at_one_output_is_refused(folder):
    folder.deck(ENDLESS)
    first = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for(f"{PARTIAL}/data")
    messages = folder.run("--force", "--set", "grid.nx=2", "--set", "grid.ny=2", status=1)
    assert f"another run is writing deck.h5 (process {first.pid} " in messages
    first.terminate()
    finish(first, 75)
    assert "resuming" in folder.run("--resume", *AT_ONCE, status=75)


def test_of_runs_started_together_one_writes(folder):
    expected = unbroken(folder)
    for _ in range(100 if LONG else 3):
        rivals = [folder.start("run", "deck.nml", "--threads", 1) for _ in range(4)]
        messages = [finish(process, None) for process in rivals]
        assert sum(process.returncode == 0 for process in rivals) == 1, messages
        assert all(re.search("wrote|another run|exists", text) for text in messages)
        resume_and_compare(folder, expected)


def foreign_owner(folder, skew):
    """The mark of a writer on a host whose clock is `skew` seconds ahead."""
    owner = folder / PARTIAL / "owner.node17.1.4242"
    owner.touch()
    os.utime(owner, (time.time() + skew,) * 2)
    return owner


@pytest.mark.parametrize("skew", [-3600, 3600])
def test_writer_on_another_host_is_judged_by_its_heartbeat(folder, skew):
    folder.run(*AT_ONCE, status=75)
    owner = foreign_owner(folder, skew)
    assert "while waiting" in folder.run("--resume", *AT_ONCE, status=75)
    process = folder.start("run", "deck.nml", "--resume")
    while process.poll() is None:
        skew += 1
        os.utime(owner, (time.time() + skew,) * 2)
        time.sleep(0.05)
    assert "(process 4242 on node17)" in finish(process, 1)


@pytest.fixture(name="silences", scope="module", autouse=True)
def silences_fixture(tmp_path_factory):
    """Runs that have to wait 20 s for a silent process, and do so during the other tests."""
    folders = {key: Folder(tmp_path_factory.mktemp(key)) for key in ("dead", "suspended", "rank")}
    with folders["dead"] as dead, folders["suspended"] as suspended, folders["rank"] as rank:
        dead.deck(SMALL)
        dead.run(*AT_ONCE, status=75)
        foreign_owner(dead, 3600)
        dead.start("run", "deck.nml", "--resume")
        suspended.deck(ENDLESS)
        first = suspended.start("run", "deck.nml", "--threads", 1)
        suspended.wait_for(f"{PARTIAL}/data")
        first.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, first.pid, os.WSTOPPED)
        suspended.deck(SMALL)
        suspended.start("run", "deck.nml", "--force")
        rank.deck(SMALL)
        (rank / "deck.h5.rank-1.running").touch()
        rank.start("run", "deck.nml", "-q", *MISSES, env={"PMI_RANK": "0", "PMI_SIZE": "2"})
        yield folders


def test_silent_writer_on_another_host_is_taken_over(folder, silences):
    dead = silences["dead"]
    messages = finish(dead.started[-1], 0)
    assert "sure that the run that last wrote" in messages and "resuming" in messages
    assert dead.bits() == unbroken(folder) and dead.listing() == ["deck.h5", "deck.nml"]


def test_suspended_run_that_was_taken_over_gives_way(silences):
    folder = silences["suspended"]
    first, second = folder.started
    finish(second, 0)
    result = (folder / "deck.h5").read_bytes()
    first.send_signal(signal.SIGCONT)
    assert "taken over" in finish(first, 1)
    assert (folder / "deck.h5").read_bytes() == result


def test_silent_rank_is_given_up(silences):
    assert "rank 1, which has been silent for 20 s" in finish(silences["rank"].started[0], 3)


def test_progress_can_move_to_another_folder(folder):
    expected = unbroken(folder)
    folder.run(*AT_ONCE, "-o", "elsewhere.h5", status=75)
    shutil.move(folder / "elsewhere.h5.partial", folder / PARTIAL)
    assert "resuming" in resume_and_compare(folder, expected)
