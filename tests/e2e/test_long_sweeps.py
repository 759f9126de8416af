"""Sweeps of many cases: their messages, their price, and the stamped results of those without a
grid."""

import re
import signal

import h5py
import numpy as np
import pytest
import xarray

from conftest import slow
from queue_tools import MISSES, case, table
from run_tools import PLASMA, SMALL, finish, folder_fixture, with_fault  # noqa: F401

SPEEDS = "&sweep key = 'particle.speed', min = 1, max = 7, count = 12 /\n"
DECKS = {
    "plain": PLASMA + SPEEDS,
    "fields and a title": PLASMA.replace("4.0", "4.0, charge = -2, k_max = 30") + SPEEDS
    + "&run title = 'µ, and ∞', fields = 'induced', 'density' /",
    "collisions": PLASMA.replace("v_th = 1.0", "v_th = 1.0, collision_rate = 0.1") + SPEEDS,
    "off the axis": PLASMA.replace("v_th = 1.0", "v_th = 1.0, drift_y = 0.5") + SPEEDS,
    "SI, with shares and warnings": """\
&run units = 'si' /
&particle charge = -10000, mass_amu = 1e10, speed = 1 /
&species name = 'argon', density = 1e15, temperature_ev = 0.1, mass_amu = 40 /
&species model = 'static', density = 2e15, temperature_ev = 3 /
&sweep key = 'particle.mach', min = 0.5, max = 2, count = 12 /
""",
}
TIMES = {"wall_seconds", "compute_seconds", "thread_seconds", "seconds_per_inversion", "date",
         "threads"}


def contents(path):
    """All that a file holds but its times, as HDF5 reads it."""
    found = {}

    def take(name, item):
        for key, value in item.attrs.items():
            if not key.isupper() and key not in TIMES:
                kind = item.attrs.get_id(key).dtype.str
                found[name, key] = kind, sorted(value.split("\n")) if key == "list" else repr(value)
        if isinstance(item, h5py.Dataset) and name.rpartition("/")[2] not in TIMES:
            found[name] = item.dtype, item.shape, item[...].tobytes(), [
                [scale.name for scale in scales.values()] for scales in item.dims]

    with h5py.File(path) as file:
        take("/", file)
        file.visititems(take)
    return found


@pytest.mark.parametrize("name", DECKS)
def test_a_stamped_result_is_the_one_that_hdf5_writes(folder, etawake, name):
    folder.deck(DECKS[name])
    (folder / "slow").mkdir()
    for shard in range(2):  # six cases are few enough to be run one by one
        assert "wrote" in folder.run("-o", "slow/deck.h5", "--shard", f"{shard}/2")
    folder.call("table", "deck.nml", "-o", "slow/deck.h5")
    folder.run("--threads", 2, **with_fault("fallocate", "signal=KILL"))  # which a whole run calls
    for index in range(12):
        assert contents(folder / case(index)) == contents(folder / "slow" / case(index))
    stamped, slow = contents(folder / "deck.h5"), contents(folder / "slow/deck.h5")
    assert stamped.pop(("checksums", "list")) and slow.pop(("checksums", "list"))
    assert stamped == slow
    assert "is intact" in etawake("info", "--verify", folder / case(11)).stdout
    for engine in "h5netcdf", "netcdf4":
        with xarray.open_dataset(folder / case(5), engine=engine) as result:
            assert result.phi_ratio.dims == ("y", "x") and result.phi_ratio == 1
    assert "already contain" in folder.run("--resume")


def test_damage_to_a_stamped_result_shows(folder):
    folder.deck(DECKS["plain"])
    folder.run()
    whole = (folder / case(3)).read_bytes()
    (folder / case(3)).write_bytes(whole[:9000] + bytes([whole[9000] ^ 1]) + whole[9001:])
    (folder / case(4)).write_bytes(b"")  # as after a power cut
    assert f"{case(3)} is damaged" in folder.run("--resume", status=2)
    assert "computed 2 cases" in folder.run("--resume", "--force")
    assert (table(folder)["status"] == 0).all()


@pytest.mark.parametrize("deck", [PLASMA, SMALL], ids=["no grid", "maps"])
def test_a_long_sweep_says_nothing_of_each_case(folder, deck):
    folder.deck(deck + SPEEDS)
    lines = [line for line in folder.run().splitlines() if "% of 12 cases" not in line]
    assert len(lines) == 2 and "computed 12 cases" in lines[0]


@slow
def test_a_log_gets_a_line_of_progress_and_a_stop_loses_no_case(folder):
    folder.deck(PLASMA.replace("v_th = 1.0", "v_th = 0.1, collision_rate = 0.001")
                + "&sweep key = 'particle.speed', min = 1, max = 7, count = 10000 /")
    process = folder.start("run", "deck.nml", "--threads", 1)
    while "still" in (line := process.stderr.readline()):
        pass
    assert re.fullmatch(r"etawake: \d+% of 10000 cases after .*\n", line)
    folder.wait_for(case(11))
    process.send_signal(signal.SIGTERM)
    stopped = int(re.search(r"before case (\d+); add --resume", finish(process, 75))[1])
    assert folder.listing() == [*map(case, range(stopped)), "deck.nml"]
    speeds = ",".join(repr(float(folder.attributes("/", case(n))["speed"])) for n in range(stopped))
    assert f"kept {stopped} of" in folder.run("--resume", "--set", f"sweep.values={speeds},9")


def test_only_the_first_cases_with_trouble_report_it(folder):
    folder.deck(SMALL + "&sweep key = 'particle.charge', min = 1, max = 2, count = 12 /")
    said = folder.run(*MISSES, status=3)
    assert said.count("1 of 1 points missed") == said.count("in case ") == 10
    assert "2 more cases had messages" in said and "in 12 of 12 cases" in said


def test_a_case_that_cannot_be_stamped_is_run_as_any_other(folder):
    folder.deck(DECKS["plain"])
    (folder / (case(1) + ".partial")).touch()
    (folder / case(2)).symlink_to("elsewhere.h5")
    assert "case 1 of the sweep, with particle.speed = 1.54545, failed" in folder.run(status=1)
    assert list(np.flatnonzero(table(folder)["status"])) == [1]
    assert (folder / case(2)).is_symlink() and (folder / "elsewhere.h5").exists()


def test_a_full_disk_is_reported_and_leaves_no_stray_file(folder):
    folder.deck(DECKS["plain"])
    said = folder.run(status=1, **with_fault("pwrite64", "error=ENOSPC"))
    assert "No space left" in said and folder.listing() == ["deck.nml"]


def price(etawake, folder, *overrides):
    shown = etawake("check", folder / "deck.nml", *(f"--set={own}" for own in overrides)).stdout
    sizes = {"kB": 1e3, "MB": 1e6, "GB": 1e9}
    return {name: float(number) * sizes[unit]
            for name, number, unit in re.findall(r"estimated (size|memory) +(\S+) (\w+)", shown)}


def test_check_gives_the_size_of_all_the_files(folder, etawake):
    folder.deck(SMALL + "&sweep key = 'grid.nx', min = 100, max = 1200, count = 12 /")
    foreseen = price(etawake, folder)
    folder.run()
    written = sum(path.stat().st_size for path in folder.path.iterdir())
    assert foreseen["size"] == pytest.approx(written, rel=0.1)
    assert 1e6 < foreseen["memory"]


def test_check_prices_cases_that_it_does_not_solve(folder, etawake):
    """The last case has all but a few of 1e10 points, which no machine solves in a minute."""
    folder.deck(SMALL + "&sweep key = 'grid.nx', also = 'grid.ny', values = 99*2, 100000 /")
    shown = etawake("check", folder / "deck.nml", "--threads", 1).stdout
    assert re.search(r"estimated time +\S+ (h|hours|days)\b", shown)
