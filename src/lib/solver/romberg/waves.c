#include "solver/romberg/waves.h"

#include <math.h>
#include <string.h>

/* A panel may take the first of these parts of what is left of the share, and the second of the
 * whole share if that is more. The error falls so fast with a panel's length that most take far
 * less. */
#define PART_OF_REST (1.0 / 16)
#define PART_OF_WHOLE (1.0 / 2048)

/* An error is noise if it is within this factor of the rounding, and so many halvings in a row
 * gained less than the second. A smooth wave gains 2^16, but may gain nothing once or twice where
 * it is barely fast. */
#define NOISE_REACH 100.0
#define NOISE_GAIN 8.0
enum { NOISE_HALVINGS = 3 };

/* Beside the charge, rings shrink to nothing within 1/(r beta)^2 of u = 1. This many halvings reach
 * that from 1e24 screening lengths away. */
enum { MAX_HALVINGS = 160 };

typedef struct wave_sum {
    outer_integral *integral;
    double share;
    double rest; /* of the share */
} wave_sum;

/* Adds the waiting edge, less that of the next panel. Between two fast panels p all but cancels.
 * The two must share one carrier for that, since each rounds a huge phase in its own way. */
static void join(outer_integral *integral, const wave_edge next[static RING_ENDS])
{
    for (int end = BOTTOM; end <= TOP; end++) {
        const wave_edge *last = &integral->edge[end];
        const wave_edge *either = last->gain > 0.0 ? last : &next[end];
        for (int part = POTENTIAL; part <= ray_job_last_integrand(&integral->job); part++) {
            int quantity = quantity_of(part);
            double complex step =
                complex_product(last->p[part] - next[end].p[part], either->carrier);
            double rounding = RANDOM_ROUNDING * either->gain;
            integral->value[part] += cimag(step);
            integral->rounding_squared[quantity] += rounding * rounding * complex_norm(step);
            integral->wave_rounding[quantity] +=
                ray_job_common_rounding(&integral->job) * either->gain * step;
        }
        integral->edge[end] = (wave_edge){0};
    }
}

static void leave_edge(outer_integral *integral)
{
    const wave_edge none[RING_ENDS] = {0};
    join(integral, none);
}

static void accept(outer_integral *integral, const wave_panel *panel, const wave_integral *found)
{
    if (direction_distance(integral->edge_at, panel->low) != 0.0) {
        leave_edge(integral);
    }
    join(integral, found->low);
    integral->edge_at = panel->high;
    memcpy(integral->edge, found->high, sizeof integral->edge);
    for (int part = 0; part < INTEGRANDS; part++) {
        integral->value[part] += found->value[part];
    }
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        integral->truncation[quantity] += found->truncation[quantity];
        integral->rounding_squared[quantity] += found->rounding_squared[quantity];
        integral->wave_rounding[quantity] += found->common_rounding[quantity];
    }
}

/* What a panel's halves need to know of it. */
typedef struct ancestry {
    int halvings;
    double error[QUANTITIES];
    int stalls[QUANTITIES]; /* halvings in a row that left the error as noise would */
} ancestry;

/* Adds a panel to the ancestry, and returns the part of the tolerance taken by errors that halving
 * would mend. A NaN, which flags the point, asks for none. */
static double need_of(const outer_integral *integral, const wave_integral *found, ancestry *line)
{
    double need = 0.0;
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        double error = found->truncation[quantity];
        bool stalled = error < NOISE_REACH * sqrt(found->rounding_squared[quantity]) &&
                       error * NOISE_GAIN > line->error[quantity];
        line->stalls[quantity] = stalled ? line->stalls[quantity] + 1 : 0;
        line->error[quantity] = error;
        if (line->stalls[quantity] < NOISE_HALVINGS) {
            need = fmax(need, error / integral->tolerance[quantity]);
        }
    }
    line->halvings++;
    return need;
}

static void cover(wave_sum *sum, wave_panel panel, ancestry line)
{
    outer_integral *integral = sum->integral;
    double allowed = fmax(PART_OF_REST * sum->rest, PART_OF_WHOLE * sum->share);
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        panel.aim[quantity] = allowed * integral->tolerance[quantity];
    }
    wave_integral found;
    integral->wave_kernel(&integral->job, &panel, &found);
    integral->eta_evaluations += WAVE_NODES;
    bool may_halve = work_spend(integral->work, WAVE_NODES) && line.halvings < MAX_HALVINGS;
    double need = need_of(integral, &found, &line);
    if (need > allowed && may_halve) {
        wave_panel upper = panel;
        panel.high = upper.low = direction_between(panel.low, panel.high, 0.5);
        cover(sum, panel, line);
        cover(sum, upper, line);
        return;
    }
    accept(integral, &panel, &found);
    sum->rest -= need;
    if (need > allowed) {
        integral->limit_reached = ETAWAKE_CAUSE_WAVES;
    }
}

/* The table's panels are the first ones, since Phi has no structure within them. */
double waves_integrate(outer_integral *integral, direction low, direction high, double share)
{
    const ray_job *job = &integral->job;
    const response_panel *next = response_table_find(job->table, job->table->panels, low);
    bool split = direction_distance(low, job->crossing) > 0.0;
    wave_sum sum = {integral, share, share};
    for (; direction_distance(low, high) > 0.0; next++) {
        wave_panel panel = {
            next, low, direction_distance(next->high, high) > 0.0 ? next->high : high, {0}};
        bool behind = job->x * next->damped_side < 0.0;
        if (direction_distance(panel.low, panel.high) > 0.0 && (split || behind)) {
            cover(&sum, panel, (ancestry){.error = {INFINITY, INFINITY}});
        }
        low = panel.high;
    }
    return fmax(sum.rest, 0.0);
}

void waves_finish(outer_integral *integral)
{
    leave_edge(integral);
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        integral->common_rounding[quantity] +=
            sqrt(complex_norm(integral->wave_rounding[quantity]));
    }
}
