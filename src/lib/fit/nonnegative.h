/* Least squares with few coefficients, none of them negative.
 *
 * This is Lawson and Hanson's method with two changes. It adds the column that lowers the residual
 * most, and it returns the step at which further columns ceased to earn their place. */
#ifndef ETAWAKE_NONNEGATIVE_H
#define ETAWAKE_NONNEGATIVE_H

#include <stdbool.h>

typedef struct nonnegative_task {
    int rows;
    int columns;
    double *matrix; /* a column at a time, and then the right-hand side; it is spoilt */
    double enough;  /* a mean square of the residual that need not be lowered */
} nonnegative_task;

/* The lower, the better: a sum of squares with that many coefficients, on a scale of likelihood. */
double nonnegative_score(double squares, int rows, int coefficients, double enough);

/* Stores a coefficient for each column. False if memory runs out. */
bool nonnegative_solve(const nonnegative_task *task, double *solution);

#endif
