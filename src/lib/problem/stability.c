/* Whether a problem's plasma is stable, and which key is to blame if it is not. */
#include <string.h>

#include "problem/steps.h"

static bool gyrates_with_two_temperatures(const species_traits *own)
{
    return traits_are_magnetised(own) && own->across != own->along;
}

/* Whether the plasma would be stable if each magnetised species had one temperature. */
static bool is_stable_when_isotropic(const etawake_plasma *plasma)
{
    etawake_plasma plain = *plasma;
    for (int n = 0; n < plain.count; n++) {
        plasma_species *species = &plain.species[n];
        if (gyrates_with_two_temperatures(&species->traits)) {
            species->parameters.v_th_perp = 0;
            species_update_traits(species);
        }
    }
    etawake_growth growth = {.size = sizeof growth};
    return etawake_plasma_find_growth(&plain, &growth, NULL) == ETAWAKE_OK &&
           !*growth.warning.message;
}

/* That of the magnetised species which is warmest across the field for its temperature along it.
 * The section is NULL if all have one temperature. */
static key_address flattest_address(const etawake_problem *problem)
{
    key_address found = WHOLE_PROBLEM;
    double flattest = 0;
    for (size_t i = 0; i < problem->species_count; i++) {
        const species_traits *own = &problem->physics.species[i].traits;
        const key_section *species = species_of(problem, i);
        if (gyrates_with_two_temperatures(own) && own->across > flattest * own->along) {
            flattest = own->across / own->along;
            found = address_of(species, section_stand_in(species, KEY_V_TH_PERP));
        }
    }
    return found;
}

/* Every other instability that is looked for comes from a drift or a table, so point at the first.
 */
static key_address instability_address(const etawake_problem *problem)
{
    key_address flattest = flattest_address(problem);
    if (flattest.section && is_stable_when_isotropic(problem->physics.plasma)) {
        return flattest;
    }
    for (size_t i = 0; i < problem->species_count; i++) {
        const key_section *species = species_of(problem, i);
        const key_id keys[] = {section_stand_in(species, KEY_DRIFT), KEY_DRIFT_Y, KEY_DRIFT_Z};
        for (size_t n = 0; n < sizeof keys / sizeof *keys; n++) {
            if (section_number(species, keys[n]) != 0) {
                return address_of(species, keys[n]);
            }
        }
        if (section_fit(species)) {
            return address_of(species, KEY_TABLE_FILE);
        }
    }
    return address_of(species_of(problem, problem->species_count - 1), KEY_DRIFT);
}

/* A custom species' function may have changed its mind since. */
static bool was_found_stable(const etawake_problem *problem)
{
    const stability_verdict *verdict = &problem->verdict;
    const etawake_plasma *plasma = problem->physics.plasma;
    bool same = verdict->count == plasma->count && verdict->si == plasma->si && !plasma->opaque &&
                vector_length(vector_add(verdict->field, -1.0, plasma->field)) == 0;
    for (int n = 0; same && n < plasma->count; n++) {
        same = memcmp((const char *)&verdict->species[n],
                      (const char *)&plasma->species[n].parameters, sizeof(etawake_species)) == 0;
    }
    return same;
}

static bool find_verdict(etawake_problem *problem)
{
    const etawake_plasma *plasma = problem->physics.plasma;
    stability_verdict *verdict = &problem->verdict;
    etawake_error error;
    *verdict = (stability_verdict){
        .field = plasma->field, .si = plasma->si, .growth.size = sizeof(etawake_growth)};
    etawake_code code = etawake_plasma_find_growth(plasma, &verdict->growth, &error);
    if (code != ETAWAKE_OK) {
        return record_outcome(problem,
                              code == ETAWAKE_UNSTABLE ? "unstable" : "stability_undecided",
                              instability_address(problem), code, &error);
    }
    for (; verdict->count < plasma->count; verdict->count++) {
        memcpy(&verdict->species[verdict->count], &plasma->species[verdict->count].parameters,
               sizeof(etawake_species));
    }
    return true;
}

bool physics_certify(etawake_problem *problem)
{
    etawake_plasma *plasma = problem->physics.plasma;
    const etawake_growth *growth = &problem->verdict.growth;
    if (plasma->certified || !(was_found_stable(problem) || find_verdict(problem))) {
        return plasma->certified;
    }
    if (*growth->warning.message) {
        record_warning(problem, growth->unjudged ? "stability_unjudged" : "slow_growth",
                       instability_address(problem), "%s", growth->warning.message);
    }
    plasma->certified = true;
    return true;
}
