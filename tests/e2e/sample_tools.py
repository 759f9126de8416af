"""Seeded samples. ETAWAKE_LONG_TESTS=1 makes them large, and ETAWAKE_SEED picks others."""

import os
import random

LONG = os.environ.get("ETAWAKE_LONG_TESTS", "0") not in ("", "0")
SEED = os.environ.get("ETAWAKE_SEED") or "1"


class Dice(random.Random):
    """Only `random` is used, since Python keeps its sequence from one version to the next."""

    def spread(self, low, high):
        """Uniform in the logarithm."""
        return low * (high / low)**self.random()

    def chance(self, probability):
        return self.random() < probability

    def pick(self, *options):
        return options[int(self.random() * len(options))]


def sample(name, short, long):
    """Dice for each case. The short sample begins the long one."""
    return [Dice(f"{name} {SEED} {case}") for case in range(long if LONG else short)]
