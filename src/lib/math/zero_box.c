#include "math/zero_box.h"

#include <math.h>

/* Between two samples, a parabola leaves its chord by 1/8 of its second difference. The rest of
 * this allows for higher terms. */
#define BULGE 0.5

/* A power law bends a good deal and never vanishes, so its logarithm is judged. If a parabola
 * touches zero between three samples, two of them differ by a factor of 4 or more. Three axes
 * together can hide some of that, but then f0 f2 / f1^2 is large. */
#define LOG_STEP 2.8
#define LOG_BEND 1.3

typedef struct variation {
    bool changes_sign;
    bool keeps_sign; /* between the samples too */
    int axis;
} variation;

/* Without the call that fmax costs. */
static double larger(double one, double other)
{
    return one > other ? one : other;
}

/* Given two samples over the one between them. */
static bool may_dip(double before, double after)
{
    return !(before * after < LOG_BEND && larger(before, after) < LOG_STEP &&
             LOG_STEP * before > 1.0 && LOG_STEP * after > 1.0);
}

static variation variation_of(const double values[static BOX_SAMPLES])
{
    double bend[BOX_AXES] = {0.0};
    double change[BOX_AXES] = {0.0};
    double least = INFINITY;
    double greatest = -INFINITY;
    double sum = 0.0;
    bool dips = false;
    for (int n = 0; n < BOX_SAMPLES; n++) {
        least = values[n] < least ? values[n] : least;
        greatest = values[n] > greatest ? values[n] : greatest;
        sum += values[n];
        for (int axis = 0, stride = 1; axis < BOX_AXES; axis++, stride *= 3) {
            if (n / stride % 3 == 1) {
                double before = values[n] - values[n - stride];
                double after = values[n + stride] - values[n];
                bend[axis] = larger(bend[axis], fabs(after - before));
                change[axis] = larger(change[axis], fabs(after) + fabs(before));
                dips |= may_dip(values[n - stride] / values[n], values[n + stride] / values[n]);
            }
        }
    }
    double bulge = !dips ? 0.0 : BULGE * (bend[0] + bend[1] + bend[2]);
    int axis = change[1] > change[0];
    return (variation){least < 0.0 && greatest > 0.0,
                       isfinite(sum) && (least > bulge || greatest < -bulge),
                       change[2] > change[axis] ? 2 : axis};
}

/* `values`, less the multiple of `other` that accounts for most of their variation. Near a zero of
 * `other`, this is what `values` are along the surface on which `other` vanishes. */
static variation residual_variation(const double values[static BOX_SAMPLES],
                                    const double other[static BOX_SAMPLES])
{
    double mean = 0.0;
    for (int n = 0; n < BOX_SAMPLES; n++) {
        mean += other[n] / BOX_SAMPLES;
    }
    double product = 0.0;
    double square = 0.0;
    for (int n = 0; n < BOX_SAMPLES; n++) {
        product += (other[n] - mean) * values[n];
        square += (other[n] - mean) * (other[n] - mean);
    }
    double residuals[BOX_SAMPLES];
    for (int n = 0; n < BOX_SAMPLES; n++) {
        residuals[n] = values[n] - (square > 0.0 ? product / square : 0.0) * other[n];
    }
    return variation_of(residuals);
}

/* Factors, geometric along each axis, that level the sizes on opposite faces. */
static void find_levelling(const double sizes[static BOX_SAMPLES],
                           double factors[static BOX_SAMPLES])
{
    double faces[BOX_AXES][3] = {{0.0}};
    for (int n = 0; n < BOX_SAMPLES; n++) {
        faces[0][n % 3] += sizes[n];
        faces[1][n / 3 % 3] += sizes[n];
        faces[2][n / 9] += sizes[n];
    }
    factors[0] = 1 / sizes[0];
    for (int axis = 0, stride = 1; axis < BOX_AXES; axis++, stride *= 3) {
        double ratio = sqrt(faces[axis][0] / faces[axis][2]);
        for (int n = stride; n < 3 * stride; n++) {
            factors[n] = factors[n - stride] * ratio;
        }
    }
}

box_verdict box_judge(const double complex values[static BOX_SAMPLES],
                      const double sizes[static BOX_SAMPLES])
{
    double factors[BOX_SAMPLES];
    double parts[2][BOX_SAMPLES];
    find_levelling(sizes, factors);
    for (int n = 0; n < BOX_SAMPLES; n++) {
        parts[0][n] = factors[n] * creal(values[n]);
        parts[1][n] = factors[n] * cimag(values[n]);
    }
    const variation tried[] = {variation_of(parts[0]), residual_variation(parts[1], parts[0]),
                               variation_of(parts[1]), residual_variation(parts[0], parts[1])};
    box_verdict verdict = {false, true, {tried[0].axis, tried[1].axis}};
    for (int n = 0; n < 4; n++) {
        verdict.clear |= tried[n].keeps_sign;
        verdict.likely &= tried[n].changes_sign;
    }
    return verdict;
}
