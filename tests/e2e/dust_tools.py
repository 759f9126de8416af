"""What the tests of grains and gases share: decks, and their physics by plain quadrature."""

import converged
import numpy as np
from drag_tools import panels
from scipy.constants import atomic_mass, e, epsilon_0, k, m_e, pi
from scipy.special import erf, lambertw

ARGON_AMU, NEON_AMU = 39.948, 20.1797

TUBE = """\
&run units = 'si' /
&particle radius = 1.3e-6 /
&background gas = 'neon', pressure = 60, electric_field = 220 /
&species name = 'ions', model = 'field_driven', density = 2e14 /
&species name = 'electrons', model = 'static', density = 2e14, temperature_ev = 8 /
&solver tolerance = 1e-3 /
"""

# The same plasma, with a given charge and no drag, at one point.
GAS = TUBE.replace("radius = 1.3e-6", "speed = 0, charge = -10") + "&grid x = -2e-4, y = 1e-4 /\n"


def grain(particle, ions, electrons="model = 'static', temperature_ev = 3", density=1e15):
    return (f"&run units = 'si' /\n&particle {particle} /\n"
            f"&species name = 'ions', density = {density}, {ions} /\n"
            f"&species name = 'electrons', density = {density}, {electrons} /\n")


def derived(output, key):
    """From the resolved deck that `etawake check` printed."""
    (line,) = [own for own in output.splitlines() if own.startswith(f"  ! {key} = ")]
    return float(line.split("=")[1].split(",")[0])


def charge_of(potential, radius):
    return 4 * pi * epsilon_0 * radius * potential / e


def collected(f, width, flow, barrier, power):
    """The mean of w, or for power 1 of w times its x, over the cross section of orbital motion.

    f(v_x, v_perp) is the distribution in the grain's frame, on any scale.
    """

    def rule(count):
        c, c_weights = panels(np.sin(np.linspace(-pi / 2, pi / 2, 25)), count)

        def mean(start, weight):
            steps = np.r_[np.linspace(0, 8 * width + 2 * flow, 24),
                          np.geomspace(9 * width + 3 * flow, 1e7 * width, 40)]
            w, w_weights = (part[:, None] for part in panels(start + steps, count))
            return np.sum(w_weights * c_weights * w**2 * weight(w)
                          * f(w * c, w * np.sqrt(1 - c**2)))

        return (mean(np.sqrt(max(barrier, 0)), lambda w: (w - barrier / w) * (w * c)**power)
                / mean(0, lambda w: 1))

    return converged.refined(rule, 8, 12, rtol=1e-7)


def boltzmann_speed(temperature_ev, potential):
    """Of electrons that the potential repels."""
    return np.sqrt(8 * temperature_ev * e / (pi * m_e)) * np.exp(potential / temperature_ev)


def trapped_speed(radius, potential, energy, length, rate):
    """What collisions add to the ions' mean speed. Their energy is T + m V^2."""
    well = length * lambertw(-e * potential * radius / (energy * length)).real
    return 4 / 3 * well**3 * rate / radius**2


def hybrid_drag(radius, charge, density, ion_ev, electron_ev, thermal_mach):
    """Of Khrapak, Ivlev, Zhdanov and Morfill (2005), with the coupling beta at which it holds."""
    u = thermal_mach
    p = abs(charge) * e / (4 * pi * epsilon_0 * radius * ion_ev)
    length = (density * e / epsilon_0 * (1 / (ion_ev * (1 + u * u)) + 1 / electron_ev))**-0.5
    beta = p * radius / (length * (1 + u * u))
    log = 4 * p * p * np.log((beta + 1) / (beta + radius / length))
    bracket = (np.sqrt(pi / 2) * erf(u / np.sqrt(2))
               * (1 + u * u + (1 - u**-2) * (1 + 2 * p) + log / u**2)
               + (1 + 2 * p + u * u - log) * np.exp(-u * u / 2) / u)
    return np.sqrt(2 * pi) * radius**2 * density * ion_ev * e * bracket, beta


def thermal_speed(kelvins, mass_amu):
    return np.sqrt(k * kelvins / (mass_amu * atomic_mass))
