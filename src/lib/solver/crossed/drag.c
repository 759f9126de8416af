/* Without collisions, the drag's integrand has a resonance of no width at each cyclotron harmonic
 * and along each wave. They are given a width by the speed V (1 + i eta). The drag is analytic in
 * V, so Romberg's scheme takes it to eta = 0. Each step also has finer nodes than the last, and so
 * the change from step to step shows the error of both. */
#include "solver/crossed/drag.h"

#include "plasma/drag_task.h"
#include "plasma/scales.h"
#include "solver/crossed/drag_sum.h"

/* The first step's eta, which each step halves, and the factor on the coarseness. */
#define FIRST_DAMPING 0.24
#define REFINEMENT 0.85

enum { FEWEST_STEPS = 3, MOST_STEPS = 10 };

/* A step takes about this many times the work of the last. */
#define WORK_GROWTH 3.0

/* On the meter. Six digits are sought for the first work, or the second with collisions, and
 * DRAG_ROUGHEST_ERROR for the third. */
#define BRIEF_WORK 1.2e9
#define PATIENT_WORK 8e9
#define MOST_WORK 6e10
enum { CANCEL_INTERVAL = 1 << 21 };

/* A component of the force that is less than this part of it is judged as if it were so large. */
#define SMALL_COMPONENT 0.2

typedef struct drag_tableau {
    int steps;
    vector3 row[MOST_STEPS][ETAWAKE_MAX_SPECIES]; /* the last row of Neville's scheme */
    vector3 change;                               /* the sizes of the last, summed over the parts */
    vector3 size;                                 /* likewise, of the forces */
} drag_tableau;

static vector3 sizes_of(vector3 a)
{
    return (vector3){fabs(a.x), fabs(a.y), fabs(a.z)};
}

static void add_step(drag_tableau *tableau, const vector3 *found, int count)
{
    int last = tableau->steps++;
    tableau->change = tableau->size = (vector3){0};
    for (int part = 0; part < count; part++) {
        vector3 best = found[part];
        vector3 before = {0};
        for (int order = 0; order < last; order++) {
            before = tableau->row[order][part];
            tableau->row[order][part] = best;
            best = vector_add(best, 1 / (ldexp(2.0, order) - 1), vector_add(best, -1.0, before));
        }
        tableau->row[last][part] = best;
        tableau->change =
            vector_add(tableau->change, 1.0, sizes_of(vector_add(best, -1.0, before)));
        tableau->size = vector_add(tableau->size, 1.0, sizes_of(best));
    }
}

/* Of the worst component. */
static double relative_error(const drag_tableau *tableau)
{
    double least = SMALL_COMPONENT * vector_length(tableau->size) + DBL_MIN;
    double error = fmax(tableau->change.x / fmax(tableau->size.x, least),
                        fmax(tableau->change.y / fmax(tableau->size.y, least),
                             tableau->change.z / fmax(tableau->size.z, least)));
    return tableau->steps >= FEWEST_STEPS && isfinite(least) ? error : INFINITY;
}

static bool has_collisions(const etawake_plasma *plasma)
{
    bool all = true;
    for (int n = 0; n < plasma->count; n++) {
        all &= !drag_needs_damping(&plasma->species[n].traits);
    }
    return all;
}

/* For parts with one k_max. Stores their forces on the caller's axes, in the medium's unit, and
 * returns the relative error. */
static double extrapolate(drag_quadrature rule, vector3 *forces)
{
    double patience = has_collisions(&rule.medium->still.plasma) ? PATIENT_WORK : BRIEF_WORK;
    drag_tableau tableau = {0};
    double error = INFINITY;
    double next_work = 0.0;
    while (tableau.steps < MOST_STEPS && error > DRAG_PROMISED_ERROR &&
           (error > DRAG_ROUGHEST_ERROR || (double)rule.work->spent + next_work < patience)) {
        uint64_t start = rule.work->spent;
        vector3 found[ETAWAKE_MAX_SPECIES];
        rule.damping = ldexp(FIRST_DAMPING, -tableau.steps);
        rule.coarseness = pow(REFINEMENT, tableau.steps);
        drag_sum(&rule, found);
        if (!work_remains(rule.work)) {
            break;
        }
        for (int part = 0; part < rule.count; part++) {
            found[part] = axes_compose(&rule.medium->axes, found[part]);
        }
        add_step(&tableau, found, rule.count);
        error = relative_error(&tableau);
        next_work = WORK_GROWTH * (double)(rule.work->spent - start);
    }
    for (int part = 0; part < rule.count && tableau.steps > 0; part++) {
        forces[part] = tableau.row[tableau.steps - 1][part];
    }
    return error;
}

/* Lists the parts from `first` on that have its k_max, unless an earlier one has it too. */
static int gather_parts(const drag_part *parts, int count, int first, double k_unit,
                        drag_part *gathered, int *places)
{
    int found = 0;
    for (int n = 0; n < count; n++) {
        if (parts[n].k_max == parts[first].k_max) {
            places[found] = n;
            gathered[found] = parts[n];
            gathered[found].k_max /= k_unit;
            gathered[found++].bunch = bunch_scaled(parts[n].bunch, k_unit);
        }
    }
    return places[0] == first ? found : 0;
}

etawake_code crossed_drag(const solver_task *task, const drag_part *parts, int count,
                          vector3 *forces, double *roughness, etawake_error *error)
{
    space_medium medium;
    space_medium_make(&task->plasma, task->speed, task->instruction_set, &medium);
    double k_unit = medium.still.k_unit;
    *roughness = 0.0;
    for (int first = 0; first < count; first++) {
        drag_part gathered[ETAWAKE_MAX_SPECIES];
        int places[ETAWAKE_MAX_SPECIES] = {0};
        vector3 found[ETAWAKE_MAX_SPECIES] = {0};
        work_budget work = {task->plasma.cancel, (uint64_t)MOST_WORK, CANCEL_INTERVAL,
                            .weight = 1.0};
        drag_quadrature rule = {
            &medium, gathered, gather_parts(parts, count, first, k_unit, gathered, places),
            .screening = plasma_screening_wavenumber(&task->plasma, task->speed) / k_unit,
            .work = &work};
        double own = rule.count > 0 ? extrapolate(rule, found) : 0.0;
        if (work.cancelled) {
            return cancel_failure(error);
        }
        if (!(own <= DRAG_ROUGHEST_ERROR)) {
            return FAIL(
                error, ETAWAKE_UNSUPPORTED,
                "the drag across the magnetic field cannot be found to %g%%, because its integral "
                "did not converge within the work limit; try giving the species a collision_rate",
                100 * DRAG_ROUGHEST_ERROR);
        }
        *roughness = fmax(*roughness, own);
        for (int n = 0; n < rule.count; n++) {
            forces[places[n]] = vector_scale(found[n], k_unit * k_unit);
        }
    }
    return ETAWAKE_OK;
}
