/* Fits one cell of the table of forces, and checks it. */
#ifndef ETAWAKE_TABLE_FIT_H
#define ETAWAKE_TABLE_FIT_H

#include "dynamics/table_samples.h"
#include "math/chebyshev.h"

/* What the cells of one table have in common. */
typedef struct cell_fitter {
    table_sampler sampler;
    table_detail detail;
    double tolerance;
    int degree;
    int nodes; /* along each side */
    chebyshev_basis basis;
    double powers[HIGH_DEGREE + 1][HIGH_DEGREE + 1]; /* of each Chebyshev polynomial */
} cell_fitter;

/* `length` is the screening length. Call sampler_end on its sampler, even after a failure. */
etawake_code fitter_begin(cell_fitter *fitter, const etawake_table *table, double length,
                          const thread_team *team, etawake_error *error);

typedef struct cell_verdict {
    double error;         /* estimated; infinite if the solver missed a point */
    double missed_share;  /* of the points that were tried */
    table_axis to_divide; /* if the error is too large */
} cell_verdict;

/* `allowance` is that of sampler_solve. */
etawake_code fitter_fit(cell_fitter *fitter, const cell_box *box, double allowance,
                        cell_values *cell, cell_verdict *verdict, etawake_error *error);

#endif
