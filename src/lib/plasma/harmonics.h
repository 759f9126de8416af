/* What a species' cyclotron harmonics can do to waves, and whether one can hide between the samples
 * of a box of modes. */
#ifndef ETAWAKE_HARMONICS_H
#define ETAWAKE_HARMONICS_H

#include "math/value_range.h"
#include "math/zero_box.h"
#include "plasma/plasma.h"

/* Real wave vectors and frequencies, as the species sees them. No number is negative. */
typedef struct harmonic_waves {
    value_range omega;
    value_range along;  /* k v_th along the field */
    value_range across; /* k v_th_perp across it */
    double lift;        /* the least Im omega */
} harmonic_waves;

/* From those frequencies to the nearest harmonic above the zeroth. */
double harmonics_distance(const species_traits *own, value_range omega);

/* A bound on what those harmonics add to |P|. */
double harmonics_peak(const species_traits *own, const harmonic_waves *waves);

/* Whether such a peak must be resolved, where `margin` keeps k^2 + P from zero and its terms have
 * that size. */
bool harmonics_matter(double peak, double margin, double size);

/* Whether a species is so much hotter across its field that Im P can lose the sign of omega, and
 * whether it may do so in these waves. */
bool harmonics_can_feed(const species_traits *own);
bool harmonics_may_feed(const species_traits *own, const harmonic_waves *waves);

/* The highest frequency at which it may, or 0. */
double harmonics_fastest_fed(const species_traits *own);

/* Whether a plasma has such a species, and waves fast enough for it to feed. */
bool harmonics_need_search(const etawake_plasma *plasma);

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
