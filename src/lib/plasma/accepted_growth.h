/* Whether an unstable plasma still has a steady wake, which the user may accept.
 *
 * Switch the charge on, and follow its response down the imaginary axis of omega, in its own frame,
 * to 0 (Briggs). If k^2 + P has no zero at a real k on the way, the steady part of the response is
 * the integral over real k, as in a stable plasma, and k^2 + P does not wind along real k_x, as the
 * solvers assume. All that grows then oscillates at the charge. */
#ifndef ETAWAKE_ACCEPTED_GROWTH_H
#define ETAWAKE_ACCEPTED_GROWTH_H

#include "plasma/plasma.h"

/* Of the plasma frequency. A wake takes a period to form, in which such a wave nearly doubles. */
#define FASTEST_SLOW_GROWTH 0.1

typedef enum growth_ruling {
    GROWTH_ACCEPTED,
    GROWTH_ABOVE_RATE, /* it would be accepted at a higher one */
    GROWTH_NOT_SLOW,
    GROWTH_STANDS, /* beside the charge */
    GROWTH_UNDECIDED,
    GROWTH_CANCELLED,

    /* The searches do not cover these plasmas. */
    GROWTH_OF_CUSTOM_SPECIES,
    GROWTH_WITHOUT_AXIS,
    GROWTH_OF_HARMONICS,
    GROWTH_OF_RING
} growth_ruling;

typedef struct growth_judgement {
    growth_ruling ruling;
    double slow_rate; /* the fastest that counts as slow; from GROWTH_ACCEPTED to GROWTH_STANDS */
    double ceiling;   /* no wave grows faster; for the first two rulings */
    double travel;    /* of an accepted wave's packet from the charge, in an e-fold; or 0 */
} growth_judgement;

/* For a plasma that was refused for the wave `growth`, which this replaces if it finds a faster
 * one. `rate` is the fastest that the user accepts. */
growth_judgement growth_judge(const etawake_plasma *plasma, double speed, double rate,
                              etawake_growth *growth);

/* As etawake_plasma_check_stability, but passes growth that was accepted, if it leaves a charge at
 * this speed a steady wake. */
etawake_code plasma_check_steady(const etawake_plasma *plasma, double speed, etawake_error *error);

#endif
