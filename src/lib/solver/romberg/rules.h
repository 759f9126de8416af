/* The nodes and weights that every inversion shares, and the levels of precision of a ring's
 * quadrature. */
#ifndef ETAWAKE_ROMBERG_RULES_H
#define ETAWAKE_ROMBERG_RULES_H

#include <stddef.h>

/* Distances s along a ray map to v = s/(s + RAY_SCALE), as in scripts/tables/eta_rays.py. */
#define RAY_SCALE 6.0

enum {
    /* The trapezoid rule on a piece starts with FIRST_INTERVALS and doubles. */
    FIRST_INTERVALS = 32,
    MAX_INTERVALS = 512,
    MAX_PASS = MAX_INTERVALS / 2, /* the nodes that one doubling adds */
    /* The map of a piece has the slope [1 - (1 - 2s)^MAP_FLATNESS]^MAP_POWER. The power smooths
     * the ends, and the flat top keeps nodes in the middle, where the waves are. */
    MAP_POWER = 7,
    MAP_FLATNESS = 4,
    /* Sums are kept apart by the node's index modulo this, which gives the coarser rules too. */
    NODE_CLASSES = 16,

    RING_LEVELS = 10,
    MAX_ARC_NODES = 96,
    MAX_GAUSS_NODES = 48,
    MAX_SERIES_TERMS = 72,
    MAX_ANGLE_TERMS = 24,

    /* Enough for a ring whose reach is the greatest depth. */
    SERIES_TERMS = 140,
    EXPANSION_TERMS = 40,

    WAVE_NODES = 16,
    WAVE_TAIL = 4 /* of their Chebyshev terms, the last so many measure the error */
};

/* In the order of use: the first level's nodes, then those that each doubling adds. */
typedef struct piece_nodes {
    double from_low[MAX_INTERVALS];
    double from_high[MAX_INTERVALS]; /* 1 - from_low, without its rounding */
    double slope[MAX_INTERVALS];
} piece_nodes;

void piece_nodes_fill(piece_nodes *piece);

/* A node of an arc that spans a range of v. */
typedef struct arc_node {
    double fraction; /* of the range */
    double rest;     /* 1 - fraction */
    double log_fraction;
    double weight;
} arc_node;

/* A part of one of the tables in ray_table.h. */
typedef struct ray_series {
    const double *tables[2]; /* for A and for A' */
    int row_length;
    int first_log_row;
    int log_terms;
} ray_series;

/* One precision of the integral of eta's smooth part around a ring. */
typedef struct ring_level {
    double error[2]; /* for A and for A', in units of the ring's error scale (ring_smooth.h) */
    double series_error[2]; /* the series' own, in units of 1 - v */
    const ray_series *series;
    int plain_terms;
    int angle_terms;
    int nodes;
    double step, opening, stretch; /* shape the nodes; see arc_rule in rules.c */
} ring_level;

extern const ring_level ring_levels[RING_LEVELS];

typedef struct gauss_node {
    double position; /* in [0, 1] */
    double weight;
} gauss_node;

/* Rules of n = 2, 4, 6 ... nodes lie one after another. */
#define EVEN_RULE_START(n) ((size_t)((n) / 2) * (size_t)((n) / 2 - 1))

/* For the step from term k of ring_series.h. */
typedef struct series_factors {
    double rising;        /* (2k + 1)/(k + 1)^2 */
    double falling;       /* 1/(k + 1)^2 */
    double from_next;     /* 2/(k + 1) */
    double from_risen;    /* 2/(2k + 1) */
    double over_next;     /* 1/(k + 1) */
    double two_more;      /* k + 2 */
    double log_factorial; /* of that; infinite where the table ends */
} series_factors;

/* For the step from term k of ring_expansion.h. */
typedef struct expansion_factors {
    double binomial;   /* the ratio of the next coefficient to this one: -(k + 1/2)/(k + 1) */
    double rising;     /* that, times k + 1/2 */
    double from_last;  /* k/(k + 1/2), but 2 at first */
    double slope;      /* -(k + 3/2) */
    double next;       /* k + 1 */
    double log_height; /* ln of (1/2)(3/2)...(k + 1/2); -infinity where the table ends */
} expansion_factors;

/* The extrema of a Chebyshev polynomial, on which a wave is integrated apart. */
typedef struct wave_nodes {
    double from_low[WAVE_NODES];
    double from_high[WAVE_NODES];
    double weight[WAVE_NODES];                 /* on [-1, 1] */
    double tail[WAVE_TAIL][WAVE_NODES];        /* each node's share in a term */
    double derivative[WAVE_NODES][WAVE_NODES]; /* each node's share in that at every node */
} wave_nodes;

typedef struct romberg_rules {
    series_factors series[SERIES_TERMS + 1];
    expansion_factors expansion[EXPANSION_TERMS];
    wave_nodes wave;
    piece_nodes piece;
    arc_node graded[RING_LEVELS][MAX_ARC_NODES];
    arc_node uniform[EVEN_RULE_START(MAX_ARC_NODES + 2)];
    gauss_node gauss[EVEN_RULE_START(MAX_GAUSS_NODES + 2)];
} romberg_rules;

void romberg_rules_fill(romberg_rules *rules);

#endif
