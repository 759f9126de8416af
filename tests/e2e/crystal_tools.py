"""Lattice sums written out in full, with no code of the program's. Grains have Q^2/m = 1."""

import numpy as np

ROWS = np.array([[0, 1, 0], [0, 0.5, np.sqrt(0.75)]])


def layer_sites(spacing, reach):
    """Of a hexagonal layer, within `reach` spacings of the one at the origin."""
    steps = np.arange(-int(1.2 * reach), int(1.2 * reach) + 1)
    sites = np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2) @ ROWS
    r = np.linalg.norm(sites, axis=1)
    return spacing * sites[(r > 0) & (r < reach)]


def row_sites(spacing, reach, axis):
    return spacing * np.r_[-reach:0, 1:reach + 1][:, None] * np.eye(3)[axis]


def yukawa_field(at, length=1):
    r = np.linalg.norm(at, axis=-1, keepdims=True)
    return (1 + r / length) * np.exp(-r / length) * at / r**3


def yukawa_gradient(at, length=1):
    r = np.linalg.norm(at, axis=-1)[..., None, None]
    s = r / length
    return np.exp(-s) * ((1 + s) * np.eye(3) / r**3
                         - (3 + 3 * s + s * s) * at[..., :, None] * at[..., None, :] / r**5)


def point_wake(function, fit, at):
    """The model's field or gradient, from Yukawa's."""
    return (function(at, fit.screening_length)
            - fit.charge_fraction * function(at - fit.offset, fit.screening_length))


def matrices(sites, gradients, k, trap=(0, 0, 0)):
    """For wave vectors of shape (n, 3), with the trap's frequencies along x, y and z."""
    phases = np.exp(-1j * k @ sites.T) - 1
    return (phases @ gradients.reshape(-1, 9)).reshape(-1, 3, 3) + np.diag(np.square(trap))


def growth_rates(matrix, friction):
    """Of the fastest root of omega^2 + i friction omega = each matrix's values."""
    values = np.linalg.eigvals(matrix).astype(complex)
    return np.abs(np.sqrt(values - friction**2 / 4).imag).max(axis=-1) - friction / 2


def matrices_of(modes, friction):
    """Those that have the program's frequencies and polarisations."""
    vectors = np.swapaxes(modes.polarisations, -1, -2)
    values = modes.frequencies * (modes.frequencies + 1j * friction)
    return vectors * values[..., None, :] @ np.linalg.inv(vectors)
