#include "plasma/scales.h"

#include <math.h>

#include "base/abi_struct.h"
#include "base/float_state.h"
#include "plasma/cold.h"
#include "plasma/symmetry.h"

/* An opaque species does not say how cold it is. Its response is searched from this u up. */
#define UNKNOWN_LAYER (1.0 / 1024)

/* A Maxwellian's friction goes as V/(c v_th)^3 when V is small, with c^3 = 3 sqrt(pi/2). */
#define FRICTION_WIDTH 1.555

/* A hump responds to its width along u, and to u V over that. */
plasma_layers plasma_layers_of(const etawake_plasma *plasma, double speed)
{
    plasma_layers layers = {plasma->opaque ? UNKNOWN_LAYER : 1.0, 1.0};
    for (hump_walk at = {0}; plasma_next_hump(plasma, &at);) {
        const velocity_hump *own = &at.hump;
        double flatness = own->along / own->across;
        layers.u =
            fmin(layers.u, own->across / fmax(fabs(speed - own->drift) + own->relief.peaks.along,
                                              own->along));
        layers.rest = fmin(layers.rest, flatness * flatness);
    }
    return layers;
}

/* Speeds across a magnetic field blur the screening only by the size of the orbits. */
static double screening_width(const species_traits *own)
{
    double share = traits_are_magnetised(own) ? fmin(own->omega_p / own->omega_c, 1.0) : 1.0;
    return fmax(own->along, share * own->across);
}

/* omega_p / sqrt((stretch v_th)^2 + V^2) for a kinetic species. For a Lorentzian that is the root
 * of |Phi(1)|, which therefore stands in for any other kind. */
static double wavenumber_seen(const plasma_species *species, double speed, double stretch)
{
    const species_traits *own = &species->traits;
    if (own->kinetic) {
        return own->omega_p / hypot(stretch * screening_width(own), traits_flow_speed(own, speed));
    }
    return sqrt(cabs(species_response(species, speed, direction_of(1.0))));
}

double plasma_screening_wavenumber(const etawake_plasma *plasma, double speed)
{
    double k = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        k = hypot(k, wavenumber_seen(&plasma->species[n], speed, 1.0));
    }
    return k;
}

double plasma_wake_wavelength(const etawake_plasma *plasma, double speed)
{
    double k = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        double flow = traits_flow_speed(&species->traits, speed);
        if (species->traits.kinetic && flow > species->traits.thermal_speed) {
            k = hypot(k, species->traits.omega_p / flow);
        }
    }
    return k > 0.0 ? 2 * PI / k : 0.0;
}

double plasma_debye_length(const etawake_plasma *plasma)
{
    double k = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        k = hypot(k, species->traits.kinetic
                         ? species->traits.omega_p / species->traits.thermal_speed
                         : species->traits.k_static);
    }
    return k > 0.0 ? 1 / k : 0.0;
}

double plasma_largest_debye_wavenumber(const etawake_plasma *plasma)
{
    double k = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        k = hypot(k, own->kinetic ? own->omega_p / fmin(own->along, own->across) : own->k_static);
    }
    return k;
}

/* Roughly the drag over the Coulomb logarithm: omega_p^2 V / ((c v_th)^2 + V^2)^(3/2), summed. */
static vector3 friction(const etawake_plasma *plasma, double speed)
{
    vector3 sum = {0};
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        double flow = traits_flow_speed(own, speed);
        if (traits_feel_motion(own) && flow > 0.0) {
            double k = wavenumber_seen(&plasma->species[n], speed, FRICTION_WIDTH);
            sum = vector_add(sum, k * k / hypot(FRICTION_WIDTH * screening_width(own), flow),
                             traits_flow(own, speed));
        }
    }
    return sum;
}

/* Where the mean flow cancels, the drag decides. */
static vector3 wake_direction(const etawake_plasma *plasma, double speed, const plasma_frame *frame)
{
    vector3 pull = friction(plasma, speed);
    if (frame->symmetry == ETAWAKE_ABOUT_X) {
        return vector_scale(UNIT_X, pull.x < 0.0 ? 1.0 : -1.0);
    }
    vector3 flow = plasma_mean_flow(plasma, (vector3){speed, 0.0, 0.0});
    flow = vector_length(flow) > 0.0 ? flow : vector_length(pull) > 0.0 ? pull : frame->axis;
    if (frame->symmetry == ETAWAKE_ROTATED) {
        return vector_scale(frame->axis, vector_dot(flow, frame->axis) < 0.0 ? 1.0 : -1.0);
    }
    return vector_scale(vector_unit(flow), -1.0);
}

etawake_code etawake_plasma_scales(const etawake_plasma *plasma, double speed,
                                   etawake_scales *scales, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    etawake_scales own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_scales, wake_side),
                                        scales, "etawake_scales", error);
    oriented_plasma oriented;
    etawake_plasma warmed;
    code = code == ETAWAKE_OK ? plasma_check(plasma, speed, error) : code;
    code = code == ETAWAKE_OK ? plasma_orient(plasma, speed, &oriented, error) : code;
    code = code == ETAWAKE_OK ? cold_stand_in(plasma, speed, &warmed, error) : code;
    if (code == ETAWAKE_OK) {
        own.screening_length = 1 / plasma_screening_wavenumber(&warmed, speed);
        vector_store(own.wake_direction, wake_direction(&warmed, speed, &oriented.frame));
        own.wake_side = own.wake_direction[0] > 0.0 ? 1.0 : -1.0;
        own.symmetry = (int)oriented.frame.symmetry;
        abi_struct_write(scales, &own, sizeof own);
    }
    return code;
}
