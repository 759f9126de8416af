/* A cell is solved at Chebyshev points, its edges included, with three more to a side than its
 * degree. Its polynomial is their series cut at that degree, which has far fewer terms than there
 * are points, so its misfit at them measures its error. Detail can hide between an edge and the
 * next row of points only at the origin, on the axis, in the plane x = 0 and at infinity, so a cell
 * there is also probed towards that edge.
 *
 * A Mach cone grows sharper with the distance, and could slip between the points of a far cell. So
 * a far cell is divided in angle until its nearest row is resolved, and only then in distance. */
#include "dynamics/table_fit.h"

#include <string.h>

#include "plasma/cold.h"
#include "plasma/scales.h"

/* The error anywhere in a cell, over the largest misfit at its points. With this many points a
 * smooth field stays below 1.5. */
#define MISFIT_FACTOR 2.0

/* Each row of probes is this much nearer to the edge. The peak of a core, t/(t^2 + t_0^2), is then
 * seen at 87% of its height or more. */
#define PROBE_RATIO 3.0

/* Rows of probes from the first row of nodes down to the stand-in of a cold fluid, with room. */
enum { MAX_PROBE_ROWS = 48 };

/* Those towards infinity end some hundreds of times further out than their cell begins. */
enum { FAR_PROBE_ROWS = 2 };

/* Places along an edge, uneven so that they cannot all fall on the zeros of one wave. */
static const double probe_places[] = {0.07, 0.38, 0.61, 0.83, 1.0};
enum { ROW_PROBES = sizeof probe_places / sizeof probe_places[0] };

/* Probes end this far inside the finest scale that the plasma has at an edge. */
#define PROBE_DEPTH 0.125

/* A cold fluid's axis is flagged, so no cell on it comes to be probed. */
#define COLD_CORE 0x1p-16

/* A cell that reaches infinity may have rows that stay below this part of the tolerance while the
 * distance grows by the second number. A further row that would be dear, or that the solver misses,
 * is then taken to be below it too. */
#define FAINT_SHARE 0.1
#define FAINT_SPAN 3.0

typedef struct cell_job {
    cell_fitter *fitter;
    const cell_box *box;
    double allowance;
    cell_verdict *verdict;
    etawake_error *error;
    bool has_faded;                             /* its last rows were not solved */
    table_sample nodes[CELL_NODES][CELL_NODES]; /* by distance, and then by angle */
} cell_job;

/* T_(n+1) = 2 x T_n - T_(n-1). */
static void fill_powers(cell_fitter *fitter)
{
    fitter->powers[0][0] = fitter->powers[1][1] = 1.0;
    for (int n = 2; n <= HIGH_DEGREE; n++) {
        for (int power = 0; power <= n; power++) {
            double raised = power > 0 ? 2 * fitter->powers[n - 1][power - 1] : 0.0;
            fitter->powers[n][power] = raised - fitter->powers[n - 2][power];
        }
    }
}

/* Near the charge, the plasma changes r^2 E by about (r/length)^2. */
etawake_code fitter_begin(cell_fitter *fitter, const etawake_table *table, double length,
                          const thread_team *team, etawake_error *error)
{
    const solver_task *task = plan_task(table->plan);
    plasma_layers layers = plasma_layers_of(&task->plasma, task->speed);
    double tolerance = table->info.tolerance;
    *fitter = (cell_fitter){
        .detail = {PROBE_DEPTH * sqrt(tolerance) * fmin(length / table->info.radius, 1.0),
                   cold_is_in(plan_plasma(table->plan)) ? COLD_CORE : PROBE_DEPTH * layers.u,
                   PROBE_DEPTH * sqrt(layers.rest)},
        .tolerance = tolerance,
        .degree = table->degree,
        .nodes = table->degree + CELL_NODES - HIGH_DEGREE};
    chebyshev_make(&fitter->basis, fitter->nodes, true);
    fill_powers(fitter);
    return sampler_begin(&fitter->sampler, table, fitter->detail, length, team, error);
}

/* ---- The nodes ---- */

static bool is_endless(const cell_box *box)
{
    return box_high(box, TABLE_RADIUS) == TABLE_INFINITY;
}

static etawake_code solve(const cell_job *job, table_sample *samples, int count)
{
    return sampler_solve(&job->fitter->sampler, samples, count, job->allowance, job->error);
}

static void place_nodes(cell_job *job)
{
    const cell_fitter *fitter = job->fitter;
    for (int row = 0; row < fitter->nodes; row++) {
        for (int column = 0; column < fitter->nodes; column++) {
            const double places[TABLE_AXES] = {fitter->basis.place[row],
                                               fitter->basis.place[column]};
            table_sample *node = &job->nodes[row][column];
            *node = (table_sample){0};
            for (table_axis axis = TABLE_RADIUS; axis < TABLE_AXES; axis++) {
                node->at[axis] =
                    job->box->low[axis] + job->box->width[axis] * (1 + places[axis]) / 2;
            }
        }
    }
}

/* Infinite if the solver missed one. */
static double largest_value(const table_sample *samples, int count)
{
    double largest = 0.0;
    for (int n = 0; n < count * CELL_VALUES; n++) {
        const table_sample *own = &samples[n / CELL_VALUES];
        largest = own->missed ? INFINITY : fmax(largest, fabs(own->values[n % CELL_VALUES]));
    }
    return largest;
}

/* A line of nodes that no polynomial of the cell's degree can follow spares the rest their solving.
 * Misses along the distance are left to solve_rows. */
static bool condemns(const cell_job *job, const table_sample *line, table_axis along)
{
    const cell_fitter *fitter = job->fitter;
    double tail = 0.0;
    int missed = 0;
    for (int value = 0; value < CELL_VALUES; value++) {
        double values[CELL_NODES];
        double series[CELL_NODES];
        for (int n = 0; n < fitter->nodes; n++) {
            values[n] = line[n].values[value];
            missed += value == 0 && line[n].missed;
        }
        chebyshev_fit(&fitter->basis, fitter->nodes, values, 1, series);
        tail = fmax(tail, fabs(series[fitter->degree + 1]) + fabs(series[fitter->degree + 2]));
    }
    *job->verdict = (cell_verdict){missed > 0 ? INFINITY : MISFIT_FACTOR * tail,
                                   (double)missed / fitter->nodes, along};
    return job->verdict->error > fitter->tolerance && (missed == 0 || along == TABLE_ANGLE);
}

/* Tries the nearest row, and then the column that is furthest from the plane x = 0. */
static etawake_code try_edges(cell_job *job, bool *is_condemned)
{
    const cell_fitter *fitter = job->fitter;
    etawake_code code = solve(job, job->nodes[0], fitter->nodes);
    *is_condemned = code != ETAWAKE_OK || condemns(job, job->nodes[0], TABLE_ANGLE);
    if (*is_condemned || fitter->sampler.pointwise == NULL) {
        return code;
    }
    table_sample column[CELL_NODES];
    for (int row = 0; row < fitter->nodes; row++) {
        column[row] = job->nodes[row][0];
    }
    code = solve(job, column + 1, fitter->nodes - 1);
    *is_condemned = code != ETAWAKE_OK || condemns(job, column, TABLE_RADIUS);
    return code;
}

static etawake_code solve_rows(cell_job *job, int first_row)
{
    const cell_fitter *fitter = job->fitter;
    etawake_code code = ETAWAKE_OK;
    double faint_from = INFINITY;
    bool may_fade = false;
    for (int row = 0; row < fitter->nodes && code == ETAWAKE_OK; row++) {
        table_sample *nodes = job->nodes[row];
        job->has_faded |= may_fade && fitter->sampler.pointwise == NULL;
        code = row < first_row || job->has_faded ? code : solve(job, nodes, fitter->nodes);
        double largest = largest_value(nodes, fitter->nodes);
        job->has_faded |= may_fade && isinf(largest);
        for (int n = 0; n < fitter->nodes && job->has_faded; n++) {
            memset(nodes[n].values, 0, sizeof nodes[n].values);
            nodes[n].missed = false;
        }
        double distance = table_distance(nodes->at[TABLE_RADIUS]);
        faint_from =
            largest <= FAINT_SHARE * fitter->tolerance ? fmin(faint_from, distance) : INFINITY;
        may_fade =
            is_endless(job->box) && row + 2 < fitter->nodes && distance >= FAINT_SPAN * faint_from;
    }
    return code;
}

/* The cell is best divided across the axis on which the missed nodes take fewer places. */
static bool judge_misses(const cell_job *job)
{
    int nodes = job->fitter->nodes;
    unsigned places[TABLE_AXES] = {0, 0};
    int missed = 0;
    for (int n = 0; n < nodes * nodes; n++) {
        if (job->nodes[n / nodes][n % nodes].missed) {
            missed++;
            places[TABLE_RADIUS] |= 1U << n / nodes;
            places[TABLE_ANGLE] |= 1U << n % nodes;
        }
    }
    int excess = __builtin_popcount(places[TABLE_RADIUS]) - __builtin_popcount(places[TABLE_ANGLE]);
    const double *width = job->box->width;
    bool by_angle = excess != 0 ? excess > 0 : width[TABLE_ANGLE] > width[TABLE_RADIUS];
    *job->verdict = (cell_verdict){INFINITY, (double)missed / (nodes * nodes),
                                   by_angle ? TABLE_ANGLE : TABLE_RADIUS};
    return missed > 0;
}

/* ---- The polynomial ---- */

/* terms[i][j] multiplies T_i(u) T_j(v), or u^i v^j. */
typedef struct double_series {
    double terms[CELL_NODES][CELL_NODES];
} double_series;

static double_series find_series(const cell_job *job, int value)
{
    const cell_fitter *fitter = job->fitter;
    double by_angle[CELL_NODES][CELL_NODES];
    for (int column = 0; column < fitter->nodes; column++) {
        double values[CELL_NODES];
        for (int row = 0; row < fitter->nodes; row++) {
            values[row] = job->nodes[row][column].values[value];
        }
        chebyshev_fit(&fitter->basis, fitter->nodes, values, 1, by_angle[column]);
    }
    double_series series;
    for (int i = 0; i < fitter->nodes; i++) {
        chebyshev_fit(&fitter->basis, fitter->nodes, (const double *)by_angle + i, CELL_NODES,
                      series.terms[i]);
    }
    return series;
}

static double_series into_powers(const cell_fitter *fitter, const double_series *series)
{
    double_series powers = {{{0}}};
    for (int i = 0; i <= fitter->degree; i++) {
        for (int j = 0; i + j <= fitter->degree; j++) {
            for (int u_power = i % 2; u_power <= i; u_power += 2) {
                for (int v_power = j % 2; v_power <= j; v_power += 2) {
                    powers.terms[u_power][v_power] += series->terms[i][j] *
                                                      fitter->powers[i][u_power] *
                                                      fitter->powers[j][v_power];
                }
            }
        }
    }
    return powers;
}

/* E_y is made to vanish on the axis, at v = -1, so that the sideways force on aligned charges has
 * no step. */
static void pin_axis(int degree, double_series *powers)
{
    for (int i = 0; i <= degree; i++) {
        powers->terms[i][0] = 0.0;
        for (int j = degree - i; j > 0; j--) {
            powers->terms[i][0] = powers->terms[i][j] - powers->terms[i][0];
        }
    }
}

/* The two sides are made to meet in the plane x = 0, at v = 1, where a monolayer's pairs lie. Each
 * moves in proportion to 1 + v, which leaves the axis alone. The highest power of u has no term in
 * v, and no gap in an E_y that was pinned on the axis. */
static void join_sides(int degree, double_series *ahead, double_series *behind)
{
    for (int i = 0; i <= degree; i++) {
        double gap = 0.0;
        for (int j = 0; i + j <= degree; j++) {
            gap += ahead->terms[i][j] - behind->terms[i][j];
        }
        int moved = i < degree ? 2 : 1;
        for (int j = 0; j < moved; j++) {
            ahead->terms[i][j] -= gap / (2 * moved);
            behind->terms[i][j] += gap / (2 * moved);
        }
    }
}

/* A value is made to vanish at infinity, at u = 1, so that no trace of a bare field is left. */
static void pin_infinity(int degree, double_series *powers)
{
    for (int j = 0; j <= degree; j++) {
        powers->terms[0][j] = 0.0;
        for (int i = degree - j; i > 0; i--) {
            powers->terms[0][j] -= powers->terms[i][j];
        }
    }
}

/* In this order, each keeps what those before it did. */
static void pin_edges(const cell_job *job, double_series powers[static CELL_VALUES])
{
    int degree = job->fitter->degree;
    for (int value = 1; value < CELL_VALUES && job->box->low[TABLE_ANGLE] == 0.0; value += 2) {
        pin_axis(degree, &powers[value]);
    }
    for (int value = 0; value < 2 && box_high(job->box, TABLE_ANGLE) == 1.0; value++) {
        join_sides(degree, &powers[value], &powers[value + 2]);
    }
    for (int value = 0; value < CELL_VALUES && is_endless(job->box); value++) {
        pin_infinity(degree, &powers[value]);
    }
}

/* Returns the axis along which the terms that were cut off lie. */
static table_axis fit_polynomial(const cell_job *job, cell_values *cell)
{
    const cell_fitter *fitter = job->fitter;
    for (table_axis axis = TABLE_RADIUS; axis < TABLE_AXES; axis++) {
        (*cell)[axis] = job->box->low[axis] + job->box->width[axis] / 2;
        (*cell)[TABLE_AXES + axis] = 2 / job->box->width[axis];
    }
    double leaning = 0.0;
    double_series powers[CELL_VALUES];
    for (int value = 0; value < CELL_VALUES; value++) {
        const double_series series = find_series(job, value);
        powers[value] = into_powers(fitter, &series);
        for (int i = 0; i < fitter->nodes; i++) {
            for (int j = 0; j < fitter->nodes; j++) {
                leaning += i + j > fitter->degree ? fabs(series.terms[i][j]) * (i - j) : 0.0;
            }
        }
    }
    pin_edges(job, powers);
    for (int value = 0; value < CELL_VALUES; value++) {
        cell_values *term = cell + 1;
        for (int i = fitter->degree; i >= 0; i--) {
            for (int j = fitter->degree - i; j >= 0; j--) {
                (*term++)[value] = powers[value].terms[i][j];
            }
        }
    }
    return leaning > 0.0 ? TABLE_RADIUS : TABLE_ANGLE;
}

/* ---- Its error ---- */

static double estimate_error(const cell_job *job, const table_sample *samples, int count,
                             const cell_values *cell)
{
    double misfit = 0.0;
    for (const table_sample *own = samples; own < samples + count; own++) {
        cell_values fitted;
        cell_evaluate(cell, job->fitter->degree, own->at[TABLE_RADIUS], own->at[TABLE_ANGLE],
                      &fitted);
        for (int value = 0; value < CELL_VALUES; value++) {
            double gap = fabs(fitted[value] - own->values[value]);
            misfit = own->missed || isnan(gap) ? INFINITY : gap > misfit ? gap : misfit;
        }
    }
    return MISFIT_FACTOR * misfit +
           (SOLVER_SHARE + (job->has_faded ? FAINT_SHARE : 0.0)) * job->fitter->tolerance;
}

typedef struct table_edge {
    table_axis axis;
    int most_rows;
    double place;
    double finest;
} table_edge;

/* Where the rows have faded, probes keep to the nearer part of the cell. */
static etawake_code probe_edge(const cell_job *job, table_edge edge, const cell_values *cell)
{
    const cell_box *box = job->box;
    cell_verdict *verdict = job->verdict;
    table_axis along = edge.axis == TABLE_RADIUS ? TABLE_ANGLE : TABLE_RADIUS;
    if (edge.place != (edge.place > 0.0 ? box_high(box, edge.axis) : box->low[edge.axis])) {
        return ETAWAKE_OK;
    }
    double distance = box->width[edge.axis] * (1 + job->fitter->basis.place[1]) / 2;
    double span = box->width[along] * (job->has_faded ? probe_places[1] : 1.0);
    etawake_code code = ETAWAKE_OK;
    for (int row = 0; row < edge.most_rows && code == ETAWAKE_OK; row++) {
        distance /= PROBE_RATIO;
        if (distance < edge.finest || verdict->error > job->fitter->tolerance) {
            break;
        }
        table_sample probes[ROW_PROBES];
        for (int n = 0; n < ROW_PROBES; n++) {
            probes[n].at[edge.axis] = fabs(edge.place - distance);
            probes[n].at[along] = box->low[along] + probe_places[n] * span;
        }
        code = solve(job, probes, ROW_PROBES);
        if (code == ETAWAKE_OK) {
            verdict->error = fmax(verdict->error, estimate_error(job, probes, ROW_PROBES, cell));
            verdict->to_divide = edge.axis;
        }
    }
    return code;
}

static etawake_code check_cell(const cell_job *job, const cell_values *cell)
{
    const cell_fitter *fitter = job->fitter;
    job->verdict->error = 0.0;
    for (int row = 0; row < fitter->nodes; row++) {
        job->verdict->error =
            fmax(job->verdict->error, estimate_error(job, job->nodes[row], fitter->nodes, cell));
    }
    bool is_faint = largest_value(job->nodes[fitter->nodes - 2], fitter->nodes) <=
                    FAINT_SHARE * fitter->tolerance;
    const table_edge edges[] = {{TABLE_ANGLE, MAX_PROBE_ROWS, 0.0, fitter->detail.core},
                                {TABLE_ANGLE, MAX_PROBE_ROWS, 1.0, fitter->detail.sheet},
                                {TABLE_RADIUS, MAX_PROBE_ROWS, 0.0, fitter->detail.nearest},
                                {TABLE_RADIUS, is_faint ? 0 : FAR_PROBE_ROWS, TABLE_INFINITY, 0.0}};
    etawake_code code = ETAWAKE_OK;
    for (size_t n = 0; n < sizeof edges / sizeof edges[0] && code == ETAWAKE_OK; n++) {
        code = probe_edge(job, edges[n], cell);
    }
    return code;
}

etawake_code fitter_fit(cell_fitter *fitter, const cell_box *box, double allowance,
                        cell_values *cell, cell_verdict *verdict, etawake_error *error)
{
    cell_job job = {fitter, box, allowance, verdict, error, .has_faded = false};
    place_nodes(&job);
    bool is_far = box->low[TABLE_RADIUS] >= 1.0;
    bool is_condemned = false;
    etawake_code code = is_far ? try_edges(&job, &is_condemned) : ETAWAKE_OK;
    if (is_condemned) {
        return code;
    }
    code = solve_rows(&job, is_far ? 1 : 0);
    if (code != ETAWAKE_OK || judge_misses(&job)) {
        return code;
    }
    verdict->to_divide = fit_polynomial(&job, cell);
    return check_cell(&job, cell);
}
