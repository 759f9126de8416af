#include "text/diagnostics.h"

#include <stdarg.h>
#include <string.h>

#include "util/log.h"
#include "util/stop.h"

enum { MAX_SHOWN = 100 }; /* more errors than this mean the wrong kind of file */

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

static void show(const diagnostics *log, text_place place, const char *severity,
                 const char *message)
{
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
    return log->errors > MAX_SHOWN || stop_is_due(NULL);
}

static bool is_new_kind(diagnostics *log, const char *kind)
{
    size_t i = 0;
    while (i + 1 < MAX_WARNING_KINDS && log->kinds_shown[i] && log->kinds_shown[i] != kind) {
        i++;
    }
    bool fresh = log->kinds_shown[i] != kind;
    log->kinds_shown[i] = kind;
    return fresh;
}

void diagnose_record(diagnostics *log, const etawake_record *record)
{
    log->errors += record->is_error != 0;
    if (!log->stream) {
        return;
    }
    if (record->is_error) {
        if (!diagnostics_full(log)) {
            show(log, record->place, "error", record->text);
        } else if (log->errors == MAX_SHOWN + 1) {
            fprintf(log->stream, "etawake: errors after the first %d are not shown\n", MAX_SHOWN);
        }
        return;
    }
    bool fresh = is_new_kind(log, record->kind);
    if (log->mute_repeats && !fresh) {
        return;
    }
    if (++log->warnings <= MAX_SHOWN || fresh) {
        show(log, record->place, "warning", record->text);
    }
    if (log->warnings == MAX_SHOWN + 1) {
        fprintf(log->stream, "etawake: after %d warnings, only those of a new kind are shown\n",
                MAX_SHOWN);
    }
}

static void keep(diagnostics *log, const char *text)
{
    kept_warning **last = &log->kept;
    for (int count = 0; *last; last = &(*last)->next) {
        if (++count == MAX_SHOWN) {
            return;
        }
    }
    *last = arena_new(log->arena, sizeof **last);
    **last = (kept_warning){NULL, log->kind, log->key, arena_copy(log->arena, text, strlen(text))};
}

/* The kind of the reader's own message is its format. */
static void diagnose(diagnostics *log, bool is_error, text_place place, const char *format,
                     va_list arguments)
{
    char text[MESSAGE_BYTES];
    vsnprintf(text, sizeof text, format, arguments);
    if (!is_error && log->kind) {
        keep(log, text);
    }
    diagnose_record(
        log, &(etawake_record){.is_error = is_error, .kind = format, .text = text, .place = place});
}

void diagnose_error(diagnostics *log, text_place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose(log, true, place, format, arguments);
    va_end(arguments);
}

void diagnose_warning(diagnostics *log, text_place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose(log, false, place, format, arguments);
    va_end(arguments);
}
