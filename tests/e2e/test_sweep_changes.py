"""A sweep whose values change keeps the cases that it has, wherever they now belong."""

import random
import signal

import h5py
import pytest

from queue_tools import SWEEP, case, table
from run_tools import PLASMA, finish, folder_fixture, with_fault  # noqa: F401

GRIDLESS = PLASMA + "&sweep key = 'particle.speed', values = 1 /\n"
AGAIN = ("--resume", "--force")


def values(speeds, key="values"):
    return "--set", f"sweep.{key}=" + ",".join(map(str, speeds))


def results(folder):
    """Each case file's bytes, by its speed. They hold its time, so no two runs give the same."""
    found = {}
    for name in folder.listing():
        if name.endswith(".h5") and (".case-" in name or ".unused-" in name):
            found[folder.attributes("/", name)["speed"]] = (folder / name).read_bytes()
    return found


def assert_in_place(folder, speeds):
    assert [name for name in folder.listing() if ".case-" in name] == [
        case(n) for n in range(len(speeds))]
    assert [folder.attributes("/", case(n))["speed"] for n in range(len(speeds))] == list(speeds)
    with h5py.File(folder / "deck.h5") as file:
        assert list(file["scales/flow_speed"]) == list(speeds)
        assert [text.decode() for text in file["cases/fingerprint"]] == [
            folder.attributes("/", case(n))["fingerprint"] for n in range(len(speeds))]


@pytest.mark.parametrize("deck, most", [(SWEEP, 6), (GRIDLESS, 30)], ids=["maps", "no grid"])
def test_any_change_of_the_list_computes_only_the_new_cases(folder, deck, most):
    folder.deck(deck)
    draw = random.Random(most)
    earlier = []
    for _ in range(8):
        speeds = draw.sample([2 + n / 4 for n in range(most)], draw.randint(1, most))
        before = results(folder)
        said = folder.run(*values(speeds), *AGAIN)
        assert_in_place(folder, speeds)
        after = results(folder)
        assert set(earlier) <= set(before)
        assert all(after[speed] == before[speed] for speed in speeds if speed in before)
        if kept := len(set(speeds) & set(before)):
            assert f"computed {len(speeds) - kept} case" in said and f"kept {kept} of" in said
        earlier = speeds


def test_a_value_added_to_the_first_of_two_keys(folder):
    folder.deck(PLASMA + "&sweep key = 'particle.speed', min = 2.1, max = 2.4, count = 4,\n"
                         "key2 = 'species.1.v_th', values2 = 0.3, 0.2, 0.1 /")
    folder.run()
    before = table(folder)
    assert "computed 3 cases" in folder.run("--set", "sweep.max=2.5", "--set", "sweep.count=5",
                                            *AGAIN)
    for name, column in table(folder).items():
        assert column.reshape(3, 5)[:, :4].tobytes() == before[name].tobytes()


def test_repeated_values_each_get_a_file(folder):
    folder.deck(SWEEP)
    folder.run(*values([3, 4, 4, 5]))
    folder.run(*values([4, 5, 5, 3, 3]), *AGAIN)
    assert_in_place(folder, [4, 5, 5, 3, 3])


def test_cases_of_another_deck_are_set_aside_and_named(folder):
    folder.deck(SWEEP)
    folder.run()
    last = (folder / case(2)).read_bytes()
    said = folder.run("--force", "--quiet", "--set", "species.1.v_th=0.9", *values([6]))
    assert f"{case(1)} and 1 more case were not part of this sweep" in said
    assert_in_place(folder, [6])
    assert len([name for name in folder.listing() if ".unused-" in name]) == 2
    assert "computed 1 case" in folder.run(*AGAIN)
    assert (folder / case(2)).read_bytes() == last
    assert folder.attributes("/", case(0))["thermal_mach"] == 6


def test_table_names_what_lies_past_the_last_case_and_moves_nothing(folder):
    folder.deck(SWEEP)
    folder.run()
    before = folder.listing()
    assert f"{case(2)} lies past the last case" in folder.call("table", "deck.nml", "--force",
                                                               *values([6, 3]))
    assert folder.listing() == before


def test_a_refused_run_moves_nothing(folder):
    folder.deck(SWEEP)
    folder.run()
    before = results(folder), folder.listing()
    assert "add --force" in folder.run("--resume", *values([3, 6]), status=2)
    assert (results(folder), folder.listing()) == before


def test_files_that_are_not_results_stay_where_they_are(folder):
    folder.deck(SWEEP)
    (folder / case(7)).write_text("notes")
    assert f"{case(7)} lies past the last case" in folder.run()
    assert (folder / case(7)).read_text() == "notes"


@pytest.mark.parametrize("count", [2, 12])
def test_a_case_that_has_become_unstable_keeps_no_file_under_its_name(folder, count):
    folder.deck(PLASMA + "&species name = 'beam', omega_p = 1, v_th = 1 /\n"
                f"&sweep key = 'species.beam.drift', values = {count}*0, unstable = 'skip' /")
    folder.run()
    assert "set aside" in folder.run("--force", *values([5] + [0] * (count - 1)))
    assert not (folder / case(0)).exists() and table(folder)["status"][0] == 2


def test_a_moved_case_does_not_name_another_as_its_output(folder, etawake):
    folder.deck(SWEEP)
    folder.run()
    assert case(1) in etawake("info", "--deck", folder / case(1)).stdout
    folder.run(*values([3]), *AGAIN)
    for name in folder.listing():
        if ".case-" in name or ".unused-" in name:
            assert "output" not in etawake("info", "--deck", folder / name).stdout


@pytest.mark.parametrize("call", range(1, 7))
def test_a_kill_at_any_rename_loses_no_case(folder, call):
    folder.deck(SWEEP)
    folder.run()
    before = results(folder)
    folder.run(*values([3, 4.5, 6]), *AGAIN, status=-signal.SIGKILL,
               **with_fault("rename,renameat,renameat2", f"signal=KILL:when={call}"))
    assert results(folder) == before
    assert "computed 0 cases" in folder.run(*values([4.5, 6, 3]), *AGAIN)
    assert_in_place(folder, [4.5, 6, 3])
    assert results(folder) == before


def test_saved_progress_moves_with_its_case(folder):
    folder.deck(PLASMA + "&grid x_min = -60, x_max = 20, y_min = 1, y_max = 40, ny = 300 /\n"
                         "&sweep key = 'grid.nx', values = 2, 300 /\n")
    process = folder.start("run", "deck.nml", "--threads", 1)
    folder.wait_for(case(1) + ".partial/data")
    process.terminate()
    finish(process, 75)
    assert f"resuming {case(2)}" in folder.run("--resume", *values([3, 2, 300]))
    assert folder.attributes("timing", case(2))["restarts"] == 1
    assert [name for name in folder.listing() if ".partial" in name or ".unused" in name] == []


def test_shards_that_start_together_keep_every_case(folder):
    folder.deck(GRIDLESS)
    speeds = [3 + n / 8 for n in range(40)]
    folder.run(*values(speeds))
    before = results(folder)
    speeds = [2, *speeds[::-1]]
    for process in [folder.start("run", "deck.nml", "--shard", f"{n}/3", *values(speeds), *AGAIN)
                    for n in range(3)]:
        finish(process, 0)
    folder.call("table", "deck.nml", "--force", *values(speeds))
    assert_in_place(folder, speeds)
    assert {speed: own for speed, own in results(folder).items() if speed != 2} == before
