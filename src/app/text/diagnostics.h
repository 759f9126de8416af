/* Messages about a place in an input, in the form that compilers use and editors follow. */
#ifndef ETAWAKE_TEXT_DIAGNOSTICS_H
#define ETAWAKE_TEXT_DIAGNOSTICS_H

#include "util/text.h"

/* Its columns count characters, not bytes. */
typedef etawake_place text_place;

enum { MAX_WARNING_KINDS = 32 };

/* One of the reader's own warnings, for the result to keep. */
typedef struct kept_warning {
    struct kept_warning *next;
    const char *kind;
    const char *key;
    const char *text;
} kept_warning;

/* Counts them, so that a reader can go on after an error and report the next. */
typedef struct diagnostics {
    FILE *stream; /* NULL drops the messages */
    size_t errors;
    size_t warnings;
    bool mute_repeats; /* of a kind of warning that has been shown */
    const char *kinds_shown[MAX_WARNING_KINDS];
    const char *context; /* if not NULL, added to each message */

    /* If `kind` is not NULL, the reader's own warnings are also kept, as of that kind and key. */
    const char *kind;
    const char *key;
    memory_arena *arena;
    kept_warning *kept;
} diagnostics;

void diagnose_record(diagnostics *log, const etawake_record *record);
void diagnose_error(diagnostics *log, text_place place, const char *format, ...) PRINTF_LIKE(3);
void diagnose_warning(diagnostics *log, text_place place, const char *format, ...) PRINTF_LIKE(3);

/* True once so many errors are out that further ones are only counted, or a stop is due. Long loops
 * end then. */
bool diagnostics_full(const diagnostics *log);

#endif
