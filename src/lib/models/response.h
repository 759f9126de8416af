/* What a model's response is written with. It is written once, on vectors: a single value is a
 * batch of one. Only kernels include this. */
#ifndef ETAWAKE_RESPONSE_H
#define ETAWAKE_RESPONSE_H

#include <float.h>

#include "math/dispersion_vector.h"
#include "models/batch.h"
#include "models/flights.h"
#include "models/model.h"

enum { MODE_VECTORS = MODE_BATCH / LANES };

/* A mode_batch, in vectors. The last is filled up with copies of the last mode. */
struct mode_vectors {
    int count;
    double frame;
    bool precise;
    bool
        real; /* every omega is, every k is a real unit vector, and the species has no collisions */
    const species_traits *traits; /* of the species that is to respond */
    vcomplex k_x[MODE_VECTORS];
    vreal k_perp_squared[MODE_VECTORS];
    vcomplex k_squared[MODE_VECTORS];
    vcomplex inverse_k[MODE_VECTORS];
    vcomplex omega[MODE_VECTORS];
    vcomplex term[MODE_VECTORS];
    vcomplex size[MODE_VECTORS]; /* the sums of the sizes of its own parts, if it has many */
};

/* What sets the rounding error of each part of the term. */
VECTOR_INLINE vcomplex mode_size(const mode_vectors *modes, int n)
{
    return relief_is_plain(&modes->traits->relief)
               ? (vcomplex){vabs(modes->term[n].re), vabs(modes->term[n].im)}
               : modes->size[n];
}

/* omega + i rate, in a frame that moves at `drift`. */
VECTOR_INLINE vcomplex mode_omega(const mode_vectors *modes, int n, double drift, double rate)
{
    vcomplex omega = vc_add(modes->omega[n], vc_scale(modes->k_x[n], modes->frame - drift));
    return (vcomplex){omega.re, omega.im + rate};
}

/* omega/k in that frame. */
VECTOR_INLINE vcomplex mode_phase_speed(const mode_vectors *modes, int n, double drift)
{
    return vc_multiply(mode_omega(modes, n, drift, 0.0), modes->inverse_k[n]);
}

VECTOR_INLINE vcomplex mode_w(const mode_vectors *modes, vcomplex z)
{
    return modes->precise ? dispersion_w_by_lane(z)
           : modes->real  ? dispersion_w_real(z.re)
                          : dispersion_w_vector(z);
}

/* omega_p^2 (k/q)^2 term, given 1/q. */
VECTOR_INLINE vcomplex mode_scaled(const mode_vectors *modes, int n, double omega_p,
                                   vcomplex over_q, vcomplex term)
{
    vcomplex ratio = vc_multiply(vc_multiply(over_q, over_q), modes->k_squared[n]);
    return vc_scale(vc_multiply(ratio, term), omega_p * omega_p);
}

/* BGK collisions conserve particles through the factor (omega + i nu) / (omega + i nu W). */
VECTOR_INLINE vcomplex bgk_factor(vcomplex omega, double rate, vcomplex w)
{
    vcomplex denominator = vc_add(omega, vc_times_i(vc_scale(w, rate)));
    return vc_multiply((vcomplex){omega.re, omega.im + rate}, vc_reciprocal(denominator));
}

#endif
