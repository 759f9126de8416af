"""A species of no temperature, against the cold fluid's closed form."""

import json
import re

import h5py
import numpy as np
import pytest
from pytest import approx
from scipy import special

import converged
from conftest import REFERENCE
from run_tools import folder_fixture  # noqa: F401

FLUID = "&particle speed = 2 /\n&species omega_p = 3, v_th = 0 /\n"
K = 3 / 2  # omega_p/V
POINTS = [(0.7, 0), (40, 0), (0, 0.3), (2, 1), (-1, 1e-6), (-3, 0.5), (-25, 4), (-600, 0.1),
          (-600, 300)]
ARGON = """\
&run units = 'si' /
&particle mach = 1.5, charge = -10 /
&species name = 'argon', density = 1e15, temperature_k = 0, mass_amu = 39.948 /
&species name = 'electrons', model = 'static', density = 1e15, temperature_ev = 3 /
&grid x_min = -4e-3, x_max = 1e-3, nx = 6, y_min = 0, y_max = 1e-3, ny = 3 /
"""


def ringing(source, x, y, wavenumber=K, damping=0.0):
    """The fluid at a distance s ahead was struck s/V ago, and has rung as sin(K s) since."""
    value = converged.integral(lambda s: np.exp(-damping * s) * source(x + s, y), 0, np.inf,
                               atol=1e-11, weight="sin", wvar=wavenumber, limlst=200)
    return -K**2 / wavenumber * value


def induced(x, y):
    """Behind the charge, the integral is that ahead of it plus one over the whole line."""
    wave = 2 * K * np.sin(K * x) * special.k0(K * y) if x < 0 else 0
    return wave + ringing(lambda x, y: 1 / np.hypot(x, y), abs(x), y)


def induced_field(x, y):
    along = ringing(lambda x, y: x / np.hypot(x, y)**3, abs(x), y)
    across = ringing(lambda x, y: y / np.hypot(x, y)**3, abs(x), y)
    if x >= 0:
        return along, across
    return (-along - 2 * K**2 * np.cos(K * x) * special.k0(K * y),
            across + 2 * K**2 * np.sin(K * x) * special.k1(K * y))


def solve(folder, plasma, points, *settings, status=0):
    (folder / "points.csv").write_text("".join(f"{x!r} {y!r}\n" for x, y in points))
    folder.deck(plasma + "&grid kind = 'points', file = 'points.csv' /\n")
    said = folder.run("--force", *(f"--set={setting}" for setting in settings), status=status)
    with h5py.File(folder / "deck.h5") as file:
        arrays = {key: value[...] for key, value in file.items() if isinstance(value, h5py.Dataset)}
        return {"said": said, **arrays, **file.attrs, **file["accuracy"].attrs}


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-8])
@pytest.mark.parametrize("method", ["romberg", "spectral"])
def test_potential_has_the_closed_form(folder, method, tolerance):
    points = POINTS if method == "romberg" else POINTS[:-2]  # those two take spectral seconds
    found = solve(folder, FLUID, points, f"solver.method={method}", f"solver.tolerance={tolerance}")
    expected = [1 + np.hypot(x, y) * induced(x, y) for x, y in points]
    assert found["phi_ratio"] == approx(expected, abs=tolerance, rel=0)


@pytest.mark.parametrize("model", ["'lorentzian'", "'kappa', kappa = 1.6"])
def test_every_distribution_has_the_same_limit(folder, model):
    found = solve(folder, FLUID.replace("v_th = 0", f"v_th = 0, model = {model}"), POINTS)
    expected = [1 + np.hypot(x, y) * induced(x, y) for x, y in POINTS]
    assert found["phi_ratio"] == approx(expected, abs=1e-6, rel=0)


def test_field_induced_potential_and_drag_have_the_closed_form(folder):
    points = [(0.7, 0), (2, 1), (-3, 0.5), (-25, 4), (-60, 0.01)]
    found = solve(folder, FLUID, [*points, (0, 0)], "run.fields=induced,electric",
                  "particle.k_max=100")
    for n, (x, y) in enumerate(points):
        r = np.hypot(x, y)
        expected = np.array([x, y]) / r + r**2 * np.array(induced_field(x, y))
        assert r**2 * np.array([found["e_x"][n], found["e_y"][n]]) == approx(expected, abs=1e-6,
                                                                             rel=0)
    assert found["phi_induced"][-1] == approx(-np.pi / 2 * K, abs=1e-6 * K)
    assert found["drag_force"] == approx(-K**2 * np.log(100 / K), rel=1e-6)


def test_collisions_damp_the_ringing(folder):
    points = [(0.7, 0), (2, 1), (-3, 0.5), (-12, 2)]
    found = solve(folder, FLUID.replace("v_th = 0", "v_th = 0, collision_rate = 0.8"), points)
    damping = 0.8 / 2 / 2
    wavenumber = np.sqrt(K**2 - damping**2)
    expected = [1 + np.hypot(x, y) * ringing(lambda x, y: 1 / np.hypot(x, y), x, y, wavenumber,
                                             damping) for x, y in points]
    assert found["phi_ratio"] == approx(expected, abs=1e-6, rel=0)


def test_with_electrons_it_meets_the_table_of_a_very_cold_plasma(folder):
    table = np.genfromtxt(REFERENCE / "cold.csv", delimiter=",", names=True)
    folder.call("run", REFERENCE / "cold.nml", "--set=species.1.v_th=0")
    with h5py.File(folder / "cold.h5") as file:
        assert file["phi_ratio"][...] == approx(table["phi_ratio"], abs=1e-6, rel=0)


@pytest.mark.parametrize("method", ["romberg", "spectral"])
@pytest.mark.parametrize("drift, behind", [(0, -1), (4, 1)])
def test_only_the_trailing_axis_is_flagged(folder, method, drift, behind):
    points = [(behind * 3, 0), (behind * 3, 1e-15), (-behind * 3, 0), (behind * 3, 0.5)]
    found = solve(folder, FLUID, points, f"species.drift={drift}", f"solver.method={method}",
                  "run.fields=electric", status=3)
    assert list(found["status"]) == [3, 3, 0, 0] and found["missed_for_singularity"] == 2
    for name in "phi", "phi_ratio", "e_x", "e_y":
        assert list(np.isnan(found[name])) == [True, True, False, False]
    assert "infinite wake on the axis" in found["said"]


def test_zero_kelvin_is_the_limit_of_a_cooling_gas(folder):
    folder.deck(ARGON)
    said = folder.call("check", "deck.nml")
    assert "infinite wake on the axis" in said
    folder.run(status=3)
    folder.run("--set=species.argon.temperature_k=1e-9", "-o", "cool.h5")
    with h5py.File(folder / "deck.h5") as cold, h5py.File(folder / "cool.h5") as cool:
        assert cold["phi_ratio"][1:] == approx(cool["phi_ratio"][1:], abs=2e-6, rel=0)


def test_reports_and_figures_show_no_infinite_scale(etawake, tmp_path):
    (tmp_path / "deck.nml").write_text(ARGON)
    etawake("run", "deck.nml", status=3)
    info = etawake("info", "deck.h5")
    for text in etawake("check", "deck.nml").stdout, info.stdout:
        assert "cold" in text and not re.search(r"(length|Mach( number)?) +inf|\bnan\b", text)
    assert "no finite wake on the axis" in info.stdout
    json.loads(etawake("info", "--json", "deck.h5").stdout, parse_constant=pytest.fail)
    etawake("plot", "deck.h5", "-o", "map.png")
    assert (tmp_path / "map.png").stat().st_size > 10000
    assert "no cold species" in etawake("plot", "deck.h5", "--lengths=debye", status=2).stderr


@pytest.mark.parametrize("deck, words", [
    (FLUID.replace("speed = 2", "speed = 0"), "screens the charge completely"),
    (FLUID.replace("v_th = 0", "v_th = 0, v_th_perp = 1"), "zero temperature across it"),
    (FLUID + "&species omega_p = 1, v_th = 0, drift = 1 /\n", "unstable"),
    (FLUID + "&species omega_p = 40, v_th = 40, drift = 0.1 /\n", "unstable"),
    (ARGON.replace("temperature_ev = 3", "temperature_ev = 0"), "needs a temperature above 0"),
], ids=["at rest", "flat", "two streams", "a current", "static"])
def test_what_has_no_cold_limit_is_refused(folder, deck, words):
    folder.deck(deck if "&grid" in deck else deck + "&grid x = 1, y = 1 /\n")
    assert words in folder.run(status=2)
