/* The table of forces: a tree that halves the square of table_cell.h until each cell meets the
 * tolerance, or is left to the solver. */
#ifndef ETAWAKE_TABLE_H
#define ETAWAKE_TABLE_H

#include "analysis/forces.h"
#include "analysis/table_cell.h"

/* A place in the tree: the index of a cell, SOLVER_CELL, or FIRST_FORK minus that of a fork. */
typedef int32_t table_link;
enum { SOLVER_CELL = -1, FIRST_FORK = -2 };

typedef struct table_fork {
    double middle;
    table_axis axis;
    table_link halves[2];
} table_fork;

/* A search starts from one of this many equal slots along each axis. Most lie within one cell. */
enum { TABLE_SLOTS = 64 };

struct etawake_table {
    etawake_table_info info;
    etawake_plan *plan; /* for the pairs that no cell holds */
    bool rotated;
    axes3 axes; /* if so, those on which the cells lie */
    table_cell *cells;
    table_fork *forks;
    table_link slots[TABLE_SLOTS][TABLE_SLOTS]; /* the deepest link that holds all of each */
};

/* Takes charge i with the `count` <= FORCE_RUN charges from `first` on. Returns the pairs that no
 * cell holds, as bits, which are the same whichever charge of a pair is i. With `add`, it adds both
 * forces of every other pair, on the axes of a rotated table. */
typedef uint64_t table_kernel(const etawake_table *table, const force_sum *sum, size_t i,
                              size_t first, int count, bool add);
KERNEL_DECLARE(table_kernel, table_take_run);

#endif
