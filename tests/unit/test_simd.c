/* The vector elementary functions, against the C library's. */
#include <float.h>

#include "harness.h"
#include "math/dispersion_vector.h"

#define FINE_ERROR (3 * DBL_EPSILON)

static void check_at(bool rough, double error)
{
    const long double pi = acosl(-1.0L);
    uint64_t seed = 1;
    for (int n = 0; n < 20000; n++) {
        double x = random_uniform(&seed, -700, 700) / (n % 2 ? 1 : 500);
        CHECK_CLOSE(vexp_at(vsplat(x), rough)[0] / exp(x), 1.0, error);
        CHECK_CLOSE(vlog_at(vsplat(exp(x)), rough)[1], log(exp(x)), error * fabs(x));
        CHECK_CLOSE(vsin_pi(vsplat(x), rough)[0], (double)sinl(pi * remainder(x, 2.0)), error);
        double angle = x * M_PI_2 / 700;
        CHECK_CLOSE(vsin_near_zero(vsplat(angle), rough)[1] / sin(angle), 1.0, error);
    }
}

static void fine_functions_are_good_to_rounding(void)
{
    check_at(false, FINE_ERROR);
    uint64_t seed = 2;
    for (int n = 0; n < 20000; n++) {
        double angle = n % 2 ? random_uniform(&seed, 0, M_PI) : random_log_uniform(&seed, 1e-30, 1);
        CHECK_CLOSE(vangle(vsplat(cos(angle)), vsplat(sin(angle)))[0] / angle, 1.0, FINE_ERROR);
    }
}

static void rough_functions_keep_their_stated_error(void)
{
    check_at(true, ROUGH_ERROR);
}

static void bounds_are_just_above_their_functions(void)
{
    uint64_t seed = 3;
    for (int n = 0; n < 20000; n++) {
        double x = random_uniform(&seed, -700, 700) / (n % 2 ? 1 : 500);
        CHECK_CLOSE(vlog_bound(vsplat(exp(x)))[0] - x, 0.03, 0.03 + 1e-11);
        CHECK_CLOSE(vexp_bound(vsplat(x))[1] / exp(x), 1.031, 0.031 + 1e-11);
        CHECK_CLOSE(vlog_close_bound(vsplat(exp(x)))[0] - x, 0.0055, 0.0055);
        CHECK_CLOSE(vreciprocal_bound(vsplat(exp(x)))[0] * exp(x), 1.065, 0.065 + 1e-15);
        CHECK_CLOSE(vreciprocal_root_bound(vsplat(exp(x)))[0] * exp(x / 2), 1.045, 0.045 + 1e-15);
    }
}

static void w_on_the_real_axis_is_libcerfs(void)
{
    uint64_t seed = 4;
    for (int n = 0; n < 20000; n++) {
        double z = n % 2 ? random_uniform(&seed, -12, 12) : random_log_uniform(&seed, 1e-12, 1e12);
        vcomplex found = dispersion_w_real(vsplat(z));
        CHECK_CLOSE(cabs(CMPLX(found.re[0], found.im[0]) / dispersion_w(z) - 1), 0.0, 5e-14);
    }
}

int main(void)
{
    RUN(fine_functions_are_good_to_rounding);
    RUN(rough_functions_keep_their_stated_error);
    RUN(bounds_are_just_above_their_functions);
    RUN(w_on_the_real_axis_is_libcerfs);
    return harness_finish();
}
