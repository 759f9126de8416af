#include "solver/romberg/rules.h"

#include <math.h>

#include "base/constants.h"
#include "math/chebyshev.h"
#include "solver/romberg/ray_table.h"

static const ray_series short_series = {
    {short_value, short_slope}, SHORT_ANGLES, SHORT_PLAIN, SHORT_LOG};
static const ray_series long_series = {{long_value, long_slope}, LONG_ANGLES, LONG_PLAIN, LONG_LOG};

/* A ring's error depends on its two ends and the ray's angle, and not on the plasma. The last three
 * numbers make its largest value small; scripts/tables/fit_rings.py fits them. The series are cut
 * where their own error fits into the rest of the claim, to which tests/unit/test_rings.c holds
 * each level, as test_oblique.c does to the series' own. Counts of terms are even, and those of P
 * and Q add up to a multiple of four. */
const ring_level ring_levels[RING_LEVELS] = {
    {{5e-5, 5e-4}, {1.5e-6, 1.3e-4}, &short_series, 16, 8, 12, 0.1943, 1.114, 2.03},
    {{4e-6, 2e-5}, {1.2e-6, 2e-6}, &short_series, 16, 10, 16, 0.1773, 0.664, 2.14},
    {{1e-7, 1e-6}, {3e-8, 8e-7}, &short_series, 24, 10, 20, 0.1521, 0.805, 2.35},
    {{1e-8, 5e-8}, {1.2e-9, 7e-9}, &short_series, 28, 12, 24, 0.1488, 0.525, 2.44},
    {{5e-10, 1.5e-9}, {1e-10, 4e-10}, &short_series, 32, 16, 32, 0.1266, 0.365, 2.60},
    {{5e-11, 2e-10}, {5e-12, 7e-11}, &short_series, 36, 18, 40, 0.1218, 0.241, 2.33},
    {{8e-12, 8e-12}, {1.2e-12, 1.2e-12}, &long_series, 44, 18, 48, 0.1069, 0.191, 2.44},
    {{2e-12, 2e-12}, {1.3e-13, 1.3e-13}, &long_series, 48, 20, 56, 0.1025, 0.145, 2.30},
    {{2e-13, 2e-13}, {1.5e-14, 2e-14}, &long_series, 52, 22, 64, 0.0988, 0.113, 2.16},
    {{2.5e-14, 2.5e-14}, {6e-15, 2e-14}, &long_series, 56, 24, 96, 0.0830, 0.072, 2.28},
};

/* Newton's method on the Legendre polynomial, for all the roots side by side. */
static void gauss_rule(int count, gauss_node *nodes)
{
    enum { NEWTON_STEPS = 4, HALF = MAX_GAUSS_NODES / 2 };
    double root[HALF];
    double slope[HALF];
    for (int n = 0; n < count / 2; n++) {
        double shrink = 1 - (count - 1.0) / (8.0 * count * count * count);
        root[n] = shrink * cos(PI * (n + 0.75) / (count + 0.5));
    }
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double value[HALF];
        double before[HALF];
        for (int n = 0; n < count / 2; n++) {
            value[n] = root[n];
            before[n] = 1.0;
        }
        for (int degree = 2; degree <= count; degree++) {
            double ratio = (degree - 1.0) / degree;
            for (int n = 0; n < count / 2; n++) {
                double next = root[n] * value[n] + ratio * (root[n] * value[n] - before[n]);
                before[n] = value[n];
                value[n] = next;
            }
        }
        for (int n = 0; n < count / 2; n++) {
            slope[n] = count * (before[n] - root[n] * value[n]) / ((1 - root[n]) * (1 + root[n]));
            root[n] -= value[n] / slope[n];
        }
    }
    for (int n = 0; n < count / 2; n++) {
        double weight = 1 / ((1 - root[n]) * (1 + root[n]) * slope[n] * slope[n]);
        nodes[n] = (gauss_node){(1 - root[n]) / 2, weight};
        nodes[count - 1 - n] = (gauss_node){(1 + root[n]) / 2, weight};
    }
}

static double whole_power(double base, int exponent)
{
    double power = 1.0;
    for (int n = 0; n < exponent; n++) {
        power *= base;
    }
    return power;
}

/* [1 - (1 - 2s)^MAP_FLATNESS]^MAP_POWER, without cancellation near s = 0. */
static double map_slope(double s)
{
    double series = 0.0;
    for (int n = 0; n < MAP_FLATNESS / 2; n++) {
        series = 1 + series * (1 - 2 * s) * (1 - 2 * s);
    }
    return whole_power(4 * s * (1 - s) * series, MAP_POWER);
}

/* Gauss's rule of this many nodes is exact for that slope. */
enum { EXACT_NODES = (MAP_FLATNESS * MAP_POWER / 4 + 1) * 2 };

static double map_integral(const gauss_node nodes[static EXACT_NODES], double s)
{
    double sum = 0.0;
    for (int n = 0; n < EXACT_NODES; n++) {
        sum += nodes[n].weight * map_slope(s * nodes[n].position);
    }
    return s * sum;
}

static void place_piece_node(piece_nodes *piece, const gauss_node exact[static EXACT_NODES],
                             int index, double s, double whole)
{
    double nearer = map_integral(exact, fmin(s, 1 - s)) / whole;
    piece->from_low[index] = s < 0.5 ? nearer : 1 - nearer;
    piece->from_high[index] = s < 0.5 ? 1 - nearer : nearer;
    piece->slope[index] = map_slope(s) / whole;
}

void piece_nodes_fill(piece_nodes *piece)
{
    gauss_node exact[EXACT_NODES];
    gauss_rule(EXACT_NODES, exact);
    double whole = 2 * map_integral(exact, 0.5);
    /* The ends have no weight. Node 0 only fills its vector, so it copies a regular node. */
    for (int n = 0; n < FIRST_INTERVALS; n++) {
        place_piece_node(piece, exact, n, fmax(n, 1) / FIRST_INTERVALS, whole);
    }
    piece->slope[0] = 0.0;
    for (int known = FIRST_INTERVALS; known < MAX_INTERVALS; known *= 2) {
        for (int n = 0; n < known; n++) {
            place_piece_node(piece, exact, known + n, (n + 0.5) / known, whole);
        }
    }
}

/* The trapezoid rule in j for an angle theta from 0 to pi, where fraction = cos^2(theta/2) and
 * tan(theta/2) = opening sinh(step j (1 + stretch (j/nodes)^2)). The nodes crowd towards fraction
 * 0, where eta has its logarithm. The last one takes the weight of the tail. */
static void arc_rule(const ring_level *level, arc_node *nodes)
{
    double total = 0.0;
    for (int n = 0; n < level->nodes; n++) {
        double j = n + 0.5;
        double bend = level->stretch * j * j / (level->nodes * level->nodes);
        double argument = level->step * j * (1 + bend);
        double tangent = level->opening * sinh(argument);
        double fraction = 1 / (1 + tangent * tangent);
        double rate = level->step * (1 + 3 * bend) * level->opening * cosh(argument);
        nodes[n] =
            (arc_node){fraction, tangent * tangent * fraction, log(fraction), 2 * rate * fraction};
        total += nodes[n].weight;
    }
    nodes[level->nodes - 1].weight += PI - total;
}

/* The trapezoid rule in theta itself, on midpoints. Such arcs have no use for log_fraction. */
static void uniform_rule(int count, arc_node *nodes)
{
    for (int n = 0; n < count / 2; n++) {
        double sine = sin((n + 0.5) * PI / (2 * count));
        nodes[n] = (arc_node){sine * sine, 1 - sine * sine, 0.0, PI / count};
        nodes[count - 1 - n] = (arc_node){nodes[n].rest, nodes[n].fraction, 0.0, PI / count};
    }
}

static void recurrence_factors(romberg_rules *rules)
{
    double log_factorial = 0.0;
    for (int k = 0; k <= SERIES_TERMS; k++) {
        double square = (k + 1) * (k + 1);
        log_factorial = k < SERIES_TERMS - 2 ? log_factorial + log(k + 2) : INFINITY;
        rules->series[k] =
            (series_factors){(2 * k + 1) / square, 1 / square, 2.0 / (k + 1), 2.0 / (2 * k + 1),
                             1.0 / (k + 1),        k + 2,      log_factorial};
    }
    double log_height = 0.0;
    for (int k = 0; k < EXPANSION_TERMS; k++) {
        double binomial = -(k + 0.5) / (k + 1);
        log_height = k < EXPANSION_TERMS - 1 ? log_height + log(k + 0.5) : -INFINITY;
        rules->expansion[k] = (expansion_factors){
            binomial,  binomial * (k + 0.5), k > 0 ? k / (k + 0.5) : 2.0, -(k + 1.5), k + 1,
            log_height};
    }
}

/* The derivative is that of the barycentric form, whose weights alternate and are halved at the
 * ends. Its diagonal makes that of a constant vanish. */
static void wave_rule(wave_nodes *nodes)
{
    chebyshev_basis basis;
    chebyshev_make(&basis, WAVE_NODES, true);
    double barycentric[WAVE_NODES];
    for (int n = 0; n < WAVE_NODES; n++) {
        double sine = sin(PI / 2 * n / (WAVE_NODES - 1));
        nodes->from_low[n] = nodes->from_high[WAVE_NODES - 1 - n] = sine * sine;
        nodes->weight[n] = basis.weight[n];
        barycentric[n] = (n % 2 ? -1.0 : 1.0) / (n % (WAVE_NODES - 1) ? 1 : 2);
        for (int term = 0; term < WAVE_TAIL; term++) {
            nodes->tail[term][n] = basis.transform[n][WAVE_NODES - 1 - term];
        }
    }
    for (int at = 0; at < WAVE_NODES; at++) {
        double sum = 0.0;
        for (int n = 0; n < WAVE_NODES; n++) {
            double distance = basis.place[at] - basis.place[n];
            nodes->derivative[n][at] = n == at ? 0.0 : barycentric[n] / barycentric[at] / distance;
            sum += nodes->derivative[n][at];
        }
        nodes->derivative[at][at] = -sum;
    }
}

void romberg_rules_fill(romberg_rules *rules)
{
    recurrence_factors(rules);
    wave_rule(&rules->wave);
    for (int level = 0; level < RING_LEVELS; level++) {
        arc_rule(&ring_levels[level], rules->graded[level]);
    }
    for (int count = 2; count <= MAX_ARC_NODES; count += 2) {
        uniform_rule(count, rules->uniform + EVEN_RULE_START(count));
    }
    for (int count = 2; count <= MAX_GAUSS_NODES; count += 2) {
        gauss_rule(count, rules->gauss + EVEN_RULE_START(count));
    }
    piece_nodes_fill(&rules->piece);
}
