/* Errors and warnings about an input, in the form that compilers use and editors follow. */
#ifndef ETAWAKE_DIAGNOSTICS_H
#define ETAWAKE_DIAGNOSTICS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "etawake.h"

/* Lines and columns count characters from 1. Line 0 stands for the source as a whole. */
typedef struct text_place {
    const char *source;
    unsigned line;
    unsigned column;
} text_place;

typedef struct diagnostics {
    FILE *stream; /* NULL drops the messages */
    size_t errors;
    size_t warnings;
    bool mute_warnings;
    const char *context;   /* if not NULL, added to each message */
    etawake_cancel cancel; /* if not NULL, asked with a NULL context */
} diagnostics;

void diagnose_error(diagnostics *log, text_place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void diagnose_warning(diagnostics *log, text_place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* True once so many errors are out that further ones are only counted, or the reading has been
 * cancelled. Long loops end then. */
bool diagnostics_full(const diagnostics *log);

/* Short strings by value, so that `excerpt(found).text` can stand among a message's arguments. */
typedef struct phrase {
    char text[256];
} phrase;

/* The start of a user's text, cut at a whole character. */
phrase excerpt(const char *text);

/* "line 3, column 7", or the name of the source where it has no lines. */
phrase place_phrase(text_place place);

#endif
