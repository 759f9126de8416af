"""The warning of a grid that is too coarse for its wake, as the program gives it.

test_python_grids.py holds it against the solved wake, for random plasmas and grids.
"""

import json
import re

import h5py
import numpy as np
import pytest
from conftest import INPUTS
from deck_tools import ARGON, check_fixture, edited, place_of  # noqa: F401

COARSE = "too coarse"
SLOW = """\
&particle mach = 0.1 /
&species name = 'ions', omega_p = 1, v_th = 0.02 /
&species model = 'static', k_debye = 1 /
"""
MAP = "&grid x_min = -60, x_max = 6, nx = 100, y_max = 20, ny = 40 /\n"
AXIS = "&grid x_min = -60, x_max = 6, nx = 100, y = 0 /\n"
# Of Bohm and Gross: (k V)^2 = 1 / (1 + 1/k^2) + 3 (k v_th)^2, to 1%.
WAVELENGTH = 0.592


def advice(done):
    return re.search(r"; set (.*?)(\. Another.*| \(in the sweep.*)?$", done.stderr, re.M)[1]


def overrides(done):
    return [word for key, value in re.findall(r"(\w+) = ([-+.e\d]*\d)", advice(done))
            for word in ("--set", f"grid.{key}={value}")]


def crest_spacing(path):
    with h5py.File(path) as result:
        x, ratio = result["x"][:], result["phi_ratio"][0]
    crests = x[1:-1][(ratio[1:-1] > ratio[:-2]) & (ratio[1:-1] > ratio[2:]) & (x[1:-1] < -2)]
    return np.diff(crests).mean()


def test_the_advice_turns_a_false_wavelength_into_the_true_one(etawake, tmp_path):
    (tmp_path / "deck.nml").write_text(SLOW + AXIS)
    done = etawake("run", "deck.nml", "-q")
    assert "deck.nml:{}:{}: warning: ".format(*place_of("nx", SLOW + AXIS)) in done.stderr
    said = re.search(r"along x .* waves of length (\S+), and the step is 0.667;", done.stderr)
    assert float(said[1]) == pytest.approx(WAVELENGTH, rel=0.05)
    assert crest_spacing(tmp_path / "deck.h5") > 8 * WAVELENGTH
    stored = json.loads(etawake("info", "--json", "deck.h5").stdout)["warnings"]
    assert [(own["kind"], own["key"]) for own in stored] == [("coarse_grid", "grid.nx")]

    assert etawake("run", "deck.nml", "-q", "--force", *overrides(done)).stderr == ""
    assert crest_spacing(tmp_path / "deck.h5") == pytest.approx(WAVELENGTH, rel=0.02)


def test_a_sweep_names_the_case_and_keeps_the_warning_with_it(etawake, check, tmp_path):
    for values, named in (("1, 0.1", "(in the sweep, at mach = 0.1)"),
                          ("0.1, 1", "the wake at particle.mach = 0.1,")):
        done = check(SLOW + MAP + f"&sweep key = 'particle.mach', values = {values} /")
        assert done.stderr.count(COARSE) == 1 and named in done.stderr
    assert COARSE not in check((tmp_path / "deck.nml").read_text(), *overrides(done)).stderr
    etawake("run", "deck.nml", "--set", "grid.y=0", "--set", "solver.tolerance=1e-3")
    kinds = []
    for name in ("deck.case-0000.h5", "deck.case-0001.h5", "deck.h5"):
        with h5py.File(tmp_path / name) as result:
            kinds.append([own.attrs["kind"] for own in result["warnings"].values()])
    assert kinds == [["coarse_grid"], [], ["coarse_grid"]]


LISTED = ", ".join(str(0 - n**1.5) for n in range(20))


@pytest.mark.parametrize("deck, said", [
    (SLOW + MAP, r"along x .*; set nx = \d+ and ny = \d+$"),
    (SLOW + "&grid x = -40, y_max = 8, ny = 12 /", r"along y .*; set ny = \d+$"),
    (SLOW + "&grid x = -40, y = 0, z_max = 8, nz = 12 /", r"along z .*; set nz = \d+$"),
    (SLOW + f"&grid x = {LISTED}, y = 0 /",
     r"set x_min = -82.8191, x_max = 0, nx = \d+ in place of the list x$"),
    (SLOW + "&grid kind = 'polar', r = 40, psi_min = 160, psi_max = 180, npsi = 21 /",
     r"along psi .* degrees, and the step is 1 degrees; set npsi = \d+$"),
    (SLOW + edited("&grid", "&grid lengths = 'wake',", edited("100", "23", AXIS)),
     r"length 5\.\d+ 'wake' lengths, and the step is 3 'wake' lengths; set nx = \d+$"),
    (edited("x = -1e-3", "x_min = -0.03, x_max = 0, nx = 13", ARGON), r"the step is 0.0025 m; "),
    (SLOW + AXIS + "&solver method = 'classic' /", "set nx"),
    (SLOW + AXIS + "&solver method = 'spectral' /", "set nx"),
    # Stripes run ahead of the charge along a strong field, and a cold gas has Friedel's ripples.
    ("&particle speed = 1 /\n&species omega_p = 1, v_th = 0.1, omega_c = 5 /\n"
     "&grid x = 30, y_max = 60, ny = 13 /", r"along y there are waves of length 6\.\d"),
    ("&particle speed = 0 /\n&species model = 'fermi', omega_p = 1, v_fermi = 1, k_fermi = 1, "
     "theta = 0 /\n&grid x_min = 20, x_max = 60, nx = 14, y = 0 /", "waves of length 3.14,"),
], ids=["map", "y", "z", "list", "psi", "lengths", "si", "classic", "spectral", "stripes", "fermi"])
def test_the_warning_speaks_in_the_grids_own_keys_and_its_advice_removes_it(check, deck, said):
    done = check(deck)
    assert re.search(said, done.stderr, re.M), done.stderr
    assert COARSE not in check(deck, *overrides(done)).stderr


def test_a_window_that_no_grid_can_resolve_gets_no_count(check):
    done = check(edited("0.1", "1", edited("0.02", "0", SLOW))
                 + "&grid x_min = -1e6, x_max = 0, nx = 100, y_max = 1e5, ny = 100 /")
    assert "cover a smaller region" in done.stderr and "set nx" not in done.stderr


FAR = "&grid x_min = -90, x_max = -30, nx = 50, y = 0 /\n"
DAMPED = edited("v_th = 0.02", "v_th = 0.02, collision_rate = 0.05", SLOW)


@pytest.mark.parametrize("deck", [
    edited("0.1", "1", SLOW) + MAP,
    edited("0.1", "0", SLOW) + MAP,
    edited("0.1", "0.03", SLOW) + MAP,  # which damps the wake within a step
    SLOW + "&grid x_min = 1, x_max = 60, nx = 30, y_max = 20, ny = 40 /",
    SLOW + "&grid x_min = -60, x_max = 0, nx = 30, y = 200 /",
    edited("v_th", "drift = 0.2, v_th", SLOW) + FAR,
    edited("0.05", "0.5", DAMPED) + FAR,
    DAMPED + FAR + "&solver tolerance = 0.1 /",
    SLOW + "&grid x = -50, -30, -20, -10, -5, y = 0, 1, 2 /",
    SLOW + f"&grid kind = 'points', x = {LISTED}, y = 20*0 /",
    SLOW + "&grid x = " + ", ".join(f"{start - n / 20}" for start in (-5, -50) for n in range(9))
    + ", y = 0 /",
], ids=["resolved", "at rest", "damped at once", "upstream", "aside", "overtaken",
        "damped before", "below the tolerance", "chosen", "points", "two windows"])
def test_no_warning_where_no_wave_is_missed(check, deck):
    assert COARSE not in check(deck).stderr


def test_a_faint_wave_counts_if_it_is_above_the_tolerance(check):
    assert COARSE in check(DAMPED + FAR).stderr


def test_the_example_decks_are_fine_enough(etawake):
    for deck in INPUTS.glob("*.nml"):
        if "&grid" in re.sub("!.*", "", deck.read_text()):
            assert COARSE not in etawake("check", "--quick", deck).stderr, deck
