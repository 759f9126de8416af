/* Waves of a wake that are no zero of the dispersion relation, and so have no rays. They come from
 * the edge of a Fermi sea and from gyration, and these are rough closed forms for them. */
#ifndef ETAWAKE_RIPPLES_H
#define ETAWAKE_RIPPLES_H

#include "analysis/modes.h"

/* At x along its axis and y from that, phi/phi_0 has a wave exp(i k_along x + i k_across y) of
 * height size (1 + growth x) (1 + k_across y)^-power exp(-fading y - damping |x| - (spread x)^2/2).
 * Where the axis is 0, y is the distance from the charge. */
typedef struct ripple {
    vector3 axis;
    double k_along; /* if it is not 0, the wave lies at x > 0 alone */
    double k_across;
    double size;
    double growth;
    double power;
    double fading;
    double damping;
    double spread;
} ripple;

enum { MOST_RIPPLES = 16 };

typedef struct ripple_list {
    int count;
    ripple ripples[MOST_RIPPLES];
} ripple_list;

/* `axis` is the section's x in the caller's frame. */
void ripples_find(const mode_section *section, vector3 axis, ripple_list *list);

double ripple_height(const ripple *own, double x, double y);

#endif
