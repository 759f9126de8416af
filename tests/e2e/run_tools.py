"""What the tests of runs, shards and restarts share."""

import os
import subprocess
import time

import h5py
import pytest

from conftest import PROGRAM, need, without_phases

PLASMA = """\
&particle speed = 4.0 /
&species omega_p = 1.0, v_th = 1.0 /
&species model = 'static', k_debye = 0.25 /
"""
SMALL = PLASMA + "&grid x_min = -12, x_max = 4, nx = 9, y_min = 0, y_max = 6, ny = 4 /\n"
# Hours of work, for runs that are never meant to finish.
ENDLESS = PLASMA + ("&grid x_min = -60, x_max = 20, nx = 1000, y_min = 1, y_max = 40, ny = 1000 /\n"
                    "&solver method = 'classic' /\n")
# The waves never fade, so the shared solve takes many seconds.
LONG_SOLVE = """\
&particle speed = 32 /
&species omega_p = 1, v_th = 1 /
&species model = 'static', k_debye = 0.125 /
&grid x_min = -3e5, x_max = 100, nx = 200, y_min = 0, y_max = 1e5, ny = 200 /
&solver method = 'spectral', tolerance = 1e-9 /
"""

QUEUE_VARIABLES = ("SLURM_", "OMPI_", "PMI_", "PBS_", "OMP_", "NCPUS", "NSLOTS")


class Folder:
    """A test's own folder, with `deck.nml` in it, and ways to run the program there."""

    def __init__(self, path):
        self.path = path
        self.started = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.started:
            if process.poll() is None:
                process.kill()
                process.communicate()

    def __truediv__(self, name):
        return self.path / name

    def deck(self, text):
        (self.path / "deck.nml").write_text(text, encoding="utf-8")

    def start(self, *arguments, under=(), env=None, **options):
        own = {key: value for key, value in os.environ.items()
               if not key.startswith(QUEUE_VARIABLES)}
        options.setdefault("stderr", subprocess.PIPE)
        process = subprocess.Popen(
            [*map(str, under), PROGRAM, *map(str, arguments)], cwd=self.path, encoding="utf-8",
            env={**own, **(env or {})}, **options)
        self.started.append(process)
        return process

    def call(self, *arguments, status=0, **options):
        """Runs a command to its end, and returns its messages."""
        return finish(self.start(*arguments, **options), status)

    def run(self, *arguments, **options):
        return self.call("run", "deck.nml", *arguments, **options)

    def wait_for(self, name):
        deadline = time.monotonic() + 60
        while not (self.path / name).exists():
            assert time.monotonic() < deadline, f"{name} never appeared"
            time.sleep(0.002)

    def listing(self):
        return sorted(entry.name for entry in self.path.iterdir())

    def bits(self, name="deck.h5"):
        """Everything in a result that must not depend on how the work was divided."""
        with h5py.File(self.path / name) as file:
            arrays = {key: (value.shape, value[...].tobytes(), value.attrs["units"],
                            value.attrs["long_name"], [len(scales) for scales in value.dims])
                      for key, value in file.items() if isinstance(value, h5py.Dataset)}
            return (arrays, dict(file.attrs), dict(file["accuracy"].attrs),
                    file["timing"].attrs["eta_evaluations"])

    def attributes(self, group, name="deck.h5"):
        with h5py.File(self.path / name) as file:
            return dict(file[group].attrs)


def finish(process, status):
    messages = without_phases(process.communicate(timeout=300)[1] or "")
    assert "Sanitizer" not in messages and "runtime error" not in messages, messages
    assert status is None or process.returncode == status, messages
    return messages


@pytest.fixture(name="folder")
def folder_fixture(tmp_path):
    with Folder(tmp_path) as folder:
        folder.deck(SMALL)
        yield folder


def usable(*prefix):
    """A command prefix whose tool must be installed. Where it does not work, the test skips."""
    need(prefix[0])
    tried = subprocess.run([*prefix, "true"], capture_output=True, text=True, errors="replace")
    if tried.returncode != 0:
        pytest.skip(f"{prefix[0]} cannot be used here: " + tried.stderr.partition("\n")[0])
    return prefix


def with_fault(calls, fault):
    """Options that make strace tamper with system calls. LeakSanitizer cannot run under it."""
    return {"under": usable("strace", "-fqq", "-o", os.devnull, "-e", f"trace={calls}", "-e",
                            f"inject={calls}:{fault}"),
            "env": {"ASAN_OPTIONS": "detect_leaks=0"}}
