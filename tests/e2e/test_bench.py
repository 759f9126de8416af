"""The benchmark's figures are consistent and its errors are true ones. No test judges a time."""

import json
import subprocess
import sys

import pytest

from conftest import PROGRAM, REFERENCE, SOURCE, slow


@pytest.fixture(name="bench", scope="module")
def bench_fixture():
    return json.loads(subprocess.run([PROGRAM, "bench", "--quick", "--json", "--threads", "2"],
                                     stdout=subprocess.PIPE, check=True, timeout=300).stdout)


def test_json_holds_every_figure_for_both_paper_cases(bench):
    for case, quoted in (("subsonic", 0.03), ("supersonic", 0.09)):
        rows = {topic: [row for row in bench[topic] if row["case"] == case]
                for topic in ("inversions", "instruction_sets", "threads", "shared_solves",
                              "reference")}
        classic, romberg = rows["inversions"]
        assert (classic["method"], romberg["method"]) == ("classic", "romberg")
        assert romberg["paper_seconds_per_point"] == quoted
        each = romberg["seconds_per_point"]
        assert romberg["times_paper"] == pytest.approx(quoted / each)
        assert romberg["times_classic"] == pytest.approx(classic["seconds_per_point"] / each)
        assert 0 < romberg["worst_error"] <= 1e-6 < classic["worst_error"] < 0.1
        assert rows["instruction_sets"][0]["instruction_set"] == "baseline"
        assert all(row["eta_values_per_point"] > 100 for row in rows["instruction_sets"])
        one, two = rows["threads"]
        assert two["speed_up"] == pytest.approx(one["seconds"] / two["seconds"])
        assert 0 < rows["reference"][0]["worst_error"] <= 1e-10
    for row in bench["shared_solves"] + bench["models"]:
        assert 0 < row["worst_error"] <= 1e-6


def test_far_points_are_right_and_set_against_classic(bench):
    [classic] = [row["seconds_per_point"] for row in bench["inversions"]
                 if (row["case"], row["method"]) == ("supersonic", "classic")]
    assert [(row["case"], row["distance"]) for row in bench["far_points"]] == [
        ("far", 1000), ("cold", 1), ("cold", 10), ("cold", 100), ("cold", 1000)]
    for row in bench["far_points"]:
        assert row["times_classic"] == pytest.approx(classic / row["seconds_per_point"])
        assert 0 < row["worst_error"] <= 1e-6 and row["missed_points"] == 0


@pytest.mark.parametrize("kind", ["", ", collisions"], ids=["collisionless", "collisional"])
def test_cold_maps_are_right_and_set_against_warm_ones(bench, kind):
    rows = {row["case"]: row for row in bench["cold_maps"]}
    warm, cold = rows["warm" + kind], rows["cold" + kind]
    assert warm["time_over_warm_map"] == 1
    assert cold["time_over_warm_map"] == pytest.approx(cold["seconds"] / warm["seconds"])
    for row in warm, cold:
        assert 0 < row["worst_error"] <= 1e-6 and row["missed_points"] == 0


def test_each_magnetised_and_degenerate_table_has_a_row(bench):
    rows = bench["magnetised_and_degenerate"]
    assert {row["case"] for row in rows} == {
        deck.stem for deck in (*REFERENCE.glob("magnetised*.nml"), *REFERENCE.glob("fermi*.nml"))}
    assert all(0 < row["worst_error"] <= 1e-6 and row["missed_points"] == 0 for row in rows)


def test_each_oblique_table_has_a_row_set_against_classic(bench):
    [classic] = [row["seconds_per_point"] for row in bench["inversions"]
                 if (row["case"], row["method"]) == ("subsonic", "classic")]
    assert {row["case"] for row in bench["oblique"]} == {
        deck.stem for deck in REFERENCE.glob("oblique*.nml")}
    for row in bench["oblique"]:
        assert row["times_classic"] == pytest.approx(classic / row["seconds_per_point"])
        assert 0 < row["worst_error"] <= 1e-6 and row["missed_points"] == 0


def test_each_other_job_is_a_ratio_to_one_of_the_same_run(bench):
    rows = bench["jobs"]
    assert {row["job"] for row in rows} == {"map", "map with field", "drag", "first peak", "plan"}
    plain = {}
    for row in rows:
        assert row["missed_points"] == 0
        if row["other"] is None:
            plain[row["case"]] = row["seconds"]
        else:
            assert row["time_over_other"] == pytest.approx(row["seconds"] / plain[row["other"]])
    assert sum(row["case"] == "rotated" for row in rows) == 3
    assert [row["other"] for row in rows if row["case"] == "bunch"] == 2 * ["supersonic"]


def test_each_table_is_fitted_and_its_map_set_against_a_maxwellians(bench):
    built_in, *rows = bench["tables"]
    assert (built_in["case"], built_in["table_rows"]) == ("subsonic", None)
    assert [(row["case"], row["job"], row["table_rows"]) for row in rows] == [
        (case, job, count) for case, count in (("maxwellian table", 671), ("tail", 671),
                                               ("tail, two axes", 5000))
        for job in ("fit", "plan", "map")]
    for row in rows[2::3]:
        assert row["time_over_other"] == pytest.approx(row["seconds"] / built_in["seconds"])
        assert 0 < row["worst_error"] <= 1e-6 and row["missed_points"] == 0


def test_forces_are_right_and_set_against_a_yukawa_loop(etawake):
    rows = json.loads(etawake("bench", "--quick", "--forces", "--json").stdout)["forces"]
    assert [row["tolerance"] for row in rows if row["job"] == "making a table"] == [1e-3, 1e-4]
    all_pairs = [row for row in rows if row["case"] != "periodic box" and row["grains"]]
    assert [row["job"] for row in all_pairs] == 4 * ["Yukawa loop", "table", "solver"]
    for yukawa, table in zip(all_pairs[::3], all_pairs[1::3]):
        assert table["nanoseconds_per_pair"] == pytest.approx(1e9 * table["seconds"] / 120)
        assert table["time_over_yukawa"] == pytest.approx(table["seconds"] / yukawa["seconds"])
        assert 0 < table["worst_error"] <= table["tolerance"]
    assert [row["grains"] for row in rows if row["case"] == "periodic box"] == 2 * [160, 1600]


@slow
def test_text_says_what_compares_like_with_like(etawake):
    done = etawake("bench", "--quick")
    text = done.stdout
    assert not done.stderr
    assert "2011 laptop" in text and "ratio to classic" in text
    assert "the whole map's time divided by its points" in text
    assert "nan" not in text and "inf" not in text


def test_the_curve_is_within_each_tolerance_and_can_be_drawn(etawake, tmp_path):
    text = etawake("bench", "--quick", "--curve", "--json").stdout
    romberg = [row for row in json.loads(text)["curve"] if row["method"] == "romberg"]
    assert len(romberg) == 18 and all(row["worst_error"] <= row["tolerance"] for row in romberg)
    arcs = json.loads(text)["far_curve"]
    assert len(arcs) == 12 and all(row["worst_error"] <= row["tolerance"] for row in arcs)
    picture = tmp_path / "curve.png"
    subprocess.run([sys.executable, SOURCE / "scripts" / "plot_curve.py", picture],
                   input=text, text=True, check=True)
    assert picture.read_bytes().startswith(b"\x89PNG")
