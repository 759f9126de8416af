"""temperature_ratio is another way to give v_th or a temperature."""

import h5py
import pytest
from deck_tools import check_fixture, errors  # noqa: F401
from pytest import approx
from run_tools import folder_fixture  # noqa: F401

SI = "&run units = 'si' / &particle speed = 3000 / &grid x = -1e-3, -2e-4, y = 1e-4 /\n"
NORMALIZED = "&particle speed = 4 / &grid x = -9, -2, y = 1 /\n"
ARGON = "&species name = 'ions', density = 1e15, mass_amu = 40, {} /\n"
IONS = "&species name = 'ions', omega_p = 3, {} /\n"
ELECTRONS = "&species model = 'static', density = {}, temperature_ev = {} /\n"
SCREENING = "&species model = 'static', k_debye = 1.25 /\n"


def wake(folder, deck, result="deck.h5"):
    folder.deck(deck)
    folder.run("--force")
    with h5py.File(folder / result) as file:
        return file["phi_ratio"][...]


@pytest.mark.parametrize("deck, plain", [
    (SI + ARGON + ELECTRONS.format(1e15, 2), "temperature_ev = 0.125"),
    (SI + ELECTRONS.format(1e15, 2) + ARGON.format("model = 'kappa', kappa = 4, {}"),
     "temperature_ev = 0.125"),
    # 1/T_e = 0.75/2 + 0.25/10.
    (SI + ARGON + ELECTRONS.format(7.5e14, 2) + ELECTRONS.format(2.5e14, 10),
     "temperature_ev = 0.15625"),
    (NORMALIZED + IONS + SCREENING, "v_th = 0.6"),
    # Both kinds of ions count in c_s = 5/1.25.
    (NORMALIZED + IONS + SCREENING + "&species omega_p = 4, v_th = 2 /", "v_th = 1"),
], ids=["si", "kappa", "two electrons", "normalized", "two ions"])
def test_the_wake_is_that_of_the_temperature_that_it_stands_for(folder, deck, plain):
    found = wake(folder, deck.format("temperature_ratio = 16"))
    assert found == approx(wake(folder, deck.format(plain)), abs=1e-9)
    assert abs(found - wake(folder, deck.format("temperature_ratio = 8"))).max() > 1e-3


@pytest.mark.parametrize("given", ["temperature_ev = 1", "temperature_k = 300"])
def test_a_sweep_of_it_replaces_a_temperature(folder, given):
    deck = SI + ARGON + ELECTRONS.format(1e15, 2)
    sweep = "&sweep key = 'species.ions.temperature_ratio', values = 4, 16 /"
    assert wake(folder, deck.format(given) + sweep, "deck.case-0001.h5") == approx(
        wake(folder, deck.format("temperature_ev = 0.125")), abs=1e-9)


@pytest.mark.parametrize("deck, words", [
    (NORMALIZED + IONS.format("v_th = 1, temperature_ratio = 4") + SCREENING, "keep only one"),
    (SI + ARGON.format("temperature_ev = 1, temperature_ratio = 4"), "keep only one"),
    (SI + ARGON.format("temperature_k = 1, temperature_ratio = 4"), "keep only one"),
    (NORMALIZED + IONS.format("temperature_ratio = 0") + SCREENING, "above 0"),
    (NORMALIZED + IONS.format("temperature_ratio = 4"), "no electrons with a temperature"),
    (SI + ARGON.format("temperature_ratio = 4"), "needs electrons with a temperature"),
    (SI + ARGON.format("temperature_ratio = 4")
     + "&species model = 'fermi', density = 1e15, temperature_ev = 0 /", "needs electrons with a"),
    (NORMALIZED + IONS.format("temperature_ratio = 4, role = 'electrons'") + SCREENING,
     "counts as electrons; give v_th instead"),
    (NORMALIZED + "&species model = 'static', k_debye = 1, temperature_ratio = 4 /",
     "not used with model = 'static'"),
])
def test_a_ratio_that_has_no_meaning_is_refused(check, deck, words):
    [error] = errors(check(deck, "--quick", status=2))
    assert "temperature_ratio" in error and words in error


@pytest.mark.parametrize("others, words", [
    (ELECTRONS.format(1e15, 1e6), "temperature_ratio = 0.0001 gives a thermal speed"),
    ("&species density = 1e15, temperature_ev = 1, mass_amu = 1, charge_number = -1 /",
     "but temperature_ratio counts it as electrons"),
])
def test_a_warning_names_the_ratio(check, others, words):
    assert words in check(SI + ARGON.format("temperature_ratio = 1e-4") + others, "--quick").stderr


def test_python_takes_it_by_the_same_name():
    from python_tools import ew

    def ratio(**ions):
        plasma = ew.Plasma(ew.Maxwellian(omega_p=3, **ions), ew.Static(k_debye=1.25))
        return plasma.wake(speed=4).phi_ratio(-9, 1)

    assert ratio(temperature_ratio=16) == approx(ratio(v_th=0.6), abs=1e-9)
