/* The response to waves in any direction, of a plasma that needs no symmetry.
 *
 * Each species is symmetric about an axis of its own, and answers as it would if that lay along x,
 * at the frequency that it sees. */
#ifndef ETAWAKE_SPACE_RESPONSE_H
#define ETAWAKE_SPACE_RESPONSE_H

#include "plasma/dielectric.h"

/* Vectors have their components along `axes`, in order. Lengths are in the unit of `still`. */
typedef struct space_medium {
    dielectric still; /* its species' drifts are in `flow` instead, unless a field drives them */
    axes3 axes;       /* the pole lies along any magnetic field */
    vector3 axis[ETAWAKE_MAX_SPECIES];
    vector3 flow[ETAWAKE_MAX_SPECIES]; /* a wave that is at rest has omega = k.flow there */
    vector3 motion;                    /* the caller's x */
    int lead;      /* the species for which the charge is fastest; its flow has y >= 0 and z = 0 */
    bool mirrored; /* whether P is even in k_z */
} space_medium;

/* The plasma has no opaque species and no cold one. */
void space_medium_make(const etawake_plasma *plasma, double speed, isa set, space_medium *medium);

/* Real wave vectors other than 0, with their frequencies in the charge's frame. A magnetised
 * species is several times faster if they differ only in k_z. */
typedef struct space_waves {
    int count;
    vector3 k[MODE_BATCH];
    double complex omega[MODE_BATCH];
} space_waves;

/* Leaves one species' P in the answers of `batch`, with its sizes if they are wanted. */
void space_respond(const space_medium *medium, int species, const space_waves *waves, bool sized,
                   mode_batch *batch);

#endif
