"""A stop takes effect in every phase, and `check` and `submit` foresee what `run` would refuse."""

import contextlib
import os
import re
import signal
import subprocess

import pytest
from conftest import BUILD, PROGRAM
from run_tools import PLASMA, finish, folder_fixture  # noqa: F401

POINT = "&grid x = -1, y = 0 /\n"


def kappas(v_th, drift=0.0):
    """Kappa species are the dearest to evaluate."""
    return "".join(f"&species model = 'kappa', kappa = 1.6, omega_p = 0.1, v_th = {v_th}, "
                   f"drift = {n * drift} /\n" for n in range(62))


COLLIDING = "&species omega_p = 1, v_th = 1, collision_rate = 1e-7 /\n"
# In each, one phase would go on for many times the second that a stop allows it.
PHASES = {
    "stability": ("&particle speed = 1 /\n" + POINT + COLLIDING.replace("1e-7", "1e-25")
                  + kappas(1, 0.015),
                  "while reading and checking the deck"),
    "drag": ("&particle speed = 3000, k_max = 100 /\n" + POINT + COLLIDING + kappas(1),
             "while finding the drag force"),
    "plan": ("&particle speed = 1 /\n" + POINT + kappas(1e-29), "with 0% of"),
    "shared solve": ("&particle speed = 2000 /\n&species omega_p = 1, v_th = 1 /\n" + kappas(1)
                     + "&grid x = -1e3, -2e3, -4e3, y = 0 /\n&solver method = 'spectral' /\n",
                     "with 0% of"),
    "hard points": (PLASMA + "&grid x_min = -60, x_max = -50, nx = 999, y = 30 /\n"
                    "&solver method = 'classic', tolerance = 1e-11 /\n", "with 0% of"),
    "extrema": ("&particle charge = 1 /\n&grid x = 0, y = 0 /\n" + COLLIDING + kappas(1)
                + "&sweep key = 'particle.speed', values = 100 /\n", "while finding the extrema"),
}


@pytest.mark.parametrize("phase", PHASES)
def test_walltime_ends_every_phase(folder, phase):
    deck, words = PHASES[phase]
    folder.deck(deck)
    # The extrema come after the grid, which a busy machine may need longer to finish.
    for seconds in (0.5, 4, 16) if phase == "extrema" else (0.01,):
        said = folder.run("--walltime", seconds, "--threads", 1, "--resume", status=75,
                          env={"ETAWAKE_ISA": "baseline"})
        if words in said:
            break
    assert f"stopped by --walltime {words}" in said
    assert not [name for name in folder.listing() if name.endswith(".h5")]
    assert not list(folder.path.glob("*.partial/owner.*"))
    if phase == "extrema":
        assert (folder / "deck.case-0000.h5.partial/checkpoint").exists()


def test_every_long_phase_says_that_it_goes_on(folder):
    """All run side by side, until each has spoken."""
    doing = {"stability": "checking that the plasma is stable", "drag": "finding the drag force",
             "shared solve": "doing the work that all points share",
             "extrema": "finding the extrema"}
    started = {}
    for n, phase in enumerate(doing):
        (folder / f"{n}.nml").write_text(PHASES[phase][0])
        started[phase] = folder.start("run", f"{n}.nml", "--threads", 1,
                                      env={"ETAWAKE_ISA": "baseline"})
    for phase, process in started.items():
        assert any(line.startswith(f"etawake: still {doing[phase]}, after ")
                   for line in process.stderr)
        process.terminate()
        finish(process, 75)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_the_drag(folder, stop):
    folder.deck(PHASES["drag"][0])
    process = folder.start("run", "deck.nml")
    folder.wait_for("deck.h5.partial/data")
    process.send_signal(stop)
    assert f"stopped by {stop.name} while finding the drag" in finish(process, 75)
    assert folder.listing() == ["deck.nml"]


FROM_PIPE = PLASMA + "&grid kind = 'points', file = 'pipe' /\n"
SWEEP = "&sweep key = 'particle.speed', values = 3, 4 /\n"


def test_a_stop_ends_the_wait_for_a_pipe(folder):
    """Opening a FIFO waits for a writer, and reading it for text. All wait side by side."""
    waiting = []

    def start(name, *command, deck=None):
        os.mkfifo(folder / name)
        if deck:
            (folder / f"{name}.nml").write_text(deck.replace("'pipe'", f"'{name}'"))
        return folder.start(*command, f"{name}.nml" if deck else name)

    with contextlib.ExitStack() as writers:
        for name, command, deck, text in (("deck", "run", None, PLASMA),
                                          ("sweep", "table", None, ""),
                                          ("points", "run", FROM_PIPE, "1 2\n")):
            process = start(name, command, deck=deck)
            print(text, file=writers.enter_context(open(folder / name, "w")), flush=True)
            process.terminate()
            waiting.append((process, "SIGTERM"))
        waiting.append((start("unopened", "run", "--walltime", 0.01), "--walltime"))
        # A sweep opens its point file again for its cases.
        process = start("cases", "run", deck=FROM_PIPE + SWEEP)
        (folder / "cases").write_text("1 2\n")
        process.terminate()
        for process, reason in *waiting, (process, "SIGTERM"):
            process.wait(timeout=30)
            said = finish(process, 75)
            assert f"stopped by {reason}" in said and "error" not in said
    assert not list(folder.path.glob("*.h5*"))


NARROW = "&particle speed = 100, k_max = 100 /\n" + POINT + COLLIDING.replace("1e-7", "1e-20")
REFUSED = {
    "drag": (NARROW, "cannot find the drag force"),
    "drag in a sweep": (NARROW + "&sweep key = 'species.collision_rate', values = 0.1, 1e-20 /\n",
                        "cannot find the drag force"),
    "contour": ("&particle speed = 0 /\n&solver method = 'spectral' /\n" + POINT
                + "&species omega_p = 1, v_th = 1, drift = 30 /\n"
                + "&species omega_p = 1, v_th = 1, drift = -30 /\n"
                + "&species model = 'static', k_debye = 0.755 /\n", "no integration contour"),
    "output": (PLASMA + POINT + "&run output = 'deck.nml' /\n", "is the deck itself"),
}
FORESEEING = [("check",), ("check", "--quick"), ("submit", "--dry-run")]


@pytest.mark.parametrize("fault", REFUSED)
def test_check_and_submit_refuse_what_run_would(folder, fault):
    deck, words = REFUSED[fault]
    folder.deck(deck)
    for command in FORESEEING:
        assert words in folder.call(*command, "deck.nml", status=2)
    assert folder.listing() == ["deck.nml"]
    assert words in folder.run(status=1 if "sweep" in fault else 2)


def test_a_missing_blas_is_foreseen(folder):
    """A copy of the program has another name for the library's file, as if that had gone."""
    found = re.search(r'#define CBLAS_FILE "(.*)"', (BUILD / "config.h").read_text())
    if not found:
        pytest.skip("this build links its BLAS")
    name = found[1].encode()
    program = folder / "etawake"
    program.write_bytes(PROGRAM.read_bytes().replace(name, name[:-4] + b"gone"))
    program.chmod(0o755)
    for method, status in ("romberg", 0), ("spectral", 2):
        folder.deck(f"{PLASMA}{POINT}&solver method = '{method}' /\n")
        for command in *FORESEEING, ("run", "-o", f"{method}.h5"):
            done = subprocess.run([program, *command, "deck.nml"], cwd=folder.path, text=True,
                                  capture_output=True, timeout=300)
            assert done.returncode == status, done.stderr
            assert ("cannot load its BLAS" in done.stderr) == (status != 0)
