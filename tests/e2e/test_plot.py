"""etawake plot. Most tests call the package, and examine what it put on the axes."""

import ast
import math
import os
import signal
import subprocess
import sys
import tracemalloc
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest
from conftest import BUILD, INPUTS, PROGRAM, REFERENCE, SANITIZED, SOURCE
from figure_tools import colours_at
from inspect_tools import ALL_FIELDS, IONS, MAP, POINTS, POLAR, SUBSONIC, SUPERSONIC
from inspect_tools import solve_fixture, sweep_fixture  # noqa: F401

sys.path.insert(0, str(SOURCE / "src" / "python"))
from etawake.plot import figures, paper, result  # noqa: E402
from etawake.plot.view import Refusal, View  # noqa: E402


def draw(path, **view):
    return figures.draw(path, View(**{"dpi": 60, **view})).axes[0]


def redness(axes, *places):
    """Red less blue, from -255 to 255, as drawn at each (x, y)."""
    return [red - blue for red, _, blue in colours_at(axes, places)]


def labelled(axes, words):
    return [line for line in axes.lines if words in line.get_label()]


def replace(path, **datasets):
    with h5py.File(path, "r+") as file:
        for name, values in datasets.items():
            units = file[name].attrs["units"]
            del file[name]
            file[name] = values
            file[name].attrs["units"] = units


def test_formats_and_literal_titles(etawake, solve, tmp_path):
    title = r"$\frac{ $(touch x) \$ <b> 50% é"
    name = "-a $b `c`.h5"
    solve(f"&run title = '{title}' /\n" + SUBSONIC, MAP, name=f"./{name}")
    (tmp_path / "json.py").write_text("raise SystemExit(9)")  # a user's own script
    (tmp_path / "matplotlibrc").write_text("text.usetex: True")
    assert etawake("plot", "-o", "$a b.svg", "--", name).stderr == ""
    assert title in ElementTree.parse(tmp_path / "$a b.svg").getroot().itertext()
    etawake("plot", "--dpi", 50, "--cut", "y=0", "--x-min=-9", "--limit", 2, "--", name)
    assert (tmp_path / "-a $b `c`.png").read_bytes().startswith(b"\x89PNG")
    figures.save(draw(tmp_path / name).figure, tmp_path / "wake.PDF")
    assert (tmp_path / "wake.PDF").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("grid", [
    "x_min = -12, x_max = 4, nx = 17, y_min = 0, y_max = 6, ny = 7",
    "x = 4, -12, -4, 0, 2, -8, y = -2, 0, -6, -1",
    "kind = 'polar', r_min = 0, r_max = 8, nr = 9, psi_min = 0, psi_max = 180, npsi = 13",
], ids=["cartesian", "unsorted", "polar"])
def test_maps_are_mirrored_with_the_right_sign(solve, grid):
    path = solve(ALL_FIELDS + SUBSONIC, grid)
    behind, behind_mirror, ahead = redness(draw(path), (-5, 0.4), (-5, -0.4), (2, 1))
    assert behind < -30 and behind_mirror < -30 and ahead > 30
    above, below = redness(draw(path, field="e_y"), (1, 1.5), (1, -1.5))
    assert above > 30 and below < -30


def test_zero_is_white_and_noise_gets_no_contour(solve):
    path = solve("&particle speed = 0 /\n" + IONS, MAP)
    noise = 1e-7 * (-1.0) ** np.arange(20).reshape(4, 5)
    for values, contoured in (noise + [0, 0, 0, 0, 1], False), (noise + [0, 0, 0, -1, 1], True):
        replace(path, phi_ratio=values)
        axes = draw(path)
        lines = [line for found in axes.collections if found.get_zorder() > 0
                 for line in found.get_paths()]
        assert bool(lines) == contoured
        assert all(np.allclose(line.vertices[:, 0], 2) for line in lines)
        assert abs(redness(axes, (-8, 3))[0]) < 5


@pytest.mark.parametrize("plasma, name, side", [
    (SUPERSONIC, "Mach cone, 14.5°", -1), (SUBSONIC, "thermal Mach cone, 14.5°", -1),
    ("&particle speed = 0 /\n&species omega_p = 1, v_th = 1, drift = 4 /\n", "thermal", 1),
], ids=["supersonic", "subsonic", "overtaken"])
def test_cone(solve, plasma, name, side):
    (cone,) = labelled(draw(solve(plasma, MAP)), "cone")
    x, y = cone.get_xydata()[0]
    assert cone.get_label().startswith(name)
    assert (np.sign(x), y / math.hypot(x, y)) == (side, pytest.approx(1 / 4))


SI_FLOW = ("&run units = 'si' /\n&particle mach = 2, charge = 1 /\n"
           "&species density = 1e6, temperature_ev = 1, mass_amu = 1 /\n"
           "&species model = 'static', density = 1e6, temperature_ev = 3 /\n")


@pytest.mark.parametrize("plasma, field", [
    (SUPERSONIC.replace("32", "10"), "species.1.omega_c=2"), (SUBSONIC, "species.omega_c=2"),
    (SI_FLOW, "background.magnetic_field=-2e-5")], ids=["sound", "thermal", "si"])
def test_a_magnetic_field_leaves_no_cone(solve, plasma, field):
    loose = "--set", "solver.tolerance=1e-2"
    for setting, cones in (field, 0), (field.partition("=")[0] + "=0", 1):
        assert len(labelled(draw(solve(plasma, MAP, "--set", setting, *loose)), "cone")) == cones
    arc = "kind = 'polar', r = 2, psi_min = 0, psi_max = 180, npsi = 9"
    assert not draw(solve(plasma, arc, "--set", field, *loose)).collections


def test_transects_and_arcs_show_the_stored_values(solve):
    path = solve(SUBSONIC, MAP)
    axes = draw(path, lengths="wake", cuts=["y=0.55"])
    (line,) = labelled(axes, "= 0.5")
    with h5py.File(path) as file:
        np.testing.assert_array_equal(line.get_data(), (file["x"][:] / 4, file["phi_ratio"][1]))
    path = solve(SUBSONIC, "kind = 'polar', r = 2, 5, psi_min = 0, psi_max = 180, npsi = 9")
    axes = draw(path, field="phi")
    (line,), (cone,) = labelled(axes, "$r$ = 5"), axes.collections
    assert cone.get_segments()[0][0, 0] == pytest.approx(180 - math.degrees(math.asin(1 / 4)))
    with h5py.File(path) as file:
        np.testing.assert_array_equal(line.get_data(), (file["psi"], file["phi"][:, 1]))


def test_density_in_si_units(etawake, tmp_path):
    etawake("run", INPUTS / "dust_argon.nml", "-o", "dust.h5", "--set", "run.fields=density",
            "--set", "solver.method=spectral", "--set", "solver.tolerance=1e-3")
    axes = draw(tmp_path / "dust.h5", field="charge_density", lengths="mm")
    assert axes.get_xlabel().endswith("(mm)") and axes.get_xlim() == pytest.approx((-8, 2))
    assert axes.child_axes[0].get_ylabel().endswith("(C/m³)")
    assert redness(axes, (-0.6, 0))[0] > 30  # the ions focus behind a negative grain


def test_point_list(solve):
    path = solve(SUBSONIC, POINTS)
    (dots,) = draw(path).collections
    with h5py.File(path) as file:
        np.testing.assert_array_equal(dots.get_offsets().T, (file["x"], file["y"]))
        np.testing.assert_array_equal(dots.get_array(), file["phi_ratio"])


def test_sweep(sweep):
    position, height, drag = figures.draw(sweep, View()).axes
    np.testing.assert_equal(position.lines[0].get_data(), ([0.1, 2, 4], [np.nan, -3, -5]))
    np.testing.assert_equal(height.lines[1].get_ydata(), [np.nan, 0.03, 0.2])
    np.testing.assert_equal(drag.lines[0].get_ydata(), [0.1, 0.8, 0.4])
    assert list(labelled(position, "missed")[0].get_xdata()) == [4]
    with pytest.raises(Refusal, match="one case"):
        draw(sweep, field="phi")


def test_thinning_hides_no_error_and_no_miss(solve, monkeypatch):
    monkeypatch.setattr(result, "BLOCK", 50)
    path = solve(SUBSONIC, MAP)
    error = np.random.default_rng(1).random((30, 70))
    error[20, 30] = np.nan  # its neighbours may not stand in for it
    status = np.zeros(error.shape, np.uint8)
    status[7, 61] = 1
    replace(path, x=np.arange(70.0), y=np.arange(30.0), phi_ratio=error, error=error, status=status)
    with h5py.File(path, "r+") as file:
        file["accuracy"].attrs["missed_points"] = 1
        peaks = result.Result(file).peaks("error", result.Part(range(0, 30, 3), range(0, 70, 7)))
    np.testing.assert_array_equal(peaks, error.reshape(10, 3, 10, 7).max(axis=(1, 3)))
    axes = draw(path, field="error", dpi=30, width=3)
    shown = axes.collections[0].get_array()
    assert shown.size < error.size / 2 and shown.mask.sum() == 1 and shown.max() == np.nanmax(error)
    (marks,) = labelled(axes, "missed")
    assert marks.get_xydata().tolist() == [[61, 7], [61, -7]]


def test_a_huge_map_is_not_loaded(solve):
    side = 16384
    path = solve(SUBSONIC, MAP)
    replace(path, x=np.linspace(-12, 4, side), y=np.linspace(0, 6, side // 4))
    with h5py.File(path, "r+") as file:
        del file["phi_ratio"]
        file.create_dataset("phi_ratio", (side // 4, side), float, fillvalue=-1)  # takes no disk
    tracemalloc.start()
    axes = draw(path, dpi=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * side * (side // 4) / 10
    assert redness(axes, (-6, -4))[0] < -30


def test_views_that_cannot_be_drawn(solve):
    path = solve(SUBSONIC, POLAR)
    for view, message in [
            ({"field": "e_x"}, "phi_ratio, phi, error"), ({"lengths": "mm"}, "SI"),
            ({"lengths": "feet"}, "not 'feet'"), ({"cuts": ["x=1"]}, "r=NUMBER or psi=NUMBER"),
            ({"cuts": ["r=20"]}, "from 1 to 9"), ({"cuts": ["r=1", "psi=0"]}, "same coordinate"),
            ({"x_min": 50}, "window")]:
        with pytest.raises(Refusal, match=message):
            draw(path, **view)


def test_failures_are_explained_and_leave_no_file(etawake, solve, tmp_path):
    solve(SUBSONIC, MAP)
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "h5py.py").write_text("raise ImportError('no h5py here')")
    before = set(tmp_path.iterdir())
    for options, env, status, message in [
            (["-o", "wake.jpg"], {}, 2, ".png, .pdf, .svg, .eps or .gif"),
            (["--limit", 0], {}, 2, "positive"), (["--field", "psi"], {}, 2, "no field"),
            (["-o", "no/a.png", "--cut", "y=0"], {}, 1, "cannot write"),
            ([], {"ETAWAKE_PYTHON": "no"}, 1, "matplotlib and h5py"),
            ([], {"ETAWAKE_PYTHON": "./absent"}, 1, "cannot start ./absent"),
            ([], {"PYTHONPATH": "broken"}, 1, "no h5py here")]:
        done = etawake("plot", "wake.h5", *options, env=env, status=status)
        assert message in done.stderr and "Traceback" not in done.stderr
    assert set(tmp_path.iterdir()) == before


def test_a_backend_left_by_a_notebook_is_ignored(etawake, solve, tmp_path):
    solve(SUBSONIC, MAP)
    etawake("plot", "wake.h5", "--cut", "y=0", "--dpi", 30, env={"MPLBACKEND": "not installed"})
    assert (tmp_path / "wake.png").read_bytes().startswith(b"\x89PNG")


def test_an_old_python_is_told_so(etawake, solve, tmp_path):
    solve()
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.version_info = (3, 6, 8)")
    old = {**os.environ, "PYTHONPATH": str(tmp_path)}
    scripts = ["scripts/paper_figures.py", "scripts/plot_curve.py"]
    for done in [etawake("plot", "wake.h5", env=old, status=1),
                 *(subprocess.run([sys.executable, "-B", SOURCE / script], env=old, text=True,
                                  capture_output=True) for script in scripts)]:
        assert done.returncode == 1 and done.stderr.count("\n") == 1
        assert "needs Python 3.8 or later" in done.stderr and "is 3.6;" in done.stderr
    # A real one must also be able to read all that comes before that message.
    for name in scripts + [f"src/python/{stem}.py"
                           for stem in ("plot", "etawake/__init__", "etawake/launch")]:
        text = (SOURCE / name).read_text()
        ast.parse(text, feature_version=(3, 4))
        assert "__future__" not in text


@pytest.mark.skipif(SANITIZED, reason="Python cannot load a library built with the sanitizers")
def test_paper_figures(tmp_path):
    subprocess.run([sys.executable, "-B", SOURCE / "scripts" / "paper_figures.py", tmp_path,
                    "--program", PROGRAM, "--points", "12", "--format", "png"], check=True)
    assert {path.stem for path in tmp_path.glob("*.png")} == {"subsonic", "supersonic", "eta"}
    eta = paper.load_eta(BUILD / "etawake", None)
    for x, y, real, imaginary, *_ in np.loadtxt(REFERENCE / "eta.csv", delimiter=",", skiprows=1):
        assert eta(x, y) == pytest.approx(complex(real, imaginary), rel=1e-13)


@pytest.mark.parametrize("command", [
    [PROGRAM, "plot", "wake.h5"], [sys.executable, "-B", "-m", "etawake", "plot", "wake.h5"],
    [sys.executable, "-B", SOURCE / "scripts/paper_figures.py", "figures"]],
    ids=["program", "package", "paper"])
def test_an_interrupt_while_libraries_load_leaves_no_traceback(solve, tmp_path, command):
    solve()
    (tmp_path / "h5py.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    path = os.pathsep.join(map(str, [tmp_path, SOURCE / "src/python"]))
    done = subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": path}, text=True,
                          capture_output=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert done.returncode == -signal.SIGINT and done.stderr == ""
