/* The units that a point file may give for its columns. */
#ifndef ETAWAKE_POINTS_UNIT_H
#define ETAWAKE_POINTS_UNIT_H

#include <stdbool.h>
#include <stddef.h>

#include "common/format.h"

/* The unit in which a deck takes the file's lengths. */
typedef enum point_lengths {
    POINTS_NORMALIZED,
    POINTS_IN_METRES,        /* into which other units are converted */
    POINTS_IN_PLASMA_LENGTHS /* so that a file with a unit of its own is refused */
} point_lengths;

typedef enum unit_kind { UNIT_NONE, UNIT_LENGTH, UNIT_ANGLE, UNIT_UNKNOWN } unit_kind;

/* A known one is factor * 10^decade metres, or degrees. */
typedef struct column_unit {
    unit_kind kind;
    int decade;
    double factor;
    char name[32];
} column_unit;

/* The unit that the first `length` bytes name, or else UNIT_NONE. */
column_unit unit_named(const char *text, size_t length);

/* The same for text that can only be a unit, such as "[mm]", "/ cm" or "(px)". A name that is not
 * known gives UNIT_UNKNOWN. */
column_unit unit_declared(const char *text);

/* A length other than the metre that a sentence gives as a unit: "all in mm", but not "5 mm". */
column_unit unit_mentioned(const char *line);

/* The first unit that follows a number, as in "5 mm" or "30deg". */
column_unit unit_after_number(const char *line);

/* "x [mm]", or the name alone without a unit. */
short_text unit_after_name(const char *name, const column_unit *unit);

static inline bool unit_is_known(const column_unit *unit)
{
    return unit->kind == UNIT_LENGTH || unit->kind == UNIT_ANGLE;
}

/* Whether numbers in it are other than metres or degrees. */
static inline bool unit_scales(const column_unit *unit)
{
    return unit_is_known(unit) && (unit->decade != 0 || unit->factor != 1);
}

#endif
