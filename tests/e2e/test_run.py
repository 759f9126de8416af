"""`etawake run`: the file that it writes, its messages, and its threads."""

import datetime
import os
import pty
import re
import signal
import socket
import subprocess

import h5py
import numpy as np
import pytest
import xarray

from conftest import REFERENCE, need
from run_tools import ENDLESS, PLASMA, SMALL, finish, folder_fixture  # noqa: F401

GRIDS = {
    "cartesian": ("x_min = -3, x_max = 1, nx = 5, y_min = -1, y_max = 1, ny = 3", ("y", "x")),
    "polar": ("kind = 'polar', r = 0, 0.5, 2, 3, psi_min = 0, psi_max = 180, npsi = 3",
              ("psi", "r")),
    "points": ("kind = 'points', file = 'points.csv'", ("x",)),
}
# The paper's scheme cannot reach this tolerance, except at the origin.
MISSING = PLASMA + "&grid x = 0, -30, -50, y = 0, 20 /\n&solver method='classic', tolerance=1e-11 /"


def at_rest(grid, fields, charge=-2.5):
    """A charge at rest has Debye's potential, with k_D = 1.5 here."""
    return (f"&run title = 'φ of $HOME', fields = {fields} /\n"
            f"&particle speed = 0, charge = {charge} /\n&species omega_p = 3, v_th = 2 /\n"
            f"&grid {grid} /\n&solver tolerance = 1e-9 /\n")


def places(data):
    if "r" in data.coords:
        psi, r = xarray.broadcast(np.radians(data.psi), data.r)
        return (r * np.cos(psi)).values, (r * np.sin(psi)).values
    y, x = xarray.broadcast(data.y, data.x)
    return x.values, y.values


@pytest.mark.parametrize("kind", GRIDS)
def test_charge_at_rest_is_debye_screened(folder, kind):
    (folder / "points.csv").write_text("x,y\n1,2\n0,0\n-0.5,-1\n1,0\n")
    folder.deck(at_rest(GRIDS[kind][0], "'induced', 'electric'"))
    folder.run()
    data = xarray.load_dataset(folder / "deck.h5")
    assert data.attrs["grid_kind"] == kind
    assert all(data[name].dims == GRIDS[kind][1] for name in data.data_vars)
    x, y = places(data)
    origin = (x == 0) & (y == 0)
    assert origin.any()
    assert np.all(data.phi.values[origin] == -np.inf) and np.all(data.phi_ratio.values[origin] == 1)
    assert data.phi_induced.values[origin] == pytest.approx(2.5 * 1.5, abs=1e-8)
    x, y = x[~origin], y[~origin]
    r = np.hypot(x, y)
    phi = -2.5 * np.exp(-1.5 * r) / r
    field = phi * (1 + 1.5 * r) / r**2
    expected = {"phi": phi, "phi_induced": phi + 2.5 / r, "e_x": field * x, "e_y": field * y}
    for name, values in expected.items():
        assert data[name].values[~origin] == pytest.approx(values, abs=1e-8), name


def test_si_results_carry_their_factors_and_units(folder):
    folder.deck("&run units = 'si', fields = 'induced', 'electric', 'density' /\n"
                "&particle speed = 0, charge = -100 /\n"
                "&species density = 1e15, temperature_ev = 2, mass_amu = 40 /\n"
                "&grid x = 1e-4, 5e-4, y = 0 /\n")
    folder.run()
    e, epsilon = 1.602176634e-19, 8.8541878188e-12
    k, r = np.sqrt(1e15 * e / (epsilon * 2)), np.array([1e-4, 5e-4])
    bare = -100 * e / (4 * np.pi * epsilon * r)
    phi = bare * np.exp(-k * r)
    expected = {"x": (r, "m"), "phi": (phi, "V"), "phi_induced": (phi - bare, "V"),
                "e_x": (phi * (1 / r + k), "V/m"),
                "charge_density": (-epsilon * k**2 * phi, "C/m^3")}
    with h5py.File(folder / "deck.h5") as file:
        for name, (values, units) in expected.items():
            assert file[name][...].ravel() == pytest.approx(values, rel=1e-4, abs=0), name
            assert file[name].attrs["units"] == units


def test_drag_force_goes_as_the_charge_squared(folder):
    folder.deck("&particle speed = 4, charge = -3, k_max = 100 /\n"
                "&species omega_p = 1, v_th = 1 /\n&grid x = -1, y = 0 /\n")
    assert "drag force along x: -3.30103" in folder.run()
    # By quadrature of -(1/pi) int u Im[Phi ln(1 + K^2/Phi)] du.
    assert folder.attributes("/")["drag_force"] == pytest.approx(-9 * 0.3667821351, rel=1e-9)


def test_file_describes_itself(folder):
    deck = at_rest(GRIDS["cartesian"][0], "'electric'")
    folder.deck(deck)
    messages = folder.run("--threads", 2, "--set", "particle.speed=1", env={"SLURM_JOB_ID": "417"})
    assert re.search(r"[\d.]+ [nmu]?s per inversion", messages)
    assert folder.listing() == ["deck.h5", "deck.nml"]
    with h5py.File(folder / "deck.h5") as file:
        datasets = {name for name in file if isinstance(file[name], h5py.Dataset)}
        assert datasets == {"x", "y", "phi", "phi_ratio", "error", "status", "e_x", "e_y"}
        assert all(file[name].attrs["units"] and file[name].attrs["long_name"] for name in datasets)
        assert [scales[0].name for scales in file["phi"].dims] == ["/y", "/x"]
        assert file["phi"].dtype == np.float64 and file["phi"].shape == (3, 5)
        assert h5py.check_string_dtype(file.attrs.get_id("title").dtype) == ("utf-8", None)
    root, timing, provenance = map(folder.attributes, ("/", "timing", "provenance"))
    assert (root["format_version"], root["method"], root["tolerance"]) == (1, "romberg", 1e-9)
    assert (root["title"], root["deck"]) == ("φ of $HOME", deck)
    assert "speed = 1\n" in root["resolved_deck"] and "drag_force" not in root
    assert 0 < timing["compute_seconds"] < timing["wall_seconds"] and timing["eta_evaluations"] > 0
    assert timing["threads"] == 2
    assert timing["seconds_per_inversion"] == pytest.approx(timing["compute_seconds"] * 2 / 15)
    assert all(provenance[key] for key in ("version", "commit", "compiler", "cpu"))
    assert "-std=c11" in provenance["flags"]
    assert provenance["instruction_set"] in ("baseline", "avx2", "avx512")
    assert (provenance["host"], provenance["job_id"]) == (socket.gethostname(), "417")
    made = datetime.datetime.strptime(provenance["date"], "%Y-%m-%dT%H:%M:%S%z")
    assert abs(made.timestamp() - (folder / "deck.h5").stat().st_mtime) < 60


def test_h5dump_reads_it(folder):
    folder.deck(at_rest("x = 2, y = 0", "'induced'"))
    folder.run()
    dump = subprocess.run([need("h5dump"), "-m", "%.7f", folder / "deck.h5"], check=True,
                          capture_output=True, text=True, errors="replace").stdout
    assert f"(0,0): {np.exp(-3):.7f}" in dump and "DIMENSION_LIST" in dump


@pytest.mark.parametrize("method", ["romberg", "spectral"])
def test_thread_count_changes_no_bit(folder, method):
    folder.deck(PLASMA + "&grid x_min = -9, x_max = 3, nx = 97, y_min = 0, y_max = 5, ny = 45 /\n"
                f"&solver method = '{method}', tolerance = 1e-3 /\n")
    for threads in (1, 5):
        folder.run("--threads", threads, "-o", f"{threads}.h5")
    assert folder.bits("1.h5") == folder.bits("5.h5")


def test_resolved_deck_gives_the_same_bits(folder):
    folder.call("run", REFERENCE / "transonic.nml", "--set", "particle.charge=0.3",
                "-o", "first.h5")
    folder.deck(folder.attributes("/", "first.h5")["resolved_deck"])
    folder.run("-o", "second.h5")
    assert folder.bits("first.h5")[0] == folder.bits("second.h5")[0]


def test_missed_points_are_counted_and_placed(folder):
    folder.deck(MISSING)
    messages = folder.run("--quiet", status=3)
    data = xarray.load_dataset(folder / "deck.h5")
    x, y = places(data)
    missed = data.status.values != 0
    assert 0 < missed.sum() < 6 and np.all(missed[~(data.error.values <= 1e-11)])
    assert (f"{missed.sum()} of 6 points missed the tolerance 1e-11, within "
            f"x = {x[missed].min():g} to {x[missed].max():g} and "
            f"y = {y[missed].min():g} to {y[missed].max():g}") in messages
    worst = data.error.values.argmax()
    assert f"the worst is at x = {x.flat[worst]:g}, y = {y.flat[worst]:g}" in messages
    assert folder.attributes("accuracy")["missed_points"] == missed.sum()
    assert folder.run("--quiet", "--resume", status=3) == messages
    for shard in ("0/2", "1/2"):
        folder.run("--shard", shard, status=None)
    shards = [f"deck.shard-{index}-of-2.h5" for index in (1, 0)]
    assert folder.call("merge", "-q", "-o", "merged.h5", *shards, status=3) == messages
    assert folder.bits("merged.h5") == folder.bits()


def test_result_is_replaced_only_by_force(folder):
    (folder / "deck.h5").write_text("precious")
    assert "--force" in folder.run(status=2)
    assert "--force" in folder.run("--resume", status=2)
    assert (folder / "deck.h5").read_text() == "precious"
    assert folder.run("--force", "--quiet") == ""
    assert folder.attributes("accuracy")["points"] == 36


@pytest.mark.parametrize("arguments, status, words", [
    (["-o", ".", "--force"], 2, "is a folder"),
    (["-o", "deck.nml", "--force"], 2, "the deck itself"),
    (["-o", "absent/wake.h5"], 1, "No such file or directory"),
    (["--set", "grid.nx=0"], 2, "nx"),
    (["--threads", "0"], 2, "--threads"),
    (["--walltime", "1:00:00"], 2, "--walltime"),
    (["--shard", "0/2", "--whole"], 2, "not both"),
    *[(["--shard", shard], 2, "I/N") for shard in ("2/2", "-1/2", "1", "0/", "/2", "0/0", "0/2x")],
])
def test_refusals_leave_nothing(folder, arguments, status, words):
    assert words in folder.run(*arguments, status=status)
    assert folder.listing() == ["deck.nml"] and (folder / "deck.nml").read_text() == SMALL


def test_unstable_plasma_is_refused(folder):
    folder.deck(SMALL + "&species omega_p = 1, v_th = 1, drift = 9 /\n")
    assert "Penrose" in folder.run(status=2)
    assert folder.listing() == ["deck.nml"]


ONE_CPU = {"preexec_fn": lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])}


@pytest.mark.parametrize("arguments, env, options, threads", [
    (["--threads", 3], {"OMP_NUM_THREADS": "5", "SLURM_CPUS_PER_TASK": "1"}, {}, 3),
    ([], {"OMP_NUM_THREADS": "5,2", "SLURM_CPUS_PER_TASK": "1"}, {}, 5),
    ([], {"SLURM_CPUS_PER_TASK": "1"}, {}, 1),
    ([], {"NCPUS": "1"}, {}, 1),
    ([], {"SLURM_CPUS_PER_TASK": "8"}, ONE_CPU, 1),
    (["--threads", 2], {}, ONE_CPU, 2),
    (["--threads", 3], {"OMP_THREAD_LIMIT": "1"}, {}, 1),
    ([], {}, {}, len(os.sched_getaffinity(0))),
])
def test_threads_follow_flag_then_environment_then_allocation(folder, arguments, env, options,
                                                              threads):
    messages = folder.run(*arguments, env=env, **options)
    assert folder.attributes("timing")["threads"] == threads
    cpus = 1 if options else len(os.sched_getaffinity(0))
    assert (f"warning: {threads} threads exceed the {cpus} CPU" in messages) == (threads > cpus)


def test_terminal_gets_a_bar(folder):
    folder.deck(ENDLESS)
    screen, terminal = pty.openpty()
    process = folder.start("run", "deck.nml", "--threads", 1, stderr=terminal,
                           env={"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    while b" left" not in shown:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    finish(process, 75)
    os.close(screen)
    assert re.search(rb"\r\[[# ]{30}\] +\d+%, about [\d.]+ \w+ left", shown)


def test_long_romberg_run_points_to_spectral_once(folder):
    folder.deck(ENDLESS.replace("'classic'", "'romberg', tolerance = 1e-10"))
    process = folder.start("run", "deck.nml", "--threads", 1)
    assert "method = 'spectral'" in process.stderr.readline()
    process.send_signal(signal.SIGSTOP)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(5)
    process.send_signal(signal.SIGCONT)
    assert re.fullmatch(r"etawake: \d+% of 1000000 points after .*, about .* left\n",
                        process.stderr.readline())
    process.terminate()
    assert "spectral" not in finish(process, 75)
