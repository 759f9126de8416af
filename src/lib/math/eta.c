/* eta and its derivative at one complex argument, to full precision. The first quadrant is covered
 * by a power series, Taylor cells and an asymptotic series; reflections give the rest. */
#include "math/eta.h"

#include <math.h>
#include <stdbool.h>

#include "base/constants.h"
#include "base/float_state.h"
#include "etawake.h"
#include "math/eta_table.h"

/* The power series loses a digit to cancellation by here. */
#define SERIES_RADIUS 1.5

/* The asymptotic series reaches 1e-17 from |z| = 44, which is where the far cells end. */
#define ASYMPTOTIC_TERMS 21
#define NEGLIGIBLE_NORM 1e-34

/* Square cells over the first quadrant; scripts/tables/eta_centres.py makes their centres. */
typedef struct lattice {
    const double (*centres)[4];
    int cells;
    double width;
    int terms;
} lattice;

static const lattice near_cells = {eta_near, 16, 0.5, 24};
static const lattice far_cells = {eta_far, 22, 2.0, 22};

#define INVERSES_FROM(n) 1.0 / (n), 1.0 / ((n) + 1), 1.0 / ((n) + 2), 1.0 / ((n) + 3)
static const double inverse[] = {0.0,
                                 INVERSES_FROM(1),
                                 INVERSES_FROM(5),
                                 INVERSES_FROM(9),
                                 INVERSES_FROM(13),
                                 INVERSES_FROM(17),
                                 INVERSES_FROM(21),
                                 INVERSES_FROM(25)};

static double complex times_i(double complex z)
{
    return CMPLX(-cimag(z), creal(z));
}

/* eta  = sum over odd n  of (H_n - gamma - ln z + i pi/2) z^n/n! - (i pi/2) cosh z,
 * eta' = sum over even n of (H_n - gamma - ln z + i pi/2) z^n/n! - (i pi/2) sinh z. */
static double complex power_series(double complex z, bool derivative)
{
    enum { LAST_POWER = 23 };
    double complex plain[2] = {1.0, 0.0};
    double complex weighted[2] = {0.0, 0.0};
    double complex term = 1.0;
    double harmonic = 0.0;
    for (int n = 1; n <= LAST_POWER && complex_norm(term) > NEGLIGIBLE_NORM; n++) {
        term = complex_product(term, z * inverse[n]);
        harmonic += inverse[n];
        plain[n % 2] += term;
        weighted[n % 2] += harmonic * term;
    }
    double complex logarithm = CMPLX(EULER_GAMMA + log(cabs(z)), carg(z) - PI / 2);
    int own = derivative ? 0 : 1;
    return weighted[own] - complex_product(logarithm, plain[own]) -
           PI / 2 * times_i(plain[1 - own]);
}

static bool lattice_holds(const lattice *cells, double complex z)
{
    double edge = cells->cells * cells->width;
    return creal(z) < edge && cimag(z) < edge;
}

/* eta'' = eta - 1/z gives each Taylor term from the one two before it. */
static double complex taylor_series(const lattice *cells, double complex z, bool derivative)
{
    int column = (int)(creal(z) / cells->width);
    int row = (int)(cimag(z) / cells->width);
    const double *known = cells->centres[column * cells->cells + row];
    double complex centre = CMPLX(column + 0.5, row + 0.5) * cells->width;
    double complex step = z - centre;
    double complex square = complex_product(step, step);
    double complex pole = conj(centre) / complex_norm(centre);
    double complex ratio = -complex_product(step, pole);

    /* term[0] and term[1] are successive terms, each short of one factor of `step`. */
    double complex value = CMPLX(known[0], known[1]);
    double complex slope = CMPLX(known[2], known[3]);
    double complex term[2] = {slope, 0.5 * complex_product(value - pole, step)};
    double complex source = complex_product(pole, step);
    double complex sum = term[0] + (derivative ? 2.0 : 1.0) * term[1];
    for (int n = 3; n < cells->terms; n++) {
        source = complex_product(source, ratio);
        double complex next =
            (complex_product(term[0], square) - source) * (inverse[n] * inverse[n - 1]);
        sum += derivative ? n * next : next;
        term[0] = term[1];
        term[1] = next;
    }
    return derivative ? sum : value + complex_product(sum, step);
}

/* eta ~ sum of (2n)!/z^(2n+1). */
static double complex asymptotic_series(double complex z, bool derivative)
{
    double complex reciprocal = 1.0 / z;
    double complex square = complex_product(reciprocal, reciprocal);
    double complex term = 1.0;
    double complex sum = 1.0;
    for (int n = 1; n <= ASYMPTOTIC_TERMS && complex_norm(term) > NEGLIGIBLE_NORM; n++) {
        term = complex_product(term, square * (2.0 * n * (derivative ? 2 * n + 1 : 2 * n - 1)));
        sum += term;
    }
    return complex_product(derivative ? -square : reciprocal, sum);
}

static double complex first_quadrant(double complex z, bool derivative)
{
    if (complex_norm(z) < SERIES_RADIUS * SERIES_RADIUS) {
        return power_series(z, derivative);
    }
    if (lattice_holds(&near_cells, z)) {
        return taylor_series(&near_cells, z, derivative);
    }
    if (lattice_holds(&far_cells, z)) {
        return taylor_series(&far_cells, z, derivative);
    }
    return asymptotic_series(z, derivative);
}

/* For Re z >= 0, eta(z) = eta(z*)* - i pi exp(-z) below the real axis; and eta(z) = -eta(-z*)*. */
static double complex whole_plane(double complex z, bool derivative)
{
    double x = fabs(creal(z));
    double y = cimag(z);
    if (isnan(x) || isnan(y) || (y == -INFINITY && isfinite(x))) {
        return CMPLX(NAN, NAN);
    }
    if (isinf(x) || isinf(y)) {
        return 0.0;
    }
    if (x == 0.0 && y == 0.0) {
        return derivative ? CMPLX(INFINITY, 0.0) : CMPLX(0.0, -PI / 2);
    }
    double complex value = first_quadrant(CMPLX(x, fabs(y)), derivative);
    if (y < 0.0) {
        value = conj(value) + (derivative ? PI : -PI) * times_i(cexp(CMPLX(-x, -y)));
    }
    if (signbit(creal(z))) {
        value = derivative ? conj(value) : -conj(value);
    }
    return value;
}

double complex eta_value(double complex z)
{
    return whole_plane(z, false);
}

/* Arithmetic on values in registers may be moved past any call, unless they are volatile. */
static double complex for_any_caller(double complex z, bool derivative)
{
    USE_DEFAULT_FLOAT_STATE;
    volatile double complex held = z;
    held = whole_plane(held, derivative);
    return held;
}

double complex etawake_eta(double complex z)
{
    return for_any_caller(z, false);
}

double complex etawake_eta_prime(double complex z)
{
    return for_any_caller(z, true);
}
