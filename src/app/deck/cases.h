/* The cases of a deck's &sweep. The first key varies fastest. */
#ifndef ETAWAKE_DECK_CASES_H
#define ETAWAKE_DECK_CASES_H

#include "deck/deck.h"
#include "deck/problem.h"

typedef struct deck_cases {
    size_t count; /* 0 without a sweep, or after an error in it */
    int keys;
    deck_address swept[SWEEP_KEYS];
    deck_setting values[SWEEP_KEYS]; /* with any range written out */
} deck_cases;

/* Comes before deck_validate, since a swept key need not be given elsewhere. */
deck_cases cases_read(deck_settings *deck);

/* Gives the swept keys their values in that case. */
void cases_select(const deck_cases *cases, size_t index);

/* Whether a swept key is in that group. */
bool cases_vary(const deck_cases *cases, group_id group);

problem_sweep cases_describe(const deck_settings *deck, const deck_cases *cases);

#endif
