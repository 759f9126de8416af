/* Cell lists, by which each charge meets only those that may lie within the cut-off.
 *
 * Space is cut into cells at least a cut-off wide, and the charges are sorted by their cell. Along
 * an axis that does not repeat, cells that are far apart may share an index. That keeps their
 * number in proportion to the charges', however those are scattered, and only adds pairs to be
 * tried. */
#ifndef ETAWAKE_NEIGHBOURS_H
#define ETAWAKE_NEIGHBOURS_H

#include "dynamics/force_sum.h"

/* The cells' own axes. A column has one place on each of the first two. */
enum { OUTER, MIDDLE, INNER };

typedef struct cell_lists {
    size_t sides[3];  /* each is 1, or at least 3 so that a cell's two neighbours differ */
    uint32_t *starts; /* the first charge of each cell, and then their number */
} cell_lists;

/* Sorts the charges of a sum that has a cut-off. False if memory runs out. The caller frees
 * `starts`. */
bool neighbours_sort(force_sum *sum, cell_lists *lists);

typedef struct charge_range {
    size_t first;
    size_t end;
} charge_range;

enum { MOST_RANGES = 10 };

/* The charges of a cell, and of the half of its neighbours that comes after it. So each pair is met
 * once. The first range begins with the cell's own charges. Returns how many ranges there are. */
int neighbours_of(const cell_lists *lists, size_t cell, charge_range ranges[static MOST_RANGES]);

/* Columns of one colour have no neighbours in common, so threads may add their forces at once. */
enum { COLUMN_COLOURS = 15 };
int neighbours_colour(const cell_lists *lists, size_t column);

#endif
