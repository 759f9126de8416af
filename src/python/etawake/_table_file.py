"""A table's file, read by the program's own code."""

from __future__ import annotations

import ctypes
import weakref
from typing import TYPE_CHECKING

import numpy as np

from ._library import bridge, call
from ._problem import Problem, encoded
from ._structs import BAD_INPUT, BridgeTable
from ._worker import Worker
from .errors import InputError, warn

if TYPE_CHECKING:
    from ._arrays import Array


class TableFile:
    """Raises InputError for a fault in the file's form. The library judges its numbers later."""

    def __init__(self, path: str, in_si: bool) -> None:
        self._own = own = BridgeTable(path=encoded(path), in_si=in_si)
        weakref.finalize(self, bridge.bridge_release_table, ctypes.byref(own)).atexit = False
        worker = Worker()
        status = worker.run(
            lambda: int(bridge.bridge_read_table(ctypes.byref(self._own), worker.stop)))
        messages = (own.messages or b"").decode(errors="replace").split("\n")[:-1]
        if status == BAD_INPUT:
            raise InputError("\n".join(messages))
        if status != 0:
            raise MemoryError("out of memory while reading the table")
        for message in messages:
            warn(message, kind="table_file", key="species.file")

    def columns(self) -> dict[str, Array]:
        return {key.decode(): np.frombuffer(ctypes.string_at(
                    values, self._own.rows * ctypes.sizeof(ctypes.c_double)))
                for key, values in zip(self._own.keys, self._own.values) if key}

    def lend(self, problem: Problem, species: int) -> None:
        """Sets that species' columns with the place of each row. The problem must keep this."""
        call(bridge.bridge_lend_table, ctypes.byref(self._own), problem, species)
