/* Reads a deck, checks it, and makes a problem of it. */
#ifndef ETAWAKE_DECK_LOAD_H
#define ETAWAKE_DECK_LOAD_H

#include "deck/problem.h"
#include "util/status.h"
#include "util/text.h"

/* Where a deck comes from, and how to read it. */
typedef struct problem_source {
    const char *path;      /* read unless `text` is given; names the deck in messages */
    const char *text;      /* such as a result's resolved deck */
    word_list overrides;   /* each "group.key=value" */
    bool skip_points;      /* do not open a point file; the axes then come out empty */
    bool skip_stability;   /* of the first or only case, which the caller checks */
    bool only_fingerprint; /* leave the resolved deck empty */
    bool silent;           /* about the deck's errors and warnings, and about a stop */
    shard share;           /* of a sweep: the other shards' cases are not checked for stability */
} problem_source;

/* Stores the problem, or NULL after reporting every error found. A stop that is due cancels the
 * reading, and later work on the plasma too. Release the problem with problem_free. */
exit_status problem_load(const problem_source *source, problem **loaded);

/* Case `index` of the source's sweep, as a problem without a sweep. */
exit_status problem_load_case(const problem_source *source, size_t index, problem **loaded);

/* The same from the whole deck, which must outlive it. Unless it is `to_solve`, it has no resolved
 * deck and its stability is not checked yet. Only a case of the share with which the deck was read
 * may be solved. */
exit_status problem_copy_case(const problem *whole, size_t index, bool to_solve, problem **loaded);

/* As problem_load, for a run that writes to `*output`, or if that is NULL sets it to the deck's
 * own. It refuses an output that is the deck. */
exit_status problem_load_to_run(const problem_source *source, const char **output,
                                problem **loaded);

void problem_free(problem *problem);

#endif
