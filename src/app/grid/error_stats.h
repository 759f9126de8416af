/* Sums over solved points. They come out the same in whatever order they are added. */
#ifndef ETAWAKE_TALLY_H
#define ETAWAKE_TALLY_H

#include <stdint.h>

#include "etawake.h"

enum { TALLY_CAUSES = ETAWAKE_CAUSE_STOPPING_RULE + 1 };

/* A tally of zeros holds no points. Places are on the grid's own two axes. */
typedef struct tally {
    int64_t points;
    int64_t eta_evaluations;
    double largest_error; /* of phi/phi_0, as estimated */
    int64_t missed;       /* the rest is about these points, which missed the tolerance */
    double low[2];        /* the box that holds them */
    double high[2];
    double worst[2]; /* the one of largest error */
    double worst_error;
    int64_t causes[TALLY_CAUSES]; /* how many have each; none in a file of the first release */
    int64_t without_value;        /* how many are NaN */
} tally;

void tally_add(tally *sum, const tally *part);

/* Counts a point as missed. It does not add to `points`. */
void tally_add_miss(tally *sum, double first, double second, double ratio, double error, int cause);

#endif
