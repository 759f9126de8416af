"""A table's part in fingerprints, results, shards, sweeps and submissions."""

import json
import subprocess

import h5py
import numpy as np
import pytest

from queue_tools import case, job_folder
from run_tools import folder_fixture  # noqa: F401
from table_tools import GRID, SPEEDS, csv, in_si, listed, maxwellian, normalized
from test_submit import queue_fixture  # noqa: F401

ROWS = maxwellian()
EDITED = [(v, f * (1 + 1e-12 * (v == 1))) for v, f in ROWS]
ALONG_X = [(n / 4, float(np.exp(-n * n / 128))) for n in range(-48, 49)]
TWO_TABLES = (normalized() + "&species model = 'static', k_debye = 0.5 /\n"
              "&species model = 'table', omega_p = 0.5, v_th_perp = 2, file = 'x.csv' /\n")


@pytest.fixture(autouse=True)
def table_files(folder):
    folder.deck(normalized())
    (folder / "f.csv").write_text(csv("v,f", ROWS))
    (folder / "x.csv").write_text(csv("v_x,dn", ALONG_X))


def tables(folder, name="deck.h5"):
    """All that a file holds of its tables."""
    with h5py.File(folder / name) as file:
        return file.attrs["fit_effect"], {
            number: (dict(group.attrs), {key: (list(own), dict(own.attrs))
                                         for key, own in group.items()})
            for number, group in file["tables"].items()}


def printed(folder, *arguments):
    process = folder.start(*arguments, stdout=subprocess.PIPE)
    output, messages = process.communicate()
    assert process.returncode == 0, messages
    return output


def test_the_fingerprint_is_of_the_numbers(folder):
    (folder / "same.txt").write_text(csv("# f v", [row[::-1] for row in ROWS], " "))
    (folder / "edited.csv").write_text(csv("v,f", EDITED))
    (folder / "energy.csv").write_text(csv("energy,f", ROWS))
    prints = []
    for table in ("file = 'f.csv'", "file = 'same.txt'", listed("v f", ROWS), "file = 'edited.csv'",
                  "file = 'energy.csv'"):
        folder.deck(normalized(table))
        folder.run("--force")
        prints.append(folder.attributes("/")["fingerprint"])
    assert len(set(prints[:3])) == 1 and len(set(prints)) == 3


def test_an_edited_table_is_neither_resumed_nor_merged(folder):
    folder.run()
    folder.run("--shard", "0/2", "-o", "0.h5")
    (folder / "f.csv").write_text(csv("v,f", EDITED))
    assert "editing the table" in folder.run("--resume", status=2)
    folder.run("--shard", "1/2", "-o", "1.h5")
    assert "editing the table" in folder.call("merge", "0.h5", "1.h5", "-o", "mixed.h5", status=2)
    assert not (folder / "mixed.h5").exists()


def test_a_result_holds_each_table_with_its_fit(folder):
    folder.deck(TWO_TABLES)
    assert "effect of the fit" in folder.run()
    effect, found = tables(folder)
    assert 0 <= effect < 1e-3 and sorted(found) == ["1", "3"]
    assert folder.attributes("/")["format_version"] == 1
    for number, name, rows, columns, v_th in (("1", "hot", ROWS, ("v", "f"), 1),
                                              ("3", "", ALONG_X, ("v_x", "dn"), 2)):
        about, own = found[number]
        assert sorted(own) == sorted([*columns, "fit"]) and about["name"] == name
        assert list(zip(*(own[column][0] for column in columns))) == rows
        assert np.allclose(own["fit"][0], own[columns[1]][0], rtol=0, atol=1e-4)
        assert about["fit_v_th"] == pytest.approx(v_th, rel=1e-3)
        assert "fit_temperature_ev" not in about and own[columns[0]][1]["units"] == "1"
    assert "is intact" in printed(folder, "info", "--verify", "deck.h5")
    with h5py.File(folder / "deck.h5", "r+") as file:
        file["tables/3/dn"][5] = 1
    assert "/tables/3/dn is not what" in folder.call("info", "--verify", "deck.h5", status=2)


def test_info_shows_the_fit_when_the_file_is_gone(folder):
    folder.deck(in_si())
    (folder / "f.csv").write_text(csv("v,f", maxwellian(6e5)))
    folder.run()
    (folder / "f.csv").unlink()
    effect, found = tables(folder)
    about, own = found["1"]
    assert own["v"][1]["units"] == "m/s"
    assert about["fit_temperature_ev"] == pytest.approx(2.047, rel=1e-3)
    summary = json.loads(printed(folder, "info", "--json", "deck.h5"))
    assert summary["tables"] == [{"species": 1, "columns": "v, f", "rows": len(SPEEDS), **about}]
    assert summary["fit_effect"] == effect and summary["extrema"]
    text = printed(folder, "info", "--no-extrema", "deck.h5")
    assert f"v, f; {len(SPEEDS)} rows" in text
    assert f"or {about['fit_temperature_ev']:.6g} eV" in text
    assert f"{effect:.2g} in phi/phi_0" in text


def test_a_result_without_a_table_has_no_trace_of_one(folder):
    folder.deck("&particle speed = 2 /\n&species omega_p = 1, v_th = 1 /\n" + GRID)
    assert "fit" not in folder.run()
    with h5py.File(folder / "deck.h5") as file:
        assert "tables" not in file and "fit_effect" not in file.attrs


def test_a_result_is_enough_to_repeat_its_run(folder):
    """The second table is long enough to be packed, and the points are a file's too."""
    (folder / "x.csv").write_text(csv("v_x,f", [(n / 8, np.exp(-n * n / 512))
                                                for n in range(-96, 97)]))
    (folder / "points.csv").write_text("x,y\n-3,1\n2,0.5\n")
    folder.deck(TWO_TABLES.replace(GRID, "&grid kind = 'points', file = 'points.csv' /\n"))
    folder.run()
    for name in "f.csv", "x.csv", "points.csv":
        (folder / name).unlink()
    folder.deck(printed(folder, "info", "--deck", "deck.h5"))
    folder.run("-o", "again.h5")
    assert folder.bits("again.h5")[0] == folder.bits()[0]
    assert tables(folder, "again.h5") == tables(folder)
    first, again = (folder.attributes("/", name) for name in ("deck.h5", "again.h5"))
    assert first["fingerprint"] == again["fingerprint"]


def test_a_resumed_run_has_its_tables(folder):
    folder.run("-o", "whole.h5")
    folder.run("--walltime", "1e-9", "--threads", 1, status=75)
    assert "resuming" in folder.run("--resume")
    assert tables(folder) == tables(folder, "whole.h5")


def test_jobs_read_copies_and_their_merged_result_has_the_tables(folder, queue):
    folder.deck(TWO_TABLES)
    folder.run("-o", "whole.h5")
    queue.submit("--shards", 2)
    assert (job_folder(folder.path) / "table-3.csv").read_text().startswith("v_x,dn\n-12,")
    (folder / "f.csv").write_text(csv("v,f", maxwellian(2)))
    (folder / "x.csv").unlink()
    queue.work([0, 1])
    assert folder.bits()[0] == folder.bits("whole.h5")[0]
    assert tables(folder) == tables(folder, "whole.h5")
    assert "is intact" in printed(folder, "info", "--verify", "deck.h5")


@pytest.mark.parametrize("grid, count", [(GRID, 2), ("", 11)], ids=["grid", "long without a grid"])
def test_a_sweeps_cases_have_the_tables(folder, grid, count):
    folder.deck(normalized(grid=grid)
                + f"&sweep key = 'particle.speed', min = 1, max = 2, count = {count} /\n")
    folder.run()
    cases = [tables(folder, case(index)) for index in range(count)]
    assert all(own["1"][1]["v"][0] == SPEEDS for _, own in cases)
    with h5py.File(folder / "deck.h5") as file:
        assert list(file["fit_effect"]) == [effect for effect, _ in cases]
    assert (folder / "deck.sweep.csv").read_text().split()[0].endswith(",fit_effect")
    (folder / "f.csv").write_text(csv("v,f", EDITED))
    assert "editing the table" in folder.run("--resume", status=2)


def test_no_output_replaces_a_table_file(folder):
    (folder / "link.h5").symlink_to("f.csv")
    for output in "f.csv", "link.h5":
        assert "the table file itself" in folder.run("-o", output, "--force", status=2)
    assert (folder / "f.csv").read_text() == csv("v,f", ROWS)
    (folder / "f.csv").rename(folder / "deck.sweep.csv")
    folder.deck(normalized("file = 'deck.sweep.csv'")
                + "&sweep key = 'particle.speed', values = 1, 2 /\n")
    assert "the table file itself" in folder.run("--force", status=2)
