/* Which columns of a table are read, and the units of a point file's. */
#include <string.h>

#include "text/tables/table.h"
#include "util/text.h"

/* A row with a cell too many or too few may have shifted, as decimal commas make it. Notes after
 * the numbers can be as ragged as they like. */
bool columns_line_up(const table_layout *layout, const table_row *row)
{
    bool leading = layout->columns[0] + layout->columns[1] == 1;
    if (row->width > layout->width) {
        return leading ? !row_is_numeric(row, layout->width) : !*row->cells[layout->width];
    }
    return row->width == layout->width || (layout->named && layout->separator != ' ' && leading) ||
           (leading && row->width >= layout->numeric_width);
}

/* A line with a plain x and y is the header whatever follows. Any other must have a name for each
 * column, or may be a sentence. */
static bool header_applies(const table_preamble *above, const table_row *row)
{
    const table_header *header = &above->header;
    if (header->rank == NAME_NONE || header->width == row->width) {
        return header->rank > NAME_NONE;
    }
    return !above->header_is_comment &&
           ((header->rank == NAME_PLAIN && !header->polar) || header->width + 1 == row->width ||
            (header->separator != ' ' && header->separator == row->separator));
}

/* The layout of this row if the header starts at column `labels`, or else one with no separator. */
static table_layout propose(const table_preamble *above, const table_row *row, size_t labels)
{
    const table_header *header = &above->header;
    bool named = header_applies(above, row);
    table_layout layout = {row->separator,
                           named,
                           named && header->polar,
                           labels,
                           .names = {header->pair[0].key, header->pair[1].key},
                           .has_z = named && header->z.rank > NAME_NONE,
                           .z_column = labels + header->z.index,
                           .z_unit = header->z.unit,
                           .width = named ? labels + header->width : row->width};
    if (labels > 0 && (!named || layout.width != row->width)) {
        return (table_layout){0};
    }
    for (size_t axis = 0; axis < 2; axis++) {
        layout.columns[axis] = named ? labels + header->pair[axis].index : axis;
        if (!row_is_numeric(row, layout.columns[axis])) {
            return (table_layout){0};
        }
    }
    for (size_t column = 0; column < row->width; column++) {
        layout.numeric_width = row_is_numeric(row, column) ? column + 1 : layout.numeric_width;
    }
    return layout;
}

/* R and pandas write a label before each row, and no name above it. A bare number may as well be x,
 * and before a comma it may be the whole part of x, so it is a label only if nothing else fits. */
static bool try_layout(text_table *table)
{
    const table_row *row = &table->row;
    table_layout plain = propose(&table->above, row, 0);
    table_layout labelled = propose(&table->above, row, 1);
    bool plain_fits = plain.separator && columns_line_up(&plain, row);
    const char *label = row_cell(row, 0);
    bool whole = *label && !label[strspn(label, "0123456789")];
    bool surely_label =
        !row_is_numeric(row, 0) || (row->first_quoted && whole && row->quoted < row->width);
    labelled.counted = !surely_label && !row->first_quoted;
    bool may_be_label = whole && (row->first_quoted || row->separator != ',');
    bool shifted = labelled.separator &&
                   (plain_fits ? surely_label && row->first_quoted : surely_label || may_be_label);
    table->layout = shifted ? labelled : plain;
    if (labelled.separator && (shifted ? labelled.counted : plain_fits && whole)) {
        diagnose_warning(table->log, table->place,
                         "the rows have one column more than the header, and their first column is "
                         "taken as %s; give every column a name",
                         shifted ? "the row's number" : "the first that the header names");
    }
    return table->layout.separator;
}

/* ---- Names ---- */

static void check_named(text_table *table)
{
    const table_header *header = &table->above.header;
    const sighting *line = &table->above.header_line;
    const header_column *pair = header->pair;
    bool twice = pair[0].mentions > 1 || pair[1].mentions > 1;
    if (twice && header->rank == NAME_PLAIN && !header->polar) {
        diagnose_error(table->log, line->place, "'%s' names x or y twice; rename the other column",
                       line->text.text);
    } else if (twice || header->rank == NAME_QUALIFIED) {
        const char *first = layout_coordinate(&table->layout, 0);
        const char *second = layout_coordinate(&table->layout, 1);
        diagnose_warning(table->log, line->place,
                         "the columns '%s' and '%s' are taken as %s and %s; to choose, name two "
                         "columns '%s' and '%s'",
                         excerpt(pair[0].name.text).text, excerpt(pair[1].name.text).text, first,
                         second, unit_after_name(first, &pair[0].unit).text,
                         unit_after_name(second, &pair[1].unit).text);
    }
}

/* Returns whether it had anything to say of a header that does not apply. */
static bool check_unused(text_table *table)
{
    const table_header *header = &table->above.header;
    const sighting *line = &table->above.header_line;
    bool displaced = false;
    bool twice = false;
    for (size_t axis = 0; axis < 2; axis++) {
        const header_column *column = &header->pair[axis];
        bool counts = header->rank > NAME_NONE || column->rank == NAME_PLAIN;
        displaced |= counts && (column->index != axis || header->polar);
        twice |= counts && column->mentions > 1;
    }
    if (header->rank > NAME_NONE && displaced) {
        diagnose_warning(table->log, line->place,
                         "'%s' does not match the columns below, so x and y are the first two; to "
                         "choose, give each column one name",
                         line->text.text);
        return true;
    }
    if (header->width == table->layout.width && (displaced || twice)) {
        diagnose_error(table->log, line->place,
                       "'%s' names only one of x and y; name both, or put # before a title",
                       line->text.text);
        return true;
    }
    return false;
}

/* The last title, if it could be a header for these rows. Otherwise its width is 0. */
static table_header find_unknown_header(text_table *table)
{
    const table_layout *layout = &table->layout;
    if (!table->above.last_title.place.line) {
        return (table_header){0};
    }
    for (const char *separator = ROW_SEPARATORS; *separator; separator++) {
        row_split(&table->row, table->above.last_title_text.text, *separator, ROW_NO_COMMENTS);
        table_header header = header_read(&table->row);
        bool same = *separator == layout->separator && *separator != ' ';
        bool labelled = header.width + 1 == layout->width && *separator == layout->separator;
        bool hint = strncmp(row_cell(&table->row, 0), "sep=", strlen("sep=")) == 0; /* Excel's */
        if (header.width > 1 && !hint && (same || labelled || header.width == layout->width)) {
            return header;
        }
    }
    return (table_header){0};
}

/* ---- Units ---- */

/* Between blanks a column without a unit leaves no cell, so two alone are the coordinates'. */
static bool read_units_row(text_table *table, column_unit units[static 2])
{
    const table_layout *layout = &table->layout;
    const table_row *row = &table->row;
    for (const char *separator = ROW_SEPARATORS; *separator; separator++) {
        row_split(&table->row, table->above.units_text.text, *separator, ROW_PLAIN);
        size_t missing = row->width + layout->labels == layout->width ? layout->labels : 0;
        bool aligned = *separator != ' ' || row->width + missing == layout->width;
        for (size_t axis = 0; axis < 2; axis++) {
            size_t column = row->width == 2 ? layout->columns[axis] > layout->columns[1 - axis]
                                            : layout->columns[axis] - missing;
            units[axis] = unit_declared(row_cell(row, column));
        }
        if ((aligned || row->width == 2) && unit_is_known(&units[0]) && unit_is_known(&units[1])) {
            if (aligned && row->width > 2 && layout->has_z && layout->z_unit.kind == UNIT_NONE) {
                table->layout.z_unit = unit_declared(row_cell(row, layout->z_column - missing));
            }
            return true;
        }
    }
    return false;
}

/* Puts a row of units in place of those that the names give, and `line` at it. */
static void add_units_row(text_table *table, column_unit units[static 2], const sighting **line)
{
    const sighting *own = &table->above.units_line;
    column_unit given[2];
    if (!own->place.line) {
        return;
    }
    if (!read_units_row(table, given)) {
        diagnose_warning(table->log, own->place,
                         "the units '%s' do not line up with the coordinates, and are not used; "
                         "move them into the header, as in x [mm]",
                         own->text.text);
        return;
    }
    for (size_t axis = 0; axis < 2; axis++) {
        if (unit_is_known(&units[axis]) && (units[axis].decade != given[axis].decade ||
                                            units[axis].factor != given[axis].factor)) {
            diagnose_error(table->log, own->place,
                           "'%s' gives %s in %s, but the header gives it in %s; keep one",
                           own->text.text, layout_coordinate(&table->layout, axis),
                           given[axis].name, units[axis].name);
            return;
        }
        units[axis] = given[axis];
    }
    *line = own;
}

/* Brackets after a plain name hold its unit, unless they hold a remark in a comment. */
static bool is_surely_unit(const text_table *table, const column_unit *unit)
{
    const table_preamble *above = &table->above;
    bool remark =
        above->header_is_comment && strchr(unit->name, ' ') && !strpbrk(unit->name, "0123456789");
    return table->layout.named && above->header.rank == NAME_PLAIN && !remark;
}

bool columns_refuse_unit(const text_table *table, const column_unit *unit, const sighting *line)
{
    bool refused = table->lengths == POINTS_IN_PLASMA_LENGTHS && unit->kind == UNIT_LENGTH;
    if (refused) {
        diagnose_error(table->log, line->place,
                       "'%s' gives the unit %s, but &grid's lengths names another; remove lengths "
                       "if the points are in %s, and otherwise remove the unit here",
                       line->text.text, unit->name, unit->name);
    }
    return refused;
}

/* Returns false after a message. */
static bool take_unit(text_table *table, size_t axis, const column_unit *unit, const sighting *line)
{
    const char *name = layout_coordinate(&table->layout, axis);
    bool angle = table->layout.polar && axis == 1;
    if (!angle && columns_refuse_unit(table, unit, line)) {
        return false;
    }
    if (unit->kind == (angle ? UNIT_ANGLE : UNIT_LENGTH) && (angle || table_is_in_metres(table))) {
        table->layout.units[axis] = *unit;
    } else if (unit->kind == UNIT_LENGTH && !angle) {
        diagnose_warning(table->log, line->place,
                         "'%s' gives the unit %s, but the deck's units are normalized, so the "
                         "numbers are taken as they are; for lengths in %s, use units = 'si'",
                         line->text.text, unit->name, unit->name);
        return false;
    } else if (unit->kind != UNIT_NONE && (angle || table_is_in_metres(table))) {
        const char *known = angle ? "deg or rad" : "m, cm, mm, um or nm";
        if (is_surely_unit(table, unit)) {
            diagnose_error(table->log, line->place,
                           "'%s' gives %s in the unit %s, which cannot be converted; convert the "
                           "column yourself to %s",
                           line->text.text, name, unit->name, known);
        } else {
            diagnose_warning(table->log, line->place,
                             "'%s' gives %s in the unit %s, which cannot be converted, so it is "
                             "taken in %s; convert the column yourself to %s",
                             line->text.text, name, unit->name, angle ? "degrees" : "metres",
                             known);
        }
        return false;
    }
    return true;
}

static void choose_units(text_table *table, const header_column pair[static 2],
                         const sighting *line)
{
    const table_preamble *above = &table->above;
    column_unit units[2] = {pair[0].unit, pair[1].unit};
    add_units_row(table, units, &line);
    bool quiet = take_unit(table, 0, &units[0], line);
    if (quiet || table->layout.polar || (table_is_in_metres(table) && unit_is_known(&units[1]))) {
        quiet &= take_unit(table, 1, &units[1], line);
    }
    for (size_t axis = 0; axis < 2 && !table->layout.polar; axis++) {
        if (unit_scales(&table->layout.units[axis]) && units[1 - axis].kind == UNIT_NONE) {
            diagnose_error(table->log, line->place,
                           "'%s' gives %s in %s, but no unit for %s; give one for each",
                           line->text.text, layout_coordinate(&table->layout, axis),
                           units[axis].name, layout_coordinate(&table->layout, 1 - axis));
        }
    }
    if (quiet && table->lengths != POINTS_NORMALIZED && units[0].kind == UNIT_NONE &&
        units[1].kind != UNIT_LENGTH && above->mention.place.line &&
        !above->units_line.place.line &&
        (above->mention.place.line != line->place.line ||
         (above->header_is_comment && strchr(line->text.text, ':')))) {
        diagnose_warning(
            table->log, above->mention.place,
            "'%s' mentions %s, but the points are taken in %s their unit in a header, as in %s",
            above->mention.text.text, above->mentioned.name, table_unit_taken(table),
            layout_names_in(&table->layout, &above->mentioned).text);
    }
}

static void check_columns(text_table *table)
{
    const table_preamble *above = &table->above;
    if (table->layout.named) {
        check_named(table);
        choose_units(table, above->header.pair, &above->header_line);
        return;
    }
    table_header unknown = check_unused(table) ? (table_header){0} : find_unknown_header(table);
    if (unknown.width > 0) {
        diagnose_warning(table->log, above->last_title.place,
                         "the first two columns, '%s' and '%s', are taken as x and y%s; to choose, "
                         "name two columns '%s' and '%s'%s, or r and psi",
                         excerpt(unknown.leading[0].name.text).text,
                         excerpt(unknown.leading[1].name.text).text,
                         table->layout.width > 2 ? ", and the rest are ignored" : "",
                         unit_after_name("x", &unknown.leading[0].unit).text,
                         unit_after_name("y", &unknown.leading[1].unit).text,
                         table->layout.width > 2 ? " and perhaps a third z" : "");
        table->ignored.reported = true;
    }
    const sighting none = {0};
    choose_units(table, unknown.leading, unknown.width > 0 ? &above->last_title : &none);
}

bool columns_lay_out(text_table *table, const char *line)
{
    for (row_reading reading = ROW_PLAIN; reading < ROW_READINGS; reading++) {
        for (const char *separator = ROW_SEPARATORS; *separator; separator++) {
            /* In "1 234 ; 5" the blank groups thousands. */
            bool plausible = *separator != ' ' || line[strcspn(line, ";#!\"")] != ';';
            if (plausible && row_split(&table->row, line, *separator, reading) &&
                try_layout(table)) {
                return true;
            }
        }
    }
    return false;
}

bool columns_find(text_table *table, const char *line)
{
    if (!columns_lay_out(table, line)) {
        return false;
    }
    size_t errors = table->log->errors;
    preamble_check_titles(table);
    if (table->log->errors == errors) {
        check_columns(table);
        table->ignored.reported |= ignored_check_numbered_row(table, line);
    }
    return true;
}
