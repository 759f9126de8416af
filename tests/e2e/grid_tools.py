"""Random plasmas for the tests of grids, and a judge of a grid that knows only the solved wake."""

import math
import re
import warnings
from dataclasses import dataclass

import numpy as np
from python_tools import ew

# A swing of the potential counts from this many steps away from the charge and its trailing axis.
CLEAR_STEPS = 6


@dataclass
class Wake:
    """A deck without its grid. `length` is about a wavelength, and `trail` the trailing axis."""

    deck: str
    length: float
    trail: tuple = (-1, 0, 0)


def ions(dice, keys="", warmth=(0.02, 0.4), speed=1):
    return f"&species omega_p = 1, v_th = {speed * dice.spread(*warmth):.4g}{keys} /\n"


def screened(dice, species, speed=1, trail=(-1, 0, 0)):
    """At a Mach number from 0.2 to 5, or without electrons."""
    electrons = f"&species model = 'static', k_debye = {dice.spread(0.2, 5):.4g} /\n"
    return Wake(f"&particle speed = {speed} /\n{species}{electrons * dice.chance(0.75)}",
                2 * math.pi, trail)


def turned(dice):
    angle = dice.random() * 2 * math.pi
    tilt = dice.pick(0, 0, dice.random())
    trail = (math.cos(angle) * math.cos(tilt), math.sin(angle) * math.cos(tilt), math.sin(tilt))
    drifts = ", drift = {}, drift_y = {}, drift_z = {}".format(*trail)
    return screened(dice, ions(dice, drifts), 0, trail)


def electrons_and_ions(dice):
    """In SI. The proton is slower or faster than the electrons."""
    speed = dice.pick(dice.spread(8e3, 1e5), dice.spread(2e6, 1e7))
    omega_p = 5.64e10 if speed > 1e6 else 1.316e9
    return Wake(f"""&run units = 'si' /\n&particle speed = {speed:.4g} /
        &species density = 1e18, temperature_ev = 3, mass_amu = 5.4858e-4, charge_number = -1 /
        &species density = 1e18, temperature_ev = {dice.spread(0.03, 1):.3g}, mass_amu = 1 /\n""",
                2 * math.pi * speed / omega_p)


def degenerate(dice):
    speed = dice.pick(dice.spread(0.05, 1), dice.spread(1, 4), dice.spread(1.5, 4))
    return Wake(f"""&particle speed = {speed:.4g} /
        &species model = 'fermi', omega_p = 1, v_fermi = 1, k_fermi = {dice.spread(1, 3):.3g},
                 theta = {dice.spread(0.02, 2):.3g} /\n""", 2 * math.pi * max(speed, 0.3))


def oblique(dice):
    axis = f"{dice.random():.2f}, 1, 0"
    flattened = ions(dice, f", v_th_perp = {dice.spread(0.1, 0.5):.3g}, axis = {axis}", (0.1, 0.3))
    crossing = ions(dice, f", drift_y = {dice.spread(0.05, 0.3):.3g}", (0.2, 0.3))
    return screened(dice, dice.pick(flattened, crossing + ions(dice, warmth=(0.2, 0.3))))


KINDS = {
    "maxwellian": lambda dice: screened(dice, ions(dice, warmth=(0.01, 1))),
    "cold": lambda dice: screened(dice, "&species omega_p = 1, v_th = 0 /\n"),
    "kappa": lambda dice: screened(
        dice, ions(dice, f", model = 'kappa', kappa = {dice.spread(1.6, 10):.3g}")),
    "lorentzian": lambda dice: screened(dice, ions(dice, ", model = 'lorentzian'", (0.005, 0.4))),
    "flattened": lambda dice: screened(
        dice, ions(dice, f", v_th_perp = {dice.spread(0.03, 1):.3g}")),
    "collisional": lambda dice: screened(
        dice, ions(dice, f", collision_rate = {dice.spread(0.01, 1):.3g}")),
    "driven": lambda dice: screened(dice, ions(
        dice, f", model = 'field_driven', drift = -1, collision_rate = {dice.spread(0.3, 1):.3g}",
        (0.05, 0.5)), 0),
    "magnetised": lambda dice: screened(
        dice, ions(dice, f", omega_c = {dice.spread(0.2, 5):.3g}", (0.05, 0.4))),
    "two_ions": lambda dice: screened(
        dice, ions(dice) + f"&species omega_p = {dice.spread(0.2, 1):.3g}, v_th = 0.3 /\n"),
    "overtaking": lambda dice: screened(dice, ions(dice, ", drift = 2"), trail=(1, 0, 0)),
    "turned": turned,
    "electrons_and_ions": electrons_and_ions,
    "degenerate": degenerate,
    "oblique": oblique,
}


def load(text, overrides=()):
    """The deck, and the texts of its warnings of a coarse grid."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        deck = ew.parse_deck(text, overrides, threads=1)
    return deck, [str(own.message) for own in caught
                  if getattr(own.message, "kind", "") == "coarse_grid"]


def advised(warning):
    """The keys that a warning tells its reader to set, as for --set."""
    return [f"grid.{key}={value}" for key, value in
            re.findall(r"(\w+) = ([-+.e\d]*\d)", warning.partition("; set ")[2])]


def positions(axes):
    if "psi" in axes:
        psi = np.radians(axes["psi"])
        return axes["r"] * np.cos(psi), axes["r"] * np.sin(psi), 0 * axes["r"] * psi
    return axes["x"], axes["y"], axes.get("z", 0.0)


def spaced(values, most):
    """A few of them, the one that is nearest to 0 or 180 among them."""
    chosen = {*np.linspace(0, len(values) - 1, most).round().astype(int),
              np.abs(values).argmin(), np.abs(values - 180).argmin()}
    return values[sorted(chosen)]


@dataclass
class Line:
    """The wake along one line of a grid, at `parts` points to a step."""

    ratio: np.ndarray
    parts: int
    from_charge: np.ndarray  # in steps, as is the next
    from_axis: np.ndarray  # infinite where the line runs along the trailing axis

    def aliased_swing(self):
        """The largest of four swings in a row, each of which is shorter than a step."""
        clear = np.minimum(self.from_charge, self.from_axis) > CLEAR_STEPS
        turns = np.flatnonzero(np.diff(np.sign(np.diff(self.ratio))) != 0) + 1
        swings = np.abs(np.diff(self.ratio[turns]))
        swings[(np.diff(turns) >= self.parts) | ~clear[turns[1:]] | ~clear[turns[:-1]]] = 0
        return max((swings[n:n + 4].min() for n in range(len(swings) - 3)), default=0) / 2

    def misfit(self, nodes, beyond):
        """Of the polynomials through that many of the grid's points, so many steps from the
        charge."""
        index = np.arange(len(self.ratio))
        last = (len(self.ratio) - 1) // self.parts
        first = np.clip(index // self.parts - nodes // 2 + 1, 0, last - nodes + 1)
        place = index / self.parts - first
        fit = sum(self.ratio[(first + n) * self.parts]
                  * math.prod((place - m) / (n - m) for m in range(nodes) if m != n)
                  for n in range(nodes))
        return np.abs(fit - self.ratio)[self.from_charge > beyond].max(initial=0)


def solve_lines(deck, trail, parts, most):
    """Up to `most` + 2 lines along each axis of ten or more values, for each other axis."""
    axes = {name: np.sort(values) for name, values in deck.axes.items()}
    lines = []
    for name, values in axes.items():
        if len(values) < 10:
            continue
        fine = np.interp(np.arange((len(values) - 1) * parts + 1) / parts,
                         np.arange(len(values)), values)
        others = [own for own in axes if own != name]
        mesh = np.meshgrid(*(spaced(axes[own], most) for own in others), fine, indexing="ij")
        place = np.stack(np.broadcast_arrays(*positions(dict(zip([*others, name], mesh)))), -1)
        place = place.reshape(-1, len(fine), 3)
        with warnings.catch_warnings():  # of the axis of a cold wake, which is NaN
            warnings.simplefilter("ignore", ew.AccuracyWarning)
            ratios = deck.wake.phi_ratio(*np.moveaxis(place, -1, 0))
        for ratio, at in zip(ratios, place):
            step = np.gradient(at, axis=0) * parts
            size = np.maximum(np.linalg.norm(step, axis=1), 1e-300)
            aside = np.linalg.norm(np.cross(step, trail), axis=1)
            radius = np.linalg.norm(np.cross(at, trail), axis=1)
            lines.append(Line(ratio, parts, np.linalg.norm(at, axis=1) / size, np.divide(
                radius, aside, out=np.full(len(at), np.inf), where=aside > 1e-9 * size)))
    return lines


def random_axis(dice, name, least, most, count):
    """A range, or a list that may be uneven, or descend."""
    if dice.chance(0.7):
        return f"{name}_min = {least:.5g}, {name}_max = {most:.5g}, n{name} = {count}"
    values = least + (most - least) * np.linspace(0, 1, count)**dice.pick(1, 1.3)
    return f"{name} = " + ", ".join(f"{own:.9g}" for own in values[::dice.pick(1, -1)])


def random_grid(dice, wake, most):
    """Its steps run from a thirtieth of a wavelength to two. No point is on the trailing axis."""
    count = 12 + int(dice.random() * (most - 12))
    span = min(wake.length * dice.spread(0.03, 2) * count, 25 * wake.length)
    start = span * dice.pick(-0.2, -0.2, -0.2, 0.5, -1.1)  # the last lies upstream
    if dice.chance(0.25):
        heading = math.degrees(math.atan2(wake.trail[1], wake.trail[0]))
        psi = (heading + 0.37, heading + dice.pick(30, 90, 179))
        keys = [random_axis(dice, "r", max(start, span / 100), max(start, 0) + span, count),
                random_axis(dice, "psi", *psi, dice.pick(2, count))]
        return f"&grid kind = 'polar', {', '.join(keys)} /\n"
    keys = []
    for name, along in zip("xyz", wake.trail):
        ends = sorted((start * along, (start + span) * along))
        margin = span * dice.spread(0.02, 0.5) * math.sqrt(1 - along**2)
        if name != "z" or along or dice.chance(0.1):
            least = ends[0] - margin if along else margin / 97
            few = name != "x" and dice.chance(0.5 if name == "z" else 0.2)
            keys.append(random_axis(dice, name, least, ends[1] + margin, 2 if few else count))
    return f"&grid {', '.join(keys)} /\n"
