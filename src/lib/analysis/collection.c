#include "analysis/collection.h"

#include <stdlib.h>

#include "plasma/encounters.h"

bool collection_find(const plasma_species *species, vector3 flow, double barrier,
                     collected_flux *flux)
{
    *flux = (collected_flux){0};
    vector3 used = encounters_usable_flow(&species->traits, flow);
    encounter_list met;
    bool found = encounters_find(species, used, sqrt(fmax(barrier, 0.0)), &met);
    for (size_t n = 0; n < met.count; n++) {
        double square = met.items[n].speed * met.items[n].speed;
        flux->speed += (square - barrier) * met.items[n].inverse_speed;
        flux->momentum = vector_add(flux->momentum, square * (square - barrier), met.items[n].pull);
    }
    flux->inverse_speed = met.inverse_speed;
    flux->momentum = vector_scale(flux->momentum, vector_length(flow) / vector_length(used));
    free(met.items);
    return found;
}

double collection_at_rest(double v_th, double barrier)
{
    double energy = barrier / (2 * v_th * v_th);
    return sqrt(8 / PI) * v_th * (energy > 0.0 ? exp(-energy) : 1 - energy);
}
