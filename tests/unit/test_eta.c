/* eta and eta' against mpmath, their symmetries and their differential equation. */
#include <float.h>
#include <math.h>

#include "base/constants.h"
#include "etawake.h"
#include "harness.h"

#define PROMISED 1e-13

static double complex random_argument(uint64_t *seed, double least, double most)
{
    return random_log_uniform(seed, least, most) * cexp(I * random_uniform(seed, -PI, PI));
}

static void reference_values_are_met(void)
{
    static double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];
    int count = reference_read("eta", rows);
    CHECK(count > 100);
    for (int n = 0; n < count; n++) {
        double complex z = CMPLX(rows[n][0], rows[n][1]);
        CHECK_CLOSE(cabs(etawake_eta(z) / CMPLX(rows[n][2], rows[n][3]) - 1), 0.0, PROMISED);
        CHECK_CLOSE(cabs(etawake_eta_prime(z) / CMPLX(rows[n][4], rows[n][5]) - 1), 0.0, PROMISED);
    }
}

/* eta(-z*) = -eta(z)*, and eta(z) + eta(-z) = -i pi exp(-z) for z in the first quadrant. */
static void the_symmetries_hold(void)
{
    uint64_t seed = 1;
    for (int n = 0; n < 5000; n++) {
        double complex z = random_argument(&seed, 1e-8, 1e3);
        CHECK(etawake_eta(-conj(z)) == -conj(etawake_eta(z)));
        CHECK(etawake_eta_prime(-conj(z)) == conj(etawake_eta_prime(z)));
        z = CMPLX(fabs(creal(z)), fabs(cimag(z)));
        double complex wave = I * PI * cexp(-z);
        double size = cabs(wave) + cabs(etawake_eta(z));
        CHECK_CLOSE(cabs(etawake_eta(z) + etawake_eta(-z) + wave) / size, 0.0, PROMISED);
    }
}

/* Cauchy's integral on a circle, whose values come from several of the routine's regions. */
static void the_differential_equation_holds(void)
{
    enum { NODES = 48 };
    uint64_t seed = 2;
    for (int trial = 0; trial < 3000; trial++) {
        double complex z = random_argument(&seed, 0.01, 100);
        double to_cut = cimag(z) < 0 ? fabs(creal(z)) : cabs(z);
        double radius = fmin(to_cut / 3, cimag(z) > 10 ? 3.0 : 1.0);
        double complex means[3] = {0};
        double sizes[2] = {0};
        for (int n = 0; n < NODES; n++) {
            double complex turn = cexp(2 * PI * I * n / NODES);
            double complex value = etawake_eta(z + radius * turn);
            double complex slope = etawake_eta_prime(z + radius * turn);
            means[0] += value / NODES;
            means[1] += value / turn / NODES;
            means[2] += slope / turn / NODES;
            sizes[0] = fmax(sizes[0], cabs(value));
            sizes[1] = fmax(sizes[1], cabs(slope));
        }
        double complex second = etawake_eta(z) - 1 / z;
        CHECK_CLOSE(cabs(means[0] - etawake_eta(z)) / sizes[0], 0.0, PROMISED);
        CHECK_CLOSE(cabs(means[1] - radius * etawake_eta_prime(z)) / sizes[0], 0.0, PROMISED);
        CHECK_CLOSE(cabs(means[2] - radius * second) / fmax(sizes[1], sizes[0]), 0.0, PROMISED);
    }
}

/* Across the cut at -iy, eta jumps by 2 pi sin y; the mean of the two sides is imaginary. */
static void the_sign_of_zero_picks_a_side_of_the_cut(void)
{
    for (int n = 0; n < 20; n++) {
        double y = 0.01 * pow(1.7, n);
        double complex right = etawake_eta(CMPLX(0.0, -y));
        double complex left = etawake_eta(CMPLX(-0.0, -y));
        CHECK_CLOSE(cabs(right - left - 2 * PI * sin(y)), 0.0, PROMISED);
        CHECK_CLOSE(cabs(right - etawake_eta(CMPLX(1e-15, -y))), 0.0, PROMISED);
    }
}

static void extreme_arguments_have_defined_results(void)
{
    CHECK(etawake_eta(0.0) == CMPLX(0.0, -PI / 2));
    CHECK(creal(etawake_eta_prime(0.0)) == INFINITY);
    CHECK_CLOSE(cimag(etawake_eta(CMPLX(DBL_TRUE_MIN, 0.0))), -PI / 2, 1e-15);
    CHECK_CLOSE(creal(etawake_eta_prime(CMPLX(0.0, 1e-300))), 300 * log(10) - EULER_GAMMA, 1e-12);
    CHECK_CLOSE(cabs(etawake_eta(CMPLX(3e300, 4e300)) * CMPLX(3e300, 4e300) - 1), 0.0, PROMISED);
    CHECK_CLOSE(cabs(etawake_eta(CMPLX(-1e300, -1.0))) * 1e300, 1.0, PROMISED);
    CHECK_CLOSE(cabs(etawake_eta(CMPLX(0.0, -1e300))), PI, PROMISED);
    CHECK(etawake_eta(CMPLX(INFINITY, -1.0)) == 0.0 && etawake_eta(CMPLX(1.0, INFINITY)) == 0.0);
    CHECK(isnan(creal(etawake_eta(CMPLX(1.0, -INFINITY)))));
    CHECK(isnan(creal(etawake_eta(CMPLX(NAN, 1.0)))));
    CHECK(isnan(cimag(etawake_eta_prime(CMPLX(1.0, NAN)))));
}

int main(void)
{
    RUN(reference_values_are_met);
    RUN(the_symmetries_hold);
    RUN(the_differential_equation_holds);
    RUN(the_sign_of_zero_picks_a_side_of_the_cut);
    RUN(extreme_arguments_have_defined_results);
    return harness_finish();
}
