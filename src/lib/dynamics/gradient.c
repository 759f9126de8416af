/* The field is solved at the Chebyshev points of three short lines through a point, one along each
 * axis, and their series are differentiated. With n points on a line of half length h, an error e
 * in the field gives at most n e/h in the gradient. That error is the solver's, and twice the last
 * terms of the series. The lines are halved until the sum is within the tolerance. */
#include "dynamics/gradient.h"

#include <stdlib.h>

#include "base/abi_struct.h"
#include "base/constants.h"
#include "dynamics/field_points.h"
#include "math/chebyshev.h"
#include "plasma/cold.h"
#include "plasma/scales.h"

/* Half a line, over the distance from the charge. The bare field's terms then fall eightfold each,
 * and the solver's error on the line is on average at most SPREAD times that at its middle. */
#define LONGEST_LINE 0.25
#define SPREAD 1.1

/* On a shorter line, the solver's least tolerance would give an error of over 10. */
#define SHORTEST_LINE 1e-12

/* The part of the tolerance that the solver may take. */
#define SOLVER_PART 0.6

enum { MOST_HALVINGS = 12, GRADE_RATIO = 8, BATCH_POINTS = 1024 };

typedef struct stencil {
    gradient_point *point;
    double distance; /* that weighs the error */
    double half;     /* of a line, over that */
    int halvings;
    int finest_grade;
    bool is_done;
} stencil;

/* An even number, so that the bare field needs no halving. */
static int nodes_for(double tolerance)
{
    return 2 * (int)ceil(2.9 - 0.625 * log10(fmax(tolerance, ETAWAKE_MIN_TOLERANCE)));
}

static double grade_tolerance(int grade)
{
    return GRADIENT_FINEST_FIELD * pow(GRADE_RATIO, grade);
}

static double amplification(const stencil *own)
{
    return nodes_for(own->point->tolerance) / own->half;
}

static int grade_for(const stencil *own)
{
    double allowed = SOLVER_PART * own->point->tolerance / (SPREAD * amplification(own));
    int grade = own->finest_grade;
    while (grade + 1 < GRADIENT_GRADES && grade_tolerance(grade + 1) <= allowed) {
        grade++;
    }
    return grade;
}

/* Half the longest line on which no faint detail of one stream's wake can hide between the points.
 * A stream of speed V and width w has a core of radius t w/V at the distance t down its axis. Its
 * waves are 2 pi V/omega long, and at the distance d from the axis they are d/t of that across. */
static double stream_detail(const solver_task *task, const hump_walk *walk, vector3 at)
{
    const etawake_species *species = &task->plasma.species[walk->species].parameters;
    double along = walk->hump.drift - task->speed;
    vector3 flow = task->frame.symmetry == ETAWAKE_OBLIQUE
                       ? (vector3){along, species->drift_y, species->drift_z}
                       : frame_vector(&task->frame, (vector3){0}, along, 0.0);
    double speed = vector_length(flow);
    double width = fmin(walk->hump.along, walk->hump.across);
    double friedel = species->k_fermi > 0.0 ? PI / species->k_fermi : INFINITY;
    if (speed <= width) {
        return friedel;
    }
    double wave = 2 * PI * speed / fmax(walk->hump.omega_p, fabs(species->omega_c));
    double down = vector_dot(at, flow) / speed;
    down = task->switches ? fabs(down) : down;
    if (down > 0.0) {
        double aside = fmax(vector_length(vector_cross(at, flow)), down * width) / speed;
        wave = fmin(wave * fmin(1.0, aside / down), aside / 2);
    }
    return fmin(wave, friedel);
}

static double finest_detail(const solver_task *task, vector3 at)
{
    double detail = task->plasma.opaque
                        ? 2 * PI / plasma_screening_wavenumber(&task->plasma, task->speed)
                        : INFINITY;
    for (hump_walk walk = {0}; plasma_next_hump(&task->plasma, &walk);) {
        detail = fmin(detail, stream_detail(task, &walk, at));
    }
    return fmax(detail, fmin(task->bunch.along, task->bunch.across));
}

static bool is_singular(const etawake_plan *plan, vector3 at)
{
    const solver_task *task = plan_task(plan);
    axial_point place = frame_point(&task->frame, at);
    return task->frame.symmetry != ETAWAKE_OBLIQUE &&
           (cold_is_singular(plan_plasma(plan), task->speed, place.x, place.y) ||
            (task->switches &&
             cold_is_singular(plan_plasma(plan), task->speed, -place.x, place.y)));
}

static stencil begin(const etawake_plan *plan, gradient_point *point)
{
    const solver_task *task = plan_task(plan);
    stencil own = {.point = point,
                   .distance = bunch_weighing_distance(task->bunch, vector_length(point->at)),
                   .finest_grade =
                       plan_shares_work(plan) || task->frame.symmetry == ETAWAKE_OBLIQUE,
                   .is_done = true};
    for (int n = 0; n < 9; n++) {
        point->value[n / 3][n % 3] = NAN;
    }
    point->error = INFINITY;
    if (own.distance == 0.0) {
        point->error = 0.0;
        point->cause = ETAWAKE_CAUSE_NONE;
    } else if (!isnormal(own.distance * own.distance * own.distance)) {
        point->cause = own.distance < 1.0 ? ETAWAKE_CAUSE_ROUNDING : ETAWAKE_CAUSE_RANGE;
    } else {
        own.half = fmin(LONGEST_LINE, finest_detail(task, point->at) / own.distance);
        own.is_done = !(own.half >= SHORTEST_LINE);
        point->cause = !own.is_done                   ? ETAWAKE_CAUSE_UNSETTLED
                       : is_singular(plan, point->at) ? ETAWAKE_CAUSE_SINGULAR
                                                      : ETAWAKE_CAUSE_ROUNDING;
    }
    return own;
}

static void lay_lines(const stencil *own, const chebyshev_basis *basis, field_points *nodes)
{
    double *const axes[3] = {nodes->x, nodes->y, nodes->z};
    double middle[3];
    vector_store(middle, own->point->at);
    for (int line = 0; line < 3; line++) {
        for (int n = 0; n < basis->count; n++, nodes->count++) {
            for (int axis = 0; axis < 3; axis++) {
                axes[axis][nodes->count] =
                    middle[axis] + (axis == line) * own->distance * own->half * basis->place[n];
            }
        }
    }
}

/* The slope at the middle of the series through these values, where T_k has k sin(k pi/2). */
static double differentiate(const chebyshev_basis *basis, const double *values, double *tail)
{
    double series[CHEBYSHEV_POINTS] = {0};
    chebyshev_fit(basis, basis->count, values, 1, series);
    double slope = 0.0;
    for (int k = 1; k < CHEBYSHEV_POINTS; k += 2) {
        slope += (k % 4 == 1 ? k : -k) * series[k];
    }
    *tail = fmax(*tail, fabs(series[basis->count - 1]) + fabs(series[basis->count - 2]));
    return slope;
}

/* From the nodes that start at `first`. A field has no curl, so any asymmetry is error. */
static gradient_point combine(const stencil *own, const chebyshev_basis *basis,
                              const field_points *nodes, size_t first, double noise)
{
    const double *const field[3] = {nodes->e_x, nodes->e_y, nodes->e_z};
    const double weight = own->distance * own->distance;
    gradient_point found = {own->point->at, own->point->tolerance, .cause = ETAWAKE_CAUSE_NONE};
    double slopes[3][3];
    double tail = 0.0;
    for (int n = 0; n < 9; n++) {
        const double *values = field[n / 3] + first + (size_t)(n % 3 * basis->count);
        slopes[n / 3][n % 3] = differentiate(basis, values, &tail) * weight / own->half;
    }
    found.error = noise + 2 * amplification(own) * tail * weight;
    for (int n = 0; n < 9; n++) {
        double one = slopes[n / 3][n % 3];
        double other = slopes[n % 3][n / 3];
        found.value[n / 3][n % 3] = (one + other) / 2;
        found.error = fmax(found.error, fabs(one - other) / 2);
        found.cause = isfinite(one) ? found.cause : ETAWAKE_CAUSE_RANGE;
    }
    for (size_t n = first; n < first + 3 * (size_t)basis->count; n++) {
        found.cause = nodes->cause[n] != ETAWAKE_CAUSE_NONE ? nodes->cause[n] : found.cause;
    }
    found.error = found.cause == ETAWAKE_CAUSE_NONE ? found.error : INFINITY;
    return found;
}

/* Keeps the better of two results, and halves the lines if that may help. */
static void judge(stencil *own, const gradient_point *found, double noise)
{
    gradient_point *point = own->point;
    if (found->cause != ETAWAKE_CAUSE_NONE && grade_for(own) == 0) {
        own->finest_grade = 1; /* which may still give an error to go with the value */
        return;
    }
    if (own->halvings == 0 || found->error < point->error) {
        *point = *found;
    }
    bool is_at_floor = grade_for(own) == own->finest_grade && 2 * noise >= point->error;
    point->cause = point->error <= point->tolerance     ? ETAWAKE_CAUSE_NONE
                   : found->cause != ETAWAKE_CAUSE_NONE ? found->cause
                   : is_at_floor                        ? ETAWAKE_CAUSE_ROUNDING
                                                        : ETAWAKE_CAUSE_UNSETTLED;
    own->is_done = point->cause == ETAWAKE_CAUSE_NONE || found->cause != ETAWAKE_CAUSE_NONE ||
                   is_at_floor || own->halvings++ == MOST_HALVINGS;
    own->half /= 2;
}

/* One thread keeps the work that points share. A team does it afresh, but together. */
static etawake_code solve_nodes(gradient_solver *work, int grade, const field_points *nodes,
                                etawake_error *error)
{
    etawake_plan **plan = &work->graded[grade];
    if (*plan == NULL) {
        const plan_changes changes = {grade_tolerance(grade), ETAWAKE_ELECTRIC, .team = work->team};
        etawake_code code = plan_derive(work->plan, &changes, plan, error);
        if (code != ETAWAKE_OK) {
            return code;
        }
        if (work->team.size == 1) {
            plan_keep_work(*plan);
        }
    }
    return field_points_share(*plan, nodes, &work->team, error);
}

/* Tries the lines of those stencils, which have one grade and as many nodes. */
static etawake_code try_batch(gradient_solver *work, stencil *const *batch, size_t count,
                              etawake_error *error)
{
    chebyshev_basis basis;
    chebyshev_make(&basis, nodes_for(batch[0]->point->tolerance), false);
    const int grade = grade_for(batch[0]);
    const size_t each = 3 * (size_t)basis.count;
    const size_t all = count * each;
    double *memory = malloc(all * (6 * sizeof *memory + 1));
    if (memory == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the gradient of the field");
    }
    field_points nodes = {.x = memory,
                          .y = memory + all,
                          .z = memory + 2 * all,
                          .e_x = memory + 3 * all,
                          .e_y = memory + 4 * all,
                          .e_z = memory + 5 * all,
                          .cause = (uint8_t *)(memory + 6 * all)};
    for (size_t n = 0; n < count; n++) {
        lay_lines(batch[n], &basis, &nodes);
    }
    etawake_code code = solve_nodes(work, grade, &nodes, error);
    for (size_t n = 0; n < count && code == ETAWAKE_OK; n++) {
        double noise = SPREAD * amplification(batch[n]) * grade_tolerance(grade);
        const gradient_point found = combine(batch[n], &basis, &nodes, n * each, noise);
        judge(batch[n], &found, noise);
    }
    free(memory);
    return code;
}

/* The first that is not done, and those like it. */
static size_t gather(stencil *stencils, size_t count, stencil *batch[static BATCH_POINTS])
{
    size_t taken = 0;
    for (stencil *own = stencils; own < stencils + count && taken < BATCH_POINTS; own++) {
        if (!own->is_done && (taken == 0 || (grade_for(own) == grade_for(batch[0]) &&
                                             nodes_for(own->point->tolerance) ==
                                                 nodes_for(batch[0]->point->tolerance)))) {
            batch[taken++] = own;
        }
    }
    return taken;
}

etawake_code gradient_solve(gradient_solver *work, gradient_point *points, size_t count,
                            etawake_error *error)
{
    stencil *stencils = calloc(count + 1, sizeof *stencils);
    if (stencils == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the gradient of the field");
    }
    for (size_t n = 0; n < count; n++) {
        stencils[n] = begin(work->plan, &points[n]);
    }
    etawake_code code = ETAWAKE_OK;
    stencil *batch[BATCH_POINTS];
    for (size_t taken = 0; code == ETAWAKE_OK && (taken = gather(stencils, count, batch)) > 0;) {
        code = try_batch(work, batch, taken, error);
    }
    free(stencils);
    return code;
}

void gradient_solver_end(gradient_solver *work)
{
    for (int grade = 0; grade < GRADIENT_GRADES; grade++) {
        etawake_plan_free(work->graded[grade]);
    }
}

/* ---- The public call ---- */

/* A part of a grid, which bounds the memory. */
enum { PART_POINTS = 16 * BATCH_POINTS };

static void store(const solver_task *task, const gradient_point *point, size_t index,
                  etawake_gradients *results)
{
    double r = bunch_weighing_distance(task->bunch, vector_length(point->at));
    for (int n = 0; n < 9; n++) {
        results->gradient[9 * index + (size_t)n] = point->value[n / 3][n % 3] / r / r / r;
    }
    solver_put(results->error, index, point->error);
    if (results->cause != NULL) {
        results->cause[index] = (uint8_t)point->cause;
    }
    results->missed_points += point->cause != ETAWAKE_CAUSE_NONE;
}

static etawake_code solve_grid(gradient_solver *work, const etawake_grid *grid,
                               etawake_gradients *results, etawake_error *error)
{
    const solver_task *task = plan_task(work->plan);
    const size_t all = solver_grid_count(grid);
    if (results->gradient == NULL && all > 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the array for the gradient is NULL");
    }
    gradient_point *points = calloc(all < PART_POINTS ? all + 1 : PART_POINTS, sizeof *points);
    etawake_code code =
        points != NULL ? ETAWAKE_OK
                       : FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the gradient of the field");
    results->missed_points = 0;
    for (size_t first = 0; first < all && code == ETAWAKE_OK; first += PART_POINTS) {
        size_t count = all - first < PART_POINTS ? all - first : PART_POINTS;
        for (size_t n = 0; n < count; n++) {
            points[n].at = solver_grid_position(grid, first + n);
            points[n].tolerance = task->tolerance;
        }
        code = gradient_solve(work, points, count, error);
        for (size_t n = 0; n < count && code == ETAWAKE_OK; n++) {
            store(task, &points[n], first + n, results);
        }
    }
    free(points);
    return code;
}

etawake_code etawake_plan_field_gradient(const etawake_plan *plan, const etawake_grid *grid,
                                         etawake_gradients *gradients, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plan is NULL");
    }
    gradient_solver work = {.plan = plan};
    etawake_grid points;
    etawake_gradients own;
    etawake_code code =
        abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_gradients, missed_points), gradients,
                        "etawake_gradients", error);
    code = code == ETAWAKE_OK ? plan_read_grid(grid, &points, error) : code;
    code = code == ETAWAKE_OK
               ? team_from_option(own.threads, &callers_float_state, &work.team, error)
               : code;
    code = code == ETAWAKE_OK ? solve_grid(&work, &points, &own, error) : code;
    if (code == ETAWAKE_OK) {
        gradients->missed_points = own.missed_points;
    }
    gradient_solver_end(&work);
    return code;
}
