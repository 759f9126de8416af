"""The deck's keys in words. All but labels and captions are still to be made `literal`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Mapping, Sequence

import h5py

from .labels import distinct_numbers, escaped, literal, spelled
from .stored_deck import deck_groups

# What each number means, and its unit in an SI deck. @ stands for the species.
MEANINGS = {
    "particle.speed": ("speed of the charge", "m/s"),
    "particle.mach": ("Mach number", ""),
    "particle.charge": ("charge", "e"),
    "particle.radius": ("radius of the grain", "m"),
    "particle.k_max": ("cut-off wavenumber", "1/m"),
    "particle.sigma_x": ("rms length of the bunch", "m"),
    "particle.sigma_perp": ("rms width of the bunch", "m"),
    "particle.mass_amu": ("mass of the projectile", "u"),
    "particle.energy_ev": ("energy of the projectile", "eV"),
    "species.omega_p": ("plasma frequency of @", "1/s"),
    "species.v_th": ("thermal speed of @", "m/s"),
    "species.v_th_perp": ("transverse thermal speed of @", "m/s"),
    "species.k_debye": ("inverse Debye length of @", "1/m"),
    "species.density": ("density of @", "1/m^3"),
    "species.temperature_ev": ("temperature of @", "eV"),
    "species.temperature_k": ("temperature of @", "K"),
    "species.temperature_ratio": ("electron temperature over that of @", ""),
    "species.temperature_perp_ev": ("transverse temperature of @", "eV"),
    "species.temperature_perp_k": ("transverse temperature of @", "K"),
    "species.mass_amu": ("mass of @", "u"),
    "species.charge_number": ("charge number of @", ""),
    "species.kappa": ("index κ of @", ""),
    "species.drift": ("drift velocity of @", "m/s"),
    "species.drift_y": ("drift along y of @", "m/s"),
    "species.drift_z": ("drift along z of @", "m/s"),
    "species.axis": ("axis of @", ""),
    "species.flow_mach": ("flow Mach number of @", ""),
    "species.collision_rate": ("collision rate of @", "1/s"),
    "species.k_max": ("cut-off wavenumber for @", "1/m"),
    "species.omega_c": ("cyclotron frequency of @", "1/s"),
    "species.v_fermi": ("Fermi speed of @", "m/s"),
    "species.k_fermi": ("Fermi wavenumber of @", "1/m"),
    "species.theta": ("degeneracy θ of @", ""),
    "species.v": ("tabulated speeds of @", "m/s"),
    "species.energy": ("tabulated energies of @", "eV"),
    "species.v_x": ("tabulated velocities along x of @", "m/s"),
    "species.v_perp": ("tabulated speeds across x of @", "m/s"),
    "species.f": ("tabulated distribution of @", ""),
    "species.dn": ("tabulated particles of @", ""),
    "background.magnetic_field": ("magnetic field", "T"),
    "background.direction": ("direction of the magnetic field", ""),
    "background.angle": ("angle of the magnetic field from x", "degree"),
    "background.pressure": ("gas pressure", "Pa"),
    "background.gas_temperature_k": ("gas temperature", "K"),
    "background.electric_field": ("electric field", "V/m"),
    "solver.tolerance": ("tolerance", ""),
    "solver.accept_growth": ("accepted growth rate", "1/s"),
    **{f"grid.{key}": (words, "" if key == f"n{axis}" else unit)
       for axis, symbol, unit in (("x", "x", "m"), ("y", "y", "m"), ("z", "z", "m"),
                                  ("r", "r", "m"), ("psi", "ψ", "degree"))
       for key, words in ((axis, f"{symbol} of the grid"),
                          (f"{axis}_min", f"first {symbol} of the grid"),
                          (f"{axis}_max", f"last {symbol} of the grid"),
                          (f"n{axis}", f"number of points in {symbol}"))},
}
MICRON = 1e-6  # m
CHOICES = {"background.gas": "gas", "background.polarity_switching": "polarity switching"}
UNIT_ENDING = re.compile(r"_(ev|amu)$")  # which the label's own unit would repeat


@dataclass(frozen=True)
class Key:
    group: str
    name: str
    species: str = ""  # its name, or else "species 2"

    @property
    def words(self) -> str:
        plain = UNIT_ENDING.sub("", self.name).replace("_", " ")
        unknown = f"{plain} of @" if self.group == "species" else f"{self.group} {plain}"
        path = f"{self.group}.{self.name}"
        words = MEANINGS[path][0] if path in MEANINGS else CHOICES.get(path, unknown)
        return words.replace("@", self.species or "the species")

    @property
    def label(self) -> str:
        if self.name == "temperature_ratio":
            return rf"$T_\mathrm{{e}}/T$ of {escaped(self.species or 'the species')}"
        return literal(self.words)

    def units(self, si: bool) -> str:
        """Empty for a pure number, and "1" for the units of a normalized deck."""
        unit = MEANINGS.get(f"{self.group}.{self.name}", ("", ""))[1]
        return unit if si or unit in ("", "degree") else "1"


RADIUS = Key("particle", "radius")  # which figures give in micrometres


def _species(file: h5py.File) -> list[tuple[str, dict[str, str]]]:
    """The settings of each, under a name that no other has."""
    every = [values for group, values in deck_groups(file.attrs) if group == "species"]
    names = [values.get("name", "") for values in every]
    return [(name if name and names.count(name) == 1 else f"species {place}", values)
            for place, (name, values) in enumerate(zip(names, every), 1)]


def settings(file: h5py.File) -> dict[Key, str]:
    found = {Key(group, key): value for group, values in deck_groups(file.attrs)
             if group != "species" for key, value in values.items()}
    found.update({Key("species", key, name): value for name, values in _species(file)
                  for key, value in values.items() if key != "name"})
    return found


def swept_key(file: h5py.File, path: str) -> Key:
    """From group.key, or species.label.key, where the label is a name or a position."""
    start, _, name = path.rpartition(".")
    group, _, label = start.partition(".")
    group, name = group.lower(), name.lower()
    if group != "species":
        return Key(group, name)
    species = _species(file)
    if label.isdecimal() and 0 < int(label) <= len(species):
        return Key(group, name, species[int(label) - 1][0])
    matches = [called for called, values in species
               if (called.lower() == label.lower() if label else name in values)]
    return Key(group, name, matches[0] if len(matches) == 1 else label)


def case_values(file: h5py.File) -> dict[str, float]:
    """By their keys, if the file is a case of a sweep."""
    own = file["sweep"].attrs if "sweep" in file else {}
    return {own[f"key{n}"]: float(own[f"value{n}"]) for n in ("", "2") if f"key{n}" in own}


def swept_words(file: h5py.File, swept: Mapping[str, Sequence[float]]) -> list[str]:
    """A caption for each case, such as "Mach number = 2". The values are by their keys."""
    columns = []
    for path, values in swept.items():
        key = swept_key(file, path)
        units = key.units(file.attrs.get("units") == "si")
        if key == RADIUS:
            values, units = [float(f"{value / MICRON:.15g}") for value in values], "um"
        # One value alone may lie close to those of other cases, and so keeps all that was typed.
        typed = len(values) == 1 and float(f"{values[0]:.10g}") == values[0]
        columns.append([f"{key.label} = {number} {'' if units == '1' else spelled(units)}".strip()
                        for number in distinct_numbers(values, 10 if typed else 6)])
    return [", ".join(row) for row in zip(*columns)]
