#include "solver/switching.h"

#include <stdlib.h>

static const double *negate(const double *values, size_t count, double **storage)
{
    double *negated = *storage;
    for (size_t n = 0; n < count; n++) {
        negated[n] = 0 - values[n];
    }
    *storage += count;
    return negated;
}

/* A polar grid keeps its angles, which half a turn would round. */
double *switching_reflect(const etawake_grid *grid, etawake_grid *reflected)
{
    size_t counts[3];
    solver_grid_axis_counts(grid, counts);
    double *storage = calloc(counts[0] + counts[1] + counts[2] + 1, sizeof *storage);
    double *next = storage;
    *reflected = *grid;
    if (storage != NULL) {
        reflected->first = negate(grid->first, counts[0], &next);
        reflected->second =
            grid->kind == ETAWAKE_POLAR ? grid->second : negate(grid->second, counts[1], &next);
        reflected->third = grid->third != NULL ? negate(grid->third, counts[2], &next) : NULL;
    }
    return storage;
}

enum { EVEN_ARRAYS = 5, REAL_ARRAYS = EVEN_ARRAYS + 3 };

/* Those that the reflection leaves as they are come first. */
static void list_arrays(etawake_results *results, double **arrays[static REAL_ARRAYS])
{
    double **const listed[REAL_ARRAYS] = {
        &results->phi_ratio,      &results->error, &results->phi, &results->phi_induced,
        &results->charge_density, &results->e_x,   &results->e_y, &results->e_z};
    for (int n = 0; n < REAL_ARRAYS; n++) {
        arrays[n] = listed[n];
    }
}

/* Gives `other` the arrays that `results` has. Returns their memory, or NULL. */
static void *allocate_like(etawake_results *results, size_t count, etawake_results *other)
{
    double **own[REAL_ARRAYS];
    double **its[REAL_ARRAYS];
    *other = (etawake_results){.size = sizeof *other};
    list_arrays(results, own);
    list_arrays(other, its);
    size_t wanted = 0;
    for (int n = 0; n < REAL_ARRAYS; n++) {
        wanted += *own[n] != NULL;
    }
    double *memory = calloc(count, wanted * sizeof *memory + 2);
    if (memory == NULL) {
        return NULL;
    }
    double *next = memory;
    for (int n = 0; n < REAL_ARRAYS; n++) {
        *its[n] = *own[n] != NULL ? next : NULL;
        next += *own[n] != NULL ? count : 0;
    }
    other->status = (uint8_t *)next;
    other->cause = other->status + count;
    return memory;
}

/* A point has missed the tolerance if either wake has. */
static void take_mean(etawake_results *results, etawake_results *other, size_t count)
{
    double **own[REAL_ARRAYS];
    double **its[REAL_ARRAYS];
    list_arrays(results, own);
    list_arrays(other, its);
    for (int n = 0; n < REAL_ARRAYS; n++) {
        double weight = n < EVEN_ARRAYS ? 0.5 : -0.5;
        for (size_t i = 0; *own[n] != NULL && i < count; i++) {
            (*own[n])[i] = 0.5 * (*own[n])[i] + weight * (*its[n])[i];
        }
    }
    for (size_t i = 0; results->status != NULL && i < count; i++) {
        results->status[i] |= other->status[i];
    }
    for (size_t i = 0; results->cause != NULL && i < count; i++) {
        results->cause[i] = results->cause[i] != 0 ? results->cause[i] : other->cause[i];
    }
    results->eta_evaluations += other->eta_evaluations;
}

etawake_code switching_evaluate(const etawake_plan *plan, const etawake_plan *opposite,
                                grid_evaluation *evaluate, const etawake_grid *grid,
                                etawake_results *results, etawake_error *error)
{
    size_t count = solver_grid_count(grid);
    etawake_grid reflected;
    etawake_results other;
    double *axes = switching_reflect(grid, &reflected);
    void *values = allocate_like(results, count, &other);
    etawake_code code = axes != NULL && values != NULL
                            ? evaluate(plan, grid, results, error)
                            : FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the reversed wake");
    code = code == ETAWAKE_OK ? evaluate(opposite, &reflected, &other, error) : code;
    if (code == ETAWAKE_OK) {
        take_mean(results, &other, count);
    }
    free(values);
    free(axes);
    return code;
}
