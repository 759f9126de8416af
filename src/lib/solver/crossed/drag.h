#ifndef ETAWAKE_CROSSED_DRAG_H
#define ETAWAKE_CROSSED_DRAG_H

#include "solver/solver.h"

/* The solver's `drag`. It needs no collisions. */
etawake_code crossed_drag(const solver_task *task, const drag_part *parts, int count,
                          vector3 *forces, double *roughness, etawake_error *error);

#endif
