#include "store/describe.h"

#include <stddef.h>
#include <string.h>

#include "store/old_drag.h"
#include "store/reader.h"
#include "store/species_tables.h"
#include "store/warnings.h"

static const struct {
    const char *name;
    size_t offset;
} layout_members[] = {
    {"index", offsetof(layout, shard.index)},
    {"count", offsetof(layout, shard.count)},
    {"columns", offsetof(layout, columns)},
    {"rows", offsetof(layout, rows)},
    {"tile_columns", offsetof(layout, tile_columns)},
    {"tile_rows", offsetof(layout, tile_rows)},
    {"layers", offsetof(layout, layers)},
    {"off_axis", offsetof(layout, off_axis)},
    {"radial", offsetof(layout, radial)},
};
enum { FORMAT_1_MEMBERS = 6, LAYOUT_MEMBERS = sizeof layout_members / sizeof *layout_members };

bool describe_put_layout(hid_t file, const layout *cut)
{
    bool written = hdf_add_group(file, "shard") &&
                   hdf_put_integer(file, "shard", "kind", cut->kind) &&
                   hdf_put_integer(file, "shard", "fields", cut->fields);
    for (size_t i = 0; written && i < (layout_is_spatial(cut) ? LAYOUT_MEMBERS : FORMAT_1_MEMBERS);
         i++) {
        const void *value = (const char *)cut + layout_members[i].offset;
        written = hdf_put_integer(file, "shard", layout_members[i].name, *(const int64_t *)value);
    }
    return written;
}

static bool is_possible(const layout *cut)
{
    return cut->tile_columns >= 1 && cut->tile_columns <= cut->columns && cut->tile_rows >= 1 &&
           cut->tile_rows <= cut->rows &&
           (cut->tile_rows == 1 || cut->tile_columns == cut->columns || cut->radial) &&
           (cut->layers == 0 || (cut->rows % cut->layers == 0 && !grid_is_curved(cut->kind))) &&
           (!cut->radial || (cut->layers > 0 && grid_kinds[cut->kind].rectilinear &&
                             cut->rows <= ETAWAKE_MAX_ORDERED_ROWS)) &&
           cut->rows <= (uint64_t)GRID_MAX_POINTS / cut->columns &&
           (!grid_kinds[cut->kind].listed || cut->rows == 1) && cut->shard.count <= MAX_SHARDS &&
           (cut->shard.index < cut->shard.count || cut->shard.index == 0);
}

bool describe_get_layout(hid_t file, layout *cut)
{
    int64_t kind = 0;
    int64_t fields = 0;
    bool read = hdf_get_integer(file, "shard", "kind", &kind) && kind >= 0 && kind < GRID_KINDS &&
                hdf_get_integer(file, "shard", "fields", &fields);
    *cut = (layout){.kind = (etawake_grid_kind)kind, .fields = (int)fields};
    for (size_t i = 0; read && i < LAYOUT_MEMBERS; i++) {
        void *value = (char *)cut + layout_members[i].offset;
        read =
            hdf_get_integer(file, "shard", layout_members[i].name, value) || i >= FORMAT_1_MEMBERS;
    }
    return read && is_possible(cut);
}

/* netCDF, and so xarray, allows a dimension one scale. In a point list that is x, and y and z are
 * further coordinates along it. */
static bool attach_axes(hid_t file, const layout *cut)
{
    bool list = grid_kinds[cut->kind].listed;
    int rank = list ? 1 : layout_axes(cut);
    bool attached = true;
    for (int axis = rank; attached && axis < layout_axes(cut); axis++) {
        attached = hdf_attach_scale(file, grid_axis_name(cut->kind, axis),
                                    grid_axis_name(cut->kind, 0), 0);
    }
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        const char *name = datasets[which].name;
        for (int axis = 0; attached && axis < rank && layout_has(cut, which); axis++) {
            attached =
                hdf_attach_scale(file, name, grid_axis_name(cut->kind, axis),
                                 (unsigned)(rank - 1 - axis)) &&
                (!list || hdf_put_text(file, name, "coordinates", cut->layers > 0 ? "y z" : "y"));
        }
    }
    return attached;
}

static bool describe_content(hid_t file, const layout *cut)
{
    bool whole = cut->shard.count == 0;
    return hdf_put_text(file, "/", "content", whole ? "result" : "shard") &&
           (whole ? attach_axes(file, cut) : describe_put_layout(file, cut));
}

static const char *long_name_of(dataset_id which, const problem *solved)
{
    return which == DATASET_PHI_RATIO && problem_is_bunch(solved)
               ? "potential over the bare potential of an equal point charge"
               : datasets[which].long_name;
}

static bool label_datasets(hid_t file, const layout *cut, const problem *solved)
{
    bool written = true;
    for (dataset_id which = 0; written && which < DATASET_COUNT; which++) {
        written = !layout_has(cut, which) ||
                  hdf_label(file, datasets[which].name, long_name_of(which, solved),
                            problem_unit(solved, datasets[which].si_unit));
    }
    for (dataset_id which = 0; written && which < DATASET_COUNT; which++) {
        written = !layout_has(cut, which) || datasets[which].field != ETAWAKE_ELECTRIC ||
                  problem_is_bunch(solved) ||
                  hdf_put_text(file, datasets[which].name, "comment",
                               "NaN at the charge itself, where the field has no direction");
    }
    for (int n = 0; written && n < layout_axes(cut) && layout_has_axes(cut); n++) {
        const axis_kind *axis = &grid_kinds[cut->kind].axes[n];
        bool signed_y = n == 1 && !axis->angle && layout_is_spatial(cut);
        written = hdf_label(file, axis->name,
                            signed_y ? "distance from the plane of x and z" : axis->long_name,
                            axis->angle ? "degree" : problem_unit(solved, "m"));
    }
    return written;
}

bool describe_deck(hid_t file, const problem *solved, bool spatial)
{
    bool is_latest = solved->sweep.needs_format_3 || problem_needs_format_3(solved);
    return hdf_put_integer(file, "/", "format_version",
                           is_latest ? 3
                           : spatial ? 2
                                     : 1) &&
           hdf_put_text(file, "/", "title", problem_text(solved, "title")) &&
           hdf_put_text(file, "/", "units", problem_text(solved, "units")) &&
           hdf_put_text(file, "/", "deck", solved->deck) &&
           hdf_put_text(file, "/", "resolved_deck", solved->stored_deck) &&
           hdf_put_text(file, "/", "fingerprint", solved->fingerprint.text);
}

fingerprint describe_get_fingerprint(hid_t file)
{
    short_text stored = hdf_short_text(file, "/", "fingerprint");
    fingerprint print = {""};
    size_t figures = sizeof print.text - 1;
    if (strspn(stored.text, "0123456789abcdef") == figures && !stored.text[figures]) {
        memcpy(print.text, stored.text, figures);
    }
    return print;
}

static bool describe_case(hid_t file, const problem *solved)
{
    static const char *const names[SWEEP_KEYS][2] = {{"key", "value"}, {"key2", "value2"}};
    const problem_sweep *list = solved->case_of;
    bool written = !list || hdf_add_group(file, "sweep");
    for (int axis = 0; written && list && axis < SWEEP_KEYS && axis < list->keys; axis++) {
        written = hdf_put_text(file, "sweep", names[axis][0], list->axes[axis].key) &&
                  hdf_put_number(file, "sweep", names[axis][1],
                                 sweep_value(list, axis, solved->case_index));
    }
    return written;
}

bool describe_problem(hid_t file, const layout *cut, const problem *solved)
{
    return describe_deck(file, solved, layout_is_spatial(cut)) && describe_case(file, solved) &&
           findings_put(file, solved, cut->shard.index == 0) &&
           (cut->shard.index > 0 || !problem_flag(solved, "has_drag") || old_drag_mark_new(file)) &&
           (cut->shard.index > 0 || species_tables_put(file, solved)) &&
           warnings_put(file, solved) && label_datasets(file, cut, solved) &&
           describe_content(file, cut);
}

bool describe_like(hid_t file, const layout *cut, hid_t first_shard)
{
    bool copied = hdf_copy_attributes(first_shard, file, "/") && H5Adelete(file, "content") >= 0 &&
                  hdf_copy_group(first_shard, file, "drag") &&
                  hdf_copy_group(first_shard, file, "tables") &&
                  hdf_copy_group(first_shard, file, "warnings");
    for (int axis = 0; copied && axis < layout_axes(cut); axis++) {
        copied = hdf_copy_attributes(first_shard, file, grid_axis_name(cut->kind, axis));
    }
    for (dataset_id which = 0; copied && which < DATASET_COUNT; which++) {
        copied =
            !layout_has(cut, which) || hdf_copy_attributes(first_shard, file, datasets[which].name);
    }
    return copied && describe_content(file, cut) && old_drag_mark_inherited(file);
}
