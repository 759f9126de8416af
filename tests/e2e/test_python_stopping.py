"""Plasma.stopping: the drag and the range for arrays of speeds and energies."""

import lindhard
import numpy as np
import pytest
from pytest import approx
from python_tools import ew
from scipy.constants import atomic_mass, e
from scipy.integrate import simpson

pytestmark = pytest.mark.filterwarnings("error::etawake.errors.EtawakeWarning")


def hydrogen():
    return ew.Plasma(ew.Maxwellian(density=5e31, temperature_ev=1e3, mass_amu=5.4858e-4,
                                   charge_number=-1),
                     ew.Maxwellian(density=5e31, temperature_ev=1e3, mass_amu=1.007276), units="si")


def test_energies_give_the_published_powers_in_their_own_shape():
    """Brown, Preston and Singleton, Phys. Rep. 410, 237 (2005)."""
    found = hydrogen().stopping(energy_ev=[[1e5], [3e6]], mass_amu=1.007276, with_range=False)
    assert found.stopping_power == approx(np.array([[0.222], [0.655]]), rel=0.02)
    assert found.shares.shape == (2, 1, 2) and found.vector.shape == (2, 1, 3)
    assert found.shares.sum(axis=-1) == approx(found.force) and found.range is None
    assert found.speed[0, 0] == approx(np.sqrt(2e5 * e / (1.007276 * atomic_mass)), rel=1e-3)


def test_ranges_differ_by_the_integral_of_one_over_the_power():
    found = hydrogen().stopping(np.geomspace(3e6, 9e6, 33), mass_amu=1.007276)
    path = simpson(1 / found.stopping_power, x=found.energy_ev / 1e6)
    assert found.range[-1] - found.range[0] == approx(path, rel=2e-3)


def test_speeds_in_a_cold_gas_give_lindhards_drags():
    gas = ew.Plasma(ew.Fermi(omega_p=0.5, v_fermi=1, k_fermi=1, theta=0))
    found = gas.stopping([0, 0.3, 4])
    assert found.force == approx([0, lindhard.drag(0.5, 0.3), lindhard.drag(0.5, 4)], rel=1e-6)
    assert found.stopping_power is None and found.range is None
    assert gas.stopping(0.3).force == found.force[1]


def test_each_kind_of_warning_comes_once_and_says_where():
    with pytest.warns(ew.EtawakeWarning) as caught:
        hydrogen().stopping(energy_ev=[1e6, 3e8, 5e8], mass_amu=1, with_range=False)
    [warning] = [own.message for own in caught if own.message.kind == "relativistic_speed"]
    assert str(warning).startswith("at 2 of 3 values, first at energy_ev = 3e+08: ")


def test_a_peak_that_is_too_dear_to_find_unasked_is_found_on_request():
    plasma = ew.Plasma(ew.Fermi(density=1e30, temperature_ev=30),
                       ew.Maxwellian(density=1e30, temperature_ev=30, mass_amu=2.5), units="si")
    with pytest.warns(ew.EtawakeWarning, match="longer than the rest of the calculation"):
        wake = plasma.wake(energy_ev=2e6, mass_amu=4, tolerance=1e-3)
    distance = np.linspace(0.5, 2.5, 81) * wake.speed / 5.64e16
    assert wake.scales.first_peak == approx(wake.phi(-distance, 0).min(), rel=5e-3)


@pytest.mark.parametrize("arguments, words", [
    ({}, "give one of speed and energy_ev"), ({"speed": 1, "energy_ev": 1}, "give one of"),
    ({"speed": []}, "speed is empty"), ({"speed": [1e6]}, "needs a cut-off"),
    ({"speed": [1e6, -1], "mass_amu": 1}, "at speed = -1: "),
    ({"speed": [1e6, np.nan], "mass_amu": 1}, "at speed = nan: ")])
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ew.InputError, match=words):
        hydrogen().stopping(**arguments)
