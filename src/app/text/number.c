#include "text/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/text.h"

enum {
    LONGEST_NUMBER = 400, /* room for any double written out without an exponent */
    EXPONENT_BYTES = 32
};

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (text_is_digit(text[count])) {
        count++;
    }
    return count;
}

/* The length of the sign, digits and fraction that `text` starts with; 0 if it has no digit. */
static size_t mantissa_length(const char *text, char mark)
{
    size_t length = text_is_one_of(*text, "+-");
    size_t whole = count_digits(text + length);
    size_t fraction = 0;
    length += whole;
    if (text[length] == mark) {
        fraction = count_digits(text + length + 1);
        length += 1 + fraction;
    }
    return whole + fraction > 0 ? length : 0;
}

size_t number_length(const char *text, char mark)
{
    size_t length = mantissa_length(text, mark);
    if (length == 0 || !text_is_one_of(text[length], "eEdDqQ")) {
        return length;
    }
    size_t exponent = length + 1 + text_is_one_of(text[length + 1], "+-");
    return text_is_digit(text[exponent]) ? exponent + count_digits(text + exponent) : length;
}

static bool is_integer(const char *text)
{
    text += text_is_one_of(*text, "+-");
    return *text && !text[count_digits(text)];
}

static bool names_non_finite(const char *text)
{
    text += text_is_one_of(*text, "+-");
    return !strcasecmp(text, "nan") || !strcasecmp(text, "inf") || !strcasecmp(text, "infinity");
}

number_status number_parse_scaled(const char *text, char mark, int decade, double *value)
{
    size_t mantissa = mantissa_length(text, mark);
    const char *exponent = text + mantissa;
    if (mantissa == 0) {
        return names_non_finite(text) ? NUMBER_NOT_FINITE : NUMBER_INVALID;
    }
    if (text_is_one_of(*exponent, "+-") && is_integer(exponent)) {
        return NUMBER_AMBIGUOUS;
    }
    size_t length = strlen(text);
    if (length >= LONGEST_NUMBER ||
        (*exponent && !(text_is_one_of(*exponent, "eEdDqQ") && is_integer(exponent + 1)))) {
        return NUMBER_INVALID;
    }
    char plain[LONGEST_NUMBER + EXPONENT_BYTES];
    memcpy(plain, text, length + 1);
    char *point = memchr(plain, mark, mantissa);
    if (point) {
        *point = '.';
    }
    if (decade != 0) {
        double own = *exponent ? fmax(-1e9, fmin(1e9, strtod(exponent + 1, NULL))) : 0;
        snprintf(plain + mantissa, EXPONENT_BYTES, "e%ld", (long)own + decade);
    } else if (*exponent) {
        plain[mantissa] = 'e';
    }
    errno = 0;
    *value = strtod(plain, NULL);
    return errno == ERANGE || fabs(*value) > NUMBER_LARGEST ? NUMBER_EXTREME : NUMBER_OK;
}

number_status number_parse(const char *text, char mark, double *value)
{
    return number_parse_scaled(text, mark, 0, value);
}

/* A spreadsheet's (20.5) is negative, so it must not be told to drop its brackets. */
static const char *advise_for_text(const char *text)
{
    if (text_is_one_of(*text, "[{") ||
        (*text == '(' && (strchr(text, ',') || !strchr(text, ')')))) {
        return "write numbers without brackets";
    }
    const char *rest = text + mantissa_length(text, '.');
    size_t mark = text_is_one_of(*rest, ",.'") ? 1 : text_blank(rest);
    return rest > text && mark > 0 && text_is_digit(rest[mark])
               ? "write it with one decimal mark, and none for thousands"
               : "write a number such as -1.5 or 2e-3";
}

void number_diagnose(diagnostics *log, text_place place, const char *name, const char *text,
                     number_status status)
{
    short_text found = excerpt(text);
    const text_lookalike *lookalike = text_find_lookalike(text, NULL);
    if (lookalike) {
        diagnose_error(log, place, "%s = %s has the %s %s; type a plain %c", name, found.text,
                       lookalike->name, lookalike->typographic, lookalike->plain);
    } else if (status == NUMBER_AMBIGUOUS) {
        size_t mantissa = mantissa_length(found.text, strchr(text, ',') ? ',' : '.');
        diagnose_error(log, place, "%s = %s is ambiguous; write %.*se%s, or work out the sum", name,
                       found.text, (int)mantissa, found.text, found.text + mantissa);
    } else if (status == NUMBER_NOT_FINITE) {
        diagnose_error(log, place, "%s = %s is not finite; give a finite number", name, found.text);
    } else if (status == NUMBER_EXTREME) {
        diagnose_error(log, place, "%s = %s is out of range; give 0 or a magnitude from %g to %g",
                       name, found.text, NUMBER_SMALLEST, NUMBER_LARGEST);
    } else {
        diagnose_error(log, place, "%s = %s is not a number; %s", name, found.text,
                       advise_for_text(text));
    }
}
