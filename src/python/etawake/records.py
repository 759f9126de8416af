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
    """The arrays that `Wake.solve` and `Deck.solve` return, named as in a result file.

    A field that you did not ask for is None. `etawake.plot` can draw a Solution.

    Attributes:
        phi: The potential; in SI, V.
        phi_ratio: phi/phi_0, where phi_0 is the potential of the same point charge in a vacuum.
        error: The estimated absolute error of phi_ratio.
        status: 0 where the tolerance was met. Elsewhere it is a sum that says what missed it: 1 for
            the potential, 2 for the field and 4 for the density.
        phi_induced: The potential minus the bare one; in SI, V.
        e_x, e_y, e_z: The electric field, including the bare field; in SI, V/m.
        charge_density: The induced charge density; in SI, C/m^3.
    """

    # Where it was solved, for `etawake.plot`. In a slot, that is not among the fields or in vars().
    __slots__ = ("_origin", "__dict__", "__weakref__")

    phi: Reals
    phi_ratio: Reals
    error: Reals
    status: NDArray[np.uint8]
    phi_induced: Reals | None = None
    e_x: Reals | None = None
    e_y: Reals | None = None
    e_z: Reals | None = None
    charge_density: Reals | None = None

    @property
    def fits(self) -> tuple[TableFit, ...]:
        """A TableFit for each Tabulated species of the wake that was solved."""
        fits: tuple[TableFit, ...] = self._source().fits
        return fits

    @property
    def fit_effect(self) -> float:
        """The estimated uncertainty in phi/phi_0 due to the fits of Tabulated species, or 0."""
        return float(self._source().fit_effect)

    def _source(self) -> Any:
        origin = getattr(self, "_origin", None)
        if origin is None:
            raise AttributeError("this Solution was not made by solve(), so it has no fits; ask "
                                 "the wake for them")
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
    """The lengths, speeds and measures of nonlinearity that `Wake.scales` gives.

    A scale that the plasma does not have is 0. The attributes from electron_volts on need SI, and
    are 0 or NaN in normalized units. validity.md explains how to read them.

    Attributes:
        k_debye: The inverse Debye length of all species together.
        k_electrons: The inverse Debye length of the electrons alone.
        omega_p: The ions' plasma frequency.
        sound_speed: The ion sound speed.
        flow_speed: The charge's speed relative to the ions; negative if they overtake it.
        mach: The magnitude of flow_speed divided by the sound speed.
        thermal_mach: The magnitude of flow_speed divided by the ions' thermal speed.
        wavelength: The wavelength that is expected along the axis behind the charge.
        screening_length: The Debye length as the moving charge sees it; see conventions.md.
        electron_volts: The electrons' temperature T_e/e, in volts.
        flow_volts: The ions' flow energy divided by their charge, in volts.
        coupling: The bare potential at one electron Debye length, divided by T_e/e; NaN for a
            bunch.
        nonlinear_radius: The distance within which linear response fails; NaN for a bunch.
        first_peak: The potential at the first extremum behind the charge that opposes the charge's
            own, such as a grain's ion focus. It has three good digits, and is NaN if there is none.
        nonlinear_across: How far from the charge delta n/n exceeds 1, across the flow; NaN if the
            density cannot be computed.
        nonlinear_behind: The same distance along the axis behind the charge.
        density_change: The largest delta n/n that a bunch causes; NaN for a point charge, or if it
            cannot be computed.
    """

    k_debye: float
    k_electrons: float
    omega_p: float
    sound_speed: float
    flow_speed: float
    mach: float
    thermal_mach: float
    wavelength: float
    screening_length: float
    electron_volts: float
    flow_volts: float
    coupling: float
    nonlinear_radius: float
    first_peak: float
    nonlinear_across: float = float("nan")
    nonlinear_behind: float = float("nan")
    density_change: float = float("nan")


@dataclasses.dataclass(frozen=True)
class Drag:
    """The force of the plasma on the charge, as `Wake.drag` returns it. In SI, forces are in N.

    Attributes:
        force: The force along x. It is negative for a charge that is being slowed.
        shares: Each species' part of `force`, in the order of the plasma's species.
        k_max: Each species' cut-off wavenumber: the one that you gave, or else a mean of Bloch's
            cut-off for close collisions. It is 0 for a static species, and infinite where none is
            needed.
        stopping_power: -dE/dx in MeV per micrometre, for a moving charge in SI; otherwise None.
        vector: The force's x, y and z components. y and z are 0 if the plasma is symmetric about x.
        share_vectors: Each species' part of `vector`.
        mass_stopping_power: The stopping power in MeV cm^2/g, if the plasma's mass density is
            known; otherwise None.
        error: The drag's estimated relative error, or 0 if that is below 1e-6. Across a magnetic
            field it may be as large as 1%.
        collection_force: For a grain, the part of `force` that comes from the particles that it
            collects; otherwise None.
        electric_force: For a grain, the force along x of the steady electric field, if that field
            is known; otherwise None.
        half_period_force: With polarity switching, the forces above are means over a period, and so
            are 0. This is `force` during the half period in which the flow is as you gave it. It is
            None without switching.
        half_period_electric_force: `electric_force` during that same half period.
        source: For a grain, a text that names the model of its drag and says how far to trust it.
    """

    force: float
    shares: tuple[float, ...]
    k_max: tuple[float, ...]
    stopping_power: float | None
    vector: Vector
    share_vectors: tuple[Vector, ...]
    mass_stopping_power: float | None = None
    error: float = 0.0
    collection_force: float | None = None
    electric_force: float | None = None
    half_period_force: float | None = None
    half_period_electric_force: float | None = None
    source: str = ""


@dataclasses.dataclass(frozen=True)
class Gas:
    """The neutral gas and the flow of its own ions, as `Wake.gas` gives them.

    The drift and the collision rate are from a published fit; see models.md. A species to which you
    gave a drift or a collision rate keeps yours, so see `Wake.drifts` and `Wake.collision_rates`
    for the values in use.

    Attributes:
        name: "helium", "neon" or "argon".
        pressure: The gas's pressure in pascals.
        temperature_k: Its temperature in kelvin.
        electric_field: The field that drives the ions, in V/m; None if it is not known.
        reduced_field: E/N, the field divided by the gas's number density, in townsends.
        drift: The ions' mean velocity along x, in m/s.
        collision_rate: Their rate of collisions with the gas, in 1/s.
        source: A text that names the fit and its range of validity.
    """

    name: str
    pressure: float
    temperature_k: float
    electric_field: float | None
    reduced_field: float
    drift: float
    collision_rate: float
    source: str


@dataclasses.dataclass(frozen=True)
class Grain:
    """A dust grain, as `Wake.grain` gives it. For the forces on it, see `Wake.drag`.

    Attributes:
        radius: The grain's radius in metres.
        charge: The charge in use, in elementary charges: the one that you gave, or else the
            floating charge.
        floating_charge: The charge at which the currents to the grain balance; None if they never
            do.
        surface_potential: The potential of its surface in volts, when it has `charge`.
        well_radius: An ion that collides with the gas within this distance falls onto the grain. In
            metres; None without collisions.
        mean_free_path: The mean free path of those ions in metres; None without collisions.
        charge_source: A text that names the model of `charge` and says how far to trust it. It is
            empty if you gave the charge.
    """

    radius: float
    charge: float
    floating_charge: float | None
    surface_potential: float
    well_radius: float | None
    mean_free_path: float | None
    charge_source: str


@dataclasses.dataclass(frozen=True)
class Growth:
    """A growing wave that `accept_growth` allowed, as `Wake.growth` gives it.

    Attributes:
        rate: Its growth rate; in SI, 1/s.
        wavenumber: Its wavenumber; in SI, 1/m.
        frequency: Its angular frequency; in SI, rad/s.
    """

    rate: float
    wavenumber: float
    frequency: float


@dataclasses.dataclass(frozen=True)
class Stopping:
    """The drag at many speeds, as `Plasma.stopping` returns it.

    Each array has the shape of the speeds or energies that you gave. One that does not apply is
    None.

    Attributes:
        speed: The charge's speed.
        force: The drag along x, which is negative for a charge that is being slowed; in SI, N.
        vector: The drag's x, y and z components, along an extra last axis.
        shares: Each species' part of `force`, along an extra last axis.
        energy_ev: The kinetic energy in eV. It needs SI and mass_amu.
        stopping_power: In SI, -dE/dx in MeV per micrometre.
        mass_stopping_power: The stopping power in MeV cm^2/g, if the plasma's mass density is
            known.
        range: The distance in micrometres that the particle travels until it is thermal. It needs
            SI and mass_amu.
        error: The drag's estimated relative error, or 0 where that is below 1e-6.
        charge: For a grain, its charge. A floating charge depends on the speed.
    """

    speed: Reals
    force: Reals
    vector: Reals
    shares: Reals
    energy_ev: Reals | None = None
    stopping_power: Reals | None = None
    mass_stopping_power: Reals | None = None
    range: Reals | None = None
    error: Reals | None = None
    charge: Reals | None = None


@dataclasses.dataclass(frozen=True)
class Extrema:
    """The first minimum and maximum of the potential behind the charge, from `Wake.extrema`.

    They are sought on the trailing axis, which is the half line from the charge into its wake. The
    attributes of an extremum that does not exist are NaN.

    Attributes:
        minimum_x, maximum_x: The x coordinate of each.
        minimum_phi, maximum_phi: The potential at each; in SI, V.
        searched_to: The x at which the search ended; NaN if a cold species makes the wake infinite
            on the axis.
        minimum_distance, maximum_distance: The distance of each from the charge.
        direction: The unit vector along the trailing axis. An extremum lies at its distance times
            this.
        measured_wavelength: The distance from the first extremum to the third.
    """

    minimum_x: float
    minimum_phi: float
    maximum_x: float
    maximum_phi: float
    searched_to: float
    minimum_distance: float
    maximum_distance: float
    direction: Vector
    measured_wavelength: float = math.nan


@dataclasses.dataclass(frozen=True, eq=False)
class TableFit:
    """A tabulated distribution, and the smooth fit from which the wake is computed.

    Get one from `Tabulated.fit`, or from the `fits` of a Plasma, a Wake or a Solution. To see the
    table against its fit, call etawake.plot(fit, distribution=True).

    Attributes:
        species: The species' position in the plasma, from 1.
        name: The species' name.
        units: "normalized" or "si".
        columns: The table, as a dict from names such as "v" and "f" to arrays with an element for
            each row.
        values: The fit at each row, to compare with the column f or dn.
        warnings: The warnings about the table, as a dict from a kind such as "noisy_table" to a
            text.
        terms: The number of Gaussians in the fit.
        density: The fit's integral over velocity, in the table's own normalisation.
        drift: The fit's mean v_x. It does not include the species' keyword `drift`.
        v_th: The fit's rms speed along x, about that mean.
        v_th_perp: Its rms speed along one axis across x.
        residual: The rms difference between the table and the fit, divided by the table's largest
            value.
        noise: The rms noise that was detected in the table, divided by the same value.
        missing: The estimated fraction of the particles that lies beyond the table's ends.
        temperature_ev, temperature_perp_ev: In SI, the temperatures that correspond to v_th and
            v_th_perp; otherwise None.
    """

    species: int
    name: str
    units: str
    columns: dict[str, Reals] = dataclasses.field(repr=False)
    values: Reals = dataclasses.field(repr=False)
    warnings: dict[str, str]
    terms: int
    density: float
    drift: float
    v_th: float
    v_th_perp: float
    residual: float
    noise: float
    missing: float
    temperature_ev: float | None = None
    temperature_perp_ev: float | None = None


@dataclasses.dataclass(frozen=True)
class TableInfo:
    """The reach, accuracy and size of a ForceTable, as its `info` gives them.

    Attributes:
        radius: The radius that the table was made with, or its default.
        tolerance: The error allowed in r^2 E, for a unit charge.
        error: The largest estimated error of r^2 E anywhere in the table.
        solver_share: The fraction of the volume within `radius` that could not be tabulated to the
            tolerance. Pairs there are solved directly.
        cells: The number of regions that have their own polynomial.
        bytes: The memory that the table takes.
        is_full: Whether max_bytes kept the table from being refined further.
        reach: The table covers pairs up to this far apart in any direction. It may be infinite.
        layer_thickness, layer_reach: The table also covers pairs up to layer_reach apart, if their
            separation along the flow is at most layer_thickness.
        force_factor: In SI, e^2 / (4 pi epsilon_0), and otherwise 1. The forces that Python returns
            already include it.
        note: For a loaded table, the text that was saved with it.
    """

    radius: float
    tolerance: float
    error: float
    solver_share: float
    cells: int
    bytes: int
    is_full: bool
    reach: float = math.nan
    layer_thickness: float = math.nan
    layer_reach: float = math.nan
    force_factor: float = math.nan
    note: str = dataclasses.field(default="", compare=False)


@dataclasses.dataclass(frozen=True)
class CutoffLoss:
    """How much a cut-off leaves out of the force on a typical charge, from `cutoff_loss`.

    Each sum is an estimate, accurate to about 10%.

    Attributes:
        kept: The sum of the magnitudes of the pair forces within the cut-off.
        left_out: The same sum beyond the cut-off, with all periodic images. It is infinite if the
            sum diverges.
        ratio: left_out / kept. Opposite forces cancel, so the net force may lose much less than
            this.
    """

    kept: float
    left_out: float
    ratio: float


@dataclasses.dataclass(frozen=True)
class PointWake:
    """A model of the wake as a second point charge downstream, from `Wake.point_wake`.

        phi / charge = Y(|r|) - charge_fraction Y(|r - offset|)
        Y(s) = exp(-s/screening_length) / s

    Attributes:
        charge_fraction: The second charge is minus this times the grain's charge.
        distance: The length of `offset`.
        offset: The vector from the grain to the second charge.
        screening_length: The model's screening length, as fitted or given.
        residual: How poor the fit is: the rms of r^2 |E_model - E| in the region, divided by the
            rms of r^2 |E|.
        worst_residual: The largest r^2 |E_model - E| in the region, divided by the rms of r^2 |E|.
        x_min, x_max: The limits along x of the region that was fitted.
        across_min, across_max: Its limits in distance from the axis.
    """

    charge_fraction: float
    distance: float
    offset: Vector
    screening_length: float
    residual: float
    worst_residual: float
    x_min: float
    x_max: float
    across_min: float
    across_max: float
