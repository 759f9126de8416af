#include "dynamics/neighbours.h"

#include <float.h>
#include <stdlib.h>

/* For each charge. More would be mostly empty. */
#define MOST_CELLS 2.0

/* How one of the caller's axes is cut. */
typedef struct cut_axis {
    int axis;
    double width;
    double count;
} cut_axis;

/* A cell is wider than the cut-off by what rounding may do to a position. */
static cut_axis cut_along(const force_sum *sum, int axis)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (const double *at = sum->position[axis]; at < sum->position[axis] + sum->count; at++) {
        low = *at < low ? *at : low;
        high = *at > high ? *at : high;
    }
    double largest = fmax(fmax(-low, high), sum->box[axis]);
    double width = sum->cutoff + 8 * DBL_EPSILON * fmax(largest, sum->cutoff);
    return (cut_axis){axis, width,
                      sum->box[axis] > 0.0 ? floor(sum->box[axis] / width)
                                           : floor(high / width) - floor(low / width) + 1};
}

static void order_by_count(cut_axis cuts[static 3])
{
    for (int n = 0; n < 3; n++) {
        cut_axis *pair = cuts + n % 2;
        if (pair[0].count < pair[1].count) {
            const cut_axis longer = pair[1];
            pair[1] = pair[0];
            pair[0] = longer;
        }
    }
}

/* Threads share out the longest axis, and the next one runs through memory. The loop halves a count
 * of at most 2^51. */
static void choose_cuts(const force_sum *sum, cut_axis cuts[static 3])
{
    cut_axis ranked[3] = {cut_along(sum, 0), cut_along(sum, 1), cut_along(sum, 2)};
    order_by_count(ranked);
    while (ranked[0].count * fmax(ranked[1].count, 1) * fmax(ranked[2].count, 1) >
           MOST_CELLS * (double)sum->count) {
        ranked[0].count = floor(ranked[0].count / 2);
        order_by_count(ranked);
    }
    for (cut_axis *cut = ranked; cut < ranked + 3; cut++) {
        cut->count = cut->count < 3 ? 1 : cut->count;
        cut->width = sum->box[cut->axis] > 0.0 ? sum->box[cut->axis] / cut->count : cut->width;
    }
    cuts[OUTER] = ranked[0];
    cuts[INNER] = ranked[1];
    cuts[MIDDLE] = ranked[2];
}

static size_t cell_of(const force_sum *sum, const cut_axis cuts[static 3], size_t i)
{
    int64_t cell = 0;
    for (const cut_axis *cut = cuts; cut < cuts + 3; cut++) {
        int64_t count = (int64_t)cut->count;
        int64_t place = (int64_t)floor(sum->position[cut->axis][i] / cut->width) % count;
        cell = cell * count + (place < 0 ? place + count : place);
    }
    return (size_t)cell;
}

bool neighbours_sort(force_sum *sum, cell_lists *lists)
{
    cut_axis cuts[3];
    choose_cuts(sum, cuts);
    for (int n = 0; n < 3; n++) {
        lists->sides[n] = (size_t)cuts[n].count;
    }
    size_t cells = lists->sides[OUTER] * lists->sides[MIDDLE] * lists->sides[INNER];
    uint32_t *starts = lists->starts = calloc(cells + 2, sizeof *starts);
    uint32_t *places = calloc(sum->count, sizeof *places);
    bool sorted = starts != NULL && places != NULL;
    if (sorted) { /* each cell's count stands two ahead, and moves back with each pass */
        for (size_t i = 0; i < sum->count; i++) {
            places[i] = (uint32_t)cell_of(sum, cuts, i);
            starts[(size_t)places[i] + 2]++;
        }
        for (size_t cell = 0; cell < cells; cell++) {
            starts[cell + 2] += starts[cell + 1];
        }
        for (size_t i = 0; i < sum->count; i++) {
            places[i] = starts[(size_t)places[i] + 1]++;
        }
        sorted = force_sum_reorder(sum, places);
    }
    free(places);
    return sorted;
}

/* Of `count` cells of a column, from the one at `first` on, round its end. */
static int add_ranges(const cell_lists *lists, size_t column, size_t first, size_t count,
                      charge_range *ranges)
{
    size_t side = lists->sides[INNER];
    const uint32_t *starts = lists->starts + column * side;
    size_t end = first + (count < side ? count : side);
    ranges[0] = (charge_range){starts[first], starts[end < side ? end : side]};
    if (end > side) {
        ranges[1] = (charge_range){starts[0], starts[end - side]};
    }
    return end > side ? 2 : 1;
}

int neighbours_of(const cell_lists *lists, size_t cell, charge_range ranges[static MOST_RANGES])
{
    static const int steps[][2] = {{0, 1}, {1, -1}, {1, 0}, {1, 1}};
    const size_t *sides = lists->sides;
    size_t column = cell / sides[INNER];
    size_t inner = cell % sides[INNER];
    int count = add_ranges(lists, column, inner, 2, ranges);
    for (size_t n = 0; n < sizeof steps / sizeof *steps; n++) {
        const int *step = steps[n];
        if ((step[OUTER] == 0 || sides[OUTER] > 1) && (step[MIDDLE] == 0 || sides[MIDDLE] > 1)) {
            size_t outer = (column / sides[MIDDLE] + (size_t)step[OUTER]) % sides[OUTER];
            size_t middle = (column + sides[MIDDLE] + (size_t)step[MIDDLE]) % sides[MIDDLE];
            count += add_ranges(lists, outer * sides[MIDDLE] + middle,
                                (inner + sides[INNER] - 1) % sides[INNER], 3, ranges + count);
        }
    }
    return count;
}

/* Places that are left over from the last whole period have colours of their own. */
static int colour_along(size_t place, size_t side, size_t period)
{
    size_t whole = side - side % period;
    return (int)(place < whole ? place % period : period + place - whole);
}

/* A column's forces reach 2 places on the outer axis and 3 on the middle one, which need up to 3
 * and 5 colours. */
int neighbours_colour(const cell_lists *lists, size_t column)
{
    const size_t *sides = lists->sides;
    return 5 * colour_along(column / sides[MIDDLE], sides[OUTER], 2) +
           colour_along(column % sides[MIDDLE], sides[MIDDLE], 3);
}
