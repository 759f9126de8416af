/* Gauss's rule on panels that shrink towards the known narrow features of a smooth function.
 *
 * The panels move continuously with the features, so an integral is as smooth in its parameters as
 * the rule is accurate. */
#ifndef ETAWAKE_GRADED_H
#define ETAWAKE_GRADED_H

#include <stdbool.h>

enum { GRADED_NODES = 8, GRADED_FEATURES = 6 };

typedef struct graded_feature {
    double centre;
    double width; /* 0 if there is no such feature */
} graded_feature;

/* The caller sets the members up to `features`. */
typedef struct graded_rule {
    double low;
    double high;
    double growth; /* a panel's length over its distance from a feature; 1 gives about 1e-9 */
    double reach[GRADED_FEATURES]; /* from its centre, of a feature that is many side by side */
    graded_feature features[GRADED_FEATURES];
    double place[GRADED_NODES];
    double weight[GRADED_NODES];
} graded_rule;

/* Fills in the next panel, and moves `low` to its end. False when there is none left. */
bool graded_next(graded_rule *rule);

#endif
