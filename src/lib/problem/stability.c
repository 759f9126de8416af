/* Whether a problem's plasma is stable or its growth is accepted, and which key is to blame if not.
 */
#include <stdlib.h>
#include <string.h>

#include "plasma/accepted_growth.h"
#include "plasma/growth_text.h"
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

static key_address acceptance_address(const etawake_problem *problem)
{
    return address_of(group_of(problem, GROUP_SOLVER), KEY_ACCEPT_GROWTH);
}

static double accepted_rate(const etawake_problem *problem)
{
    const key_section *solver = group_of(problem, GROUP_SOLVER);
    return solver->settings[KEY_ACCEPT_GROWTH].broken ? 0.0
                                                      : section_number(solver, KEY_ACCEPT_GROWTH);
}

/* A custom species' function may have changed its mind since. */
static bool has_passed(const etawake_problem *problem)
{
    const stability_verdict *verdict = &problem->verdict;
    const etawake_plasma *plasma = problem->physics.plasma;
    bool same = verdict->count == plasma->count && verdict->si == plasma->si && !plasma->opaque &&
                vector_length(vector_add(verdict->field, -1.0, plasma->field)) == 0;
    for (int n = 0; same && n < plasma->count; n++) {
        same = memcmp((const char *)&verdict->species[n],
                      (const char *)&plasma->species[n].parameters, sizeof(etawake_species)) == 0;
    }
    return same && (verdict->accepted.rate == 0 ||
                    (verdict->accepted.rate == accepted_rate(problem) &&
                     verdict->accepted.speed == problem->physics.options.speed));
}

/* The setting of the key, to two figures and not below the ceiling. */
static short_text advise_rate(const etawake_problem *problem, double ceiling)
{
    double rate = strtod(format_short("%.2g", ceiling).text, NULL);
    rate += rate < ceiling ? pow(10, floor(log10(ceiling)) - 1) : 0;
    return format_short("%s %saccept_growth = %.2g%s",
                        problem->voice == ETAWAKE_VOICE_CLASSES ? "pass" : "set",
                        problem->voice == ETAWAKE_VOICE_KEYS ? "solver." : "", rate,
                        problem_is_deck(problem) ? " in &solver" : "");
}

static short_text say_why_not_accepted(const etawake_problem *problem, growth_judgement judged)
{
    static const char *const reasons[] = {
        [GROWTH_STANDS] = "a growing or undamped wave keeps pace with the particle",
        [GROWTH_UNDECIDED] = "the search for faster waves, and for any that keep pace with the "
                             "particle, did not finish",
        [GROWTH_OF_CUSTOM_SPECIES] = "the waves of a custom species cannot all be found",
        [GROWTH_WITHOUT_AXIS] = "it needs the drifts, any magnetic field and the particle's "
                                "motion along one line",
        [GROWTH_OF_HARMONICS] = "it does not cover a magnetised species that is over twice as hot "
                                "across the field",
        [GROWTH_OF_RING] = "it does not cover a table that peaks at a v_perp above 0"};
    if (judged.ruling == GROWTH_ABOVE_RATE) {
        return format_short("accept_growth = %.3g is too small; to accept this growth, %s",
                            accepted_rate(problem), advise_rate(problem, judged.ceiling).text);
    }
    return judged.ruling == GROWTH_NOT_SLOW
               ? format_short("accept_growth cannot help, since only rates below %.3g are slow "
                              "enough for a wake to form",
                              judged.slow_rate)
               : format_short("accept_growth cannot help, since %s", reasons[judged.ruling]);
}

/* Accepts the growth for which the plasma was refused, or else adds to the refusal. */
static etawake_code judge_growth(etawake_problem *problem, key_address blamed, etawake_error *error)
{
    const etawake_plasma *plasma = problem->physics.plasma;
    stability_verdict *verdict = &problem->verdict;
    const accepted_growth asked = {accepted_rate(problem), problem->physics.options.speed};
    growth_judgement judged = growth_judge(plasma, asked.speed, asked.rate, &verdict->growth);
    if (judged.ruling == GROWTH_CANCELLED) {
        return cancel_failure(error);
    }
    if (judged.ruling == GROWTH_ACCEPTED) {
        growth_describe_accepted(plasma, judged.ceiling, judged.travel, &verdict->growth);
        verdict->accepted = asked;
        return ETAWAKE_OK;
    }
    if (asked.rate > 0 || judged.ruling == GROWTH_ABOVE_RATE) {
        short_text sentence = asked.rate > 0
                                  ? say_why_not_accepted(problem, judged)
                                  : format_short("If that growth is too slow to matter, %s",
                                                 advise_rate(problem, judged.ceiling).text);
        /* A call's own message begins with the key. */
        size_t room = sizeof error->message - sizeof ": " - strlen(format_address(blamed).text);
        growth_extend_refusal(plasma, &verdict->growth, sentence.text, room, error);
    }
    return ETAWAKE_UNSTABLE;
}

static bool find_verdict(etawake_problem *problem, bool has_speed)
{
    const etawake_plasma *plasma = problem->physics.plasma;
    stability_verdict *verdict = &problem->verdict;
    etawake_error error;
    *verdict = (stability_verdict){
        .field = plasma->field, .si = plasma->si, .growth.size = sizeof(etawake_growth)};
    etawake_code code = etawake_plasma_find_growth(plasma, &verdict->growth, &error);
    key_address blamed = code != ETAWAKE_OK ? instability_address(problem) : WHOLE_PROBLEM;
    bool wants_advice = !problem->sweep.skips_unstable; /* which takes as long as a verdict */
    if (code == ETAWAKE_UNSTABLE && has_speed && (wants_advice || accepted_rate(problem) > 0)) {
        code = judge_growth(problem, blamed, &error);
    }
    if (code != ETAWAKE_OK) {
        return record_outcome(problem,
                              code == ETAWAKE_UNSTABLE ? "unstable" : "stability_undecided", blamed,
                              code, &error);
    }
    for (; verdict->count < plasma->count; verdict->count++) {
        memcpy(&verdict->species[verdict->count], &plasma->species[verdict->count].parameters,
               sizeof(etawake_species));
    }
    return true;
}

static bool certify(etawake_problem *problem, bool has_speed)
{
    etawake_plasma *plasma = problem->physics.plasma;
    const stability_verdict *verdict = &problem->verdict;
    if (plasma->certified || !(has_passed(problem) || find_verdict(problem, has_speed))) {
        return plasma->certified;
    }
    const char *warning = verdict->growth.warning.message;
    if (verdict->accepted.rate > 0) {
        record_warning(problem, "accepted_growth", acceptance_address(problem), "%s", warning);
    } else if (*warning) {
        record_warning(problem, verdict->growth.unjudged ? "stability_unjudged" : "slow_growth",
                       instability_address(problem), "%s", warning);
    }
    plasma->accepted = verdict->accepted;
    plasma->certified = true;
    return true;
}

bool physics_certify(etawake_problem *problem)
{
    return certify(problem, true);
}

void physics_certify_without_speed(etawake_problem *problem)
{
    if (accepted_rate(problem) == 0) {
        certify(problem, false);
    }
}

void physics_recall_stable(etawake_problem *problem)
{
    etawake_plasma *plasma = problem->physics.plasma;
    if (accepted_rate(problem) > 0 && !plasma->opaque) {
        physics_certify(problem);
    } else {
        plasma->certified = true;
    }
}
