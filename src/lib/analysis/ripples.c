#include "analysis/ripples.h"

#include <math.h>

#include "plasma/scales.h"

/* Of those that do not fit, most are the faint harmonics of yet another species. */
static void add_ripple(ripple_list *list, ripple own)
{
    if (list->count < MOST_RIPPLES) {
        list->ripples[list->count++] = own;
    }
}

/* Friedel's oscillation. Far from a charge at rest in a cold gas,
 *
 *     phi/phi_0 = 8 xi cos(2 k_F r) / ((4 + xi) 2 k_F r)^2,   xi = (k_D/k_F)^2 / 2.
 *
 * Motion shortens it ahead of the charge. From the Fermi speed on, plasmons outweigh it. */
static void add_friedel(const species_traits *own, double flow, ripple_list *list)
{
    if (!traits_are_quantum(own) || flow >= own->rim) {
        return;
    }
    double k_fermi = own->two_m_over_hbar * own->rim / 2;
    double xi = pow(own->omega_p / (own->thermal_speed * k_fermi), 2) / 2;
    add_ripple(list, (ripple){.k_across = own->two_m_over_hbar * (own->rim + flow),
                              .size = 8 * xi / pow(4 + xi, 2),
                              .power = 2,
                              .fading = own->two_m_over_hbar * own->edge_blur +
                                        own->collision_rate / own->rim});
}

/* Particles that the charge has deflected return to its path after each turn, until their speeds
 * along the field have parted them. To first order, harmonic n has about
 *
 *     phi = 2 omega_p^2 / (omega_c V n^2),
 *
 * which the particles screen twice over if the field is weak. The first is as wide as the cloud,
 * and the others as an orbit. */
static void add_returns(const mode_section *section, const species_traits *own, vector3 trail,
                        ripple_list *list)
{
    double flow = traits_flow_speed(own, section->speed);
    double k_gyration = own->omega_c / flow;
    double coupling = pow(own->omega_p / own->omega_c, 2);
    for (int n = 1; n <= HARMONICS; n++) {
        double size = 2 * coupling / pow(n * (1 + coupling), 2);
        double across = n == 1 ? plasma_screening_wavenumber(section->plasma, section->speed)
                               : own->omega_c / own->across;
        add_ripple(list, (ripple){trail, n * k_gyration, .size = size, .growth = k_gyration,
                                  .fading = hypot(k_gyration, across),
                                  .damping = own->collision_rate / flow,
                                  .spread = n * k_gyration * own->along / flow});
    }
}

/* Waves that are very long along a field have D = a + b k_across^2. If that has a zero, stripes of
 * phi/phi_0 = J_0(k_across y) / b run along the field, ahead of the charge too. */
static void add_stripes(const mode_section *section, const species_traits *own, vector3 axis,
                        ripple_list *list)
{
    const double long_wave = 0.1; /* beside the wake's and the gyration's */
    double flow = traits_flow_speed(own, section->speed);
    double k = fmin(section->k_least, own->omega_c / flow);
    double complex a = modes_respond(section, long_wave * k, 0.0);
    double complex b = (modes_respond(section, long_wave * k, k) - a) / (k * k);
    double complex zero = csqrt(-a / b);
    if (fabs(cimag(zero)) < creal(zero)) {
        add_ripple(list,
                   (ripple){axis, .k_across = creal(zero), .size = 1 / cabs(b), .power = 0.5,
                            .fading = fabs(cimag(zero)), .damping = own->collision_rate / flow});
    }
}

void ripples_find(const mode_section *section, vector3 axis, ripple_list *list)
{
    bool has_stripes = false;
    for (int n = 0; n < section->plasma->count; n++) {
        const species_traits *own = &section->plasma->species[n].traits;
        double flow = section->speed - own->drift;
        add_friedel(own, fabs(flow), list);
        if (traits_are_magnetised(own) && fabs(flow) > own->along && section->count > 0) {
            if (!has_stripes) {
                add_stripes(section, own, axis, list);
            }
            has_stripes = true;
            add_returns(section, own, vector_scale(axis, flow > 0.0 ? -1.0 : 1.0), list);
        }
    }
}

double ripple_height(const ripple *own, double x, double y)
{
    if (own->k_along > 0.0 && x <= 0.0) {
        return 0.0;
    }
    double decay = own->fading * y + own->damping * fabs(x) + pow(own->spread * x, 2) / 2;
    return own->size * (1 + own->growth * x) * exp(-decay) / pow(1 + own->k_across * y, own->power);
}
