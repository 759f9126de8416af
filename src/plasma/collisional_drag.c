/* The drag for any response, as a double integral over u = k_x/k and k:
 *
 *     F_x = -(1/pi) int_0^1 u du int_0^K 2k Im[P / (k^2 + P)] dk                                 */
#include <float.h>
#include <math.h>

#include "plasma/collisional.h"
#include "plasma/lobatto.h"
#include "plasma/wave.h"
#include "special/failure.h"

/* Asked of each panel, relative to the integrand's size there. */
#define INNER_TOLERANCE 1e-11
#define OUTER_TOLERANCE 1e-9

/* The force is refused if its estimated relative error is larger. */
#define PROMISED_ERROR 1e-6

/* The relative error of P. */
#define RESPONSE_NOISE (32 * DBL_EPSILON)

/* The first panels shrink towards k = 0 and u = 0 by this factor. */
#define GRADING 0.125

enum { MAX_INNER_DEPTH = 48, MAX_OUTER_DEPTH = 16 };

typedef struct drag_task {
    wave_medium medium;
    lobatto rule;
    double k_max;
} drag_task;

typedef struct integral {
    double value;
    double error;
} integral;

static integral sum_of(integral a, integral b)
{
    return (integral){a.value + b.value, a.error + b.error};
}

/* Panels split until the real part is resolved too: its wings betray a resonance so narrow that the
 * imaginary part slips between the points. */
static integral over_wavenumbers(const drag_task *task, double u, double low, double high,
                                 int depth)
{
    double half = (high - low) / 2;
    double k[LOBATTO_POINTS];
    wave_batch batch;
    batch.count = 0;
    for (int n = 0; n < LOBATTO_POINTS; n++) {
        k[n] = low + half * (1 + task->rule.place[n]);
        wave_batch_add(&batch, k[n] * u, k[n] * sqrt((1 - u) * (1 + u)),
                       k[n] * u * task->medium.speed);
    }
    task->medium.respond(&task->medium.plasma, &batch);
    double complex values[LOBATTO_POINTS];
    double sum = 0.0;
    double size = 0.0;
    double noise = 0.0;
    for (int n = 0; n < LOBATTO_POINTS; n++) {
        double complex response = wave_batch_response(&batch, n);
        double complex total = k[n] * k[n] + response;
        double factor = 2 * k[n] / complex_norm(total);
        values[n] = factor * CMPLX(complex_norm(response) + k[n] * k[n] * creal(response),
                                   k[n] * k[n] * cimag(response));
        sum += task->rule.weight[n] * cimag(values[n]);
        size += task->rule.weight[n] * sqrt(complex_norm(values[n]));
        noise += task->rule.weight[n] * factor * k[n] * k[n] * sqrt(complex_norm(response));
    }
    double complex tail = lobatto_tail(&task->rule, values);
    double allowed = INNER_TOLERANCE * size + 16 * RESPONSE_NOISE * noise;
    if (depth == MAX_INNER_DEPTH || !(creal(tail) + cimag(tail) > allowed)) {
        return (integral){half * sum, half * cimag(tail)};
    }
    return sum_of(over_wavenumbers(task, u, low, low + half, depth + 1),
                  over_wavenumbers(task, u, low + half, high, depth + 1));
}

/* The integrand is of order k, so what lies below the last panel is lost in rounding. */
static integral along_direction(const drag_task *task, double u)
{
    const wave_medium *medium = &task->medium;
    double lowest = 1e-6 * fmin(task->k_max, medium->k_bottom);
    integral total = {0.0, 0.0};
    double high = task->k_max;
    while (high > lowest && u > 0.0) {
        total = sum_of(total, over_wavenumbers(task, u, GRADING * high, high, 0));
        high *= GRADING;
    }
    return (integral){u * total.value, u * total.error};
}

static integral over_directions(const drag_task *task, double low, double high, double *scale,
                                int depth)
{
    double half = (high - low) / 2;
    double complex values[LOBATTO_POINTS];
    integral total = {0.0, 0.0};
    for (int n = 0; n < LOBATTO_POINTS; n++) {
        integral part = along_direction(task, fmin(low + half * (1 + task->rule.place[n]), 1.0));
        values[n] = part.value;
        total.value += half * task->rule.weight[n] * part.value;
        total.error += half * task->rule.weight[n] * part.error;
    }
    *scale = fmax(*scale, fabs(total.value));
    double error = half * creal(lobatto_tail(&task->rule, values));
    if (depth == MAX_OUTER_DEPTH || !(error > OUTER_TOLERANCE * *scale + 8 * total.error)) {
        return (integral){total.value, total.error + error};
    }
    integral upper = over_directions(task, low + half, high, scale, depth + 1);
    return sum_of(upper, over_directions(task, low, low + half, scale, depth + 1));
}

etawake_code collisional_drag(const etawake_plasma *plasma, double speed, double k_max,
                              double *force, etawake_error *error)
{
    isa set = ISA_BASELINE;
    (void)isa_choose("", &set, NULL);
    drag_task task;
    wave_medium_make(plasma, speed, set, &task.medium);
    lobatto_make(&task.rule);
    task.k_max = k_max / task.medium.k_unit;

    integral total = {0.0, 0.0};
    double scale = 0.0; /* the largest part, since the parts of opposed streams may cancel */
    double high = 1.0;
    while (high > 0.0 && task.medium.fastest > 0.0) {
        bool smooth = high * task.medium.fastest < task.medium.narrowest;
        double low = smooth ? 0.0 : GRADING * high;
        total = sum_of(total, over_directions(&task, low, high, &scale, 0));
        high = low;
    }
    double rounding = RESPONSE_NOISE * fmin(task.k_max * task.k_max, 1.0);
    if (!(total.error <= PROMISED_ERROR * scale + rounding)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the drag cannot be found to %g, because a resonance is too narrow; if a "
                    "collision rate is negligible, set it to 0",
                    PROMISED_ERROR);
    }
    *force = 0.0 - total.value * task.medium.k_unit * task.medium.k_unit / PI;
    return ETAWAKE_OK;
}
