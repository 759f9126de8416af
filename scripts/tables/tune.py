"""Times the solvers with other values of the constants that only set their speed.

Those are the #defines under a comment that names this script; the arguments may pick some. Each is
tried a little lower and higher, in a copy of the source. A row gives the time over that with the
source's value, as a geometric mean over the decks and for the deck that fares worst, and the points
that were flagged. Run it on an idle machine; a constant takes about half a minute.
"""

import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MARKED = r"tune\.py\.\s+\*/\n((?:#define .*\n)+)"
FACTORS = 0.8, 1.25
PAIRS = 5
DECKS = {
    "romberg": ["subsonic", "supersonic", "kappa", "lorentzian", "dust_argon"],
    "spectral": ["subsonic", "supersonic", "kappa", "collisional_argon", "proton_stopping",
                 "proton_helium"],
}


def output_of(*command: object, folder: Path) -> str:
    done = subprocess.run([str(word) for word in command], cwd=folder, capture_output=True,
                          text=True)
    if done.returncode not in (0, 3):
        sys.exit(done.stdout + done.stderr)
    return done.stdout


def build(folder: Path, name: str) -> None:
    output_of("make", "-j4", folder=folder)
    shutil.copy(folder / "etawake", folder / name)


def measure(folder: Path, program: str, deck: str, method: str) -> tuple[float, int]:
    """The seconds, and the flagged points."""
    output_of(folder / program, "run", f"inputs/{deck}.nml", "-o", "tuned.h5", "--force",
              "--threads=1", f"--set=solver.method={method}", folder=folder)
    info = json.loads(output_of(folder / program, "info", "--json", "--no-extrema", "tuned.h5",
                                folder=folder))
    return info["timing"]["compute_seconds"], info["accuracy"]["missed_points"]


def compare(folder: Path, method: str) -> str:
    ratios, flagged = [], 0
    for deck in DECKS[method]:
        pairs = [[measure(folder, program, deck, method) for program in ("trial", "reference")]
                 for _ in range(PAIRS)]
        ratios.append(statistics.median(trial[0] / reference[0] for trial, reference in pairs))
        flagged += pairs[0][0][1]
    return f"mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.2f}, " \
           f"{flagged} flagged"


def tune(folder: Path, source: Path, wanted: list[str]) -> None:
    text = source.read_text()
    for name, value in re.findall(r"#define (\w+) (\S+)", "".join(re.findall(MARKED, text))):
        for factor in FACTORS if name in wanted or not wanted else ():
            trial = float(value) * factor
            source.write_text(text.replace(f"#define {name} {value}", f"#define {name} {trial!r}"))
            build(folder, "trial")
            print(f"{name} {value} -> {trial:.3g}: {compare(folder, source.parent.name)}",
                  flush=True)
            source.write_text(text)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "etawake"
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", "build", "build-s*"))
        output_of("autoreconf", "-fi", folder=folder)
        output_of("./configure", folder=folder)
        build(folder, "reference")
        for source in sorted(folder.glob("src/lib/solver/*/*.[ch]")):
            tune(folder, source, sys.argv[1:])


if __name__ == "__main__":
    main()
