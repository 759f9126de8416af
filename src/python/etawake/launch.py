"""Starts a plotting script, or says why this Python cannot.

Even Python 2 must be able to read this file, the package's __init__.py and the scripts that call
it, so types are given in comments here.
"""

import importlib
import os
import signal
import sys
from types import ModuleType  # noqa: F401 (for a type in a comment)

OLDEST_PYTHON = (3, 8)


def end_on_interrupt():
    # type: () -> None
    """Ctrl-C then leaves no traceback, as in the program's other commands."""
    if signal.getsignal(signal.SIGINT) == signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def load(name):
    # type: (str) -> ModuleType
    """This module of etawake.plot. It exits if that cannot be imported."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("etawake: plotting needs Python {}.{} or later with matplotlib and h5py, and {} "
                 "is {}.{}; load a newer one, or name it in ETAWAKE_PYTHON for 'etawake plot'"
                 .format(*(OLDEST_PYTHON + (sys.executable,) + sys.version_info[:2])))
    # Figures go to files, which takes no backend. matplotlib would refuse a name that it does not
    # know, such as the one that a notebook leaves to the commands that it starts.
    os.environ.pop("MPLBACKEND", None)
    try:
        return importlib.import_module("etawake.plot." + name)
    except ImportError as error:
        sys.exit("etawake: plotting needs matplotlib and h5py in {}: {}; install them, or set "
                 "ETAWAKE_PYTHON to a Python that has them".format(sys.executable, error))


def launch(name):
    # type: (str) -> None
    """Runs `main` of that module, and exits with its status."""
    end_on_interrupt()
    sys.exit(load(name).main())
