#include "solver/crossed/problem.h"

#include "plasma/scales.h"

/* In e-foldings: how far below the tolerance a window's ripples lie. The field's test is harder by
 * about the point's distance times the window's end. */
#define SHARPNESS_MARGIN 3.0
#define FIELD_SHARPNESS 3.0

/* With this phase, a cell's series ends below the first tolerance. Its last terms go as the power
 * of the phase, and those of its gradient are larger by the last factor. */
#define USUAL_PHASE 24.0
#define USUAL_TOLERANCE 1e-6
#define PHASE_POWER 19.0
#define GRADIENT_FACTOR 300.0

static double find_line_spacing(const space_medium *medium)
{
    double spacing = 0.0;
    int rows = 0;
    for (int n = 0; n < medium->still.plasma.count; n++) {
        const species_traits *own = &medium->still.plasma.species[n].traits;
        if (traits_are_magnetised(own)) {
            spacing = medium->flow[n].z == 0.0 ? 2 * PI * medium->flow[n].y / own->omega_c : 0.0;
            rows++;
        }
    }
    return rows == 1 ? spacing : 0.0;
}

void crossed_problem_make(const solver_task *task, crossed_problem *problem)
{
    *problem = (crossed_problem){.tolerance = task->tolerance,
                                 .induced = (task->fields & ETAWAKE_INDUCED) != 0,
                                 .field = (task->fields & ETAWAKE_ELECTRIC) != 0,
                                 .kernels = KERNEL_CHOOSE(crossed_kernels, task->instruction_set)};
    space_medium_make(&task->plasma, task->speed, task->instruction_set, &problem->medium);
    double k_unit = problem->medium.still.k_unit;
    problem->bunch = bunch_scaled(task->bunch, k_unit);
    problem->mirrored = problem->medium.mirrored &&
                        (bunch_is_round(task->bunch) || problem->medium.motion.z == 0.0);
    problem->screening = plasma_screening_wavenumber(&task->plasma, task->speed) / k_unit;
    problem->line_spacing = find_line_spacing(&problem->medium);
    double smallest = task->tolerance / (problem->field ? GRADIENT_FACTOR : 1.0);
    problem->phase = USUAL_PHASE * pow(smallest / USUAL_TOLERANCE, 1 / PHASE_POWER);
    problem->window =
        kaiser_make(SHARPNESS_MARGIN + problem->field * FIELD_SHARPNESS - log(task->tolerance));
    chebyshev_make(&problem->basis, CELL_ORDER, false);
}
