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

/* Without `with_validity`, it leaves out what takes a search along the wake. */
bool findings_put(hid_t file, const problem *solved, bool with_validity);

/* Gives the problem what the file holds, so that nothing of it is worked out again. */
void findings_recall(hid_t file, const problem *solved);

/* Copies the part that is not among the root's attributes. */
bool findings_copy(hid_t from, hid_t to);

#endif
