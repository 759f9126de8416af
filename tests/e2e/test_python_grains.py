"""A dust grain in a gas, from Python: the numbers and warnings of a deck."""

import copy
import dataclasses
import pickle
import warnings

import h5py
import numpy as np
import pytest
from figure_tools import few_bands_fixture, legend  # noqa: F401
from matplotlib.figure import Figure
from pytest import approx
from python_tools import ew

pytestmark = pytest.mark.filterwarnings("ignore::etawake.errors.EtawakeWarning")

ELEMENTARY = 1.602176634e-19
NEON = {"gas": "neon", "pressure": 60, "electric_field": 220}
X, Y = np.array([-4e-4, -1e-4, 2e-4]), np.array([0, 1e-4, 3e-4])
DECK = """&run units = 'si' /
&particle radius = 1.3e-6 /
&species model = 'field_driven', density = 2e14 /
&species model = 'static', density = 2e14, temperature_ev = 8 /
&background gas = 'neon', pressure = 60, electric_field = 220 /
&grid x = -4e-4, -1e-4, 2e-4, y = 0, 1e-4, 3e-4 /
&solver tolerance = 1e-3 /
"""


def tube(ions=ew.FieldDriven(density=2e14), **background):
    return ew.Plasma(ions, ew.Static(density=2e14, temperature_ev=8), units="si",
                     **{**NEON, **background})


def grain(plasma=None, **keys):
    return (plasma or tube()).wake(**{"radius": 1.3e-6, "tolerance": 1e-3, **keys})


@pytest.mark.parametrize("background, radius", [
    ({}, 1.3e-6), ({"polarity_switching": True, "gas_temperature_k": 500, "pressure": 900}, 3e-5)],
    ids=["plain", "switched"])
def test_it_gives_the_numbers_and_warnings_of_a_deck(etawake, tmp_path, background, radius):
    (tmp_path / "tube.nml").write_text(DECK)
    overrides = {"particle.radius": radius,
                 **{f"background.{key}": value for key, value in background.items()}}
    (tmp_path / "resolved.nml").write_text(ew.parse_deck(DECK, overrides).resolved)
    etawake("run", "resolved.nml", "-o", "tube.h5", "--threads", 1)
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        wake = grain(tube(**background), radius=radius)
        drag = wake.drag()
    ours = {**vars(wake.grain), "drag_force": drag.force, "drag_source": drag.source,
            "half_period_drag_force": drag.half_period_force, "gas": wake.gas.name,
            **{name: getattr(drag, name) for name in (
                "collection_force", "electric_force", "half_period_electric_force")},
            **{name: getattr(wake.gas, name) for name in (
                "pressure", "electric_field", "reduced_field")},
            **{f"gas_{name}": getattr(wake.gas, name) for name in (
                "temperature_k", "drift", "collision_rate", "source")}}
    with h5py.File(tmp_path / "tube.h5") as file:
        assert ours == {name: file.attrs.get(name) for name in ours}
        assert wake.phi_ratio(X, Y[:, None]) == approx(file["phi_ratio"][:], abs=1e-12)
        kinds = {(own.attrs["kind"], own.attrs["key"]) for own in file.get("warnings", {}).values()}
    assert {(own.message.kind, own.message.key) for own in told} == {
        pair for pair in kinds if not pair[1].startswith("grid")}
    assert ("large_grain", "particle.radius") in kinds or not background
    assert wake.polarity_switching == bool(background)


def test_the_ions_take_from_the_gas_what_they_lack():
    wake = grain()
    rate = ELEMENTARY * 220 / (20.18 * 1.66054e-27 * 162.5)  # Frost's formula gives 162.5 m/s
    assert wake.drifts == approx((-162.5, 0), rel=1e-3) and wake.speed == 0
    assert wake.collision_rates == approx((rate, 0), rel=1e-3)
    assert wake.drag().electric_force == approx(-wake.charge * ELEMENTARY * 220, abs=0)
    assert "Frost" in wake.gas.source and "derived from the gas" in wake.summary()
    given = grain(tube(dataclasses.replace(ew.FieldDriven(density=2e14), drift=-100)), charge=-3e3)
    assert (given.drifts[0], given.charge, given.grain.charge_source) == (-100, -3e3, "")
    assert given.gas == wake.gas and given.grain.floating_charge != wake.charge
    point = tube().wake(0, tolerance=1e-3)
    assert (point.charge, point.grain, point.growth) == (1, None, None)


def test_copies_keep_the_keys_and_derive_again():
    plasma, deck = tube(polarity_switching=True), ew.parse_deck(DECK)
    wake = grain(plasma)
    for other in (pickle.loads(pickle.dumps(plasma)), copy.deepcopy(plasma),
                  eval(repr(plasma), {name: getattr(ew, name) for name in ew.__all__})):
        assert (other.gas, other.pressure, other.polarity_switching) == ("neon", 60, True)
        assert grain(other).grain == wake.grain
    assert repr(pickle.loads(pickle.dumps(wake))) == repr(wake)
    assert all(word in repr(wake) for word in ("about", "neon", "switched"))
    assert pickle.loads(pickle.dumps(deck)).wake.grain == deck.wake.grain == wake.grain
    thinner = ew.parse_deck(deck.resolved, {"background.pressure": 30}).wake
    assert thinner.grain == grain(tube(pressure=30)).grain != wake.grain
    assert thinner.drifts[0] < wake.drifts[0]


def test_a_floating_charge_follows_the_speed():
    """In argon with T_i = T_e/100 and no flow, e phi/T_e is -2.411."""
    plasma = ew.Plasma(ew.Maxwellian(density=1e15, temperature_ev=0.03, mass_amu=39.948),
                       ew.Static(density=1e15, temperature_ev=3), units="si")
    curve = plasma.stopping([1, 2000], radius=1e-6)
    assert curve.charge[0] == approx(-2.411 * 3 * 1e-6 / 1.439965e-9, rel=1e-3)
    assert curve.charge[1] == plasma.wake(2000, radius=1e-6).charge < 1.2 * curve.charge[0]


def test_forces_take_the_found_charge_and_are_reciprocal_when_switched():
    wake, places = grain(tube(polarity_switching=True)), [(0, 0, 0), (-2e-4, 1e-4, 0)]
    forces = wake.forces(places)
    assert forces[1] == approx(wake.charge * ELEMENTARY * wake.field(*places[1]), 1e-2, abs=0)
    assert forces[0] == approx(-forces[1], 1e-9, abs=0)
    table = wake.force_table(3e-4, tolerance=1e-2)
    assert table.forces(places) == approx(forces, abs=0.03 * np.abs(forces).max())


def test_a_solution_in_memory_is_drawn_with_its_conditions():
    solution = grain(tube(polarity_switching=True)).solve(X / 4, Y[:, None] / 4, fields="density")
    axes = ew.plot(pickle.loads(pickle.dumps(solution)), Figure((12, 4), 40).add_subplot())
    assert "neon, 60 Pa, E = ±220 V/m, radius 1.3 µm, Q ≈" in axes.get_title()
    assert "mean of two wakes" in axes.get_title() and "either wake" in legend(axes)[-1]


def test_accepted_growth_is_kept_and_is_judged_at_each_speed():
    """Lorentzian streams have the waves of cold ones, damped by k, and all at the mean drift."""
    streams = ew.Plasma(*(ew.Lorentzian(omega_p=1, v_th=1, drift=drift) for drift in (0, 2.2)))
    k = np.linspace(0.01, 1, 10000)
    fastest = (np.sqrt(np.sqrt(1 + 4 * (1.1 * k)**2) - 1 - (1.1 * k)**2) - k).max()
    with pytest.warns(ew.EtawakeWarning, match="accept_growth"):
        wake = streams.wake(4, accept_growth=2 * fastest, tolerance=1e-3)
    assert pickle.loads(pickle.dumps(wake)).growth.rate == approx(fastest, rel=1e-3)
    with pytest.raises(ew.UnstableError, match="at speed = 1.1"):
        streams.stopping([4, 1.1], k_max=10, accept_growth=2 * fastest)


def test_mistakes():
    for keys, error, words in [({"gas": "xenon"}, ew.InputError, "neon"),
                               ({"pressure": None}, ew.InputError, "needs its pressure"),
                               ({"polarity_switching": "no"}, TypeError, "True or False")]:
        with pytest.raises(error, match=words):
            tube(**keys)
    with pytest.raises(ew.InputError, match="accept_growth"):
        grain(accept_growth=-1)
    with pytest.raises(ew.UnsupportedError, match="switch"):
        grain(tube(polarity_switching=True)).point_wake()
