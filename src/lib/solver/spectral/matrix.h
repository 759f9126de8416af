/* Dense matrices, and the library's own product of two, for use where the BLAS cannot serve. */
#ifndef ETAWAKE_SPECTRAL_MATRIX_H
#define ETAWAKE_SPECTRAL_MATRIX_H

#include <stdlib.h>

#include "base/isa.h"

/* Row after row, `stride` elements apart. */
typedef struct matrix {
    double *at;
    int rows;
    int columns;
    int stride;
} matrix;

/* Storage on cache lines, so that a product's rounding cannot depend on addresses. `at` is NULL if
 * memory runs out; release it with free. */
static inline matrix matrix_new(int rows, int columns)
{
    enum { CACHE_LINE = 64 };
    const int line = CACHE_LINE / sizeof(double);
    int stride = (columns + line - 1) / line * line;
    size_t bytes = (size_t)rows * (size_t)stride * sizeof(double);
    return (matrix){aligned_alloc(CACHE_LINE, bytes), rows, columns, stride};
}

static inline double *matrix_row(matrix m, int row)
{
    return m.at + (size_t)row * (size_t)m.stride;
}

typedef enum transposition {
    NEITHER_TRANSPOSED,
    FIRST_TRANSPOSED,
    SECOND_TRANSPOSED
} transposition;

/* product = a b, where no dimension is zero. */
typedef void matrix_multiplier(matrix a, matrix b, transposition which, matrix product);
KERNEL_DECLARE(matrix_multiplier, matrix_multiply);

#endif
