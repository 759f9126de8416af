"""The potential and the drag by slow quadrature over real wave vectors, in spherical coordinates.

Each comes with an error: its change when every setting of the quadrature is made finer.
"""

import numpy as np
from plain_response import steady_response
from scipy.special import erfc, j0

NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)
MOST_HALVINGS = 45
MOST_REFINEMENTS = 13  # the narrow core behind a fast charge takes the most
BATCH = 2000  # intervals whose values are held at once


def integrate(function, edges, count, error):
    """`count` integrals over one range, by Gauss's rule on intervals that are halved as needed.

    function(which, x) gives, for row i of x, the integrand number which[i]. Its values have one
    more axis than x. An interval is done when halving changes it by less than `error`.
    """
    def gauss(which, left, width):
        parts = [np.s_[start:start + BATCH] for start in range(0, len(which), BATCH)]
        x = left[:, None] + width[:, None] * (NODES + 1) / 2
        sums = np.concatenate([WEIGHTS @ function(which[part], x[part]) for part in parts])
        assert np.isfinite(sums).all(), "the integrand is not finite"
        return sums * width[:, None] / 2

    which = np.repeat(np.arange(count), len(edges) - 1)
    left, width = np.tile(edges[:-1], count), np.tile(np.diff(edges), count)
    whole = gauss(which, left, width)
    totals = np.zeros((count, whole.shape[1]))
    for _ in range(MOST_HALVINGS):
        which, left = np.tile(which, 2), np.concatenate([left, left + width / 2])
        width = np.tile(width / 2, 2)
        halves = gauss(which, left, width)
        done = np.tile((abs(sum(np.split(halves, 2)) - whole) <= error).all(axis=1), 2)
        np.add.at(totals, which[done], halves[done])
        which, left, width, whole = which[~done], left[~done], width[~done], halves[~done]
        if done.all():
            return totals
    raise AssertionError("the quadrature does not converge")


def integrate_over_waves(function, k_end, error):
    """The integral of function(k, u) over 0 < k < k_end and 0 < u < 1."""
    k_edges = k_end * np.array([0, 4.0**-4, 4.0**-3, 4.0**-2, 1 / 4, 1])

    def over_k(_, u):
        column = u.reshape(-1, 1)
        totals = integrate(lambda which, k: function(k, column[which]), k_edges, u.size, error / 4)
        return totals.reshape(*u.shape, -1)

    return integrate(over_k, np.array([0, 1 / 64, 1 / 8, 1]), 1, error)[0]


# phi = exp(-k_s r)/r + (2/pi) Re int du int k^2 dk exp(i k u x) J_0(k y sqrt(1 - u^2)) R,
# with R = 1/(k^2 + P) - 1/(k^2 + k_s^2). A smooth window ends the integral at k_end. What it cuts
# off is confined to a core near the charge, which shrinks as k_end grows.
def windowed_ratio(plasma, speed, x, y, k_end, error):
    k_s2 = sum((s.omega_p / s.v_th)**2 for s in plasma)
    r = np.hypot(x, y)

    def integrand(k, u):
        p = steady_response(plasma, speed, k, u)
        window = erfc(10 * k / k_end - 5) / 2
        rest = (window * k**2 * (k_s2 - p) / ((k**2 + p) * (k**2 + k_s2)))[..., None]
        along, across = (k * u)[..., None], (k * np.sqrt(1 - u**2))[..., None]
        return 2 / np.pi * r * abs(rest) * np.cos(along * x + np.angle(rest)) * j0(across * y)

    return np.exp(-np.sqrt(k_s2) * r) + integrate_over_waves(integrand, k_end, error)


def potential_ratio(plasma, speed, x, y, accuracy):
    """phi/phi_0 at each point and its error, which is below `accuracy` unless the work runs out."""
    k_end, error = 80 / np.hypot(x, y).min(), accuracy
    ratio, change = windowed_ratio(plasma, speed, x, y, k_end, error), np.full(len(x), np.inf)
    for _ in range(MOST_REFINEMENTS):
        rough = ~(change <= accuracy)
        if not rough.any():
            break
        k_end, error = 1.5 * k_end, error / 1.5
        finer = windowed_ratio(plasma, speed, x[rough], y[rough], k_end, error)
        change[rough], ratio[rough] = abs(finer - ratio[rough]), finer
    return ratio, change


# F_x = -(1/pi) int_0^1 u du int_0^K 2 k^3 Im[-1/(k^2 + P)] dk
def drag(plasma, speed, k_max):
    """The drag per charge squared, and its error."""
    def integrand(k, u):
        p = steady_response(plasma, speed, k, u)
        return (2 / np.pi * u * k**3 * (1 / (k**2 + p)).imag)[..., None]

    size = sum(s.omega_p**2 / (s.v_th**2 + (speed - s.drift)**2) for s in plasma
               if s.model != "static")
    [coarse] = integrate_over_waves(integrand, k_max, 1e-9 * size)
    [fine] = integrate_over_waves(lambda k, u: 2 * u[..., None] * integrand(k, u**2), k_max,
                                  1e-11 * size)  # in sqrt(u), so that no node is shared
    return fine, abs(fine - coarse)
