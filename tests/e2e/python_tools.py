"""The Python package of the build tree, for the tests that import it."""

import os
import subprocess
import sys

import numpy as np
import pytest
from conftest import BUILD, REFERENCE, SANITIZED

PACKAGE = BUILD / "python"

if SANITIZED:
    pytest.skip("Python cannot load a library that was built with the sanitizers",
                allow_module_level=True)
if "PYTHON_PACKAGE_TRUE\"]=\"#\"" in (BUILD / "config.status").read_text():
    pytest.skip("this build has no shared library", allow_module_level=True)

sys.path.insert(0, str(PACKAGE))
import etawake as ew  # noqa: E402

# The tests of the plots may have imported it from the source, where there is no library.
ew.__path__.insert(0, str(PACKAGE / "etawake"))


def table(name):
    return np.genfromtxt(REFERENCE / f"{name}.csv", delimiter=",", names=True)


def supersonic():
    """The plasma of that table."""
    return ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1), ew.Static(k_debye=0.125))


def argon(**ions):
    """That of inputs/dust_argon.nml."""
    return ew.Plasma(ew.Maxwellian(density=1e15, temperature_k=300, mass_amu=39.948, **ions),
                     ew.Static(density=1e15, temperature_ev=3), units="si")


def run_python(script, python=sys.executable, path=PACKAGE, status=0, env=None, **options):
    """In a process of its own, which fails the test if it hangs."""
    own = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run([python, "-B", "-c", script], capture_output=True, encoding="utf-8",
                          env={**own, **({"PYTHONPATH": str(path)} if path else {}), **(env or {})},
                          timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done
