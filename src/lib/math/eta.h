/* etawake_eta for the library's own loops, which are in the default floating-point state. */
#ifndef ETAWAKE_ETA_H
#define ETAWAKE_ETA_H

#include <complex.h>

double complex eta_value(double complex z);

#endif
