"""The wake of a charge that crosses a magnetic field, by a plain 3-D FFT.

The box's axes lie along the field, across it in the plane of the motion, and along z. The
electrons' Yukawa potential is subtracted, and the rest is tapered towards the largest
wavenumbers. The response is the integral along orbits of docs/models.md, which is a matrix
product for each k along the field.

It shares no code with etawake. Units are omega_p = v_th = 1.
"""

from __future__ import annotations

import dataclasses
import math

import numpy as np
import scipy.fft
import scipy.special
from numpy.typing import NDArray

from program import Array

Spectrum = NDArray[np.complex128]

# Those of tests/reference/crossed/crossed_oblique.nml.
SPEED, ANGLE, OMEGA_C, COLLISION_RATE, K_ELECTRONS = 4.0, math.radians(35), 2.0, 0.25, 0.2

FADING = 14.0  # the e-foldings after which an orbit is left
PANEL_NODES, PANEL_PHASE = 16, 14.0  # of the rule in time
TAPER_FROM = 0.4  # of the largest wavenumber


@dataclasses.dataclass(frozen=True)
class Box:
    size: int  # nodes along each side; even
    length: float  # of each side

    def wavenumbers(self, signed: bool) -> Array:
        frequencies = np.fft.fftfreq if signed else np.fft.rfftfreq
        return np.asarray(2 * np.pi * frequencies(self.size, self.length / self.size))

    def taper(self, k: Array) -> Array:
        place = (abs(k) * self.length / (np.pi * self.size) - TAPER_FROM) / (1 - TAPER_FROM)
        return np.asarray(np.cos(np.pi / 2 * np.clip(place, 0, 1))**2)


def time_rule(fastest: float) -> tuple[Array, Array]:
    """Gauss's rule on equal panels, for a phase that turns at that rate."""
    length = PANEL_PHASE / fastest
    starts = np.arange(0, FADING / COLLISION_RATE, length)
    places, weights = scipy.special.roots_legendre(PANEL_NODES)
    return (np.add.outer(starts, length * (places + 1) / 2).ravel(),
            np.tile(weights * length / 2, len(starts)))


def spectrum(box: Box) -> Spectrum:
    """The tapered remainder over the box's volume, for k >= 0 along the field and along z."""
    halved, across = box.wavenumbers(signed=False), box.wavenumbers(signed=True)[:, np.newaxis]
    t, weights = time_rule(halved[-1] * (SPEED * (math.cos(ANGLE) + math.sin(ANGLE)) + 1))
    versine = (1 - np.cos(OMEGA_C * t)) / OMEGA_C**2
    of_across = np.exp(1j * SPEED * math.sin(ANGLE) * across * t - across**2 * versine)
    of_z = np.exp(-np.outer(versine, halved**2))
    values = np.empty((len(halved), box.size, len(halved)), complex)
    for row, along in enumerate(halved):
        fading = COLLISION_RATE * t + (along * t)**2 / 2
        kept = slice(0, int(np.searchsorted(fading, FADING)))
        of_along = weights * np.exp(1j * SPEED * math.cos(ANGLE) * along * t - fading)
        terms = of_across[:, kept] * of_along[kept]
        orbit = terms.real @ of_z[kept] + 1j * (terms.imag @ of_z[kept])
        omega = SPEED * (along * math.cos(ANGLE) + across * math.sin(ANGLE))
        denominator = 1 - COLLISION_RATE * orbit
        if row == 0:
            denominator[0, 0] = 1  # to be replaced
        ions = 1 + 1j * omega * orbit / denominator
        yukawa = along**2 + across**2 + halved**2 + K_ELECTRONS**2
        values[row] = (1 / (yukawa + ions) - 1 / yukawa) * box.taper(across) * box.taper(halved)
    values[0, 0, 0] = 0  # the limit along every direction in which omega is not 0
    values *= (4 * np.pi / box.length**3 * box.taper(halved))[:, np.newaxis, np.newaxis]
    return values


def transform(values: Spectrum) -> Array:
    """The sum at all the box's nodes with z >= 0."""
    in_z = scipy.fft.dct(values, type=1, axis=2)
    return np.asarray(scipy.fft.irfftn(in_z, axes=(1, 0), norm="forward", overwrite_x=True))


def ratio_at(box: Box, values: Spectrum, x: Array, y: Array, z: float) -> Array:
    """phi/phi_0 from the same sum between the nodes, so with no error of interpolation."""
    halved = box.wavenumbers(signed=False)
    both_signs = np.where(halved > 0, 2, 1)
    plane = values @ (both_signs * np.cos(halved * z))
    along = x * math.cos(ANGLE) + y * math.sin(ANGLE)
    across = x * math.sin(ANGLE) - y * math.cos(ANGLE)
    partial = plane @ np.exp(1j * np.outer(box.wavenumbers(signed=True), across))
    summed = both_signs @ (partial * np.exp(1j * np.outer(halved, along))).real
    r = np.sqrt(x**2 + y**2 + z**2)
    return np.asarray(np.exp(-K_ELECTRONS * r) + r * summed)
