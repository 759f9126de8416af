/* The JSON of `etawake info`. Attributes keep the names that they have in the file. */
#include <stdlib.h>

#include "inspect/file_summary.h"
#include "store/old_drag.h"
#include "util/json.h"

static herr_t put_attribute(hid_t owner, const char *name, const H5A_info_t *about, void *out)
{
    (void)about;
    char *text = hdf_get_text(owner, ".", name);
    int64_t integer = 0;
    double number = 0;
    if (text) {
        json_text(out, name, text);
    } else if (hdf_is_integer(owner, ".", name) && hdf_get_integer(owner, ".", name, &integer)) {
        json_integer(out, name, integer);
    } else if (hdf_get_number(owner, ".", name, &number)) {
        json_number(out, name, number);
    }
    free(text);
    return 0;
}

static void put_attributes(json *out, hid_t location, const char *object)
{
    H5Aiterate_by_name(location, object, H5_INDEX_NAME, H5_ITER_INC, NULL, put_attribute, out,
                       H5P_DEFAULT);
}

static void put_group(json *out, hid_t location, const char *name)
{
    if (hdf_exists(location, name)) {
        json_begin_object(out, name);
        put_attributes(out, location, name);
        json_end_object(out);
    }
}

static void put_units(json *out, const reader *in, const char *dataset)
{
    json_text(out, "units", reader_units(in, dataset).text);
}

static void put_datasets(json *out, const file_summary *summary)
{
    json_begin_object(out, "datasets");
    for (size_t i = 0; i < summary->dataset_count; i++) {
        json_begin_object(out, path_leaf(summary->datasets[i]));
        put_units(out, &summary->in, summary->datasets[i]);
        json_end_object(out);
    }
    json_end_object(out);
}

static void put_grid(json *out, const file_summary *summary)
{
    const reader *in = &summary->in;
    json_begin_object(out, "grid");
    for (int axis = 0; axis < in->axes; axis++) {
        json_begin_object(out, grid_axis_name(in->kind, axis));
        json_integer(out, "count", (int64_t)chunk_axis(in, axis).columns);
        json_number(out, "min", summary->grid[axis].min);
        json_number(out, "max", summary->grid[axis].max);
        put_units(out, in, grid_axis_name(in->kind, axis));
        json_end_object(out);
    }
    json_end_object(out);
}

static void put_extremum(json *out, const file_summary *summary, const char *name)
{
    if (isnan(info_extremum(summary, name, "_x"))) {
        json_null(out, name);
        return;
    }
    json_begin_object(out, name);
    json_number(out, "x", info_extremum(summary, name, "_x"));
    if (problem_is_off_axis(summary->task)) {
        json_number(out, "distance", info_extremum(summary, name, "_distance"));
    }
    json_number(out, "phi", info_extremum(summary, name, "_phi"));
    json_number(out, "phi_ratio", info_extremum(summary, name, "_phi_ratio"));
    json_end_object(out);
}

static void put_extrema(json *out, const file_summary *summary)
{
    if (!summary->searched) {
        json_null(out, "extrema");
        return;
    }
    json_begin_object(out, "extrema");
    if (problem_is_off_axis(summary->task)) {
        json_begin_array(out, "direction");
        json_number(out, NULL, problem_number(summary->task, "wake_direction_x"));
        json_number(out, NULL, problem_number(summary->task, "wake_direction_y"));
        json_number(out, NULL, problem_number(summary->task, "wake_direction_z"));
        json_end_array(out);
    }
    put_extremum(out, summary, "first_minimum");
    put_extremum(out, summary, "first_maximum");
    json_number(out, "searched_to", info_extremum(summary, "searched", "_to"));
    json_number(out, "measured_wavelength", info_extremum(summary, "measured", "_wavelength"));
    json_end_object(out);
}

/* A file of release 1.0.0 has none of these among its attributes. */
static void put_validity(json *out, const file_summary *summary)
{
    static const char *const names[] = {"coupling", "first_peak_over_te",
                                        "first_peak_over_flow_energy", "nonlinear_radius"};
    if (!summary->task || !problem_in_si(summary->task)) {
        json_null(out, "validity");
        return;
    }
    json_begin_object(out, "validity");
    for (size_t n = 0; n < sizeof names / sizeof *names; n++) {
        json_number(out, names[n], problem_number(summary->task, names[n]));
    }
    if (problem_is_bunch(summary->task)) {
        json_number(out, "density_change", problem_number(summary->task, "density_change"));
    }
    json_end_object(out);
}

static void put_shares(json *out, const reader *in)
{
    json_begin_array(out, "drag_shares");
    for (size_t i = 0; i < ETAWAKE_MAX_SPECIES && hdf_exists(in->file, "drag"); i++) {
        short_text group = findings_share_group(i);
        if (hdf_exists(in->file, group.text)) {
            json_begin_object(out, NULL);
            json_integer(out, "species", (int64_t)i + 1);
            put_attributes(out, in->file, group.text);
            json_end_object(out);
        }
    }
    json_end_array(out);
}

static void put_tables(json *out, const reader *in)
{
    json_begin_array(out, "tables");
    short_text group;
    for (size_t i = 0; i < ETAWAKE_MAX_SPECIES; i++) {
        if (species_tables_find(in->file, i, &group)) {
            json_begin_object(out, NULL);
            json_integer(out, "species", (int64_t)i + 1);
            json_text(out, "columns", species_tables_columns(in->file, group.text).text);
            json_integer(out, "rows",
                         hdf_length(in->file, format_short("%s/fit", group.text).text));
            put_attributes(out, in->file, group.text);
            json_end_object(out);
        }
    }
    json_end_array(out);
}

static void put_shards(json *out, const reader *in)
{
    json_begin_array(out, "shards");
    short_text found;
    for (int index = 0; info_find_shard(in, index, &found); index++) {
        hid_t group = H5Gopen2(in->file, found.text, H5P_DEFAULT);
        json_begin_object(out, NULL);
        put_group(out, group, "timing");
        put_group(out, group, "provenance");
        json_end_object(out);
        hdf_close(group);
    }
    json_end_array(out);
}

static void put_cases(json *out, const file_summary *summary)
{
    size_t cases = summary->in.columns;
    json_begin_array(out, "cases");
    for (size_t row = 0; row < cases; row++) {
        json_begin_object(out, NULL);
        for (size_t i = 0; i < summary->dataset_count; i++) {
            json_number(out, path_leaf(summary->datasets[i]), summary->table[i * cases + row]);
        }
        json_end_object(out);
    }
    json_end_array(out);
}

static void put_warning(void *out, const char *kind, const char *key, const char *text)
{
    json_begin_object(out, NULL);
    json_text(out, "kind", kind);
    json_text(out, "key", key);
    json_text(out, "text", text);
    json_end_object(out);
}

static void put_plasma(json *out, const file_summary *summary)
{
    const problem *task = summary->task;
    if (H5Aexists(summary->in.file, "charge") <= 0) {
        json_number(out, "charge", problem_number(task, "charge"));
    }
    json_begin_array(out, "species");
    for (size_t i = 0; i < problem_species(task); i++) {
        json_begin_object(out, NULL);
        json_text(out, "name", species_text(task, i, "name"));
        json_text(out, "model", species_text(task, i, "model"));
        for (size_t n = 0; n < sizeof info_species_keys / sizeof *info_species_keys; n++) {
            double value = info_species_key(task, i, info_species_keys[n]);
            if (!isnan(value)) {
                json_number(out, info_species_keys[n], value);
            }
        }
        json_end_object(out);
    }
    json_end_array(out);
}

void info_print_json(const file_summary *summary)
{
    const reader *in = &summary->in;
    json out = {.stream = stdout};
    json_begin_object(&out, NULL);
    json_text(&out, "file", in->path);
    put_attributes(&out, in->file, "/");
    if (old_drag_is_in(in->file) && H5Aexists(in->file, "drag_warning") <= 0) {
        json_text(&out, "drag_warning", OLD_DRAG_NOTE);
    }
    json_boolean(&out, "verified", summary->verified == VERDICT_INTACT);
    json_begin_array(&out, "warnings");
    info_each_warning(summary, put_warning, &out);
    json_end_array(&out);
    if (summary->task) {
        put_plasma(&out, summary);
    }
    put_group(&out, in->file, "accuracy");
    put_group(&out, in->file, "timing");
    put_group(&out, in->file, "provenance");
    if (summary->content == CONTENT_RESULT) {
        put_grid(&out, summary);
        put_datasets(&out, summary);
        put_extrema(&out, summary);
        put_validity(&out, summary);
        put_shares(&out, in);
        put_tables(&out, in);
        put_shards(&out, in);
    } else if (summary->content == CONTENT_SWEEP) {
        put_datasets(&out, summary);
        put_cases(&out, summary);
    } else {
        put_group(&out, in->file, "shard");
    }
    json_end_object(&out);
}
