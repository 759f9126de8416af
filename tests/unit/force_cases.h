/* What the tests of forces among charges share. */
#ifndef ETAWAKE_FORCE_CASES_H
#define ETAWAKE_FORCE_CASES_H

#include "cases.h"

enum { FEW = 12, MANY = 140 };

/* The first has the Debye length 2. The second flows at Mach 1.2. */
extern const wake_case debye, argon;

typedef struct cluster {
    double places[MANY][3];
    double charges[MANY];
    double forces[MANY][3];
    uint8_t cause[MANY];
    etawake_forces sums;
} cluster;

/* In a cube of that side, with charges of both signs. */
void scatter(uint64_t seed, double side, cluster *all);

/* From the table, if there is one. */
etawake_code add_up(const etawake_plan *plan, const etawake_table *table, size_t count, int threads,
                    cluster *all, etawake_error *error);

/* NULL if it is refused. */
etawake_plan *field_plan(const wake_case *wake, int method, double tolerance);

/* A refusal fails the running test. */
etawake_table *table_of(const etawake_plan *plan, etawake_table_options options,
                        etawake_table_info *info);

#endif
