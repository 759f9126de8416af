/* A crystal's calls in C, and the eigenvalues beneath them. test_crystals.py has the physics. */
#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "math/eigen3.h"
#include "problem_cases.h"

#define DEBYE "particle.speed=0 species.e.model=static species.e.k_debye=1 solver.tolerance=1e-4 "
#define FLOWING WARM_IONS "species.e.model=static species.e.k_debye=0.5 solver.tolerance=1e-3 "

static void check_pairs(const matrix3 *matrix, double accuracy)
{
    eigen_pair pairs[3];
    eigen3_solve(matrix, pairs);
    double complex trace = 0;
    for (int n = 0; n < 3; n++) {
        const double complex *v = pairs[n].vector;
        trace += pairs[n].value - matrix->at[n][n];
        CHECK_CLOSE(complex_norm(v[0]) + complex_norm(v[1]) + complex_norm(v[2]), 1, 1e-14);
        for (int i = 0; i < 3; i++) {
            const double complex *row = matrix->at[i];
            CHECK_CLOSE(cabs(row[0] * v[0] + row[1] * v[1] + row[2] * v[2] - pairs[n].value * v[i]),
                        0, accuracy);
        }
    }
    CHECK_CLOSE(cabs(trace), 0, accuracy);
}

/* Some are nearly or wholly degenerate, and the last has one vector for two values. */
static void eigen_pairs_solve_their_matrix(void)
{
    uint64_t seed = first_seed();
    for (int n = 0; n < 3000; n++) {
        double size = n % 2 ? 1 : n % 10 ? random_log_uniform(&seed, 1e-18, 1) : 0;
        matrix3 matrix;
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j <= i; j++) {
                double real = random_uniform(&seed, -1, 1);
                matrix.at[i][j] = matrix.at[j][i] =
                    (i == j && i != n % 7) * 0.7 +
                    size * CMPLX(real, n % 3 ? random_uniform(&seed, -1, 1) : 0);
            }
        }
        check_pairs(&matrix, 1e-12);
    }
    check_pairs(&(matrix3){{{1, I, 0}, {I, -1, 0}, {0, 0, 3}}}, 1e-12);
}

static etawake_crystal *crystal_of(const char *settings, etawake_lattice lattice,
                                   etawake_error *error)
{
    etawake_problem *problem = problem_with(settings);
    etawake_crystal *crystal = NULL;
    lattice.size = sizeof lattice;
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK);
    etawake_code code = etawake_problem_crystal(problem, &lattice, &crystal, error);
    CHECK((code == ETAWAKE_OK) == (crystal != NULL));
    etawake_problem_free(problem);
    return crystal;
}

/* At the zone's edge only odd neighbours count, each side with 2 exp(-n) (n^2 + 2 n + 2)/n^3. */
static void a_yukawa_chain_has_its_closed_form(void)
{
    etawake_crystal *crystal =
        crystal_of(DEBYE, (etawake_lattice){.kind = ETAWAKE_CHAIN, .spacing = 1, .mass = 4}, NULL);
    double along = 0;
    double across = 0;
    for (int n = 1; n < 50; n += 2) {
        along += exp(-n) * (n * n + 2 * n + 2) / pow(n, 3);
        across += exp(-n) * (n + 1) / pow(n, 3);
    }
    const etawake_trap trap = {sizeof trap, 2, .side_frequency = 3};
    double omega[3][2];
    double errors[3];
    etawake_modes modes = {sizeof modes, 1, (const double[]){0, PI, 0}, &omega[0][0],
                           .errors = errors};
    CHECK(etawake_crystal_modes(crystal, &trap, &modes, NULL) == ETAWAKE_OK);
    const double squares[3] = {along, 9 - across, 4 - across};
    for (int n = 0; n < 3; n++) {
        CHECK_CLOSE(omega[n][0], sqrt(squares[n]), fmin(errors[n], 1e-4));
        CHECK(omega[n][1] == 0);
    }
    etawake_threshold threshold = {.size = sizeof threshold};
    CHECK(etawake_crystal_find_threshold(crystal, &trap, &threshold, NULL) == ETAWAKE_OK);
    CHECK(threshold.kind == ETAWAKE_BUCKLING && threshold.mode_coupling == 0);
    CHECK_CLOSE(threshold.trap_frequency, sqrt(across), 1e-4);
    etawake_crystal_free(crystal);
}

static void each_lattice_grows_just_below_its_threshold(void)
{
    for (int kind = ETAWAKE_MONOLAYER; kind <= ETAWAKE_STRING; kind++) {
        etawake_crystal *crystal =
            crystal_of(kind == ETAWAKE_STRING ? DEBYE : FLOWING,
                       (etawake_lattice){.kind = kind, .spacing = 1.5, .threads = 2}, NULL);
        etawake_trap trap = {sizeof trap, .friction = 0.01};
        etawake_threshold threshold = {.size = sizeof threshold};
        CHECK(etawake_crystal_find_threshold(crystal, &trap, &threshold, NULL) == ETAWAKE_OK);
        CHECK(threshold.kind ==
              (kind == ETAWAKE_STRING ? ETAWAKE_BUCKLING : ETAWAKE_MODE_COUPLING));
        for (int side = -1; side <= 1; side += 2) {
            etawake_crystal_growth growth = {.size = sizeof growth};
            trap.frequency = threshold.trap_frequency * (1 + side * 0.003);
            CHECK(etawake_crystal_find_growth(crystal, &trap, &growth, NULL) == ETAWAKE_OK);
            CHECK(growth.kind == (side < 0 ? threshold.kind : ETAWAKE_NO_INSTABILITY));
            CHECK((growth.rate > 0) == (side < 0));
        }
        etawake_crystal_free(crystal);
    }
}

static int cancel_at_zero(void *context)
{
    int *calls_left = context;
    return --*calls_left < 0;
}

static void a_cancelled_crystal_leaves_its_problem_usable(void)
{
    etawake_problem *problem = problem_with(FLOWING);
    const etawake_lattice lattice = {sizeof lattice, .spacing = 1};
    etawake_crystal *crystal = NULL;
    int calls_left = 30;
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK);
    etawake_problem_set_cancel(problem, cancel_at_zero, &calls_left);
    CHECK(etawake_problem_crystal(problem, &lattice, &crystal, NULL) == ETAWAKE_CANCELLED);
    CHECK(crystal == NULL);
    calls_left = 1 << 30;
    CHECK(etawake_problem_crystal(problem, &lattice, &crystal, NULL) == ETAWAKE_OK);
    etawake_crystal_free(crystal);
    etawake_problem_free(problem);
}

#define REFUSES(call, words) CHECK((call) != ETAWAKE_OK && strstr(error.message, words))

static void bad_calls_are_named(void)
{
    etawake_error error;
    CHECK(!crystal_of(DEBYE, (etawake_lattice){.kind = 3, .spacing = 1}, &error) &&
          strstr(error.message, "kind"));
    CHECK(!crystal_of(DEBYE, (etawake_lattice){.spacing = 1, .mass = NAN}, &error) &&
          strstr(error.message, "mass"));
    CHECK(!crystal_of(DEBYE, (etawake_lattice){.spacing = 1, .threads = -1}, &error) &&
          strstr(error.message, "threads"));
    etawake_crystal *crystal = crystal_of(DEBYE, (etawake_lattice){.spacing = 2}, NULL);
    etawake_trap trap = {sizeof trap, .frequency = 1};
    etawake_modes modes = {sizeof modes, .count = 1};
    REFUSES(etawake_crystal_modes(crystal, &trap, &modes, &error), "wave vectors is NULL");
    modes.wave_vectors = (const double[]){1, 0, 0};
    REFUSES(etawake_crystal_modes(crystal, &trap, &modes, &error), "yz plane");
    modes.wave_vectors = (const double[]){0, NAN, 0};
    REFUSES(etawake_crystal_modes(crystal, &trap, &modes, &error), "finite");
    REFUSES(etawake_crystal_modes(NULL, &trap, &modes, &error), "crystal is NULL");
    REFUSES(etawake_crystal_modes(crystal, NULL, &modes, &error), "etawake_trap");
    REFUSES(etawake_crystal_find_growth(crystal, &trap, NULL, &error), "etawake_crystal_growth");
    REFUSES(etawake_crystal_find_threshold(crystal, &trap, NULL, &error), "etawake_threshold");
    REFUSES(etawake_crystal_describe(crystal, NULL, &error), "etawake_crystal_info");
    trap.side_frequency = 1;
    REFUSES(etawake_crystal_modes(crystal, &trap, &modes, &error), "side trap");
    etawake_crystal_free(crystal);
    etawake_crystal_free(NULL);
}

int main(void)
{
    RUN(eigen_pairs_solve_their_matrix);
    RUN(a_yukawa_chain_has_its_closed_form);
    RUN(each_lattice_grows_just_below_its_threshold);
    RUN(a_cancelled_crystal_leaves_its_problem_usable);
    RUN(bad_calls_are_named);
    return harness_finish();
}
