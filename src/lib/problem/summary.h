/* A problem's summary for a person, a line at a time. */
#ifndef ETAWAKE_PROBLEM_SUMMARY_H
#define ETAWAKE_PROBLEM_SUMMARY_H

#include "problem/steps.h"

typedef struct summary {
    const problem_physics *physics;
    const problem_findings *found;
    etawake_line_taker *take;
    void *context;
} summary;

static inline void tell(const summary *out, const char *label, const char *text)
{
    out->take(out->context, label, text);
}

/* ---- describe_dust.c ---- */

void tell_of_gas(const summary *out, const etawake_problem *problem);
void tell_of_grain(const summary *out);

/* What goes with the drag of a grain, or in a flow that switches. */
void tell_of_grain_forces(const summary *out, const etawake_problem *problem);

/* Where the gas's flow, the charge and the drag come from, and how far each holds. Each is "" for
 * a number that is given, or that is exact. */
const char *source_of_gas_flow(const problem_physics *physics);
const char *source_of_charge(const problem_physics *physics);
const char *source_of_drag(const problem_physics *physics);

#endif
