"""Finds the waves of a dust monolayer from the gas, its pressure and the grains' radius.

The grains levitate in an argon sheath. In a weak vertical trap, their vertical waves reach the same
frequency as their longitudinal waves. The wakes then couple the two, and feed them energy from the
ion flow. This prints the trap below which that happens, and draws the waves in monolayer.png.
"""

from __future__ import annotations

import math

import etawake

sheath = etawake.Plasma(
    etawake.FieldDriven(density=2e14), etawake.Static(density=1.85e14, temperature_ev=3),
    units="si", gas="argon", pressure=6, electric_field=1450)
wake = sheath.wake(radius=4.4e-6, tolerance=1e-4)  # warns: the charge is large for linear theory
layer = wake.monolayer(spacing=6e-4, mass_density=1510, epstein_factor=1.26)
print(f"charge {wake.charge:.0f} e, mass {layer.mass:.3g} kg, friction {layer.friction:.3g}/s")

threshold = layer.threshold()
for name, trap in (("modes couple", threshold.mode_coupling),
                   ("without friction they would", threshold.frictionless_coupling),
                   ("the layer buckles", threshold.buckling)):
    print(f"{name} below a trap of {trap:.1f} rad/s, or {trap / (2 * math.pi):.1f} Hz")

layer = layer.replace(trap_frequency=2 * math.pi * 22)
growth = layer.growth()
print(f"at 22 Hz, {growth.kind} grows at {growth.rate:.2g}/s; "
      f"a friction of {growth.least_friction:.3g}/s would stop it")
layer.plot(output="monolayer.png", dpi=130)
