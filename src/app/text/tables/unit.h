/* The units that a table may give for its columns. */
#ifndef ETAWAKE_TABLES_UNIT_H
#define ETAWAKE_TABLES_UNIT_H

#include <stdbool.h>
#include <stddef.h>

#include "common/format.h"

/* The unit in which a deck takes the file's lengths. */
typedef enum point_lengths {
    POINTS_NORMALIZED,
    POINTS_IN_METRES,        /* into which other units are converted */
    POINTS_IN_PLASMA_LENGTHS /* so that a file with a unit of its own is refused */
} point_lengths;

typedef enum unit_kind {
    UNIT_NONE,
    UNIT_LENGTH,
    UNIT_ANGLE,
    UNIT_SPEED,
    UNIT_ENERGY,
    UNIT_UNKNOWN
} unit_kind;

/* A known one is factor * 10^decade metres, degrees, m/s or eV. */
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

/* The speed or energy that `text` can only be, in any usual spelling: "[km/s]", "m s^-1", "/ eV".
 * Any other name gives UNIT_UNKNOWN, and no name UNIT_NONE. */
column_unit unit_of_motion(const char *text);

/* The power of an energy in such a text: -1.5 for "m^-3 eV^-3/2", -1 for "1/eV", and 0 if it has
 * none or another. */
double unit_energy_power(const char *text);

/* "x [mm]", or the name alone without a unit. */
short_text unit_after_name(const char *name, const column_unit *unit);

static inline bool unit_is_known(const column_unit *unit)
{
    return unit->kind != UNIT_NONE && unit->kind != UNIT_UNKNOWN;
}

/* Whether numbers in it are other than metres, degrees, m/s or eV. */
static inline bool unit_scales(const column_unit *unit)
{
    return unit_is_known(unit) && (unit->decade != 0 || unit->factor != 1);
}

#endif
