/* The public calls that add up the forces among charges. */
#include "base/abi_struct.h"
#include "dynamics/cutoff_loss.h"

/* The solver takes at least this many times as long for a pair as a table does. Fewer pairs than
 * the second take it no time that anyone would notice. */
enum { SOLVER_COST = 1000, NOTICEABLE_PAIRS = 100 };

static etawake_code add_up(force_sum *sum, pair_source source, etawake_forces *forces,
                           etawake_error *error)
{
    etawake_code code = sum->count > 1 ? pair_walk_add(sum, source, error) : ETAWAKE_OK;
    code = code == ETAWAKE_OK ? force_sum_hand_over(sum, forces, error) : code;
    cutoff_loss loss = {NAN, isfinite(sum->cutoff) ? NAN : 0.0};
    *forces->cutoff_warning.message = '\0';
    if (code == ETAWAKE_OK && forces->judges_cutoff && isfinite(sum->cutoff) && sum->count > 0) {
        code = cutoff_loss_find(sum, source, &loss, error);
        cutoff_loss_describe(loss, &forces->cutoff_warning);
    }
    forces->missed_pairs = sum->missed_pairs;
    forces->solved_pairs = sum->solved_pairs;
    forces->pairs = sum->pairs;
    forces->solver_dominates = source.table != NULL && sum->solved_pairs >= NOTICEABLE_PAIRS &&
                               sum->solved_pairs > sum->pairs / SOLVER_COST;
    forces->kept = loss.kept;
    forces->left_out = loss.left_out;
    return code;
}

static etawake_code find_forces(pair_source source, const etawake_charges *charges,
                                etawake_forces *forces, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    etawake_charges given;
    etawake_forces own;
    etawake_code code =
        abi_struct_read(&given, sizeof given, SIZE_THROUGH(etawake_charges, threads), charges,
                        "etawake_charges", error);
    if (code == ETAWAKE_OK) {
        code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_forces, solved_pairs), forces,
                               "etawake_forces", error);
    }
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (given.count > 0 && own.forces == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the array of forces is NULL");
    }
    force_sum sum;
    code = force_sum_begin(&sum, &given, &callers_float_state, error);
    sum.cancel = source.plan != NULL ? plan_plasma(source.plan)->cancel : sum.cancel;
    code = code == ETAWAKE_OK ? add_up(&sum, source, &own, error) : code;
    if (code == ETAWAKE_OK) {
        abi_struct_write(forces, &own, sizeof own);
    }
    force_sum_end(&sum);
    return code;
}

etawake_code etawake_plan_forces(const etawake_plan *plan, const etawake_charges *charges,
                                 etawake_forces *forces, etawake_error *error)
{
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plan is NULL");
    }
    if (!bunch_is_point(plan_task(plan)->bunch)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "forces are between point charges, and this is a bunch; leave out sigma_x and "
                    "sigma_perp, or evaluate the field of a bunch with sqrt(2) times each size, "
                    "which is the force between two");
    }
    if (!(plan_task(plan)->fields & ETAWAKE_ELECTRIC)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "forces need a plan with ETAWAKE_ELECTRIC in its options.fields");
    }
    return find_forces((pair_source){NULL, plan}, charges, forces, error);
}

etawake_code etawake_table_forces(const etawake_table *table, const etawake_charges *charges,
                                  etawake_forces *forces, etawake_error *error)
{
    if (table == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the table is NULL");
    }
    return find_forces((pair_source){table, table->plan}, charges, forces, error);
}
