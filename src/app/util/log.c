#include "util/log.h"

#include <stdarg.h>

static bool progress_shown; /* guarded by the lock of stderr */
static _Thread_local FILE *diverted;
static _Thread_local bool is_muted;

void log_mute(bool muted)
{
    is_muted = muted;
}

void log_divert(FILE *stream)
{
    diverted = stream;
}

FILE *log_stream(void)
{
    return diverted ? diverted : stderr;
}

void report_progress(const char *text)
{
    flockfile(stderr);
    if (progress_shown || *text) {
        fprintf(stderr, "\r%s\033[K", text);
    }
    progress_shown = *text;
    funlockfile(stderr);
}

/* One write a message, so that ranks which share a log do not mix their words. It needs no memory
 * but the stack's. */
static void put_message(const char *command, const char *format, va_list arguments)
{
    if (is_muted) {
        return;
    }
    char message[MESSAGE_BYTES];
    vsnprintf(message, sizeof message, format, arguments);
    FILE *stream = log_stream();
    flockfile(stream);
    report_progress("");
    if (command) {
        fprintf(stream, "etawake %s: %s\nTry 'etawake %s --help'.\n", command, message, command);
    } else {
        fprintf(stream, "etawake: %s\n", message);
    }
    funlockfile(stream);
}

void report(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_message(NULL, format, arguments);
    va_end(arguments);
}

exit_status report_usage(const char *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_message(command, format, arguments);
    va_end(arguments);
    return EXIT_BAD_INPUT;
}
