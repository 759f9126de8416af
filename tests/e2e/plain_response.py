"""The species' responses, written from the manual's formulas and sharing nothing with the program.

A wave has the wavenumber k, the direction u = k_x/k, and the phase speed c = omega/k in the frame
of the deck, which may be complex. A charge of speed v_0 drives c = u v_0.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, wofz

SERIES_FROM, SERIES_TERMS = 10, 18  # the last term is then below 1e-13 of the first


@dataclass(frozen=True)
class Species:
    """A static species has k_debye = omega_p/v_th."""

    omega_p: float
    v_th: float = 1.0
    drift: float = 0.0
    collision_rate: float = 0.0
    model: str = "maxwellian"
    kappa: float = 0.0

    def deck(self):
        keys = {name: value for name, value in vars(self).items() if value and name != "model"}
        if self.model == "static":
            keys = {"k_debye": self.omega_p / self.v_th}
        values = ", ".join(f"{name} = {float(value)!r}" for name, value in keys.items())
        return f"&species model = '{self.model}', {values} /\n"


def static(k_debye):
    return Species(k_debye, model="static")


def species_groups(plasma):
    return "".join(species.deck() for species in plasma)


# W(z) = 1 + zeta Z(zeta) at zeta = z/sqrt(2). That cancels at large z, where
# W = -1/z^2 - 3/z^4 - 15/z^6 - ... + i sqrt(pi/2) z exp(-z^2/2) (1 - sign Im z).
def dispersion_w(z):
    z = np.asarray(z, complex)
    w = np.empty_like(z)
    far = abs(z) > SERIES_FROM
    zeta = z[~far] / np.sqrt(2)
    w[~far] = 1 + 1j * np.sqrt(np.pi) * zeta * wofz(zeta)
    z = z[far]
    inverse_square, series = 1 / z**2, np.zeros_like(z)
    for n in range(SERIES_TERMS, 0, -1):
        series += 1
        series *= (2 * n - 1) * inverse_square
    low = z.imag <= 0
    z = z[low]
    series[low] -= 1j * np.sqrt(np.pi / 2) * z * np.exp(-z**2 / 2) * (1 - np.sign(z.imag))
    w[far] = -series
    return w


# P = k_D^2 W(z) / [1 + (i nu/k v_th)(W(z) - 1)/z], with z = (omega - k_x drift + i nu)/k v_th.
# The bracket is put over one denominator, since it cancels for long waves.
def maxwellian(s, c, k, u):
    relative = c - u * s.drift
    if not s.collision_rate:
        return (s.omega_p / s.v_th)**2 * dispersion_w(relative / s.v_th)
    friction = 1j * s.collision_rate / k
    w = dispersion_w((relative + friction) / s.v_th)
    return (s.omega_p / s.v_th)**2 * w * (relative + friction) / (relative + friction * w)


def lorentzian(s, c, k, u):
    return -s.omega_p**2 / (c - u * s.drift + 1j * s.v_th)**2


# P = (2 kappa - 1)(omega_p/b)^2 times the mean of W(c sqrt(2 l)/b), with l gamma-distributed of
# shape kappa + 1/2, by the trapezoid rule in ln l.
def kappa(s, c, k, u):
    b, shape, step = np.sqrt(2 * s.kappa - 3) * s.v_th, s.kappa + 0.5, 0.25
    logs = np.arange(-30 / (shape - 1), np.log(40 + 3 * shape), step)
    weights = step * np.exp(shape * logs - np.exp(logs) - gammaln(shape))
    mean = dispersion_w(np.multiply.outer(c - u * s.drift, np.sqrt(2 * np.exp(logs)) / b)) @ weights
    return (2 * s.kappa - 1) * (s.omega_p / b)**2 * mean


# With q^2 = k^2 v_th^2 + i k_x drift nu and z = (omega + i nu)/q,
#   P = omega_p^2 (k/q)^2 int_0^inf exp(-t) W(z - k_x drift t/q) dt / [1 + (i nu/q)(W(z) - 1)/z].
# At omega = 0 the bracket is W(z), as in the manual. The ray of t is turned by 45 degrees, away
# from the resonance, and summed by the trapezoid rule in ln t.
def field_driven(s, c, k, u):
    omega, pull, nu = c * k, k * u * s.drift, s.collision_rate
    q = np.sqrt((k * s.v_th)**2 + 1j * pull * nu)
    z, step = (omega + 1j * nu) / q, 0.2
    turn = np.exp(-0.25j * np.pi * np.sign(s.drift))
    integral = 0
    for place in np.arange(-3.2, 12, step):
        t = turn * np.exp(place - np.exp(-place) - 8)  # crowds to 0 below t = exp(-8)
        weight = step * t * (1 + np.exp(-place)) * np.exp(-t)
        integral = integral + weight * dispersion_w(z - pull * t / q)
    bracket = (omega + 1j * nu * dispersion_w(z)) / (omega + 1j * nu)
    return (s.omega_p * k / q)**2 * integral / bracket


# The same at omega = 0, several times faster. W(z) = int_0^inf s exp(izs - s^2/2) ds makes it
#   P = omega_p^2 (k/q)^2 times the mean of 1/(1 + i k_x drift t)
# under the weight t exp(-nu t - q^2 t^2/2), for which t takes the ray that makes q t real.
def field_driven_steady(s, k, u):
    pull, nu, step = k * u * s.drift, s.collision_rate, 0.18
    q = np.sqrt((k * s.v_th)**2 + 1j * pull * nu)
    unit = abs(q) / q / (abs(q) + nu)
    total = moment = 0
    for place in np.arange(-2.4, 7.6, step):
        length = np.exp(place - np.exp(-place) - 4)
        weight = (1 + np.exp(-place)) * length**2 * np.exp(
            -length * nu * unit - (length * abs(q * unit))**2 / 2)
        total, moment = total + weight, moment + weight / (1 + 1j * length * pull * unit)
    return (s.omega_p * k / q)**2 * moment / total


MODELS = {"maxwellian": maxwellian, "lorentzian": lorentzian, "kappa": kappa,
          "field_driven": field_driven, "static": lambda s, c, k, u: (s.omega_p / s.v_th)**2}


def response(plasma, c, k, u):
    """P = k^2 (epsilon - 1)."""
    return sum(MODELS[s.model](s, c, k, u) for s in plasma)


def steady_response(plasma, speed, k, u):
    """P for the waves that a charge of this speed drives."""
    return sum(field_driven_steady(s, k, u) if s.model == "field_driven" and speed == 0
               else MODELS[s.model](s, u * speed, k, u) for s in plasma)
