"""A grain's floating charge and its ion drag."""

import converged
import numpy as np
import pytest
from deck_tools import check_fixture, edited, errors, place_of  # noqa: F401
from drag_tools import ELECTRON
from dust_tools import (ARGON_AMU, NEON_AMU, TUBE, boltzmann_speed, charge_of, collected, derived,
                        grain, hybrid_drag, thermal_speed, trapped_speed)
from pytest import approx
from sample_tools import sample
from scipy.constants import atomic_mass, e, epsilon_0, k, m_e, pi
from scipy.special import erfc, erfcx
from source_tools import solve_fixture  # noqa: F401
from table_tools import listed

ARGON = f"mass_amu = {ARGON_AMU}, temperature_ev = 0.026"
NEON = f"mass_amu = {NEON_AMU}, temperature_k = 300"
ELECTRONS = f"mass_amu = {ELECTRON}, charge_number = -1"


@pytest.mark.parametrize("ions, potential", [("mass_amu = 1.007276, temperature_ev = 3", 2.504),
                                             ("mass_amu = 39.948, temperature_ev = 0.03", 2.411)])
@pytest.mark.parametrize("electrons", ["model = 'static'", ELECTRONS])
def test_floats_at_the_known_potential(check, ions, electrons, potential):
    done = check(grain("radius = 1e-6", ions, electrons + ", temperature_ev = 3"))
    assert derived(done.stdout, "charge") == approx(charge_of(-3 * potential, 1e-6), rel=3e-4)


@pytest.mark.parametrize("mach, charge, hybrid", [(0.1, -5180, 3.02e-13), (0.3, -6336, 9.67e-13),
                                                  (1, -8107, 3.88e-13), (2, -8822, 1.59e-13)])
def test_a_grain_in_streaming_argon(solve, mach, charge, hybrid):
    result = solve(grain(f"radius = 1e-6, mach = {mach}", ARGON))
    assert result["charge"] == result["floating_charge"] == approx(charge, abs=0.6)
    assert -result["drag_force"] == approx(hybrid, rel=0.3, abs=0)
    assert hybrid_drag(1e-6, charge, 1e15, 0.026, 3, result["thermal_mach"])[0] == approx(
        hybrid, rel=3e-3, abs=0)
    assert result["charge_factor"] == approx(result["surface_potential"] * 1e-6, rel=1e-12, abs=0)
    assert "without collisions" in result["charge_source"] and "hybrid" in result["drag_source"]
    assert "electric_force" not in result and result["phi"].size == 1


@pytest.mark.parametrize("pressure, without, with_them", [(20, -14076, -5726), (60, -13161, -2667),
                                                          (100, -13060, -2000)])
def test_collisions_lower_the_charge(check, pressure, without, with_them):
    tube = check(edited("= 60", f"= {pressure}", TUBE)).stdout
    gas = f"&background gas = 'neon', pressure = {pressure}, electric_field = 220 /\n"

    def charge(ions, background):
        done = check(grain("radius = 1.3e-6", f"{NEON}, drift = {derived(tube, 'drift')} {ions}",
                           "model = 'static', temperature_ev = 8", 2e14) + background)
        assert "mean free path is" not in done.stderr
        return derived(done.stdout, "charge")

    assert [charge("", ""), charge(", collision_rate = 0", gas)] == approx([without] * 2, rel=1e-3)
    assert [charge("", gas), charge(f", collision_rate = {derived(tube, 'collision_rate')}", "")
            ] == approx([with_them] * 2, rel=1e-3)


def driven(v_th, flow):
    """A Maxwellian, spread along x by an exponential whose mean is the flow."""

    def f(v_x, v_perp):
        z = (v_th / flow - v_x / v_th) / np.sqrt(2)
        along = np.where(z > 0, erfcx(np.abs(z)) * np.exp(-v_x**2 / (2 * v_th**2)),
                         erfc(z) * np.exp(np.minimum(v_th**2 / (2 * flow**2) - v_x / flow, 0)))
        return along * np.exp(-v_perp**2 / (2 * v_th**2))

    return f


def draw_shape(dice, v_th, flow, may_collide):
    """The keys of a species, its distribution in the grain's frame, and its collision rate."""
    kind = dice.pick("maxwellian", "two", "kappa", *(["driven", "bgk"] if may_collide else []))
    across = v_th * (dice.spread(0.5, 2) if kind == "two" else 1)
    rate = dice.spread(2e7, 1e8) if kind in ("driven", "bgk") else 0
    if kind == "kappa":
        index = 1.5 + dice.spread(0.3, 30)
        return (f"model = 'kappa', kappa = {index}", lambda x, y: (
            1 + ((x - flow)**2 + y**2) / ((2 * index - 3) * v_th**2))**(-index - 1), 0)
    if kind == "driven":
        return f"model = 'field_driven', collision_rate = {rate}", driven(v_th, flow), rate
    return (f"collision_rate = {rate}" if rate else f"v_th_perp = {across}",
            lambda x, y: np.exp(-((x - flow) / v_th)**2 / 2 - (y / across)**2 / 2), rate)


@pytest.mark.parametrize("dice", sample("currents", 8, 200))
def test_the_currents_of_each_distribution_cancel(solve, dice):
    """Ions flow towards -x, so each f has its x reversed."""
    radius, density, warmth = dice.spread(1e-7, 1e-5), dice.spread(1e13, 1e16), dice.spread(1, 10)
    mass, ion_ev = dice.spread(1, 100) * atomic_mass, warmth / dice.spread(1, 100)
    v_i, v_e = np.sqrt(ion_ev * e / mass), np.sqrt(warmth * e / (ELECTRON * atomic_mass))
    flow = v_i * dice.spread(0.05, 3)
    ion_keys, f_i, rate = draw_shape(dice, v_i, flow, True)
    electron_keys, f_e, _ = draw_shape(dice, v_e, 0, False)
    result = solve(grain(f"radius = {radius}", f"mass_amu = {mass / atomic_mass}, drift = {-flow}, "
                         f"temperature_ev = {ion_ev}, {ion_keys}",
                         f"{ELECTRONS}, temperature_ev = {warmth}, {electron_keys}", density))
    potential = result["charge"] / charge_of(1, radius)
    barriers = 2 * e * potential / mass, -2 * e * potential / (ELECTRON * atomic_mass)
    trapped = trapped_speed(radius, potential, ion_ev * e + mass * flow**2,
                            result["screening_length"], rate)
    assert collected(f_i, v_i, flow, barriers[0], 0) + trapped == approx(
        collected(f_e, v_e, 0, barriers[1], 0), rel=1e-6)
    assert -result["collection_force"] == approx(
        pi * radius**2 * density * mass * collected(f_i, v_i, flow, barriers[0], 1),
        rel=1e-5, abs=0)


def test_a_table_of_electrons_gives_its_own_current(check):
    """Druyvesteyn's distribution has few fast electrons."""
    v_0, v_i = 1e6, thermal_speed(300, NEON_AMU)
    rows = [(v * v_0, float(np.exp(-v**4))) for v in np.linspace(0, 2.4, 97).tolist()]
    done = check(grain("radius = 1e-6", NEON,
                       f"model = 'table', {ELECTRONS}, {listed('v f', rows)}"))
    potential = converged.root(lambda volts: np.log(
        collected(lambda x, y: np.exp(-((x * x + y * y) / v_0**2)**2), v_0 / 2, 0,
                  -2 * e * volts / m_e, 0)
        / (np.sqrt(8 / pi) * v_i * (1 - e * volts / (k * 300)))), -6, -1, rtol=1e-7)
    assert derived(done.stdout, "charge") == approx(charge_of(potential, 1e-6), rel=1e-3)


def test_a_cold_beam_and_negative_ions(check):
    """The beam has pi a^2 V (1 - 2 e phi/m V^2), and the cold negative ions cannot land."""
    mass = ARGON_AMU * atomic_mass
    done = check(grain("radius = 1e-6, speed = 2000", "mass_amu = 39.948, temperature_ev = 0")
                 + "&species density = 1e13, mass_amu = 16, charge_number = -1, "
                   "temperature_ev = 0 /")
    potential = converged.root(lambda volts: boltzmann_speed(3, volts)
                               - 2000 * (1 - 2 * e * volts / (mass * 2000**2)), -30, 0)
    assert derived(done.stdout, "charge") == approx(charge_of(potential, 1e-6), rel=1e-7)


def test_a_grain_floats_positive_among_faster_positive_ions(check):
    done = check(grain("radius = 1e-6", "mass_amu = 1, temperature_ev = 1",
                       "mass_amu = 100, charge_number = -1, temperature_ev = 1"))
    potential = converged.root(lambda volts: 10 * np.exp(-volts) - 1 - volts, 0, 5)
    assert derived(done.stdout, "charge") == approx(charge_of(potential, 1e-6), rel=1e-7)


@pytest.mark.parametrize("dice", sample("hybrid", 8, 300))
def test_the_drag_is_near_the_hybrid_one_or_says_how_far_it_may_be(solve, dice):
    density, warmth, mass = dice.spread(1e13, 1e16), dice.spread(1, 10), dice.spread(1, 100)
    ion_ev, mach = warmth / dice.spread(1, 300), dice.spread(0.05, 40)
    radius = np.sqrt(epsilon_0 * ion_ev / (e * density)) * dice.spread(1e-3, 0.07)
    result = solve(grain(f"radius = {radius}, speed = {mach * thermal_speed(ion_ev * e / k, mass)}",
                         f"mass_amu = {mass}, temperature_ev = {ion_ev}",
                         f"model = 'static', temperature_ev = {warmth}", density))
    hybrid, beta = hybrid_drag(radius, result["charge"], density, ion_ev, warmth, mach)
    ratio = -result["drag_force"] / hybrid
    if beta < 1:
        assert ratio == approx(1, abs=0.3)
    else:
        assert "drag_screening" in result["warnings"]
        assert max(ratio, 1 / ratio) < result["drag_doubt_screening"]


def test_an_all_but_uncharged_grain_sweeps_up_a_cold_beam(solve):
    result = solve(grain("radius = 1e-5, speed = 2e4, charge = -1",
                         "mass_amu = 39.948, temperature_ev = 0"))
    swept = -pi * 1e-10 * 1e15 * ARGON_AMU * atomic_mass * 2e4**2
    assert [result["drag_force"], result["collection_force"]] == approx(
        [swept] * 2, rel=1e-5, abs=0)


def test_collection_adds_to_a_linear_drag(solve):
    deck = grain("radius = 1e-6, mach = 1, charge = -4000, k_max = 1e5", ARGON)
    whole, linear = solve(deck), solve(deck, "particle.radius=")
    assert whole["collection_force"] < 0 and whole["drag_force"] - linear["drag_force"] == approx(
        whole["collection_force"], rel=1e-4, abs=0)


def test_a_given_charge_wins(solve):
    result = solve(TUBE, "particle.charge=-1500")
    assert result["charge"] == -1500 and result["floating_charge"] == approx(-2667, rel=1e-3)
    assert result["electric_force"] == approx(1500 * e * 220, rel=1e-12, abs=0)
    assert "-1500 e, as given; its floating charge would be -26" in result["said"]
    assert "charge_source" not in result


def test_a_driven_flow_implies_its_field(solve):
    result = solve(grain("radius = 1e-6, charge = -100",
                         f"model = 'field_driven', {NEON}, drift = -200, collision_rate = 1e7"))
    assert result["electric_force"] == approx(100 * NEON_AMU * atomic_mass * 200 * 1e7, 1e-8, abs=0)


PLAIN = grain("radius = 1e-6", ARGON)


@pytest.mark.parametrize("deck, at, words", [
    (edited("'ions',", "'ions', model = 'lorentzian',", PLAIN), "model = 'lor",
     "infinite mean speed"),
    (edited("0.026", "0", PLAIN), "&particle", "give the species a temperature"),
    (grain("radius = 1e-6", "model = 'static', role = 'ions', temperature_ev = 1"),
     "model = 'static', role", "has no mass"),
    (PLAIN[:PLAIN.rindex("&species")], "radius", "no negative species"),
    (edited("model = 'static'", "mass_amu = 5.4858e-4", PLAIN), "radius",
     "electrons need charge_number = -1"),
    (grain("radius = 1e-6", ARGON, ARGON + ", charge_number = -1"), "radius", "a charge of 0"),
    (grain("radius = 1e-6, sigma_x = 1e-5", ARGON), "radius", "remove one of them")])
def test_a_grain_that_cannot_float_is_refused(check, deck, at, words):
    (error,) = errors(check(deck, status=2))
    assert error.startswith("deck.nml:%d:%d:" % place_of(at, deck)) and words in error


def test_a_given_charge_needs_no_currents(solve):
    result = solve(PLAIN[:PLAIN.rindex("&species")], "particle.charge=-100", "particle.speed=500")
    assert result["drag_force"] < result["collection_force"] < 0 and "floating_charge" not in result


def test_a_floating_grain_has_no_range(solve):
    sweep = grain("radius = 1e-6, mass_amu = 1e12", ARGON) + (
        "&sweep key = 'particle.mach', values = 1, 2 /\n")
    assert "range" not in solve(sweep)


@pytest.mark.parametrize("deck, override, kind, words", [
    (PLAIN, "particle.radius=2e-5", "large_grain", "0.53 times the screening length"),
    (PLAIN, "particle.radius=1.3", "large_grain", "if it is in micrometres, write 1.3e-06"),
    (PLAIN, "particle.radius=1e-9", "few_charges", "check that radius is in metres"),
    (TUBE, "background.pressure=500", "short_free_path", "less than the radius of the grain's"),
    (PLAIN, "background.magnetic_field=6", "magnetised_charging", "gyroradius of ions is 17 um")])
def test_a_doubt_stays_with_the_result(solve, deck, override, kind, words):
    result = solve(deck, override)
    assert kind in result["warnings"] and words in result["said"]
    assert kind not in solve(deck)["warnings"]
