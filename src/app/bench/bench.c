/* What is measured. */
#include "bench/bench.h"

#include <math.h>
#include <stdlib.h>

#include "deck/load.h"
#include "run/allocation.h"
#include "util/host.h"
#include "util/log.h"

#define IONS "&species omega_p = 1, v_th = 1"
#define ELECTRONS "&species model = 'static', k_debye = "
#define SUBSONIC "&particle speed = 4 /" IONS
#define SUBSONIC_WINDOW .x_min = -60, .y_max = 40
#define SUPERSONIC_WINDOW .x_min = -480, .y_max = 160

/* Ions with these keys, at V = 32. The sound speed is 1/k_debye. */
#define AT_SPEED_32(ions, k_debye)                                                                 \
    "&particle speed = 32 / &species omega_p = 1, " ions "/" ELECTRONS k_debye "/"
#define WARM "v_th = 1"
#define COLD "v_th = 32e-6"
#define COLLIDING ", collision_rate = 0.1"
#define SUPERSONIC(ions) AT_SPEED_32(ions, "0.125")

/* These are inputs/subsonic.nml and inputs/supersonic.nml. */
static const bench_case paper_cases[] = {
    {"subsonic", SUBSONIC "/", SUBSONIC_WINDOW, .paper_seconds = 0.03},
    {"supersonic", SUPERSONIC(WARM), SUPERSONIC_WINDOW, .paper_seconds = 0.09},
};
enum { PAPER_CASES = sizeof paper_cases / sizeof paper_cases[0] };

static const bench_case model_cases[] = {
    {"maxwellian", SUBSONIC "/", SUBSONIC_WINDOW},
    {"lorentzian", SUBSONIC ", model = 'lorentzian' /", SUBSONIC_WINDOW},
    {"kappa", SUBSONIC ", model = 'kappa', kappa = 2.7 /", SUBSONIC_WINDOW},
    {"bi-maxwellian", SUBSONIC ", v_th_perp = 1.5 /", SUBSONIC_WINDOW},
    {"kinetic electrons", SUBSONIC "/ &species omega_p = 42.85, v_th = 342.8 /", SUBSONIC_WINDOW},
    {"two drifting ions", SUBSONIC ", drift = 1 /" IONS ", drift = -1 /", SUBSONIC_WINDOW},
};

static const bench_case field_driven = {
    "field-driven",
    "&particle speed = 0 /" IONS
    ", model = 'field_driven', drift = -5, collision_rate = 0.2 /" ELECTRONS "0.1 /",
    .x_min = -75, .y_max = 50, .only_spectral = true};

static const bench_case far_arc = {"far", SUPERSONIC(WARM), .speed = 32, .mach = 4,
                                   .baseline = &paper_cases[1]};
static const bench_case cold_arc = {"cold", AT_SPEED_32(COLD, "0.046875"), .speed = 32, .mach = 1.5,
                                    .baseline = &paper_cases[1]};

enum { FARTHEST = 1000 }; /* arc, in V/omega_p */

static const bench_case cold_maps[] = {
    {"warm", SUPERSONIC(WARM), SUPERSONIC_WINDOW},
    {"cold", SUPERSONIC(COLD), SUPERSONIC_WINDOW, .baseline = &cold_maps[0]},
    {"warm, collisions", SUPERSONIC(WARM COLLIDING), SUPERSONIC_WINDOW, .only_spectral = true},
    {"cold, collisions", SUPERSONIC(COLD COLLIDING), SUPERSONIC_WINDOW, .only_spectral = true,
     .baseline = &cold_maps[2]},
};

#define GYRATING(speed, ions, k_debye)                                                             \
    "&particle speed = " speed " /" IONS ", " ions "/" ELECTRONS k_debye "/"

/* In atomic units, where v_fermi = k_fermi. */
#define FERMI(speed, omega_p, fermi, others)                                                       \
    "&particle speed = " speed " / &species model = 'fermi', omega_p = " omega_p                   \
    ", v_fermi = " fermi ", k_fermi = " fermi ", " others "/"

/* The plasmas of tests/reference, in windows that hold all the points of their tables. */
static const bench_case magnetised_and_degenerate[] = {
    {"magnetised", GYRATING("3", "omega_c = 0.7, collision_rate = 0.2", "0.3"), -27, 10, 11,
     .only_spectral = true},
    {"magnetised_driven",
     GYRATING("0", "model = 'field_driven', drift = -4, omega_c = 1, collision_rate = 0.3", "0.1"),
     -51, 13, 16, .only_spectral = true},
    {"magnetised_dust", GYRATING("10", "omega_c = 0.5, collision_rate = 0.003", "0.1"), -124, 41,
     20, .only_spectral = true},
    {"magnetised_slow", GYRATING("0.8", "omega_c = 2", "0.2"), -13, 2, 4, .only_spectral = true},
    {"magnetised_weakly", GYRATING("4", "omega_c = 0.05, collision_rate = 0.1", "0.2"), -56, 16, 8,
     .only_spectral = true},
    {"fermi_friedel", FERMI("0", "0.21650635", "0.47978957", "theta = 0.02"), -52, 35, 34,
     .only_spectral = true},
    {"fermi_mermin_cold",
     FERMI("0.95957915", "0.61237244", "0.95957915", "theta = 0.1, collision_rate = 0.12247449"),
     -37, 25, 24, .only_spectral = true},
    {"fermi_plasmon", FERMI("1.27943886", "0.33333333", "0.63971943", "theta = 0.02"), -45, 31, 29,
     .only_spectral = true},
    {"fermi_protons",
     FERMI("0.95957915", "1.73205081", "1.91915829",
           "theta = 1") "&species omega_p = 0.04042092, v_th = 0.03166951 /",
     -36, 24, 23, .only_spectral = true},
};

/* Likewise, in boxes. */
static const bench_case oblique_cases[] = {
    {"oblique_axis",
     "&particle speed = 2 / &species omega_p = 1, v_th = 0.7, v_th_perp = 1.6, axis = 1, 1, 0 "
     "/" ELECTRONS "0.2 /",
     -12, 6, 6, .z_max = 6, .baseline = paper_cases},
    {"oblique_cooler",
     "&particle speed = 0.4 / &species omega_p = 1, v_th = 0.1, v_th_perp = 1, axis = 3, 4, 0 /",
     -4, 1.2, 1.2, .z_max = 1.2, .baseline = paper_cases},
    {"oblique_streams",
     "&particle speed = 2.5 / &species omega_p = 0.8, v_th = 1, drift_y = 0.8 /"
     "&species omega_p = 0.6, v_th = 1.3, drift = 0.5, drift_z = -1.2 /" ELECTRONS "0.4 /",
     -18, 7.5, 7.5, .z_max = 7.5, .baseline = paper_cases},
};

static const bench_sizes full_sizes = {100,  14,       50, 4096, 8,     3,    1500,
                                       9500, SIZE_MAX, 1,  1,    false, 1000, 1e-6};
static const bench_sizes quick_sizes = {8, 2, 4, 122, 2, 1, 30, 100, 1, 200, 6, true, 16, 1e-4};

static bench_row sample_row(const bench *run, bench_topic topic, const bench_case *wake,
                            etawake_method method, double tolerance)
{
    return (bench_row){.topic = topic,
                       .wake = wake,
                       .method = method,
                       .tolerance = tolerance,
                       .side = run->sizes->sample,
                       .inset = true,
                       .repeats = method == ETAWAKE_CLASSIC ? 1 : 0};
}

static void measure_paper_case(bench *run, const bench_case *wake)
{
    bench_add(run,
              sample_row(run, BENCH_INVERSIONS, wake, ETAWAKE_CLASSIC, BENCH_CLASSIC_TOLERANCE));
    bench_add(run, (bench_row){.topic = BENCH_INVERSIONS, .wake = wake});
    for (int set = 0; etawake_instruction_set(set) != NULL; set++) {
        bench_add(run, (bench_row){.topic = BENCH_INSTRUCTION_SETS,
                                   .wake = wake,
                                   .instruction_set = etawake_instruction_set(set),
                                   .repeats = set == 0 ? 1 : 0});
    }
    for (int threads = 1; threads < 2 * run->threads; threads *= 2) {
        bench_add(run, (bench_row){.topic = BENCH_THREADS,
                                   .wake = wake,
                                   .threads = threads < run->threads ? threads : run->threads});
    }
    bench_add(run, (bench_row){.topic = BENCH_SHARED_SOLVES,
                               .wake = wake,
                               .method = ETAWAKE_SPECTRAL,
                               .threads = run->threads});
    bench_add(run, (bench_row){.topic = BENCH_REFERENCE,
                               .wake = wake,
                               .method = ETAWAKE_SPECTRAL,
                               .tolerance = 1e-10,
                               .threads = run->threads,
                               .repeats = 1});
}

static void measure_far_and_cold(bench *run)
{
    bench_add(run, (bench_row){.topic = BENCH_FAR_POINTS, .wake = &far_arc, .distance = FARTHEST});
    for (int distance = 1; distance <= FARTHEST; distance *= 10) {
        bench_add(run,
                  (bench_row){.topic = BENCH_FAR_POINTS, .wake = &cold_arc, .distance = distance});
    }
    for (size_t n = 0; n < sizeof cold_maps / sizeof cold_maps[0]; n++) {
        bench_add(run, (bench_row){.topic = BENCH_COLD_MAPS,
                                   .wake = &cold_maps[n],
                                   .method = ETAWAKE_SPECTRAL});
    }
}

static void measure_all(bench *run)
{
    for (int n = 0; n < PAPER_CASES; n++) {
        measure_paper_case(run, &paper_cases[n]);
    }
    for (size_t n = 0; n < sizeof model_cases / sizeof model_cases[0]; n++) {
        bench_add(
            run,
            (bench_row){.topic = BENCH_MODELS, .wake = &model_cases[n], .side = run->sizes->model});
    }
    bench_row shared = {.topic = BENCH_SHARED_SOLVES,
                        .wake = &paper_cases[1],
                        .method = ETAWAKE_SPECTRAL,
                        .threads = run->threads,
                        .side = run->sizes->large};
    bench_add(run, shared);
    shared.wake = &field_driven;
    shared.side = run->sizes->map;
    shared.repeats = 1;
    bench_add(run, shared);
    measure_far_and_cold(run);
    for (size_t n = 0; n < sizeof magnetised_and_degenerate / sizeof(bench_case); n++) {
        bench_add(run, (bench_row){.topic = BENCH_MAGNETISED_AND_DEGENERATE,
                                   .wake = &magnetised_and_degenerate[n],
                                   .method = ETAWAKE_SPECTRAL,
                                   .threads = run->threads,
                                   .repeats = 1,
                                   .shrink = run->sizes->narrow});
    }
    for (size_t n = 0; n < sizeof oblique_cases / sizeof *oblique_cases; n++) {
        bench_add(run, (bench_row){.topic = BENCH_OBLIQUE,
                                   .wake = &oblique_cases[n],
                                   .side = run->sizes->box});
    }
    bench_measure_jobs(run, &paper_cases[0], &paper_cases[1]);
    bench_measure_tables(run, &paper_cases[0]);
}

static void measure_far_curve(bench *run, const bench_case *wake)
{
    enum { DIGITS = 7 }; /* a hundred times the reference's tolerance */
    for (int digits = 2; digits <= DIGITS; digits++) {
        bench_add(run, (bench_row){.topic = BENCH_FAR_CURVE,
                                   .wake = wake,
                                   .distance = FARTHEST,
                                   .tolerance = pow(10, -digits)});
    }
}

static void measure_curves(bench *run)
{
    enum { CLASSIC_DIGITS = 7, ROMBERG_DIGITS = 10 };
    for (const bench_case *wake = paper_cases; wake < paper_cases + PAPER_CASES; wake++) {
        for (int digits = 2; digits <= ROMBERG_DIGITS; digits++) {
            double tolerance = pow(10, -digits);
            bench_add(run, sample_row(run, BENCH_CURVE, wake, ETAWAKE_ROMBERG, tolerance));
            if (digits <= CLASSIC_DIGITS) {
                bench_add(run, sample_row(run, BENCH_CURVE, wake, ETAWAKE_CLASSIC, tolerance));
            }
        }
    }
    measure_far_curve(run, &far_arc);
    measure_far_curve(run, &cold_arc);
}

exit_status bench_run(const bench_request *request)
{
    bench run = {request->quick ? &quick_sizes : &full_sizes, allocation_threads(request->threads),
                 .failed = false};
    if (!request->quick) {
        report("measuring; this may take a minute");
    }
    if (request->forces) {
        bench_measure_forces(&run);
    }
    if (request->curve) {
        measure_curves(&run);
    }
    if (!request->forces && !request->curve) {
        measure_all(&run);
    }
    free(run.reference.values);
    problem_free(run.fitted);
    if (run.failed) {
        return EXIT_FAILED;
    }
    (request->json ? bench_print_json : bench_print_text)(&run.table, host_cpu_name().text);
    return EXIT_DONE;
}
