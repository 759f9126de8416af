/* What Python needs beside libetawake: the program's reader of decks, and a few helpers that ctypes
 * lacks. This is no public interface, and it ships with the Python that calls it. */
#ifndef ETAWAKE_BRIDGE_H
#define ETAWAKE_BRIDGE_H

#include <stdatomic.h>

#include "deck/load.h"
#include "deck/tables.h"

/* Sets a flag that other threads are reading. */
void bridge_set_flag(atomic_int *flag, int value);

/* An etawake_cancel, whose context is such a flag. */
int bridge_flag_is_set(void *flag);

typedef struct bridge_reading {
    const char *path; /* these are as in problem_source */
    const char *text;
    const char **overrides;
    size_t override_count;
    int64_t index; /* of a case of the sweep; negative for the whole deck */
    int skip_points;
    const problem *whole; /* NULL, or the deck to copy that case from, which must outlive it */

    problem *read; /* set by the call: NULL unless it succeeds, like the next three */
    etawake_problem *physics;
    const char *resolved_deck;
    const char *listed_deck; /* the same, with any tables' rows in place of their files */
    char *messages;          /* as the program would print them */
} bridge_reading;

/* Whatever the outcome, release the reading with bridge_release. */
exit_status bridge_read(bridge_reading *reading, const atomic_int *stop);
void bridge_release(bridge_reading *reading);

/* A species' table file, read by itself. */
typedef struct bridge_table {
    const char *path;
    int in_si;

    size_t rows; /* set by the call, like the rest; the unused keys are NULL */
    const char *keys[MOST_DISTRIBUTION_COLUMNS];
    const double *values[MOST_DISTRIBUTION_COLUMNS];
    char *messages;
    struct table_reading *read;
} bridge_table;

/* Whatever the outcome, release the table with bridge_release_table. */
exit_status bridge_read_table(bridge_table *table, const atomic_int *stop);
void bridge_release_table(bridge_table *table);

/* Gives the columns to that species, from 1. The table must outlive the problem and its copies. */
etawake_code bridge_lend_table(const bridge_table *table, etawake_problem *physics, int species,
                               etawake_error *error);

/* As many as the program would use when asked for that many, or for 0. */
int bridge_threads(int asked);

/* Replaces each value by the function of it. */
etawake_code bridge_map(double _Complex (*function)(double _Complex), double _Complex *values,
                        size_t count, int threads, const atomic_int *stop);

#endif
