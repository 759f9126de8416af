/* Plasmas for the solvers' tests, and a short way to solve one at a point. */
#ifndef ETAWAKE_CASES_H
#define ETAWAKE_CASES_H

#include "base/isa.h"
#include "base/vector3.h"
#include "harness.h"
#include "models/batch.h"

enum { CASE_SPECIES = 5 };

/* The list of species ends at the first with neither omega_p, k_debye nor response. */
typedef struct wake_case {
    const char *name;
    double speed;
    etawake_species species[CASE_SPECIES];
} wake_case;

/* The collisionless plasmas of tests/reference; the last has no name. */
extern const wake_case reference_cases[];
const wake_case *case_named(const char *name);

/* Those with V/v_th in the thousands or more, whose tables have no field. One has collisions. */
extern const wake_case cold_cases[];

/* Of a Fermi gas, over the Fermi energy. */
double case_chemical_potential(double theta);

/* The width of a kinetic species' distribution near its peak, along x. That of a Fermi gas is
 * omega_p over the Thomas-Fermi wavenumber. */
double case_core_speed(const etawake_species *species);

/* Of the charge through one of its species. */
double case_flow_speed(const wake_case *wake, const etawake_species *species);

/* The length in which docs/conventions.md bounds the induced potential and the density. */
double case_screening_length(const wake_case *wake);

/* The caller frees it. A species that is refused fails the running test. */
etawake_plasma *case_plasma(const wake_case *wake);

/* The plasma's P at each mode of the batch, on that instruction set. */
void case_respond(const wake_case *wake, int set, mode_batch *batch,
                  double complex found[static MODE_BATCH]);

/* Its x component. A refusal fails the running test. */
double case_drag(const wake_case *wake, double k_max);

/* Fills in the size and speed of `options`. NULL if the plan is refused. */
etawake_plan *case_plan(const wake_case *wake, etawake_options options);

typedef struct solution {
    double ratio;
    double error;
    double induced;
    double r2_ex; /* r^2 E, if asked for */
    double r2_ey;
    double r2_ez;
    double density;
    uint8_t status;
    uint8_t cause;
    uint64_t eta_evaluations;
} solution;

/* `fields` are etawake_field bits that the plan has. */
solution solve_at(const etawake_plan *plan, int fields, double x, double y);
solution solve_in_space(const etawake_plan *plan, int fields, vector3 at);

/* How many this CPU can run; the baseline is always one. */
int instruction_set_count(void);

/* Whether ETAWAKE_LONG_TESTS is set. */
bool long_tests(void);

/* For a loop that draws until enough cases have served. It counts a draw, and once there have been
 * a thousand for each case that is wanted, it fails the running test and returns false. */
bool may_draw(int *draws, int wanted);

/* ETAWAKE_SEED, or 1. */
uint64_t first_seed(void);

#endif
