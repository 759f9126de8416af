/* One line of a table, split into cells. */
#ifndef ETAWAKE_ROW_H
#define ETAWAKE_ROW_H

#include "text/number.h"
#include "util/arena.h"

/* Every separator, in the order to try them. A blank stands for any run of blanks and tabs. */
#define ROW_SEPARATORS ";\t, "

/* These take a line from its first character that is not blank. */
bool line_is_comment(const char *line);
bool line_is_empty(const char *line);

/* NumPy and gnuplot users put the header in a comment, perhaps after a label such as "columns:".
 * This is the part that could be one. */
const char *line_comment_text(const char *comment);

typedef struct table_row {
    arena_string copy; /* of the line; the cells lie in it at their own offsets */
    char **cells;      /* trimmed, and without their quotes */
    size_t width;
    size_t capacity;
    char separator;
    size_t quoted; /* how many cells were */
    bool first_quoted;
    bool unclosed_quote;
} table_row;

/* The ways to read a line, in the order to try them. */
typedef enum row_reading {
    ROW_PLAIN,       /* a # or ! outside quotes ends the line */
    ROW_NO_COMMENTS, /* or is part of a label, as in "probe #1" */
    ROW_TOUCHING,    /* Fortran's fixed fields leave no blank before a sign: -1.0E+01-2.0E+00 */
    ROW_READINGS
} row_reading;

/* `row` starts zeroed but for copy.arena, and may be used again. Returns false if the reading does
 * not apply: only a row of nothing but numbers between blanks can have fields that touch. */
bool row_split(table_row *row, const char *line, char separator, row_reading reading);

/* "" past the row's end. */
const char *row_cell(const table_row *row, size_t column);

/* Reads a cell with a decimal point or, where the separator allows one, a decimal comma, and
 * multiplies it by 10^decade. */
number_status row_number(const table_row *row, size_t column, int decade, double *value);

/* Whether the cell is meant as a number, even one that cannot be used. */
bool row_is_numeric(const table_row *row, size_t column);

/* Whether the row is labelled as a spreadsheet's total or mean. */
bool row_is_summary(const table_row *row);

#endif
