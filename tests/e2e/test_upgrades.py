"""Work that an earlier release began is finished, and a mix of numerics is told."""

import json
import shutil

import h5py
import numpy as np
import pytest

from conftest import SOURCE
from run_tools import SMALL, folder_fixture  # noqa: F401

UNFINISHED = SOURCE / "tests" / "unfinished_1"
SHARDS = SOURCE / "tests" / "format_1"
MIXED = "mixes points computed by etawake"


def dataset(path, name):
    with h5py.File(path) as file:
        return file[name][...]


@pytest.mark.parametrize("deck", sorted(UNFINISHED.glob("decks/*.nml")), ids=lambda path: path.stem)
def test_fingerprints_stay(folder, deck):
    folder.call("run", deck, "-o", "deck.h5")
    assert folder.attributes("/")["fingerprint"] == deck.read_text().split()[2]


def test_only_the_names_of_files_are_left_out_of_a_fingerprint(folder):
    prints = []
    for run in "title = 'file = a'", "title = 'file = b'", "title = 'file = b', output = 'b.h5'":
        folder.deck(f"{SMALL}&run {run} /")
        folder.run("--force", "-o", "deck.h5")
        prints.append(folder.attributes("/")["fingerprint"])
    assert prints[0] != prints[1] == prints[2]


def test_an_old_checkpoint_keeps_its_points(folder):
    folder.deck((UNFINISHED / "wake.nml").read_text())
    (folder / "deck.h5.partial").mkdir()
    for saved in (UNFINISHED / "wake.h5.partial").iterdir():
        shutil.copyfile(saved, folder / "deck.h5.partial" / saved.name)
    done = dataset(UNFINISHED / "wake.h5.partial/checkpoint", "done") != 0  # a tile is a point
    assert 0 < done.sum() < done.size
    said = folder.run("--resume", "-q")
    assert MIXED in said and "1.0.0 (numerics 1) and " in said
    assert "1.0.0 (numerics 1) and " in folder.attributes("provenance")["computed_by"]
    resumed = dataset(folder / "deck.h5", "phi_ratio").ravel()
    old = dataset(UNFINISHED / "wake.h5.partial/data", "phi_ratio").ravel()
    assert (resumed[done] == old[done]).all()
    assert MIXED not in folder.run("--force")
    assert (abs(dataset(folder / "deck.h5", "phi_ratio").ravel() - resumed) < 2e-9).all()


def test_an_old_shard_joins_a_new_one(folder):
    assert MIXED not in folder.call("merge", "-o", "old.h5", *SHARDS.glob("wake.shard-*.h5"))
    assert folder.attributes("provenance", "old.h5")["computed_by"] == "1.0.0 (numerics 1)"
    folder.deck(folder.attributes("/", SHARDS / "wake.h5")["deck"])
    folder.run("--shard", "0/2", "-o", "new.h5")
    folder.call("merge", "-o", "both.h5", SHARDS / "wake.shard-1-of-2.h5", "new.h5")
    assert np.allclose(*(dataset(folder / name, "phi_ratio") for name in ("old.h5", "both.h5")),
                       rtol=0, atol=2e-6)


def test_shards_of_two_releases_are_merged_with_a_warning(folder):
    for index in 0, 1:
        folder.run("--shard", f"{index}/2", "-o", f"{index}.h5")
    with h5py.File(folder / "0.h5", "r+") as file:
        del file["provenance"].attrs["computed_by"]
    assert MIXED in folder.call("merge", "-q", "-o", "both.h5", "0.h5", "1.h5")


def test_releases_with_the_same_numerics_mix_without_a_warning(folder):
    for index in 0, 1:
        folder.run("--shard", f"{index}/2", "-o", f"{index}.h5")
    with h5py.File(folder / "0.h5", "r+") as file:
        earlier = "0.9.0 " + file["provenance"].attrs["computed_by"].split(" ", 1)[1]
        file["provenance"].attrs["computed_by"] = earlier
    assert MIXED not in folder.call("merge", "-q", "-o", "both.h5", "0.h5", "1.h5")
    assert f"{earlier} and " in folder.attributes("provenance", "both.h5")["computed_by"]


def test_a_table_of_cases_from_two_releases_says_so(folder):
    folder.deck((UNFINISHED / "decks/sweep.nml").read_text())
    assert MIXED not in folder.run()
    with h5py.File(folder / "deck.case-0000.h5", "r+") as file:
        del file["provenance"].attrs["computed_by"]
    assert MIXED in folder.call("table", "deck.nml", "--force", "-q")


# ---- Corrections ----

def test_work_begun_on_the_old_coordinates_is_finished(folder):
    folder.deck((UNFINISHED / "decimal.nml").read_text())
    folder.run("-o", "new.h5")
    shutil.copytree(UNFINISHED / "decimal.h5.partial", folder / "deck.h5.partial",
                    copy_function=shutil.copyfile)
    (folder / "deck.h5.partial").chmod(0o755)  # the source may be read-only
    assert "resuming" in folder.run("--resume")
    for index in 0, 1:
        folder.run("--shard", f"{index}/2", "-o", f"{index}.h5")
        folder.call("merge", "-o", f"both{index}.h5", f"{index}.h5",
                    UNFINISHED / f"decimal.shard-{1 - index}-of-2.h5")
    assert (dataset(folder / "deck.h5", "x") != dataset(folder / "new.h5", "x")).any()
    for result in "deck.h5", "both0.h5", "both1.h5":
        for name, tolerance in ("x", 1e-14), ("y", 1e-14), ("phi_ratio", 2e-9):
            assert np.allclose(dataset(folder / result, name), dataset(folder / "new.h5", name),
                               rtol=0, atol=tolerance)


OLD_SPEED = UNFINISHED / "electronegative.shard-0-of-2.h5"


def test_work_at_a_mistaken_speed_is_not_mixed_with_new(folder):
    folder.deck(folder.attributes("/", OLD_SPEED)["deck"])
    folder.run("--shard", "1/2", "-o", "new.h5")
    said = folder.call("merge", "-o", "both.h5", OLD_SPEED, "new.h5", status=2)
    assert "does not belong" in said and "release" in said


def test_a_result_at_a_mistaken_speed_is_described_at_that_speed(folder, etawake):
    folder.call("merge", "-o", "old.h5", *UNFINISHED.glob("electronegative.shard-*.h5"))
    speed = folder.attributes("/", "old.h5")["speed"]
    folder.deck(folder.attributes("/", "old.h5")["deck"])
    folder.run("--set", f"particle.speed={float(speed)!r}")
    old, same = etawake("info", "--json", "old.h5"), etawake("info", "--json", "deck.h5")
    assert "negative ions counted as electrons" in old.stderr and same.stderr == ""
    assert json.loads(old.stdout)["extrema"] == json.loads(same.stdout)["extrema"]
