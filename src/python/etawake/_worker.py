"""Runs the library's long calls so that Ctrl-C stops them."""

from __future__ import annotations

import ctypes
import threading
from typing import Callable, TypeVar

from ._library import bridge

Result = TypeVar("Result")

# A wait does not notice a signal that went to another thread, nor _thread.interrupt_main.
POLL_SECONDS = 0.05


class Worker:
    """Does one call at a time on a new thread, while the caller waits where signals reach it.

    Any exception in the caller sets the flag `stop`, which the library watches. OpenMP's threads
    belong to the thread that starts them and end with it, so a fork inherits none to wait for.
    """

    def __init__(self) -> None:
        self.stop = ctypes.pointer(ctypes.c_int())
        self._lock = threading.Lock()
        self._failures: list[BaseException] = []
        self._last: tuple[threading.Thread, threading.Event] | None = None

    def fail(self, error: BaseException) -> None:
        """From any thread: stops the work, and has `run` raise the first such error."""
        self._failures.append(error)
        bridge.bridge_set_flag(self.stop, 1)

    @property
    def has_failed(self) -> bool:
        return bool(self._failures)

    def run(self, work: Callable[[], Result], quick: bool = False) -> Result:
        """Quick work, which starts no threads and runs no Python, is done on the calling thread."""
        with self._lock:
            self._wait()  # for work that a second Ctrl-C left behind
            self._failures.clear()
            self.stop[0] = 0
            return work() if quick else self._run_apart(work)

    def _run_apart(self, work: Callable[[], Result]) -> Result:
        results: list[Result] = []
        done = threading.Event()

        def attempt() -> None:
            try:
                results.append(work())
            except BaseException as error:
                self.fail(error)
            finally:
                done.set()

        thread = threading.Thread(target=attempt, name="etawake")
        self._last = thread, done
        try:
            thread.start()
            self._wait()
        except BaseException as error:
            self.fail(error)
            self._wait()
            raise
        if self._failures:
            raise self._failures[0]
        return results[0]

    def _wait(self) -> None:
        # An interrupted join would mark a running thread as ended, so it comes last.
        if self._last:
            thread, done = self._last
            while thread.is_alive():
                if done.wait(POLL_SECONDS):
                    thread.join()
            self._last = None
