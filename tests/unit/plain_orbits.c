#include "plain_orbits.h"

#include <math.h>

#include "oracle.h"

enum { MAX_PANELS = 4000 };

orbit_integral plain_orbits(const etawake_species *own, double complex k_x, double k_perp,
                            double complex omega)
{
    double pull = own->model == ETAWAKE_FIELD_DRIVEN ? -own->drift : 0.0;
    double complex linear = own->collision_rate - I * (omega - k_x * (own->drift + pull));
    double complex square =
        k_x * k_x * own->v_th * own->v_th - I * k_x * pull * own->collision_rate;
    double spread = k_perp * (own->v_th_perp > 0.0 ? own->v_th_perp : own->v_th);
    double omega_c = own->omega_c;
    gauss_rule rule = gauss_rule_make();
    double complex sums[2] = {0};
    double sizes[2] = {0};
    double low = 0.0;
    for (int panel = 0; creal(linear + square * low / 2) * low < 45; panel++) {
        double turning = cabs(linear) + cabs(square) * low + 3 * cabs(csqrt(square)) +
                         4 * (spread + omega_c) + 10 / (low + 1 / cabs(k_x * pull));
        double width = (low + PANEL_PHASE / turning) - low; /* so that rounding leaves no gap */
        double complex own_sums[2] = {0};
        for (int n = 0; n < NODES; n++) {
            double t = low + width * rule.place[n];
            double complex exponent =
                (linear + square * t / 2) * t + 2 * pow(spread / omega_c * sin(omega_c * t / 2), 2);
            double complex plain = cexp(-exponent) * width * rule.weight[n];
            double complex terms[2] = {
                (k_x * k_x * t + k_perp * k_perp * sin(omega_c * t) / omega_c) * plain /
                    (1 - I * k_x * pull * t),
                own->collision_rate * plain};
            for (int part = 0; part < 2; part++) {
                own_sums[part] += terms[part];
                sizes[part] += cabs(terms[part]) * (1 + cabs(exponent) + spread * t);
            }
        }
        sums[0] += own_sums[0];
        sums[1] += own_sums[1];
        low += width;
        if (panel == MAX_PANELS) {
            return (orbit_integral){0};
        }
    }
    double complex mean = sums[0] / (1 - sums[1]);
    double strength = own->omega_p * own->omega_p;
    return (orbit_integral){true, strength * mean,
                            strength * (sizes[0] + cabs(mean) * sizes[1]) / cabs(1 - sums[1])};
}
