/* The drag in a plasma with no axis of symmetry. Its wake is solver_oblique. */
#ifndef ETAWAKE_OBLIQUE_H
#define ETAWAKE_OBLIQUE_H

#include "plasma/drag.h"
#include "plasma/symmetry.h"

/* As drag_along_x. */
etawake_code oblique_drag(const etawake_plasma *plasma, double speed, const drag_part *parts,
                          int count, vector3 *forces, etawake_error *error);

#endif
