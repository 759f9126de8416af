"""What the tests of damage and of failing disks share."""

import shutil

import pytest

from run_tools import PLASMA, Folder

# An SI deck, so that its files have a drag, its shares and a warning.
GRAIN = """\
&run units = 'si', fields = 'electric' /
&particle speed = 0, charge = -30000, k_max = 1e6 /
&species density = 1e15, temperature_ev = 0.1, mass_amu = 40, flow_mach = 1.2, k_max = 2e6 /
&species model = 'static', density = 1e15, temperature_ev = 3 /
&grid x_min = -2e-3, x_max = 5e-4, nx = 30, y_min = 1e-4, y_max = 1e-3, ny = 20 /
&solver tolerance = 1e-2 /
"""
MAP = PLASMA + ("&grid x_min = -12, x_max = 4, nx = 40, y_min = 0, y_max = 6, ny = 30 /\n"
                "&solver tolerance = 1e-2 /\n")
SHARDS = [f"deck.shard-{index}-of-2.h5" for index in range(2)]
PARTIAL = "deck.h5.partial"


def stop_halfway(folder, *arguments):
    """Each attempt on one thread finishes one tile."""
    for _ in range(40):
        folder.run("--resume", "--walltime", "1e-9", "--threads", 1, *arguments, status=75)


def restore(folder, original):
    for path in folder.path.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    shutil.copytree(original.path, folder.path, dirs_exist_ok=True)


@pytest.fixture(name="stopped", scope="module")
def stopped_fixture(tmp_path_factory):
    """A folder with a run that is partly done, and the bits of the whole."""
    with Folder(tmp_path_factory.mktemp("stopped")) as folder:
        folder.deck(MAP)
        folder.run("-o", "whole.h5")
        folder.expected = folder.bits("whole.h5")
        (folder / "whole.h5").unlink()
        stop_halfway(folder)
        yield folder


@pytest.fixture(name="sharded", scope="module")
def sharded_fixture(tmp_path_factory):
    """A folder with two shards, and with the whole as whole.h5."""
    with Folder(tmp_path_factory.mktemp("sharded")) as folder:
        folder.deck(GRAIN)
        folder.run("-o", "whole.h5")
        folder.expected = folder.bits("whole.h5")
        for index in range(2):
            folder.run("--shard", f"{index}/2")
        yield folder
