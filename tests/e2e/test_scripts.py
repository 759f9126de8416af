"""scripts/quickstart and scripts/check leave no test out in silence, and check-layers can fail.

The real scripts and make rules run on a toy project. Its machine is a mock: a package is absent
while its name is in a list, which the stand-ins for dpkg, apt and Python's importer all read.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import SOURCE, need, slow

pytestmark = slow

TOY = {
    "configure.ac": """\
AC_INIT([toy], [1])
AC_CONFIG_AUX_DIR([build-aux])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign])
m4_include([scripts/m4/python.m4])
ETAWAKE_PYTHON
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
""",
    "Makefile.am": """\
check_PROGRAMS =
python_tests = tests/e2e/test_plain.py
include tests/runner.mk
TESTS += unit
noinst_SCRIPTS = etawake
etawake: ; printf '#!/bin/sh\\n' >$@ && chmod +x $@
""",
    "unit": "#!/bin/sh\necho 1..1; echo ok 1",
    "tests/e2e/test_plain.py": "def test_plain(): pass",
    "tests/e2e/test_wants.py": """\
from conftest import need
def test_module(): import scipy
def test_tool(): need('no-such-tool')
""",
    "tests/e2e/test_skips.py": """\
import pytest
@pytest.mark.parametrize('lack', ['a queue', 'root', 'root', ''])
def test_skip(lack): pytest.skip(lack and f'needs {lack}')
""",
    "tests/e2e/test_slow.py": "from conftest import slow\n@slow\ndef test_slow(): pass",
    "tests/e2e/test_layers.py": "def test_script(): pass",
    "tests/e2e/test_figures.py": """\
def test_drawing(): pass
def test_command(etawake): etawake('plot')
""",
    "tests/e2e/test_import.py": "import xarray",
    "mock/sleep": "#!/bin/sh",  # configure waits for the clock to tick
    "mock/id": '#!/bin/sh\necho "$MOCK_UID"',
    "mock/apt-get": """#!/bin/sh
for word; do sed -i "/^$word\\$/d" "$MOCK/absent"; done""",
    "mock/dpkg-query": """#!/bin/sh
[ $# -gt 3 ] || exec cat "$MOCK/absent"
grep -qx -e "$4" "$MOCK/absent" || echo installed""",
    "mock/sitecustomize.py": """\
import os, sys
for name in open(os.environ['MOCK'] + '/absent').read().split():
    if not os.path.exists(os.environ['MOCK'] + '/by_hand'):
        sys.modules[name.replace('python3-', '')] = None
""",
}


class Toy:
    def __init__(self, root):
        self.root, self.mock = root, root / "mock"

    def lacks(self, *packages):
        (self.mock / "absent").write_text("".join(f"{package}\n" for package in packages))

    def run(self, *command, root=False, **variables):
        path = [self.mock, Path(sys.executable).parent, os.environ["PATH"]]
        env = {key: value for key, value in os.environ.items()
               if key in ("HOME", "LD_LIBRARY_PATH")}
        env.update(variables, PATH=os.pathsep.join(map(str, path)), MOCK=str(self.mock),
                   MOCK_UID="0" if root else "1000", PYTEST_DISABLE_PLUGIN_AUTOLOAD="1",
                   PYTHONPATH=os.pathsep.join([str(self.mock), *filter(None, sys.path[1:])]))
        return subprocess.run(command, cwd=self.root, env=env, capture_output=True, text=True,
                              timeout=300)

    def run_ci(self, **variables):
        (self.root / "scripts/lint").chmod(0o755)
        (self.root / "scripts/lint").write_text("#!/bin/sh\n")
        (self.root / ".ci").mkdir(exist_ok=True)
        shutil.copyfile(SOURCE / ".ci/run", self.root / ".ci/run")
        return self.run("bash", ".ci/run", **variables)


def verdict(done):
    return done.returncode == 0, done.stdout.splitlines()[-1]


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    root = tmp_path_factory.mktemp("toy")
    shutil.copytree(SOURCE / "scripts", root / "scripts")
    for folder, _, _ in os.walk(root):
        os.chmod(folder, 0o755)  # the source may be read-only
    for name, text in TOY.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text + "\n")
        (root / name).chmod(0o755)
    for name in "tests/runner.mk", "tests/e2e/conftest.py":
        shutil.copy(SOURCE / name, root / name)
    subprocess.run([need("autoreconf"), "-i"], cwd=root, check=True, capture_output=True)
    return root


@pytest.fixture
def toy(template, tmp_path):
    return Toy(shutil.copytree(template, tmp_path / "toy"))


def test_check_runs_what_it_installs_after_quickstart(toy):
    toy.lacks("python3-pytest")
    assert toy.run("scripts/quickstart", root=True).returncode == 0
    done = toy.run("scripts/check", root=True)
    assert verdict(done) == (True, "2 passed, 0 failed") and "Configuring" in done.stderr


def test_check_finds_what_was_installed_by_hand(toy):
    toy.lacks("python3-pytest", "python3-h5py")
    assert toy.run("scripts/quickstart").returncode == 0
    (toy.mock / "by_hand").touch()  # as by pip, of which dpkg knows nothing
    assert verdict(toy.run("scripts/check")) == (True, "2 passed, 0 failed")


def test_a_run_without_pytest_fails_but_a_subset_passes(toy):
    toy.lacks("python3-pytest")
    done = toy.run("scripts/check")
    assert verdict(done) == (False, "1 passed, 1 failed") and "has no pytest" in done.stdout
    done = toy.run("make", "-C", "build", "check")
    assert done.returncode != 0 and "has no pytest" in done.stdout
    done = toy.run("scripts/check", TESTS="unit")
    assert verdict(done) == (True, "1 passed, 0 failed") and "Configuring" not in done.stderr


def test_a_missing_module_or_tool_fails_and_is_named(toy):
    toy.lacks("python3-scipy", "python3-xarray")
    done = toy.run("scripts/check", TESTS="tests/e2e/test_wants.py tests/e2e/test_import.py")
    assert done.returncode != 0 and re.fullmatch(r"0 passed, [1-9] failed", verdict(done)[1])
    failures = [line for line in done.stdout.splitlines() if line.startswith("FAIL: tests")]
    for name in "scipy", "xarray", "no-such-tool":
        assert any(name in line for line in failures), done.stdout


def test_skips_are_counted_by_their_reason(toy):
    toy.lacks()
    done = toy.run("scripts/check", TESTS="unit tests/e2e/test_skips.py")
    assert done.returncode == 0
    assert [" ".join(line.split()) for line in done.stdout.splitlines()] == [
        "4 skipped:", "2 needs root", "1 needs a queue", "1 no reason given", "1 passed, 0 failed"]


def test_slow_tests_run_on_request_and_once_in_ci(toy):
    toy.lacks()
    shutil.copy(toy.root / "tests/e2e/test_slow.py", toy.root / "tests/e2e/test_plain.py")
    done = toy.run("scripts/check")
    assert verdict(done) == (True, "1 passed, 0 failed") and "1 it is slow" in done.stdout
    done = toy.run("scripts/check", TESTS="tests/e2e/test_slow.py")
    assert verdict(done) == (True, "1 passed, 0 failed")
    assert verdict(toy.run_ci()) == (True, "3 passed, 0 failed")
    done = toy.run("scripts/check", "--sanitizers", "--all")
    assert verdict(done) == (True, "2 passed, 0 failed")


def test_only_the_sanitizers_leave_out_what_they_cannot_watch(toy):
    toy.lacks()
    files = " ".join(f"tests/e2e/test_{name}.py" for name in ("plain", "layers", "figures"))
    assert verdict(toy.run("scripts/check", TESTS=files)) == (True, "4 passed, 0 failed")
    done = toy.run("scripts/check", TESTS=files, SANITIZER_CFLAGS="-fsanitize=address")
    assert verdict(done) == (True, "2 passed, 0 failed")
    assert "1 it runs no code" in done.stdout and "1 it tests what Python draws" in done.stdout


def test_ci_counts_the_tests_of_both_builds(toy):
    toy.lacks()
    assert verdict(toy.run_ci(TESTS="unit")) == (True, "2 passed, 0 failed")
    (toy.root / "unit").write_text(
        "#!/bin/sh\necho 1..1; case $PWD in *sanitizers) echo not ok 1 ;; *) echo ok 1 ;; esac\n")
    assert verdict(toy.run_ci(TESTS="unit")) == (False, "1 passed, 1 failed")


@pytest.mark.parametrize("source, header, allowed", [
    ("app/run/a.c", "store/b.h", True), ("lib/solver/romberg/a.c", "solver/b.h", True),
    ("app/store/a.c", "run/b.h", False), ("lib/plasma/a.c", "util/b.h", False),
    ("app/slurm/a.c", "export/b.h", False), ("app/new/a.c", "util/b.h", False)])
def test_includes_go_one_way(tmp_path, source, header, allowed):
    for folder in "app", "lib", Path(source).parent:
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
    (tmp_path / source).write_text(f'#include "{header}"\n')
    done = subprocess.run([SOURCE / "scripts/check-layers", tmp_path], capture_output=True)
    assert (done.returncode == 0) == allowed and (source.encode() in done.stdout) != allowed
