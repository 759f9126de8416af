/* A problem survives any sequence of calls, and the failure of any allocation. The linker sends the
 * library's allocations through this file; the sanitizers see to leaks. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/format.h"
#include "problem_cases.h"

static long allowed = -1; /* allocations before one is refused; negative if none is to be */

static bool is_refused(void)
{
    return allowed >= 0 && allowed-- == 0;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);

void *__wrap_malloc(size_t size)
{
    return is_refused() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return is_refused() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    return is_refused() ? NULL : __real_realloc(block, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

typedef struct outcome {
    double phi[2];
    double drag;
    double forces[6];
    size_t warnings;
} outcome;

/* A grain whose charge draws warnings, at two points of a volume. */
static etawake_code solve_a_grain(outcome *found, bool *gave_up)
{
    static const double places[6] = {-3e-4, 1e-4};
    static const double charges[2] = {-3e4, -3e4};
    static const etawake_charges pair = {sizeof pair, 2, places, .charges = charges};
    etawake_results results = {.size = sizeof results, .phi = found->phi};
    etawake_forces forces = {.size = sizeof forces, .forces = found->forces};
    etawake_layout layout = {.size = sizeof layout};
    etawake_problem *first = NULL;
    etawake_problem *problem = NULL;
    etawake_code code = etawake_problem_new(&first, NULL);
#define THEN(call) (code = code == ETAWAKE_OK ? (call) : code)
    THEN(problem_set_all(first,
                         "run.units=si run.title=grain particle.speed=0 particle.charge=-3e4 "
                         "particle.k_max=1e5 species.ions.density=1e15 "
                         "species.ions.temperature_ev=0.1 species.ions.mass_amu=40 "
                         "species.ions.flow_mach=1 species.2.model=static "
                         "species.2.density=1e15 species.2.temperature_ev=3 grid.y=0 "
                         "grid.z=1e-4 solver.tolerance=1e-2"));
    THEN(etawake_problem_set_list(first, "grid.x", 2, places, NULL));
    THEN(etawake_problem_copy(first, &problem, NULL));
    THEN(etawake_problem_resolve(problem, NULL));
    THEN(etawake_problem_layout(problem, &layout, NULL));
    THEN(etawake_problem_evaluate(problem, NULL, &results, NULL));
    THEN(etawake_problem_get(problem, "drag_force", &found->drag, NULL));
    THEN(etawake_problem_assess(problem, NULL));
    THEN(etawake_problem_forces(problem, NULL, &pair, &forces, NULL));
#undef THEN
    long rest = allowed;
    allowed = -1; /* a count has no way to fail */
    found->warnings = etawake_problem_record_count(problem);
    *gave_up = problem_record_of(problem, "peak_not_found").text != NULL;
    allowed = rest;
    etawake_problem_free(first);
    etawake_problem_free(problem);
    return code;
}

/* With the scaled list, the rays, and the finer grid that the warning advises. */
static void a_refused_allocation_never_hides_a_coarse_grid(void)
{
    const double places[] = {-5, -10, -15, -20, -25, -30, -35, -40, -45, -50};
    etawake_problem *problem =
        problem_with(WARM_IONS "particle.speed=9 grid.lengths=wake grid.y=0");
    CHECK(etawake_problem_set_list(problem, "grid.x", 10, places, NULL) == ETAWAKE_OK);
    etawake_code code = ETAWAKE_NO_MEMORY;
    for (long n = 0; n < 100 && code == ETAWAKE_NO_MEMORY; n++) {
        allowed = n;
        code = etawake_problem_check(problem, NULL);
        allowed = -1;
    }
    const char *text = problem_record_of(problem, "coarse_grid").text;
    CHECK(code == ETAWAKE_OK && text && strstr(text, "nx = "));
    etawake_problem_free(problem);
}

#define FLOATING_GRAIN                                                                             \
    "run.units=si particle.radius=1e-6 background.gas=argon background.pressure=10 "               \
    "species.ions.density=1e15 species.ions.temperature_ev=0.1 species.ions.mass_amu=40 "          \
    "species.ions.drift=-500 species.e.density=1e15 species.e.temperature_ev=3 "                   \
    "species.e.mass_amu=5.4858e-4 species.e.charge_number=-1 "

/* A current that was left out would give a charge that looks right. */
static void a_refused_allocation_never_changes_a_floating_charge(void)
{
    etawake_problem *problem = problem_with(FLOATING_GRAIN);
    double charges[2] = {0};
    long n = 0;
    for (etawake_code code = ETAWAKE_NO_MEMORY; n < 200 && code == ETAWAKE_NO_MEMORY; n++) {
        allowed = n;
        code = etawake_problem_check(problem, NULL);
        allowed = -1;
    }
    CHECK(n > 5 && etawake_problem_get(problem, "charge", &charges[0], NULL) == ETAWAKE_OK);
    CHECK(etawake_problem_check(problem, NULL) == ETAWAKE_OK);
    CHECK(etawake_problem_get(problem, "charge", &charges[1], NULL) == ETAWAKE_OK);
    CHECK(charges[0] == charges[1] && charges[0] < 0);
    etawake_problem_free(problem);
}

/* The searches that judge linear response only warn if they fail. */
static void a_refused_allocation_fails_the_call_or_does_no_harm(void)
{
    outcome expected = {0};
    bool gave_up = false;
    allowed = 1L << 30;
    CHECK(solve_a_grain(&expected, &gave_up) == ETAWAKE_OK && expected.warnings > 0 && !gave_up);
    const long count = (1L << 30) - allowed;
    long failures = 0;
    for (long n = 0; n < count; n += n < 60 || long_tests() ? 1 : 23) {
        outcome found = {0};
        allowed = n;
        etawake_code code = solve_a_grain(&found, &gave_up);
        found.warnings = gave_up ? expected.warnings : found.warnings;
        failures += code == ETAWAKE_NO_MEMORY;
        if (!CHECK(code == ETAWAKE_NO_MEMORY ||
                   (code == ETAWAKE_OK &&
                    memcmp((char *)&found, (char *)&expected, sizeof found) == 0))) {
            printf("# allocation %ld of %ld gave code %d\n", n, count, code);
        }
    }
    allowed = -1;
    CHECK(failures > 30);
}

static void a_warning_that_found_no_memory_comes_later(void)
{
    etawake_problem *problem = problem_with(WARM_IONS "particle.k_max=1.5");
    double drag = 0;
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK &&
          etawake_problem_get(problem, "drag_force", &drag, NULL) == ETAWAKE_OK);
    allowed = 0;
    etawake_problem_record_count(problem);
    allowed = -1;
    CHECK(problem_record_of(problem, "drag_cutoff").text != NULL);
    etawake_problem_free(problem);
}

/* ---- Random calls ---- */

static size_t draw(uint64_t *state, size_t count)
{
    return (size_t)random_uniform(state, 0, (double)count);
}

#define DRAW(state, array) (array)[draw(state, sizeof(array) / sizeof *(array))]

static short_text draw_name(uint64_t *state, int *number)
{
    static const char *const labels[] = {"", ".1", ".1", ".2", ".ions", ".e", ".0", ".99"};
    etawake_key key = {.size = sizeof key};
    do {
        *number = (int)draw(state, 200);
    } while (etawake_key_describe(*number, &key, NULL) != ETAWAKE_OK);
    return format_short("%s%s.%s", key.group,
                        strcmp(key.group, "species") == 0 ? DRAW(state, labels) : "", key.name);
}

static etawake_code change_at_random(etawake_problem *problem, uint64_t *state,
                                     etawake_error *error)
{
    static const double numbers[] = {0,     1,      2,      3,     0.5,  -1,       1e-3,      1e5,
                                     1e300, 1e-300, -1e300, 1e-40, 1e40, INFINITY, -INFINITY, NAN};
    int number = 0;
    short_text name = draw_name(state, &number);
    const char *keyword = etawake_key_keyword(number, (int)draw(state, 6));
    double list[4];
    for (int n = 0; n < 4; n++) {
        list[n] = DRAW(state, numbers);
    }
    switch (draw(state, 8)) {
    case 0:
        return etawake_problem_unset(problem, name.text, error);
    case 1:
        return etawake_problem_set_list(problem, name.text, draw(state, 5), list, error);
    case 2:
    case 3:
        return etawake_problem_set_text(problem, name.text,
                                        keyword ? keyword : draw_name(state, &number).text, error);
    case 4:
        return draw(state, 8) == 0 ? etawake_problem_select_case(problem, draw(state, 3), error)
                                   : ETAWAKE_OK;
    default:
        return etawake_problem_set(problem, name.text, list[0], error);
    }
}

static void take_line(void *lines, const char *label, const char *text)
{
    *(size_t *)lines += strlen(label) > 0 && (!text || strlen(text) > 0);
}

/* Each failure has a message and a record, and only a failure has an error among its records. */
static bool checks_consistently(etawake_problem *problem)
{
    etawake_error error = {{0}};
    etawake_code code = etawake_problem_check(problem, &error);
    etawake_record record = {.size = sizeof record};
    bool has_error = false;
    for (size_t n = 0; etawake_problem_record(problem, n, &record, NULL) == ETAWAKE_OK; n++) {
        CHECK(*record.kind && *record.text && record.key);
        has_error |= record.is_error;
    }
    CHECK(has_error == (code != ETAWAKE_OK) && has_error == (*error.message != '\0'));
    return code == ETAWAKE_OK;
}

static void read_at_random(etawake_problem *problem, uint64_t *state)
{
    int number = 0;
    double values[2];
    const char *text = NULL;
    size_t lines = 0;
    etawake_layout layout = {.size = sizeof layout};
    CHECK(etawake_problem_get(problem, "speed", values, NULL) == ETAWAKE_OK && values[0] >= 0);
    CHECK(etawake_problem_layout(problem, &layout, NULL) == ETAWAKE_OK);
    CHECK(etawake_problem_describe(problem, ETAWAKE_TOPIC_SCALES, take_line, &lines, NULL) ==
              ETAWAKE_OK &&
          lines > 5);
    short_text name = draw_name(state, &number);
    etawake_problem_get_list(problem, name.text, draw(state, 3), 2, values, NULL);
    etawake_problem_get_text(problem, name.text, &text, NULL);
    CHECK(text != NULL);
}

/* It keeps each change that leaves a sound problem, and so wanders among those. */
static void any_sequence_of_changes_is_answered(void)
{
    static const char *const starts[] = {
        WARM_IONS "grid.x=1 grid.y=0", SI_PROTON, FLOATING_GRAIN,
        WARM_IONS "sweep.key=particle.charge sweep.min=1 sweep.max=2 sweep.count=3"};
    const int walks = long_tests() ? 3000 : 60;
    int kept = 0;
    for (int walk = 0; walk < walks; walk++) {
        uint64_t state = first_seed() + (uint64_t)walk;
        etawake_problem *problem = problem_with(DRAW(&state, starts));
        for (int step = 0; step < 60; step++) {
            etawake_problem *trial = NULL;
            CHECK(etawake_problem_copy(problem, &trial, NULL) == ETAWAKE_OK);
            for (size_t n = draw(&state, 3) + 1; n > 0; n--) {
                etawake_error error = {{0}};
                etawake_code code = change_at_random(trial, &state, &error);
                CHECK(code == (*error.message ? ETAWAKE_BAD_ARGUMENT : ETAWAKE_OK));
            }
            bool sound = checks_consistently(trial);
            if (sound) {
                read_at_random(trial, &state);
            }
            etawake_problem_free(sound ? problem : trial);
            problem = sound ? trial : problem;
            kept += sound;
        }
        etawake_problem_free(problem);
    }
    CHECK(kept > 5 * walks);
}

int main(void)
{
    RUN(a_refused_allocation_never_changes_a_floating_charge);
    RUN(a_refused_allocation_never_hides_a_coarse_grid);
    RUN(a_refused_allocation_fails_the_call_or_does_no_harm);
    RUN(a_warning_that_found_no_memory_comes_later);
    RUN(any_sequence_of_changes_is_answered);
    return harness_finish();
}
