"""Grids and lists with a z axis: their values, shards, restarts, exports and figures."""

import json
import time
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest

from conftest import SANITIZED, slow
from run_tools import PLASMA, folder_fixture  # noqa: F401
from test_plot import draw, labelled, redness  # which also puts the package on the path

from etawake.plot.view import Refusal

FIELD = "&run fields = 'induced', 'electric' /\n"
BOX = ("&grid x_min = -12, x_max = 4, nx = 9, y_min = -4, y_max = 4, ny = 5,\n"
       "      z_min = -3, z_max = 6, nz = 4 /\n")
HALF = "&grid x_min = -12, x_max = 4, nx = 9, y = 0, 2, 4, 6, z = 0, 2, 4, 5 /\n"
LIST = "&grid kind = 'points', file = 'points.csv' /\n"
ROTATED = "&particle speed = 3 /\n&species omega_p = 1, v_th = 1, drift_y = 1, drift_z = -2 /\n"
OBLIQUE = "&particle speed = 2 /\n&species omega_p = 1, v_th = 1, v_th_perp = 2, axis = 1, 2, 3 /\n"
SPECTRAL = "&solver method = 'spectral' /\n"
PLASMAS = {"symmetric": PLASMA, "spectral": PLASMA + SPECTRAL, "rotated": ROTATED,
           "rotated_spectral": ROTATED + SPECTRAL, "oblique": OBLIQUE}
NAMES = ("phi", "phi_ratio", "phi_induced", "e_x", "e_y", "e_z")


def solve(folder, deck, *options):
    folder.deck(deck)
    folder.run("--force", *options)
    with h5py.File(folder / "deck.h5") as file:
        return {name: data[...] for name, data in file.items() if isinstance(data, h5py.Dataset)}


def write_points(folder, **columns):
    np.savetxt(folder / "points.csv", np.column_stack([each.ravel() for each in columns.values()]),
               delimiter=",", header=",".join(columns), comments="")


def mesh(result):
    z, y, x = np.meshgrid(result["z"], result["y"], result["x"], indexing="ij")
    return x, y, z


@pytest.mark.parametrize("name", ["symmetric", "spectral"])
def test_a_symmetric_volume_is_the_half_plane_turned_about_x(folder, name):
    volume = solve(folder, FIELD + PLASMAS[name] + BOX)
    assert volume["phi"].shape == (4, 5, 9) and folder.attributes("/")["format_version"] == 2
    x, y, z = mesh(volume)
    radius = np.hypot(y, z)
    write_points(folder, x=x, y=radius)
    flat = solve(folder, FIELD + PLASMA + LIST + "&solver tolerance = 1e-9 /\n")
    assert "e_z" not in flat and folder.attributes("/")["format_version"] == 1
    outward = flat["e_y"].reshape(x.shape) / np.where(radius > 0, radius, 1)
    for key, expected in {**flat, "e_y": outward * y, "e_z": outward * z}.items():
        if key in NAMES:
            np.testing.assert_allclose(volume[key].ravel(), expected.ravel(), rtol=0, atol=1e-6)
    assert np.isnan(volume["e_z"]).sum() == 1  # at the charge


@pytest.mark.parametrize("name", ["symmetric", "rotated", "oblique"])
def test_a_list_gives_the_values_of_the_volume(folder, name):
    volume = solve(folder, FIELD + PLASMAS[name] + BOX)
    x, y, z = mesh(volume)
    write_points(folder, z=z, x=x, y=y)
    listed = solve(folder, FIELD + PLASMAS[name] + LIST)
    assert np.array_equal(listed["z"], z.ravel()) and listed["phi"].shape == (180,)
    for key in NAMES:
        np.testing.assert_allclose(listed[key], volume[key].ravel(), rtol=0, atol=1e-14)


def test_a_symmetric_volume_costs_little_more_than_its_distinct_rows(folder):
    grid = "&grid x_min = -12, x_max = 4, nx = 4, "
    volume = solve(folder, PLASMA + grid + "y_min = -16, y_max = 16, ny = 33, z_min = -16,"
                                           "z_max = 16, nz = 33 /")
    work = folder.attributes("timing")["eta_evaluations"]
    radii = np.unique(np.hypot(*mesh(volume)[1:]))
    solve(folder, PLASMA + grid + f"y = {', '.join(map(repr, radii.tolist()))} /")
    assert work <= 1.15 * folder.attributes("timing")["eta_evaluations"]


@pytest.mark.parametrize("grid", [BOX, LIST], ids=["box", "list"])
@pytest.mark.parametrize("name", PLASMAS)
def test_shards_and_restarts_give_the_same_bits(folder, name, grid):
    if grid == LIST:
        write_points(folder, **dict(zip("xyz", np.random.default_rng(1).normal(0, 3, (3, 300)))))
    elif "spectral" in name:
        grid = grid.replace("nx = 9", "nx = 150")  # for more than one tile
    solve(folder, FIELD + PLASMAS[name] + grid)
    expected = folder.bits()
    for index in range(3):
        folder.run("--shard", f"{index}/3", "--threads", 1 + index)
    folder.call("merge", "-o", "merged.h5", *folder.path.glob("deck.shard-*.h5"))
    assert folder.bits("merged.h5") == expected
    folder.run("--force", "--walltime", "1e-9", "--threads", 1, status=75)
    (folder / "deck.h5").unlink()
    assert "resuming" in folder.run("--resume")
    assert folder.bits() == expected


def test_progress_is_not_resumed_with_other_z(folder):
    write_points(folder, x=np.arange(9.0), y=np.ones(9), z=np.ones(9))
    folder.deck(PLASMA + LIST)
    folder.run("--walltime", "1e-9", "--threads", 1, status=75)
    write_points(folder, x=np.arange(9.0), y=np.ones(9), z=np.arange(9.0))
    assert "point file" in folder.run("--resume", status=2)


@pytest.mark.skipif(SANITIZED, reason="the sanitizers take memory of their own")
@slow
def test_a_volume_of_256_cubed_streams_to_disk(folder):
    folder.deck(PLASMA + "&grid x_min = -12, x_max = 4, nx = 256, y_min = -6, y_max = 6, ny = 256,"
                "z_min = -6, z_max = 6, nz = 256 /\n&solver tolerance = 0.1 /\n")
    process = folder.start("run", "deck.nml", "--threads", 2, "-q", stderr=None)
    folder.wait_for("deck.h5.partial")
    peak = 0
    while process.poll() is None:
        with open(f"/proc/{process.pid}/status", encoding="utf-8") as status:
            peak = max([peak, *(int(line.split()[1]) for line in status if "VmHWM" in line)])
        time.sleep(0.02)
    assert process.returncode == 0 and 0 < peak < 100_000  # kB; the values alone take 420 MB
    with h5py.File(folder / "deck.h5") as file:
        layer = file["phi_ratio"][:, :, 40]
    (folder / "deck.h5").unlink()
    assert np.array_equal(layer, layer.T) and np.ptp(layer) > 0.1


@pytest.mark.parametrize("grid, said", [
    ("kind = 'polar', r = 1, psi = 0, z = 1", "z"),
    ("x = 1, y = 1, z_min = 0, z_max = 1", "nz"),
    ("x = 1, y = 1, z = 1, nz = 3", "nz")])
def test_a_bad_z_axis_is_refused(folder, grid, said):
    folder.deck(f"{PLASMA}&grid {grid} /\n")
    assert said in folder.run(status=2)


@pytest.mark.parametrize("grid", [BOX, LIST], ids=["box", "list"])
def test_csv_and_info_have_the_third_axis(etawake, folder, grid):
    write_points(folder, x=np.arange(3.0), y=np.ones(3), z=-np.arange(3.0))
    result = solve(folder, FIELD + OBLIQUE + grid)
    folder.call("export", "deck.h5", "-o", "out.csv")
    table = np.genfromtxt(folder / "out.csv", delimiter=",", names=True)
    places = dict(zip("xyz", mesh(result))) if grid == BOX else {}
    for name, values in {**result, **places}.items():
        assert np.array_equal(table[name], values.ravel(), equal_nan=True), name
    assert json.loads(etawake("info", "--json", "deck.h5").stdout)["format_version"] == 2
    assert "z from" in etawake("info", "deck.h5").stdout


def test_xdmf_declares_the_volume(folder):
    solve(folder, PLASMA + BOX)
    folder.call("export", "deck.h5", "-o", "out.xmf")
    grid = ElementTree.parse(folder / "out.xmf").find("Domain/Grid")
    assert grid.find("Topology").get("Dimensions") == "4 5 9"
    assert [(item.text.strip(), item.get("Dimensions")) for item in grid.find("Geometry")] == [
        ("deck.h5:/x", "9"), ("deck.h5:/y", "5"), ("deck.h5:/z", "4")]
    assert {item.get("Dimensions") for item in grid.findall("Attribute/DataItem")} == {"4 5 9"}


@pytest.mark.parametrize("module, reader", [("vtkIOXdmf2", "vtkXdmfReader"),
                                            ("vtkIOXdmf3", "vtkXdmf3Reader")])
@pytest.mark.parametrize("grid", [BOX, LIST], ids=["box", "list"])
def test_vtk_reads_a_real_volume(folder, grid, module, reader):
    module = pytest.importorskip(f"vtkmodules.{module}", reason="needs python3-paraview")
    from vtkmodules.util.numpy_support import vtk_to_numpy

    write_points(folder, x=np.arange(3.0), y=np.ones(3), z=-np.arange(3.0))
    result = solve(folder, FIELD + OBLIQUE + grid)
    folder.call("export", "deck.h5", "-o", "out.xmf")
    reader = getattr(module, reader)()
    reader.SetFileName(str(folder / "out.xmf"))
    reader.Update()
    seen = reader.GetOutputDataObject(0)
    places = mesh(result) if grid == BOX else [result[axis] for axis in "xyz"]
    assert np.array_equal([seen.GetPoint(n) for n in range(seen.GetNumberOfPoints())],
                          np.column_stack([axis.ravel() for axis in places]))
    for name in NAMES:
        assert np.array_equal(vtk_to_numpy(seen.GetPointData().GetArray(name)),
                              result[name].ravel(), equal_nan=True), name
    if grid == BOX:
        assert seen.GetNumberOfCells() == 8 * 4 * 3 and seen.GetCell(0).GetCellDimension() == 3


def notes(axes):
    return " ".join(text.get_text() for text in axes.texts)


@pytest.mark.parametrize("plane, cut, index, labels", [
    (None, "y=2", np.s_[1, 3, :], "xy"), ("z=5.9", "x=-4", np.s_[3, :, 4], "xy"),
    ("y=-2", "z=3", np.s_[2, 1, :], "xz"), ("x=-8", "y=4", np.s_[:, 4, 2], "yz")])
def test_plot_draws_the_chosen_plane(folder, plane, cut, index, labels):
    result = solve(folder, FIELD + OBLIQUE + BOX)
    axes = draw(folder / "deck.h5", plane=plane, field="e_z")
    assert (axes.get_xlabel()[1], axes.get_ylabel()[1]) == tuple(labels)
    assert f"In the plane {(plane or 'z')[0]} = " in notes(axes)
    assert any(line.get_marker() == "o" for line in axes.lines) == (plane is None)
    curve = draw(folder / "deck.h5", plane=plane, cuts=[cut], field="e_z").lines[0]
    assert np.array_equal(curve.get_ydata(), result["e_z"][index])


def test_plot_mirrors_only_what_is_symmetric(folder):
    solve(folder, FIELD + PLASMA + HALF)
    for field, plane, parity in ("e_y", "z=2", -1), ("e_z", "z=2", 1), ("e_z", "y=2", -1):
        above, below = redness(draw(folder / "deck.h5", field=field, plane=plane), (2, 2), (2, -2))
        assert above != 0 and np.sign(below) == parity * np.sign(above)
    assert labelled(draw(folder / "deck.h5"), "cone")
    assert not labelled(draw(folder / "deck.h5", plane="z=2"), "cone")
    for plasma in ROTATED, OBLIQUE:
        solve(folder, plasma + "&grid x_min = -12, x_max = 4, nx = 9, y = 0, 2, 4, 6 /")
        axes = draw(folder / "deck.h5")
        assert axes.get_ylim() == (0, 6) and not labelled(axes, "cone")


def test_plot_of_a_list_finds_its_plane_or_says_that_it_has_none(folder):
    steps = np.arange(1.0, 6)
    write_points(folder, x=-steps, y=np.ones(5), z=steps**2)
    solve(folder, PLASMA + LIST)
    assert "In the plane y = 1" in notes(draw(folder / "deck.h5"))
    write_points(folder, x=-steps, y=steps, z=steps**2)
    solve(folder, PLASMA + LIST)
    assert "seen along z" in notes(draw(folder / "deck.h5"))
    with pytest.raises(Refusal, match="needs a Cartesian grid with a z axis"):
        draw(folder / "deck.h5", plane="z=1")


def test_plot_refuses_a_plane_that_is_not_there(folder):
    solve(folder, PLASMA + BOX)
    folder.call("plot", "deck.h5", "--plane", "x=-4", "--dpi", 50)
    assert "z runs from -3 to 6" in folder.call("plot", "deck.h5", "--plane", "z=7", status=2)
    for text in "r=1", "xy=1", "z", "":
        with pytest.raises(Refusal, match="--plane takes"):
            draw(folder / "deck.h5", plane=text)
