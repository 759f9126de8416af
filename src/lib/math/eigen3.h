#ifndef ETAWAKE_EIGEN3_H
#define ETAWAKE_EIGEN3_H

#include <complex.h>

typedef struct matrix3 {
    double complex at[3][3];
} matrix3;

typedef struct eigen_pair {
    double complex value;
    double complex vector[3]; /* of unit length */
} eigen_pair;

/* Of a complex matrix that equals its transpose, and so need not be Hermitian. A repeated value
 * keeps all its digits if it has two vectors. */
void eigen3_solve(const matrix3 *matrix, eigen_pair pairs[static 3]);

#endif
