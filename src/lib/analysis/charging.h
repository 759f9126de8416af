/* The floating potential of a grain, at which the currents to it cancel. All is in SI. */
#ifndef ETAWAKE_CHARGING_H
#define ETAWAKE_CHARGING_H

#include "plasma/plasma.h"

typedef struct charging_species {
    const plasma_species *kinetic; /* NULL for a Maxwellian at rest, with that temperature */
    double density;
    double charge;
    double mass;
    double temperature;
    double collision_rate; /* with the gas */
} charging_species;

/* It has species of both signs, and collection_find takes each kinetic one. */
typedef struct charging_task {
    double radius;
    double speed;
    double screening_length;
    cancel_hook cancel;
    int count;
    charging_species species[ETAWAKE_MAX_SPECIES];
} charging_task;

etawake_code charging_find_potential(const charging_task *task, double *potential,
                                     etawake_error *error);

/* Within this distance, the grain's screened potential exceeds the species' T + m V^2. It is 0 for
 * a species that is repelled. */
double charging_well_radius(const charging_task *task, int index, double potential);

/* Of a particle with that energy, between its collisions with the gas. It may be infinite. */
double charging_free_path(const charging_task *task, int index);

#endif
