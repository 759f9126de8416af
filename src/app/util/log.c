#include "util/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static bool status_shown; /* guarded by the lock of stderr */

static char *format_list(const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (text) {
        vsnprintf(text, (size_t)length + 1, format, arguments);
    }
    return text;
}

void report_status(const char *text)
{
    flockfile(stderr);
    if (status_shown || *text) {
        fprintf(stderr, "\r%s\033[K", text);
    }
    status_shown = *text;
    funlockfile(stderr);
}

/* One write a line, so that ranks which share a log do not mix their words. */
void report(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    flockfile(stderr);
    report_status("");
    fprintf(stderr, "etawake: %s\n", text ? text : "out of memory");
    funlockfile(stderr);
    free(text);
}

char *text_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text ? text : REPORT(NULL, "out of memory");
}
