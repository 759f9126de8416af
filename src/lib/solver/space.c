/* From points in space to the half plane in which a symmetric plasma is solved, and back. The
 * solver writes into the caller's own arrays. */
#include <stdlib.h>
#include <string.h>

#include "solver/solver.h"

static etawake_code no_memory(etawake_error *error)
{
    return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the points' distances from the axis");
}

static etawake_code evaluate_points(const etawake_plan *plan, grid_evaluation *evaluate,
                                    const etawake_grid *grid, etawake_results *results,
                                    etawake_error *error)
{
    const plasma_frame *frame = &plan_task(plan)->frame;
    size_t count = solver_grid_count(grid);
    bool field = results->e_x != NULL || results->e_y != NULL || results->e_z != NULL;
    double *x =
        count < SIZE_MAX / (4 * sizeof *x) ? malloc(count * (field ? 4 : 2) * sizeof *x) : NULL;
    if (x == NULL) {
        return no_memory(error);
    }
    double *y = x + count;
    bool in_rows = grid->kind == ETAWAKE_CARTESIAN || grid->kind == ETAWAKE_LINES;
    for (size_t n = 0, step = in_rows ? grid->columns : 1; n < count; n += step) {
        vector3 at = solver_grid_position(grid, n);
        frame_row(frame, at, in_rows ? grid->first : &at.x, step, x + n, y + n);
    }
    etawake_results flat = *results;
    flat.e_x = field ? y + count : NULL;
    flat.e_y = field ? y + 2 * count : NULL;
    flat.e_z = NULL;
    const etawake_grid list = {sizeof list, ETAWAKE_POINTS, count, 1, x, .second = y};
    etawake_code code = evaluate(plan, &list, &flat, error);
    for (size_t n = 0; n < count && field; n++) {
        solver_put_field(
            results, n,
            frame_vector(frame, solver_grid_position(grid, n), flat.e_x[n], flat.e_y[n]));
    }
    results->eta_evaluations = flat.eta_evaluations;
    free(x);
    return code;
}

static int compare_rows(const void *first, const void *second)
{
    const ranked_row *one = first;
    const ranked_row *other = second;
    return one->rank != other->rank ? (one->rank > other->rank) * 2 - 1
                                    : (one->row > other->row) - (one->row < other->row);
}

void solver_sort_rows(ranked_row *rows, size_t count)
{
    qsort(rows, count, sizeof *rows, compare_rows);
}

/* Lists the distinct distances as they first appear, and counts them. source[row] gets the place
 * of that row's in the list, which is never after the row. */
static size_t find_distinct(const etawake_grid *grid, size_t rows, ranked_row *sorted,
                            double *distances, size_t *source)
{
    for (size_t row = 0; row < rows; row++) {
        distances[row] =
            frame_point(&(plasma_frame){0}, solver_grid_position(grid, row * grid->columns)).y;
        sorted[row] = (ranked_row){distances[row], row};
    }
    solver_sort_rows(sorted, rows);
    for (size_t n = 0, first = 0; n < rows; n++) {
        first = sorted[n].rank == sorted[first].rank ? first : n;
        source[sorted[n].row] = sorted[first].row;
    }
    size_t count = 0;
    for (size_t row = 0; row < rows; row++) {
        bool is_new = source[row] == row;
        distances[count] = distances[row];
        source[row] = is_new ? count++ : source[source[row]];
    }
    return count;
}

static void copy_row(void *array, size_t bytes, size_t from, size_t to)
{
    if (array != NULL && from != to) {
        memcpy((char *)array + to * bytes, (char *)array + from * bytes, bytes);
    }
}

static void spread_row(const etawake_grid *grid, const etawake_results *results,
                       const double *outward, size_t from, size_t to)
{
    size_t columns = grid->columns;
    double *const plain[] = {results->phi_ratio, results->error,          results->phi_induced,
                             results->e_x,       results->charge_density, results->phi};
    for (size_t n = 0; n < sizeof plain / sizeof *plain; n++) {
        copy_row(plain[n], columns * sizeof(double), from, to);
    }
    copy_row(results->status, columns, from, to);
    copy_row(results->cause, columns, from, to);
    vector3 away =
        frame_vector(&(plasma_frame){0}, solver_grid_position(grid, to * columns), 0.0, 1.0);
    for (size_t n = 0; n < columns && outward != NULL; n++) {
        double value = outward[from * columns + n];
        solver_put(results->e_y, to * columns + n, value * away.y + 0.0);
        solver_put(results->e_z, to * columns + n, value * away.z + 0.0);
    }
}

/* The distinct rows are solved into the first places, and then spread out from the last back. */
static etawake_code evaluate_rows(const etawake_plan *plan, grid_evaluation *evaluate,
                                  const etawake_grid *grid, etawake_results *results,
                                  etawake_error *error)
{
    size_t rows = solver_grid_count(grid) / grid->columns;
    ranked_row *sorted = calloc(rows, sizeof *sorted);
    double *distances = calloc(rows, sizeof *distances);
    size_t *source = calloc(rows, sizeof *source);
    etawake_code code = ETAWAKE_OK;
    if (sorted == NULL || distances == NULL || source == NULL) {
        code = no_memory(error);
    } else {
        const etawake_grid distinct = {
            sizeof distinct, ETAWAKE_CARTESIAN,
            grid->columns,   find_distinct(grid, rows, sorted, distances, source),
            grid->first,     .second = distances};
        etawake_results flat = *results;
        flat.e_y = results->e_y != NULL ? results->e_y : results->e_z;
        flat.e_z = NULL;
        code = evaluate(plan, &distinct, &flat, error);
        for (size_t row = rows; code == ETAWAKE_OK && row-- > 0;) {
            spread_row(grid, results, flat.e_y, source[row], row);
        }
        results->eta_evaluations = flat.eta_evaluations;
    }
    free(sorted);
    free(distances);
    free(source);
    return code;
}

etawake_code solver_evaluate_in_space(const etawake_plan *plan, grid_evaluation *evaluate,
                                      const etawake_grid *grid, etawake_results *results,
                                      etawake_error *error)
{
    bool in_rows = plan_task(plan)->frame.symmetry == ETAWAKE_ABOUT_X &&
                   grid->kind != ETAWAKE_POLAR && grid->kind != ETAWAKE_POINTS;
    return (in_rows ? evaluate_rows : evaluate_points)(plan, evaluate, grid, results, error);
}
