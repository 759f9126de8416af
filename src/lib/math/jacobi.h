#ifndef ETAWAKE_JACOBI_H
#define ETAWAKE_JACOBI_H

#include <stdbool.h>
#include <stddef.h>

/* Makes a symmetric matrix of size about 1 diagonal, by Jacobi's rotations. The rows of `vectors`,
 * which starts as zeros, become its eigenvectors. False if it did not settle. */
bool jacobi_solve(size_t count, double *matrix, double *vectors);

#endif
