/* A drifting Maxwellian. It may have another temperature across an axis, or BGK collisions with a
 * gas that drifts with it. In a magnetic field, which is then its axis, it may have both. */
#include "models/gyration.h"

static const model_parameter axis = {
    PARAMETER(axis),         .dimension = DIMENSION_NUMBER,
    .is_vector = true,       .above = -LARGEST_PARAMETER,
    .zero = ZERO_IS_DEFAULT,
};

static double speed_across(const etawake_species *species)
{
    return species->v_th_perp > 0.0 ? species->v_th_perp : species->v_th;
}

static species_traits traits(const etawake_species *species, const void *state)
{
    (void)state;
    species_traits own = traits_kinetic(species, species->v_th);
    own.across = speed_across(species);
    if (own.across != own.along) {
        own.axis =
            parameter_get(&axis, species) > 0.0 ? vector_unit(vector_load(species->axis)) : UNIT_X;
    }
    return own;
}

/* Real waves with |k| = 1 need no complex arithmetic. */
static void respond_to_real(const etawake_species *species, mode_vectors *modes)
{
    double along = species->v_th;
    double across = speed_across(species);
    vreal over_q[MODE_VECTORS];
    for (int n = 0; n < modes->count; n++) {
        vreal k_x = modes->k_x[n].re * along;
        over_q[n] =
            across == along
                ? vsplat(1 / along)
                : 1.0 / vquick_root(k_x * k_x + modes->k_perp_squared[n] * (across * across));
    }
    for (int n = 0; n < modes->count; n++) {
        vreal k_debye = species->omega_p * over_q[n];
        modes->term[n] =
            vc_times(dispersion_w_real(mode_omega(modes, n, species->drift, 0.0).re * over_q[n]),
                     k_debye * k_debye);
    }
}

/* P = omega_p^2 (k/q)^2 W((omega + i nu)/q), with q^2 = (k_x v_th)^2 + (k_perp v_th_perp)^2, times
 * the BGK factor. */
static void respond(const etawake_species *species, mode_vectors *modes)
{
    if (species->omega_c > 0.0) {
        KERNEL(gyration_respond)(species, false, modes);
        return;
    }
    if (modes->real) {
        respond_to_real(species, modes);
        return;
    }
    double along = species->v_th;
    double across = speed_across(species);
    double rate = species->collision_rate;
    double k_debye = species->omega_p / along;
    for (int n = 0; n < modes->count; n++) {
        vcomplex over_q = vc_scale(modes->inverse_k[n], 1 / along);
        if (across != along) {
            vcomplex square = vc_scale(vc_multiply(modes->k_x[n], modes->k_x[n]), along * along);
            square.re += modes->k_perp_squared[n] * (across * across);
            over_q = vc_reciprocal_root(square);
        }
        vcomplex w = mode_w(modes, vc_multiply(mode_omega(modes, n, species->drift, rate), over_q));
        if (rate > 0.0) {
            w = vc_multiply(w, bgk_factor(mode_omega(modes, n, species->drift, 0.0), rate, w));
        }
        modes->term[n] = across != along ? mode_scaled(modes, n, species->omega_p, over_q, w)
                                         : vc_scale(w, k_debye * k_debye);
    }
}

/* Im P = (omega_p/sigma)^2 sqrt(pi/2) z exp(-z^2/2), with z = uV/sigma and sigma = q/k. */
static double log_damping(const etawake_species *species, const velocity_hump *hump,
                          double velocity, double u)
{
    (void)species;
    double sigma = hump_width(hump, u);
    double k_debye = hump->omega_p / sigma;
    double z = fabs(u * velocity / sigma);
    return log(k_debye * k_debye * SQRT_HALF_PI * z) - z * z / 2;
}

static velocity_shell shell(const etawake_species *species, const species_traits *own, vector3 flow,
                            double w)
{
    return own->across == own->along
               ? shell_of_maxwellian(species->v_th, flow, w)
               : shell_of_two_temperatures(own->along, own->across, own->axis, flow, w);
}

const species_model KERNEL(model_maxwellian) = {
    .number = ETAWAKE_MAXWELLIAN,
    .name = "maxwellian",
    .parameters =
        {{&parameter_omega_p, .required = true},
         {&parameter_v_th, .required = true},
         {&parameter_v_th_perp, .same_as = &parameter_v_th,
          .exclusions = {{&parameter_collision_rate, "collisions make a species isotropic",
                          .unless = &parameter_omega_c}}},
         {.parameter = &parameter_drift},
         {.parameter = &parameter_collision_rate},
         {.parameter = &parameter_omega_c},
         DRIFTS_ACROSS,
         {&axis,
          .exclusions = {{&parameter_omega_c,
                          "a magnetised species always has its axis along the magnetic field",
                          .only_with = &parameter_v_th_perp}}}},
    .traits = traits,
    .respond = respond,
    .log_damping = log_damping,
    .shell = shell,
};
