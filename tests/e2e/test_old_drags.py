"""A drag whose cut-off an older revision chose is told wherever it is used, and can be renewed."""

import json
import shutil
import subprocess
import warnings

import h5py
import numpy as np
import pytest
from advice_tools import follow
from conftest import SOURCE
from queue_tools import AWKWARD, case, table
from run_tools import folder_fixture  # noqa: F401

OLD = SOURCE / "tests" / "numerics_2"
WARNING = "whose cut-off an older revision of etawake chose"
CHOSEN = ["grain.h5", "fermi.h5", "grain.shard-1-of-2.h5", "curve.case-0001.h5", "curve.h5"]
SOUND = [OLD / "given.h5", OLD / "given_curve.h5", OLD / "plain_curve.h5",
         *sorted(SOURCE.glob("tests/format_[12]/*.h5")),
         *sorted(SOURCE.glob("tests/unfinished_1/*.h5"))]


def bring(folder, pattern):
    for path in OLD.glob(pattern):
        shutil.copyfile(path, folder / path.name)


def info(folder, name, *options):
    return folder.call("info", "--no-extrema", *options, "--", name, stdout=subprocess.DEVNULL)


def drag(folder, name):
    with h5py.File(folder / name) as file:
        return file["drag_force"][...] if "drag_force" in file else file.attrs["drag_force"]


def spoil(folder, name):
    """Makes the drag one that no revision gives, so that a renewal shows in the number too."""
    with h5py.File(folder / name, "r+") as file:
        if "drag_force" in file:
            file["drag_force"][...] = 7.0
        else:
            file.attrs["drag_force"] = 7.0


@pytest.mark.parametrize("name", CHOSEN)
def test_info_warns_and_its_advice_renews(folder, etawake, name):
    own = f"-{AWKWARD}.h5"
    shutil.copyfile(OLD / name, folder / own)
    spoil(folder, own)
    text = etawake("info", "--no-extrema", "--", own)
    as_json = etawake("info", "--no-extrema", "--json", "--", own)
    assert WARNING in text.stderr and WARNING in as_json.stderr and "WARNING" in text.stdout
    assert WARNING in json.loads(as_json.stdout)["drag_warning"]
    assert WARNING not in follow(folder, text.stderr, WARNING)
    renewed = etawake("info", "--no-extrema", "--json", "--", own)
    assert WARNING not in renewed.stderr + renewed.stdout
    assert "shard-1" in name or np.all(drag(folder, own) < 0)  # only the first shard has a drag
    before, after = json.loads(as_json.stdout), json.loads(renewed.stdout)
    assert (before["fingerprint"], before["content"]) == (after["fingerprint"], after["content"])
    assert before.get("shard", {}).get("index") == after.get("shard", {}).get("index")


def test_other_files_draw_no_warning(etawake):
    for path in SOUND:
        done = etawake("info", "--no-extrema", "--json", path)
        assert WARNING not in done.stderr + done.stdout, path


def test_resume_warns_of_a_finished_result_and_force_renews_it(folder):
    bring(folder, "grain.*")
    spoil(folder, "grain.h5")
    for command in ["run", "-q"], ["submit", "--dry-run"]:
        assert WARNING in folder.call(*command, "grain.nml", "--resume")
    assert WARNING in folder.call("run", "grain.nml", "--resume", "--shard", "1/2")
    assert drag(folder, "grain.h5") == 7
    assert "afresh" in folder.call("run", "grain.nml", "--resume", "--force")
    assert drag(folder, "grain.h5") < 0
    said = folder.call("run", "grain.nml", "--resume", "--force")
    assert "already complete" in said and WARNING not in said


def test_a_stopped_run_is_finished_with_a_new_drag(folder):
    shutil.copytree(OLD / "stopped.h5.partial", folder / "deck.h5.partial",
                    copy_function=shutil.copyfile)
    (folder / "deck.h5.partial").chmod(0o755)  # the source may be read-only
    folder.deck((OLD / "grain.nml").read_text())
    said = folder.run("--resume")
    assert "with 1 of 6 points done" in said and WARNING not in said + info(folder, "deck.h5")
    folder.run("-o", "fresh.h5")
    assert drag(folder, "deck.h5") == drag(folder, "fresh.h5")


@pytest.mark.parametrize("renewed", [None, 0, 1])
def test_a_merged_drag_is_as_old_as_shard_0(folder, renewed):
    bring(folder, "grain.*")
    shards = [f"grain.shard-{index}-of-2.h5" for index in (0, 1)]
    for name in shards:
        spoil(folder, name)
    if renewed is not None:
        follow(folder, info(folder, shards[renewed]), WARNING)
    said = folder.call("merge", "-q", "-o", "both.h5", *shards)
    old = renewed != 0
    assert (drag(folder, "both.h5") == 7) == old
    assert (WARNING in said) == (WARNING in info(folder, "both.h5")) == old
    stored = folder.attributes("/", "both.h5")
    assert ("drag_warning" in stored) == ("drag_numerics" not in stored) == old
    if old:
        follow(folder, said, WARNING)
        assert drag(folder, "both.h5") < 0 and WARNING not in info(folder, "both.h5")


@pytest.mark.parametrize("command", [["table"], ["table", "--force"], ["run", "--resume"]],
                         ids=" ".join)
def test_a_table_is_as_old_as_its_oldest_case(folder, command):
    bring(folder, "curve.*")
    spoil(folder, case(1, "curve"))
    assert f"2 cases of curve.h5 hold a drag {WARNING}" in folder.call(*command, "-q", "curve.nml")
    follow(folder, info(folder, case(0, "curve")), WARNING)
    kept = (folder / case(0, "curve")).read_bytes()
    said = folder.call(*command, "-q", "curve.nml")
    assert said.count(WARNING) == 1 and "1 case of" in said
    assert WARNING in info(folder, "curve.h5")
    assert WARNING in folder.attributes("/", "curve.h5")["drag_warning"]
    assert WARNING not in follow(folder, said, WARNING) + info(folder, "curve.h5")
    assert (folder / case(0, "curve")).read_bytes() == kept
    folder.call("run", "curve.nml", "-o", "fresh.h5")
    for column in "drag_force", "stopping_power", "range":
        assert list(table(folder, "curve.h5")[column]) == list(table(folder, "fresh.h5")[column])


def test_a_share_of_a_sweep_and_its_submission_warn(folder):
    bring(folder, "curve.*")
    assert "2 cases of" in folder.call("submit", "curve.nml", "--resume", "--dry-run",
                                       stdout=subprocess.DEVNULL)
    follow(folder, folder.call("run", "curve.nml", "--resume", "--shard", "1/2"), WARNING)
    assert [WARNING in info(folder, case(index, "curve")) for index in (0, 1)] == [True, False]


def test_an_old_table_of_new_cases_is_written_again(folder):
    folder.deck((OLD / "curve.nml").read_text())
    folder.run()
    with h5py.File(folder / "deck.h5", "r+") as file:
        del file.attrs["drag_numerics"]
    assert "now contain" in folder.call("table", "deck.nml")
    assert WARNING not in info(folder, "deck.h5")


def test_the_export_and_figure_of_a_table_warn(etawake, tmp_path):
    assert WARNING in etawake("export", OLD / "curve.h5").stderr
    assert etawake("export", OLD / "given_curve.h5").stderr == ""
    assert WARNING in etawake("plot", OLD / "curve.h5", "-o", "curve.svg").stderr
    assert "An older revision chose" in (tmp_path / "curve.svg").read_text()


def test_the_new_drag_can_be_had_without_the_grid(etawake):
    deck = etawake("info", "--deck", OLD / "grain.h5").stdout
    assert "drag" in etawake("check", "--quick", "/dev/stdin", input=deck).stdout


def test_python_warns_alike(folder):
    from python_tools import ew
    for name in "grain.h5", "fermi.h5", "curve.h5":
        own = folder / f"{AWKWARD} {name}"
        shutil.copyfile(OLD / name, own)
        with pytest.warns(ew.EtawakeWarning, match=WARNING) as caught, ew.open_result(own) as old:
            assert WARNING in old.attrs["drag_warning"]
        follow(folder, "\n".join(str(each.message) for each in caught), WARNING)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ew.EtawakeWarning)
        warnings.filterwarnings("error", f".*{WARNING}", ew.EtawakeWarning)
        for path in *folder.path.glob("*.h5"), *SOUND:
            if "shard" not in path.name:
                ew.open_result(path).close()
