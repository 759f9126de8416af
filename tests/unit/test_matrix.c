/* The library's own matrix product, against the definition. Small integers make both exact. */
#include <math.h>

#include "harness.h"
#include "solver/spectral/matrix.h"

/* The padding holds NaN, which must neither be read nor overwritten. */
static matrix drawn(int rows, int columns, bool transposed, uint64_t *seed)
{
    matrix m = matrix_new(transposed ? columns : rows, transposed ? rows : columns);
    for (int n = 0; n < m.rows * m.stride; n++) {
        m.at[n] = n % m.stride < m.columns ? floor(random_uniform(seed, -9, 9)) : NAN;
    }
    return m;
}

static double element(matrix m, int row, int column, bool transposed)
{
    return transposed ? matrix_row(m, column)[row] : matrix_row(m, row)[column];
}

static void check_product(isa set, transposition which, const int shape[3], uint64_t *seed)
{
    bool first = which == FIRST_TRANSPOSED;
    bool second = which == SECOND_TRANSPOSED;
    matrix a = drawn(shape[0], shape[1], first, seed);
    matrix b = drawn(shape[1], shape[2], second, seed);
    matrix product = drawn(shape[0], shape[2], false, seed);
    KERNEL_CHOOSE(matrix_multiply, set)(a, b, which, product);
    int wrong = 0;
    for (int i = 0; i < product.rows; i++) {
        for (int j = 0; j < product.columns; j++) {
            double sum = 0.0;
            for (int k = 0; k < shape[1]; k++) {
                sum += element(a, i, k, first) * element(b, k, j, second);
            }
            wrong += matrix_row(product, i)[j] != sum;
        }
        for (int j = product.columns; j < product.stride; j++) {
            wrong += !isnan(matrix_row(product, i)[j]);
        }
    }
    CHECK(wrong == 0);
    free(a.at);
    free(b.at);
    free(product.at);
}

static void products_are_exact_across_the_edges_of_tiles(void)
{
    /* rows, depth and columns */
    const int shapes[][3] = {{1, 1, 1}, {6, 192, 16}, {7, 193, 17}, {5, 3, 15}, {25, 400, 35}};
    uint64_t seed = 1;
    for (int set = 0; set <= (int)isa_best(); set++) {
        for (int which = NEITHER_TRANSPOSED; which <= SECOND_TRANSPOSED; which++) {
            for (size_t n = 0; n < sizeof shapes / sizeof shapes[0]; n++) {
                check_product((isa)set, (transposition)which, shapes[n], &seed);
            }
        }
    }
}

int main(void)
{
    RUN(products_are_exact_across_the_edges_of_tiles);
    return harness_finish();
}
