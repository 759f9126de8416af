/* Callers that trap every floating-point exception, round upwards and flush small numbers to zero.
 * Each public function must give them the bits that it gives anyone, and leave their settings. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include <complex.h>
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "base/constants.h"
#include "models/model.h"
#include "problem_cases.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#define IONS .size = sizeof(etawake_species), .omega_p = 1, .v_th = 1

enum { POINTS = 4, ARRAYS = 6, THREADS = 3 };

typedef struct settings {
    int traps;
    int flags;
    int rounding;
    unsigned sse;
} settings;

static settings settings_now(void)
{
    settings now = {0, fetestexcept(FE_ALL_EXCEPT), fegetround(), 0};
#ifdef __GLIBC__
    now.traps = fegetexcept();
#endif
#ifdef __x86_64__
    now.sse = _mm_getcsr();
#endif
    return now;
}

static bool settings_are(settings expected)
{
    settings now = settings_now();
    return memcmp(&now, &expected, sizeof now) == 0;
}

static settings be_ordinary(void)
{
    fesetenv(FE_DFL_ENV);
    return settings_now();
}

/* Until be_ordinary, the thread dies of any arithmetic that is not exact. */
static settings be_strict(void)
{
    be_ordinary();
    fesetround(FE_UPWARD);
#ifdef __GLIBC__
    feenableexcept(FE_ALL_EXCEPT);
#endif
#ifdef __x86_64__
    const unsigned flush_results = 0x8000;
    const unsigned flush_operands = 0x40;
    _mm_setcsr(_mm_getcsr() | flush_results | flush_operands);
#endif
    return settings_now();
}

/* On x86-64 this flag is the x87 unit's. */
static settings have_overflowed(void)
{
    be_ordinary();
    feraiseexcept(FE_OVERFLOW);
    return settings_now();
}

/* All that the library said, with no padding, so that two can be compared as bytes. */
typedef struct answers {
    double complex eta[3];
    double arrays[ARRAYS][POINTS];
    double drag;
    etawake_growth growth;
    etawake_scales scales;
    int codes[10];
    etawake_method method;
    unsigned settings_changed; /* by how many calls */
} answers;

typedef struct request {
    etawake_species species;
    etawake_options options;
    bool announces_grid;
} request;

static int never(void *context)
{
    return context != NULL;
}

static void ask(const request *asked, settings own, answers *got)
{
#define CALL(statement) ((void)(statement), got->settings_changed += !settings_are(own))
    static const double x[POINTS] = {0, -6, 3, 1e-310};
    static const double y[POINTS] = {0, 0, 0.5, 0};
    static const etawake_grid grid = {sizeof grid, ETAWAKE_POINTS, POINTS, 1, x, .second = y};
    static const etawake_species electrons = {sizeof electrons, ETAWAKE_STATIC, .k_debye = 0.3};
    static const etawake_species not_a_number = {IONS, .drift = NAN};
    memset(got, 0, sizeof *got);
    got->growth.size = sizeof got->growth;
    got->scales.size = sizeof got->scales;
    etawake_options options = asked->options;
    options.grid = asked->announces_grid ? &grid : NULL;
    etawake_options bad_options = {.size = sizeof bad_options, .tolerance = NAN};
    etawake_results results = {.size = sizeof results,
                               .phi_ratio = got->arrays[0],
                               .error = got->arrays[1],
                               .phi_induced = options.fields != 0 ? got->arrays[2] : NULL,
                               .e_x = options.fields != 0 ? got->arrays[3] : NULL,
                               .e_y = options.fields != 0 ? got->arrays[4] : NULL};
    results.charge_density = options.fields & ETAWAKE_DENSITY ? got->arrays[5] : NULL;
    etawake_error error;
    etawake_plasma *plasma = NULL;
    etawake_plan *plan = NULL;
    int *code = got->codes;
    CALL(got->eta[0] = etawake_eta(CMPLX(1e-310, 1e-310)));
    CALL(got->eta[1] = etawake_eta(CMPLX(1e300, -3)));
    CALL(got->eta[2] = etawake_eta_prime(CMPLX(0.3, 0.1)));
    CALL(plasma = etawake_plasma_new());
    CALL(etawake_plasma_set_cancel(plasma, never, NULL));
    CALL(etawake_plasma_set_si(plasma, 0));
    CALL(etawake_plasma_set_field(plasma, (double[]){-3, 0, 0}, &error));
    CALL(*code++ = etawake_plasma_add(plasma, &not_a_number, &error) != ETAWAKE_BAD_ARGUMENT);
    CALL(*code++ = etawake_plasma_add(plasma, &asked->species, &error));
    CALL(etawake_plasma_add(plasma, &electrons, &error));
    CALL(*code++ = etawake_plasma_check_stability(plasma, &error));
    CALL(*code++ = etawake_plasma_find_growth(plasma, &got->growth, &error));
    CALL(*code++ = etawake_plasma_certify(plasma, &got->growth, &error));
    CALL(*code++ = etawake_plasma_scales(plasma, options.speed, &got->scales, &error));
    CALL(*code++ = etawake_plasma_drag(plasma, options.speed, 10, &got->drag, &error));
    CALL(etawake_method_choose(plasma, &bad_options, &got->method, &error));
    CALL(*code++ = etawake_method_choose(plasma, &options, &got->method, &error));
    CALL(*code++ = etawake_plan_new(plasma, &options, &plan, &error));
    CALL(*code = etawake_plan_evaluate(plan, &grid, &results, &error));
    CALL(etawake_method_name(etawake_plan_method(plan)));
    CALL(etawake_plan_instruction_set(plan));
    CALL(etawake_instruction_set(0));
    CALL(etawake_cause_text(ETAWAKE_CAUSE_WAVES));
    CALL(etawake_version());
    CALL(etawake_before_fork());
    CALL(etawake_after_fork());
    CALL(etawake_plan_free(plan));
    CALL(etawake_plasma_free(plasma));
#undef CALL
}

/* Returns whether the method takes the plasma. The strict caller comes first, since the first call
 * is the one that loads libraries. */
static bool same_for_all_callers(const request *asked)
{
    answers strict;
    answers ordinary;
    ask(asked, be_strict(), &strict);
    ask(asked, be_ordinary(), &ordinary);
    CHECK(strict.settings_changed == 0 && ordinary.settings_changed == 0);
    CHECK(memcmp((const char *)&strict, (const char *)&ordinary, sizeof strict) == 0);
    if (ordinary.method == ETAWAKE_AUTOMATIC) {
        return false;
    }
    CHECK(memcmp(ordinary.codes, (int[10]){0}, sizeof ordinary.codes) == 0);
    return CHECK(isfinite(ordinary.arrays[0][1]) && ordinary.arrays[0][1] != 0.0);
}

static void lorentzian(double u, double speed, void *context, double phi[2])
{
    (void)context;
    double complex response = -1 / (CMPLX(u * speed, 1) * CMPLX(u * speed, 1));
    phi[0] = creal(response);
    phi[1] = cimag(response);
}

static const double speeds[] = {0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5};
static const double heights[] = {1,      0.882,  0.607,   0.325,   0.135,
                                 0.0439, 0.0111, 2.19e-3, 3.35e-4, 0};

static const etawake_species samples[] = {
    {IONS},
    {IONS, .v_th_perp = 1.5},
    {IONS, .collision_rate = 0.5},
    {sizeof(etawake_species), ETAWAKE_STATIC, .k_debye = 1},
    {IONS, .model = ETAWAKE_LORENTZIAN},
    {IONS, .model = ETAWAKE_KAPPA, .kappa = 2.7},
    {IONS, .model = ETAWAKE_FIELD_DRIVEN, .collision_rate = 1, .drift = -1},
    {IONS, .omega_c = 0.7},
    {sizeof(etawake_species), ETAWAKE_FERMI, .omega_p = 1, .v_fermi = 1, .k_fermi = 1, .theta = 1},
    {sizeof(etawake_species), ETAWAKE_CUSTOM, .response = lorentzian},
    {sizeof(etawake_species), ETAWAKE_TABULATED, .omega_p = 1, .rows = 10, .v = speeds,
     .f = heights},
};

static request request_for(const etawake_species *species, int method)
{
    int fields = method == ETAWAKE_CLASSIC ? 0 : ETAWAKE_INDUCED | ETAWAKE_ELECTRIC;
    return (request){*species,
                     {.size = sizeof(etawake_options),
                      .speed = species->model == ETAWAKE_FIELD_DRIVEN ? 0 : 2,
                      .tolerance = 1e-3,
                      .method = method,
                      .fields = fields | (method == ETAWAKE_SPECTRAL ? ETAWAKE_DENSITY : 0)},
                     false};
}

/* A new model fails this until it has a sample. */
static void every_model_and_method(void)
{
    for (const species_model *const *model = models_baseline; *model != NULL; model++) {
        int solved = 0;
        for (size_t n = 0; n < sizeof samples / sizeof samples[0]; n++) {
            for (int method = 1; etawake_method_name(method) != NULL; method++) {
                request asked = request_for(&samples[n], method);
                solved += samples[n].model == (int)(*model)->number && same_for_all_callers(&asked);
            }
        }
        CHECK(solved > 0);
    }
}

static void every_instruction_set(void)
{
    for (int set = 0; set < instruction_set_count(); set++) {
        request asked = request_for(&samples[0], ETAWAKE_ROMBERG);
        asked.options.instruction_set = etawake_instruction_set(set);
        CHECK(same_for_all_callers(&asked));
    }
}

typedef struct analyses {
    double forces[2][6];
    double shares[2];
    double drag[3];
    double bunch_drag[3];
    double share_vectors[6];
    etawake_extrema extrema;
    etawake_point_wake fit;
} analyses;

static void analyse(const etawake_plasma *plasma, const etawake_plan *plan, settings own,
                    analyses *got)
{
#define CALL(call) CHECK((call) == ETAWAKE_OK && settings_are(own))
    static const double places[6] = {0.7, 0.1, 1e-310};
    static const double ones[2] = {1, 1};
    static const etawake_charges pair = {sizeof pair, 2, places, ones, .threads = THREADS};
    static const etawake_table_options extent = {sizeof extent, 2, 1e-3, THREADS, 0};
    static const etawake_fit_options region = {.size = sizeof region};
    *got = (analyses){.extrema.size = sizeof got->extrema, .fit.size = sizeof got->fit};
    etawake_forces sums = {.size = sizeof sums, .forces = got->forces[0]};
    etawake_table_info info = {.size = sizeof info};
    etawake_table *table = NULL;
    CALL(etawake_plasma_drag_shares(plasma, 4, ones, got->shares, NULL));
    CALL(etawake_plasma_drag_vector(plasma, 4, 1, got->drag, NULL));
    CALL(etawake_plasma_bunch_drag(plasma, 4, 2, 1, got->bunch_drag, NULL));
    CALL(etawake_plasma_drag_share_vectors(plasma, 4, ones, got->share_vectors, NULL));
    CALL(etawake_plasma_extrema(plasma, 4, 0, &got->extrema, NULL));
    CALL(etawake_plan_forces(plan, &pair, &sums, NULL));
    CALL(etawake_table_new(plan, &extent, &table, NULL));
    CALL(etawake_table_describe(table, &info, NULL));
    sums.forces = got->forces[1];
    CALL(etawake_table_forces(table, &pair, &sums, NULL));
    CALL(etawake_plan_fit_point_wake(plan, &region, &got->fit, NULL));
    etawake_table_free(table);
#undef CALL
}

static void forces_fits_and_extrema(void)
{
    const wake_case *wake = case_named("subsonic");
    etawake_plasma *plasma = case_plasma(wake);
    etawake_plan *plan = case_plan(wake, (etawake_options){.fields = ETAWAKE_ELECTRIC});
    analyses strict;
    analyses ordinary;
    analyse(plasma, plan, be_strict(), &strict);
    analyse(plasma, plan, be_ordinary(), &ordinary);
    CHECK(memcmp((const char *)&strict, (const char *)&ordinary, sizeof strict) == 0);
    etawake_plan_free(plan);
    etawake_plasma_free(plasma);
}

typedef struct findings {
    double values[3];
    double phi[2];
    double forces[6];
    uint64_t counts[4];
    uint32_t order[2];
} findings;

static void count_letters(void *count, const char *label, const char *text)
{
    *(uint64_t *)count += strlen(label) + (text ? strlen(text) : 0);
}

static int count_tile(void *count, const etawake_tile *tile)
{
    *(uint64_t *)count += tile->values->eta_evaluations;
    return true;
}

#define CALL(call) CHECK((call) == ETAWAKE_OK && settings_are(own))

static void ask_of_problem(etawake_problem *problem, settings own, findings *got)
{
    static const double places[6] = {7e-8, 1e-8, 1e-310};
    static const double ones[2] = {1, 1};
    static const double energy = 3e3;
    static const etawake_charges pair = {sizeof pair, 2, places, ones, .threads = THREADS};
    static const etawake_options team = {sizeof team, .threads = THREADS};
    const etawake_stream stream = {sizeof stream, &got->counts[0], .take = count_tile};
    etawake_results results = {.size = sizeof results, .phi = got->phi};
    etawake_forces sums = {.size = sizeof sums, .forces = got->forces};
    etawake_layout layout = {.size = sizeof layout};
    etawake_record record = {.size = sizeof record};
    etawake_plan *plan = NULL;
    const char *text = NULL;
    CALL(etawake_problem_check(problem, NULL));
    CALL(etawake_problem_resolve(problem, NULL));
    CALL(etawake_problem_get(problem, "stopping_power", &got->values[0], NULL));
    CALL(etawake_problem_get_list(problem, "x", 1, 1, &got->values[1], NULL));
    CALL(etawake_problem_get_text(problem, "method", &text, NULL));
    CALL(etawake_problem_ranges(problem, 1, &energy, &got->values[2], NULL));
    CALL(etawake_problem_assess(problem, NULL));
    CALL(etawake_problem_describe(problem, ETAWAKE_TOPIC_DRAG, count_letters, got->counts + 1,
                                  NULL));
    CALL(etawake_problem_evaluate(problem, &team, &results, NULL));
    CALL(etawake_problem_stream(problem, NULL, &stream, NULL));
    CALL(etawake_problem_layout(problem, &layout, NULL));
    CALL(etawake_problem_plan(problem, NULL, true, &plan, NULL));
    CALL(etawake_problem_forces(problem, NULL, &pair, &sums, NULL));
    CALL(etawake_problem_recall(problem, "drag_doubt_recoil", 0.3, NULL));
    CALL(etawake_problem_judge_cases(problem, "drag_doubt_orbits", places, NULL));
    got->counts[2] = etawake_problem_record_count(problem);
    CALL(etawake_problem_record(problem, 0, &record, NULL));
    count_letters(&got->counts[3], record.kind, record.text);
    CALL(etawake_order_rows(2, places, 1, places + 2, got->order, NULL));
    etawake_plan_free(plan);
}

static void change_and_ask(const etawake_problem *original, settings own, findings *got)
{
    static const double x[2] = {-3e-8, 1e-7};
    static const etawake_grid points = {sizeof points, ETAWAKE_POINTS, 2, 1, x, .second = x};
    etawake_setting setting = {.size = sizeof setting};
    etawake_key key = {.size = sizeof key};
    etawake_problem *problem = NULL;
    memset(got, 0, sizeof *got);
    CALL(etawake_problem_new(&problem, NULL));
    CALL(etawake_problem_set_response(problem, "species.own.model", lorentzian, NULL, NULL));
    CALL(etawake_problem_select_case(problem, 1, NULL));
    etawake_problem_free(problem);
    CALL(etawake_problem_copy(original, &problem, NULL));
    etawake_problem_set_cancel(problem, never, NULL);
    CALL(etawake_problem_set(problem, "solver.tolerance", NAN, NULL));
    CALL(etawake_problem_unset(problem, "solver.tolerance", NULL));
    CALL(etawake_problem_set_text(problem, "run.fields", "induced", NULL));
    CALL(etawake_problem_set_list(problem, "grid.x", 2, x, NULL));
    CALL(etawake_problem_set_voice(problem, ETAWAKE_VOICE_CLASSES, NULL, NULL));
    CALL(
        etawake_problem_add_group(problem, "solver", setting.place, false, &setting.species, NULL));
    CALL(etawake_problem_find_key(problem, "particle", "charge", &setting, NULL));
    CALL(etawake_problem_read_setting(problem, &setting, NULL));
    CALL(etawake_problem_write_setting(problem, &setting, NULL));
    CALL(etawake_problem_set_points(problem, &points, NULL));
    CALL(etawake_key_describe(setting.key, &key, NULL));
    CHECK(!etawake_key_keyword(setting.key, 0) && etawake_numerics_revision() > 0);
    ask_of_problem(problem, own, got);
    etawake_problem_free(problem);
    CHECK(settings_are(own));
}

typedef struct grain_findings {
    double pairs[4][3];
    double gradients[2][9];
    double frequencies[6];
    etawake_crystal_info info;
    etawake_crystal_growth growth;
    etawake_threshold threshold;
} grain_findings;

static void ask_of_table(const etawake_plan *plan, settings own, grain_findings *got)
{
    static const double apart[3] = {0.7, 0.1, 1e-310};
    static const etawake_table_options extent = {sizeof extent, 2, 1e-3, THREADS, 0};
    static char bytes[1 << 18];
    size_t size = sizeof bytes;
    uint8_t cause = 0;
    etawake_table *table = NULL;
    CALL(etawake_table_new(plan, &extent, &table, NULL));
    CALL(etawake_table_save(table, NULL, bytes, &size, NULL));
    etawake_table_free(table);
    CALL(etawake_table_load(bytes, size, plan, &table, NULL));
    CALL(etawake_table_pair(table, apart, got->pairs[0], got->pairs[1], NULL));
    CALL(etawake_table_pairs(table, 1, apart, got->pairs[2], got->pairs[3], &cause, NULL));
    etawake_table_free(table);
}

static void ask_of_grains(const etawake_problem *original, settings own, grain_findings *got)
{
    static const double k[3] = {0, 1, 1e-310};
    static const etawake_grid point = {sizeof point, ETAWAKE_POINTS, 1, 1, k + 1, .second = k + 2};
    static const etawake_lattice lattice = {sizeof lattice, ETAWAKE_MONOLAYER, 1,
                                            .threads = THREADS};
    static const etawake_trap trap = {sizeof trap, .frequency = 3};
    static const etawake_options field = {sizeof field, .fields = ETAWAKE_ELECTRIC};
    memset(got, 0, sizeof *got);
    got->info.size = sizeof got->info;
    got->growth.size = sizeof got->growth;
    got->threshold.size = sizeof got->threshold;
    etawake_gradients gradients = {sizeof gradients, got->gradients[0], .threads = THREADS};
    etawake_modes modes = {sizeof modes, 1, k, .frequencies = got->frequencies};
    etawake_problem *problem = NULL;
    etawake_plan *plan = NULL;
    etawake_crystal *crystal = NULL;
    CALL(etawake_problem_copy(original, &problem, NULL));
    CALL(etawake_problem_resolve(problem, NULL));
    CALL(etawake_problem_field_gradient(problem, &point, &gradients, NULL));
    CALL(etawake_problem_plan(problem, &field, false, &plan, NULL));
    gradients.gradient = got->gradients[1];
    CALL(etawake_plan_field_gradient(plan, &point, &gradients, NULL));
    ask_of_table(plan, own, got);
    CALL(etawake_problem_crystal(problem, &lattice, &crystal, NULL));
    CALL(etawake_crystal_describe(crystal, &got->info, NULL));
    CALL(etawake_crystal_modes(crystal, &trap, &modes, NULL));
    CALL(etawake_crystal_find_growth(crystal, &trap, &got->growth, NULL));
    CALL(etawake_crystal_find_threshold(crystal, &trap, &got->threshold, NULL));
    etawake_crystal_free(crystal);
    etawake_plan_free(plan);
    etawake_problem_free(problem);
    CHECK(settings_are(own));
}

#undef CALL

static void tables_gradients_and_crystals(void)
{
    etawake_problem *problem =
        problem_with("particle.speed=1 species.ions.omega_p=1 species.ions.v_th=0.5 "
                     "species.e.model=static species.e.k_debye=1 solver.tolerance=1e-3");
    grain_findings strict;
    grain_findings ordinary;
    ask_of_grains(problem, be_strict(), &strict);
    ask_of_grains(problem, be_ordinary(), &ordinary);
    CHECK(memcmp((const char *)&strict, (const char *)&ordinary,
                 offsetof(grain_findings, growth)) == 0);
    CHECK(strict.growth.least_friction == ordinary.growth.least_friction);
    CHECK(strict.threshold.trap_frequency == ordinary.threshold.trap_frequency);
    CHECK(ordinary.threshold.trap_frequency > 0 && isnormal(ordinary.pairs[3][0]));
    etawake_problem_free(problem);
}

static void every_call_of_a_problem(void)
{
    etawake_problem *problem = problem_with(SI_PROTON "grid.y=1e-8");
    findings strict;
    findings ordinary;
    change_and_ask(problem, be_strict(), &strict);
    change_and_ask(problem, be_ordinary(), &ordinary);
    CHECK(memcmp((const char *)&strict, (const char *)&ordinary, sizeof strict) == 0);
    CHECK(ordinary.values[0] > 0 && isnormal(ordinary.phi[1]));
    etawake_problem_free(problem);
}

static void flags_that_were_raised_stay_so(void)
{
    request asked = request_for(&samples[0], ETAWAKE_ROMBERG);
    answers got;
    ask(&asked, have_overflowed(), &got);
    CHECK(got.settings_changed == 0 && fetestexcept(FE_ALL_EXCEPT) == FE_OVERFLOW);
    be_ordinary();
}

typedef struct team_trial {
    bool starts_threads; /* whether the caller does, or leaves that to the library */
    answers got;
    int strict_threads;
} team_trial;

/* OpenMP keeps a pool of threads for each thread that uses it, so this runs on a new one. */
static void *use_a_team(void *context)
{
    team_trial *trial = context;
    request asked = request_for(&samples[0], ETAWAKE_SPECTRAL);
    asked.announces_grid = true;
    asked.options.threads = THREADS;
    settings strict = be_strict();
    if (trial->starts_threads) {
#pragma omp parallel num_threads(THREADS)
        be_strict();
    }
    ask(&asked, strict, &trial->got);
    int count = 0;
#pragma omp parallel num_threads(THREADS) reduction(+ : count)
    count += settings_are(strict);
    be_ordinary();
    trial->strict_threads = count;
    return NULL;
}

static void try_team(bool starts_threads)
{
    request asked = request_for(&samples[0], ETAWAKE_SPECTRAL);
    answers alone;
    ask(&asked, be_ordinary(), &alone);
    team_trial trial = {.starts_threads = starts_threads};
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, use_a_team, &trial) == 0 &&
          pthread_join(thread, NULL) == 0);
    CHECK(memcmp((const char *)&trial.got, (const char *)&alone, sizeof alone) == 0);
    CHECK(trial.strict_threads == THREADS);
}

static void the_callers_threads_keep_their_settings(void)
{
    try_team(true);
}

static void new_threads_inherit_the_callers_settings(void)
{
    try_team(false);
}

int main(void)
{
    RUN(every_model_and_method);
    RUN(every_instruction_set);
    RUN(forces_fits_and_extrema);
    RUN(every_call_of_a_problem);
    RUN(tables_gradients_and_crystals);
    RUN(flags_that_were_raised_stay_so);
    RUN(the_callers_threads_keep_their_settings);
    RUN(new_threads_inherit_the_callers_settings);
    return harness_finish();
}
