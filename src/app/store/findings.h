/* A problem's findings in a result file. */
#ifndef ETAWAKE_STORE_FINDINGS_H
#define ETAWAKE_STORE_FINDINGS_H

#include "deck/findings.h"
#include "store/hdf.h"

/* The group that holds the share of the deck's species of that index, if it has one. */
short_text findings_share_group(size_t species);

bool findings_put(hid_t file, const problem_physics *physics, const findings *found);
findings findings_get(hid_t file);

/* Copies the part that is not among the root's attributes. */
bool findings_copy(hid_t from, hid_t to);

#endif
