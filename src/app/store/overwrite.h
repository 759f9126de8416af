/* The one rule on whether an output may be written, resumed or replaced. docs/cluster.md has it as
 * a table. */
#ifndef ETAWAKE_OVERWRITE_H
#define ETAWAKE_OVERWRITE_H

#include "deck/problem.h"
#include "grid/layout.h"

/* Who wants to write. It decides what counts as the same file, and the words of a refusal. */
typedef enum output_writer { BY_RUN, BY_SWEEP, BY_TABLE, BY_SUBMIT, BY_MERGE } output_writer;

typedef struct output_request {
    output_writer writer;
    const char *path;
    fingerprint fingerprint;
    const layout *layout; /* NULL if any tiles of the whole grid will do */
    bool force;
    bool resume;
    bool has_tables;
} output_request;

typedef enum output_action {
    OUTPUT_REFUSED, /* which has been reported */
    OUTPUT_START,
    OUTPUT_RESUME,  /* from the saved progress */
    OUTPUT_COMPLETE /* the file is there already */
} output_action;

output_action overwrite_decide(const output_request *request);

/* The part of the rule that needs no look inside a file: reports one that cannot be replaced, or
 * may not be. */
bool overwrite_allows(const char *path, bool replace);

/* Reports an input, under any name, that writing `output` would replace: as the output itself, or
 * as a file in its .partial folder. No flag allows that. `role` completes "the output is". Ask
 * before taking the lock, which removes files too. */
bool overwrite_spares(const char *output, word_list inputs, const char *role);

/* The same, for a problem's deck, point file and table files. */
bool overwrite_spares_problem(const char *output, const problem *source);

/* Whether a file is there, has this `content` attribute and was made from this problem. */
bool output_is_of(const char *path, const char *content, fingerprint print);

#endif
