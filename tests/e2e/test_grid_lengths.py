"""&grid's lengths: a window in one of the plasma's own lengths."""

import math

import h5py
import numpy as np
import pytest
from deck_tools import ARGON, check_fixture, edited, errors  # noqa: F401
from run_tools import folder_fixture  # noqa: F401
from scipy.constants import e, epsilon_0

PLASMA = """\
&particle speed = 5 /
&species name = 'ions', omega_p = 2, v_th = 0.5, drift = -1 /
&species model = 'static', k_debye = 3 /
&solver tolerance = 1e-3 /
"""
UNITS = {"deck": 1, "wake": 3, "debye": 1 / 5, "debye_e": 1 / 3}
SI = ARGON[:ARGON.index("&grid")] + "&solver tolerance = 1e-3 /\n"
DEBYE_E = math.sqrt(epsilon_0 * 3 / (1e15 * e))
FROM_FILE = "&grid lengths = 'debye_e', kind = 'points', file = 'points.csv' /\n"


def arrays(folder, *names, file="deck.h5"):
    with h5py.File(folder / file) as result:
        return [result[name][...] for name in names]


@pytest.mark.parametrize("lengths", UNITS)
def test_ranges_and_lists_are_scaled_and_give_the_wake_at_those_places(folder, lengths):
    folder.deck(PLASMA + f"&grid lengths = '{lengths}', x_min = -3, x_max = 1, nx = 5, "
                         "y = 0.5, 2, z_min = 1, z_max = 2, nz = 2 /")
    folder.run()
    *axes, ratio = arrays(folder, "x", "y", "z", "phi_ratio")
    for axis, typed in zip(axes, ([-3, -2, -1, 0, 1], [0.5, 2], [1, 2])):
        assert axis == pytest.approx(UNITS[lengths] * np.array(typed), rel=1e-15, abs=0)
    lists = ", ".join(f"{name} = {', '.join(map(str, axis))}" for name, axis in zip("xyz", axes))
    folder.deck(PLASMA + f"&grid {lists} /")
    folder.run("--force")
    assert np.array_equal(ratio, arrays(folder, "phi_ratio")[0])


def test_an_angle_is_no_length(folder):
    folder.deck(SI + "&grid lengths = 'debye_e', kind = 'polar', r = 1, 2, psi = 90, 170 /")
    folder.run()
    r, psi = arrays(folder, "r", "psi")
    assert r == pytest.approx([DEBYE_E, 2 * DEBYE_E], rel=1e-8) and list(psi) == [90, 170]


@pytest.mark.parametrize("grid", [
    "&grid lengths = 'debye_e', x_min = -2, x_max = 1, nx = 2, y = 1, 3 /",
    "&grid lengths = 'debye_e', kind = 'points', x = -2, 1, y = 1, 3 /", FROM_FILE])
def test_the_stored_decks_repeat_the_run(etawake, folder, grid):
    (folder / "points.csv").write_text("x,y\n-2,1\n1,3\n")
    folder.deck(SI + grid)
    folder.run()
    first = arrays(folder, "x", "y", "phi")
    assert first[0] == pytest.approx([-2 * DEBYE_E, DEBYE_E], rel=1e-8)
    for again in (etawake("check", "--quick", "deck.nml"), etawake("info", "--deck", "deck.h5")):
        (folder / "again.nml").write_text(again.stdout)
        folder.call("run", "again.nml", "-o", "again.h5", "--force")
        assert np.array_equal(np.hstack([own.ravel() for own in first]), np.hstack(
            [own.ravel() for own in arrays(folder, "x", "y", "phi", file="again.h5")]))


def test_the_window_follows_the_wake_through_a_sweep(folder):
    folder.deck(PLASMA + "&grid lengths = 'wake', x = -2, y = 1 /\n"
                         "&sweep key = 'particle.speed', values = 1, 7 /")
    folder.run()
    for case, unit in enumerate((1, 4)):
        assert arrays(folder, "x", "y", file=f"deck.case-000{case}.h5") == [-2 * unit, unit]


@pytest.mark.parametrize("lengths, key, unit", [("wake", "r", "1"), ("deck", "r", "m"),
                                                ("wake", "psi", "degree")])
def test_a_swept_length_has_its_true_unit_in_the_table(folder, lengths, key, unit):
    folder.deck(SI + f"&grid lengths = '{lengths}', kind = 'polar', r = 1, psi = 9 /\n"
                     f"&sweep key = 'grid.{key}', values = 1e-3 /")
    folder.run()
    assert folder.attributes("value")["units"] == unit


@pytest.mark.parametrize("old, new, lengths, cause, others", [
    ("drift = -1", "drift = 5", "wake", "at rest among them", "'deck', 'debye' or 'debye_e'"),
    ("name = 'ions'", "role = 'electrons'", "wake", "no ions", "'deck', 'debye' or 'debye_e'"),
    ("v_th = 0.5", "v_th = 0", "debye", "a cold species", "'deck', 'wake' or 'debye_e'"),
    ("k_debye = 3", "k_debye = 0", "debye_e", "no electrons", "'deck', 'wake' or 'debye'")])
def test_a_unit_that_the_plasma_lacks_is_refused_with_those_that_it_has(check, old, new, lengths,
                                                                        cause, others):
    done = check(edited(old, new, PLASMA) + f"&grid lengths = '{lengths}', x = -1, y = 1 /",
                 status=2)
    (error,) = errors(done)
    assert error.startswith("deck.nml:5:7:") and cause in error and others in error


def test_a_window_beyond_the_range_of_numbers_is_refused(check):
    done = check(PLASMA + "&grid lengths = 'wake', x = -1e100, y = 1 /", status=2)
    assert "the grid reaches 3e+100" in done.stderr


@pytest.mark.parametrize("plasma", [SI, PLASMA])
@pytest.mark.parametrize("keys", ["x = -2 mm, y = 1", "x_mm = -2, y = 1",
                                  "y = 1 /\n&sweep key = 'grid.x', values = 1, 2 mm"])
def test_a_typed_unit_gets_no_conversion_that_would_be_scaled_again(check, plasma, keys):
    done = check(plasma + f"&grid lengths = 'wake', {keys} /", status=2)
    assert "in the unit that lengths = 'wake' names" in errors(done)[0]
    assert "write" not in errors(done)[0]


@pytest.mark.parametrize("plasma", [SI, PLASMA])
@pytest.mark.parametrize("points", ["x (mm),y (mm)\n1,2\n", "x,y_m\n1,2\n", "x,y\nmm,mm\n1,2\n",
                                    "r_cm,psi\n1,20\n", "x,y,z [um]\n1,2,3\n",
                                    "x (a.u.),y (mm)\n1,2\n"])
def test_a_point_file_with_a_unit_of_its_own_is_refused(check, tmp_path, plasma, points):
    (tmp_path / "points.csv").write_text(points)
    assert "but &grid's lengths names another" in check(plasma + FROM_FILE, status=2).stderr


@pytest.mark.parametrize("points", ["# all in mm\nx,y\n1,2\n", "x,y,unit\n1,2,mm\n"])
def test_a_unit_that_a_point_file_only_mentions_draws_a_warning(check, tmp_path, points):
    (tmp_path / "points.csv").write_text(points)
    assert "taken in the unit of &grid's lengths; remove" in check(SI + FROM_FILE).stderr
