/* Writes one JSON document, indented, to a stream.
 *
 *     json out = {.stream = stdout};
 *     json_begin_object(&out, NULL);
 *     json_number(&out, "seconds", 0.03);
 *     json_end_object(&out);
 *
 * `name` is NULL for the outermost value and for an element of an array. A failure to write shows
 * in ferror. */
#ifndef ETAWAKE_JSON_H
#define ETAWAKE_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct json {
    FILE *stream;
    int depth;
    bool occupied; /* the innermost object or array has a member already */
} json;

void json_begin_object(json *out, const char *name);
void json_end_object(json *out);
void json_begin_array(json *out, const char *name);
void json_end_array(json *out);

/* NULL gives null. A byte that is not part of UTF-8 becomes the replacement character. */
void json_text(json *out, const char *name, const char *text);

/* Reads back as the same bits. JSON has no NaN or infinity, so those give null. */
void json_number(json *out, const char *name, double number);

void json_integer(json *out, const char *name, int64_t integer);
void json_boolean(json *out, const char *name, bool truth);
void json_null(json *out, const char *name);

#endif
