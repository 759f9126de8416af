"""Runs the library's long calls so that Ctrl-C stops them."""

from __future__ import annotations

import ctypes
import os
import queue
import threading
from typing import Callable, TypeVar

from ._library import bridge, library

Result = TypeVar("Result")

# A wait does not notice a signal that went to another thread, nor _thread.interrupt_main.
POLL_SECONDS = 0.05

# LLVM's OpenMP corrupts its memory if a thread that has run tasks ends, so there they are kept.
KEEP_THREADS = hasattr(bridge, "__kmpc_fork_call")

_idle: list[tuple[threading.Thread, queue.SimpleQueue[Callable[[], None]]]] = []
# Each call that is under way or waiting. A child keeps its parent's for ever, since what they were
# working on may be half changed, and must not be freed.
_calls: dict[object, tuple[Worker, object]] = {}
_forsaken: list[object] = []


def _after_fork() -> None:
    library.etawake_after_fork()
    _idle.clear()
    for worker, _ in _calls.values():
        worker.forsake()
    _forsaken.append(dict(_calls))
    _calls.clear()


os.register_at_fork(before=library.etawake_before_fork, after_in_parent=library.etawake_after_fork,
                    after_in_child=_after_fork)


def _serve(inbox: queue.SimpleQueue[Callable[[], None]]) -> None:
    inbox.get()()
    while KEEP_THREADS:
        _idle.append((threading.current_thread(), inbox))
        inbox.get()()


def _thread_for(job: Callable[[], None]) -> threading.Thread:
    """An idle one, which begins the job at once, or a new one that has yet to be started."""
    try:
        thread, inbox = _idle.pop()
    except IndexError:
        inbox = queue.SimpleQueue()
        thread = threading.Thread(target=_serve, args=(inbox,), name="etawake",
                                  daemon=KEEP_THREADS or None)
    inbox.put(job)
    return thread


class Worker:
    """Does one call at a time on another thread, while the caller waits where signals reach it.

    Any exception in the caller sets the flag `stop`, which the library watches. OpenMP's threads
    belong to the thread that starts them, which a fork leaves behind, so it has none to wait for.
    """

    def __init__(self) -> None:
        self.stop = ctypes.pointer(ctypes.c_int())
        self._lock = threading.Lock()
        self._failures: list[BaseException] = []
        self._last: tuple[threading.Thread, threading.Event] | None = None
        self.was_forsaken = False

    def forsake(self) -> None:
        """In the child of a fork, which has left behind the thread that was using this."""
        self._lock, self._last, self.was_forsaken = threading.Lock(), None, True

    def fail(self, error: BaseException) -> None:
        """From any thread: stops the work, and has `run` raise the first such error."""
        self._failures.append(error)
        bridge.bridge_set_flag(self.stop, 1)

    @property
    def has_failed(self) -> bool:
        return bool(self._failures)

    def run(self, work: Callable[[], Result], quick: bool = False) -> Result:
        """Quick work, which starts no threads and runs no Python, is done on the calling thread."""
        call = object()
        try:
            _calls[call] = self, work
            with self._lock:
                self._wait()  # for work that a second Ctrl-C left behind
                self._failures.clear()
                self.stop[0] = 0
                return work() if quick else self._run_apart(work)
        finally:
            _calls.pop(call, None)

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

        thread = _thread_for(attempt)
        self._last = thread, done
        try:
            if thread.ident is None:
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
            while thread.is_alive() and not (KEEP_THREADS and done.is_set()):
                if done.wait(POLL_SECONDS) and not KEEP_THREADS:
                    thread.join()
            self._last = None
