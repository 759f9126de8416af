"""What a resolved problem has derived of its gas, its grain and its species, as records."""

from __future__ import annotations

from ._problem import Problem
from .records import Gas, Grain, Growth


def find_gas(problem: Problem) -> Gas | None:
    if not problem.text("gas"):
        return None
    get = problem.get
    return Gas(problem.text("gas"), get("pressure"), get("gas_temperature_k"),
               problem.known("electric_field"), get("reduced_field"), get("gas_drift"),
               get("gas_collision_rate"), problem.text("gas_source"))


def find_grain(problem: Problem) -> Grain | None:
    get, known = problem.get, problem.known
    if known("radius") is None:
        return None
    return Grain(get("radius"), get("charge"), known("floating_charge"), get("surface_potential"),
                 known("well_radius"), known("mean_free_path"), problem.text("charge_source"))


def find_growth(problem: Problem) -> Growth | None:
    growth = Growth(*(problem.get(f"growth_{name}")
                      for name in ("rate", "wavenumber", "frequency")))
    return growth if growth.rate > 0 else None


def find_flows(problem: Problem) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Each species' drift, and its collision rate."""
    species = [f"species.{n + 1}." for n in range(int(problem.get("species_count")))]
    rates = (own + "collision_rate" for own in species)
    return (tuple(problem.get(own + "drift") for own in species),
            tuple(problem.get(rate) if problem.count(rate) else 0.0 for rate in rates))
