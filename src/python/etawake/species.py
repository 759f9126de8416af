"""A class for each species model. Its keywords are the keys of a deck's &species.

A keyword left at None counts as not given, and the library checks the rest. So a new model needs
only a class here, and a new parameter only a line. help() does not show a base class's docstring,
so that of Species describes all the shared keywords.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, ClassVar, Sequence


@dataclass(frozen=True, repr=False)
class Species:
    """The base class of the species models. This page lists the keywords that they share.

    The models are Maxwellian, Static, Lorentzian, Kappa, FieldDriven, Fermi and Tabulated. For a
    response function of your own, see Custom. Give every argument as a keyword. Which ones you need
    depends on the `units` of the Plasma:

        Maxwellian(omega_p=1, v_th=1)                                   # normalized
        Maxwellian(density=1e15, temperature_ev=0.1, mass_amu=39.948)   # SI

    Keywords of every model:
        name: A label for messages and results.
        role: "electrons" or "ions". It says how the species counts in the sound speed and the
            scales.
        density: In SI, the number of particles per cubic metre.
        temperature_ev, temperature_k: In SI, the temperature in eV or in kelvin. Give one of them.
            A Tabulated takes neither.
        charge_number: In SI, a particle's charge in elementary charges. The default is -1 for
            electrons, and otherwise 1.

    Keywords of every model except Static:
        omega_p: In normalized units, the plasma frequency.
        mass_amu: In SI, a particle's mass in atomic mass units.
        drift: The mean velocity towards +x; 0 by default.
        flow_mach: In place of drift, the flow speed towards -x divided by the ion sound speed.
        k_max: The largest wavenumber that counts in this species' share of the drag.

    Keywords of Maxwellian, Lorentzian, Kappa and FieldDriven:
        v_th: In normalized units, the thermal speed sqrt(T/m). 0 gives a cold fluid.
        temperature_ratio: In place of v_th or a temperature, the electrons' temperature divided by
            this species'.
        drift_y, drift_z: The mean velocity towards +y and +z. A magnetised species takes neither.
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
            raise TypeError(f"{cls.__name__} is only a base class; use a model such as Maxwellian "
                            "or Static")
        if values:
            raise TypeError(f"{cls.__name__} takes keywords only; name each argument, as in "
                            "density=1e15")
        return super().__new__(cls)

    def __repr__(self) -> str:
        given = (f"{key}={value!r}" for key, value in self._keys().items())
        return f"{type(self).__name__}({', '.join(given)})"

    def _keys(self) -> dict[str, Any]:
        """Those that were given, but for a table's columns."""
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True, repr=False)
class Static(Species):
    """A species that screens instantly, as electrons do for a slow charge.

    Give k_debye, or in SI a density and a temperature. help(etawake.Species) has the other
    keywords.

    Attributes:
        k_debye: In normalized units, the inverse Debye length. 0 turns the species off.
    """

    model = "static"

    k_debye: float | None = None


@dataclass(frozen=True, repr=False)
class Kinetic(Species):
    """The keywords of the models that have a velocity distribution. Species describes them."""

    omega_p: float | None = None
    mass_amu: float | None = None
    drift: float | None = None
    flow_mach: float | None = None
    k_max: float | None = None


@dataclass(frozen=True, repr=False)
class Classical(Kinetic):
    """The keywords of the models that have a thermal speed. Species describes them."""

    v_th: float | None = None
    drift_y: float | None = None
    drift_z: float | None = None
    temperature_ratio: float | None = None


@dataclass(frozen=True, repr=False)
class Maxwellian(Classical):
    """A species with a Maxwellian distribution, which may drift, collide or be magnetised.

    Give omega_p and v_th, or in SI a density, a temperature and mass_amu. help(etawake.Species)
    describes those, and the drifts.

    Attributes:
        v_th_perp: The thermal speed across `axis`, if it differs from that along it.
        temperature_perp_ev, temperature_perp_k: In SI and in place of v_th_perp, the temperature
            across `axis`, in eV or in kelvin.
        axis: Three numbers: the direction along which the thermal speed is v_th. The default is x.
            For a magnetised species, the axis is the magnetic field's direction.
        collision_rate: The rate of collisions with neutrals, in the BGK model; in SI, 1/s.
        omega_c: In normalized units, the cyclotron frequency. Give the field's direction to the
            Plasma.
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
    """A species with a Lorentzian distribution, whose half width is v_th.

    Give omega_p and v_th, or in SI a density, a temperature and mass_amu. help(etawake.Species)
    describes those, and the drifts.
    """

    model = "lorentzian"


@dataclass(frozen=True, repr=False)
class Kappa(Classical):
    """A species with a kappa distribution, which has a power-law tail.

    Give kappa with omega_p and v_th, or in SI with a density, a temperature and mass_amu.
    help(etawake.Species) describes those, and the drifts.

    Attributes:
        kappa: The index of the tail, which must be above 1.5.
    """

    model = "kappa"

    kappa: float | None = None


@dataclass(frozen=True, repr=False)
class FieldDriven(Classical):
    """Ions that an electric field drives through a neutral gas, past a charge at rest.

    v_th, or the temperature, is that of the gas. If the Plasma has a `gas`, a density is enough:
    any mass, temperature, drift or collision rate that you leave out is derived from the gas.
    help(etawake.Species) has the other keywords.

    Attributes:
        collision_rate: The rate of collisions with neutrals, in the BGK model; in SI, 1/s. It must
            be above 0.
        omega_c: In normalized units, the cyclotron frequency, for a magnetic field along the flow.
    """

    model = "field_driven"

    collision_rate: float | None = None
    omega_c: float | None = None


@dataclass(frozen=True, repr=False)
class Fermi(Kinetic):
    """Degenerate electrons, at any temperature, in the random-phase approximation.

    Give omega_p, v_fermi, k_fermi and theta, or in SI a density and a temperature.
    help(etawake.Species) has the other keywords.

    Attributes:
        v_fermi, k_fermi: In normalized units, the Fermi speed and the Fermi wavenumber.
        theta: In normalized units, the temperature divided by the Fermi energy. It may be 0.
        collision_rate: The rate of collisions, in Mermin's model; in SI, 1/s.
    """

    model = "fermi"

    v_fermi: float | None = None
    k_fermi: float | None = None
    theta: float | None = None
    collision_rate: float | None = None


@dataclass(frozen=True)
class Custom:
    """A species whose response is a function of your own, in normalized units.

        ions = etawake.Custom(lambda u, speed: -1 / (u * speed + 1j)**2)    # a Lorentzian

    `Plasma.wake` includes your response in its check of stability, and so calls the function at
    many speeds. If the function is not valid at all of them, you get a warning that stability
    cannot be checked, and the wake is still solved. A plasma with a Custom species has no `scales`,
    takes no `mach`, and cannot be solved by the spectral method.

    Attributes:
        response: A function of u = k_x/k, from 0 to 1, and of the charge's speed V relative to the
            species. It returns the complex Phi = k^2 (epsilon - 1) at omega = k u V. Phi must be
            smooth in u and accurate to about 14 digits. Damping makes Im Phi > 0 for V > 0. The
            function may be called from other threads. If it raises an exception, the call that
            needed it raises that exception.
        drift: The mean velocity towards +x.
        k_max: The largest wavenumber that counts in this species' share of the drag.
        name: A label for messages.
    """

    response: Callable[[float, float], complex]
    drift: float | None = None
    k_max: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        if not callable(self.response):
            raise TypeError("response must be a function of u and the speed")
