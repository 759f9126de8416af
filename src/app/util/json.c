#include "util/json.h"

#include <inttypes.h>
#include <math.h>

#include "common/format.h"
#include "util/text.h"

enum {
    INDENT = 2,
    LONGEST_CHARACTER = 4 /* bytes of UTF-8 */
};

/* Returns how many bytes of `text` the character took. */
static size_t put_character(FILE *stream, const char *text)
{
    if (*text == '"' || *text == '\\' || *text == '\n') {
        fprintf(stream, "\\%c", *text == '\n' ? 'n' : *text);
        return 1;
    }
    if (*text == '\t' || text_is_control(*text)) {
        fprintf(stream, "\\u%04x", (unsigned)*text);
        return 1;
    }
    char character[LONGEST_CHARACTER + 1] = "";
    for (size_t length = 0; length < LONGEST_CHARACTER && text[length]; length++) {
        character[length] = text[length];
        if (text_is_plain(character)) {
            fputs(character, stream);
            return length + 1;
        }
    }
    fputs("\\ufffd", stream);
    return 1;
}

static void put_quoted(FILE *stream, const char *text)
{
    fputc('"', stream);
    while (*text) {
        text += put_character(stream, text);
    }
    fputc('"', stream);
}

static void start_value(json *out, const char *name)
{
    if (out->depth > 0) {
        fprintf(out->stream, "%s\n%*s", out->occupied ? "," : "", INDENT * out->depth, "");
    }
    if (name) {
        put_quoted(out->stream, name);
        fputs(": ", out->stream);
    }
    out->occupied = true;
}

static void put_bare(json *out, const char *name, const char *spelling)
{
    start_value(out, name);
    fputs(spelling, out->stream);
}

static void begin(json *out, const char *name, const char *bracket)
{
    put_bare(out, name, bracket);
    out->depth++;
    out->occupied = false;
}

static void end(json *out, const char *bracket)
{
    out->depth--;
    if (out->occupied) {
        fprintf(out->stream, "\n%*s", INDENT * out->depth, "");
    }
    fprintf(out->stream, "%s%s", bracket, out->depth == 0 ? "\n" : "");
    out->occupied = true;
}

void json_begin_object(json *out, const char *name)
{
    begin(out, name, "{");
}

void json_end_object(json *out)
{
    end(out, "}");
}

void json_begin_array(json *out, const char *name)
{
    begin(out, name, "[");
}

void json_end_array(json *out)
{
    end(out, "]");
}

void json_text(json *out, const char *name, const char *text)
{
    if (text) {
        start_value(out, name);
        put_quoted(out->stream, text);
    } else {
        json_null(out, name);
    }
}

void json_number(json *out, const char *name, double number)
{
    put_bare(out, name, isfinite(number) ? format_number(number).text : "null");
}

void json_integer(json *out, const char *name, int64_t integer)
{
    start_value(out, name);
    fprintf(out->stream, "%" PRId64, integer);
}

void json_boolean(json *out, const char *name, bool truth)
{
    put_bare(out, name, truth ? "true" : "false");
}

void json_null(json *out, const char *name)
{
    put_bare(out, name, "null");
}
