/* Matrix products by CBLAS, which is loaded only when a spectral plan needs it. */
#ifndef ETAWAKE_SPECTRAL_BLAS_H
#define ETAWAKE_SPECTRAL_BLAS_H

#include <stdbool.h>

#include "etawake.h"

typedef struct blas_library {
    void (*dgemm)(void);
} blas_library;

/* Row after row, `stride` elements apart. */
typedef struct matrix {
    double *at;
    int rows;
    int columns;
    int stride;
} matrix;

/* Finds the BLAS for use by `threads` threads at once. It stays loaded. */
etawake_code blas_load(blas_library *blas, int threads, etawake_error *error);

/* Storage on cache lines, so that a product's rounding cannot depend on addresses. `at` is NULL if
 * memory runs out; release it with free. */
matrix matrix_new(int rows, int columns);

static inline double *matrix_row(matrix m, int row)
{
    return m.at + (size_t)row * (size_t)m.stride;
}

typedef enum transposition {
    NEITHER_TRANSPOSED,
    FIRST_TRANSPOSED,
    SECOND_TRANSPOSED
} transposition;

/* product = a b. An OpenMP BLAS stays on the calling thread if omp_set_num_threads(1)
 * holds there. */
void blas_multiply(const blas_library *blas, matrix a, matrix b, transposition which,
                   matrix product);

#endif
