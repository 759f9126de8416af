"""Loads libetawake and the bridge. ctypes lets go of the GIL for each call to them."""

from __future__ import annotations

import ctypes
import operator
import os
import weakref
from typing import Any, Callable

from . import __path__ as package_folders
from ._structs import Error
from .errors import EtawakeError, InputError, UnstableError, UnsupportedError

# Where the build put the libraries. After an editable install, this file is not there.
FOLDER = os.path.abspath(next((folder for folder in package_folders
                               if os.path.exists(os.path.join(folder, "_library.txt"))),
                              os.path.dirname(__file__)))

# By etawake_code.
EXCEPTIONS = {1: InputError, 2: MemoryError, 3: UnstableError, 4: UnsupportedError}


def load(path: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(f"etawake cannot load {path}: {error}. It needs the libcerf and the "
                          "OpenMP library that it was built with; install them, or load their "
                          "modules") from None


def library_path() -> str:
    """The first that exists of the places which the build wrote down."""
    try:
        with open(os.path.join(FOLDER, "_library.txt"), "rb") as file:
            places = [os.path.normpath(os.path.join(FOLDER, os.fsdecode(line)))
                      for line in file.read().splitlines()]
    except FileNotFoundError:
        raise ImportError(f"{FOLDER} is etawake's source, without its library; install it, or put "
                          "the build's folder 'python' on PYTHONPATH") from None
    return next(filter(os.path.exists, places), places[-1])


library = load(library_path())
# It needs that library, and the loader gives it the one that is loaded.
bridge = load(os.path.join(FOLDER, "_bridge.so"))

library.etawake_problem_record_count.restype = ctypes.c_size_t
library.etawake_version.restype = library.etawake_cause_text.restype = ctypes.c_char_p


def version() -> str:
    return str(library.etawake_version().decode())


def cause_text(cause: int) -> str:
    return str((library.etawake_cause_text(cause) or b"unknown").decode())


def call(function: Callable[..., int], *arguments: Any) -> None:
    """Calls a function that ends with an etawake_error, and raises its message."""
    error = Error()
    code = function(*arguments, ctypes.byref(error))
    if code != 0:
        raise EXCEPTIONS.get(code, EtawakeError)(error.message.decode(errors="replace"))


class Handle:
    """A pointer to one of the library's objects, which is freed with this one."""

    def __init__(self, free: Callable[[ctypes.c_void_p], object], address: int | None = None):
        self._as_parameter_ = self.pointer = ctypes.c_void_p(address)
        # At exit, a daemon thread may still be at work on it.
        weakref.finalize(self, free, self.pointer).atexit = False


def threads_for(amount: int, worth_one: int, most: int) -> int:
    """Each call starts its own threads, so a small one should not start them all."""
    return max(1, min(most, amount // worth_one))


def thread_count(asked: int | None) -> int:
    """None is as many as the command would use."""
    if asked is not None and operator.index(asked) < 1:
        raise InputError(f"threads is {asked}; give 1 or more, or None for the default")
    return int(bridge.bridge_threads(0 if asked is None else min(int(asked), 2**31 - 1)))
