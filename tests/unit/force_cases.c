#include "force_cases.h"

const wake_case debye = {"", 1, {{.model = ETAWAKE_STATIC, .k_debye = 0.5}}};
const wake_case argon = {
    "", 1.2, {{.omega_p = 1, .v_th = 0.3}, {.model = ETAWAKE_STATIC, .k_debye = 1}}};

void scatter(uint64_t seed, double side, cluster *all)
{
    for (int i = 0; i < MANY; i++) {
        for (int axis = 0; axis < 3; axis++) {
            all->places[i][axis] = random_uniform(&seed, 0, side);
        }
        all->charges[i] = random_uniform(&seed, -2, 2);
    }
}

etawake_code add_up(const etawake_plan *plan, const etawake_table *table, size_t count, int threads,
                    cluster *all, etawake_error *error)
{
    const etawake_charges charges = {sizeof charges, count, all->places[0], all->charges,
                                     .threads = threads};
    all->sums = (etawake_forces){sizeof all->sums, all->forces[0], .cause = all->cause};
    return table != NULL ? etawake_table_forces(table, &charges, &all->sums, error)
                         : etawake_plan_forces(plan, &charges, &all->sums, error);
}

etawake_plan *field_plan(const wake_case *wake, int method, double tolerance)
{
    return case_plan(
        wake,
        (etawake_options){.tolerance = tolerance, .method = method, .fields = ETAWAKE_ELECTRIC});
}

etawake_table *table_of(const etawake_plan *plan, etawake_table_options options,
                        etawake_table_info *info)
{
    etawake_table *table = NULL;
    options.size = sizeof options;
    *info = (etawake_table_info){.size = sizeof *info};
    CHECK(etawake_table_new(plan, &options, &table, NULL) == ETAWAKE_OK);
    CHECK(etawake_table_describe(table, info, NULL) == ETAWAKE_OK);
    return table;
}
