"""Fixtures shared by the end-to-end tests, and TAP output for Automake."""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ETAWAKE_BUILD", SOURCE / "build")).resolve()
PROGRAM = BUILD / "etawake"
INPUTS = SOURCE / "inputs"
REFERENCE = SOURCE / "tests" / "reference"
SANITIZED = bool(os.environ.get("ETAWAKE_SANITIZERS"))

slow = pytest.mark.skipif(bool(os.environ.get("ETAWAKE_QUICK_TESTS")),
                          reason="it is slow; scripts/check --all runs it")
slow_repeat = pytest.mark.skipif(SANITIZED, reason="quicker tests show the sanitizers this code")

# NumPy's ComplexWarning and SciPy's LinAlgWarning are kinds of RuntimeWarning. NumPy's warning of
# a poor fit is known by its words, since its class differs between versions.
NUMPY_WARNINGS = ["error::RuntimeWarning", "error:The fit may be poorly conditioned",
                  "error:Polyfit may be poorly conditioned",
                  "ignore:numpy.*size changed"]  # from importing netCDF4; NumPy hides it too
SCIPY_WARNINGS = {"scipy.integrate": "IntegrationWarning", "scipy.optimize": "OptimizeWarning"}

# Test files, by name, that the sanitizers have little or nothing to watch in.
WITHOUT_OUR_C = "test_(configure|converged|layers|scripts)"
OF_FIGURES = "test_(.*(plot|figure).*|compared_maps|thinning)"
# Those that are slow as a whole.
SLOW_FILES = ("test_(cold_fluid|collisional_wakes|stability|fields|(magnetised|fermi|oblique)_decks"
              "|table_physics|bench|coarse_grid|doubts|four_languages)")


def pytest_configure(config):
    """A numerical warning fails its test, since the value behind it cannot be trusted."""
    for rule in NUMPY_WARNINGS:
        config.addinivalue_line("filterwarnings", rule)


def why_not_sanitized(item):
    """A test of figures is run if it starts the program itself, and not only through a fixture
    that makes its data."""
    if re.fullmatch(WITHOUT_OUR_C, item.module.__name__):
        return "it runs no code that the sanitizers watch"
    if re.fullmatch(OF_FIGURES, item.module.__name__) and not re.search(
            r"\b(etawake\(|folder\.|PROGRAM\b)", inspect.getsource(item.function)):
        return "it tests what Python draws, which the sanitizers do not watch"
    return None


def pytest_collection_modifyitems(items):
    for item in items:
        if re.fullmatch(SLOW_FILES, item.module.__name__):
            item.add_marker(slow)
        if SANITIZED and (reason := why_not_sanitized(item)):
            item.add_marker(pytest.mark.skip(reason=reason))


def pytest_collection_finish(session):
    """A rule imports its warning's module, which is slow, so only those in use get one."""
    for module, name in SCIPY_WARNINGS.items():
        if module in sys.modules:
            session.config.addinivalue_line("filterwarnings", f"error::{module}.{name}")


def need(tool):
    """Fails the test if the tool is missing, since a skip would let the run pass for whole."""
    if not shutil.which(tool):
        pytest.fail(f"needs {tool}, which is not installed", pytrace=False)
    return tool


def without_phases(messages):
    """Whether a phase lasts long enough to speak depends on the machine."""
    return re.sub(r"^etawake: still .*, after .*\n", "", messages, flags=re.M)


@pytest.fixture
def etawake(tmp_path):
    """Runs the program in the test's own folder and checks its exit status (None takes any)."""

    def run(*arguments, status=0, env=None, **options):
        options.setdefault("cwd", tmp_path)
        options.setdefault("timeout", 300)
        done = subprocess.run(
            [PROGRAM, *map(str, arguments)], env={**os.environ, **(env or {})},
            capture_output=True, encoding="utf-8", errors="replace", **options)
        done.stderr = without_phases(done.stderr)
        assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
        assert status is None or done.returncode == status, done.stderr
        return done

    return run


def remark(outcome, report):
    """Why a test was skipped, or what it lacked."""
    if outcome == "skipped":
        return f" # SKIP {report.longrepr[2]}"
    lack = re.search(r"^(?:E +ModuleNotFoundError: |(?=needs ))(.*)", report.longreprtext, re.M)
    return f": {lack[1]}" if lack else ""


def pytest_terminal_summary(terminalreporter):
    count = 0
    terminalreporter.write_line("")
    for outcome in ("passed", "skipped", "failed", "error"):
        for report in terminalreporter.stats.get(outcome, []):
            count += 1
            verdict = "ok" if outcome in ("passed", "skipped") else "not ok"
            name = report.nodeid.split("::")[-1].replace("#", "")
            terminalreporter.write_line(f"{verdict} {count} - {name}{remark(outcome, report)}")
    terminalreporter.write_line(f"1..{count}")


def pytest_sessionfinish(session, exitstatus):
    """A file that skips itself whole has said why, and is no failure."""
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED and skipped:
        session.exitstatus = pytest.ExitCode.OK
