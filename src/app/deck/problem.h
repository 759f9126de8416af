/* A deck, read and checked: the library's problem, and what the program adds to it. */
#ifndef ETAWAKE_PROBLEM_H
#define ETAWAKE_PROBLEM_H

#include "grid/layout.h"
#include "text/diagnostics.h"
#include "util/status.h"
#include "util/text.h"

enum { SWEEP_KEYS = 2 };

typedef struct sweep_axis {
    const char *key;  /* as typed */
    const char *name; /* its last part, as the table of keys has it */
    const char *also; /* the keys that take the same values, between commas; or "" */
    const char *unit;
    size_t count;
    double *values;
} sweep_axis;

/* Unless the keys are paired, the first varies fastest. */
typedef struct problem_sweep {
    size_t count; /* of cases; 0 without a sweep */
    int keys;
    bool paired;
    bool skips_unstable;
    bool all_stable;     /* the cases that were checked are, and drew no warning about it */
    bool off_axis;       /* whether the plasma of any case is not symmetric about x */
    bool crossed;        /* or flows across a magnetic field */
    bool lacks_extrema;  /* in any case */
    bool needs_format_3; /* whether any case does */
    sweep_axis axes[SWEEP_KEYS];
} problem_sweep;

double sweep_value(const problem_sweep *sweep, int axis, size_t index);

/* "particle.mach = 2", for messages. */
short_text format_case(const problem_sweep *sweep, size_t index);

/* What makes two runs the same problem, so that one may finish or join the other's work. */
typedef struct fingerprint {
    char text[17];
} fingerprint;

/* Follows the refusal of another problem's work, whose words speak only of decks and points. */
#define TABLES_COUNT_NOTE                                                                          \
    "a species' table counts as part of the deck, so editing the table makes it a different deck"

/* Begins the first line of a stored deck that has a point file. */
#define POINTS_MARK "! checksums of the point file's path and points: "

/* The keys of &species that are a table's columns. Their order is part of the fingerprint. */
enum { TABLE_COLUMNS = 6 };
extern const char *const table_column_names[TABLE_COLUMNS];

/* What the program keeps of a species' table, whose numbers are in the library's problem. A long
 * table takes a second to write out, so the cases of a sweep share this. */
typedef struct species_table {
    size_t rows;           /* 0 for a species without one */
    const char *file;      /* as opened; NULL if the deck lists the columns */
    const char *full_file; /* as full_point_file */
    uint64_t digest;
    const char *lines[TABLE_COLUMNS]; /* each column as a deck lists it, or NULL */
    double *fit;                      /* at each row, once `has_fit` */
    bool has_fit;
} species_table;

/* With a sweep, the physics and the grid are those of its first case. */
typedef struct problem {
    etawake_problem *physics;  /* resolved; it keeps what is asked of it, so one thread uses it */
    const char *deck;          /* as typed, in UTF-8 */
    const char *resolved_deck; /* every default and override written out; gives the same bits */
    const char *stored_deck;   /* for a file: it lists its tables, and pins any point file */
    const char *output;
    const char *method; /* NULL if the cases of a sweep differ in it */
    const char *deck_file;
    const char *point_file;      /* as opened; NULL if there is none */
    const char *full_point_file; /* which the resolved deck finds from anywhere; may be NULL */
    etawake_grid points;         /* of that file, or of the lists that stand for one */
    species_table *tables;       /* one for each species */
    size_t table_count;          /* of those; 0 if no species has a table */
    const kept_warning *read_warnings;
    fingerprint fingerprint;
    etawake_layout grid;
    problem_sweep sweep;
    const problem_sweep *case_of; /* that of the deck from which it was copied, or NULL */
    size_t case_index;
    bool is_unstable; /* only a case of a sweep that skips such cases can be */
    memory_arena arena;
} problem;

/* By the names of etawake_problem_get; NaN or "" for what the problem does not have. */
double problem_number(const problem *task, const char *name);
const char *problem_text(const problem *task, const char *name);

/* The same of the species with that index, from 0. */
double species_number(const problem *task, size_t index, const char *name);
const char *species_text(const problem *task, size_t index, const char *name);

static inline bool problem_flag(const problem *task, const char *name)
{
    return problem_number(task, name) > 0;
}

static inline size_t problem_species(const problem *task)
{
    return (size_t)problem_number(task, "species_count");
}

/* That of the species with that index, or NULL. */
static inline const species_table *problem_table(const problem *task, size_t index)
{
    return index < task->table_count && task->tables[index].rows > 0 ? &task->tables[index] : NULL;
}

/* The path of its file, or NULL. */
static inline const char *problem_table_file(const problem *task, size_t index)
{
    return index < task->table_count ? task->tables[index].file : NULL;
}

/* A column of that table, by its place in table_column_names; NULL if the table lacks it. */
const double *problem_table_column(const problem *task, size_t index, int column);

/* Its fit at each row, or NULL after a failure. The first case to ask works it out for them all, so
 * only one thread may ask. */
const double *problem_table_fit(const problem *task, size_t index);

/* About what its tables add to a result. */
double problem_table_bytes(const problem *task);

bool problem_in_si(const problem *task);
bool problem_is_off_axis(const problem *task);

static inline bool problem_is_bunch(const problem *task)
{
    return problem_flag(task, "sigma_x");
}

static inline bool problem_is_grain(const problem *task)
{
    return problem_number(task, "radius") > 0;
}

/* Whether its magnetic field is off the x axis, or a flow crosses it. */
bool problem_has_slanted_field(const problem *task);

/* A reader of format 2 would take a bunch for a point, and a magnetic field to lie along x. */
static inline bool problem_needs_format_3(const problem *task)
{
    return problem_is_bunch(task) || problem_has_slanted_field(task);
}

/* The figures with which to print its drag: `usual`, unless fewer hold. */
int problem_drag_digits(const problem *task, int usual);

/* The unit in SI, or else "1". */
static inline const char *problem_unit(const problem *task, const char *in_si)
{
    return problem_in_si(task) ? in_si : "1";
}

/* Whether its only point is the charge's own place, as when the deck has no &grid. */
bool problem_lacks_grid(const problem *task);

layout problem_layout(const problem *task, shard share);

/* Gives the warnings of that kind, or if it is NULL those that reading the deck did not: the doubts
 * about what has been worked out since. */
void problem_warn(const problem *task, const char *kind);

typedef void warning_taker(void *context, const char *kind, const char *key, const char *text);

/* All so far: those of the deck's reader, and then the library's. */
void problem_each_warning(const problem *task, warning_taker *take, void *context);
bool problem_has_warning(const problem *task, const char *kind);

#endif
