/* Writes a sweep's table as HDF5 and as CSV. */
#include "store/sweep_table.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "deck/keys.h"
#include "store/describe.h"
#include "store/manifest.h"
#include "store/old_drag.h"
#include "store/warnings.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/temporary.h"
#include "util/text.h"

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
    if (sweep_is_share(column)) {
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
    case SWEEP_WARNING_COUNT:
        return true;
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
        written =
            hdf_put_number(file, "extrema", sweep_columns[SWEEP_MINIMUM_X + i].name, values[i]);
    }
    return written;
}

bool sweep_get_extrema(hid_t file, double values[static SWEEP_EXTREMA])
{
    bool read = true;
    for (int i = 0; read && i < SWEEP_EXTREMA; i++) {
        read =
            hdf_get_number(file, "extrema", sweep_columns[SWEEP_MINIMUM_X + i].name, &values[i]) ||
            SWEEP_MINIMUM_X + i > SWEEP_SEARCHED_TO;
    }
    return read;
}

static const char *units_of(sweep_column column, const problem *whole)
{
    return column <= SWEEP_VALUE2        ? whole->sweep.axes[column - SWEEP_VALUE].unit
           : sweep_columns[column].units ? sweep_columns[column].units
                                         : problem_unit(whole, sweep_columns[column].in_si);
}

static bool label_column(hid_t file, sweep_column column, const problem *whole)
{
    if (!sweep_is_share(column)) {
        return describe_label(file, sweep_columns[column].name, sweep_columns[column].long_name,
                              units_of(column, whole));
    }
    size_t index = column - SWEEP_SHARES;
    const char *name = species_text(whole, index, "name");
    short_text label = *name ? format_short("share of %s", excerpt(name).text)
                             : format_short("share of species %zu", index + 1);
    return describe_label(file, sweep_column_name(column), label.text,
                          sweep_columns[SWEEP_STOPPING_POWER].units);
}

/* SWEEP_VALUE comes first, and is the scale of the others. */
static bool put_column(hid_t file, sweep_column column, const problem *whole, const double *values)
{
    const char *name = sweep_column_name(column);
    hsize_t count = whole->sweep.count;
    return H5LTmake_dataset_double(file, name, 1, &count, values) >= 0 &&
           label_column(file, column, whole) &&
           (whole->sweep.keys == 1 || column <= SWEEP_VALUE2 ||
            hdf_put_text(file, name, "coordinates", sweep_columns[SWEEP_VALUE2].name)) &&
           (column == SWEEP_VALUE ||
            hdf_attach_scale(file, name, sweep_columns[SWEEP_VALUE].name, 0));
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

typedef struct case_in_table {
    sweep_table *table;
    size_t index;
} case_in_table;

static void take_warning(void *context, const char *kind, const char *key, const char *text)
{
    const case_in_table *own = context;
    sweep_table *table = own->table;
    table_warning *alike = table->warnings;
    table_warning *end = alike + table->warning_count;
    while (alike < end &&
           (strcmp(alike->kind.text, kind) != 0 || strcmp(alike->key.text, key) != 0)) {
        alike++;
    }
    if (alike < end) {
        alike->cases += alike->last_case != own->index;
        alike->last_case = own->index;
    } else if (table->warning_count < MOST_TABLE_WARNINGS) {
        *alike = (table_warning){format_short("%s", kind),
                                 format_short("%s", key),
                                 "",
                                 own->index,
                                 own->index,
                                 .cases = 1};
        snprintf(alike->text, sizeof alike->text, "%s", text);
        table->warning_count++;
    }
}

void sweep_table_take_warnings(sweep_table *table, size_t index, hid_t file)
{
    size_t count = warnings_each(file, take_warning, &(case_in_table){table, index});
    table->rows[index][SWEEP_WARNING_COUNT] = warnings_are_in(file) ? (double)count : NAN;
}

static bool put_warnings(hid_t file, const sweep_table *table)
{
    const problem_sweep *list = &table->whole->sweep;
    bool written = warnings_put(file, NULL);
    for (size_t n = 0; written && n < table->warning_count; n++) {
        const table_warning *own = &table->warnings[n];
        path_text text =
            path_format("in %zu of %zu cases, and first with %s: %s", own->cases, list->count,
                        format_case(list, own->first_case).text, own->text);
        written = warnings_add(file, own->kind.text, own->key.text, text.text);
    }
    return written;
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
                   put_columns(file, table->whole, table) && put_age_of_drag(file, table) &&
                   put_warnings(file, table) && manifest_put(file, NULL, NULL);
    written = (hdf_finish(file, next.text, written) || disk_cannot_write(held->output, errno)) &&
              hdf_reads_were_sound() && disk_print(next_csv.text, csv.text, print_csv, table) &&
              (disk_remove(path_target(csv.text).text) || disk_cannot_write(csv.text, errno)) &&
              disk_rename(next.text, held->output, true) &&
              disk_rename(next_csv.text, csv.text, true);
    disk_remove(next.text);
    temporary_discard(next_csv.text);
    return written;
}
