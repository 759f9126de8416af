#include "plasma/space_response.h"

/* Of a vector's length: what turning it leaves in a component that should be 0. */
#define TURNING_ROUNDING 1e-14

static int find_lead(const etawake_plasma *plasma, double speed)
{
    int lead = 0;
    double fastest = -1.0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        double ratio =
            own->kinetic ? traits_flow_speed(own, speed) / fmin(own->along, own->across) : -1.0;
        lead = ratio > fastest ? n : lead;
        fastest = fmax(fastest, ratio);
    }
    return lead;
}

/* Turns the axes so that the vector lies in the plane of the first two. False if it is along the
 * pole. */
static bool turn_towards(vector3 vector, axes3 *axes)
{
    vector3 normal = vector_cross(axes->pole, vector);
    if (!(vector_length(normal) > TURNING_ROUNDING * vector_length(vector))) {
        return false;
    }
    axes->second = vector_unit(normal);
    axes->first = vector_cross(axes->second, axes->pole);
    return true;
}

static axes3 find_axes(const etawake_plasma *plasma, double speed, int lead)
{
    axes3 axes = axes_about(plasma_has_field(plasma) ? plasma->field : UNIT_X);
    bool turned = turn_towards(traits_flow(&plasma->species[lead].traits, speed), &axes);
    for (int n = 0; n < plasma->count && !turned; n++) {
        const species_traits *own = &plasma->species[n].traits;
        turned = own->kinetic &&
                 (turn_towards(traits_flow(own, speed), &axes) || turn_towards(own->axis, &axes));
    }
    if (!turned) {
        (void)turn_towards(UNIT_X, &axes);
    }
    return axes;
}

static vector3 resolve(const axes3 *axes, vector3 vector)
{
    vector3 parts = axes_resolve(axes, vector);
    double least = TURNING_ROUNDING * vector_length(vector);
    return (vector3){parts.x, fabs(parts.y) > least ? parts.y : 0.0,
                     fabs(parts.z) > least ? parts.z : 0.0};
}

/* A field-driven species is symmetric about x in the frame of its gas, where the charge rests. */
static void take_species(space_medium *medium, int index, double speed)
{
    plasma_species *species = &medium->still.plasma.species[index];
    const species_traits *own = &species->traits;
    etawake_species *given = &species->parameters;
    vector3 axis = plasma_species_axis(&medium->still.plasma, index);
    if (own->driven) {
        vector3 drift = {given->drift, given->drift_y, given->drift_z};
        medium->axis[index] = resolve(&medium->axes, vector_unit(drift));
        given->drift = vector_length(drift);
    } else {
        medium->axis[index] = resolve(&medium->axes, axis);
        medium->flow[index] =
            own->kinetic ? resolve(&medium->axes, (vector3){speed - given->drift, -given->drift_y,
                                                            -given->drift_z})
                         : (vector3){0};
        given->drift = 0.0;
    }
    if (vector_length(medium->axis[index]) == 0.0) {
        medium->axis[index] = UNIT_X;
    }
    given->drift_y = given->drift_z = 0.0;
    vector_store(given->axis, (vector3){0});
    species_update_traits(species);
    medium->mirrored &= medium->axis[index].z == 0.0 && medium->flow[index].z == 0.0;
}

void space_medium_make(const etawake_plasma *plasma, double speed, isa set, space_medium *medium)
{
    *medium = (space_medium){.lead = find_lead(plasma, speed), .mirrored = true};
    dielectric_make(plasma, speed, set, &medium->still);
    medium->axes = find_axes(plasma, speed, medium->lead);
    medium->motion = resolve(&medium->axes, UNIT_X);
    for (int n = 0; n < plasma->count; n++) {
        take_species(medium, n, speed);
    }
}

/* Models take k_x >= 0, and the wave -k at -conj(omega) has the conjugate P. */
void space_respond(const space_medium *medium, int species, const space_waves *waves, bool sized,
                   mode_batch *batch)
{
    const vector3 axis = medium->axis[species];
    const vector3 flow = medium->flow[species];
    double sense[MODE_BATCH];
    mode_batch_start(batch, 0.0, sized);
    batch->count = waves->count;
    for (int n = 0; n < waves->count; n++) {
        double along = vector_dot(waves->k[n], axis);
        vector3 across = vector_add(waves->k[n], -along, axis);
        sense[n] = copysign(1.0, along);
        batch->k_x_re[n] = fabs(along);
        batch->k_x_im[n] = 0.0;
        batch->k_perp[n] = sqrt(vector_dot(across, across));
        batch->omega_re[n] = sense[n] * (creal(waves->omega[n]) + vector_dot(waves->k[n], flow));
        batch->omega_im[n] = cimag(waves->omega[n]);
    }
    medium->still.kernel(&medium->still.plasma.species[species], 1, batch);
    for (int n = 0; n < waves->count; n++) {
        batch->p_im[n] *= sense[n];
    }
}
