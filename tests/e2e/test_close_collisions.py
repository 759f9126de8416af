"""The drag when the deck leaves the cut-off to the program, at any Coulomb logarithm."""

import h5py
import numpy as np
import pytest
from converged import refined, root
from drag_tools import (COULOMB, ELECTRON, PROTON, debye_length, fermi, fermi_speed, force_of,
                        log_cutoff, moving, panels, projectile, shape_of, solved, species, static,
                        thermal_speed)
from pytest import approx
from run_tools import folder_fixture  # noqa: F401
from sample_tools import sample
from scipy.constants import atomic_mass, e, hbar, pi
from scipy.integrate import simpson
from scipy.special import erf, spherical_jn, spherical_yn

M_E = ELECTRON * atomic_mass


def grain(mach, charge=-4000):
    return (moving(3.81e12, charge, 0) + species(39.948, 1e15, 0.026, f", flow_mach = {mach}")
            + static(1e15, 3))


def doubt(root_attributes):
    return max(root_attributes.get(f"drag_doubt_{cause}", 1) for cause in ("screening", "orbits"))


# Exact orbits in a Yukawa potential, with 1/lambda^2 = 1/lambda_e^2 + 1/lambda_i^2 (1 + u^2).
@pytest.mark.parametrize("mach, orbits", [(0.1, 2.14e-13), (0.3, 3.91e-13), (1, 1.04e-13),
                                          (2, 0.348e-13)])
def test_the_ion_drag_on_a_grain_meets_orbits(folder, mach, orbits):
    assert -solved(folder, grain(mach))[0]["drag_force"] / orbits == approx(1, abs=0.2)


def hybrid_drag(charge, density, ions, electrons, u):
    """Of a point, by Khrapak, Ivlev, Zhdanov and Morfill, Phys. Plasmas 12, 042308 (2005)."""
    length = (debye_length(density, ions)**-2 / (1 + u * u)
              + debye_length(density, electrons)**-2)**-0.5
    radius = abs(charge) * COULOMB / (ions * e)
    beta = radius / length / (1 + u * u)
    shape = np.sqrt(pi / 2) * erf(u / np.sqrt(2)) / u**2 - np.exp(-u * u / 2) / u
    return 4 * np.sqrt(2 * pi) * radius**2 * density * ions * e * np.log1p(1 / beta) * shape, beta


@pytest.mark.parametrize("dice", sample("hybrid", 8, 200))
def test_a_guide_is_as_good_as_it_says(folder, dice):
    """The published formula holds up to beta = 5. Its logarithm is rough, by up to 30%."""
    density, ions, u = dice.spread(1e13, 1e16), dice.spread(0.02, 0.2), dice.spread(0.05, 30)
    electrons = ions * dice.spread(10, 200)
    charge = -dice.spread(0.005, 5) / hybrid_drag(1, density, ions, electrons, u)[1]
    expected, beta = hybrid_drag(charge, density, ions, electrons, u)
    found, _ = solved(folder, moving(1e12, charge, u * thermal_speed(40, ions))
                      + species(40, density, ions) + static(density, electrons))
    assert abs(np.log(-found["drag_force"] / expected)) < np.log(1.3 * doubt(found))
    if beta > 1:
        assert f"the drag may be off by a factor of about {doubt(found):.2g}" in found["said"]
    assert doubt(found) < 3 and (beta > 0.05 or "the drag may be off" not in found["said"])


# In eV/m, with Bloch's cut-off averaged over the distribution.
@pytest.mark.parametrize("speed, expected, allowed",
                         [(1e4, 1.34, 0.2), (2e4, 2.51, 0.2), (1e5, 3.24, 0.05)])
def test_the_friction_in_an_electron_cooler(folder, speed, expected, allowed):
    found, _ = solved(folder, moving(12, 6, speed)
                      + species(ELECTRON, 1e14, 1e-3, ", temperature_perp_ev = 0.1"))
    assert 1e12 * found["stopping_power"] == approx(expected, rel=allowed)
    assert f"stopping power: {1e12 * found['stopping_power']:.6g} eV/m" in found["said"]
    assert not any(text in found["said"] for text in ("neutral,", "drag may be", "MeV cm^2/g"))


@pytest.mark.parametrize("mass", ["mass_amu = 40,", ""])
def test_a_heavy_ion_in_a_fermi_gas_has_blochs_term(folder, mass):
    """Far above the electrons' speeds, the logarithm is ln(K V/omega_p)."""
    speed, density = 1.389e7, 1e26
    found, _ = solved(folder, moving(40, 18, speed).replace("mass_amu = 40,", mass)
                      + fermi(density, 50))
    assert found["stopping_power"] == approx(5.25e-3, rel=0.01)
    cold, _ = solved(folder, moving(40, 18, speed) + fermi(density, 5))
    omega_p = np.sqrt(4 * pi * COULOMB * density / M_E)
    logarithm = log_cutoff(18, M_E, speed) + np.log(speed / omega_p)
    unit = -COULOMB * (18 * omega_p / speed)**2
    assert cold["drag_force"] / unit == approx(logarithm, rel=5e-3)


@pytest.mark.parametrize("dice", sample("hot fermi gas", 4, 60))
def test_a_hot_fermi_gas_drags_as_a_maxwellian_does(folder, dice):
    """The two differ by about the square of hbar omega_p/T, and by theta^(-3/2)."""
    density = dice.spread(1e20, 1e28)
    temperature = M_E * fermi_speed(density)**2 / (2 * e) * dice.spread(1e3, 1e4)
    particle = moving(dice.pick(1, 200), dice.pick(-1, 1) * dice.spread(1, 1e3),
                      thermal_speed(ELECTRON, temperature) * dice.spread(0.01, 5))
    quantum, classical = (solved(folder, particle + gas)[0]["drag_force"] for gas in
                          (fermi(density, temperature), species(ELECTRON, density, temperature)))
    assert quantum / classical == approx(1, abs=5e-3)


def partial_waves(k, eta, steps):
    """sigma/4 pi b^2 in a Yukawa potential of unit length, by Numerov's method in ln r."""
    x, h = np.linspace(np.log(1e-5), np.log(14), steps, retstep=True)
    r, order = np.exp(x), np.arange(16)[:, None]
    factor = 1 - h * h / 12 * ((order + 0.5)**2 + 2 * eta * k * r * np.exp(-r) - (k * r)**2)
    ratio = np.exp((order[:, 0] + 0.5) * h)
    for column in factor.T[1:-1]:
        ratio = 12 / column - 10 - 1 / ratio
    ratio *= factor[:, -2] / factor[:, -1] * np.exp(-h / 2)
    regular, singular = (bessel(order, k * r[-2:]) for bessel in (spherical_jn, spherical_yn))
    shifts = np.arctan((ratio * regular[:, 0] - regular[:, 1])
                       / (ratio * singular[:, 0] - singular[:, 1]))
    return np.sin(np.diff(shifts))**2 @ order[1:, 0] / eta**2


@pytest.mark.parametrize("charge, density", [(1, 1.81e29), (-1, 1.81e29), (2, 1e30), (-2, 1e31)])
def test_a_slow_ion_in_a_metal_meets_partial_waves(folder, charge, density):
    """Only the Fermi surface scatters. Born's cross section there gives the screening length."""
    v_fermi = fermi_speed(density)
    deck = moving(1e3, charge, v_fermi / 100) + fermi(density, 0.011 * M_E * v_fermi**2 / 2 / e)
    unit = -4 * pi * density * (charge * COULOMB / v_fermi)**2 / M_E / 100
    found = solved(folder, deck)[0]
    linear = solved(folder, deck, "--set=particle.k_max=1e14")[0]["drag_force"] / unit
    x = root(lambda x: (np.log1p(x * x) - x * x / (1 + x * x)) / 2 - linear, 0.1, 100)
    exact = refined(lambda steps: partial_waves(x / 2, -charge * COULOMB / hbar / v_fermi, steps),
                    4000, 6000, rtol=1e-3)
    assert found["drag_force"] / unit == approx(exact, rel=0.25)
    assert abs(np.log(found["drag_force"] / unit / exact)) < np.log(doubt(found))


def mean_cutoff(charge, reduced, speed, distribution, count):
    """exp <ln K>, with the weight f w_x/w^3, of f(v_x, v_perp) in thermal speeds of 1e5 m/s."""
    w, dw = panels(np.geomspace(1e-5, 1e4, 90), count)
    angle, d_angle = panels(np.linspace(0, pi, 25), count)
    along, across = np.outer(w, np.cos(angle)), np.outer(w, np.sin(angle))
    weight = dw * (distribution(speed - along, across) @ (np.sin(2 * angle) * d_angle))
    return np.exp(weight @ log_cutoff(charge, reduced, 1e5 * w) / weight.sum())


@pytest.mark.parametrize("keys, distribution", [
    (", model = 'kappa', kappa = 2", lambda x, y: (1 + x * x + y * y)**-3),
    (", model = 'lorentzian'", lambda x, y: (1 + x * x + y * y)**-2),
    (", v_th_perp = 5e5", lambda x, y: np.exp(-(x * x + y * y / 25) / 2)),
    (", v_th_perp = 3e4", lambda x, y: np.exp(-(x * x + y * y / 0.09) / 2)),
    (", collision_rate = 1e4", lambda x, y: np.exp(-(x * x + y * y) / 2)),
], ids=["kappa", "lorentzian", "flat", "thin", "collisions"])
def test_a_weak_charge_has_the_linear_drag_at_its_own_mean_cutoff(folder, keys, distribution):
    deck = moving(PROTON, 1, 7e4) + species(ELECTRON, 1e8, M_E * 1e10 / e, keys)
    found, shares = solved(folder, deck)
    reduced = atomic_mass / (1 / ELECTRON + 1 / PROTON)
    k_max = refined(lambda count: mean_cutoff(1, reduced, 0.7, distribution, count), 6, 9,
                    rtol=1e-6)
    assert shares[1]["k_max"] == approx(k_max, rel=1e-5)
    linear = solved(folder, deck, f"--set=particle.k_max={k_max}")[0]["drag_force"]
    assert found["drag_force"] / linear == approx(1, abs=1e-4)


def test_cold_ions_drag_alike_among_static_and_kinetic_electrons(folder):
    """The electrons' own friction is a ten-thousandth of the ions'."""
    deck = moving(1e12, -4000, 1000) + species(40, 1e15, 0)
    plain = solved(folder, deck + static(1e15, 3))[0]
    found, shares = solved(folder, deck + species(ELECTRON, 1e15, 3))
    assert shares[1]["drag_force"] / plain["drag_force"] == approx(1, abs=0.01)
    assert found["drag_force"] / plain["drag_force"] == approx(1, abs=0.01)


def test_the_whole_force_turns_with_the_plasma(folder):
    """The flow is at 53 degrees to the axis, and the second deck is the first turned about z."""
    electrons = species(ELECTRON, 1e19, 1e-2, ", temperature_perp_ev = 0.1, {}")
    first = solved(folder, moving(12, 6, 5e4) + electrons.format("axis = 3, 4, 0"))[0]
    second = solved(folder, moving(12, 6, 3e4) + electrons.format("drift_y = 4e4"))[0]
    turned = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]]) @ force_of(first)
    assert (force_of(second) - turned) / first["drag_force"] == approx([0, 0, 0], abs=1e-5)
    assert abs(first["drag_force_y"] / first["drag_force"]) > 0.05


def test_a_weak_charge_keeps_the_sideways_force_of_linear_response(folder):
    deck = moving(PROTON, 1, 5e4) + species(ELECTRON, 1e8, 1, ", v_th_perp = 3e5, axis = 1, 1, 0")
    found, shares = solved(folder, deck)
    linear = solved(folder, deck, f"--set=particle.k_max={shares[1]['k_max']}")[0]
    assert force_of(found) / linear["drag_force"] == approx(
        force_of(linear) / linear["drag_force"], abs=0.01)


@pytest.mark.parametrize("dice", sample("any drag", 12, 600))
def test_any_plasma_at_rest_slows_any_charge(folder, dice):
    density, temperature = dice.spread(1e6, 1e32), dice.spread(1e-3, 1e4)
    mass = dice.pick(ELECTRON, 1, 40, 1e9)
    v_th = thermal_speed(mass, temperature)
    rate = v_th / debye_length(density, temperature) * dice.spread(1e-3, 100)
    plasma = dice.pick(species(mass, density, temperature, shape_of(dice, v_th)),
                       species(mass, density, temperature, f", collision_rate = {rate}"),
                       species(mass, density, 0))
    other = temperature * dice.spread(0.01, 100)
    plasma += dice.pick("", static(density, other), species(1.5, density, other))
    found, shares = solved(folder, plasma + moving(
        dice.pick(ELECTRON, 1, 200, 1e12), dice.pick(-1, 1) * dice.spread(1e-3, 1e6),
        v_th * dice.spread(1e-4, 1e4)))
    assert all(share["drag_force"] < 0 and share["k_max"] > 0 for share in shares.values())
    assert np.isfinite(found["drag_force"]) and np.isfinite(doubt(found))


def test_a_share_that_linear_response_loses_is_still_counted(folder):
    """Cold dust screens the charge, and has all but 1e-14 of the linear drag. Helium meets a nearly
    hard sphere, of the radius r at which the energy is T, and has Epstein's drag."""
    found, shares = solved(folder, moving(1e12, 1e4, 1e-5) + species(1e12, 1e15, 0)
                           + species(4, 1e15, 1))
    length = found["screening_length"]
    r = root(lambda r: 1e4 * COULOMB * np.exp(-r / length) / r - e, length, 100 * length)
    epstein = 8 / 3 * np.sqrt(2 * pi) * r * r * 1e15 * 4 * atomic_mass * thermal_speed(4, 1) * 1e-5
    assert -shares[2]["drag_force"] / epstein == approx(1, abs=0.3)


def test_the_range_is_found_through_strong_coupling(folder):
    """The logarithm falls from 8 to below 1 on the way, and the range ends at 3T/2."""
    folder.deck(projectile(1e4, -300, 0) + species(40, 1e15, 0.026) + static(1e15, 3)
                + "&sweep key = 'particle.energy_ev', min = 0.039, max = 3900, count = 41, "
                  "spacing = 'log' /\n")
    said = folder.run()
    with h5py.File(folder / "deck.h5") as file:
        energy, power = file["energy_ev"][:], file["stopping_power"][:]
        path = refined(lambda step: simpson(1e-6 * (energy / power)[::step],
                                            x=np.log(energy[::step])), 2, 1, rtol=0.02)
        assert file["range"][-1] == approx(path, rel=2e-3)
        assert f"range: {file['range'][-1] / 1e6:.5g} m from" in said
