"""Degenerate electrons, from the deck to the file."""

import re

import h5py
import lindhard
import numpy as np
import pytest
from conftest import INPUTS, REFERENCE
from deck_tools import check_fixture, edited, scale  # noqa: F401
from pytest import approx
from run_tools import folder_fixture  # noqa: F401
from sample_tools import LONG
from scipy.constants import e, epsilon_0, hbar, m_e, physical_constants, pi

BOHR = physical_constants["Bohr radius"][0]
HARTREE = physical_constants["Hartree energy in eV"][0]
LINEAR_ALONE = 1e14  # a k_max in 1/m that cuts nothing off, and leaves close collisions out
ALUMINIUM = """\
&run units = 'si' /
&particle speed = 4e6 /
&species model = 'fermi', density = 1.81e29, temperature_ev = 1 /
&grid x = -1e-10, y = 0 /
"""
CLASSICAL = edited("model = 'fermi'", "mass_amu = 5.4858e-4, charge_number = -1", ALUMINIUM)


@pytest.mark.parametrize("name", sorted(deck.stem for deck in REFERENCE.glob("fermi_*.nml")))
def test_drag_meets_the_table(folder, name):
    deck = REFERENCE / f"{name}.nml"
    drag, cut_off = re.search(r"drag (\S+) with (?:no cut-off|a cut-off of (\d+))",
                              deck.read_text()).groups()
    folder.call("run", deck, *([f"--set=particle.k_max={cut_off}"] if cut_off else []))
    assert folder.attributes("/", f"{name}.h5")["drag_force"] == approx(float(drag), rel=1e-6)


def test_si_is_the_table_in_atomic_units(folder):
    """r_s = 3 and theta = 0.02, at twice the Fermi speed."""
    k_fermi = (9 * pi / 4)**(1 / 3) / 3
    table = np.genfromtxt(REFERENCE / "fermi_plasmon.csv", delimiter=",", names=True)
    np.savetxt(folder / "points.txt", np.c_[table["x"], table["y"]] * BOHR)
    folder.deck(f"""&run units = 'si' / &particle speed = {2 * k_fermi * hbar / (m_e * BOHR)} /
        &species model = 'fermi', density = {3 / (4 * pi * (3 * BOHR)**3)},
                 temperature_ev = {0.01 * k_fermi**2 * HARTREE} /
        &grid kind = 'points', file = 'points.txt' /""")
    folder.run(f"--set=particle.k_max={LINEAR_ALONE}")
    with h5py.File(folder / "deck.h5") as file:
        assert file["phi_ratio"][...] == approx(table["phi_ratio"], abs=1e-6)
        assert file.attrs["drag_force"] / (HARTREE * e / BOHR) == approx(-0.142627103, rel=1e-6)


def test_classical_ions_need_a_cut_off_or_a_mass(folder):
    folder.deck(ALUMINIUM + "&species density = 6.033e28, temperature_ev = 1, mass_amu = 27, "
                "charge_number = 3 /\n")
    folder.run()
    assert "drag_force" not in folder.attributes("/")
    folder.run("--force", "--set=particle.mass_amu=1")
    electrons, ions = (folder.attributes(f"drag/{n}") for n in (1, 2))
    assert "k_max" not in electrons and ions["k_max"] < np.inf
    assert electrons["drag_force"] < 100 * ions["drag_force"] < 0


def test_check_prints_the_fermi_scales(check):
    done = check(ALUMINIUM)
    k_fermi = (3 * pi**2 * 1.81e29)**(1 / 3)
    energy = (hbar * k_fermi)**2 / (2 * m_e * e)
    expected = {"r_s": (3 / (4 * pi * 1.81e29))**(1 / 3) / BOHR, "theta": 1 / energy,
                "Fermi wavenumber": k_fermi, "Fermi speed": hbar * k_fermi / m_e,
                "Fermi energy": energy,
                "plasmon energy": hbar * np.sqrt(1.81e29 / (epsilon_0 * m_e))}
    printed = {name: scale(done.stdout, name) for name in expected}
    assert printed == approx(expected, rel=1e-3) and done.stderr == ""


@pytest.mark.parametrize("deck, words", [
    (CLASSICAL, "degenerate, with T/E_F = 0.086"),
    (edited("1.81e29", "1e28", ALUMINIUM), "too strongly coupled"),
], ids=["classical model", "beyond RPA"])
def test_a_model_that_does_not_hold_draws_a_warning(check, deck, words):
    assert words in check(deck).stderr
    assert words not in check(edited("temperature_ev = 1", "temperature_ev = 100", deck)).stderr


@pytest.mark.parametrize("speed, points", [
    (0, [(0.7, 0), (9, 12)]), (0.8, [(-6, 2), (5, 0)]), (1.2, [(-9, 0), (-2, 7)]),
    (1.8, [(-14, 3), (4, 4)]),
    *([(6.8, [(-20, 2), (3, 9)]), (30, [(-3, 0), (-1.5, 0.5)])] if LONG
      else [(6.8, [(-4, 1)]), (30, [(-1.5, 0)])])])
def test_a_gas_at_zero_temperature_has_lindhards_wake(folder, speed, points):
    np.savetxt(folder / "points.txt", points)
    folder.deck(f"""&particle speed = {speed} / &solver tolerance = 1e-7 /
        &species model = 'fermi', omega_p = 0.68, v_fermi = 1, k_fermi = 1, theta = 0 /
        &grid kind = 'points', file = 'points.txt' /""")
    folder.run()
    with h5py.File(folder / "deck.h5") as file:
        expected = [lindhard.potential_ratio(0.68, speed, *point) for point in points]
        assert file["phi_ratio"][...] == approx(expected, abs=1e-7)
        assert file.attrs["drag_force"] == approx(lindhard.drag(0.68, speed), rel=1e-6)


def test_a_metal_at_room_temperature_is_all_but_at_zero(folder):
    """The two differ as theta^2, which is 5e-6."""
    found = []
    for kelvins in (300, 0):
        folder.deck(edited("temperature_ev = 1", f"temperature_k = {kelvins}", ALUMINIUM))
        folder.run("--force", "--set=solver.tolerance=1e-8")
        with h5py.File(folder / "deck.h5") as file:
            found.append(file["phi_ratio"][0, 0])
    assert 1e-7 < abs(found[0] - found[1]) < 2e-5


@pytest.mark.parametrize("speed, temperature, length", [(1.38e7, 0.12, 8e-9), (2.4e7, 1, 15e-9)])
def test_a_fast_protons_map_in_aluminium_is_whole(folder, speed, temperature, length):
    folder.deck(f"""&run units = 'si' / &particle speed = {speed} /
        &species model = 'fermi', density = 1.81e29, temperature_ev = {temperature} /
        &grid x_min = {-length}, x_max = 1e-9, nx = 100, y_max = {length / 4}, ny = 50 /""")
    folder.run()
    with h5py.File(folder / "deck.h5") as file:
        assert not file["status"][...].any() and np.isfinite(file.attrs["first_peak"])


def test_a_contour_that_lands_still_passes_over_the_ions_plasmon(folder):
    """At the tight tolerance the contour keeps to the strip, and does not land."""
    folder.deck("""&particle speed = 16.594 / &grid x = -7.9725, y = 3.6607 /
        &species model = 'fermi', omega_p = 0.727, v_fermi = 1.075, k_fermi = 1.075, theta = 0.39 /
        &species omega_p = 0.00567, v_th = 0.00372 /""")
    found = {}
    for tolerance in 1e-10, 1e-6, 1e-5:
        folder.run("--force", f"--set=solver.tolerance={tolerance}")
        with h5py.File(folder / "deck.h5") as file:
            found[tolerance] = file["phi_ratio"][0, 0]
        assert found[tolerance] == approx(found[1e-10], abs=tolerance)


def test_the_first_peak_takes_no_more_work_than_was_asked_for(folder):
    """The ions' thin core makes the peak dear. A map is dearer, and so pays for it."""
    folder.deck("""&run units = 'si' / &particle energy_ev = 2e6, charge = 2, mass_amu = 4 /
        &species model = 'fermi', density = 1e30, temperature_ev = 30 /
        &species density = 1e30, temperature_ev = 30, mass_amu = 2.5 /""")
    assert "first peak, which is needed to check that linear response is valid: the search would" \
        in folder.run()
    assert "first_peak" not in folder.attributes("/") and folder.attributes("/")["drag_force"] < 0
    folder.run("--force", "--set=grid.x_min=-12e-9", "--set=grid.x_max=0", "--set=grid.nx=50",
               "--set=grid.y_max=3e-9", "--set=grid.ny=20")
    assert folder.attributes("/")["first_peak"] < 0


def test_plasmons_that_keep_up_with_the_charge_are_flagged_and_leave_the_drag(folder):
    folder.deck("""&particle speed = 1.45 / &grid x = -20, y = 3 /
        &species model = 'fermi', omega_p = 0.68, v_fermi = 1, k_fermi = 1, theta = 0 /""")
    assert "try a warmer species" in folder.run(status=3)
    assert folder.attributes("/")["drag_force"] == approx(lindhard.drag(0.68, 1.45), rel=1e-6)
    folder.run("--force", "--set=species.theta=0.03")


@pytest.mark.parametrize("method", ["romberg", "classic"])
def test_the_eta_methods_say_why_they_do_not_apply(check, method):
    done = check(ALUMINIUM, f"--set=solver.method={method}", status=2)
    assert "degenerate" in done.stderr and "spectral" in done.stderr


def test_a_charge_at_rest_has_friedel_oscillations(folder):
    folder.deck(ALUMINIUM)
    folder.run("--set=particle.speed=0", "--set=species.temperature_ev=0.12", "--set=grid.nx=1000",
               "--set=grid.x_min=5e-10", "--set=grid.x_max=1.5e-9", "--set=solver.tolerance=1e-9")
    with h5py.File(folder / "deck.h5") as file:
        x, [ratio] = file["x"][...], file["phi_ratio"][...]
    zeros = x[:-1][ratio[:-1] * ratio[1:] < 0]
    k_fermi = (3 * pi**2 * 1.81e29)**(1 / 3)
    assert len(zeros) > 9 and np.diff(zeros).mean() * 2 * k_fermi / pi == approx(1, abs=0.02)


def test_a_proton_in_aluminium_trails_plasmons(folder):
    folder.call("run", INPUTS / "proton_aluminium.nml", "--set=grid.y=0", "--set=grid.nx=1001",
                f"--set=particle.k_max={LINEAR_ALONE}")
    with h5py.File(folder / "proton_aluminium.h5") as file:
        x, [ratio], speed = file["x"][...], file["phi_ratio"][...], file.attrs["speed"]
        assert np.isfinite(file["charge_density"][...]).all()
        drag = file.attrs["drag_force"]
    omega = e * np.sqrt(1.81e29 / (epsilon_0 * m_e))
    zeros = x[:-1][(ratio[:-1] * ratio[1:] < 0) & (x[:-1] < -1e-9)]
    assert np.diff(zeros).mean() * omega / (pi * speed) == approx(0.9, abs=0.1)
    logarithm = np.log(2 * m_e * speed**2 / hbar / omega)
    bethe = (e * omega / speed)**2 / (4 * pi * epsilon_0) * logarithm
    assert drag / -bethe == approx(0.95, abs=0.02)  # less <v_e^2>/v^2 = 0.13, of 2.6
