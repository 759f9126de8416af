/* Writes a sweep's table as HDF5 and as CSV. */
#include "store/sweep_table.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "deck/keys.h"
#include "util/number.h"
#include "util/disk.h"
#include "store/reader.h"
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

/* The keys that are not pure numbers in an SI deck. */
static const char *const si_units[KEY_COUNT] = {
    [KEY_SPEED] = "m/s",
    [KEY_CHARGE] = "e",
    [KEY_K_MAX] = "1/m",
    [KEY_DENSITY] = "1/m^3",
    [KEY_TEMPERATURE_EV] = "eV",
    [KEY_TEMPERATURE_K] = "K",
    [KEY_MASS_AMU] = "u",
    [KEY_V_TH_PERP] = "m/s",
    [KEY_DRIFT] = "m/s",
    [KEY_COLLISION_RATE] = "1/s",
    [KEY_X_MIN] = "m",
    [KEY_X_MAX] = "m",
    [KEY_X] = "m",
    [KEY_Y_MIN] = "m",
    [KEY_Y_MAX] = "m",
    [KEY_Y] = "m",
    [KEY_R_MIN] = "m",
    [KEY_R_MAX] = "m",
    [KEY_R] = "m",
};

const char *sweep_column_name(sweep_column column)
{
    return columns[column].name;
}

static const char *units_of_swept_key(const problem *whole)
{
    key_id key = key_find(strrchr(whole->sweep_key, '.') + 1);
    if (key == KEY_PSI_MIN || key == KEY_PSI_MAX || key == KEY_PSI) {
        return "degree";
    }
    return whole->units.si && si_units[key] ? si_units[key] : "1";
}

static const char *units_of(sweep_column column, const problem *whole)
{
    switch (column) {
    case SWEEP_VALUE:
        return units_of_swept_key(whole);
    case SWEEP_MINIMUM_X:
    case SWEEP_MAXIMUM_X:
    case SWEEP_SEARCHED_TO:
        return whole->units.length;
    case SWEEP_MINIMUM_PHI:
    case SWEEP_MAXIMUM_PHI:
        return whole->units.potential;
    case SWEEP_DRAG_FORCE:
        return whole->units.force;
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
    hsize_t count = whole->sweep_count;
    bool written = H5LTmake_dataset_double(file, name, 1, &count, values) >= 0 &&
                   hdf_put_text(file, name, "long_name", columns[column].long_name) &&
                   hdf_put_text(file, name, "units", units_of(column, whole));
    hid_t data = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t scale = H5Dopen2(file, columns[SWEEP_VALUE].name, H5P_DEFAULT);
    written = written && (column == SWEEP_VALUE ? H5DSset_scale(scale, name)
                                                : H5DSattach_scale(data, scale, 0)) >= 0;
    hdf_close(scale);
    return hdf_close(data) && written;
}

static bool put_columns(hid_t file, const problem *whole, const sweep_table *table)
{
    double *values = malloc(whole->sweep_count * sizeof *values);
    bool written = values != NULL;
    for (sweep_column column = 0; written && column < SWEEP_COLUMNS; column++) {
        for (size_t index = 0; index < whole->sweep_count; index++) {
            values[index] = table->rows[index][column];
        }
        written = put_column(file, column, whole, values);
    }
    free(values);
    return written;
}

static bool put_attributes(hid_t file, const problem *whole, const sweep_table *table)
{
    return hdf_put_integer(file, "/", "format_version", FORMAT_VERSION) &&
           hdf_put_text(file, "/", "content", "sweep") &&
           hdf_put_text(file, "/", "sweep_key", whole->sweep_key) &&
           hdf_put_text(file, "/", "title", whole->title) &&
           hdf_put_text(file, "/", "units", whole->units.si ? "si" : "normalized") &&
           hdf_put_text(file, "/", "deck", whole->deck) &&
           hdf_put_text(file, "/", "resolved_deck", whole->resolved_deck) &&
           hdf_put_text(file, "/", "fingerprint", fingerprint_of(whole).text) &&
           hdf_put_integer(file, "/", "missing_cases", (int64_t)table->missing) &&
           record_put(file, &table->total) &&
           /* A place on one case's grid says nothing of the whole. */
           H5Ldelete(file, "accuracy", H5P_DEFAULT) >= 0;
}

static bool write_hdf5(const char *path, const problem *whole, const sweep_table *table)
{
    hdf_start();
    errno = 0;
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    bool written = put_attributes(file, whole, table) && put_columns(file, whole, table);
    return hdf_close(file) && written && disk_sync_file(path);
}

static bool write_csv(const char *path, size_t count, const sweep_table *table)
{
    FILE *file = fopen(path, "w");
    if (!file) {
        return false;
    }
    for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
        fprintf(file, "%s,", columns[column].name);
    }
    fputs("case\n", file);
    for (size_t index = 0; index < count; index++) {
        for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
            double value = table->rows[index][column];
            if (isfinite(value)) {
                fprintf(file, "%s,", number_phrase(value).text);
            } else {
                fprintf(file, "%g,", isnan(value) ? NAN : value);
            }
        }
        fprintf(file, "%zu\n", index);
    }
    bool written = !ferror(file);
    return fclose(file) == 0 && written && disk_sync_file(path);
}

/* The old CSV goes first, so that a kill cannot leave it beside the new table. */
static bool move_into_place(const sweep *cases, const char *hdf5, const char *csv)
{
    if (!disk_remove(cases->csv)) {
        return disk_cannot_write(cases->csv, errno);
    }
    if (rename(hdf5, cases->output) != 0) {
        return disk_cannot_write(cases->output, errno);
    }
    if (rename(csv, cases->csv) != 0) {
        return disk_cannot_write(cases->csv, errno);
    }
    disk_sync_folder_of(cases->output);
    return true;
}

bool sweep_table_write(const sweep *cases, const sweep_table *table, const claim *held)
{
    char *hdf5 = text_format("%s/table", held->folder);
    char *csv = text_format("%s/table.csv", held->folder);
    bool written = false;
    if (hdf5 && csv && claim_check(held)) {
        written =
            (write_hdf5(hdf5, cases->whole, table) || disk_cannot_write(cases->output, errno)) &&
            (write_csv(csv, cases->whole->sweep_count, table) ||
             disk_cannot_write(cases->csv, errno)) &&
            move_into_place(cases, hdf5, csv);
        disk_remove(hdf5);
        disk_remove(csv);
    }
    free(hdf5);
    free(csv);
    return written;
}
