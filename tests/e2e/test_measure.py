"""The scripts behind the manual's measurements, in tiny forms. No test judges a time."""

import re
import subprocess
import sys

from conftest import PROGRAM, SOURCE, slow

pytestmark = slow


def measure(script, *arguments):
    """What it prints, and the cells of its table."""
    text = subprocess.run([sys.executable, "-B", SOURCE / "scripts/measure" / script, "--program",
                           PROGRAM, "--repeats", "1", *map(str, arguments)],
                          stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    return text, [row.split(" | ") for row in re.findall(r"^\| (.*) \|$", text, re.M)[1:]]


def test_the_fft_converges_to_the_table_and_spectral_meets_it():
    text, rows = measure("against_fft.py", "--sizes", 64, 256, "--boxes", 1)
    for column, bound in (4, 0.07), (5, 0.02):  # on the nodes, and at the table
        coarse, fine = (float(row[column]) for row in rows)
        assert 0 < fine < bound < coarse / 2
    assert all(0 < float(row[7]) <= 1e-6 for row in rows)
    assert 0 < float(re.search(r"errs by (\S+)\.$", text, re.M)[1]) <= 1e-6


def test_cost_covers_both_solvers_and_both_axes(tmp_path):
    picture = tmp_path / "cost.png"
    _, rows = measure("cost.py", picture, "--farthest", 3, "--coldest", 8, "--steps", 2,
                      "--side", 4, "--limit", 300)
    assert {tuple(row[:3]) for row in rows} >= {
        (method, *case) for method in ("romberg", "spectral")
        for case in [("1", "32"), ("3", "32"), ("1", "8"), ("3", "8"), ("15", "4"), ("15", "8")]}
    assert all(float(row[3]) > 0 and row[4] == "0" for row in rows)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_merge_is_set_against_a_copy_of_all_its_bytes():
    _, [row] = measure("merge_speed.py", "--side", 200, "--shards", 2, "--methods", "romberg")
    assert row[:2] == ["romberg", "2"] and float(row[6]) > 0
    assert 1.0 <= float(row[2].removesuffix(" MB")) <= 1.1  # 25 bytes a point


def test_the_survey_runs_a_deck_of_each_regime(tmp_path):
    _, rows = measure("survey.py", "--decks", 1, "--seed", 2, "--limit", 300, "--keep", tmp_path)
    assert [row[0] for row in rows] == ["dust", "fusion", "dense matter", "coolers", "ionosphere",
                                        "solar wind", "all"]
    assert all(float(row[2]) > 0 and row[5:7] == ["0", "0"] for row in rows)
    assert all("units = 'si'" in deck.read_text() for deck in tmp_path.iterdir())


def test_a_plain_fft_converges_to_the_wake_across_a_field():
    _, rows = measure("crossed_speed.py", "--plasmas", "right", "--side", 3, "--cube", 2,
                      "--sizes", 32, 96)
    assert rows[0][0] == "right" and rows[0][2] == rows[0][4] == "0"
    for column, bound in (4, 0.02), (5, 0.07):  # at the table, and on the map
        coarse, fine = (float(row[column]) for row in rows[-2:])
        assert 0 < fine < bound < coarse
