"""A Gaussian bunch, from the deck to the file."""

import json

import converged
import numpy as np
import pytest
from conftest import INPUTS, SANITIZED
from deck_tools import check_fixture, errors, place_of  # noqa: F401
from pytest import approx
from scipy.constants import e
from scipy.special import erf, erfcx, exp1
from source_tools import solve_fixture  # noqa: F401
from source_tools import (BUNCHES, COULOMB, DENSITY, ELECTRONS, LENGTH, V_TH, drag_of, read,
                          table_of)

DECKS = sorted(BUNCHES.glob("*.nml"))
ROUND = "&particle speed = 4, sigma_x = 1, sigma_perp = 1 /\n&species omega_p = 1, v_th = 1 /\n"


def in_si(charge, speed=4, along=1.0, across=1.0):
    """With speeds and sizes in the plasma's own units."""
    return (f"&run units = 'si' /\n&particle speed = {speed * V_TH!r}, charge = {charge}, "
            f"sigma_x = {along * LENGTH!r}, sigma_perp = {across * LENGTH!r} /\n"
            f"&species {ELECTRONS} /\n")


@pytest.mark.parametrize("tolerance", [1e-6] if SANITIZED else [1e-6, 1e-9])
@pytest.mark.parametrize("deck", DECKS, ids=lambda path: path.stem)
def test_meets_table(solve, deck, tolerance):
    table = table_of(deck)
    result = solve(deck, f"solver.tolerance={tolerance}", "run.fields=electric")
    r = np.hypot(table["x"], table["y"])
    assert not result["status"].any() and result["error"].max() <= tolerance
    assert result["phi_ratio"] == approx(table["phi_ratio"], rel=0, abs=tolerance)
    assert r * result["phi"] == approx(table["phi_ratio"], rel=0, abs=tolerance)
    assert r**2 * result["e_x"] == approx(table["r2_ex"], rel=0, abs=tolerance + 1e-9)
    assert [result["drag_force"]] == approx(drag_of(deck), rel=1e-6, abs=0)
    assert "k_max" not in result and "drag_error" not in result and result["warnings"] == []


def test_the_centre_has_its_potential_in_the_file_and_in_an_export(solve, etawake):
    """At rest, a round bunch has the Debye potential of a Gaussian, in closed form."""
    result = solve("&run fields = 'induced', 'electric', 'density' /\n"
                   "&particle speed = 0, charge = -3, sigma_x = 0.5 /\n"
                   "&species model = 'static', k_debye = 2 /\n&grid x = 0, 1, y = 0 /\n")
    induced = 3 * 2 * erfcx(2 * 0.5 / np.sqrt(2))
    centre = -3 * np.sqrt(2 / np.pi) / 0.5 + induced
    assert result["phi"][0, 0] == approx(centre, abs=6e-6) and result["phi_ratio"][0, 0] == 0
    assert result["phi_induced"][0, 0] == approx(induced, abs=6e-6)
    assert result["charge_density"][0, 0] == approx(-2**2 * centre / (4 * np.pi), abs=6e-6)
    assert (result["e_x"][0, 0], result["e_y"][0, 0]) == approx((0, 0), abs=2e-5)
    assert result["phi"][0, 1] - result["phi_induced"][0, 1] == approx(-3 * erf(np.sqrt(2)))
    rows = np.genfromtxt(etawake("export", "result.h5").stdout.splitlines(), delimiter=",",
                         names=True)
    assert rows["phi"][0] == result["phi"][0, 0]


@pytest.mark.parametrize("key", ["sigma_x", "sigma_perp"])
def test_one_size_makes_a_round_bunch(solve, key):
    result = solve(ROUND, f"particle.{key}=")
    assert [result["drag_force"]] == approx(drag_of(BUNCHES / "bunch_round.nml"), rel=1e-6)
    assert (result["sigma_x"], result["sigma_perp"]) == (1, 1)
    assert "round, since only one size is given" in result["said"]


def test_si_agrees_with_the_normalized_table(solve):
    deck = BUNCHES / "bunch_round.nml"
    table = table_of(deck)
    x, y = (", ".join(repr(float(own * LENGTH)) for own in table[axis]) for axis in "xy")
    result = solve(in_si(-50) + f"&grid kind = 'points', x = {x},\ny = {y} /\n")
    r = np.hypot(result["x"], result["y"])
    assert r * result["phi"] / (-50 * COULOMB) == approx(table["phi_ratio"], rel=0, abs=1e-6)
    assert [result["drag_force"] * LENGTH**2 / (50**2 * e * COULOMB)] == approx(drag_of(deck), 1e-6)
    assert "rigid and not relativistic" in result["said"]


def test_the_resolved_deck_repeats_the_run(solve):
    first = solve(ROUND + "&grid x = -5, 0, y = 0, 1 /\n", "particle.sigma_perp=")
    again = solve(first["resolved_deck"])
    assert again["fingerprint"] == first["fingerprint"] and (again["phi"] == first["phi"]).all()


def test_a_sweep_of_the_length_has_the_cold_fluids_drag(solve):
    table = solve("&particle speed = 2, sigma_perp = 1 /\n&species omega_p = 1, v_th = 0 /\n"
                  "&sweep key = 'particle.sigma_x', values = 0.5, 2, 4 /\n")
    k, s = 1 / 2, 1 / 8
    assert table["drag_force"] == approx(
        -k**2 / 2 * np.exp(2 * s - (k * table["value"])**2) * exp1(2 * s), rel=1e-6)
    assert table["format_version"] == 3 and not table["status"].any()


def peak_ratio(charge, along, across):
    """The bunch's density at its centre, over the plasma's."""
    return abs(charge) / ((2 * np.pi)**1.5 * along * across**2 * LENGTH**3) / DENSITY


@pytest.mark.parametrize("charge, warns", [(-5000, False), (-6000, True)])
def test_a_bunch_is_judged_by_its_own_density(solve, etawake, charge, warns):
    """At rest, its cloud is Debye's. A point of that charge would draw other warnings."""
    result = solve(in_si(charge, speed=0, along=1.0, across=1.0))
    screened = 1 - np.sqrt(np.pi / 2) * erfcx(1 / np.sqrt(2))  # k sigma is 1
    expected = peak_ratio(charge, 1.0, 1.0) * screened
    assert result["density_change"] == approx(expected, rel=0.02)
    assert (expected > 0.1) == warns and result["warnings"] == ["dense_cloud"] * warns
    assert not {"coupling", "nonlinear_radius", "first_peak_over_flow_energy"} & set(result)
    info = etawake("info", "result.h5").stdout
    assert f"{result['density_change']:.2g} at most" in info and "nonlinear radius" not in info
    validity = json.loads(etawake("info", "--json", "result.h5").stdout)["validity"]
    assert validity["density_change"] == result["density_change"]


def test_a_sweep_tells_of_its_densest_bunch(solve):
    table = solve(in_si(1, speed=0) + "&sweep key = 'particle.charge', values = 10, 3e4, 2e4 /\n")
    assert table["density_change"] / table["value"] == approx(table["density_change"][0] / 10)
    assert "too dense for linear response in 2 of 3 cases" in table["said"]


def test_a_fast_bunch_is_told_that_its_motion_is_not_relativistic(solve):
    result = solve(in_si(-10), "particle.speed=2.9e8")
    assert result["warnings"] == ["relativistic_speed"]
    assert "0.97 times that of light, but the motion is not treated as relativ" in result["said"]


def test_a_mass_gives_the_speed_but_no_close_collisions_or_range(solve):
    plain = solve(in_si(-10))
    heavy = solve(in_si(-10), "particle.mass_amu=1")
    assert heavy["warnings"] == ["bunch_mass"]
    assert heavy["drag_force"] == approx(plain["drag_force"], rel=1e-6, abs=0)
    curve = solve(in_si(-10) + "&sweep key = 'particle.energy_ev', values = 1e4, 2e4 /\n",
                  "particle.mass_amu=1")
    assert "range" not in curve and (curve["stopping_power"] > 0).all() and not curve["warnings"]


@pytest.mark.parametrize("old, new, at, words", [
    ("speed = 4", "speed = 4, k_max = 9", "k_max", "own size cuts off its drag; remove k_max"),
    ("v_th = 1", "v_th = 1, k_max = 9", "k_max", "not used with sigma_x = 1 (line 1"),
    ("sigma_x = 1", "sigma_x = 0", "0", "sigma_x = 0 is out of range; give a number above 0"),
    ("sigma_perp = 1", "sigma_perp = -2", "-2", "give a number above 0"),
    ("sigma_x = 1", "sigma_x = 1e40", "sigma_x", "1e+30"),
    ("sigma_x", "sigma_z", "sigma_z", "'sigma_x' (The rms length along x of a Gaussian"),
    ("sigma_perp", "sigma_r", "sigma_r", "'sigma_perp'"),
    ("v_th = 1 /", "v_th = 1 / &solver method = 'romberg' /", "method", "spectral"),
], ids=["k_max", "species k_max", "zero", "negative", "huge", "sigma_z", "sigma_r", "romberg"])
def test_refusals(check, old, new, at, words):
    deck = ROUND.replace(old, new)
    [error] = errors(check(deck, status=2))
    assert error.startswith("deck.nml:{}:{}: ".format(*place_of(at, deck))) and words in error


def test_a_plasma_with_no_axis_gives_the_drag_but_no_wake(solve, check):
    """The second stream is too faint to change the drag."""
    deck = ROUND + "&species omega_p = 1e-4, v_th = 1, drift_y = 1 /\n"
    result = solve(deck)
    assert [result["drag_force"]] == approx(drag_of(BUNCHES / "bunch_round.nml"), rel=1e-6)
    assert np.isnan(result["phi"]) and "wake: not solved" in result["said"]
    [error] = errors(check(deck + "&grid x = -1, y = 0 /", status=2))
    assert error.startswith("deck.nml:{}:{}: ".format(*place_of("sigma_x", deck)))


def test_a_long_bunch_leaves_no_wave_for_a_grid_to_miss(check):
    deck = ("&particle speed = 30 /\n&species omega_p = 1, v_th = 1 /\n"
            "&grid x_min = -3000, x_max = 100, nx = 21, y = 5 /\n")
    assert "too coarse" in check(deck).stderr
    assert "too coarse" in check(deck, "--set", "particle.sigma_x=20").stderr
    assert check(deck, "--set", "particle.sigma_x=200").stderr == ""


def test_the_example_has_the_cold_fluids_field(etawake, tmp_path):
    """Its speed is 75 thermal speeds."""
    etawake("run", INPUTS / "bunch.nml", "--set", "grid.y=0")
    result = read(tmp_path / "bunch.h5")
    k = 2 * np.pi / result["wavelength"]
    s = (k * result["sigma_perp"])**2 / 2
    across = converged.integral(lambda t: np.exp(-t) / (t + s), 0, 60)
    wave = (-result["charge_factor"] * k**2 * np.exp(-(k * result["sigma_x"])**2 / 2) * across
            * np.cos(k * result["x"]))
    behind = result["x"] < -3e-4
    assert result["e_x"][0, behind] == approx(wave[behind], abs=0.05 * wave.max())
    assert result["wavelength"] == approx(2.5e-4, rel=0.02) and result["density_change"] < 0.1
