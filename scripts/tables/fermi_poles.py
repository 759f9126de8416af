"""Fits the Fermi gas's distribution along one axis, ln(1 + exp(-x)), by sums of simple poles.

Here x = E/T - eta, with eta = mu/T, so one fit serves every gas whose eta is below its limit. In a
nearly classical gas the whole function is exponentially small. Its fit has poles that are fixed in
E/T instead, and residues that are polynomials in the fugacity exp(eta).

A blurred gas is a warm one that stands for a colder one, at the temperature rho T. With D = d/dx,
the colder one's function is sin(pi D)/(pi D) times pi rho D/sin(pi rho D) of the warm one's. That
series is cut after BLUR_TERMS powers of D^2, and its residues are polynomials in (2 rho)^2.

The poles come from the AAA algorithm (Nakatsukasa, Sete and Trefethen, 2018), and the residues from
least squares.
"""

from typing import Any, Callable

import mpmath as mp
import numpy as np

from common import numbers, require, write_source

TOLERANCE = 5e-14
DEGENERATE_LIMITS = [2, 14, 52, 101, 500, 10_001]  # of eta
BLURRED_LIMITS = [26, 101, 1000, 10_001]
BLURRED_TOLERANCE = 5e-13
BLUR_TERMS = 7
CLASSICAL_LIMIT = -2
FUGACITY_TERMS = 15
MOST_POLES = 96

Function = Callable[[Any], Any]


def samples(start: float) -> Any:
    """Points from `start` on, which crowd there and around x = 0."""
    near = 3 * np.sinh(np.linspace(np.arcsinh(start / 3), np.arcsinh(20), 500))
    edge = start + np.geomspace(1e-4, 1, 40) * max(1, -start / 4)
    far = np.geomspace(61, max(1e5, -900 * start), 60 if start > -200 else 200)
    return np.unique(np.concatenate([near, edge, far]))


def size_at(x: Any) -> Any:
    """What the error is measured in. A fast wave sees only the tail, and its response is small.

    Rounding grows with the largest value, which is -x[0].
    """
    tail = 1 + np.clip(x, 0, max(60, -x[0] / 2)) / max(1, -x[0] / 4)
    depth = np.maximum(-x, 0)
    return (1 + np.minimum(depth, 101 * (depth / max(1, -x[0]))**0.25)) / tail * max(1, -x[0] / 25)


def aaa_poles(x: Any, functions: list[Function], size: Any, tolerance: float) -> list[Any]:
    """Poles that fit all the functions to `tolerance` times `size`."""
    values = np.array([[float(function(mp.mpf(place))) for place in x] for function in functions])
    free = np.ones(len(x), bool)
    misfit = abs(values[0]) / size
    while not misfit.max() <= tolerance:
        free[misfit.argmax()] = False
        if (~free).sum() > MOST_POLES:
            raise SystemExit("the fit does not reach its tolerance")
        cauchy = 1 / (x[free, None] - x[~free])
        loewner = np.vstack([(row[free, None] - row[~free]) * cauchy / size[free, None]
                             for row in values])
        scale = np.linalg.norm(loewner, axis=0)
        weights = np.linalg.svd(loewner / scale, full_matrices=False)[2][-1] / scale
        fitted = (weights * values[:, ~free]) @ cauchy.T / (cauchy @ weights)
        misfit = np.zeros(len(x))
        misfit[free] = abs(fitted - values[:, free]).max(axis=0) / size[free]
    support = [mp.mpf(place) for place in x[~free]]
    denominator = sum(mp.mpf(weight) * np.poly(support[:n] + support[n + 1:])
                      for n, weight in enumerate(weights))
    roots = mp.polyroots(list(denominator), maxsteps=2000, extraprec=400)
    # Rounding leaves a few among the samples, which have no residue to speak of.
    poles = [mp.mpc(complex(root)) for root in roots
             if root.imag >= 1 or (root.imag >= 0 and root.real < x[0] - 0.5)]
    return poles + [pole.conjugate() for pole in poles if pole.imag != 0]


def residues(x: Any, poles: list[Any], functions: list[Function], size: Any,
             tolerance: float) -> list[Any]:
    """Those of each function, by least squares."""
    basis = mp.matrix([[1 / ((mp.mpf(place) - pole) * scale) for pole in poles]
                       for place, scale in zip(x, size)])
    solver = mp.inverse(basis.H * basis)
    found = []
    worst = 0.0
    for function in functions:
        wanted = mp.matrix([function(mp.mpf(place)) / scale for place, scale in zip(x, size)])
        found.append(solver * (basis.H * wanted))
        worst = max(worst, float(mp.norm(basis * found[-1] - wanted, mp.inf)))
    require(f"{len(poles)} poles from {x[0]:.4g}", worst, tolerance)
    return found


def fit_text(limit: int, poles: list[Any], terms: list[Any]) -> str:
    def parts(values: Any) -> str:
        return numbers(part for value in values for part in (value.real, value.imag))

    flat = [term[n] for n in range(len(poles)) for term in terms]
    return (f"{{{limit}.0, {len(poles)}, {len(terms)}, (const double[]){parts(poles)}, "
            f"(const double[]){parts(flat)}}}")


def fit(limit: int, start: int, functions: list[Function], tolerance: float = TOLERANCE) -> str:
    x = samples(start)
    size = size_at(x)
    poles = aaa_poles(x, functions, size, tolerance)
    return fit_text(limit, poles, residues(x, poles, functions, size, tolerance))


def distribution(x: Any) -> Any:
    return mp.log1p(mp.exp(-x))


def derivative(order: int, x: Any) -> Any:
    """Of the distribution. Each is a polynomial in f = 1/(1 + exp x), and f' = f^2 - f."""
    powers = np.array([-1, 0], dtype=object)
    for _ in range(order - 1):
        powers = np.convolve(np.polyder(powers), np.array([1, -1, 0], dtype=object))
    return mp.polyval(list(powers), 1 / (1 + mp.exp(x))) if order else distribution(x)


def blurred_fit(limit: int) -> str:
    def power(j: int) -> Function:
        factor = abs((2**(2 * j) - 2) * mp.bernoulli(2 * j)) / mp.factorial(2 * j)
        return lambda x: factor * (mp.pi / 2)**(2 * j) * sum(
            (-mp.pi**2)**n / mp.factorial(2 * n + 1) * derivative(2 * (j + n), x)
            for n in range(BLUR_TERMS - j))

    return fit(limit, -limit, [power(j) for j in range(BLUR_TERMS)], BLURRED_TOLERANCE)


def classical_fit() -> str:
    """ln(1 + f exp(-y))/f, in powers of f exp(-CLASSICAL_LIMIT), which is at most 1."""
    def power(n: int) -> Function:
        return lambda y: (-mp.exp(CLASSICAL_LIMIT))**n * mp.exp(-(n + 1) * y) / (n + 1)

    return fit(CLASSICAL_LIMIT, 0, [power(n) for n in range(FUGACITY_TERMS)])


def main() -> None:
    fits = [classical_fit()] + [fit(limit, -limit, [distribution]) for limit in DEGENERATE_LIMITS]
    blurred = [blurred_fit(limit) for limit in BLURRED_LIMITS]
    write_source("src/lib/models/fermi_table.h", __file__, f"""
/* Complex numbers are pairs. Each pole has `terms` residues, lowest power first. */
typedef struct pole_fit {{
    double limit; /* the largest mu/T that it serves */
    int count;
    int terms;
    const double *poles;
    const double *residues;
}} pole_fit;

enum {{ MOST_POLES = {MOST_POLES} }};

/* The first is for the nearly classical gas. */
static const pole_fit pole_fits[] = {{{", ".join(fits)}}};

static const pole_fit blurred_fits[] = {{{", ".join(blurred)}}};""")


if __name__ == "__main__":
    main()
