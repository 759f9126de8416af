/* A plasma and a charge's speed, in units that make the static screening wavenumber 1. This is how
 * the solvers that work on many modes at once see it. */
#ifndef ETAWAKE_DIELECTRIC_H
#define ETAWAKE_DIELECTRIC_H

#include "plasma/plasma.h"

/* On the meter of base/work.h. */
#define WORK_OF_W 6.0

typedef struct dielectric {
    etawake_plasma plasma;
    double speed;
    double k_unit;    /* the unit of wavenumber, in the caller's units */
    double k_top;     /* no resonance lies at a larger wavenumber */
    double k_bottom;  /* roughly the weakest screening in any direction */
    double narrowest; /* of the humps' widths */
    double fastest;   /* of their speeds relative to the charge */
    double precision; /* of P, relative to its terms */
    bool fades;       /* P tends to 0 at large k, since every species is a quantum gas */

    /* P may be singular at this height above the real k_x axis, up to that Re k_x and that k_perp.
     * All are 0 if it is analytic in a sector. */
    double strip_height;
    double strip_end;
    double strip_side;

    uint64_t cost; /* of one mode, in values of W */
    dielectric_kernel *kernel;
} dielectric;

/* The plasma has no opaque species. */
void dielectric_make(const etawake_plasma *plasma, double speed, isa set, dielectric *medium);

/* Does plasma_blur to a copy, whose plasma must then be released. */
bool dielectric_blur(dielectric *medium, double distance, double sharpness);

/* Makes the unit of length 2^octaves times as long, which rounds nothing. */
void dielectric_rescale(dielectric *medium, int octaves);

/* Turns x into -x. */
void dielectric_mirror(dielectric *medium);

/* Of one mode, on the meter. */
static inline double dielectric_work(const dielectric *medium)
{
    return WORK_OF_W * (double)(medium->cost + 1);
}

/* Fills in the batch's answers. */
static inline void dielectric_respond(const dielectric *medium, mode_batch *batch)
{
    meter_add(medium->plasma.cancel, batch->count * dielectric_work(medium));
    medium->kernel(medium->plasma.species, medium->plasma.count, batch);
}

#endif
