/* Each species brings the current of collection.h. A particle that meets the gas inside the grain's
 * well of radius R falls in too, which adds (4 pi/3) R^3 n nu of them in each second. */
#include "analysis/charging.h"

#include "analysis/collection.h"
#include "base/failure.h"

/* The potential is sought from the species' largest energy over its charge, by factors of 2. */
enum { MOST_DOUBLINGS = 64, MOST_NARROWINGS = 200, LAMBERT_STEPS = 8 };

/* Relative, of the potential. The currents are good to about this. */
#define FOUND 1e-11

static vector3 flow_of(const charging_task *task, int index)
{
    const plasma_species *kinetic = task->species[index].kinetic;
    return kinetic != NULL ? traits_flow(&kinetic->traits, task->speed) : (vector3){0};
}

/* (T + m V^2)/m. A degenerate gas has the T of a classical one that screens as it does. */
static double square_speed(const charging_task *task, int index)
{
    const charging_species *own = &task->species[index];
    vector3 flow = flow_of(task, index);
    return own->kinetic != NULL
               ? pow(own->kinetic->traits.thermal_speed, 2) + vector_dot(flow, flow)
               : own->temperature / own->mass;
}

/* Solves w exp(w) = x for x > 0, by Newton's steps on its logarithm. Five reach rounding. */
static double lambert(double x)
{
    double w = log1p(x);
    for (int n = 0; n < LAMBERT_STEPS; n++) {
        w *= (1 + log(x / w)) / (1 + w);
    }
    return w;
}

double charging_well_radius(const charging_task *task, int index, double potential)
{
    const charging_species *own = &task->species[index];
    double bare_radius =
        -own->charge * potential * task->radius / (own->mass * square_speed(task, index));
    return bare_radius > 0.0
               ? task->screening_length * lambert(bare_radius / task->screening_length)
               : 0.0;
}

double charging_free_path(const charging_task *task, int index)
{
    return sqrt(square_speed(task, index)) / task->species[index].collision_rate;
}

typedef struct current_balance {
    const charging_task *task;
    collected_flux uncharged[ETAWAKE_MAX_SPECIES]; /* which serves for any attraction */
    bool lacks_memory;
} current_balance;

static double mean_speed(current_balance *balance, int index, double potential)
{
    const charging_species *own = &balance->task->species[index];
    double barrier = 2 * own->charge * potential / own->mass;
    if (own->kinetic == NULL) {
        return collection_at_rest(sqrt(own->temperature / own->mass), barrier);
    }
    collected_flux flux = balance->uncharged[index];
    if (barrier <= 0.0) {
        return flux.speed - barrier * flux.inverse_speed;
    }
    balance->lacks_memory |=
        !collection_find(own->kinetic, flow_of(balance->task, index), barrier, &flux);
    return flux.speed;
}

/* The logarithm of the positive current over the negative one, which falls as the potential rises.
 * It is infinite where a species cannot reach the grain. */
static double imbalance(current_balance *balance, double potential)
{
    const charging_task *task = balance->task;
    double currents[2] = {0.0, 0.0}; /* over pi a^2 */
    for (int n = 0; n < task->count; n++) {
        const charging_species *own = &task->species[n];
        double well = own->collision_rate > 0.0 ? charging_well_radius(task, n, potential) : 0.0;
        double trapped = 4.0 / 3 * well * pow(well / task->radius, 2) * own->collision_rate;
        currents[own->charge < 0.0] +=
            fabs(own->charge) * own->density * (mean_speed(balance, n, potential) + trapped);
    }
    return log(currents[0] / currents[1]);
}

/* The imbalance has opposite signs at the two ends. */
typedef struct root_bracket {
    double ends[2];
    double values[2];
} root_bracket;

static bool enclose(current_balance *balance, root_bracket *root)
{
    const charging_task *task = balance->task;
    double volts = 0.0;
    for (int n = 0; n < task->count; n++) {
        const charging_species *own = &task->species[n];
        volts = fmax(volts, own->mass * square_speed(task, n) / fabs(own->charge));
    }
    for (int n = 0; n < MOST_DOUBLINGS; n++) {
        root->ends[1] = copysign(ldexp(volts, n), root->values[0]);
        root->values[1] = imbalance(balance, root->ends[1]);
        if (root->values[0] * root->values[1] <= 0.0) {
            return true;
        }
        root->ends[0] = root->ends[1];
        root->values[0] = root->values[1];
    }
    return false;
}

/* False position, in which an end that stays has its value halved (the Illinois rule). The second
 * end is the newest. */
static bool narrow(current_balance *balance, root_bracket *root)
{
    for (int n = 0; n < MOST_NARROWINGS && !cancel_is_asked(balance->task->cancel); n++) {
        double width = root->ends[0] - root->ends[1];
        if (fabs(width) <= FOUND * fabs(root->ends[1]) || fabs(root->values[1]) <= FOUND / 100) {
            return true;
        }
        double change = root->values[1] - root->values[0];
        double next = root->ends[1] + width * (isfinite(change) ? root->values[1] / change : 0.5);
        double value = imbalance(balance, next);
        bool crossed = (value < 0.0) != (root->values[1] < 0.0);
        *root = (root_bracket){{root->ends[crossed], next},
                               {crossed ? root->values[1] : root->values[0] / 2, value}};
    }
    return false;
}

etawake_code charging_find_potential(const charging_task *task, double *potential,
                                     etawake_error *error)
{
    current_balance balance = {.task = task};
    for (int n = 0; n < task->count; n++) {
        const plasma_species *kinetic = task->species[n].kinetic;
        balance.lacks_memory |= kinetic != NULL && !collection_find(kinetic, flow_of(task, n), 0.0,
                                                                    &balance.uncharged[n]);
    }
    root_bracket root = {.values[0] = imbalance(&balance, 0.0)};
    bool found =
        fabs(root.values[0]) <= FOUND || (enclose(&balance, &root) && narrow(&balance, &root));
    *potential = root.ends[1];
    if (balance.lacks_memory) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the currents to the grain");
    }
    if (cancel_is_asked(task->cancel)) {
        return cancel_failure(error);
    }
    return found ? ETAWAKE_OK
                 : FAIL(error, ETAWAKE_UNSUPPORTED,
                        "cannot find the grain's floating potential: its currents did not balance "
                        "in %d steps; check each species' density, temperature and mass, or set "
                        "the grain's charge yourself",
                        MOST_DOUBLINGS + MOST_NARROWINGS);
}
