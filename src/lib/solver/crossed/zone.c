/* A zone is transformed twice, on different nodes, and the denser gives the values. */
#include "solver/crossed/zone.h"

#include <string.h>

#include "solver/crossed/extent.h"
#include "solver/crossed/spectrum.h"
#include "solver/crossed/transform.h"

enum { SPARSE, DENSE, TRANSFORMS };

/* Along each axis: the nodes of the second transform, and of each retry, over those before. */
#define DENSER 1.2
#define RETRY_DENSER 1.35

/* The memory for the columns of one transform. More columns take further passes over F. */
#define PASS_BYTES 160e6

/* A faint trail that is far longer than a period is a narrow peak of F at k = 0. Two midpoint rules
 * would miss it alike, so the sparser has a node there. */
static void shapes_of(const crossed_problem *problem, const zone_key *key,
                      axis_shape shapes[static TRANSFORMS][SPACE_AXES])
{
    double density = pow(RETRY_DENSER, key->retry);
    extent_shapes(problem, key, density, shapes[SPARSE]);
    extent_shapes(problem, key, density * DENSER, shapes[DENSE]);
    shapes[SPARSE][ALONG].has_zero = shapes[SPARSE][ACROSS].has_zero = true;
}

double zone_modes(const crossed_problem *problem, const zone_key *key)
{
    axis_shape shapes[TRANSFORMS][SPACE_AXES];
    shapes_of(problem, key, shapes);
    double modes = extent_modes(problem, shapes[SPARSE]) + extent_modes(problem, shapes[DENSE]);
    return modes <= extent_most_modes(problem, key->kind) ? modes : 0.0;
}

typedef struct zone_pass {
    const crossed_problem *problem;
    band_cell **cells;
    int cell_count;
    int *column_of; /* for each cell */
    zone_transform transforms[TRANSFORMS];
    atomic_bool failed;
} zone_pass;

/* The windows of a band are the products of its own, less those of the band before. */
static bool add_band(const zone_pass *pass, int which, int cell, double sign,
                     matrix tables[static 2])
{
    const cell_key *key = &pass->cells[cell]->key;
    const window_product own = {{[OWN_WINDOW] = sign}, OWN_WINDOW};
    const window_product before = {{[WINDOW_BEFORE] = -sign}, WINDOW_BEFORE};
    const zone_transform *transform = &pass->transforms[which];
    return transform_add(pass->problem, transform, pass->column_of[cell], key, own, tables[0],
                         tables[1]) &&
           (key->zone.kind == BAND_ROOT ||
            transform_add(pass->problem, transform, pass->column_of[cell], key, before, tables[0],
                          tables[1]));
}

static void clear(matrix table)
{
    memset(table.at, 0, (size_t)table.rows * (size_t)table.stride * sizeof *table.at);
}

/* The change is the sum of `count` products. */
static bool find_change(const zone_pass *pass, int cell, change_kind kind,
                        const window_product *products, int count, matrix tables[static 2])
{
    bool done = true;
    clear(tables[0]);
    for (int n = 0; n < count && done; n++) {
        done = transform_add(pass->problem, &pass->transforms[DENSE], pass->column_of[cell],
                             &pass->cells[cell]->key, products[n], tables[0], tables[1]);
    }
    cell_take_change(pass->problem, tables[0], kind, pass->cells[cell]);
    return done;
}

static bool finish_cell(const zone_pass *pass, int index, matrix tables[static 3])
{
    static const window_product along[] = {{{1.0, -1.0, 0.0}, OWN_WINDOW},
                                           {{-1.0, 1.0, 0.0}, WINDOW_BEFORE}};
    static const window_product across[] = {{{1.0, 0.0, 0.0}, OWN_WINDOW},
                                            {{-1.0, 0.0, 0.0}, NARROWER_WINDOW}};
    band_cell *cell = pass->cells[index];
    int along_count = cell->key.zone.kind == BAND_WIDER_ACROSS ? 2 : 1;
    if (!find_change(pass, index, NARROWER_ALONG, along, along_count, tables) ||
        !find_change(pass, index, NARROWER_ACROSS, across, 2, tables)) {
        return false;
    }
    clear(tables[0]);
    bool done = add_band(pass, DENSE, index, 1.0, tables);
    memcpy(tables[2].at, tables[0].at,
           (size_t)tables[0].rows * (size_t)tables[0].stride * sizeof(double));
    done = done && add_band(pass, SPARSE, index, -1.0, tables);
    cell_take_change(pass->problem, tables[0], SPARSER, cell);
    cell->tried = done && cell_take_values(pass->problem, tables[2], tables[1], cell);
    return cell->tried;
}

static void finish_share(void *context)
{
    zone_pass *pass = context;
    matrix tables[] = {cell_table_new(), cell_table_new(), cell_table_new()};
    bool has_memory = tables[0].at != NULL && tables[1].at != NULL && tables[2].at != NULL;
    blas_hold hold = blas_threads_hold(&pass->problem->blas.controls);
#pragma omp for schedule(dynamic)
    for (int cell = 0; cell < pass->cell_count; cell++) {
        if (pass->failed || !has_memory || cancel_is_asked(crossed_cancel(pass->problem)) ||
            !finish_cell(pass, cell, tables)) {
            pass->failed = true;
        }
    }
    blas_threads_release(&pass->problem->blas.controls, &hold);
    for (size_t n = 0; n < sizeof tables / sizeof *tables; n++) {
        free(tables[n].at);
    }
}

static bool is_in_column(const cell_key *key, const cell_key *column)
{
    return key->index[ACROSS] == column->index[ACROSS] &&
           key->index[NORMAL] == column->index[NORMAL];
}

/* Solves the first cells, as far as one pass holds their columns. Returns how many, or 0. */
static size_t solve_pass(const crossed_problem *problem, band_cell **cells, size_t count,
                         const thread_team *team)
{
    const zone_key *zone = &cells[0]->key.zone;
    axis_shape shapes[TRANSFORMS][SPACE_AXES];
    shapes_of(problem, zone, shapes);
    double column_bytes = 2 * sizeof(double) *
                          (COLUMN_WIDTH * nodes_count(&shapes[DENSE][ALONG]) +
                           CELL_ORDER * nodes_count(&shapes[DENSE][ACROSS]));
    zone_pass pass = {problem, cells, .column_of = calloc(count, sizeof(int))};
    cell_key *columns = calloc(count, sizeof *columns);
    int column_count = 0;
    bool done = pass.column_of != NULL && columns != NULL;
    for (; done && (size_t)pass.cell_count < count; pass.cell_count++) {
        const cell_key *key = &cells[pass.cell_count]->key;
        if (column_count == 0 || !is_in_column(key, &columns[column_count - 1])) {
            if (column_count * column_bytes > PASS_BYTES) {
                break;
            }
            columns[column_count++] = *key;
        }
        pass.column_of[pass.cell_count] = column_count - 1;
    }
    for (int which = 0; which < TRANSFORMS && done; which++) {
        done = transform_make(problem, shapes[which], columns, column_count, team,
                              &pass.transforms[which]);
    }
    if (done) {
        team_run(team, finish_share, &pass);
    }
    for (int which = 0; which < TRANSFORMS; which++) {
        transform_free(&pass.transforms[which]);
    }
    free(pass.column_of);
    free(columns);
    return done && !pass.failed ? (size_t)pass.cell_count : 0;
}

bool zone_solve_cells(const crossed_problem *problem, band_cell **cells, size_t count,
                      const thread_team *team)
{
    if (zone_modes(problem, &cells[0]->key.zone) == 0.0) {
        for (size_t n = 0; n < count; n++) {
            cells[n]->tried = true;
        }
        return true;
    }
    for (size_t first = 0, solved = 0; first < count; first += solved) {
        solved = solve_pass(problem, cells + first, count - first, team);
        if (solved == 0) {
            return false;
        }
    }
    return true;
}
