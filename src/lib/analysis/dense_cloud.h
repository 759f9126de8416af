/* How far from the charge its cloud is denser than a level, such as the plasma's own density. */
#ifndef ETAWAKE_DENSE_CLOUD_H
#define ETAWAKE_DENSE_CLOUD_H

#include "base/bunch.h"
#include "plasma/plasma.h"

/* In screening lengths: nearer than the first and further than the second, nothing is looked at. A
 * bunch adds four of its larger size to the second. */
#define CLOUD_NEAREST 0.01
#define CLOUD_FURTHEST 2.0

/* The last distance at which a unit charge's induced charge density exceeds the level in size. It
 * is 0 if there is none, INFINITY if the search ends first, and NaN if the density cannot be
 * solved. */
typedef struct cloud_extent {
    double across; /* at right angles to the trailing axis, from the charge */
    double behind; /* along that axis */
    double peak; /* of a bunch, the largest size of that density; NaN for a point, or if unsolved */
} cloud_extent;

/* The bunch may be a point. Fails only if it is cancelled, or memory runs out. */
etawake_code dense_cloud_of_bunch(const etawake_plasma *plasma, double speed, bunch_size bunch,
                                  double level, cloud_extent *found, etawake_error *error);

#endif
