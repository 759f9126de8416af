"""Results with made-up values, tables with made-up fates, and measures of what was drawn."""

import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from conftest import PROGRAM, SOURCE
from matplotlib.backends.backend_agg import FigureCanvasAgg

sys.path.insert(0, str(SOURCE / "src" / "python"))
from etawake.plot import maps  # noqa: E402

PLASMA = ("&species name = 'ions', omega_p = 1, v_th = 1 /\n"
          "&species name = 'electrons', model = 'static', k_debye = 0.125 /\n")
GRID = "&grid x_min = -60, x_max = 20, nx = 17, y_max = 20, ny = 6 /\n"
DECKS = {
    "wake": f"&particle mach = 2 /\n{PLASMA}{GRID}",
    "machs": f"&run title = 'Three speeds' /\n&particle mach = 1 /\n{PLASMA}{GRID}"
             "&sweep key = 'particle.mach', values = 0.5, 1, 4 /\n",
    "scan": f"&particle mach = 1, charge = -1 /\n{PLASMA}&solver tolerance = 1e-3 /\n"
            "&sweep key = 'particle.mach', values = 1.5, 0.5, 2, 1,\n"
            "key2 = 'species.ions.temperature_ratio', values2 = 4, 2, 8, 16, 32, 64, 1, 128, 256 /",
    "grain": "&run units = 'si' /\n&particle mach = 1.2, charge = -1e4 /\n"
             "&species density = 1e15, temperature_k = 300, mass_amu = 39.948 /\n"
             "&species model = 'static', density = 1e15, temperature_ev = 3 /\n"
             "&grid x_min = -2e-3, x_max = 1e-3, nx = 13, y_max = 1e-3, ny = 5 /\n",
    "pressures": "&run units = 'si' /\n&particle radius = 1.3e-6 /\n"
                 "&species model = 'field_driven', density = 2e14 /\n"
                 "&species model = 'static', density = 2e14, temperature_ev = 8 /\n"
                 "&background gas = 'neon', electric_field = 220 /\n&solver tolerance = 1e-2 /\n"
                 "&grid x = -4e-4, -1e-4, 2e-4, y = 0, 1e-4, 3e-4 /\n"
                 "&sweep key = 'background.pressure', values = 30, 60 /\n",
}


@pytest.fixture(autouse=True, name="few_bands")
def few_bands_fixture(monkeypatch):
    """A map's smooth colours would take most of the time here."""
    monkeypatch.setattr(maps, "BANDS", 15)


@pytest.fixture(name="solved")
def solved_fixture(tmp_path_factory, tmp_path):
    """Copies the files of one of DECKS into the test's folder. Each deck is run only once."""

    def copy(name):
        folder = tmp_path_factory.getbasetemp() / f"solved_{name}"
        if not folder.exists():
            folder.mkdir()
            (folder / f"{name}.nml").write_text(DECKS[name])
            subprocess.run([PROGRAM, "run", "--quiet", "--threads", "1", f"{name}.nml"], cwd=folder,
                           check=True)
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
        return tmp_path / f"{name}.h5"

    return copy


def cases_of(table):
    return sorted(table.parent.glob(f"{table.stem}.case-*.h5"))


def amend(path, attributes=(), **datasets):
    """None removes an attribute."""
    with h5py.File(path, "r+") as file:
        for name, value in dict(attributes).items():
            file.attrs.pop(name, None)
            if value is not None:
                file.attrs[name] = value
        for name, values in datasets.items():
            file.pop(name, None)
            file[name] = values
            file[name].attrs["units"] = "1"
    return path


def stored(path, *names):
    with h5py.File(path) as file:
        return [file[name][:] for name in names]


def made_up(path, kind, values, **axes):
    """The result, with those values of every field on another grid."""
    with h5py.File(path, "r+") as file:
        file["accuracy"].attrs["points"] = values.size
    return amend(path, {"grid_kind": kind}, phi_ratio=values, phi=values, error=0 * values,
                 status=np.zeros(values.shape, np.uint8), **axes)


def without_results(table, status, rows):
    with h5py.File(table, "r+") as file:
        for name, data in [*file.items(), *file["scales"].items()]:
            if isinstance(data, h5py.Dataset) and not name.startswith("value"):
                data[sorted(rows)] = status if name == "status" else np.nan
    for row in rows:
        table.with_name(f"{table.stem}.case-{row:04d}.h5").unlink()


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()] if axes.get_legend() else []


def notes(axes):
    return " ".join(text.get_text() for text in axes.texts).replace("\n", " ")


def colours_at(axes, places):
    """Red, green and blue from 0 to 255, as drawn at each (x, y)."""
    canvas = FigureCanvasAgg(axes.figure)
    canvas.draw()
    x, y = axes.transData.transform(places).astype(int).T
    return np.asarray(canvas.buffer_rgba()).astype(int)[::-1][y, x, :3]
