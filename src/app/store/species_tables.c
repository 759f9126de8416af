#include "store/species_tables.h"

#include <hdf5_hl.h>

#include "store/findings.h"

/* In the order of table_column_names. The scale of the values is free, so they have no unit. */
static const struct {
    const char *long_name;
    const char *in_si;
} labels[TABLE_COLUMNS] = {
    {"speed", "m/s"},
    {"kinetic energy", "eV"},
    {"velocity along x", "m/s"},
    {"speed across x", "m/s"},
    {"phase-space density, to any scale", "1"},
    {"particles per unit of the coordinates, to any scale", "1"},
};

static short_text group_of(size_t species)
{
    return format_short("/tables/%zu", species + 1);
}

static bool put_column(hid_t file, short_text dataset, hsize_t rows, const double *values,
                       const char *long_name, const char *units)
{
    return H5LTmake_dataset_double(file, dataset.text, 1, &rows, values) >= 0 &&
           hdf_label(file, dataset.text, long_name, units);
}

static bool put_table(hid_t file, const problem *solved, size_t species)
{
    short_text group = group_of(species);
    bool written =
        hdf_add_group(file, group.text) && findings_put_fit(file, group.text, solved, species);
    for (int n = 0; written && n < TABLE_COLUMNS; n++) {
        const double *values = problem_table_column(solved, species, n);
        written =
            !values || put_column(file, format_short("%s/%s", group.text, table_column_names[n]),
                                  solved->tables[species].rows, values, labels[n].long_name,
                                  problem_unit(solved, labels[n].in_si));
    }
    const double *fit = written ? problem_table_fit(solved, species) : NULL;
    return fit && put_column(file, format_short("%s/fit", group.text), solved->tables[species].rows,
                             fit, "the fit to f or dn", "1");
}

bool species_tables_put(hid_t file, const problem *solved)
{
    bool written = solved->table_count == 0 || hdf_add_group(file, "tables");
    for (size_t i = 0; written && i < solved->table_count; i++) {
        written = !problem_table(solved, i) || put_table(file, solved, i);
    }
    return written;
}

bool species_tables_find(hid_t file, size_t species, short_text *group)
{
    *group = group_of(species);
    return hdf_exists(file, "tables") && hdf_exists(file, group->text);
}

short_text species_tables_columns(hid_t file, const char *group)
{
    short_text names = {""};
    for (int n = 0; n < TABLE_COLUMNS; n++) {
        if (hdf_exists(file, format_short("%s/%s", group, table_column_names[n]).text)) {
            names =
                format_short("%s%s%s", names.text, *names.text ? ", " : "", table_column_names[n]);
        }
    }
    return names;
}
