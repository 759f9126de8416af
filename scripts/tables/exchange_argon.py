"""Prints inputs/exchange_argon.csv: the velocities of argon ions along their flow, on the grid of a
scan by laser-induced fluorescence. It comes from a formula, and is no measurement."""

import math

BEAM = 4200.0  # m/s towards -x: the speed of an ion that has not collided
TAIL = 1000.0  # m/s: the ions that charge exchange has slowed fall off over this range
WIDTH = 350.0  # m/s: the thermal speed of argon at about 0.05 eV
VELOCITIES = range(-6400, 2001, 50)


def distribution(v_x: float) -> float:
    """The integral of exp((s - BEAM)/TAIL) exp(-(v_x + s)^2 / 2 WIDTH^2) over speeds s from 0 to
    BEAM, but for a constant factor."""
    slow, fast = ((v_x + speed - WIDTH**2 / TAIL) / (math.sqrt(2) * WIDTH) for speed in (0, BEAM))
    # Each form keeps its digits in one wing.
    between = math.erfc(slow) - math.erfc(fast) if slow > 0 else math.erfc(-fast) - math.erfc(-slow)
    return math.exp(-(v_x + BEAM) / TAIL) * between


def main() -> None:
    values = [distribution(v_x) for v_x in VELOCITIES]
    print("# Made from a formula by scripts/tables/exchange_argon.py. It is no measurement.")
    print("# v_x is in m/s, and f is 1 at its peak.")
    print("v_x,f")
    for v_x, value in zip(VELOCITIES, values):
        print(f"{v_x},{value / max(values):.7e}")


if __name__ == "__main__":
    main()
