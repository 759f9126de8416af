"""Times maps of random SI decks from the regimes in which people work.

Each deck has a 100 x 50 map over five wavelengths, and runs on one thread at tolerance 1e-6. For
each regime the script prints the spread of the times, the decks that had flags or were refused, and
how often `etawake check` foresaw the time within a factor of two. It then lists the worst tenth.
"""

from __future__ import annotations

import dataclasses
import math
import re
import subprocess
import time
from pathlib import Path
from random import Random
from typing import Callable

import h5py
from scipy.constants import atomic_mass, e, epsilon_0, hbar, m_e

from program import (POINTS_MISSED, Program, new_parser, open_program, positive, print_heading,
                     print_row)

ELECTRON = m_e / atomic_mass
SECONDS_IN = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600}
START_SECONDS = 0.02  # of any run, which the estimate leaves out


@dataclasses.dataclass
class Species:
    density: float
    temperature_ev: float
    mass_amu: float
    others: str = ""

    @property
    def omega_p(self) -> float:
        return math.sqrt(self.density * e * e / (epsilon_0 * self.mass_amu * atomic_mass))

    @property
    def width(self) -> float:
        """Its thermal speed, or about that of a degenerate gas."""
        mass = self.mass_amu * atomic_mass
        fermi = hbar * (3 * math.pi**2 * self.density)**(1 / 3) / mass
        return math.sqrt(self.temperature_ev * e / mass + fermi**2 / 3)

    def group(self) -> str:
        electrons = self.mass_amu == ELECTRON
        mass = "" if "static" in self.others or "fermi" in self.others else (
            f", mass_amu = {self.mass_amu:.6g}" + ", charge_number = -1" * electrons)
        return (f"&species density = {self.density:.4g}, temperature_ev = "
                f"{self.temperature_ev:.4g}{mass}{self.others} /\n")


def deck_of(speed: float, particle: str, species: list[Species], field: float = 0) -> str:
    """Without a species that the charge outruns, a wavelength is 2 pi screening lengths."""
    outrun = [own.omega_p / speed for own in species if speed > own.width]
    length = 10 * math.pi / math.hypot(*(outrun or [own.omega_p / own.width for own in species]))
    moving = 0 if any("field_driven" in own.others for own in species) else speed
    return (f"&run units = 'si' /\n&particle speed = {moving:.5g}, {particle} /\n"
            + f"&background magnetic_field = {field:.3g} /\n" * (field > 0)
            + "".join(own.group() for own in species)
            + f"&grid x_min = {-length:.4g}, x_max = {length / 10:.4g}, nx = 100, "
            f"y_max = {length / 4:.4g}, ny = 50 /\n")


class Draw(Random):
    def between(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def maybe(self, chance: float, low: float, high: float) -> float:
        return self.between(low, high) if self.random() < chance else 0


def speed_of(energy_ev: float, mass_amu: float) -> float:
    return math.sqrt(2 * energy_ev * e / (mass_amu * atomic_mass))


def dust(draw: Draw) -> str:
    ions = Species(draw.between(1e14, 1e16), draw.between(0.025, 0.06), draw.choice([20.2, 39.9]))
    electrons = Species(ions.density, draw.between(1, 6), ELECTRON, ", model = 'static'")
    speed = draw.between(0.1, 2) * speed_of(electrons.temperature_ev / 2, ions.mass_amu)
    rate = draw.maybe(0.8, 0.02, 1) * ions.omega_p
    ions.others = f", collision_rate = {rate:.4g}"
    if rate > 0.2 * ions.omega_p and draw.random() < 0.6:
        ions.others += f", model = 'field_driven', drift = {-speed:.5g}"
    return deck_of(speed, f"charge = {-draw.between(1e3, 3e4):.0f}", [ions, electrons],
                   draw.maybe(0.2, 0.1, 4))


def fusion(draw: Draw) -> str:
    density, temperature = draw.between(1e19, 1e21), draw.between(1e3, 2e4)
    charge, mass = draw.choice([(2, 4), (1, 2)])
    species = [Species(density, temperature * draw.between(0.5, 2), 2.5),
               Species(density, temperature, ELECTRON)]
    return deck_of(speed_of(draw.between(5e4, 3.5e6), mass),
                   f"charge = {charge}, mass_amu = {mass}", species, draw.maybe(0.5, 1, 6))


def dense_matter(draw: Draw) -> str:
    temperature = draw.maybe(0.8, 0.3, 100) or draw.choice([0, 0.026])
    gas = Species(draw.between(5e28, 5e30), temperature, ELECTRON, ", model = 'fermi'")
    gas.others += f", collision_rate = {draw.maybe(0.3, 0.01, 0.3) * gas.omega_p:.4g}"
    ions = [Species(gas.density, temperature, 9)] if temperature > 0.1 > draw.random() / 3 else []
    return deck_of(speed_of(draw.between(2e4, 1e7), 1), "charge = 1, mass_amu = 1", [gas, *ions])


def cooler(draw: Draw) -> str:
    electrons = Species(draw.between(1e12, 1e14), draw.between(1e-4, 1e-2), ELECTRON)
    field = draw.maybe(0.4, 0.03, 0.2)
    if not field:
        electrons.others = (f", temperature_perp_ev = {draw.between(0.01, 0.2):.3g}"
                            + ", axis = 3, 4, 0" * (draw.random() < 0.3))
    return deck_of(draw.between(3e3, 3e5), "charge = 6, mass_amu = 12", [electrons], field)


def ionosphere(draw: Draw) -> str:
    ions = Species(draw.between(1e10, 1e12), draw.between(0.07, 0.2), 16)
    ions.others = f", collision_rate = {draw.maybe(0.5, 0.1, 300):.3g}"
    electrons = Species(ions.density, draw.between(0.1, 0.3), ELECTRON,
                        draw.choice(["", ", model = 'static'"]))
    return deck_of(draw.between(3e3, 1.5e4), "charge = -1000", [ions, electrons],
                   draw.maybe(0.5, 2.5e-5, 6e-5))


def solar_wind(draw: Draw) -> str:
    density = draw.between(1e6, 2e7)
    species = [Species(density, draw.between(3, 20), 1.007),
               Species(density, draw.between(5, 20), ELECTRON,
                       f", model = 'kappa', kappa = {draw.between(2.5, 8):.2f}")]
    if draw.random() < 0.4:
        across = draw.choice(["drift", "drift_y"])
        species.append(Species(density / 20, draw.between(10, 60), 4,
                               f", {across} = {draw.between(5e3, 3e4):.3g}"))
    return deck_of(draw.between(3e5, 8e5), "charge = 1000", species)


REGIMES: dict[str, Callable[[Draw], str]] = {
    "dust": dust, "fusion": fusion, "dense matter": dense_matter, "coolers": cooler,
    "ionosphere": ionosphere, "solar wind": solar_wind}


@dataclasses.dataclass(frozen=True)
class Outcome:
    name: str
    deck: str
    seconds: float  # infinite if it was stopped, and NaN if it was refused
    missed: int = 0
    foreseen: float = math.nan

    @property
    def was_foreseen(self) -> bool:
        return 0.5 <= (self.foreseen + START_SECONDS) / self.seconds <= 2


def try_deck(program: Program, name: str, deck: str, limit: float) -> Outcome:
    def call(*arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([program.path, *arguments, "deck.nml", "--threads", "1"],
                              cwd=program.folder, timeout=limit, capture_output=True, text=True)

    (program.folder / "deck.nml").write_text(deck)
    start = time.perf_counter()
    try:
        if call("run", "--force", "--whole").returncode not in (0, POINTS_MISSED):
            return Outcome(name, deck, math.nan)
        seconds = time.perf_counter() - start
        estimate = re.search(r"estimated time\s+([\d.e+]+) (\w+)", call("check").stdout)
    except subprocess.TimeoutExpired:
        return Outcome(name, deck, math.inf)
    with h5py.File(program.folder / "deck.h5", "r") as file:
        return Outcome(name, deck, seconds, file["accuracy"].attrs["missed_points"],
                       float(estimate[1]) * SECONDS_IN[estimate[2]] if estimate else math.nan)


def print_spread(name: str, outcomes: list[Outcome]) -> None:
    ran = [own for own in outcomes if not math.isnan(own.seconds)]
    seconds = sorted(own.seconds for own in ran) or [math.nan]
    print_row(name, len(outcomes),
              *(f"{seconds[math.ceil(part * len(seconds)) - 1]:.2g}" for part in (0.5, 0.9, 1)),
              sum(own.missed > 0 for own in ran), len(outcomes) - len(ran),
              sum(own.was_foreseen for own in ran))


def main() -> None:
    parser = new_parser(__doc__, 1)
    parser.add_argument("--decks", type=positive, default=50, help="of each regime")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=30, help="seconds for one run")
    parser.add_argument("--keep", type=Path, help="a folder for the decks that are listed")
    options = parser.parse_args()
    every: list[Outcome] = []
    with open_program(options) as program:
        print_heading("regime", "decks", "median, s", "9 in 10, s", "longest, s", "with flags",
                      "refused", "foreseen")
        for regime, draw_deck in REGIMES.items():
            names = [f"{regime.replace(' ', '_')}_{n}" for n in range(options.decks)]
            own = [try_deck(program, name, draw_deck(Draw(f"{options.seed} {name}")), options.limit)
                   for name in names]
            print_spread(regime, own)
            every += own
        print_spread("all", every)
    slow = sorted(own.seconds for own in every if own.seconds > 0)[-math.ceil(len(every) / 10):]
    print()
    for outcome in every:
        if outcome.missed or not outcome.seconds < min(slow) or not outcome.was_foreseen:
            print(f"{outcome.name}: {outcome.seconds:.2g} s, foreseen {outcome.foreseen:.2g} s, "
                  f"{outcome.missed} flagged")
            if options.keep:
                (options.keep / f"{outcome.name}.nml").write_text(outcome.deck)


if __name__ == "__main__":
    main()
