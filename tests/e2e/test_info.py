"""etawake info."""

import json

import h5py
import numpy as np
import pytest
from conftest import INPUTS
from inspect_tools import GRIDS, IONS, MAP, SUBSONIC, SUPERSONIC, SWEEP
from inspect_tools import solve_fixture, sweep_fixture  # noqa: F401


@pytest.fixture
def info(etawake):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    def read(*arguments, **options):
        return json.loads(etawake("info", "--json", *arguments, **options).stdout,
                          parse_constant=refuse)

    return read


# From an independent quadrature, to the figures given.
@pytest.mark.parametrize("plasma, x, x_error, phi", [(SUBSONIC, -4.2764, 5e-5, -0.45643),
                                                     (SUPERSONIC, -35.00, 5e-3, -0.08782)],
                         ids=["subsonic", "supersonic"])
def test_first_minimum_needs_no_grid(info, solve, plasma, x, x_error, phi):
    minimum = info(solve(plasma, "x = 100, y = 50"))["extrema"]["first_minimum"]
    assert minimum["x"] == pytest.approx(x, abs=x_error)
    assert minimum["phi"] == pytest.approx(phi, abs=5e-6)
    assert minimum["phi_ratio"] == pytest.approx(minimum["phi"] * -minimum["x"])


@pytest.mark.parametrize("plasma, reach", [
    (SUBSONIC, 25), ("&particle speed = 3 /\n&species model = 'lorentzian', omega_p = 1, "
                     "v_th = 0.3 /\n", 20),
    ("&particle speed = 4 /\n&species omega_p = 3000, v_th = 1 /\n", 0.008),
    ("&particle speed = 4 /\n&species omega_p = 1, v_th = 1, collision_rate = 0.1 /\n", 25),
], ids=["maxwellian", "lorentzian", "small", "collisional"])
def test_extrema_are_the_first_turns_of_a_fine_transect(info, solve, plasma, reach):
    path = solve(plasma, f"x_min = {-reach}, x_max = {-reach / 2000}, nx = 2000, y = 0",
                 "--set", "solver.tolerance=1e-9")
    with h5py.File(path) as file:
        x, phi = file["x"][:][::-1], file["phi"][0][::-1]
    turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(phi))))
    extrema = info(path)["extrema"]
    assert len(turns) >= 2
    for name, turn in zip(("first_minimum", "first_maximum"), turns):
        near = slice(turn - 3, turn + 4)
        curve = np.polynomial.Polynomial.fit(x[near], phi[near], 4)
        top = min(curve.deriv().roots(), key=lambda root: abs(root - x[turn])).real
        assert extrema[name]["x"] == pytest.approx(top, rel=1e-6)
        assert extrema[name]["phi"] == pytest.approx(curve(top), rel=1e-7)


def test_a_negative_charge_overtaken_by_the_plasma(info, solve):
    plasma = "&particle speed = 1, charge = -2 /\n&species omega_p = 1, v_th = 1, drift = 5 /\n"
    extrema = info(solve(plasma))["extrema"]
    assert extrema["first_maximum"]["x"] == pytest.approx(4.2764, abs=5e-5)
    assert extrema["first_maximum"]["phi"] == pytest.approx(2 * 0.45643, abs=1e-5)
    assert extrema["first_minimum"]["x"] > extrema["first_maximum"]["x"]


def test_debye_screening_has_no_extrema(etawake, info, solve):
    path = solve("&particle speed = 0 /\n" + IONS)
    extrema = info(path)["extrema"]
    assert extrema["first_minimum"] is None and extrema["first_maximum"] is None
    assert etawake("info", path).stdout.count("none above the tolerance") == 2


def test_a_well_shallower_than_the_tolerance_is_not_reported(info, solve):
    # Far behind a slow charge phi/phi_0 is -1.6 v / r^2, which makes this well about 2e-5 deep.
    plasma = "&particle speed = 0.002 /\n" + IONS
    found = [info(solve(plasma, "x = -1, y = 0", "--set", f"solver.tolerance={tolerance}"))
             for tolerance in (1e-3, 1e-7)]
    assert found[0]["extrema"]["first_minimum"] is None
    assert -5e-5 < found[1]["extrema"]["first_minimum"]["phi_ratio"] < -1e-5
    assert found[1]["extrema"]["first_maximum"] is None


@pytest.mark.parametrize("kind", GRIDS)
def test_json_repeats_the_file(info, solve, tmp_path, kind):
    path = solve("&run title = 'a \"b\" \\ é' /\n" + SUBSONIC, GRIDS[kind])
    (tmp_path / "points.txt").unlink()
    summary = info(path)
    with h5py.File(path) as file:
        assert {name: summary[name] for name in file.attrs} == dict(file.attrs)
        for group in "timing", "provenance", "accuracy":
            assert summary[group] == dict(file[group].attrs)
        for name, axis in summary["grid"].items():
            assert (axis["count"], axis["min"], axis["max"]) == (
                len(file[name]), min(file[name]), max(file[name]))
    assert summary["title"] == 'a "b" \\ é'
    assert list(summary["datasets"]) == ["phi", "phi_ratio", "error", "status"]
    assert summary["extrema"]["first_minimum"]["x"] == pytest.approx(-4.2764, abs=5e-5)


def test_text_gives_drag_and_extrema(etawake, solve):
    text = etawake("info", solve(SUBSONIC, MAP, "--set", "particle.k_max=100")).stdout
    for phrase in ("5 x 4 cartesian", "met at every point", "F_x = -0.3667821", "at x = -4.276",
                   "per inversion"):
        assert phrase in text


def test_si_values_carry_units(etawake, tmp_path):
    etawake("run", INPUTS / "dust_argon.nml", "-o", "dust.h5", "--set", "grid.nx=2", "--set",
            "grid.ny=2")
    line = next(line for line in etawake("info", "dust.h5").stdout.splitlines()
                if "first maximum" in line)
    assert " V at x = " in line and " m (" in line


def test_misses_are_counted_and_placed(etawake, solve):
    path = solve(SUPERSONIC, "x = -480, -400, -0.001, y = 0, 30", "--set", "solver.method=classic",
                 "--set", "solver.tolerance=1e-9", status=3)
    with h5py.File(path) as file:
        missed = file["status"][:] != 0
        row, column = np.unravel_index(np.argmax(file["error"][:] * missed), missed.shape)
        worst = f"at x = {file['x'][column]:g}, y = {file['y'][row]:g}"
    text = etawake("info", "--no-extrema", path).stdout
    assert f"MISSED at {missed.sum()} of 6 points" in text and worst in text
    assert "first minimum" not in text


def test_shards(etawake, info, solve, tmp_path):
    for index in range(2):
        solve(SUBSONIC, MAP, "--shard", f"{index}/2", name=f"{index}.h5")
    shards = sorted(tmp_path.glob("*.h5"))
    assert "1 of 2; 'etawake merge'" in etawake("info", shards[1]).stdout
    assert info(shards[1])["shard"]["index"] == 1
    etawake("merge", "-o", "whole.h5", *shards)
    assert ([shard["timing"] for shard in info("whole.h5")["shards"]]
            == [info(shard)["timing"] for shard in shards])
    assert "Shards" in etawake("info", "whole.h5").stdout


def test_sweep(etawake, info, sweep):
    cases = info(sweep)["cases"]
    assert cases[2] == {name: column[2] for name, column in SWEEP.items()}
    assert cases[1]["first_minimum_x"] is None
    rows = [line.split() for line in etawake("info", sweep).stdout.splitlines()]
    assert rows[-2][:6] == ["0.1", "-", "-", "-", "-", "-0.1"]


def test_the_stored_deck_repeats_the_run(etawake, solve, tmp_path):
    path = solve(SUBSONIC, MAP, "--set", "particle.speed=3")
    (tmp_path / "again.nml").write_text(etawake("info", "--deck", path).stdout)
    etawake("run", "again.nml", "-o", "again.h5")
    with h5py.File(path) as first, h5py.File(tmp_path / "again.h5") as second:
        assert np.array_equal(first["phi_ratio"], second["phi_ratio"])


def test_a_failed_search_is_not_taken_for_no_extrema(etawake, info, solve):
    path = solve()
    with h5py.File(path, "r+") as file:
        file.attrs["resolved_deck"] = "&nonsense"
    assert info(path, status=1)["extrema"] is None
    assert "cannot find the extrema" in etawake("info", path, status=1).stderr


@pytest.mark.parametrize("command", ["info", "plot", "export"])
def test_help_and_bad_files(etawake, tmp_path, command):
    assert f"Usage: etawake {command}" in etawake(command, "--help").stdout
    (tmp_path / "text.h5").write_text("not a result")
    assert "not an HDF5 file" in etawake(command, "text.h5", status=2).stderr
    assert "absent.h5" in etawake(command, "absent.h5", status=2).stderr
