/* Phi(u) on 0 <= u <= 1 as piecewise polynomials, so that every model costs the same to evaluate.
 */
#ifndef ETAWAKE_RESPONSE_TABLE_H
#define ETAWAKE_RESPONSE_TABLE_H

#include "base/constants.h"
#include "plasma/plasma.h"

enum { RESPONSE_TERMS = 16 };

typedef struct response_panel {
    direction low;
    direction high;
    double inverse_half_width;
    double root_unit; /* a power of two near the root of |Phi|, by which scaling is exact */
    double
        term_size; /* the largest sum of the sizes of the terms of Phi, which sets its rounding */
    /* Where Re Phi < 0, the sign of Im Phi, which may be far below the polynomial's rounding. */
    double damped_side;
    double complex powers[RESPONSE_TERMS]; /* of the position in the panel, from -1 to 1 */
} response_panel;

/* A place where Phi comes near to vanishing, so that its root comes near to branching. */
typedef struct response_dip {
    direction at;
    double width; /* the distance in complex u to the zero of Phi; 0 at a sonic point */
} response_dip;

typedef struct response_table {
    int count;
    response_panel *panels;
    int zero_count;
    direction *zeros; /* of Re Phi, ascending */
    int dip_count;
    response_dip *dips; /* ascending */
    double noise;       /* the error of the worst panel, relative to the size of the terms of Phi */
    double largest_root; /* of |Phi| */
} response_table;

/* The plasma is collisionless. Release the table with response_table_free, even after a failure. */
etawake_code response_table_make(const etawake_plasma *plasma, double speed, response_table *table,
                                 etawake_error *error);
etawake_code response_table_copy(const response_table *table, response_table *copy,
                                 etawake_error *error);
void response_table_free(response_table *table);

/* The first zero of Re Phi above `low` and below `high`, or else `high`. */
direction response_table_next_zero(const response_table *table, direction low, direction high);

/* The panel that holds u, found by walking from another. */
static inline const response_panel *response_table_find(const response_table *table,
                                                        const response_panel *from, direction at)
{
    while (direction_distance(from->high, at) > 0.0 && from < table->panels + table->count - 1) {
        from++;
    }
    while (direction_distance(from->low, at) < 0.0 && from > table->panels) {
        from--;
    }
    return from;
}

/* The polynomial alone: its imaginary part may have the wrong sign where that is tiny. */
static inline double complex response_panel_polynomial(const response_panel *panel, direction at)
{
    double x = direction_distance(panel->low, at) * panel->inverse_half_width - 1.0;
    double square = x * x;
    double complex even = panel->powers[RESPONSE_TERMS - 2];
    double complex odd = panel->powers[RESPONSE_TERMS - 1];
    for (int n = RESPONSE_TERMS - 4; n >= 0; n -= 2) {
        even = even * square + panel->powers[n];
        odd = odd * square + panel->powers[n + 1];
    }
    return even + odd * x;
}

/* Phi(u), on the damped side of the negative real axis. */
double complex response_panel_value(const response_panel *panel, direction at);

#endif
