"""Tells a curve's wake from the spike at the particle, which would flatten it."""

from __future__ import annotations

import numpy as np

from .quantities import Subject
from .result import Array

WIDEST_SPIKE = 2  # screening distances; what lies further out is always shown


def _slope(values: Array) -> int:
    """How many of the first values are positive and falling."""
    falling = (values > 0) & (np.diff(values, prepend=np.inf) < 0)
    return int(np.argmin(np.append(falling, False)))


def wake_values(subject: Subject, x: Array, y: Array, values: Array) -> Array:
    """Those of a straight curve's finite values that must fit on the axes.

    The spike runs outwards from the particle for as long as the field keeps the sign that it has
    there and falls in size. So the first peak beyond it fits, however near or faint it is.
    """
    r = subject.distance(x, y)
    if not (subject.field.singular and r.size) or r.min() >= subject.screening_distance:
        return values
    along, offset = (x, np.abs(y).min()) if np.ptp(x) > np.ptp(y) else (y, np.abs(x).min())
    offset = np.hypot(offset, subject.level)
    if offset >= subject.core_radius(r) or (offset > 0 and along is y):
        return subject.away_from_core(r, values)  # its peak is finite, and is the point of the cut
    signed = values * subject.sign_at_particle(x, y)
    spike = r < 2 * offset  # E_x turns within this distance, as a line passes the particle
    for side in along < 0, along > 0:
        outwards = np.flatnonzero(side & ~spike)
        outwards = outwards[np.argsort(r[outwards])]
        spike[outwards[:_slope(signed[outwards])]] = True
    if not np.any(~spike & (np.abs(values) > subject.noise(r))):
        return subject.away_from_core(r, values)  # the spike is all there is
    return np.asarray(values[~spike | (r >= WIDEST_SPIKE * subject.screening_distance)])
