/* The table of solvers. */
#include "solver/solver.h"

/* In order of preference. Classic accepts less than romberg, so it runs only when it is named. */
static const solver *const solvers[] = {&solver_romberg, &solver_classic, &solver_spectral,
                                        &solver_oblique, &solver_crossed};

const solver *solver_find(const solver_task *task, int method)
{
    const solver *found = NULL;
    bool oblique = task->frame.symmetry == ETAWAKE_OBLIQUE;
    bool crossed = oblique && plasma_has_field(&task->plasma);
    for (size_t n = 0; n < sizeof solvers / sizeof solvers[0]; n++) {
        if (solvers[n]->oblique == oblique && solvers[n]->crossed == crossed &&
            (method == ETAWAKE_AUTOMATIC || method == (int)solvers[n]->method)) {
            found = solvers[n];
            if (found->accepts(task, NULL) == ETAWAKE_OK) {
                break;
            }
        }
    }
    return found;
}

etawake_code solver_oblique_drag(const etawake_plasma *plasma, double speed, const drag_part *parts,
                                 int count, vector3 *forces, double *roughness,
                                 etawake_error *error)
{
    const solver_task task = {*plasma, speed, .frame.symmetry = ETAWAKE_OBLIQUE,
                              .instruction_set = isa_default()};
    const solver *own = plasma_has_field(plasma) ? &solver_crossed : &solver_oblique;
    return own->drag(&task, parts, count, forces, roughness, error);
}
