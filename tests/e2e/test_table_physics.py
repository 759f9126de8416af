"""All that is found from a wake, for a table as for the built-in species that it samples."""

import numpy as np
import pytest
from pytest import approx
from python_tools import ew
from scipy import constants

X, Y, Z = np.array([-6.0, -2, 1]), np.array([0.5, 0, 1]), np.array([1, -0.5, 0.3])
V, V_X, V_PERP = np.linspace(0, 8, 81), np.linspace(-13, 8, 106), np.linspace(0, 8, 41)
ELECTRONS = ew.Static(k_debye=0.4)


def bell(v, v_th=1.0):
    return np.exp(-v**2 / (2 * v_th**2)) / v_th


def pair(layout, unit=1.0, **keys):
    """A table and its Maxwellians, as lists of keys. Those along x have a warmer part behind."""
    if layout == "v":
        return [{"v": unit * V, "f": bell(V)}], [(1, {"v_th": unit})]
    f = 0.7 * bell(V_X) + 0.3 * bell(V_X + 1.5, 1.5)
    table = ({"f": f, "v_th_perp": unit} if layout == "v_x"
             else {"v_perp": unit * V_PERP, "f": np.outer(f, bell(V_PERP))})
    return [{"v_x": unit * V_X, **table}], [
        (0.7, {"v_th": unit}), (0.3, {"v_th": 1.5 * unit, "v_th_perp": unit, "drift": -1.5 * unit})]


def wakes(layout, *others, speed=2.0, drift=0.0, **keys):
    [table], parts = pair(layout)
    tabulated = [ew.Tabulated(omega_p=1, drift=drift, **table, **keys)]
    built_in = [ew.Maxwellian(omega_p=np.sqrt(share), drift=own.pop("drift", 0) + drift,
                              **own, **keys)
                for share, own in parts]
    return (ew.Plasma(*ions, ELECTRONS, *others).wake(speed) for ions in (tabulated, built_in))


def bound(layout):
    return 1e-4 if layout == "two" else 3e-6


LAYOUTS = pytest.mark.parametrize("layout", ["v", "v_x", "two"])


@LAYOUTS
@pytest.mark.parametrize("speed, drift", [(2, 0), (0, 0), (0.5, 2.5)])
def test_the_field_drag_extrema_and_forces(layout, speed, drift):
    found, expected = wakes(layout, speed=speed, drift=drift)
    near = {"abs": bound(layout)}
    assert found.field(X, Y) == approx(expected.field(X, Y), **near)
    assert found.drag(100).force == approx(expected.drag(100).force, abs=10 * bound(layout))
    assert found.forces(np.c_[X, Y, Z], [1, -1, 2]) == approx(
        expected.forces(np.c_[X, Y, Z], [1, -1, 2]), **near)
    if speed:
        assert found.extrema().minimum_x == approx(expected.extrema().minimum_x,
                                                   rel=10 * bound(layout))


@LAYOUTS
def test_the_density_of_a_species_that_overtakes_the_charge(layout):
    found, expected = wakes(layout, speed=0.5, drift=2.5)
    assert found.charge_density(X[:2], Y[:2] + 1) == approx(
        expected.charge_density(X[:2], Y[:2] + 1), abs=bound(layout))


@pytest.mark.parametrize("layout, other", [
    ("v", ew.Maxwellian(omega_p=0.3, v_th=0)),
    *((layout, other) for layout in ("v", "v_x") for other in [
        ew.Maxwellian(omega_p=0.5, v_th=1, collision_rate=0.2),
        ew.Kappa(omega_p=0.5, v_th=2, kappa=3),
        ew.Maxwellian(omega_p=0.5, v_th=1, omega_c=0.7, collision_rate=0.1)])])
def test_a_table_mixes_with_other_species(layout, other):
    found, expected = wakes(layout, other)
    assert found.phi_ratio(X, Y + 1) == approx(expected.phi_ratio(X, Y + 1), abs=bound(layout))


@LAYOUTS
@pytest.mark.parametrize("keys, others", [
    ({"drift_y": 1.0}, []), ({}, [ew.Maxwellian(omega_p=0.5, v_th=1, drift_z=-0.8)])],
    ids=["its own", "another's"])
def test_a_table_in_a_flow_across_x(layout, keys, others):
    found, expected = wakes(layout, *others, **keys)
    assert found.phi_ratio(X, Y, Z) == approx(expected.phi_ratio(X, Y, Z), abs=bound(layout))
    assert found.drag(50).vector == approx(expected.drag(50).vector, abs=10 * bound(layout))


@LAYOUTS
@pytest.mark.parametrize("drift_y", [0, 2e3])
def test_close_collisions_take_the_tables_own_particles(layout, drift_y):
    mass = 40 * constants.atomic_mass
    [table], parts = pair(layout, unit=1e3)
    keys = {"mass_amu": 40, "drift_y": drift_y}
    tabulated = [ew.Tabulated(density=1e15, **table, **keys)]
    built_in = [ew.Maxwellian(temperature_k=mass * own.pop("v_th")**2 / constants.k,
                              density=share * 1e15, **own, **keys) for share, own in parts]
    found, expected = (
        ew.Plasma(*ions, ew.Static(density=1e15, temperature_ev=3), units="si").wake(
            1.5e3, charge=10, mass_amu=1e4).drag().vector for ions in (tabulated, built_in))
    # One species and two of them differ a little in how their close collisions are screened.
    assert found == approx(expected, rel=1e-5 if layout == "v" else 0.01, abs=0)


def test_electrons_by_their_energies_give_the_sound_speed():
    energy = np.linspace(0, 80, 200)
    electrons = {"density": 1e15, "mass_amu": 5.4858e-4, "charge_number": -1}
    ions = ew.Maxwellian(density=1e15, temperature_k=300, mass_amu=40)
    table = ew.Tabulated(energy=energy, f=np.exp(-energy / 3), **electrons)
    found, expected = (ew.Plasma(ions, own, units="si").wake(mach=0.8)
                       for own in (table, ew.Maxwellian(temperature_ev=3, **electrons)))
    assert found.speed == approx(expected.speed, rel=1e-6)
    assert found.fits[0].temperature_ev == approx(3, rel=1e-6)
    assert found.phi_ratio(1e-4 * X, 1e-4 * Y + 1e-4) == approx(
        expected.phi_ratio(1e-4 * X, 1e-4 * Y + 1e-4), abs=3e-6)


@pytest.mark.parametrize("keys, words", [
    ({"v": [1], "f": [1]}, "only 1 value of v"),
    ({"v": [0, 1, 2, 2, 3], "f": [5, 4, 3, 2, 1]}, "row 4: the row with v = 2 is repeated"),
    ({"v": [0, 1, -2, 3], "f": [4, 3, 2, 1]}, "row 3: v = -2 is negative"),
    ({"v": V, "f": np.where(V == 3, -0.1, bell(V))}, "row 31: f = -0.1 is negative"),
    ({"v": V, "f": np.log(bell(V) / 2)}, "nowhere above 0"),
    ({"v": V, "f": bell(V), "v_th_perp": 1}, "v_th_perp is not used"),
    ({"v_x": V_X, "f": bell(V_X)}, "how warm"),
    ({"v_x": np.arange(100001), "f": np.ones(100001), "v_th_perp": 1}, "more than 100000 rows"),
    ({"v_x": np.tile(np.arange(5), 5)[1:], "v_perp": np.repeat(np.arange(5), 5)[1:],
      "f": np.ones(24)}, "v_x = 0 and v_perp = 0 is missing")])
def test_a_bad_table_is_refused_with_its_row(keys, words):
    with pytest.raises(ew.InputError, match=words):
        ew.Plasma(ew.Tabulated(omega_p=1, **keys)).wake(1)


@pytest.mark.parametrize("groups, words", [
    ("omega_p = 1, collision_rate = 0.1 /", "how collisions change"),
    ("omega_p = 1, omega_c = 1 /", "unmagnetised orbits"),
    ("density = 1e15, mass_amu = 1 / &run units = 'si' / &background magnetic_field = 1 /",
     "unmagnetised orbits"),
    ("omega_p = 1 / &sweep key = 'species.f', values = 1, 2 /", "cannot be swept")])
def test_what_a_table_cannot_have_is_refused_with_the_reason(tmp_path, groups, words):
    (tmp_path / "deck.nml").write_text(
        "&particle speed = 1 / &grid x = 1, y = 1 /\n"
        f"&species model = 'table', v = 0, 1, 2, 3, 4, f = 1, 0.6, 0.1, 0.01, 0, {groups}\n")
    with pytest.raises(ew.DeckError, match=words):
        ew.load_deck(tmp_path / "deck.nml")


def test_a_table_of_speeds_near_lights_draws_a_warning():
    ions = ew.Tabulated(v=2e8 * V, f=bell(V), density=1e15, mass_amu=1)
    with pytest.warns(ew.EtawakeWarning, match="check that they are in m/s"):
        ew.Plasma(ions, units="si").wake(1e5)
