/* A sweep's table, with a row for each case, as docs/output.md describes it. */
#ifndef ETAWAKE_SWEEP_TABLE_H
#define ETAWAKE_SWEEP_TABLE_H

#include "deck/problem.h"
#include "store/lock.h"
#include "store/run_stats.h"
#include "store/sweep_columns.h"

enum { MOST_TABLE_WARNINGS = 128 };

/* The first warning of its kind and key among the cases. */
typedef struct table_warning {
    short_text kind;
    short_text key;
    char text[1024];
    size_t first_case;
    size_t last_case;
    size_t cases;
} table_warning;

typedef struct sweep_table {
    const problem *whole;
    double (*rows)[SWEEP_COLUMNS];
    size_t missing;   /* cases without a result */
    size_t missed;    /* cases in which some points missed the tolerance */
    size_t foreign;   /* of the missing ones, those that have a file which cannot be used */
    size_t old_drags; /* see old_drag.h */
    run_stats total;
    table_warning *warnings; /* with room for the most */
    size_t warning_count;
} sweep_table;

/* Counts the warnings of that case's result. */
void sweep_table_take_warnings(sweep_table *table, size_t index, hid_t file);

/* The axis along which a particle of known mass changes its speed, or -1. */
int sweep_speed_axis(const problem *whole);

/* A case's result keeps them, as the group /extrema. */
bool sweep_put_extrema(hid_t file, const double values[static SWEEP_EXTREMA]);
bool sweep_get_extrema(hid_t file, double values[static SWEEP_EXTREMA]);

/* The table's second form. A plain .csv would often be the name of the deck's point file. */
static inline path_text sweep_csv_path(const char *output)
{
    return path_with_extension(output, ".sweep.csv");
}

/* Writes both forms whole before either replaces an earlier one. The lock is on where `output`
 * leads. Reports a failure. */
bool sweep_table_write(const sweep_table *table, const char *output, const output_lock *held);

#endif
