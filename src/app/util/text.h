/* Text as editors and spreadsheets save it, turned into UTF-8. */
#ifndef ETAWAKE_TEXT_H
#define ETAWAKE_TEXT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "common/words.h"
#include "util/arena.h"

/* The words are the caller's, as those of a command line are. */
typedef struct word_list {
    const char **words;
    size_t count;
} word_list;

void word_list_add(word_list *list, memory_arena *arena, const char *word);

typedef enum text_encoding { TEXT_BYTES, TEXT_UTF16_LITTLE, TEXT_UTF16_BIG } text_encoding;

typedef struct text_reader {
    FILE *file;
    text_encoding encoding;
    uint64_t consumed; /* bytes of the file */
    size_t start;
    size_t end;
    unsigned char buffer[4096];
} text_reader;

typedef enum text_status { TEXT_LINE, TEXT_END, TEXT_TOO_LONG, TEXT_BINARY } text_status;

/* Detects UTF-16. Other files are UTF-8, in which any stray byte is taken as Windows' Latin-1. */
void text_reader_start(text_reader *reader, FILE *file);

/* Appends a line with its ending (LF, CRLF or CR), unless it takes over `limit` bytes of the file.
 * A failure to read looks like the end, so ask ferror. */
text_status text_read_line(text_reader *reader, arena_string *line, size_t limit);

/* The length in bytes of the blank, of any typographic kind, that `text` starts with; else 0. */
size_t text_blank(const char *text);

/* A character that word processors put in place of a plain one. */
typedef struct text_lookalike {
    const char *typographic;
    const char *name;
    char plain;
} text_lookalike;

/* The first such character in `text`, or NULL. If `offset` is not NULL it is told where. */
const text_lookalike *text_find_lookalike(const char *text, size_t *offset);

/* The number of characters in the first `length` bytes. */
unsigned text_width(const char *text, size_t length);

/* Whether `text` is valid UTF-8 with no control character but tabs. */
bool text_is_plain(const char *text);

#endif
