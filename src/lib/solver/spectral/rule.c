#include "solver/spectral/rule.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Towards k = 0 the integrand matters less and less, so steps may lengthen:
 * t = place - softness exp((onset - place)/softness). In units of the depth D, the softness is the
 * first number, and the onset and the first place lie the other two below the knee. The first node
 * then has t = knee - (0.54 + 0.125 exp 1.44) D = knee - 1.07 D, past which the integrand's share
 * is below exp(-D). See scripts/tables/tune.py. */
#define SOFTNESS_FRACTION 0.125
#define ONSET_FRACTION 0.36
#define FIRST_FRACTION 0.54

/* The integral from 0 to `to` of Kaiser's bump I_0(sharpness sqrt(1 - s^2)), term by term. */
static double kaiser_integral(double sharpness, double to)
{
    double factor = 1.0;
    double power = to;
    double moment = to;
    double sum = to;
    for (int n = 1; n < sharpness / 2 || factor * fabs(moment) > DBL_EPSILON * fabs(sum); n++) {
        factor *= sharpness * sharpness / (4 * n * n);
        power *= (1 - to) * (1 + to);
        moment = (power + 2 * n * moment) / (2 * n + 1);
        sum += factor * moment;
    }
    return sum;
}

/* Of all steps with a given width, Kaiser's has nearly the shortest reach in space. */
static double window(const rule_shape *shape, double whole, double k)
{
    double place = (2 * k - shape->flat - shape->end) / (shape->end - shape->flat);
    if (fabs(place) >= 1.0) {
        return place < 0.0 ? 1.0 : 0.0;
    }
    return 0.5 - 0.5 * kaiser_integral(shape->sharpness, place) / whole;
}

typedef struct rule_grading {
    double softness;
    double onset;
    double first; /* this and the step have few digits, so that every place is exact */
    double step;
    double last;
    double bump; /* half the area under Kaiser's bump */
    double complex turn;
} rule_grading;

/* The t at which k = scale ln(1 + exp t). */
static double parameter_at(const rule_shape *shape, double k)
{
    return k / shape->scale + log(-expm1(-k / shape->scale));
}

static rule_grading grading_of(const rule_shape *shape)
{
    double depth = shape->angle > 0.0 ? shape->depth : shape->depth / 2;
    double knee = parameter_at(shape, shape->knee);
    return (rule_grading){SOFTNESS_FRACTION * depth,
                          knee - ONSET_FRACTION * depth,
                          (float)(knee - FIRST_FRACTION * depth),
                          (float)shape->step,
                          parameter_at(shape, shape->end),
                          kaiser_integral(shape->sharpness, 1.0),
                          cexp(CMPLX(0.0, shape->angle))};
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

static void place_node(const rule_shape *shape, const rule_grading *grading, int n,
                       quadrature *rule)
{
    double place = grading->first + n * grading->step;
    double stretch = exp((grading->onset - place) / grading->softness);
    double t = place - grading->softness * stretch;
    double small = exp(-fabs(t));
    double complex z = small * CMPLX(creal(grading->turn), copysign(cimag(grading->turn), -t));
    double complex bend = log_one_plus(z);
    bool even = !signbit(t);
    rule->lead[n] = even ? (float)place : 0.0;
    rule->rest[n] =
        creal(bend) + (even ? place - rule->lead[n] - grading->softness * stretch : 0.0);
    rule->k_re[n] = shape->scale * (rule->lead[n] + rule->rest[n]);
    rule->k_im[n] = shape->scale * (cimag(bend) + (even ? shape->angle : 0.0));
    double complex weight =
        (even ? 1.0 : z) / (1.0 + z) * shape->scale * grading->step * (1 + stretch);
    weight *= window(shape, grading->bump, shape->scale * (log1p(small) + fmax(t, 0.0)));
    weight *= shape->angle > 0.0 ? 2 / PI : rule->k_re[n];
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
    rule->k_re = NULL;
}
