#include "util/diagnostics.h"

#include <stdarg.h>
#include <string.h>

#include "util/text.h"

enum {
    MAX_SHOWN = 100,    /* more errors than this mean the wrong kind of file */
    EXCERPT_BYTES = 60, /* enough to recognise a value by */
    MESSAGE_BYTES = 8192
};

/* Control characters in a user's text must not reach the terminal. */
static void put_visibly(const char *text, FILE *stream)
{
    for (; *text; text++) {
        if (text_is_control(*text)) {
            fprintf(stream, "\\x%02x", (unsigned)*text);
        } else {
            fputc(*text, stream);
        }
    }
}

static void show(const diagnostics *log, text_place place, const char *severity, const char *format,
                 va_list arguments)
{
    char message[MESSAGE_BYTES];
    vsnprintf(message, sizeof message, format, arguments);
    put_visibly(place.source, log->stream);
    if (place.line > 0) {
        fprintf(log->stream, ":%u:%u", place.line, place.column);
    }
    fprintf(log->stream, ": %s: ", severity);
    put_visibly(message, log->stream);
    put_visibly(log->context ? log->context : "", log->stream);
    fputc('\n', log->stream);
}

bool diagnostics_full(const diagnostics *log)
{
    return log->errors > MAX_SHOWN || (log->cancel && log->cancel(NULL));
}

void diagnose_error(diagnostics *log, text_place place, const char *format, ...)
{
    log->errors++;
    if (log->stream && !diagnostics_full(log)) {
        va_list arguments;
        va_start(arguments, format);
        show(log, place, "error", format, arguments);
        va_end(arguments);
    } else if (log->stream && log->errors == MAX_SHOWN + 1) {
        fprintf(log->stream, "etawake: errors after the first %d are not shown\n", MAX_SHOWN);
    }
}

void diagnose_warning(diagnostics *log, text_place place, const char *format, ...)
{
    log->warnings++;
    if (log->stream && !log->mute_warnings) {
        va_list arguments;
        va_start(arguments, format);
        show(log, place, "warning", format, arguments);
        va_end(arguments);
    }
}

phrase excerpt(const char *text)
{
    size_t length = strnlen(text, EXCERPT_BYTES);
    while (length > 0 && text_is_continuation(text[length])) {
        length--;
    }
    phrase result;
    snprintf(result.text, sizeof result.text, "%.*s%s", (int)length, text,
             text[length] ? "..." : "");
    return result;
}

phrase place_phrase(text_place place)
{
    if (place.line == 0) {
        return excerpt(place.source);
    }
    phrase result;
    snprintf(result.text, sizeof result.text, "line %u, column %u", place.line, place.column);
    return result;
}
