/* From the patches to the caller's arrays, a stretch of a row at a time. */
#include <float.h>
#include <math.h>

#include "common/degrees.h"
#include "solver/solver.h"
#include "solver/source.h"
#include "solver/spectral/shell_set.h"

enum { STRETCH = 256, PADDED = STRETCH + WIDEST_VECTOR, CANCEL_INTERVAL = 1 << 14 };

/* A point nearer than this to a patch's edge is looked up afresh, so that rounding cannot make its
 * patch depend on the point before it. */
#define INSIDE (1 - 1e-9)

/* Below this, the square of a length underflows. */
#define SHORTEST_SQUARED 1e-140

/* Points in the medium's units and orientation, and what is known at them. */
typedef struct stretch {
    int count;
    double x[PADDED];
    double y[PADDED]; /* with its sign */
    double r[PADDED];
    double decay[PADDED];
    double deficit[PADDED];                 /* (exp(-r) - 1)/r */
    double place[2][PADDED];                /* within a patch, in x and in y */
    double remainder[OUTPUT_COUNT][PADDED]; /* of a bunch, the whole */
    const patch_error *error[STRETCH];
} stretch;

typedef struct shell_reader {
    const shell_set *set;
    bool needs[OUTPUT_COUNT];
    shell_solution *own[MAX_SHELLS];
    stretch points;
} shell_reader;

static const patch_error exact = {{0.0}, .cause = ETAWAKE_CAUSE_NONE};
static const patch_error unsolved = {{INFINITY, INFINITY, INFINITY, INFINITY, INFINITY},
                                     .cause = ETAWAKE_CAUSE_WAVES};
static const patch_error beyond = {{INFINITY, INFINITY, INFINITY, INFINITY, INFINITY},
                                   .cause = ETAWAKE_CAUSE_RANGE};

/* The block of a shell that holds a point, if that block has been tried. */
static const patch_block *tried_block(const shell_solution *shell, double x, double y)
{
    const patch_block *block = shell != NULL ? shell_block(shell, x, y) : NULL;
    return block != NULL && block->tried ? block : NULL;
}

/* NULL if memory runs out. */
static const patch_block *block_at(shell_reader *reader, int index, double x, double y)
{
    const shell_set *set = reader->set;
    const patch_block *block = tried_block(set->shells[index], x, y);
    block = block != NULL ? block : tried_block(reader->own[index], x, y);
    if (block != NULL) {
        return block;
    }
    shell_demand demand = {0};
    shell_demand_add(&demand, ldexp(set->innermost, index), x, y);
    shell_solution **shell = (set->kept != NULL ? set->kept : reader->own) + index;
    return shell_set_solve(set, index, 1, &demand, &(thread_team){.size = 1}, shell)
               ? shell_block(*shell, x, y)
               : NULL;
}

static int set_constant(stretch *points, int n, double remainder, const patch_error *error)
{
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT; which++) {
        points->remainder[which][n] = remainder;
    }
    points->error[n] = error;
    return 1;
}

/* Which of `patches` holds an offset, measured in patches. */
static int patch_index(double offset, int patches)
{
    return offset < patches ? (int)offset : patches - 1;
}

/* Interpolates at (x, y), which stands for point `first`, and at up to `most` - 1 later points of
 * the same patch. Returns how many. A run along a row is far cheaper, so it ends with the row. */
static int interpolate_run(shell_reader *reader, const patch_block *block, double x, double y,
                           int first, int most)
{
    stretch *points = &reader->points;
    const block_layout *layout = &block->layout;
    double per_width = layout->columns / layout->width;
    double per_height = layout->rows / layout->height;
    int row = patch_index((y - layout->y) * per_height, layout->rows);
    int column = patch_index((x - layout->x) * per_width, layout->columns);
    const patch_error *error = &block->errors[row * layout->columns + column];
    bool level = most == 1 || points->y[first + 1] == points->y[first];
    int count = 0;
    for (; count < most && (!level || points->y[first + count] == points->y[first]); count++) {
        double along = (count == 0 ? x : points->x[first + count]) - layout->x;
        along = 2 * (along * per_width - column) - 1;
        if (count > 0 && !(fabs(along) < INSIDE)) {
            break;
        }
        if (count == 0 || !level) {
            double up = (count == 0 ? y : fabs(points->y[first + count])) - layout->y;
            points->place[1][count] = 2 * (up * per_height - row) - 1;
            if (count > 0 && !(fabs(points->place[1][count]) < INSIDE)) {
                break;
            }
        }
        points->place[0][count] = along;
        points->error[first + count] = error;
    }
    const spectral_kernels *kernels = reader->set->problem.kernels;
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT; which++) {
        if (reader->needs[which]) {
            matrix terms = block->terms.of[which];
            const patch_series patch = {matrix_row(terms, row * PATCH_ORDER) +
                                            (ptrdiff_t)column * PATCH_ORDER,
                                        terms.stride, error->rows[which]};
            (level || count == 1 ? kernels->interpolate_row : kernels->interpolate)(
                patch, points->place[0], points->place[1], count, points->remainder[which] + first);
        }
    }
    return count;
}

/* Finds the remainders from point n on. Returns at how many points, or 0 if memory runs out. */
static int find_remainders(shell_reader *reader, int n)
{
    const shell_set *set = reader->set;
    stretch *points = &reader->points;
    double x = points->x[n];
    double y = fabs(points->y[n]);
    double extent = shell_set_extent(set, x, y);
    if (extent == 0.0 && !spectral_solves_origin(&set->problem)) {
        return set_constant(points, n, 0.0, &exact);
    }
    int index = shell_set_index(set, extent);
    if (index == MAX_SHELLS) {
        return set_constant(points, n, NAN, &beyond);
    }
    if (extent < set->innermost) {
        shell_set_move_out(set, &x, &y);
    }
    const patch_block *block = block_at(reader, index, x, y);
    if (block == NULL || block->errors == NULL) {
        return block == NULL ? 0 : set_constant(points, n, NAN, &unsolved);
    }
    if (extent >= set->innermost) {
        return interpolate_run(reader, block, x, y, n, points->count - n);
    }
    /* Along the ray, the potential and field are constant, and so is r rho, or a finite rho. */
    (void)interpolate_run(reader, block, x, y, n, 1);
    if (!set->problem.medium.fades) {
        points->remainder[DENSITY][n] = points->remainder[DENSITY][n] * set->innermost / extent;
    }
    return 1;
}

static void load_points(shell_reader *reader, const etawake_grid *grid, size_t row, size_t column)
{
    const spectral_problem *problem = &reader->set->problem;
    stretch *points = &reader->points;
    double across = problem->medium.k_unit;
    double along = problem->mirrored ? -across : across;
    points->count = grid->columns - column < STRETCH ? (int)(grid->columns - column) : STRETCH;
    bool polar = grid->kind == ETAWAKE_POLAR;
    double cosine = polar ? cosine_of_degrees(grid->second[row]) : 1.0;
    double sine = polar ? sine_of_degrees(grid->second[row]) : 0.0;
    for (int n = 0; n < points->count; n++) {
        double first = grid->first[column + (size_t)n];
        double second = grid->second[grid->kind == ETAWAKE_POINTS ? column + (size_t)n : row];
        points->x[n] = first * cosine * along;
        points->y[n] = (polar ? first * sine : second) * across;
    }
    problem->kernels->screening(points->x, points->y, points->count, points->r,
                                spectral_has_bunch(problem) ? NULL : points->decay,
                                points->deficit);
    for (int n = 0; n < points->count; n++) {
        if (points->r[n] < SHORTEST_SQUARED) {
            points->r[n] = hypot(points->x[n], points->y[n]);
        }
    }
}

static screened_point point_at(const stretch *points, int n)
{
    return (screened_point){points->x[n], points->y[n], points->r[n], points->decay[n]};
}

/* Puts exp(-r)/2 back into the remainders of the potential and the field. */
static void restore_fading(shell_reader *reader)
{
    stretch *points = &reader->points;
    for (int n = 0; n < points->count; n++) {
        vector3 field;
        points->remainder[POTENTIAL][n] += source_twice_screened(point_at(points, n), &field);
        points->remainder[FIELD_X][n] += field.x;
        points->remainder[FIELD_Y][n] += fabs(field.y);
    }
}

static void store_potential(const shell_reader *reader, const etawake_results *results,
                            size_t start)
{
    const stretch *points = &reader->points;
    const double *remainder = points->remainder[POTENTIAL];
    double k_unit = reader->set->problem.medium.k_unit;
    for (int n = 0; n < points->count && results->phi_ratio != NULL; n++) {
        results->phi_ratio[start + (size_t)n] =
            source_screened_ratio(point_at(points, n), remainder[n]);
    }
    for (int n = 0; n < points->count && results->error != NULL; n++) {
        double error = points->error[n]->of[POTENTIAL];
        results->error[start + (size_t)n] =
            isinf(error) ? INFINITY : points->r[n] * error + 2 * DBL_EPSILON * points->decay[n];
    }
    for (int n = 0; n < points->count && results->phi_induced != NULL; n++) {
        results->phi_induced[start + (size_t)n] = k_unit * (points->deficit[n] + remainder[n]);
    }
}

static void store_field(const shell_reader *reader, const etawake_results *results, size_t start)
{
    const stretch *points = &reader->points;
    const spectral_problem *problem = &reader->set->problem;
    double unit = problem->medium.k_unit * problem->medium.k_unit;
    for (int n = 0; n < points->count; n++) {
        vector3 own = source_screened_field(point_at(points, n));
        double outward = points->y[n] == 0.0 ? 0.0 : points->remainder[FIELD_Y][n];
        solver_put(results->e_x, start + (size_t)n,
                   (problem->mirrored ? -unit : unit) * (own.x + points->remainder[FIELD_X][n]));
        solver_put(results->e_y, start + (size_t)n,
                   unit * (own.y + (points->y[n] < 0.0 ? -outward : outward)));
    }
}

static void store_density(const shell_reader *reader, double *density)
{
    const stretch *points = &reader->points;
    double unit = pow(reader->set->problem.medium.k_unit, 3) / (4 * PI);
    for (int n = 0; n < points->count; n++) {
        density[n] =
            unit * source_screened_density(point_at(points, n), reader->set->problem.medium.fades,
                                           points->remainder[DENSITY][n]);
    }
}

static void store_charge(shell_reader *reader, const etawake_results *results, size_t start)
{
    if (reader->set->problem.medium.fades) {
        restore_fading(reader);
    }
    store_potential(reader, results, start);
    if (reader->needs[FIELD_X] || reader->needs[FIELD_Y]) {
        store_field(reader, results, start);
    }
    if (results->charge_density != NULL) {
        store_density(reader, results->charge_density + start);
    }
}

/* Into an array that may be NULL. */
static void store_scaled(const stretch *points, output_id which, double unit, double *array,
                         size_t start)
{
    for (int n = 0; n < points->count && array != NULL; n++) {
        array[start + (size_t)n] = unit * points->remainder[which][n];
    }
}

static void store_bunch(const shell_reader *reader, const etawake_results *results, size_t start)
{
    const stretch *points = &reader->points;
    const spectral_problem *problem = &reader->set->problem;
    double unit = problem->medium.k_unit;
    store_scaled(points, POTENTIAL, unit, results->phi, start);
    store_scaled(points, BUNCH_INDUCED, unit, results->phi_induced, start);
    store_scaled(points, FIELD_X, (problem->mirrored ? -unit : unit) * unit, results->e_x, start);
    store_scaled(points, DENSITY, unit * unit * unit / (4 * PI), results->charge_density, start);
    for (int n = 0; n < points->count && results->e_y != NULL; n++) {
        double outward = points->y[n] == 0.0 ? 0.0 : unit * unit * points->remainder[FIELD_Y][n];
        results->e_y[start + (size_t)n] = points->y[n] < 0.0 ? -outward : outward;
    }
    for (int n = 0; n < points->count && results->phi_ratio != NULL; n++) {
        results->phi_ratio[start + (size_t)n] =
            points->r[n] * points->remainder[POTENTIAL][n] + 0.0;
    }
    for (int n = 0; n < points->count && results->error != NULL; n++) {
        results->error[start + (size_t)n] =
            points->error[n]->of[POTENTIAL] * error_weight(problem, POTENTIAL, points->r[n]);
    }
}

/* E_y vanishes on the axis. At a point charge, what is infinite takes nothing from a patch. */
static bool is_exact(const shell_reader *reader, int n, output_id which)
{
    const stretch *points = &reader->points;
    const spectral_problem *problem = &reader->set->problem;
    bool finite = which == POTENTIAL || (which == DENSITY && problem->medium.fades) ||
                  spectral_has_bunch(problem);
    return points->y[n] == 0.0 && (which == FIELD_Y || (!finite && points->x[n] == 0.0));
}

static void store_status(const shell_reader *reader, uint8_t *status)
{
    static const uint8_t misses[OUTPUT_COUNT] = {ETAWAKE_MISSED_POTENTIAL, ETAWAKE_MISSED_FIELD,
                                                 ETAWAKE_MISSED_FIELD, ETAWAKE_MISSED_DENSITY,
                                                 ETAWAKE_MISSED_POTENTIAL};
    const stretch *points = &reader->points;
    const shell_set *set = reader->set;
    double nearest = spectral_has_bunch(&set->problem) ? 0.0 : set->innermost;
    for (int n = 0; n < points->count; n++) {
        status[n] = 0;
    }
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT; which++) {
        for (int n = 0; n < points->count && set->problem.wanted[which]; n++) {
            double r = points->r[n] > nearest ? points->r[n] : nearest;
            double error = points->error[n]->of[which] * error_weight(&set->problem, which, r);
            bool met = error <= set->problem.tolerance || is_exact(reader, n, which);
            status[n] |= met ? 0 : misses[which];
        }
    }
}

static bool evaluate_stretch(shell_reader *reader, etawake_results *results, size_t start)
{
    for (int n = 0, done = 0; n < reader->points.count; n += done) {
        done = find_remainders(reader, n);
        if (done == 0) {
            return false;
        }
    }
    if (spectral_has_bunch(&reader->set->problem)) {
        store_bunch(reader, results, start);
    } else {
        store_charge(reader, results, start);
    }
    uint8_t own_status[STRETCH];
    uint8_t *status = results->status != NULL ? results->status + start : own_status;
    if (results->status != NULL || results->cause != NULL) {
        store_status(reader, status);
    }
    for (int n = 0; n < reader->points.count && results->cause != NULL; n++) {
        results->cause[start + (size_t)n] = status[n] != 0 ? reader->points.error[n]->cause : 0;
    }
    return true;
}

bool shell_set_evaluate(const shell_set *set, const etawake_grid *grid, etawake_results *results)
{
    shell_reader reader = {
        .set = set,
        .needs = {true, results->e_x != NULL, results->e_y != NULL, results->charge_density != NULL,
                  results->phi_induced != NULL && spectral_has_bunch(&set->problem)},
    };
    size_t rows = grid->kind == ETAWAKE_POINTS ? 1 : grid->rows;
    bool done = true;
    work_budget work = plasma_work(&set->problem.medium.plasma, UINT64_MAX, CANCEL_INTERVAL);
    for (size_t row = 0; row < rows && done; row++) {
        for (size_t column = 0; column < grid->columns && done; column += STRETCH) {
            load_points(&reader, grid, row, column);
            done = evaluate_stretch(&reader, results, row * grid->columns + column) &&
                   work_spend(&work, (uint64_t)reader.points.count);
        }
    }
    for (int n = 0; n < MAX_SHELLS; n++) {
        shell_free(reader.own[n]);
    }
    return done;
}
