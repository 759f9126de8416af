"""What a refusal for instability says of the growing wave, against roots found in other ways."""

import re

import numpy as np
import pytest
from plain_response import Species, species_groups, static
from plain_roots import fastest_wave, root_near
from pytest import approx
from scipy import constants

SHEATH = """&run units = 'si' /
&species model = 'field_driven', density = 2e14, temperature_k = 300, mass_amu = 39.948,
         drift = -3686, collision_rate = 3e5 /
&species model = 'static', density = 4e13, temperature_ev = 2.5 /
"""
NUMBERS = {"rate": r"rate (\S+) per", "of_omega_p": r"(\S+) times the total plasma frequency",
           "of_nu": r"(\S+) times the largest collision rate", "k": r"wavenumber (\S+) rad",
           "frequency": r"the frequency (\S+) rad", "degrees": r"at (\S+) degrees"}


@pytest.fixture
def told(etawake, tmp_path):
    """The message, and the numbers that it has."""

    def run(species, speed=0, status=2):
        (tmp_path / "deck.nml").write_text(
            f"{species}&particle speed = {speed} /\n&grid x = -1e-3, y = 1e-3 /\n")
        said = etawake("check", "deck.nml", status=status).stderr
        found = {name: re.search(pattern, said) for name, pattern in NUMBERS.items()}
        return said, {name: float(match[1]) for name, match in found.items() if match}

    return run


@pytest.mark.parametrize("plasma", [
    [Species(1), Species(0.1, 0.5, 6)], [Species(1, 1, 1.31), Species(1, 1, -1.31)],
    [Species(1, 0.02, 3), Species(1, 0.02), static(1)],
    [Species(1, 1, 5, 0.01), Species(1, 1, 0, 0.02)]],
    ids=["beam", "near the threshold", "oblique waves", "collisional"])
def test_a_refusal_describes_the_fastest_wave(told, plasma):
    said, numbers = told(species_groups(plasma))
    wave = fastest_wave(plasma)
    rate, nu = wave.omega.imag, max(s.collision_rate for s in plasma)
    omega_p = np.linalg.norm([s.omega_p for s in plasma if s.model != "static"])
    assert numbers["rate"] == approx(rate, rel=0.01)
    assert numbers["of_omega_p"] == approx(rate / omega_p, rel=0.05)
    assert numbers.get("of_nu") == (approx(rate / nu, rel=0.05) if nu else None)
    root = root_near(plasma, numbers["frequency"] + 1j * rate, numbers["k"],
                     np.cos(np.radians(numbers["degrees"])))
    assert (root.real, root.imag) == approx((numbers["frequency"], rate), rel=0.03, abs=1e-6)
    assert "per unit time, which" in said and "rad per unit length" in said


def test_a_sheath_is_refused_in_si_units(told):
    said, numbers = told(SHEATH)
    assert "per second, which" in said and " rad/m and" in said and " rad/s, at" in said
    assert " in &solver\n" in said  # so nothing is cut off
    mass = 39.948 * constants.atomic_mass
    omega_p = constants.e * np.sqrt(2e14 / (constants.epsilon_0 * mass))
    plasma = [Species(omega_p, np.sqrt(constants.k * 300 / mass), -3686, 3e5, "field_driven"),
              static(np.sqrt(4e13 * constants.e / (constants.epsilon_0 * 2.5)))]
    root = root_near(plasma, -numbers["frequency"] + 1j * numbers["rate"], numbers["k"],
                     np.cos(np.radians(numbers["degrees"])))
    assert (-root.real, root.imag) == approx((numbers["frequency"], numbers["rate"]), rel=0.01)
    assert (numbers["of_omega_p"], numbers["of_nu"]) == approx(
        (root.imag / omega_p, root.imag / 3e5), rel=0.05)


@pytest.mark.parametrize("beam", [1, 0.01])
def test_cold_streams_grow_as_the_roots_of_their_quartic(told, beam):
    """1/omega^2 + beam^2/(omega - k)^2 = 1."""
    def growth(k):
        shifted = np.poly([k, k])
        quartic = np.polysub(np.polymul([1, 0, -1], shifted), [beam**2, 0, 0])
        return np.roots(quartic).imag.max()

    _, numbers = told(f"&species omega_p = 1, v_th = 0 /\n"
                      f"&species omega_p = {beam}, v_th = 0, drift = 1 /\n", speed=3)
    assert numbers["rate"] == approx(max(map(growth, np.linspace(0.5, 2, 301))), rel=0.005)
    assert numbers["degrees"] == 0 and growth(numbers["k"]) == approx(numbers["rate"], rel=0.005)


@pytest.mark.parametrize("bystander", ["", "&species omega_p = 1e-6, v_th = 1, drift_z = 1 /\n"],
                         ids=["rotated", "oblique"])
def test_streams_off_the_axis_grow_as_they_do_along_it(told, bystander):
    """They flow along (0, 0.6, 0.8) at 1 and 6, and the wave keeps pace with their middle."""
    said, numbers = told("".join(
        f"&species omega_p = 1, v_th = 1, drift_y = {0.6 * flow}, drift_z = {0.8 * flow} /\n"
        for flow in (1, 6)) + bystander)
    wave = fastest_wave([Species(1, 1, 1), Species(1, 1, 6)])
    assert numbers["rate"] == approx(wave.omega.imag, rel=0.01)
    assert numbers["frequency"] == approx(3.5 * numbers["k"], rel=0.01)
    direction = np.array(re.search(r"along \((.*?)\)", said)[1].split(","), float)
    assert abs(direction @ [0, 0.6, 0.8]) == approx(1, abs=0.01)


def test_slow_growth_that_is_let_pass_has_its_units_too(told):
    plasma = [Species(1, 1, 2.4, 1e-7), Species(1, 1, -0.1)]
    said, numbers = told(species_groups(plasma), status=0)
    assert "grow slowly" in said and "per unit time, which" in said
    assert numbers["of_nu"] == approx(numbers["rate"] / 1e-7, rel=0.05)
