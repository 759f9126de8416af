"""What the tests of decks share."""

import re
import subprocess

import pytest
from conftest import need

CLEAN = """\
&run title = 'Wake', output = 'wake.h5' /
&particle speed = 32.0, charge = 0.5 /
&species name = 'ions', model = 'maxwellian', omega_p = 1.0, v_th = 1.0 /
&species name = 'electrons', model = 'static', k_debye = 0.125 /
&grid kind = 'polar', r = 1.5, 1.5, 48, psi_min = 0, psi_max = 180, npsi = 2 /
&solver method = 'romberg', tolerance = 1e-3 /
"""

ARGON = """\
&run units = 'si' /
&particle mach = 1.5, charge = -1000 /
&species density = 1e15, temperature_k = 300, mass_amu = 40 /
&species model = 'static', density = 1e15, temperature_ev = 3 /
&grid x = -1e-3, y = 0 /
"""


def edited(old, new, deck=CLEAN):
    assert old in deck
    return deck.replace(old, new)


def settings(output):
    """The resolved deck in what `etawake check` printed."""
    return "".join(line for line in output.splitlines(True) if line.strip() and line[0] != "!")


def scale(output, label, occurrence=0):
    return float(re.findall(rf"^!   {label}  *([-+.e\d]+)", output, re.MULTILINE)[occurrence])


def errors(done):
    return [line for line in done.stderr.splitlines() if ": error: " in line]


def place_of(text, deck):
    """The line and column, from 1, at which `text` last begins."""
    before = deck[:deck.rindex(text)].split("\n")
    return len(before), len(before[-1]) + 1


@pytest.fixture(name="check")
def check_fixture(etawake, tmp_path):
    """Saves a deck, as text or bytes, and runs `etawake check --quick` on it."""

    def run(deck, *arguments, **options):
        (tmp_path / "deck.nml").write_bytes(deck if isinstance(deck, bytes) else deck.encode())
        return etawake("check", "--quick", "deck.nml", *arguments, **options)

    return run


def run_tool(name, *arguments, **options):
    return subprocess.run([need(name), *map(str, arguments)], capture_output=True, text=True,
                          **options)
