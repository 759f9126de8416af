/* The inversion done the slow and plain way, as a check on the solvers: graded Gauss panels over
 * the scalar eta and the species' own response. It shares no table or rule with them. */
#ifndef ETAWAKE_ORACLE_H
#define ETAWAKE_ORACLE_H

#include <complex.h>

#include "cases.h"

/* Gauss's rule has this many nodes, which follow PANEL_PHASE radians to full precision. */
enum { NODES = 16 };
#define PANEL_PHASE 10.0

typedef struct gauss_rule {
    double place[NODES]; /* in [0, 1] */
    double weight[NODES];
} gauss_rule;

gauss_rule gauss_rule_make(void);

/* The integrals over alpha from 0 to pi of h, h' and h' cos(alpha), where h = Im[beta eta(beta t)]
 * and t = a + b cos(alpha). `excess` is |a| - b. */
void oracle_ring(double complex beta, double a, double b, double excess, double integrals[3]);

/* The potential and the field at a point with y >= 0. errors[0] gets an estimate for the induced
 * potential, and errors[1] one for r^2 E. */
solution oracle_point(const wake_case *wake, double x, double y, double errors[2]);

/* The largest phase, in radians, of a wave that reaches the point undamped. The cost of a point
 * grows as its square. */
double oracle_phase(const wake_case *wake, double x, double y);

/* Whether a plain scan of directions and phase speeds finds Penrose's criterion broken. */
bool oracle_is_unstable(const wake_case *wake);

#endif
