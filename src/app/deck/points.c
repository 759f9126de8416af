#include "deck/points.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "deck/row.h"
#include "util/text.h"

enum {
    LONGEST_LINE = 1 << 20,
    MAX_TITLE_LINES = 100, /* a file with more is no table, and is not read to its end */
    SEPARATOR_COUNT = sizeof ROW_SEPARATORS - 1
};

static const char *const axis_names[2] = {"x", "y"};

/* A line or cell to point at later. Its place has line 0 until there is one. */
typedef struct sighting {
    text_place place;
    short_text text;
} sighting;

typedef struct point_table {
    diagnostics *log;
    bool metres;
    text_place place; /* the start of the current line */
    table_row row;
    point_list points;
    size_t capacity;

    /* Above the first row. */
    row_header header;
    sighting header_line;
    bool header_is_comment;
    sighting below_header;
    sighting titles[SEPARATOR_COUNT];     /* the last that has a number where x or y would be */
    size_t title_widths[SEPARATOR_COUNT]; /* its width; 0 if it is surely meant as a row */
    unsigned title_count;

    /* Fixed by the first row. */
    char separator;
    size_t columns[2];
    size_t width;
    size_t numeric_width; /* up to its last number */
    bool named;

    sighting marks[2]; /* the first decimal point and the first decimal comma */
    bool mark_is_decimal[2];
} point_table;

static sighting sight(const point_table *table, const char *text)
{
    return (sighting){table->place, excerpt(text)};
}

static text_place cell_place(const point_table *table, const char *line, size_t column)
{
    const table_row *row = &table->row;
    size_t offset =
        column < row->width ? (size_t)(row->cells[column] - row->copy.text) : strlen(line);
    text_place place = table->place;
    place.column += text_width(line, offset);
    return place;
}

static bool is_numeric(const table_row *row, size_t column, char separator)
{
    double value = 0;
    return row_number(row, column, separator, &value) != NUMBER_INVALID;
}

static bool names_both(const row_header *header)
{
    return header->mentions[0] > 0 && header->mentions[1] > 0;
}

/* ---- Above the first row ---- */

/* NumPy and gnuplot users put the header in a comment, perhaps after a label such as "columns:". */
static void read_comment(point_table *table, const char *line)
{
    const char *colon = strchr(line, ':');
    row_header header =
        row_read_header(&table->row, colon ? colon + 1 : line + strspn(line, "#!%"));
    if (names_both(&header) && (table->header_is_comment || !names_both(&table->header))) {
        table->header = header;
        table->header_line = sight(table, line);
        table->header_is_comment = true;
    }
}

/* A first row with a slip in it must not pass for a title. */
static void suspect_title(point_table *table, const char *line)
{
    for (size_t i = 0; i < SEPARATOR_COUNT; i++) {
        const table_row *row = &table->row;
        row_split(&table->row, line, ROW_SEPARATORS[i], true);
        int numbers = 0;
        int near_numbers = 0;
        for (size_t column = 0; column < 2; column++) {
            const char *cell = row_cell(row, column);
            numbers += is_numeric(row, column, ROW_SEPARATORS[i]);
            near_numbers +=
                text_is_one_of(*cell, "0123456789+-.") || text_find_lookalike(cell, NULL);
        }
        bool row_like = near_numbers == 2 || (numbers == 1 && row->width == 1);
        bool has_digit = strpbrk(line, "0123456789") != NULL;
        if ((row_like && has_digit) || (numbers > 0 && !table->titles[i].place.line)) {
            table->titles[i] = sight(table, line);
            table->title_widths[i] = row_like ? 0 : row->width;
        }
    }
}

static void read_title(point_table *table, const char *line)
{
    row_header header = row_read_header(&table->row, line);
    bool had_header = names_both(&table->header) && !table->header_is_comment;
    table->title_count++;
    if (names_both(&header) || (header.separator && !names_both(&table->header))) {
        table->header = header;
        table->header_line = sight(table, line);
        table->header_is_comment = false;
        table->below_header = (sighting){0};
        memset(table->titles, 0, sizeof table->titles);
    } else if (had_header && !table->below_header.place.line) {
        table->below_header = sight(table, line);
    } else {
        suspect_title(table, line);
    }
}

/* Whether the line is a row of points with this separator. If so, the layout is set from it. */
static bool try_layout(point_table *table, const char *line, char separator)
{
    const table_row *row = &table->row;
    const row_header *header = &table->header;
    row_split(&table->row, line, separator, true);
    table->named = names_both(header) && (!table->header_is_comment || header->width == row->width);
    for (size_t axis = 0; axis < 2; axis++) {
        table->columns[axis] = table->named ? header->columns[axis] : axis;
        if (!is_numeric(row, table->columns[axis], separator)) {
            return false;
        }
    }
    table->separator = separator;
    table->width = table->named ? header->width : row->width;
    for (size_t column = 0; column < row->width; column++) {
        table->numeric_width =
            is_numeric(row, column, separator) ? column + 1 : table->numeric_width;
    }
    return true;
}

static void refuse_unread(point_table *table, const sighting *line)
{
    const text_lookalike *lookalike = text_find_lookalike(line->text.text, NULL);
    if (lookalike) {
        diagnose_error(table->log, line->place, "'%s' has the %s %s; type a plain %c",
                       line->text.text, lookalike->name, lookalike->typographic, lookalike->plain);
    } else {
        diagnose_error(table->log, line->place,
                       "cannot read x and y from '%s'; give two numbers (decimal commas need "
                       "semicolons between them), or put # before a title",
                       line->text.text);
    }
}

static void check_header(point_table *table)
{
    const row_header *header = &table->header;
    const sighting *line = &table->header_line;
    bool displaced = (header->mentions[0] && header->columns[0] != 0) ||
                     (header->mentions[1] && header->columns[1] != 1);
    bool fits = table->named || header->width == table->width;
    if (fits && (header->mentions[0] > 1 || header->mentions[1] > 1)) {
        diagnose_error(table->log, line->place, "'%s' names x or y twice; rename the other column",
                       line->text.text);
    } else if (fits && displaced && !table->named) {
        diagnose_error(table->log, line->place,
                       "'%s' names only one of x and y; name both, or put # before a title",
                       line->text.text);
    } else if (displaced && !table->named && names_both(header)) {
        diagnose_warning(table->log, line->place,
                         "'%s' does not match the columns below, so x and y are the first two",
                         line->text.text);
    } else if (fits && table->metres && *header->unit.text) {
        diagnose_error(table->log, line->place,
                       "'%s' gives the unit %s, but an SI deck takes metres; convert the points",
                       line->text.text, header->unit.text);
    }
}

static bool find_layout(point_table *table, const char *line)
{
    for (size_t i = 0; i < SEPARATOR_COUNT; i++) {
        char separator = ROW_SEPARATORS[i];
        /* In "1 234 ; 5" the blank groups thousands. */
        bool plausible = separator != ' ' || line[strcspn(line, ";#!\"")] != ';';
        if (plausible && try_layout(table, line, separator)) {
            check_header(table);
            size_t width = table->title_widths[i];
            if (table->below_header.place.line) {
                refuse_unread(table, &table->below_header);
            } else if (table->titles[i].place.line && (width == 0 || width == table->width)) {
                refuse_unread(table, &table->titles[i]);
            }
            return true;
        }
    }
    return false;
}

/* ---- Rows ---- */

/* A row with a cell too many or too few may have shifted, as decimal commas make it. Notes after
 * the numbers can be as ragged as they like. */
static bool has_right_width(const point_table *table)
{
    const table_row *row = &table->row;
    bool leading = table->columns[0] + table->columns[1] == 1;
    if (row->width > table->width) {
        const char *surplus = row->cells[table->width];
        return leading ? !is_numeric(row, table->width, table->separator) : !*surplus;
    }
    return row->width == table->width || (table->named && table->separator != ' ' && leading) ||
           (leading && row->width >= table->numeric_width);
}

/* Whether a number such as 1,234 or 12.500 could be a whole one with its thousands marked. */
static bool could_be_grouped(const char *cell, const char *mark)
{
    enum { GROUP = 3 };
    cell += text_is_one_of(*cell, "+-");
    return mark > cell && mark - cell <= GROUP && *cell != '0' && strlen(mark + 1) == GROUP &&
           strspn(mark + 1, "0123456789") == GROUP;
}

static void note_mark(point_table *table, const char *line, size_t column)
{
    const char *cell = row_cell(&table->row, column);
    const char *mark = strpbrk(cell, ".,");
    if (mark) {
        size_t comma = *mark == ',';
        if (!table->marks[comma].place.line) {
            table->marks[comma] = (sighting){cell_place(table, line, column), excerpt(cell)};
        }
        table->mark_is_decimal[comma] |= !could_be_grouped(cell, mark);
    }
}

static bool read_coordinate(point_table *table, const char *line, size_t axis, double *value)
{
    size_t column = table->columns[axis];
    const char *cell = row_cell(&table->row, column);
    number_status status = row_number(&table->row, column, table->separator, value);
    if (status == NUMBER_OK) {
        note_mark(table, line, column);
    } else if (*cell) {
        number_diagnose(table->log, cell_place(table, line, column), axis_names[axis], cell,
                        status);
    } else {
        diagnose_error(table->log, cell_place(table, line, column),
                       "'%s' has no %s; fill it in, or remove the row", excerpt(line).text,
                       axis_names[axis]);
    }
    return status == NUMBER_OK;
}

static void add_point(point_table *table, double x, double y)
{
    point_list *points = &table->points;
    if (points->count == table->capacity) {
        table->capacity += table->capacity / 2 + 1;
        points->x = arena_resize(table->row.copy.arena, points->x, table->capacity * sizeof x);
        points->y = arena_resize(table->row.copy.arena, points->y, table->capacity * sizeof y);
    }
    points->x[points->count] = x;
    points->y[points->count++] = y;
}

static void read_row(point_table *table, const char *line)
{
    /* A file typed by hand may mix tabs with blanks. */
    bool blanks = table->separator == '\t' && !strchr(line, '\t');
    row_split(&table->row, line, (char)(blanks ? ' ' : table->separator), true);
    double x = 0;
    double y = 0;
    if (table->row.unclosed_quote) {
        diagnose_error(table->log, table->place,
                       "unclosed quote in '%s'; close it, and keep each row on one line",
                       excerpt(line).text);
    } else if (!read_coordinate(table, line, 0, &x) || !read_coordinate(table, line, 1, &y)) {
        return;
    } else if (has_right_width(table)) {
        add_point(table, x, y);
        if (row_is_summary(&table->row)) {
            diagnose_warning(table->log, table->place,
                             "'%s' is taken as a point; if it sums up the others, remove it",
                             excerpt(line).text);
        }
    } else {
        diagnose_error(table->log, table->place,
                       "'%s' has %zu columns, but the %s has %zu; make them agree (decimal commas "
                       "need semicolons between the columns)",
                       excerpt(line).text, table->row.width, table->named ? "header" : "first row",
                       table->width);
    }
}

/* ---- The file ---- */

static void read_line(point_table *table, char *line)
{
    line[strcspn(line, "\r\n")] = '\0';
    const char *start = line;
    while (text_blank(start)) {
        start += text_blank(start);
    }
    if (line_is_empty(start)) {
        return;
    }
    if (line_is_comment(start)) {
        if (!table->separator) {
            read_comment(table, start);
        }
    } else if (table->separator || find_layout(table, line)) {
        read_row(table, line);
    } else if (*start == '#') {
        sighting failed_formula = sight(table, line);
        refuse_unread(table, &failed_formula);
    } else {
        read_title(table, line);
    }
}

/* Only the whole file shows whether 1.234 and 1,234 have fractions or thousands. */
static void check_marks(point_table *table)
{
    const sighting *point = &table->marks[0];
    const sighting *comma = &table->marks[1];
    bool commas_expected = table->separator == ';';
    const sighting *unexpected = commas_expected ? point : comma;
    if (point->place.line && comma->place.line) {
        diagnose_error(table->log, comma->place,
                       "%s has a comma, but %s (%s) has a point; use one decimal mark, and none "
                       "for thousands",
                       comma->text.text, point->text.text, format_place(point->place).text);
    } else if (unexpected->place.line && !table->mark_is_decimal[!commas_expected]) {
        diagnose_error(table->log, unexpected->place,
                       "%s is ambiguous, as its mark could group thousands; %s",
                       unexpected->text.text,
                       commas_expected ? "between semicolons, write decimal commas"
                                       : "write decimal points, and no mark for thousands");
    }
}

static void refuse_no_points(point_table *table)
{
    const sighting *suspect = &table->below_header;
    for (size_t i = 0; i < SEPARATOR_COUNT && !suspect->place.line; i++) {
        suspect = &table->titles[i];
    }
    if (suspect->place.line) {
        refuse_unread(table, suspect);
    } else {
        diagnose_error(table->log, (text_place){.source = table->place.source},
                       "found no points; give a row for each, with numbers in the columns named x "
                       "and y, or else in the first two");
    }
}

point_list points_read(FILE *file, const char *name, bool metres, memory_arena *arena,
                       diagnostics *log)
{
    point_table table = {
        .log = log, .metres = metres, .place = {name, 0, 1}, .row.copy.arena = arena};
    arena_string line = {.arena = arena};
    text_reader reader;
    text_reader_start(&reader, file);
    text_status status = TEXT_LINE;
    while (status == TEXT_LINE && table.title_count <= MAX_TITLE_LINES && !diagnostics_full(log)) {
        line.length = 0;
        table.place.line++;
        status = text_read_line(&reader, &line, LONGEST_LINE);
        if (status == TEXT_LINE) {
            read_line(&table, line.text);
        }
    }
    if (ferror(file)) {
        diagnose_error(log, (text_place){.source = name}, "cannot read the points: %s",
                       strerror(errno));
    } else if (status == TEXT_BINARY) {
        diagnose_error(log, table.place,
                       "this is not a text file (it has a zero byte); save it as CSV");
    } else if (status == TEXT_TOO_LONG) {
        diagnose_error(log, table.place,
                       "this line is over 1 MiB long; give each point its own row");
    } else if (!table.separator) {
        refuse_no_points(&table);
    } else {
        check_marks(&table);
    }
    return table.points;
}
