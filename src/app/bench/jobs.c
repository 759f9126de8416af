/* The jobs that users run beside the paper's maps, each timed against another of the same run. */
#include "bench/bench.h"
#include "grid/geometry.h"

#define SI "&run units = 'si' /"
#define ALUMINIUM(kelvins)                                                                         \
    "&species model = 'fermi', density = 1.81e29, temperature_k = " kelvins "/"
#define PROTON(energy) SI "&particle energy_ev = " energy ", mass_amu = 1.007276 /"
#define ELECTRONS "mass_amu = 5.4858e-4, charge_number = -1 /"
#define IONS "&species omega_p = 1, v_th = 1"
#define STATIC "&species model = 'static', k_debye = 0.125 /"

#define METAL(speed, kelvins, length)                                                              \
    SI "&particle speed = " speed " /" ALUMINIUM(kelvins), .x_min = -(length), .x_max = 1e-9,      \
                                                           .y_max = (length) / 4

/* Each window is from two to five wavelengths long. The Fermi speed is 2.03e6 m/s. */
static const bench_case metals[] = {
    {"Al, 2 v_F, 300 K", METAL("4.4e6", "300", 4e-9)},
    {"Al, 7 v_F, 1400 K", METAL("1.38e7", "1400", 8e-9)},
    {"Al, 7 v_F, 0 K", METAL("1.38e7", "0", 8e-9)},
    {"Al, 12 v_F, 1 eV", METAL("2.4e7", "11600", 15e-9)},
    {"Al, 30 v_F, 0 K", METAL("6.08e7", "0", 40e-9)},
};

static const bench_case drags[] = {
    {"Al, 3 MeV", .plasma = PROTON("3e6") ALUMINIUM("1400")},
    {"Al, 100 keV, 0 K", .plasma = PROTON("1e5") ALUMINIUM("0")},
    {"tokamak", .plasma = SI "&particle energy_ev = 3.5e6, charge = 2, mass_amu = 4 /"
                             "&background magnetic_field = 5 /"
                             "&species density = 1e20, temperature_ev = 1e4, " ELECTRONS
                             "&species density = 1e20, temperature_ev = 1e4, mass_amu = 2.5 /"},
    {"magnetised dust", .plasma = "&particle speed = 10, k_max = 30 /" IONS
                                  ", omega_c = 0.5, collision_rate = 0.003 /" STATIC},
    {"driven, in a field",
     .plasma = "&particle speed = 0, k_max = 30 /" IONS
               ", model = 'field_driven', drift = -4, omega_c = 1, collision_rate = 0.3 /" STATIC},
    {"collisional",
     .plasma = "&particle speed = 8, k_max = 100 /" IONS ", collision_rate = 0.01 /" STATIC},
    {"solar wind", .plasma = PROTON("1e5") "&species model = 'kappa', kappa = 2.7, density = 1e7, "
                                           "temperature_ev = 10, " ELECTRONS},
    {"oblique cooler", .plasma =
                           "&particle speed = 0.4, k_max = 100 /"
                           "&species omega_p = 1, v_th = 0.1, v_th_perp = 1, axis = 3, 4, 0 /"},
};

/* The supersonic plasma, with its flow turned by 16 degrees. */
static const bench_case rotated = {"rotated",
                                   "&particle speed = 30.72 /" IONS ", drift_y = 8.96 /" STATIC,
                                   .x_min = -480, .y_max = 160};

/* The same, about x, with the bunch of tests/reference/bunches/bunch_long.nml. */
static const bench_case bunch = {
    "bunch", "&particle speed = 32, sigma_x = 30, sigma_perp = 3 /" IONS " /" STATIC, .x_min = -480,
    .y_max = 160};

static const bench_row *add_job(bench *run, bench_row row, const bench_row *against)
{
    row.topic = BENCH_JOBS;
    row.against = against;
    return bench_add(run, row);
}

static void measure_beside(bench *run, const bench_case *wake, const bench_case *plain,
                           bench_job job, int side)
{
    bench_row row = {.wake = plain, .method = ETAWAKE_SPECTRAL, .side = side, .job = job};
    const bench_row *about_x = add_job(run, row, NULL);
    row.wake = wake;
    add_job(run, row, about_x);
}

void bench_measure_jobs(bench *run, const bench_case *subsonic, const bench_case *supersonic)
{
    size_t most = run->sizes->cases;
    const bench_row *map = add_job(run, (bench_row){.wake = subsonic}, NULL);
    add_job(run, (bench_row){.wake = subsonic, .job = BENCH_MAP_WITH_FIELD}, map);
    const bench_row *other = add_job(run, (bench_row){.wake = supersonic}, NULL);
    add_job(run, (bench_row){.wake = supersonic, .job = BENCH_MAP_WITH_FIELD}, other);
    for (size_t n = 0; n < least_of(sizeof metals / sizeof *metals, most); n++) {
        add_job(run,
                (bench_row){.wake = &metals[n],
                            .method = ETAWAKE_SPECTRAL,
                            .repeats = 1,
                            .shrink = run->sizes->shrink},
                map);
    }
    for (size_t n = 0; n < least_of(sizeof drags / sizeof *drags, most); n++) {
        add_job(run, (bench_row){.wake = &drags[n], .job = BENCH_DRAG}, map);
    }
    for (size_t n = 0; n < least_of(3, most); n++) { /* those in SI that need the spectral method */
        add_job(run, (bench_row){.wake = &drags[n], .job = BENCH_FIRST_PEAK}, map);
    }
    measure_beside(run, &rotated, supersonic, BENCH_MAP, run->sizes->map);
    measure_beside(run, &rotated, supersonic, BENCH_MAP, run->sizes->turned);
    measure_beside(run, &rotated, supersonic, BENCH_PLAN, run->sizes->sharded);
    measure_beside(run, &bunch, supersonic, BENCH_MAP, run->sizes->map);
    measure_beside(run, &bunch, supersonic, BENCH_MAP, run->sizes->turned);
}
