#include "solver/spectral/blas.h"

#include "config.h"

#include CBLAS_HEADER

typedef __typeof__(cblas_dgemm) dgemm_function;

etawake_code blas_load(blas_library *blas, int threads, isa instruction_set, etawake_error *error)
{
    blas_file file;
    bool usable = false;
    etawake_code code = blas_threads_open(&file, threads, &blas->controls, &usable, error);
    blas->dgemm = usable ? blas_file_function(&file, "cblas_dgemm") : NULL;
    blas->own = KERNEL_CHOOSE(matrix_multiply, instruction_set);
    return code;
}

void blas_multiply(const blas_library *blas, matrix a, matrix b, transposition which,
                   matrix product)
{
    if (blas->dgemm == NULL) {
        blas->own(a, b, which, product);
        return;
    }
    blas_threads_begin_product();
    ((dgemm_function *)blas->dgemm)(
        CblasRowMajor, which == FIRST_TRANSPOSED ? CblasTrans : CblasNoTrans,
        which == SECOND_TRANSPOSED ? CblasTrans : CblasNoTrans, product.rows, product.columns,
        which == FIRST_TRANSPOSED ? a.rows : a.columns, 1.0, a.at, a.stride, b.at, b.stride, 0.0,
        product.at, product.stride);
    blas_threads_end_product();
}
