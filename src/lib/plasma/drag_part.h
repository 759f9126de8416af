/* One of the parts into which a drag is divided. */
#ifndef ETAWAKE_DRAG_PART_H
#define ETAWAKE_DRAG_PART_H

#include "base/bunch.h"

enum { ALL_SPECIES = -1 };

/* A species' share of the drag from wavenumbers below k_max, or that of ALL_SPECIES. A wave counts
 * towards the species that damps it or, `by_carriers`, towards the one whose motion it is. */
typedef struct drag_part {
    int species;
    bool by_carriers;
    double k_max;     /* a bunch's is INFINITY */
    bunch_size bunch; /* the same in all parts of one drag; its shares are never by carriers */
} drag_part;

#endif
