"""Bunches, and a magnetic field at an angle, from Python."""

import pickle

import numpy as np
import pytest
from pytest import approx
from python_tools import ew
from source_tools import BUNCHES, CROSSED, drag_of, table_of


def gyrating(**keys):
    """The plasma of crossed_bunch.nml."""
    return ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1, omega_c=2, collision_rate=0.3),
                     ew.Static(k_debye=0.2), **keys)


def test_a_bunch_meets_its_table():
    deck = BUNCHES / "bunch_long.nml"
    table = table_of(deck)
    plasma = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1), ew.Static(k_debye=0.125))
    wake = pickle.loads(pickle.dumps(plasma.wake(32, charge=2, sigma_x=30, sigma_perp=3)))
    assert (wake.sigma_x, wake.sigma_perp, wake.method) == (30, 3, "spectral")
    r = np.hypot(table["x"], table["y"])
    assert r * wake.phi(table["x"], table["y"]) == approx(2 * table["phi_ratio"], rel=0, abs=2e-6)
    assert wake.phi(0, 0) == approx(wake.phi(1e-6, 0), abs=1e-6) and wake.phi_ratio(0, 0) == 0
    assert np.isfinite(wake.field(0, 0)).all()
    drag = wake.drag()
    assert [drag.force / 4] == approx(drag_of(deck), rel=1e-6)
    assert (drag.shares, drag.error) == ((drag.force, 0), 0)
    assert plasma.stopping([16, 32], charge=2, sigma_x=30, sigma_perp=3).force[1] == drag.force
    with pytest.raises(ew.InputError, match="own size cuts off its drag"):
        wake.drag(k_max=10)
    with pytest.raises(ew.UnsupportedError, match="bunch"):
        wake.forces([[0, 0, 0], [-5, 0, 0]], 1)


def test_a_bunch_in_si_has_its_own_scales_and_no_range():
    plasma = ew.Plasma(ew.Maxwellian(density=1e21, temperature_ev=5, mass_amu=5.4858e-4,
                                     role="electrons"), units="si")
    with pytest.warns(ew.EtawakeWarning, match="too dense for linear response"):
        scales = plasma.wake(7e7, charge=-6e7, sigma_x=4e-5, sigma_perp=2e-5).scales
    k = 2 * np.pi / scales.wavelength  # a cold fluid's wave, on the axis
    wave = 6e7 / (2 * np.pi * 2e-5**2 * 1e21) * k
    inside = np.linspace(-8, 8, 1601)  # in sigma_x; there the wave is a little higher still
    ringing = np.cumsum(np.exp(-inside**2 / 2 + 1j * k * 4e-5 * inside)) / 100 / np.sqrt(2 * np.pi)
    wave *= np.abs((ringing * np.exp(-1j * k * 4e-5 * inside)).imag).max()
    assert scales.density_change == approx(wave, rel=0.02) and np.isnan(scales.nonlinear_radius)
    curve = plasma.stopping(energy_ev=[1e3, 1e4], mass_amu=5.4858e-4, sigma_x=4e-5)
    assert curve.range is None and (curve.stopping_power > 0).all()


@pytest.mark.parametrize("keys", [{"angle": 45}, {"direction": np.array([3, 3, 0])}],
                         ids=["angle", "direction"])
def test_a_field_at_an_angle_meets_its_table(keys):
    deck = CROSSED / "crossed_bunch.nml"
    table = table_of(deck)[:2]
    plasma = pickle.loads(pickle.dumps(gyrating(**keys)))
    assert f"{next(iter(keys))}=" in repr(plasma)
    wake = plasma.wake(3, sigma_x=0.6, tolerance=1e-3)
    assert wake.symmetry == "none"
    assert wake.phi_ratio(table["x"], table["y"]) == approx(table["phi_ratio"], abs=1e-3)
    assert wake.drag().vector == approx((*drag_of(deck), 0), abs=1e-5)


def test_without_collisions_there_is_a_drag_but_no_wake():
    cooler = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=0.1, v_th_perp=1, omega_c=10), angle=40)
    wake = cooler.wake(0.4, k_max=30)
    drag, curve = wake.drag(), cooler.stopping([0.4], k_max=30)
    assert drag.vector[1] != 0 and tuple(curve.vector[0]) == drag.vector
    assert curve.error[0] == drag.error <= 0.01
    with pytest.raises(ew.UnsupportedError, match="collision_rate of at least"):
        wake.phi(-1, 1)


@pytest.mark.parametrize("keys, words", [
    ({"direction": (0, 0, 0)}, "direction is zero"), ({"direction": (1, 1)}, "has 2 numbers"),
    ({"direction": (1, 1, 0), "angle": 45}, "keep only one"), ({"angle": 400}, "-360 to 360")])
def test_a_bad_direction_is_refused_at_once(keys, words):
    with pytest.raises(ew.InputError, match=words):
        gyrating(**keys)
