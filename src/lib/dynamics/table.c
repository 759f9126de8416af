/* A table's memory, and the public calls that describe and free one. */
#include "dynamics/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/abi_struct.h"

/* More slots would leave the cache, and so cost more than the forks that they save. */
enum { MOST_SLOTS = 128 };

/* realloc would lose the cells' alignment. */
bool table_resize(etawake_table *table, size_t cell_count, size_t fork_count)
{
    table_fork *forks = realloc(table->forks, fork_count * sizeof *forks);
    table->forks = forks != NULL ? forks : table->forks;
    size_t bytes = table_cell_bytes(table->degree);
    cell_values *cells = aligned_alloc(sizeof *cells, (cell_count > 0 ? cell_count : 1) * bytes);
    if (cells == NULL) {
        return false;
    }
    if (table->cells != NULL) {
        memcpy(cells, table->cells, table->info.cells * bytes);
    }
    free(table->cells);
    table->cells = cells;
    return forks != NULL;
}

static table_link link_of_slot(const etawake_table *table, int row, int column)
{
    const int low[TABLE_AXES] = {row, column};
    table_link link = FIRST_FORK;
    while (link <= FIRST_FORK) {
        const table_fork *fork = &table->forks[FIRST_FORK - link];
        double middle = fork->middle * table->slots_a_unit;
        if (middle > low[fork->axis] && middle < low[fork->axis] + 1) {
            break;
        }
        link = fork->halves[low[fork->axis] >= middle];
    }
    return link;
}

static bool has_fork_within_slot(const etawake_table *table, int slots_a_unit)
{
    bool has = false;
    for (size_t n = 0; n < table->fork_count && !has; n++) {
        double middle = table->forks[n].middle * slots_a_unit;
        has = middle != floor(middle);
    }
    return has;
}

static size_t count_bytes(const etawake_table *table, int slots_a_unit)
{
    return sizeof *table + table->info.cells * table_cell_bytes(table->degree) +
           table->fork_count * sizeof(table_fork) + table_slot_bytes(slots_a_unit);
}

int table_most_slots(const etawake_table *table, size_t max_bytes)
{
    int slots = MOST_SLOTS;
    while (slots > FEWEST_SLOTS && count_bytes(table, slots) > max_bytes) {
        slots /= 2;
    }
    return slots;
}

bool table_index(etawake_table *table, int most_slots)
{
    int side = FEWEST_SLOTS;
    while (side < MOST_SLOTS && 2 * side <= most_slots && has_fork_within_slot(table, side)) {
        side *= 2;
    }
    table->slots_a_unit = side;
    table->info.bytes = count_bytes(table, side);
    table->slots = malloc(table_slot_bytes(side));
    for (int n = 0; table->slots != NULL && n < (int)TABLE_INFINITY * side * side; n++) {
        table->slots[n] = link_of_slot(table, n / side, n % side);
    }
    return table->slots != NULL;
}

etawake_code table_take_plan(etawake_table *table, const etawake_plan *plan,
                             const thread_team *team, etawake_error *error)
{
    const plan_changes changes = {table->info.tolerance, ETAWAKE_ELECTRIC, .team = *team};
    table->instruction_set = plan_task(plan)->instruction_set;
    return plan_derive(plan, &changes, &table->plan, error);
}

void etawake_table_free(etawake_table *table)
{
    if (table != NULL) {
        etawake_plan_free(table->plan);
        free((void *)table->info.note);
        free(table->slots);
        free(table->cells);
        free(table->forks);
        free(table);
    }
}

etawake_code etawake_table_describe(const etawake_table *table, etawake_table_info *info,
                                    etawake_error *error)
{
    if (table == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the table is NULL");
    }
    etawake_table_info own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_table_info, is_full),
                                        info, "etawake_table_info", error);
    if (code == ETAWAKE_OK) {
        own = table->info;
        own.size = info->size;
        own.note = own.note != NULL ? own.note : "";
        abi_struct_write(info, &own, sizeof own);
    }
    return code;
}
