"""Running out of memory is an error like any other: it is named, and saved work is kept."""

import resource
import subprocess

import pytest

from conftest import SANITIZED, need
from deck_tools import check_fixture, errors  # noqa: F401
from run_tools import PLASMA, folder_fixture  # noqa: F401
from sample_tools import LONG

# Refuses one large allocation, the FAIL_AT-th, and says so.
SHIM = r"""
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
static atomic_int count;
static int fails(size_t size)
{
    return size >= 1000000 && ++count == atoi(getenv("FAIL_AT")) && write(2, "refused\n", 8);
}
void *malloc(size_t size) { return fails(size) ? NULL : __libc_malloc(size); }
void *calloc(size_t n, size_t size) { return fails(n * size) ? NULL : __libc_calloc(n, size); }
void *realloc(void *old, size_t size) { return fails(size) ? NULL : __libc_realloc(old, size); }
"""


@pytest.mark.skipif(SANITIZED, reason="the sanitizers have an allocator of their own")
def test_a_sweep_that_runs_out_of_memory_says_so_and_drops_its_locks(folder):
    """Each spectral case plans for all the points, while the sweep holds its lock."""
    subprocess.run([need("cc"), "-shared", "-fPIC", "-o", folder / "shim.so", "-xc", "-"],
                   input=SHIM, text=True, check=True)
    (folder / "points.csv").write_text("x,y\n" + "0,0\n" * 130000)
    folder.deck(PLASMA + "&grid kind = 'points', file = 'points.csv' /\n"
                "&solver tolerance = 0.1, method = 'spectral' /\n"
                "&sweep key = 'particle.speed', values = 0, 0.1 /\n")
    said = []
    for attempt in range(1, 100):
        for made in folder.path.glob("deck.*[5v]"):
            made.unlink()
        said.append(folder.run("--resume", "--threads", 1, status=None,
                               env={"LD_PRELOAD": str(folder / "shim.so"),
                                    "FAIL_AT": str(attempt)}))
        status = folder.started[-1].returncode
        assert not list(folder.path.glob("*.partial/owner.*")), said[-1]
        # clang's OpenMP asks for a megabyte that it can do without.
        assert status == 0 or (status == 1 and "out of memory" in said[-1]), said[-1]
        if "refused\n" not in said[-1]:
            break
    failed = [text for text in said if "out of memory" in text]
    assert attempt < 99 and len(failed) >= 3 and any("case 0 (2 in all)" in text for text in failed)


def cap_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (200 * 10**6,) * 2)


def filled(deck, filler):
    """Up to the limit on a deck's size, with FILL replaced by as many fillers as fit."""
    return deck.replace("FILL", filler * (((1 << 20) - len(deck)) // len(filler)))


START = "&particle speed = 1 /\n&species omega_p = 1, v_th = 1 /\n"
GRID = "&grid x = 1, y = 0 /\n"
WORDY = "-1.2345678901234567e-99"
EVERY_LIST = ("&run fields = 1000000*induced /\n&sweep values = 1000000*1, values2 = 1000000*1 /\n"
              "&grid " + " ".join(f"{key}(1) = 999999*1, {key}(1000000) = 1"
                                  for key in ("x", "y", "z", "r", "psi")) + " /\n")

# The deck, its overrides, and what the refusal says; None if the deck is valid.
GREEDY = {
    "long_axes": (filled("FILL", "&species omega_p=1, v_th=1, axis=1000000*1 /\n"), [],
                  "limit of 64"),
    "one_long_axis": (START + GRID + "&species omega_p=1, v_th=1, axis=1000000*1 /", [],
                      "axis has 1000000 numbers"),
    "far_elements": (filled("FILL", "&species axis(1000000)=1 /\n"), [], "limit of 64"),
    "wide_subscripts": (filled("FILL", "&species axis(1:1000000)=1 /\n"), [], "limit of 64"),
    "unused_axes": (START + GRID + "&species model=static, k_debye=1, AXIS=999999*0, 1 /\n" * 63,
                    [], "axis is not used"),
    "every_list": (filled(START + EVERY_LIST + "&species axis = FILL /", "1 "), [], "not used"),
    "groups_without_keys": (filled("FILL", "&run x / "), [], "needs a key"),
    "placeholders": (START + GRID + "&species model=static, k_debye=1, AXIS=1000000*0 /\n" * 63,
                     [], None),
    "overridden": (START + GRID + "&species omega_p=1, v_th=1, axis=1000000*1 /\n" * 63,
                   [f"species.{n}.axis=" for n in range(2, 65)] + ["grid.x=1000000*1"] * 20, None),
}
if LONG:
    GREEDY["long_resolved_deck"] = (filled(
        START + "&run fields(1:999999:2) = 500000*electric, fields(2:1000000:2) = 500000*induced /"
        f"&grid x(1:999999:2) = 500000*{WORDY}, x(2:1000000:2) = 500000*{WORDY[1:]}, y = 0,"
        " R = 1000000*0, PSI = 1000000*0 /\nFILL", "a\n"), [], None)


@pytest.mark.skipif(SANITIZED, reason="the sanitizers have an allocator of their own")
@pytest.mark.parametrize("name", GREEDY)
def test_any_deck_is_read_or_refused_in_200_mb(check, name):
    deck, overrides, said = GREEDY[name]
    done = check(deck, *(f"--set={word}" for word in overrides), status=2 if said else 0,
                 preexec_fn=cap_memory, env={"OMP_NUM_THREADS": "1"})
    assert any(said in error for error in errors(done)) if said else "&solver" in done.stdout
