/* Warnings of a classical model for a degenerate gas, and of a gas beyond the random-phase
 * approximation. */
#include "common/si.h"
#include "problem/steps.h"

/* Of T/E_F. The square of the screening wavenumber falls short of Debye's by 0.27 theta^(-3/2), a
 * tenth here. */
static const double LEAST_CLASSICAL_THETA = 2;

/* A cold fluid stands for a gas whose speeds are below this part of the flow. */
static const double WORST_FERMI_SPEED = 0.3;

/* A cold gas has this at r_s = 2.8, between aluminium's 2.1 and the alkali metals. */
static const double STRONGEST_COUPLING = 1.5;

static void warn_if_degenerate(etawake_problem *problem, const key_section *section,
                               const problem_species *species, double speed)
{
    double mass = static_thermal_speed(species) > 0 ? ELECTRON_MASS : species->mass;
    if (mass < ELECTRON_MASS / 1000) { /* none, or in kilograms */
        return;
    }
    double v_fermi = HBAR * cbrt(3 * M_PI * M_PI * species->density) / mass;
    double theta = species->temperature / (mass * v_fermi * v_fermi / 2);
    bool matters = species->temperature > 0 ||
                   v_fermi > WORST_FERMI_SPEED * traits_flow_speed(&species->traits, speed);
    if (theta < LEAST_CLASSICAL_THETA && matters) {
        record_warning(problem, "degenerate", address_of(section, KEY_DENSITY),
                       "this species is degenerate, with T/E_F = %.2g, and %s is classical; use %s",
                       theta, say_model(problem, section).text,
                       say_models(problem, 1U << ETAWAKE_FERMI).text);
    }
}

void warn_of_degeneracy(etawake_problem *problem)
{
    const problem_physics *built = &problem->physics;
    for (size_t i = 0; i < built->species_count; i++) {
        const problem_species *species = &built->species[i];
        if (species->traits.coupling > STRONGEST_COUPLING) {
            record_warning(problem, "strong_coupling", address_of(species_of(problem, i), KEY_NONE),
                           "this species is too strongly coupled for the random-phase "
                           "approximation (RPA): its Coulomb energy is %.2g times its kinetic "
                           "energy; treat the result as a rough estimate",
                           species->traits.coupling);
        }
        if (built->units.si && !section_model(species_of(problem, i))->quantum) {
            warn_if_degenerate(problem, species_of(problem, i), species, built->options.speed);
        }
    }
}
