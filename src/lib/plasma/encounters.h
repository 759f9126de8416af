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

/* The flow itself, unless it is so slow that the pull is in proportion to it. It is then made just
 * that fast. */
vector3 encounters_usable_flow(const species_traits *own, vector3 flow);

/* Those faster than `least_speed`, of a kinetic species that the charge moves through at a usable
 * flow. False if memory runs out. Release the items with free, even then. */
bool encounters_find(const plasma_species *species, vector3 flow, double least_speed,
                     encounter_list *list);

#endif
