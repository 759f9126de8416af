"""Tabulated distributions from formulas, and decks that use them."""

import math

SPEEDS = [n / 8 for n in range(49)]
GRID = "&grid x_min = -6, x_max = 2, nx = 3, y_min = 0, y_max = 2, ny = 2 /\n"
LOOSE = "&solver tolerance = 1e-3 /\n"


def maxwellian(v_th=1.0):
    return [(v * v_th, math.exp(-v * v / 2)) for v in SPEEDS]


def csv(header, rows, separator=","):
    return header + "\n" + "".join(separator.join(map(str, row)) + "\n" for row in rows)


def listed(names, rows):
    """The same columns as keys of &species."""
    return "\n".join(f"{name} = {', '.join(map(repr, column))}"
                     for name, column in zip(names.split(), zip(*rows)))


def normalized(table="file = 'f.csv'", grid=GRID):
    return ("&particle speed = 2 /\n"
            f"&species name = 'hot', model = 'table', omega_p = 1, {table} /\n" + grid + LOOSE)


def in_si(table="file = 'f.csv'"):
    return ("&run units = 'si' /\n&particle speed = 1e6 /\n"
            f"&species model = 'table', density = 1e15, mass_amu = 5.486e-4, {table} /\n"
            "&grid x = -1e-4, y = 1e-4 /\n" + LOOSE)
