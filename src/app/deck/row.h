/* One line of a point file, split into cells. */
#ifndef ETAWAKE_ROW_H
#define ETAWAKE_ROW_H

#include "deck/number.h"
#include "util/arena.h"

/* Every separator, in the order to try them. A blank stands for any run of blanks and tabs. */
#define ROW_SEPARATORS ";\t, "

/* These take a line from its first character that is not blank. */
bool line_is_comment(const char *line);
bool line_is_empty(const char *line);

typedef struct table_row {
    arena_string copy; /* of the line; the cells lie in it at their own offsets */
    char **cells;      /* trimmed, and without their quotes */
    size_t width;
    size_t capacity;
    bool unclosed_quote;
} table_row;

/* `row` starts zeroed but for copy.arena, and may be used again. With `comments`, a # or ! outside
 * quotes ends the line. */
void row_split(table_row *row, const char *line, char separator, bool comments);

/* "" past the row's end. */
const char *row_cell(const table_row *row, size_t column);

/* Reads a cell with a decimal point or, where the separator allows one, a decimal comma. */
number_status row_number(const table_row *row, size_t column, char separator, double *value);

/* Whether the row is labelled as a spreadsheet's total or mean. */
bool row_is_summary(const table_row *row);

/* What a line of names says about x (index 0) and y (index 1). */
typedef struct row_header {
    size_t width;
    size_t columns[2];
    int mentions[2];
    char separator;
    short_text unit; /* the last one other than m that stands by x or y, as in "x [mm]" */
} row_header;

/* Splits `line` in whichever way names most of x and y. */
row_header row_read_header(table_row *row, const char *line);

#endif
