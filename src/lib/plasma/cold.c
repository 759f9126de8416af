#include "plasma/cold.h"

#include <math.h>

/* Over the speed of the flow. Heat changes phi/phi_0 by about the square of v_th x/(V y), so off
 * the singular axis, of this angle, by no more than 1e-16. */
#define STAND_IN_SPEED 1e-20
#define SINGULAR_ANGLE 1e-12

/* Over the plasma's other speeds. The margin of stability changes by this much at most. */
#define STAND_IN_SPEED_ALONE 1e-12

static bool is_cold(const plasma_species *species)
{
    return species->traits.kinetic && species->traits.along == 0.0;
}

bool cold_is_in(const etawake_plasma *plasma)
{
    bool found = false;
    for (int n = 0; n < plasma->count; n++) {
        found |= is_cold(&plasma->species[n]);
    }
    return found;
}

static void warm(plasma_species *species, double v_th)
{
    species->parameters.v_th = v_th;
    species_update_traits(species);
}

etawake_code cold_stand_in(const etawake_plasma *plasma, double speed, etawake_plasma *warmed,
                           etawake_error *error)
{
    *warmed = *plasma;
    for (int n = 0; n < plasma->count; n++) {
        if (!is_cold(&plasma->species[n])) {
            continue;
        }
        double flow = traits_flow_speed(&plasma->species[n].traits, speed);
        if (STAND_IN_SPEED * flow < SMALLEST_PARAMETER) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "a species has zero temperature, and the charge's speed relative to it is "
                        "%g, so it screens the charge completely; give the species a temperature, "
                        "or make that speed %g or more",
                        flow, SMALLEST_PARAMETER / STAND_IN_SPEED);
        }
        warm(&warmed->species[n], STAND_IN_SPEED * flow);
    }
    return ETAWAKE_OK;
}

void cold_stand_in_alone(const etawake_plasma *plasma, double other_speed, etawake_plasma *warmed)
{
    *warmed = *plasma;
    speed_ranges ranges = plasma_speed_ranges(plasma, 1.0);
    ranges.widest = fmax(ranges.widest, other_speed);
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        if (is_cold(&plasma->species[n])) {
            double others =
                fmax(ranges.fastest - ranges.slowest, own->driven ? fabs(own->drift) : 0);
            warm(&warmed->species[n],
                 fmax(STAND_IN_SPEED_ALONE * fmax(others, ranges.widest), SMALLEST_PARAMETER));
        }
    }
}

bool cold_is_singular(const etawake_plasma *plasma, double speed, double x, double y)
{
    bool singular = false;
    for (int n = 0; n < plasma->count && fabs(y) <= SINGULAR_ANGLE * fabs(x); n++) {
        const plasma_species *species = &plasma->species[n];
        singular |= is_cold(species) && x != 0.0 && (x < 0.0) == (speed > species->traits.drift);
    }
    return singular;
}
