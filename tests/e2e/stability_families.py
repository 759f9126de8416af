"""Families of collisional plasmas that turn unstable as one parameter changes.

Run as a script, this prints tests/reference/thresholds.csv, from the root finder alone.
"""

from typing import Callable, NamedTuple

from plain_response import Species, static
from plain_roots import threshold
from sample_tools import Dice


class Family(NamedTuple):
    plasma: Callable
    stable: float  # a value of the parameter on either side of the threshold
    unstable: float


def current(mass_ratio, nu, hotter=1, ion_nu=0):
    """Collisional electrons drift through ions. The waves are far longer than a Debye length."""
    omega_p, v_th = mass_ratio**0.5, (hotter * mass_ratio)**0.5
    return Family(lambda drift: [Species(1, 1, 0, ion_nu), Species(omega_p, v_th, drift, nu)],
                  1, 2 * v_th)


def weak_beam(dice):
    """A beam of growing omega_p drives plasma waves, in a narrow band of k.

    Collisions of its own, or static screening, keep it from driving very long resistive waves.
    """
    nu, drift = dice.spread(1e-5, 1e-2), dice.spread(5, 30)
    v_th = drift * dice.spread(0.003, 0.05)
    if dice.chance(0.5):
        beam_nu, screening = nu * dice.spread(0.3, 3), []
    else:
        beam_nu, screening = 0, [static(dice.spread(0.15, 0.5) / drift)]
    return Family(lambda omega_p: [Species(1, 1, 0, nu), Species(omega_p, v_th, drift, beam_nu),
                                   *screening], 1e-6, 0.1)


def counter_streams(drift, nu):
    """Static electrons screen less and less. The first waves to grow are oblique."""
    return Family(lambda k_debye: [Species(1, 1, drift, nu), Species(1, 1, -drift, nu),
                                   static(k_debye)], 2, 0.01)


def field_driven(nu, *electrons):
    return Family(lambda speed: [Species(1, 1, -speed, nu, "field_driven"), *electrons], 5, 25)


def resistive(nu, omega_p, v_th, stream_nu=0):
    """A cold stream speeds up through a collisional species, in whose core it stays."""
    return Family(lambda drift: [Species(1, 1, 0, nu), Species(omega_p, v_th, drift, stream_nu)],
                  v_th / 2, 3)


FAMILIES = {
    "current_hydrogen": current(1836, 1),
    "current_rare_collisions": current(1836, 1e-3),
    "current_argon": current(73000, 30),
    "current_light_ions": current(100, 0.1),
    "current_hot_electrons": current(1836, 1, 10),
    "current_colliding_ions": current(1836, 1, 10, 0.01),
    "current_discharge": current(73000, 100, 100, 0.05),
    **{f"weak_beam_{seed}": weak_beam(Dice(seed)) for seed in range(12)},
    "counter_streams_rare_collisions": counter_streams(6, 1e-3),
    "counter_streams": counter_streams(6, 0.05),
    "counter_streams_fast": counter_streams(40, 0.3),
    "field_driven_0.01": field_driven(0.01),
    "field_driven_0.1": field_driven(0.1),
    "field_driven_0.2": field_driven(0.2),
    "field_driven_0.25": field_driven(0.25),
    "field_driven_static_electrons": field_driven(0.1, static(0.02)),
    "field_driven_colliding_electrons": field_driven(0.1, Species(10, 500, 0, 5)),
    "resistive": resistive(1, 0.1, 0.05),
    "resistive_faint": resistive(0.01, 0.01, 0.02),
    "resistive_colliding_stream": resistive(3, 0.3, 0.02, 0.003),
}

if __name__ == "__main__":
    print("family,threshold")
    for name, family in FAMILIES.items():
        print(f"{name},{threshold(*family):.6g}", flush=True)
