/* The forces of single pairs, for a caller that finds its own neighbours. */
#include "dynamics/pair_solver.h"
#include "dynamics/pair_walk.h"

/* So that a pair's index fits 32 bits. */
#define MAX_PAIRS ((size_t)UINT32_MAX)

typedef struct pair_list {
    const double *separations;
    double *forces[2]; /* on the first charge of each pair, and on the second; that may be NULL */
    uint8_t *cause;
} pair_list;

/* The second number says which charge of the pair it is. */
static void take_solved(void *context, const uint32_t pair[static 2], vector3 field,
                        etawake_cause cause)
{
    const pair_list *list = context;
    vector_store(list->forces[pair[1]] + 3 * (size_t)pair[0], field);
    list->cause[pair[0]] =
        list->cause[pair[0]] != ETAWAKE_CAUSE_NONE ? list->cause[pair[0]] : cause;
}

static etawake_code solve_pair(pair_solver *batch, size_t index, etawake_error *error)
{
    const pair_list *list = batch->context;
    vector3 apart = vector_load(list->separations + 3 * index);
    double distance = vector_length(apart);
    if (distance == 0.0 || !isfinite(distance)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "separation %zu is (%g, %g, %g), %s", index,
                    apart.x, apart.y, apart.z,
                    distance == 0.0 ? "where the force is infinite" : "which is not finite");
    }
    etawake_code code = pair_solver_add(batch, index, 0, apart, error);
    return code == ETAWAKE_OK && list->forces[1] != NULL
               ? pair_solver_add(batch, index, 1, vector_scale(apart, -1.0), error)
               : code;
}

static etawake_code look_up_list(const etawake_table *table, size_t count, pair_list *list,
                                 etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    const pair_source source = {table, table->plan};
    pair_solver batch; /* it is large, and most calls need none */
    etawake_code code = ETAWAKE_OK;
    bool has_solver = false;
    for (size_t start = 0; start < count && code == ETAWAKE_OK; start += FORCE_RUN) {
        pair_run run;
        run_hold(&run, list->separations + 3 * start,
                 count - start < FORCE_RUN ? (int)(count - start) : FORCE_RUN);
        uint64_t gaps = source_look_up(source, &run);
        for (int n = 0; n < run.count; n++) {
            size_t index = start + (size_t)n;
            list->cause[index] = ETAWAKE_CAUSE_NONE;
            vector_store(list->forces[0] + 3 * index, run_vector(run.on_first, n));
            if (list->forces[1] != NULL) {
                vector_store(list->forces[1] + 3 * index, run_vector(run.on_second, n));
            }
        }
        if (gaps != 0 && !has_solver) {
            batch = (pair_solver){table->plan, {.size = 1}, take_solved, list, .most = 2 * count};
            has_solver = true;
        }
        for (; gaps != 0 && code == ETAWAKE_OK; gaps &= gaps - 1) {
            code = solve_pair(&batch, start + (size_t)__builtin_ctzll(gaps), error);
        }
    }
    return has_solver ? pair_solver_end(&batch, code, error) : code;
}

etawake_code etawake_table_pairs(const etawake_table *table, size_t count,
                                 const double *separations, double *on_first, double *on_second,
                                 uint8_t *cause, etawake_error *error)
{
    if (table == NULL ||
        (count > 0 && (separations == NULL || on_first == NULL || cause == NULL))) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the %s is NULL",
                    table == NULL         ? "table"
                    : separations == NULL ? "array of separations"
                    : on_first == NULL    ? "array of forces"
                                          : "array of causes");
    }
    if (count > MAX_PAIRS) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there are %zu pairs; the most is %zu", count,
                    MAX_PAIRS);
    }
    pair_list list = {.separations = separations};
    list.forces[0] = on_first;
    list.forces[1] = on_second;
    list.cause = cause;
    return look_up_list(table, count, &list, error);
}

etawake_code etawake_table_pair(const etawake_table *table, const double separation[3],
                                double on_first[3], double on_second[3], etawake_error *error)
{
    uint8_t cause = ETAWAKE_CAUSE_NONE;
    etawake_code code =
        etawake_table_pairs(table, 1, separation, on_first, on_second, &cause, error);
    return code != ETAWAKE_OK || cause == ETAWAKE_CAUSE_NONE
               ? code
               : FAIL(error, ETAWAKE_UNSUPPORTED,
                      "the pair at (%g, %g, %g) misses the tolerance: %s", separation[0],
                      separation[1], separation[2], etawake_cause_text(cause));
}
