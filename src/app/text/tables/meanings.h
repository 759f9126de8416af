/* What the columns of a distribution hold, by the names and units in its header. */
#ifndef ETAWAKE_TABLES_MEANINGS_H
#define ETAWAKE_TABLES_MEANINGS_H

#include "text/tables/table.h"

enum { FIRST, VALUE, ACROSS };

#define LAYOUTS "'v, f', 'energy, f', 'v_x, f' or 'v_x, v_perp, f'"

static inline size_t column_count(const table_layout *layout)
{
    return layout->has_z ? 3 : 2;
}

/* Splits a line below the header into the table's row. Returns whether it gives a unit under the
 * first coordinate's name, or says that it has none. */
bool meanings_split_units(text_table *table, const char *text);

/* Gives the layout the name of its values and the units of its coordinates. False after an error.
 */
bool meanings_settle(text_table *table, bool in_si);

#endif
