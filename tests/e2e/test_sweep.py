"""A deck with a &sweep, run on this machine, and `etawake table`."""

import signal

import h5py
import numpy as np
import pytest
import xarray

from conftest import INPUTS
from queue_tools import MISSES, SPEEDS, SWEEP, case, table
from run_tools import ENDLESS, PLASMA, SMALL, finish, folder_fixture  # noqa: F401

FILES = [case(0), case(1), case(2), "deck.h5", "deck.nml", "deck.sweep.csv"]
# The middle case is long enough to be caught at work.
UNEVEN = PLASMA + ("&grid x_min = -60, x_max = 20, y_min = 1, y_max = 40, ny = 50 /\n"
                   "&sweep key = 'grid.nx', values = 2, 120, 3 /\n")


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.path.iterdir() if path.is_file()}


def test_each_case_is_the_run_of_its_value(folder):
    folder.deck(SWEEP)
    folder.run("--set", "particle.k_max=50")
    assert folder.listing() == FILES
    rows = table(folder)
    assert list(rows["value"]) == SPEEDS and list(rows["status"]) == [0, 0, 0]
    for index, speed in enumerate(SPEEDS):
        folder.run("--set", "sweep.key=", "--set", f"particle.speed={speed}",
                   "--set", "particle.k_max=50", "--set", f"run.output={case(index)}",
                   "-o", "alone.h5", "--force")
        assert folder.bits(case(index)) == folder.bits("alone.h5")
        assert rows["drag_force"][index] == folder.attributes("/", "alone.h5")["drag_force"] < 0
        assert rows["max_error"][index] == table(folder, "alone.h5")["error"].max()
        for name in ("compute_seconds", "wall_seconds"):
            assert rows[name][index] == folder.attributes("timing", case(index))[name] > 0


def test_the_extrema_are_those_of_a_fine_transect(folder):
    folder.deck(PLASMA + "&grid x_min = -20, x_max = -0.5, nx = 391, y = 0 /\n"
                         "&sweep key = 'particle.charge', values = 1, -2 /\n")
    folder.run()
    rows = table(folder)
    assert np.isnan(rows["drag_force"]).all()
    for index in range(2):
        line = table(folder, case(index))
        x, phi = line["x"][::-1], line["phi"][0, ::-1]
        for kind, turn in (("minimum", 2), ("maximum", -2)):
            at = np.flatnonzero(np.diff(np.sign(np.diff(phi))) == turn)[0] + 1
            parabola = np.polyfit(x[at - 1:at + 2], phi[at - 1:at + 2], 2)
            vertex = -parabola[1] / (2 * parabola[0])
            assert rows[f"first_{kind}_x"][index] == pytest.approx(vertex, abs=2e-3)
            assert rows[f"first_{kind}_phi"][index] == pytest.approx(np.polyval(parabola, vertex),
                                                                     abs=1e-5)


def test_both_forms_of_the_table_agree_and_carry_units(folder):
    folder.deck((INPUTS / "dust_argon.nml").read_text()
                + "&sweep key = 'particle.speed', values = 0, 3000 /\n")
    folder.run("-o", "deck.h5", "--set", "grid.nx=2", "--set", "grid.ny=2")
    text = np.genfromtxt(folder / "deck.sweep.csv", delimiter=",", names=True)
    with xarray.open_dataset(folder / "deck.h5") as data:
        assert set(text.dtype.names) == {"case", *data.variables}
        for name, column in data.variables.items():
            assert column.dims == ("value",) and column.attrs["long_name"]
            np.testing.assert_array_equal(column.values, text[name])
        assert [data[name].units for name in ("value", "first_minimum_x", "first_maximum_phi",
                                              "drag_force")] == ["m/s", "m", "V", "N"]
        assert (data.content, data.sweep_key, data.title, data.format_version) == (
            "sweep", "particle.speed", "Dust grain in streaming argon", 1)
    folder.call("export", "deck.h5", "-o", "exported.csv")
    exported = np.genfromtxt(folder / "exported.csv", delimiter=",", names=True)
    assert len(exported.dtype.names) == len(text.dtype.names) - 1
    # A charge at rest has Debye's potential, so a search that succeeds finds nothing.
    assert np.isnan(text["first_maximum_x"][0]) and np.isfinite(text["searched_to"]).all()
    assert list(text["case"]) == [0, 1]


@pytest.mark.parametrize("deck, cause", [
    (SMALL + "&sweep key = 'species.1.v_th', values = 1, 2, -1 /", "v_th = -1"),
    (SMALL + "&species omega_p = 1, v_th = 1 /\n&sweep key = 'species.3.drift', values = 0, 4 /",
     "unstable"),
], ids=["out of range", "unstable"])
def test_a_bad_last_case_is_refused_before_any_is_computed(folder, deck, cause):
    folder.deck(deck)
    assert cause in folder.run(status=2)
    assert folder.listing() == ["deck.nml"]


def test_earlier_work_is_replaced_only_with_force(folder):
    folder.deck(SWEEP)
    folder.run()
    before = snapshot(folder)
    changed = ("--set", "particle.charge=2")
    assert "add --force" in folder.run(status=2)
    assert "add --force" in folder.run("--resume", *changed, status=2)
    assert "already contain" in folder.run("--resume")
    assert snapshot(folder) == before
    heights = table(folder)["first_minimum_phi"]
    for name in ("deck.h5", "deck.sweep.csv", case(0), case(1)):
        (folder / name).unlink()
    assert case(2) in folder.run(status=2)
    assert case(2) in folder.run("--resume", *changed, status=2)
    assert folder.listing() == [case(2), "deck.nml"]
    folder.run("--force", *changed)
    assert (table(folder)["first_minimum_phi"] == 2 * heights).all()


def test_a_longer_list_keeps_the_cases_already_done(folder):
    folder.deck(SWEEP)
    folder.run("--set", "sweep.values=6,3")
    before = snapshot(folder)
    folder.run("--resume", "--force")
    assert list(table(folder)["value"]) == SPEEDS
    assert [snapshot(folder)[case(index)] for index in (0, 1)] == [before[case(0)], before[case(1)]]


def test_a_failed_case_costs_only_its_own_row(folder):
    folder.deck(SWEEP)
    obstacle = folder / (case(1) + ".partial")
    obstacle.touch()
    assert "case 1 of the sweep, with particle.speed = 3, failed" in folder.run(status=1)
    rows = table(folder)
    assert list(rows["status"]) == [0, 1, 0] and list(rows["value"]) == SPEEDS
    assert list(np.isnan(rows["first_minimum_x"])) == [False, True, False]
    assert folder.attributes("/")["missing_cases"] == 1
    before = snapshot(folder)
    obstacle.unlink()
    folder.run("--resume")
    assert list(table(folder)["status"]) == [0, 0, 0]
    assert snapshot(folder)[case(2)] == before[case(2)]


def test_a_table_with_gaps_never_replaces_a_whole_one(folder):
    folder.deck(SWEEP)
    folder.run()
    before = snapshot(folder)
    (folder / (case(1) + ".partial")).touch()
    messages = folder.run("--force", "--set", "particle.charge=2", status=1)
    assert f"{case(1)} was made from another deck" in messages and "is kept" in messages
    for name in ("deck.h5", "deck.sweep.csv", case(1)):
        assert snapshot(folder)[name] == before[name]


def test_missed_points_give_status_3_and_a_whole_table(folder):
    folder.deck(SWEEP)
    arguments = (*MISSES, "--set", "sweep.values=4")
    assert "in 1 of 1 cases some points missed" in folder.run(*arguments, status=3)
    assert [table(folder)[name][0] for name in ("status", "missed_points")] == [3, 1]
    folder.run(*arguments, "--resume", status=3)


@pytest.mark.parametrize("number, status", [(signal.SIGUSR1, 75), (signal.SIGKILL, -9)])
def test_a_stopped_sweep_resumes_to_the_same_bits(folder, number, status):
    folder.deck(UNEVEN)
    process = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for(case(1) + ".partial/data")
    process.send_signal(number)
    finish(process, status)
    assert not {"deck.h5", case(2)} & set(folder.listing())
    first = (folder / case(0)).read_bytes()
    folder.run("--resume")
    assert folder.listing() == FILES and (folder / case(0)).read_bytes() == first
    folder.run("-o", "unbroken.h5")
    assert all(folder.bits(case(i)) == folder.bits(case(i, "unbroken")) for i in range(3))


def test_progress_in_the_first_case_is_not_resumed_with_another_deck(folder):
    folder.deck(ENDLESS + "&sweep key = 'particle.charge', values = 1, 2 /\n")
    process = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for(case(0) + ".partial/data")
    process.terminate()
    finish(process, 75)
    assert "has begun" in folder.run(status=2)
    assert "cannot resume" in folder.run("--resume", "--set", "grid.nx=2", "--set", "grid.ny=2",
                                         status=2)
    assert folder.listing() == [case(0) + ".partial", "deck.nml"]


def test_each_case_chooses_its_own_method(folder):
    folder.deck(SMALL + "&sweep key = 'species.1.collision_rate', values = 0, 0.1 /\n")
    folder.run()
    assert [folder.attributes("/", case(i))["method"] for i in (0, 1)] == ["romberg", "spectral"]
    assert 0 < table(folder)["first_maximum_phi"][1] < table(folder)["first_maximum_phi"][0]


def test_the_walltime_holds_for_the_whole_sweep(folder):
    folder.deck(SMALL + "&sweep key = 'particle.speed', values = 10000*4 /\n")
    assert "stopped by --walltime" in folder.run("--walltime", 0.5, status=75)
    assert "deck.h5" not in folder.listing()


def test_a_running_sweep_is_safe_from_edits_and_from_a_second_run(folder):
    folder.deck(UNEVEN)
    process = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for(case(1) + ".partial/data")
    folder.deck(UNEVEN.replace("speed = 4.0", "speed = 5.0"))
    finish(process, 0)
    assert [folder.attributes("/", case(index))["speed"] for index in range(3)] == [4, 4, 4]
    process = folder.start("run", "deck.nml", "--threads", 1, "--force",
                           "--set", "solver.method=classic", "--set", "sweep.values=400")
    folder.wait_for(case(0) + ".partial/data")
    assert "another run is writing deck.h5" in folder.run("--force", status=1)
    process.terminate()
    finish(process, 75)


def test_shards_take_cases_in_turn_and_table_gathers_them(folder):
    folder.deck(SWEEP)
    assert "no case of the sweep has a result" in folder.call("table", "deck.nml", status=1)
    folder.run("--shard", "0/2")
    assert folder.listing() == [case(0), case(2), "deck.nml"]
    assert f"{case(1)} is missing" in folder.call("table", "deck.nml", status=1)
    assert list(table(folder)["status"]) == [0, 1, 0]
    folder.run(env={"PMI_RANK": "1", "PMI_SIZE": "2"})
    folder.call("table", "deck.nml")
    folder.run("-o", "whole.h5")
    for name in ("first_minimum_x", "first_maximum_phi", "max_error", "status"):
        assert (table(folder)[name] == table(folder, "whole.h5")[name]).all()
    assert "has no &sweep" in folder.call("table", "deck.nml", "--set", "sweep.key=", status=2)


def test_a_shard_checks_the_stability_of_its_own_cases_alone(folder):
    folder.deck(SMALL + "&species omega_p = 1, v_th = 1 /\n"
                        "&sweep key = 'species.3.drift', values = 4, 0, 0.5, 0.2, 0.1, 5 /\n")
    for unstable in ("0/3", "2/3"):
        assert "unstable" in folder.run("--shard", unstable, status=2)
    assert folder.listing() == ["deck.nml"]
    folder.run("--shard", "1/3")
    folder.run("--shard", "6/7")
    assert folder.listing() == [case(1), case(4), "deck.nml"]
    assert "unstable" in folder.run("--shard", "1/3", "--force", "--set", "species.3.drift=4",
                                    "--set", "sweep.key=particle.speed", status=2)


def test_table_takes_a_case_computed_apart_but_not_a_damaged_one(folder):
    folder.deck(SWEEP)
    folder.run()
    expected = table(folder)["first_minimum_x"][1]
    for name in ("deck.h5", "deck.sweep.csv"):
        (folder / name).unlink()
    folder.run("--set", "sweep.key=", "--set", "particle.speed=3", "-o", case(1), "--force")
    (folder / case(2)).write_bytes((folder / case(2)).read_bytes()[:3000])
    assert f"{case(2)} is truncated" in folder.call("table", "deck.nml", status=1)
    assert table(folder)["first_minimum_x"][1] == expected
    assert list(table(folder)["status"]) == [0, 0, 1]


def test_a_point_file_of_the_outputs_name_is_left_alone(folder):
    (folder / "deck.csv").write_text("x,y\n-3,1\n-5,0\n")
    folder.deck(PLASMA + "&grid kind = 'points', file = 'deck.csv' /\n"
                         "&sweep key = 'particle.mach', values = 1, 2 /\n")
    folder.run("--force")
    assert (folder / "deck.csv").read_text() == "x,y\n-3,1\n-5,0\n"
    with h5py.File(folder / case(1)) as file:
        assert list(file["x"]) == [-3, -5] and file.attrs["speed"] == 8


def test_close_values_are_told_apart(folder, etawake):
    values = ["4.0000001", "4.0000002", "4.0000004", "5"]
    folder.deck(PLASMA + "&grid x = -3, y = 1 /\n"
                f"&sweep key = 'particle.speed', values = {', '.join(values)} /")
    said = folder.run()
    assert all(f"particle.speed = {value}" in said for value in values)
    lines = etawake("info", folder / "deck.h5").stdout.splitlines()
    [top] = [n for n, line in enumerate(lines) if "max_error" in line]
    rows = lines[top + 2:top + 6]
    assert [row.split()[lines[top].split().index("value")] for row in rows] == values
    assert {len(row) for row in rows} == {len(lines[top])}
