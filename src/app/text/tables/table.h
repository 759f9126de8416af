/* A file of columns as it is being read. header.c and columns.c make the layout from a line of
 * names and the first row, and cells.c reads the rows.
 *
 * For a point file, points.c leads: preamble.c gathers what stands above the first row, and
 * ignored.c warns of what is passed over. For a distribution, distribution.c does. */
#ifndef ETAWAKE_TABLES_TABLE_H
#define ETAWAKE_TABLES_TABLE_H

#include "text/tables/header.h"

enum { SEPARATOR_COUNT = sizeof ROW_SEPARATORS - 1 };

/* A line or cell to point at later. Its place has line 0 until there is one. */
typedef struct sighting {
    text_place place;
    short_text text;
    size_t others; /* of the same sort, where they are counted */
} sighting;

typedef struct table_preamble {
    table_header header;
    sighting header_line;
    bool header_is_comment;
    sighting below_header;
    sighting suspects[SEPARATOR_COUNT];     /* the last title with a number where x or y would be */
    size_t suspect_widths[SEPARATOR_COUNT]; /* its width; 0 if it is surely meant as a row */
    sighting numbers;                       /* the titles that hold numbers */
    sighting last_title;
    arena_string last_title_text;
    sighting units_line;
    arena_string units_text;
    sighting mention; /* a sentence that gives a unit */
    column_unit mentioned;
    unsigned title_count;
} table_preamble;

typedef struct table_layout {
    char separator; /* 0 until the first row */
    bool named;     /* by the header; otherwise the coordinates are the first two columns */
    bool polar;
    size_t labels; /* 1 if each row starts with a label that the header has no name for */
    bool counted;  /* and those labels are bare numbers */
    size_t columns[2];
    const char *names[2]; /* of those; NULL for a point's coordinates */
    column_unit units[2]; /* to convert from */
    bool has_z;
    size_t z_column;
    column_unit z_unit; /* as given */
    size_t width;
    size_t numeric_width; /* up to the first row's last number */
} table_layout;

/* What the rows hold beside their coordinates. */
typedef struct ignored_cells {
    sighting number;   /* the first row with a number that could be a coordinate */
    size_t width;      /* of that row */
    bool reported;     /* a warning about the header has said so already */
    bool first_counts; /* the first column counts the rows, from 0 or 1 */
    double last_first;
    sighting unit; /* the first row with a unit in a cell of its own */
    column_unit unit_named;
} ignored_cells;

typedef struct text_table {
    diagnostics *log;
    const char *item; /* what a row holds, for messages */
    bool has_tail;    /* the second of the pair may fade below the smallest number, and is then 0 */
    point_lengths lengths;
    text_place place; /* the start of the current line */
    table_row row;
    table_preamble above;
    table_layout layout;
    ignored_cells ignored;
    size_t rows;
    double last_label; /* where the labels count */
    sighting marks[2]; /* the first decimal point and the first decimal comma */
    bool mark_is_decimal[2];
    sighting commented; /* rows whose labels start as comments do */
} text_table;

static inline bool table_is_in_metres(const text_table *table)
{
    return table->lengths == POINTS_IN_METRES;
}

/* What the points are taken in, for a warning that they may be in another unit. */
static inline const char *table_unit_taken(const text_table *table)
{
    return table_is_in_metres(table) ? "metres; give"
                                     : "the unit of &grid's lengths; remove that key, and give";
}

static inline sighting table_sight(const text_table *table, const char *text)
{
    return (sighting){table->place, excerpt(text), 0};
}

/* Keeps the first, and counts the others. */
static inline void table_count(const text_table *table, sighting *first, const char *text)
{
    first->others++;
    *first = first->place.line ? *first : table_sight(table, text);
}

static inline const char *layout_coordinate(const table_layout *layout, size_t axis)
{
    return layout->names[axis] ? layout->names[axis]
           : layout->polar     ? axis ? "psi" : "r"
           : axis              ? "y"
                               : "x";
}

/* "x [mm], y [mm]", or "r [mm], psi". */
static inline short_text layout_names_in(const table_layout *layout, const column_unit *length)
{
    return format_short("%s, %s", unit_after_name(layout_coordinate(layout, 0), length).text,
                        layout->polar ? "psi" : unit_after_name("y", length).text);
}

/* `start` is the line's first character that is not blank. False ends the reading. */
typedef bool line_taker(void *context, const char *line, const char *start);

/* Returns false after reporting a file that cannot be read as text. */
bool cells_read_lines(text_table *table, FILE *file, line_taker *take, void *context);

/* Splits a row into table->row and reads the layout's two columns, or else reports why not. */
bool cells_read_pair(text_table *table, const char *line, double pair[static 2]);

/* These are for a cell of the row that has just been split. */
number_status cells_number(const table_row *row, size_t column, const column_unit *unit,
                           double *value);
text_place cells_place(const text_table *table, const char *line, size_t column);
void cells_note_mark(text_table *table, const char *line, size_t column);
void cells_refuse(text_table *table, const char *line, size_t column, const char *name,
                  number_status status);

/* Whether a comment could be a row. The second warns of those at the file's end. */
bool cells_note_comment(text_table *table, const char *line, const char *start);
void cells_warn_of_comments(const text_table *table);

/* Reports a line that has numbers with units, such as "5 mm, 2 mm". False if it has none. */
bool preamble_refuse_units(text_table *table, text_place place, const char *line);

/* Notes the current line, and copies its text. */
void preamble_keep_line(text_table *table, sighting *place, arena_string *copy, const char *line);

void preamble_add_comment(text_table *table, const char *line);
void preamble_add_title(text_table *table, const char *line);

/* Reports the titles that may be rows, now that the layout is known or the file has ended. */
void preamble_check_titles(text_table *table);

void preamble_refuse(text_table *table, const sighting *line);

/* Whether `line` is the first row. If so, this sets the layout, but for its units. */
bool columns_lay_out(text_table *table, const char *line);

/* The same for a point file, with the units. It reports what is in doubt. */
bool columns_find(text_table *table, const char *line);

/* Where the deck counts in one of the plasma's lengths, reports a unit of length that `line` gives.
 * False if there is nothing to report. */
bool columns_refuse_unit(const text_table *table, const column_unit *unit, const sighting *line);

/* Whether the row's cells line up with the header, or the first row. */
bool columns_line_up(const table_layout *layout, const table_row *row);

/* pandas heads an array's columns 0, 1, 2. Such a first row is a point, and this warns of it. */
bool ignored_check_numbered_row(text_table *table, const char *line);

/* Beside a column of row numbers it is no point. For such a line this warns, and returns a header
 * with names to read in its place. Any other line is returned as it is. */
const char *ignored_name_numbered_header(text_table *table, const char *line);

/* Looks at the other cells of the row that has just been read, and reports at the file's end. */
void ignored_note_row(text_table *table, const char *line, size_t rows_before);
void ignored_report(const text_table *table, size_t rows);

#endif
