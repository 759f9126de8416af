"""Fixtures shared by the end-to-end tests, and TAP output for Automake."""

import os
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ETAWAKE_BUILD", SOURCE / "build")).resolve()
PROGRAM = BUILD / "etawake"
INPUTS = SOURCE / "inputs"
REFERENCE = SOURCE / "tests" / "reference"
SANITIZED = bool(os.environ.get("ETAWAKE_SANITIZERS"))


@pytest.fixture
def etawake(tmp_path):
    """Runs the program in the test's own folder and checks its exit status (None takes any)."""

    def run(*arguments, status=0, env=None, **options):
        options.setdefault("cwd", tmp_path)
        options.setdefault("timeout", 300)
        done = subprocess.run(
            [PROGRAM, *map(str, arguments)], env={**os.environ, **(env or {})},
            capture_output=True, encoding="utf-8", errors="replace", **options)
        assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
        assert status is None or done.returncode == status, done.stderr
        return done

    return run


def pytest_terminal_summary(terminalreporter):
    count = 0
    terminalreporter.write_line("")
    for outcome in ("passed", "skipped", "failed", "error"):
        for report in terminalreporter.stats.get(outcome, []):
            count += 1
            verdict = "ok" if outcome in ("passed", "skipped") else "not ok"
            name = report.nodeid.split("::")[-1].replace("#", "")
            reason = f" # SKIP {report.longrepr[2]}" if outcome == "skipped" else ""
            terminalreporter.write_line(f"{verdict} {count} - {name}{reason}")
    terminalreporter.write_line(f"1..{count}")
