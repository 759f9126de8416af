"""Running out of memory is an error like any other: it is named, and saved work is kept."""

import subprocess

import pytest

from conftest import SANITIZED, need
from run_tools import PLASMA, folder_fixture  # noqa: F401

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
    """Each case reads the point file again, while the sweep holds its lock."""
    subprocess.run([need("cc"), "-shared", "-fPIC", "-o", folder / "shim.so", "-xc", "-"],
                   input=SHIM, text=True, check=True)
    (folder / "points.csv").write_text("x,y\n" + "0,0\n" * 130000)
    folder.deck(PLASMA + "&grid kind = 'points', file = 'points.csv' /\n"
                "&solver tolerance = 0.1 /\n&sweep key = 'particle.speed', values = 0, 0.1 /\n")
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
