/* The one interface behind which every method stands. */
#ifndef ETAWAKE_SOLVER_H
#define ETAWAKE_SOLVER_H

#include "base/bunch.h"
#include "base/isa.h"
#include "base/team.h"
#include "etawake.h"
#include "plasma/drag.h"
#include "plasma/symmetry.h"

/* Raise this with any change that moves results by more than rounding. Result files record it, so
 * that points of different revisions are never mixed in silence. */
enum { NUMERICS_REVISION = 4 };

/* A request that plan.c has checked and completed. It lives as long as the solver's state. */
typedef struct solver_task {
    etawake_plasma plasma; /* as oriented */
    double speed;
    bunch_size bunch;
    bool switches; /* the plan gives the mean of switching.h; a solver gives one wake */
    plasma_frame frame;
    bool angles_are_rounded; /* those between the caller's points and the plasma's flows */
    double tolerance;
    int fields;
    bool has_grid;       /* `create` is given one */
    thread_team team;    /* for `create` */
    double *part_done;   /* likewise, as in etawake_options */
    const void *earlier; /* likewise: its state for the same plasma and speed, or NULL */
    isa instruction_set;
} solver_task;

typedef struct solver {
    etawake_method method; /* as which the caller knows it; several solvers may share one */
    bool oblique;     /* it is for plasmas with no axis of symmetry, and takes points in space */
    bool crossed;     /* and for those of them that have a magnetic field */
    bool shares_work; /* among the points of one call */

    /* ETAWAKE_UNSUPPORTED, with the reason and what would work, for a task that it cannot do. */
    etawake_code (*accepts)(const solver_task *task, etawake_error *error);

    /* Makes the read-only state. `grid` holds the points that will be asked for, as the caller
     * gave them, or is NULL. A failure leaves nothing to destroy. */
    etawake_code (*create)(const solver_task *task, const etawake_grid *grid, void **state,
                           etawake_error *error);

    /* Fills those arrays of `results` that are not NULL. Both structs are checked and complete. In
     * a symmetric plasma the grid has no z, and y is the distance from its axis, with either sign.
     */
    etawake_code (*evaluate)(const void *state, const etawake_grid *grid, etawake_results *results,
                             etawake_error *error);

    void (*destroy)(void *state);

    /* A low estimate of what the grid would add to the meter of base/work.h. It may be NULL. */
    double (*foresee)(const void *state, const etawake_grid *grid);

    /* Of one that shares work: lets later calls keep theirs. The state is then for one thread. */
    void (*keep_work)(void *state);

    /* Of an oblique solver: each part's drag, as drag_along_x finds it in any other plasma. One
     * that may miss DRAG_PROMISED_ERROR stores its relative error in `roughness`. */
    etawake_code (*drag)(const solver_task *task, const drag_part *parts, int count,
                         vector3 *forces, double *roughness, etawake_error *error);
} solver;

/* The rows of the table in list.c, through which the library reaches them. */
extern const solver solver_romberg, solver_classic, solver_spectral, solver_oblique, solver_crossed;

/* It takes the place of solver_spectral for a bunch that is not round, in a rotated plasma. */
extern const solver solver_tilted;

/* Among the rows for that method and the task's symmetry, the first that accepts the task, or else
 * the last, whose `accepts` gives the reason. NULL if there is no such row. */
const solver *solver_find(const solver_task *task, int method);

/* The drag in a stable plasma with no axis of symmetry, by the solver of its wake. */
etawake_code solver_oblique_drag(const etawake_plasma *plasma, double speed, const drag_part *parts,
                                 int count, vector3 *forces, double *roughness,
                                 etawake_error *error);

/* The species whose waves last too long for the wake of a crossed plasma to be solved, or -1. That
 * is an oblique plasma with a magnetic field. */
int crossed_starved_species(const etawake_plasma *plasma, const etawake_options *options);

/* ---- A plan, for the library's own use ---- */

const solver_task *plan_task(const etawake_plan *plan);

/* The caller's plasma as oriented, in which a cold species has no stand-in. */
const etawake_plasma *plan_plasma(const etawake_plan *plan);

/* Whether the points of one call share work, so that a few long calls beat many short ones. */
bool plan_shares_work(const etawake_plan *plan);

/* These call the solver's functions of the same names, if it has them. */
double plan_foresee(const etawake_plan *plan, const etawake_grid *grid);
void plan_keep_work(etawake_plan *plan);

/* A row of a grid, ranked by its distance from the x axis or by the square of that. */
typedef struct ranked_row {
    double rank;
    size_t row;
} ranked_row;

/* Rows of equal rank keep their order. */
void solver_sort_rows(ranked_row *rows, size_t count);

/* Copies and checks a caller's grid. */
etawake_code plan_read_grid(const etawake_grid *given, etawake_grid *grid, etawake_error *error);

/* The etawake_field bits that these arrays need. */
int plan_fields_of(const etawake_results *results);

typedef struct plan_changes {
    double tolerance;
    int fields;
    const etawake_grid *grid; /* checked, or NULL */
    thread_team team;
    bool on_axis; /* x is to run along the axis of symmetry, so an oblique plasma is refused */
    bool for_turned_points; /* with that: the values will serve points in the caller's own frame */
} plan_changes;

/* As etawake_plan_new, and with the same results. It saves time by copying from `earlier`, which is
 * a plan for the same plasma and speed, or NULL. */
etawake_code plan_new_after(const etawake_plan *earlier, const etawake_plasma *plasma,
                            const etawake_options *options, etawake_plan **plan,
                            etawake_error *error);

/* Another plan with the same plasma, speed and method, without a second check of stability. */
etawake_code plan_derive(const etawake_plan *plan, const plan_changes *changes,
                         etawake_plan **derived, etawake_error *error);

/* ---- Points ---- */

/* How many points a checked grid holds. */
size_t solver_grid_count(const etawake_grid *grid);

/* How many values its first, second and third axes hold. */
void solver_grid_axis_counts(const etawake_grid *grid, size_t counts[static 3]);

/* The coordinates of a grid's point, counted row after row. Polar axes come out exact. */
vector3 solver_grid_position(const etawake_grid *grid, size_t index);

/* Whether a symmetric plasma's solver can take the grid as it is. */
static inline bool solver_grid_is_flat(const plasma_frame *frame, const etawake_grid *grid)
{
    return frame->symmetry == ETAWAKE_ABOUT_X && grid->third == NULL;
}

typedef etawake_code grid_evaluation(const etawake_plan *plan, const etawake_grid *grid,
                                     etawake_results *results, etawake_error *error);

/* Solves a symmetric plasma at points in space, through their places along and from its axis. */
etawake_code solver_evaluate_in_space(const etawake_plan *plan, grid_evaluation *evaluate,
                                      const etawake_grid *grid, etawake_results *results,
                                      etawake_error *error);

/* After a solver, on its own grid: flags the points that the rounding of an angle could spoil. */
void solver_flag_direction_rounding(const solver_task *task, const etawake_grid *grid,
                                    const etawake_results *results);

/* Into one of the results' arrays, which may be NULL. */
static inline void solver_put(double *array, size_t index, double value)
{
    if (array != NULL) {
        array[index] = value;
    }
}

static inline void solver_put_field(const etawake_results *results, size_t index, vector3 field)
{
    solver_put(results->e_x, index, field.x);
    solver_put(results->e_y, index, field.y);
    solver_put(results->e_z, index, field.z);
}

/* The cause counts only if the status is not 0. */
static inline void solver_put_status(const etawake_results *results, size_t index, int status,
                                     etawake_cause cause)
{
    if (results->status != NULL) {
        results->status[index] = (uint8_t)status;
    }
    if (results->cause != NULL) {
        results->cause[index] = status != 0 ? cause : ETAWAKE_CAUSE_NONE;
    }
}

#endif
