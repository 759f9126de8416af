"""A sweep's table as a contour map or as curves, with the cases that have no value."""

import subprocess

import h5py
import numpy as np
import pytest
from conftest import PROGRAM
from figure_tools import solved_fixture  # noqa: F401
from figure_tools import amend, colours_at, legend, notes, stored, without_results
from test_plot import draw, labelled

import etawake
from etawake.errors import EtawakeWarning
from etawake.plot.view import Refusal


@pytest.fixture(name="scan")
def scan_fixture(solved):
    """Both of its keys are out of order, and the second has logarithmic steps."""
    return solved("scan")


def read_off(axes, places):
    """The values that the colour bar gives for the colours at those places."""
    (bar,) = axes.child_axes
    levels = np.linspace(*bar.get_ylim(), 202)[1:-1]
    key = colours_at(bar, np.column_stack((np.full(200, 0.5), levels)))
    return [levels[np.abs(key - colour).max(axis=1) <= 1].mean()
            for colour in colours_at(axes, places)]


def test_many_values_make_a_map_of_the_first_peak(scan):
    mach, ratio = stored(scan, "value", "value2")
    axes = draw(amend(scan, first_maximum_phi=4 * mach + np.log2(ratio)), dpi=100)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Mach number", r"$T_\mathrm{e}/T$ of ions")
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
    assert (axes.get_xlim(), axes.get_ylim()) == ((0.5, 2), (1, 256))
    assert axes.child_axes[0].get_ylabel().startswith("first maximum")
    places = np.array([(0.6, 2), (1.85, 2), (0.6, 128), (1.35, 16), (1.85, 128)])
    assert read_off(axes, places) == pytest.approx(4 * places[:, 0] + np.log2(places[:, 1]), abs=1)
    amend(scan, **{"scales/charge_factor": np.ones(36)})
    assert draw(scan).child_axes[0].get_ylabel().startswith("first minimum")


@pytest.mark.parametrize("sign", [1, -1, 0], ids=["positive", "negative", "both"])
def test_bands_widen_where_values_span_decades(scan, sign):
    mach, ratio = stored(scan, "value", "value2")
    values = ratio**2 * (sign or np.where(mach > 1, 1, -1))
    axes = draw(amend(scan, drag_force=values), field="drag_force", dpi=100)
    shades = colours_at(axes, [(x, y) for x in (0.7, 1.8) for y in (3, 12, 48, 200)])
    assert len(np.unique(shades, axis=0)) == (4 if sign else 8)
    low, high = axes.child_axes[0].get_ylim()
    assert low <= values.min() and values.max() <= high


def test_the_user_chooses_between_curves_and_a_map(scan):
    assert len(draw(scan, curves=True).figure.axes) == 2 and draw(scan, curves=True).lines
    with h5py.File(scan, "r+") as file:
        file["value2"][:] = np.minimum(file["value2"][:], 4)
    assert legend(draw(scan)) == ["1", "2", "4"]
    assert draw(scan, map=True).get_ylim() == draw(scan, contours=[0.01]).get_ylim() == (1, 4)


def test_any_columns_in_the_units_asked_for(scan):
    mach, ratio = stored(scan, "value", "value2")
    amend(scan, measured_wavelength=8 * mach)  # the electrons' Debye length is 8
    wavelength, flow = draw(scan, field="measured_wavelength, mach", units="dusty",
                            curves=True).figure.axes
    assert "measured wavelength" in wavelength.get_ylabel() and "De" in wavelength.get_ylabel()
    for axes in wavelength, flow:
        np.testing.assert_allclose(axes.lines[0].get_data(), [[0.5, 1, 1.5, 2]] * 2)
    for view, words in [({"field": "first_maximum_pi"}, "nearest is 'first_maximum_phi'"),
                        ({"field": "phi"}, "add --panels"), ({"x_min": 1}, "--x-min is not for"),
                        ({"curves": True, "limit": 1}, "--limit is for maps")]:
        with pytest.raises(Refusal, match=words):
            draw(scan, **view)


def test_each_reason_for_a_gap_has_its_own_mark(scan):
    mach, ratio = stored(scan, "value", "value2")
    amend(scan, first_maximum_phi=np.where((mach == 0.5) & (ratio <= 2), np.nan, 1 + mach),
          missed_points=1.0 * (np.arange(36) == 3),
          **{"scales/first_peak_over_flow_energy": 0.1 * (np.arange(36) == 0)})
    without_results(scan, 2, np.flatnonzero((mach >= 1.5) & (ratio >= 128)))
    without_results(scan, 1, np.flatnonzero((mach == 1) & (ratio == 16)))
    axes = draw(scan)
    covered = {patch.get_label(): patch.get_path().get_extents().extents for patch in axes.patches}
    assert covered.keys() == {"no maximum", "no result", "unstable"} < set(legend(axes))
    assert len({(patch.get_hatch(), patch.get_facecolor()) for patch in axes.patches}) == 3
    assert covered["unstable"] == pytest.approx([1.25, 64 * 2**0.5, 2, 256])
    assert covered["no result"] == pytest.approx([0.75, 8 * 2**0.5, 1.25, 16 * 2**0.5])
    assert covered["no maximum"] == pytest.approx([0.5, 1, 0.75, 2 * 2**0.5])
    assert labelled(axes, "missed")[0].get_xydata().tolist() == [[1, 4]]
    assert labelled(axes, "doubtful")[0].get_xydata().tolist() == [[1.5, 4]]
    assert notes(axes) == "There is no result for 1 of 36 cases."
    place, height = draw(scan, curves=True).figure.axes
    assert "unstable" in legend(place) and notes(height) == notes(axes)
    assert [list(line.get_xdata()) for line in labelled(height, "_unstable")] == [[1.5, 2]] * 2


def test_skipped_cases_are_marked_and_need_no_note(tmp_path):
    (tmp_path / "streams.nml").write_text(
        "&particle speed = 4 / &species omega_p = 1, v_th = 1 / &species omega_p = 1, v_th = 1 /\n"
        "&sweep key = 'species.2.drift', min = 0, max = 5, count = 27, unstable = 'skip' /")
    subprocess.run([PROGRAM, "run", "--quiet", "streams.nml"], cwd=tmp_path, check=True)
    with pytest.warns(EtawakeWarning, match="in 13 of 27 cases"):
        place, height = etawake.plot(tmp_path / "streams.h5", output=tmp_path / "a.png", dpi=30)
        with pytest.raises(Refusal, match="the deck has no &grid"):
            etawake.plot(tmp_path / "streams.h5", panels=True, output=tmp_path / "a.png")
    assert "unstable" in legend(place) and notes(height) == ""


def test_a_sweep_that_is_all_unstable(solved):
    table = solved("machs")
    without_results(table, 2, range(3))
    for view in {}, {"panels": True}:
        with pytest.raises(Refusal, match="unstable"):
            draw(table, **view)


def test_keys_that_step_together_make_one_curve(solved):
    table = amend(solved("machs"), {"sweep_key2": "species.ions.v_th", "sweep_paired": 1,
                                    "sweep_also": "species.ions.drift, species.2.k_debye"},
                  value2=[3.0, 2, 1])
    (phi,) = stored(table, "first_minimum_phi")
    axes = draw(table, field="first_minimum_phi")
    np.testing.assert_array_equal(axes.lines[0].get_data(), ([0.5, 1, 4], phi))
    assert "from 3 to 1: thermal speed of ions" in notes(axes)
    assert axes.get_xlabel().replace("\n", " ") == (
        "Mach number and drift velocity of ions and inverse Debye length of electrons")
    with pytest.raises(Refusal, match="step together"):
        draw(table, map=True)
    with pytest.raises(Refusal, match="only one key"):
        draw(amend(table, {"sweep_key2": None}), map=True)
