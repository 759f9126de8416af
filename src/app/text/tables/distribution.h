/* Distributions: tables of f or dn over speeds or energies, as scripts, spreadsheets and Boltzmann
 * solvers write them. */
#ifndef ETAWAKE_TABLES_DISTRIBUTION_H
#define ETAWAKE_TABLES_DISTRIBUTION_H

#include "text/diagnostics.h"
#include "util/arena.h"

enum { MOST_DISTRIBUTION_COLUMNS = 3 };

typedef struct distribution_column {
    const char *key;  /* v, energy, v_x, v_perp, f or dn */
    text_place place; /* of the header */
    double *values;   /* in m/s or eV if the file was read in SI */
    const etawake_word **words;
} distribution_column;

typedef struct distribution_table {
    size_t rows;
    size_t count; /* of columns; 0 after an error */
    distribution_column columns[MOST_DISTRIBUTION_COLUMNS];
} distribution_table;

/* Judges the file's form, and not its numbers. It stops with an error at the row after
 * `most_rows`. The places point to `name`. */
distribution_table distribution_read(FILE *file, const char *name, bool in_si, size_t most_rows,
                                     memory_arena *arena, diagnostics *log);

#endif
