/* Solves a problem's tiles on threads, in its own units. */
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/abi_struct.h"
#include "problem/steps.h"
#include "solver/solver.h"

/* The arrays of etawake_results. */
static const struct {
    size_t offset;
    size_t bytes; /* of one element */
    int field;    /* that it needs */
} arrays[] = {
    {offsetof(etawake_results, phi), sizeof(double), 0},
    {offsetof(etawake_results, phi_ratio), sizeof(double), 0},
    {offsetof(etawake_results, error), sizeof(double), 0},
    {offsetof(etawake_results, phi_induced), sizeof(double), ETAWAKE_INDUCED},
    {offsetof(etawake_results, e_x), sizeof(double), ETAWAKE_ELECTRIC},
    {offsetof(etawake_results, e_y), sizeof(double), ETAWAKE_ELECTRIC},
    {offsetof(etawake_results, e_z), sizeof(double), ETAWAKE_ELECTRIC},
    {offsetof(etawake_results, charge_density), sizeof(double), ETAWAKE_DENSITY},
    {offsetof(etawake_results, status), 1, 0},
    {offsetof(etawake_results, cause), 1, 0},
};
enum { ARRAYS = sizeof arrays / sizeof *arrays };

static char *array_in(const etawake_results *results, size_t index)
{
    char *array = NULL;
    memcpy(&array, (const char *)results + arrays[index].offset, sizeof array);
    return array;
}

typedef struct tile_job {
    grid_geometry grid;
    etawake_layout layout;
    etawake_options options;
    const etawake_plan *plan;
    problem_units units;
    bool is_bunch;
    cancel_hook cancel;
    bool has_z; /* whether the field's z is wanted */
    etawake_stream stream;

    atomic_uint_least64_t next; /* a counter, since a thread cannot leave an `omp for` early */
    atomic_bool stopped;
    team_failure failure;
} tile_job;

/* One thread's memory for a tile: its axes, and then each array. The caller frees axes[0]. */
static bool allocate_tile(const tile_job *job, double *axes[static AXES], etawake_results *values)
{
    size_t columns = job->layout.tile_columns;
    size_t rows = job->layout.tile_rows;
    axes[0] = malloc((columns + 2 * rows + ARRAYS * columns * rows) * sizeof(double));
    if (!axes[0]) {
        return false;
    }
    axes[1] = axes[0] + columns;
    axes[2] = axes[1] + rows;
    *values = (etawake_results){.size = sizeof *values};
    double *next = axes[2] + rows;
    for (size_t n = 0; n < ARRAYS; n++) {
        if ((arrays[n].field & ~job->options.fields) == 0) {
            memcpy((char *)values + arrays[n].offset, &next, sizeof next);
            next += columns * rows;
        }
    }
    values->e_z = job->has_z ? values->e_z : NULL;
    return true;
}

/* hypot is several times slower than a root, and is needed only where the squares leave the range
 * of a double. */
static inline double distance(double first, double second)
{
    double squared = first * first + second * second;
    return isnormal(squared) ? sqrt(squared) : hypot(first, second);
}

/* Makes phi along one row of a tile, and counts that row's misses. A bunch's plan gives phi itself,
 * since phi/phi_0 is 0 at its centre. */
static void complete_row(const tile_job *job, etawake_tile *tile, etawake_results *values,
                         size_t row)
{
    const double charge = job->units.potential_factor;
    const bool is_bunch = job->is_bunch;
    const etawake_grid points = tile->points;
    size_t start = row * points.columns;
    double *phi = values->phi + start;
    const double *ratio = values->phi_ratio + start;
    const double *error = values->error + start;
    uint8_t *status = values->status + start;
    const bool listed = points.kind == ETAWAKE_POINTS;
    const bool polar = points.kind == ETAWAKE_POLAR;
    double largest = tile->largest_error;
    for (size_t i = 0; i < points.columns; i++) {
        double first = points.first[i];
        double second = points.second[listed ? i : row];
        double third = points.third ? points.third[listed ? i : row] : 0;
        double across = third != 0 ? distance(second, third) : second;
        phi[i] = is_bunch ? charge * phi[i]
                          : charge * ratio[i] / (polar ? fabs(first) : distance(first, across));
        largest = error[i] > largest ? error[i] : largest;
        if (status[i] != 0 || !isfinite(ratio[i] + error[i])) {
            values->cause[start + i] =
                status[i] != 0 ? values->cause[start + i] : ETAWAKE_CAUSE_RANGE;
            status[i] |= isfinite(ratio[i] + error[i]) ? 0 : ETAWAKE_MISSED_POTENTIAL;
            values->missed_points++;
        }
    }
    tile->largest_error = largest;
}

static void scale(double *values, size_t count, double factor)
{
    for (size_t i = 0; values && factor != 1 && i < count; i++) {
        values[i] *= factor;
    }
}

/* In a plasma that lacks a wake, the one point is the charge's own place. There phi/phi_0 is known
 * exactly, but a bunch's phi is not known at all. */
static etawake_code fill_own_place(const tile_job *job, etawake_results *values)
{
    *values->phi_ratio = job->is_bunch ? 0 : 1;
    *values->error = 0;
    *values->status = *values->cause = 0;
    if (job->is_bunch) {
        *values->phi = NAN;
    }
    return ETAWAKE_OK;
}

static etawake_code solve_tile(const tile_job *job, etawake_tile *tile, etawake_results *values,
                               etawake_error *error)
{
    etawake_results unit = *values;
    unit.phi = job->is_bunch ? unit.phi : NULL;
    etawake_code code = job->plan ? etawake_plan_evaluate(job->plan, &tile->points, &unit, error)
                                  : fill_own_place(job, &unit);
    if (code != ETAWAKE_OK) {
        return code;
    }
    values->eta_evaluations = unit.eta_evaluations;
    values->missed_points = 0;
    for (size_t row = 0; row < tile->points.rows; row++) {
        complete_row(job, tile, values, row);
    }
    size_t count = tile->points.columns * tile->points.rows;
    scale(values->phi_induced, count, job->units.potential_factor);
    scale(values->e_x, count, job->units.potential_factor);
    scale(values->e_y, count, job->units.potential_factor);
    scale(values->e_z, count, job->units.potential_factor);
    scale(values->charge_density, count, job->units.density_factor);
    tile->values = values;
    return ETAWAKE_OK;
}

/* One thread's part of the job. Whoever deals the tiles can stop between them. */
static void solve_tiles(void *context)
{
    tile_job *job = context;
    const etawake_stream *stream = &job->stream;
    double *axes[AXES];
    etawake_results values;
    etawake_error error;
    etawake_code code = allocate_tile(job, axes, &values)
                            ? ETAWAKE_OK
                            : FAIL(&error, ETAWAKE_NO_MEMORY, "out of memory");
    etawake_tile tile = {.column = UINT64_MAX};
    while (code == ETAWAKE_OK && !atomic_load(&job->stopped)) {
        uint64_t number = stream->deal ? (uint64_t)stream->deal(stream->context)
                                       : atomic_fetch_add(&job->next, 1);
        if (number >= tiles_count(&job->layout)) {
            break;
        }
        tile = tiles_find(&job->grid, &job->layout, number, &tile, axes);
        code = !stream->deal && cancel_is_asked(job->cancel)
                   ? cancel_failure(&error)
                   : solve_tile(job, &tile, &values, &error);
        if (code == ETAWAKE_OK && !stream->take(stream->context, &tile)) {
            atomic_store(&job->stopped, true);
        }
    }
    if (code != ETAWAKE_OK) {
        atomic_store(&job->stopped, true);
        team_failure_note(&job->failure, code, &error);
    }
    free(axes[0]);
}

static void run_team(etawake_problem *problem, tile_job *job, const float_state *callers)
{
    thread_team team;
    etawake_error error;
    bool alone = tiles_count(&job->layout) == 1;
    if (job->stream.begin) {
        job->stream.begin(job->stream.context, job->plan);
    }
    team_from_option(alone ? 1 : job->options.threads, callers, &team, NULL);
    team_run(&team, solve_tiles, job);
    record_outcome(problem, "not_solved", WHOLE_PROBLEM, team_failure_report(&job->failure, &error),
                   &error);
}

/* The job has its options and its stream. */
static void run_job(etawake_problem *problem, tile_job *job, const float_state *callers)
{
    if (!plan_points(problem, &job->options, &job->grid)) {
        return;
    }
    etawake_symmetry symmetry = problem->physics.symmetry;
    job->units = problem->physics.units;
    job->is_bunch = physics_is_bunch(&problem->physics);
    job->cancel = problem->cancel;
    job->has_z |= job->grid.axes[2].count > 0 || symmetry != ETAWAKE_ABOUT_X;
    etawake_error error;
    etawake_code code = tiles_cut(&job->grid, job->options.method, symmetry, &job->layout, &error);
    etawake_plan *made = NULL;
    if (record_outcome(problem, "", WHOLE_PROBLEM, code, &error) && tiles_count(&job->layout) > 0) {
        if (problem->physics.lacks_wake) {
            physics_certify(problem);
        } else if (job->options.method == ETAWAKE_SPECTRAL || job->options.instruction_set) {
            job->plan = plan_make(problem, job->options, &job->grid, &made) ? made : NULL;
        } else {
            job->plan = plan_kept(problem, job->options);
        }
    }
    if (job->plan || (problem->physics.lacks_wake && problem->code == ETAWAKE_OK)) {
        run_team(problem, job, callers);
    }
    etawake_plan_free(made);
    free((void *)job->layout.row_order);
}

etawake_code etawake_problem_stream(etawake_problem *problem, const etawake_options *options,
                                    const etawake_stream *stream, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    tile_job job = {0};
    if (require_struct(problem, &job.stream, sizeof job.stream, SIZE_THROUGH(etawake_stream, take),
                       stream, "etawake_stream") &&
        require_argument(problem, job.stream.take ? stream : NULL,
                         "function that takes the tiles") &&
        plan_options(problem, options, 0, &job.options)) {
        run_job(problem, &job, &callers_float_state);
    }
    return call_outcome(problem, error);
}

/* The caller's arrays, as they fill. */
typedef struct collection {
    const etawake_layout *layout;
    etawake_results results;
    atomic_uint_least64_t evaluations;
    atomic_uint_least64_t missed;
} collection;

static int collect_tile(void *context, const etawake_tile *tile)
{
    collection *whole = context;
    const uint32_t *order = whole->layout->row_order;
    size_t columns = tile->points.columns;
    for (size_t n = 0; n < ARRAYS; n++) {
        char *array = array_in(&whole->results, n);
        size_t bytes = arrays[n].bytes;
        for (size_t i = 0; array && i < tile->points.rows; i++) {
            uint64_t row = order ? order[tile->row + i] : tile->row + i;
            memcpy(array + (row * whole->layout->columns + tile->column) * bytes,
                   array_in(tile->values, n) + i * columns * bytes, columns * bytes);
        }
    }
    atomic_fetch_add(&whole->evaluations, tile->values->eta_evaluations);
    atomic_fetch_add(&whole->missed, tile->values->missed_points);
    return true;
}

etawake_code etawake_problem_evaluate(etawake_problem *problem, const etawake_options *options,
                                      etawake_results *results, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    tile_job job = {0};
    collection whole = {.layout = &job.layout};
    etawake_results *own = &whole.results;
    if (require_struct(problem, own, sizeof *own, SIZE_THROUGH(etawake_results, eta_evaluations),
                       results, "etawake_results") &&
        plan_options(problem, options, plan_fields_of(own), &job.options)) {
        job.stream = (etawake_stream){.context = &whole, .take = collect_tile};
        job.has_z = own->e_z != NULL;
        run_job(problem, &job, &callers_float_state);
        own->eta_evaluations = whole.evaluations;
        own->missed_points = whole.missed;
        abi_struct_write(results, own, sizeof *own);
    }
    if (whole.missed > 0) {
        record_warning(problem, "missed_points", WHOLE_PROBLEM,
                       "some points missed the tolerance; the status array marks them, and the "
                       "cause array says why");
    }
    return call_outcome(problem, error);
}
