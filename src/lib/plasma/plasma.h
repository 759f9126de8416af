/* A plasma: its species, what they have in common, and their summed response. */
#ifndef ETAWAKE_PLASMA_H
#define ETAWAKE_PLASMA_H

#include "base/work.h"
#include "models/batch.h"
#include "models/model.h"
#include "plasma/direction.h"
#include "plasma/state.h"

typedef struct plasma_species {
    int model; /* its place in the list of models */
    etawake_species parameters;
    species_traits traits;
    model_state *state; /* NULL if the model keeps none */
} plasma_species;

/* Makes the traits follow a change of the parameters. */
void species_update_traits(plasma_species *species);

/* The growth that the user lets pass, which depends on the charge; see plasma/accepted_growth.h. */
typedef struct accepted_growth {
    double rate; /* 0 unless the plasma is unstable, and was accepted */
    double speed;
} accepted_growth;

struct etawake_plasma {
    int count;
    plasma_species species[ETAWAKE_MAX_SPECIES];
    response_dependence dependence; /* the widest of the species' */
    response_domain domain;         /* the narrowest */
    vector3 field;                  /* the unit vector along the magnetic field, or 0 without one */
    vector3 field_given;            /* its direction once a species feels it; 0 means x */
    bool opaque;                    /* if any species is */
    bool off_axis;                  /* if a drift, an axis or the field is not along x */
    bool certified;                 /* as stable, or as growing no faster than was accepted */
    bool si;                        /* for the units in messages */
    accepted_growth accepted;
    cancel_hook cancel;
};

/* As etawake_plasma_add. A `state` that is not NULL is the species' own, made beforehand. */
etawake_code plasma_add(etawake_plasma *plasma, const etawake_species *species, model_state *state,
                        etawake_error *error);

/* A plasma holds the states of the species that were added to it. A copy by value only borrows
 * them. One that may outlive its original, as a plan's does, holds them too until it is done. */
void plasma_hold(const etawake_plasma *plasma);
void plasma_release(const etawake_plasma *plasma);

/* Replaces the cold quantum gases of a copy by their stand-ins; see fill_blurred_state. The copy
 * then holds its states, even if memory runs out and this returns false. */
bool plasma_blur(etawake_plasma *plasma, double distance, double sharpness);

/* A budget that asks the plasma's cancel function after each `interval` of work. */
static inline work_budget plasma_work(const etawake_plasma *plasma, uint64_t limit,
                                      uint64_t interval)
{
    return (work_budget){.cancel = plasma->cancel, .limit = limit, .interval = interval};
}

static inline bool plasma_has_field(const etawake_plasma *plasma)
{
    return vector_dot(plasma->field, plasma->field) > 0.0;
}

/* The unit vector that the response of species n singles out, or 0. */
static inline vector3 plasma_species_axis(const etawake_plasma *plasma, int n)
{
    const species_traits *own = &plasma->species[n].traits;
    return traits_are_magnetised(own) ? plasma->field : own->axis;
}

/* `index` is below traits.humps. Of an opaque species, this gives only the drift. */
static inline velocity_hump species_hump(const plasma_species *species, int index)
{
    const species_traits *own = &species->traits;
    return own->humps > 1
               ? models_baseline[species->model]->hump(&species->parameters, own, index)
               : (velocity_hump){own->omega_p, own->drift, own->along, own->across, own->relief};
}

/* A walk over the humps of all species. It starts from zeros. */
typedef struct hump_walk {
    int species;
    int next; /* of that species' humps */
    velocity_hump hump;
} hump_walk;

/* False after the last. */
static inline bool plasma_next_hump(const etawake_plasma *plasma, hump_walk *at)
{
    for (; at->species < plasma->count; at->species++, at->next = 0) {
        if (at->next < plasma->species[at->species].traits.humps) {
            at->hump = species_hump(&plasma->species[at->species], at->next++);
            return true;
        }
    }
    return false;
}

/* Over the humps. Without any, each range is empty. */
typedef struct speed_ranges {
    double slowest; /* peak, along x */
    double fastest;
    double narrowest; /* width, in any direction */
    double widest;
    double ring; /* the furthest that a peak lies from its hump's axis */
} speed_ranges;

/* The most by which peaks differ along any direction. Without that, no distribution has a dip. */
static inline double speed_spread(const speed_ranges *ranges)
{
    return ranges->fastest - ranges->slowest + 2 * ranges->ring;
}

/* A peak's speed is that of a charge which keeps step with it in waves along u. */
speed_ranges plasma_speed_ranges(const etawake_plasma *plasma, double u);

/* Refuses a missing or empty plasma, and a speed that is out of range or that it cannot have. */
etawake_code plasma_check(const etawake_plasma *plasma, double speed, etawake_error *error);

/* "collisions", or what else makes P depend on |k|. */
const char *plasma_dependence_cause(const etawake_plasma *plasma);

/* Fills in the batch's answers, for `count` species together. */
typedef void dielectric_kernel(const plasma_species *species, int count, mode_batch *batch);
KERNEL_DECLARE(dielectric_kernel, dielectric_respond);

/* ---- For a plasma whose response depends on the direction alone ---- */

/* Phi(u) for a charge at `speed`. Where Im Phi is lost in rounding it still has the true sign, so
 * that csqrt gives the root on the damped side. `size`, unless NULL, gets the sum of the sizes of
 * the terms, which sets the rounding error. */
double complex plasma_response(const etawake_plasma *plasma, double speed, direction at,
                               double *size);

/* One species' own Phi(u), whose imaginary part may underflow. */
double complex species_response(const plasma_species *species, double speed, direction at);

/* Im Phi(u) over the sum of the sizes of the humps' parts, even where they all underflow. */
double plasma_damping_balance(const etawake_plasma *plasma, double speed, double u);

/* Stores each species' part of Im Phi(u), which add up to 1, even where they all underflow. Returns
 * Im Phi to the same relative precision, and stores that in `precision`. */
double plasma_damping_parts(const etawake_plasma *plasma, double speed, direction at,
                            double parts[static ETAWAKE_MAX_SPECIES], double *precision);

#endif
