"""Results and sweep tables for the tests of info, plot and export."""

import h5py
import numpy as np
import pytest

IONS = "&species omega_p = 1, v_th = 1 /\n"
SUBSONIC = "&particle speed = 4 /\n" + IONS
SUPERSONIC = "&particle speed = 32 /\n" + IONS + "&species model = 'static', k_debye = 0.125 /\n"
ALL_FIELDS = "&run fields = 'induced', 'electric' /\n"

MAP = "x_min = -12, x_max = 4, nx = 5, y_min = 0, y_max = 6, ny = 4"
POLAR = "kind = 'polar', r_min = 1, r_max = 9, nr = 3, psi_min = 0, psi_max = 180, npsi = 5"
POINTS = "kind = 'points', file = 'points.txt'"
GRIDS = {"cartesian": MAP, "polar": POLAR, "points": POINTS}

SWEEP = {
    "value": [2, 0.1, 4],
    "first_minimum_x": [-3, np.nan, -5], "first_minimum_phi": [-0.3, np.nan, -0.5],
    "first_maximum_x": [-9, np.nan, -17], "first_maximum_phi": [0.03, np.nan, 0.2],
    "drag_force": [-0.8, -0.1, -0.4], "compute_seconds": [1, 2, 3], "wall_seconds": [2, 3, 4],
    "max_error": [1e-7, 1e-8, 1e-5], "missed_points": [0, 0, 7],
}


@pytest.fixture(name="solve")
def solve_fixture(etawake, tmp_path):
    """Runs a deck and returns the path of its result."""

    def run(plasma=SUBSONIC, grid="x = -1, y = 0", *options, name="wake.h5", status=0):
        (tmp_path / "points.txt").write_text("-3 0\n2 1\n-7 -2\n0 0\n")
        (tmp_path / "wake.nml").write_text(f"{plasma}&grid {grid} /\n", encoding="utf-8")
        etawake("run", "wake.nml", "--force", "--threads", 1, "-o", name, *options, status=status)
        return tmp_path / name

    return run


@pytest.fixture(name="sweep")
def sweep_fixture(tmp_path):
    with h5py.File(tmp_path / "sweep.h5", "w") as file:
        file.attrs.update(format_version=1, content="sweep", sweep_key="particle.speed",
                          title="A sweep")
        for name, column in SWEEP.items():
            file[name] = column
            file[name].attrs.update(units="1", long_name=name.replace("_", " "))
    return tmp_path / "sweep.h5"


def positions(file):
    """The x and y of each point of an open result, in the order of its datasets."""
    if file.attrs["grid_kind"] == "points":
        return file["x"][:], file["y"][:]
    if file.attrs["grid_kind"] == "cartesian":
        return tuple(axis.ravel() for axis in np.meshgrid(file["x"], file["y"]))
    r, psi = (axis.ravel() for axis in np.meshgrid(file["r"], np.radians(file["psi"])))
    return r * np.cos(psi), r * np.sin(psi)
