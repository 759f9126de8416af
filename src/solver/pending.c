/* Refuses the methods that are not built yet. */
#include "solver/solver.h"
#include "special/failure.h"

static etawake_code accepts(const solver_task *task, etawake_error *error)
{
    (void)task;
    (void)error;
    return ETAWAKE_OK;
}

static etawake_code create(const solver_task *task, const etawake_grid *grid, void **state,
                           etawake_error *error)
{
    (void)task;
    (void)grid;
    (void)state;
    return FAIL(error, ETAWAKE_UNSUPPORTED, "this method is not built yet");
}

const solver solver_romberg = {"romberg", accepts, create, NULL, NULL};
const solver solver_classic = {"classic", accepts, create, NULL, NULL};
