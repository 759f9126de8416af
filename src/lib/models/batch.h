/* Modes exp(i k.r - i omega t), many at once, and the response P = k^2 (epsilon - 1) to them. */
#ifndef ETAWAKE_BATCH_H
#define ETAWAKE_BATCH_H

#include <stdbool.h>

#include "base/constants.h"

enum { MODE_BATCH = 128 };

/* Re k_x >= 0 and k != 0. Begin with mode_batch_start, since the arrays are too long to clear. */
typedef struct mode_batch {
    int count;
    /* omega is measured in a frame that moves at this speed: the charge's, where its wake has
     * omega = 0, or a cold stream's, where a wave that keeps pace with it keeps its digits. */
    double frame;
    bool precise; /* for real modes with |k| = 1: slower, but good to the last digit */
    bool sized;   /* whether the last two arrays are wanted */

    double k_x_re[MODE_BATCH];
    double k_x_im[MODE_BATCH];
    double k_perp[MODE_BATCH];
    double omega_re[MODE_BATCH];
    double omega_im[MODE_BATCH];

    double p_re[MODE_BATCH];
    double p_im[MODE_BATCH];
    /* The sums of the sizes of the species' parts in each, which set its rounding error. Either
     * part of a driven species is itself a sum of both signs, and counts with the size of both. */
    double size_re[MODE_BATCH];
    double size_im[MODE_BATCH];
} mode_batch;

static inline void mode_batch_start(mode_batch *batch, double frame, bool sized)
{
    batch->count = 0;
    batch->frame = frame;
    batch->precise = false;
    batch->sized = sized;
}

static inline void mode_batch_add(mode_batch *batch, double complex k_x, double k_perp,
                                  double complex omega)
{
    int n = batch->count++;
    batch->k_x_re[n] = creal(k_x);
    batch->k_x_im[n] = cimag(k_x);
    batch->k_perp[n] = k_perp;
    batch->omega_re[n] = creal(omega);
    batch->omega_im[n] = cimag(omega);
}

static inline double complex mode_batch_response(const mode_batch *batch, int n)
{
    return CMPLX(batch->p_re[n], batch->p_im[n]);
}

static inline double complex mode_batch_k_squared(const mode_batch *batch, int n)
{
    double complex k_x = CMPLX(batch->k_x_re[n], batch->k_x_im[n]);
    return complex_product(k_x, k_x) + batch->k_perp[n] * batch->k_perp[n];
}

#endif
