#include "promise.h"

#include <math.h>
#include <stdio.h>

#include "oracle.h"

/* A value can judge another if its own tolerance is this many times tighter. */
#define JUDGING_MARGIN 10.0

const result_kind result_kinds[RESULT_KINDS] = {
    [RATIO] = {"potential", 0, ETAWAKE_MISSED_POTENTIAL},
    [INDUCED] = {"induced potential", ETAWAKE_INDUCED, ETAWAKE_MISSED_POTENTIAL},
    [ELECTRIC] = {"field", ETAWAKE_ELECTRIC, ETAWAKE_MISSED_FIELD},
    [DENSITY] = {"density", ETAWAKE_DENSITY, ETAWAKE_MISSED_DENSITY}};

known_point point_at(const wake_case *wake, double x, double y)
{
    return (known_point){wake, x, y, 1.0, .accuracy = {INFINITY, INFINITY, INFINITY}};
}

/* The field does not exist at the origin. */
static bool is_given(const known_point *point, etawake_options options, promised kind)
{
    return (result_kinds[kind].field & ~options.fields) == 0 &&
           (kind != ELECTRIC || point->x != 0.0 || point->y != 0.0);
}

/* What an error in the induced potential is multiplied by, to compare it with the tolerance. */
static double induced_weight(const known_point *point)
{
    return fmax(hypot(point->x, point->y), case_screening_length(point->wake));
}

void point_learn(known_point *point, solution found, etawake_options options)
{
    for (int kind = RATIO; kind < POINT_KINDS; kind++) {
        if (!is_given(point, options, kind) || (found.status & result_kinds[kind].miss) ||
            options.tolerance >= point->accuracy[kind]) {
            continue;
        }
        point->accuracy[kind] = options.tolerance;
        if (kind == RATIO) {
            point->truth.ratio = found.ratio;
        } else if (kind == INDUCED) {
            point->truth.induced = found.induced;
        } else {
            point->truth.r2_ex = found.r2_ex;
            point->truth.r2_ey = found.r2_ey;
            point->truth.r2_ez = found.r2_ez;
        }
    }
}

void point_ask_romberg(known_point *point, tight_plans *tight, double tolerance)
{
    const double unit = 3000.0;
    wake_case scaled = case_in_units(*point->wake, unit, 7, 0);
    point->x = unit * shortened(point->x / unit);
    point->y = unit * shortened(point->y / unit);
    etawake_options options = {.tolerance = tolerance, .fields = BOTH_FIELDS};
    for (int n = 0; n < TIGHT_PLANS && options.tolerance < 1e-3; n++) {
        if (tight->plans[n] == NULL) {
            tight->plans[n] = plan_unless_unstable(&scaled, options);
        }
        solution found = solve_at(tight->plans[n], BOTH_FIELDS, point->x / unit, point->y / unit);
        found.induced /= unit;
        point_learn(point, found, options);
        if (found.status == 0) {
            return;
        }
        options.tolerance *= 100;
    }
}

void tight_plans_free(tight_plans *tight)
{
    for (int n = 0; n < TIGHT_PLANS; n++) {
        etawake_plan_free(tight->plans[n]);
    }
}

void point_ask_oracle(known_point *point)
{
    double errors[2];
    point->truth = oracle_point(point->wake, point->x, point->y, errors);
    point->accuracy[RATIO] = errors[0] * hypot(point->x, point->y);
    point->accuracy[INDUCED] = errors[0] * induced_weight(point);
    point->accuracy[ELECTRIC] = errors[1];
}

etawake_plan *plan_unless_unstable(const wake_case *wake, etawake_options options)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_plan *plan = NULL;
    etawake_error error;
    options.size = sizeof options;
    options.speed = wake->speed;
    etawake_code code = etawake_plan_new(plasma, &options, &plan, &error);
    etawake_plasma_free(plasma);
    if (!CHECK(code == ETAWAKE_OK || (code == ETAWAKE_UNSTABLE && oracle_is_unstable(wake)))) {
        printf("# refused: %s\n", error.message);
        case_print(wake);
    }
    return plan;
}

static double true_error(const known_point *point, solution found, promised kind)
{
    const solution *truth = &point->truth;
    if (kind == RATIO) {
        return fabs(found.ratio - truth->ratio);
    }
    return kind == INDUCED ? fabs(found.induced - truth->induced) * induced_weight(point)
                           : worse_error(fabs(found.r2_ex - truth->r2_ex),
                                         worse_error(fabs(found.r2_ey - truth->r2_ey),
                                                     fabs(found.r2_ez - truth->r2_ez)));
}

void promise_judge(promise_record *record, const known_point *point, solution found,
                   etawake_options options)
{
    int decade = (int)fmin(log10(fmax(case_coldness(point->wake), 1.0)), DECADES - 1);
    record->drawn[decade] += point->weight;
    record->drawn_flagged[decade] += found.status & ETAWAKE_MISSED_POTENTIAL ? point->weight : 0.0;
    for (int kind = RATIO; kind < POINT_KINDS; kind++) {
        if (!is_given(point, options, kind)) {
            continue;
        }
        double ratio = true_error(point, found, kind) / options.tolerance;
        if (found.status & result_kinds[kind].miss) {
            record->flagged[kind]++;
        } else if (JUDGING_MARGIN * point->accuracy[kind] > 1.001 * options.tolerance &&
                   isfinite(ratio)) {
            record->unknown[kind]++;
        } else {
            record->judged[kind]++;
            record->worst[kind] = worse_error(record->worst[kind], ratio);
            if (!CHECK(ratio <= 1.0)) {
                printf("# the %s is off by %.3g tolerances\n", result_kinds[kind].name, ratio);
                point_print(point, found, options);
            }
        }
    }
}

void point_print(const known_point *point, solution found, etawake_options options)
{
    printf("# at %.17g, %.17g, tolerance %.17g, fields %d: %.12g for %.12g, status %d, cause %d, "
           "estimate "
           "%.3g\n",
           point->x, point->y, options.tolerance, options.fields, found.ratio, point->truth.ratio,
           found.status, found.cause, found.error);
    case_print(point->wake);
}

void promise_report(const promise_record *record)
{
    for (int kind = RATIO; kind < POINT_KINDS; kind++) {
        printf("# %s: %ld judged, %ld flagged, %ld unknown; largest true error over tolerance "
               "%.3f\n",
               result_kinds[kind].name, record->judged[kind], record->flagged[kind],
               record->unknown[kind], record->worst[kind]);
    }
    printf("# potentials flagged, in each decade of V/v_th:");
    for (int decade = 0; decade < DECADES; decade++) {
        printf(" %.0f/%.0f", record->drawn_flagged[decade], record->drawn[decade]);
    }
    putchar('\n');
    CHECK(record->judged[RATIO] > 5 * record->unknown[RATIO]);
}
