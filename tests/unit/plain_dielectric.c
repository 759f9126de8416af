#include "plain_dielectric.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "math/dispersion.h"
#include "plain_sphere.h"

/* ---- The response ---- */

/* -(3/2) int F(s) ds/((w - s)^2 - q^2), on a path half way down to the branch points of F. The
 * trapezoid rule then errs by exp(-14 pi). */
static double complex fermi_integral(double theta, double mu, double q, double complex w)
{
    double depth = fmin(cimag(csqrt(CMPLX(mu, PI * theta))), sqrt(theta)) / 2;
    double step = depth / 7;
    int count = (int)(sqrt(fmax(mu, 0.0) + 45 * theta) / step);
    trapezoid sum = {0};
    for (int n = -count; n <= count; n++) {
        double complex s = CMPLX(n * step, -depth);
        double complex z = (mu - s * s) / theta;
        double complex small = cexp(creal(z) > 0.0 ? -z : z);
        double complex logarithm = 2 * catanh(small / (2 + small)) + (creal(z) > 0.0 ? z : 0.0);
        trapezoid_add(&sum, logarithm / ((w - s) * (w - s) - q * q));
    }
    return -0.75 * theta * step * trapezoid_sum(&sum);
}

double complex plain_fermi_response(const etawake_species *gas, double k, double complex omega)
{
    double theta = fmax(gas->theta, PLAIN_COLDEST);
    double mu = case_chemical_potential(theta);
    double q = k / (2 * gas->k_fermi);
    double complex shifted = omega + I * gas->collision_rate;
    double complex moving = fermi_integral(theta, mu, q, shifted / (k * gas->v_fermi));
    double complex still = fermi_integral(theta, mu, q, 0.0);
    return pow(gas->omega_p / gas->v_fermi, 2) * moving * shifted /
           (omega + I * gas->collision_rate * moving / still);
}

/* A Maxwellian or field-driven species at one wave vector. Without a field it has one harmonic. */
typedef struct harmonics {
    const etawake_species *own;
    double along;     /* the square of the part of k along which the particles stream */
    double complex q; /* the root of along v_th^2 + i k_x drift nu, with the drift of a field */
    int last;
    double *weight; /* I_n(b) exp(-b), from n = 0 to `last` */
} harmonics;

static double speed_across(const etawake_species *own)
{
    return own->v_th_perp > 0.0 ? own->v_th_perp : own->v_th;
}

/* Miller's recurrence, on the ratios I_n/I_(n-1). The weights of all n add up to 1. */
static void weigh_harmonics(double b, harmonics *orbit)
{
    double ratio = 0.0;
    for (int n = orbit->last; n > 0; n--) {
        orbit->weight[n] = ratio = b / (2 * n + b * ratio);
    }
    double total = orbit->weight[0] = 1.0;
    for (int n = 1; n <= orbit->last; n++) {
        orbit->weight[n] *= orbit->weight[n - 1];
        total += 2 * orbit->weight[n];
    }
    for (int n = 0; n <= orbit->last; n++) {
        orbit->weight[n] /= total;
    }
}

/* The numerator of docs/models.md without its 1/(1 - i k_x U t), and the bracket below it. */
static double complex sum_harmonics(const harmonics *orbit, double complex omega,
                                    double complex *bracket)
{
    const etawake_species *own = orbit->own;
    double complex sum = 0.0;
    *bracket = 0.0;
    for (int n = -orbit->last; n <= orbit->last; n++) {
        double complex offset = omega - n * own->omega_c;
        double complex shifted = offset + I * own->collision_rate;
        double complex w = dispersion_w(shifted / orbit->q);
        double weight = orbit->weight[abs(n)];
        sum += weight * (orbit->along * w / (orbit->q * orbit->q) +
                         n * own->omega_c * (w - 1) / (pow(speed_across(own), 2) * shifted));
        *bracket += weight * (offset + I * own->collision_rate * w) / shifted;
    }
    return sum;
}

/* 1/(1 - i k_x U t) is the mean of exp(i k_x U t s) under exp(-s), so each s shifts omega. The ray
 * of s is turned by 45 degrees, away from the resonances, and summed evenly in ln s. That
 * errs by about exp(-pi^2/(2 step)). */
static double complex mean_over_flights(const harmonics *orbit, double complex omega, double pull)
{
    const double step = 0.125;
    trapezoid sum = {0};
    for (int n = -300; n < 33; n++) {
        double complex s = cexp(CMPLX(n * step, copysign(PI / 4, -pull)));
        double complex unused = 0.0;
        trapezoid_add(&sum, step * s * cexp(-s) * sum_harmonics(orbit, omega - pull * s, &unused));
    }
    return trapezoid_sum(&sum);
}

static double complex maxwellian_response(const etawake_species *own, double k_x, double k_perp,
                                          double complex omega)
{
    bool gyrates = own->omega_c > 0.0;
    double pull = own->model == ETAWAKE_FIELD_DRIVEN ? k_x * own->drift : 0.0;
    double b = gyrates ? pow(k_perp * speed_across(own) / own->omega_c, 2) : 0.0;
    harmonics orbit = {own, k_x * k_x + (gyrates ? 0.0 : k_perp * k_perp),
                       .last = b > 0.0 ? (int)(9 * sqrt(b)) + 12 : 0};
    orbit.q = csqrt(CMPLX(orbit.along * own->v_th * own->v_th, pull * own->collision_rate));
    orbit.weight = calloc((size_t)orbit.last + 1, sizeof *orbit.weight);
    if (orbit.weight == NULL) {
        return NAN;
    }
    weigh_harmonics(b, &orbit);
    omega -= k_x * own->drift - pull;
    double complex bracket = 0.0;
    double complex sum = sum_harmonics(&orbit, omega, &bracket);
    sum = pull != 0.0 ? mean_over_flights(&orbit, omega, pull) : sum;
    free(orbit.weight);
    return own->omega_p * own->omega_p * sum / bracket;
}

double complex plain_dielectric(const wake_case *wake, double k_x, double k_perp,
                                double complex omega)
{
    double k = hypot(k_x, k_perp);
    double complex sum = k * k;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        double complex relative = omega - k_x * one->drift;
        if (one->model == ETAWAKE_FERMI) {
            sum += plain_fermi_response(one, k, relative);
        } else if (one->omega_c > 0.0 || one->collision_rate > 0.0) {
            sum += maxwellian_response(one, k_x, k_perp, omega);
        } else {
            sum += plain_term(one, (vector3){k_x / k, k_perp / k, 0.0}, relative / k);
        }
    }
    return sum;
}

double complex plain_crossed_dielectric(const wake_case *wake, vector3 field, vector3 k,
                                        double complex omega)
{
    double size = vector_length(k);
    double complex sum = size * size;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        etawake_species still = *one;
        vector3 drift = {one->drift, one->drift_y, one->drift_z};
        bool driven = one->model == ETAWAKE_FIELD_DRIVEN;
        vector3 axis = driven ? vector_unit(drift) : field;
        double along = vector_dot(k, axis);
        double complex seen = driven ? omega : omega - vector_dot(k, drift);
        still.drift = driven ? copysign(vector_length(drift), along) : 0.0;
        sum += one->omega_c > 0.0 || one->collision_rate > 0.0
                   ? maxwellian_response(&still, fmax(fabs(along), 1e-30 * size),
                                         vector_length(vector_cross(k, axis)), seen)
                   : plain_term(one, vector_unit(k), seen / size);
    }
    return sum;
}

/* ---- A growing wave ---- */

typedef struct named_wave {
    const wake_case *wake;
    double k_x;
    double k_perp;
    double rate;
    double frequency; /* without its sign */
} named_wave;

/* The argument principle, on a circle that stays above the real axis. No pole lies there. */
static bool surrounds_a_zero(const named_wave *wave, double complex centre)
{
    enum { CORNERS = 12 };
    double radius = cimag(centre) / 4;
    double complex last = plain_dielectric(wave->wake, wave->k_x, wave->k_perp, centre + radius);
    double winding = 0.0;
    for (int n = 1; n <= CORNERS; n++) {
        double complex next = plain_dielectric(wave->wake, wave->k_x, wave->k_perp,
                                               centre + radius * cexp(2 * PI * I * n / CORNERS));
        double turn = carg(next / last);
        winding += fabs(turn) < PI / 2 ? turn : NAN;
        last = next;
    }
    return winding > PI;
}

/* Newton's method on the library's own response, which only suggests where to draw the circle. NaN
 * unless it settles on a growing wave. */
static double complex suggest_zero(const named_wave *wave, double complex omega)
{
    enum { MAX_STEPS = 40 };
    for (int n = 0; n < MAX_STEPS && cimag(omega) > 0.0 && isfinite(cabs(omega)); n++) {
        double nudge = 1e-3 * cimag(omega);
        mode_batch batch;
        mode_batch_start(&batch, 0.0, false);
        mode_batch_add(&batch, wave->k_x, wave->k_perp, omega);
        mode_batch_add(&batch, wave->k_x, wave->k_perp, omega + nudge);
        double complex found[MODE_BATCH];
        case_respond(wave->wake, ISA_BASELINE, &batch, found);
        double complex step =
            nudge * (mode_batch_k_squared(&batch, 0) + found[0]) / (found[1] - found[0]);
        if (cabs(step) < nudge) {
            return omega;
        }
        omega = CMPLX(creal(omega - step), fmax(cimag(omega - step), cimag(omega) / 4));
    }
    return NAN;
}

static bool grows_near(const named_wave *wave, double frequency)
{
    double complex zero = suggest_zero(wave, CMPLX(frequency, wave->rate));
    return cimag(zero) > wave->rate / 10 && surrounds_a_zero(wave, zero);
}

/* The search starts at the frequency that was named. That is rounded, so it goes on beside the gas
 * and each drift, and then ever further from them. */
static bool grows(const named_wave *wave)
{
    enum { STARTS = 100 };
    if (grows_near(wave, wave->frequency) || grows_near(wave, -wave->frequency)) {
        return true;
    }
    for (int n = 0; n < STARTS; n++) {
        int ring = n / 2;
        double offset = wave->rate * pow(1.5, ring) * (n % 2 == 0 ? 1 : -1);
        for (int index = 0; index < CASE_SPECIES; index++) {
            const etawake_species *one = &wave->wake->species[index];
            if (grows_near(wave, wave->k_x * one->drift + offset)) {
                return true;
            }
            if (one->omega_p == 0 && one->k_debye == 0) {
                break;
            }
        }
    }
    return false;
}

static double number_after(const char *text, const char *words)
{
    const char *place = strstr(text, words);
    return place != NULL ? strtod(place + strlen(words), NULL) : NAN;
}

/* The message rounds the angle to a tenth of a degree, so those that round to it are tried too. */
bool plain_growth_confirms(const wake_case *wake, const char *refusal)
{
    const double shifts[] = {0.0, -0.02, 0.02, -0.04, 0.04};
    double k = number_after(refusal, "wavenumber ");
    double degrees = number_after(refusal, ", at ");
    double rate = number_after(refusal, "at the rate ");
    double frequency = number_after(refusal, "and the frequency ");
    for (size_t n = 0; n < sizeof shifts / sizeof *shifts && k > 0.0 && rate > 0.0; n++) {
        double angle = fabs(degrees + shifts[n]) * PI / 180;
        if (angle < PI / 2 &&
            grows(&(named_wave){wake, k * cos(angle), k * sin(angle), rate, frequency})) {
            return true;
        }
    }
    return false;
}
