/* Each ray from the zone's centre to its edge is scanned, and every peak on it is climbed by golden
 * section. A layer's symmetry leaves the rays from the corner K, at 0 degrees from y, to the middle
 * M of an edge, at 30. They are scanned and climbed in the same way. */
#include "dynamics/zone_search.h"

#include "base/constants.h"
#include "math/bracket.h"

/* A line of grains has one ray, and the waves of a string's wake give it finer detail. */
enum { LAYER_SAMPLES = 40, LINE_SAMPLES = 512, ANGLE_STEPS = 6 };

/* These narrow a peak to 1e-5 and to 3e-3 of a step. */
enum { RAY_SECTIONS = 26, ANGLE_SECTIONS = 12 };

/* Of a step: the longest wave that is looked at. */
#define NEAREST_CENTRE 0.01

typedef struct zone_ray {
    const zone_task *task;
    vector3 step;
    int samples;
} zone_ray;

static zone_peak measure_at(const zone_ray *ray, zone_measure *measure, double place)
{
    vector3 k = vector_scale(ray->step, place);
    const matrix3 matrix = crystal_matrix(ray->task->terms, k);
    return (zone_peak){measure(ray->task->context, &matrix, k), k};
}

static zone_peak higher(zone_peak one, zone_peak other)
{
    return other.value > one.value ? other : one;
}

/* Within a step of `place`, which it moves to the peak. */
static zone_peak climb(const zone_ray *ray, zone_measure *measure, double *place)
{
    line_bracket at = {fmax(*place - 1, NEAREST_CENTRE), *place, fmin(*place + 1, ray->samples)};
    zone_peak best = measure_at(ray, measure, *place);
    for (int n = 0; n < RAY_SECTIONS; n++) {
        double tried = bracket_next(at, GOLDEN_SECTION);
        zone_peak next = measure_at(ray, measure, tried);
        best = bracket_narrow(&at, tried, next.value > best.value) ? next : best;
    }
    *place = at.best;
    return best;
}

static bool is_peak(const double *values, int n, int last)
{
    return (n == 1 || values[n] > values[n - 1]) && (n == last || values[n] >= values[n + 1]);
}

static zone_peak search_ray(const zone_task *task, vector3 edge, int samples)
{
    const zone_ray ray = {task, vector_scale(edge, 1.0 / samples), samples};
    double values[LINE_SAMPLES + 1];
    double guides[LINE_SAMPLES + 1];
    for (int n = 1; n <= samples; n++) {
        vector3 k = vector_scale(ray.step, n);
        const matrix3 matrix = crystal_matrix(task->terms, k);
        values[n] = task->measure(task->context, &matrix, k);
        guides[n] = task->guide != NULL ? task->guide(task->context, &matrix, k) : 0.0;
    }
    zone_peak best = {-INFINITY, edge};
    for (int n = 1; n <= samples; n++) {
        double place = n;
        if (is_peak(values, n, samples)) {
            best = higher(best, climb(&ray, task->measure, &place));
        }
        if (task->guide != NULL && is_peak(guides, n, samples)) {
            place = n;
            climb(&ray, task->guide, &place);
            best = higher(best, climb(&ray, task->measure, &place));
        }
    }
    return best;
}

static zone_peak search_angle(const zone_task *task, double steps)
{
    double angle = steps * (PI / 6 / ANGLE_STEPS);
    double edge = 2 * PI / sqrt(3.0) / cos(angle - PI / 6);
    return search_ray(task, (vector3){0.0, edge * cos(angle), edge * sin(angle)}, LAYER_SAMPLES);
}

zone_peak zone_search(const zone_task *task)
{
    if (task->terms->kind != ETAWAKE_MONOLAYER) {
        bool along = task->terms->kind == ETAWAKE_STRING;
        return search_ray(task, (vector3){along ? PI : 0.0, along ? 0.0 : PI, 0.0}, LINE_SAMPLES);
    }
    zone_peak best = search_angle(task, 0.0);
    line_bracket at = {0.0, 0.0, 1.0};
    for (int n = 1; n <= ANGLE_STEPS; n++) {
        zone_peak next = search_angle(task, n);
        if (next.value > best.value) {
            best = next;
            at = (line_bracket){n - 1, n, fmin(n + 1, ANGLE_STEPS)};
        }
    }
    for (int n = 0; n < ANGLE_SECTIONS; n++) {
        double tried = bracket_next(at, GOLDEN_SECTION);
        zone_peak next = search_angle(task, tried);
        best = bracket_narrow(&at, tried, next.value > best.value) ? next : best;
    }
    return best;
}
