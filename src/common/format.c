#include "common/format.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

short_text format_short(const char *format, ...)
{
    short_text result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

typedef struct unit {
    const char *name;
    double size;
    double limit; /* the next unit takes over from this many */
} unit;

static short_text in_units(double value, const unit *chosen)
{
    while (isfinite(chosen->limit) && value / chosen->size >= chosen->limit) {
        chosen++;
    }
    double count = value / chosen->size;
    int decimals = count == 0 ? 0 : count < 9.995 ? 2 : count < 99.95 ? 1 : 0;
    return format_short("%.*f %s", decimals, count, chosen->name);
}

short_text format_time(double seconds)
{
    static const unit units[] = {
        {"ns", 1e-9, 999.5}, {"us", 1e-6, 999.5}, {"ms", 1e-3, 999.5},      {"s", 1, 120},
        {"min", 60, 120},    {"h", 3600, 48},     {"days", 86400, INFINITY}};
    return in_units(seconds, units);
}

short_text format_bytes(double bytes)
{
    static const unit units[] = {
        {"kB", 1e3, 999.5}, {"MB", 1e6, 999.5}, {"GB", 1e9, 999.5}, {"TB", 1e12, INFINITY}};
    return in_units(bytes, units);
}

short_text format_length(double metres, int figures)
{
    static const char *const units[] = {"pm", "nm", "um", "mm", "m", "km"};
    const int metre = 4;
    double rounded = strtod(format_short("%.*e", figures - 1, fabs(metres)).text, NULL);
    int power = rounded > 0 ? (int)fmin(fmax(floor(log10(rounded) / 3), -metre), 1) : 0;
    /* With fewer than three figures, 680 would be written with an exponent. */
    return format_short("%.*g %s", figures > 3 ? figures : 3,
                        copysign(rounded, metres) / pow(1000, power), units[metre + power]);
}

short_text format_number(double value)
{
    short_text result;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, value);
        if (strtod(result.text, NULL) == value) {
            break;
        }
    }
    return result;
}

short_text format_among(double value, const double *others, size_t count)
{
    double nearest = INFINITY;
    for (size_t n = 0; n < count; n++) {
        double gap = fabs(others[n] - value);
        nearest = gap > 0 && gap < nearest ? gap : nearest;
    }
    double figures = ceil(log10(2 * (fabs(value) / nearest))) + 1;
    return format_short("%.*g", (int)fmin(fmax(figures, 6), DBL_DECIMAL_DIG), value);
}

short_text format_others(unsigned long long count)
{
    return count > 0 ? format_short(" (and %llu more)", count) : (short_text){""};
}
