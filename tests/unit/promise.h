/* The promise of docs/conventions.md as a check: a result is within its tolerance, or flagged. */
#ifndef ETAWAKE_PROMISE_H
#define ETAWAKE_PROMISE_H

#include "random_cases.h"

#define BOTH_FIELDS (ETAWAKE_INDUCED | ETAWAKE_ELECTRIC)

typedef enum promised { RATIO, INDUCED, ELECTRIC, DENSITY, RESULT_KINDS } promised;

/* Those before the density are judged for a point charge. */
enum { POINT_KINDS = DENSITY };

typedef struct result_kind {
    const char *name;
    int field; /* the etawake_field bit that asks for it */
    int miss;  /* the bit that flags it */
} result_kind;

extern const result_kind result_kinds[RESULT_KINDS];

/* Decades of V/v_th: below 10, below 100, and so on. The last takes all that is beyond. */
enum { DECADES = 12 };

typedef struct promise_record {
    long judged[POINT_KINDS]; /* not flagged, and compared with a better value */
    long flagged[POINT_KINDS];
    long unknown[POINT_KINDS]; /* not flagged, but there was no better value */
    double worst[POINT_KINDS]; /* true error over tolerance */
    double drawn[DECADES];     /* potentials, each counted with the weight of its point */
    double drawn_flagged[DECADES];
} promise_record;

/* A point, and what is known there. */
typedef struct known_point {
    const wake_case *wake;
    double x;
    double y;
    double weight; /* how many drawn points it stands for */
    solution truth;
    double accuracy[POINT_KINDS]; /* the tolerance that each part of `truth` meets */
} known_point;

/* A point that has nothing known yet. */
known_point point_at(const wake_case *wake, double x, double y);

/* Takes those parts of `found` that are unflagged and better than what is known. */
void point_learn(known_point *point, solution found, etawake_options options);

/* Romberg plans for one plasma, each a hundred times looser than the last. Start with zeros. */
enum { TIGHT_PLANS = 4 };
typedef struct tight_plans {
    etawake_plan *plans[TIGHT_PLANS];
} tight_plans;

/* Learns from the tightest plans, from that at `tolerance` on, that do not flag the point. They are
 * in other units, so they share no rounding with a plan of the plasma itself. For the change of
 * units to be exact, this drops the last bits of the point. */
void point_ask_romberg(known_point *point, tight_plans *tight, double tolerance);
void tight_plans_free(tight_plans *tight);

/* Takes the values of oracle_point. */
void point_ask_oracle(known_point *point);

/* The plan, or NULL for a plasma that is truly unstable. Any other refusal fails the test. */
etawake_plan *plan_unless_unstable(const wake_case *wake, etawake_options options);

/* Fails the running test, and says where, if `found` breaks the promise. */
void promise_judge(promise_record *record, const known_point *point, solution found,
                   etawake_options options);

/* As TAP comments. */
void point_print(const known_point *point, solution found, etawake_options options);
void promise_report(const promise_record *record);

#endif
