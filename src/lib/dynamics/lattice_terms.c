/* The sites are taken an octave of distance at a time. Across the flow, r^3 G is a Chebyshev series
 * in each. Along it there are waves, so each site is solved.
 *
 * A layer's sum is split by a smooth step in r. Beyond the step the terms change so slowly that, by
 * Poisson's formula, their sum is an integral. */
#include "dynamics/lattice_terms.h"

#include <stdlib.h>

#include "base/constants.h"
#include "dynamics/gradient.h"
#include "math/chebyshev.h"
#include "plasma/scales.h"

enum { SERIES_POINTS = 16, RING_POINTS = 32, MOST_OCTAVES = 13, MOST_STRING_OCTAVES = 8 };

/* In screening lengths. A method that shares its work takes seconds for each octave beyond. */
#define FURTHEST_SITE 1000.0

/* The most by which a series of that many points enlarges their errors. */
#define LEBESGUE 2.8

/* Of the tolerance, for the first octave's gradients. Each later one is looser by a factor, which
 * its falling weight more than makes up for. */
#define GRADIENT_PART 0.1
#define LAYER_LOOSENING 1.4
#define LINE_LOOSENING 2.8

/* Of the allowed error, for the sites beyond the reach. */
#define TAIL_PART 0.4

#define ROW_HEIGHT 0.86602540378443865 /* of the layer, which is also its area for each site */

typedef struct octave_summary {
    double error; /* of r^3 G */
    double outer; /* its largest element in the octave's outer half */
    etawake_cause cause;
} octave_summary;

typedef struct lattice_work {
    gradient_solver solver;
    double spacing;
    lattice_terms *terms;
    int octaves;
    double series[MOST_OCTAVES][LAYER_PARTS][SERIES_POINTS];
    gradient_point points[1 << MOST_STRING_OCTAVES];
} lattice_work;

static etawake_code no_memory(etawake_error *error)
{
    return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the lattice sums");
}

/* The sum of 2/r^3 over an octave's sites is at most the first's, times a ratio for each octave. */
static double weight_ratio(etawake_lattice_kind kind)
{
    return kind == ETAWAKE_MONOLAYER ? 0.5 : 0.25;
}

static double octave_weight(etawake_lattice_kind kind, int octave)
{
    return (kind == ETAWAKE_MONOLAYER ? 14.4 : 4.0) * pow(weight_ratio(kind), octave);
}

static double largest_element(const gradient_point *point)
{
    double largest = 0.0;
    for (int n = 0; n < 9; n++) {
        largest = fmax(largest, fabs(point->value[n / 3][n % 3]));
    }
    return largest;
}

/* The work's first points, which are in order of distance. */
static etawake_code solve_points(lattice_work *work, int count, octave_summary *summary,
                                 etawake_error *error)
{
    double loosening = work->terms->kind == ETAWAKE_MONOLAYER ? LAYER_LOOSENING : LINE_LOOSENING;
    double tolerance =
        GRADIENT_PART * plan_task(work->solver.plan)->tolerance * pow(loosening, work->octaves);
    for (int n = 0; n < count; n++) {
        work->points[n].tolerance = fmin(tolerance, ETAWAKE_MAX_TOLERANCE);
    }
    etawake_code code = gradient_solve(&work->solver, work->points, (size_t)count, error);
    *summary = (octave_summary){0};
    for (int n = 0; n < count && code == ETAWAKE_OK; n++) {
        const gradient_point *point = &work->points[n];
        summary->cause = point->error > summary->error ? point->cause : summary->cause;
        summary->error = fmax(summary->error, point->error);
        if (n >= count / 4 * 2) {
            summary->outer = fmax(summary->outer, largest_element(point));
        }
        if (work->octaves == 0) {
            work->terms->stiffness = fmax(work->terms->stiffness, largest_element(point));
        }
    }
    return code;
}

static etawake_code solve_across(lattice_work *work, octave_summary *summary, etawake_error *error)
{
    chebyshev_basis basis;
    chebyshev_make(&basis, SERIES_POINTS, false);
    for (int n = 0; n < SERIES_POINTS; n++) {
        work->points[n].at =
            (vector3){0.0, ldexp(work->spacing * (3 + basis.place[n]) / 2, work->octaves), 0.0};
    }
    etawake_code code = solve_points(work, SERIES_POINTS, summary, error);
    double parts[SERIES_POINTS][LAYER_PARTS];
    for (int n = 0; n < SERIES_POINTS; n++) {
        const gradient_point *point = &work->points[n];
        parts[n][PART_UPRIGHT] = point->value[0][0];
        parts[n][PART_MEAN] = (point->value[1][1] + point->value[2][2]) / 2;
        parts[n][PART_SHEAR] = (point->value[1][1] - point->value[2][2]) / 2;
        parts[n][PART_TILT] = point->value[0][1];
    }
    double tail = 0.0;
    for (int part = 0; part < LAYER_PARTS; part++) {
        double *series = work->series[work->octaves][part];
        chebyshev_fit(&basis, SERIES_POINTS, &parts[0][0] + part, LAYER_PARTS, series);
        tail = fmax(tail, fabs(series[SERIES_POINTS - 1]) + fabs(series[SERIES_POINTS - 2]));
    }
    summary->error = LEBESGUE * summary->error + 2 * tail;
    return code;
}

static etawake_code solve_along(lattice_work *work, octave_summary *summary, etawake_error *error)
{
    const int first = 1 << work->octaves;
    for (int n = 0; n < 2 * first; n++) {
        int site = first + n / 2;
        work->points[n].at = (vector3){(n % 2 == 0 ? site : -site) * work->spacing, 0.0, 0.0};
    }
    etawake_code code = solve_points(work, 2 * first, summary, error);
    const gradient_point *sides = work->points;
    for (int site = first; site < 2 * first; site++, sides += 2) {
        site_pair *pair = &work->terms->pairs[site - 1];
        *pair = (site_pair){.at = {site, 0.0, 0.0}};
        for (int i = 0; i < 3; i++) {
            pair->even[i][i] = (sides[0].value[i][i] + sides[1].value[i][i]) / pow(site, 3);
            pair->odd[i][i] = (sides[0].value[i][i] - sides[1].value[i][i]) / pow(site, 3);
        }
    }
    return code;
}

/* Beyond the last octave, r^3 G is taken to stay as it is, or to go on growing as it did. */
static double tail_beyond(const lattice_work *work, octave_summary last, octave_summary before)
{
    etawake_lattice_kind kind = work->terms->kind;
    double growth = fmax((last.outer - last.error) / (before.outer + before.error), 1.0);
    double ratio = growth * weight_ratio(kind);
    return ratio < 1.0 ? octave_weight(kind, work->octaves) * growth * last.outer / (1 - ratio)
                       : INFINITY;
}

/* It ends early where the solver can go no further. */
static etawake_code solve_octaves(lattice_work *work, etawake_error *error)
{
    lattice_terms *terms = work->terms;
    const solver_task *task = plan_task(work->solver.plan);
    const bool along = terms->kind == ETAWAKE_STRING;
    const double furthest =
        plan_shares_work(work->solver.plan)
            ? FURTHEST_SITE / plasma_screening_wavenumber(&task->plasma, task->speed)
            : INFINITY;
    octave_summary before = {0};
    while (work->octaves < 2 ||
           (work->octaves < (along ? MOST_STRING_OCTAVES : MOST_OCTAVES) &&
            terms->tail > TAIL_PART * terms->allowed && terms->reach * work->spacing < furthest)) {
        octave_summary last;
        etawake_code code = (along ? solve_along : solve_across)(work, &last, error);
        if (code != ETAWAKE_OK || (!isfinite(last.error) && work->octaves >= 2)) {
            return code;
        }
        if (!isfinite(last.error)) {
            return FAIL(
                error, ETAWAKE_UNSUPPORTED,
                "cannot find the field's gradient accurately at a grain's nearest neighbours: %s",
                etawake_cause_text(last.cause != ETAWAKE_CAUSE_NONE ? (int)last.cause
                                                                    : ETAWAKE_CAUSE_UNSETTLED));
        }
        terms->error += octave_weight(terms->kind, work->octaves++) * last.error;
        terms->reach = exp2(work->octaves);
        terms->tail = tail_beyond(work, last, before);
        before = last;
    }
    return ETAWAKE_OK;
}

/* Of G, times that weight, at a distance from 1 up to the reach. */
static void parts_at(const lattice_work *work, double r, double weight,
                     double parts[static LAYER_PARTS])
{
    int octave = ilogb(fmax(r, 1.0));
    double angle = acos(fmin(fmax(ldexp(2 * r, -octave) - 3, -1.0), 1.0));
    for (int part = 0; part < LAYER_PARTS; part++) {
        parts[part] = 0.0;
    }
    for (int k = 0; k < SERIES_POINTS; k++) {
        double term = cos(k * angle) * weight / (r * r * r);
        for (int part = 0; part < LAYER_PARTS; part++) {
            parts[part] += term * work->series[octave][part][k];
        }
    }
}

static void add_pair(lattice_work *work, double y, double z, double weight)
{
    double r = hypot(y, z);
    double parts[LAYER_PARTS];
    parts_at(work, r, 2 * weight, parts);
    site_pair *pair = &work->terms->pairs[work->terms->pair_count++];
    *pair = (site_pair){.at = {0.0, y, z}};
    pair->even[0][0] = parts[PART_UPRIGHT];
    pair->even[1][1] = parts[PART_MEAN] + parts[PART_SHEAR] * (y * y - z * z) / (r * r);
    pair->even[2][2] = parts[PART_MEAN] - parts[PART_SHEAR] * (y * y - z * z) / (r * r);
    pair->even[1][2] = pair->even[2][1] = parts[PART_SHEAR] * 2 * y * z / (r * r);
    pair->odd[0][1] = pair->odd[1][0] = parts[PART_TILT] * y / r;
    pair->odd[0][2] = pair->odd[2][0] = parts[PART_TILT] * z / r;
}

/* The step is erfc((r - middle)/width)/2. Its transform is down to exp(-n^2) at the distance pi/h
 * from the zone's centre to its edge, where h is the height of a row. */
static double step_width(const lattice_terms *terms)
{
    return 2 * terms->sharpness * ROW_HEIGHT / PI;
}

static double near_share(const lattice_terms *terms, double r)
{
    return erfc((r - 1) / step_width(terms) - terms->sharpness) / 2;
}

static bool lay_monolayer(lattice_work *work)
{
    lattice_terms *terms = work->terms;
    const double end = fmin(1 + 2 * terms->sharpness * step_width(terms), terms->reach);
    const int side = (int)(end / ROW_HEIGHT) + 1;
    terms->pairs = calloc((size_t)(side + 1) * (size_t)(2 * side + 1), sizeof *terms->pairs);
    terms->rings = calloc((size_t)MOST_OCTAVES * RING_POINTS, sizeof *terms->rings);
    if (terms->pairs == NULL || terms->rings == NULL) {
        return false;
    }
    for (int row = 0; row <= side; row++) {
        for (int column = row == 0 ? 1 : -side; column <= side; column++) {
            double y = column + row / 2.0;
            double r = hypot(y, row * ROW_HEIGHT);
            if (r < end) {
                add_pair(work, y, row * ROW_HEIGHT, near_share(terms, r));
            }
        }
    }
    chebyshev_basis basis;
    chebyshev_make(&basis, RING_POINTS, false);
    for (int n = 0; n < work->octaves * RING_POINTS; n++) {
        site_ring *ring = &terms->rings[terms->ring_count++];
        double half = ldexp(0.5, n / RING_POINTS);
        ring->radius = half * (3 + basis.place[n % RING_POINTS]);
        double sites = 2 * PI * ring->radius * half * basis.weight[n % RING_POINTS] / ROW_HEIGHT;
        parts_at(work, ring->radius, sites * (1 - near_share(terms, ring->radius)), ring->parts);
    }
    return true;
}

static bool lay_chain(lattice_work *work)
{
    const int end = 1 << work->octaves;
    work->terms->pairs = calloc((size_t)end, sizeof *work->terms->pairs);
    for (int site = 1; site < end && work->terms->pairs != NULL; site++) {
        add_pair(work, site, 0.0, 1.0);
    }
    return work->terms->pairs != NULL;
}

static etawake_code make(lattice_work *work, etawake_error *error)
{
    lattice_terms *terms = work->terms;
    const double tolerance = plan_task(work->solver.plan)->tolerance;
    terms->allowed = tolerance * octave_weight(terms->kind, 0) / (1 - weight_ratio(terms->kind));
    terms->sharpness = sqrt(-log(GRADIENT_PART * tolerance));
    if (terms->kind == ETAWAKE_STRING) {
        terms->pairs = calloc((size_t)1 << MOST_STRING_OCTAVES, sizeof *terms->pairs);
        if (terms->pairs == NULL) {
            return no_memory(error);
        }
    }
    etawake_code code = solve_octaves(work, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    terms->error += terms->tail;
    if (terms->kind == ETAWAKE_STRING) {
        terms->pair_count = ((size_t)1 << work->octaves) - 1;
        return ETAWAKE_OK;
    }
    terms->error += terms->kind == ETAWAKE_MONOLAYER ? tolerance * terms->stiffness : 0.0;
    return (terms->kind == ETAWAKE_CHAIN ? lay_chain : lay_monolayer)(work) ? ETAWAKE_OK
                                                                            : no_memory(error);
}

etawake_code lattice_terms_make(const etawake_plan *plan, etawake_lattice_kind kind, double spacing,
                                const thread_team *team, lattice_terms *terms, etawake_error *error)
{
    *terms = (lattice_terms){.kind = kind};
    lattice_work *work = calloc(1, sizeof *work);
    if (work == NULL) {
        return no_memory(error);
    }
    /* An octave is too few points for a team to gain on one thread that keeps its shared work. */
    work->solver.plan = plan;
    work->solver.team = plan_shares_work(plan) ? (thread_team){.size = 1} : *team;
    work->spacing = spacing;
    work->terms = terms;
    etawake_code code = make(work, error);
    gradient_solver_end(&work->solver);
    free(work);
    return code;
}

void lattice_terms_free(lattice_terms *terms)
{
    free(terms->pairs);
    free(terms->rings);
}
