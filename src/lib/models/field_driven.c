/* Ions that a uniform field pulls through a gas at rest, with which they exchange charge. */
#include "math/graded.h"
#include "models/gyration.h"

static species_traits traits(const etawake_species *species, const void *state)
{
    (void)state;
    species_traits own = traits_kinetic(species, species->v_th);
    own.driven = true;
    own.cost *= 32; /* a typical count of the nodes below */
    return own;
}

/* The path in t may turn by up to pi/4 before W grows along it, and by pi/2 before exp(-t) does.
 * This tilt leaves a strip of 5 pi/16 on its nearer side, so the step errs by exp(-36). */
#define TILT (3 * PI / 16)
#define STEP 0.17

/* The integral of exp(-t) W(start + slope t) over t > 0. The path turns by `tilt`, away from the
 * half plane where W grows. */
static void mean_over_flights(const vcomplex *start, const vcomplex *slope, int count, double tilt,
                              vcomplex *mean)
{
    vreal steepest = vsplat(1.0);
    for (int n = 0; n < count; n++) {
        steepest = vmax(steepest, vc_norm(slope[n]) / (1.0 + vc_norm(start[n])));
        mean[n] = vc_splat(0.0);
    }
    flight_store store;
    flight_rule rule = flights_along_ray(sqrt(vlargest(steepest)), tilt, STEP, &store);
    for (int flight = 0; flight < rule.count; flight++) {
        vcomplex time = vc_splat(rule.time[flight]);
        vcomplex weight = vc_splat(rule.weight[flight]);
        for (int n = 0; n < count; n++) {
            vcomplex w = dispersion_w_vector(vc_add(start[n], vc_multiply(slope[n], time)));
            mean[n] = vc_add(mean[n], vc_multiply(w, weight));
        }
    }
}

/* Ions that left their last collision t/nu ago move at drift t. With q^2 = (k v_th)^2 + i nu k_x
 * drift, P = omega_p^2 (k/q)^2 <W((omega + i nu - k_x drift t)/q)>, times the BGK factor. */
static void respond(const etawake_species *species, mode_vectors *modes)
{
    if (species->omega_c > 0.0) {
        KERNEL(gyration_respond)(species, true, modes);
        return;
    }
    double rate = species->collision_rate;
    vcomplex over_q[MODE_VECTORS];
    vcomplex start[MODE_VECTORS];
    vcomplex slope[MODE_VECTORS];
    for (int n = 0; n < modes->count; n++) {
        vcomplex doppler = vc_scale(modes->k_x[n], species->drift);
        over_q[n] =
            vc_reciprocal_root(vc_add(vc_scale(modes->k_squared[n], species->v_th * species->v_th),
                                      vc_times_i(vc_scale(doppler, rate))));
        start[n] = vc_multiply(mode_omega(modes, n, 0.0, rate), over_q[n]);
        slope[n] = vc_multiply(vc_scale(doppler, -1.0), over_q[n]);
    }
    mean_over_flights(start, slope, modes->count, copysign(TILT, -species->drift), modes->term);
    for (int n = 0; n < modes->count; n++) {
        vcomplex factor =
            bgk_factor(mode_omega(modes, n, 0.0, 0.0), rate, dispersion_w_vector(start[n]));
        modes->term[n] =
            mode_scaled(modes, n, species->omega_p, over_q[n], vc_multiply(modes->term[n], factor));
    }
}

/* The charge is at rest in the gas, so it moves through the ions of each t at `flow` t. */
static velocity_shell shell(const etawake_species *species, const species_traits *own, vector3 flow,
                            double w)
{
    const double longest = 40.0; /* exp(-t) is then rounding */
    double speed = vector_length(flow);
    graded_rule rule = {0.0, longest, 1.0,
                        .features = {{0.0, 1.0}, {w / speed, own->along / speed}}};
    velocity_shell sum = {0};
    while (graded_next(&rule)) {
        for (int n = 0; n < GRADED_NODES; n++) {
            double weight = rule.weight[n] * exp(-rule.place[n]);
            velocity_shell part =
                shell_of_maxwellian(species->v_th, vector_scale(flow, rule.place[n]), w);
            sum.count += weight * part.count;
            sum.pull = vector_add(sum.pull, weight, part.pull);
        }
    }
    return sum;
}

const species_model KERNEL(model_field_driven) = {
    .number = ETAWAKE_FIELD_DRIVEN,
    .name = "field_driven",
    .parameters = {{&parameter_omega_p, .required = true},
                   {&parameter_v_th, .required = true},
                   {.parameter = &parameter_drift},
                   {&parameter_collision_rate, .required = true,
                    .reason = "needs collisions to hold its drift steady"},
                   {.parameter = &parameter_omega_c},
                   DRIFTS_ACROSS},
    .driven = true,
    .traits = traits,
    .respond = respond,
    .shell = shell,
};
