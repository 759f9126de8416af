#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>

void failure_describe(etawake_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
