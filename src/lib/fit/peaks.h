/* The peaks of a table with one axis that stand clear of its noise. The fit may have no others. */
#ifndef ETAWAKE_PEAKS_H
#define ETAWAKE_PEAKS_H

#include "fit/samples.h"

enum { MOST_PEAKS = 8 };

typedef struct peak_list {
    int count;
    double at[MOST_PEAKS]; /* ascending */
    double narrowest;      /* the width of a Gaussian with a peak's height and area */
    double lowest;         /* of their heights */
} peak_list;

/* An isotropic table has one, at 0, since that is so of any projection of it. */
peak_list peaks_find(const sample_grid *grid);

#endif
