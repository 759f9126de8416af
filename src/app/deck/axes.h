/* From a deck's &grid to the problem's axes. */
#ifndef ETAWAKE_AXES_H
#define ETAWAKE_AXES_H

#include "deck/deck.h"
#include "grid/geometry.h"

/* Checks the ranges and sets the kind, ends and counts. Lists and point files are left alone. */
void axes_measure(deck_settings *deck, grid_geometry *built);

/* Copies the explicit lists, or reads the point file. The file's setting becomes an absolute path,
 * so that the resolved deck finds it from anywhere. */
void axes_fill(deck_settings *deck, grid_geometry *built, bool skip_points);

#endif
