"""The spectral method and the collisional models, from deck to result."""

import os
import resource

import h5py
import numpy as np
import pytest
from conftest import BUILD, INPUTS, REFERENCE, SANITIZED
from pytest import approx
from scipy.constants import e, epsilon_0, pi

ARGON = INPUTS / "collisional_argon.nml"
SIDE = 4096 if os.environ.get("ETAWAKE_LONG_TESTS", "0") not in ("", "0") else 586
HIGHRES = [INPUTS / "highres.nml", f"--set=grid.nx={SIDE}", f"--set=grid.ny={SIDE}"]
LOADED_ON_USE = "define CBLAS_FILE" in (BUILD / "config.h").read_text()


@pytest.fixture
def result(etawake, tmp_path):
    """Runs the program's `run` and opens what it wrote."""

    def run(*arguments, name="result.h5"):
        etawake("run", *arguments, "--quiet", "-o", name)
        return h5py.File(tmp_path / name)

    return run


def test_highres_agrees_with_romberg_across_its_shells(result):
    fine = result(*HIGHRES)
    coarse = result(INPUTS / "supersonic.nml", "--set=grid.nx=46", "--set=grid.ny=16",
                    "--set=solver.tolerance=1e-9", name="romberg.h5")
    shared = np.s_[::(SIDE - 1) // 15, ::(SIDE - 1) // 45]
    assert fine.attrs["method"] == "spectral" and not fine["status"][()].any()
    assert fine["error"][()].max() <= 1e-6
    difference = abs(fine["phi_ratio"][shared] - coarse["phi_ratio"][()])
    assert (difference <= fine["error"][shared] + 1e-9).all()


def test_threads_and_shards_give_the_same_bits(etawake, result, tmp_path):
    deck = [*HIGHRES, "--set=grid.nx=300", "--set=grid.ny=200", "--set=run.fields=density"]
    whole = result(*deck, "--threads=1")
    for shard in range(3):
        etawake("run", *deck, f"--shard={shard}/3", f"--threads={shard + 1}", "-o", f"{shard}.h5")
    etawake("merge", "-o", "merged.h5", "2.h5", "0.h5", "1.h5")
    merged = h5py.File(tmp_path / "merged.h5")
    for name in ("phi_ratio", "error", "charge_density"):
        assert merged[name][()].tobytes() == whole[name][()].tobytes()


@pytest.mark.parametrize("name", ["collisional", "field_driven"])
def test_collisions_choose_the_spectral_method(result, name):
    found = result(REFERENCE / f"{name}.nml")
    expected = np.genfromtxt(REFERENCE / f"{name}.csv", delimiter=",", names=True)["phi_ratio"]
    assert found.attrs["method"] == "spectral"
    assert found["phi_ratio"][()] == approx(expected, abs=1e-6)


def test_argon_grain_gathers_ions_and_is_dragged_downstream(result):
    found = result(ARGON)
    x, y, phi, rho = (found[name][()] for name in ("x", "y", "phi", "charge_density"))
    assert not found["status"][()].any() and found.attrs["drag_force"] < 0
    assert x[phi[0].argmax()] < 0 < phi[0].max() and (phi[0, x > 1e-6] < 0).all()

    # Poisson's equation in SI, by differences of the induced potential, away from the grain.
    induced, step = found["phi_induced"][()], y[1]
    row, column = 30, 100
    along, across = induced[row, column - 2:column + 3], induced[row - 2:row + 3, column]
    laplacian = (np.dot([-1, 16, -30, 16, -1], along + across) / step
                 + np.dot([1, -8, 0, 8, -1], across) / y[row]) / (12 * step)
    assert rho[row, column] == approx(-epsilon_0 * laplacian, rel=1e-3)
    assert phi[row, column] - induced[row, column] == approx(
        -3000 * e / (4 * pi * epsilon_0 * np.hypot(x[column], y[row])), rel=1e-8)


def test_unstable_flow_is_refused(etawake, tmp_path):
    deck = ARGON.read_text().replace("-1500", "-5000").replace("= 2e6", "= 3e5")
    deck = deck.replace("temperature_ev = 3", "temperature_ev = 3000")  # cooler ones stabilise it
    (tmp_path / "fast.nml").write_text(deck)
    assert "unstable" in etawake("run", "fast.nml", status=2).stderr
    assert not list(tmp_path.glob("*.h5*"))


@pytest.mark.skipif(not LOADED_ON_USE, reason="this build links its BLAS")
def test_only_the_spectral_method_loads_the_blas(etawake):
    for method in ("romberg", "spectral"):
        done = etawake("run", REFERENCE / "slow.nml", f"--set=solver.method={method}", "--force",
                       env={"LD_DEBUG": "bindings"})
        assert ("cblas_dgemm" in done.stderr) == (method == "spectral")


@pytest.mark.skipif(SANITIZED or not LOADED_ON_USE, reason="it needs a small address space")
def test_small_address_space_is_an_error_and_no_hang(etawake):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (250 << 20, 250 << 20))

    done = etawake("run", REFERENCE / "collisional.nml", "--threads=1", status=None,
                   preexec_fn=cap, timeout=60)
    assert done.returncode in (1, 2) and "ulimit -v" in done.stderr
