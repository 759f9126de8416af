#include "deck/cutoffs.h"

#include <math.h>

#include "common/si.h"
#include "deck/scales.h"

stopping_task cutoffs_task(const problem_physics *physics, double speed)
{
    stopping_task task = {physics->plasma, speed, .wants_shares = physics->has_shares};
    stopping_species *next = task.species;
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *species = &physics->species[i];
        double electron_speed = static_thermal_speed(species);
        double mass = electron_speed > 0 ? ELECTRON_MASS : species->mass;
        if (!species->turned_off) {
            *next++ = (stopping_species){species->k_max,
                                         {physics->units.potential_factor * species->charge, mass,
                                          physics->mass > 0 ? mass / physics->mass : 0, HBAR},
                                         electron_speed};
        }
    }
    return task;
}

double coulomb_logarithm(const problem_physics *physics, double k_max)
{
    return log(k_max * physics->scales.screening_length);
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
        bool quantum = traits_are_quantum(&species->traits);
        species->has_share = species->traits.kinetic;
        species->k_max = section_has(section, KEY_SPECIES_K_MAX)
                             ? section_number(section, KEY_SPECIES_K_MAX)
                             : built->k_max;
        if (quantum && species->k_max == 0 && !deck_is_si(deck)) {
            species->k_max = INFINITY; /* no strength of the charge is known */
        }
        if (species->has_share && !quantum && species->k_max == 0 && built->mass == 0) {
            diagnose_error(deck->log, section->place,
                           "another species has a k_max, so the drag needs one for this species "
                           "too; give it here, or give &particle a k_max%s",
                           deck_is_si(deck) ? " or a mass_amu" : "");
        }
    }
}
