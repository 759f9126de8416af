/* The program's messages, which all go to standard error. Whoever meets a failure reports it here,
 * once, and then returns false or an exit_status. */
#ifndef ETAWAKE_LOG_H
#define ETAWAKE_LOG_H

#include <stdbool.h>
#include <stdio.h>

#include "util/format.h"
#include "util/status.h"

/* Sends this thread's messages to `stream` instead, until it is called with NULL. */
void log_divert(FILE *stream);

/* Where this thread's messages go. */
FILE *log_stream(void);

/* Prints "etawake: ", the message and a new line. */
void report(const char *format, ...) PRINTF_LIKE(1);

/* Reports and yields `value`: `return REPORT(false, "cannot ...")`. */
#define REPORT(value, ...) (report(__VA_ARGS__), value)

/* The same for a fault in a command line: points to --help, and returns EXIT_BAD_INPUT. */
exit_status report_usage(const char *command, const char *format, ...) PRINTF_LIKE(2);

/* Shows text on a terminal's last line, until the next call or report. "" clears it. */
void report_progress(const char *text);

/* ---- Messages about a place in an input, in the form that compilers use and editors follow
 * ---- */

/* Lines and columns count characters from 1. Line 0 stands for the source as a whole. */
typedef struct text_place {
    const char *source;
    unsigned line;
    unsigned column;
} text_place;

enum { MAX_WARNING_KINDS = 32 };

/* Counts them, so that a reader can go on after an error and report the next. */
typedef struct diagnostics {
    FILE *stream; /* NULL drops the messages */
    size_t errors;
    size_t warnings;
    bool mute_repeats; /* of a kind of warning that has been shown */
    const char *kinds_shown[MAX_WARNING_KINDS];
    const char *context; /* if not NULL, added to each message */
} diagnostics;

void diagnose_error(diagnostics *log, text_place place, const char *format, ...) PRINTF_LIKE(3);
void diagnose_warning(diagnostics *log, text_place place, const char *format, ...) PRINTF_LIKE(3);

/* True once so many errors are out that further ones are only counted, or a stop is due. Long loops
 * end then. */
bool diagnostics_full(const diagnostics *log);

/* "line 3, column 7", or the name of the source where it has no lines. */
short_text format_place(text_place place);

#endif
