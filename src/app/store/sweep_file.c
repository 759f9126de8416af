/* Writes a sweep's table as HDF5 and as CSV. */
#include <errno.h>
#include <hdf5_hl.h>
#include <math.h>
#include <string.h>

#include "store/describe.h"
#include "store/findings.h"
#include "store/manifest.h"
#include "store/old_drag.h"
#include "store/sweep_table.h"
#include "store/warnings.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/temporary.h"
#include "util/text.h"

static const char *units_of(sweep_column column, const problem *whole)
{
    return column <= SWEEP_VALUE2        ? whole->sweep.axes[column - SWEEP_VALUE].unit
           : sweep_columns[column].units ? sweep_columns[column].units
                                         : problem_unit(whole, sweep_columns[column].in_si);
}

static bool label_column(hid_t file, const char *dataset, sweep_column column, const problem *whole)
{
    if (!sweep_is_share(column)) {
        return hdf_label(file, dataset, sweep_columns[column].long_name, units_of(column, whole));
    }
    size_t index = column - SWEEP_SHARES;
    const char *name = species_text(whole, index, "name");
    short_text label = *name ? format_short("share of %s", excerpt(name).text)
                             : format_short("share of species %zu", index + 1);
    return hdf_label(file, dataset, label.text, sweep_columns[SWEEP_STOPPING_POWER].units);
}

/* SWEEP_VALUE comes first, and is the scale of the others. */
static bool put_column(hid_t file, const sweep_table *table, sweep_column column)
{
    const problem *whole = table->whole;
    const char *name = sweep_column_name(column);
    hsize_t count = whole->sweep.count;
    return H5LTmake_dataset_double(file, name, 1, &count, table->columns[column]) >= 0 &&
           label_column(file, name, column, whole) &&
           (whole->sweep.keys == 1 || column <= SWEEP_VALUE2 ||
            hdf_put_text(file, name, "coordinates", sweep_columns[SWEEP_VALUE2].name)) &&
           (column == SWEEP_VALUE ||
            hdf_attach_scale(file, name, sweep_columns[SWEEP_VALUE].name, 0));
}

static bool put_columns(hid_t file, const sweep_table *table)
{
    bool written = hdf_add_group(file, "scales");
    for (sweep_column column = 0; written && column < SWEEP_COLUMNS; column++) {
        written = !table->columns[column] || put_column(file, table, column);
    }
    return written;
}

/* The key's last part, such as mach. If both keys end alike it is the whole key, as in
 * species_ions_density. */
static short_text grid_axis_label(const problem_sweep *list, int axis)
{
    const sweep_axis *own = &list->axes[axis];
    if (strcmp(list->axes[0].name, list->axes[1].name) != 0) {
        return format_short("%s", own->name);
    }
    short_text label = format_short("%s", own->key);
    for (char *c = label.text; *c; c++) {
        *c = (char)(text_is_letter(*c) || text_is_digit(*c) ? *c : '_');
    }
    return label;
}

static bool put_grid_axis(hid_t group, const problem_sweep *list, int axis, const char *name)
{
    const sweep_axis *own = &list->axes[axis];
    return H5LTmake_dataset_double(group, name, 1, &(hsize_t){own->count}, own->values) >= 0 &&
           hdf_label(group, name, own->key, own->unit);
}

/* The columns once more, over both keys. An axis stands in for a column of its own name. */
static bool put_grid(hid_t file, const sweep_table *table)
{
    const problem_sweep *list = &table->whole->sweep;
    const hsize_t shape[] = {list->axes[1].count, list->axes[0].count};
    short_text first = grid_axis_label(list, 0);
    short_text second = grid_axis_label(list, 1);
    if (strcmp(first.text, second.text) == 0) { /* names that differ only in other characters */
        second = format_short("%s_2", first.text);
    }
    hid_t group = hdf_add_group(file, "grid") ? H5Gopen2(file, "grid", H5P_DEFAULT) : -1;
    bool written =
        put_grid_axis(group, list, 0, first.text) && put_grid_axis(group, list, 1, second.text);
    for (sweep_column column = SWEEP_VALUE2 + 1; written && column < SWEEP_COLUMNS; column++) {
        const char *name = path_leaf(sweep_column_name(column));
        written = !table->columns[column] || hdf_exists(group, name) ||
                  (H5LTmake_dataset_double(group, name, 2, shape, table->columns[column]) >= 0 &&
                   label_column(group, name, column, table->whole) &&
                   hdf_attach_scale(group, name, second.text, 0) &&
                   hdf_attach_scale(group, name, first.text, 1));
    }
    return hdf_close(group) && written;
}

static bool put_fingerprints(hid_t file, const sweep_table *table)
{
    static const char name[] = "cases/fingerprint";
    hid_t type = H5Tcopy(H5T_C_S1);
    bool written = H5Tset_size(type, sizeof *table->prints) >= 0 && hdf_add_group(file, "cases") &&
                   H5LTmake_dataset(file, name, 1, &(hsize_t){table->whole->sweep.count}, type,
                                    table->prints) >= 0 &&
                   hdf_attach_scale(file, name, sweep_columns[SWEEP_VALUE].name, 0);
    hdf_close(type);
    return written;
}

static bool put_keys(hid_t file, const problem_sweep *list)
{
    static const char *const names[SWEEP_KEYS][2] = {{"sweep_key", "sweep_also"},
                                                     {"sweep_key2", "sweep_also2"}};
    bool written = !list->paired || hdf_put_integer(file, "/", "sweep_paired", 1);
    for (int axis = 0; written && axis < SWEEP_KEYS && axis < list->keys; axis++) {
        const sweep_axis *own = &list->axes[axis];
        written = hdf_put_text(file, "/", names[axis][0], own->key) &&
                  (!*own->also || hdf_put_text(file, "/", names[axis][1], own->also));
    }
    return written;
}

static bool put_attributes(hid_t file, const sweep_table *table)
{
    const problem *whole = table->whole;
    size_t missing = sweep_table_count(table, EXIT_FAILED);
    return describe_deck(file, whole, whole->sweep.off_axis) && findings_put_labels(file, whole) &&
           hdf_put_text(file, "/", "content", "sweep") && put_keys(file, &whole->sweep) &&
           hdf_put_integer(file, "/", "missing_cases", (int64_t)missing) &&
           run_stats_put(file, &table->total) &&
           /* A place on one case's grid says nothing of the whole. */
           H5Ldelete(file, "accuracy", H5P_DEFAULT) >= 0;
}

static bool put_warnings(hid_t file, const sweep_table *table)
{
    bool written = warnings_put(file, NULL);
    for (size_t n = 0; written && n < table->warning_count; n++) {
        const table_warning *own = &table->warnings[n];
        written = warnings_add(file, own->kind.text, own->key.text,
                               sweep_table_say_warning(table, own).text);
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

static void print_cell(FILE *file, const sweep_table *table, sweep_column column, size_t index)
{
    double value = table->columns[column][index];
    if (isfinite(value)) {
        fputs(format_number(value).text, file);
    } else {
        fprintf(file, "%g", isnan(value) ? NAN : value);
    }
}

/* Line 0 has the names. */
static bool print_csv(FILE *file, const void *context)
{
    const sweep_table *table = context;
    for (size_t line = 0; line <= table->whole->sweep.count; line++) {
        for (sweep_column column = 0; column < SWEEP_SCALES; column++) {
            if (!table->columns[column]) {
                continue;
            }
            fputs(column > 0 ? "," : "", file);
            if (line == 0) {
                fprintf(file, "%s%s", sweep_column_name(column),
                        column == SWEEP_STATUS ? ",case" : "");
                continue;
            }
            print_cell(file, table, column, line - 1);
            if (column == SWEEP_STATUS) {
                fprintf(file, ",%zu", line - 1);
            }
        }
        fputc('\n', file);
    }
    return true;
}

/* The old CSV goes first, so that a kill cannot leave it beside the new table. */
bool sweep_table_write(const sweep_table *table, const char *output, const output_lock *held)
{
    if (!lock_check(held)) {
        return false;
    }
    const problem_sweep *list = &table->whole->sweep;
    path_text csv = sweep_csv_path(output);
    path_text next = lock_file(held->output, "table");
    /* Behind a link, the two may lie on different disks, and either could be full. */
    bool apart = path_is_link(output) || path_is_link(csv.text);
    path_text next_csv = apart ? temporary_name(csv.text) : lock_file(held->output, "table.csv");
    disk_remove(next.text); /* lest it be a link to another file */
    hid_t file = hdf_create(next.text);
    bool written = put_attributes(file, table) && put_columns(file, table) &&
                   (list->keys == 1 || list->paired || put_grid(file, table)) &&
                   put_fingerprints(file, table) && put_age_of_drag(file, table) &&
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
