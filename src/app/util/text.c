#include "util/text.h"

#include <string.h>

enum {
    LONGEST_CHARACTER = 4, /* bytes, in UTF-8 and UTF-16 alike */
    REPLACEMENT = 0xFFFD,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_SPAN = 0x400,
    FIRST_ASTRAL = 0x10000,
    LAST_CODE = 0x10FFFF
};

/* Bytes 0x80 to 0x9F in Windows-1252, which is otherwise Latin-1. Its curly quotes are here. */
static const uint16_t windows_codes[32] = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

void word_list_add(word_list *list, memory_arena *arena, const char *word)
{
    list->words = arena_resize(arena, list->words, (list->count + 1) * sizeof *list->words);
    list->words[list->count++] = word;
}

/* The length of the valid UTF-8 character at `bytes`, or 0. */
static size_t decode_utf8(const unsigned char *bytes, size_t available, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, FIRST_ASTRAL};
    *code = bytes[0];
    if (*code < 0x80) {
        return 1;
    }
    size_t length = *code >= 0xF0 ? 4 : *code >= 0xE0 ? 3 : 2;
    if (*code < 0xC0 || *code >= 0xF8 || length > available) {
        return 0;
    }
    *code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if (!text_is_continuation((char)bytes[i])) {
            return 0;
        }
        *code = *code << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = *code - HIGH_SURROGATE < 2 * SURROGATE_SPAN;
    return *code < least[length] || *code > LAST_CODE || surrogate ? 0 : length;
}

static uint32_t utf16_unit(const unsigned char *bytes, text_encoding encoding)
{
    int high = encoding == TEXT_UTF16_LITTLE;
    return (uint32_t)bytes[high] << 8 | bytes[1 - high];
}

static size_t decode_utf16(const unsigned char *bytes, size_t available, text_encoding encoding,
                           uint32_t *code)
{
    *code = REPLACEMENT;
    if (available < 2) {
        return 1;
    }
    uint32_t unit = utf16_unit(bytes, encoding);
    uint32_t high = unit - HIGH_SURROGATE;
    uint32_t low = available < 4 ? SURROGATE_SPAN : utf16_unit(bytes + 2, encoding) - LOW_SURROGATE;
    if (high < SURROGATE_SPAN && low < SURROGATE_SPAN) {
        *code = FIRST_ASTRAL + high * SURROGATE_SPAN + low;
        return 4;
    }
    if (high >= 2 * SURROGATE_SPAN) {
        *code = unit;
    }
    return 2;
}

/* Stores the next character without consuming it, and returns its length in the file; 0 at the
 * end. */
static size_t peek(text_reader *reader, uint32_t *code)
{
    size_t available = reader->end - reader->start;
    if (available < LONGEST_CHARACTER && !feof(reader->file) && !ferror(reader->file)) {
        memmove(reader->buffer, reader->buffer + reader->start, available);
        available +=
            fread(reader->buffer + available, 1, sizeof reader->buffer - available, reader->file);
        reader->start = 0;
        reader->end = available;
    }
    const unsigned char *bytes = reader->buffer + reader->start;
    if (available == 0) {
        return 0;
    }
    if (reader->encoding != TEXT_BYTES) {
        return decode_utf16(bytes, available, reader->encoding, code);
    }
    size_t length = decode_utf8(bytes, available, code);
    if (length == 0) {
        *code = bytes[0] < 0xA0 ? windows_codes[bytes[0] - 0x80] : bytes[0];
        return 1;
    }
    return length;
}

static void consume(text_reader *reader, size_t length)
{
    reader->start += length;
    reader->consumed += length;
}

void text_reader_start(text_reader *reader, FILE *file)
{
    *reader = (text_reader){.file = file};
    uint32_t code = 0;
    peek(reader, &code);
    const unsigned char *bytes = reader->buffer;
    /* Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
    if (reader->end >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || bytes[1] == 0)) {
        reader->encoding = TEXT_UTF16_LITTLE;
    } else if (reader->end >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || bytes[0] == 0)) {
        reader->encoding = TEXT_UTF16_BIG;
    }
    size_t length = peek(reader, &code);
    if (code == 0xFEFF) {
        consume(reader, length);
    }
}

static size_t encode_utf8(uint32_t code, char bytes[static LONGEST_CHARACTER])
{
    static const unsigned char leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < FIRST_ASTRAL ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6) {
        bytes[i] = (char)(0x80 | (code & 0x3F));
    }
    bytes[0] = (char)(leads[length] | code);
    return length;
}

text_status text_read_line(text_reader *reader, arena_string *line, size_t limit)
{
    uint64_t start = reader->consumed;
    uint32_t code = 0;
    for (uint32_t previous = 0; previous != '\n'; previous = code) {
        size_t length = peek(reader, &code);
        if (length == 0 || (previous == '\r' && code != '\n')) {
            break;
        }
        consume(reader, length);
        if (code == 0) {
            return TEXT_BINARY;
        }
        if (reader->consumed - start > limit) {
            return TEXT_TOO_LONG;
        }
        char bytes[LONGEST_CHARACTER];
        arena_string_add(line, bytes, encode_utf8(code, bytes));
    }
    return reader->consumed > start ? TEXT_LINE : TEXT_END;
}

size_t text_blank(const char *text)
{
    if ((unsigned char)*text < 0x80) {
        return text_is_one_of(*text, " \t\f\v\x1a"); /* the last is DOS's end-of-file mark */
    }
    uint32_t code = 0;
    size_t length = decode_utf8((const unsigned char *)text, LONGEST_CHARACTER, &code);
    bool blank = code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F ||
                 code == 0x3000 || code == 0xFEFF;
    return blank ? length : 0;
}

const text_lookalike *text_find_lookalike(const char *text, size_t *offset)
{
    static const text_lookalike lookalikes[] = {{"\u2018", "curly quote", '\''},
                                                {"\u2019", "curly quote", '\''},
                                                {"\u201A", "curly quote", '\''},
                                                {"\u201C", "curly quote", '"'},
                                                {"\u201D", "curly quote", '"'},
                                                {"\u201E", "curly quote", '"'},
                                                {"\u00B4", "accent", '\''},
                                                {"\u2212", "typographic minus", '-'},
                                                {"\u2010", "typographic hyphen", '-'},
                                                {"\u2011", "typographic hyphen", '-'},
                                                {"\u2013", "dash", '-'},
                                                {"\u2014", "dash", '-'}};
    for (size_t at = 0; text[at]; at++) {
        size_t count = (unsigned char)text[at] < 0x80 ? 0 : sizeof lookalikes / sizeof *lookalikes;
        for (size_t i = 0; i < count; i++) {
            const char *typographic = lookalikes[i].typographic;
            if (strncmp(text + at, typographic, strlen(typographic)) == 0) {
                if (offset) {
                    *offset = at;
                }
                return &lookalikes[i];
            }
        }
    }
    return NULL;
}

unsigned text_width(const char *text, size_t length)
{
    unsigned width = 0;
    for (size_t i = 0; i < length; i++) {
        width += !text_is_continuation(text[i]);
    }
    return width;
}

bool text_is_plain(const char *text)
{
    for (size_t length = 0; *text; text += length) {
        uint32_t code = 0;
        length = decode_utf8((const unsigned char *)text, LONGEST_CHARACTER, &code);
        if (length == 0 || text_is_control(*text)) {
            return false;
        }
    }
    return true;
}
