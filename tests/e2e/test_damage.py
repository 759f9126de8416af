"""Flipped bits, zeroed pages and truncation, in each kind of file that etawake writes."""

import collections
import json
import os
import random
import shutil
import subprocess

import h5py
import numpy as np
import pytest

from advice_tools import follow
from conftest import SANITIZED, SOURCE, need
from damage_tools import (MAP, PARTIAL, SHARDS, restore, sharded_fixture,  # noqa: F401
                          stop_halfway, stopped_fixture)
from queue_tools import MISSES, SWEEP, case
from run_tools import finish, folder_fixture  # noqa: F401
from sample_tools import LONG

TRIES = 1500 if LONG else 9 if SANITIZED else 30
KINDS = ["bit", "page", "cut"]
PAGE = 4096


def damage(path, seed):
    """Returns the kind of damage. Most is to single bits, which are the hardest to notice."""
    draw, content = random.Random(f"{os.environ.get('ETAWAKE_SEED')} {seed}"), path.read_bytes()
    kind = KINDS[seed % 3] if seed < 9 else draw.choices(KINDS, [8, 1, 1])[0]
    place = draw.randrange(len(content))
    if kind == "bit":
        damaged = content[:place] + bytes([content[place] ^ 1 << draw.randrange(8)])
        damaged += content[place + 1:]
    elif kind == "page":
        start = place - place % PAGE
        damaged = content[:start] + bytes(len(content[start:start + PAGE])) + content[start + PAGE:]
    else:
        damaged = content[:place]
    path.write_bytes(damaged)
    return kind


def outcome_of(folder, *arguments, **options):
    process = folder.start(*arguments, **options)
    said = finish(process, None)
    return process.returncode, said


def tell(name, counts):
    """The counts of a long sample show with pytest -s."""
    print(f"\n{name}: {dict(sorted(counts.items()))}")


@pytest.mark.parametrize("name", ["checkpoint", "data"])
def test_damaged_progress_gives_the_right_bits(folder, stopped, name):
    counts = collections.Counter()
    for seed in range(TRIES):
        restore(folder, stopped)
        kind = damage(folder / PARTIAL / name, seed)
        said = folder.run("--resume", "-q")
        assert folder.bits() == stopped.expected, (seed, kind)
        folder.call("info", "--verify", "deck.h5", stdout=subprocess.DEVNULL)
        counts[kind, "computed again" if "warning" in said else "harmless"] += 1
    tell(name, counts)
    assert counts["cut", "computed again"] > 0


def test_a_lost_page_costs_only_the_tiles_near_it(folder, stopped):
    restore(folder, stopped)
    with h5py.File(folder / PARTIAL / "data") as file:
        offset = file["phi_ratio"].id.get_offset()
    with open(folder / PARTIAL / "data", "r+b") as data:
        data.seek(offset)
        data.write(bytes(8))
    said = folder.run("--resume")
    assert "is damaged, so 20 of the 160 saved points are computed again" in said
    assert "with 140 of 1200 points done" in said and folder.bits() == stopped.expected


def test_a_stopped_shard_is_checked_too(folder, stopped):
    folder.deck(MAP)
    stop_halfway(folder, "--shard", "0/1")
    data = folder / "deck.shard-0-of-1.h5.partial/data"
    data.write_bytes(bytes(data.stat().st_size))
    assert "160 of the 160 saved points" in folder.run("--resume", "--shard", "0/1")
    folder.call("merge", "-o", "deck.h5", "deck.shard-0-of-1.h5")
    assert folder.bits() == stopped.expected


def assert_renewed(folder, said, expected):
    """The advice runs the resolved deck, which the result then has as its typed one too."""
    follow(folder, said, "again, run")
    folder.call("merge", "-o", "deck.h5", *SHARDS)
    arrays, attributes, *rest = folder.bits()
    assert (arrays, {**attributes, "deck": expected[1]["deck"]}, *rest) == expected


@pytest.mark.parametrize("index", [0, 1])
def test_a_damaged_shard_is_named_and_renewed(folder, sharded, index):
    counts = collections.Counter()
    for seed in range(TRIES):
        restore(folder, sharded)
        kind = damage(folder / SHARDS[index], seed)
        status, said = outcome_of(folder, "merge", "-o", "deck.h5", *SHARDS)
        counts[kind, "refused" if status else "harmless"] += 1
        if status != 0:
            assert status == 2 and f"{SHARDS[index]} is " in said, (seed, said)
            assert not list(folder.path.glob("deck.h5*")) and SHARDS[1 - index] + " is" not in said
            if counts[kind, "refused"] <= (20 if LONG else 1):
                assert_renewed(folder, said, sharded.expected)
        else:
            assert folder.bits() == sharded.expected, (seed, kind)
    tell(f"shard {index}", counts)
    assert counts["bit", "refused"] > 0 and counts["cut", "harmless"] == 0


def test_a_shard_with_an_edited_attribute_is_refused(folder, sharded):
    restore(folder, sharded)
    with h5py.File(folder / SHARDS[0], "r+") as file:
        file.attrs["charge_factor"] *= 2
    said = folder.call("merge", "-o", "deck.h5", *SHARDS, status=2)
    assert "the attribute charge_factor of / is not what was written" in said
    assert_renewed(folder, said, sharded.expected)


def test_resume_does_not_call_a_damaged_shard_complete(folder, sharded):
    restore(folder, sharded)
    with h5py.File(folder / SHARDS[1], "r+") as file:
        file["e_y"][0, 0] *= 2
    assert "is damaged" in folder.run("--shard", "1/2", "--resume", status=2)
    folder.run("--shard", "1/2", "--resume", "--force")
    folder.call("merge", "-o", "deck.h5", *SHARDS)
    assert folder.bits() == sharded.expected


def everything_in(path):
    found = {}

    def add(name, part):
        found[name] = (part[...].tobytes() if isinstance(part, h5py.Dataset) else None,
                       {key: repr(value) for key, value in part.attrs.items() if key.islower()})

    with h5py.File(path) as file:
        add("/", file)
        file.visititems(add)
    return found


@pytest.mark.parametrize("name", ["whole.h5", SHARDS[0], "table.h5"])
def test_verify_passes_no_damage(folder, sharded, name):
    restore(folder, sharded)
    folder.deck(SWEEP)
    folder.run("-o", "table.h5")
    original, expected = (folder / name).read_bytes(), everything_in(folder / name)
    counts = collections.Counter()
    for seed in range(TRIES):
        (folder / name).write_bytes(original)
        kind = damage(folder / name, seed)
        status, said = outcome_of(folder, "info", "--verify", name, stdout=subprocess.DEVNULL)
        counts[kind, "refused" if status else "harmless"] += 1
        if status != 0:
            assert status == 2 and f"{name} is " in said, (seed, said)
        elif name not in SHARDS:  # whose last tiles are padded
            assert everything_in(folder / name) == expected, (seed, kind)
    tell(name, counts)
    assert counts["bit", "refused"] > 0 and counts["cut", "harmless"] == 0


# ---- Edited results ----

def test_users_may_annotate_and_repack_a_result(folder, sharded, etawake):
    restore(folder, sharded)
    folder.call("merge", "-o", "deck.h5", *SHARDS)
    with h5py.File(folder / "deck.h5", "r+") as file:
        file.attrs.update(note="for the referee", shots=[1, 2, 3])
        file["phi"].attrs["checked"] = True
        file["mine/profile"] = np.arange(7)
    subprocess.run([need("h5repack"), "-f", "GZIP=1", "deck.h5", "packed.h5"], cwd=folder.path,
                   check=True)
    for name in "whole.h5", "deck.h5", "packed.h5", *SHARDS:
        assert f"{name} is intact" in etawake("info", "--verify", name).stdout
    assert json.loads(etawake("info", "--verify", "--json", "--no-extrema", "deck.h5").stdout)[
        "verified"]
    assert not json.loads(etawake("info", "--json", "--no-extrema", "deck.h5").stdout)["verified"]
    assert "already complete" in folder.run("--resume")


def test_checksums_are_those_of_their_definition(folder):
    """They are part of the format, so a later release must find the same."""
    folder.run("--set", "grid.nx=7", "--set", "grid.ny=3", *MISSES[:4], status=3)
    with h5py.File(folder / "deck.h5") as file:
        listed = dict(line.split()[::-1] for line in file["checksums"].attrs["list"].splitlines())
        arrays = {"/phi": file["phi"][...], "/x": file["x"][...], "/status": file["status"][...],
                  "/@speed": np.array(4.0), "/@method": np.frombuffer(b"classic", np.uint8)}
    for name, array in arrays.items():
        words = (array if array.itemsize == 1 else array.view(np.uint64)).ravel().tolist()
        total = 0
        for place, word in enumerate(words, 1):
            high, low = divmod(place * 0x9E3779B97F4A7C15 % 2**64 ^ word, 2**32)
            total += (high * low + (word << 32) + (word >> 32)) * (word > 0 or array.itemsize > 1)
        assert int(listed[name], 16) == total % 2**64 != 0, name


def negate(file):
    file["e_x"][:2] = -file["e_x"][:2]


def swap(file):
    file["phi"][0, :2] = file["phi"][0, :2][::-1]


@pytest.mark.parametrize("edit, words", [
    (negate, "the dataset /e_x is not"), (swap, "the dataset /phi is not"),
    (lambda file: file["status"].__setitem__((3, 4), 1), "the dataset /status is not"),
    (lambda file: file["y"].__setitem__(0, 0), "the dataset /y is not"),
    (lambda file: file.pop("e_y"), "the dataset /e_y is missing"),
    (lambda file: file.pop("warnings"), "of /warnings/1 is missing"),
    (lambda file: file["drag/1"].attrs.modify("k_max", 1), "k_max of /drag/1 is not"),
    (lambda file: file["phi"].attrs.modify("units", "mV"), "units of /phi is not"),
], ids=["signs", "order", "flag", "axis", "field", "warning", "share", "units"])
def test_verify_names_what_has_changed(folder, sharded, edit, words):
    restore(folder, sharded)
    with h5py.File(folder / "whole.h5", "r+") as file:
        edit(file)
    assert words in folder.call("info", "--verify", "whole.h5", status=2)
    assert (words in folder.call("export", "whole.h5", "-o", "whole.csv")) == ("dataset" in words)


def test_verify_does_not_vouch_for_an_old_file(etawake):
    said = etawake("info", "--verify", SOURCE / "tests/format_2/wake.h5").stdout
    assert "cannot be verified" in said and "intact" not in said


@pytest.mark.parametrize("name, rows", [("phi_ratio", None), ("phi_ratio", 3), ("error", 3),
                                        ("status", None), ("x", 3), ("y", None)])
def test_every_reader_checks_the_datasets_against_the_grid(folder, name, rows):
    from python_tools import ew, run_python
    folder.run()
    with h5py.File(folder / "deck.h5", "r+") as file:
        values = file.pop(name)[...]
        if rows:
            file[name] = values[:rows]
        for dataset in file.values():  # or netCDF would trip over the scales first
            dataset.attrs.pop("DIMENSION_LIST", None)
            dataset.attrs.pop("REFERENCE_LIST", None)
    for command in ["info"], ["info", "--verify"], ["export"], ["export", "-o", "a.xmf"], ["plot"]:
        assert "deck.h5 is damaged" in folder.call(*command, "deck.h5", status=2)
    assert "deck.h5 is damaged" in folder.run("--resume", status=2)
    with pytest.raises(ew.InputError, match="deck.h5"):
        ew.open_result(folder / "deck.h5")
    script = "import sys, etawake.__main__ as m; sys.exit(m.main(['plot', 'deck.h5']))"
    assert "deck.h5 is damaged" in run_python(script, cwd=folder.path, status=2).stderr
    folder.run("--resume", "--force")
    folder.call("info", "--verify", "deck.h5", stdout=subprocess.DEVNULL)


def test_a_table_takes_no_case_that_does_not_fit_its_grid(folder):
    folder.deck(SWEEP)
    folder.run()
    (folder / "deck.h5").unlink()
    (folder / "deck.sweep.csv").unlink()
    with h5py.File(folder / case(1), "r+") as file:
        del file["phi"]
    follow(folder, folder.call("table", "deck.nml", status=1), "have no result")
    assert set(folder.bits(case(1))[0]) >= {"phi", "phi_ratio"}


def test_a_damaged_table_is_written_again(folder):
    folder.deck(SWEEP)
    folder.run()
    with h5py.File(folder / "deck.h5", "r+") as file:
        file["first_minimum_x"][0] = 1
    folder.call("table", "deck.nml")
    folder.call("info", "--verify", "deck.h5", stdout=subprocess.DEVNULL)


def test_closed_streams_do_not_lead_into_the_result(folder):
    folder.run("-o", "whole.h5")
    for closed in "<&- >&- 2>&-", "2>&-", ">&- 2>&-":
        shutil.copyfile(folder / "whole.h5", folder / "deck.h5")
        folder.run("--force", "--threads", 64,  # which draws a warning
                   under=("sh", "-c", f'exec "$@" {closed}', "sh"))
        assert folder.bits() == folder.bits("whole.h5")
    assert "cannot write to standard output" in folder.call(
        "export", "deck.h5", status=1, under=("sh", "-c", 'exec "$@" >&-', "sh"))
