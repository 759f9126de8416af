/* Numbers as Fortran spells them. The program stays in the "C" locale, whatever the user's is. */
#ifndef ETAWAKE_NUMBER_H
#define ETAWAKE_NUMBER_H

#include "text/diagnostics.h"

typedef enum number_status {
    NUMBER_OK,
    NUMBER_INVALID,
    NUMBER_AMBIGUOUS,  /* 1-3, which is 1e-3 to Fortran and -2 to anybody else */
    NUMBER_NOT_FINITE, /* NaN or an infinity */
    NUMBER_EXTREME     /* above NUMBER_LARGEST, or too small to tell from 0 */
} number_status;

/* Reads the whole of `text`, with `mark` between the whole part and the fraction. */
number_status number_parse(const char *text, char mark, double *value);

/* The length of the number that `text` starts with, or 0. In 3eV the e is no part of it. */
size_t number_length(const char *text, char mark);

/* Like number_parse, times 10^decade with one rounding, so that 0.7 mm is the double that 0.7e-3
 * is. */
number_status number_parse_scaled(const char *text, char mark, int decade, double *value);

/* Reports why `text`, given for `name`, did not parse. */
void number_diagnose(diagnostics *log, text_place place, const char *name, const char *text,
                     number_status status);

#endif
