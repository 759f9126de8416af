/* One species' drag from binary collisions, in a screened potential that is matched to the wake.
 * docs/models.md derives it. */
#ifndef ETAWAKE_CLOSE_COLLISIONS_H
#define ETAWAKE_CLOSE_COLLISIONS_H

#include "plasma/encounters.h"

/* The charge and one of the species' particles, in any consistent units. */
typedef struct collision_pair {
    double coupling;   /* their Coulomb energy times their distance; negative if they attract */
    double mass;       /* of the species' particle */
    double mass_ratio; /* that over the charge's mass, or 0 */
    double hbar;
    double radius; /* of a grain, or 0. What it collects is then left out of the collisions */
} collision_pair;

typedef struct collision_share {
    vector3 force;
    double k_max; /* given, or Bloch's at its mean logarithm; INFINITY for a quantum gas */
    /* The part of the stopping power that the charge gets back by recoil, as a force. */
    double recoil;
    /* How much larger the force could be: because a strong charge is not screened linearly, and
     * because gyration or the gas cuts close collisions short. */
    double screening_doubt;
    double orbit_doubt;
} collision_share;

/* The caller sets the first four members, and collisions_begin the rest. */
typedef struct species_collisions {
    const plasma_species *species;
    collision_pair pair;
    double speed;       /* of the charge */
    double k_screening; /* roughly, of the potential that this species meets */

    encounter_list met;
    double *log_cutoffs;  /* Bloch's, for each of those */
    double strength;      /* the sum of the pulls times this is the force, over the logarithm */
    double typical_speed; /* of the collisions that make the force */
    double bloch_cutoff;
} species_collisions;

/* False if memory runs out. Call collisions_end, even then. */
bool collisions_begin(species_collisions *own);
void collisions_end(species_collisions *own);

/* The cut-off at which collisions_count needs the species' linear share, or 0 for one that is lost
 * in rounding. */
double collisions_matching_cutoff(const species_collisions *own);
etawake_code collisions_count(const species_collisions *own, vector3 linear, collision_share *share,
                              etawake_error *error);

/* The recoil that goes with a linear share, which is taken as it is. */
double collisions_recoil(const species_collisions *own, vector3 linear);

#endif
