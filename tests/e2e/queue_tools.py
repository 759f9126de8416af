"""What the tests of sweeps and queue jobs share."""

import os

import h5py

from run_tools import SMALL

# Jobs get a bare environment, but the program may need this to start.
LIBRARY_PATH = {"LD_LIBRARY_PATH": os.environ.get("LD_LIBRARY_PATH", "")}
SPEEDS = [6.0, 3.0, 4.5]
SWEEP = SMALL + "&sweep key = 'particle.speed', values = 6, 3, 4.5 /\n"
# The paper's scheme cannot reach this tolerance far from the charge.
MISSES = ("--set", "solver.method=classic", "--set", "solver.tolerance=1e-11",
          "--set", "grid.x=-50", "--set", "grid.y=20")
# Shell, sbatch, printf and glob patterns, none of which may be taken for more than text.
AWKWARD = "a b'c\"d $HOME $(touch ran) `touch ran` %j %s #;*é’"


def case(index, stem="deck"):
    return f"{stem}.case-{index:04}.h5"


def table(folder, name="deck.h5"):
    with h5py.File(folder / name) as file:
        return {key: value[...] for key, value in file.items() if isinstance(value, h5py.Dataset)}


def job_folder(parent):
    (found,) = [path for path in parent.iterdir() if ".job-" in path.name]
    return found
