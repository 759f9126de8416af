"""Figures of results. Call this package itself:

    axes = etawake.plot("wake.h5", field="phi", limit=0.2)

Args:
    result: The file of a result or of a sweep's table, or what `solve()` returns, or a list of
        results. With distribution=True, also a Tabulated, its fit, a Plasma or a Wake.
        A Crystal or its Modes give dispersion curves.
    ax: matplotlib's axes to draw into, or a list with one for each panel. By default pyplot makes
        a new figure.
    options: Those of `etawake plot`, with _ in place of -, such as x_min=-40, cut=["y=0", "y=2"],
        contours=[-0.1, 0.1] or panels=True. Only output="wake.pdf" writes a file.

Returns:
    The axes, or a list of them if there are several panels. A film returns None. The cuts under
    an SI map are the rest of its `figure.axes`; to have them in a figure of your own, give three
    axes.

Raises:
    InputError: If the figure cannot be drawn as asked.
"""

from __future__ import annotations

import sys
import types
from typing import Any


def plot(result: Any, ax: Any = None, **options: Any) -> Any:
    """As the package's own docstring has it. Only now does it need matplotlib and h5py."""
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
