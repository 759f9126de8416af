"""`etawake submit` and its scripts without a queue: a stand-in for sbatch notes its arguments, and
the tests run the scripts. test_slurm.py has the real thing."""

import os
import re
import signal
import subprocess

import pytest

from advice_tools import follow
from conftest import PROGRAM, SOURCE
from deck_tools import run_tool
from queue_tools import AWKWARD, LIBRARY_PATH, MISSES, SPEEDS, SWEEP, case, job_folder, table
from run_tools import ENDLESS, LONG_SOLVE, PLASMA, SMALL, finish, folder_fixture  # noqa: F401

# Notes each call in a numbered file, and answers as a site's wrapper of sbatch might.
STAND_IN = """\
#!/bin/bash
calls=("$0".*)
[ -e "${calls[0]}" ] && id=$((${#calls[@]} + 1)) || id=1
printf '%s\\0' "$@" >"$0.$id"
[ "$id" != "$REFUSE" ] || { echo "sbatch: error: Invalid account" >&2; exit 1; }
printf '12 hours are left in your allocation\\n%d;cluster\\n' $((id + 700))
"""


class Queue:
    def __init__(self, folder, tools):
        self.folder, self.tools = folder, tools
        for name in ("sbatch", "scontrol"):
            (tools / name).write_text(STAND_IN)
            (tools / name).chmod(0o755)
        self.env = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}", **LIBRARY_PATH}

    def submit(self, *arguments, env=None, **options):
        options.setdefault("stdout", subprocess.DEVNULL)
        return self.folder.call("submit", "deck.nml", *arguments, env={**self.env, **(env or {})},
                                **options)

    def calls(self, tool="sbatch"):
        return [os.fsdecode(path.read_bytes()).split("\0")[:-1]
                for path in sorted(self.tools.glob(tool + ".*"))]

    def start(self, script, cwd="/", **variables):
        process = subprocess.Popen(["bash", script], cwd=cwd, stderr=subprocess.PIPE,
                                   errors="replace", env={**self.env, **variables})
        self.folder.started.append(process)
        return process

    def start_task(self, index, call=-2, **variables):
        return self.start(self.calls()[call][-1], SLURM_ARRAY_JOB_ID="701",
                          SLURM_ARRAY_TASK_ID=str(index), **variables)

    def work(self, tasks, status=0, last_status=0, call=-2):
        """Runs tasks of an array and then its last job, whose messages are returned."""
        for index in tasks:
            finish(self.start_task(index, call), status)
        return finish(self.start(self.calls()[call + 1][-1]), last_status)


@pytest.fixture(name="queue")
def queue_fixture(folder, tmp_path_factory):
    return Queue(folder, tmp_path_factory.mktemp("tools"))


def test_options_reach_sbatch_and_the_scripts(folder, queue):
    with open(folder / "ids", "w") as ids:
        queue.submit("--shards", 8, "--time", "1-2:00:00", "--cpus", 4, "--partition", "long",
                     "--account", "dust", "--max-running", 3, "--", "--mem=2G", stdout=ids)
    assert (folder / "ids").read_text() == "701\n702\n"
    tasks, merge = queue.calls()
    shared = {"--time=1-2:00:00", "--partition=long", "--account=dust", "--mem=2G"}
    own = {"--array=0-7%3", "--cpus-per-task=4", "--signal=B:USR1@60", "--requeue"}
    assert shared | own <= set(tasks) and shared <= set(merge) and not own & set(merge)
    assert "--dependency=afterany:701" in merge
    script = (job_folder(folder.path) / "tasks.sh").read_text()
    assert all(f"\n#SBATCH {option}\n" in script for option in shared | own)


def test_a_dry_run_prints_the_scripts_and_does_nothing_else(folder, queue):
    with open(queue.tools / "printed", "w") as printed:
        queue.submit("--shards", 2, "--dry-run", stdout=printed)
    assert folder.listing() == ["deck.nml"] and not queue.calls()
    queue.submit("--shards", 2)
    assert (queue.tools / "printed").read_text() == "".join(
        (job_folder(folder.path) / name).read_text() for name in ("tasks.sh", "merge.sh"))


@pytest.mark.parametrize("deck", [SMALL, SWEEP], ids=["grid", "sweep"])
def test_awkward_names_stay_text_and_pass_shellcheck(folder, queue, deck):
    folder.deck(deck)
    name = f"-{AWKWARD}\\\n#SBATCH --x"
    (folder / name).mkdir()
    arguments = ("--set", f"run.title={AWKWARD}\\")
    queue.submit("--shards", 2, f"--output={name}/{name}.h5", *arguments,
                 "--", f"--comment={AWKWARD}")
    assert f"--comment={AWKWARD}" in queue.calls()[0]
    queue.work([0, 1])
    assert folder.attributes("/", f"{name}/{name}.h5")["title"] == AWKWARD + "\\"
    assert not list(folder.path.rglob("ran"))
    checked = run_tool("shellcheck", *job_folder(folder / name).glob("*.sh"))
    assert checked.returncode == 0, checked.stdout


def test_plain_scripts_pass_shellcheck(folder, queue):
    queue.submit("--force", "--resume")
    checked = run_tool("shellcheck", *job_folder(folder.path).glob("*.sh"))
    assert checked.returncode == 0, checked.stdout


def test_edits_after_submission_change_nothing(folder, queue):
    deck = PLASMA + "&grid kind = 'points', file = 'points.txt' /\n"
    folder.deck(deck)
    (folder / "points.txt").write_text("".join(f"{-i / 97} {i / 301}\n" for i in range(600)))
    folder.run("-o", "expected.h5")
    queue.submit("--shards", 2)
    finish(queue.start_task(0), 0)
    folder.deck(deck.replace("4.0", "5.0"))
    queue.submit("--shards", 2)
    queue.submit("--shards", 2, "--set", "particle.speed=4", "--resume")
    (folder / "points.txt").write_text("1 1\n")
    queue.work([1], call=0)
    assert folder.bits()[0] == folder.bits("expected.h5")[0]
    assert folder.attributes("/")["deck"] == deck
    assert "exists" in queue.work([0, 1], call=2, last_status=2)


def test_resume_computes_only_what_is_missing(folder, queue):
    queue.submit("--shards", 2)
    assert "task 1 did not finish: see logs/task-1.log" in queue.work([0], last_status=1)
    assert "submitted before, as job 701" in queue.submit("--shards", 2, status=2)
    assert "had 2 shards" in queue.submit("--shards", 3, "--resume", status=2)
    queue.submit("--resume")
    assert "already complete" in finish(queue.start_task(0), 0)
    queue.work([1])
    assert not list((job_folder(folder.path) / "shards").iterdir())
    assert "already complete" in queue.submit("--resume")
    assert "add --force" in queue.submit(status=2)
    assert len(queue.calls()) == 4
    queue.submit("--force", "--set", "particle.speed=5")
    queue.work([0])
    assert folder.attributes("/")["speed"] == 5


def test_a_task_that_misses_points_is_merged_and_reported(folder, queue):
    queue.submit(*MISSES)
    assert "1 of 1 points missed" in queue.work([0], status=3, last_status=3)
    assert folder.attributes("accuracy")["missed_points"] == 1


def test_cheap_cases_share_a_task(folder, queue):
    folder.deck(SWEEP)
    queue.submit("--set", "sweep.values=200*4")
    assert "--array=0-0" in queue.calls()[0]


def arrays(folder, *arguments):
    """The number of tasks that a submission would have."""
    process = folder.start("submit", "deck.nml", "--dry-run", *arguments, stdout=subprocess.PIPE)
    return int(re.search(r"--array=0-(\d+)", process.communicate()[0])[1]) + 1


# Each case has 1e10 points, which no machine solves in five minutes.
HUGE = ("--set", "grid.nx=100000", "--set", "grid.ny=100000")


def test_a_dear_case_has_a_task_of_its_own_as_far_as_an_array_allows(folder):
    folder.deck(SWEEP)
    assert arrays(folder, *HUGE) == 3
    assert arrays(folder, *HUGE, "--set", "sweep.values=1001*4") == 1000


@pytest.mark.parametrize("limit, is_short", [
    ("0:1", True), ("0:00:01", True), ("0-0:0:1", True),
    ("600", False), ("600:00", False), ("10:00:00", False), ("0-10", False), ("1-0:0", False)])
def test_a_short_time_limit_makes_more_tasks(folder, limit, is_short):
    folder.deck(SWEEP)  # a file for each case takes 10 ms, and a task a quarter of its limit
    assert (arrays(folder, "--set", "sweep.values=100*4", "--time", limit) >= 4) == is_short


def test_tasks_take_the_cases_in_turn(folder, queue):
    folder.deck(SWEEP)
    queue.submit("--set", "sweep.values=2001*4", "--shards", 1000)
    finish(queue.start_task(0), 0)
    assert [name for name in folder.listing() if ".case-" in name] == [
        case(0), case(1000), case(2000)]


def test_earlier_cases_are_moved_before_the_tasks_start(folder, queue):
    folder.deck(SWEEP)
    folder.run()
    before = folder.listing(), (folder / case(0)).read_bytes()
    longer = ("--set", "sweep.values=2,6,3,4.5", "--resume", "--force")
    assert arrays(folder, *longer) == 1 and folder.listing() == before[0]
    queue.submit(*longer)
    assert [name for name in folder.listing() if ".case-" in name] == [case(1), case(2), case(3)]
    assert (folder / case(1)).read_bytes() == before[1]


@pytest.mark.parametrize("number, restarts, requeued", [
    (signal.SIGUSR1, 1, [["requeue", "701_1"]]), (signal.SIGUSR1, 2, []), (signal.SIGTERM, 0, []),
], ids=["warned", "warned too often", "cancelled"])
def test_a_task_saves_and_requeues_only_when_warned(folder, queue, number, restarts, requeued):
    folder.deck(ENDLESS.replace("classic", "romberg"))
    queue.submit("--shards", 2, "--requeues", 2)
    task = queue.start_task(1, SLURM_RESTART_COUNT=str(restarts))
    partial = job_folder(folder.path) / "shards" / "1-of-2.h5.partial"
    folder.wait_for(partial / "data")
    task.send_signal(number)
    finish(task, 75)
    assert (partial / "checkpoint").exists() and queue.calls("scontrol") == requeued


def test_a_task_that_saved_nothing_stops_and_names_a_time_limit(folder, queue):
    folder.deck(LONG_SOLVE)
    queue.submit()
    task = queue.start_task(0)
    folder.wait_for(job_folder(folder.path) / "shards/0-of-1.h5.partial/data")
    task.send_signal(signal.SIGUSR1)
    assert "Ask for a time limit of at least" in finish(task, 1) and not queue.calls("scontrol")


@pytest.mark.parametrize("arguments, message", [
    (["--set", "particle.speed=fast"], "speed"),
    (["--shards", "0"], "--shards needs"),
    (["--time", "2h"], "--time needs"),
    (["--account", "a\nb"], "one line"),
    (["other.nml"], "unexpected argument"),
    (["--", "--mem 4G"], "as one word"),
    (["--", "--comment=a\nb"], "as one word"),
    (["--", "--array=1-3"], "would break"),
    (["-o", "deck.nml", "--force"], "the deck itself"),
])
def test_a_bad_request_submits_nothing(folder, queue, arguments, message):
    assert message in queue.submit(*arguments, status=2)
    assert folder.listing() == ["deck.nml"] and not queue.calls()


def test_trouble_with_sbatch_is_explained(folder, queue):
    assert "cannot write" in queue.submit("-o", "absent/deck.h5", status=1)
    assert "cannot run sbatch" in queue.submit(env={"PATH": str(folder.path)}, status=1)
    assert "Invalid account" in queue.submit(env={"REFUSE": "1"}, status=1)
    assert "queued as job 702, but the merge is not" in queue.submit(env={"REFUSE": "3"}, status=1)


@pytest.mark.parametrize("variable, sweep", [("PBS_ARRAY_INDEX", "no"), ("PBS_ARRAYID", "yes")])
def test_the_pbs_template_runs_with_the_variables_of_pbs(folder, queue, variable, sweep):
    folder.deck(SWEEP if sweep == "yes" else SMALL)
    script = (SOURCE / "scripts" / "queue" / "etawake.pbs").read_text()
    for old, new in [("PROGRAM='etawake'", f"PROGRAM='{PROGRAM}'"), ("wake.nml", "deck.nml"),
                     ("SHARDS=8", "SHARDS=2"), ("SWEEP='no'", f"SWEEP='{sweep}'")]:
        script = script.replace(old, new)
    (folder / "job.pbs").write_text(script)
    for task in ({variable: "0"}, {variable: "1"}, {}):
        finish(queue.start(folder / "job.pbs", PBS_O_WORKDIR=folder.path, **task), 0)
    if sweep == "yes":
        assert list(table(folder, "wake.h5")["value"]) == SPEEDS
    else:
        folder.run()
        assert folder.bits("wake.h5") == folder.bits()


def test_the_advice_for_a_refused_merge_job_merges(folder, queue):
    (folder / AWKWARD).mkdir()
    output = f"{AWKWARD}/{AWKWARD}.h5"
    said = queue.submit("-o", output, env={"REFUSE": "2"}, status=1)
    finish(queue.start_task(0), 0)
    follow(folder, said, "but the merge is not")
    assert folder.attributes("accuracy", output)["points"] == 36
