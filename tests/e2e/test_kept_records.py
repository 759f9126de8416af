"""A result holds what is needed to repeat it and to doubt it."""

import json
import re
import shutil
import subprocess
import xml.etree.ElementTree as tree

import h5py
import numpy as np
import pytest

from conftest import SOURCE
from queue_tools import SWEEP, case, table
from run_tools import PLASMA, folder_fixture, with_fault  # noqa: F401

OUTRUN = """\
&run units = 'si' /
&particle energy_ev = 1e6, mass_amu = 1.007276, charge = 2 /
&species name = 'ions', density = 1e24, temperature_k = 1e6, mass_amu = 1.007276 /
&species name = 'electrons', model = 'static', density = 1e24, temperature_ev = 100 /
&grid x_min = -2e-6, x_max = 2e-7, nx = 5, ny = 1 /
"""
KINDS = ["outrun_electrons", "drag_static_electrons"]
LISTED = PLASMA + "&grid kind = 'points', file = 'points.csv' /\n"


def warned(said):
    return re.findall(r"warning: (.*)", said)


def records(etawake, name="deck.h5"):
    return json.loads(etawake("info", "--json", "--no-extrema", name).stdout)["warnings"]


# ---- Warnings ----

def test_info_gives_the_runs_warnings_again(folder, etawake):
    folder.deck(OUTRUN)
    said = warned(folder.run("-q"))
    info = etawake("info", "deck.h5")
    assert len(said) == 2 and warned(info.stderr) == said
    assert all(kind in info.stdout for kind in KINDS)
    assert [(own["kind"], own["text"]) for own in records(etawake)] == list(zip(KINDS, said))
    assert records(etawake)[0]["key"] == "species.electrons.model"


def test_info_gives_the_charge_densities_and_temperatures(folder, etawake):
    folder.deck(OUTRUN)
    folder.run()
    text = etawake("info", "--no-extrema", "deck.h5").stdout
    assert re.search(r"charge +2 e\n", text) and text.count("density = 1e+24 1/m^3") == 2
    assert "temperature_k = 1e+06 K" in text and "temperature_ev = 100 eV" in text
    found = json.loads(etawake("info", "--json", "--no-extrema", "deck.h5").stdout)
    assert found["charge"] == 2 and found["species"][1]["temperature_ev"] == 100


def test_a_merge_and_a_resumed_run_keep_them(folder, etawake):
    folder.deck(OUTRUN)
    folder.run("-o", "whole.h5")
    for index in 0, 1:
        folder.run("--shard", f"{index}/2", "-o", f"{index}.h5")
    assert len(warned(folder.call("merge", "-q", "-o", "merged.h5", "1.h5", "0.h5"))) == 2
    folder.run("--walltime", "1e-9", "--threads", 1, status=75)
    folder.run("--resume")
    assert records(etawake) == records(etawake, "merged.h5") == records(etawake, "whole.h5")


def test_the_readers_warnings_are_kept_too(folder, etawake):
    (folder / "points.csv").write_text("0,1\n-3,1\n-2,1\n")
    folder.deck(LISTED + "tolerence = 1e-9\n")
    said = warned(folder.run())
    assert [(own["kind"], own["text"]) for own in records(etawake)] == list(
        zip(["deck_text", "point_file"], said))


def test_a_file_without_records_has_those_that_its_deck_draws(folder, etawake):
    folder.deck(OUTRUN)
    folder.run()
    kept = records(etawake)
    with h5py.File(folder / "deck.h5", "r+") as file:
        del file["warnings"], file["checksums"], file.attrs["charge"]
    assert records(etawake) == kept


def test_a_sound_result_has_none(folder, etawake):
    folder.run()
    assert records(etawake) == [] and "arning" not in etawake("info", "deck.h5").stderr
    folder.call("plot", "deck.h5", "-o", "deck.svg")
    assert "arning" not in (folder / "deck.svg").read_text()


def test_a_table_counts_those_of_its_cases(folder, etawake):
    folder.deck(OUTRUN.replace("energy_ev = 1e6, ", "")
                + "&sweep key = 'particle.energy_ev', values = 1e2, 1e6, 2e6 /\n")
    folder.run()
    counts = [len(records(etawake, case(index))) for index in range(3)]
    with h5py.File(folder / "deck.h5") as file:
        assert list(file["scales/warning_count"]) == counts and counts[1:] == [2, 2]
    (outrun,) = (own for own in records(etawake) if own["kind"] == KINDS[0])
    assert outrun["text"].startswith(
        "in 2 of 3 cases of the sweep (first with particle.energy_ev = 1e+06):")
    folder.call("plot", "deck.h5", "-o", "deck.svg")
    assert "outrun electrons" in (folder / "deck.svg").read_text()


def test_python_gives_them_again(folder):
    from python_tools import ew
    folder.deck(OUTRUN)
    said = warned(folder.run())
    for engine in "h5netcdf", "netcdf4":
        with pytest.warns(ew.EtawakeWarning) as caught:
            result = ew.open_result(folder / "deck.h5", engine=engine)
        assert [own.message.kind for own in caught if own.category is ew.EtawakeWarning] == KINDS
        assert result.attrs["warnings"].split("\n") == said
        result.close()


def test_figures_and_exports_carry_them_with_the_release_and_the_fingerprint(folder, etawake):
    folder.deck(OUTRUN)
    said = warned(folder.run())
    release = folder.attributes("provenance")["version"]
    mark = folder.attributes("/")["fingerprint"]
    origin = f"computed by etawake {release}, fingerprint {mark}"
    for ending in "png", "pdf", "svg":
        folder.call("plot", "deck.h5", "-o", f"deck.{ending}")
        assert origin.encode() in (folder / f"deck.{ending}").read_bytes()
    assert "Computed with 2 warnings: outrun electrons" in (folder / "deck.svg").read_text()
    text = etawake("export", "deck.h5", "--format", "gnuplot").stdout
    assert f"\n# {origin}\n" in text and warned(text) == said
    assert warned(etawake("export", "deck.h5").stderr) == said
    folder.call("export", "deck.h5", "--format", "xdmf")
    assert [(own.get("Name"), own.get("Value"))
            for own in tree.parse(folder / "deck.xmf").iter("Information")] == [
        ("etawake", release), ("fingerprint", mark), *(("warning", own) for own in said)]


# ---- Repeating a run ----

def write_points(folder, points):
    header = ",".join("xyz"[:points.shape[1]])
    np.savetxt(folder / "points.csv", points, delimiter=",", header=header, comments="")


def without_decks(bits):
    return bits[0], {key: value for key, value in bits[1].items() if "deck" not in key}, *bits[2:]


@pytest.mark.parametrize("count, axes", [(1, 2), (9, 3), (40000, 2)])
def test_a_result_repeats_with_its_own_points(folder, etawake, count, axes):
    points = np.random.default_rng(count).uniform(-5, 5, (count, axes))
    write_points(folder, points)
    folder.deck(LISTED + "&solver method = 'spectral', tolerance = 1e-2 /\n")
    folder.run()
    write_points(folder, points - 10)
    (folder / "again.nml").write_text(etawake("info", "--deck", "deck.h5").stdout)
    folder.call("run", "again.nml", "-o", "again.h5")
    assert without_decks(folder.bits("again.h5")) == without_decks(folder.bits())
    folder.call("run", "again.nml", "--set", "grid.file=points.csv", "-o", "moved.h5")
    assert (table(folder, "moved.h5")["x"] == points[:, 0] - 10).all()


def test_a_result_without_checksums_repeats_without_its_point_file(folder, etawake):
    (folder / "points.csv").write_text("x,y\n-4,0\n-10,2\n")
    folder.deck(LISTED)
    folder.run("-o", "old.h5")
    (folder / "points.csv").unlink()
    with h5py.File(folder / "old.h5", "r+") as file:
        del file["checksums"]
        file.attrs["resolved_deck"] = file.attrs["resolved_deck"].split("\n", 1)[1]
    folder.deck(etawake("info", "--deck", "old.h5").stdout)
    folder.run()
    assert without_decks(folder.bits()) == without_decks(folder.bits("old.h5"))


def test_a_stored_deck_is_refused_once_its_point_file_has_changed(folder):
    (folder / "points.csv").write_text("x,y\n-4,0\n-10,2\n")
    folder.deck(LISTED)
    folder.run("-o", "first.h5")
    stored = folder.attributes("/", "first.h5")["resolved_deck"]
    folder.deck(stored)
    folder.run("--force")
    (folder / "points.csv").write_text("x,y\n-14,0\n-10,2\n")
    assert "have changed since this deck was stored" in folder.run("--force", status=2)
    folder.call("export", "--field", "status", "first.h5", "-o", "earlier.csv")
    folder.run("--force", "--set", "grid.file=earlier.csv")
    assert without_decks(folder.bits()) == without_decks(folder.bits("first.h5"))
    folder.deck(stored.split("\n", 1)[1])
    folder.run("--force")
    assert list(table(folder)["x"]) == [-14, -10]


@pytest.mark.parametrize("grid, words", [
    ("x = 1, 2, y = 1", "y has 1 value and x has 2"), ("x = 1, y = 1, z = 1, 2", "z has 2 values"),
    ("x = 1, y = 1, file = 'points.csv'", "x is not used"), ("x = 1", "has no file")])
def test_listed_points_must_be_whole(folder, grid, words):
    folder.deck(PLASMA + f"&grid kind = 'points', {grid} /\n")
    assert words in folder.run(status=2)


def test_the_resolved_deck_of_the_largest_deck_can_be_read(folder, etawake):
    folder.deck(PLASMA + "&solver method = 'spectral', tolerance = 0.1 /\n&grid y = 1, x = "
                + ".1 .2 " * 165000 + "/\n")
    folder.run()
    resolved = etawake("info", "--deck", "deck.h5").stdout
    assert len(resolved) > 2**20
    assert "already complete" in etawake("run", "/dev/stdin", "--resume", input=resolved).stderr


def test_endless_numbers_are_refused(folder):
    numbers = subprocess.Popen(["yes", "1 2 3 4"], stdout=subprocess.PIPE)
    with numbers:
        said = folder.call("check", "/dev/stdin", stdin=numbers.stdout, status=2)
    assert "over the limit" in said


def test_a_cases_deck_does_not_replace_the_table(folder, etawake):
    folder.deck(SWEEP)
    folder.run()
    shutil.copyfile(SOURCE / "tests/numerics_2/curve.case-0001.h5", folder / "old.h5")
    (folder / "curve.h5").write_text("the old table")
    before = (folder / "deck.h5").read_bytes()
    for deck in (folder.attributes("/", case(1))["resolved_deck"],
                 *(etawake("info", "--deck", name).stdout for name in (case(1), "old.h5"))):
        (folder / "one.nml").write_text(deck)
        folder.call("run", "one.nml", "--force")
    assert (folder / "deck.h5").read_bytes() == before
    assert (folder / "curve.h5").read_text() == "the old table"


@pytest.mark.parametrize("earlier", ["", "particle.charge=2"])
def test_a_forced_sweep_that_was_stopped_is_finished_as_advised(folder, earlier):
    folder.deck(SWEEP)
    folder.run(*["--set", earlier] * bool(earlier))
    said = folder.run("--force", "--threads", 1, status=75,
                      **with_fault("pwrite64", "signal=TERM:when=30"))
    assert "keep --force and add --resume" in said
    folder.run("--force", "--resume")
    assert all(folder.attributes("/", case(index))["charge"] == 1 for index in range(3))
