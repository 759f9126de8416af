"""wake.field_gradient, against closed forms, Gauss's law and plain sums over wave vectors."""

import converged
import numpy as np
import plain_fields
import pytest
from crystal_tools import yukawa_gradient
from plain_response import dispersion_w
from pytest import approx
from python_tools import ew

ELEMENTARY, EPSILON_0 = 1.602176634e-19, 8.8541878188e-12
STEPS, WEIGHTS = np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / 12
POINTS = np.array([[-3, 0, 0], [-1, 0.6, -0.4], [0, 0, 2], [1.5, 0, 0], [-6, 1e-9, 0]])
R3 = np.linalg.norm(POINTS, axis=1)**3


def flowing(**keys):
    return ew.Plasma(ew.Maxwellian(omega_p=1, v_th=0.6, **keys), ew.Static(k_debye=0.5))


def test_it_broadcasts_as_the_field_does():
    wake = ew.Plasma(ew.Static(k_debye=0.5)).wake(speed=0, charge=-2)
    x, y, z = np.array([-1, 0.5, 3]), np.array([[0], [2]]), np.full((4, 1, 1), 0.3)
    at = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    assert wake.field_gradient(x, y, z) == approx(-2 * yukawa_gradient(at, 2), abs=1e-7)
    assert wake.field_gradient(x, y).shape == (2, 3, 3, 3)
    assert wake.field_gradient(1, 0) == approx(-2 * yukawa_gradient(np.eye(3)[0], 2), abs=1e-7)
    assert wake.field_gradient([], []).shape == (0, 3, 3)
    assert np.isnan(wake.field_gradient(0, 0)).all()
    with pytest.raises(ew.InputError, match="z holds nan"):
        wake.field_gradient(1, 1, np.nan)


def test_in_si_it_is_in_volts_per_square_metre():
    wake = ew.Plasma(ew.Static(density=1e15, temperature_ev=3), units="si").wake(speed=0, charge=-9)
    length = np.sqrt(EPSILON_0 * 3 / (1e15 * ELEMENTARY))
    at = np.array([1e-4, -2e-4, 3e-4])
    assert wake.field_gradient(*at) == approx(
        -9 * ELEMENTARY / (4 * np.pi * EPSILON_0) * yukawa_gradient(at, length), rel=1e-6)


@pytest.mark.parametrize("keys", [{}, {"collision_rate": 0.3}], ids=["romberg", "spectral"])
def test_its_trace_is_the_density_of_the_cloud(keys):
    trace = np.trace(flowing(**keys).wake(speed=1.5).field_gradient(*POINTS.T), axis1=1, axis2=2)
    density = flowing(**keys).wake(speed=1.5, tolerance=1e-8).charge_density(*POINTS.T)
    assert R3 * trace == approx(R3 * 4 * np.pi * density, abs=3e-6, rel=0)


def test_a_bunch_adds_its_own_density_even_at_its_centre():
    wake = flowing().wake(speed=1.5, sigma_x=1.2, sigma_perp=0.5, tolerance=1e-4)
    at = np.array([[0, 0, 0], [-1, 0.3, 0.2]])
    own = np.exp(-np.sum((at / [1.2, 0.5, 0.5])**2, axis=1) / 2) / ((2 * np.pi)**1.5 * 1.2 * 0.25)
    assert np.trace(wake.field_gradient(*at.T), axis1=1, axis2=2) == approx(
        4 * np.pi * (own + wake.charge_density(*at.T)), abs=3e-4, rel=0)


def test_a_magnetised_wake_has_the_gradient_of_plain_sums():
    at, step = np.array([-2, 2.5]), 0.02
    points = [at + step * n * axis for axis in np.eye(2) for n in STEPS]

    def plain(fineness):
        field = plain_fields.about_an_axis(plain_fields.magnetised(2, 1.2, 0.3), 0.5, points,
                                           fineness)[:, 1:3]
        return np.linalg.norm(at)**3 * (WEIGHTS @ field.reshape(2, 4, 2)).T / step

    expected = converged.refined(plain, 1, 1.25, atol=1e-6)
    wake = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1, omega_c=1.2, collision_rate=0.3),
                     ew.Static(k_debye=0.5)).wake(speed=2, tolerance=1e-5)
    assert np.linalg.norm(at)**3 * wake.field_gradient(*at)[:2, :2] == approx(expected, abs=1e-5)


def test_an_oblique_wake_has_the_gradient_of_plain_sums():
    at, along, step = np.array([-2, 1.5, 1]), np.array([2, -1, 2]) / 3, 0.02

    def response(n):
        return (0.4**2 + 0.8**2 * dispersion_w(n @ [1.2, -0.6, 0])
                + 0.6**2 * dispersion_w(n @ [1.2, 0, 0.5]))

    def plain(fineness):
        field = [plain_fields.in_space(response, at + step * n * along, fineness)[1:]
                 for n in STEPS]
        return np.linalg.norm(at)**3 * WEIGHTS @ field / step

    expected = converged.refined(plain, 1, 1.25, atol=1e-6)
    wake = ew.Plasma(ew.Static(k_debye=0.4), ew.Maxwellian(omega_p=0.8, v_th=1, drift_y=0.6),
                     ew.Maxwellian(omega_p=0.6, v_th=1, drift_z=-0.5)).wake(1.2, tolerance=1e-5)
    assert wake.symmetry == "none"
    assert np.linalg.norm(at)**3 * wake.field_gradient(*at) @ along == approx(expected, abs=1e-5)


def test_across_a_magnetic_field_it_follows_the_field():
    at, along, step = np.array([-1.5, 1, 0.7]), np.array([2, -1, 2]) / 3, 0.2
    plasma = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1, omega_c=1, collision_rate=0.5),
                       ew.Static(k_debye=0.5), angle=60)
    field = plasma.wake(1, tolerance=1e-4).field(*(at + step * np.outer(STEPS, along)).T)
    found = plasma.wake(1, tolerance=1e-2).field_gradient(*at) @ along
    assert found == approx(WEIGHTS @ field / step, abs=1e-2 / np.linalg.norm(at)**3)


def test_a_miss_is_told_with_its_place_and_cause():
    wake = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=0)).wake(speed=1)
    with pytest.warns(ew.AccuracyWarning,
                      match=r"1 of 4 points.* index \[1, 0\].*zero temperature"):
        found = wake.field_gradient([[2], [-2]], [0, 1])
    assert np.isnan(found).any(axis=(2, 3)).tolist() == [[False, False], [True, False]]
