"""A class for each species model. Its keywords are the keys of a deck's &species.

A keyword left at None is not given, and the library judges the rest. So a new model is
a class here, and a new parameter a line.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, ClassVar, Sequence


@dataclass(frozen=True, repr=False)
class Species:
    """What every model takes. In SI, give a density and a temperature, and for most a mass.

    Attributes:
        name: A label.
        role: "electrons" or "ions", for the sound speed and the scales.
        density: In SI, particles per cubic metre.
        temperature_ev, temperature_k: In SI, one of the two.
        charge_number: In SI, elementary charges; by default -1 for electrons and otherwise 1.
    """

    model: ClassVar[str]

    name: str | None = None
    role: str | None = None
    density: float | None = None
    temperature_ev: float | None = None
    temperature_k: float | None = None
    charge_number: float | None = None

    def __new__(cls, *values: object, **keys: object) -> Any:
        if not hasattr(cls, "model"):
            raise TypeError(f"{cls.__name__} is no model; use one such as Maxwellian or Static")
        if values:
            raise TypeError(f"{cls.__name__} takes keywords only")
        return super().__new__(cls)

    def __repr__(self) -> str:
        given = (f"{key}={value!r}" for key, value in self._keys().items())
        return f"{type(self).__name__}({', '.join(given)})"

    def _keys(self) -> dict[str, Any]:
        """Those that were given, but for a table's columns."""
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True, repr=False)
class Static(Species):
    """Screens at once, as electrons do for a slow charge.

    Attributes:
        k_debye: The inverse Debye length, in normalized units. 0 turns the species off.
    """

    model = "static"

    k_debye: float | None = None


@dataclass(frozen=True, repr=False)
class Kinetic(Species):
    """What the models with a velocity distribution take.

    Attributes:
        omega_p: The plasma frequency, in normalized units.
        mass_amu: In SI, the mass in atomic mass units.
        drift: The mean velocity towards +x.
        flow_mach: In place of drift, the flow towards -x over the ion sound speed.
        k_max: The largest wavenumber in this species' share of the drag.
    """

    omega_p: float | None = None
    mass_amu: float | None = None
    drift: float | None = None
    flow_mach: float | None = None
    k_max: float | None = None


@dataclass(frozen=True, repr=False)
class Classical(Kinetic):
    """What those with a thermal speed take.

    Attributes:
        v_th: The thermal speed sqrt(T/m), in normalized units. 0 is the cold fluid.
        temperature_ratio: In place of v_th or a temperature, the electrons' over this species'.
        drift_y, drift_z: The mean velocity across the motion, but not of field-driven ions.
    """

    v_th: float | None = None
    drift_y: float | None = None
    drift_z: float | None = None
    temperature_ratio: float | None = None


@dataclass(frozen=True, repr=False)
class Maxwellian(Classical):
    """A Maxwellian: give omega_p and v_th, or in SI density, a temperature and mass_amu.

    Attributes:
        v_th_perp: The thermal speed across the axis or the magnetic field, if it differs.
        temperature_perp_ev, temperature_perp_k: In SI, either one in place of v_th_perp.
        axis: Three numbers: the direction along which v_th holds; by default x. In a magnetic
            field, the field's direction takes its place.
        collision_rate: Of BGK collisions with neutrals.
        omega_c: The cyclotron frequency, in normalized units. The plasma has the field's direction.
    """

    model = "maxwellian"

    v_th_perp: float | None = None
    axis: Sequence[float] | None = None
    collision_rate: float | None = None
    omega_c: float | None = None
    temperature_perp_ev: float | None = None
    temperature_perp_k: float | None = None


@dataclass(frozen=True, repr=False)
class Lorentzian(Classical):
    """A Lorentzian distribution, whose half width is v_th."""

    model = "lorentzian"


@dataclass(frozen=True, repr=False)
class Kappa(Classical):
    """A distribution with a power-law tail.

    Attributes:
        kappa: Its index, above 1.5.
    """

    model = "kappa"

    kappa: float | None = None


@dataclass(frozen=True, repr=False)
class FieldDriven(Classical):
    """Ions that a field drives through a gas, past a charge at rest. v_th is the gas's.

    If the plasma has a gas, they take from it any of their mass, temperature, drift and collision
    rate that is left out.

    Attributes:
        collision_rate: Of BGK collisions with neutrals; above 0.
        omega_c: The cyclotron frequency, in normalized units, for a field along the flow.
    """

    model = "field_driven"

    collision_rate: float | None = None
    omega_c: float | None = None


@dataclass(frozen=True, repr=False)
class Fermi(Kinetic):
    """Degenerate electrons. In SI, give a density and a temperature.

    Attributes:
        v_fermi, k_fermi: The Fermi speed and wavenumber, in normalized units.
        theta: The temperature over the Fermi energy, which may be 0, in normalized units.
        collision_rate: Of Mermin's collisions.
    """

    model = "fermi"

    v_fermi: float | None = None
    k_fermi: float | None = None
    theta: float | None = None
    collision_rate: float | None = None


@dataclass(frozen=True)
class Custom:
    """A species with your own response, in normalized units. It must leave the plasma stable.

    Attributes:
        response: Given u = k_x/k from 0 to 1, and the charge's speed V relative to the species,
            returns the complex Phi = k^2 (epsilon - 1) at omega = k u V. It must be smooth in u and
            good to about 14 digits, with Im Phi > 0 for damping at V > 0. Other threads call it.
            What it raises comes out of the call that needed it.
        drift: The mean velocity towards +x.
        k_max: The largest wavenumber in this species' share of the drag.
        name: A label.
    """

    response: Callable[[float, float], complex]
    drift: float | None = None
    k_max: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        if not callable(self.response):
            raise TypeError("response must be a function of u and the speed")
