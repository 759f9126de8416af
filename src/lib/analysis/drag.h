/* The linear drag on a unit charge, in a plasma of any symmetry. */
#ifndef ETAWAKE_ANALYSIS_DRAG_H
#define ETAWAKE_ANALYSIS_DRAG_H

#include "plasma/drag.h"

/* Stores the force of each part. The plasma and the speed have been checked. `roughness` gets the
 * relative error of a drag across a magnetic field, which may miss DRAG_PROMISED_ERROR, or else 0.
 */
etawake_code drag_find_parts(const etawake_plasma *plasma, double speed, const drag_part *parts,
                             int count, vector3 *forces, double *roughness, etawake_error *error);

/* The same for one k_max and all species. It checks the request. */
etawake_code drag_find_whole(const etawake_plasma *plasma, double speed, double k_max,
                             vector3 *force, double *roughness, etawake_error *error);

#endif
