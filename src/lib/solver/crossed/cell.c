#include "solver/crossed/cell.h"

#include <float.h>
#include <string.h>

enum { PLANE = CELL_ORDER * CELL_ORDER, WIDEST_LANES = 8 };

/* A box takes the points this far beyond its sides too, in a cell from -1 to 1. It then spans half
 * a wave of the band or more, and cannot fall on a node of the change. */
#define BOX_MARGIN 0.15

/* The terms that are dropped along each axis may add up to this part of the tolerance. */
#define DROPPED_SHARE 0.005

matrix cell_table_new(void)
{
    return matrix_new(CELL_ORDER, PLANE);
}

/* Replaces the slowest axis of the table by the largest size in each of its boxes, which becomes
 * the fastest. */
static void gather_boxes(const chebyshev_basis *basis, const double *values, int others,
                         double *largest)
{
    for (int box = 0; box < CELL_BOXES; box++) {
        double sizes[PLANE] = {0};
        double middle = (2.0 * box + 1) / CELL_BOXES - 1;
        for (int point = 0; point < CELL_ORDER; point++) {
            if (fabs(basis->place[point] - middle) > 1.0 / CELL_BOXES + BOX_MARGIN) {
                continue;
            }
            const double *row = values + (ptrdiff_t)point * others;
#pragma omp simd
            for (int n = 0; n < others; n++) {
                sizes[n] = fabs(row[n]) > sizes[n] ? fabs(row[n]) : sizes[n];
            }
        }
        for (int n = 0; n < others; n++) {
            largest[n * CELL_BOXES + box] = sizes[n];
        }
    }
}

/* A node that is not finite spoils every point, so one point tells. */
void cell_take_change(const crossed_problem *problem, matrix values, change_kind kind,
                      band_cell *cell)
{
    double once[PLANE * CELL_BOXES];
    double twice[CELL_ORDER * CELL_BOXES * CELL_BOXES];
    gather_boxes(&problem->basis, values.at, PLANE, once);
    gather_boxes(&problem->basis, once, CELL_ORDER * CELL_BOXES, twice);
    gather_boxes(&problem->basis, twice, CELL_BOXES * CELL_BOXES, once);
    for (int n = 0; n < CELL_BOXES * CELL_BOXES * CELL_BOXES; n++) {
        cell->change[kind][n / CELL_BOXES / CELL_BOXES][n / CELL_BOXES % CELL_BOXES]
                    [n % CELL_BOXES] = isfinite(values.at[0]) ? (float)once[n] + FLT_MIN : INFINITY;
    }
}

double cell_change(const band_cell *cell, change_kind kind, const double place[static SPACE_AXES])
{
    int box[SPACE_AXES];
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        box[axis] = place[axis] < 1.0 ? (int)((place[axis] + 1) * CELL_BOXES / 2) : CELL_BOXES - 1;
        box[axis] = box[axis] < CELL_BOXES ? box[axis] : CELL_BOXES - 1;
    }
    return cell->change[kind][box[ALONG]][box[ACROSS]][box[NORMAL]];
}

/* Each product fits the slowest axis, and makes it the fastest. Returns the table that has the
 * terms. */
static matrix fit_series(const crossed_problem *problem, matrix values, matrix spare)
{
    const matrix transform = {(double *)problem->basis.transform, CELL_ORDER, CELL_ORDER,
                              CHEBYSHEV_POINTS};
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        blas_multiply(&problem->blas, values, transform, FIRST_TRANSPOSED,
                      (matrix){spare.at, PLANE, CELL_ORDER, CELL_ORDER});
        matrix filled = spare;
        spare = values;
        values = filled;
    }
    return values;
}

/* The sum of the sizes of the terms of each order, along each axis. */
static void weigh_orders(const double *terms, double sizes[SPACE_AXES][CELL_ORDER])
{
    for (int row = 0; row < PLANE; row++, terms += CELL_ORDER) {
        double sum = 0.0;
        for (int n = 0; n < CELL_ORDER; n++) {
            sum += fabs(terms[n]);
            sizes[NORMAL][n] += fabs(terms[n]);
        }
        sizes[ALONG][row / CELL_ORDER] += sum;
        sizes[ACROSS][row % CELL_ORDER] += sum;
    }
}

/* How large an error of the series may be, wherever in the cell a point lies. */
static double droppable(const crossed_problem *problem, const cell_key *key)
{
    double r = 0.0;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        r = hypot(r, ldexp(fabs(key->index[axis] + 0.5) + 0.5, -key->zone.level[axis]));
    }
    double steepest = ldexp(2.0 * CELL_ORDER * CELL_ORDER, key->zone.level[ACROSS]);
    return DROPPED_SHARE * problem->tolerance /
           fmax(potential_weight(problem, r), field_weight(problem, r) * steepest);
}

/* The terms fall faster than geometrically, so the last order stands for those beyond it, and for
 * their aliases. */
bool cell_take_values(const crossed_problem *problem, matrix values, matrix spare, band_cell *cell)
{
    const double *terms = fit_series(problem, values, spare).at;
    double sizes[SPACE_AXES][CELL_ORDER] = {0};
    weigh_orders(terms, sizes);
    double allowed = droppable(problem, &cell->key);
    int *count = cell->series.count;
    cell->tail = 0.0;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        double dropped = 0.0;
        for (count[axis] = CELL_ORDER;
             count[axis] > 1 && dropped + sizes[axis][count[axis] - 1] < allowed; count[axis]--) {
            dropped += sizes[axis][count[axis] - 1];
        }
        cell->tail += dropped + sizes[axis][CELL_ORDER - 1] + sizes[axis][CELL_ORDER - 2] / 4;
    }
    count[NORMAL] = (count[NORMAL] + WIDEST_LANES - 1) / WIDEST_LANES * WIDEST_LANES;
    matrix kept = matrix_new(count[ALONG] * count[ACROSS], count[NORMAL]);
    for (int row = 0; row < kept.rows && kept.at != NULL; row++) {
        ptrdiff_t from = row / count[ACROSS] * CELL_ORDER + row % count[ACROSS];
        memcpy(matrix_row(kept, row), terms + from * CELL_ORDER,
               (size_t)kept.columns * sizeof *terms);
    }
    cell->series.terms = kept.at;
    return kept.at != NULL;
}
