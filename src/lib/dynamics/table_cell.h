/* One cell of the table of forces: a polynomial for r^2 E.
 *
 * The table's first coordinate is r/R up to its radius R, and 2 - R/r beyond, so that a far field
 * which falls as a power is a polynomial too. The second is t = y / (r + |x|), the tangent of half
 * the angle from the axis. The two forces of a pair of charges have the same r and t, so a cell
 * holds both sides of the charge. */
#ifndef ETAWAKE_TABLE_CELL_H
#define ETAWAKE_TABLE_CELL_H

#include <math.h>

typedef enum table_axis { TABLE_RADIUS, TABLE_ANGLE, TABLE_AXES } table_axis;

/* The first coordinate of an infinite distance. */
#define TABLE_INFINITY 2.0

/* r/R at that first coordinate. */
static inline double table_distance(double place)
{
    return place <= 1.0 ? place : 1 / (TABLE_INFINITY - place);
}

/* x/r and y/r at that second one. */
static inline double table_cosine(double t)
{
    return (1 - t * t) / (1 + t * t);
}

static inline double table_sine(double t)
{
    return 2 * t / (1 + t * t);
}

typedef struct cell_box {
    double low[TABLE_AXES];
    double width[TABLE_AXES];
} cell_box;

static inline double box_high(const cell_box *box, table_axis axis)
{
    return box->low[axis] + box->width[axis];
}

/* r^2 E_x and r^2 E_y at x > 0, and then at x < 0. */
enum { CELL_VALUES = 4 };
typedef double cell_values __attribute__((vector_size(CELL_VALUES * sizeof(double))));

/* The total degrees that a table may have. A higher one needs fewer cells, and takes longer for
 * each pair. */
enum { LOW_DEGREE = 5, MIDDLE_DEGREE = 7, HIGH_DEGREE = 9 };

/* A cell is a row of cell_values. The first holds its middle on each axis, and then 2 over each
 * width. The rest multiply u^i v^j, with i falling and then j falling, where u and v run from -1 to
 * 1 across the cell. */
static inline int cell_length(int degree)
{
    return 1 + (degree + 1) * (degree + 2) / 2;
}

/* With a constant degree the loops unroll. */
static inline __attribute__((always_inline)) void
cell_evaluate(const cell_values *cell, int degree, double radius, double angle, cell_values *values)
{
    double u = (radius - (*cell)[TABLE_RADIUS]) * (*cell)[TABLE_AXES + TABLE_RADIUS];
    double v = (angle - (*cell)[TABLE_ANGLE]) * (*cell)[TABLE_AXES + TABLE_ANGLE];
    const cell_values *term = cell + 1;
    cell_values sum = *term++;
#pragma GCC unroll 16
    for (int order = 1; order <= degree; order++) {
        cell_values inner = *term++;
#pragma GCC unroll 16
        for (int n = 0; n < order; n++) {
            inner = inner * v + *term++;
        }
        sum = sum * u + inner;
    }
    *values = sum;
}

#endif
