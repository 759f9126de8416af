/* The functions from which a table with one axis is built.
 *
 * A comb is a row of Gaussians, its teeth, which lie so close that their sum has no ripple. It
 * starts at one of the table's peaks, and its weights only fall from there. So a sum of combs has
 * no bumps in its tails, whatever noise the table has. */
#ifndef ETAWAKE_COMBS_H
#define ETAWAKE_COMBS_H

#include "fit/peaks.h"

/* The distance between teeth, over their width. The ripple is then 3e-18. */
#define TOOTH_SPACING 0.7

/* So many teeth either side of a peak may have any weight, which lets the peak find its place. */
enum { FREE_TEETH = 2 };

enum { MOST_COMBS = 2048 };

typedef struct comb_tooth {
    double centre;
    double width;
} comb_tooth;

/* Its teeth are those with the numbers start + side n, for n from 0 to `last`. One with a single
 * side has half of the first, so that two of them leave no dip. */
typedef struct comb {
    int start;
    int side; /* 1, -1, or 0 for both */
    int last;
    int edge; /* the last tooth with more than half weight */
    bool is_free;
    double softness; /* of that edge, in teeth */
} comb;

typedef struct comb_set {
    int tooth_count;
    comb_tooth teeth[MOST_TERMS];
    int count;
    comb combs[MOST_COMBS];
    double low; /* the range of the finest teeth */
    double high;
} comb_set;

/* Those that the samples can pin down, between the speeds `low` and `high`. */
void combs_make(const sample_grid *grid, const peak_list *peaks, double width, double low,
                double high, comb_set *set);

/* Removes the free teeth, but for those on the peaks themselves. */
void combs_tie(comb_set *set);

/* Adds `factor` times its weights to those of all the teeth. */
void comb_add(const comb *own, double factor, double *weights);

#endif
