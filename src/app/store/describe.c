#include "store/describe.h"

#include <hdf5_hl.h>
#include <stddef.h>

#include "store/checksum.h"
#include "store/reader.h"

/* The limit on a deck's grid. */
static const uint64_t MAX_POINTS = UINT64_C(1) << 34;

static const struct {
    const char *name;
    size_t offset;
} layout_members[] = {
    {"index", offsetof(layout, shard.index)},         {"count", offsetof(layout, shard.count)},
    {"columns", offsetof(layout, columns)},           {"rows", offsetof(layout, rows)},
    {"tile_columns", offsetof(layout, tile_columns)}, {"tile_rows", offsetof(layout, tile_rows)},
};
enum { LAYOUT_MEMBERS = sizeof layout_members / sizeof *layout_members };

bool describe_put_layout(hid_t file, const layout *cut)
{
    bool written = hdf_add_group(file, "shard") &&
                   hdf_put_integer(file, "shard", "kind", cut->kind) &&
                   hdf_put_integer(file, "shard", "fields", cut->fields);
    for (size_t i = 0; written && i < LAYOUT_MEMBERS; i++) {
        const void *value = (const char *)cut + layout_members[i].offset;
        written = hdf_put_integer(file, "shard", layout_members[i].name, *(const int64_t *)value);
    }
    return written;
}

static bool is_possible(const layout *cut)
{
    return cut->tile_columns >= 1 && cut->tile_columns <= cut->columns && cut->tile_rows >= 1 &&
           cut->tile_rows <= cut->rows &&
           (cut->tile_rows == 1 || cut->tile_columns == cut->columns) &&
           cut->rows <= MAX_POINTS / cut->columns &&
           (cut->kind != ETAWAKE_POINTS || cut->rows == 1) && cut->shard.count <= MAX_SHARDS &&
           (cut->shard.index < cut->shard.count || cut->shard.index == 0);
}

bool describe_get_layout(hid_t file, layout *cut)
{
    int64_t kind = 0;
    int64_t fields = 0;
    bool read = hdf_get_integer(file, "shard", "kind", &kind) && format_kind_name((int)kind) &&
                hdf_get_integer(file, "shard", "fields", &fields);
    *cut = (layout){.kind = (etawake_grid_kind)kind, .fields = (int)fields};
    for (size_t i = 0; read && i < LAYOUT_MEMBERS; i++) {
        void *value = (char *)cut + layout_members[i].offset;
        read = hdf_get_integer(file, "shard", layout_members[i].name, value);
    }
    return read && is_possible(cut);
}

static bool attach_scale(hid_t file, const char *dataset, const char *scale, unsigned dimension)
{
    hid_t data = H5Dopen2(file, dataset, H5P_DEFAULT);
    hid_t axis = H5Dopen2(file, scale, H5P_DEFAULT);
    bool attached = (H5DSis_scale(axis) > 0 || H5DSset_scale(axis, scale) >= 0) &&
                    H5DSattach_scale(data, axis, dimension) >= 0;
    hdf_close(axis);
    hdf_close(data);
    return attached;
}

/* netCDF, and so xarray, allows a dimension one scale. In a point list that is x, and y is a second
 * coordinate along it. */
static bool attach_axes(hid_t file, const layout *cut)
{
    const char *first = format_axis_name(cut->kind, 0);
    const char *second = format_axis_name(cut->kind, 1);
    bool list = cut->kind == ETAWAKE_POINTS;
    bool attached = !list || attach_scale(file, second, first, 0);
    for (quantity which = 0; attached && which < QUANTITY_COUNT; which++) {
        const char *name = quantities[which].name;
        if (layout_has(cut, which)) {
            attached = attach_scale(file, name, first, list ? 0 : 1) &&
                       (list ? hdf_put_text(file, name, "coordinates", second)
                             : attach_scale(file, name, second, 0));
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

static bool label(hid_t file, const char *dataset, const char *long_name, const char *units)
{
    return hdf_put_text(file, dataset, "long_name", long_name) &&
           hdf_put_text(file, dataset, "units", units);
}

static bool label_datasets(hid_t file, const layout *cut, const problem_units *units)
{
    const char *const unit_names[QUANTITY_COUNT] = {
        [QUANTITY_PHI] = units->potential,
        [QUANTITY_PHI_RATIO] = "1",
        [QUANTITY_ERROR] = "1",
        [QUANTITY_STATUS] = "1",
        [QUANTITY_INDUCED] = units->potential,
        [QUANTITY_E_X] = units->field,
        [QUANTITY_E_Y] = units->field,
        [QUANTITY_DENSITY] = units->density,
    };
    bool written = true;
    for (quantity which = 0; written && which < QUANTITY_COUNT; which++) {
        written = !layout_has(cut, which) || label(file, quantities[which].name,
                                                   quantities[which].long_name, unit_names[which]);
    }
    for (quantity which = QUANTITY_E_X; written && which <= QUANTITY_E_Y; which++) {
        written = !layout_has(cut, which) ||
                  hdf_put_text(file, quantities[which].name, "comment",
                               "NaN at the charge itself, where the field has no direction");
    }
    if (!written || !layout_has_axes(cut)) {
        return written;
    }
    if (cut->kind == ETAWAKE_POLAR) {
        return label(file, "r", "distance from the charge", units->length) &&
               label(file, "psi", "angle from the direction of motion", "degree");
    }
    return label(file, "x", "distance ahead of the charge", units->length) &&
           label(file, "y", "distance from the axis of motion", units->length);
}

static bool put_texts(hid_t file, const problem *solved)
{
    fingerprint print = fingerprint_of(solved);
    const char *const rows[][2] = {
        {"title", solved->title},
        {"method", etawake_method_name(solved->method)},
        {"grid_kind", format_kind_name(solved->grid_kind)},
        {"units", solved->units.si ? "si" : "normalized"},
        {"deck", solved->deck},
        {"resolved_deck", solved->resolved_deck},
        {"fingerprint", print.text},
    };
    bool written = true;
    for (size_t i = 0; written && i < sizeof rows / sizeof *rows; i++) {
        written = hdf_put_text(file, "/", rows[i][0], rows[i][1]);
    }
    return written;
}

static bool put_numbers(hid_t file, const problem *solved)
{
    const struct {
        const char *name;
        double value;
    } rows[] = {
        {"tolerance", solved->tolerance},
        {"speed", solved->speed},
        {"charge_factor", solved->units.potential_factor},
        {"k_debye", solved->scales.k_debye},
        {"omega_p", solved->scales.omega_p},
        {"sound_speed", solved->scales.sound_speed},
        {"flow_speed", solved->scales.flow_speed},
        {"mach", solved->scales.mach},
        {"thermal_mach", solved->scales.thermal_mach},
        {"wavelength", solved->scales.wavelength},
    };
    bool written = hdf_put_integer(file, "/", "format_version", FORMAT_VERSION);
    for (size_t i = 0; written && i < sizeof rows / sizeof *rows; i++) {
        written = hdf_put_number(file, "/", rows[i].name, rows[i].value);
    }
    return written;
}

static bool put_drag(hid_t file, const problem *solved, double drag_force)
{
    return hdf_put_number(file, "/", "k_max", solved->k_max) &&
           hdf_put_number(file, "/", "drag_force", drag_force) &&
           hdf_put_text(file, "/", "drag_force_units", solved->units.force);
}

bool describe_problem(hid_t file, const layout *cut, const problem *solved, double drag_force)
{
    return put_texts(file, solved) && put_numbers(file, solved) &&
           (solved->k_max == 0 || put_drag(file, solved, drag_force)) &&
           label_datasets(file, cut, &solved->units) && describe_content(file, cut);
}

bool describe_like(hid_t file, const layout *cut, hid_t first_shard)
{
    bool copied = hdf_copy_attributes(first_shard, file, "/") && H5Adelete(file, "content") >= 0 &&
                  hdf_copy_attributes(first_shard, file, format_axis_name(cut->kind, 0)) &&
                  hdf_copy_attributes(first_shard, file, format_axis_name(cut->kind, 1));
    for (quantity which = 0; copied && which < QUANTITY_COUNT; which++) {
        copied = !layout_has(cut, which) ||
                 hdf_copy_attributes(first_shard, file, quantities[which].name);
    }
    return copied && describe_content(file, cut);
}
