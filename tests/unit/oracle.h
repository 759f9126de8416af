/* The inversion done the slow and plain way, as a check on the romberg method: tanh-sinh panels
 * over the scalar eta and the species' own response. It shares no table or rule with that method.
 */
#ifndef ETAWAKE_ORACLE_H
#define ETAWAKE_ORACLE_H

#include <complex.h>

#include "cases.h"

/* The integrals over alpha from 0 to pi of h, h' and h' cos(alpha), where h = Im[beta eta(beta t)]
 * and t = a + b cos(alpha). `excess` is |a| - b. */
void oracle_ring(double complex beta, double a, double b, double excess, double integrals[3]);

/* phi/phi_0, r^2 E_x and r^2 E_y at a point with y >= 0. */
solution oracle_point(const wake_case *wake, double x, double y);

#endif
