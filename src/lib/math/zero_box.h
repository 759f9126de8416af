/* Whether a smooth complex function can vanish in a box, judged from 3 samples along each axis. */
#ifndef ETAWAKE_ZERO_BOX_H
#define ETAWAKE_ZERO_BOX_H

#include <complex.h>
#include <stdbool.h>

/* Sample (i, j, l, m) along axes 0 to 3 has the index i + 3j + 9l + 27m. A box has 3 axes, or 4. */
enum { BOX_AXES = 3, BOX_SAMPLES = 27, MAX_BOX_AXES = 4, MAX_BOX_SAMPLES = 81 };

static inline int box_sample_count(int axes)
{
    return axes == BOX_AXES ? BOX_SAMPLES : MAX_BOX_SAMPLES;
}

typedef struct box_verdict {
    bool clear;  /* some real combination of the two parts keeps its sign throughout */
    bool likely; /* every combination tried changes sign among the samples themselves */
    int axis[2]; /* along which the real part changes most, and the rest of the imaginary part */
} box_verdict;

/* `sizes` are those of the terms that make each value; their trend is taken out. A NaN is never
 * clear. */
box_verdict box_judge(int axes, const double complex *values, const double *sizes);

/* The same for a real function, as it is. */
bool box_keeps_sign(int axes, const double *values);

#endif
