"""A sweep's linked and paired keys, its unstable cases, and what its table gives of them."""

import pickle
import subprocess

import h5py
import numpy as np
import pytest
import xarray

from conftest import INPUTS
from python_tools import ew
from queue_tools import case, table
from run_tools import PLASMA, folder_fixture  # noqa: F401

ARGON = """\
&run units = 'si' /
&particle mach = 1.2, charge = -10 /
&species name = 'argon', density = 1e15, temperature_ev = 0.3, mass_amu = 40 /
&species name = 'the rest', model = 'static', density = 1e15, temperature_ev = 3 /
"""
DENSITIES = "&sweep key = 'species.argon.density', values = 1e14, 4e14, 16e14, "
# Two equal Maxwellians become unstable when their drifts differ by 2.61 v_th.
STREAMS = """\
&particle speed = 4 /
&species omega_p = 1, v_th = 1 /
&species name = 'beam', omega_p = 1, v_th = 1 /
&sweep key = 'species.beam.drift', unstable = 'skip', """
THRESHOLD = 2.61
TWO_KEYS = PLASMA + """\
&sweep key = 'particle.speed', values = 6, 3, 4, key2 = 'species.1.v_th', values2 = 1, 0.5 /
"""


@pytest.mark.parametrize("keys", [
    "also = 'species.the rest.density'",
    "also(2) = ' species.2.density '",
    *(f"key2 = 'species.2.density', values2 = 1e14, 4e14, 16e14, paired = {truth}"
      for truth in (".true.", "T", ".T.", "True")),
])
def test_linked_densities_scale_the_wake(folder, keys):
    folder.deck(ARGON + DENSITIES + keys + " /")
    assert "neutral" not in folder.run()
    rows = table(folder)
    for name in ("first_maximum_x", "measured_wavelength"):  # each goes as the Debye length
        np.testing.assert_allclose(rows[name] / rows[name][0], [1, 1 / 2, 1 / 4], rtol=1e-6)
    with h5py.File(folder / "deck.h5") as file:
        assert "grid" not in file
        resolved = file.attrs["resolved_deck"]
        assert ("sweep_paired" in file.attrs) == ("paired" in keys) != ("sweep_also" in file.attrs)
    folder.deck(resolved)
    assert "already contain" in folder.run("--resume")


@pytest.mark.parametrize("linked", [
    "sweep.also2=species.1.omega_p,particle.charge",
    "sweep.also2='species.1.omega_p', 'particle.charge'",
    "sweep.also2='species.1.omega_p, particle.charge'"])
def test_several_keys_follow_the_second(folder, linked):
    folder.deck(TWO_KEYS)
    folder.run("--set", linked)
    assert folder.attributes("/")["sweep_also2"] == "species.1.omega_p, particle.charge"
    last = folder.attributes("/", case(5))
    assert [last[name] for name in ("speed", "omega_p", "charge", "thermal_mach")] == [4, .5, .5, 8]
    assert folder.attributes("sweep", case(5)) == {
        "key": "particle.speed", "value": 4, "key2": "species.1.v_th", "value2": 0.5}


@pytest.mark.parametrize("keys, words", [
    ("also = 'species.2.densty'", "the nearest known key is 'density'"),
    ("also = 'species.neon.density'", "no species is called 'neon'"),
    ("also = 'density'", "names no group"),
    ("also = 'run.title'", "also = 'run.title' cannot be swept"),
    ("also = 'species.1.density'", "also sets density, and key sets density, which is the same"),
    ("also = 2*'species.2.density'", "also sets density, and also sets density"),
    ("also = 129*'species.2.density'", "also names more than 128 keys"),
    ("also = 'solver.tolerance'", "tolerance = 1e14 is out of range"),
    ("also2 = 'species.2.density'", "also2 needs key2"),
    ("paired = .true.", "paired needs key2"),
    ("paired = yes", "paired = 'yes' is unknown; choose .false. or .true."),
    ("key2 = 'particle.mach', values2 = 1, 2, paired = T", "key has 3 values and key2 has 2"),
    ("unstable = 'ignore'", "choose 'stop' or 'skip'"),
])
def test_a_faulty_link_is_refused(folder, keys, words):
    folder.deck(ARGON + DENSITIES + keys + " /")
    assert words in folder.run(status=2)
    assert folder.listing() == ["deck.nml"]


def test_a_set_of_a_linked_key_is_refused(folder):
    folder.deck(ARGON + DENSITIES + "also = 'species.2.density' /")
    assert "would be ignored" in folder.run("--set", "species.2.density=1e13", status=2)


def test_removing_the_second_key_removes_what_goes_with_it(folder):
    folder.deck(TWO_KEYS.replace("0.5 /", "0.5, 2, paired = T, also2 = 'particle.charge' /"))
    folder.run("--set", "sweep.key2=")
    assert list(table(folder)["value"]) == [6, 3, 4] and "value2" not in table(folder)


@pytest.mark.parametrize("keys, has_range", [
    ("key2 = 'species.1.temperature_ev', values2 = 100, 200", True),
    ("key2 = 'species.1.temperature_ev', values2 = 100, 200, paired = T", False),
    ("also = 'species.1.temperature_ev'", False)])
def test_a_range_needs_one_plasma_along_its_curve(folder, keys, has_range):
    folder.deck("&run units = 'si' / &particle mass_amu = 1 /\n"
                "&species density = 1e25, mass_amu = 5.486e-4, charge_number = -1 /\n"
                f"&sweep key = 'particle.energy_ev', values = 1e3, 2e3, {keys} /")
    folder.run()
    assert ("range" in table(folder)) == has_range


@pytest.mark.parametrize("drifts", [[3, 0, 2.5, 2.7, 1], np.linspace(4, 0, 17).tolist(), [3, 4]],
                         ids=["few", "many", "all unstable"])
@pytest.mark.parametrize("shards", [0, 2])
def test_unstable_cases_are_marked_and_the_rest_computed(folder, drifts, shards):
    folder.deck(STREAMS + f"values = {', '.join(map(str, drifts))} /")
    for shard in range(shards):
        folder.run("--shard", f"{shard}/{shards}")
    said = folder.call("table" if shards else "run", "deck.nml", "--quiet")
    unstable = np.array(drifts) > THRESHOLD
    assert f"in {unstable.sum()} of {len(drifts)} cases" in said and "unstable" in said
    rows = table(folder)
    assert list(rows["status"]) == list(2 * unstable) and list(rows["value"]) == drifts
    assert list(np.isnan(rows["first_minimum_phi"])) == list(unstable)
    assert [(folder / case(n)).exists() for n in range(len(drifts))] == list(~unstable)
    assert folder.attributes("/")["missing_cases"] == 0
    assert "already contain" in folder.run("--resume")
    with pytest.warns(ew.EtawakeWarning) as caught:
        ew.open_result(folder / "deck.h5").close()
    assert [own.message.kind for own in caught] == ["unstable_case"]


def test_skipping_hides_no_other_fault(folder):
    folder.deck(STREAMS + "values = 3, 0, key2 = 'species.1.v_th', values2 = 1, -1 /")
    assert "v_th = -1 is out of range" in folder.run(status=2)
    folder.deck(STREAMS + "values = 3, 0 /")
    assert "unstable" in folder.run("--set", "sweep.unstable=stop", status=2)
    assert folder.listing() == ["deck.nml"]


def test_check_counts_the_unstable_cases_and_shows_a_stable_one(folder, etawake):
    folder.deck(STREAMS + "values = 3, 0.5, 4 /")
    shown = " ".join(etawake("check", folder / "deck.nml").stdout.split())
    assert "first stable case, with species.beam.drift = 0.5" in shown
    assert "unstable, so skipped 2" in shown and "in 1 case" in shown
    none = etawake("check", folder / "deck.nml", "--set", "sweep.values=3,4").stdout
    assert "unstable, so skipped 2" in " ".join(none.split())


def test_python_gives_paired_and_unstable_cases_in_their_places():
    deck = ew.parse_deck(STREAMS + "values = 3, 0, key2 = 'particle.charge', values2 = 5, 7 /",
                         {"sweep.paired": True})
    assert {key: list(values) for key, values in deck.sweep.items()} == {
        "species.beam.drift": [3, 0], "particle.charge": [5, 7]}
    unstable, stable = deck.cases()
    assert "charge = 7\n" in stable.resolved and stable.wake.extrema().minimum_phi < 0
    with pytest.raises(ew.UnstableError):
        pickle.loads(pickle.dumps(unstable)).wake


def test_the_measured_wavelength_is_that_of_a_fine_transect(folder, etawake):
    folder.deck(PLASMA + "&grid x_min = -45, x_max = -0.5, nx = 891, y = 0 /\n"
                         "&sweep key = 'particle.charge', values = 1, -2 /\n")
    folder.run()
    line = table(folder, case(0))
    x, phi = line["x"][::-1], line["phi"][0, ::-1]
    parabolas = [np.polyfit(x[at:at + 3], phi[at:at + 3], 2)
                 for at in np.flatnonzero(np.diff(np.sign(np.diff(phi))))]
    first, _, third = (-b / (2 * a) for a, b, _ in parabolas[:3])
    assert list(table(folder)["measured_wavelength"]) == pytest.approx([first - third] * 2,
                                                                       abs=2e-3)
    found = next(ew.load_deck(folder / "deck.nml").cases()).wake.extrema().measured_wavelength
    assert found == table(folder)["measured_wavelength"][0]
    assert f"{found:#.6g}, from the first extremum" in etawake("info", folder / case(0)).stdout


def test_a_cold_wake_has_the_plasma_wavelength_and_a_slow_one_none(folder):
    folder.deck("&species omega_p = 2, v_th = 0.01 /\n"
                "&sweep key = 'particle.speed', values = 3, 0.001, 0 /")
    folder.run()
    fast, *slow = table(folder)["measured_wavelength"]
    assert fast == pytest.approx(2 * np.pi * 3 / 2, rel=0.02) and np.isnan(slow).all()


def test_the_columns_of_the_csv_keep_their_places(folder):
    folder.deck(TWO_KEYS)
    folder.run()
    assert (folder / "deck.sweep.csv").read_text().splitlines()[0] == (
        "value,value2,first_minimum_x,first_minimum_phi,first_maximum_x,first_maximum_phi,"
        "searched_to,drag_force,compute_seconds,wall_seconds,max_error,missed_points,status,case,"
        "measured_wavelength")


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_two_keys_open_as_a_grid(folder, engine):
    folder.deck(TWO_KEYS)
    folder.run()
    rows = table(folder)
    with xarray.open_dataset(folder / "deck.h5", group="grid", engine=engine) as plain:
        grid = ew.open_result(folder / "deck.h5", grid=True, engine=engine)
        xarray.testing.assert_equal(grid, plain)
    assert grid.first_minimum_x.dims == ("v_th", "speed") and grid.sweep_key == "particle.speed"
    assert grid.speed.long_name == "particle.speed"
    for speed, v_th, place in zip(rows["value"], rows["value2"], rows["first_minimum_x"]):
        point = grid.sel(speed=speed, v_th=v_th)
        assert point.first_minimum_x == place and point.flow_speed == speed


def test_keys_that_end_alike_name_their_axes_in_full(folder):
    folder.deck(ARGON + DENSITIES + "key2 = 'species.the rest.density', values2 = 1e14, 2e14 /")
    folder.run()
    with xarray.open_dataset(folder / "deck.h5", group="grid") as grid:
        assert grid.status.dims == ("species_the_rest_density", "species_argon_density")
        assert grid.species_argon_density.units == "1/m^3"


def test_only_two_unpaired_keys_make_a_grid(folder):
    folder.deck(TWO_KEYS)
    for changes in ["sweep.key2="], ["sweep.paired=T", "sweep.values=3,4"]:
        folder.run("--force", *(f"--set={change}" for change in changes))
        with pytest.raises(ew.InputError, match="without grid=True"):
            ew.open_result(folder / "deck.h5", grid=True)
        assert "\n\n" not in exported(folder)


def exported(folder):
    return folder.start("export", "deck.h5", "--format", "gnuplot",
                        stdout=subprocess.PIPE).communicate()[0]


def test_gnuplot_gets_a_block_for_each_value_of_the_second_key(folder):
    folder.deck(TWO_KEYS)
    folder.run()
    blocks = [np.loadtxt(block.splitlines())[:, :2].tolist()
              for block in exported(folder).split("\n\n")]
    assert blocks == [[[speed, v_th] for speed in (6, 3, 4)] for v_th in (1, 0.5)]


def test_the_shipped_scan_has_its_highest_peak_in_the_coldest_ions(folder):
    folder.deck((INPUTS / "peak_scan.nml").read_text())
    assert "warning" not in folder.run("--set", "sweep.count=5", "--set", "sweep.count2=3")
    peaks = ew.open_result(folder / "peak_scan.h5", grid=True).first_maximum_phi
    assert list(peaks.temperature_ratio) == [1, 10, 100]
    assert (peaks.isel(mach=2).diff("temperature_ratio") > 0).all()
