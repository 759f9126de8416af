"""Do two identical grains in a harmonic trap, in flowing argon, stay one behind the other?

For each strength of the trap along the flow, this finds the gap at which the grains rest in line.
It then finds how strong the sideways trap must be to keep them in line.

The ions flow towards -x. Their drag is the same on both grains, so it only shifts the pair.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq

import etawake

CHARGE = -1000  # elementary charges
MASS = 6.3e-15  # kg: melamine, 1 micrometre in radius
SIDEWAYS_TRAP = 100.0  # rad/s

argon = etawake.Plasma(
    etawake.Maxwellian(density=1e15, temperature_ev=0.3, mass_amu=39.948, flow_mach=1.2),
    etawake.Static(density=1e15, temperature_ev=3), units="si")
wake = argon.wake(speed=0, tolerance=1e-9)


def parting(gap: float, aside: float = 0.0) -> tuple[float, float]:
    """Returns the upstream grain's acceleration minus the other's, along and across the flow."""
    places = np.array([[gap, aside, 0], [0, 0, 0]])
    upstream, downstream = wake.forces(places, CHARGE) / MASS
    return upstream[0] - downstream[0], upstream[1] - downstream[1]


print("trap along the flow, rad/s | gap, um | least sideways trap, rad/s | aligned pair")
for trap in 50, 100, 150, 200:
    gap = brentq(lambda gap: parting(gap)[0] - trap**2 * gap, 2e-5, 6e-4, xtol=1e-13)
    # A small sideways offset s between the grains obeys s'' = (push - SIDEWAYS_TRAP^2) s. The
    # motion of the pair's centre does not affect s, so this alone decides stability.
    push = parting(gap, 1e-4 * gap)[1] / (1e-4 * gap)
    verdict = "stable" if SIDEWAYS_TRAP**2 > push else "unstable"
    print(f"{trap:26} | {gap * 1e6:7.2f} | {max(push, 0)**0.5:26.2f} | {verdict}")
