"""Files of each format version still open whole."""

import json
import re

import h5py
import numpy as np
import pytest

from conftest import REFERENCE, SOURCE
from run_tools import folder_fixture  # noqa: F401

OLD = SOURCE / "tests" / "format_1"
SPATIAL = SOURCE / "tests" / "format_2"
SOURCES = SOURCE / "tests" / "format_3"


def contents(path):
    """The type and shape of each dataset and attribute, by name."""
    found = {}

    def note(name, item):
        found[name] = (item.dtype, item.shape) if isinstance(item, h5py.Dataset) else None
        found.update({f"{name}@{key}": item.attrs.get_id(key).dtype.kind for key in item.attrs})

    with h5py.File(path) as file:
        note("/", file)
        file.visititems(note)
    return found


def test_old_result_is_read_whole(etawake, tmp_path):
    info = json.loads(etawake("info", "--json", OLD / "wake.h5").stdout)
    assert info["title"] == "Format version 1" and info["provenance"]["host"] == "node1"
    assert info["drag_force"] == pytest.approx(-0.3667821351, abs=1e-10)
    etawake("export", OLD / "wake.h5", "-o", "wake.csv")
    table = np.genfromtxt(tmp_path / "wake.csv", delimiter=",", names=True)
    with h5py.File(OLD / "wake.h5") as file:
        for name in ("phi", "phi_ratio", "error", "status", "phi_induced", "e_x", "e_y",
                     "charge_density"):
            assert np.array_equal(table[name], file[name][...].ravel(), equal_nan=True), name
    known = np.genfromtxt(REFERENCE / "subsonic.csv", delimiter=",", names=True)[0]
    assert (table["x"][0], table["y"][0]) == (known["x"], known["y"])
    assert table["phi_ratio"][0] == pytest.approx(known["phi_ratio"], abs=1e-6)


def test_a_volume_of_format_2_is_read_whole(etawake, tmp_path):
    info = json.loads(etawake("info", "--json", SPATIAL / "wake.h5").stdout)
    assert info["drag_force_z"] == pytest.approx(-0.10324392, abs=1e-8)
    assert info["extrema"]["direction"] == [info[f"wake_direction_{axis}"] for axis in "xyz"]
    etawake("export", SPATIAL / "wake.h5", "-o", "wake.csv")
    table = np.genfromtxt(tmp_path / "wake.csv", delimiter=",", names=True)
    with h5py.File(SPATIAL / "wake.h5") as file:
        for name in ("phi", "phi_ratio", "error", "status", "phi_induced", "e_x", "e_y", "e_z"):
            assert np.array_equal(table[name], file[name][...].ravel(), equal_nan=True), name
    found = {(row["x"], row["y"], row["z"]): row["phi_ratio"] for row in table}
    known = np.genfromtxt(REFERENCE / "oblique_streams.csv", delimiter=",", skip_header=1)
    for *place, ratio, _ in known[[0, 1, 2, 4]]:
        assert found[tuple(place)] == pytest.approx(ratio, abs=1e-6)


@pytest.mark.parametrize("name, known, count, tolerance", [
    ("bunch.h5", "bunches/bunch_long.csv", 5, 1e-6),
    ("crossed.h5", "crossed/crossed_oblique.csv", 5, 1e-2)], ids=["bunch", "crossed"])
def test_a_wake_of_format_3_is_read_whole(etawake, tmp_path, name, known, count, tolerance):
    etawake("export", SOURCES / name, "-o", "wake.csv")
    table = np.genfromtxt(tmp_path / "wake.csv", delimiter=",", names=True)
    with h5py.File(SOURCES / name) as file:
        for own in ("phi", "phi_ratio", "error", "status", "e_x", "e_y"):
            assert np.array_equal(table[own], file[own][...].ravel(), equal_nan=True), own
    known = np.genfromtxt(REFERENCE / known, delimiter=",", names=True)[:count]
    axes = [axis for axis in "xyz" if axis in known.dtype.names]
    found = {tuple(row[axes]): row for row in table}
    for row in known:
        assert found[tuple(row[axes])]["phi_ratio"] == pytest.approx(row["phi_ratio"],
                                                                     abs=tolerance)
    assert np.isfinite(found[(0,) * len(axes)]["phi"]) == (name == "bunch.h5")


def test_format_3_keeps_the_size_the_direction_and_the_drags_error(etawake):
    bunch, crossed, drag = (json.loads(etawake("info", "--json", SOURCES / name).stdout)
                            for name in ("bunch.h5", "crossed.h5", "drag.h5"))
    assert (bunch["sigma_x"], bunch["sigma_perp"]) == (30, 3)
    assert bunch["drag_force"] == pytest.approx(-0.000238165798, rel=1e-6)
    assert crossed["field_direction_y"] == pytest.approx(np.sin(np.radians(35)), rel=1e-15)
    assert drag["drag_error"] == pytest.approx(0.006, rel=0.01)
    assert "F_y = -3.7," in etawake("info", SOURCES / "drag.h5").stdout


@pytest.mark.parametrize("path", [SPATIAL / "sweep.h5", SOURCES / "sweep.h5"], ids=["2", "3"])
def test_an_old_table_is_read_whole(etawake, path):
    cases = json.loads(etawake("info", "--json", path).stdout)["cases"]
    with h5py.File(path) as file:
        columns = {name: own for name, own in file.items() if isinstance(own, h5py.Dataset)}
        for name, column in columns.items():
            stored = [None if np.isnan(value) else value for value in column]
            assert [case[name] for case in cases] == stored, name


@pytest.mark.parametrize("whole", [OLD / "wake.h5", SPATIAL / "volume.h5", SOURCES / "crossed.h5"],
                         ids=["1", "2", "3"])
def test_old_shards_merge(folder, whole):
    folder.call("merge", "-o", "merged.h5", *whole.parent.glob(f"{whole.stem}.shard-*.h5"))
    assert folder.bits("merged.h5") == folder.bits(whole)


@pytest.mark.parametrize("old", [OLD / "wake.h5", SPATIAL / "wake.h5", SPATIAL / "sweep.h5",
                                 *(SOURCES / f"{own}.h5" for own in ("bunch", "crossed", "sweep"))],
                         ids=["1", "2", "2-sweep", "3-bunch", "3-crossed", "3-sweep"])
def test_new_results_keep_every_name_and_type(folder, old):
    folder.deck(folder.attributes("/", old)["resolved_deck"])
    folder.run()
    assert contents(old).items() <= contents(folder / old.name).items()
    assert (folder.attributes("/", old.name)["format_version"]
            == folder.attributes("/", old)["format_version"])


def test_newer_format_is_refused(etawake, tmp_path):
    (tmp_path / "wake.h5").write_bytes((OLD / "wake.h5").read_bytes())
    with h5py.File(tmp_path / "wake.h5", "r+") as file:
        file.attrs["format_version"] = 1000
    assert "use a newer release" in etawake("info", "wake.h5", status=2).stderr


def test_manual_names_every_dataset_and_attribute():
    manual = (SOURCE / "docs" / "output.md").read_text(encoding="utf-8")
    unnamed = {"CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "", "1", "2"}
    for path in *OLD.glob("*.h5"), *SPATIAL.glob("*.h5"), *SOURCES.glob("*.h5"):
        names = {re.split("[@/]", name)[-1] for name in contents(path)} - unnamed
        assert not [name for name in names if not re.search(f"[`/]{name}[`/]", manual)]
