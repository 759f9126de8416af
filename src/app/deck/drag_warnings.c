/* Warnings of a drag that is computed well, but is not what the particle would feel. */
#include <math.h>

#include "deck/constants.h"
#include "deck/cutoffs.h"
#include "deck/physics.h"

/* Below this, the terms that a Coulomb logarithm leaves out are no longer small beside it. */
static const double SMALLEST_LOGARITHM = 2;

static const double WORST_NEGLECT = 0.1; /* of the drag */

/* Spitzer's stopping power is a logarithm times omega_p^2 [erf x - (1 + m/M) x erf' x] / V^2, with
 * x^2 = V^2 / 2 v_th^2. The term in m/M is recoil, which a constant velocity leaves out. */
typedef struct stopping_terms {
    double drag;
    double recoil; /* without its m/M */
} stopping_terms;

static stopping_terms estimate(double omega_p, double v_th, double flow)
{
    const double coldest = 10; /* where erf x is 1 */
    double x = fmin(fabs(flow) / (M_SQRT2 * v_th), coldest);
    double slope = M_2_SQRTPI * x * exp(-x * x);
    double slow = 2 * x * x * slope / 3; /* where the difference would cancel */
    return (stopping_terms){omega_p * omega_p * (x < 1e-3 ? slow : erf(x) - slope),
                            omega_p * omega_p * slope};
}

static stopping_terms estimate_for(const problem_species *species, double speed)
{
    const species_traits *own = &species->traits;
    return own->kinetic ? estimate(own->omega_p, own->thermal_speed, traits_flow_speed(own, speed))
                        : (stopping_terms){0};
}

static void warn_if_logarithm_is_small(deck_settings *deck, const problem_physics *built)
{
    size_t weakest = 0;
    double smallest = INFINITY;
    for (size_t i = 0; i < built->species_count; i++) {
        const problem_species *species = &built->species[i];
        if (species->k_max > 0 && coulomb_logarithm(built, species) < smallest) {
            smallest = coulomb_logarithm(built, species);
            weakest = i;
        }
    }
    if (smallest < SMALLEST_LOGARITHM) {
        diagnose_warning(
            deck->log, deck->species[weakest]->place,
            "the Coulomb logarithm of this species is only %.2f, with k_max = %.3g%s, so "
            "close collisions matter as much as its wake; take the drag as a rough guide",
            smallest, built->species[weakest].k_max, deck_is_si(deck) ? " 1/m" : "");
    }
}

/* A species' waves reach its own Debye wavenumber, but the warmest species damps them, and so they
 * end at that one's cut-off. */
static void warn_if_too_cold(deck_settings *deck, const problem_physics *built)
{
    const problem_species *warmest = &built->species[0];
    for (size_t i = 1; i < built->species_count; i++) {
        warmest = built->species[i].traits.thermal_speed > warmest->traits.thermal_speed
                      ? &built->species[i]
                      : warmest;
    }
    double whole = 0;
    double worst = 0;
    size_t culprit = 0;
    for (size_t i = 0; i < built->species_count && warmest->traits.thermal_speed > 0; i++) {
        const problem_species *species = &built->species[i];
        if (species->k_max > 0 && isfinite(species->k_max)) {
            double weight = estimate_for(species, built->options.speed).drag;
            double misplaced = weight * fabs(log(fmin(species->k_debye, species->k_max) /
                                                 fmin(species->k_debye, warmest->k_max)));
            whole += weight * fmax(coulomb_logarithm(built, species), 1);
            culprit = misplaced > worst ? i : culprit;
            worst = fmax(worst, misplaced);
        }
    }
    if (worst > WORST_NEGLECT * whole) {
        diagnose_warning(
            deck->log, deck->species[culprit]->place,
            "this species is so cold that its part of the drag lies in waves which a "
            "warmer one damps, and cuts off at its own k_max; that changes the drag by "
            "about %.0f%%. Give it its real temperature, or all species one k_max",
            100 * worst / whole);
    }
}

/* The chosen cut-off comes from collisions on straight paths. */
static void warn_if_orbits_are_tight(deck_settings *deck, const problem_physics *built)
{
    for (size_t i = 0; i < built->species_count; i++) {
        const species_traits *own = &built->species[i].traits;
        double speed = hypot(own->thermal_speed, built->options.speed - own->drift);
        if (built->species[i].given_k_max == 0 && own->omega_c > built->species[i].k_max * speed) {
            diagnose_warning(deck->log, deck->species[i]->place,
                             "this species gyrates even during a close collision, which the "
                             "choice of its k_max leaves out; take the drag as a rough guide");
        }
    }
}

static void warn_of_stopping(deck_settings *deck, const problem_physics *built)
{
    double drag = 0;
    double recoil = 0;
    double missing = 0;
    size_t culprit = 0;
    for (size_t i = 0; i < built->species_count; i++) {
        const problem_species *species = &built->species[i];
        stopping_terms own = estimate_for(species, built->options.speed);
        drag += own.drag;
        recoil += own.recoil * species->mass / built->mass;
        double v_th = static_thermal_speed(species);
        if (v_th > 0) {
            missing += estimate(species->k_debye * v_th, v_th, built->options.speed).drag;
            culprit = i;
        }
    }
    if (missing > WORST_NEGLECT * (drag + missing)) {
        diagnose_warning(
            deck->log, section_place(deck->species[culprit], KEY_MODEL),
            "static electrons cause no drag, but real ones would give about %.0f%% of "
            "it here; use model = 'maxwellian', mass_amu = 5.4858e-4, charge_number = -1",
            100 * missing / (drag + missing));
    }
    if (recoil > WORST_NEGLECT * drag) {
        const deck_section *particle = deck->sections[GROUP_PARTICLE];
        diagnose_warning(deck->log, section_place(particle, speed_key(particle)),
                         "the particle is near the plasma's thermal energy, and gets back about "
                         "%.0f%% of the stopping power in recoil, which is left out",
                         100 * recoil / drag);
    }
}

void warn_of_drag(deck_settings *deck, const problem_physics *built)
{
    if (built->scales.screening_length == 0) {
        return; /* the speed has been refused */
    }
    warn_if_logarithm_is_small(deck, built);
    if (built->has_shares && deck->log->errors == 0) {
        warn_if_too_cold(deck, built);
    }
    if (built->mass > 0 && built->options.speed > 0) {
        warn_if_orbits_are_tight(deck, built);
        warn_of_stopping(deck, built);
    }
}
