"""A deck with no grid and nothing else to compute gets a window that shows its wake."""

import math
import re

import h5py
import numpy as np
import pytest
from deck_tools import check_fixture, edited, settings  # noqa: F401
from run_tools import folder_fixture  # noqa: F401

MACH_2 = """\
&particle mach = 2 /
&species omega_p = 1, v_th = 0.125 /
&species model = 'static', k_debye = 1 /
&solver tolerance = 1e-2 /
"""


def chosen(messages):
    return re.search(r"chosen window:? +(&grid .* /)$", messages, re.M)[1]


def window(done):
    keys = re.findall(r"(\w+) = ([^ ,]+)", chosen(done.stdout))
    return {key: float(value) for key, value in keys}


def test_check_and_run_name_a_window_that_repeats_the_run_when_pasted(etawake, check, folder):
    checked = check(MACH_2)
    said = folder.run()
    assert chosen(said) == chosen(checked.stdout) and "warning" not in said + checked.stderr
    first = folder.attributes("/")["fingerprint"]
    stored = etawake("info", "--deck", "deck.h5").stdout
    pasted = check(MACH_2 + chosen(said))
    assert settings(pasted.stdout) == settings(checked.stdout) == stored
    assert "chosen window" not in pasted.stdout
    folder.run("--force")  # the deck is now the pasted one
    assert folder.attributes("/")["fingerprint"] == first


def test_the_window_holds_the_cloud_the_cone_and_several_waves(folder):
    folder.deck(MACH_2)
    folder.run("--set", "solver.method=spectral")
    with h5py.File(folder / "deck.h5") as result:
        x, y, ratio = (result[name][...] for name in ("x", "y", "phi_ratio"))
    assert 6 <= np.count_nonzero(np.diff(np.sign(ratio[0, x < 0]))) <= 12
    assert math.tan(math.asin(1 / 2)) < y[-1] / -x[0] < 1
    assert np.abs(ratio[:, -1]).max() < 0.02  # ahead
    assert np.count_nonzero(ratio[0, x >= 0] > 0.1) >= 8


def test_a_charge_at_rest_gets_its_cloud(check):
    own = window(check("&particle speed = 0 /\n&species model = 'static', k_debye = 100 /"))
    assert 0.03 < own["x_max"] == -own["x_min"] == own["y_max"] < 0.1


@pytest.mark.parametrize("drifts", [(2, 0, 0), (0, -2, 0), (0, 0, 2), (-1, 1, 0), (1, 1, -1)])
def test_the_window_lies_downstream(check, drifts):
    flow = "v_th = 0.125, drift = {}, drift_y = {}, drift_z = {}".format(*drifts)
    done = check(edited("mach = 2", "speed = 0", edited("v_th = 0.125", flow, MACH_2)))
    own = window(done)
    for name, drift in zip("xyz", drifts):
        if drift:  # a wavelength is 2 pi times the flow
            ahead, behind = sorted(np.sign(drift) * own[name + end] for end in ("_min", "_max"))
            assert behind >= 2 * 2 * math.pi * abs(drift) and 0 < -ahead < behind / 2
    assert done.stderr == ""


@pytest.mark.parametrize("speed", [0, 1])
def test_a_rounding_error_in_a_round_scale_does_not_move_the_window(check, speed):
    deck = f"&particle speed = {speed} /\n&species omega_p = {{}}, v_th = 0.1 /"
    assert window(check(deck.format(1 - 1e-12))) == window(check(deck.format(1 + 1e-12)))


@pytest.mark.parametrize("more", [
    "&sweep key = 'particle.charge', values = 1, 2 /", "&particle mach = 2, k_max = 9 /"])
def test_a_sweep_or_a_drag_still_computes_no_map(check, more):
    deck = MACH_2 + more if "sweep" in more else edited("&particle mach = 2 /", more, MACH_2)
    done = check(deck)
    assert "chosen window" not in done.stdout and "  x = 0\n  y = 0\n" in done.stdout


def test_a_grid_that_is_begun_must_be_finished(check):
    assert "has no x_min" in check(MACH_2 + "&grid nx = 50 /", status=2).stderr
