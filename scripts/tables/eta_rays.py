"""Makes the series for eta along a ray; src/lib/solver/romberg/ray_series.h defines them."""

from typing import Any

import mpmath as mp

from common import eta_and_slope, numbers, write_source

SCALE = 6
DISTANCES = 240
ANGLES = 32

# name, terms of P, terms of Q, terms in the angle, and the weight that keeps coefficients small.
FITS = (("short", 36, 4, 18, 1e-15), ("long", 56, 16, 24, 1e-16))


def chebyshev(x: Any, count: int) -> list[Any]:
    return [mp.cos(n * mp.acos(x)) for n in range(count)]


def samples(points: list[Any]) -> list[list[list[Any]]]:
    """A/(1 - v) and A'/(1 - v) at each v, as Chebyshev series in the angle."""
    nodes = [mp.cospi((n + 0.5) / ANGLES) for n in range(ANGLES)]
    turns = [mp.expjpi((1 + g) / 4) for g in nodes]
    basis = list(zip(*(chebyshev(g, ANGLES) for g in nodes)))
    tables: list[list[list[Any]]] = [[], []]
    for v in points:
        values = [eta_and_slope(SCALE * v / (1 - v) * turn) for turn in turns]
        for order in (0, 1):
            row = [(turn**(order + 1) * pair[order]).imag / (1 - v)
                   for turn, pair in zip(turns, values)]
            tables[order].append([mp.fdot(row, terms) * (2 if n else 1) / ANGLES
                                  for n, terms in enumerate(basis)])
    return tables


def fit(points: list[Any], data: list[list[Any]], order: int, shape: tuple[int, int, int],
        ridge: float) -> list[list[Any]]:
    """Least squares for P and Q together. Row n holds the series in the angle of term n."""
    plain, logarithmic, angles = shape
    rows = [chebyshev(2 * v - 1, plain)
            + [term * mp.log(v) * v**(1 - order) for term in chebyshev(2 * v - 1, logarithmic)]
            for v in points]
    columns = list(zip(*rows))
    normal = mp.matrix([[mp.fdot(a, b) for a in columns] for b in columns])
    inverse = (normal + mp.eye(len(columns)) * ridge**2)**-1
    wanted = list(zip(*data))[:angles]
    solution = inverse * mp.matrix([[mp.fdot(a, b) for b in wanted] for a in columns])
    return list(solution.tolist())


def main() -> None:
    points = [mp.sinpi((n + 0.5) / (2 * DISTANCES))**2 for n in range(DISTANCES)]
    points += [mp.mpf(2)**-n for n in range(10, 50, 2)]
    tables = samples(points)
    parts = []
    for name, plain, logarithmic, angles, ridge in FITS:
        parts.append(f"enum {{ {name.upper()}_PLAIN = {plain}, {name.upper()}_LOG = {logarithmic},"
                     f" {name.upper()}_ANGLES = {angles} }};\n")
        for order, kind in enumerate(("value", "slope")):
            rows = fit(points, tables[order], order, (plain, logarithmic, angles), ridge)
            flat = numbers(term for row in rows for term in row)
            parts.append(f"static const double {name}_{kind}[] = {flat};\n")
    write_source("src/lib/solver/romberg/ray_table.h", __file__, "\n".join(parts))


if __name__ == "__main__":
    with mp.workdps(80):
        main()
