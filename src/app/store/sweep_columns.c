#include "store/sweep_columns.h"

const sweep_column_row sweep_columns[SWEEP_COLUMNS] = {
    [SWEEP_VALUE] = {"value", "value of the swept key", .units = "1"},
    [SWEEP_VALUE2] = {"value2", "value of the second swept key", .units = "1"},
    [SWEEP_MINIMUM_X] = {"first_minimum_x", "place of the first minimum on the trailing axis",
                         .in_si = "m"},
    [SWEEP_MINIMUM_PHI] = {"first_minimum_phi", "potential at the first minimum", .in_si = "V"},
    [SWEEP_MAXIMUM_X] = {"first_maximum_x", "place of the first maximum on the trailing axis",
                         .in_si = "m"},
    [SWEEP_MAXIMUM_PHI] = {"first_maximum_phi", "potential at the first maximum", .in_si = "V"},
    [SWEEP_SEARCHED_TO] = {"searched_to", "end of the search for extrema; NaN if it failed",
                           .in_si = "m"},
    [SWEEP_MINIMUM_DISTANCE] = {"first_minimum_distance",
                                "distance of the first minimum from the charge", .in_si = "m"},
    [SWEEP_MAXIMUM_DISTANCE] = {"first_maximum_distance",
                                "distance of the first maximum from the charge", .in_si = "m"},
    [SWEEP_DIRECTION_X] = {"wake_direction_x", "x of the unit vector along the trailing axis",
                           .units = "1"},
    [SWEEP_DIRECTION_Y] = {"wake_direction_y", "y of the unit vector along the trailing axis",
                           .units = "1"},
    [SWEEP_DIRECTION_Z] = {"wake_direction_z", "z of the unit vector along the trailing axis",
                           .units = "1"},
    [SWEEP_DRAG_FORCE] = {"drag_force", "drag force along x", .in_si = "N"},
    [SWEEP_DRAG_FORCE_Y] = {"drag_force_y", "drag force along y", .in_si = "N"},
    [SWEEP_DRAG_FORCE_Z] = {"drag_force_z", "drag force along z", .in_si = "N"},
    [SWEEP_ENERGY] = {"energy_ev", "kinetic energy of the particle", .units = "eV"},
    [SWEEP_STOPPING_POWER] = {"stopping_power", "loss of energy along the path", .units = "MeV/um"},
    [SWEEP_RANGE] = {"range", "path on which the particle slows to the thermal energy",
                     .units = "um"},
    [SWEEP_COMPUTE_SECONDS] = {"compute_seconds", "time to set up and solve the grid",
                               .units = "s"},
    [SWEEP_WALL_SECONDS] = {"wall_seconds", "time to solve and write the grid", .units = "s"},
    [SWEEP_MAX_ERROR] = {"max_error", "largest estimated error of phi/phi_0 on the grid",
                         .units = "1"},
    [SWEEP_MISSED_POINTS] = {"missed_points", "points that missed the tolerance", .units = "1"},
    [SWEEP_STATUS] = {"status",
                      "0 done, 1 no result, 2 unstable, 3 some points missed the tolerance",
                      .units = "1"},
    [SWEEP_WAVELENGTH] = {"measured_wavelength", "distance from the first extremum to the third",
                          .in_si = "m"},
    [SWEEP_FIT_EFFECT] = {"fit_effect", "estimated change of phi/phi_0 due to the tables' fits",
                          .units = "1"},
    [SWEEP_DRAG_ERROR] = {"drag_error", "estimated relative error of the drag; 0 if below 1e-6",
                          .units = "1"},
    [SWEEP_DENSITY_CHANGE] = {"density_change", "largest delta n/n that the bunch causes",
                              .units = "1"},
    [SWEEP_ELECTRON_DEBYE_LENGTH] = {"scales/electron_debye_length",
                                     "Debye length of the electrons", .in_si = "m"},
    [SWEEP_CHARGE_FACTOR] = {"scales/charge_factor", "bare potential times distance",
                             .in_si = "V m"},
    [SWEEP_FLOW_SPEED] = {"scales/flow_speed", "speed of the charge relative to the ions",
                          .in_si = "m/s"},
    [SWEEP_MACH] = {"scales/mach", "flow of the ions past the charge, over the sound speed",
                    .units = "1"},
    [SWEEP_COUPLING] = {"scales/coupling",
                        "bare potential at the electron Debye length, over T_e/e", .units = "1"},
    [SWEEP_NONLINEAR_RADIUS] = {"scales/nonlinear_radius",
                                "radius within which the response is nonlinear", .in_si = "m"},
    [SWEEP_PEAK_OVER_TE] = {"scales/first_peak_over_te", "first peak of the potential, over T_e/e",
                            .units = "1"},
    [SWEEP_PEAK_OVER_FLOW_ENERGY] = {"scales/first_peak_over_flow_energy",
                                     "an ion's energy at the first peak, over that of its flow",
                                     .units = "1"},
    [SWEEP_NONLINEAR_ACROSS] = {"scales/nonlinear_across",
                                "distance across the flow within which delta n/n exceeds 1",
                                .units = "m"},
    [SWEEP_NONLINEAR_BEHIND] = {"scales/nonlinear_behind",
                                "distance behind the charge within which delta n/n exceeds 1",
                                .units = "m"},
    [SWEEP_MASS_STOPPING_POWER] = {"scales/mass_stopping_power",
                                   "stopping power over the mass density", .units = "MeV cm^2/g"},
    [SWEEP_WARNING_COUNT] = {"scales/warning_count", "warnings in the case's result", .units = "1"},
    [SWEEP_HAS_EXTREMA] = {"scales/has_extrema", "0 if the extrema were not sought", .units = "1"},
};

#define SHARE(number) "stopping_power_" #number
#define TEN_SHARES(tens)                                                                           \
    SHARE(tens##0), SHARE(tens##1), SHARE(tens##2), SHARE(tens##3), SHARE(tens##4),                \
        SHARE(tens##5), SHARE(tens##6), SHARE(tens##7), SHARE(tens##8), SHARE(tens##9)

static const char *const share_names[] = {TEN_SHARES(),  TEN_SHARES(1), TEN_SHARES(2),
                                          TEN_SHARES(3), TEN_SHARES(4), TEN_SHARES(5),
                                          TEN_SHARES(6)};
_Static_assert(sizeof share_names / sizeof *share_names > ETAWAKE_MAX_SPECIES,
               "each species needs a name");

const char *sweep_column_name(sweep_column column)
{
    return sweep_is_share(column) ? share_names[column - SWEEP_SHARES + 1]
                                  : sweep_columns[column].name;
}
