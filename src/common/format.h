/* Short texts by value, so that `format_time(seconds).text` can be a message's argument. */
#ifndef ETAWAKE_FORMAT_H
#define ETAWAKE_FORMAT_H

#include <stddef.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct short_text {
    char text[256];
} short_text;

/* What does not fit is cut off. */
short_text format_short(const char *format, ...) PRINTF_LIKE(1);

/* To three figures: "14.2 us", "3.50 h", "419 MB". */
short_text format_time(double seconds);
short_text format_bytes(double bytes);

/* From metres, in a unit that fits: "16.2 um", "1.5 km". */
short_text format_length(double metres, int figures);

/* A short spelling that reads back as the same bits. */
short_text format_number(double value);

/* To six figures, or as many more as it takes to tell the value from the others. */
short_text format_among(double value, const double *others, size_t count);

/* " (and 2 more)", to follow the first of several, or "" for none. */
short_text format_others(unsigned long long count);

/* The ending of a noun for so many. */
static inline const char *plural(unsigned long long count)
{
    return count == 1 ? "" : "s";
}

#endif
