/* The electric field at a list of points, on one thread or on a team. */
#ifndef ETAWAKE_FIELD_POINTS_H
#define ETAWAKE_FIELD_POINTS_H

#include "solver/solver.h"

/* The caller owns the arrays. It fills in x and y, which are finite. */
typedef struct field_points {
    size_t count;
    double *x;
    double *y;
    double *e_x;
    double *e_y;
    uint8_t *cause; /* an etawake_cause where the field missed the tolerance, and otherwise 0 */
    double *z;      /* both NULL in the plane z = 0 */
    double *e_z;
} field_points;

etawake_grid field_points_grid(const field_points *points);

/* On the calling thread. The plan has ETAWAKE_ELECTRIC. */
etawake_code field_points_solve(const etawake_plan *plan, const field_points *points,
                                etawake_error *error);

/* The same bits, from a team. */
etawake_code field_points_share(const etawake_plan *plan, const field_points *points,
                                const thread_team *team, etawake_error *error);

#endif
