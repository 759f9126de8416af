/* One cell of the table of forces: a polynomial for r^2 E, and the check of it.
 *
 * The table's coordinates both run from 0 to 1. They are r over the table's radius, and
 * t = y / (r + |x|), the tangent of half the angle from the axis. The two forces of a pair of
 * charges have the same r and t, so a cell holds both sides of the charge. */
#ifndef ETAWAKE_TABLE_CELL_H
#define ETAWAKE_TABLE_CELL_H

#include "analysis/field_points.h"
#include "math/chebyshev.h"

typedef enum table_axis { TABLE_RADIUS, TABLE_ANGLE, TABLE_AXES } table_axis;

/* r^2 E_x and r^2 E_y at x > 0, and then at x < 0. */
enum { CELL_VALUES = 4 };
typedef double cell_values __attribute__((vector_size(CELL_VALUES * sizeof(double))));

/* The total degree. A higher one needs fewer cells, but reads more memory for each pair. */
enum { CELL_DEGREE = 9, CELL_TERMS = (CELL_DEGREE + 1) * (CELL_DEGREE + 2) / 2 };

typedef struct table_cell {
    double middle[TABLE_AXES];
    double scale[TABLE_AXES]; /* 2 over the width */
    /* Of u^i v^j, with i falling and then j falling. u and v run from -1 to 1 across the cell. */
    cell_values terms[CELL_TERMS];
} table_cell;

static inline __attribute__((always_inline)) void
table_cell_evaluate(const table_cell *cell, double radius, double angle, cell_values *values)
{
    double u = (radius - cell->middle[TABLE_RADIUS]) * cell->scale[TABLE_RADIUS];
    double v = (angle - cell->middle[TABLE_ANGLE]) * cell->scale[TABLE_ANGLE];
    const cell_values *term = cell->terms;
    cell_values sum = *term++;
#pragma GCC unroll 16
    for (int degree = 1; degree <= CELL_DEGREE; degree++) {
        cell_values inner = *term++;
#pragma GCC unroll 16
        for (int n = 0; n < degree; n++) {
            inner = inner * v + *term++;
        }
        sum = sum * u + inner;
    }
    *values = sum;
}

typedef struct cell_box {
    double low[TABLE_AXES];
    double width[TABLE_AXES];
} cell_box;

/* What the cells of one table have in common. */
typedef struct cell_fitter {
    etawake_plan *plan; /* tighter than the table */
    double radius;
    double tolerance;
    double nearest; /* the least r/radius that is checked */
    double core;    /* the least t */
    double sheet;   /* the least 1 - t */
    chebyshev_basis basis;
    double powers[CELL_DEGREE + 1][CELL_DEGREE + 1]; /* of each Chebyshev polynomial */
} cell_fitter;

/* `length` is the screening length. On success, release the fitter's plan with etawake_plan_free.
 */
etawake_code cell_fitter_make(const etawake_plan *plan, double radius, double tolerance,
                              double length, const thread_team *team, cell_fitter *fitter,
                              etawake_error *error);

typedef struct cell_verdict {
    double error;         /* estimated; infinite if the solver missed a point */
    double missed_share;  /* of the points */
    table_axis to_divide; /* if the error is too large */
} cell_verdict;

etawake_code table_cell_fit(const cell_fitter *fitter, const cell_box *box, table_cell *cell,
                            cell_verdict *verdict, etawake_error *error);

#endif
