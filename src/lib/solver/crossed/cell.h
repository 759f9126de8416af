/* One band on one cell: its series, and how far it can be trusted. */
#ifndef ETAWAKE_CROSSED_CELL_H
#define ETAWAKE_CROSSED_CELL_H

#include "solver/crossed/problem.h"

/* The cell begins at `index` sides from the charge, along each axis. */
typedef struct cell_key {
    zone_key zone;
    int index[SPACE_AXES];
} cell_key;

/* What the band changes by: with sparser nodes, and with a narrower window along the field and
 * across it. In a band that is wider across, the second is to be added to that of the band before.
 */
typedef enum change_kind { SPARSER, NARROWER_ALONG, NARROWER_ACROSS, CHANGE_KINDS } change_kind;

/* The largest change is kept for each of this many boxes along each side. */
enum { CELL_BOXES = 4 };

typedef struct band_cell {
    cell_key key;
    bool tried;
    cell_series series; /* without terms if its zone has too many nodes */
    double tail;        /* the error of the series */
    float change[CHANGE_KINDS][CELL_BOXES][CELL_BOXES][CELL_BOXES];
} band_cell;

/* Tables of a cell's points, with a row for each place along the field. */
matrix cell_table_new(void);

void cell_take_change(const crossed_problem *problem, matrix values, change_kind kind,
                      band_cell *cell);

/* Overwrites both tables. False if memory runs out. */
bool cell_take_values(const crossed_problem *problem, matrix values, matrix spare, band_cell *cell);

/* At a place in [-1, 1]^3. It is infinite if the band is not finite. */
double cell_change(const band_cell *cell, change_kind kind, const double place[static SPACE_AXES]);

#endif
