#include "deck/cutoffs.h"

#include <complex.h>
#include <math.h>

#include "base/constants.h"
#include "deck/constants.h"
#include "deck/physics.h"

/* Re psi(1 + i eta), by recurrence up to where four terms of Stirling's series give 1e-12. */
static double digamma_real(double eta)
{
    enum { STEPS = 10 };
    double sum = 0;
    for (int n = 1; n <= STEPS; n++) {
        sum += n / (n * n + eta * eta);
    }
    double complex inverse = 1 / CMPLX(STEPS + 1, eta);
    double complex square = inverse * inverse;
    double complex series =
        square * (1.0 / 12 - square * (1.0 / 120 - square * (1.0 / 252 - square / 240)));
    return log(hypot(STEPS + 1, eta)) - creal(inverse / 2 + series) - sum;
}

/* Bloch's ln K = ln(2 mu w / hbar) - gamma - Re psi(1 + i q q_s / 4 pi epsilon_0 hbar w), for a
 * collision at the relative speed w. It is exact from the Born to the classical limit. */
static double log_cutoff(const problem_physics *physics, const problem_species *species, double w)
{
    double reduced_mass = 1 / (1 / physics->mass + 1 / species->mass);
    double eta = physics->units.potential_factor * species->charge / (HBAR * w);
    return log(2 * reduced_mass * w / HBAR) - EULER_GAMMA - digamma_real(eta);
}

/* Collisions at w pull as f(w) w_x / w^3. Over the directions of w, and in thermal speeds, that is
 * v w exp(-(w^2 + v^2)/2) (a cosh a - sinh a)/a^3 dw with a = v w. This leaves out the v. */
static double drag_weight(double w, double v)
{
    double a = v * w;
    if (a < 0.1) {
        double square = a * a;
        return w * exp(-(w * w + v * v) / 2) *
               (1.0 / 3 + square * (1.0 / 30 + square * (1.0 / 840 + square / 45360)));
    }
    return w * exp(-(w - v) * (w - v) / 2) * (a - 1 + (a + 1) * exp(-2 * a)) / (2 * a * a * a);
}

/* The mean of ln K with that weight. The trapezoid rule runs in t, with w = ln(1 + e^t), which is
 * logarithmic near the singularity at w = 0. It errs by about exp(-pi^2/step). */
static double mean_log_cutoff(const problem_physics *physics, const problem_species *species,
                              double flow)
{
    const double step = 0.25;
    const double reach = 10;      /* thermal speeds */
    const double first = -16;     /* the weight goes as e^(2t) */
    const double cold_from = 1e7; /* heat changes ln K by 1.5/v^2 */
    double v_th = species->response.v_th;
    if (!(flow < cold_from * v_th)) {
        return log_cutoff(physics, species, flow);
    }
    double v = flow / v_th;
    double start = v > 2 * reach ? v - reach : first;
    double sum = 0;
    double weights = 0;
    for (int n = 0; start + n * step < v + reach; n++) {
        double t = start + n * step;
        double w = fmax(t, 0) + log1p(exp(-fabs(t)));
        double weight = drag_weight(w, v) / (1 + exp(-t));
        sum += weight * log_cutoff(physics, species, w * v_th);
        weights += weight;
    }
    return sum / weights;
}

double cutoff_at(const problem_physics *physics, const problem_species *species, double speed)
{
    if (!species->traits.kinetic) {
        return 0;
    }
    if (species->given_k_max == 0 && species->traits.recoil > 0) {
        return INFINITY;
    }
    return species->given_k_max > 0 || physics->mass == 0
               ? species->given_k_max
               : exp(mean_log_cutoff(physics, species, traits_flow_speed(&species->traits, speed)));
}

double coulomb_logarithm(const problem_physics *physics, const problem_species *species)
{
    return log(species->k_max * physics->scales.screening_length);
}

static bool asks_for_shares(const deck_settings *deck)
{
    bool asks = section_has(deck->sections[GROUP_PARTICLE], KEY_PARTICLE_MASS);
    for (size_t i = 0; i < deck->species_count; i++) {
        asks |= section_has(deck->species[i], KEY_SPECIES_K_MAX);
    }
    return asks;
}

/* Whether all that absorbs is a quantum gas. */
static bool needs_no_cutoff(const deck_settings *deck)
{
    bool any = false;
    for (size_t i = 0; i < deck->species_count; i++) {
        const deck_section *species = deck->species[i];
        if (section_model(species)->quantum) {
            any = true;
        } else if (deck_excluder(deck, (deck_address){deck->species[i], KEY_SPECIES_K_MAX}) ==
                   KEY_NONE) {
            return false;
        }
    }
    return any;
}

bool deck_asks_for_drag(const deck_settings *deck)
{
    return section_has(deck->sections[GROUP_PARTICLE], KEY_K_MAX) || asks_for_shares(deck) ||
           needs_no_cutoff(deck);
}

void cutoffs_build(deck_settings *deck, problem_physics *built)
{
    built->k_max = section_number(deck->sections[GROUP_PARTICLE], KEY_K_MAX);
    built->has_drag = deck_asks_for_drag(deck);
    built->has_shares = asks_for_shares(deck);
    for (size_t i = 0; i < built->species_count && built->has_drag; i++) {
        const deck_section *section = deck->species[i];
        problem_species *species = &built->species[i];
        species->given_k_max = section_has(section, KEY_SPECIES_K_MAX)
                                   ? section_number(section, KEY_SPECIES_K_MAX)
                                   : built->k_max;
        species->k_max = cutoff_at(built, species, built->options.speed);
        if (species->traits.kinetic && species->k_max == 0 && built->mass == 0) {
            diagnose_error(deck->log, section->place,
                           "another species has a k_max, so the drag needs one for this species "
                           "too; give it here, or give &particle a k_max%s",
                           deck_is_si(deck) ? " or a mass_amu" : "");
        }
    }
}
