/* The forces among charges, in a problem's units. */
#include <string.h>

#include "base/abi_struct.h"
#include "dynamics/force_sum.h"
#include "problem/steps.h"

/* A cut-off within this factor of a recent one, as in a box that breathes, is not judged again. */
static const double SAME_CUTOFF = 1.1;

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

static void warn_of_pairs(etawake_problem *problem, const etawake_table *table,
                          const etawake_forces *found)
{
    etawake_table_info info = {.size = sizeof info};
    if (found->missed_pairs > 0) {
        record_warning(problem, "missed_pairs", WHOLE_PROBLEM,
                       "some pairs missed the tolerance; the cause of each charge says whether it "
                       "is affected, and why");
    }
    if (found->solver_dominates && !records_find(problem, "solver_pairs") &&
        etawake_table_describe(table, &info, NULL) == ETAWAKE_OK) {
        record_warning(problem, "solver_pairs", WHOLE_PROBLEM,
                       "%.0f of the %.0f pairs are not in the table, and solving them takes most "
                       "of the time. The table reaches %.3g%s in all directions; %s",
                       (double)found->solved_pairs, (double)found->pairs, info.reach,
                       problem->physics.units.si ? " m" : "",
                       info.is_full
                           ? "make a table with a larger max_bytes or a looser tolerance"
                           : "make a table whose radius spans the charges, or give a cutoff");
    }
}

static bool is_new_cutoff(const problem_findings *found, double cutoff)
{
    bool is_new = isfinite(cutoff);
    for (int n = 0; n < RECENT_CUTOFFS; n++) {
        double change = cutoff / found->judged_cutoffs[n];
        is_new &= fmax(change, 1 / change) >= SAME_CUTOFF;
    }
    return is_new;
}

/* A cut-off is judged when it is first used, and whenever the caller asks. */
static bool add_up(etawake_problem *problem, const etawake_table *table, const etawake_plan *plan,
                   const etawake_charges *given, etawake_forces *found)
{
    double *judged = problem->found.judged_cutoffs;
    bool is_new = given->count > 0 && is_new_cutoff(&problem->found, force_sum_cutoff(given));
    int asked = found->judges_cutoff;
    found->judges_cutoff |= is_new;
    etawake_error failure;
    etawake_code code = table ? etawake_table_forces(table, given, found, &failure)
                              : etawake_plan_forces(plan, given, found, &failure);
    if (code == ETAWAKE_OK && is_new) {
        memmove(judged + 1, judged, (RECENT_CUTOFFS - 1) * sizeof *judged);
        *judged = force_sum_cutoff(given);
    }
    if (code == ETAWAKE_OK && *found->cutoff_warning.message) {
        record_warning(problem, "cutoff_loss", WHOLE_PROBLEM, "%s", found->cutoff_warning.message);
    }
    found->judges_cutoff = asked;
    return record_outcome(problem, "not_solved", WHOLE_PROBLEM, code, &failure);
}

etawake_code etawake_problem_forces(etawake_problem *problem, const etawake_table *table,
                                    const etawake_charges *charges, etawake_forces *forces,
                                    etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_charges given;
    etawake_forces found;
    if (!require_resolved(problem) ||
        !require_struct(problem, &given, sizeof given, SIZE_THROUGH(etawake_charges, threads),
                        charges, "etawake_charges") ||
        !require_struct(problem, &found, sizeof found, SIZE_THROUGH(etawake_forces, solved_pairs),
                        forces, "etawake_forces")) {
        return call_outcome(problem, error);
    }
    given.size = sizeof given;
    found.size = sizeof found;
    const etawake_plan *plan = table ? NULL : plan_for_field(problem, given.threads);
    if ((!table && !plan) || !add_up(problem, table, plan, &given, &found)) {
        return call_outcome(problem, error);
    }
    if (problem->physics.units.si) {
        double factor = units_of_results(1, true).force_factor;
        for (size_t n = 0; n < 3 * given.count; n++) {
            found.forces[n] *= factor;
        }
        found.kept *= factor;
        found.left_out *= factor;
        judge_largest(problem, &given);
    }
    warn_of_pairs(problem, table, &found);
    found.size = forces->size;
    abi_struct_write(forces, &found, sizeof found);
    return call_outcome(problem, error);
}
