"""The wake of tests/reference/collisional.nml by a 3-D FFT, with the Yukawa part subtracted:

    phi = exp(-k_e r)/r + (4 pi / volume) sum over k of exp(i k.r) R(k)
    R = 1/(k^2 + k_e^2 + P_ions) - 1/(k^2 + k_e^2)

It shares no code with etawake. Units are omega_p = v_th = 1.
"""

from __future__ import annotations

import dataclasses

import numpy as np
import scipy.fft
from numpy.typing import NDArray
from scipy.interpolate import RectBivariateSpline
from scipy.special import wofz

from program import Array

SPEED, COLLISION_RATE, K_ELECTRONS = 10.0, 0.1, 0.1
SPLINE_DEGREE = 5


@dataclasses.dataclass(frozen=True)
class Box:
    size: int  # nodes along each side; even
    length: float  # along x
    width: float  # along y and z


def remainder(k_x: Array, k_squared: Array) -> NDArray[np.complex128]:
    """R, for Maxwellian ions with BGK collisions."""
    omega = SPEED * k_x
    damped = omega + 1j * COLLISION_RATE
    zeta = damped / np.sqrt(2 * k_squared)
    w = 1 + 1j * np.sqrt(np.pi) * zeta * wofz(zeta)
    ions = w * damped / (omega + 1j * COLLISION_RATE * w)
    yukawa = k_squared + K_ELECTRONS**2
    return np.asarray(1 / (yukawa + ions) - 1 / yukawa)


def transform(box: Box) -> Array:
    """The sum over k, for a period of x from 0, and half a period of y and z.

    R is Hermitian in k_x and even in k_y and k_z, so an octant of k is enough, and it is evaluated
    once for each distinct k_y^2 + k_z^2.
    """
    steps = np.arange(box.size // 2 + 1)
    squares, where = np.unique(np.add.outer(steps**2, steps**2).ravel(), return_inverse=True)
    k_x = 2 * np.pi / box.length * steps[:, np.newaxis]
    k_squared = k_x**2 + (2 * np.pi / box.width)**2 * squares
    k_squared[0, 0] = 1  # to be replaced
    distinct = remainder(k_x, k_squared) * (4 * np.pi / (box.length * box.width**2))
    distinct[0, 0] = 0  # R's limit along every direction with k_x other than 0
    along_x = scipy.fft.irfft(distinct, box.size, axis=0, norm="forward")
    across = along_x.take(where, axis=1).reshape(box.size, len(steps), len(steps))
    return np.asarray(scipy.fft.dctn(across, type=1, axes=(1, 2), overwrite_x=True))


def to_ratio(summed: Array, x: Array, y: Array) -> Array:
    r = np.hypot(x, y)
    return np.asarray(np.exp(-K_ELECTRONS * r) + r * summed)


class Plane:
    """The wake at z = 0. on_nodes and between_nodes give phi/phi_0."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self.summed = transform(box)[:, :, 0].copy()

    def nodes(self, x_min: float, x_max: float, y_max: float,
              margin: int = 0) -> tuple[Array, Array, Array]:
        """The x and y of the nodes in a window, and the sum there, by y and then x."""
        size = self.box.size
        dx, dy = self.box.length / size, self.box.width / size
        columns = np.arange(int(x_min / dx) - margin, int(x_max / dx) + margin + 1)
        rows = np.arange(-margin, int(y_max / dy) + margin + 1)
        mirrored = np.minimum(rows % size, -rows % size)
        return columns * dx, rows * dy, self.summed[np.ix_(columns % size, mirrored)].T

    def on_nodes(self, x_min: float, x_max: float, y_max: float) -> tuple[Array, Array, Array]:
        x, y, summed = self.nodes(x_min, x_max, y_max)
        return x, y, to_ratio(summed, x, y[:, np.newaxis])

    def between_nodes(self, x: Array, y: Array) -> Array:
        x_nodes, y_nodes, summed = self.nodes(min(x), max(x), max(y), margin=2 * SPLINE_DEGREE)
        spline = RectBivariateSpline(y_nodes, x_nodes, summed, kx=SPLINE_DEGREE, ky=SPLINE_DEGREE)
        return to_ratio(spline.ev(y, x), x, y)
