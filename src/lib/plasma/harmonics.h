/* Whether a cyclotron resonance can hide between the samples of a box of modes. */
#ifndef ETAWAKE_HARMONICS_H
#define ETAWAKE_HARMONICS_H

#include "math/zero_box.h"
#include "plasma/plasma.h"

typedef struct sampled_modes {
    double k_x[BOX_SAMPLES];
    double k_perp[BOX_SAMPLES];
    double phase_speed[BOX_SAMPLES];   /* omega/k_x */
    double complex value[BOX_SAMPLES]; /* k^2 + P */
    double size[BOX_SAMPLES];          /* of its terms */
    double part_size[BOX_SAMPLES][2];  /* of their real and imaginary parts */
} sampled_modes;

/* The axis along which to halve the box, or -1 if every resonance that matters is resolved. */
int harmonics_hidden(const etawake_plasma *plasma, const sampled_modes *modes);

#endif
