/* The integral of the end waves over one range of u. This is a vector kernel. */
#ifndef ETAWAKE_ROMBERG_WAVE_PANEL_H
#define ETAWAKE_ROMBERG_WAVE_PANEL_H

#include "solver/romberg/rays.h"

/* The range lies within one panel of the table and on one side of the crossing. Re Phi is not
 * positive on it, and its rings reach t < 0. */
typedef struct wave_panel {
    const response_panel *response;
    direction low;
    direction high;
    double aim[QUANTITIES]; /* an error that is not worth more work */
} wave_panel;

/* Part of an inversion's integral, with its errors. */
typedef struct partial_integral {
    double value[INTEGRANDS];
    double truncation[QUANTITIES];
    double rounding_squared[QUANTITIES];
    double complex common_rounding[QUANTITIES]; /* summed in phase */
} partial_integral;

typedef void wave_kernel(const ray_job *job, const wave_panel *panel, partial_integral *found);
KERNEL_DECLARE(wave_kernel, wave_panel_integrate);

#endif
