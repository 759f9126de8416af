/* The drag on a real particle, for which each species has a cut-off or else close collisions. */
#ifndef ETAWAKE_STOPPING_H
#define ETAWAKE_STOPPING_H

#include "analysis/close_collisions.h"
#include "base/bunch.h"

typedef struct stopping_species {
    double k_max;        /* 0 to count its close collisions. Only a quantum gas may have INFINITY */
    collision_pair pair; /* unused with a k_max, unless the particle has a mass */
    double electron_speed; /* the thermal speed of the electrons that a static species stands for */
} stopping_species;

typedef struct stopping_task {
    const etawake_plasma *plasma;
    double speed;
    bool wants_shares; /* needed unless all species have one k_max, or none has any */
    bool by_carriers;  /* see drag_part; it is so anyway if no species has a k_max */
    stopping_species species[ETAWAKE_MAX_SPECIES]; /* in the plasma's order */
    bunch_size bunch; /* a bunch has no cut-offs and no close collisions, so `species` is unread */
} stopping_task;

/* Forces are for a unit charge, like those of linear response. */
typedef struct stopping_result {
    vector3 force;
    double error; /* relative, of a linear drag across a magnetic field; otherwise 0 */
    collision_share shares[ETAWAKE_MAX_SPECIES];
} stopping_result;

etawake_code stopping_find(const stopping_task *task, stopping_result *found, etawake_error *error);

#endif
