/* The warnings that go with a file: a group for each, from /warnings/1 on. A file of release 1.1.0
 * has no /warnings. */
#ifndef ETAWAKE_STORE_WARNINGS_H
#define ETAWAKE_STORE_WARNINGS_H

#include "deck/problem.h"
#include "store/hdf.h"

static inline bool warnings_are_in(hid_t file)
{
    return hdf_exists(file, "warnings");
}

/* Makes the group, with those of the problem unless that is NULL. */
bool warnings_put(hid_t file, const problem *solved);

bool warnings_add(hid_t file, const char *kind, const char *key, const char *text);

/* Hands over each in turn, and returns their number. `take` may be NULL. */
size_t warnings_each(hid_t file, warning_taker *take, void *context);

/* Gives one again, as the run did, unless it is of the kind that its context names. */
warning_taker warnings_report;

#endif
