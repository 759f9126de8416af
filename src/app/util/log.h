/* The program's messages, which all go to standard error. Whoever meets a failure reports it here,
 * once, and then returns false or an exit_status. */
#ifndef ETAWAKE_LOG_H
#define ETAWAKE_LOG_H

#include <stdbool.h>
#include <stdio.h>

#include "common/format.h"
#include "util/status.h"

enum { MESSAGE_BYTES = 16384 }; /* room for several paths */

/* Sends this thread's messages to `stream` instead, until it is called with NULL. */
void log_divert(FILE *stream);

/* Drops this thread's messages, for work whose failure another step reports. */
void log_mute(bool muted);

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

#endif
