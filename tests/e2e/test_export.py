"""etawake export."""

import csv
import io
import resource
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest
from inspect_tools import ALL_FIELDS, GRIDS, MAP, POLAR, SUBSONIC, SWEEP, positions
from inspect_tools import solve_fixture, sweep_fixture  # noqa: F401

DATASETS = ["phi", "phi_ratio", "error", "status", "phi_induced", "e_x", "e_y"]


def read_csv(text):
    header, *rows = csv.reader(io.StringIO(text))
    return dict(zip(header, np.array(rows, dtype=float).T))


def assert_holds_result(columns, path, datasets=DATASETS):
    with h5py.File(path) as file:
        np.testing.assert_allclose((columns["x"], columns["y"]), positions(file), atol=1e-14,
                                   equal_nan=False)
        for name in datasets:
            np.testing.assert_array_equal(columns[name], file[name][:].ravel())


@pytest.mark.parametrize("kind", GRIDS)
def test_csv_keeps_every_bit(etawake, solve, kind):
    path = solve(ALL_FIELDS + SUBSONIC, GRIDS[kind])
    text = etawake("export", path).stdout
    columns = read_csv(text)
    assert list(columns) == ["r", "psi"] * (kind == "polar") + ["x", "y"] + DATASETS
    assert "-nan" not in text
    assert_holds_result(columns, path)


@pytest.mark.parametrize("shape", [(2, 70001), (300, 301)])
def test_grids_larger_than_a_block(etawake, solve, tmp_path, shape):
    path = solve(SUBSONIC, MAP)
    with h5py.File(path, "r+") as file:
        file["accuracy"].attrs["points"] = np.prod(shape)
        counted = np.arange(np.prod(shape)).reshape(shape)
        for name, values in {"x": np.arange(shape[1]), "y": np.arange(shape[0]) / 2,
                             **dict.fromkeys(("phi", "phi_ratio", "error", "status"), counted)
                             }.items():
            del file[name]
            file[name] = values.astype(float)
    etawake("export", path, "-o", "big.dat", "--field", "phi_ratio")
    rows = (tmp_path / "big.dat").read_text().rstrip().split("\n\n")
    assert len(rows) == shape[0] and rows[-1].count("\n") == shape[1] - 1
    columns = dict(zip(("x", "y", "phi_ratio"), np.loadtxt(tmp_path / "big.dat").T))
    assert_holds_result(columns, path, ["phi_ratio"])


def test_gnuplot_header_names_the_columns(etawake, solve):
    path = solve("&run title = 'Arcs' /\n" + SUBSONIC, POLAR)
    lines = etawake("export", path, "--format", "gnuplot", "--field", "phi").stdout.splitlines()
    assert lines[0] == "# Arcs" and lines[2].startswith("# column 2: psi (degree)")
    assert lines[7] == "# r psi x y phi" and lines[-2].startswith("9 180 -9 0 ")


def test_sweep(etawake, sweep):
    np.testing.assert_equal(read_csv(etawake("export", sweep).stdout), SWEEP)
    assert etawake("export", sweep, "--field", "drag_force").stdout.startswith(
        "value,drag_force\n2,-0.8\n")
    assert "no grid" in etawake("export", sweep, "-o", "sweep.xmf", status=2).stderr


def export_and_move(etawake, solve, tmp_path, kind):
    """An XDMF file in a folder of its own, after it and its result were moved together."""
    for folder in "data", "views":
        (tmp_path / "old" / folder).mkdir(parents=True)
    path = solve(ALL_FIELDS + SUBSONIC, GRIDS[kind], name="old/data/a & <é>.h5")
    etawake("export", path, "-o", "old/views/wake.xmf")
    new = (tmp_path / "old").rename(tmp_path / "new")
    return new / "views" / "wake.xmf", new / "data" / path.name


@pytest.mark.parametrize("kind", GRIDS)
def test_xdmf_refers_to_data_of_the_declared_shape(etawake, solve, tmp_path, kind):
    side, path = export_and_move(etawake, solve, tmp_path, kind)

    def load(item):
        shape = [int(size) for size in item.get("Dimensions").split()]
        if item.get("Format") == "Binary":
            return np.fromfile(side.parent / item.text, count=np.prod(shape)).reshape(shape)
        name, dataset = item.text.split(":")
        with h5py.File(side.parent / name) as file:
            assert np.squeeze(np.empty(shape)).shape == file[dataset].shape
            return file[dataset][:].ravel()

    grid = ElementTree.parse(side).find("Domain/Grid")
    columns = {field.get("Name"): load(field[0]) for field in grid.iter("Attribute")}
    geometry = grid.find("Geometry")
    x, y = (np.meshgrid(load(geometry[0]), load(geometry[1])) if kind == "cartesian"
            else load(geometry[0]).T[:2])
    assert_holds_result({**columns, "x": x.ravel(), "y": y.ravel()}, path)


@pytest.mark.parametrize("module, reader", [("vtkIOXdmf2", "vtkXdmfReader"),
                                            ("vtkIOXdmf3", "vtkXdmf3Reader")])
@pytest.mark.parametrize("kind", GRIDS)
def test_vtk_reads_the_xdmf(etawake, solve, tmp_path, kind, module, reader):
    module = pytest.importorskip(f"vtkmodules.{module}", reason="needs python3-paraview")
    from vtkmodules.util.numpy_support import vtk_to_numpy

    side, path = export_and_move(etawake, solve, tmp_path, kind)
    reader = getattr(module, reader)()
    reader.SetFileName(str(side))
    reader.Update()
    grid = reader.GetOutputDataObject(0)
    x, y, z = np.array([grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())]).T
    columns = {name: vtk_to_numpy(grid.GetPointData().GetArray(name)) for name in DATASETS}
    assert_holds_result({**columns, "x": x, "y": y}, path)
    assert not z.any()
    assert grid.GetNumberOfCells() == {"cartesian": 4 * 3, "polar": 2 * 4, "points": 4}[kind]


# Each has its lists as typed, and then the same grid in order.
DISORDERED = {
    "descending": ("x = 4, -2, -12, y = 1, 3", "x = -12, -2, 4, y = 1, 3"),
    "repeats": ("x = -2, 4, -12, -2, y = 3, 1, 1, 6", "x = -12, -2, 4, y = 1, 3, 6"),
    "volume": ("x = -2, 4, y = 3, 1, 6, z = 2, -1, 5", "x = -2, 4, y = 1, 3, 6, z = -1, 2, 5"),
    "polar": ("kind = 'polar', r = 9, 1, 4, psi = 90, 0, 135",
              "kind = 'polar', r = 1, 4, 9, psi = 0, 90, 135"),
    "fan": ("kind = 'polar', r = 1, 4, psi = 170, 180, -170",
            "kind = 'polar', r = 1, 4, psi = 170, 180, 190"),
}


def export_both_orders(etawake, solve, kind):
    for name, grid in zip(("typed", "ordered"), DISORDERED[kind]):
        path = solve(ALL_FIELDS + SUBSONIC, grid, name=f"{name}.h5")
        etawake("export", path, "--format", "xdmf")
        yield path.with_suffix(".xmf")


def read_items(side):
    """The numbers of each item of an XDMF file, with their declared shapes."""
    for item in ElementTree.parse(side).iter("DataItem"):
        shape = [int(size) for size in item.get("Dimensions").split()]
        if item.get("Format") == "Binary":
            values = np.fromfile(side.parent / item.text, count=np.prod(shape),
                                 dtype={"Float": "f8", "UChar": "u1"}[item.get("NumberType")],
                                 offset=int(item.get("Seek")))
        elif item.get("Format") == "HDF":
            name, dataset = item.text.split(":")
            with h5py.File(side.parent / name) as file:
                values = file[dataset][...]
        else:
            values = np.array(float(item.text))
        yield values.reshape(shape)


@pytest.mark.parametrize("kind", DISORDERED)
def test_xdmf_puts_every_axis_in_order(etawake, solve, kind):
    typed, ordered = (list(read_items(side)) for side in export_both_orders(etawake, solve, kind))
    assert [item.shape for item in typed] == [item.shape for item in ordered]
    for found, expected in zip(typed, ordered):
        np.testing.assert_allclose(found, expected, rtol=0, atol=2e-6, equal_nan=False)


@pytest.mark.parametrize("module, reader", [("vtkIOXdmf2", "vtkXdmfReader"),
                                            ("vtkIOXdmf3", "vtkXdmf3Reader")])
@pytest.mark.parametrize("kind", DISORDERED)
def test_vtk_finds_the_values_between_disordered_points(etawake, solve, kind, module, reader):
    module = pytest.importorskip(f"vtkmodules.{module}", reason="needs python3-paraview")
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersCore import vtkCellCenters, vtkProbeFilter

    readers = [getattr(module, reader)() for _ in range(2)]
    for each, side in zip(readers, export_both_orders(etawake, solve, kind)):
        each.SetFileName(str(side))
    centres = vtkCellCenters()
    centres.SetInputConnection(readers[1].GetOutputPort())
    probed = []
    for each in readers:
        probe = vtkProbeFilter()
        probe.SetInputConnection(centres.GetOutputPort())
        probe.SetSourceConnection(each.GetOutputPort())
        probe.Update()
        arrays = probe.GetOutput().GetPointData()
        assert vtk_to_numpy(arrays.GetArray("vtkValidPointMask")).all()
        probed.append([vtk_to_numpy(arrays.GetArray(name)).copy() for name in DATASETS])
    np.testing.assert_allclose(*probed, rtol=0, atol=2e-6, equal_nan=False)


@pytest.mark.parametrize("existing, output", [("out.csv", "out.csv"), ("out.xmf", "out.xmf"),
                                              ("out.xmf.mesh", "out.xmf")])
def test_only_force_overwrites(etawake, solve, tmp_path, existing, output):
    path = solve(SUBSONIC, POLAR)
    (tmp_path / existing).write_bytes(b"mine")
    before = set(tmp_path.iterdir())
    assert "--force" in etawake("export", path, "-o", output, status=2).stderr
    assert set(tmp_path.iterdir()) == before and (tmp_path / existing).read_bytes() == b"mine"
    etawake("export", path, "-o", output, "--force")
    assert (tmp_path / existing).read_bytes() != b"mine"


def test_a_failed_write_keeps_the_earlier_file(etawake, solve, tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    path = solve(SUBSONIC, MAP)
    (tmp_path / "out.csv").write_text("mine")
    done = etawake("export", path, "-o", "out.csv", "--force", status=1, preexec_fn=limit_file_size)
    assert "cannot write out.csv" in done.stderr
    assert [file.read_text() for file in tmp_path.glob("out*")] == ["mine"]


def test_refusals(etawake, solve):
    solve(name="a:b.h5")
    for options, message in [
            (["-o", "a:b.h5", "--format", "csv", "--force"], "the result itself"),
            (["-o", "out.doc"], "cannot tell the format"), (["--format", "vtk"], "no format"),
            (["--field", "e_x"], "no field 'e_x'"), (["--format", "xdmf"], "colon"),
            (["-o", ".", "--format", "csv", "--force"], "a folder")]:
        assert message in etawake("export", "a:b.h5", *options, status=2).stderr
