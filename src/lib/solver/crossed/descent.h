/* A point's way down through the bands, until the last one's window leaves out little enough. */
#ifndef ETAWAKE_CROSSED_DESCENT_H
#define ETAWAKE_CROSSED_DESCENT_H

#include "solver/crossed/store.h"

/* Bands of one point. The induced potential at the charge takes about 40 at the least tolerance. */
enum { MAX_BANDS = 64 };

typedef struct point_descent {
    int count;
    const band_cell *cells[MAX_BANDS];
    double error;        /* of the remainder; infinite if the point has no value */
    double field_error;  /* of its gradient */
    etawake_cause cause; /* if it should miss the tolerance */
} point_descent;

/* For a point on the medium's axes. False if it comes to a cell that has not been tried, whose key
 * is then in `missing`. */
bool descent_find(const crossed_problem *problem, const cell_store *store, vector3 at,
                  point_descent *descent, cell_key *missing);

/* The remainder, and its gradient unless that is NULL. */
double descent_sum(const crossed_problem *problem, const point_descent *descent, vector3 at,
                   vector3 *gradient);

/* Stores the zones that the point takes at least, and returns how many. There is always the root,
 * unless the point is out of range. */
int descent_foresee(const crossed_problem *problem, vector3 at, zone_key zones[static MAX_BANDS]);

#endif
