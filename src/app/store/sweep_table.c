/* A sweep's table in memory. */
#include "store/sweep_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "deck/keys.h"
#include "store/warnings.h"
#include "util/log.h"

int sweep_speed_axis(const problem *whole)
{
    const problem_sweep *list = &whole->sweep;
    int speed = deck_find_key("particle", "speed");
    bool may_slow = problem_flag(whole, "has_range") && !list->paired;
    for (int axis = 0; may_slow && axis < list->keys; axis++) {
        int key = deck_find_key("particle", list->axes[axis].name);
        if ((key == speed || deck_keys[key].replaces == speed) && !*list->axes[axis].also) {
            return axis;
        }
    }
    return -1;
}

/* A deck that release 1.0.0 could read has no new column among the old ones of its CSV. */
static bool has_column(const problem *whole, sweep_column column)
{
    bool stopping =
        problem_flag(whole, "has_shares") && problem_in_si(whole) && !problem_is_grain(whole);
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
    case SWEEP_FIT_EFFECT:
        return whole->table_count > 0;
    case SWEEP_DRAG_ERROR:
        return whole->sweep.crossed && problem_flag(whole, "has_drag");
    case SWEEP_DENSITY_CHANGE:
        return problem_is_bunch(whole) && problem_in_si(whole);
    case SWEEP_CHARGE:
    case SWEEP_ELECTRIC_FORCE:
        return problem_is_grain(whole);
    case SWEEP_HALF_PERIOD_DRAG:
        return problem_flag(whole, "polarity_switching") && problem_flag(whole, "has_drag");
    case SWEEP_HALF_PERIOD_ELECTRIC:
        return problem_flag(whole, "polarity_switching") && problem_is_grain(whole);
    case SWEEP_GAS_DRIFT:
    case SWEEP_GAS_COLLISION_RATE:
        return *problem_text(whole, "gas");
    case SWEEP_HAS_EXTREMA:
        return whole->sweep.lacks_extrema;
    case SWEEP_WARNING_COUNT:
        return true;
    case SWEEP_RANGE:
        return sweep_speed_axis(whole) >= 0;
    default:
        return column < SWEEP_COUPLING || problem_in_si(whole);
    }
}

bool sweep_table_new(sweep_table *table, const problem *whole)
{
    const problem_sweep *list = &whole->sweep;
    *table = (sweep_table){whole, .prints = calloc(list->count, sizeof *table->prints),
                           .warnings = calloc(MOST_TABLE_WARNINGS, sizeof *table->warnings)};
    bool made = table->prints && table->warnings;
    for (sweep_column column = 0; made && column < SWEEP_COLUMNS; column++) {
        if (has_column(whole, column)) {
            made = (table->columns[column] = malloc(list->count * sizeof(double))) != NULL;
        }
    }
    for (size_t index = 0; made && index < list->count; index++) {
        for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
            sweep_table_set(table, index, column, NAN);
        }
        for (int axis = 0; axis < list->keys; axis++) {
            sweep_table_set(table, index, SWEEP_VALUE + axis, sweep_value(list, axis, index));
        }
    }
    return made || REPORT(false, "out of memory");
}

void sweep_table_free(sweep_table *table)
{
    for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
        free(table->columns[column]);
    }
    free(table->warnings);
    free(table->prints);
}

size_t sweep_table_count(const sweep_table *table, int status)
{
    size_t count = 0;
    for (size_t index = 0; index < table->whole->sweep.count; index++) {
        count += table->columns[SWEEP_STATUS][index] == status;
    }
    return count;
}

bool sweep_put_extrema(hid_t file, const double values[static SWEEP_EXTREMA])
{
    bool written = hdf_add_group(file, "extrema");
    for (int n = 0; written && n < SWEEP_EXTREMA; n++) {
        written =
            hdf_put_number(file, "extrema", sweep_column_name(sweep_extremum_column(n)), values[n]);
    }
    return written;
}

int sweep_get_extrema(hid_t file, double values[static SWEEP_EXTREMA])
{
    for (int n = 0; n < SWEEP_EXTREMA; n++) {
        sweep_column column = sweep_extremum_column(n);
        if (!hdf_get_number(file, "extrema", sweep_column_name(column), &values[n])) {
            values[n] = NAN;
            if (column <= SWEEP_SEARCHED_TO || column == SWEEP_WAVELENGTH) {
                return n;
            }
        }
    }
    return SWEEP_EXTREMA;
}

void sweep_table_warn(sweep_table *table, size_t index, const char *kind, const char *key,
                      const char *text)
{
    table_warning *alike = table->warnings;
    table_warning *end = alike + table->warning_count;
    while (alike < end &&
           (strcmp(alike->kind.text, kind) != 0 || strcmp(alike->key.text, key) != 0)) {
        alike++;
    }
    if (alike == end && table->warning_count == MOST_TABLE_WARNINGS) {
        return;
    }
    if (alike == end) {
        *alike = (table_warning){format_short("%s", kind), format_short("%s", key),
                                 .first_case = SIZE_MAX, .last_case = SIZE_MAX};
        table->warning_count++;
    }
    alike->cases += alike->last_case != index;
    alike->last_case = index;
    if (index < alike->first_case) {
        alike->first_case = index;
        alike->turn = table->warnings_taken;
        snprintf(alike->text, sizeof alike->text, "%s", text);
    }
    table->warnings_taken++;
}

typedef struct case_in_table {
    sweep_table *table;
    size_t index;
} case_in_table;

static void take_warning(void *context, const char *kind, const char *key, const char *text)
{
    const case_in_table *own = context;
    sweep_table_warn(own->table, own->index, kind, key, text);
}

void sweep_table_take_warnings(sweep_table *table, size_t index, hid_t file)
{
    size_t count = warnings_each(file, take_warning, &(case_in_table){table, index});
    sweep_table_set(table, index, SWEEP_WARNING_COUNT, warnings_are_in(file) ? (double)count : NAN);
}

static int compare_warnings(const void *first, const void *second)
{
    const table_warning *one = first;
    const table_warning *other = second;
    return one->first_case != other->first_case ? (one->first_case > other->first_case) * 2 - 1
                                                : (one->turn > other->turn) * 2 - 1;
}

void sweep_table_finish(sweep_table *table)
{
    qsort(table->warnings, table->warning_count, sizeof *table->warnings, compare_warnings);
    table->total.wall_seconds = 0;
    for (size_t index = 0; index < table->whole->sweep.count; index++) {
        table->total.wall_seconds += fmax(table->columns[SWEEP_WALL_SECONDS][index], 0);
    }
}

path_text sweep_table_say_warning(const sweep_table *table, const table_warning *own)
{
    const problem_sweep *list = &table->whole->sweep;
    return path_format("in %zu of %zu cases of the sweep (first with %s): %s", own->cases,
                       list->count, format_case(list, own->first_case).text, own->text);
}
