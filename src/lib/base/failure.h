/* How library code reports a failure. */
#ifndef ETAWAKE_FAILURE_H
#define ETAWAKE_FAILURE_H

#include "etawake.h"

/* Writes the message into `error`, if there is one. */
void failure_describe(etawake_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Describes a failure and yields its code: `return FAIL(error, ETAWAKE_NO_MEMORY, "...")`. */
#define FAIL(error, code, ...) (failure_describe(error, __VA_ARGS__), code)

#endif
