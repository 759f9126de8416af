/* The response P(omega, k) = k^2 (epsilon - 1) of any built-in species, collisional ones included,
 * at complex omega and k_x, for many waves at once. */
#ifndef ETAWAKE_WAVE_H
#define ETAWAKE_WAVE_H

#include "plasma/plasma.h"
#include "base/constants.h"
#include "base/isa.h"

enum { WAVE_BATCH = 128 };

/* Waves with Re k_x >= 0 and k != 0. omega is measured in the frame of the drifts. */
typedef struct wave_batch {
    int count;
    double k_x_re[WAVE_BATCH];
    double k_x_im[WAVE_BATCH];
    double k_perp[WAVE_BATCH];
    double omega_re[WAVE_BATCH];
    double omega_im[WAVE_BATCH];
    double p_re[WAVE_BATCH]; /* the answer */
    double p_im[WAVE_BATCH];
} wave_batch;

typedef void wave_kernel(const plasma_species *species, int count, wave_batch *batch);
KERNEL_DECLARE(wave_kernel, wave_response);

/* A plasma and a charge's speed, in units that make the static screening wavenumber 1. */
typedef struct wave_medium {
    etawake_plasma plasma;
    double speed;
    double k_unit;    /* the static screening wavenumber in the caller's units */
    double k_top;     /* no resonance lies at a larger wavenumber */
    double k_bottom;  /* roughly the weakest screening in any direction */
    double narrowest; /* of the cores of the species' velocity distributions */
    double fastest;   /* of the species' speeds relative to the charge */
    uint64_t cost;    /* of one wave, in values of W */
    wave_kernel *respond;
} wave_medium;

/* The plasma has no custom species. */
void wave_medium_make(const etawake_plasma *plasma, double speed, isa set, wave_medium *medium);

/* Turns x into -x. */
void wave_medium_mirror(wave_medium *medium);

/* Fills in the batch's P. */
static inline void wave_respond(const wave_medium *medium, wave_batch *batch)
{
    medium->respond(medium->plasma.species, medium->plasma.count, batch);
}

/* P, and the sums of the sizes of the species' parts in it, which set its rounding error. Each part
 * of a field-driven response is itself a sum of both signs, and counts with the size of the whole.
 */
typedef struct wave_terms {
    double complex sum;
    double real;
    double imaginary;
} wave_terms;

/* For real k_x, with omega measured in a frame that moves at `frame`. So a wave that keeps pace
 * with a cold stream keeps its digits. The batch's P is not set. */
void wave_respond_apart(const wave_medium *medium, double frame, const wave_batch *batch,
                        wave_terms *terms);

static inline void wave_batch_add(wave_batch *batch, double complex k_x, double k_perp,
                                  double complex omega)
{
    int n = batch->count++;
    batch->k_x_re[n] = creal(k_x);
    batch->k_x_im[n] = cimag(k_x);
    batch->k_perp[n] = k_perp;
    batch->omega_re[n] = creal(omega);
    batch->omega_im[n] = cimag(omega);
}

static inline double complex wave_batch_response(const wave_batch *batch, int n)
{
    return CMPLX(batch->p_re[n], batch->p_im[n]);
}

static inline double complex wave_batch_k_squared(const wave_batch *batch, int n)
{
    double complex k_x = CMPLX(batch->k_x_re[n], batch->k_x_im[n]);
    return complex_product(k_x, k_x) + batch->k_perp[n] * batch->k_perp[n];
}

/* The straight line k_x = k_x_start + t k_x_slope, omega = omega_start + t omega_slope. */
typedef struct wave_path {
    double complex k_x_start;
    double complex k_x_slope;
    double complex omega_start;
    double complex omega_slope;
    double k_perp;
} wave_path;

/* The continuous phase of k^2 + P at the end of the path, from the principal one at its start. It
 * follows the ascending `stations` of t, which must resolve P, and adds steps wherever k^2 + P
 * passes near zero. NaN if the phase cannot be followed. */
double wave_wind(const wave_medium *medium, const wave_path *path, const double *stations,
                 int count);

#endif
