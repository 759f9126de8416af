"""A magnetic field at an angle to the motion, from the deck to the file."""

import json
import re
import signal

import numpy as np
import pytest
from conftest import INPUTS, REFERENCE, slow, slow_repeat
from deck_tools import check_fixture, errors, place_of  # noqa: F401
from pytest import approx
from run_tools import finish, folder_fixture  # noqa: F401
from scipy.constants import e, m_e
from source_tools import solve_fixture  # noqa: F401
from source_tools import (COULOMB, CROSSED, DENSITY, ELECTRONS, LENGTH, LONG, OMEGA_P,
                          TEMPERATURE_EV, V_TH, drag_of, read, table_of)

IONS = "&species omega_p = 1, v_th = 1, omega_c = 2, collision_rate = 0.3 /\n"
STATIC = "&species model = 'static', k_debye = 0.2 /\n"
BUNCH = ("&particle speed = 2, sigma_x = 1.5 /\n&background angle = 45 /\n"
         + IONS.replace("0.3", "0.8"))
POINT = "&particle speed = 3 /\n&background angle = 45 /\n" + IONS + STATIC
LOOSE = "&solver tolerance = 1e-2 /\n"
NEAR = "&grid x = -3, 1, y = 2 /\n" + LOOSE
COOLER = ("&particle speed = 0.4, k_max = 30 /\n&background angle = 40 /\n"
          "&species omega_p = 1, v_th = 0.1, v_th_perp = 1, omega_c = 10 /\n")


@pytest.mark.parametrize("tolerance", [1e-4, 1e-6] if LONG else [1e-4])
@pytest.mark.parametrize("deck", sorted(CROSSED.glob("*.nml")), ids=lambda path: path.stem)
def test_meets_table(solve, deck, tolerance):
    """A point near a line of returns may be flagged at the tighter tolerance."""
    table = table_of(deck)
    result = solve(deck, f"solver.tolerance={tolerance}", status=0 if tolerance == 1e-4 else None)
    met = result["status"] == 0
    assert met[table["disagreement"] < 1e-8].all()
    assert np.all(np.abs(result["phi_ratio"] - table["phi_ratio"])[met]
                  <= tolerance + table["disagreement"][met])
    assert (result["symmetry"], result["method"], result["warnings"]) == ("none", "spectral", [])
    if drag_of(deck):
        assert [result["drag_force"], result["drag_force_y"], result["drag_force_z"]] == approx(
            [*drag_of(deck), 0], rel=0, abs=7e-2 * result.get("drag_error", 1e-6))


def test_si_agrees_with_the_normalized_table(solve):
    """That of two temperatures. Electrons gyrate, and static ions screen."""
    table = table_of(CROSSED / "crossed_flat.nml")[1:5]
    x, y, z = (", ".join(repr(float(own * LENGTH)) for own in table[axis]) for axis in "xyz")
    result = solve(
        f"&run units = 'si' /\n&particle speed = {2 * V_TH!r} /\n"
        f"&background magnetic_field = {2.5 * OMEGA_P * m_e / e!r}, angle = 60 /\n"
        f"&species {ELECTRONS}, temperature_perp_ev = {1.2**2 * TEMPERATURE_EV!r},\n"
        f"collision_rate = {0.3 * OMEGA_P!r} /\n"
        f"&species model = 'static', role = 'ions', density = {DENSITY}, "
        f"temperature_ev = {TEMPERATURE_EV / 0.3**2!r} /\n"
        f"&grid kind = 'points', x = {x},\ny = {y},\nz = {z} /\n&solver tolerance = 1e-3 /\n",
        f"species.1.temperature_ev={0.7**2 * TEMPERATURE_EV!r}")
    r = np.linalg.norm([result[axis] for axis in "xyz"], axis=0)
    assert r * result["phi"] / COULOMB == approx(table["phi_ratio"], rel=0, abs=1e-3)
    assert set(result["warnings"]) <= {"peak_not_found"}  # which costs more than four points


@pytest.mark.parametrize("setting", ["angle=0", "angle=180", "angle=-360", "direction=-7,0,0"])
def test_a_field_along_x_is_solved_as_before(solve, setting):
    plain = solve(REFERENCE / "magnetised.nml", "solver.tolerance=1e-3")
    turned = solve(REFERENCE / "magnetised.nml", "solver.tolerance=1e-3", f"background.{setting}")
    assert (turned["phi"] == plain["phi"]).all() and turned["format_version"] == 1


def test_an_angle_is_exact_on_the_axes_and_turns_the_drag_with_it(solve):
    def found(setting):
        result = solve(BUNCH + LOOSE, f"background.{setting}")
        return (tuple(result[f"field_direction_{axis}"] for axis in "xyz"),
                tuple(result[f"drag_force{part}"] for part in ("", "_y", "_z")))

    along, drag = found("angle=-90")
    assert along == (0, -1, 0) and drag[1:] == approx((0, 0), abs=1e-9)
    x, y, _ = found("angle=45")[1]
    assert x < y < 0 and found("angle=-45")[1] == approx((x, -y, 0), abs=1e-7)
    assert found("direction=2,0,2")[1] == approx((x, 0, y), abs=1e-7)


def test_a_charge_at_rest_is_screened_as_without_a_field(solve):
    result = solve(POINT + "&grid x = -1, 2, y = 0.5 /\n", "particle.speed=0")
    r = np.hypot([-1, 2], 0.5)
    assert result["phi_ratio"][0] == approx(np.exp(-np.hypot(1, 0.2) * r), abs=1e-6)
    assert (result["symmetry"], result["format_version"]) == ("rotated", 3)


def test_the_resolved_deck_repeats_the_run(solve):
    first = solve(POINT + NEAR)
    again = solve(first["resolved_deck"])
    assert again["fingerprint"] == first["fingerprint"] and (again["phi"] == first["phi"]).all()


# ---- Too few collisions ----

@pytest.mark.parametrize("speed, omega_c, k_debye, rate",
                         [(0.5, 0.5, 1, 0), (0.5, 0.5, 1, 1e-5), (3, 2, 0.2, 0)][:3 if LONG else 1])
def test_too_few_collisions_are_refused_with_a_rate_that_does(check, solve, speed, omega_c, k_debye,
                                                              rate):
    deck = (f"&particle speed = {speed} /\n&background angle = 45 /\n"
            f"&species model = 'static', k_debye = {k_debye} /\n"
            f"&species omega_p = 1, v_th = 1, omega_c = {omega_c}, collision_rate = {rate} /\n"
            + NEAR)
    [error] = errors(check(deck, status=2))
    assert error.startswith("deck.nml:{}:{}: ".format(*place_of("collision_rate", deck)))
    [least] = re.findall(r"at least (\S+)", error)
    assert not solve(deck, f"species.2.collision_rate={least}")["status"].any()
    assert errors(check(deck, "--set", f"species.2.collision_rate={0.8 * float(least)}", status=2))


@pytest.mark.parametrize("asks", [["--set", "run.fields=induced"], ["--set", "particle.k_max="]],
                         ids=["a field", "a window"])
def test_without_a_grid_only_the_drag_needs_no_collisions(check, asks):
    [error] = errors(check(COOLER, *asks, status=2))
    assert "collision_rate of at least" in error


def test_a_drag_needs_no_collisions(solve, etawake):
    result = solve(COOLER)
    assert result["drag_force"] < 0 and result["drag_force_y"] != 0 and result["warnings"] == []
    assert result["phi_ratio"] == 1 and result["status"] == 0
    assert ("not solved, since a wake across the magnetic field needs more collisions"
            in result["said"])
    assert "estimated time" in etawake("check", "deck.nml").stdout
    info = json.loads(etawake("info", "--json", "result.h5").stdout)
    assert info["drag_force_y"] == result["drag_force_y"]
    error = result.get("drag_error", 0)
    assert error == 0 or 1e-6 < error <= 0.01
    for text in result["said"], etawake("info", "result.h5").stdout:
        [shown] = re.findall(r"F_y = -?([\d.]+)", text)
        assert ("drag's error" in text) == (error > 0)
        assert len(shown.replace(".", "").lstrip("0")) <= -np.log10(error or 1e-7)


def test_a_bunch_without_a_wake_has_no_potential(solve):
    result = solve(COOLER, "particle.k_max=", "particle.sigma_x=0.2")
    assert result["drag_force"] < 0 and np.isnan(result["phi"]) and result["phi_ratio"] == 0


@pytest.mark.parametrize("count", [pytest.param(3, id="in turn", marks=slow_repeat),
                                   pytest.param(11, id="side by side", marks=slow)])
def test_a_sweep_of_the_angle_has_both_parts_of_the_drag(solve, count):
    sweep = f"&sweep key = 'background.angle', min = 50, max = 90, count = {count} /"
    table, alone = solve(COOLER + sweep), solve(COOLER, "background.angle=70")
    assert table["drag_force_y"][count // 2] == alone["drag_force_y"] != 0
    assert table["drag_error"][count // 2] == alone.get("drag_error", 0)
    assert table["drag_force_y"][-1] == approx(0, abs=1e-9)
    assert (table["drag_force"] < 0).all() and not table["status"].any()
    assert table["format_version"] == 3 and table["warnings"] == []


# ---- Other refusals and warnings ----

SI = ("&run units = 'si' /\n&particle speed = 1e6 /\n"
      f"&background magnetic_field = 0.5, angle = 30 /\n&species {ELECTRONS} /\n")
DRIVEN = "model = 'field_driven', drift = -2, omega_p"


@pytest.mark.parametrize("deck, old, new, at, words", [
    (POINT, "angle = 45", "direction = 0, 0, 0", "direction", "direction is zero; give a direc"),
    (POINT, "angle = 45", "DIRECTION = 3*0.0", "DIRECTION", "direction is zero"),
    (POINT, "angle = 45", "direction = 1, 1", "direction", "has 2 numbers"),
    (POINT, "angle = 45", "direction = 45", "direction", "or give or sweep angle"),
    (POINT, "angle = 45", "direction = 1, 1, 0, angle = 45", "angle", "keep only one of them"),
    (POINT, "angle = 45", "angle = 450", "450", "degrees from -360 to 360"),
    (POINT, "angle", "theta", "theta", "the nearest known key is 'angle'"),
    (POINT, "v_th = 1", "v_th = 1, v_th_perp = 2, axis = 0, 1, 0", "axis",
     "remove axis, and to change the magnetic field's direction, give direction in &background"),
    (POINT, "v_th = 1", "v_th = 0", "angle", "a species with zero temperature"),
    (POINT.replace("speed = 3", "speed = 0"), "omega_p", DRIVEN, "angle", "field-driven flow"),
    (POINT, "'static', k_debye = 0.2", "'fermi', omega_p = 1, v_fermi = 9, k_fermi = 9, theta = 1",
     "angle", "a degenerate species"),
    (POINT, "1e-2", "1e-2, method = 'romberg'", "method", "use method = 'spectral'"),
    (POINT, "&particle", "&run fields = 'density' / &particle", "angle", "leave out the density"),
    (SI, "= 0.5, angle = 30", "= 0, 3e-5, 0", "0, 3e-5", "its three components as direction"),
    (SI, "density", "model = 'kappa', kappa = 3, density", "model", "cannot be magnetised"),
], ids=["zero", "zero from Fortran", "two", "one", "both", "450", "theta", "axis", "cold", "driven",
        "fermi", "romberg", "density", "vector field", "kappa"])
def test_refusals(check, deck, old, new, at, words):
    deck = (deck + NEAR).replace(old, new)
    [error] = errors(check(deck, status=2))
    assert error.startswith("deck.nml:{}:{}: ".format(*place_of(at, deck))) and words in error


@pytest.mark.parametrize("deck, setting, words", [
    (POINT, "species.1.omega_c=0", "no species is magnetised; give a species an omega_c"),
    (SI, "background.magnetic_field=", "give the field's strength as magnetic_field"),
    (POINT, "species.1.axis=0,1,0", "axis has no effect on a magnetised species; to change")],
    ids=["normalized", "si", "axis"])
def test_a_key_without_effect_draws_a_warning(check, deck, setting, words):
    assert words in check(deck + NEAR, "--set", setting).stderr


def test_a_sweep_with_nothing_to_find_says_so(check):
    deck = POINT + "&sweep key = 'background.angle', values = 0, 30 /\n"
    assert "add a grid, or give &particle a k_max" in check(deck).stderr


def test_two_temperatures_take_collisions_only_in_a_field(check):
    deck = POINT.replace("v_th = 1", "v_th = 1, v_th_perp = 1.2") + NEAR
    assert check(deck, "--set", "background.angle=0").stderr == ""
    assert "isotropic" in check(deck, "--set", "species.1.omega_c=0", status=2).stderr


@pytest.mark.parametrize("drift", ["", "drift = 0.1, "], ids=["at rest", "drifting"])
def test_an_instability_of_two_temperatures_points_at_their_key(check, drift):
    """Harris's, with omega_p above omega_c and a hundred times the temperature across."""
    deck = COOLER.replace("omega_c = 10", drift + "omega_c = 0.7")
    [error] = errors(check(deck, status=2))
    assert error.startswith("deck.nml:{}:{}: ".format(*place_of("v_th_perp", deck)))
    assert "unstable" in error


def test_each_angle_of_a_sweep_has_its_own_stability(check):
    """Streams a thermal speed apart are stable along the field. Across it, their heat is idle."""
    streams = "".join(f"&species omega_p = 1, v_th = 1, omega_c = 30, drift = {drift} /\n"
                      for drift in (0, 1))
    deck = ("&particle speed = 1, k_max = 3 /\n" + streams
            + "&sweep key = 'background.angle', values = 0, 90 /\n")
    [error] = errors(check(deck, status=2))
    assert "unstable" in error and "angle = 90" in error


def test_a_coarse_grid_draws_its_warning(check):
    deck = (POINT.replace("speed = 3", "speed = 8").replace("0.3", "0.03").replace("0.2", "0.02")
            + LOOSE + "&grid x_min = -600, x_max = 10, nx = 21, y = 1 /\n")
    [count] = re.findall(r"too coarse.* nx = (\d+)", check(deck).stderr)
    assert check(deck, "--set", f"grid.nx={count}").stderr == ""


def test_a_chosen_window_holds_the_field(check):
    window = check(POINT + LOOSE, "--set", "background.direction=1,0,1").stdout
    assert re.search(r"ny = 1, z_min = -\S+, z_max = \S+, nz = ", window)


# ---- Dividing the work ----

VOLUME = ("&run fields = 'electric' /\n" + BUNCH + LOOSE
          + "&grid x_min = -3, x_max = 2, nx = 9, y_min = -2, y_max = 2, ny = 9, "
            "z_min = 0, z_max = 2, nz = 9 /\n")


def test_threads_and_shards_change_no_bit(folder):
    folder.deck(VOLUME)
    folder.run("--threads", 2, "-o", "whole.h5", "--set", "run.output=deck.h5")
    for index in range(2):
        folder.run("--threads", 1, "--shard", f"{index}/2")
    folder.call("merge", "-o", "merged.h5", "deck.shard-0-of-2.h5", "deck.shard-1-of-2.h5")
    assert folder.bits("merged.h5") == folder.bits("whole.h5")


def test_stopped_runs_add_up_to_an_unbroken_one(folder):
    """The drag and its error are kept with the progress."""
    folder.deck(VOLUME)
    folder.run("-o", "whole.h5", "--set", "run.output=deck.h5")
    stopped = folder.run("--walltime", "1e-9", "--threads", 1, status=75)
    resumed = folder.run("--resume")
    # A slow machine is stopped in the drag or in the shared solve, before it has any point.
    early = "while finding the drag force" in stopped or "with 0% of" in stopped
    assert early or "with 33% of" in stopped
    assert ("243 of 729 points done" in resumed) != early
    assert folder.bits() == folder.bits("whole.h5")


def test_a_signal_ends_the_shared_solve(folder):
    folder.deck(POINT + "&solver tolerance = 1e-7 /\n"
                "&grid x_min = -40, x_max = 9, nx = 400, y_min = -20, y_max = 20, ny = 400 /\n")
    process = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for("deck.h5.partial/data")
    process.send_signal(signal.SIGTERM)
    assert "stopped by SIGTERM" in finish(process, 75)
    assert "deck.h5" not in folder.listing()


def test_the_examples_wake_leans_to_one_side(etawake, tmp_path):
    """Its plasma is that of a table, whose points at y = 7.6 and -8.3 differ fivefold."""
    table = CROSSED / "crossed_oblique.csv"
    etawake("run", INPUTS / "crossed_field.nml", "--set", "grid.kind=points", "--set",
            f"grid.file={table}", "--set", "particle.k_max=")
    result = read(tmp_path / "crossed_field.h5")
    assert result["phi_ratio"] == approx(table_of(table)["phi_ratio"], abs=1e-3)
