/* Matrix products: by CBLAS, which is loaded only when a spectral plan needs it, or by the
 * library's own kernel if that BLAS is not usable from several threads. */
#ifndef ETAWAKE_SPECTRAL_BLAS_H
#define ETAWAKE_SPECTRAL_BLAS_H

#include "solver/spectral/blas_threads.h"
#include "solver/spectral/matrix.h"

typedef struct blas_library {
    blas_function dgemm; /* NULL if it is not usable */
    matrix_multiplier *own;
    blas_controls controls;
} blas_library;

/* The choice does not depend on `threads`, which is how many will multiply at once. */
etawake_code blas_load(blas_library *blas, int threads, isa instruction_set, etawake_error *error);

/* product = a b, on a thread that blas_threads_hold has held. */
void blas_multiply(const blas_library *blas, matrix a, matrix b, transposition which,
                   matrix product);

#endif
