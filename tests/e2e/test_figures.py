"""What a figure tells its reader: signs, scales, units, names and marks."""

import math
import re
import shutil
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest
from conftest import SOURCE
from figure_tools import amend, few_bands_fixture, legend, notes, stored  # noqa: F401
from inspect_tools import ALL_FIELDS, IONS, MAP, POINTS, SUBSONIC, SUPERSONIC
from inspect_tools import solve_fixture, sweep_fixture  # noqa: F401
from test_plot import draw, labelled, redness  # which also puts the package on the path

from etawake.plot import figures
from etawake.plot.keys import MEANINGS
from etawake.plot.view import Refusal, View

ELEMENTARY = 1.602176634e-19
EPSILON_0 = 8.8541878188e-12
DEBYE_E = math.sqrt(EPSILON_0 * 3 / (1e15 * ELEMENTARY))  # of GRAIN's electrons
CHARGE = 1e4 * ELEMENTARY
ARGON = """&species name = 'argon', density = 1e15, temperature_k = 300, mass_amu = 39.948 /
&species name = 'electrons', model = 'static', density = 1e15, temperature_ev = 3 /
"""
GRAIN = "&run units = 'si' /\n&particle mach = 1.2, charge = -1e4 /\n" + ARGON
NEAR = "x_min = -2e-3, x_max = 1e-3, nx = 13, y_min = 0, y_max = 1e-3, ny = 5"
AXIS = "x_min = -8, x_max = 0, nx = 5, y = 0"
ALPHA = """&run units = 'si' /
&particle mass_amu = 4, charge = 2 /
&species name = 'deuterons', density = 1e31, temperature_ev = 3e3, mass_amu = 2 /
&species name = 'electrons', density = 1e31, temperature_ev = 3e3, mass_amu = 5.4858e-4,
         charge_number = -1 /
"""


@pytest.fixture(name="table")
def table_fixture(etawake, tmp_path):
    def run(deck):
        (tmp_path / "table.nml").write_text(deck)
        etawake("run", "table.nml", "--threads", 1)
        return tmp_path / "table.h5"

    return run


def test_the_ion_focus_is_red_and_the_figure_says_why(solve):
    path = solve(GRAIN, NEAR)
    (phi,) = stored(path, "phi")
    assert phi[0, 6] > 0 > phi[0, 9]  # at x = -0.5 mm and 0.25 mm
    axes = draw(path)
    focus, ahead = redness(axes, (-6e-4, 1e-4), (2.5e-4, 1e-4))
    assert focus > 30 and ahead < -10
    assert r"red is $\varphi>0$" in axes.child_axes[0].get_ylabel()
    assert r"below zero is $\varphi>0$" in draw(path, cuts=["y=0"]).get_ylabel()


def test_the_cone_opens_to_a_plane_at_mach_1_and_is_then_gone(solve):
    for mach, cones in (2, ["Mach cone, 30.0°"]), (1, ["Mach cone, 90.0°"]), (0.99, []):
        path = solve(SUPERSONIC, "x = -8, 4, y = 0, 6", f"--set=particle.mach={mach}")
        assert legend(draw(path)) == cones


def test_a_charge_that_outruns_the_electrons_has_no_sound_cone(solve):
    plasma = IONS + "&species role = 'electrons', omega_p = 4, v_th = 20 /\n"  # c_s = 5
    for speed, cones in (10, ["Mach cone, 30.0°"]), (40, []):
        assert legend(draw(solve(f"&particle speed = {speed} /\n{plasma}", MAP))) == cones


@pytest.mark.parametrize("charge", [1, -1])
def test_the_spike_does_not_flatten_a_cut(solve, charge):
    path = solve(ALL_FIELDS + SUBSONIC, "x_min = -20, x_max = 2, nx = 111, y = 0, 0.2",
                 f"--set=particle.charge={charge}")
    x, e_x = stored(path, "x", "e_x")
    for row, y in enumerate((0, 0.2)):
        crest = (charge * e_x[row, x < -1]).max()
        bottom, top = sorted(charge * np.array(draw(path, field="e_x", cuts=[f"y={y}"]).get_ylim()))
        assert crest < top < 2 * crest and -2 * crest < bottom


def test_the_density_shows_beside_the_axis(solve):
    path = solve("&run fields = 'density' /\n&solver tolerance = 1e-4 /\n" + SUPERSONIC,
                 "x_min = -240, x_max = 40, nx = 29, y_min = 0, y_max = 60, ny = 21")
    x, y, density = stored(path, "x", "y", "charge_density")
    places = [(row, pick(density[row])) for row in (4, 7) for pick in (np.argmin, np.argmax)]
    shades = redness(draw(path, field="charge_density"),
                     *((max(x[column], -235), y[row]) for row, column in places))
    assert np.all(np.array(shades) * [-1, 1, -1, 1] > 30)


def test_a_legend_lists_only_what_is_drawn(solve, sweep):
    amend(sweep, first_maximum_x=[np.nan] * 3, first_maximum_phi=[np.nan] * 3)
    assert legend(draw(sweep)) == ["first minimum", "its grid missed the tolerance"]
    assert legend(draw(solve(SUBSONIC, MAP), x_min=1)) == []  # the cone is behind the charge
    cold = solve("&particle speed = 1 /\n&species omega_p = 1, v_th = 0 /\n",
                 "x = -2, -1, 1, 2, y = 0, 1", status=3)
    ahead = draw(cold, x_min=0.5)
    assert legend(ahead) == [] and "outside this view missed" in notes(ahead)
    behind = draw(cold, cuts=["y=0"], x_max=-0.5)
    assert legend(behind) == ["missed the tolerance (2 in the result)"]
    assert labelled(behind, "missed")[0].get_xydata().tolist() == [
        [x, behind.get_ylim()[0]] for x in (-2, -1)]
    assert "No finite value" in notes(behind)


def test_drag_is_positive_and_its_direction_is_named(sweep):
    for force, drawn, side in [([-2, -1, -3], [1, 2, 3], "-"), ([2, 1, 3], [1, 2, 3], "+"),
                               ([2, -1, 3], [1, -2, -3], "-")]:
        axes = figures.draw(amend(sweep, drag_force=force), View()).axes[2]
        assert list(axes.lines[0].get_ydata()) == drawn and f"${side}x$" in axes.get_ylabel()


def test_swept_keys_are_named_in_words(solve, sweep):
    with h5py.File(solve(GRAIN.replace("argon", "Ar''s $x$.1"), "x = 1e-3, y = 0")) as file:
        amend(sweep, {"resolved_deck": file.attrs["resolved_deck"]})
    for key, units, label in [
            ("particle.mach", "1", "Mach number"),
            ("particle.speed", "1", "speed of the charge  (deck units)"),
            ("SPECIES.2.Density", "1/m^3", "density of electrons  (m⁻³)"),
            ("species.ELECTRONS.temperature_k", "K", "temperature of electrons  (K)"),
            ("species.drift", "m/s", r"drift velocity of Ar's \$x\$.1  (m/s)"),
            ("species.ar's $x$.1.kappa", "1", r"index κ of Ar's \$x\$.1"),
            ("species.2.new_energy_ev", "eV", "new energy of electrons  (eV)")]:
        with h5py.File(sweep, "r+") as file:
            file.attrs["sweep_key"], file["value"].attrs["units"] = key, units
        assert figures.draw(sweep, View()).axes[-1].get_xlabel() == label


def test_every_number_in_a_deck_has_words_and_its_unit(etawake):
    found = {}
    for section in etawake("check", "--markdown").stdout.split("### &")[1:]:
        for key, meaning in re.findall(r"^\| `(\w+)` \|(.*)\| (?:a list, each )?"
                                       r"(?:a number|a whole|degrees)", section, re.M):
            found[f"{section.split()[0]}.{key}"] = re.findall(r"SI: (\S+)\)", meaning)
    numbers = {key for key in found if not key.startswith("sweep.")}
    assert numbers == set(MEANINGS)
    assert all(found[key] in ([], [MEANINGS[key][1]]) for key in numbers)


def test_dusty_units_of_a_result(solve):
    path = solve(GRAIN + "&solver tolerance = 1e-3 /\n", "x = -1e-3, -5e-4, y = 0, 2e-4",
                 "--set=run.fields=induced,electric,density")
    potential = CHARGE / (4 * math.pi * EPSILON_0 * DEBYE_E)
    units = {"phi": potential, "phi_induced": potential, "e_x": potential / DEBYE_E,
             "e_y": potential / DEBYE_E, "charge_density": CHARGE / DEBYE_E**3, "phi_ratio": 1}
    for field, unit in units.items():
        x, values = stored(path, "x", field)
        axes = draw(path, units="dusty", field=field, cuts=["y=0.49"])
        np.testing.assert_allclose(axes.lines[0].get_data(), (x / DEBYE_E, values[1] / unit), 1e-9)
        assert ("|Q|" in axes.get_ylabel()) == (unit != 1) and "De" in axes.get_xlabel()
    (phi,) = stored(path, "phi")
    axes = draw(path, units="dusty", field="phi")
    assert axes.get_xlim() == pytest.approx(x / DEBYE_E)
    assert axes.child_axes[0].get_ylim()[1] == pytest.approx(phi.max() / potential)
    amend(path, {"electron_debye_length": None})  # as in an older file
    line = draw(path, lengths="debye_e", field="phi", cuts=["y=0"]).lines[0]
    np.testing.assert_allclose(line.get_data(), (x / DEBYE_E, phi[0]), 1e-9)


def test_dusty_units_of_debye_screening(solve):
    path = solve("&run fields = 'density' /\n&particle speed = 0, charge = -3 /\n"
                 "&species model = 'static', k_debye = 0.5 /\n", "x = 1, 2, 4, y = 0")
    r = np.array([0.5, 1, 2])
    for older in {}, {"electron_debye_length": None}:
        for field, factor in ("phi", -1), ("charge_density", 1 / (4 * math.pi)):
            line = draw(amend(path, older), units="dusty", field=field).lines[0]
            np.testing.assert_allclose(line.get_data(), (r, factor * np.exp(-r) / r), 1e-5)


def test_what_cannot_be_drawn_is_refused(solve, sweep):
    plain, grain = solve(SUBSONIC, MAP), solve(GRAIN, NEAR, name="grain.h5")
    arcs = solve(SUBSONIC, "kind = 'polar', r = 2, psi = 0, 90", name="arcs.h5")
    scattered = solve(SUBSONIC, POINTS, name="points.h5")
    for paths, view, message in [
            (plain, {"units": "dusty"}, "--units dusty needs the electrons' Debye length"),
            (plain, {"lengths": "debye_e"}, "--lengths debye_e needs the electrons'"),
            (plain, {"units": "cgs"}, "deck or dusty, not 'cgs'"),
            (sweep, {"units": "dusty"}, "etawake table"), (sweep, {"lengths": "wake"}, "not wake"),
            ([grain, plain], {"units": "dusty"}, "wake.h5: --units dusty needs"),
            ([grain, plain], {}, "grain.h5 is in SI and .*wake.h5 in normalized"),
            ([grain, plain], {"lengths": "wake", "field": "phi"}, "is in SI"),
            ([plain, sweep], {}, "sweep.h5: a sweep's table is drawn alone"),
            ([plain, arcs], {}, "no abscissa in common"), ([plain, scattered], {}, "no cut")]:
        with pytest.raises(Refusal, match=message):
            draw(paths, **view)


def test_overlays_scale_each_result_by_its_own_units(solve):
    grain = solve(GRAIN, NEAR, name="grain.h5")
    ray = solve(SUPERSONIC, "kind = 'polar', r = 8, 16, 24, psi = 0, 90, 180",
                "--set=particle.charge=2", name="_ray.h5")
    axes = draw([grain, ray], units="dusty", field="phi")
    assert [name.strip() for name in legend(axes)[:2]] == ["grain.h5", "_ray.h5"]
    x, phi = stored(grain, "x", "phi")
    np.testing.assert_allclose(
        np.delete(axes.lines[0].get_data(), 8, axis=1),  # the charge itself
        np.delete((x / DEBYE_E, phi[0] * 4 * math.pi * EPSILON_0 * DEBYE_E / CHARGE), 8, axis=1),
        1e-9)
    (phi,) = stored(ray, "phi")
    np.testing.assert_allclose(axes.lines[1].get_data(), ([-3, -2, -1], phi[2, ::-1] * 8 / 2))
    assert legend(draw([grain, ray], lengths="wake"))[0] == "grain.h5 (φ₀ < 0)"


def test_overlays_are_named_by_what_differs(solve, tmp_path):
    paths = [solve(GRAIN, "x = -1e-3, -5e-4, y = 0", f"--set=species.1.temperature_k={kelvins}",
                   name=f"{kelvins}.h5") for kelvins in (300, 300.0001)]
    assert legend(draw(paths)) == ["temperature of argon = 300 K",
                                   "temperature of argon = 300.0001 K"]
    (tmp_path / "copy").mkdir()
    copy = shutil.copy(paths[0], tmp_path / "copy")
    assert legend(draw([paths[0], copy]))[1].replace("\n", "").endswith("copy/300.h5")
    titled = [amend(path, {"title": title}) for path, title in zip(paths, ("cool", "warm"))]
    assert legend(draw(titled)) == ["cool", "warm"] and draw(titled).get_title() == ""


def test_the_command_overlays_and_spares_every_result(etawake, solve, tmp_path):
    names = [r"$\frac{a$.h5", "b $1 $2.h5"]
    for name in names:
        solve(SUPERSONIC, AXIS, name=name)
    etawake("plot", *names, "--units", "dusty", "-o", "both.svg")
    texts = list(ElementTree.parse(tmp_path / "both.svg").getroot().itertext())
    assert set(names) <= set(texts) and "Q" in "".join(texts)
    (tmp_path / "link.png").symlink_to(names[1])
    before = (tmp_path / names[1]).read_bytes()
    assert "one of the results" in etawake("plot", *names, "-o", "link.png", status=2).stderr
    assert (tmp_path / names[1]).read_bytes() == before
    assert "absent.h5" in etawake("plot", names[0], "absent.h5", status=2).stderr


def test_two_keys_make_a_family_in_dusty_units(table, tmp_path):
    path = table("&run units = 'si' /\n&particle speed = 0, charge = -1e4, k_max = 1e5 /\n" + ARGON
                 + "&sweep key = 'species.argon.flow_mach', values = 1.5, 1,\n"
                   "key2 = 'species.electrons.temperature_ev', values2 = 3, 0.75 /\n")
    place, height, drag = figures.draw(path, View(units="dusty")).axes
    assert legend(place) == ["0.75", "3"] and drag.get_xlabel() == "flow Mach number of argon"
    assert place.get_legend().get_title().get_text().split() == (
        "temperature of electrons (eV)".split())
    x, phi, force = stored(path, "first_maximum_x", "first_maximum_phi", "drag_force")
    for member, cases, length in (0, [3, 2], DEBYE_E / 2), (1, [1, 0], DEBYE_E):
        colour = place.get_legend().get_lines()[member].get_color()
        potential = CHARGE / (4 * math.pi * EPSILON_0 * length)
        for axes, values in [(place, x / length), (height, phi / potential),
                             (drag, -force * length / (CHARGE * potential))]:
            (line,) = [line for line in axes.lines
                       if line.get_linestyle() == "-" and np.array_equal(line.get_color(), colour)]
            np.testing.assert_allclose(line.get_data(), ([1, 1.5], values[cases]), 1e-9)
    with pytest.raises(Refusal, match="nothing to draw.*no &grid"):
        draw(tmp_path / "table.case-0000.h5")


def test_an_energy_sweep_is_a_stopping_curve(table):
    path = table(ALPHA + "&sweep key = 'particle.energy_ev', values = 3.5e6, 5e5, 1e6 /\n")
    stopping, reach = figures.draw(path, View()).axes
    assert legend(stopping) == ["total", "share of deuterons", "share of electrons"]
    assert (stopping.get_xscale(), stopping.get_yscale()) == ("log", "log")
    assert [label.split()[-1] for label in (
        stopping.get_ylabel(), reach.get_ylabel(), reach.get_xlabel())] == [
            "(MeV/µm)", "(µm)", "(MeV)"]
    force, ranges = (values[[1, 2, 0]] for values in stored(path, "drag_force", "range"))
    total, deuterons, electrons = (line.get_ydata() for line in stopping.lines)
    np.testing.assert_allclose([total, deuterons + electrons], [-force / ELEMENTARY / 1e12] * 2)
    np.testing.assert_allclose(reach.lines[0].get_data(), ([0.5, 1, 3.5], ranges))
    stopping, reach = figures.draw(path, View(units="dusty")).axes
    length = math.sqrt(EPSILON_0 * 3e3 / (1e31 * ELEMENTARY))
    np.testing.assert_allclose(stopping.lines[0].get_ydata(),
                               -force * math.pi * EPSILON_0 * length**2 / ELEMENTARY**2)
    np.testing.assert_allclose(reach.lines[0].get_ydata(), ranges * 1e-6 / length)
    with h5py.File(path, "r+") as file:
        file["stopping_power_1"][0] = -0.01
    assert draw(path).get_yscale() == "linear"  # or the gain would vanish


def test_a_sweep_shows_its_doubtful_cases(sweep):
    amend(sweep, status=[0, 1, 3], searched_to=[-99, np.nan, np.nan],
          **{"scales/nonlinear_radius": [4, 4, 4]})
    place, height, drag = figures.draw(sweep, View()).axes
    assert labelled(place, "doubtful")[0].get_xydata().tolist() == [[2, -3]]
    assert labelled(height, "doubtful")[0].get_xydata().tolist() == [[2, -0.3]]
    assert "no result for 1 of 3" in notes(drag) and "failed in 1 of 3" in notes(drag)
    amend(sweep, **{"scales/nonlinear_radius": [0, 0, 0],
                    "scales/first_peak_over_flow_energy": [0.01, np.nan, 0.2]})
    assert labelled(draw(sweep), "doubtful")[0].get_xydata().tolist() == [[4, -5], [4, -17]]


def test_a_figure_doubts_linear_response_when_the_run_does(etawake, tmp_path):
    (tmp_path / "grain.nml").write_text(GRAIN + "&grid x = -1e-3, -5e-4, y = 0 /\n")
    for charge, doubted in (-1e4, False), (-1.35e4, True):
        run = etawake("run", "grain.nml", "--force", f"--set=particle.charge={charge}")
        assert ("too large for linear response" in run.stderr) == doubted
        assert ("doubtful" in notes(draw(tmp_path / "grain.h5"))) == doubted


def test_the_nonlinear_region_is_marked(solve):
    path = solve(GRAIN, NEAR)
    with h5py.File(path) as file:
        radius = file.attrs["nonlinear_radius"]
    axes = draw(path, lengths="um")
    assert axes.patches[0].radius == pytest.approx(1e6 * radius)
    assert legend(axes)[1] == f"nonlinear within {1e6 * radius:.2g} µm (too small to see)"
    amend(path, {"nonlinear_radius": 6.5e-4})
    assert legend(draw(path))[1] == "nonlinear within 650 µm"
    for y, reach in (0, 0.65), (0.25, 0.6):
        (band,) = draw(path, lengths="mm", cuts=[f"y={y}"]).patches
        assert (band.xy[:, 0].min(), band.xy[:, 0].max()) == pytest.approx((-reach, reach))
    assert not draw(path, cuts=["y=1e-3"]).patches and not draw(path, x_max=-1e-3).patches
    assert not draw(amend(path, {"nonlinear_radius": None})).patches


def test_a_file_of_format_1():
    path = SOURCE / "tests" / "format_1" / "wake.h5"
    axes = draw(path)
    assert axes.get_xlim()[0] == stored(path, "x")[0].min() and not axes.patches
    with pytest.raises(Refusal, match="has none"):
        draw(path, units="dusty")
