#include "util/format.h"

#include <math.h>
#include <stdio.h>

typedef struct unit {
    const char *name;
    double size;
    double limit; /* the next unit takes over from this many */
} unit;

static amount in_units(double value, const unit *chosen)
{
    while (isfinite(chosen->limit) && value / chosen->size >= chosen->limit) {
        chosen++;
    }
    double count = value / chosen->size;
    int decimals = count == 0 ? 0 : count < 9.995 ? 2 : count < 99.95 ? 1 : 0;
    amount words;
    snprintf(words.text, sizeof words.text, "%.*f %s", decimals, count, chosen->name);
    return words;
}

amount amount_of_time(double seconds)
{
    static const unit units[] = {
        {"ns", 1e-9, 999.5}, {"us", 1e-6, 999.5}, {"ms", 1e-3, 999.5},      {"s", 1, 120},
        {"min", 60, 120},    {"h", 3600, 48},     {"days", 86400, INFINITY}};
    return in_units(seconds, units);
}

amount amount_of_bytes(double bytes)
{
    static const unit units[] = {
        {"kB", 1e3, 999.5}, {"MB", 1e6, 999.5}, {"GB", 1e9, 999.5}, {"TB", 1e12, INFINITY}};
    return in_units(bytes, units);
}
