#include "plasma/bunch_ring.h"

#include "base/constants.h"

/* The midpoint rule errs by exp(-2 count d), where s^2 vanishes at the distance d from the real
 * azimuths. This is count times d, with room for a drag that is exponentially small. */
#define RING_DEPTH 16.0
enum { FEWEST_PLACES = 6 };

bunch_ring bunch_ring_make(bunch_size size, double cosine, double sine, double lean)
{
    bunch_ring ring = {size, cosine, sine, lean, .count = 1};
    if (sine != 0.0) {
        double excess = sqrt(fabs(size.along - size.across) * (size.along + size.across));
        ring.count =
            FEWEST_PLACES + (int)(RING_DEPTH / asinh(fmin(size.along, size.across) / excess));
    }
    return ring;
}

ring_wave bunch_ring_wave(const bunch_ring *ring, double k_x, double k_perp, int place)
{
    double azimuth = PI * (place + 0.5) / ring->count;
    double towards = ring->count > 1 ? k_perp * cos(azimuth) : 0.0;
    double aside = (ring->count > 1 ? k_perp * sin(azimuth) : k_perp) * ring->size.across;
    double along = (k_x * ring->cosine + towards * ring->sine) * ring->size.along;
    double across = (towards * ring->cosine - k_x * ring->sine) * ring->size.across;
    return (ring_wave){along * along + across * across + aside * aside,
                       1 + ring->lean * towards / k_x};
}
