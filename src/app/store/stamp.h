/* Writes many small results that differ only in their values.
 *
 * HDF5 takes 2 ms to make a result of one point, which is longer than a case without a grid takes
 * to solve. So HDF5 makes one form for each shape of result, with a marker in place of each value,
 * and a result is a copy of the form with its own values over the markers. The oldest file format
 * has no checksums that this could upset. */
#ifndef ETAWAKE_STAMP_H
#define ETAWAKE_STAMP_H

#include "grid/layout.h"

enum { MOST_FORMS = 128 }; /* of about 20 kB each; the oldest gives way */

/* Start it at zero. Like HDF5, it serves one thread at a time. */
typedef struct stamp_forms {
    struct stamp_form *forms[MOST_FORMS];
    size_t made;
} stamp_forms;

/* Writes and seals the file of this thread's draft, whose one point lies at the origin.
 * Each of `values` begins with the bytes of that dataset. It reports nothing. */
bool stamp_write(stamp_forms *kept, int descriptor, const layout *cut,
                 const uint64_t values[static DATASET_COUNT]);

void stamp_forms_free(stamp_forms *kept);

#endif
