"""A command that writes a file and then renames it leaves nothing behind, however it ends."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import SOURCE
from matplotlib.figure import Figure
from queue_tools import SWEEP
from run_tools import PLASMA, finish, folder_fixture, with_fault  # noqa: F401

sys.path.insert(0, str(SOURCE / "src" / "python"))
from etawake.plot import figures  # noqa: E402

ARCS = PLASMA + "&grid kind = 'polar', r = 1, 2, psi = 0, 90 /\n"
CSV = "export", "deck.h5", "-o", "out.csv", "--force"
# Each has the sync in which it is ended: for XDMF, the one at which both files are in hand.
WRITERS = {"csv": (CSV, 1), "xdmf": (("export", "deck.h5", "-o", "out.xmf"), 2),
           "submit": (("submit", "deck.nml", "--force"), 1)}


def leftovers(folder):
    return sorted(folder.path.rglob("*.partial-*"))


def at_sync(stop, count=1):
    return with_fault("fsync", f"signal={stop.name}:when={count}")


@pytest.mark.parametrize("writer, stop", [
    ("csv", signal.SIGINT), ("csv", signal.SIGHUP), ("xdmf", signal.SIGTERM),
    ("submit", signal.SIGTERM)])
def test_an_interrupted_writer_removes_its_files(folder, writer, stop):
    folder.deck(ARCS)
    folder.run()
    (folder / "out.csv").write_text("mine")
    command, count = WRITERS[writer]
    folder.call(*command, status=-stop, **at_sync(stop, count),
                preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL))
    assert leftovers(folder) == [] and (folder / "out.csv").read_text() == "mine"


def test_an_ignored_signal_stays_ignored(folder):
    folder.run()
    folder.call(*CSV, **at_sync(signal.SIGHUP),
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    assert folder.listing() == ["deck.h5", "deck.nml", "out.csv"]


@pytest.mark.parametrize("writer", WRITERS)
def test_the_next_writer_clears_up_after_a_kill(folder, writer):
    folder.deck(ARCS)
    folder.run()
    command, count = WRITERS[writer]
    folder.call(*command, status=-signal.SIGKILL, **at_sync(signal.SIGKILL, count))
    assert len(leftovers(folder)) == count
    # With no sbatch to be found, submit writes its scripts and fails.
    folder.call(*command, status=int(writer == "submit"), env={"PATH": str(folder.path)})
    assert leftovers(folder) == []


def test_the_next_table_clears_up_after_a_kill(folder):
    folder.deck(SWEEP)
    (folder / "deck.sweep.csv").symlink_to("elsewhere.csv")
    folder.run()
    folder.call("table", "deck.nml", "--force", status=-signal.SIGKILL,
                **at_sync(signal.SIGKILL, 2))
    assert leftovers(folder)
    folder.call("table", "deck.nml", "--force")
    assert not list(folder.path.glob("*.partial*"))


def test_a_live_export_is_left_to_finish(folder):
    folder.run()
    first = folder.start(*CSV, "--field", "phi", **at_sync(signal.SIGSTOP))
    deadline = time.monotonic() + 60
    while not leftovers(folder):
        assert time.monotonic() < deadline
        time.sleep(0.002)
    (live,) = leftovers(folder)
    folder.call(*CSV)
    kept = leftovers(folder)
    while first.poll() is None:  # it may not have stopped yet
        subprocess.run(["sh", "-c", f"kill -CONT {live.name.rpartition('-')[2]}"],
                       capture_output=True)
    finish(first, 0)
    assert kept == [live] and leftovers(folder) == []
    assert (folder / "out.csv").read_text().startswith("x,y,phi\n")


def test_another_host_has_a_day_and_other_files_stay(folder):
    folder.run()
    hours = {"out.csv.partial-0000abcd-1": 25, "out.csv.partial-0000abcd-2": 23,
             "out.csv.partial-notes": 25, "other.csv.partial-0000abcd-1": 25}
    for name, age in hours.items():
        (folder / name).touch()
        os.utime(folder / name, (time.time() - 3600 * age,) * 2)
    folder.call(*CSV)
    assert {path.name for path in leftovers(folder)} == set(list(hours)[1:])


def test_an_input_is_never_cleared(folder):
    name = "out.csv.partial-0000abcd-1"
    folder.run("-o", name)
    os.utime(folder / name, (0, 0))
    assert "would be deleted" in folder.call("export", name, "-o", "out.csv", status=2)
    assert (folder / name).exists()


def test_the_longest_name_can_be_exported(folder):
    folder.run()
    name = "x" + "é" * 125 + ".csv"
    folder.call("export", "deck.h5", "-o", name)
    assert folder.listing() == ["deck.h5", "deck.nml", name]


def start_saving(path, stop):
    """A process that gets the signal when its figure is about to be renamed."""
    def save():
        rename = Path.replace
        Path.replace = lambda *names: (os.kill(os.getpid(), stop), rename(*names))
        figures.save(Figure((1, 1)), path)

    process = multiprocessing.get_context("fork").Process(target=save)
    process.start()
    return process


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_figure_leaves_nothing_behind(tmp_path, stop):
    process = start_saving(tmp_path / "wake.svg", stop)
    process.join()
    assert process.exitcode == -stop
    assert len(list(tmp_path.glob(".*"))) == (stop == signal.SIGKILL)
    figures.save(Figure((1, 1)), tmp_path / "wake.svg")
    assert os.listdir(tmp_path) == ["wake.svg"]


def test_a_live_figure_is_left_to_finish(tmp_path):
    process = start_saving(tmp_path / "wake.svg", signal.SIGSTOP)
    os.waitpid(process.pid, os.WUNTRACED)
    try:
        figures.save(Figure((1, 1)), tmp_path / "wake.svg")
    finally:
        os.kill(process.pid, signal.SIGCONT)
    process.join()
    assert process.exitcode == 0 and os.listdir(tmp_path) == ["wake.svg"]
