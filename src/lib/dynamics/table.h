/* The table of forces: a tree that halves the rectangle of table_cell.h until each cell meets the
 * tolerance, or is left to the solver. */
#ifndef ETAWAKE_TABLE_H
#define ETAWAKE_TABLE_H

#include "dynamics/table_cell.h"
#include "solver/solver.h"

/* A place in the tree: the index of a cell, SOLVER_CELL, or FIRST_FORK minus that of a fork. */
typedef int32_t table_link;
enum { SOLVER_CELL = -1, FIRST_FORK = -2 };

/* Fork 0 is the root, which parts the cells within the radius from those beyond. A fork comes
 * before any that its halves name. */
typedef struct table_fork {
    double middle;
    table_axis axis;
    table_link halves[2];
} table_fork;

struct etawake_table {
    etawake_table_info info;
    etawake_plan *plan; /* for the pairs that no cell holds; NULL in one loaded without a plan */
    isa instruction_set;
    bool rotated;
    axes3 axes; /* if so, those on which the cells lie */
    int degree;
    cell_values *cells;
    size_t fork_count;
    table_fork *forks;

    /* A search starts from one of this many equal slots to a unit of each coordinate. Each has the
     * deepest link that holds all of it, which is mostly a cell. */
    int slots_a_unit;
    table_link *slots;
};

enum { FEWEST_SLOTS = 32 };

static inline size_t table_slot_bytes(int slots_a_unit)
{
    return (size_t)TABLE_INFINITY * (size_t)slots_a_unit * (size_t)slots_a_unit *
           sizeof(table_link);
}

static inline size_t table_cell_bytes(int degree)
{
    return (size_t)cell_length(degree) * sizeof(cell_values);
}

/* Makes room for this many cells and forks, and keeps those that it has. False if memory runs out.
 */
bool table_resize(etawake_table *table, size_t cell_count, size_t fork_count);

/* The most slots to a unit that keep a finished tree within that size. */
int table_most_slots(const etawake_table *table, size_t max_bytes);

/* Gives it as many slots as serve it, up to that many to a unit, and sets info.bytes. */
bool table_index(etawake_table *table, int most_slots);

/* Gives it a plan like this one, for the pairs that no cell holds. */
etawake_code table_take_plan(etawake_table *table, const etawake_plan *plan,
                             const thread_team *team, etawake_error *error);

static inline etawake_code table_lacks_memory(etawake_error *error)
{
    return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the table of forces");
}

#endif
