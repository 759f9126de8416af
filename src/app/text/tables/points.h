/* Point files: tables of x, y and z as spreadsheets and scripts write them. */
#ifndef ETAWAKE_POINTS_H
#define ETAWAKE_POINTS_H

#include "text/diagnostics.h"
#include "text/tables/unit.h"
#include "util/arena.h"

typedef struct point_list {
    size_t count;
    double *x;
    double *y;
    double *z; /* NULL if every z is 0 */
} point_list;

/* Reads a line at a time, so only the points take memory. Whatever could be read in two ways
 * draws an error or a warning. */
point_list points_read(FILE *file, const char *name, point_lengths lengths, memory_arena *arena,
                       diagnostics *log);

#endif
