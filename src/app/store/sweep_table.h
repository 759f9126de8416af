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
    size_t turn; /* orders the warnings of one case */
} table_warning;

/* Its rows may be filled in any order. */
typedef struct sweep_table {
    const problem *whole;
    double *columns[SWEEP_COLUMNS]; /* NULL for those that this deck's table lacks */
    fingerprint *prints;            /* of the cases that have a result */
    size_t foreign;                 /* cases without one that have a file which cannot be used */
    size_t old_drags;               /* see old_drag.h */
    run_stats total;
    table_warning *warnings; /* with room for the most */
    size_t warning_count;
    size_t warnings_taken;
} sweep_table;

/* All but the swept values start as NaN. Reports a failure. Free it in either case. */
bool sweep_table_new(sweep_table *table, const problem *whole);
void sweep_table_free(sweep_table *table);

static inline void sweep_table_set(sweep_table *table, size_t index, sweep_column column,
                                   double value)
{
    if (table->columns[column]) {
        table->columns[column][index] = value;
    }
}

/* The cases of that status. */
size_t sweep_table_count(const sweep_table *table, int status);

/* Count one warning of a case, or all those of its result. */
void sweep_table_warn(sweep_table *table, size_t index, const char *kind, const char *key,
                      const char *text);
void sweep_table_take_warnings(sweep_table *table, size_t index, hid_t file);

path_text sweep_table_say_warning(const sweep_table *table, const table_warning *own);

/* After the last row: makes the warnings and the total time independent of the rows' order. */
void sweep_table_finish(sweep_table *table);

/* The axis along which a particle of known mass changes its speed, or -1. */
int sweep_speed_axis(const problem *whole);

/* A case's result keeps them, as the group /extrema. The second returns how many it has, which is
 * fewer in the result of an earlier release or of a plain run. */
bool sweep_put_extrema(hid_t file, const double values[static SWEEP_EXTREMA]);
int sweep_get_extrema(hid_t file, double values[static SWEEP_EXTREMA]);

/* The table's second form. A plain .csv would often be the name of the deck's point file. */
static inline path_text sweep_csv_path(const char *output)
{
    return path_with_extension(output, ".sweep.csv");
}

/* Writes both forms whole before either replaces an earlier one. The lock is on where `output`
 * leads. Reports a failure. */
bool sweep_table_write(const sweep_table *table, const char *output, const output_lock *held);

#endif
