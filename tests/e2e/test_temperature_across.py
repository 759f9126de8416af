"""temperature_perp_ev and temperature_perp_k are other ways to give v_th_perp."""

from math import sqrt

import h5py
import numpy as np
import pytest
from deck_tools import ARGON, CLEAN, check_fixture, edited, errors, settings  # noqa: F401

# sqrt(T/m) in m/s for 1 amu, at 1 eV and at 1 K.
SPEED_EV, SPEED_K = 9822.695, 91.18367


def ions(keys):
    return edited("mass_amu = 40", f"mass_amu = 40, {keys}", ARGON)


@pytest.fixture(name="solve")
def solve_fixture(etawake, tmp_path):
    def solve(deck, result="deck.h5"):
        (tmp_path / "deck.nml").write_text(deck)
        etawake("run", "deck.nml", "--force", "--set", "grid.x=-1e-3,-2e-4")
        with h5py.File(tmp_path / result) as file:
            return file["phi_ratio"][...]

    return solve


@pytest.mark.parametrize("given, speed", [("temperature_perp_ev = 0.5", SPEED_EV * sqrt(0.5 / 40)),
                                          ("temperature_perp_k = 4e3", SPEED_K * sqrt(4e3 / 40))])
def test_wake_is_that_of_the_thermal_speed(solve, given, speed):
    wake = solve(ions(given))
    assert wake == pytest.approx(solve(ions(f"v_th_perp = {speed}")), abs=3e-6)
    assert np.abs(wake - solve(ARGON)).max() > 0.01


def test_equal_temperatures_are_isotropic_about_any_axis(solve):
    assert np.array_equal(solve(ions("temperature_perp_k = 300, axis = 1, 2, 3")), solve(ARGON))


def test_sweep_replaces_the_other_ways_to_give_it(solve):
    sweep = "&sweep key = 'species.temperature_perp_ev', values = 0.1, 0.5 /\n"
    assert np.array_equal(solve(ions("v_th_perp = 9") + sweep, "deck.case-0001.h5"),
                          solve(ions("temperature_perp_ev = 0.5")))


@pytest.mark.parametrize("old", ["v_th_perp = 9", "temperature_perp_ev = 1"])
def test_override_replaces_them_and_the_resolved_deck_keeps_it(check, old):
    done = check(ions(old + ", axis = 1, 0, 0"), "--set", "species.temperature_perp_k=900")
    assert done.stderr == "" and settings(done.stdout).count("_perp") == 1
    assert "temperature_perp_k = 900\n" in done.stdout
    assert check(done.stdout).stdout == done.stdout


@pytest.mark.parametrize("key", ["temperature_perp_ev", "temperature_perp_k"])
@pytest.mark.parametrize("deck, said", [
    (ions("KEY = 1, v_th_perp = 9"), "keep only one"),
    (ions("temperature_perp_ev = 1, temperature_perp_k = 1"), "keep only one"),
    (ions("KEY = 0"), "KEY = 0 is out of range"),
    (ions("KEY = 1, collision_rate = 1e5"), "KEY is not used with collision_rate"),
    (ions("KEY = 1, axis = 1, 1, 0") + "&background magnetic_field = 1 /",
     "axis is not used with magnetic_field"),
    (ions("KEY = 1, model = 'lorentzian'"), "KEY is not used with model"),
    (edited("v_th = 1.0", "v_th = 1.0, KEY = 1", CLEAN), "KEY is not used with units"),
    (ions("KEY = 1").replace("= 300", "= 0"), "zero temperature across it"),
], ids="speed both zero collisions field model units cold".split())
def test_conflict(check, key, deck, said):
    [error] = errors(check(deck.replace("KEY", key), status=2))
    assert said.replace("KEY", key) in error
