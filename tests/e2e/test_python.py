"""The Python package's numbers, against the reference tables, closed forms and the command."""

import dataclasses
import json
import re
import warnings

import h5py
import numpy as np
import pytest
from conftest import INPUTS, REFERENCE, SOURCE
from pytest import approx
from python_tools import argon, ew, run_python, supersonic, table
from scipy.constants import e

pytestmark = pytest.mark.filterwarnings("error::etawake.errors.EtawakeWarning")

IONS = {"omega_p": 1, "v_th": 1}
COULOMB = 1.602176634e-19 / (4 * np.pi * 8.8541878188e-12)  # volt metres, of an elementary charge


def lorentzian(u, speed):
    return -1 / (u * speed + 1j)**2


def close(found, expected, tolerance):
    return np.shape(found) == np.shape(expected) and np.abs(found - expected).max() <= tolerance


@pytest.mark.parametrize("name, speed, species", [
    ("supersonic", 32, [ew.Maxwellian(**IONS), ew.Static(k_debye=0.125)]),
    ("subsonic", 0, [ew.Static(k_debye=0), ew.Maxwellian(**IONS, drift=-4)]),
    ("bi_maxwellian", 3, [ew.Maxwellian(**IONS, v_th_perp=1.5), ew.Static(k_debye=0.2)]),
    ("collisional", 10, [ew.Maxwellian(**IONS, collision_rate=0.1), ew.Static(k_debye=0.1)]),
    ("field_driven", 0, [ew.FieldDriven(**IONS, drift=-5, collision_rate=0.2),
                         ew.Static(k_debye=0.1)]),
    ("kappa", 4, [ew.Kappa(**IONS, kappa=2.7), ew.Static(k_debye=0.25)]),
    ("lorentzian", 4, [ew.Lorentzian(**IONS)]),
    ("magnetised_slow", 0.8, [ew.Maxwellian(**IONS, omega_c=2), ew.Static(k_debye=0.2)]),
    ("fermi_mermin_cold", 0.95957914634, [ew.Fermi(
        omega_p=0.375**0.5, v_fermi=0.95957914634, k_fermi=0.95957914634, theta=0.1,
        collision_rate=0.015**0.5)]),
    ("lorentzian", 1, [ew.Custom(lorentzian, drift=-3)])])
def test_every_model_meets_its_table(name, speed, species):
    rows = table(name)
    x, y = rows["x"], rows["y"]
    r = np.hypot(x, y)
    found = ew.Plasma(*species).wake(speed=speed, charge=-2).solve(x, y, fields="electric")
    assert close(found.phi_ratio, rows["phi_ratio"], 1e-6) and not found.status.any()
    assert close(found.phi * r / -2, rows["phi_ratio"], 1e-6) and found.error.max() <= 1e-6
    accuracy = 1e-6 + (1e-6 if name == "field_driven" else 1e-8)  # the table's own, see its README
    for field, column in (found.e_x, "r2_ex"), (found.e_y, "r2_ey"):
        if column in rows.dtype.names:
            known = np.isfinite(rows[column])
            assert np.all(np.abs(r**2 * field / -2 - rows[column])[known] <= accuracy)


def test_a_magnetic_field_and_a_fermi_gas_in_si():
    argon = ew.Plasma(
        ew.Maxwellian(density=1e15, temperature_k=300, mass_amu=39.948, collision_rate=3e5),
        ew.Static(density=1e15, temperature_ev=3), units="si", magnetic_field=4)
    deck = ew.load_deck(INPUTS / "magnetised_argon.nml")
    assert argon.wake(mach=1.2, charge=-5000).phi(-1e-3, 2e-4) == deck.wake.phi(-1e-3, 2e-4)
    metal = ew.Plasma(ew.Fermi(density=1.81e29, temperature_ev=1), units="si")
    drag = metal.wake(speed=2e7).drag()
    # Bethe's formula in eV and nm: e^2 = 1.44, hbar v = 13.164, hbar omega_p = 15.798, m v^2 = 2274
    bloch = 1.202 * (1.44 / 13.164)**2
    bethe = 1.44 * (15.798 / 13.164)**2 * (np.log(2 * 2274 / 15.798) - bloch)
    assert drag.stopping_power * 1e3 == approx(bethe, rel=3e-3)


def test_the_species_take_the_keys_that_a_deck_does(etawake):
    listing = etawake("check", "--markdown").stdout.split("### &species")[1].split("###")[0]
    rows = dict(re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", listing, re.M))
    models = re.findall(r"'(\w+)'", re.search(r"`model` \|.*?\|(.*?);", listing)[1])
    classes = {kind.model: kind for kind in map(ew.__getattr__, ew.__all__)
               if hasattr(kind, "model")}
    assert set(classes) == set(models) and len(models) >= 5
    for model, kind in classes.items():
        assert {field.name for field in dataclasses.fields(kind)} | {"model"} == {
            key for key, users in rows.items()
            if "model" not in users or (f"'{model}'" in users) != ("any model but" in users)}


def test_debye_screening_in_three_dimensions():
    wake = ew.Plasma(ew.Static(k_debye=0.5)).wake(speed=0, charge=3, tolerance=1e-9)
    places = np.random.default_rng(1).uniform(-4, 4, (5, 4, 3))
    places[0, :2, 1:] = 0  # on the axis
    x, y, z = np.moveaxis(places, -1, 0)
    r = np.linalg.norm(places, axis=-1)
    decay = np.exp(-r / 2)
    assert close(wake.phi(x, y, z) * r, 3 * decay, 3e-9)
    assert close(wake.phi_induced(x, y, z) * r, 3 * (decay - 1), 3e-9)
    assert close(wake.charge_density(x, y, z) * r, -3 * decay / (16 * np.pi), 1e-8)
    radial = (3 * (1 + r / 2) * decay / r)[..., None]
    assert close(wake.field(x, y, z) * r[..., None]**2, radial * places, 3e-9)
    assert close(wake.field(x, y), wake.field(x, y, 0), 0)
    assert np.isnan([wake.field(0, 0), wake.field(0, 0, 0)]).all()
    assert (wake.phi(0, 0), wake.phi_ratio(0, 0)) == (np.inf, 1)


X, Y, Z = np.linspace(-60, 20, 5), np.linspace(-9, 12, 4), np.array([0.5, 7, -2])
CHEQUERS = X[:4].reshape(2, 1, 2, 1), Y.reshape(2, 1, 2)


@pytest.mark.parametrize("coordinates, is_grid", [
    ((X[None, :], Y[:, None]), True), ((X[:, None], Y), True), (np.meshgrid(X, Y), True),
    (np.meshgrid(X, Y, indexing="ij"), True), (np.meshgrid(X, Y, Z), True), (CHEQUERS, True),
    (np.meshgrid(X, Y, Z, indexing="ij", sparse=True), True), ((X[::-2], 3), True),
    ((np.full((2, 3), -5.0), 1), True), ((np.tile(X, (2, 3, 1)), Z[:, None]), True),
    ((np.float32(-3), Y.astype(">f8")), True), (([-3, -4], (1, 2)), False), ((-3, 1, 2), True),
    ((X + Y[:, None], Y[:, None]), False), ((np.asfortranarray(X + Y[:, None]), X), False),
    ((np.array([[1, 2], [3, 5], [1, 2]], np.uint8), [[1], [2], [3]]), False)])
def test_coordinates_broadcast_and_maps_are_grids(coordinates, is_grid):
    from etawake._arrays import Points
    wake = supersonic().wake(speed=32, tolerance=1e-9)
    one_by_one = np.vectorize(lambda *place: wake.field(*place), signature=",".join(
        ["()"] * len(coordinates)) + "->(3)")(*coordinates)
    assert close(wake.field(*coordinates), one_by_one, 1e-12)
    found = wake.phi_ratio(*coordinates)
    assert np.shape(found) == one_by_one.shape[:-1]
    assert np.isscalar(found) or found.flags.writeable
    assert (Points(*coordinates).grid.kind == 0) == is_grid


def test_no_points():
    wake = supersonic().wake(speed=32)
    assert wake.phi([], 0).shape == (0,) and wake.field(X, np.empty((0, 1))).shape == (0, 5, 3)
    assert wake.phi(np.empty((0, 2)), [1, 2]).shape == (0, 2) and ew.eta([]).shape == (0,)
    assert wake.forces(np.empty((0, 3)), []).shape == (0, 3)


def test_eta_meets_its_table():
    rows = table("eta")
    z, eta, slope = np.array(rows.tolist()).view(complex).T
    assert ew.eta(z) == approx(eta, rel=1e-13, abs=0)
    assert ew.eta_prime(z) == approx(slope, rel=1e-13, abs=0)
    assert np.array_equal(ew.eta(np.tile(z, (99, 1)).T, threads=2), np.tile(ew.eta(z), (99, 1)).T)
    assert ew.eta(0) == -0.5j * np.pi and np.isnan(ew.eta(np.nan))


def test_si_in_closed_form():
    debye = np.sqrt(8.8541878188e-12 * 3 / (1e15 * 1.602176634e-19))
    plasma = ew.Plasma(ew.Static(density=1e15, temperature_ev=3, name="e'/ &\"!"),
                       ew.Maxwellian(density=1e15, temperature_ev=3, mass_amu=40), units="si")
    wake = plasma.wake(speed=0, charge=-100)
    decay = np.exp(-np.sqrt(2))
    assert wake.phi(0, debye) == approx(-100 * COULOMB * decay / debye, rel=1e-5)
    assert wake.scales.k_electrons == approx(1 / debye, rel=1e-14)
    assert wake.scales.coupling == approx(100 * COULOMB / debye / 3, rel=1e-14)
    push = 6 * 1.602176634e-19 * COULOMB * (1 + np.sqrt(2)) * decay / debye**2
    assert close(wake.forces([[0, 0, 0], [0, 0, debye]], [2, 3]) / push,
                 np.array([[0, 0, -1], [0, 0, 1]]), 1e-5)


def test_drag_meets_an_independent_quadrature():
    half = ew.Maxwellian(omega_p=0.5**0.5, v_th=1)
    wake = ew.Plasma(half, ew.Static(k_debye=0), half).wake(speed=4, charge=2, k_max=100)
    for drag in wake.drag(), wake.drag(100), wake.drag([100, 0, 100]):
        assert drag.shares == approx(np.array([-2, 0, -2]) * 0.3667821351, rel=1e-6)
        assert drag.force == sum(drag.shares) and drag.k_max == (100, 0, 100)
        assert drag.stopping_power is None
    own, known = (ew.Plasma(species).wake(speed=4).drag()
                  for species in (ew.Custom(lorentzian, k_max=50), ew.Lorentzian(**IONS, k_max=50)))
    assert own.force == approx(known.force, rel=1e-6) and own.force < 0


def test_stopping_power_is_the_commands(etawake, tmp_path):
    etawake("run", INPUTS / "alpha_dt.nml", "--set", "sweep.key=", "--set",
            "particle.energy_ev=3.5e6")
    hot = {"temperature_ev": 3e4}
    plasma = ew.Plasma(ew.Maxwellian(**hot, density=5e32, mass_amu=2.013553),
                       ew.Maxwellian(**hot, density=5e32, mass_amu=3.015501),
                       ew.Maxwellian(**hot, density=1e33, mass_amu=5.4858e-4, charge_number=-1),
                       units="si")
    drag = plasma.wake(energy_ev=3.5e6, mass_amu=4.001506, charge=2).drag()
    with h5py.File(tmp_path / "alpha_dt.h5") as file:
        assert drag.stopping_power == approx(file.attrs["stopping_power"], rel=1e-14)
        assert list(zip(drag.shares, drag.k_max)) == [
            (group.attrs["drag_force"], group.attrs["k_max"]) for group in file["drag"].values()]
    sweep = ew.load_deck(INPUTS / "alpha_dt.nml")
    assert sweep.sweep["particle.energy_ev"] == approx(np.geomspace(2e5, 3.5e6, 16), rel=1e-11)
    assert list(sweep.cases())[-1].wake.drag() == drag
    assert ew.load_deck(INPUTS / "alpha_dt.nml", case=15).wake.drag() == drag


@pytest.mark.parametrize("charge", [-10000, 5000])
def test_extrema_and_scales_are_the_commands(etawake, tmp_path, charge):
    etawake("run", INPUTS / "dust_argon.nml", "--set", f"particle.charge={charge}", "--set",
            "grid.ny=2")
    info = json.loads(etawake("info", "--json", "dust_argon.h5").stdout)
    wake = argon().wake(mach=1.2, charge=charge)
    found = dataclasses.asdict(wake.extrema())
    for kind in "minimum", "maximum":
        for part in "x", "phi":
            reported = info["extrema"][f"first_{kind}"][part]
            assert found[f"{kind}_{part}"] == approx(reported, rel=1e-6)
    with ew.open_result(tmp_path / "dust_argon.h5") as result:
        shared = {name: value for name, value in vars(wake.scales).items() if name in result.attrs}
        assert shared == {name: result.attrs[name] for name in shared} and len(shared) >= 11


@pytest.mark.parametrize("deck, overrides", [
    (INPUTS / "dust_argon.nml", ["grid.nx=9", "run.title=Ann's \"grain\" / 2"]),
    (INPUTS / "dust_argon.nml", ["run.fields='density','electric'", "solver.tolerance=1e-4"]),
    (INPUTS / "arcs.nml", ["grid.npsi=7"]), (REFERENCE / "kappa.nml", [])],
    ids=["si", "spectral", "polar", "points"])
def test_a_deck_gives_the_commands_bits(etawake, tmp_path, deck, overrides):
    etawake("run", deck, "-o", "out.h5", *(f"--set={word}" for word in overrides))
    loaded = ew.load_deck(deck, overrides, threads=3)
    arrays = {name: array for name, array in vars(loaded.solve()).items() if array is not None}
    with ew.open_result(tmp_path / "out.h5") as result:
        assert set(arrays) == set(result.data_vars) and result.attrs["missed_points"] == 0
        for name, array in {**arrays, **loaded.axes}.items():
            assert np.array_equal(array, result[name], equal_nan=True), name
        assert loaded.title == result.attrs["title"]
        assert ew.parse_deck(result.attrs["resolved_deck"]).wake.speed == result.attrs["speed"]
    if "charge_density" in arrays:
        plain = ew.load_deck(deck, [*overrides, "run.fields="]).wake
        found = plain.solve(*np.meshgrid(*loaded.axes.values()), fields=["density", "electric"])
        assert np.array_equal(found.charge_density, arrays["charge_density"])


def test_overrides_as_a_dict(tmp_path):
    (tmp_path / "it's.csv").write_text("x,y\n-1e-3,0.1\n")
    title = "a 'b' \"c\" / &d ! µ"
    deck = ew.load_deck(INPUTS / "dust_argon.nml", {
        "run.title": title, "grid.x": np.array([-0.1, 1 / 3]), "grid.y": range(2),
        "run.fields": None,
        "particle.charge": -100, "particle.speed": np.float32(2048),
        "species.argon.temperature_ev": 0.1})
    assert (deck.title, deck.wake.speed) == (title, 2048) and "fields" not in deck.resolved
    assert [list(axis) for axis in deck.axes.values()] == [[-0.1, 1 / 3], [0, 1]]
    deck = ew.parse_deck(deck.resolved, {"grid.kind": "points", "grid.file": tmp_path / "it's.csv"})
    assert [list(axis) for axis in deck.axes.values()] == [[-1e-3], [0.1]]


def test_a_sweep_of_two_keys_and_its_table(etawake, tmp_path):
    overrides = ["sweep.count=2", "sweep.values2=0.1,0.3"]
    etawake("run", INPUTS / "dust_mach.nml", *(f"--set={word}" for word in overrides))
    deck = ew.load_deck(INPUTS / "dust_mach.nml", overrides)
    assert [list(values) for values in deck.sweep.values()] == [[0.5, 2] * 2, [0.1, 0.1, 0.3, 0.3]]
    with ew.open_result(tmp_path / "dust_mach.h5") as result, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert [case.wake.extrema().maximum_x for case in deck.cases()] == approx(
            result.first_maximum_x.values.ravel(), rel=1e-6)
        assert list(result.mach.values) == approx([0.5, 2] * 2)


def test_forces_meet_the_table_of_the_field():
    rows = table("supersonic")
    row = rows[(rows["x"] < 0) & (rows["y"] > 0) & np.isfinite(rows["r2_ex"])][0]
    across = np.array([0, 0.6, -0.8])
    behind = row["x"] * np.array([1, 0, 0]) + row["y"] * across
    wake = supersonic().wake(speed=32, charge=7, tolerance=1e-8)
    force = wake.forces([[1, 2, 3], behind + [1, 2, 3]], [2, -3])[1] * (behind @ behind) / -6
    assert close(force, row["r2_ex"] * np.array([1, 0, 0]) + row["r2_ey"] * across, 2e-8)


def test_forces_and_their_table_sum_the_pairs():
    wake = supersonic().wake(speed=10, tolerance=1e-8)
    generator = np.random.default_rng(2)
    positions, charges = generator.uniform(-20, 20, (3, 9)).T, generator.integers(1, 4, 9)
    apart = (positions[:, None] - positions)[~np.eye(9, dtype=bool)].reshape(9, 8, 3)
    products = np.outer(charges, charges)[~np.eye(9, dtype=bool)].reshape(9, 8, 1)
    expected = (products * wake.field(*np.moveaxis(apart, -1, 0))).sum(1)
    bare = (products / (apart**2).sum(-1, keepdims=True)).sum(1)
    assert np.all(np.abs(wake.forces(positions, charges) - expected) <= 1e-8 * bare)
    assert np.array_equal(wake.forces(positions, 2), wake.forces(positions, [2] * 9))
    for radius in 30, 70:
        tabled = wake.force_table(radius, tolerance=1e-2)
        assert (tabled.info.radius, tabled.info.is_full) == (radius, False)
        assert 0 < tabled.info.error <= tabled.info.tolerance == 1e-2
        first, second = (tabled.forces(positions, charges) for _ in range(2))
        assert np.all(np.abs(first - expected) <= 1e-2 * bare) and np.array_equal(first, second)


def test_the_point_wake_has_the_residual_that_it_states():
    wake = argon().wake(mach=1.2, charge=-1000)
    fit = wake.point_wake(x=(-2e-4, 1e-4), across=(4e-4, 9e-4))
    assert (fit.x_min, fit.x_max, fit.across_min, fit.across_max) == (-2e-4, 1e-4, 4e-4, 9e-4)
    centres = (np.arange(24) + 0.5) / 24
    x, y = np.meshgrid(-2e-4 + 3e-4 * centres, 4e-4 + 5e-4 * centres)
    places = np.stack([x, y, 0 * x], -1)

    def yukawa(apart):
        s = np.linalg.norm(apart, axis=-1, keepdims=True)
        return (1 + s / fit.screening_length) * np.exp(-s / fit.screening_length) * apart / s**3

    model = yukawa(places) - fit.charge_fraction * yukawa(places - fit.offset)
    true, weight = wake.field(x, y) / (-1000 * COULOMB), (x**2 + y**2)[..., None]
    assert fit.residual == approx(
        np.linalg.norm(weight * (model - true)) / np.linalg.norm(weight * true), abs=1e-5)
    assert fit.offset == (-fit.distance, 0, 0) and fit.residual < 0.2


def test_two_grains_balance_and_slip_where_the_example_says():
    """Against differences of the spectral method's potential, and against the motion itself."""
    lines = run_python((SOURCE / "docs/examples/two_grains.py").read_text()).stdout.splitlines()
    rows = [[cell.strip() for cell in line.split("|")] for line in lines[1:]]
    assert {row[3] for row in rows} == {"stable", "unstable"}
    plasma = ew.Plasma(ew.Maxwellian(density=1e15, temperature_ev=0.3, mass_amu=39.948,
                                     flow_mach=1.2),
                       ew.Static(density=1e15, temperature_ev=3), units="si")
    wake = plasma.wake(speed=0, charge=-1000, tolerance=1e-10, method="spectral")
    per_volt = -1000 * e / 6.3e-15
    for trap, gap, least, verdict in rows:
        trap, gap, least = float(trap), float(gap) * 1e-6, float(least)
        step = 1e-3 * gap
        x, y = gap + step * np.array([-1, 1, 0, 0]), step * np.array([0, 0, 0, 1])
        energy = per_volt * wake.phi(np.array([x, -x]), y).sum(0)
        assert (energy[0] - energy[1]) / (2 * step) == approx(trap**2 * gap, rel=2e-3)
        push = 2 * (energy[2] - energy[3]) / step**2
        assert max(push, 0)**0.5 == approx(least, rel=2e-3, abs=0.01)
        assert (verdict == "stable") == (100**2 > push)

    tabled = wake.force_table(2 * gap, tolerance=1e-4)
    for sideways, grows in (0.9 * least, True), (1.1 * least, False):
        places, speeds = np.array([[gap / 2, 1e-3 * gap, 0], [-gap / 2, 0, 0]]), np.zeros((2, 3))
        tick = 0.05 / trap
        for _ in range(300):
            speeds += tick * (tabled.forces(places, -1000) / 6.3e-15
                              - np.array([trap, sideways, sideways])**2 * places)
            places += tick * speeds
        assert (abs(places[0, 1] - places[1, 1]) > 3e-3 * gap) == grows


def crossing_streams():
    """The plasma of the table oblique_streams."""
    return ew.Plasma(ew.Maxwellian(omega_p=0.8, v_th=1, drift_y=0.8),
                     ew.Maxwellian(omega_p=0.6, v_th=1.3, drift=0.5, drift_z=-1.2),
                     ew.Static(k_debye=0.4))


def test_oblique_plasmas_meet_their_tables():
    tilted = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=0.7, v_th_perp=1.6, axis=np.array([1, 1, 0])),
                       ew.Static(k_debye=0.2))
    for name, wake in ("axis", tilted.wake(2)), ("streams", crossing_streams().wake(2.5)):
        known = table(f"oblique_{name}")
        found = wake.phi_ratio(known["x"], known["y"], known["z"])
        assert wake.symmetry == "none" and np.abs(found - known["phi_ratio"]).max() <= 1e-6
        assert np.array_equal(wake.phi_ratio(known["x"][:4], known["y"][:4]), found[:4])


def test_the_field_drag_and_extrema_of_an_oblique_plasma_are_vectors():
    wake = crossing_streams().wake(2.5, charge=-2, tolerance=1e-10)
    place, steps = np.array([-3, 1, 2]), 1e-3 * np.eye(3)
    slope = (wake.phi(*(place + steps).T) - wake.phi(*(place - steps).T)) / 2e-3
    assert wake.field(*place) == pytest.approx(-slope, abs=1e-6)
    drag = wake.drag(100)
    assert np.divide(drag.vector, 4) == pytest.approx((-0.56991578, 0.12730963, -0.10324392))
    assert np.sum(drag.share_vectors, axis=0) == pytest.approx(drag.vector)
    found = wake.extrema()
    peak = found.maximum_distance * np.array(found.direction)
    assert peak[0] == pytest.approx(found.maximum_x) and found.direction[1] > 0
    assert wake.phi(*peak) == pytest.approx(found.maximum_phi, abs=1e-9) and found.maximum_phi > 0


@pytest.mark.parametrize("keys, symmetry", [
    ("drift = 1", "x"), ("drift_z = 1", "rotated"), ("v_th_perp = 2, axis = 1, 2, 3", "none")])
def test_a_volume_has_the_bits_of_the_command(etawake, tmp_path, keys, symmetry):
    (tmp_path / "box.nml").write_text(
        f"&run fields = 'electric' / &particle speed = 3 / &species omega_p = 1, v_th = 1, {keys} /"
        "&grid x = -5, -1, 2, 4, y = -2, 1, 2, z = -1, 2 /")
    etawake("run", "box.nml")
    deck = ew.load_deck(tmp_path / "box.nml")
    x, y, z = deck.axes.values()
    whole = deck.solve()
    broadcast = deck.wake.solve(x, y[:, None], z[:, None, None], fields="electric")
    assert deck.wake.symmetry == symmetry
    with ew.open_result(tmp_path / "box.h5") as result:
        assert result["e_z"].dims == ("z", "y", "x")
        for name in "phi", "e_x", "e_y", "e_z":
            assert np.array_equal(getattr(whole, name), result[name])
            assert getattr(broadcast, name) == pytest.approx(result[name].values, abs=1e-14)
