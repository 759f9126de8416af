"""Dewar and Leykam's function eta."""

from __future__ import annotations

import ctypes
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import numbers
from ._library import bridge, library, thread_count, threads_for
from ._worker import Worker

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

# So few values take about a millisecond.
QUICK_VALUES = 4096


def _apply(function: Any, z: ArrayLike, threads: int | None) -> NDArray[np.complex128]:
    values = np.array(numbers("z", z, complex), order="C")
    quick = values.size <= QUICK_VALUES
    most = 1 if quick and threads is None else thread_count(threads)
    count = threads_for(values.size, QUICK_VALUES, most)
    worker = Worker()
    place, size = ctypes.c_void_p(values.ctypes.data), ctypes.c_size_t(values.size)
    worker.run(lambda: int(bridge.bridge_map(function, place, size, count, worker.stop)), quick)
    return values[()]


def eta(z: ArrayLike, *, threads: int | None = None) -> NDArray[np.complex128]:
    """Returns Dewar and Leykam's function eta for a complex number or an array of them.

        eta(z) = (z/i) int_0^inf exp(it) / (t^2 + z^2) dt

    It is continued to the plane cut along the negative imaginary axis. On the cut, the sign of the
    real part (+0.0 or -0.0) picks the side. NaN gives NaN.
    """
    return _apply(library.etawake_eta, z, threads)


def eta_prime(z: ArrayLike, *, threads: int | None = None) -> NDArray[np.complex128]:
    """Returns the derivative of `eta` for each complex z. It is infinite at z = 0."""
    return _apply(library.etawake_eta_prime, z, threads)
