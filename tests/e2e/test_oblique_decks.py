"""Drifts and axes in any direction, from the deck to the file."""

import json

import h5py
import numpy as np
import pytest

from conftest import REFERENCE
from run_tools import folder_fixture  # noqa: F401
from test_plot import figures, View

POINT = "&grid x = -3, y = 1 /\n"
IONS = "&species omega_p = 1, v_th = 1, {} /\n"
# At k_max = 100, by the tables' own product rule.
STREAMS_DRAG = (-0.56991578, 0.12730963, -0.10324392)
DRAG_NAMES = ("drag_force", "drag_force_y", "drag_force_z")


def direction(attributes):
    return [attributes[f"wake_direction_{axis}"] for axis in "xyz"]


def test_the_drag_is_a_vector_and_the_trailing_axis_is_recorded(etawake, folder):
    said = folder.call("run", REFERENCE / "oblique_streams.nml", "-o", "deck.h5", "--set",
                       "species.1.k_max=100", "--set", "species.2.k_max=100")
    found = folder.attributes("/")
    assert (found["symmetry"], found["format_version"]) == ("none", 2) and "sideways" in said
    assert [found[name] for name in DRAG_NAMES] == pytest.approx(STREAMS_DRAG, abs=1e-8)
    shares = [[folder.attributes(f"drag/{n}")[name] for name in DRAG_NAMES] for n in (1, 2)]
    assert np.sum(shares, axis=0) == pytest.approx(STREAMS_DRAG, abs=1e-8)
    flow = 0.8**2 * np.array([-2.5, 0.8, 0]) + 0.6**2 * np.array([-2, 0, -1.2])
    assert direction(found) == pytest.approx(flow / np.linalg.norm(flow), abs=1e-15)
    info = json.loads(etawake("info", "--json", "deck.h5").stdout)
    assert [info[name] for name in DRAG_NAMES] == [found[name] for name in DRAG_NAMES]


@pytest.mark.parametrize("name, speed, keys, method", [
    ("subsonic", 4, "", "romberg"), ("subsonic", 4, "", "spectral"),
    ("collisional", 10, "collision_rate = 0.1 / &species model = 'static', k_debye = 0.1",
     "spectral")])
def test_a_flow_along_z_meets_the_table_of_one_along_x(folder, name, speed, keys, method):
    table = np.genfromtxt(REFERENCE / f"{name}.csv", delimiter=",", names=True)
    np.savetxt(folder / "points.csv", np.c_[table["x"], table["y"], 0 * table["y"]],
               header="z x y", comments="")
    folder.deck("&particle speed = 1 /\n" + IONS.format(f"drift = 1, drift_z = {-speed}, {keys}")
                + f"&grid kind = 'points', file = 'points.csv' /\n&solver method = '{method}' /\n")
    folder.run()
    assert folder.attributes("/")["symmetry"] == "rotated"
    assert direction(folder.attributes("/")) == [0, 0, -1]
    with h5py.File(folder / "deck.h5") as file:
        assert np.abs(file["phi_ratio"][:] - table["phi_ratio"]).max() <= 1e-6


def test_a_plasma_that_keeps_its_symmetry_keeps_format_1(folder):
    folder.deck("&particle speed = 2 /\n" + POINT
                + IONS.format("v_th_perp = 2, axis = -3, 0, 0, drift_y = 0"))
    folder.run()
    found = folder.attributes("/")
    assert found["format_version"] == 1 and "symmetry" not in found


def test_si_drifts_are_in_metres_a_second(folder):
    argon = ("&run units = 'si' /\n&species model = 'static', density = 1e15, temperature_ev = 3 /"
             "\n&species density = 1e15, temperature_k = 300, mass_amu = 39.948, {} /\n"
             "&particle speed = {}, charge = -10, k_max = 1e6 /\n&grid {} /\n")
    found = []
    for keys in (("drift_y = 1200", 1600, "x = -8e-4, y = 6e-4"),
                 ("drift = 0", 2000, "x = -1e-3, y = 0")):
        folder.deck(argon.format(*keys))
        folder.run("--force")
        with h5py.File(folder / "deck.h5") as file:
            found.append({**file.attrs, "ratio": file["phi_ratio"][0, 0]})
    turned, plain = found
    assert turned["ratio"] == pytest.approx(plain["ratio"], abs=2e-6)
    assert turned["first_peak"] == pytest.approx(plain["first_peak"], rel=1e-3, abs=0)
    assert [turned[name] / plain["drag_force"] for name in DRAG_NAMES] == pytest.approx(
        [0.8, -0.6, 0], abs=1e-9)


@pytest.mark.parametrize("species, said", [
    (IONS.format("drift_y = 1") + IONS.format("collision_rate = 0.1"), "cannot treat collisions"),
    (IONS.format("drift_y = 1, omega_c = 1"), "drift_y"),
    (IONS.format("drift_y = 2") + IONS.format("drift_y = -2"), "unstable"),
    (IONS.format("v_th_perp = 2, axis = 1, 1"), "three"),
    (IONS.format("v_th_perp = 2, axis = 0, 0, 0"), "axis"),
    (IONS.format("model = 'kappa', kappa = 3, axis = 1, 1, 0"), "axis"),
    ("&species model = 'static', k_debye = 1, drift_z = 1 /\n", "drift_z"),
    (IONS.format("v_th_perp = 2, axis = 1, 1, 0") + "&solver method = 'spectral' /\n", "symmetry"),
    (IONS.format("v_th_perp = 2, axis = 1, 1, 0") + "&run fields = 'density' /\n", "symmetry")])
def test_what_cannot_be_solved_is_refused_with_the_reason(folder, species, said):
    folder.deck("&particle speed = 2 /\n" + species + POINT)
    assert said in folder.run(status=2) and folder.listing() == ["deck.nml"]


def test_a_sweep_that_turns_the_flow_turns_the_drag_and_the_extrema(folder):
    folder.deck("&particle speed = 4, k_max = 100 /\n" + IONS.format("drift_y = 0") + POINT
                + "&sweep key = 'species.drift_y', values = 0, 3, -3 /\n")
    folder.run()
    with h5py.File(folder / "deck.h5") as file:
        table = {name: data[:] for name, data in file.items() if isinstance(data, h5py.Dataset)}
        assert file.attrs["format_version"] == 2
    assert table["wake_direction_y"] == pytest.approx([0, 0.6, -0.6])
    assert table["drag_force_y"] == pytest.approx(table["drag_force"] * [0, -0.75, 0.75])
    assert table["first_minimum_x"] == pytest.approx(
        table["first_minimum_distance"] * [-1, -0.8, -0.8])
    labels = [axes.get_ylabel() for axes in figures.draw(folder / "deck.h5", View(dpi=50)).axes]
    assert labels[0].startswith("place $r$") and labels[-1].startswith("sideways force")
