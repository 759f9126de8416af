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

/* On the calling thread. The plan has ETAWAKE_ELECTRIC. */
etawake_code field_points_solve(const etawake_plan *plan, const field_points *points,
                                etawake_error *error);

/* The same bits, from a team. */
etawake_code field_points_share(const etawake_plan *plan, const field_points *points,
                                const thread_team *team, etawake_error *error);

/* The team for a public function's `threads`, which must not be negative. */
etawake_code team_from_option(int threads, const float_state *callers, thread_team *team,
                              etawake_error *error);

/* The first failure among a team's threads. Start with zeros. */
typedef struct team_failure {
    _Atomic int code; /* an etawake_code */
    etawake_error error;
} team_failure;

/* Does nothing for ETAWAKE_OK. */
void team_failure_note(team_failure *failure, etawake_code code, const etawake_error *error);

/* The code, with its message in `error`, once the team has finished. */
etawake_code team_failure_report(const team_failure *failure, etawake_error *error);

#endif
