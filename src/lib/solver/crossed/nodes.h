/* A zone's nodes in k along one axis: the midpoint rule, graded towards 0, and its windows. */
#ifndef ETAWAKE_CROSSED_NODES_H
#define ETAWAKE_CROSSED_NODES_H

#include "solver/crossed/problem.h"

/* The rule repeats the band in space, once in each period. Its nodes crowd near k = 0 if the period
 * is longer there. */
typedef struct axis_shape {
    double end;        /* of the window */
    double end_before; /* of the window of the band before, or 0 */
    double period;
    double central_period;
    bool has_zero;   /* whether a node lies at k = 0, or else half a step from it */
    double softness; /* the nodes in which their spacing grows by the factor exp(1) */
} axis_shape;

enum { OWN_WINDOW, NARROWER_WINDOW, WINDOW_BEFORE, WINDOWS };

/* The nodes with k > 0. The others mirror them. */
typedef struct axis_nodes {
    int count;
    double *k;
    double *weight[WINDOWS]; /* times each window */
} axis_nodes;

double nodes_count(const axis_shape *shape);

/* False if memory runs out. Release the nodes in either case. */
bool nodes_make(const kaiser_step *step, const axis_shape *shape, axis_nodes *nodes);
void nodes_free(axis_nodes *nodes);

#endif
