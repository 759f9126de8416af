/* From the keys of the grid to its axes. */
#include "problem/steps.h"

key_id axes_first_key(etawake_grid_kind kind, int axis)
{
    static const key_id keys[][AXES] = {{KEY_X_MIN, KEY_Y_MIN, KEY_Z_MIN},
                                        {KEY_R_MIN, KEY_PSI_MIN, KEY_Z_MIN}};
    return keys[kind == ETAWAKE_POLAR][axis];
}

static bool axis_is_sound(const key_section *grid, key_id keys)
{
    for (key_id key = keys; key <= keys + GRID_LIST; key++) {
        if (grid->settings[key].broken) {
            return false;
        }
    }
    return section_has(grid, keys + GRID_LIST) ||
           ((keys == KEY_Z_MIN || section_has(grid, keys + GRID_MIN)) &&
            section_has(grid, keys + GRID_COUNT));
}

static bool range_is_sound(etawake_problem *problem, key_id keys, double min, double max)
{
    const key_section *grid = group_of(problem, GROUP_GRID);
    const key_row *names = &key_table[keys];
    if (!section_has(grid, keys + GRID_MAX)) {
        return record_error(problem, "missing", address_of(grid, keys + GRID_COUNT),
                            "%s needs the other end of its range; add %s = ...",
                            section_quote(grid, keys + GRID_COUNT).text, names[GRID_MAX].name);
    }
    if (max > min) {
        return true;
    }
    short_text advice =
        max < min
            ? format_short("write %s = %s, %s = %s", names[GRID_MIN].name, format_number(max).text,
                           names[GRID_MAX].name, format_number(min).text)
            : format_short("raise it, or set %s = 1 for one value", names[GRID_COUNT].name);
    return record_error(problem, "empty_range", address_of(grid, keys + GRID_MAX),
                        "%s is not above %s; %s", section_quote(grid, keys + GRID_MAX).text,
                        section_quote(grid, keys + GRID_MIN).text, advice.text);
}

/* The count is 0 after an error. */
static grid_axis read_axis(etawake_problem *problem, key_id keys)
{
    const key_section *grid = group_of(problem, GROUP_GRID);
    const key_setting *list = &grid->settings[keys + GRID_LIST];
    if (!axis_is_sound(grid, keys)) {
        return (grid_axis){0};
    }
    if (list->count > 0) {
        return setting_as_axis(list);
    }
    uint64_t count = (uint64_t)section_number(grid, keys + GRID_COUNT);
    double min = section_number(grid, keys + GRID_MIN);
    double max = section_number(grid, keys + GRID_MAX);
    if (count > 1) {
        return grid_range(min, max, range_is_sound(problem, keys, min, max) ? count : 0);
    }
    if (section_has(grid, keys + GRID_MAX) && max != min) {
        record_warning(problem, "ignored_end", address_of(grid, keys + GRID_COUNT),
                       "%s = 1 takes only %s = %g, and %s is ignored", key_name(keys + GRID_COUNT),
                       key_name(keys + GRID_LIST), min, key_name(keys + GRID_MAX));
    }
    return grid_range(min, min, 1);
}

static grid_axis read_z(etawake_problem *problem)
{
    const key_section *grid = group_of(problem, GROUP_GRID);
    key_id end = section_has(grid, KEY_Z_MIN) ? KEY_Z_MIN : KEY_Z_MAX;
    if (section_has(grid, end) && !section_has(grid, KEY_NZ) && section_is_sound(grid)) {
        record_error(problem, "missing", address_of(grid, end),
                     "%s needs the number of values; add nz = ..., or give z = ... instead",
                     key_name(end));
    }
    return read_axis(problem, KEY_Z_MIN);
}

static void list_points(etawake_problem *problem)
{
    static const key_id keys[AXES] = {KEY_X, KEY_Y, KEY_Z};
    const key_section *grid = group_of(problem, GROUP_GRID);
    size_t count = grid->settings[KEY_X].count;
    for (int n = 0; n < AXES; n++) {
        const key_setting *list = &grid->settings[keys[n]];
        problem->grid.axes[n] = list->count > 0 ? setting_as_axis(list) : (grid_axis){0};
        if (list->count > 0 && list->count != count) {
            record_error(problem, "conflict", address_of(grid, keys[n]),
                         "%s has %zu value%s and x has %zu; with kind = 'points', give one of each "
                         "for every point",
                         key_name(keys[n]), list->count, plural(list->count), count);
        }
    }
}

void axes_build(etawake_problem *problem)
{
    const key_section *grid = group_of(problem, GROUP_GRID);
    grid_geometry *built = &problem->grid;
    *built = problem->points;
    built->kind = section_keyword(grid, KEY_KIND);
    if (grid_lists_points(grid)) {
        list_points(problem);
    }
    if (built->kind == ETAWAKE_POINTS || grid->damaged) {
        return;
    }
    bool polar = built->kind == ETAWAKE_POLAR;
    built->axes[0] = read_axis(problem, axes_first_key(built->kind, 0));
    built->axes[1] = read_axis(problem, axes_first_key(built->kind, 1));
    built->axes[2] = polar ? (grid_axis){0} : read_z(problem);
    double columns = (double)built->axes[0].count;
    double rows = (double)built->axes[1].count;
    double layers = (double)built->axes[2].count;
    if (columns * rows * fmax(layers, 1) > MAX_GRID_POINTS) {
        record_error(problem, "too_many_points", address_of(grid, KEY_NONE),
                     "a grid of %.0f by %.0f%s points is over the limit of 2^34 (%.0f); use fewer",
                     columns, rows, layers > 0 ? format_short(" by %.0f", layers).text : "",
                     MAX_GRID_POINTS);
    }
}
