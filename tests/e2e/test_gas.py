"""What ions take from the gas, its pressure and the field."""

import json

import h5py
import numpy as np
import pytest
from deck_tools import check_fixture, edited, errors, place_of  # noqa: F401
from dust_tools import GAS, NEON_AMU, TUBE, derived
from pytest import approx
from scipy.constants import atomic_mass, e, k, physical_constants
from source_tools import solve_fixture  # noqa: F401

IONS = "model = 'field_driven', density = 2e14"
BACKGROUND = "gas = 'neon', pressure = 60, electric_field = 220"
DRIFT, RATE = -162.5, e * 220 / (NEON_AMU * atomic_mass * 162.5)


def with_ions(keys, deck=GAS):
    return edited(IONS, f"{IONS}, {keys}", deck)


def with_background(keys, deck=GAS):
    return edited(BACKGROUND, keys, deck)


@pytest.mark.parametrize("gas, mass, pressure, field, speed", [
    ("helium", 4.002602, 100, 1000, 1028.0), ("neon", NEON_AMU, 60, 220, 162.5),
    ("argon", 39.948, 40, 250, 103.8)])
def test_the_field_sets_the_drift_and_the_rate(check, gas, mass, pressure, field, speed):
    done = check(with_background(f"gas = '{gas}', pressure = {pressure}, electric_field = {field}"))
    drift = derived(done.stdout, "drift")
    assert drift == approx(-speed, abs=0.05) and done.stderr == ""
    assert -derived(done.stdout, "collision_rate") * drift * mass * atomic_mass == approx(
        e * field, rel=1e-8)
    assert (derived(done.stdout, "mass_amu"), derived(done.stdout, "temperature_k")) == (mass, 300)
    assert f"{-speed:.4g} m/s for ions, derived from the gas" in done.stdout
    assert "modified Frost formula (Khrapak and Khrapak, 2019)" in done.stdout


# Reduced mobilities in cm^2/V s, by E/N in townsends. They were measured by Hornbeck (1951) and
# Beaty and Patterson (1968), and collected by Ellis and others (1976).
@pytest.mark.parametrize("gas, measured", [
    ("helium", {10: 10.2, 100: 7.67, 700: 3.57}), ("neon", {10: 4.035, 100: 2.96, 1500: 0.99}),
    ("argon", {10: 1.53, 100: 1.27, 2000: 0.40})])
def test_the_fit_meets_measurements_over_the_range_that_it_names(check, gas, measured):
    loschmidt = physical_constants["Loschmidt constant (273.15 K, 101.325 kPa)"][0]
    for townsends, mobility in measured.items():
        field = townsends * 1e-21 * 200 / (k * 300)
        done = check(with_background(f"gas = '{gas}', pressure = 200, electric_field = {field}"))
        assert -derived(done.stdout, "drift") == approx(
            mobility * 1e-4 * loschmidt * townsends * 1e-21, rel=0.03)
        assert f"up to {max(measured)} Td" in done.stdout


def test_a_warmer_gas_scales_as_for_a_constant_cross_section(check):
    """At one E/p, speeds go as the root of T, and the rate as the density times that."""
    done = check(with_background(BACKGROUND + ", gas_temperature_k = 400"))
    assert derived(done.stdout, "drift") == approx(DRIFT * np.sqrt(4 / 3), rel=3e-4)
    assert derived(done.stdout, "collision_rate") == approx(RATE * np.sqrt(3 / 4), rel=3e-4)
    assert derived(done.stdout, "temperature_k") == 400 and done.stderr == ""


@pytest.mark.parametrize("given, key", [
    ("drift = -50", "drift"), ("drift = 0", "drift"), ("flow_mach = 0.01", "drift"),
    ("collision_rate = 1e7", "collision_rate"), ("mass_amu = 22", "mass_amu"),
    ("temperature_ev = 0.04", "temperature_k"), ("temperature_k = 400", "temperature_k"),
    ("temperature_ratio = 100", "temperature_k")])
def test_a_given_value_wins_and_leaves_the_others(check, given, key):
    done = check(with_ions(given))
    others = {"drift": DRIFT, "collision_rate": RATE, "mass_amu": NEON_AMU, "temperature_k": 300}
    del others[key]
    assert {own: derived(done.stdout, own) for own in others} == approx(others, rel=3e-4)
    assert f"  ! {key} = " not in done.stdout and done.stderr == ""
    assert ("as given; the gas gives" in done.stdout) == (key in ("drift", "collision_rate"))


def test_without_a_field_the_rate_is_that_of_the_drift(check):
    done = check(with_ions(f"drift = {DRIFT}", with_background("gas = 'neon', pressure = 60")))
    assert derived(done.stdout, "collision_rate") == approx(RATE, rel=3e-4)


def test_a_negative_field_reverses_the_drift(check):
    assert derived(check(edited("= 220", "= -220", GAS)).stdout, "drift") == approx(-DRIFT, 3e-4)


def test_the_wake_is_that_of_the_numbers_written_out(solve, check):
    resolved = check(GAS).stdout
    keys = ", ".join(f"{key} = {derived(resolved, key)!r}"
                     for key in ("drift", "collision_rate", "mass_amu", "temperature_k"))
    own, plain = solve(GAS), solve(with_ions(keys, with_background("")))
    assert own["phi"] == plain["phi"] != 0
    assert (own["gas"], own["pressure"], own["electric_field"]) == ("neon", 60, 220)
    assert own["reduced_field"] == approx(220 * k * 300 / 60 / 1e-21)
    assert (own["gas_drift"], own["gas_collision_rate"]) == approx((DRIFT, RATE), rel=3e-4)
    assert "Frost" in own["gas_source"] and not {"gas", "gas_source", "pressure"} & set(plain)


def test_the_resolved_deck_repeats_the_run(solve, etawake):
    first = solve(TUBE + "&grid x = -2e-4, y = 1e-4 /\n")
    assert derived(first["resolved_deck"], "charge") == first["charge"]
    again = solve(etawake("info", "--deck", "result.h5").stdout)
    for name in ("phi", "charge", "drag_force", "electric_force", "fingerprint", "resolved_deck",
                 "warnings", "charge_source"):
        assert again[name] == first[name]
    said = etawake("info", "result.h5").stdout
    assert "derived from the gas" in said and "from the balance of currents" in said
    assert json.loads(etawake("info", "--json", "result.h5").stdout)["radius"] == 1.3e-6


def test_each_case_of_a_sweep_derives_its_own(solve, etawake, tmp_path):
    sweep = TUBE + "&sweep key = 'background.pressure', values = 60, 100 /\n"
    table = solve(sweep)
    assert table["gas_drift"][0] == approx(DRIFT, rel=3e-4)
    assert table["gas_drift"] * table["gas_collision_rate"] == approx([DRIFT * RATE] * 2)
    assert table["charge"] == approx([-2667, -2000], rel=1e-3)
    assert table["electric_force"] == approx(-220 * e * table["charge"], rel=1e-12)
    assert "Frost" in table["gas_source"] and "Lampe" in table["charge_source"]
    with h5py.File(tmp_path / "result.case-0001.h5") as case:
        assert case.attrs["drag_force"] == table["drag_force"][1] < 0
    assert list(solve(table["resolved_deck"])["charge"]) == list(table["charge"])


def test_the_advice_for_another_gas_works(check):
    deck = edited("'neon'", "'krypton'", GAS)
    (error,) = errors(check(deck, status=2))
    assert error.startswith("deck.nml:%d:%d:" % place_of("'krypton'", deck))
    assert "'helium', 'neon' or 'argon'" in error and "leave out gas and pressure" in error
    done = check(with_ions("mass_amu = 83.8, temperature_k = 300, collision_rate = 4e6",
                           with_background("electric_field = 220")))
    assert derived(done.stdout, "drift") == approx(-e * 220 / (83.8 * atomic_mass * 4e6), rel=1e-8)
    assert done.stderr == "" and "Frost" not in done.stdout


@pytest.mark.parametrize("deck, words", [
    (with_background("gas = 'neon'"), "gas needs its pressure; add pressure"),
    (with_background("pressure = 60"), "pressure needs a gas; add gas = 'helium'"),
    (with_background(BACKGROUND + ", gas_temperature_k = 0"), "give a number above 0"),
    (with_background("gas = 'neon', pressure = 0.6 mbar"), "pressure = 60"),
    (with_background("gas = 'neon', pressure = 450 mTorr"), "pressure = 59.99"),
    (with_background("gas = 'neon', pressure = 60, electric_field = 2.2 V/cm"), "field = 220"),
    (edited("model = 'field_driven'", "temperature_k = 300", GAS),
     "or set model = 'field_driven' to take it from the gas"),
    (edited("model = 'static', ", "", GAS), "for electrons that only screen, set model = 'static'"),
    ("&particle speed = 1 /\n&species omega_p = 1, v_th = 1 /\n&background pressure = 3 /\n",
     "give the ions' drift and collision_rate in normalized units instead"),
    ("&particle speed = 1, radius = 1 /\n&species omega_p = 1, v_th = 1 /\n",
     "give charge and k_max in normalized units instead")])
def test_one_slip_draws_one_error(check, deck, words):
    (error,) = errors(check(deck, status=2))
    assert words in error


MAXWELLIAN = edited("model = 'field_driven'", "temperature_k = 300, mass_amu = 20.18", GAS)


@pytest.mark.parametrize("deck, kind, words", [
    (with_background("gas = 'neon', pressure = 0.6, electric_field = 1"), "low_pressure",
     "if you meant mbar, write 60, and if torr, 79.9934"),
    (with_background("gas = 'neon', pressure = 100, electric_field = 4e4"), "strong_field",
     "checked only up to 1500 Td"),
    (with_background(BACKGROUND + ", gas_temperature_k = 77"), "gas_temperature", "at 300 K"),
    (with_ions("mass_amu = 40"), "foreign_ion", "singly charged neon ions"),
    (MAXWELLIAN, "idle_gas", "leaves the ions at rest"),
    (edited("speed = 0", "speed = 100", MAXWELLIAN), "idle_gas", "gas has no effect")])
def test_a_doubt_stays_with_the_result(solve, deck, kind, words):
    result = solve(deck)
    assert result["warnings"] == [kind] and words in result["said"]
