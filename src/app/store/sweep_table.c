/* Writes a sweep's table as HDF5 and as CSV. */
#include "store/sweep_table.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>

#include "store/describe.h"
#include "util/disk.h"
#include "util/log.h"

static const struct {
    const char *name;
    const char *long_name;
} columns[SWEEP_COLUMNS] = {
    [SWEEP_VALUE] = {"value", "value of the swept key"},
    [SWEEP_MINIMUM_X] = {"first_minimum_x", "place of the first minimum on the trailing axis"},
    [SWEEP_MINIMUM_PHI] = {"first_minimum_phi", "potential at the first minimum"},
    [SWEEP_MAXIMUM_X] = {"first_maximum_x", "place of the first maximum on the trailing axis"},
    [SWEEP_MAXIMUM_PHI] = {"first_maximum_phi", "potential at the first maximum"},
    [SWEEP_SEARCHED_TO] = {"searched_to", "end of the search for extrema; NaN if it failed"},
    [SWEEP_DRAG_FORCE] = {"drag_force", "drag force along x"},
    [SWEEP_COMPUTE_SECONDS] = {"compute_seconds", "time to set up and solve the grid"},
    [SWEEP_WALL_SECONDS] = {"wall_seconds", "time to solve and write the grid"},
    [SWEEP_MAX_ERROR] = {"max_error", "largest estimated error of phi/phi_0 on the grid"},
    [SWEEP_MISSED_POINTS] = {"missed_points", "points that missed the tolerance"},
    [SWEEP_STATUS] = {"status", "0 done, 1 no result, 3 some points missed the tolerance"},
};

const char *sweep_column_name(sweep_column column)
{
    return columns[column].name;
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
        read = hdf_get_number(file, "extrema", columns[SWEEP_MINIMUM_X + i].name, &values[i]);
    }
    return read;
}

static const char *units_of(sweep_column column, const problem *whole)
{
    switch (column) {
    case SWEEP_VALUE:
        return whole->sweep.unit;
    case SWEEP_MINIMUM_X:
    case SWEEP_MAXIMUM_X:
    case SWEEP_SEARCHED_TO:
        return whole->physics.units.length;
    case SWEEP_MINIMUM_PHI:
    case SWEEP_MAXIMUM_PHI:
        return whole->physics.units.potential;
    case SWEEP_DRAG_FORCE:
        return whole->physics.units.force;
    case SWEEP_COMPUTE_SECONDS:
    case SWEEP_WALL_SECONDS:
        return "s";
    default:
        return "1";
    }
}

/* SWEEP_VALUE comes first, and is the scale of the others. */
static bool put_column(hid_t file, sweep_column column, const problem *whole, const double *values)
{
    const char *name = columns[column].name;
    hsize_t count = whole->sweep.count;
    bool written = H5LTmake_dataset_double(file, name, 1, &count, values) >= 0 &&
                   describe_label(file, name, columns[column].long_name, units_of(column, whole));
    hid_t data = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t scale = H5Dopen2(file, columns[SWEEP_VALUE].name, H5P_DEFAULT);
    written = written && (column == SWEEP_VALUE ? H5DSset_scale(scale, name)
                                                : H5DSattach_scale(data, scale, 0)) >= 0;
    hdf_close(scale);
    return hdf_close(data) && written;
}

static bool put_columns(hid_t file, const problem *whole, const sweep_table *table)
{
    double *values = malloc(whole->sweep.count * sizeof *values);
    bool written = values != NULL;
    for (sweep_column column = 0; written && column < SWEEP_COLUMNS; column++) {
        for (size_t index = 0; index < whole->sweep.count; index++) {
            values[index] = table->rows[index][column];
        }
        written = put_column(file, column, whole, values);
    }
    free(values);
    return written;
}

static bool put_attributes(hid_t file, const problem *whole, const sweep_table *table)
{
    return describe_deck(file, whole) && hdf_put_text(file, "/", "content", "sweep") &&
           hdf_put_text(file, "/", "sweep_key", whole->sweep.key) &&
           hdf_put_integer(file, "/", "missing_cases", (int64_t)table->missing) &&
           run_stats_put(file, &table->total) &&
           /* A place on one case's grid says nothing of the whole. */
           H5Ldelete(file, "accuracy", H5P_DEFAULT) >= 0;
}

static bool print_csv(FILE *file, const void *context)
{
    const sweep_table *table = context;
    for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
        fprintf(file, "%s,", columns[column].name);
    }
    fputs("case\n", file);
    for (size_t index = 0; index < table->count; index++) {
        for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
            double value = table->rows[index][column];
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
bool sweep_table_write(const problem *whole, const sweep_table *table, const char *output,
                       const output_lock *held)
{
    if (!lock_check(held)) {
        return false;
    }
    path_text csv = sweep_csv_path(output);
    path_text next = lock_file(held->output, "table");
    /* Behind a link, the two may lie on different disks, and either could be full. */
    bool apart = path_is_link(output) || path_is_link(csv.text);
    path_text next_csv = apart ? disk_temporary(csv.text) : lock_file(held->output, "table.csv");
    disk_remove(next.text); /* lest it be a link to another file */
    hid_t file = hdf_create(next.text);
    bool written = put_attributes(file, whole, table) && put_columns(file, whole, table);
    written = (hdf_finish(file, next.text, written) || disk_cannot_write(held->output, errno)) &&
              disk_print(next_csv.text, csv.text, print_csv, table) &&
              (disk_remove(path_target(csv.text).text) || disk_cannot_write(csv.text, errno)) &&
              disk_rename(next.text, held->output, true) &&
              disk_rename(next_csv.text, csv.text, true);
    disk_remove(next.text);
    disk_remove(next_csv.text);
    return written;
}
