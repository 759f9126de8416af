#include "text/tables/meanings.h"

#include <string.h>

#include "text/tables/quantity.h"

static const header_column *named_column(const table_header *header, size_t which)
{
    return which == ACROSS ? &header->z : &header->pair[which];
}

bool meanings_split_units(text_table *table, const char *text)
{
    const table_header *header = &table->above.header;
    row_split(&table->row, text, header->separator, ROW_PLAIN);
    const char *cell = row_cell(&table->row, header->pair[FIRST].index);
    column_unit unit = unit_of_motion(cell);
    bool aligned = table->row.width == header->width ||
                   (table->row.width < header->width &&
                    (header->separator != ' ' || header->pair[FIRST].index == 0));
    return aligned &&
           (unit_is_known(&unit) || (*cell && unit.kind == UNIT_NONE &&
                                     !row_is_numeric(&table->row, header->pair[VALUE].index)));
}

static void check_names(const text_table *table)
{
    const table_header *header = &table->above.header;
    const sighting *line = &table->above.header_line;
    short_text first = excerpt(header->pair[FIRST].name.text);
    for (size_t which = 0; which < column_count(&table->layout); which++) {
        const header_column *column = named_column(header, which);
        if (column->mentions > 1) {
            diagnose_error(table->log, line->place,
                           "'%s' has %d columns like '%s'; rename those that are not to be used",
                           line->text.text, column->mentions, excerpt(column->name.text).text);
        }
    }
    if (header->stray.mentions > 0) {
        diagnose_error(table->log, line->place,
                       "the columns '%s' and '%s' do not go together; a table has " LAYOUTS
                       ", so rename a column that is not to be used",
                       first.text, excerpt(header->stray.name.text).text);
    }
}

static bool same_scale(const column_unit *one, const column_unit *other)
{
    return one->kind == other->kind && one->decade == other->decade && one->factor == other->factor;
}

/* A row of units stands in for those that the names lack. `line` is set to the one that counts. */
static column_quantity find_quantity(text_table *table, size_t which, const sighting **line)
{
    const table_preamble *above = &table->above;
    const header_column *column = named_column(&above->header, which);
    column_quantity found = quantity_named(column->name.text);
    bool has_row =
        above->units_line.place.line && meanings_split_units(table, above->units_text.text);
    const char *cell = has_row ? row_cell(&table->row, column->index) : "";
    column_unit own = unit_of_motion(found.unit.text);
    column_unit given = unit_of_motion(cell);
    *line = &above->header_line;
    if (own.kind == UNIT_NONE && given.kind != UNIT_NONE) {
        quantity_set_unit(&found, cell);
        *line = &above->units_line;
    } else if (unit_is_known(&given) && !same_scale(&own, &given)) {
        diagnose_error(table->log, above->units_line.place,
                       "'%s' gives %s in %s, but the header gives it in %s; keep one",
                       above->units_line.text.text, found.key, given.name, own.name);
    }
    return found;
}

/* The unit to convert a coordinate from. */
static column_unit take_unit(text_table *table, size_t which, bool in_si)
{
    const sighting *line = NULL;
    column_quantity found = find_quantity(table, which, &line);
    column_unit unit = unit_of_motion(found.unit.text);
    bool is_energy = strcmp(found.key, "energy") == 0;
    unit_kind kind = is_energy ? UNIT_ENERGY : UNIT_SPEED;
    if (unit.kind != kind && (in_si ? unit.kind != UNIT_NONE : unit_is_known(&unit))) {
        diagnose_error(table->log, line->place,
                       "'%s' gives %s in the unit %s, which cannot be converted; convert the "
                       "column yourself to %s",
                       line->text.text, found.key, unit.name,
                       is_energy ? "eV, keV or J" : "m/s, cm/s or km/s");
    } else if (!in_si && unit.kind == kind && which == FIRST) {
        diagnose_warning(table->log, line->place,
                         "'%s' gives the unit %s, but the deck's units are normalized, so the "
                         "numbers are taken as they are%s; for %s in %s, use units = 'si'",
                         line->text.text, unit.name, is_energy ? ", for v^2/2" : "",
                         is_energy ? "energies" : "speeds", unit.name);
    } else if (in_si && unit.kind == UNIT_NONE && which == FIRST &&
               table->above.mentioned.kind == kind &&
               (table->above.mention.place.line != table->above.header_line.place.line ||
                strchr(table->above.header_line.text.text, ':'))) {
        diagnose_warning(
            table->log, table->above.mention.place,
            "'%s' mentions %s, but %s is taken in %s; give its unit in the header, as in %s",
            table->above.mention.text.text, table->above.mentioned.name, found.key,
            is_energy ? "eV" : "m/s", unit_after_name(found.key, &table->above.mentioned).text);
    }
    return in_si && unit.kind == kind ? unit : (column_unit){.kind = UNIT_NONE};
}

static void take_value_name(text_table *table)
{
    const sighting *line = NULL;
    column_quantity found = find_quantity(table, VALUE, &line);
    short_text name = excerpt(table->above.header.pair[VALUE].name.text);
    const char *first = table->layout.names[FIRST];
    bool along_x = found.per && strcmp(found.per, "v") == 0 && strcmp(first, "v_x") == 0 &&
                   !table->layout.has_z;
    if (found.role == ROLE_EITHER) {
        diagnose_error(table->log, line->place,
                       "the name '%s' has two meanings in the literature; write 'f' or 'EEDF "
                       "(eV-3/2)' if a Maxwellian would be exp(-E/T), or 'dn' or 'EEDF (eV-1)' if "
                       "it would be sqrt(E) exp(-E/T)",
                       name.text);
    } else if (found.per && strcmp(found.per, first) != 0 && !along_x) {
        diagnose_error(table->log, line->place,
                       "'%s' counts particles per unit of %s, but the table's coordinate is %s; "
                       "give the column %s in its place",
                       name.text, found.per, first, found.per);
    }
    table->layout.names[VALUE] = found.key;
}

bool meanings_settle(text_table *table, bool in_si)
{
    table_layout *layout = &table->layout;
    const sighting *header = &table->above.header_line;
    size_t errors = table->log->errors;
    check_names(table);
    take_value_name(table);
    layout->units[FIRST] = take_unit(table, FIRST, in_si);
    if (layout->has_z) {
        layout->z_unit = take_unit(table, ACROSS, in_si);
        if (table->log->errors == errors && layout->z_unit.kind != layout->units[FIRST].kind &&
            (layout->z_unit.kind == UNIT_NONE || layout->units[FIRST].kind == UNIT_NONE) &&
            (unit_scales(&layout->z_unit) || unit_scales(&layout->units[FIRST]))) {
            diagnose_error(table->log, header->place,
                           "'%s' gives a unit for only one of %s and v_perp; give one for each",
                           header->text.text, layout->names[FIRST]);
        }
    }
    return table->log->errors == errors;
}
