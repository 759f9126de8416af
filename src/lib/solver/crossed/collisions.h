/* The least collision rate with which a crossed plasma's wake can be solved. */
#ifndef ETAWAKE_CROSSED_COLLISIONS_H
#define ETAWAKE_CROSSED_COLLISIONS_H

#include "solver/solver.h"

/* Refuses a plasma in which a species' waves last too long, and names the rate that would do. */
etawake_code crossed_check_collisions(const solver_task *task, etawake_error *error);

#endif
