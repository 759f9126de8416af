/* How fast an unstable plasma grows. The stability checks stop at the first sign of growth, which
 * lies near a threshold and so says little of the rate. This climbs from there to a maximum. */
#ifndef ETAWAKE_GROWING_WAVE_H
#define ETAWAKE_GROWING_WAVE_H

#include "plasma/plasma.h"

/* exp(i k.r - i omega t), with omega measured in a frame that moves along x at the speed `frame`.
 */
typedef struct plasma_wave {
    vector3 k;
    double frame;
    double complex omega;
} plasma_wave;

/* k^2 + P for Im omega > 0. `size` gets the sum of the sizes of its terms. */
typedef double complex wave_dispersion(void *context, plasma_wave wave, double *size);

/* That of a plasma with no opaque species that is symmetric about x, which is the context. */
wave_dispersion wave_dispersion_symmetric;

typedef struct wave_medium {
    wave_dispersion *dispersion;
    void *context;
    const etawake_plasma *plasma; /* for the cost of a value, and for cancelling */
    double spread;                /* of the streams' velocities */
    const axes3 *axes; /* along which k is given; NULL if the plasma is symmetric about x */
} wave_medium;

static inline wave_medium wave_medium_symmetric(const etawake_plasma *plasma, double spread)
{
    return (wave_medium){wave_dispersion_symmetric, (void *)plasma, plasma, spread, NULL};
}

/* Moves the wave's omega to a root nearby that grows, and returns its rate, or else 0. */
double wave_find_root(const wave_medium *medium, plasma_wave *wave);

/* The fastest wave that can be reached from one that grows, or that one itself. */
plasma_wave wave_climb(const wave_medium *medium, plasma_wave growing);

/* The same from a marginal wave, below whose wavenumber others grow. If their growth is lost in
 * rounding, this returns the marginal wave. */
plasma_wave wave_climb_from_marginal(const wave_medium *medium, plasma_wave marginal);

/* Re d omega/dk of a root that grows, in the wave's frame. */
vector3 wave_group_velocity(const wave_medium *medium, plasma_wave wave);

/* Sets the rate, wavenumber, frequency and direction. The wave's k and omega are in units of
 * `k_unit`. */
void wave_describe(plasma_wave wave, double k_unit, etawake_growth *growth);

#endif
