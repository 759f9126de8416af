/* Writes a sweep's table as HDF5 and as CSV. */
#include "store/sweep_table.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>

#include "deck/keys.h"
#include "store/describe.h"
#include "store/old_drag.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/temporary.h"
#include "util/text.h"

static const struct {
    const char *name;
    const char *long_name;
    const char *units; /* in every deck that has the column */
    const char *in_si; /* or else these, in an SI deck */
} columns[SWEEP_COLUMNS] = {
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
    [SWEEP_STATUS] = {"status", "0 done, 1 no result, 3 some points missed the tolerance",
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

static bool is_share(sweep_column column)
{
    return column >= SWEEP_SHARES && column < SWEEP_RANGE;
}

const char *sweep_column_name(sweep_column column)
{
    return is_share(column) ? share_names[column - SWEEP_SHARES + 1] : columns[column].name;
}

int sweep_speed_axis(const problem *whole)
{
    int speed = deck_find_key("particle", "speed");
    for (int axis = 0; axis < whole->sweep.keys && problem_flag(whole, "particle.mass_amu");
         axis++) {
        int key = deck_find_key("particle", whole->sweep.axes[axis].name);
        if (key == speed || deck_keys[key].replaces == speed) {
            return axis;
        }
    }
    return -1;
}

/* A deck that release 1.0.0 could read keeps the columns of its CSV. */
static bool has_column(const problem *whole, sweep_column column)
{
    bool stopping = problem_flag(whole, "has_shares") && problem_in_si(whole);
    if (is_share(column)) {
        size_t species = column - SWEEP_SHARES;
        return stopping && species < problem_species(whole) &&
               species_number(whole, species, "has_share") > 0;
    }
    if (column > SWEEP_SEARCHED_TO && column <= SWEEP_DRAG_FORCE_Z && column != SWEEP_DRAG_FORCE) {
        return whole->sweep.off_axis;
    }
    switch (column) {
    case SWEEP_VALUE2:
        return whole->sweep.keys > 1;
    case SWEEP_ENERGY:
        return problem_flag(whole, "particle.mass_amu");
    case SWEEP_STOPPING_POWER:
        return stopping;
    case SWEEP_MASS_STOPPING_POWER:
        return stopping && problem_flag(whole, "mass_density");
    case SWEEP_RANGE:
        return sweep_speed_axis(whole) >= 0;
    default:
        return column < SWEEP_COUPLING || problem_in_si(whole);
    }
}

bool sweep_put_extrema(hid_t file, const double values[static SWEEP_EXTREMA])
{
    bool written = hdf_add_group(file, "extrema");
    for (int i = 0; written && i < SWEEP_EXTREMA; i++) {
        written = hdf_put_number(file, "extrema", columns[SWEEP_MINIMUM_X + i].name, values[i]);
    }
    return written;
}

bool sweep_get_extrema(hid_t file, double values[static SWEEP_EXTREMA])
{
    bool read = true;
    for (int i = 0; read && i < SWEEP_EXTREMA; i++) {
        read = hdf_get_number(file, "extrema", columns[SWEEP_MINIMUM_X + i].name, &values[i]) ||
               SWEEP_MINIMUM_X + i > SWEEP_SEARCHED_TO;
    }
    return read;
}

static const char *units_of(sweep_column column, const problem *whole)
{
    return column <= SWEEP_VALUE2  ? whole->sweep.axes[column - SWEEP_VALUE].unit
           : columns[column].units ? columns[column].units
                                   : problem_unit(whole, columns[column].in_si);
}

static bool label_column(hid_t file, sweep_column column, const problem *whole)
{
    if (!is_share(column)) {
        return describe_label(file, columns[column].name, columns[column].long_name,
                              units_of(column, whole));
    }
    size_t index = column - SWEEP_SHARES;
    const char *name = species_text(whole, index, "name");
    short_text label = *name ? format_short("share of %s", excerpt(name).text)
                             : format_short("share of species %zu", index + 1);
    return describe_label(file, sweep_column_name(column), label.text,
                          columns[SWEEP_STOPPING_POWER].units);
}

/* SWEEP_VALUE comes first, and is the scale of the others. */
static bool put_column(hid_t file, sweep_column column, const problem *whole, const double *values)
{
    const char *name = sweep_column_name(column);
    hsize_t count = whole->sweep.count;
    return H5LTmake_dataset_double(file, name, 1, &count, values) >= 0 &&
           label_column(file, column, whole) &&
           (whole->sweep.keys == 1 || column <= SWEEP_VALUE2 ||
            hdf_put_text(file, name, "coordinates", columns[SWEEP_VALUE2].name)) &&
           (column == SWEEP_VALUE || hdf_attach_scale(file, name, columns[SWEEP_VALUE].name, 0));
}

static bool put_columns(hid_t file, const problem *whole, const sweep_table *table)
{
    double *values = malloc(whole->sweep.count * sizeof *values);
    bool written = values != NULL && hdf_add_group(file, "scales");
    for (sweep_column column = 0; written && column < SWEEP_COLUMNS; column++) {
        for (size_t index = 0; index < whole->sweep.count; index++) {
            values[index] = table->rows[index][column];
        }
        written = !has_column(whole, column) || put_column(file, column, whole, values);
    }
    free(values);
    return written;
}

static bool put_attributes(hid_t file, const problem *whole, const sweep_table *table)
{
    return describe_deck(file, whole, whole->sweep.off_axis) &&
           hdf_put_text(file, "/", "content", "sweep") &&
           hdf_put_text(file, "/", "sweep_key", whole->sweep.axes[0].key) &&
           (whole->sweep.keys == 1 ||
            hdf_put_text(file, "/", "sweep_key2", whole->sweep.axes[1].key)) &&
           hdf_put_integer(file, "/", "missing_cases", (int64_t)table->missing) &&
           run_stats_put(file, &table->total) &&
           /* A place on one case's grid says nothing of the whole. */
           H5Ldelete(file, "accuracy", H5P_DEFAULT) >= 0;
}

/* One old case makes the table's drag old. */
static bool put_age_of_drag(hid_t file, const sweep_table *table)
{
    return table->old_drags > 0
               ? old_drag_mark_inherited(file)
               : !problem_flag(table->whole, "has_drag") || old_drag_mark_new(file);
}

static bool print_csv(FILE *file, const void *context)
{
    const sweep_table *table = context;
    sweep_column listed[SWEEP_SCALES];
    size_t count = 0;
    for (sweep_column column = 0; column < SWEEP_SCALES; column++) {
        if (has_column(table->whole, column)) {
            listed[count++] = column;
            fprintf(file, "%s,", sweep_column_name(column));
        }
    }
    fputs("case\n", file);
    for (size_t index = 0; index < table->whole->sweep.count; index++) {
        for (size_t i = 0; i < count; i++) {
            double value = table->rows[index][listed[i]];
            if (isfinite(value)) {
                fprintf(file, "%s,", format_number(value).text);
            } else {
                fprintf(file, "%g,", isnan(value) ? NAN : value);
            }
        }
        fprintf(file, "%zu\n", index);
    }
    return true;
}

/* The old CSV goes first, so that a kill cannot leave it beside the new table. */
bool sweep_table_write(const sweep_table *table, const char *output, const output_lock *held)
{
    if (!lock_check(held)) {
        return false;
    }
    path_text csv = sweep_csv_path(output);
    path_text next = lock_file(held->output, "table");
    /* Behind a link, the two may lie on different disks, and either could be full. */
    bool apart = path_is_link(output) || path_is_link(csv.text);
    path_text next_csv = apart ? temporary_name(csv.text) : lock_file(held->output, "table.csv");
    disk_remove(next.text); /* lest it be a link to another file */
    hid_t file = hdf_create(next.text);
    bool written = put_attributes(file, table->whole, table) &&
                   put_columns(file, table->whole, table) && put_age_of_drag(file, table);
    written = (hdf_finish(file, next.text, written) || disk_cannot_write(held->output, errno)) &&
              disk_print(next_csv.text, csv.text, print_csv, table) &&
              (disk_remove(path_target(csv.text).text) || disk_cannot_write(csv.text, errno)) &&
              disk_rename(next.text, held->output, true) &&
              disk_rename(next_csv.text, csv.text, true);
    disk_remove(next.text);
    temporary_discard(next_csv.text);
    return written;
}
