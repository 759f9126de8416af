/* Whether a smooth complex function can vanish in a box, judged from 3 x 3 x 3 samples. */
#ifndef ETAWAKE_ZERO_BOX_H
#define ETAWAKE_ZERO_BOX_H

#include <complex.h>
#include <stdbool.h>

/* Sample (i, j, l) along axes 0, 1 and 2 has the index i + 3j + 9l. */
enum { BOX_AXES = 3, BOX_SAMPLES = 27 };

typedef struct box_verdict {
    bool clear;  /* some real combination of the two parts keeps its sign throughout */
    bool likely; /* every combination tried changes sign among the samples themselves */
    int axis[2]; /* along which the real part changes most, and the rest of the imaginary part */
} box_verdict;

/* `sizes` are those of the terms that make each value; their trend is taken out. A NaN is never
 * clear. */
box_verdict box_judge(const double complex values[static BOX_SAMPLES],
                      const double sizes[static BOX_SAMPLES]);

#endif
