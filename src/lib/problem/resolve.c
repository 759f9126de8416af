/* From the keys that were set to a problem that can be solved. */
#include <stdlib.h>
#include <string.h>

#include "problem/steps.h"

/* Resolving works on a copy, so that what it fills in never passes for the user's own. Calls have
 * no groups to open, so there a group is present if it has a key. */
static bool copy_sections(etawake_problem *problem)
{
    size_t bytes = (GROUP_COUNT + problem->species_count) * sizeof *problem->given;
    key_section *copy = malloc(bytes);
    if (!copy) {
        return require_memory(problem, copy);
    }
    problem->sections = memcpy(copy, problem->given, bytes);
    for (group_id group = 0; group < GROUP_COUNT && !problem_is_deck(problem); group++) {
        copy[group].present = false;
        for (key_id key = 0; key < KEY_COUNT; key++) {
            copy[group].present |= copy[group].settings[key].place.source != NULL;
        }
    }
    problem->physics.species = calloc(problem->species_count + 1, sizeof(problem_species));
    return require_memory(problem, problem->physics.species);
}

/* A sweep's extrema and the drag need no grid. A deck's result then holds the charge's own place.
 * In any other deck, that place stands in for the window until the plasma is known. */
static void supply_grid(etawake_problem *problem)
{
    key_section *grid = group_of(problem, GROUP_GRID);
    bool lacks = problem_is_deck(problem) && !grid->present && !problem->sweep.sets_grid;
    if (lacks) {
        grid->settings[KEY_X] = grid->settings[KEY_Y] = (key_setting){grid->place, .count = 1};
    }
    problem->chooses_window =
        lacks && !group_of(problem, GROUP_SWEEP)->present && !cutoffs_are_known(problem);
}

/* One case is a problem without a sweep, which only knows how many there are. */
static void forget_sweep(etawake_problem *problem)
{
    *group_of(problem, GROUP_SWEEP) = (key_section){.group = GROUP_SWEEP};
    problem->sweep = (sweep_cases){.count = problem->sweep.count};
}

/* A reader has reported the faults that it marked, but the problem cannot be solved with them. */
static bool is_sound(etawake_problem *problem)
{
    bool sound = true;
    for (size_t n = 0; n < GROUP_COUNT + problem->species_count; n++) {
        sound &= section_is_sound(&problem->sections[n]);
    }
    if (!sound && problem->code == ETAWAKE_OK) {
        problem->code = FAIL(
            &problem->failure, ETAWAKE_BAD_ARGUMENT,
            "the problem cannot be resolved, since an error was found while its keys were read");
        problem->failures = 1;
    }
    return problem->code == ETAWAKE_OK;
}

static etawake_code resolve(etawake_problem *problem, bool check_stability, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    problem_unresolve(problem);
    records_clear(problem);
    if (copy_sections(problem)) {
        problem->found = findings_none();
        sweep_read(problem);
        supply_grid(problem);
        validate_keys(problem);
        physics_build(problem,
                      check_stability && (problem->has_case || !problem->sweep.skips_unstable));
        axes_build(problem);
    }
    if (is_sound(problem)) {
        plan_check_wake(problem);
    }
    if (problem->code == ETAWAKE_OK && problem->chooses_window) {
        window_choose(problem);
    }
    if (problem->code == ETAWAKE_OK) {
        lengths_apply(problem);
    }
    if (problem->code == ETAWAKE_OK) {
        warn_of_coarse_grid(problem);
    }
    if (problem->code != ETAWAKE_OK) {
        problem_unresolve(problem);
        return call_outcome(problem, error);
    }
    if (problem->has_case) {
        forget_sweep(problem);
    }
    problem->resolved = problem->lists_are_checked = true;
    return ETAWAKE_OK;
}

etawake_code etawake_problem_resolve(etawake_problem *problem, etawake_error *error)
{
    return resolve(problem, true, error);
}

etawake_code etawake_problem_check(etawake_problem *problem, etawake_error *error)
{
    return resolve(problem, false, error);
}
