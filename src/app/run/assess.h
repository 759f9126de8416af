/* The drag on the particle, and whether linear response holds: finding them, and telling of them.
 */
#ifndef ETAWAKE_ASSESS_H
#define ETAWAKE_ASSESS_H

#include "analysis/extrema.h"
#include "deck/findings.h"

/* The drag on the deck's particle if it had that speed. Without a drag it changes nothing. */
etawake_code assess_drag(const problem_physics *physics, double speed, findings *found,
                         etawake_error *error);

/* Finds the first peak of an SI deck's wake to three digits, or leaves it NaN. False if a stop cut
 * that short. */
bool assess_peak(const problem_physics *physics, findings *found);

double first_peak_among(const problem_physics *physics, const wake_extrema *extrema);

/* Warns if the peak is too high for linear response. */
void warn_of_peak(const problem_physics *physics, const findings *found);

/* The same once for a whole sweep. Start it at zero. */
typedef struct nonlinear_cases {
    size_t count;
    size_t worst;
    double highest;
} nonlinear_cases;

void nonlinear_cases_add(nonlinear_cases *cases, size_t index, double over_flow_energy);
void nonlinear_cases_warn(const nonlinear_cases *cases, const problem_sweep *sweep);

/* Each hands its lines to `print`, for `check`, `run` and `info` to lay out. The first leaves the
 * total force along x to them. */
typedef void line_printer(const char *label, const char *text);
void tell_of_stopping(const problem_physics *physics, const findings *found, line_printer *print);
void tell_of_symmetry(const problem_physics *physics, line_printer *print);
void tell_of_validity(const problem_physics *physics, const findings *found, line_printer *print);

#endif
