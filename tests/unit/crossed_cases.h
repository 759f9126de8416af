/* Plasmas whose magnetic field lies at an angle, and a plain sum over their waves. */
#ifndef ETAWAKE_CROSSED_CASES_H
#define ETAWAKE_CROSSED_CASES_H

#include "bunch_cases.h"

typedef struct crossed_case {
    wake_case wake;
    vector3 field;
    bunch_size bunch;
} crossed_case;

/* Those of tests/reference/crossed; the last has no name. */
extern const crossed_case crossed_cases[];

enum { CROSSED_RIGHT, CROSSED_OBLIQUE, CROSSED_FLAT, CROSSED_BUNCH };

/* At that angle from +x towards +y. */
vector3 field_at(double degrees);

/* The caller frees it. */
etawake_plasma *crossed_plasma(const crossed_case *own);

/* Fills in the size, speed and bunch of `options`. The plan is NULL if it is refused. */
etawake_code crossed_plan(const crossed_case *own, etawake_options options, etawake_plan **plan,
                          etawake_error *error);

enum { CROSSED_POINTS = 16 };

/* Solves the points in one call. The plan has those fields. `phi` is left out for a point charge.
 */
void crossed_solve(const etawake_plan *plan, const crossed_case *own, int fields,
                   const vector3 *points, int count, bunch_values *found);

/* The errors of the potential, the induced potential and the field, as the promise weighs them. The
 * largest counts. It leaves out a result that either has flagged, or that was not asked for. */
double crossed_misfit(const crossed_case *own, int fields, vector3 at, bunch_values one,
                      bunch_values other);

typedef struct plain_waves {
    double induced[CROSSED_POINTS];
    vector3 drag;
} plain_waves;

/* A bunch's induced potential near it, and its drag, by Gauss's rule over |k|, and a product rule
 * over the directions. Collisions must be strong. `fineness` multiplies the nodes along each axis.
 */
plain_waves crossed_plain_sum(const crossed_case *own, const vector3 *points, int count,
                              int fineness);

void crossed_print(const crossed_case *own);

#endif
