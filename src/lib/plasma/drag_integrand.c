/* The drag's integral over k in closed form, where P depends on the direction alone. plasma/drag.c
 * defines G and the shares. */
#include <math.h>

#include "math/exponential_integral.h"
#include "math/yukawa.h"
#include "plasma/drag.h"
#include "plasma/drag_task.h"

/* Of exponential_integral_scaled: relative, and where exp(z) is denormal. */
#define BUNCH_NOISE 2e-14
#define UNDERFLOW_NOISE 1e-300

/* ln(1 + 1/phi), on the side of the cut that the sign of Im phi gives. */
static double complex logarithm(double complex phi)
{
    double norm = complex_norm(phi);
    double ratio = fmax(cabs(1.0 + phi), DBL_EPSILON) / fmax(cabs(phi), DBL_MIN);
    return CMPLX(norm > 4 ? log1p((1 + 2 * creal(phi)) / norm) / 2 : log(ratio),
                 atan2(-cimag(phi), norm + creal(phi)));
}

/* G = K^2 phi ln(1 + 1/phi), with phi = Phi/K^2. For large phi the terms of Im G cancel, and the
 * series 1 - 1/(2 phi) + 1/(3 phi^2) ... takes over. */
static drag_sample integral_over_k(double complex response, double noise, double square)
{
    const double series_from = 100.0;
    double complex phi = response / square;
    if (cabs(phi) > series_from) {
        double complex inverse = 1 / phi;
        double complex sum = 0.0;
        for (int n = 9; n >= 2; n--) {
            sum = -inverse * (1.0 / n + sum);
        }
        return (drag_sample){square * (1 + sum), noise * complex_norm(inverse)};
    }
    double complex log_term = logarithm(phi);
    double slope = cabs(log_term) + 1 / fmax(cabs(1.0 + phi), noise / square);
    return (drag_sample){square * complex_product(phi, log_term), noise * slope};
}

/* The scattering's integral over k is 2 Im Phi B(K/|Phi|^(1/2)), with Born's logarithm B. */
static double carried_share(const etawake_plasma *plasma, double speed, direction at,
                            drag_part part, double complex response, double whole)
{
    double complex own = 0.0;
    double swings = DBL_MIN;
    for (int n = 0; n < plasma->count; n++) {
        double complex term = species_response(&plasma->species[n], speed, at);
        own = n == part.species ? term : own;
        swings += drag_swing(term);
    }
    double scattering = 2 * yukawa_born(log(part.k_max / sqrt(fmax(cabs(response), DBL_MIN))));
    return cimag(own) * scattering +
           drag_swing(own) / swings * (whole - cimag(response) * scattering);
}

/* A bunch that is long for a wave drives it only as exp(z), far down the negative axis. The noise
 * is then that of Im G alone, so that the quadrature follows so faint a drag too. */
static drag_sample bunch_integrand(const etawake_plasma *plasma, double speed, direction at,
                                   drag_part part, double real_part, double size)
{
    const double faint_below = -4.0;
    double parts[ETAWAKE_MAX_SPECIES];
    double precision = 0.0;
    double damping = plasma_damping_parts(plasma, speed, at, parts, &precision);
    double variance = part.bunch.along * part.bunch.along;
    double complex z = CMPLX(real_part * variance, damping * variance);
    double complex scaled = exponential_integral_scaled(z);
    double complex whole = scaled / variance;
    double norm = complex_norm(z);
    double slope = norm > 1.0 ? 4 / norm : 2 - log(norm + DBL_MIN) / 2;
    double noise = RESPONSE_NOISE * size * slope;
    if (creal(z) < faint_below) {
        double relative = RESPONSE_NOISE * size * variance;
        for (int n = 0; n < plasma->count; n++) {
            relative += precision * fabs(parts[n]);
        }
        noise = fmin(noise, relative * fabs(cimag(whole)));
    }
    noise += BUNCH_NOISE * fabs(cimag(whole)) + UNDERFLOW_NOISE / fmin(variance, 1.0);
    if (part.species == ALL_SPECIES) {
        return (drag_sample){whole, noise};
    }
    double share = parts[part.species] * cimag(whole);
    return (drag_sample){CMPLX(creal(whole), share), noise + precision * fabs(share)};
}

drag_sample drag_integrand(const etawake_plasma *plasma, double speed, direction at, drag_part part)
{
    double square = part.k_max * part.k_max;
    double size = 0.0;
    double complex response = plasma_response(plasma, speed, at, &size);
    if (!isfinite(size)) {
        return (drag_sample){CMPLX(NAN, NAN), 0.0};
    }
    if (!bunch_is_point(part.bunch)) {
        return bunch_integrand(plasma, speed, at, part, creal(response), size);
    }
    if (part.species == ALL_SPECIES || part.by_carriers) {
        drag_sample whole = integral_over_k(response, RESPONSE_NOISE * size, square);
        if (part.species != ALL_SPECIES) {
            whole.value = CMPLX(creal(whole.value), carried_share(plasma, speed, at, part, response,
                                                                  cimag(whole.value)));
        }
        return whole;
    }
    double parts[ETAWAKE_MAX_SPECIES];
    double precision = 0.0;
    double damping = plasma_damping_parts(plasma, speed, at, parts, &precision);
    drag_sample whole =
        integral_over_k(CMPLX(creal(response), damping), RESPONSE_NOISE * size, square);
    double share = parts[part.species] * cimag(whole.value);
    return (drag_sample){CMPLX(creal(whole.value), share), whole.noise + precision * fabs(share)};
}
