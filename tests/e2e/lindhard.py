"""The wake and the drag in a Fermi gas at zero temperature, from Lindhard's closed form.

Units have hbar = m = v_F = 1. The integrals are over k and u = k_x/k. The response is analytic in
omega = k u V above the real axis, so u takes a path there, and meets no plasmon and no edge.
"""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import erfc, jv

FAR_SERIES = [2 / ((2 * n + 1) * (2 * n + 3)) for n in reversed(range(13))]
gauss = cache(leggauss)


def edge_term(a):
    """a + (1 - a^2) artanh(1/a), with its series where the two terms cancel."""
    a = np.asarray(a)
    far = abs(a) > 4
    inverse, near = 1 / a[far], a[~far]
    term = np.empty_like(a)
    term[far] = inverse * np.polyval(FAR_SERIES, inverse * inverse)
    term[~far] = near + (1 - near * near) / 2 * (np.log(near + 1) - np.log(near - 1))
    return term


def response(omega_p, k, w):
    """P = k^2 (epsilon - 1) at the phase speed w, which lies above the real axis."""
    return 1.5 * omega_p**2 * (edge_term(w + k / 2) - edge_term(w - k / 2)) / k


def rule(end, widest, marks, order):
    """Gauss's rule from 0 to `end`, on panels that shrink towards each mark."""
    steps = widest * 0.2**np.arange(12)
    edges = np.concatenate([np.linspace(0, end, int(end / widest) + 2),
                            *(np.r_[mark - steps, mark, mark + steps] for mark in marks)])
    edges = np.unique(edges.clip(0, end))
    places, weights = gauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + places)).ravel(), (half * weights).ravel()


def singular_wavenumbers(omega_p, speed):
    """Where an edge or the plasmon has omega = k V, which is the end of the path in u."""
    def excess(k):
        return k * k + response(omega_p, k, speed + 0j).real

    marks = [0, 2 * abs(speed - 1), 2 * (speed + 1)]
    grid = np.geomspace(1e-3, 2 * (speed - 1) - 1e-9, 400) if speed > 1 else np.ones(1)
    for n in np.flatnonzero(excess(grid[:-1]) * excess(grid[1:]) < 0):
        low, high = grid[n:n + 2]
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if excess(middle) * excess(low) > 0 else (low, middle)
        marks.append(low)
    return marks


def integral(omega_p, speed, factor, r, end, order):
    """Of (2/pi) Re factor(k, u) (1/epsilon - 1), for a factor that turns as exp(i k r)."""
    total = 0
    wavenumbers = rule(end, min(8 / r, 2), singular_wavenumbers(omega_p, speed), order)
    for k, weight in zip(*(part.reshape(-1, order, 1) for part in wavenumbers)):
        widest = min((2 if k.min() < 4 else 5) / (k.max() * r), 0.3)
        angle, weights = rule(np.pi / 2, widest, [0], order)
        height = np.minimum(0.5, 2 / (k * r))
        u = np.cos(angle) + 1j * height * np.sin(angle)
        slope = np.sin(angle) - 1j * height * np.cos(angle)
        p = response(omega_p, k, u * speed + 1e-300j)
        total -= (weight * weights * slope * factor(k, u) * p / (k * k + p)).sum().real
    return 2 / np.pi * total


def settled(find, tolerance):
    rough, fine = find(9, 1), find(11, 1.3)
    assert abs(fine - rough) < tolerance, "the expected value has not converged"
    return fine


def potential_ratio(omega_p, speed, x, y):
    """phi/phi_0. Beyond the last edge the integrand is smooth, and a window ends it."""
    r = np.hypot(x, y)

    def find(order, margin):
        width = 8 * margin / r
        middle = 2 * (speed + 1) + 4 * width

        def factor(k, u):
            across = jv(0, k * y * np.sqrt(1 - u * u)) if y else 1
            return np.exp(1j * k * u * x) * across * erfc((k - middle) / width) / 2

        return 1 + r * integral(omega_p, speed, factor, r, middle + 4 * width, order)

    return settled(find, 2e-8)


def drag(omega_p, speed):
    """The induced field at the charge. Nothing is absorbed beyond the last edge."""
    return settled(lambda order, _: integral(omega_p, speed, lambda k, u: -1j * k * u, 1,
                                             2 * (speed + 1), order + 4), 1e-9)
