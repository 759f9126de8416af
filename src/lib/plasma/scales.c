/* The speeds, lengths and angles on which a plasma responds. */
#include <math.h>

#include "plasma/plasma.h"
#include "base/failure.h"
#include "base/abi_struct.h"

/* A custom species does not say how cold it is. Its response is searched from this u up. */
#define UNKNOWN_LAYER (1.0 / 1024)

/* A Maxwellian's friction goes as V/(c v_th)^3 when V is small, with c^3 = 3 sqrt(pi/2). */
#define FRICTION_WIDTH 1.555

species_widths species_widths_of(const etawake_species *species)
{
    double along = species->v_th;
    if (species->model == ETAWAKE_KAPPA) {
        along *= sqrt((species->kappa - 1.5) / (species->kappa - 0.5));
    }
    double across = species->v_th_perp > 0.0 ? species->v_th_perp : along;
    return (species_widths){along, across, fmin(along, across), fmax(along, across)};
}

/* A species responds to u V/sigma and to sigma^2 = (u along)^2 + (1 - u^2) across^2. */
plasma_layers plasma_layers_of(const etawake_plasma *plasma, double speed)
{
    plasma_layers layers = {1.0, 1.0};
    for (int n = 0; n < plasma->count; n++) {
        const etawake_species *species = &plasma->species[n].parameters;
        species_widths widths = species_widths_of(species);
        if (species->response != NULL) {
            layers.u = fmin(layers.u, UNKNOWN_LAYER);
        } else if (widths.along > 0.0) {
            double fastest = fmax(fabs(speed - species->drift), widths.along);
            double flatness = widths.along / widths.across;
            layers.u = fmin(layers.u, widths.across / fastest);
            layers.rest = fmin(layers.rest, flatness * flatness);
        }
    }
    return layers;
}

/* k^2 adds k_D^2 for a static species and omega_p^2/(v_th^2 + V^2) for a kinetic one. For a
 * Lorentzian that is |Phi(1)|, which therefore stands in for a custom species. */
double plasma_screening_wavenumber(const etawake_plasma *plasma, double speed)
{
    double k = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        const etawake_species *own = &species->parameters;
        double velocity = speed - own->drift;
        if (own->v_th > 0.0) {
            k = hypot(k, own->omega_p / hypot(species_widths_of(own).widest, velocity));
        } else {
            k = hypot(k, sqrt(cabs(species->model->response(own, velocity, 1.0, 0.0))));
        }
    }
    return k;
}

/* Roughly the drag over the Coulomb logarithm: omega_p^2 V / ((c v_th)^2 + V^2)^(3/2), summed. */
static double friction(const etawake_plasma *plasma, double speed)
{
    double sum = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        const etawake_species *own = &species->parameters;
        double velocity = speed - own->drift;
        if (own->v_th > 0.0) {
            double reach = hypot(FRICTION_WIDTH * species_widths_of(own).widest, velocity);
            sum += (own->omega_p / reach) * (own->omega_p / reach) * (velocity / reach);
        } else if (own->response != NULL && velocity != 0.0) {
            sum += copysign(cabs(species->model->response(own, velocity, 1.0, 0.0)), velocity);
        }
    }
    return sum;
}

etawake_code etawake_plasma_scales(const etawake_plasma *plasma, double speed,
                                   etawake_scales *scales, etawake_error *error)
{
    etawake_scales own;
    etawake_code code = versioned_read(&own, sizeof own, SIZE_THROUGH(etawake_scales, wake_side),
                                       scales, "etawake_scales", error);
    if (code == ETAWAKE_OK) {
        code = plasma_check(plasma, speed, error);
    }
    if (code == ETAWAKE_OK) {
        scales->screening_length = 1 / plasma_screening_wavenumber(plasma, speed);
        scales->wake_side = friction(plasma, speed) < 0.0 ? 1.0 : -1.0;
    }
    return code;
}
