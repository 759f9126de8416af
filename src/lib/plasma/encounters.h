/* The speeds at which a species' particles meet the charge: a rule for means over collisions. */
#ifndef ETAWAKE_ENCOUNTERS_H
#define ETAWAKE_ENCOUNTERS_H

#include "plasma/plasma.h"

/* With w the charge's velocity relative to a particle, and g any smooth function of its length, the
 * mean of g w/|w|^3 is the sum of g `pull`, and that of g/|w| is the sum of g `inverse_speed`. */
typedef struct encounter {
    double speed;
    vector3 pull;
    double inverse_speed;
} encounter;

typedef struct encounter_list {
    size_t count;
    encounter *items;
    vector3 pull; /* their sums */
    double inverse_speed;
} encounter_list;

/* Of a kinetic species, for a charge that moves through it at `flow`, which is not 0. False if
 * memory runs out. Release the items with free, even then. */
bool encounters_find(const plasma_species *species, vector3 flow, encounter_list *list);

#endif
