"""What the tests of bunches and of fields at an angle share."""

import os
import re

import h5py
import numpy as np
import pytest
from conftest import REFERENCE
from scipy.constants import atomic_mass, e, epsilon_0, m_e

LONG = bool(os.environ.get("ETAWAKE_LONG_TESTS"))
BUNCHES, CROSSED = REFERENCE / "bunches", REFERENCE / "crossed"

# With these, a plasma frequency and a thermal speed of 1 have the sizes below.
DENSITY, TEMPERATURE_EV = 1e18, 2.0
ELECTRONS = (f"density = {DENSITY}, temperature_ev = {TEMPERATURE_EV}, "
             f"mass_amu = {m_e / atomic_mass!r}, charge_number = -1")
OMEGA_P = float(np.sqrt(DENSITY * e**2 / (epsilon_0 * m_e)))
V_TH = float(np.sqrt(TEMPERATURE_EV * e / m_e))
LENGTH = V_TH / OMEGA_P
COULOMB = e / (4 * np.pi * epsilon_0)  # volts, a metre from a proton


def table_of(deck):
    return np.genfromtxt(deck.with_suffix(".csv"), delimiter=",", names=True)


def drag_of(deck):
    """The components that the first line of a reference deck gives."""
    first = deck.read_text().splitlines()[0]
    return [float(number) for number in re.findall(r"drag_force\w* = ([^,]+)", first)]


def read(path):
    """The root's attributes and datasets, by name."""
    with h5py.File(path) as file:
        return {**file.attrs, **{name: data[()] for name, data in file.items()
                                 if isinstance(data, h5py.Dataset)},
                "warnings": [own.attrs["kind"] for own in file.get("warnings", {}).values()]}


@pytest.fixture(name="solve")
def solve_fixture(etawake, tmp_path):
    """Runs a deck, which is a path or a text, with overrides. The messages are under "said"."""

    def run(deck, *overrides, status=0):
        if isinstance(deck, str):
            (tmp_path / "deck.nml").write_text(deck)
        done = etawake("run", "deck.nml" if isinstance(deck, str) else deck, "--force", "-o",
                       "result.h5", *(f"--set={word}" for word in overrides), status=status)
        return {**read(tmp_path / "result.h5"), "said": done.stderr}

    return run
