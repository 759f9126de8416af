#include "fit/samples.h"

#include <stdlib.h>
#include <string.h>

#include "common/words.h"
#include "math/sums.h"

/* Speeds that are closer than this part of their range count as the same. */
#define SAME_SPEED 1e-12

/* A table's speeds span a range between these. */
#define SMALLEST_RANGE 1e-25
#define LARGEST_RANGE 1e25

enum { MOST_FITTED = 2048, SMALLEST_GROUP = 3 };

const char *column_name(const table_columns *columns, column_place place)
{
    return place == COLUMN_VALUES                ? (columns->counted ? "dn" : "f")
           : place == COLUMN_SECOND              ? "v_perp"
           : columns->by_energy                  ? "energy"
           : columns->layout == LAYOUT_ISOTROPIC ? "v"
                                                 : "v_x";
}

/* An isotropic sample is v f, and dE = v dv. */
double column_factor(const table_columns *columns, double first, double second)
{
    if (columns->layout == LAYOUT_ISOTROPIC) {
        return !columns->counted ? 1 / first : columns->by_energy ? 4 * PI : 4 * PI * first;
    }
    return columns->counted && columns->layout == LAYOUT_TWO_AXES ? 2 * PI * second : 1.0;
}

int axis_count_below(const sample_axis *axis, double speed)
{
    int low = -1;
    int high = axis->count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(axis->at[middle] <= speed ? &low : &high) = middle;
    }
    return high;
}

double axis_gap(const sample_axis *axis, double speed)
{
    int above = axis_count_below(axis, speed);
    above = above == 0 ? 1 : above == axis->count ? above - 1 : above;
    return axis->at[above] - axis->at[above - 1];
}

double samples_volume(const sample_grid *grid, int first, int second)
{
    double cell = axis_cell(&grid->first, first);
    if (grid->layout != LAYOUT_TWO_AXES) {
        return grid->layout == LAYOUT_ISOTROPIC ? 4 * PI * grid->first.at[first] * cell : cell;
    }
    double ring = axis_cell(&grid->second, second);
    return 2 * PI * cell * ring * fmax(grid->second.at[second], ring / 3);
}

/* ---- Checking ---- */

#define REFUSE(fault, at_row, at_column, ...)                                                      \
    ((fault)->row = (at_row), (fault)->column = (at_column),                                       \
     FAIL(&(fault)->error, ETAWAKE_BAD_ARGUMENT, __VA_ARGS__))

static etawake_code check_numbers(const table_columns *columns, table_fault *fault)
{
    size_t most = columns->layout == LAYOUT_TWO_AXES ? MOST_PLANE_ROWS : MOST_LINE_ROWS;
    if (columns->rows > most) {
        return REFUSE(fault, most, COLUMN_FIRST,
                      "the table has more than %zu rows, which is the limit; use wider steps",
                      most);
    }
    const double *lists[] = {columns->first, columns->second, columns->values};
    for (size_t row = 0; row < columns->rows; row++) {
        for (column_place place = COLUMN_FIRST; place <= COLUMN_VALUES; place++) {
            double number = lists[place] != NULL ? lists[place][row] : 0.0;
            bool is_size = place == COLUMN_SECOND ||
                           (place == COLUMN_FIRST && columns->layout == LAYOUT_ISOTROPIC);
            if (!isfinite(number)) {
                return REFUSE(fault, row, place, "%s is not finite", column_name(columns, place));
            }
            if (is_size && number < 0.0) {
                return REFUSE(
                    fault, row, place, "%s = %s is negative; %s", column_name(columns, place),
                    format_number(number).text,
                    place == COLUMN_SECOND
                        ? "it is the speed across the axis, so give only values of 0 or more"
                    : columns->by_energy
                        ? "give the kinetic energy"
                        : "if the column is a component of the velocity, name it v_x");
            }
        }
    }
    return ETAWAKE_OK;
}

/* The distinct values of a column. */
static etawake_code find_axis(const table_columns *columns, column_place place, scratch *pool,
                              sample_axis *axis, table_fault *fault)
{
    const double *given = place == COLUMN_FIRST ? columns->first : columns->second;
    double *at = scratch_numbers(pool, columns->rows + 1);
    *axis = (sample_axis){given == NULL, at};
    if (at == NULL || given == NULL) {
        return at == NULL ? ETAWAKE_NO_MEMORY : ETAWAKE_OK;
    }
    for (size_t row = 0; row < columns->rows; row++) {
        at[row] = given[row];
    }
    qsort(at, columns->rows, sizeof *at, compare_numbers);
    double range = columns->rows > 0 ? at[columns->rows - 1] - at[0] : 0.0;
    for (size_t row = 0; row < columns->rows; row++) {
        double size = columns->layout == LAYOUT_ISOTROPIC ? at[row] : range;
        if (row == 0 || at[row] - at[axis->count - 1] > SAME_SPEED * size) {
            at[axis->count++] = at[row];
        }
    }
    const char *name = column_name(columns, place);
    if (axis->count < FEWEST_ON_AXIS) {
        return REFUSE(
            fault, columns->rows > 0 ? columns->rows - 1 : NO_ROW, place,
            "the table has only %d value%s of %s, and needs at least %d; a few dozen are better",
            axis->count, plural((size_t)axis->count), name, FEWEST_ON_AXIS);
    }
    range = columns->by_energy ? sqrt(range) : range;
    return range > SMALLEST_RANGE && range < LARGEST_RANGE
               ? ETAWAKE_OK
               : REFUSE(fault, 0, place, "the table's speeds span %g; that must be from %g to %g",
                        range, SMALLEST_RANGE, LARGEST_RANGE);
}

static size_t place_on(const sample_axis *axis, const double *column, size_t row)
{
    return column != NULL ? (size_t)axis_count_below(axis, column[row]) - 1 : 0;
}

static short_text say_place(const table_columns *columns, double first, double second)
{
    return format_short("%s = %s%s%s", column_name(columns, COLUMN_FIRST),
                        format_number(first).text, columns->second != NULL ? " and v_perp = " : "",
                        columns->second != NULL ? format_number(second).text : "");
}

/* A gap is reported at the row before it, or else at the first. */
static etawake_code place_rows(const table_columns *columns, scratch *pool, sample_grid *grid,
                               table_fault *fault)
{
    size_t across = (size_t)grid->first.count;
    if (columns->second != NULL && (across > MOST_ON_AXIS || grid->second.count > MOST_ON_AXIS)) {
        return REFUSE(fault, columns->rows - 1, COLUMN_FIRST,
                      "the table has %zu values of v_x and %d of v_perp, and the limit is %d of "
                      "each; its rows must lie on a full grid",
                      across, grid->second.count, MOST_ON_AXIS);
    }
    size_t *rows = grid->rows = scratch_take(pool, samples_count(grid), sizeof *rows);
    if (rows == NULL) {
        return ETAWAKE_NO_MEMORY;
    }
    for (size_t row = 0; row < columns->rows; row++) {
        size_t cell = place_on(&grid->first, columns->first, row) +
                      place_on(&grid->second, columns->second, row) * across;
        if (rows[cell] != 0) {
            return REFUSE(
                fault, row, COLUMN_FIRST,
                "the row with %s is repeated; keep one row for each velocity",
                say_place(columns, columns->first[row], grid->second.at[cell / across]).text);
        }
        rows[cell] = row + 1;
    }
    for (size_t cell = 0; cell < samples_count(grid); cell++) {
        if (rows[cell]-- == 0) {
            return REFUSE(
                fault, cell > 0 ? rows[cell - 1] : 0, COLUMN_FIRST,
                "the row with %s is missing; a table needs every pair of its %zu values of v_x and "
                "%d of v_perp, with 0 where there are no particles",
                say_place(columns, grid->first.at[cell % across], grid->second.at[cell / across])
                    .text,
                across, grid->second.count);
        }
    }
    return ETAWAKE_OK;
}

/* ---- The samples ---- */

/* Neither v f nor a count says anything of f at a speed of 0, so such rows are left out. */
static void drop_zero_speed(const table_columns *columns, sample_grid *grid)
{
    bool isotropic = grid->layout == LAYOUT_ISOTROPIC;
    sample_axis *axis = isotropic ? &grid->first : &grid->second;
    if ((isotropic || (columns->counted && columns->second != NULL)) && axis->at[0] == 0.0) {
        grid->rows += isotropic ? 1 : grid->first.count;
        grid->from_zero = true;
        axis->at++;
        axis->count--;
    }
}

static etawake_code take_values(const table_columns *columns, sample_grid *grid, table_fault *fault)
{
    size_t count = samples_count(grid);
    double size = 0.0;
    for (size_t cell = 0; cell < count; cell++) {
        size = fmax(size, fabs(columns->values[grid->rows[cell]]));
    }
    double largest = 0.0;
    for (size_t cell = 0; cell < count && size > 0.0; cell++) {
        size_t row = grid->rows[cell];
        grid->values[cell] = columns->values[row] / size /
                             column_factor(columns, column_speed(columns, row),
                                           columns->second != NULL ? columns->second[row] : 0.0);
        largest = fmax(largest, grid->values[cell]);
    }
    for (size_t cell = 0; cell < count && largest > 0.0; cell++) {
        grid->values[cell] /= largest;
    }
    grid->scale = size * largest;
    return largest > 0.0 && isfinite(grid->scale)
               ? ETAWAKE_OK
               : REFUSE(fault, 0, COLUMN_VALUES, "%s is %s", column_name(columns, COLUMN_VALUES),
                        largest > 0.0 ? "too large; its normalisation does not matter, so divide "
                                        "the column by a large number"
                                      : "nowhere above 0, so the table has no particles");
}

etawake_code samples_make(const table_columns *columns, scratch *pool, sample_grid *grid,
                          table_fault *fault)
{
    *grid = (sample_grid){.layout = columns->layout};
    etawake_code code = check_numbers(columns, fault);
    code = code == ETAWAKE_OK ? find_axis(columns, COLUMN_FIRST, pool, &grid->first, fault) : code;
    code =
        code == ETAWAKE_OK ? find_axis(columns, COLUMN_SECOND, pool, &grid->second, fault) : code;
    code = code == ETAWAKE_OK ? place_rows(columns, pool, grid, fault) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    drop_zero_speed(columns, grid);
    sample_axis *first = &grid->first;
    for (int n = 0; n < first->count; n++) {
        first->at[n] = column_speed(columns, grid->rows[n]);
    }
    grid->unit = ldexp(1.0, ilogb(first->at[first->count - 1] - first->at[0]));
    for (sample_axis *axis = first; axis != NULL; axis = axis == first ? &grid->second : NULL) {
        for (int n = 0; n < axis->count; n++) {
            axis->at[n] /= grid->unit;
        }
    }
    grid->values = scratch_numbers(pool, samples_count(grid));
    grid->variance = scratch_numbers(pool, samples_count(grid));
    return pool->failed ? ETAWAKE_NO_MEMORY : take_values(columns, grid, fault);
}

/* The value at their mean speed of the parabola that fits some samples. A plain mean would blur a
 * precise table. */
static double parabola_at(int count, const double *at, const double *values, double *middle)
{
    double mean = 0.0;
    for (int n = 0; n < count; n++) {
        mean += (at[n] - at[0]) / count;
    }
    double moments[5] = {0};
    double sums[3] = {0};
    for (int n = 0; n < count; n++) {
        double place = (at[n] - at[0] - mean) / (at[count - 1] - at[0]);
        double power = 1.0 / count;
        for (int order = 0; order < 5; order++, power *= place) {
            moments[order] += power;
            sums[order % 3] += order < 3 ? power * values[n] : 0.0;
        }
    }
    double skew = moments[3] / moments[2];
    double norm = moments[4] - skew * moments[3] - moments[2] * moments[2];
    double bend = sums[2] - skew * sums[1] - moments[2] * sums[0];
    const double degenerate = 1e-6; /* the speeds lie in two tight clusters */
    *middle = at[0] + mean;
    return sums[0] - (norm > degenerate * moments[4] ? bend / norm * moments[2] : 0.0);
}

void samples_thin(sample_grid *grid)
{
    sample_axis *axis = &grid->first;
    if (axis->count <= MOST_FITTED) {
        return;
    }
    int groups =
        axis->count / SMALLEST_GROUP < MOST_FITTED ? axis->count / SMALLEST_GROUP : MOST_FITTED;
    for (int n = 0; n < groups; n++) {
        int low = n * axis->count / groups;
        int high = (n + 1) * axis->count / groups;
        grid->values[n] = parabola_at(high - low, axis->at + low, grid->values + low, &axis->at[n]);
    }
    axis->count = groups;
    grid->rows = NULL;
}

bool samples_choose(const sample_grid *grid, const sample_choice choices[static 2], scratch *pool,
                    sample_grid *part)
{
    *part = (sample_grid){grid->layout,
                          grid->unit,
                          grid->scale,
                          {0, scratch_numbers(pool, (size_t)grid->first.count)},
                          {0, scratch_numbers(pool, (size_t)grid->second.count)},
                          grid->from_zero,
                          scratch_numbers(pool, samples_count(grid)),
                          .variance = scratch_numbers(pool, samples_count(grid))};
    size_t taken = 0;
    for (int j = choices[1].low; j <= choices[1].high && !pool->failed; j += choices[1].step) {
        part->second.at[part->second.count++] = grid->second.at[j];
        part->first.count = 0;
        for (int i = choices[0].low; i <= choices[0].high; i += choices[0].step) {
            size_t cell = (size_t)j * (size_t)grid->first.count + (size_t)i;
            part->first.at[part->first.count++] = grid->first.at[i];
            part->values[taken] = grid->values[cell];
            part->variance[taken++] = grid->variance[cell];
        }
    }
    return !pool->failed;
}

bool samples_evaluate(const sample_grid *grid, const mixture *sum, double *fitted)
{
    scratch pool = {0};
    size_t columns = (size_t)grid->first.count;
    double *along = scratch_numbers(&pool, columns);
    memset(fitted, 0, samples_count(grid) * sizeof *fitted);
    for (const mixture_term *term = sum->terms; along != NULL && term < sum->terms + sum->count;
         term++) {
        for (size_t i = 0; i < columns; i++) {
            along[i] =
                term_along(grid->layout, grid->first.at[i] - sum->mean - term->centre, term->along);
        }
        for (size_t j = 0; j < (size_t)grid->second.count; j++) {
            double across = grid->layout == LAYOUT_TWO_AXES
                                ? term_across(grid->second.at[j], term->radius, term->across)
                                : 1.0;
            add_multiple(columns, fitted + j * columns, sum->density * term->weight * across,
                         along);
        }
    }
    return scratch_free(&pool);
}
