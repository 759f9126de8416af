"""Makes the polynomials that give a wide ring's integral from its two ends."""

from typing import Any

import mpmath as mp

from common import numbers, write_source

ERFC_POLE = 4.5
ERFC_TERMS = 46
HANKEL_TERMS = 40
SHIFT = 6
SHIFTED_TERMS = 20


def erfc_powers() -> list[Any]:
    """(L + s) sqrt(pi) exp(s^2) erfc(s) = 1 + p(Z)/(L + s), with Z = (L - s)/(L + s). This is p in
    powers of Z, which runs round the unit circle as s runs along the imaginary axis."""
    samples = 256
    angles = [mp.pi * (n + 0.5) / samples for n in range(samples)]
    values = []
    for angle in angles:
        s = -1j * ERFC_POLE * mp.tan(angle / 2)
        scaled = mp.sqrt(mp.pi) * mp.exp(s * s) * mp.erfc(s)
        values.append(((ERFC_POLE + s) * scaled - 1) * (ERFC_POLE + s))
    pairs = list(zip(values, angles))
    return [sum((value * mp.expj(-n * angle)).real for value, angle in pairs) / samples
            for n in range(ERFC_TERMS + 30)]


def moment(power: int, shift: int) -> Any:
    """The integral of (t - shift)^power exp(-t)/sqrt(t) over t > 0."""
    return sum(mp.binomial(power, k) * (-shift)**(power - k) * mp.gamma(k + 0.5)
               for k in range(power + 1))


def k_powers(terms: int, shift: int) -> str:
    """exp(z) K(z) sqrt(2z + shift) in powers of 1/(2z + shift), for the orders 0 and 1. With
    R = (2z + t)^(-1/2) and the weight exp(-t)/sqrt(t), exp(z) K0 is the integral of R, and
    exp(z) K1 that of R + R^3. R is expanded about t = shift."""
    first = [mp.binomial(-0.5, n) * moment(n, shift) for n in range(terms)]
    extra = [0] + [mp.binomial(-1.5, n) * moment(n, shift) for n in range(terms - 1)]
    return numbers(first) + ", " + numbers(one + other for one, other in zip(first, extra))


def main() -> None:
    powers = erfc_powers()
    tails = [sum(abs(term) for term in powers[n:]) for n in range(0, ERFC_TERMS + 1, 2)]
    write_source("src/lib/solver/romberg/ring_end_table.h", __file__, "\n".join([
        "#ifndef ETAWAKE_RING_END_TABLE_H\n#define ETAWAKE_RING_END_TABLE_H\n",
        f"#define ERFC_POLE {ERFC_POLE}",
        f"#define K_SHIFT {SHIFT}.0",
        f"enum {{ ERFC_TERMS = {ERFC_TERMS}, HANKEL_TERMS = {HANKEL_TERMS}, "
        f"SHIFTED_TERMS = {SHIFTED_TERMS} }};\n",
        f"static const double erfc_powers[ERFC_TERMS] = {numbers(powers[:ERFC_TERMS])};\n",
        "/* The sum of the sizes of the terms from 0 on, from 2 on, and so on. */",
        f"static const double erfc_tails[] = {numbers(mp.nstr(tail, 2) for tail in tails)};\n",
        f"static const double hankel_powers[2][HANKEL_TERMS] = {{{k_powers(HANKEL_TERMS, 0)}}};\n",
        "static const double shifted_powers[2][SHIFTED_TERMS] = "
        f"{{{k_powers(SHIFTED_TERMS, SHIFT)}}};\n",
        "#endif"]))


if __name__ == "__main__":
    main()
