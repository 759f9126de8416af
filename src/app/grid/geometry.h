/* The kinds of grid, as the program's files and messages know them. */
#ifndef ETAWAKE_GEOMETRY_H
#define ETAWAKE_GEOMETRY_H

#include <math.h>
#include <stdbool.h>

#include "etawake.h"

enum { GRID_KINDS = ETAWAKE_POINTS + 1, GRID_AXES = 3 };

#define GRID_MAX_POINTS 17179869184.0 /* 2^34 */

typedef struct axis_kind {
    const char *name; /* of its dataset */
    const char *long_name;
    bool angle; /* in degrees; otherwise a length */
} axis_kind;

typedef struct grid_kind {
    bool listed;      /* point n has value n of each axis, and the grid is one row */
    bool rectilinear; /* rows and columns run along x and y */
    axis_kind axes[GRID_AXES];
} grid_kind;

/* By etawake_grid_kind. The names end with NULL. */
extern const grid_kind grid_kinds[GRID_KINDS];
extern const char *const grid_kind_names[GRID_KINDS + 1];

static inline const char *grid_axis_name(etawake_grid_kind kind, int axis)
{
    return grid_kinds[kind].axes[axis].name;
}

/* Whether the axes are other than x and y themselves. */
static inline bool grid_is_curved(etawake_grid_kind kind)
{
    return grid_kinds[kind].axes[1].angle;
}

/* Turns a point's values on the two axes into x and y, as the solvers do. */
void grid_position(etawake_grid_kind kind, double *first, double *second);

/* A rectangle of a grid. The rows of a volume run through each of its layers in turn. */
typedef struct tile {
    uint64_t row;
    uint64_t rows;
    uint64_t column;
    uint64_t columns;
} tile;

static inline uint64_t least_of(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

#endif
