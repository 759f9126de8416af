/* From a table of a velocity distribution to a sum of Gaussians. See docs/algorithms.md. */
#ifndef ETAWAKE_FIT_H
#define ETAWAKE_FIT_H

#include "fit/quality.h"

typedef struct table_fit {
    mixture best;
    mixture second; /* from half of the rows; what it changes in a wake shows the fit's error. It
                       has no terms if those rows could not be fitted */
    fit_quality quality;
    double scale; /* a value of the table over that of the sum, but for column_factor */
} table_fit;

/* `fit` starts as zeros. Every failure is described in `fault`. */
etawake_code fit_make(const table_columns *columns, table_fit *fit, table_fault *fault);

/* The integral of the fitted f over the velocity, in the table's own units. */
double fit_density(const table_fit *fit);

/* What the fit has in place of a row's value. */
double fit_at_row(const table_fit *fit, const table_columns *columns, size_t row);

#endif
