/* The table of F on the nodes of a zone. */
#ifndef ETAWAKE_CROSSED_SPECTRUM_H
#define ETAWAKE_CROSSED_SPECTRUM_H

#include "solver/crossed/nodes.h"

/* A sum over +k and -k of F exp(i k x) is one over k > 0 of (even) cos(k x) + i (odd) sin(k x). So
 * along the last two axes the table has the terms of the cosines, and then those of the sines. A
 * mirrored wake has no sines along the normal. */
static inline int spectrum_columns(const crossed_problem *problem, const axis_nodes *normal)
{
    return problem->mirrored ? normal->count : 2 * normal->count;
}

/* Fills the real and the imaginary part at one k along the field, for half as many nodes across it
 * as each part has rows. */
void spectrum_fill(const crossed_problem *problem, double k_along, const double *k_across,
                   const axis_nodes *normal, matrix parts[static 2]);

/* Of one mode, on the meter. */
double spectrum_work(const crossed_problem *problem);

#endif
