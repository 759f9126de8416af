"""Polarity switching, from the deck to the file, and the two decks of grains in inputs/."""

import json
import re

import h5py
import numpy as np
import pytest
from conftest import INPUTS
from deck_tools import check_fixture, edited, errors, scale  # noqa: F401
from dust_tools import TUBE
from pytest import approx
from scipy.constants import e
from source_tools import solve_fixture  # noqa: F401

SWITCHED = "background.polarity_switching=.true."
IONS = "&particle speed = 4 /\n&species omega_p = 1, v_th = 1 /\n"


@pytest.mark.parametrize("speed, ions, strength", [
    (0, "model = 'field_driven', drift = -0.03, collision_rate = 2e-5", 0.43),
    (0, "drift = -0.03", 1 - np.pi / 2), (0.03, "drift = 0", 1 - np.pi / 2)])
def test_the_far_field_is_the_published_quadrupole(solve, speed, ions, strength):
    """The first is that of Ivlev and others (2008). The others follow from the response of a
    shifted Maxwellian, to second order in the flow."""
    result = solve(f"&particle speed = {speed} /\n&species omega_p = 1, v_th = 1, {ions} /\n"
                   "&grid kind = 'polar', r = 60, psi = 0, 30, 90, 135, 180 /\n"
                   "&solver tolerance = 1e-10 /\n", SWITCHED)
    shape = 3 * np.cos(np.radians(result["psi"]))**2 - 1
    assert -result["phi"][:, 0] * 60**3 / (0.03**2 * shape) == approx(strength, abs=0.005)
    assert result["polarity_switching"] == 1 and not result["status"].any()


def test_a_grain_has_the_mean_of_the_two_fields(solve, etawake):
    deck = edited("'si'", "'si', fields = 'induced', 'electric', 'density'", TUBE) + (
        "&grid x = -3e-4, 1e-4, y = 5e-5, 2e-4 /\n")
    one, other, mean = (solve(deck, own) for own in (
        "background.electric_field=220", "background.electric_field=-220", SWITCHED))
    for name in ("phi", "phi_induced", "e_x", "e_y", "charge_density"):
        assert mean[name] == approx((one[name] + other[name]) / 2, rel=1e-9, abs=0)
    assert (mean["drag_force"], mean["electric_force"], mean["collection_force"]) == (0, 0, 0)
    assert mean["half_period_drag_force"] == one["drag_force"] < 0
    assert mean["half_period_electric_force"] == one["electric_force"] > 0
    assert mean["charge"] == one["charge"] and mean["first_peak"] == one["first_peak"]
    for said in (mean["said"], etawake("info", "result.h5").stdout):
        assert f"F_x = {one['drag_force']:.3g} N in one half period" in said
        assert re.search(f"{one['first_peak']:.3g} V.*, in one half period", said)
        assert "mean of two opposite wakes" in said


def test_the_extrema_are_those_of_the_mean(solve, etawake):
    result = solve(IONS + "&grid x_min = -6, x_max = -3, nx = 3001, y = 0 /\n", SWITCHED)
    found = json.loads(etawake("info", "--json", "result.h5").stdout)["extrema"]["first_minimum"]
    assert found["phi"] == approx(result["phi"].min(), abs=1e-6)


def test_the_window_and_its_judge_see_both_sides(check):
    window = check(IONS, "--set", SWITCHED).stdout
    assert f"x_max = {-scale(window, 'x'):g}\n" in window and scale(window, "x") < -20
    ahead = edited("speed = 4", "speed = 8", IONS) + (
        "&grid x_min = 0, x_max = 600, nx = 20, y_min = 0, y_max = 10, ny = 20 /\n")
    assert check(ahead).stderr == ""
    assert "too coarse" in check(ahead, "--set", SWITCHED).stderr


def test_a_sweep_keeps_the_forces_of_one_polarity(solve):
    deck = TUBE + "&sweep key = 'background.electric_field', values = 220, -220 /\n"
    table = solve(deck, SWITCHED)
    assert table["half_period_electric_force"] == approx(-e * table["charge"] * table["value"],
                                                         rel=1e-12, abs=0)
    assert table["half_period_drag_force"][0] == -table["half_period_drag_force"][1] < 0
    assert list(table["drag_force"]) == [0, 0]


def test_shards_merge_with_their_forces(solve, etawake, tmp_path):
    deck = IONS.replace("4", "4, k_max = 20") + "&grid x_min = -5, x_max = 5, nx = 3, y = 1 /\n"
    whole = solve(deck, SWITCHED)
    for index in range(2):
        etawake("run", "deck.nml", "--set", SWITCHED, "--shard", f"{index}/2")
    etawake("merge", "-o", "parts.h5", "deck.shard-0-of-2.h5", "deck.shard-1-of-2.h5")
    with h5py.File(tmp_path / "parts.h5") as file:
        assert file.attrs["half_period_drag_force"] == whole["half_period_drag_force"] < 0
        assert np.array_equal(file["phi"], whole["phi"])


def test_a_speed_beside_a_drift_is_refused(check):
    (error,) = errors(check(edited("v_th = 1", "v_th = 1, drift = 1", IONS), "--set", SWITCHED,
                            status=2))
    assert "give that flow as the speed alone or as drifts alone" in error


def test_grains_in_the_neon_tube_attract_along_it(solve):
    result = solve(INPUTS / "neon_tube.nml", "grid.nx=21", "grid.ny=2", "solver.tolerance=1e-4",
                   "run.fields=electric")
    axis = result["phi"][0]
    assert axis == approx(axis[::-1], rel=1e-9) and axis[5] > 0 > result["phi"][1, 10]
    assert result["charge"] == approx(-2667, rel=1e-3)


def test_the_sheath_holds_its_grain_up_over_a_focus(solve):
    result = solve(INPUTS / "sheath_grain.nml", "grid.nx=27", "grid.ny=2", "solver.tolerance=1e-4",
                   "run.fields=electric")
    assert result["electric_force"] > -result["drag_force"] > 0
    assert result["x"][result["phi"][0].argmax()] < 0 < result["phi"][0].max()
