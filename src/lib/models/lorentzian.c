/* The distribution g(v) = (a/pi) / (v^2 + a^2), whose half width a is v_th. */
#include "models/response.h"

static species_traits traits(const etawake_species *species, const void *state)
{
    (void)state;
    species_traits own = traits_kinetic(species, species->v_th);
    own.endless_tail = true;
    return own;
}

/* P = -omega_p^2 / (omega/k + ia)^2 */
static void respond(const etawake_species *species, mode_vectors *modes)
{
    for (int n = 0; n < modes->count; n++) {
        vcomplex speed = mode_phase_speed(modes, n, species->drift);
        speed.im += species->v_th;
        vcomplex root = vc_scale(vc_reciprocal(speed), species->omega_p);
        modes->term[n] = vc_scale(vc_multiply(root, root), -1.0);
    }
}

/* Im P = 2 omega_p^2 a w / (w^2 + a^2)^2, with w = uV. */
static double log_damping(const etawake_species *species, const velocity_hump *hump,
                          double velocity, double u)
{
    double w = fabs(u * velocity);
    return log(2 * hump->omega_p * hump->omega_p * species->v_th * w) -
           4 * log(hypot(w, species->v_th));
}

static double inverse_square(double place, double index)
{
    return 1 / ((index + place) * (index + place));
}

/* The isotropic distribution that has that g is f = (a/pi^2) / (v^2 + a^2)^2. */
static velocity_shell shell(const etawake_species *species, const species_traits *own, vector3 flow,
                            double w)
{
    double square = species->v_th * species->v_th;
    const isotropic_distribution f = {inverse_square, 1.0, 1 / (PI * PI * square * own->along),
                                      .blur = square};
    return shell_of_isotropic(&f, flow, w);
}

const species_model KERNEL(model_lorentzian) = {
    .number = ETAWAKE_LORENTZIAN,
    .name = "lorentzian",
    .parameters = {{&parameter_omega_p, .required = true},
                   {&parameter_v_th, .required = true},
                   {.parameter = &parameter_drift},
                   DRIFTS_ACROSS},
    .traits = traits,
    .respond = respond,
    .log_damping = log_damping,
    .shell = shell,
};
