/* A bunch as the waves on a ring about a plasma's axis see it. Its drag has the factor
 * S^2 = exp(-k^2 s^2), where s is its rms size along k. That is the same all round the ring, unless
 * the plasma is rotated, so that the bunch's own axis is tilted. */
#ifndef ETAWAKE_BUNCH_RING_H
#define ETAWAKE_BUNCH_RING_H

#include "base/bunch.h"

typedef struct bunch_ring {
    bunch_size size;
    double cosine; /* of the tilt */
    double sine;
    /* The force is wanted along the plasma's axis, plus this times the unit vector that points from
     * that axis towards the bunch's. */
    double lean;
    int count; /* of the places on half the ring, which have equal weights */
} bunch_ring;

bunch_ring bunch_ring_make(bunch_size size, double cosine, double sine, double lean);

typedef struct ring_wave {
    double phase_squared; /* k^2 s^2 */
    double pull;          /* k in the direction of the force, over k along the axis */
} ring_wave;

/* For k_x > 0. */
ring_wave bunch_ring_wave(const bunch_ring *ring, double k_x, double k_perp, int place);

#endif
