"""What the user is told when HDF5 fails."""

import time

import h5py
import pytest
from run_tools import ENDLESS, finish, folder_fixture  # noqa: F401


def test_a_failure_off_the_main_thread_is_one_message(folder):
    """A timer's thread saves the checkpoints, and here finds a folder in the place of the next."""
    folder.deck(ENDLESS)
    process = folder.start("run", "deck.nml", "--threads", 1, "--quiet")
    folder.wait_for("deck.h5.partial/checkpoint")
    while process.poll() is None:
        try:
            (folder / "deck.h5.partial/checkpoint.new").mkdir()
            break
        except FileExistsError:
            time.sleep(0.01)
    messages = finish(process, 1).splitlines()
    assert any("cannot write" in line and "Is a directory" in line for line in messages)
    assert [line for line in messages if not line.startswith("etawake: ")] == []


@pytest.mark.parametrize("user_block", [0, 512, 2048])
def test_a_truncated_file_is_told_from_a_foreign_one(folder, user_block):
    with h5py.File(folder / "whole.h5", "w", userblock_size=user_block) as file:
        file["numbers"] = range(1000)
    whole = (folder / "whole.h5").read_bytes()
    (folder / "cut.h5").write_bytes(whole[:-100])
    (folder / "shifted.h5").write_bytes(b" " * 100 + whole)
    assert "cut.h5 is truncated or damaged" in folder.call("info", "cut.h5", status=2)
    assert "shifted.h5 is not an HDF5 file" in folder.call("info", "shifted.h5", status=2)
