/* The columns that a sweep's table may have. */
#ifndef ETAWAKE_SWEEP_COLUMNS_H
#define ETAWAKE_SWEEP_COLUMNS_H

#include <stdbool.h>

#include "etawake.h"

typedef enum sweep_column {
    SWEEP_VALUE,
    SWEEP_VALUE2,
    SWEEP_MINIMUM_X,
    SWEEP_MINIMUM_PHI,
    SWEEP_MAXIMUM_X,
    SWEEP_MAXIMUM_PHI,
    SWEEP_SEARCHED_TO,
    SWEEP_MINIMUM_DISTANCE,
    SWEEP_MAXIMUM_DISTANCE,
    SWEEP_DIRECTION_X,
    SWEEP_DIRECTION_Y,
    SWEEP_DIRECTION_Z,
    SWEEP_DRAG_FORCE,
    SWEEP_DRAG_FORCE_Y,
    SWEEP_DRAG_FORCE_Z,
    SWEEP_ENERGY,
    SWEEP_STOPPING_POWER,
    SWEEP_SHARES, /* of the stopping power, by the deck's species */
    SWEEP_RANGE = SWEEP_SHARES + ETAWAKE_MAX_SPECIES,
    SWEEP_COMPUTE_SECONDS,
    SWEEP_WALL_SECONDS,
    SWEEP_MAX_ERROR,
    SWEEP_MISSED_POINTS,
    SWEEP_STATUS,
    SWEEP_WAVELENGTH, /* In the CSV, later columns come after `case`, so that none has moved. */
    SWEEP_FIT_EFFECT,
    SWEEP_DRAG_ERROR,
    SWEEP_DENSITY_CHANGE,
    SWEEP_CHARGE,
    SWEEP_ELECTRIC_FORCE,
    SWEEP_HALF_PERIOD_DRAG,
    SWEEP_HALF_PERIOD_ELECTRIC,
    SWEEP_GAS_DRIFT,
    SWEEP_GAS_COLLISION_RATE,
    SWEEP_SCALES, /* These are left out of the CSV, and listed only on request. */
    SWEEP_ELECTRON_DEBYE_LENGTH = SWEEP_SCALES,
    SWEEP_CHARGE_FACTOR,
    SWEEP_FLOW_SPEED,
    SWEEP_MACH,
    SWEEP_COUPLING,
    SWEEP_NONLINEAR_RADIUS,
    SWEEP_PEAK_OVER_TE,
    SWEEP_PEAK_OVER_FLOW_ENERGY,
    SWEEP_NONLINEAR_ACROSS,
    SWEEP_NONLINEAR_BEHIND,
    SWEEP_MASS_STOPPING_POWER,
    SWEEP_WARNING_COUNT,
    SWEEP_HAS_EXTREMA,
    SWEEP_COLUMNS
} sweep_column;

/* The columns that the search for extrema fills, in turn. */
enum { SWEEP_EXTREMA = SWEEP_DIRECTION_Z + 2 - SWEEP_MINIMUM_X };

static inline sweep_column sweep_extremum_column(int n)
{
    return n + 1 < SWEEP_EXTREMA ? (sweep_column)(SWEEP_MINIMUM_X + n) : SWEEP_WAVELENGTH;
}

/* In the column of the status, beside the exit statuses of cases that were run. */
enum { CASE_UNSTABLE = 2 };

typedef struct sweep_column_row {
    const char *name;
    const char *long_name;
    const char *units; /* in every deck that has the column */
    const char *in_si; /* or else these, in an SI deck */
} sweep_column_row;

/* The rows of the shares are empty. */
extern const sweep_column_row sweep_columns[SWEEP_COLUMNS];

static inline bool sweep_is_share(sweep_column column)
{
    return column >= SWEEP_SHARES && column < SWEEP_RANGE;
}

const char *sweep_column_name(sweep_column column);

#endif
