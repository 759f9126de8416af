/* The Fourier-Hankel transform of one table of F, at the Chebyshev points of a block's patches. */
#ifndef ETAWAKE_SPECTRAL_TRANSFORM_H
#define ETAWAKE_SPECTRAL_TRANSFORM_H

#include "solver/spectral/rule.h"

typedef struct spectrum_table {
    quadrature along;
    quadrature across;
    matrix table; /* a row of Re F for each k_x, and then a row of Im F for each */
} spectrum_table;

/* A rectangle with its lower left corner at (x, y), cut into patches. */
typedef struct block_layout {
    double x;
    double y;
    double width;
    double height;
    int columns;
    int rows;
} block_layout;

/* A matrix for each wanted output, with PATCH_ORDER rows and columns for each patch. */
typedef struct block_values {
    matrix of[OUTPUT_COUNT];
} block_values;

/* The places of a block's Chebyshev points, counted along each side. */
double layout_x(const spectral_problem *problem, const block_layout *layout, int point);
double layout_y(const spectral_problem *problem, const block_layout *layout, int point);

/* As blas_multiply, and on the meter. */
void spectral_multiply(const spectral_problem *problem, matrix a, matrix b, transposition which,
                       matrix product);

/* Each returns false if memory runs out. Release the result in either case. The second makes room
 * for the outputs before `end`, and the third gives the remainders. */
bool spectrum_make(const spectral_problem *problem, const rule_shape *along,
                   const rule_shape *across, spectrum_table *spectrum);
bool block_values_make(const spectral_problem *problem, const block_layout *layout, output_id end,
                       block_values *values);
bool spectrum_sample(const spectral_problem *problem, const spectrum_table *spectrum,
                     const block_layout *layout, block_values *values);

/* About how far rounding moves the values of FIELD_Y or DENSITY in a block, if each term of
 * their sum is wrong by one unit in the last place. */
double spectrum_rounding(const spectrum_table *spectrum, const block_layout *layout,
                         output_id which);

void spectrum_free(spectrum_table *spectrum);
void block_values_free(block_values *values);

#endif
