/* The waves that a problem's grid has to resolve. */
#include "problem/sampling.h"

/* What is left of a wave that a bunch makes in place of a point charge. Where the wave vector's
 * part `across` may lie along x, it counts with the bunch's smaller size. */
static double form_factor(bunch_size size, vector3 axis, vector3 along, double across)
{
    bool is_upright = vector_length(axis) > 0 && vector_is_along_x(axis);
    size.across = is_upright ? size.across : fmin(size.along, size.across);
    return bunch_form_factor(size, along.x, hypot(hypot(along.y, along.z), across));
}

static void smooth_over_bunch(bunch_size size, wake_rays *rays)
{
    for (size_t n = 0; n < rays->count; n++) {
        ray_fan *fan = &rays->fans[n];
        fan->weight *= form_factor(size, fan->axis, fan->along, fan->across);
    }
    for (int n = 0; n < rays->others.count; n++) {
        ripple *own = &rays->others.ripples[n];
        own->size *=
            form_factor(size, own->axis, vector_scale(own->axis, own->k_along), own->k_across);
    }
}

/* Rays are traced only in a field that lies along the flow. Turning the field there keeps the band
 * of the plasma's frequencies, and so the lengths of the waves, though not their pattern. False if
 * the plasma has no axis even then. */
static bool align_field(const problem_physics *physics, etawake_plasma *aligned)
{
    double along[3];
    vector_store(along, physics->wake_direction);
    etawake_scales seen = {.size = sizeof seen};
    return etawake_plasma_set_field(aligned, along, NULL) == ETAWAKE_OK &&
           etawake_plasma_scales(aligned, physics->options.speed, &seen, NULL) == ETAWAKE_OK &&
           seen.symmetry != ETAWAKE_OBLIQUE;
}

bool waves_trace(const problem_physics *physics, wake_rays *rays)
{
    *rays = (wake_rays){0};
    etawake_plasma plasma = *physics->plasma;
    if (physics_is_crossed(physics) && !align_field(physics, &plasma)) {
        return true;
    }
    bool traced = rays_trace(&plasma, physics->options.speed, rays);
    smooth_over_bunch(physics_bunch(physics), rays);
    return traced;
}
