"""Runs whose slow growth solver.accept_growth lets pass, against quadrature over real k."""

import json
import re

import h5py
import numpy as np
import pytest
from plain_quadrature import drag, potential_ratio
from plain_response import Species, species_groups, static
from plain_roots import root_near
from pytest import approx
from python_tools import ew
from queue_tools import case, table
from run_tools import folder_fixture  # noqa: F401

FLOW = [Species(1, 1, -14.75, 0.1, "field_driven"), static(0.045)]  # argon in a sheath
STREAMS = """&species model = 'lorentzian', omega_p = 1, v_th = 1 /
&species model = 'lorentzian', omega_p = 1, v_th = 1, drift = 2.2 /
"""


def warnings_of(etawake, path):
    summary = json.loads(etawake("info", "--json", path).stdout)
    return {own["kind"]: own for own in summary["warnings"]}


def test_a_flow_in_a_sheath_has_the_wake_of_real_wavenumbers(folder, etawake):
    deck = species_groups(FLOW) + "&particle speed = 0, k_max = 5 /\n&grid x = -30, y = 8 /\n"
    folder.deck(deck)
    advice = re.search(r"set (accept_growth = \S+) in &solver\n", folder.run(status=2))
    folder.deck(f"{deck}&solver {advice[1]} /\n")
    said = folder.run()
    with h5py.File(folder / "deck.h5") as file:
        found, ratio = dict(file.attrs), file["phi_ratio"][...].item()

    [plain], [error] = potential_ratio(FLOW, 0, np.array([-30.0]), np.array([8.0]), 1e-6)
    assert error < 1e-6 and ratio == approx(plain, abs=1e-6)
    force, error = drag(FLOW, 0, 5)
    assert error < 1e-7 * abs(force) and found["drag_force"] == approx(force, rel=1e-6)

    warning = warnings_of(etawake, "deck.h5")["accepted_growth"]
    assert warning["key"] == "solver.accept_growth" and warning["text"] in said
    omega = complex(found["growth_frequency"], found["growth_rate"])
    u = np.cos(np.radians(float(re.search(r"at (\S+) degrees", said)[1])))
    root = root_near(FLOW, omega, found["growth_wavenumber"], u)
    assert (root.real, root.imag) == approx((omega.real, omega.imag), rel=0.003)


def test_each_speed_of_a_sweep_is_judged(folder, etawake):
    """The waves of these streams have the phase speed 1.1."""
    deck = STREAMS + """&particle speed = 4, k_max = 10 /
&solver accept_growth = 0.1 /
&grid x = -3, y = 1 /
&sweep key = 'particle.speed', """
    folder.deck(deck + "values = 4, 1.1, 3 /\n")
    assert re.search(r"keeps pace with the particle.*speed = 1.1", folder.run(status=2))
    folder.deck(deck + "values = 4, 1.1, 3, unstable = 'skip' /\n")
    folder.run()
    assert list(table(folder)["status"]) == [0, 2, 0]
    assert "accepted_growth" in warnings_of(etawake, "deck.h5")
    folder.deck(deck + "values = 4, 3 /\n")
    assert folder.run("--force").count("allows a wave") == 1
    assert "accepted_growth" in warnings_of(etawake, case(1))
    assert folder.attributes("/", case(1))["growth_rate"] > 0


def test_a_table_has_the_wake_of_its_maxwellians():
    """The second fit, which measures the first one's effect, is as unstable."""
    v = np.linspace(-8, 14, 441)
    bump = ew.Tabulated(v_x=v, f=np.exp(-v**2 / 2) + 0.01 * np.exp(-(v - 6)**2 / 2),
                        omega_p=np.sqrt(1.01), v_th_perp=1)
    humps = ew.Maxwellian(omega_p=1, v_th=1), ew.Maxwellian(omega_p=0.1, v_th=1, drift=6)
    with pytest.warns(ew.EtawakeWarning, match="allows a wave"):
        fitted, exact = (ew.Plasma(*own).wake(9, accept_growth=0.1) for own in ([bump], humps))
    assert fitted.growth.rate == approx(exact.growth.rate, rel=1e-3)
    assert fitted.phi_ratio(-13, 2) == approx(exact.phi_ratio(-13, 2), abs=1e-4)
    assert 0 < fitted.fit_effect < 1e-4


def test_a_stable_plasma_keeps_its_bits(folder):
    deck = STREAMS.replace("2.2", "1.9") + "&particle speed = 4 /\n&grid x = -3, y = 1 /\n"
    folder.deck(deck)
    folder.run()
    arrays, *_ = folder.bits()
    assert "warning" not in folder.run("--set", "solver.accept_growth=0.1", "--force")
    assert folder.bits()[0] == arrays
