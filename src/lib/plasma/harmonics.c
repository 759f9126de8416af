/* Harmonic n lies at a = (omega - k_x drift)/Omega = n, with the width w = (k_x v_th + nu)/Omega.
 * With r = (v_th/v_th_perp)^2 and k_D = omega_p/v_th, it adds up to k_D^2 I_n(b) exp(-b) (1 + r
 * n/w) to P. What it adds to Im P has the sign of a - (1 - r) n.
 *
 * So one temperature absorbs every wave. That holds for a field-driven flow too, in the gas's
 * frame, while w < 1: the slope k_x f' of its distribution is then outweighed by n Omega f/v_th^2.
 * With r < 1, a harmonic feeds the waves below it, as far as half way to the next (Harris). */
#include "plasma/harmonics.h"

#include <math.h>

/* Harmonics of this width overlap, to a ripple of exp(-2 pi w) or less. */
#define MERGED_WIDTH 0.7

/* A box may span this many times the sum of a harmonic's width and its distance from it. */
#define WIDEST_SPAN 2.0

/* A harmonic is harmless below the first part of what keeps k^2 + P from zero, and unseen below the
 * second part of the terms. */
#define HARMLESS_SHARE 0.2
#define UNSEEN_SHARE 1e-12

/* So it feeds none unless r n is below this. */
#define FEEDING_RATIO 0.5

/* From this many widths k_x v_th below a harmonic, what it feeds is below the least lift. */
#define FEEDING_WIDTHS 8.0

/* Nor does it feed once the particles' first return has faded by this exponent, and by 1/b more. */
#define FEEDING_DECAY 20.0

/* A species that is alone has no wave fast enough to feed while omega_p/Omega is below this. A cold
 * one needs 1/2, and heat along the field lowers that a little. */
#define LONE_THRESHOLD 0.4

/* |W| (1 + |z|)^2, |W - 1| (1 + |z|)/|z| and I_0(b) exp(-b) b^(1/2) stay below these. The first
 * allows for a second harmonic. */
#define MOST_TAIL 8.0
#define MOST_QUOTIENT 2.6
#define MOST_WEIGHT 0.47

/* Wide harmonics leave a ripple, of at most this many times their height and the first return. */
#define RIPPLE 16.0

/* A bound on I_n(b) exp(-b), for any smaller b too. */
static double harmonic_weight(double n, double b)
{
    return fmin(exp(hypot(n, b) - b - n * asinh(n / b)), 0.25 / n);
}

double harmonics_distance(const species_traits *own, value_range omega)
{
    double below = floor(omega.low / own->omega_c);
    double above = fmax((below + 1) * own->omega_c - omega.high, 0.0);
    return below > 0.0 ? fmin(above, fmax(omega.low - below * own->omega_c, 0.0)) : above;
}

/* The exponent by which the particles have lost step with a wave after one turn. */
static double return_decay(const species_traits *own, const harmonic_waves *waves)
{
    double along = waves->along.low / own->omega_c;
    return 2 * PI * ((own->collision_rate + waves->lift) / own->omega_c + PI * along * along);
}

double harmonics_peak(const species_traits *own, const harmonic_waves *waves)
{
    double lowest = fmax(round(waves->omega.low / own->omega_c), 1.0);
    double highest = fmax(round(waves->omega.high / own->omega_c), 1.0);
    double weight = harmonic_weight(lowest, pow(waves->across.high / own->omega_c, 2));
    double widest_weight = MOST_WEIGHT * own->omega_c / waves->across.low;
    double room = harmonics_distance(own, waves->omega) + waves->along.low + own->collision_rate +
                  waves->lift;
    double along =
        fmin(weight, widest_weight) * fmin(MOST_TAIL * pow(waves->along.high / room, 2), 1.0);
    double across =
        fmin(weight * lowest, widest_weight * highest) * MOST_QUOTIENT * own->omega_c / room;
    return own->omega_p * own->omega_p *
           (along / (own->along * own->along) + across / (own->across * own->across)) *
           fmin(RIPPLE * exp(-return_decay(own, waves)), 1.0);
}

bool harmonics_matter(double peak, double margin, double size)
{
    return peak > fmax(HARMLESS_SHARE * margin, UNSEEN_SHARE * size);
}

static double temperature_ratio(const species_traits *own)
{
    return own->along * own->along / (own->across * own->across);
}

bool harmonics_can_feed(const species_traits *own)
{
    return traits_are_magnetised(own) && temperature_ratio(own) < FEEDING_RATIO;
}

double harmonics_fastest_fed(const species_traits *own)
{
    return harmonics_can_feed(own) ? FEEDING_RATIO * own->omega_c / temperature_ratio(own) : 0.0;
}

bool harmonics_may_feed(const species_traits *own, const harmonic_waves *waves)
{
    double shift = temperature_ratio(own) * fmax(waves->omega.low, own->omega_c);
    return waves->omega.low < harmonics_fastest_fed(own) &&
           shift < FEEDING_WIDTHS * waves->along.high &&
           return_decay(own, waves) <
               FEEDING_DECAY + log1p(pow(waves->across.high / own->omega_c, 2));
}

bool harmonics_need_search(const etawake_plasma *plasma)
{
    int kinetic = 0;
    double densest = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        kinetic += own->kinetic;
        densest = harmonics_can_feed(own) ? fmax(densest, own->omega_p / own->omega_c) : densest;
    }
    return densest > (kinetic == 1 ? LONE_THRESHOLD : 0.0);
}

static int steepest_axis(const double values[static BOX_SAMPLES])
{
    int steepest = 0;
    double largest = 0.0;
    for (int axis = 0, stride = 1; axis < BOX_AXES; axis++, stride *= 3) {
        double change = fabs(values[BOX_SAMPLES / 2 + stride] - values[BOX_SAMPLES / 2 - stride]);
        steepest = change > largest ? axis : steepest;
        largest = fmax(largest, change);
    }
    return steepest;
}

static int hidden_in(const species_traits *own, const sampled_modes *modes)
{
    double a[BOX_SAMPLES];
    double parts[2][BOX_SAMPLES];
    for (int n = 0; n < BOX_SAMPLES; n++) {
        a[n] = modes->k_x[n] * (modes->phase_speed[n] - (own->driven ? 0.0 : own->drift)) /
               own->omega_c;
        parts[0][n] = creal(modes->value[n]);
        parts[1][n] = cimag(modes->value[n]) * copysign(1.0, a[n]);
    }
    value_range span = range_of(a, BOX_SAMPLES);
    value_range damping = range_of(parts[1], BOX_SAMPLES);
    double width =
        (range_of(modes->k_x, BOX_SAMPLES).low * own->along + own->collision_rate) / own->omega_c;
    double nearest = fmax(round(range_sizes(span).low), 1.0);
    double apart = fmax(nearest - range_sizes(span).high, 0.0);
    bool adds_damping = span.low * span.high > 0.0 && damping.low > 0.0;
    if (width > MERGED_WIDTH || range_length(span) <= WIDEST_SPAN * (width + apart) ||
        adds_damping) {
        return -1;
    }
    double radius = range_of(modes->k_perp, BOX_SAMPLES).high * own->across / own->omega_c;
    double k_debye = own->omega_p / own->across;
    double peak = k_debye * k_debye * harmonic_weight(nearest, radius * radius) *
                  (nearest + fabs(1 / temperature_ratio(own) - 1) * width) / width;
    double margin = fmax(range_sizes(range_of(parts[0], BOX_SAMPLES)).low,
                         span.low * span.high > 0.0 ? range_sizes(damping).low : 0.0);
    return harmonics_matter(peak, margin, range_of(modes->size, BOX_SAMPLES).low) ? steepest_axis(a)
                                                                                  : -1;
}

int harmonics_hidden(const etawake_plasma *plasma, const sampled_modes *modes)
{
    int axis = -1;
    for (int n = 0; n < plasma->count && axis < 0; n++) {
        const species_traits *own = &plasma->species[n].traits;
        axis = traits_are_magnetised(own) ? hidden_in(own, modes) : -1;
    }
    return axis;
}
