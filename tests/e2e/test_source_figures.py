"""Figures of bunches and of fields at an angle, drawn from the files of format 3."""

import shutil

import numpy as np
from conftest import SOURCE
from figure_tools import few_bands_fixture  # noqa: F401
from figure_tools import amend, legend, notes, stored
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse
from pytest import approx
from python_tools import ew
from source_tools import read

FILES = SOURCE / "tests" / "format_3"


def new_axes():
    return Figure(dpi=50).add_subplot()


def arrow_degrees(axes):
    """As it lies on the page, from +x."""
    FigureCanvasAgg(axes.figure).draw()
    [arrow] = [text.arrow_patch for text in axes.texts if text.arrow_patch]
    tail, *rest = arrow.get_path().vertices
    way = max(rest[:2], key=lambda place: np.hypot(*(place - tail))) - tail
    return np.degrees(np.arctan2(way[1], way[0]))


def test_a_bunchs_map_marks_its_size_and_keeps_its_centre_on_the_scale():
    result = read(FILES / "bunch.h5")
    axes = ew.plot(FILES / "bunch.h5", new_axes(), field="phi")
    [outline] = [patch for patch in axes.patches if isinstance(patch, Ellipse)]
    assert (outline.width, outline.height) == (2 * result["sigma_x"], 2 * result["sigma_perp"])
    assert "the bunch, at one rms size" in legend(axes)
    [bar] = axes.child_axes
    assert bar.get_ylim()[1] == approx(np.abs(result["phi"]).max())
    cut = ew.plot(FILES / "bunch.h5", new_axes(), field="phi", cut="y=0")
    assert cut.get_ylim()[0] < result["phi"][0].min() < result["phi"][0].max() < cut.get_ylim()[1]


def test_a_dense_bunch_has_a_note(tmp_path):
    copy = shutil.copyfile(FILES / "bunch.h5", tmp_path / "bunch.h5")
    assert "doubtful" not in notes(ew.plot(copy, new_axes()))
    assert "δn/n reaches 0.3" in notes(ew.plot(amend(copy, {"density_doubt": 0.3}), new_axes()))


def test_a_crossed_map_shows_the_field_and_no_cone():
    axes = ew.plot(FILES / "crossed.h5", new_axes())
    assert arrow_degrees(axes) == approx(35, abs=0.5) and "$B$" in notes(axes)
    assert not [words for words in legend(axes) if "cone" in words]
    upright = ew.plot(FILES / "crossed.h5", new_axes(), plane="y=0")
    assert arrow_degrees(upright) == approx(0, abs=0.5)
    assert "points 35° out of this plane" in notes(upright)


def test_a_solution_in_memory_has_both_marks():
    plasma = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1, omega_c=2), angle=120)
    x = np.linspace(-2, 2, 5)
    axes = ew.plot(plasma.wake(0, sigma_x=0.5, tolerance=1e-3).solve(x, x[:, None]), new_axes())
    assert arrow_degrees(axes) == approx(120, abs=0.5) and "bunch" in legend(axes)[0]


def test_a_sweep_of_the_angle_has_both_parts_of_the_drag():
    angle, along, across = stored(FILES / "sweep.h5", "value", "drag_force", "drag_force_y")
    first, second = ew.plot(FILES / "sweep.h5", Figure(dpi=50).subplots(2))
    assert np.array_equal(first.lines[0].get_data(), (angle, -along))
    assert np.array_equal(second.lines[0].get_data(), (angle, across))
    assert second.get_xlabel().startswith("angle of the magnetic field")
    assert "extrema" not in notes(second)
