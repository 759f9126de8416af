/* The forces among charges, in a problem's units. */
#include <string.h>

#include "base/abi_struct.h"
#include "problem/steps.h"

/* Gives the warnings that the problem would gain with that charge as the particle's. */
static void judge_charge(etawake_problem *problem, double charge)
{
    int step = (int)floor(STEPS_PER_OCTAVE * (log2(fabs(charge)) + CHARGE_OCTAVES / 2.0));
    uint8_t *judged = &problem->found.judged_charges[step / STEPS_PER_OCTAVE];
    int bit = 1 << step % STEPS_PER_OCTAVE;
    if (*judged & bit) {
        return;
    }
    etawake_problem *trial = NULL;
    etawake_error error;
    double extent = 0;
    etawake_code code = etawake_problem_copy(problem, &trial, &error);
    if (code == ETAWAKE_OK) {
        settings_store(
            trial, address_of(group_of(trial, GROUP_PARTICLE), KEY_CHARGE),
            (key_setting){.place.source = "", .count = 1, .number = charge, .for_case = true});
        code = etawake_problem_check(trial, &error);
    }
    code =
        code == ETAWAKE_OK ? etawake_problem_get(trial, "nonlinear_across", &extent, &error) : code;
    if (record_outcome(problem, "not_solved", WHOLE_PROBLEM, code, &error)) {
        *judged |= bit;
        const key_address at = {group_of(problem, GROUP_PARTICLE), .key = KEY_CHARGE};
        for (size_t n = 0; n < etawake_problem_record_count(trial); n++) {
            const etawake_record *record = records_get(trial, n);
            if (strcmp(record->key, "particle.charge") == 0 ||
                strcmp(record->kind, "peak_not_found") == 0) {
                record_warning(problem, record->kind, at, "%s", record->text);
            }
        }
    }
    etawake_problem_free(trial);
}

static void judge_largest(etawake_problem *problem, const etawake_charges *charges)
{
    double largest = 0;
    for (size_t i = 0; i < charges->count; i++) {
        largest = fabs(charges->charges[i]) > fabs(largest) ? charges->charges[i] : largest;
    }
    if (largest != 0) {
        judge_charge(problem,
                     copysign(fmin(fmax(fabs(largest), NUMBER_SMALLEST), NUMBER_LARGEST), largest));
    }
}

etawake_code etawake_problem_forces(etawake_problem *problem, const etawake_table *table,
                                    const etawake_charges *charges, etawake_forces *forces,
                                    etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_charges given;
    if (!require_resolved(problem) ||
        !require_struct(problem, &given, sizeof given, SIZE_THROUGH(etawake_charges, threads),
                        charges, "etawake_charges")) {
        return call_outcome(problem, error);
    }
    etawake_options options = {sizeof options, .threads = given.threads};
    const etawake_options asked = options;
    const etawake_plan *plan = !table && plan_options(problem, &asked, ETAWAKE_ELECTRIC, &options)
                                   ? plan_kept(problem, options)
                                   : NULL;
    etawake_error failure;
    if ((!table && !plan) ||
        !record_outcome(problem, "not_solved", WHOLE_PROBLEM,
                        table ? etawake_table_forces(table, charges, forces, &failure)
                              : etawake_plan_forces(plan, charges, forces, &failure),
                        &failure)) {
        return call_outcome(problem, error);
    }
    if (problem->physics.units.si) {
        double factor = units_of_results(1, true).force_factor;
        for (size_t n = 0; n < 3 * given.count; n++) {
            forces->forces[n] *= factor;
        }
        judge_largest(problem, &given);
    }
    if (forces->missed_pairs > 0) {
        record_warning(problem, "missed_pairs", WHOLE_PROBLEM,
                       "some pairs missed the tolerance; each charge's cause says which and why");
    }
    return call_outcome(problem, error);
}
