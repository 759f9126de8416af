/* A Boltzmann solver writes pages of text and other tables around its distribution. So the header
 * alone says where the rows begin, and text after a rule or an empty line ends them. */
#include "text/tables/distribution.h"

#include <string.h>

#include "text/tables/meanings.h"
#include "text/tables/quantity.h"

enum { MOST_LINES_ABOVE = 200000 }; /* a solver may list its cross sections first */

typedef struct growing_column {
    double *values;
    etawake_word *words;
    arena_string texts; /* of the words in turn, each with its zero byte */
} growing_column;

typedef struct distribution_reader {
    text_table table;
    bool in_si;
    size_t most_rows;
    sighting partial; /* the last line that names only some of the columns needed */
    bool partial_has_value;
    sighting numbers; /* the first row that has no header */
    bool after_gap;
    sighting end;      /* the text that ended the rows */
    sighting past_end; /* the first row after that */
    bool given_up;
    size_t count;
    size_t capacity;
    growing_column columns[MOST_DISTRIBUTION_COLUMNS];
} distribution_reader;

static size_t place_in_row(const table_layout *layout, size_t which)
{
    return which == ACROSS ? layout->z_column : layout->columns[which];
}

static bool starts_with_number(const char *text)
{
    text += strspn(text, "\"'");
    return number_length(text, '.') > 0;
}

/* ---- Above the rows ---- */

/* A speed or an energy other than m/s and eV: "speeds in km/s", but not "at 5 keV". */
static void note_mention(text_table *table, const char *line, bool is_row)
{
    static const char gaps[] = " \t,;:=()[]{}\"'#!%.";
    bool after_number = false;
    for (const char *at = line + strspn(line, gaps); *at; at += strspn(at, gaps)) {
        short_text word = format_short("%.*s", (int)strcspn(at, gaps), at);
        column_unit unit = unit_of_motion(word.text);
        if (unit_scales(&unit) && word.text[1] && (is_row || !after_number)) {
            table->above.mention = table_sight(table, line);
            table->above.mentioned = unit;
        }
        after_number = starts_with_number(at);
        at += strcspn(at, gaps);
    }
}

static void read_title(distribution_reader *reader, const char *line, const char *start)
{
    text_table *table = &reader->table;
    table_preamble *above = &table->above;
    bool is_comment = line_is_comment(start);
    const char *text = is_comment ? line_comment_text(start) : line;
    bool is_row = !is_comment && starts_with_number(start);
    table_header header =
        is_row ? (table_header){0} : header_find(&table->row, text, quantity_read_header);
    bool has_header = above->header.rank > NAME_NONE;
    bool as_sure = header.rank >= above->header.rank && header.width <= above->header.width;
    if (header.rank > NAME_NONE &&
        (!has_header || !is_comment || (above->header_is_comment && as_sure))) {
        above->header = header;
        above->header_line = table_sight(table, line);
        above->header_is_comment = is_comment;
        above->below_header = above->units_line = (sighting){0};
    } else if (has_header && !is_row && meanings_split_units(table, text)) {
        preamble_keep_line(table, &above->units_line, &above->units_text, text);
    } else if (has_header && !is_comment) {
        if (!above->below_header.place.line) {
            preamble_keep_line(table, &above->below_header, &above->last_title_text, line);
        }
    } else if (is_row) {
        table_count(table, &reader->numbers, line);
    } else if (header.separator && !(is_comment && reader->partial.place.line) &&
               !reader->numbers.place.line) {
        reader->partial = table_sight(table, line);
        reader->partial_has_value = header.pair[VALUE].rank > NAME_NONE;
    }
    if (!is_row) {
        note_mention(table, line, false);
    }
}

/* With a number under one of the names, the line is a first row with a slip in it. */
static void refuse_below_header(text_table *table)
{
    const table_preamble *above = &table->above;
    const header_column *pair = above->header.pair;
    const char *line = above->last_title_text.text;
    row_split(&table->row, line, above->header.separator, ROW_PLAIN);
    bool has_first = row_is_numeric(&table->row, pair[FIRST].index);
    table->place = above->below_header.place;
    if (has_first != row_is_numeric(&table->row, pair[VALUE].index) &&
        table->row.width == above->header.width) {
        const header_column *bad = &pair[has_first ? VALUE : FIRST];
        cells_refuse(table, line, bad->index, excerpt(bad->name.text).text, NUMBER_INVALID);
    } else {
        diagnose_error(table->log, table->place,
                       "'%s' is neither a row of numbers for the header '%s' nor a row of units; "
                       "give a number for each name, or put # before a note",
                       above->below_header.text.text, above->header_line.text.text);
    }
}

static void refuse_without_rows(distribution_reader *reader)
{
    text_table *table = &reader->table;
    const table_preamble *above = &table->above;
    if (above->below_header.place.line) {
        refuse_below_header(table);
    } else if (above->header.rank > NAME_NONE) {
        diagnose_error(table->log, above->header_line.place,
                       "there are no rows below the header '%s'", above->header_line.text.text);
    } else if (reader->partial.place.line) {
        diagnose_error(table->log, reader->partial.place,
                       reader->partial_has_value
                           ? "'%s' names no speed or energy; name that column v if the plasma is "
                             "isotropic, v_x if it is along the motion, or energy"
                           : "'%s' names no values; name that column f if it is a phase-space "
                             "density, or dn if it counts particles per unit of speed or energy",
                       reader->partial.text.text);
    } else if (reader->numbers.place.line) {
        diagnose_error(table->log, reader->numbers.place,
                       "no header says what the columns of '%s' are; above it, put " LAYOUTS
                       ", with dn for f if it counts particles per unit of speed or energy",
                       reader->numbers.text.text);
    } else {
        diagnose_error(table->log, (text_place){.source = table->place.source},
                       "found no table; give a header such as " LAYOUTS ", and rows below it");
    }
}

/* At the first row. Returns whether the rows can be read. */
static bool settle_columns(distribution_reader *reader, const char *line)
{
    text_table *table = &reader->table;
    const table_layout *layout = &table->layout;
    const sighting *header = &table->above.header_line;
    if (table->above.below_header.place.line) {
        refuse_below_header(table);
        return false;
    }
    if (!layout->named) {
        diagnose_error(table->log, header->place,
                       "'%s' does not match the %zu columns below; give each column one name, as "
                       "in " LAYOUTS,
                       header->text.text, layout->width);
        return false;
    }
    note_mention(table, line, true);
    return meanings_settle(table, reader->in_si);
}

/* ---- The rows ---- */

static void add_row(distribution_reader *reader, const char *line, const double *numbers)
{
    const text_table *table = &reader->table;
    memory_arena *arena = table->row.copy.arena;
    bool grows = reader->count == reader->capacity;
    reader->capacity += grows ? reader->capacity / 2 + 1 : 0;
    for (size_t which = 0; which < column_count(&table->layout); which++) {
        growing_column *own = &reader->columns[which];
        if (grows) {
            own->values = arena_resize(arena, own->values, reader->capacity * sizeof *own->values);
            own->words = arena_resize(arena, own->words, reader->capacity * sizeof *own->words);
        }
        size_t column = place_in_row(&table->layout, which);
        const char *cell = row_cell(&table->row, column);
        own->values[reader->count] = numbers[which];
        own->words[reader->count].place = cells_place(table, line, column);
        own->texts.arena = arena;
        arena_string_add(&own->texts, cell, strlen(cell) + 1);
    }
    reader->count++;
}

static void read_row(distribution_reader *reader, const char *line)
{
    text_table *table = &reader->table;
    const table_layout *layout = &table->layout;
    double numbers[MOST_DISTRIBUTION_COLUMNS] = {0};
    if (!cells_read_pair(table, line, numbers)) {
        return;
    }
    if (layout->has_z) {
        number_status status =
            cells_number(&table->row, layout->z_column, &layout->z_unit, &numbers[ACROSS]);
        if (status != NUMBER_OK) {
            cells_refuse(table, line, layout->z_column, "v_perp", status);
            return;
        }
        cells_note_mark(table, line, layout->z_column);
    }
    if (reader->count == reader->most_rows) {
        diagnose_error(table->log, table->place,
                       "this row is over the limit of %zu; keep fewer, as a fit needs only enough "
                       "to show the shape",
                       reader->most_rows);
        reader->given_up = true;
        return;
    }
    add_row(reader, line, numbers);
}

/* How many of the layout's two columns hold numbers. */
static int count_numbers(text_table *table, const char *line)
{
    const table_layout *layout = &table->layout;
    row_split(&table->row, line, layout->separator, ROW_PLAIN);
    return row_is_numeric(&table->row, layout->columns[FIRST]) +
           row_is_numeric(&table->row, layout->columns[VALUE]);
}

static bool refuse_second_header(distribution_reader *reader, const char *line)
{
    text_table *table = &reader->table;
    reader->given_up = header_find(&table->row, line, quantity_read_header).rank == NAME_PLAIN;
    if (reader->given_up) {
        diagnose_error(table->log, table->place,
                       "a second table starts here, after that of line %u; save each run to a file "
                       "of its own, or remove all but one",
                       table->above.header_line.place.line);
    }
    return reader->given_up;
}

static void read_below(distribution_reader *reader, const char *line, const char *start)
{
    text_table *table = &reader->table;
    bool is_text = !starts_with_number(start) && count_numbers(table, line) == 0;
    if (is_text && refuse_second_header(reader, line)) {
        return;
    }
    if (reader->end.place.line) {
        if (count_numbers(table, line) == 2 && columns_line_up(&table->layout, &table->row)) {
            table_count(table, &reader->past_end, line);
        }
    } else if (is_text && reader->after_gap && *start != '#') {
        reader->end = table_sight(table, line);
    } else {
        read_row(reader, line);
    }
}

/* ---- The file ---- */

static bool read_line(void *context, const char *line, const char *start)
{
    distribution_reader *reader = context;
    text_table *table = &reader->table;
    bool is_comment = line_is_comment(start);
    if (line_is_empty(start)) {
        reader->after_gap = true;
        return table->layout.separator || table->place.line < MOST_LINES_ABOVE;
    }
    if (is_comment && (cells_note_comment(table, line, start) || table->layout.separator)) {
        return true;
    }
    if (table->layout.separator) {
        read_below(reader, line, start);
    } else if (is_comment || table->above.header.rank == NAME_NONE ||
               !columns_lay_out(table, line)) {
        read_title(reader, line, start);
        return table->place.line < MOST_LINES_ABOVE;
    } else if (settle_columns(reader, line)) {
        read_row(reader, line);
    } else {
        return false;
    }
    reader->after_gap = false;
    return !reader->given_up;
}

static distribution_column finish_column(const distribution_reader *reader, size_t which)
{
    const text_table *table = &reader->table;
    const growing_column *own = &reader->columns[which];
    const etawake_word **words = (const etawake_word **)arena_new(
        table->row.copy.arena, reader->count * sizeof(etawake_word *));
    const char *text = own->texts.text;
    for (size_t row = 0; row < reader->count; row++, text += strlen(text) + 1) {
        own->words[row].text = text;
        words[row] = &own->words[row];
    }
    return (distribution_column){which == ACROSS ? "v_perp" : table->layout.names[which],
                                 table->above.header_line.place, own->values, words};
}

distribution_table distribution_read(FILE *file, const char *name, bool in_si, size_t most_rows,
                                     memory_arena *arena, diagnostics *log)
{
    distribution_reader reader = {{.log = log,
                                   .item = "sample",
                                   .has_tail = true,
                                   .place = {name, 0, 1},
                                   .row.copy.arena = arena},
                                  .in_si = in_si,
                                  .most_rows = most_rows};
    text_table *table = &reader.table;
    size_t errors = log->errors;
    if (cells_read_lines(table, file, read_line, &reader) && !table->layout.separator) {
        refuse_without_rows(&reader);
    }
    if (reader.past_end.place.line && !reader.given_up) {
        diagnose_error(log, reader.end.place,
                       "'%s' ends the table, but more rows follow from line %u; put # before it if "
                       "they belong to the table, and otherwise remove them",
                       reader.end.text.text, reader.past_end.place.line);
    }
    cells_warn_of_comments(table);
    distribution_table read = {.rows = reader.count};
    while (log->errors == errors && reader.count > 0 && read.count < column_count(&table->layout)) {
        read.columns[read.count] = finish_column(&reader, read.count);
        read.count++;
    }
    return read;
}
