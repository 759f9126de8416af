/* The program's messages, which all go to standard error. */
#ifndef ETAWAKE_REPORT_H
#define ETAWAKE_REPORT_H

#include <stdbool.h>

/* Prints "etawake: ", the message and a new line. */
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Reports and yields `value`: `return REPORT(false, "cannot ...")`. */
#define REPORT(value, ...) (report(__VA_ARGS__), value)

/* Shows text on a terminal's last line, until the next call or report. "" clears it. */
void report_status(const char *text);

/* Formats into memory that the caller frees. Reports and returns NULL if there is none. */
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
