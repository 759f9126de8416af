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

static variation variation_of(int axes, const double *values)
{
    int count = box_sample_count(axes);
    double least = INFINITY;
    double greatest = -INFINITY;
    double sum = 0.0;
    for (int n = 0; n < count; n++) {
        least = values[n] < least ? values[n] : least;
        greatest = values[n] > greatest ? values[n] : greatest;
        sum += values[n];
    }
    variation found = {.changes_sign = least < 0.0 && greatest > 0.0};
    bool dips = found.changes_sign;
    double bends = 0.0;
    double steepest = 0.0;
    for (int axis = 0, stride = 1; axis < axes; axis++, stride *= 3) {
        double bend = 0.0;
        double change = 0.0;
        for (int row = stride; row < count; row += 3 * stride) {
            for (int n = row; n < row + stride; n++) {
                double before = values[n] - values[n - stride];
                double after = values[n + stride] - values[n];
                bend = larger(bend, fabs(after - before));
                change = larger(change, fabs(after) + fabs(before));
                dips =
                    dips || may_dip(values[n - stride] / values[n], values[n + stride] / values[n]);
            }
        }
        bends += bend;
        found.axis = change > steepest ? axis : found.axis;
        steepest = larger(steepest, change);
    }
    double bulge = !dips ? 0.0 : BULGE * bends;
    found.keeps_sign = isfinite(sum) && (least > bulge || greatest < -bulge);
    return found;
}

bool box_keeps_sign(int axes, const double *values)
{
    return variation_of(axes, values).keeps_sign;
}

/* `values`, less the multiple of `other` that accounts for most of their variation. Near a zero of
 * `other`, this is what `values` are along the surface on which `other` vanishes. */
static variation residual_variation(int axes, const double *values, const double *other)
{
    int count = box_sample_count(axes);
    double mean = 0.0;
    for (int n = 0; n < count; n++) {
        mean += other[n] / count;
    }
    double product = 0.0;
    double square = 0.0;
    for (int n = 0; n < count; n++) {
        product += (other[n] - mean) * values[n];
        square += (other[n] - mean) * (other[n] - mean);
    }
    double residuals[MAX_BOX_SAMPLES];
    for (int n = 0; n < count; n++) {
        residuals[n] = values[n] - (square > 0.0 ? product / square : 0.0) * other[n];
    }
    return variation_of(axes, residuals);
}

/* Factors, geometric along each axis, that level the sizes on opposite faces. */
static void find_levelling(int axes, const double *sizes, double *factors)
{
    factors[0] = 1 / sizes[0];
    for (int axis = 0, stride = 1; axis < axes; axis++, stride *= 3) {
        double faces[2] = {0.0, 0.0};
        for (int row = 0; row < box_sample_count(axes); row += 3 * stride) {
            for (int n = row; n < row + stride; n++) {
                faces[0] += sizes[n];
                faces[1] += sizes[n + 2 * stride];
            }
        }
        double ratio = sqrt(faces[0] / faces[1]);
        for (int n = stride; n < 3 * stride; n++) {
            factors[n] = factors[n - stride] * ratio;
        }
    }
}

box_verdict box_judge(int axes, const double complex *values, const double *sizes)
{
    double factors[MAX_BOX_SAMPLES] = {0.0};
    double parts[2][MAX_BOX_SAMPLES];
    find_levelling(axes, sizes, factors);
    for (int n = 0; n < box_sample_count(axes); n++) {
        parts[0][n] = factors[n] * creal(values[n]);
        parts[1][n] = factors[n] * cimag(values[n]);
    }
    const variation tried[] = {
        variation_of(axes, parts[0]), residual_variation(axes, parts[1], parts[0]),
        variation_of(axes, parts[1]), residual_variation(axes, parts[0], parts[1])};
    box_verdict verdict = {false, true, {tried[0].axis, tried[1].axis}};
    for (int n = 0; n < 4; n++) {
        verdict.clear |= tried[n].keeps_sign;
        verdict.likely &= tried[n].changes_sign;
    }
    return verdict;
}
