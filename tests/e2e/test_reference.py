"""Every deck in tests/reference, from the deck to the file, against its table."""

import h5py
import numpy as np
import pytest

from conftest import REFERENCE, SANITIZED
from run_tools import folder_fixture  # noqa: F401

DECKS = sorted(deck.stem for deck in REFERENCE.glob("*.nml"))
# How far the tables' own fields can be trusted; see their README.
FIELD_ACCURACY = {"field_driven": 1e-6}


@pytest.mark.parametrize("tolerance", [1e-6] if SANITIZED else [1e-6, 1e-9])
@pytest.mark.parametrize("name", DECKS)
def test_meets_table(folder, name, tolerance):
    table = np.genfromtxt(REFERENCE / f"{name}.csv", delimiter=",", names=True)
    fields = ["e_x", "e_y"] if "r2_ex" in table.dtype.names else []
    folder.call("run", REFERENCE / f"{name}.nml", "--set", f"solver.tolerance={tolerance}",
                "--set", f"run.fields={'electric' if fields else ''}")
    with h5py.File(folder / f"{name}.h5") as file:
        result = {key: data[...] for key, data in file.items() if isinstance(data, h5py.Dataset)}
    axes = [axis for axis in "xyz" if axis in table.dtype.names]
    assert all(np.array_equal(result[axis], table[axis]) for axis in axes)
    assert not result["status"].any() and result["error"].max() <= tolerance
    r = np.linalg.norm([table[axis] for axis in axes], axis=0)
    assert np.abs(result["phi_ratio"] - table["phi_ratio"]).max() <= tolerance
    assert np.abs(r * result["phi"] - table["phi_ratio"]).max() <= tolerance
    for field, column in zip(fields, ("r2_ex", "r2_ey")):
        misses = np.abs(r**2 * result[field] - table[column])[np.isfinite(table[column])]
        assert np.all(misses <= tolerance + FIELD_ACCURACY.get(name, 1e-8))
