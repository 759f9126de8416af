"""scripts/check-layers finds private headers in clients, cycles, and shared include guards."""

import subprocess

import pytest
from conftest import SOURCE


def check(root, files):
    """The script's complaints about a toy tree."""
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    done = subprocess.run([SOURCE / "scripts/check-layers", root], capture_output=True, text=True)
    assert done.returncode == (1 if done.stdout else 0) and not done.stderr
    return done.stdout


def including(*headers):
    return "".join(f'#include "{header}"\n' for header in headers)


def guarded(name):
    return f"/* A header. */\n#ifndef {name}\n#define {name}\n#ifndef M_PI\n#endif\n#endif\n"


def test_a_diamond_is_no_cycle(tmp_path):
    assert not check(tmp_path, {
        "app/util/a.c": including("util/a.h", "util/b.h", "util/c.h", "config.h"),
        "app/util/b.h": including("util/d.h"), "app/util/c.c": including("util/c.h", "util/d.h"),
        "app/util/a.h": guarded("A_H"), "app/util/d.h": guarded("D_H")})


@pytest.mark.parametrize("files", [
    {"app/util/a.h": "util/b.h", "app/util/b.h": "util/a.h"},
    {"app/util/a.c": "util/b.h", "app/util/b.c": "util/a.h"},
    {"lib/solver/x/a.c": "solver/b.h", "lib/solver/b.h": "solver/c.h",
     "lib/solver/c.c": "solver/x/a.h"},
    {"python/bridge/a.c": "b.h", "python/bridge/b.h": "a.h"}])
def test_each_include_of_a_cycle_is_named(tmp_path, files):
    said = check(tmp_path, {name: including(header) for name, header in files.items()})
    assert "cycle" in said and all(f"src/{name}:1:" in said for name in files)


def test_two_headers_may_not_share_a_guard(tmp_path):
    said = check(tmp_path, {"app/util/a.h": guarded("A_H"), "lib/base/a.h": guarded("A_H")})
    assert all(word in said for word in ("A_H", "app/util/a.h", "lib/base/a.h"))


@pytest.mark.parametrize("client", ["app/run/a.c", "python/bridge/a.c", "common/a.c"])
@pytest.mark.parametrize("line", [
    '#include "base/failure.h"', '#include "problem/keys.h"', "#include <models/model.h>",
    '#include "lib/base/work.h"', '#include "../../lib/base/work.h"', '# include "math/eta.h"'])
def test_no_client_includes_a_private_header(tmp_path, client, line):
    assert f"src/{client}:1:" in check(tmp_path, {client: line + "\n"})


def test_clients_and_the_library_share_the_common_helpers(tmp_path):
    text = including("common/format.h", "etawake.h") + "#include <sys/stat.h>\n"
    assert not check(tmp_path, {"app/run/a.c": text, "lib/base/b.c": text, "common/c.c": text})


def test_the_bridge_holds_no_copy_of_the_library(tmp_path):
    said = check(tmp_path, {"python/local.mk": "_bridge_la_LIBADD = libreader.la $(core_libs)\n"})
    assert "copy of the library" in said
