#ifndef ETAWAKE_SI_H
#define ETAWAKE_SI_H

#include <math.h>

/* CODATA 2022. The first two are exact. */
static const double ELEMENTARY_CHARGE = 1.602176634e-19; /* C */
static const double BOLTZMANN = 1.380649e-23;            /* J/K */
static const double EPSILON_0 = 8.8541878188e-12;        /* F/m */
static const double ATOMIC_MASS = 1.66053906892e-27;     /* kg */
static const double ELECTRON_MASS = 9.1093837139e-31;    /* kg */
static const double LIGHT_SPEED = 299792458;             /* m/s */
static const double HBAR = 6.62607015e-34 / (2 * M_PI);  /* J s, exact */

#endif
