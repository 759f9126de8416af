"""Magnetised plasmas, from the deck to the file."""

import converged
import h5py
import numpy as np
import pytest
from conftest import INPUTS, REFERENCE, slow
from deck_tools import ARGON, CLEAN, check_fixture, edited, errors  # noqa: F401
from plain_response import dispersion_w
from pytest import approx
from run_tools import folder_fixture  # noqa: F401
from scipy.constants import atomic_mass, e, epsilon_0, k
from scipy.special import ive

FIELD = "&background magnetic_field = 2 /\n"


def bessel_sum(omega, k_x, k_perp, v_th, omega_c):
    """P/k_D^2 of a collisionless Maxwellian."""
    n = np.arange(-30, 31)
    offset = omega - n * omega_c
    w = dispersion_w(offset / (k_x * v_th))
    return 1 + omega * np.sum(ive(n, (k_perp * v_th / omega_c)**2) * (w - 1) / offset)


def ion_cyclotron_threshold(omega_c, root_mass):
    """The least drift of the electrons at which a wave is marginal, for T_e = T_i.

    A wave has omega = omega_c + z k_x. The ions' damping falls as exp(-z^2/2), so the search is
    over z and k_perp, which leaves a tame equation for k_x and the drift.
    """
    def drift_for(wave):
        z, k_perp = wave[0], wave[1] * omega_c

        def dispersion(unknown):
            k_x, drift = unknown[0] * omega_c, unknown[1]
            omega = omega_c + z * k_x
            total = (k_x**2 + k_perp**2 + bessel_sum(omega, k_x, k_perp, 1, omega_c)
                     + bessel_sum(omega - k_x * drift, k_x, k_perp, root_mass,
                                  omega_c * root_mass**2))
            return [total.real, total.imag]

        return converged.roots(dispersion, [0.05, 20], residual=1e-10)[1]

    return converged.minimum(drift_for, [2.7, 1], 0.1, atol=1e-4)[1]


@pytest.mark.parametrize("omega_c", [0.05, 0.5])
def test_a_current_drives_ion_cyclotron_waves(check, omega_c):
    """Without the field it would be stable up to 1.3 times the electrons' thermal speed."""
    threshold = ion_cyclotron_threshold(omega_c, 40)
    assert 10 < threshold < 40

    def deck(drift, omega_c):
        return (f"&particle speed = 0 / &species omega_p = 1, v_th = 1, omega_c = {omega_c} /\n"
                f"&species omega_p = 40, v_th = 40, omega_c = {1600 * omega_c}, drift = {drift} /\n"
                "&grid x = -1, y = 0 /\n")

    check(deck(0.999 * threshold, omega_c))
    assert "unstable" in check(deck(1.001 * threshold, omega_c), status=2).stderr
    check(deck(1.001 * threshold, 0))


def test_tesla_give_each_species_its_own_frequency(folder):
    """The table's plasma, as argon at 300 K. Its static electrons stay static."""
    mass, density = 40 * atomic_mass, 1e15
    omega_p = e * np.sqrt(density / (epsilon_0 * mass))
    v_th = np.sqrt(300 * k / mass)
    table = np.genfromtxt(REFERENCE / "magnetised.csv", delimiter=",", names=True)
    np.savetxt(folder / "points.txt", np.c_[table["x"], table["y"]] * v_th / omega_p)
    folder.deck(f"""&run units = 'si' / &particle speed = {3 * v_th} /
        &background magnetic_field = {-0.7 * omega_p * mass / e} /
        &species density = {density}, temperature_k = 300, mass_amu = 40,
                 collision_rate = {0.2 * omega_p} /
        &species model = 'static', density = {density}, temperature_k = {300 / 0.09} /
        &grid kind = 'points', file = 'points.txt' /""")
    folder.run()
    with h5py.File(folder / "deck.h5") as file:
        assert file["phi_ratio"][...] == approx(table["phi_ratio"], abs=1e-6)
        assert file.attrs["method"] == "spectral"


@pytest.mark.parametrize("model", ["'lorentzian'", "'kappa', kappa = 3"])
def test_a_model_that_cannot_be_magnetised_is_refused_by_name(check, model):
    name = model.split(",")[0]
    [error] = errors(check(FIELD + edited("mass_amu = 40", f"mass_amu = 40, model = {model}",
                                          ARGON),
                           status=2))
    assert f"model = {name} cannot be magnetised" in error
    [error] = errors(check(edited("'maxwellian'", f"{model}, omega_c = 1"), status=2))
    assert "omega_c" in error and name in error


@pytest.mark.parametrize("deck, words", [
    (FIELD + edited("'static'", "'fermi'", ARGON).replace("= 3 /", "= 3e-3 /"),
     "model = 'fermi' cannot be magnetised"),
    (FIELD + edited("mass_amu = 40", "mass_amu = 40, v_th_perp = 99, axis = 0, 1, 0", ARGON),
     "axis is not used with magnetic_field"),
    (FIELD + CLEAN, "units"),
    (edited("mass_amu = 40", "mass_amu = 40, omega_c = 1e6", ARGON), "omega_c"),
    (edited("v_th = 1.0", "v_th = 1, omega_c = -1"), "omega_c"),
], ids=["fermi", "another axis", "tesla without SI", "omega_c in SI", "negative"])
def test_a_field_is_never_ignored(check, deck, words):
    assert words in errors(check(deck, status=2))[0]


@pytest.mark.parametrize("method", ["romberg", "classic"])
def test_the_eta_methods_say_why_they_do_not_apply(check, method):
    done = check(FIELD + ARGON, f"--set=solver.method={method}", status=2)
    assert "magnetic field" in done.stderr and "spectral" in done.stderr


def test_a_sweep_over_the_field_weakens_the_ion_focus(folder):
    folder.call("run", INPUTS / "magnetised_argon.nml", "--set=grid.nx=3", "--set=grid.ny=2",
                "--set=sweep.key=background.magnetic_field", "--set=sweep.values=0,1e-4,2,4",
                "--set=particle.k_max=1e5", "-o", "sweep.h5")
    with h5py.File(folder / "sweep.h5") as table:
        focus, drag = table["first_maximum_phi"][...], table["drag_force"][...]
    assert focus[1] == approx(focus[0], rel=1e-5) and drag[1] == approx(drag[0], rel=1e-5)
    assert focus[1] > focus[2] > focus[3] > 0 and (drag < 0).all()


@pytest.mark.parametrize("name", ["magnetised_argon", "proton_aluminium"])
@slow
def test_shards_and_a_restart_give_the_same_bits(folder, name):
    deck = [INPUTS / f"{name}.nml", "--set=solver.tolerance=1e-3", "--set=grid.ny=400",
            "--set=run.fields=induced,electric,density"]
    deck += ["--set=grid.x_min=-1.5e-3", "--set=grid.y_max=1e-3"] * (name == "magnetised_argon")
    folder.call("run", *deck, "-o", "whole.h5")
    folder.call("run", *deck, "--shard", "1/2")
    folder.call("run", *deck, "--shard", "0/2", "--walltime", "0.001", status=75)
    folder.call("run", *deck, "--shard", "0/2", "--resume")
    folder.call("merge", "-o", "merged.h5", *(f"{name}.shard-{n}-of-2.h5" for n in (0, 1)))
    assert folder.bits("merged.h5")[0] == folder.bits("whole.h5")[0]
