#include "solver/spectral/strip.h"

#include <math.h>

/* A sharpness of 1 serves down to this depth, and the blurred gas's error goes as about the second
 * power of it. */
#define BLUR_DEPTH 16.0
#define BLUR_POWER (-10.0)

/* Plasmons linger from a little below the speeds that a sharp rim gives. A blurred gas then errs by
 * about the second number, unless the collision rate is above the third, over omega_p. */
#define LINGERING_MARGIN 0.99
#define LINGERING_ERROR 0.01
#define DAMPED_PLASMONS 0.01

/* Within this factor of those speeds, a blurred gas's error falls only as about the third power of
 * its sharpness. A fine solution then errs by more than it differs from a coarse one. */
#define NEARLY_LINGERING 1.15

/* The contour may rise to this part of the k_x by which it must have landed. The plasmon, which
 * starts at omega_p/V, must start below the second part. */
#define HIGHEST_LIFT (1.0 / 6)
#define PLASMON_SHARE (1.0 / 3)

/* The landing's width, over the height. A steep one spoils the trapezoid rule where the waves grow
 * much, and a gentle one must not take up more than the last part of the way. */
#define STEEPEST_LANDING 0.5
#define GENTLEST_LANDING 2.5
#define LANDING_SHARE 0.3

/* The scattered waves die more slowly than the strip's height says, by about this factor. */
#define SLOW_DECAY 2.5

/* The k_x below which P is analytic above the real axis; 0 if a lifted contour cannot serve.
 * Mermin's collisions bring in the static response, which is singular on both sides of it. */
static double find_landing(const dielectric *medium)
{
    double landing = plasma_has_field(&medium->plasma) ? 0.0 : INFINITY;
    double plasmon = 0.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        double speed = medium->speed - own->drift;
        if (own->kinetic && !(speed > 0.0)) {
            return 0.0;
        }
        if (traits_are_quantum(own)) {
            double ahead = own->collision_rate > 0.0 ? 0.0 : speed - own->edge_speed;
            landing = fmin(landing, own->two_m_over_hbar / 2 * ahead);
        }
        plasmon = own->kinetic ? hypot(plasmon, own->omega_p / speed) : plasmon;
    }
    return plasmon < PLASMON_SHARE * landing ? landing : 0.0;
}

/* How far the waves beyond the landing travel before they no longer matter. In phi/phi_0 they have
 * about the size (omega_p/V k)^2 at first. Then they fall as 1/(k_F r)^2, but their images gather
 * on the axis. This is a first guess. */
static double scattered_reach(const dielectric *medium, const strip_request *request,
                              double landing)
{
    double size = 0.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        if (traits_are_quantum(own)) {
            double first = own->omega_p / ((medium->speed - own->drift) * landing);
            double phase = own->two_m_over_hbar * own->along * request->d;
            size += first * first * sqrt(1 + landing * request->d) / (1 + phase * phase);
        }
    }
    return 2 * request->d +
           SLOW_DECAY * fmax(request->depth + log(size), 0.0) / medium->strip_height;
}

/* The largest k at which a plasmon meets the rim of this gas, where omega = k rim + hbar k^2/2m. */
static double last_plasmon(const dielectric *medium, const species_traits *gas)
{
    double low = 0.0;
    double high = medium->k_top;
    for (int round = 0; round < 2; round++) {
        mode_batch batch;
        mode_batch_start(&batch, gas->drift, false);
        double step = (high - low) / MODE_BATCH;
        for (int n = 1; n <= MODE_BATCH; n++) {
            double k = low + n * step;
            mode_batch_add(&batch, k, 0.0, k * (gas->rim + k / gas->two_m_over_hbar));
        }
        dielectric_respond(medium, &batch);
        for (int n = 0; n < MODE_BATCH; n++) {
            double k = batch.k_x_re[n];
            low = k * k + batch.p_re[n] < 0.0 ? k : low;
        }
        high = low + step;
    }
    return low;
}

/* Plasmons appear at the speed of the last one's phase. That one moves along k at the speed
 * rim + hbar k/m, and so keeps up with a charge that is a little faster. */
static void judge_plasmons(spectral_problem *problem, const species_traits *gas)
{
    double recoil = last_plasmon(&problem->medium, gas) / gas->two_m_over_hbar;
    double speed = fabs(problem->medium.speed - gas->drift);
    double least = LINGERING_MARGIN * (gas->rim + recoil);
    double most = LINGERING_MARGIN * sqrt((gas->rim + recoil) * (gas->rim + 2 * recoil));
    bool linger =
        speed > least && speed < most && gas->collision_rate <= DAMPED_PLASMONS * gas->omega_p;
    problem->blurs &= !linger || problem->tolerance >= LINGERING_ERROR;
    problem->settles_slowly |= speed > least / NEARLY_LINGERING && speed < most * NEARLY_LINGERING;
}

void strip_choose(spectral_problem *problem)
{
    const dielectric *medium = &problem->medium;
    problem->blurs = true;
    for (int n = 0; n < medium->plasma.count; n++) {
        if (traits_are_quantum(&medium->plasma.species[n].traits)) {
            judge_plasmons(problem, &medium->plasma.species[n].traits);
        }
    }
    if (!problem->blurs && !contour_lower(problem)) {
        problem->height = 0.0;
    }
}

bool strip_blur(spectral_problem *problem, const strip_request *request)
{
    double sharpness = exp(fmin(BLUR_DEPTH - request->depth, 0.0) / BLUR_POWER);
    return dielectric_blur(&problem->medium, 2 * M_SQRT2 * request->d,
                           request->sharpness * sharpness);
}

void strip_lay_contour(spectral_problem *problem, const strip_request *request)
{
    const dielectric *medium = &problem->medium;
    double landing = find_landing(medium);
    double lifted = landing > 0.0
                        ? fmin(fmin(request->height, HIGHEST_LIFT * landing),
                               request->aliasing / scattered_reach(medium, request, landing))
                        : 0.0;
    if (!(lifted > medium->strip_height / 2 && contour_lift(problem, lifted, landing)) &&
        !contour_lower(problem)) {
        problem->height = 0.0;
    }
}

/* The contour is well within the strip where that begins, and does not rise until it has ended. */
void strip_shape_landing(const spectral_problem *problem, rule_shape *shape)
{
    double folds = log(fmax(2 * problem->height / problem->medium.strip_height, 1.0)) + 1;
    shape->landing_width =
        fmin(fmax(LANDING_SHARE * problem->landing / folds, STEEPEST_LANDING * problem->height),
             GENTLEST_LANDING * problem->height);
    shape->landing = problem->landing - folds * shape->landing_width;
    shape->inner_end += folds * shape->inner_scale;
}
