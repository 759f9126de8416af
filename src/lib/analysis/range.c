/* R = int M v^2 / |F| d(ln v), on panels that each hold a Chebyshev series of the integrand. */
#include "analysis/range.h"

#include "base/failure.h"
#include "base/float_state.h"
#include "math/chebyshev.h"

enum { PANEL_POINTS = 12, MAX_PANELS = 400 };

/* Of a series' last terms, over the least value on its panel. The drag has six digits. */
static const double PANEL_TOLERANCE = 1e-5;
static const double WIDEST_PANEL = 2;

typedef struct range_task {
    const slowing_particle *particle;
    size_t count;
    const double *speeds;
    double *ranges;
    chebyshev_basis basis;
    int panels;
    etawake_error *error;
} range_task;

static etawake_code integrand(const range_task *task, double speed, double *value)
{
    stopping_task drag = task->particle->drag;
    drag.speed = speed;
    stopping_result found;
    etawake_code code = stopping_find(&drag, &found, task->error);
    double force = found.force.x * task->particle->force_factor;
    if (code == ETAWAKE_OK && !(force < 0)) {
        return FAIL(task->error, ETAWAKE_UNSUPPORTED,
                    "at %.3g m/s the plasma no longer slows the particle", speed);
    }
    *value = -task->particle->mass * speed * speed / force;
    return code;
}

static etawake_code add_panel(range_task *task, double low, double high)
{
    if (++task->panels > MAX_PANELS) {
        return FAIL(
            task->error, ETAWAKE_UNSUPPORTED,
            "the integral for the range did not converge within %d intervals, near %.3g m/s",
            MAX_PANELS, exp(low));
    }
    double half = (high - low) / 2;
    double values[PANEL_POINTS];
    double least = INFINITY;
    for (int n = 0; n < PANEL_POINTS; n++) {
        etawake_code code =
            integrand(task, exp(low + half * (1 + task->basis.place[n])), &values[n]);
        if (code != ETAWAKE_OK) {
            return code;
        }
        least = fmin(least, values[n]);
    }
    double series[PANEL_POINTS];
    chebyshev_fit(&task->basis, PANEL_POINTS, values, 1, series);
    if (fabs(series[PANEL_POINTS - 1]) + fabs(series[PANEL_POINTS - 2]) > PANEL_TOLERANCE * least) {
        etawake_code code = add_panel(task, low, low + half);
        return code == ETAWAKE_OK ? add_panel(task, low + half, high) : code;
    }
    for (size_t n = 0; n < task->count; n++) {
        double x = (log(task->speeds[n]) - low) / half - 1;
        task->ranges[n] += x > -1 ? half * chebyshev_integral(series, PANEL_POINTS, fmin(x, 1)) : 0;
    }
    return ETAWAKE_OK;
}

etawake_code range_integrate(const slowing_particle *particle, size_t count, const double *speeds,
                             double *ranges, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    range_task task = {particle, count, speeds, ranges, .error = error};
    chebyshev_make(&task.basis, PANEL_POINTS, true);
    double fastest = 0;
    for (size_t n = 0; n < count; n++) {
        ranges[n] = 0;
        fastest = fmax(fastest, speeds[n]);
    }
    double slowest = particle->final_speed;
    double span = fastest > slowest ? log(fastest / slowest) : 0;
    int panels = (int)ceil(span / WIDEST_PANEL);
    etawake_code code = ETAWAKE_OK;
    for (int n = 0; n < panels && code == ETAWAKE_OK; n++) {
        code = add_panel(&task, log(slowest) + span * n / panels,
                         log(slowest) + span * (n + 1) / panels);
    }
    for (size_t n = 0; n < count; n++) {
        ranges[n] = code == ETAWAKE_OK && !isnan(speeds[n]) ? ranges[n] : NAN;
    }
    return code;
}
