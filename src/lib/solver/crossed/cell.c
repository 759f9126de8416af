#include "solver/crossed/cell.h"

#include <float.h>

enum { PLANE = CELL_ORDER * CELL_ORDER, STACKS = PLANE / BUNDLE_TERMS };

/* A box takes the points this far beyond its sides too, in a cell from -1 to 1. It then spans half
 * a wave of the band or more, and cannot fall on a node of the change. */
#define BOX_MARGIN 0.15

/* The terms that are dropped may add up to this part of the tolerance. */
#define DROPPED_SHARE 0.03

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

/* The terms fall faster than geometrically, so the last orders stand for those beyond them, and for
 * their aliases. */
static double size_of_tail(const double *terms)
{
    static const double share[CELL_ORDER] = {[CELL_ORDER - 2] = 0.25, [CELL_ORDER - 1] = 1.0};
    double sum = 0.0;
    for (int row = 0; row < PLANE; row++, terms += CELL_ORDER) {
        double own = share[row / CELL_ORDER] + share[row % CELL_ORDER];
        for (int n = own > 0.0 ? 0 : CELL_ORDER - 2; n < CELL_ORDER; n++) {
            sum += (own + share[n]) * fabs(terms[n]);
        }
    }
    return sum;
}

/* Where a term of a stack lies in the whole table. Stacks and their terms count in the order of
 * cell_series. */
static int place_of_term(int stack, int term)
{
    const int groups = CELL_ORDER / BUNDLE_ALONG;
    int along = stack % groups * BUNDLE_ALONG + term / BUNDLE_NORMAL % BUNDLE_ALONG;
    int normal = stack / groups * BUNDLE_NORMAL + term % BUNDLE_NORMAL;
    return along * PLANE + term / BUNDLE_TERMS * CELL_ORDER + normal;
}

/* Returns the bundles that are kept, and adds the sizes of the other terms to `dropped`. */
static int trim_stack(const double *terms, int stack, double allowed, double *dropped)
{
    double sum = 0.0;
    int height = CELL_ORDER;
    for (; height > 0; height--) {
        double size = 0.0;
        for (int n = 0; n < BUNDLE_TERMS; n++) {
            size += fabs(terms[place_of_term(stack, (height - 1) * BUNDLE_TERMS + n)]);
        }
        if (!(sum + size < allowed)) {
            break;
        }
        sum += size;
    }
    *dropped += sum;
    return height;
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

bool cell_take_values(const crossed_problem *problem, matrix values, matrix spare, band_cell *cell)
{
    const int groups = CELL_ORDER / BUNDLE_ALONG;
    const double *terms = fit_series(problem, values, spare).at;
    double allowed = droppable(problem, &cell->key) / STACKS;
    int bundles = 0;
    cell->tail = size_of_tail(terms);
    for (int stack = 0; stack < STACKS; stack++) {
        int height = trim_stack(terms, stack, allowed, &cell->tail);
        cell->series.height[stack / groups][stack % groups] = (uint8_t)height;
        bundles += height;
    }
    double *next = cell->series.terms = matrix_new(bundles + 1, BUNDLE_TERMS).at;
    for (int stack = 0; stack < STACKS && next != NULL; stack++) {
        for (int n = 0; n < cell->series.height[stack / groups][stack % groups] * BUNDLE_TERMS;
             n++) {
            *next++ = terms[place_of_term(stack, n)];
        }
    }
    return next != NULL;
}
