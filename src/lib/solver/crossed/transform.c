#include "solver/crossed/transform.h"

#include <string.h>

#include "solver/crossed/spectrum.h"

/* Nodes across the field are taken this many at a time, so that their tables stay in the cache. */
enum { CHUNK = 64 };

enum { PLANE = CELL_ORDER * CELL_ORDER, ALL_WINDOWS = WINDOWS * CELL_ORDER };

/* The coordinates of a cell's Chebyshev points along one axis. */
typedef struct side_points {
    double x[CELL_ORDER];
} side_points;

static side_points points_of(const crossed_problem *problem, const cell_key *key, int axis)
{
    side_points points;
    for (int n = 0; n < CELL_ORDER; n++) {
        points.x[n] =
            ldexp(key->index[axis] + (1 + problem->basis.place[n]) / 2, -key->zone.level[axis]);
    }
    return points;
}

/* A row for each column of F, and a column for each window and point. */
static matrix normal_waves(const crossed_problem *problem, const axis_nodes *nodes,
                           const cell_key *key)
{
    matrix waves = matrix_new(spectrum_columns(problem, nodes), ALL_WINDOWS);
    side_points points = points_of(problem, key, NORMAL);
    for (int row = 0; row < waves.rows && waves.at != NULL; row++) {
        int node = row % nodes->count;
        double parts[2][CELL_ORDER];
        problem->kernels->wave_row(nodes->k[node], points.x, parts[0], parts[1]);
        for (int n = 0; n < ALL_WINDOWS; n++) {
            matrix_row(waves, row)[n] = (1 + problem->mirrored) *
                                        parts[row != node][n % CELL_ORDER] *
                                        nodes->weight[n / CELL_ORDER][node];
        }
    }
    return waves;
}

static int chunk_length(const axis_nodes *nodes, int first)
{
    return nodes->count - first < CHUNK ? nodes->count - first : CHUNK;
}

/* For each chunk in turn: rows of cosines and then of sines, with a column for each point. */
static matrix across_waves(const crossed_problem *problem, const axis_nodes *nodes,
                           const cell_key *key)
{
    matrix waves = matrix_new(2 * nodes->count, CELL_ORDER);
    side_points points = points_of(problem, key, ACROSS);
    for (int node = 0; node < nodes->count && waves.at != NULL; node++) {
        int first = node - node % CHUNK;
        problem->kernels->wave_row(nodes->k[node], points.x, matrix_row(waves, first + node),
                                   matrix_row(waves, first + node + chunk_length(nodes, first)));
    }
    return waves;
}

/* Columns with the same index along an axis share the waves of the first of them. */
typedef struct column_waves {
    int first[SPACE_AXES];
    matrix of[SPACE_AXES];
} column_waves;

typedef struct transform_job {
    const crossed_problem *problem;
    zone_transform *transform;
    const cell_key *columns;
    column_waves *waves;
    atomic_bool failed;
} transform_job;

static void prepare_column(transform_job *job, int column)
{
    const axis_nodes *nodes = job->transform->nodes;
    const cell_key *key = &job->columns[column];
    column_waves *waves = &job->waves[column];
    for (int axis = ACROSS; axis <= NORMAL; axis++) {
        while (job->columns[waves->first[axis]].index[axis] != key->index[axis]) {
            waves->first[axis]++;
        }
        if (waves->first[axis] == column) {
            waves->of[axis] =
                (axis == ACROSS ? across_waves : normal_waves)(job->problem, &nodes[axis], key);
            job->failed = waves->of[axis].at == NULL ? true : job->failed;
        }
    }
    job->transform->sums[column] = matrix_new(2 * nodes[ALONG].count, COLUMN_WIDTH);
    if (job->transform->sums[column].at == NULL) {
        job->failed = true;
    }
}

/* One thread's tables. Those of F and of its sums along the normal have a real and an imaginary
 * part. */
typedef struct slab_tables {
    matrix spectrum[2];
    matrix summed[2];
    matrix plane;
} slab_tables;

/* Sums a chunk along the normal, and weights it for the sum across the field. */
static void sum_along_normal(const transform_job *job, int column, int first, slab_tables *tables)
{
    const axis_nodes *across = &job->transform->nodes[ACROSS];
    for (int part = 0; part < 2; part++) {
        matrix summed = tables->summed[part];
        blas_multiply(&job->problem->blas, tables->spectrum[part], job->waves[column].of[NORMAL],
                      NEITHER_TRANSPOSED, summed);
        for (int row = 0; row < summed.rows; row++) {
            double *values = matrix_row(summed, row);
            for (int window = 0; window < WINDOWS; window++, values += CELL_ORDER) {
                double weight = across->weight[window][first + row % (summed.rows / 2)];
#pragma omp simd
                for (int point = 0; point < CELL_ORDER; point++) {
                    values[point] *= weight;
                }
            }
        }
    }
}

static void sum_across(const transform_job *job, int column, int slab, int first,
                       const slab_tables *tables)
{
    matrix waves = job->waves[job->waves[column].first[ACROSS]].of[ACROSS];
    waves.at = matrix_row(waves, 2 * first);
    waves.rows = tables->summed[0].rows;
    for (int part = 0; part < 2; part++) {
        blas_multiply(&job->problem->blas, waves, tables->summed[part], FIRST_TRANSPOSED,
                      tables->plane);
        double *sums = matrix_row(job->transform->sums[column], 2 * slab + part);
        for (ptrdiff_t n = 0; n < ALL_WINDOWS; n++) {
            const double *from =
                matrix_row(tables->plane, (int)n % CELL_ORDER) + n / CELL_ORDER * CELL_ORDER;
            double *to = sums + n * CELL_ORDER;
#pragma omp simd
            for (int point = 0; point < CELL_ORDER; point++) {
                to[point] = first == 0 ? from[point] : to[point] + from[point];
            }
        }
    }
}

/* All the nodes at one k along the field. */
static void sum_slab(transform_job *job, int slab, slab_tables *tables)
{
    const crossed_problem *problem = job->problem;
    const axis_nodes *nodes = job->transform->nodes;
    for (int first = 0; first < nodes[ACROSS].count && !job->failed; first += CHUNK) {
        int rows = 2 * chunk_length(&nodes[ACROSS], first);
        for (int part = 0; part < 2; part++) {
            tables->spectrum[part].rows = tables->summed[part].rows = rows;
        }
        spectrum_fill(problem, nodes[ALONG].k[slab], nodes[ACROSS].k + first, &nodes[NORMAL],
                      tables->spectrum);
        for (int column = 0; column < job->transform->column_count; column++) {
            if (job->waves[column].first[NORMAL] == column) {
                sum_along_normal(job, column, first, tables);
            }
            sum_across(job, column, slab, first, tables);
        }
        meter_add(crossed_cancel(problem),
                  spectrum_work(problem) * rows * tables->spectrum[0].columns);
        if (cancel_is_asked(crossed_cancel(problem))) {
            job->failed = true;
        }
    }
}

static void sum_share(void *context)
{
    transform_job *job = context;
    const crossed_problem *problem = job->problem;
    int columns = spectrum_columns(problem, &job->transform->nodes[NORMAL]);
    slab_tables tables = {.plane = matrix_new(CELL_ORDER, ALL_WINDOWS)};
    bool has_memory = tables.plane.at != NULL;
    for (int part = 0; part < 2; part++) {
        tables.spectrum[part] = matrix_new(2 * CHUNK, columns);
        tables.summed[part] = matrix_new(2 * CHUNK, ALL_WINDOWS);
        has_memory &= tables.spectrum[part].at != NULL && tables.summed[part].at != NULL;
    }
    if (!has_memory) {
        job->failed = true;
    }
    blas_hold hold = blas_threads_hold(&problem->blas.controls);
#pragma omp for schedule(dynamic)
    for (int column = 0; column < job->transform->column_count; column++) {
        prepare_column(job, column);
    }
#pragma omp for schedule(dynamic)
    for (int slab = 0; slab < job->transform->nodes[ALONG].count; slab++) {
        sum_slab(job, slab, &tables);
    }
    blas_threads_release(&problem->blas.controls, &hold);
    for (int part = 0; part < 2; part++) {
        free(tables.spectrum[part].at);
        free(tables.summed[part].at);
    }
    free(tables.plane.at);
}

bool transform_make(const crossed_problem *problem, const axis_shape shapes[static SPACE_AXES],
                    const cell_key *columns, int column_count, const thread_team *team,
                    zone_transform *transform)
{
    *transform = (zone_transform){.sums = calloc((size_t)column_count, sizeof(matrix))};
    transform_job job = {problem, transform, columns,
                         .waves = calloc((size_t)column_count, sizeof(column_waves))};
    bool done = transform->sums != NULL && job.waves != NULL;
    for (int axis = 0; axis < SPACE_AXES && done; axis++) {
        done = nodes_make(&problem->window, &shapes[axis], &transform->nodes[axis]);
    }
    if (done) {
        transform->column_count = column_count;
        team_run(team, sum_share, &job);
        for (int column = 0; column < column_count; column++) {
            free(job.waves[column].of[ACROSS].at);
            free(job.waves[column].of[NORMAL].at);
        }
    }
    free(job.waves);
    return done && !job.failed;
}

void transform_free(zone_transform *transform)
{
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        nodes_free(&transform->nodes[axis]);
    }
    for (int column = 0; column < transform->column_count; column++) {
        free(transform->sums[column].at);
    }
    free(transform->sums);
}

/* The nodes with k < 0 along the field give the complex conjugate. */
bool transform_add(const crossed_problem *problem, const zone_transform *transform, int column,
                   const cell_key *key, window_product product, matrix values, matrix spare)
{
    const axis_nodes *nodes = &transform->nodes[ALONG];
    matrix waves = matrix_new(2 * nodes->count, CELL_ORDER);
    if (waves.at == NULL) {
        return false;
    }
    side_points points = points_of(problem, key, ALONG);
    for (int node = 0; node < nodes->count; node++) {
        double weight = 0.0;
        for (int window = 0; window < WINDOWS; window++) {
            weight += product.along[window] * nodes->weight[window][node] / (PI * PI);
        }
        double *row = matrix_row(waves, 2 * node); /* and the next, which follows it */
        problem->kernels->wave_row(-nodes->k[node], points.x, row, row + CELL_ORDER);
#pragma omp simd
        for (int n = 0; n < 2 * CELL_ORDER; n++) {
            row[n] *= weight;
        }
    }
    matrix sums = transform->sums[column];
    sums.at += (ptrdiff_t)product.across * PLANE;
    sums.columns = PLANE;
    blas_multiply(&problem->blas, waves, sums, FIRST_TRANSPOSED, spare);
#pragma omp simd
    for (int n = 0; n < CELL_ORDER * PLANE; n++) {
        values.at[n] += spare.at[n];
    }
    free(waves.at);
    return true;
}
