/* What the library has found of a problem, as a result file's attributes. They have the names by
 * which the library gives them. */
#ifndef ETAWAKE_STORE_FINDINGS_H
#define ETAWAKE_STORE_FINDINGS_H

#include "deck/problem.h"
#include "store/hdf.h"

/* The first VALIDITY_DOUBTS are of linear response, and the rest of the drag. */
enum { VALIDITY_DOUBTS = 2, DOUBTS = 8 };
extern const char *const doubt_names[DOUBTS];

/* The group that holds the share of the deck's species of that index, if it has one. */
short_text findings_share_group(size_t species);

/* Only a whole result and the first of its shards have the drag, and what takes a search along the
 * wake. */
bool findings_put(hid_t file, const problem *solved, bool is_first);

/* What says how to read the numbers of a result or a sweep: the gas, the sources of what was
 * derived, and any polarity switching. */
bool findings_put_labels(hid_t file, const problem *solved);

/* The name of a species with a table, and the figures of its fit, as attributes of `group`. */
bool findings_put_fit(hid_t file, const char *group, const problem *solved, size_t species);

/* Gives the problem what the file holds, so that nothing of it is worked out again. */
void findings_recall(hid_t file, const problem *solved);

/* The same in memory, so that a run which is resumed need not find it again. */
enum { MOST_FINDINGS = 20 + 4 * ETAWAKE_MAX_SPECIES };

typedef struct saved_findings {
    uint64_t count; /* 0 if there are none */
    double values[MOST_FINDINGS];
} saved_findings;

/* Of the drag, and of linear response and the fit's effect if those have been assessed. */
void findings_save(const problem *solved, bool with_validity, saved_findings *saved);
void findings_restore(const problem *solved, const saved_findings *saved);

#endif
