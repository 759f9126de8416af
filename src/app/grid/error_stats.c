#include "grid/error_stats.h"

#include <math.h>
#include <stdbool.h>

/* Ties go to the lower place, so that the order of adding does not show. */
static bool is_worse(const error_stats *one, const error_stats *other)
{
    if (one->worst_error != other->worst_error) {
        return one->worst_error > other->worst_error;
    }
    int axis = 0;
    while (axis < GRID_AXES - 1 && one->worst[axis] == other->worst[axis]) {
        axis++;
    }
    return one->worst[axis] < other->worst[axis];
}

void error_stats_add(error_stats *sum, const error_stats *part)
{
    if (part->missed > 0) {
        bool first = sum->missed == 0;
        bool worse = first || is_worse(part, sum);
        for (int axis = 0; axis < GRID_AXES; axis++) {
            sum->low[axis] = first ? part->low[axis] : fmin(sum->low[axis], part->low[axis]);
            sum->high[axis] = first ? part->high[axis] : fmax(sum->high[axis], part->high[axis]);
            sum->worst[axis] = worse ? part->worst[axis] : sum->worst[axis];
        }
        sum->worst_error = worse ? part->worst_error : sum->worst_error;
        for (int cause = 0; cause < CAUSE_COUNT; cause++) {
            sum->causes[cause] += part->causes[cause];
        }
        sum->has_z |= part->has_z;
        sum->without_value += part->without_value;
    }
    sum->points += part->points;
    sum->eta_evaluations += part->eta_evaluations;
    sum->missed += part->missed;
    sum->largest_error = fmax(sum->largest_error, part->largest_error);
}

void error_stats_add_miss(error_stats *sum, const double *place, int axes, double ratio,
                          double error, int cause)
{
    double bound = isnan(error) ? INFINITY : error;
    error_stats miss = {.largest_error = bound,
                        .missed = 1,
                        .has_z = axes == 3,
                        .worst_error = bound,
                        .without_value = isnan(ratio) ? 1 : 0};
    for (int axis = 0; axis < axes; axis++) {
        miss.low[axis] = miss.high[axis] = miss.worst[axis] = place[axis];
    }
    miss.causes[cause] = 1;
    error_stats_add(sum, &miss);
}

error_stats error_stats_of(const etawake_tile *solved)
{
    const etawake_grid *points = &solved->points;
    const etawake_results *values = solved->values;
    size_t count = points->columns * points->rows;
    error_stats sum = {(int64_t)count, (int64_t)values->eta_evaluations,
                       .largest_error = solved->largest_error};
    for (size_t n = 0; n < count && values->missed_points > 0; n++) {
        if (values->status[n] != 0) {
            size_t row = points->kind == ETAWAKE_POINTS ? n : n / points->columns;
            const double place[] = {points->first[n % points->columns], points->second[row],
                                    points->third ? points->third[row] : 0};
            error_stats_add_miss(&sum, place, points->third ? 3 : 2, values->phi_ratio[n],
                                 values->error[n], values->cause[n]);
        }
    }
    return sum;
}
