/* The drag on the charge: the field of its own wake, from wavenumbers below a cut-off K. */
#include <math.h>

#include "plasma/collisional.h"
#include "plasma/response_table.h"
#include "special/failure.h"

#define RELATIVE_TOLERANCE 1e-12

enum { MIN_DEPTH = 2, MAX_DEPTH = 44 };

typedef struct drag_task {
    const etawake_plasma *plasma;
    double speed;
    double k_max;
} drag_task;

/* u Im[Phi ln(1 + K^2/Phi)], arranged to keep its accuracy for any K and on the damped side. */
static double integrand(const drag_task *task, double u)
{
    double complex phi =
        plasma_response(task->plasma, task->speed, u) / (task->k_max * task->k_max);
    double norm = complex_norm(phi);
    double shifted_norm = complex_norm(1.0 + phi);
    if (norm == 0.0 || shifted_norm == 0.0) {
        return 0.0;
    }
    const double series_from = 1e4; /* where the two terms below start to cancel */
    if (norm > series_from) {
        double complex inverse = conj(phi) / norm;
        double complex sum = 0.0;
        for (int n = 9; n >= 2; n--) {
            sum = -inverse * (1.0 / n + sum);
        }
        return u * cimag(sum);
    }
    double angle = atan2(-cimag(phi), norm + creal(phi));
    double modulus = norm > 4 ? log1p((1 + 2 * creal(phi)) / norm) : log(shifted_norm / norm);
    return u * (creal(phi) * angle + cimag(phi) * modulus / 2);
}

/* Adaptive Simpson. It samples the ends, so it cannot step over the jump at Re Phi = -K^2. */
static double simpson(const drag_task *task, double low, double high, const double known[static 3],
                      double tolerance, int depth)
{
    double middle = (low + high) / 2;
    double left[3] = {known[0], integrand(task, (low + middle) / 2), known[1]};
    double right[3] = {known[1], integrand(task, (middle + high) / 2), known[2]};
    double coarse = (high - low) / 6 * (known[0] + 4 * known[1] + known[2]);
    double fine =
        (high - low) / 12 * (known[0] + 4 * (left[1] + right[1]) + 2 * known[1] + known[2]);
    if (depth == MAX_DEPTH || (depth >= MIN_DEPTH && !(fabs(fine - coarse) > tolerance))) {
        return fine + (fine - coarse) / 15;
    }
    return simpson(task, low, middle, left, tolerance, depth + 1) +
           simpson(task, middle, high, right, tolerance, depth + 1);
}

/* Integrates panel by panel, since the panels resolve Phi. `size` gets the sum of |parts|. */
static double integrate(const drag_task *task, const response_table *table, double tolerance,
                        double *size)
{
    double sum = 0.0;
    *size = 0.0;
    for (int n = 0; n < table->count; n++) {
        double low = table->panels[n].low;
        double high = table->panels[n].high;
        double known[3] = {integrand(task, low), integrand(task, (low + high) / 2),
                           integrand(task, high)};
        double part = simpson(task, low, high, known, tolerance, 0);
        sum += part;
        *size += fabs(part);
    }
    return sum;
}

/* F_x = -(1/pi) int_0^1 u Im[Phi ln(1 + K^2/Phi)] du */
static etawake_code collisionless_drag(const drag_task *task, double *force, etawake_error *error)
{
    response_table table;
    etawake_code code = response_table_make(task->plasma, task->speed, &table, error);
    if (code == ETAWAKE_OK) {
        double size = 0.0;
        (void)integrate(task, &table, INFINITY, &size);
        double sum = integrate(task, &table, RELATIVE_TOLERANCE * size, &size);
        *force = 0.0 - sum * task->k_max * task->k_max / PI;
    }
    response_table_free(&table);
    return code;
}

etawake_code etawake_plasma_drag(const etawake_plasma *plasma, double speed, double k_max,
                                 double *force, etawake_error *error)
{
    etawake_code code = plasma_check(plasma, speed, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (force == NULL || !(k_max > 1e-30 && k_max < 1e30)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the drag needs a place for the force, and k_max from 1e-30 to 1e30");
    }
    bool collides = !plasma_is_collisionless(plasma);
    if (collides && plasma_has_custom_species(plasma)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the drag cannot mix a custom species with collisional ones");
    }
    code = etawake_plasma_check_stability(plasma, error);
    if (code == ETAWAKE_OK && collides) {
        return collisional_drag(plasma, speed, k_max, force, error);
    }
    drag_task task = {plasma, speed, k_max};
    return code != ETAWAKE_OK ? code : collisionless_drag(&task, force, error);
}
