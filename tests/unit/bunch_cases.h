/* A short way to solve a bunch at a point, and to judge the result by the promise. */
#ifndef ETAWAKE_BUNCH_CASES_H
#define ETAWAKE_BUNCH_CASES_H

#include "base/bunch.h"
#include "promise.h"

#define EVERY_FIELD (ETAWAKE_INDUCED | ETAWAKE_ELECTRIC | ETAWAKE_DENSITY)

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Ions at Mach 3 with static electrons, and a fluid with k = omega_p/V = 1. */
extern const wake_case warm_plasma;
extern const wake_case cold_fluid;

typedef struct bunch_values {
    double phi;
    double induced;
    vector3 field;
    double density;
    double ratio;
    double error;
    uint8_t status;
    uint8_t cause;
} bunch_values;

/* NULL if the plan is refused. */
etawake_plan *bunch_plan(const wake_case *wake, bunch_size size, double tolerance, int fields);

/* `fields` are etawake_field bits that the plan has. */
bunch_values bunch_solve(const etawake_plan *plan, int fields, vector3 at);

/* Fails the running test if the drag is refused. */
vector3 bunch_drag(const wake_case *wake, bunch_size size);

/* The library's, which unlike case_screening_length knows tables. It only weighs errors. */
double bunch_screening_length(const wake_case *wake);

typedef struct bunch_misfit {
    double of[RESULT_KINDS];
} bunch_misfit;

/* How far two sets of values are apart, with the weights under which the tolerance holds. */
bunch_misfit bunch_compare(const wake_case *wake, bunch_size size, vector3 at, bunch_values one,
                           bunch_values other);

/* Whether `found` has no flag, and all its results are within the tolerance. It says if not. */
bool bunch_agrees(const wake_case *wake, bunch_size size, vector3 at, bunch_values found,
                  bunch_values expected, double tolerance);

#endif
