"""What the calculations return. Units are the plasma's: in SI m, s, V, V/m, C/m^3 and N."""

from __future__ import annotations

import dataclasses
import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    Reals = NDArray[np.float64]
    Vector = tuple[float, float, float]


@dataclasses.dataclass(frozen=True, eq=False)
class Solution:
    """Arrays with the names and meanings of a result file's. Those not asked for are None."""

    # Where it was solved, for `etawake.plot`. In a slot, that is not among the fields or in vars().
    __slots__ = ("_origin", "__dict__", "__weakref__")

    phi: Reals
    phi_ratio: Reals
    error: Reals
    """The estimated absolute error of phi_ratio."""
    status: NDArray[np.uint8]
    """0 where the tolerance was met, or else a sum of 1 potential, 2 field and 4 density."""
    phi_induced: Reals | None = None
    e_x: Reals | None = None
    e_y: Reals | None = None
    e_z: Reals | None = None
    charge_density: Reals | None = None

    @property
    def fits(self) -> tuple[TableFit, ...]:
        """Those of the wake that was solved."""
        fits: tuple[TableFit, ...] = self._source().fits
        return fits

    @property
    def fit_effect(self) -> float:
        """That of the wake that was solved."""
        return float(self._source().fit_effect)

    def _source(self) -> Any:
        origin = getattr(self, "_origin", None)
        if origin is None:
            raise AttributeError("only what solve() returns, as it was returned, knows its fits")
        return origin

    def _solved_at(self, origin: object) -> Solution:
        object.__setattr__(self, "_origin", origin)
        return self

    def __reduce__(self) -> Any:
        return Solution, tuple(vars(self).values()), {"_origin": getattr(self, "_origin", None)}

    def __setstate__(self, state: dict[str, object]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)


@dataclasses.dataclass(frozen=True)
class Scales:
    """How the plasma looks to the charge. A scale that it does not have is 0."""

    k_debye: float
    """The inverse Debye length of all species together."""
    k_electrons: float
    """That of the electrons alone."""
    omega_p: float
    """Of the ions."""
    sound_speed: float
    flow_speed: float
    """Of the charge through the ions; negative if they overtake it."""
    mach: float
    thermal_mach: float
    wavelength: float
    """Expected along the trailing axis."""
    screening_length: float
    """The Debye length as the moving charge sees it."""
    electron_volts: float
    """In SI: T_e/e."""
    flow_volts: float
    """In SI: the ions' flow energy over their charge."""
    coupling: float
    """In SI: the bare potential at the electron Debye length, over T_e/e; NaN for a bunch."""
    nonlinear_radius: float
    """In SI: linear response fails within it; NaN for a bunch."""
    first_peak: float
    """In SI: the potential where it first opposes the charge's, to three digits; NaN if none."""
    nonlinear_across: float = float("nan")
    """In SI: how far across the flow delta n/n exceeds 1; NaN if the density cannot be solved."""
    nonlinear_behind: float = float("nan")
    """The same along the trailing axis."""
    density_change: float = float("nan")
    """In SI: the largest delta n/n that a bunch causes; NaN for a point, or if it is not solved."""


@dataclasses.dataclass(frozen=True)
class Drag:
    """The force of the plasma on the charge. Tuples follow the order of the species."""

    force: float
    """Its x component, which is negative for a charge that is slowed."""
    shares: tuple[float, ...]
    """Each species' part of that force."""
    k_max: tuple[float, ...]
    """The cut-offs that were given, or else Bloch's mean ones; 0 for a static species, and
    infinite where none is needed."""
    stopping_power: float | None
    """For a moving charge in SI, -dE/dx in MeV per micrometre; otherwise None."""
    vector: Vector
    """The whole force. Only a plasma with no symmetry about x pushes the charge sideways."""
    share_vectors: tuple[Vector, ...]
    """Each species' part of that."""
    mass_stopping_power: float | None = None
    """The stopping power in MeV cm^2/g, where the plasma's mass density is known."""
    error: float = 0.0
    """Its estimated relative error if that is above 1e-6, as it may be across a magnetic field."""
    collection_force: float | None = None
    """For a grain, the part of `force` that comes from the particles that it collects."""
    electric_force: float | None = None
    """For a grain, that of the steady electric field along x, where the field is known."""
    half_period_force: float | None = None
    """With polarity switching the forces above are means, and so 0. This is `force` while the flow
    is as it was given."""
    half_period_electric_force: float | None = None
    """The same for `electric_force`."""
    source: str = ""
    """For a grain: the model behind its drag, and how far that can be trusted."""


@dataclasses.dataclass(frozen=True)
class Gas:
    """The neutral gas, and what a published fit gives for its own ions."""

    name: str
    pressure: float
    """In pascals."""
    temperature_k: float
    electric_field: float | None
    """In V/m; None if it is not known."""
    reduced_field: float
    """E/N in townsends."""
    drift: float
    """Along x. A species that was given its own drift or collision rate keeps that."""
    collision_rate: float
    source: str
    """The fit, and its range."""


@dataclasses.dataclass(frozen=True)
class Grain:
    """A dust grain. Its charges are in elementary charges, and its forces are in its Drag."""

    radius: float
    charge: float
    """As given, or else the floating charge."""
    floating_charge: float | None
    """That at which the currents to it balance; None if there is none."""
    surface_potential: float
    """In volts, with `charge`."""
    well_radius: float | None
    """Ions that collide with the gas within it fall in; None without collisions."""
    mean_free_path: float | None
    """Of those ions."""
    charge_source: str
    """The model behind `charge`, and how far that can be trusted; empty if it was given."""


@dataclasses.dataclass(frozen=True)
class Growth:
    """The growing wave that `accept_growth` let pass."""

    rate: float
    wavenumber: float
    frequency: float


@dataclasses.dataclass(frozen=True)
class Stopping:
    """The drag at many speeds. Each array has the shape of the given speeds or energies."""

    speed: Reals
    force: Reals
    """Its x component, which is negative for a charge that is slowed."""
    vector: Reals
    """The whole force, with x, y and z along a last axis."""
    shares: Reals
    """Each species' part of `force`, along a last axis."""
    energy_ev: Reals | None = None
    """In SI and with a mass."""
    stopping_power: Reals | None = None
    """In SI, -dE/dx in MeV per micrometre."""
    mass_stopping_power: Reals | None = None
    """The same in MeV cm^2/g, where the plasma's mass density is known."""
    range: Reals | None = None
    """In SI and with a mass, the path in micrometres until the particle is thermal."""
    error: Reals | None = None
    """As a Drag's."""
    charge: Reals | None = None
    """For a grain, whose floating charge depends on its speed."""


@dataclasses.dataclass(frozen=True)
class Extrema:
    """The first minimum and maximum of phi on the trailing axis; NaN where there is none."""

    minimum_x: float
    minimum_phi: float
    maximum_x: float
    maximum_phi: float
    searched_to: float
    """The last x that was looked at; NaN if a cold species leaves the axis no value."""
    minimum_distance: float
    maximum_distance: float
    direction: Vector
    """The unit vector along the trailing axis. Each extremum lies at its distance times this."""
    measured_wavelength: float = math.nan
    """The distance from the first extremum to the third."""


@dataclasses.dataclass(frozen=True, eq=False)
class TableFit:
    """A tabulated distribution, and the smooth one that stands for it in the wake."""

    species: int
    """Its position in the plasma, from 1."""
    name: str
    units: str
    columns: dict[str, Reals] = dataclasses.field(repr=False)
    """The table by the names of its keys, with an element for each row."""
    values: Reals = dataclasses.field(repr=False)
    """The fit at each row, in the terms of the column f or dn."""
    warnings: dict[str, str]
    """The text of each that the table draws, by its kind, such as "noisy_table"."""
    terms: int
    density: float
    """The fit's integral over velocity, in the table's own scale."""
    drift: float
    """Its mean v_x, without the species' own drift."""
    v_th: float
    """Its rms speed along x, about that mean."""
    v_th_perp: float
    """The same along one axis across x."""
    residual: float
    """The rms of the table less the fit, over the table's largest value."""
    noise: float
    """The same for the noise that is seen in the table."""
    missing: float
    """The estimated part of the particles that lies beyond the table's ends."""
    temperature_ev: float | None = None
    """In SI, that of v_th."""
    temperature_perp_ev: float | None = None
    """In SI, that of v_th_perp."""


@dataclasses.dataclass(frozen=True)
class TableInfo:
    """What a ForceTable holds."""

    radius: float
    tolerance: float
    error: float
    """The largest estimated error of r^2 E, for a unit charge, in any tabulated cell."""
    solver_share: float
    """The share of the volume within the radius that is left to the solver."""
    cells: int
    bytes: int
    is_full: bool
    """Whether max_bytes stopped the refinement."""
    reach: float = math.nan
    """It holds pairs up to this far apart in any direction. This may be infinite."""
    layer_thickness: float = math.nan
    layer_reach: float = math.nan
    """The same for pairs that are within layer_thickness of each other along the flow."""
    force_factor: float = math.nan
    """In SI, e^2 / 4 pi epsilon_0, which Python's forces include; otherwise 1."""
    note: str = dataclasses.field(default="", compare=False)
    """The text that a loaded table was saved with."""


@dataclasses.dataclass(frozen=True)
class CutoffLoss:
    """Sums of the sizes of a typical charge's pair forces, each good to about a tenth."""

    kept: float
    """Within the cut-off."""
    left_out: float
    """Beyond it, with all images. It is infinite if that sum does not converge."""
    ratio: float
    """left_out over kept. Opposite forces cancel, so the net force may lose far less."""


@dataclasses.dataclass(frozen=True)
class PointWake:
    """phi ~ Y(|r|) - charge_fraction Y(|r - offset|), with Y(s) = exp(-s/screening_length)/s."""

    charge_fraction: float
    """The wake's charge is minus this times the grain's."""
    distance: float
    """The length of the offset."""
    offset: Vector
    screening_length: float
    residual: float
    """The rms of r^2 |E_model - E| in the region, over that of r^2 |E|."""
    worst_residual: float
    """The largest r^2 |E_model - E| there, over the same."""
    x_min: float
    x_max: float
    across_min: float
    across_max: float
