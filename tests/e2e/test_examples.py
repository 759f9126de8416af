"""The decks in inputs/ give the physics that their comments promise."""

import re

import converged
import h5py
import numpy as np
import pytest
from conftest import INPUTS, REFERENCE, slow, slow_repeat
from deck_tools import scale
from pytest import approx
from scipy.constants import e, epsilon_0, k, m_e, pi
from scipy.special import wofz

COULOMB = e / (4 * pi * epsilon_0)  # volts, a metre from a proton
CODATA = 1e-8  # SciPy's constants may be from an earlier adjustment
CROSSED_DRAGS = "cooler_angle", "crossed_field"  # which take seconds to check


@pytest.fixture
def solve(etawake, tmp_path):
    """Runs a deck with overrides. Returns the root's datasets and attributes, by name."""

    def run(deck, *overrides):
        etawake("run", INPUTS / deck, "--force", "--quiet", "-o", "result.h5",
                *(f"--set={word}" for word in overrides))
        with h5py.File(tmp_path / "result.h5") as file:
            return {**file.attrs,
                    **{name: data[()] for name, data in file.items() if hasattr(data, "shape")}}

    return run


def maxwellian_response(z):
    zeta = z / np.sqrt(2)
    return 1 + 1j * np.sqrt(pi) * zeta * wofz(zeta)


@pytest.mark.parametrize("deck", [
    pytest.param(deck, id=deck.stem, marks=[slow, slow_repeat] * (deck.stem in CROSSED_DRAGS))
    for deck in sorted(INPUTS.glob("*.nml"))])
def test_example_draws_no_warning(etawake, deck):
    done = etawake("check", "--quick", deck)
    if "radius =" in deck.read_text():  # as its comments say, a real grain strains linear theory
        assert all("linear response" in line or "collides with the neutral gas" in line
                   for line in done.stderr.splitlines())
    else:
        assert done.stderr == ""
    assert f"output = '{deck.stem}.h5'" in done.stdout


def test_transects(solve):
    result = solve("transects.nml")
    x, [phi] = result["x"], result["phi"]
    lowest = phi.argmin()
    around = slice(lowest - 2, lowest + 3)
    curve = np.polynomial.Polynomial.fit(x[around], phi[around], 4)
    assert x[lowest] == approx(-4.3) and curve(-4.2764) == approx(-0.45643, abs=1e-5)
    at_charge = -converged.integral(lambda u: np.sqrt(maxwellian_response(4 * u)).real, 0, 1)
    assert result["phi_induced"][0, -1] == approx(at_charge, abs=1e-8)


def test_arcs_cross_the_mach_cone(solve):
    result = solve("arcs.nml", "grid.npsi=181")
    psi, ratio = result["psi"], result["phi_ratio"]
    cone = 180 - np.degrees(np.arcsin(1 / 4))
    assert list(result["r"]) == [48, 240, 480]
    for arc in ratio.T[1:]:
        first_trough = np.argmax((arc[:-1] < -0.1) & (np.diff(arc) > 0))
        assert cone < psi[first_trough] < cone + 8
        assert abs(arc[psi < cone - 30]).max() < 1e-3 * abs(arc).max()


@pytest.mark.parametrize("name", ["lorentzian", "kappa"])
def test_heavy_tails_meet_their_reference(solve, name):
    table = REFERENCE / f"{name}.csv"
    result = solve(f"{name}.nml", "grid.kind=points", f"grid.file={table}")
    expected = np.genfromtxt(table, delimiter=",", names=True)["phi_ratio"]
    assert result["phi_ratio"] == approx(expected, abs=1e-6)


def test_lorentzian_cloud_at_the_charge(solve):
    result = solve("lorentzian.nml", "run.fields=induced", "grid.nx=5", "grid.ny=2")
    assert result["phi_induced"][0, 3] == approx(-np.arctan(4) / 4, abs=1e-6)


def test_dust_grain_focuses_ions_behind_it(solve):
    result = solve("dust_argon.nml", "grid.y=0")
    x, [phi], [field] = result["x"], result["phi"], result["e_x"]
    focus = phi.argmax()
    assert (phi[x > 0][:5] < 0).all() and phi[focus] > 0
    assert -3.07e-3 / 2 < x[focus] < 0  # within half a wavelength
    assert field[focus - 1] < 0 < field[focus + 1]


def test_dust_grain_at_rest_is_screened_in_si(solve):
    result = solve("dust_argon.nml", "particle.speed=0", "particle.charge=-10", "grid.y=3e-5",
                   "grid.x=-4e-5", "solver.tolerance=1e-10")
    r = 5e-5
    k_debye = np.sqrt(1e15 * e**2 / epsilon_0 * (1 / (300 * k) + 1 / (3 * e)))
    phi = -10 * COULOMB * np.exp(-k_debye * r) / r
    field = phi * (k_debye + 1 / r)
    expected = {"phi": phi, "phi_induced": phi + 10 * COULOMB / r,
                "e_x": -0.8 * field, "e_y": 0.6 * field}
    assert {name: result[name].item() for name in expected} == approx(expected, rel=CODATA, abs=0)


def test_screening_cloud_in_si(solve):
    result = solve("dust_argon.nml", "particle.speed=0", "particle.charge=-10", "grid.y=3e-5",
                   "grid.x=-4e-5", "run.fields=density")
    k_squared = 1e15 * e**2 / epsilon_0 * (1 / (300 * k) + 1 / (3 * e))
    cloud = 10 * e * k_squared * np.exp(-np.sqrt(k_squared) * 5e-5) / (4 * pi * 5e-5)
    assert result["charge_density"].item() / cloud == approx(1, abs=1e-5)


def test_helium_is_the_hard_deck_in_si(solve):
    """tests/hard_decks/helium.nml has this plasma in the electrons' units, to three figures."""
    debye = np.sqrt(epsilon_0 * 3 / (1e18 * e))
    result = solve("proton_helium.nml", f"grid.x={4.32 * debye}", f"grid.y={8.63 * debye}")
    assert result["phi_ratio"].item() == approx(0.230458572, abs=1e-4)


def test_proton_is_stopped_and_trails_langmuir_waves(solve):
    result = solve("proton_stopping.nml", "grid.y=0", "grid.nx=501")
    speed, k_max = 1.384e7, 2.39e11
    omega = np.sqrt(1e24 * e**2 / (epsilon_0 * m_e))
    bethe = e * COULOMB * (omega / speed)**2 * np.log(k_max * speed / omega)
    assert result["drag_force"] / -bethe == approx(1, abs=0.03)  # 3.3 thermal speeds is not cold
    x, [ratio] = result["x"], result["phi_ratio"]
    assert np.isfinite(ratio).all()
    zeros = x[:-1][(ratio[:-1] * ratio[1:] < 0) & (x[:-1] < 0)]
    bohm_gross = 2 * pi * np.sqrt(speed**2 - 3 * 100 * e / m_e) / omega
    assert len(zeros) > 3 and (zeros[-2] - zeros[-4]) / bohm_gross == approx(1, abs=0.15)


@pytest.mark.parametrize("deck, overrides", [
    ("dust_argon.nml", ["grid.nx=4", "grid.ny=3", "particle.mach=1.2345678901234567"]),
    ("arcs.nml", ["grid.npsi=4", "grid.r(2)=0.1"]),
    ("kappa.nml", ["grid.kind=points", f"grid.file={REFERENCE / 'kappa.csv'}"]),
], ids=["si", "polar", "points"])
def test_resolved_deck_gives_the_same_bits(etawake, solve, tmp_path, deck, overrides):
    first = solve(deck, *overrides)
    printed = etawake("check", "--quick", INPUTS / deck, *(f"--set={word}" for word in overrides))
    for text in (first["resolved_deck"], printed.stdout):
        (tmp_path / "resolved.nml").write_text(text)
        second = solve(tmp_path / "resolved.nml")
        arrays = [name for name in first if isinstance(first[name], np.ndarray)]
        assert "phi" in arrays
        assert all(first[name].tobytes() == second[name].tobytes() for name in arrays)


def test_estimated_size_is_that_of_the_result(etawake, tmp_path):
    arguments = [INPUTS / "dust_argon.nml", "--set=solver.tolerance=0.1", "--set=grid.nx=600",
                 "--set=particle.mach=0.01", "--set=grid.x_min=0", "--set=grid.x_max=1e-5",
                 "--set=grid.y_max=1e-5"]
    output = etawake("check", "--quick", *arguments).stdout
    etawake("run", *arguments)
    size = (tmp_path / "dust_argon.h5").stat().st_size
    assert float(re.search(r"estimated size +(\S+) MB", output)[1]) * 1e6 == approx(size, rel=0.05)


@pytest.mark.parametrize("method", ["romberg", "classic", "spectral"])
def test_time_estimate_samples_a_grid_too_large_to_solve(etawake, method):
    output = etawake("check", INPUTS / "subsonic.nml", "--threads=3", "--set=grid.nx=131072",
                     "--set=grid.ny=131072", f"--set=solver.method={method}", timeout=60).stdout
    sampled = re.search(r"estimated time .* on 3 threads, from solving (\d+) point", output)[1]
    assert int(sampled) > 0 and scale(output, "estimated time") > 0


def test_check_points_to_spectral_only_where_it_is_faster(etawake):
    """The runs would take hours or more, and differ by a factor of hundreds either way."""
    huge = ("--threads=1", "--set=grid.nx=65536", "--set=grid.ny=65536")
    assert "with method = 'spectral'" in etawake("check", INPUTS / "subsonic.nml", *huge).stdout
    unsolved = etawake("check", INPUTS / "subsonic.nml", *huge, "--set=grid.x_min=-1e100").stdout
    assert "'spectral' was tried, and gains little" in unsolved
    assert "faster" not in etawake("check", INPUTS / "subsonic.nml", "--set=grid.nx=2").stdout
