"""Warnings about the physics: each estimate against the difference, and each advice applied."""

import re

import h5py
import numpy as np
import pytest
from conftest import INPUTS
from converged import refined
from deck_tools import check_fixture, edited, scale  # noqa: F401
from drag_tools import (ALPHA, COULOMB, ELECTRON, PROTON, debye_length, fermi, log_cutoff, moving,
                        panels, projectile, shape_of, solved, species, static, thermal_speed)
from pytest import approx
from run_tools import folder_fixture  # noqa: F401
from sample_tools import sample
from scipy.constants import atomic_mass, e, pi


def claimed_ratio(said, before):
    """The drag that a warning foretells after `before`, over the one that was found; or None."""
    found = re.search(before + r".* would be about ([\d.e+]+)(%| times) (larger|smaller)", said)
    if not found:
        return None
    size = float(found[1])
    return size if found[2] != "%" else 1 + size / 100 * (1 if found[3] == "larger" else -1)


def assert_estimate(claimed, ratio, quiet_within):
    """A claim has two figures. Near the threshold, either outcome will do."""
    if claimed is None:
        assert abs(np.log(ratio)) < 1.1 * np.log(quiet_within)
    else:
        assert claimed == approx(ratio, rel=0.06)
        assert abs(np.log(ratio)) > 0.8 * np.log(quiet_within)


def with_real_electrons(deck, said):
    return edited("model = 'static'", re.findall(r"; use (model = .*)", said)[-1], deck)


# ---- The drag ----

ADVICE = "; use model = 'maxwellian', mass_amu = 5.4858e-4, charge_number = -1"


@pytest.mark.parametrize("dice", sample("static electrons", 10, 300))
def test_what_static_electrons_leave_out(folder, dice):
    density, hot = dice.spread(1e10, 1e26), dice.spread(0.1, 1e3)
    mass, cool = dice.spread(1, 100), hot * dice.spread(0.01, 1)
    v_th = thermal_speed(mass, cool)
    rate = v_th / debye_length(density, cool) * dice.spread(0.01, 1)
    deck = (moving(dice.pick(4, 1e12), dice.pick(2, -dice.spread(1, 1e5)),
                   thermal_speed(ELECTRON, hot) * dice.spread(3e-3, 3))
            + species(mass, density, cool,
                      dice.pick(shape_of(dice, v_th), f", collision_rate = {rate}"))
            + static(density, hot))
    found = solved(folder, deck)[0]
    real = solved(folder, with_real_electrons(deck, ADVICE + "\n" + found["said"]))[0]
    assert_estimate(claimed_ratio(found["said"], "static electrons cause no drag"),
                    real["drag_force"] / found["drag_force"], 1 / 0.9)
    assert "static" not in real["said"]


def test_a_fast_proton_among_static_electrons(folder, etawake):
    deck = projectile(PROTON, 1, 1e6) + species(PROTON, 1e24, 100) + static(1e24, 100)
    for said in solved(folder, deck)[0]["said"], etawake("info", "deck.h5").stderr:
        assert "the drag would be about 1200 times larger" + ADVICE in said


def test_a_satellite_hears_nothing_of_its_electrons(folder):
    deck = (moving(1e20, -1e6, 7700) + species(16, 1e11, 0.086173) + static(1e11, 0.12926))
    found = solved(folder, deck)[0]
    real = solved(folder, with_real_electrons(deck, ADVICE))[0]
    assert found["drag_force"] / real["drag_force"] == approx(1, abs=0.1)
    assert "static" not in found["said"]


def test_static_electrons_alone_are_said_to_lose_the_whole_drag(check):
    said = check(projectile(PROTON, 1, 1e3) + static(1e24, 100)).stderr
    assert "with kinetic electrons the drag would be more than 0" in said


@pytest.mark.parametrize("dice", sample("small cut-off", 8, 200))
def test_what_a_small_cutoff_leaves_in_doubt(folder, dice):
    k_max = dice.spread(0.05, 30)
    deck = (f"&particle speed = {dice.spread(0.01, 10)}, k_max = {k_max} /\n"
            f"&species omega_p = 1, v_th = 1 {shape_of(dice, 1)} /\n"
            f"&species model = 'static', k_debye = {dice.spread(0.01, 3)} /\n")
    found = solved(folder, deck)[0]
    twice = solved(folder, deck, f"--set=particle.k_max={2 * k_max}")[0]
    claimed = claimed_ratio(found["said"], "the Coulomb logarithm of species 1 is only")
    if np.log(k_max * found["screening_length"]) < 2:
        assert_estimate(claimed, twice["drag_force"] / found["drag_force"], 1.2)
    else:
        assert "warning" not in found["said"]


def test_a_small_cutoff_can_be_left_out_as_advised(folder):
    plasma = species(39.948, 1e15, 0.026, ", flow_mach = 0.1") + static(1e15, 3)
    deck = moving(0, -4000, 0).replace("mass_amu = 0", "k_max = 7e3") + plasma
    assert "leave k_max out and give &particle a mass_amu" in solved(folder, deck)[0]["said"]
    found = solved(folder, deck, "--set=particle.k_max=", "--set=particle.mass_amu=1e12")[0]
    assert found["drag_force"] == approx(-2.14e-13, rel=0.2, abs=0) and "k_max" not in found["said"]


@pytest.mark.parametrize("dice", sample("cold waves", 8, 200))
def test_what_a_cold_species_loses_to_another_cutoff(folder, dice):
    """Ions with a Debye wavenumber of a tenth of the lower cut-off keep their own waves."""
    cutoffs = dice.spread(1e3, 1e4), dice.spread(1e3, 1e9)
    deck = (f"&particle speed = {dice.spread(1, 5)} /\n"
            f"&species omega_p = 40, v_th = 40, k_max = {cutoffs[0]} /\n"
            f"&species omega_p = 1, v_th = 0, k_max = {cutoffs[1]} /\n")
    found = solved(folder, deck)[0]
    warm = solved(folder, deck, f"--set=species.2.v_th={10 / min(cutoffs)}")[0]
    assert_estimate(claimed_ratio(found["said"], "so cold"),
                    warm["drag_force"] / found["drag_force"], 1 / 0.9)
    assert "warning" not in warm["said"]
    assert "warning" not in solved(folder, deck, f"--set=species.2.k_max={cutoffs[0]}")[0]["said"]


def loss_over_force(mass, charge, speed, target, temperature, length, count):
    """A collision takes mu (1 - cos) w.V_cm of the energy, and m (1 - cos) w of a steady force."""
    v_th, reduced = thermal_speed(target, temperature), atomic_mass / (1 / mass + 1 / target)
    w, dw = panels(v_th * np.union1d(np.geomspace(1e-4, speed / v_th + 10, 40),
                                     abs(speed / v_th + np.arange(-9, 10))), count)
    angle, d_angle = panels(np.concatenate([[0], np.geomspace(1e-4, pi, 30)]), count)
    along = np.outer(w, np.cos(angle))
    weight = (np.exp(-(w[:, None]**2 + speed**2 - 2 * speed * along) / (2 * v_th**2))
              * np.outer(dw / w * (log_cutoff(charge, reduced, w) + np.log(length) - 0.5),
                         np.sin(angle) * d_angle))
    centre = speed * along - target / (mass + target) * w[:, None]**2
    return np.array([(1 + target / mass) * (weight * centre).sum(), (weight * speed * along).sum()])


@pytest.mark.parametrize("dice", sample("recoil", 8, 200))
def test_what_recoil_gives_back(folder, dice):
    density, temperature = dice.spread(1e14, 1e22), dice.spread(10, 1e4)
    mass, target = dice.spread(1, 100), dice.pick(ELECTRON, dice.spread(1, 100))
    speed = thermal_speed(mass, temperature) * dice.spread(2, 20)
    found = solved(folder, moving(mass, 2, speed) + species(target, density, temperature))[0]
    loss, force = refined(lambda count: loss_over_force(
        mass, 2, speed, target, temperature, found["screening_length"], count), 8, 12, rtol=1e-4)
    claimed = re.search(r"give back about (\d+)%", found["said"])
    if claimed:
        assert int(claimed[1]) / 100 == approx(1 - loss / force, rel=0.05, abs=0.01)
    assert (1 - loss / force > 0.09) if claimed else (1 - loss / force < 0.11)


@pytest.mark.parametrize("key, strong", [("background.magnetic_field", 0.1),
                                         ("species.1.collision_rate", 5e9)])
def test_cut_orbits_are_in_doubt_by_more_than_their_effect(folder, key, strong):
    """A close collision lasts 0.2 ns, in which a field of 0.03 T turns an electron by a radian."""
    deck = moving(12, 6, 2e4) + species(ELECTRON, 1e14, 1e-3)
    plain = solved(folder, deck)[0]
    found = solved(folder, deck, f"--set={key}={strong}")[0]
    factor = found["drag_doubt_orbits"]
    assert re.search(f"passes close to the charge.* a factor of about {factor:.2g}", found["said"])
    assert abs(np.log(found["drag_force"] / plain["drag_force"])) < np.log(factor)
    assert "warning" not in solved(folder, deck, f"--set={key}={strong / 300}")[0]["said"]


def test_a_sweep_warns_once_of_each_doubt(folder, etawake):
    folder.deck(projectile(PROTON, 1, 0) + species(ELECTRON, 1e24, 1e3) + species(PROTON, 1e24, 1e3)
                + "&sweep key = 'particle.energy_ev', values = 2500, 2e3, 1e5 /\n")
    for said in folder.run("-q"), etawake("check", "--quick", "deck.nml").stderr:
        [warning] = said.splitlines()
        assert ("in 2 of 3 cases of the sweep (worst with particle.energy_ev = 2000), so random"
                in warning)


# ---- The summary ----

def test_the_stopping_power_per_mass(folder, etawake):
    deck = projectile(ALPHA, 2, 3.5e6) + species(ELECTRON, 1e31, 3e3) + species(2.0141, 1e31, 3e3)
    found = solved(folder, deck)[0]
    grams_per_cm3 = 1e25 * (2.0141 + ELECTRON) * atomic_mass * 1e3
    expected = found["stopping_power"] * 1e4 / grams_per_cm3
    assert found["mass_stopping_power"] == approx(expected, rel=1e-8)
    for text in found["said"], etawake("info", "deck.h5").stdout:
        assert f"{expected:.6g} MeV cm^2/g, at {grams_per_cm3:.4g} g/cm^3" in text
        assert "only free electrons" in text
    folder.run("--force", "--set=sweep.key=particle.charge", "--set=sweep.values=2,3")
    with h5py.File(folder / "deck.h5") as table:
        assert table["scales/mass_stopping_power"][0] == approx(expected, rel=1e-8)


@pytest.mark.parametrize("density, unit, size", [
    (1e31, "MeV/um", 1), (1e29, "keV/um", 1e-3), (1e26, "eV/um", 1e-6), (1e23, "keV/m", 1e-9),
    (1e10, "eV/m", 1e-12)])
def test_the_stopping_power_has_a_unit_that_fits(folder, density, unit, size):
    found = solved(folder, projectile(ALPHA, 2, 3.5e6) + species(ELECTRON, density, 3e3))[0]
    assert f"stopping power: {found['stopping_power'] / size:.6g} {unit} at" in found["said"]


# ---- Linear response ----

def test_the_density_is_judged_in_a_discharge(folder, etawake):
    """The cloud's edges are where the run's own density equals that of the ions."""
    deck = (INPUTS / "collisional_argon.nml").read_text()
    found = solved(folder, deck, "--set=grid.nx=40", "--set=grid.ny=20")[0]
    across, behind = found["nonlinear_across"], found["nonlinear_behind"]
    assert (across, behind) == approx((16e-6, 178e-6), rel=0.03)
    assert found["nonlinear_radius"] == approx(4.5e-6, rel=0.01)
    for text in found["said"], etawake("info", "--no-extrema", "deck.h5").stdout:
        assert f"{1e6 * across:.3g} um across the flow and {1e6 * behind:.3g} um behind" in text
    solved(folder, deck, f"--set=grid.x={-behind},0", f"--set=grid.y=0,{across}")
    with h5py.File(folder / "deck.h5") as file:
        assert np.diag(file["charge_density"]) / (1e15 * e) == approx([1, 1], rel=0.01)


@pytest.mark.parametrize("strength", [1e-3, 0.05, 3, 1e4])
def test_the_cloud_of_a_charge_at_rest_is_debyes(folder, strength):
    """delta n/n = strength exp(-r)/r, with r in Debye lengths."""
    length = debye_length(1e15, 3)
    charge = strength * length * 3 * e / COULOMB
    found = solved(folder, moving(1e12, charge, 0) + static(1e15, 3))[0]
    r = found["nonlinear_across"] / length
    assert found["nonlinear_behind"] == approx(found["nonlinear_across"], rel=1e-3)
    if strength in (1e-3, 1e4):
        assert r == (0 if strength < 1 else np.inf)
        assert ("below 1 beyond 4.07 um" if strength < 1 else "over 814 um behind") in found["said"]
    else:
        assert strength * np.exp(-r) / r == approx(1, rel=5e-3)


def test_a_density_that_would_take_hours_is_left_out(check):
    ions = species(40, 1e15, 0.026, ", v_th_perp = 8e7")
    said = check(moving(1e12, -1000, 4000) + ions + static(1e15, 3)).stdout
    assert "nonlinear radius" in said and "not found, since the search would take longer" in said


def test_a_dense_cloud_draws_a_warning_where_nothing_else_does(check):
    """The field leaves many ions far slower than their mean, by which the radius is judged."""
    deck = (INPUTS / "collisional_argon.nml").read_text()
    assert check(deck).stderr == ""
    [warning] = check(deck, "--set=particle.charge=-4500").stderr.splitlines()
    assert "too large for linear response: delta n/n exceeds 1 out to 0.1" in warning


# ---- Values that may not be meant ----

SHEATH = (moving(1e12, -10, 0) + species(39.948, 2e14, 0.026, ", flow_mach = 1.5")
          + static(0.5e14, 2.5))


@pytest.mark.parametrize("deck, key", [
    (SHEATH, "flow_mach = 1.5"),
    (edited(", flow_mach = 1.5", "", SHEATH).replace("speed = 0", "mach = 1.5"), "mach = 1.5")])
def test_a_sheaths_mach_number_is_offered(check, deck, key):
    done = check(deck)
    bohm = 1.5 * thermal_speed(39.948, 2.5)
    assert f"gives {2 * bohm:.4g} m/s" in done.stderr and f"give {bohm:.4g} m/s" in done.stderr
    assert scale(done.stdout, "sound Mach number") == approx(1.5)
    meant = check(edited(key, re.search(r"write (.*) instead", done.stderr)[1], deck))
    assert scale(meant.stdout, "thermal Mach number") == approx(
        bohm / thermal_speed(39.948, 0.026), rel=1e-5)
    assert "sheath" not in meant.stderr + check(deck, "--set=species.2.density=1.9e14").stderr


@pytest.mark.parametrize("plasma, warns", [
    (species(ELECTRON, 1e14, 1), False), (species(40, 1e14, 1), False),
    (species(ELECTRON, 1e14, 1) + species(ELECTRON, 1e12, 10), False),
    (species(40, 1e14, 1) + species(ELECTRON, 1e14, 1).replace("= -1", "= 1"), True)])
def test_one_kind_of_charge_needs_no_neutrality(check, plasma, warns):
    assert ("far from neutral" in check(projectile(ALPHA, 2, 1e3) + plasma).stderr) == warns


MEANT = (projectile(ALPHA, 2, 3e4)
         + species(40, 1e20, 100) + species(ELECTRON, 1e20, 100, ", temperature_perp_ev = 300"))
KELVIN = 11604.518


@pytest.mark.parametrize("meant, typed", [
    ("charge = 2", f"charge = {2 * e}"),
    ("charge_number = 1", f"charge_number = {e}"),
    (f"mass_amu = {ALPHA}", f"mass_amu = {ALPHA * atomic_mass}"),
    ("mass_amu = 40", f"mass_amu = {40 * atomic_mass}"),
    ("100, charge_number = -1", f"{100 * KELVIN}, charge_number = -1"),
    ("perp_ev = 300", f"perp_ev = {300 * KELVIN}"),
])
def test_advice_on_other_units_gives_what_was_meant(check, meant, typed):
    deck = edited(meant, typed, MEANT)
    line, column, number, key = re.search(
        r"nml:(\d+):(\d+): warning: .*if (?:it is in|you meant) \w+, (?:write (\S+)|use (\w+))",
        check(deck, status=None).stderr).groups()
    lines = deck.split("\n")
    head, tail = lines[int(line) - 1][:int(column) - 1], lines[int(line) - 1][int(column) - 1:]
    lines[int(line) - 1] = head + (re.sub(r"= [^, ]+", f"= {number}", tail, count=1) if number
                                   else re.sub(r"\w+", key, tail, count=1))
    mended = check("\n".join(lines))
    assert mended.stderr == ""
    assert scale(mended.stdout, "drag force along x") / scale(
        check(MEANT).stdout, "drag force along x") == approx(1, abs=1e-3)


@pytest.mark.parametrize("electrons", [species(ELECTRON, 1e29, 1), static(1e29, 1)])
def test_advice_on_degeneracy_gives_the_fermi_gas(check, electrons):
    particle = projectile(PROTON, 1, 100)
    advice = re.search(r"degenerate.*; use (.*)", check(particle + electrons).stderr)[1]
    electrons = electrons.replace("model = 'static',", "").replace("/", f", {advice} /")
    mended = check(particle + electrons)
    assert scale(mended.stdout, "drag force along x") / scale(
        check(particle + fermi(1e29, 1)).stdout, "drag force along x") == approx(1, abs=1e-4)
