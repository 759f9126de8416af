/* What a line of names says about a table's columns. */
#ifndef ETAWAKE_TABLES_HEADER_H
#define ETAWAKE_TABLES_HEADER_H

#include "text/tables/row.h"
#include "text/tables/unit.h"

/* How surely a name means a coordinate. Of two columns, the surer is taken. */
typedef enum name_rank {
    NAME_NONE,
    NAME_QUALIFIED, /* probe_x, x1: only if the other coordinate shares the qualifier */
    NAME_DESCRIBED, /* x_mm, xpos, "Position X" */
    NAME_PLAIN      /* x, X [mm], x/m */
} name_rank;

typedef struct header_column {
    size_t index;
    name_rank rank;
    int mentions; /* how many columns have this coordinate and rank; this is the first */
    column_unit unit;
    char qualifier[16];
    short_text name;
    const char *key; /* what it is read as; NULL in a point file */
} header_column;

/* In a distribution, the pair is the first coordinate and the value, and z is v_perp. */
typedef struct table_header {
    char separator; /* 0 for a line that names no coordinate */
    size_t width;
    name_rank rank; /* the lower of the pair's; NAME_NONE unless both are named */
    bool polar;
    header_column pair[2]; /* x and y, or r and psi */
    header_column z;
    header_column stray; /* the first that may hold z but is not taken as it; 0 mentions if none */
    header_column leading[2]; /* the first two, whatever their names */
} table_header;

/* Reads a row that has been split. header_read is the one for a point file. */
typedef table_header header_reader(const table_row *row);
header_reader header_read;

/* Splits `line`, in `row`, in whichever way names most of a pair of columns. */
table_header header_find(table_row *row, const char *line, header_reader *read);

/* How the cells between blanks make up names. */
typedef struct name_rules {
    bool (*is_unit)(const char *cell);
    bool bare_units; /* a unit needs no brackets to go with the name before it */
    bool (*is_filler)(const char *cell); /* such a cell is no column; may be NULL */
} name_rules;

/* The name that starts at or after `*cell`, which then moves past it. False at the row's end. */
bool header_next_name(const table_row *row, const name_rules *rules, size_t *cell,
                      short_text *name);

/* Such as "x and y". */
bool header_is_sentence(const table_row *row);

#endif
