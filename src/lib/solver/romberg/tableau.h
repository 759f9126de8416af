/* Romberg's extrapolation of the trapezoid rule on a piece, and the estimate of its error. */
#ifndef ETAWAKE_ROMBERG_TABLEAU_H
#define ETAWAKE_ROMBERG_TABLEAU_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "solver/romberg/rules.h"

/* The trapezoid rule is exact for a wave that steps by less than 2 pi between nodes. The rest
 * of that is room for a wave whose frequency changes along the piece. */
#define RESOLVED_PHASE_STEP 4.0

/* The difference of two levels is the samples' Fourier coefficient at half the sampling rate. That
 * is real, so it can vanish by chance. The one at 7/16 is complex and does not. With coefficients
 * that fall as n^-8 the first should be (7/8)^8 = 0.34 of the second, and it counts as at least
 * this. */
#define GUARD_FRACTION 0.125

/* The map's slope starts as (8s)^7/0.545, so by Euler and Maclaurin the last two levels differ by
 * 2 (8^7/0.545) 256^-8 / 240 = 1.7e-15 of the piece, however short it is. This is twice that. */
#define END_ERROR 4e-15

enum { TABLEAU_ROWS = 4 };

/* Takes in the sums over the first level's nodes, or over those that halve its step to `step`. */
static inline void tableau_add(double classes[static NODE_CLASSES],
                               const double added[static NODE_CLASSES], double step, bool first)
{
    double merged[NODE_CLASSES];
    if (first) {
#pragma GCC unroll 16
        for (int n = 0; n < NODE_CLASSES; n++) {
            merged[n] = added[n] * step;
        }
    } else {
#pragma GCC unroll 8
        for (size_t n = 0; n < NODE_CLASSES / 2; n++) {
            merged[2 * n] = (classes[n] + classes[n + NODE_CLASSES / 2]) / 2;
            merged[2 * n + 1] = (added[n] + added[n + NODE_CLASSES / 2]) * step;
        }
    }
    memcpy(classes, merged, sizeof merged);
}

static inline double guard_coefficient(const double classes[static NODE_CLASSES])
{
    const double cosine = 0.92387953251128674; /* of pi/8 */
    const double sine = 0.38268343236508977;
    double odd[NODE_CLASSES / 2];
#pragma GCC unroll 8
    for (int n = 0; n < NODE_CLASSES / 2; n++) {
        odd[n] = classes[n] - classes[n + NODE_CLASSES / 2];
    }
    double real = odd[0] - cosine * (odd[1] - odd[7]) + M_SQRT1_2 * (odd[2] - odd[6]) -
                  sine * (odd[3] - odd[5]);
    double imaginary = sine * (odd[1] + odd[7]) - M_SQRT1_2 * (odd[2] + odd[6]) +
                       cosine * (odd[3] + odd[5]) - odd[4];
    return 2 * sqrt(real * real + imaginary * imaginary);
}

/* The last rows of Romberg's tableau, with the error exponents MAP_POWER + 1, + 3, ... that the map
 * leaves. Returns the entry of the column that has settled best, and stores its error. */
static inline double tableau_extrapolate(const double classes[static NODE_CLASSES], double *error)
{
    double column[TABLEAU_ROWS]; /* the finest rule first */
    double sum = classes[0];
#pragma GCC unroll 4
    for (int row = TABLEAU_ROWS - 1; row >= 0; row--) {
        double added = 0.0;
#pragma GCC unroll 8
        for (int n = 1 << row; n < NODE_CLASSES; n += 2 << row) {
            added += classes[n];
        }
        sum += added;
        column[row] = sum * (1 << row);
    }
    double best = column[0];
    double least_change = fabs(column[0] - column[1]);
#pragma GCC unroll 2
    for (int order = 1; order < TABLEAU_ROWS - 1; order++) {
        double factor = 1.0 / ((1 << (MAP_POWER + 2 * order - 1)) - 1);
#pragma GCC unroll 4
        for (int row = 0; row < TABLEAU_ROWS - order; row++) {
            column[row] += (column[row] - column[row + 1]) * factor;
        }
        if (fabs(column[0] - column[1]) < least_change) {
            least_change = fabs(column[0] - column[1]);
            best = column[0];
        }
    }
    double guard = GUARD_FRACTION * guard_coefficient(classes);
    *error = guard > least_change ? guard : least_change;
    return best;
}

#endif
