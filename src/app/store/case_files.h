/* The files of a sweep's cases, and the progress saved towards them.
 *
 * They are named by their places in the sweep, but known by their fingerprints. So when the deck's
 * values change, work that is in the wrong place can be moved. It is first set aside, as
 * mach.unused-FINGERPRINT.h5, and then fetched from there by the case that wants it. Each step is
 * one rename, so a kill loses nothing. What no case wants stays aside. */
#ifndef ETAWAKE_CASE_FILES_H
#define ETAWAKE_CASE_FILES_H

#include "deck/problem.h"
#include "util/path.h"

enum { CASE_RESULT, CASE_PROGRESS, CASE_PARTS };

/* A case's result, or its .partial folder. */
typedef struct case_part {
    bool exists;
    bool looked_at;
    bool leaves;       /* when the files are arranged */
    bool old_drag;     /* see old_drag.h */
    fingerprint print; /* "" if it is not known */
} case_part;

typedef struct case_place {
    case_part parts[CASE_PARTS];
} case_place;

typedef struct case_files {
    const char *output;        /* the table's name; the caller's, like `wanted` */
    const fingerprint *wanted; /* by case */
    size_t count;
    case_place *places; /* of every case that any sweep can have */
    bool any_aside;
    bool any_moves;
} case_files;

/* Lists the folder, and forgets any earlier plan. Reports a failure. Call case_files_free in either
 * case. */
bool case_files_list(case_files *files);
void case_files_free(case_files *files);

/* With its fingerprint. */
const case_part *case_files_look(case_files *files, size_t index, int part);

/* Whether that case's finished result is in its place, or is elsewhere or of another deck. */
bool case_files_hold(case_files *files, size_t index);
bool case_files_misplace(case_files *files, size_t index);

/* Marks what lies past the last case. With `reuse` it also marks what another case wants, and what
 * is in the way of that. Other results stay until they are replaced. */
bool case_files_plan(case_files *files, bool reuse);

/* Plans again under a lock, does it, and says what it has left aside. Reports a failure. */
exit_status case_files_arrange(case_files *files, bool reuse);

/* For a case that has no result: sets aside what another deck has left under its name. */
exit_status case_files_vacate(case_files *files, size_t index);

/* Names the results that lie past the last case. */
void case_files_warn_of_extras(case_files *files);

#endif
