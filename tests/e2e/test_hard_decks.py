"""The decks of tests/hard_decks, and what is said of a point that is given up."""

import json

import h5py
import numpy as np
import pytest
from conftest import SOURCE
from pytest import approx

DECKS = SOURCE / "tests" / "hard_decks"


@pytest.fixture
def solve(etawake, tmp_path):
    """Runs a deck, and returns its messages, datasets and root attributes."""

    def run(name, *settings, status=0):
        done = etawake("run", DECKS / f"{name}.nml", "-q", "-o", "out.h5", "--force",
                       *(f"--set={setting}" for setting in settings), status=status)
        with h5py.File(tmp_path / "out.h5") as file:
            arrays = {key: value[...].ravel() for key, value in file.items()
                      if isinstance(value, h5py.Dataset)}
            return {"said": done.stderr, **arrays, **file.attrs, **file["accuracy"].attrs}

    return run


# The last number is half a unit of the last digit given.
@pytest.mark.parametrize("name, ratios, rounding", [
    ("helium", [0.230458572], 5e-10), ("trace_species", [0.020044669], 5e-10),
    ("cold_ions", [0.975403630], 5e-10), ("tiny_temperature", [0.376263, 0.062089], 5e-7),
    ("flat", [0.87089947], 5e-9)])
def test_potential_at_every_tolerance(solve, name, ratios, rounding):
    for tolerance in 0.1, 1e-2, 1e-3, 1e-5, 1e-6, 1e-7, 1e-9:
        found = solve(name, f"solver.tolerance={tolerance}")
        assert found["phi_ratio"] == approx(ratios, abs=tolerance + rounding)


@pytest.mark.parametrize("v_th", [1e-9, 1e-12, 1e-20, 2e-30])
def test_the_cold_limit(solve, v_th):
    """At the charge, phi - phi_0 is -int Re sqrt(Phi) du.

    For cold ions alone that is -(pi/2) omega_p/V. With static electrons at the Mach number M, it
    gains k_e int sqrt(1 - 1/(M u)^2) du from u = 1/M on. Here omega_p/V = 1/2 and M = 2.
    """
    found = solve("tiny_temperature", f"species.v_th={v_th}", "run.fields=induced,electric",
                  "grid.x=0,1,3")
    induced = -np.pi / 4 - (np.sqrt(3) - np.arccos(1 / 2)) / 2
    assert found["phi_induced"][0] == approx(induced, abs=1e-6 * np.hypot(1, 1 / 2))
    assert found["phi_ratio"][1:] == approx([0.376263, 0.062089], abs=1.5e-6)


@pytest.mark.parametrize("name, ratio, method", [
    ("cold_off_axis", 0.258682, "romberg"), ("cold_off_axis", 0.258682, "spectral"),
    ("electron_beam", 0.740469, "spectral")])
def test_points_beside_a_cold_wake(solve, name, ratio, method):
    for tolerance in 1e-2, 1e-6, 1e-9:
        found = solve(name, f"solver.method={method}", f"solver.tolerance={tolerance}")
        assert found["phi_ratio"] == approx([ratio], abs=tolerance + 5e-7)


def test_a_point_that_is_given_up_says_why(etawake, solve):
    """The point is thirty million radians down the wake."""
    found = solve("electron_beam", "grid.x=-1e5", status=3)
    assert found["status"] == [1] and found["missed_for_waves"] == 1
    assert np.isnan(found["phi_ratio"][0]) and found["error"][0] > 1
    assert "NaN" in found["said"] and "points_without_value" in found
    for said in (found["said"], etawake("info", "--no-extrema", "out.h5").stdout,
                 etawake("check", DECKS / "electron_beam.nml", "--set=grid.x=-1e5").stderr):
        assert "undamped waves" in said and "try a warmer species" in said


@pytest.mark.parametrize("settings, count, words", [
    (["grid.x=1e100", "solver.method=spectral"], "missed_for_range", "check the units"),
    (["grid.x=-1e-9", "grid.y=1e-17", "run.fields=electric", "solver.tolerance=1e-11",
      "species.omega_p=1e9", "species.k_debye=1e9"], "missed_for_rounding", "looser tolerance"),
    (["grid.x=-30", "species.v_th=0.1", "solver.method=classic"], "missed_for_stopping_rule",
     "'romberg'")], ids=lambda value: value if isinstance(value, str) else "")
def test_each_cause_is_named(solve, settings, count, words):
    found = solve("tiny_temperature", *settings, status=3)
    assert found[count] == found["missed_points"] == 1 and words in found["said"]


def test_causes_survive_shards(etawake, tmp_path):
    for index in range(2):
        etawake("run", DECKS / "electron_beam.nml", "--set=grid.x=-1e5,1e90", "--shard",
                f"{index}/2", "-o", f"{index}.h5", status=3 if index == 0 else 0)
    said = etawake("merge", "-o", "whole.h5", "0.h5", "1.h5", status=3).stderr
    assert "2 of them could not be solved" in said
    assert "undamped waves" in said and "check the units" in said


@pytest.mark.parametrize("name", ["unstable_current", "unstable_beam"])
def test_unstable_plasmas_are_refused(etawake, name):
    assert "unstable" in etawake("run", DECKS / f"{name}.nml", status=2).stderr


def test_very_slow_growth_draws_a_warning(solve):
    found = solve("opposed_streams", "species.1.drift=2.4", "species.1.collision_rate=1e-7",
                  "particle.k_max=")
    assert "warning: collisions let this stream drive very long waves" in found["said"]


def test_drags_that_are_hard_to_settle(solve):
    assert solve("rare_collisions")["drag_force"] == approx(-0.0122366, abs=5e-8)
    assert solve("opposed_streams")["drag_force"] == approx(0, abs=1e-14)
    assert solve("opposed_streams", "species.1.collision_rate=0.1",
                 "species.2.collision_rate=0.1")["drag_force"] == approx(0, abs=1e-14)


@pytest.mark.parametrize("name, expected", [
    ("streaming_electrons", {"first_minimum": (3.92009e-3, -8.89412e-7),
                             "first_maximum": (13.3830e-3, 4.96852e-7)}),
    ("sharp_kappa", {"first_minimum": (-0.078926, -6.44145)})], ids=["side", "start"])
def test_extrema(etawake, solve, name, expected):
    solve(name)
    found = json.loads(etawake("info", "--json", "out.h5").stdout)["extrema"]
    for which, (x, phi) in expected.items():
        assert (found[which]["x"], found[which]["phi"]) == approx((x, phi), rel=7e-6)


def test_electrons_that_stream_past_ions_at_rest_set_the_side(etawake, tmp_path):
    ions = "&species density = 1e14, temperature_ev = 1e4, mass_amu = 40 /\n"
    (tmp_path / "deck.nml").write_text((DECKS / "streaming_electrons.nml").read_text().replace(
        "drift=2e6", "drift=4e5") + ions)
    etawake("run", "deck.nml")
    found = json.loads(etawake("info", "--json", "deck.h5").stdout)["extrema"]
    assert found["first_minimum"]["x"] > 0 > found["first_minimum"]["phi"]


def test_a_species_that_is_off_has_no_debye_length(etawake, solve):
    solve("tiny_temperature", "species.k_debye=0")
    text = etawake("info", "--no-extrema", "out.h5").stdout
    assert "static, no Debye length" in text and "length inf" not in text
