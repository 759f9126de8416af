"""Draws a result. Call this package as a function: etawake.plot(result, ax=None, **options).

    axes = etawake.plot("wake.h5", field="phi", limit=0.2)

It needs matplotlib and h5py, and does not change matplotlib's settings or backend. Without `ax` or
`output`, pyplot makes a new figure, for a notebook or plt.show().

Args:
    result: The file of a result or of a sweep's table, a Solution from `solve`, or a list of
        results. A Solution from `Wake.solve` is drawn as a map if its x and y form a grid, and
        otherwise as dots. A Crystal or its Modes give dispersion curves. With distribution=True,
        you may also give a Tabulated, a TableFit, a Plasma or a Wake, to see each table against its
        fit.
    ax: Your own matplotlib axes to draw into, or a list with one for each panel. They keep your
        fonts. An SI map normally has two cuts below it: give one axes for the map alone, or a list
        of three for the cuts too. A map is read at your figure's resolution, so give dpi= if you
        will save the figure at another.
    options: Those of the command `etawake plot` (see its --help), with _ in place of -. Examples
        are x_min=-40, cut=["y=0", "y=2"], contours=[-0.1, 0.1] and panels=True. A file is written
        only if you give one, as in output="wake.pdf".

Returns:
    The axes, a list of axes if there are several panels, or None for a film. For an SI map it
    returns the map's axes, and the two cuts are the other members of its `figure.axes`.

Raises:
    InputError: If the figure cannot be drawn as asked.
"""

from __future__ import annotations

import sys
import types
from typing import Any


def plot(result: Any, ax: Any = None, **options: Any) -> Any:
    """Draws a result; see help(etawake.plot). It imports matplotlib and h5py only when called."""
    try:
        from . import api
    except ImportError as error:
        raise ImportError(f"plotting needs matplotlib and h5py in {sys.executable}: {error}; "
                          "install them, as with pip install matplotlib h5py") from error
    return api.plot(result, ax, **options)


class _CallablePackage(types.ModuleType):
    """Scripts import modules from `etawake.plot`, so a plain function cannot have that name."""

    __call__ = staticmethod(plot)


sys.modules[__name__].__class__ = _CallablePackage
