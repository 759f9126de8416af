"""The stability check with Custom species, against a root finder that shares nothing with it."""

import pickle
import re

import numpy as np
import pytest
from plain_response import MODELS, Species, static
from plain_roots import fastest_wave, is_unstable
from python_tools import ew
from sample_tools import LONG
from scipy.special import wofz

pytestmark = pytest.mark.filterwarnings("error::etawake.errors.EtawakeWarning")

STREAMS = [Species(1, 1, 3), Species(1, 1, -3)]


def known(s):
    if s.model == "static":
        return ew.Static(k_debye=s.omega_p / s.v_th)
    model = {"maxwellian": ew.Maxwellian, "lorentzian": ew.Lorentzian}[s.model]
    return model(omega_p=s.omega_p, v_th=s.v_th, drift=s.drift)


def term(s, c):
    """Of a species at rest. The Maxwellian's is as a user writes it, with its rounding."""
    if s.model != "maxwellian":
        return MODELS[s.model](s, c + s.drift, 1, 1)
    z = c / s.v_th / 2**0.5
    return (s.omega_p / s.v_th)**2 * (1 + 1j * np.pi**0.5 * z * complex(wofz(z)))


def custom(s):
    return ew.Custom(lambda u, speed: term(s, u * speed), drift=s.drift)


def refusal(*species):
    """The growth rate and its ratio to the plasma frequency, or None if there is a wake."""
    try:
        ew.Plasma(*species).wake(speed=0.37)
    except ew.UnstableError as error:
        return [*map(float, re.search(r"rate (\S+) per .*? is (\S+) times", str(error)).groups())]
    return None


@pytest.mark.parametrize("others, own", [
    (STREAMS, [Species(0.1, model="lorentzian")]), (STREAMS, [static(0.1)]), ([], STREAMS),
    ([Species(1)], [Species(0.1, 0.5, 6)]), ([Species(1e9, 1e6)], [Species(1e9, 1e6, 5e6)])],
    ids=["bystander", "weak screening", "two streams", "beam", "large units"])
def test_an_unstable_plasma_is_refused_with_its_rate(others, own):
    expected = fastest_wave(others + own).omega.imag
    omega_p = np.linalg.norm([s.omega_p for s in others + own if s.model != "static"])
    rate, ratio = refusal(*map(known, others), *map(custom, own))
    assert rate == pytest.approx(expected, rel=0.01)
    assert ratio == pytest.approx(expected / omega_p, rel=0.05)


@pytest.mark.parametrize("streams, own", [
    (STREAMS, static(1)), ([Species(1, 1, 1.5), Species(1, 1, -1.5)], Species(1))],
    ids=["by screening", "by filling the dip"])
def test_a_custom_species_can_steady_the_others(streams, own):
    assert is_unstable(streams) and not is_unstable([*streams, own])
    found, expected = (ew.Plasma(*map(known, streams), kind(own)).wake(0.37).phi_ratio(-2, 1)
                       for kind in (custom, known))
    assert found == pytest.approx(expected, abs=2e-6)


def test_equal_streams_meet_their_threshold():
    """It lies at the drift 1.30693 v_th, where Dawson's integral has its maximum."""
    assert [refusal(*(custom(Species(1, 1, way * drift)) for way in (1, -1))) is not None
            for drift in (1.306, 1.308)] == [False, True]


def test_streams_within_one_response_are_seen():
    def both(drift):
        stream = Species(1, model="lorentzian")
        return ew.Custom(lambda u, v: term(stream, u * (v - drift)) + term(stream, u * (v + drift)))

    # Two Lorentzians are unstable if their drift exceeds their half width.
    assert refusal(both(0.98)) is None and refusal(both(1.05))[0] > 0


def test_cold_streams_are_refused():
    """Two equal ones grow at omega_p/2, however fast they are."""
    assert refusal(custom(Species(1, 1e-3, 1)), ew.Maxwellian(omega_p=1, v_th=0))[0] == 0.5


def test_random_plasmas_have_the_verdict_of_their_built_in_twins():
    dice, verdicts = np.random.default_rng(1), []
    for _ in range(400 if LONG else 12):
        plasma = [Species(10**dice.uniform(-1, 0), 10**dice.uniform(-0.7, 0.3), dice.normal(0, 1.5),
                          model=dice.choice(["maxwellian", "maxwellian", "lorentzian"]))
                  for _ in range(dice.integers(2, 4))]
        plasma += [static(10**dice.uniform(-1, 0))] * dice.integers(2)
        mixed = [custom(plasma[0]), *(dice.choice([known, custom])(s) for s in plasma[1:])]
        expected = refusal(*map(known, plasma))
        assert refusal(*mixed) == (expected and pytest.approx(expected, rel=0.1)), plasma
        verdicts.append(expected is None)
    assert 0 < sum(verdicts) < len(verdicts)


def lorentzian(u, speed):
    return -1 / (u * speed + 1j)**2


def for_one_speed(u, speed):
    return lorentzian(u, 4)


def for_forward_speeds(u, speed):
    return lorentzian(u, abs(speed))


def within_a_table(u, speed):
    if abs(speed) > 10:
        raise LookupError("beyond the table")
    return lorentzian(u, speed)


@pytest.mark.parametrize("response, words", [
    (for_one_speed, "Kramers-Kronig"), (for_forward_speeds, "Kramers-Kronig"),
    (within_a_table, r"not finite at every speed.* raised LookupError\('beyond the table'\)")])
def test_a_response_that_cannot_be_judged_draws_a_warning_and_is_solved(response, words):
    with pytest.warns(ew.EtawakeWarning, match=f"stability .* cannot be checked.*{words}"):
        wake = ew.Plasma(ew.Custom(response)).wake(speed=4)
    for own in wake, pickle.loads(pickle.dumps(wake)):
        assert own.phi_induced(0, 0) == pytest.approx(-np.arctan(4) / 4, abs=1e-6)


def test_a_response_that_is_no_number_is_refused_by_the_solver():
    with pytest.warns(ew.EtawakeWarning, match="cannot be checked"):
        wake = ew.Plasma(ew.Custom(lambda u, speed: np.nan)).wake(1)
    with pytest.raises(ew.InputError, match="finite"):
        wake.phi(1, 1)


def test_a_wake_is_found_stable_once():
    speeds = set()
    own = ew.Custom(lambda u, speed: speeds.add(speed) or -1 / (u * speed + 1j)**2)
    wake = ew.Plasma(own).wake(4, k_max=50)
    assert len(speeds) > 10
    speeds.clear()
    assert wake.drag(100).force < wake.drag().force < 0
    assert speeds == {4}


def test_python_names_the_units_of_a_rate():
    ions = {"density": 1e15, "temperature_ev": 1, "mass_amu": 1}
    with pytest.raises(ew.UnstableError, match="per second, .* rad/m and the frequency .* rad/s"):
        ew.Plasma(ew.Maxwellian(**ions, drift=1e5), ew.Maxwellian(**ions), units="si").wake(0)
