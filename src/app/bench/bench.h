/* The measurements of `etawake bench`, and the two ways to print them. */
#ifndef ETAWAKE_BENCH_H
#define ETAWAKE_BENCH_H

#include <stdbool.h>
#include <stdint.h>

#include "deck/problem.h"
#include "util/path.h"
#include "util/status.h"

#define BENCH_TOLERANCE 1e-6
#define BENCH_REFERENCE_TOLERANCE ETAWAKE_MIN_TOLERANCE

/* For far points and cold plasmas, where rounding can put the other out of reach. */
#define BENCH_FAR_REFERENCE_TOLERANCE 1e-9

/* Relative. Classic then takes about as many values of eta as the paper's times imply. */
#define BENCH_CLASSIC_TOLERANCE 1e-4

#define BENCH_CAVEAT                                                                               \
    "The paper's times come from a 2011 laptop. Only the ratio to classic compares like with "     \
    "like."

/* A formula on a grid of velocities. */
typedef struct bench_distribution bench_distribution;

/* A plasma and a window, which runs from x_min to x_max and from y = 0 to y_max. A case that is
 * solved on arcs needs `speed` and `mach` instead of the window. */
typedef struct bench_case {
    const char *name;
    const char *plasma; /* the deck's &particle and &species */
    double x_min;
    double y_max;
    double x_max;         /* 0 means -x_min/3 */
    double paper_seconds; /* for an inversion; 0 if the paper does not have the case */
    bool only_spectral;
    double speed; /* V, which is also V/omega_p */
    double mach;
    double z_max; /* if not 0, the window is a box from -y_max to y_max and from -z_max to z_max */
    const struct bench_case *baseline; /* whose time this one's is set against; NULL for its own */
    const bench_distribution *distribution; /* a table in place of the first species, or NULL */
} bench_case;

typedef enum bench_topic {
    BENCH_INVERSIONS,
    BENCH_INSTRUCTION_SETS,
    BENCH_THREADS,
    BENCH_MODELS,
    BENCH_SHARED_SOLVES,
    BENCH_FAR_POINTS,
    BENCH_COLD_MAPS,
    BENCH_MAGNETISED_AND_DEGENERATE,
    BENCH_OBLIQUE,
    BENCH_JOBS,
    BENCH_TABULATED,
    BENCH_REFERENCE,
    BENCH_CURVE,
    BENCH_FAR_CURVE,
    BENCH_FORCES,
    BENCH_TOPICS
} bench_topic;

typedef enum bench_job {
    BENCH_MAP,
    BENCH_MAP_WITH_FIELD,
    BENCH_DRAG,
    BENCH_FIRST_PEAK, /* and delta n/n, when nobody has asked for them */
    BENCH_PLAN,       /* of a map, which every shard makes */
    BENCH_FIT,        /* of a tabulated distribution */
    BENCH_MAKE_TABLE, /* of forces */
    BENCH_YUKAWA_LOOP,
    BENCH_TABLE_FORCES,
    BENCH_SOLVER_FORCES
} bench_job;

/* One timed map or arc, or another job. */
typedef struct bench_row {
    bench_topic topic;
    const bench_case *wake;
    etawake_method method;
    double tolerance;
    double distance;             /* of an arc behind the charge, in V/omega_p; 0 for a map */
    int side;                    /* a map has side^2 points, a box side^3, and an arc side */
    bool inset;                  /* they are the centres of the window's cells: a fair sample */
    int threads;                 /* 0 means 1 */
    int repeats;                 /* the shortest time counts; 0 means 1 */
    const char *instruction_set; /* NULL for the default; then set to the one used */
    bench_job job;
    double shrink;                   /* the window is this many times smaller; 0 means 1 */
    const struct bench_row *against; /* of a job: the row whose time its own is set against */

    double seconds;     /* set-up and solving */
    double eta_values;  /* for a point */
    double worst_error; /* in phi/phi_0, against a much tighter solution */
    int64_t missed;
    size_t grains;
    double pairs; /* each is both forces between two grains */
} bench_row;

enum { BENCH_MAX_ROWS = 128, BENCH_TABLE_CASES = 3 };

typedef struct bench_table {
    int count;
    bench_row rows[BENCH_MAX_ROWS];
} bench_table;

/* The tight solution that a row was last checked against. It costs more than the row does, and
 * the next row often needs the same. Start it at zero, and free `values` at the end. */
typedef struct bench_reference {
    bench_row row;
    double *values;
} bench_reference;

/* The deck's &grid for a row. */
path_text bench_grid(const bench_row *row);

/* In that grid. */
double bench_points(const bench_row *row);

/* Of one thread's time. */
double bench_seconds_per_point(const bench_row *row);

/* The first such row, or NULL. */
const bench_row *bench_find(const bench_table *table, bench_topic topic, const bench_case *wake,
                            etawake_method method);

void bench_print_text(const bench_table *table, const char *cpu);
void bench_print_json(const bench_table *table, const char *cpu);

/* A run of the benchmark. Its sizes are the sides of the maps; `map` also counts an arc's points.
 * Classic is too slow for a map. */
typedef struct bench_sizes {
    int map;
    int sample;
    int model;
    int large;
    int box;
    int repeats;
    int turned;
    int sharded;
    size_t cases;           /* the most of each kind of job */
    double shrink;          /* of the metals' windows */
    double narrow;          /* likewise, of the magnetised and degenerate plasmas' */
    bool coarse_table;      /* the one with two axes has a quarter of its rows */
    size_t grains;          /* whose pairs are all added up */
    double force_tolerance; /* the tighter of the two at which tables of forces are made */
} bench_sizes;

typedef struct bench {
    const bench_sizes *sizes;
    int threads;
    bool failed;
    bench_table table;
    bench_reference reference;
    problem *fitted; /* the last whose table was fitted. Fitting and checking it take seconds */
    bench_case table_cases[BENCH_TABLE_CASES]; /* rows point to them */
} bench;

/* Measures the row, with defaults for its zeros. Returns its place in the table, or NULL. */
const bench_row *bench_add(bench *run, bench_row row);

/* Adds a row that is already measured. */
const bench_row *bench_keep(bench *run, bench_row row);

/* The rows of BENCH_FORCES. */
void bench_measure_forces(bench *run);

/* The rows of BENCH_JOBS, for the paper's two cases and others. */
void bench_measure_jobs(bench *run, const bench_case *subsonic, const bench_case *supersonic);

/* The rows of BENCH_TABULATED, in that case's window and at its speed. */
void bench_measure_tables(bench *run, const bench_case *subsonic);

size_t bench_table_rows(const bench_distribution *table);

/* Puts the table in place of the first species. The problem has yet to fit it. */
bool bench_set_table(etawake_problem *physics, const bench_distribution *table,
                     etawake_error *error);

typedef struct bench_request {
    bool json;
    bool quick;
    bool curve;
    bool forces;
    long threads; /* the most to use; 0 for the default */
} bench_request;

/* Measures and prints. */
exit_status bench_run(const bench_request *request);

#endif
