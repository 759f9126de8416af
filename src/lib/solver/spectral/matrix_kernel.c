/* A matrix product in tiles that fit the vector registers. */
#include "math/simd.h"
#include "solver/spectral/matrix.h"

enum {
    TILE_ROWS = 6, /* twelve sums, two vectors of b and one of a fill sixteen registers */
    TILE_VECTORS = 2,
    TILE_COLUMNS = TILE_VECTORS * LANES,
    PANEL_DEPTH = 192 /* so that a panel stays in the first cache */
};

/* A factor as it is multiplied: element (i, j) is at[i * down + j * along]. */
typedef struct factor {
    const double *at;
    size_t down;
    size_t along;
} factor;

/* A copy of part of b, with zeros to the right of its last column. */
typedef struct panel {
    int first; /* row of b */
    int depth;
    int column;
    int width;
    vreal values[PANEL_DEPTH][TILE_VECTORS];
} panel;

static int at_most(int count, int limit)
{
    return count < limit ? count : limit;
}

static factor factor_of(matrix m, bool transposed)
{
    return transposed ? (factor){m.at, 1, (size_t)m.stride} : (factor){m.at, (size_t)m.stride, 1};
}

static void fill_panel(factor b, panel *part)
{
    for (int k = 0; k < part->depth; k++) {
        const double *from = b.at + (part->first + k) * b.down + part->column * b.along;
        if (b.along == 1 && part->width == TILE_COLUMNS) {
            memcpy(part->values[k], from, sizeof part->values[k]);
            continue;
        }
        for (int n = 0; n < TILE_COLUMNS; n++) {
            part->values[k][n / LANES][n % LANES] = n < part->width ? from[n * b.along] : 0.0;
        }
    }
}

/* Adds a panel's share to the tile that starts at `top`. Past the end it repeats the last row, and
 * does not store that. */
static void add_tile(factor a, const panel *part, int top, matrix product)
{
    const double *rows[TILE_ROWS];
    for (int i = 0; i < TILE_ROWS; i++) {
        rows[i] = a.at + at_most(top + i, product.rows - 1) * a.down + part->first * a.along;
    }
    vreal sums[TILE_ROWS][TILE_VECTORS] = {0};
    for (int k = 0; k < part->depth; k++) {
#pragma GCC unroll 6
        for (int i = 0; i < TILE_ROWS; i++) {
            vreal weight = vsplat(rows[i][k * a.along]);
            sums[i][0] += weight * part->values[k][0];
            sums[i][1] += weight * part->values[k][1];
        }
    }
    double tile[TILE_ROWS][TILE_COLUMNS];
#pragma GCC unroll 6
    for (int i = 0; i < TILE_ROWS; i++) {
        vstore(tile[i], sums[i][0]);
        vstore(tile[i] + LANES, sums[i][1]);
    }
    for (int i = 0; i < at_most(product.rows - top, TILE_ROWS); i++) {
        double *to = matrix_row(product, top + i) + part->column;
        for (int n = 0; n < part->width; n++) {
            to[n] = part->first > 0 ? to[n] + tile[i][n] : tile[i][n];
        }
    }
}

void KERNEL(matrix_multiply)(matrix a, matrix b, transposition which, matrix product)
{
    factor left = factor_of(a, which == FIRST_TRANSPOSED);
    factor right = factor_of(b, which == SECOND_TRANSPOSED);
    int depth = which == FIRST_TRANSPOSED ? a.rows : a.columns;
    panel part;
    for (part.first = 0; part.first < depth; part.first += PANEL_DEPTH) {
        part.depth = at_most(depth - part.first, PANEL_DEPTH);
        for (part.column = 0; part.column < product.columns; part.column += TILE_COLUMNS) {
            part.width = at_most(product.columns - part.column, TILE_COLUMNS);
            fill_panel(right, &part);
            for (int top = 0; top < product.rows; top += TILE_ROWS) {
                add_tile(left, &part, top, product);
            }
        }
    }
}
