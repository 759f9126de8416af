/* Chebyshev-Lobatto points on [-1, 1], for integrating a function and judging if they resolve it.
 */
#ifndef ETAWAKE_LOBATTO_H
#define ETAWAKE_LOBATTO_H

#include <complex.h>

enum { LOBATTO_POINTS = 32, LOBATTO_DEGREE = LOBATTO_POINTS - 1 };

typedef struct lobatto {
    double place[LOBATTO_POINTS];  /* ascending */
    double weight[LOBATTO_POINTS]; /* Clenshaw and Curtis's */
} lobatto;

void lobatto_make(lobatto *rule);

/* The size of the last two Chebyshev coefficients, of the real and of the imaginary part. */
double complex lobatto_tail(const lobatto *rule, const double complex values[LOBATTO_POINTS]);

#endif
