/* Sums over solved points. They come out the same in whatever order they are added. */
#ifndef ETAWAKE_ERROR_STATS_H
#define ETAWAKE_ERROR_STATS_H

#include <stdint.h>

#include "grid/geometry.h"

enum { CAUSE_COUNT = ETAWAKE_CAUSE_RETURNS + 1 };

/* Zeros hold no points. Places are on the grid's own axes. */
typedef struct error_stats {
    int64_t points;
    int64_t eta_evaluations;
    double largest_error;  /* of phi/phi_0, as estimated */
    int64_t missed;        /* the rest is about these points, which missed the tolerance */
    double low[GRID_AXES]; /* the box that holds them */
    double high[GRID_AXES];
    double worst[GRID_AXES]; /* the one of largest error */
    bool has_z;
    double worst_error;
    int64_t causes[CAUSE_COUNT]; /* how many have each; none in a file of the first release */
    int64_t without_value;       /* how many are NaN */
} error_stats;

error_stats error_stats_of(const etawake_tile *solved);
void error_stats_add(error_stats *sum, const error_stats *part);

/* Counts a point as missed, at a place on that many axes. It does not add to `points`. */
void error_stats_add_miss(error_stats *sum, const double *place, int axes, double ratio,
                          double error, int cause);

#endif
