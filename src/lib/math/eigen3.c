/* With the mean taken out, the largest root of the cubic is the one furthest from the others, so
 * Cardano's formula gives it well. The other two vectors w have v^T w = 0 with its vector v, which
 * leaves a matrix of two rows. */
#include "math/eigen3.h"

#include <math.h>

#include "base/constants.h"

/* In a matrix of size 1. */
#define ROUNDING 1e-14

static void cross(const double complex *a, const double complex *b, double complex *product)
{
    for (int n = 0; n < 3; n++) {
        product[n] = a[(n + 1) % 3] * b[(n + 2) % 3] - a[(n + 2) % 3] * b[(n + 1) % 3];
    }
}

static double complex dot(const double complex *a, const double complex *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Returns the length that it had. */
static double normalise(double complex *a)
{
    double length = sqrt(complex_norm(a[0]) + complex_norm(a[1]) + complex_norm(a[2]));
    for (int n = 0; n < 3 && length > 0.0; n++) {
        a[n] /= length;
    }
    return length;
}

/* Of t^3 - 3 p t - 2 q, for a matrix with no trace. */
static double complex largest_root(const matrix3 *m)
{
    double complex minors[3];
    cross(m->at[1], m->at[2], minors);
    double complex q = dot(m->at[0], minors) / 2;
    double complex p =
        (dot(m->at[0], m->at[0]) + dot(m->at[1], m->at[1]) + dot(m->at[2], m->at[2])) / 6;
    double complex root = csqrt(q * q - p * p * p);
    double complex cube = creal(conj(q) * root) >= 0.0 ? q + root : q - root;
    double complex largest = 0.0;
    for (int n = 0; n < 3 && cube != 0.0; n++) {
        double angle = (carg(cube) + 2 * PI * n) / 3;
        double complex u = cbrt(cabs(cube)) * CMPLX(cos(angle), sin(angle));
        largest = complex_norm(u + p / u) > complex_norm(largest) ? u + p / u : largest;
    }
    return largest;
}

/* The longest cross product of two rows of m - value. */
static eigen_pair pair_of(matrix3 m, double complex value)
{
    eigen_pair pair = {value, {1.0, 0.0, 0.0}};
    for (int n = 0; n < 3; n++) {
        m.at[n][n] -= value;
    }
    double longest = 0.0;
    for (int n = 0; n < 3; n++) {
        eigen_pair next = {.value = value};
        cross(m.at[n], m.at[(n + 1) % 3], next.vector);
        double length = normalise(next.vector);
        pair = length > longest ? next : pair;
        longest = fmax(longest, length);
    }
    return pair;
}

/* Two unit vectors at right angles with v^T w = 0. They lie along axes if they can. */
static void span_rest(const double complex *v, double complex rest[static 2][3])
{
    int least = 0;
    for (int n = 1; n < 3; n++) {
        least = complex_norm(v[n]) < complex_norm(v[least]) ? n : least;
    }
    double complex conjugate[3];
    for (int n = 0; n < 3; n++) {
        rest[0][n] = (n == least) - v[least] * conj(v[n]);
        conjugate[n] = conj(rest[0][n]);
    }
    cross(v, conjugate, rest[1]);
    normalise(rest[0]);
    normalise(rest[1]);
}

static void solve_rest(const matrix3 *m, const double complex *v, eigen_pair pairs[static 2])
{
    double complex rest[2][3];
    span_rest(v, rest);
    double complex small[2][2] = {{0}};
    for (int i = 0; i < 2; i++) {
        for (int n = 0; n < 3; n++) {
            small[i][0] += conj(rest[i][n]) * dot(m->at[n], rest[0]);
            small[i][1] += conj(rest[i][n]) * dot(m->at[n], rest[1]);
        }
    }
    double complex half = (small[0][0] - small[1][1]) / 2;
    double complex root = csqrt(half * half + small[0][1] * small[1][0]);
    root = creal(conj(half) * root) >= 0.0 ? root : -root;
    double complex gap = half + root;
    for (int i = 0; i < 2; i++) {
        double complex mix = small[1 - i][i];
        double sign = i == 0 ? 1.0 : -1.0;
        pairs[i].value = (small[0][0] + small[1][1]) / 2 + sign * root;
        for (int n = 0; n < 3; n++) {
            pairs[i].vector[n] =
                cabs(mix) > ROUNDING ? sign * gap * rest[i][n] + mix * rest[1 - i][n] : rest[i][n];
        }
        normalise(pairs[i].vector);
    }
}

void eigen3_solve(const matrix3 *matrix, eigen_pair pairs[static 3])
{
    const double complex mean = (matrix->at[0][0] + matrix->at[1][1] + matrix->at[2][2]) / 3;
    matrix3 m = *matrix;
    double size = 0.0;
    for (int n = 0; n < 9; n++) {
        m.at[n / 3][n % 3] -= n % 4 == 0 ? mean : 0.0;
        size = fmax(size, fabs(creal(m.at[n / 3][n % 3])) + fabs(cimag(m.at[n / 3][n % 3])));
    }
    for (int n = 0; n < 9 && size > 0.0; n++) {
        m.at[n / 3][n % 3] /= size;
    }
    /* If the three values are equal but for rounding, the trace is not yet 0 on this scale. */
    const double complex left = (m.at[0][0] + m.at[1][1] + m.at[2][2]) / 3;
    for (int n = 0; n < 3; n++) {
        m.at[n][n] -= left;
    }
    pairs[0] = pair_of(m, largest_root(&m));
    solve_rest(&m, pairs[0].vector, pairs + 1);
    for (int n = 0; n < 3; n++) {
        pairs[n].value = mean + size * (pairs[n].value + left);
    }
}
