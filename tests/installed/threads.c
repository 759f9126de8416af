/* Usage: threads romberg|spectral planned|unplanned
 * Evaluates one map from several threads at once, and prints how many got the bits of a lone call.
 * The threads first make plans of their own from one plasma, so that they race to load the BLAS,
 * and then share one plan. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: the name is POSIX's */
#include <etawake.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 4, COLUMNS = 16, ROWS = 8, POINTS = COLUMNS * ROWS };
enum { RATIO, ERROR, INDUCED, E_X, E_Y, ARRAYS };

typedef struct shared_work {
    const etawake_plasma *plasma;
    etawake_options options;
    etawake_grid grid;
    etawake_plan *plan; /* NULL: each thread makes its own */
    pthread_barrier_t start;
} shared_work;

typedef struct worker {
    shared_work *work;
    double map[ARRAYS][POINTS];
} worker;

static void require(etawake_code code, const etawake_error *error)
{
    if (code != ETAWAKE_OK) {
        fprintf(stderr, "%s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static void solve(worker *self)
{
    const shared_work *work = self->work;
    etawake_error error;
    etawake_plan *own = NULL;
    if (work->plan == NULL) {
        require(etawake_plan_new(work->plasma, &work->options, &own, &error), &error);
    }
    etawake_results results = {.size = sizeof results,
                               .phi_ratio = self->map[RATIO],
                               .error = self->map[ERROR],
                               .phi_induced = self->map[INDUCED],
                               .e_x = self->map[E_X],
                               .e_y = self->map[E_Y]};
    require(etawake_plan_evaluate(own ? own : work->plan, &work->grid, &results, &error), &error);
    etawake_plan_free(own);
}

static void *solve_with_the_others(void *self)
{
    pthread_barrier_wait(&((worker *)self)->work->start);
    solve(self);
    return NULL;
}

static void race(shared_work *work, worker workers[THREADS])
{
    pthread_t threads[THREADS];
    pthread_barrier_init(&work->start, NULL, THREADS);
    for (int n = 0; n < THREADS; n++) {
        workers[n].work = work;
        if (pthread_create(&threads[n], NULL, solve_with_the_others, &workers[n]) != 0) {
            exit(EXIT_FAILURE);
        }
    }
    for (int n = 0; n < THREADS; n++) {
        pthread_join(threads[n], NULL);
    }
    pthread_barrier_destroy(&work->start);
}

static int count_same(const worker workers[THREADS], const worker *alone)
{
    int same = 0;
    for (int n = 0; n < THREADS; n++) {
        same +=
            memcmp((const char *)workers[n].map, (const char *)alone->map, sizeof alone->map) == 0;
    }
    return same;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        return EXIT_FAILURE;
    }
    double x[COLUMNS];
    double y[ROWS];
    for (int n = 0; n < COLUMNS; n++) {
        x[n] = -30.0 + 2.5 * n;
    }
    for (int n = 0; n < ROWS; n++) {
        y[n] = 2.0 * n;
    }
    etawake_error error;
    etawake_plasma *plasma = etawake_plasma_new();
    const etawake_species ions = {.size = sizeof ions, .omega_p = 1.0, .v_th = 1.0};
    require(etawake_plasma_add(plasma, &ions, &error), &error);
    shared_work work = {
        .plasma = plasma,
        .options = {.size = sizeof(etawake_options),
                    .speed = 4.0,
                    .method = strcmp(argv[1], "spectral") == 0 ? ETAWAKE_SPECTRAL : ETAWAKE_ROMBERG,
                    .fields = ETAWAKE_INDUCED | ETAWAKE_ELECTRIC,
                    .grid = strcmp(argv[2], "planned") == 0 ? &work.grid : NULL},
        .grid = {sizeof(etawake_grid), ETAWAKE_CARTESIAN, COLUMNS, ROWS, x, .second = y},
    };
    static worker separate[THREADS], sharing[THREADS];
    worker alone = {.work = &work};
    race(&work, separate);
    require(etawake_plan_new(plasma, &work.options, &work.plan, &error), &error);
    race(&work, sharing);
    solve(&alone);
    printf("%s %d %d %.17g\n", etawake_method_name(etawake_plan_method(work.plan)),
           count_same(separate, &alone), count_same(sharing, &alone), alone.map[RATIO][0]);
    etawake_plan_free(work.plan);
    etawake_plasma_free(plasma);
    return EXIT_SUCCESS;
}
