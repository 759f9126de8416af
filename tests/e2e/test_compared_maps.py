"""Panels on one scale, differences and films."""

import shutil
import subprocess

import h5py
import numpy as np
import pytest
from conftest import PROGRAM
from figure_tools import few_bands_fixture, solved_fixture  # noqa: F401
from figure_tools import (amend, cases_of, colours_at, legend, made_up, notes, stored,
                          without_results)
from PIL import Image, ImageSequence
from test_plot import draw, labelled

import etawake
from etawake.plot import film
from etawake.plot.view import Refusal

X, Y = np.linspace(-10, 10, 11), np.linspace(0, 5, 9)
GREY = {"colormap": "gray", "linear": True}  # so that a colour is easily read as a value


def flat(path, value):
    return made_up(amend(path, {"mach": 0.5}), "cartesian", value * np.ones((9, 11)), x=X, y=Y)


@pytest.fixture(name="table")
def table_fixture(solved):
    """Its cases have the values 1, -2 and 4 everywhere."""
    table = solved("machs")
    for path, value in zip(cases_of(table), (1, -2, 4)):
        flat(path, value)
    return table


def test_panels_share_one_scale(table):
    for source in table, cases_of(table):
        every = draw(source, panels=True, **GREY).figure.axes
        assert [axes.get_title().replace("\n", " ") for axes in every] == [
            "(a) Mach number = 0.5", "(b) Mach number = 1", "(c) Mach number = 4"]
        (bar,) = (bar for axes in every for bar in axes.child_axes)
        assert bar.get_ylim() == (-4, 4) and len({round(axes.bbox.y0) for axes in every}) == 1
    greys = [colours_at(axes, [(-5, -3)])[0, 0] for axes in every]
    assert greys == pytest.approx([255 * 5 / 8, 255 * 2 / 8, 255], abs=10)


def test_panels_keep_each_cases_doubts(table):
    first, second, third = cases_of(table)
    without_results(table, 2, [0])
    amend(second, {"charge_factor": -1.0})
    with h5py.File(third, "r+") as file:
        file.create_group("warnings/1").attrs["kind"] = "coarse_grid"
        file["status"][2, 2] = file["accuracy"].attrs["missed_points"] = 1
    blank, negative, warned = draw(table, panels=True).figure.axes
    assert notes(blank) == "unstable" and not blank.collections
    assert "φ₀ < 0" in negative.get_title() and legend(warned) == ["missed the tolerance"]
    assert notes(warned).startswith("(c) Computed with 1 warning: coarse grid")


def test_a_case_of_another_run_is_not_taken(solved, tmp_path):
    table = solved("machs")
    cases = cases_of(table)
    marks = [h5py.File(path).attrs["fingerprint"] for path in cases]
    shutil.copyfile(solved("wake"), cases[1])
    with h5py.File(table, "r+") as file:
        file.pop("cases", None)
    for _ in "an older table", "one that has the fingerprints":
        with pytest.raises(Refusal, match="case-0001.h5, which should hold case 1.*another run"):
            draw(table, panels=True)
        amend(table, **{"cases/fingerprint": np.array(marks, "S")})
    cases[1].unlink()
    with pytest.raises(Refusal, match="case-0001.h5.* is missing") as refusal:
        draw(table, panels=True)
    advice = str(refusal.value).splitlines()[-1].replace("etawake ", f"'{PROGRAM}' ")
    subprocess.run(advice, shell=True, cwd=tmp_path, check=True, capture_output=True)
    amend(table, compute_seconds=np.zeros(3))  # so that only its own fingerprints can match
    assert len(draw(table, panels=True).figure.axes) == 3


def test_a_difference(solved):
    slow, _, fast = cases_of(solved("machs"))
    with h5py.File(slow, "r+") as file:
        file["status"][2, 2] = file["accuracy"].attrs["missed_points"] = 1
    (one,), (other,) = stored(fast, "phi"), stored(slow, "phi")
    axes = draw(fast, minus=slow, field="phi", cuts=["y=4"])
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), one[1] - other[1])
    assert axes.get_ylabel().startswith("difference in")
    axes = draw(fast, minus=slow, field="phi")
    assert axes.get_title().replace("\n", " ").endswith(f"{fast.name} minus {slow.name}")
    assert legend(axes) == ["missed the tolerance (1 in the results)"]  # and no cone
    assert labelled(axes, "missed")[0].get_xydata().tolist() == [[-50, 8], [-50, -8]]
    assert "Every value here is 0" in notes(draw(fast, minus=fast))
    axes = draw(flat(fast, 1), minus=flat(slow, 3), limit=4, **GREY)
    assert colours_at(axes, [(-5, -3)])[0, 0] == pytest.approx(255 / 4, abs=10)


@pytest.mark.parametrize("change, view, words", [
    ({"x": X + 1e-3}, {}, "value 1 of x is -10 in .*0000.h5 and -9.999 in .*same &grid"),
    ({"x": X[:5]}, {}, "x has 11 values in .* and 5 values"),
    ({"attributes": {"grid_kind": "points"}}, {}, "'cartesian' .* and 'points'"),
    ({"attributes": {"units": "si"}}, {}, "0001.h5 is in SI"),
    ({}, {"lengths": "wake"}, "give --lengths deck"), ({}, {"field": "error"}, "do not subtract")])
def test_what_cannot_be_subtracted(table, change, view, words):
    first, second, _ = cases_of(table)
    with pytest.raises(Refusal, match=words):
        draw(first, minus=amend(second, **change), **view)


def test_a_film(table, tmp_path, monkeypatch):
    shown, shoot = [], film._shoot
    monkeypatch.setattr(film, "_shoot", lambda page: (
        shown.append((page.axes[0].get_title(), notes(page.axes[0]))), shoot(page))[1])
    amend(cases_of(table)[2], {"first_peak_over_flow_energy": 0.2})  # which adds a note
    without_results(table, 2, [0])
    etawake.plot(table, output=tmp_path / "film.gif", dpi=50, **GREY)
    assert [title for title, _ in shown] == [f"Three speeds: Mach number = {mach}" for mach in "14"]
    assert all("leaves out 1 unstable" in words for _, words in shown)
    first, second = (np.asarray(frame.convert("L"))
                     for frame in ImageSequence.Iterator(Image.open(tmp_path / "film.gif")))
    height, width = first.shape
    assert second.shape == first.shape and height % 2 == width % 2 == 0 and first[0, 0] == 255
    assert [frame[height // 4, width // 4] for frame in (first, second)] == pytest.approx(
        [255 / 4, 255], abs=10)
    bar = np.s_[:2 * height // 3, -35:]
    assert np.array_equal(first[bar], second[bar]) and np.ptp(first[bar]) > 200


def test_the_command_spares_and_checks_all_that_it_reads(etawake, table, tmp_path):
    first, second, _ = cases_of(table)
    (tmp_path / "link.gif").symlink_to(second)
    for words in [table], [first, "--minus", second]:
        assert "result itself" in etawake("plot", *words, "-o", "link.gif", status=2).stderr
    assert "absent.h5" in etawake("plot", first, "--minus", "absent.h5", status=2).stderr


@pytest.mark.parametrize("deck, options, words", [
    ("machs", {"panels": True, "cut": "y=0"}, "are of maps"),
    ("scan", {"panels": True}, "no &grid"), ("scan", {"output": "a.gif"}, "no &grid"),
    ("machs", {"output": "a.gif", "field": "drag_force"}, "not its columns"),
    ("machs", {"output": "a.gif", "panels": True}, "choose one")])
def test_refusals(solved, monkeypatch, tmp_path, deck, options, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(Refusal, match=words):
        etawake.plot(solved(deck), **{"output": "a.png", **options})


def test_too_many_panels_are_refused(solved, tmp_path):
    with pytest.raises(Refusal, match="27 panels, and a figure has room for 26"):
        etawake.plot([solved("wake")] * 27, output=tmp_path / "a.png", panels=True)
