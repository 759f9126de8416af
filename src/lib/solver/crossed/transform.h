/* The sums over k that take one table of F to the Chebyshev points of cells.
 *
 * A column is the cells of a zone that differ only along the field. The sums over the last two axes
 * are taken first, for each column and each k along the field, and F itself is never kept. Every
 * product has a shape that the zone alone decides, so a cell's bits do not depend on the others. */
#ifndef ETAWAKE_CROSSED_TRANSFORM_H
#define ETAWAKE_CROSSED_TRANSFORM_H

#include "base/team.h"
#include "solver/crossed/cell.h"
#include "solver/crossed/nodes.h"

/* A column's sums have two rows for each k along the field, real and imaginary. A row has a plane
 * of points for each window across the field. */
enum { COLUMN_WIDTH = WINDOWS * CELL_ORDER * CELL_ORDER };

typedef struct zone_transform {
    axis_nodes nodes[SPACE_AXES];
    int column_count;
    matrix *sums; /* for each column */
} zone_transform;

/* `columns` has a key of each, in the order of cells_list_untried. False if memory runs out or the
 * work is cancelled. Release the transform in either case. */
bool transform_make(const crossed_problem *problem, const axis_shape shapes[static SPACE_AXES],
                    const cell_key *columns, int column_count, const thread_team *team,
                    zone_transform *transform);
void transform_free(zone_transform *transform);

/* A window along the field, and one across it. The first is a sum of the three with these factors.
 */
typedef struct window_product {
    double along[WINDOWS];
    int across;
} window_product;

/* Adds the transform of F times that product to the table of a cell in that column. `spare` is such
 * a table too. False if memory runs out. */
bool transform_add(const crossed_problem *problem, const zone_transform *transform, int column,
                   const cell_key *key, window_product product, matrix values, matrix spare);

#endif
