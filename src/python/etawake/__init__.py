"""The screened potential and wake of a charge that moves through a plasma.

    plasma = etawake.Plasma(etawake.Maxwellian(omega_p=1, v_th=1), etawake.Static(k_debye=0.125))
    plasma.wake(speed=32).phi_ratio(x, y)

Where to start:
    Plasma: Describes a plasma, from one or more Species. Its method `wake` adds the charge.
    Wake: Gives the potential, the field, the drag and the forces among grains.
    load_deck: Reads one of the program's input files, which are called decks.
    open_result: Opens a file that `etawake run` wrote.
    plot: Draws a result.

Calls release the GIL and stop at Ctrl-C. They use as many OpenMP threads as the program would,
unless you give `threads`. Every object works after a fork, even one made while other threads were
solving. Each can be pickled too, if the functions of any Custom species can. With a pool of
processes, give each wake threads=1, and set OMP_PROC_BIND=false before Python starts.

The manual's page for this package is python.md.
"""

# The plots start through this file, with no NumPy or library at hand and in any Python at all. So
# each name is imported when it is first used, and types are given in comments.
import importlib
import os
import sys

from .launch import OLDEST_PYTHON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .crystals import Crystal, CrystalGrowth, Modes, Threshold
    from .deck import Deck, load_deck, parse_deck
    from .errors import (AccuracyWarning, DeckError, EtawakeError, EtawakeWarning, InputError,
                         UnstableError, UnsupportedError)
    from .examples import example_decks
    from .force_table import ForceTable
    from .plasma import Plasma
    from .plot import plot
    from .records import (Drag, Extrema, Gas, Grain, Growth, PointWake, Scales, Solution, Stopping,
                          TableFit, TableInfo)
    from .records import CutoffLoss
    from .results import open_result
    from .special import eta, eta_prime
    from .species import Custom, Fermi, FieldDriven, Kappa, Lorentzian, Maxwellian, Species, Static
    from .tabulated import Tabulated
    from .wake import Wake

__all__ = [
    "AccuracyWarning", "Custom", "Deck", "DeckError", "Drag", "EtawakeError", "EtawakeWarning",
    "Extrema", "Fermi", "FieldDriven", "ForceTable", "Gas", "Grain", "Growth", "InputError",
    "Kappa", "Lorentzian", "Maxwellian", "Plasma", "PointWake", "Scales", "Solution", "Species",
    "Static", "Stopping", "TableFit", "TableInfo", "Tabulated", "UnstableError", "UnsupportedError",
    "Wake", "eta", "eta_prime", "example_decks", "load_deck", "open_result", "parse_deck", "plot"]
__all__ += ["Crystal", "CrystalGrowth", "CutoffLoss", "Modes", "Threshold"]

# A name comes from the first of these that has it. The first five need no library.
_MODULES = ("errors", "species", "examples", "results", "records", "special", "force_table",
            "wake", "plasma", "deck", "tabulated", "crystals")


def __getattr__(name):
    # type: (str) -> object
    if name not in __all__ + ["__version__"]:
        raise AttributeError("module 'etawake' has no attribute {!r}".format(name))
    if sys.version_info < OLDEST_PYTHON:
        raise ImportError("etawake needs Python {}.{} or later".format(*OLDEST_PYTHON))
    if name == "plot":  # the package, which can be called
        return importlib.import_module(".plot", __name__)
    if not any(os.path.exists(os.path.join(folder, "species.py")) for folder in __path__):
        raise ImportError("{} holds only the plots; put the installation's site-packages folder "
                          "before it on PYTHONPATH".format(__path__[0]))
    if name == "__version__":
        return importlib.import_module("._library", __name__).version()
    modules = (importlib.import_module("." + module, __name__) for module in _MODULES)
    globals()[name] = next(getattr(module, name) for module in modules if hasattr(module, name))
    return globals()[name]


def __dir__():
    # type: () -> list[str]
    return sorted(set(__all__) | set(globals()))
