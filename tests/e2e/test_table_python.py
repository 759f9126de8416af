"""etawake.Tabulated, and tables in the decks and results that Python reads."""

import copy
import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest
from conftest import INPUTS, SOURCE
from pytest import approx
from python_tools import argon, ew
from scipy import constants

V = np.linspace(0, 8, 81)
V_X, V_PERP = np.linspace(-7, 7, 57), np.linspace(0, 10.5, 43)
X, Y = np.array([-9.0, -4, -1, 2]), np.array([1.0, 0, 2, 0.5])
DECK = """&particle speed = 3 /
&species model = 'static', k_debye = 0.3 /
&species name = 'ions', model = 'table', file = 'ions.csv', omega_p = 1 /
&grid x = -9, -4, y = 0, 1 /
"""


def bell(v, v_th=1):
    return np.exp(-v**2 / (2 * v_th**2))


def isotropic(**keys):
    return ew.Tabulated(v=V, f=bell(V), omega_p=1, **keys)


def ratios(ions, x=X, y=Y, speed=3):
    return ew.Plasma(ew.Static(k_debye=0.3), ions).wake(speed).phi_ratio(x, y)


def write_table(path, **columns):
    np.savetxt(path, np.column_stack(list(columns.values())), delimiter=",",
               header=",".join(columns), comments="")
    return path


@pytest.fixture(name="deck")
def deck_fixture(tmp_path):
    write_table(tmp_path / "ions.csv", v=V, f=bell(V))
    (tmp_path / "deck.nml").write_text(DECK)
    return tmp_path / "deck.nml"


@pytest.mark.parametrize("table, keys", [
    ({"v": V, "f": 7 * bell(V)}, {}),
    ({"v": list(V[::-1]), "dn": list((V**2 * bell(V))[::-1])}, {}),
    ({"energy": V**2 / 2, "f": bell(V), "drift": 0.5}, {"drift": 0.5}),
    ({"v_x": V_X, "f": bell(V_X - 0.5), "v_th_perp": 1.5}, {"drift": 0.5, "v_th_perp": 1.5}),
    ({"v_x": V_X, "v_perp": V_PERP, "f": np.outer(bell(V_X), bell(V_PERP, 1.5))},
     {"v_th_perp": 1.5})], ids=["v", "dn", "energy", "v_x", "two axes"])
def test_a_maxwellian_table_gives_the_built_in_wake(table, keys):
    assert ratios(ew.Tabulated(omega_p=1, **table)) == approx(
        ratios(ew.Maxwellian(omega_p=1, v_th=1, **keys)), abs=1e-4 if "v_perp" in table else 3e-6)


def test_two_axes_may_be_plain_or_meshed():
    f = np.outer(bell(V_X), bell(V_PERP, 1.5))
    v_x, v_perp = np.meshgrid(V_X, V_PERP, indexing="ij")
    rows = ew.Tabulated(v_x=v_x.ravel(), v_perp=v_perp.ravel(), f=f.ravel())
    assert ew.Tabulated(v_x=V_X, v_perp=V_PERP, f=f) == rows
    assert ew.Tabulated(v_x=v_x, v_perp=v_perp, f=f) == rows
    assert ew.Tabulated(v_x=V_X[:, None], v_perp=V_PERP, f=f) == rows
    assert (ew.Tabulated(v_x=V_X, v_perp=V_PERP, f=f.T)
            == ew.Tabulated(v_x=v_x.T.ravel(), v_perp=v_perp.T.ravel(), f=f.T.ravel()))


@pytest.mark.parametrize("table, error, words", [
    ({}, ew.InputError, "needs a file, or columns"),
    ({"file": "a.csv", "f": V}, ew.InputError, "either file or the columns"),
    ({"file": "absent.csv"}, ew.InputError, "absent.csv.*No such file"),
    ({"v": V, "f": 1}, ew.InputError, "f must be an array"),
    ({"v": V, "f": np.ones((81, 2))}, ew.InputError, "only a table with both v_x and v_perp"),
    ({"v_x": V, "v_perp": V, "f": np.ones((81, 81))}, ew.InputError, r"square.*v_x\[:, None\]"),
    ({"v_x": V_X, "v_perp": V, "f": np.ones((81, 3))}, ew.InputError, "57 values of v_x and 81"),
    ({"v": V, "f": V * np.nan}, ew.InputError, "^f holds nan; it must be finite$"),
    ({"v": V, "f": V + 0j}, TypeError, "f must be real"),
    ({"v": V, "f": np.ma.masked_less(V, 1)}, TypeError, "masked"),
    ({"v": V, "f": bell(V)[1:]}, ew.InputError, r"species 1 \(Tabulated\): .*8[01]"),
    ({"v": V, "f": bell(V) - (V == 2)}, ew.InputError, "row 21")])
def test_bad_columns_are_refused_with_the_cause(table, error, words):
    with pytest.raises(error, match=words):
        ew.Plasma(ew.Tabulated(omega_p=1, **table))


def test_it_is_a_value_that_later_changes_do_not_reach():
    f = bell(V)
    ions = ew.Tabulated(v=V, f=f, omega_p=1)
    f[:] = bell(V, 0.5)
    assert ions == isotropic() and hash(ions) == hash(isotropic()) and ions.fit.v_th == approx(1)
    assert ions not in (isotropic(drift=1), ew.Tabulated(v=V, f=f, omega_p=1), ew.Static())
    assert dataclasses.replace(ions, drift=1) == isotropic(drift=1)
    assert repr(ions) == "Tabulated(v=<81 values>, f=<81 values>, omega_p=1)"
    for same in ions, copy.copy(ions), copy.deepcopy(ions), pickle.loads(pickle.dumps(ions)):
        assert same == ions
        with pytest.raises(ValueError, match="read-only"):
            same.f[0] = 2


def test_the_fit_has_the_moments_of_the_formula():
    ions = ew.Tabulated(name="ions", v_x=V_X, f=3 * bell(V_X - 0.5, 0.9), v_th_perp=2, omega_p=1)
    plasma = ew.Plasma(ew.Maxwellian(omega_p=0.1, v_th=0), ions)
    [fit] = plasma.fits
    assert (fit.species, fit.name, fit.warnings, fit.temperature_ev) == (2, "ions", {}, None)
    assert (fit.density, fit.drift, fit.v_th, fit.v_th_perp) == approx(
        (3 * 0.9 * np.sqrt(2 * np.pi), 0.5, 0.9, 2), rel=1e-5)
    assert list(fit.columns) == ["v_x", "f"] and np.array_equal(fit.columns["v_x"], V_X)
    assert fit.values == approx(ions.f, abs=1e-5) and len(repr(fit)) < 500


def test_a_fit_gives_its_warnings():
    with pytest.warns(ew.EtawakeWarning, match="species 1") as caught:
        fit = ew.Tabulated(v=V[:21], f=bell(V[:21]), omega_p=1).fit
    assert "cut_table" in fit.warnings
    assert [own.message.kind for own in caught] == list(fit.warnings)


def test_wakes_and_solutions_carry_the_fit_through_a_pickle():
    wake = ew.Plasma(isotropic()).wake(3)
    solution = wake.solve(X, Y)
    assert 0 <= wake.fit_effect < 1e-5
    for own in solution, pickle.loads(pickle.dumps(solution)), pickle.loads(pickle.dumps(wake)):
        assert own.fit_effect == wake.fit_effect
        assert np.array_equal(own.fits[0].values, wake.fits[0].values)
    plain = argon().wake(mach=2).solve(1e-3, 0)
    assert (plain.fits, plain.fit_effect) == ((), 0)


def test_si_tables_give_the_built_in_wake_and_drag():
    v_th = np.sqrt(constants.k * 300 / (39.948 * constants.u))
    volts = constants.k * 300 / constants.e
    expected = argon().wake(speed=800, k_max=1e6)
    for table in {"v": V * v_th}, {"energy": volts * V**2 / 2}:
        ions = ew.Tabulated(f=bell(V), density=1e15, mass_amu=39.948, **table)
        plasma = ew.Plasma(ions, ew.Static(density=1e15, temperature_ev=3), units="si")
        assert ions.fit.temperature_ev == approx(volts, rel=1e-5)
        assert plasma.wake(800).phi_ratio(1e-4 * X, 1e-4 * Y) == approx(
            expected.phi_ratio(1e-4 * X, 1e-4 * Y), abs=3e-6)
        assert plasma.stopping([800], k_max=1e6).force / expected.drag().force == approx(1, 1e-4)


def test_a_table_is_fitted_once_for_any_number_of_plasmas():
    from etawake._fits import _fitted
    ions = ew.Tabulated(v=V, f=bell(V, 0.97), omega_p=1)
    before = _fitted.cache_info().misses
    for drift in 0, 1:
        wake = ew.Plasma(dataclasses.replace(ions, drift=drift), ew.Static(k_debye=1)).wake(2)
        assert pickle.loads(pickle.dumps(wake)).fits[0].v_th == ions.fit.v_th
    assert _fitted.cache_info().misses == before + 1


def test_a_file_is_read_once_as_a_deck_reads_it(deck):
    path = deck.with_name("ions.csv")
    ions, expected = ew.Tabulated(file=path, omega_p=1), ew.load_deck(deck).wake.phi_ratio(X, Y)
    path.unlink()
    assert ions == isotropic() and repr(ions) == f"Tabulated(file={str(path)!r}, omega_p=1)"
    assert np.array_equal(ratios(pickle.loads(pickle.dumps(ions))), expected)


def test_a_file_may_have_units_and_its_faults_have_a_line(tmp_path):
    path = write_table(tmp_path / "ions.csv", **{"v [km/s]": V, "f": bell(V)})
    assert ew.Tabulated(file=path, density=1e15, mass_amu=40).fit.v_th == approx(1000, rel=1e-5)
    path.write_text("v,f\n0,1\n1,one\n")
    with pytest.raises(ew.InputError, match="ions.csv:3"):
        ew.Tabulated(file=path, omega_p=1)
    write_table(path, v=V, f=bell(V) - (V == 2))
    with pytest.raises(ew.InputError, match="ions.csv:22"):
        ew.Plasma(ew.Tabulated(file=path, omega_p=1))


def test_a_deck_keeps_the_table_that_it_read(deck):
    read = ew.load_deck(deck)
    swept = ew.load_deck(deck, {"sweep.key": "particle.speed", "sweep.values": [2, 3]})
    expected = ratios(isotropic())
    write_table(deck.with_name("ions.csv"), v=V, f=bell(V, 0.8))
    for _ in "changed", "removed":
        *_, last = pickle.loads(pickle.dumps(swept)).cases()
        for own in read, last:
            for wake in (own.wake, pickle.loads(pickle.dumps(own)).wake,
                         pickle.loads(pickle.dumps(own.wake))):
                assert np.array_equal(wake.phi_ratio(X, Y), expected)
        deck.with_name("ions.csv").unlink(missing_ok=True)


def test_arrays_may_be_written_into_a_deck(deck):
    read = ew.load_deck(deck, {"species.ions.file": None, "species.ions.v": V,
                               "species.ions.f": bell(V, 0.8)})
    assert ew.parse_deck(read.resolved).wake.fits[0].v_th == approx(0.8, rel=1e-5)


def test_a_result_carries_its_table(etawake, deck):
    etawake("run", deck)
    solution = ew.load_deck(deck).solve()
    with ew.open_result(deck.with_suffix(".h5")) as result:
        assert np.array_equal(result.phi, solution.phi) and len(result.to_dataframe()) == 4
        assert result.fit_effect == solution.fit_effect and result.table_2_name == "ions"
        assert np.array_equal(result.table_2_v, V) and "table_1_f" not in result.attrs
        assert np.array_equal(result.table_2_fit, solution.fits[0].values)
        assert result.table_2_fit_v_th == approx(1, rel=1e-5)


def test_the_shipped_table_is_what_its_script_makes():
    made = subprocess.run([sys.executable, SOURCE / "scripts/tables/exchange_argon.py"],
                          check=True, capture_output=True).stdout
    assert made == (INPUTS / "exchange_argon.csv").read_bytes() and len(made) < 10_000


def test_the_shipped_ions_have_the_moments_of_their_formula_and_focus_behind_the_grain():
    beam, tail, width = 4200, 1000, 350
    cut = beam / np.expm1(beam / tail)  # for the moments of an exponential that is cut off
    wake = ew.load_deck(ew.example_decks()["exchange_argon"]).wake
    assert (wake.fits[0].drift, wake.fits[0].v_th**2) == approx(
        (tail - cut - beam, width**2 + tail**2 - cut * (cut + beam)), rel=1e-5)
    assert wake.extrema().maximum_x < 0 < wake.extrema().maximum_phi
