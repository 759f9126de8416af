#include "solver/spectral/rule.h"

#include <math.h>
#include <stdlib.h>

#include "math/kaiser.h"

/* Towards k = 0 the integrand matters less and less, so steps may lengthen:
 * t = place - softness exp((onset - place)/softness). In units of the depth D, the softness is the
 * first number, and the onset and the first place lie the other two below the knee. The first node
 * then has t = knee - (0.54 + 0.125 exp 1.44) D = knee - 1.07 D, past which the integrand's share
 * is below exp(-D). See scripts/tables/tune.py. */
#define SOFTNESS_FRACTION 0.125
#define ONSET_FRACTION 0.36
#define FIRST_FRACTION 0.54

/* The logarithm of a bunch's factor, below which it is 0 and not a slow denormal. */
#define FAINTEST_FACTOR (-200.0)

typedef struct rule_grading {
    double softness;
    double onset;
    double first; /* this and the step have few digits, so that every place is exact */
    double step;
    double last;
    kaiser_step window;
    double complex turn;
    double pinch;  /* its t */
    double detour; /* the places that it takes up on each side; 0 for none */
} rule_grading;

/* Where the outer scale sets in, it has added the exponential of minus this to the inner one. */
#define INNER_MARGIN 3.0

/* Enough to reach rounding from any range of t. */
enum { BISECTIONS = 100 };

static double soft_plus(double t)
{
    return fmax(t, 0.0) + log1p(exp(-fabs(t)));
}

static double logistic(double t)
{
    return 1 / (1 + exp(fmin(-t, 700.0)));
}

static bool has_two_scales(const rule_shape *shape)
{
    return shape->inner_scale > 0.0 && shape->inner_scale < shape->scale;
}

/* With two scales, k = inner_scale ln(1 + exp t) + (scale - inner_scale) ln(1 + exp(t - this)). */
static double outer_onset(const rule_shape *shape)
{
    return shape->inner_end / shape->inner_scale + INNER_MARGIN +
           log(shape->scale / shape->inner_scale);
}

/* On the real axis, with `form` soft_plus for k and logistic for dk/dt. */
static double sum_scales(const rule_shape *shape, double (*form)(double), double t)
{
    return has_two_scales(shape)
               ? shape->inner_scale * form(t) +
                     (shape->scale - shape->inner_scale) * form(t - outer_onset(shape))
               : shape->scale * form(t);
}

/* The t at which k = scale ln(1 + exp t). */
static double inverse_at(double scale, double k)
{
    return k / scale + log(-expm1(-k / scale));
}

static double parameter_at(const rule_shape *shape, double k)
{
    double low = inverse_at(shape->scale, k);
    if (!has_two_scales(shape)) {
        return low;
    }
    double high = fmin(inverse_at(shape->inner_scale, k), low + outer_onset(shape));
    for (int n = 0; n < BISECTIONS; n++) {
        double middle = (low + high) / 2;
        *(sum_scales(shape, soft_plus, middle) < k ? &low : &high) = middle;
    }
    return low;
}

static rule_grading grading_of(const rule_shape *shape)
{
    double depth = shape->angle > 0.0 ? shape->depth : shape->depth / 2;
    double pinch = 0.0;
    double detour = 0.0;
    if (shape->pinch > 0.0 && shape->pinch < shape->end) {
        pinch = parameter_at(shape, shape->pinch);
        double width = shape->pinch_width * shape->pinch / sum_scales(shape, logistic, pinch);
        detour = width < 1.0 ? log(2 / width) : 0.0;
    }
    double knee = parameter_at(shape, shape->knee) - detour;
    return (rule_grading){SOFTNESS_FRACTION * depth,
                          knee - ONSET_FRACTION * depth,
                          (float)(knee - FIRST_FRACTION * depth),
                          (float)shape->step,
                          parameter_at(shape, shape->end) + detour,
                          kaiser_make(shape->sharpness),
                          cexp(CMPLX(0.0, shape->angle)),
                          pinch,
                          detour};
}

double rule_size(const rule_shape *shape)
{
    rule_grading grading = grading_of(shape);
    return ceil((grading.last - grading.first) / grading.step) + 1;
}

/* ln(1 + z), accurate for small z. */
static double complex log_one_plus(double complex z)
{
    return CMPLX(log1p(2 * creal(z) + complex_norm(z)) / 2, atan2(cimag(z), 1 + creal(z)));
}

/* ln(1 + exp(t + i angle)) is `bend`, plus t + i angle where the nodes are even. */
typedef struct soft_corner {
    bool even;
    double complex bend;
    double complex slope;
} soft_corner;

static soft_corner corner_at(const rule_grading *grading, double t)
{
    double complex z =
        exp(-fabs(t)) * CMPLX(creal(grading->turn), copysign(cimag(grading->turn), -t));
    bool even = !signbit(t);
    return (soft_corner){even, log_one_plus(z), (even ? 1.0 : z) / (1.0 + z)};
}

/* Returns dk/dt. */
static double complex place_on_two_scales(const rule_shape *shape, const rule_grading *grading,
                                          double t, int n, quadrature *rule)
{
    const double scales[2] = {shape->inner_scale, shape->scale - shape->inner_scale};
    double complex k = 0.0;
    double complex slope = 0.0;
    for (int part = 0; part < 2; part++) {
        double own = part == 0 ? t : t - outer_onset(shape);
        soft_corner corner = corner_at(grading, own);
        k += scales[part] * (corner.bend + (corner.even ? CMPLX(own, shape->angle) : 0.0));
        slope += scales[part] * corner.slope;
    }
    rule->lead[n] = (float)(creal(k) / shape->scale);
    rule->rest[n] = creal(k) / shape->scale - rule->lead[n];
    rule->k_im[n] = cimag(k);
    return slope;
}

/* Lowers node n, and returns what that adds to dk/dt. The factor logistic(t) keeps the contour
 * above the axis near the origin, where it has not yet risen. */
static double complex land(const rule_shape *shape, double t, int n, quadrature *rule)
{
    double scale = has_two_scales(shape) ? shape->inner_scale : shape->scale;
    double place = (scale * t - shape->landing) / shape->landing_width;
    double drop = scale * shape->angle * logistic(t) * logistic(place);
    rule->k_im[n] -= drop;
    return CMPLX(0.0, -drop * (logistic(-t) + scale / shape->landing_width * logistic(-place)));
}

static void place_node(const rule_shape *shape, const rule_grading *grading, int n,
                       quadrature *rule)
{
    double place = grading->first + n * grading->step;
    double stretch = exp((grading->onset - place) / grading->softness);
    double shift = -grading->softness * stretch;
    double t = place + shift;
    double pace = grading->step * (1 + stretch);
    if (grading->detour > 0.0) { /* near the pinch, t moves from it by 2 exp(-detour) sinh */
        double beyond = t - grading->pinch - grading->detour;
        double before = grading->pinch - t - grading->detour;
        place = t = grading->pinch + (soft_plus(beyond) - soft_plus(before));
        shift = 0.0;
        pace *= logistic(beyond) + logistic(before);
    }
    double complex weight = 0.0;
    if (has_two_scales(shape)) {
        weight = place_on_two_scales(shape, grading, t, n, rule);
    } else {
        soft_corner corner = corner_at(grading, t);
        rule->lead[n] = corner.even ? (float)place : 0.0;
        rule->rest[n] = creal(corner.bend) + (corner.even ? place - rule->lead[n] + shift : 0.0);
        rule->k_im[n] = shape->scale * (cimag(corner.bend) + (corner.even ? shape->angle : 0.0));
        weight = corner.slope * shape->scale;
    }
    weight += shape->landing > 0.0 ? land(shape, t, n, rule) : 0.0;
    rule->k_re[n] = shape->scale * (rule->lead[n] + rule->rest[n]);
    weight *= isinf(shape->flat) ? pace
                                 : pace * kaiser_value(&grading->window, shape->flat, shape->end,
                                                       sum_scales(shape, soft_plus, t));
    weight *= shape->angle > 0.0 ? 2 / PI : rule->k_re[n];
    if (shape->sigma > 0.0) {
        double complex phase = shape->sigma * CMPLX(rule->k_re[n], rule->k_im[n]);
        double complex exponent = -complex_product(phase, phase) / 2;
        weight = creal(exponent) > FAINTEST_FACTOR ? complex_product(weight, cexp(exponent)) : 0.0;
    }
    rule->weight_re[n] = creal(weight);
    rule->weight_im[n] = cimag(weight);
}

bool rule_make(const rule_shape *shape, quadrature *rule)
{
    int count = ((int)rule_size(shape) + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
    double **arrays[] = {&rule->k_re,      &rule->k_im, &rule->weight_re,
                         &rule->weight_im, &rule->lead, &rule->rest};
    matrix store = matrix_new(sizeof arrays / sizeof arrays[0], count);
    *rule = (quadrature){.count = count, .scale = shape->scale};
    if (store.at == NULL) {
        return false;
    }
    for (int n = 0; n < store.rows; n++) {
        *arrays[n] = matrix_row(store, n);
    }
    rule_grading grading = grading_of(shape);
    for (int n = 0; n < count; n++) {
        place_node(shape, &grading, n, rule);
    }
    return true;
}

void rule_free(quadrature *rule)
{
    free(rule->k_re);
}
