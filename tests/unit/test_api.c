/* What the public functions refuse, and how their structs may grow. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/abi_struct.h"
#include "base/constants.h"
#include "cases.h"

/* The call gives this code, and a message of its own that holds these words. */
#define REFUSES(call, code, words)                                                                 \
    (error.message[0] = '\0', CHECK((call) == (code) && strstr(error.message, words) != NULL))
#define BAD(call, words) REFUSES(call, ETAWAKE_BAD_ARGUMENT, words)

#define SPECIES(...) (&(etawake_species){.size = sizeof(etawake_species), __VA_ARGS__})
#define OPTIONS(...) (&(etawake_options){.size = sizeof(etawake_options), __VA_ARGS__})
#define GRID(...) (&(etawake_grid){.size = sizeof(etawake_grid), __VA_ARGS__})
#define RESULTS(...) (&(etawake_results){.size = sizeof(etawake_results), __VA_ARGS__})
#define IONS .omega_p = 1, .v_th = 1

static etawake_error error;
static etawake_plasma *ions;  /* k_debye = 1 */
static etawake_plan *at_rest; /* phi/phi_0 = exp(-r) */
static const double one = 1.0;
static const etawake_grid point = {sizeof point, ETAWAKE_POINTS, 1, 1, &one, .second = &one};

static etawake_code add(const etawake_species *species)
{
    etawake_plasma *plasma = etawake_plasma_new();
    etawake_code code = etawake_plasma_add(plasma, species, &error);
    etawake_plasma_free(plasma);
    return code;
}

static etawake_code plan(const etawake_plasma *plasma, const etawake_options *options)
{
    etawake_plan *made = at_rest;
    etawake_code code = etawake_plan_new(plasma, options, &made, &error);
    if (CHECK(made != at_rest && (made == NULL) == (code != ETAWAKE_OK))) {
        etawake_plan_free(made);
    }
    return code;
}

static etawake_code plan_with(const etawake_species *species, const etawake_options *options)
{
    etawake_plasma *plasma = etawake_plasma_new();
    CHECK(etawake_plasma_add(plasma, species, NULL) == ETAWAKE_OK);
    etawake_code code = plan(plasma, options);
    etawake_plasma_free(plasma);
    return code;
}

static etawake_code evaluate(const etawake_grid *grid, etawake_results *results)
{
    return etawake_plan_evaluate(at_rest, grid, results, &error);
}

static void lorentzian(double u, double speed, void *half_width, double phi[2])
{
    double complex root = 1.0 / CMPLX(u * speed, *(const double *)half_width);
    phi[0] = u >= 0.0 && u <= 1.0 ? creal(-root * root) : NAN;
    phi[1] = cimag(-root * root);
}

static void null_arguments_are_refused(void)
{
    etawake_method method;
    double force = 0.0;
    BAD(etawake_plasma_add(NULL, SPECIES(IONS), &error), "plasma is NULL");
    BAD(add(NULL), "etawake_species is NULL");
    BAD(etawake_plasma_check_stability(NULL, &error), "no species");
    BAD(etawake_plasma_drag(NULL, 1, 100, &force, &error), "no species");
    BAD(etawake_plasma_drag(ions, 1, 100, NULL, &error), "force");
    BAD(etawake_plasma_drag_vector(ions, 1, 100, NULL, &error), "force");
    BAD(etawake_plasma_drag_share_vectors(ions, 1, &one, NULL, &error), "shares");
    BAD(etawake_method_choose(NULL, OPTIONS(), &method, &error), "no species");
    BAD(etawake_method_choose(ions, NULL, &method, &error), "etawake_options is NULL");
    BAD(etawake_method_choose(ions, OPTIONS(), NULL, &error), "method is NULL");
    BAD(plan(NULL, OPTIONS()), "no species");
    BAD(plan(ions, NULL), "etawake_options is NULL");
    BAD(etawake_plan_new(ions, OPTIONS(), NULL, &error), "plan is NULL");
    BAD(etawake_plan_evaluate(NULL, &point, RESULTS(), &error), "plan is NULL");
    BAD(evaluate(NULL, RESULTS()), "etawake_grid is NULL");
    BAD(evaluate(&point, NULL), "etawake_results is NULL");
    CHECK(etawake_plasma_add(NULL, NULL, NULL) == ETAWAKE_BAD_ARGUMENT);
    CHECK(etawake_plan_method(NULL) == ETAWAKE_AUTOMATIC);
    CHECK(etawake_plan_instruction_set(NULL) == NULL);
    etawake_plan_free(NULL);
    etawake_plasma_free(NULL);
}

static void bad_species_are_refused(void)
{
    BAD(add(SPECIES(IONS, .model = -1)), "model -1");
    BAD(add(SPECIES(IONS, .model = ETAWAKE_TABULATED + 1)), "model 8");
    BAD(add(SPECIES(.v_th = 1)), "omega_p is 0");
    BAD(add(SPECIES(.omega_p = 1, .v_th = 1e-31)), "v_th is 1e-31");
    BAD(add(SPECIES(.omega_p = -1, .v_th = 1)), "omega_p is -1");
    BAD(add(SPECIES(.omega_p = INFINITY, .v_th = 1)), "omega_p is inf");
    BAD(add(SPECIES(IONS, .drift = NAN)), "drift is nan");
    BAD(add(SPECIES(IONS, .kappa = 3)), "has no kappa");
    BAD(add(SPECIES(IONS, .model = ETAWAKE_KAPPA, .kappa = 1.5)), "above 1.5");
    BAD(add(SPECIES(IONS, .collision_rate = -1)), "collision_rate is -1");
    BAD(add(SPECIES(IONS, .collision_rate = 1, .v_th_perp = 2)), "isotropic");
    BAD(add(SPECIES(.model = ETAWAKE_CUSTOM)), "response function");
    BAD(add(SPECIES(IONS, .response = lorentzian)), "response function");
}

static void a_plasma_keeps_only_what_it_accepted(void)
{
    etawake_plasma *plasma = etawake_plasma_new();
    BAD(etawake_plasma_add(plasma, SPECIES(.omega_p = 1, .v_th = -1), &error), "v_th");
    BAD(plan(plasma, OPTIONS()), "no species");
    const etawake_species *share = SPECIES(.omega_p = 1, .v_th = sqrt(ETAWAKE_MAX_SPECIES));
    for (int n = 0; n < ETAWAKE_MAX_SPECIES; n++) {
        CHECK(etawake_plasma_add(plasma, share, NULL) == ETAWAKE_OK);
    }
    BAD(etawake_plasma_add(plasma, share, &error), "at most 64");
    etawake_plan *full = NULL;
    CHECK(etawake_plan_new(plasma, OPTIONS(), &full, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    CHECK_CLOSE(solve_at(full, 0, 3, 4).ratio, exp(-5.0), ETAWAKE_DEFAULT_TOLERANCE);
    etawake_plan_free(full);
}

static void bad_options_are_refused(void)
{
    double force = 0.0;
    BAD(plan(ions, OPTIONS(.speed = -1)), "speed is -1");
    BAD(plan(ions, OPTIONS(.speed = NAN)), "speed is nan");
    BAD(plan(ions, OPTIONS(.tolerance = ETAWAKE_MIN_TOLERANCE / 2)), "tolerance");
    BAD(plan(ions, OPTIONS(.tolerance = ETAWAKE_MAX_TOLERANCE * 2)), "tolerance");
    BAD(plan(ions, OPTIONS(.tolerance = NAN)), "tolerance");
    BAD(plan(ions, OPTIONS(.method = -1)), "method -1");
    BAD(plan(ions, OPTIONS(.method = ETAWAKE_SPECTRAL + 1)), "method 4");
    BAD(plan(ions, OPTIONS(.fields = 8)), "unknown bits");
    BAD(plan(ions, OPTIONS(.threads = -1)), "threads");
    BAD(plan(ions, OPTIONS(.grid = GRID(.columns = 1))), "first axis is NULL");
    BAD(etawake_plasma_drag(ions, 1, 0, &force, &error), "k_max");
    BAD(etawake_plasma_drag(ions, 1, NAN, &force, &error), "k_max");
}

static void a_method_refuses_what_it_cannot_do(void)
{
    REFUSES(plan(ions, OPTIONS(.method = ETAWAKE_ROMBERG, .fields = ETAWAKE_DENSITY)),
            ETAWAKE_UNSUPPORTED, "density");
    REFUSES(plan(ions, OPTIONS(.method = ETAWAKE_CLASSIC, .fields = ETAWAKE_ELECTRIC)),
            ETAWAKE_UNSUPPORTED, "electric");
    REFUSES(plan_with(SPECIES(IONS, .collision_rate = 1), OPTIONS(.method = ETAWAKE_ROMBERG)),
            ETAWAKE_UNSUPPORTED, "collisions");
    REFUSES(plan_with(SPECIES(.model = ETAWAKE_CUSTOM, .response = lorentzian),
                      OPTIONS(.method = ETAWAKE_SPECTRAL)),
            ETAWAKE_UNSUPPORTED, "custom");
    etawake_plasma *beams =
        case_plasma(&(wake_case){.species = {{IONS, .drift = 5}, {IONS, .drift = -5}}});
    REFUSES(plan(beams, OPTIONS()), ETAWAKE_UNSTABLE, "unstable");
    etawake_plasma_free(beams);
}

static void instruction_sets_are_known_by_name(void)
{
    CHECK(etawake_instruction_set(-1) == NULL && etawake_instruction_set(0) != NULL);
    const char *const names[] = {"baseline", "avx2", "avx512"};
    for (int n = 0; n < 3; n++) {
        bool runs = etawake_instruction_set(n) != NULL;
        CHECK(!runs || strcmp(etawake_instruction_set(n), names[n]) == 0);
        CHECK(plan(ions, OPTIONS(.instruction_set = names[n])) ==
              (runs ? ETAWAKE_OK : ETAWAKE_UNSUPPORTED));
    }
    BAD(plan(ions, OPTIONS(.instruction_set = "sse9")), "instruction_set is 'sse9'");
    setenv("ETAWAKE_ISA", "sse9", 1);
    BAD(plan(ions, OPTIONS()), "ETAWAKE_ISA is 'sse9'");
    CHECK(plan(ions, OPTIONS(.instruction_set = "baseline")) == ETAWAKE_OK);
    unsetenv("ETAWAKE_ISA");
}

static void bad_points_leave_the_results_alone(void)
{
    const double holed[] = {1.0, NAN};
    const double infinite = INFINITY;
    double value = 7.0;
    etawake_results *results = RESULTS(.phi_ratio = &value);
    BAD(evaluate(GRID(.kind = ETAWAKE_LINES + 1), results), "kind 4");
    BAD(evaluate(GRID(.columns = 1, .rows = 1, .first = &one), results), "second axis is NULL");
    BAD(evaluate(GRID(.columns = 2, .rows = 1, .first = holed, .second = &one), results),
        "first[1] is not finite");
    BAD(evaluate(GRID(.kind = ETAWAKE_POINTS, .columns = 1, .first = &one, .second = &infinite),
                 results),
        "second[0] is not finite");
    BAD(evaluate(&point, RESULTS(.phi_ratio = &value, .e_y = &value)), "options.fields");
    CHECK(evaluate(GRID(), results) == ETAWAKE_OK);
    CHECK(value == 7.0);
    CHECK(evaluate(&point, RESULTS()) == ETAWAKE_OK);
}

/* k^2 = (3/5)^2 + 0.8^2 = 1, where 5 is the root of v_th^2 + V^2. */
static void scales_follow_their_definition(void)
{
    etawake_plasma *plasma =
        case_plasma(&(wake_case){.species = {{.omega_p = 3, .v_th = 3, .drift = 5},
                                             {.model = ETAWAKE_STATIC, .k_debye = 0.8}}});
    etawake_scales scales = {.size = sizeof scales};
    for (int side = -1; side <= 1; side += 2) {
        CHECK(etawake_plasma_scales(plasma, 5 - 4 * side, &scales, NULL) == ETAWAKE_OK);
        CHECK_CLOSE(scales.screening_length, 1.0, 1e-15);
        CHECK(scales.wake_side == side);
    }
    BAD(etawake_plasma_scales(plasma, -1, &scales, &error), "speed is -1");
    BAD(etawake_plasma_scales(plasma, 1, NULL, &error), "etawake_scales is NULL");
    CHECK(etawake_cause_text(ETAWAKE_CAUSE_NONE) == NULL && etawake_cause_text(-1) == NULL);
    CHECK(etawake_cause_text(ETAWAKE_CAUSE_NO_PLAN + 1) == NULL);
    etawake_plasma_free(plasma);
}

static etawake_code use_species(void *species)
{
    return add(species);
}

static etawake_code use_options(void *options)
{
    return plan(ions, options);
}

static etawake_code use_grid(void *grid)
{
    return evaluate(grid, RESULTS());
}

static etawake_code use_results(void *results)
{
    return evaluate(&point, results);
}

/* Uses a copy of the struct that has exactly `size` bytes, so that a sanitizer sees any overrun. */
static etawake_code resized(etawake_code (*use)(void *), const void *original, size_t size,
                            unsigned char added)
{
    size_t known = *(const size_t *)original;
    unsigned char *copy = calloc(1, size > sizeof size ? size : sizeof size);
    memcpy(copy, original, size < known ? size : known);
    memcpy(copy, &size, sizeof size);
    if (size > known) {
        copy[size - 1] = added;
    }
    etawake_code code = use(copy);
    free(copy);
    return code;
}

static void structs_of_other_sizes(void)
{
    /* Programs built against the first release pass these sizes for ever, where words are 8 bytes.
     */
    const struct {
        etawake_code (*use)(void *);
        const void *original;
        size_t first_size;
    } structs[] = {{use_species, SPECIES(IONS), 88},
                   {use_options, OPTIONS(), 56},
                   {use_grid, &point, 48},
                   {use_results, RESULTS(), 72}};
    for (size_t n = 0; n < sizeof structs / sizeof structs[0]; n++) {
        etawake_code (*use)(void *) = structs[n].use;
        const void *original = structs[n].original;
        size_t size = *(const size_t *)original;
        size_t first_size = sizeof size == 8 ? structs[n].first_size : size;
        CHECK(resized(use, original, first_size, 0) == ETAWAKE_OK);
        CHECK(resized(use, original, size + 16, 0) == ETAWAKE_OK);
        REFUSES(resized(use, original, size + 16, 1), ETAWAKE_UNSUPPORTED, "later release");
        BAD(resized(use, original, first_size - 8, 0), "set it to sizeof");
        BAD(resized(use, original, 0, 0), "set it to sizeof");
        BAD(resized(use, original, 1 << 20, 0), "set it to sizeof");
    }
}

static void a_later_release_reads_an_older_struct_as_zeros(void)
{
    struct {
        etawake_options today;
        double added;
    } later = {.added = 1.0};
    CHECK(abi_struct_read(&later, sizeof later, sizeof later.today, OPTIONS(.speed = 4), "options",
                          NULL) == ETAWAKE_OK);
    CHECK(later.today.speed == 4.0 && later.added == 0.0);
}

static void compare_lorentzians(double speed, double drift, double half_width, uint64_t *seed)
{
    const etawake_options options = {.tolerance = 1e-9, .fields = ETAWAKE_ELECTRIC};
    wake_case own = {.speed = speed, .species = {{0}, {.model = ETAWAKE_STATIC, .k_debye = 0.2}}};
    wake_case built_in = own;
    own.species[0] = *SPECIES(.model = ETAWAKE_CUSTOM, .response = lorentzian,
                              .context = &half_width, .drift = drift);
    built_in.species[0] =
        *SPECIES(.model = ETAWAKE_LORENTZIAN, .omega_p = 1, .v_th = half_width, .drift = drift);
    etawake_plan *plans[] = {case_plan(&own, options), case_plan(&built_in, options)};
    for (int n = 0; n < 8; n++) {
        double x = random_uniform(seed, -40, 40);
        double y = random_uniform(seed, -10, 10);
        solution found = solve_at(plans[0], ETAWAKE_ELECTRIC, x, y);
        solution expected = solve_at(plans[1], ETAWAKE_ELECTRIC, x, y);
        CHECK(found.status == 0);
        CHECK_CLOSE(found.ratio, expected.ratio, 2 * options.tolerance);
        CHECK_CLOSE(found.r2_ex, expected.r2_ex, 2 * options.tolerance);
        CHECK_CLOSE(found.r2_ey, expected.r2_ey, 2 * options.tolerance);
    }
    etawake_plan_free(plans[0]);
    etawake_plan_free(plans[1]);

    etawake_plasma *plasmas[] = {case_plasma(&own), case_plasma(&built_in)};
    double drag[2] = {NAN, NAN};
    for (int n = 0; n < 2; n++) {
        CHECK(etawake_plasma_drag(plasmas[n], speed, 100, &drag[n], NULL) == ETAWAKE_OK);
        etawake_plasma_free(plasmas[n]);
    }
    CHECK_CLOSE(drag[0], drag[1], 1e-9);
}

static void a_custom_lorentzian_equals_the_built_in_one(void)
{
    uint64_t seed = 7;
    compare_lorentzians(4, 0, 1, &seed);
    compare_lorentzians(20, 2, 0.5, &seed);
    compare_lorentzians(1, 6, 1, &seed); /* the plasma overtakes the charge */
    compare_lorentzians(3, 3, 2, &seed);
}

typedef enum flaw { PARTLY_NAN, INFINITE, UNSET, SINGLE_PRECISION, STEP } flaw;

static void flawed(double u, double speed, void *which, double phi[2])
{
    double half_width = 1.0;
    double sound[2];
    lorentzian(u, speed, &half_width, sound);
    const double real[] = {[PARTLY_NAN] = u > 0.6 && u < 0.7 ? NAN : sound[0],
                           [INFINITE] = INFINITY,
                           [UNSET] = sound[0],
                           [SINGLE_PRECISION] = (float)sound[0],
                           [STEP] = sound[0] + (u > 0.3 ? 0.1 : 0.0)};
    phi[0] = real[*(flaw *)which];
    if (*(flaw *)which != UNSET) {
        phi[1] = sound[1];
    }
}

static void flawed_responses_are_refused(void)
{
    for (flaw which = PARTLY_NAN; which <= STEP; which++) {
        etawake_species *species =
            SPECIES(.model = ETAWAKE_CUSTOM, .response = flawed, .context = &which);
        BAD(plan_with(species, OPTIONS(.speed = 4)), which <= UNSET ? "not finite" : "not smooth");
        if (which <= UNSET) {
            etawake_plasma *plasma = case_plasma(&(wake_case){.species = {*species}});
            double force = 0.0;
            CHECK(etawake_plasma_drag(plasma, 4, 100, &force, NULL) != ETAWAKE_OK);
            etawake_plasma_free(plasma);
        }
    }
}

int main(void)
{
    ions = case_plasma(case_named("subsonic"));
    etawake_plan_new(ions, OPTIONS(), &at_rest, NULL);
    RUN(null_arguments_are_refused);
    RUN(bad_species_are_refused);
    RUN(a_plasma_keeps_only_what_it_accepted);
    RUN(bad_options_are_refused);
    RUN(a_method_refuses_what_it_cannot_do);
    RUN(instruction_sets_are_known_by_name);
    RUN(bad_points_leave_the_results_alone);
    RUN(scales_follow_their_definition);
    RUN(structs_of_other_sizes);
    RUN(a_later_release_reads_an_older_struct_as_zeros);
    RUN(a_custom_lorentzian_equals_the_built_in_one);
    RUN(flawed_responses_are_refused);
    etawake_plan_free(at_rest);
    etawake_plasma_free(ions);
    return harness_finish();
}
