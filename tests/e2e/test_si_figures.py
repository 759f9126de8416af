"""What a figure of an SI result shows by default, and what it says of a dust grain."""

import math

import h5py
import numpy as np
import pytest
from conftest import SOURCE
from figure_tools import amend, few_bands_fixture, legend, notes, stored  # noqa: F401
from figure_tools import solved_fixture  # noqa: F401
from inspect_tools import solve_fixture  # noqa: F401
from matplotlib.figure import Figure
from PIL import Image
from pytest import approx
from scipy.special import lambertw

import etawake
from etawake.errors import InputError
from etawake.plot import figures, view
from etawake.plot.defaults import fitting_unit
from etawake.plot.keys import settings

pytestmark = pytest.mark.filterwarnings("ignore::etawake.errors.EtawakeWarning")

ELEMENTARY, EPSILON_0 = 1.602176634e-19, 8.8541878188e-12
DEBYE = math.sqrt(EPSILON_0 * 3 / (1e15 * ELEMENTARY))
ELECTRONS = "&species model = 'static', density = 1e15, temperature_ev = 3 /\n"
SCREENED = ("&run units = 'si', fields = 'density' /\n&particle speed = 0, charge = -1e6 /\n"
            + ELECTRONS)
SQUARE = "x_min = -6e-4, x_max = 6e-4, nx = 61, y_min = 0, y_max = 6e-4, ny = 31"
FORMER = {"field": "phi_ratio", "lengths": "deck", "no_cuts": True, "no_shading": True,
          "no_conditions": True}


def alone(path, **options):
    return etawake.plot(path, Figure(dpi=50).add_subplot(), **options)


def with_cuts(path, **options):
    return etawake.plot(path, Figure(dpi=50).subplots(3), **options)


def bands(axes):
    """The ends of the hatched ones."""
    return [tuple(np.unique(axes.transData.inverted().transform(patch.get_verts())[:, 0])[[0, -1]])
            for patch in axes.patches if patch.get_hatch()]


def outline(axes):
    [corners] = [patch.get_xy() for patch in axes.patches if patch.get_linestyle() == "--"]
    return corners


def dense_radius(charges):
    """In Debye's cloud, delta n/n = Z exp(-r/L) / (4 pi n L^2 r). Where is that 1?"""
    return DEBYE * lambertw(charges / (4 * math.pi * 1e15 * DEBYE**3)).real


def test_the_default_is_volts_over_millimetres_with_two_cuts(solved, tmp_path):
    path = solved("grain")
    chart = etawake.plot(path, output=tmp_path / "grain.png", dpi=50)
    _, along, across = chart.figure.axes
    assert chart.child_axes[0].get_ylabel().endswith("(V)") and chart.get_xlabel().endswith("(mm)")
    assert chart.get_xlim() == approx((-2, 1)) and chart.get_title() == "Q = −10000 e"
    x, y, phi = stored(path, "x", "y", "phi")
    phi[np.isinf(phi)] = np.nan
    peak = np.nanargmax(phi[0])
    np.testing.assert_allclose(along.lines[0].get_data(), (1e3 * x, phi[0]))
    for line, column in zip(across.lines, (np.abs(x).argmin(), peak)):
        places, values = line.get_data()
        np.testing.assert_allclose((places[-len(y):], values[-len(y):]), (1e3 * y, phi[:, column]))
        np.testing.assert_array_equal((-places[::-1], values[::-1]), (places, values))
    assert along.get_title().startswith("along the flow") and "across" in across.get_title()
    assert legend(across) == ["x = 0", f"x = −{-1e3 * x[peak]:g} mm"]
    assert chart.bbox.y0 > along.bbox.y1 and along.bbox.x1 < across.bbox.x0


def test_a_faint_peak_is_not_flattened_by_the_spike(solved):
    phi = np.tile([0, 0, 1e-5, 1e-4, 1e-5, -1e-3, -0.01, -0.1, -1, -0.1, -0.01, -1e-3, 0], (5, 1))
    _, *cuts = with_cuts(amend(solved("grain"), phi=phi))
    assert all(-2e-4 < axes.get_ylim()[0] and axes.get_ylim()[1] > 1e-4 for axes in cuts)


def test_the_unit_fits_the_window():
    assert [fitting_unit(reach) for reach in (40, 1, 0.9, 1e-3, 9e-4, 2e-8, 1e-11)] == [
        "m", "m", "mm", "mm", "um", "nm", "nm"]


def test_options_give_the_former_figure_and_lengths_stay_in_metres(solved, tmp_path):
    path = solved("grain")
    etawake.plot(path, output=tmp_path / "new.png", dpi=40, **FORMER)
    plain = view.View(dpi=40)
    figures.save(figures.draw(path, plain), tmp_path / "old.png", plain)
    assert np.array_equal(*(Image.open(tmp_path / name) for name in ("new.png", "old.png")))
    near = alone(path, x_min=-5e-4, x_max=2.5e-4)
    assert near.get_xlim() == approx((-500, 250)) and near.get_xlabel().endswith("(µm)")
    assert alone(path, x_min=-0.5, lengths="mm").get_xlim() == approx((-0.5, 1))
    assert "0.25 mm" in legend(alone(path, cut="y=2.5e-4"))[0]
    assert "in metres" in notes(alone(path, x_min=-0.5)) and "metres" not in notes(near)
    with pytest.raises(InputError, match="in metres, unless you add --lengths mm"):
        alone(path, cut="y=0.25")


def test_a_normalized_result_gains_nothing(solved, tmp_path):
    chart = etawake.plot(solved("wake"), output=tmp_path / "wake.png", dpi=40)
    assert chart.figure.axes == [chart] and not (chart.texts or chart.patches or chart.get_title())
    assert "varphi_0" in chart.child_axes[0].get_ylabel()


def test_the_density_is_shaded_where_it_exceeds_the_plasmas(solve):
    path = solve(SCREENED, SQUARE)
    for switched, radius in (None, dense_radius(1e6)), (1, dense_radius(2e6)):
        chart, *cuts = with_cuts(amend(path, {"polarity_switching": switched}), lengths="m",
                                 dpi=200)
        edges = [line.vertices for lines in chart.collections for line in lines.get_paths()
                 if lines.get_zorder() == 1.9 and not lines.get_hatch()]
        assert np.hypot(*np.concatenate(edges).T) == approx(radius, rel=0.01)
        assert any(lines.get_hatch() for lines in chart.collections)
        for axes in cuts:
            assert (np.min(bands(axes)), np.max(bands(axes))) == approx((-radius, radius), rel=0.01)
        assert ("either wake" if switched else "δn/n > 1: too large") in legend(chart)[-1]
    chart, along, _ = with_cuts(path, no_shading=True)
    assert not bands(along) and "δn/n" not in " ".join(legend(chart))


def test_dense_points_of_a_list_are_ringed(solve, tmp_path):
    radius = dense_radius(1e6)
    places = radius * np.array([(0.9, 0), (0, -0.5), (-1.1, 0), (0.8, 0.8)])
    np.savetxt(tmp_path / "near.txt", places)
    chart = alone(solve(SCREENED, "kind = 'points', file = 'near.txt'"), lengths="m")
    [rings] = [line for line in chart.lines if "δn/n" in line.get_label()]
    np.testing.assert_allclose(rings.get_xydata(), places[:2])


def test_without_the_density_there_is_an_outline(solved):
    path = amend(solved("grain"), {"nonlinear_across": 2e-4, "nonlinear_behind": 9e-4})
    chart, along, _ = with_cuts(path)
    assert legend(chart)[-1] == "outline of δn/n > 1 (200 µm to each side, 900 µm behind)"
    assert (*outline(chart).min(0), *outline(chart).max(0)) == approx((-0.9, -0.2, 0.2, 0.2))
    assert bands(along) == [approx((-0.9, 0.2), abs=1e-3)]
    chart = alone(amend(path, {"polarity_switching": 1, "nonlinear_across": math.inf}))
    assert "(over " in legend(chart)[-1] and np.abs(outline(chart)[:, 0]).max() == approx(0.9)
    assert outline(chart)[:, 0].max() == approx(0.9)
    assert "does not tell" not in notes(chart)
    chart = alone(amend(path, {"nonlinear_across": None, "nonlinear_behind": None}))
    assert "δn/n" not in legend(chart)[-1] and "does not tell where δn/n" in notes(chart)


def test_a_switched_wake_has_two_cones_and_a_double_arrow(solved):
    for switched, sides in (None, [-1]), (1, [-1, 1]):
        chart = alone(amend(solved("grain"), {"polarity_switching": switched}))
        cones = [line.get_xdata()[0] for line in chart.lines if line.get_linestyle() == "--"]
        [arrow] = [text.arrowprops["arrowstyle"] for text in chart.texts if text.arrow_patch]
        assert list(np.sign(cones)) == sides and arrow == ("<|-|>" if switched else "-|>")
        assert ("mean of two wakes" in chart.get_title()) == bool(switched)


def test_the_cuts_of_a_rotated_plasma_follow_its_flow(solved):
    """r phi is linear here, so interpolation is exact."""
    x, way = np.linspace(-1e-3, 1e-3, 20), np.array([-0.6, 0.8])
    across, up = np.meshgrid(x, x[::-1])
    phi = (across + 3 * up + 1e-3) / np.hypot(across, up)
    path = amend(solved("grain"), {"symmetry": "rotated", "wake_direction_x": way[0],
                                   "wake_direction_y": way[1], "wake_direction_z": 0.0,
                                   "nonlinear_behind": 5e-4},
                 x=x, y=x[::-1], phi=phi, phi_ratio=phi, error=0 * phi, status=0 * phi)
    chart, *cuts = with_cuts(path, lengths="m")
    for axes, (a, b) in zip(cuts, (way, (0.8, 0.6))):
        s, values = axes.lines[0].get_data()
        assert len(s) == 20 and values == approx((s * (a + 3 * b) + 1e-3) / np.abs(s))
    assert "interpolated" in notes(chart)
    assert max(outline(chart), key=lambda corner: corner @ way) == approx(5e-4 * way)


def test_the_cuts_of_a_polar_grid_and_of_a_volume(solve):
    path = solve(SCREENED, "kind = 'polar', r_min = 1e-4, r_max = 5e-4, nr = 5, "
                           "psi_min = 0, psi_max = 180, npsi = 5")
    _, along, across = with_cuts(path)
    r = np.linspace(100, 500, 5)
    yukawa = -1e6 * ELEMENTARY / (4 * math.pi * EPSILON_0 * 1e-6 * r) * np.exp(-1e-6 * r / DEBYE)
    np.testing.assert_allclose([line.get_data() for line in (*along.lines[:2], across.lines[0])],
                               [(r, yukawa), (-r[::-1], yukawa[::-1]), (r, yukawa)], 1e-4)
    assert "90°" in across.get_title()
    assert alone(path, cut="r=3e-4", x_min=45).get_xlim() == (45, 180)  # degrees, and not metres
    path = solve(SCREENED, "x = -4e-4, 0, 4e-4, y = 0, 3e-4, 5e-4, z = -3e-4, 0, 5e-4")
    _, first, second = with_cuts(path, plane="x=4e-4")
    assert [axes.get_xlabel()[:3] for axes in (first, second)] == ["$y$", "$z$"]
    assert second.lines[0].get_ydata()[:2] == approx(yukawa[[4, 3]], rel=1e-4)


def test_a_file_from_an_earlier_release():
    axes = alone(SOURCE / "tests" / "numerics_2" / "grain.h5")
    assert "(V)" in (axes.child_axes or [axes])[0].get_ylabel() and "(mm)" in axes.get_xlabel()


def test_a_grains_title_and_its_sweep(solved):
    table = solved("pressures")
    case = table.with_name("pressures.case-0001.h5")
    with h5py.File(case) as file:
        charge = file.attrs["charge"]
        assert not any("derived" in value for value in settings(file).values())
    assert alone(case).get_title().replace("\n", " ").endswith(
        f"neon, 60 Pa, E = 220 V/m, radius 1.3 µm, Q ≈ −{-round(charge, -1):g} e (approximate)")
    assert "neon" not in alone(case, no_conditions=True).get_title()
    *_, charges, forces = every = etawake.plot(table, output=table.with_suffix(".png"), dpi=40)
    pressure, charge, drag = stored(table, "value", "charge", "drag_force")
    np.testing.assert_allclose(charges.lines[0].get_data(), (pressure, charge))
    np.testing.assert_allclose([line.get_ydata() for line in forces.lines[:2]],
                               (-drag, -charge * ELEMENTARY * 220))
    assert legend(forces) == ["ion drag, towards $-x$", "electric force, towards $+x$"]
    assert "approximate" in charges.get_ylabel() and forces.get_xlabel() == "gas pressure  (Pa)"
    assert every[0].get_title() == "neon, E = 220 V/m, radius 1.3 µm"
    panels = etawake.plot(table, Figure(dpi=40).subplots(2), panels=True)
    assert panels[-1].get_xlabel().endswith("(µm)")
    assert "(V)" in panels[0].child_axes[0].get_ylabel()
