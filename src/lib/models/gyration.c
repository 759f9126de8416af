/* A magnetised response: the sum over harmonics, and the choice between it and the peaks. */
#include "models/gyration.h"

/* Beyond this a response is NaN. Only a field-driven flow of over 100 v_th comes near it. */
enum { MAX_HARMONICS = 1 << 15 };

enum { HARMONIC_BLOCK = 128 };

/* W(z) at z = offset/kappa, and Y = (W - 1)/offset = regular - pole. Far from the resonance the
 * pole is 1/offset, and near it 0. */
typedef struct resonance {
    vcomplex w;
    vcomplex regular;
    vcomplex pole;
    vbits near;
} resonance;

static resonance resonance_at(const orbit_wave *wave, vcomplex offset)
{
    vcomplex z = vc_multiply(offset, wave->over_kappa);
    resonance at = {.w = dispersion_w_vector(z), .near = vless(vc_norm(z), vsplat(QUOTIENT_NORM))};
    at.pole = vc_keep(~at.near, vc_reciprocal(offset));
    at.regular = vc_multiply(at.w, at.pole);
    if (vany(at.near)) {
        vcomplex quotient = dispersion_quotient(z, at.w);
        at.regular = vc_select(at.near, vc_multiply(quotient, wave->over_kappa), at.regular);
    }
    return at;
}

/* along/kappa^2 */
VECTOR_INLINE vcomplex along_share(const orbit_wave *wave)
{
    return vc_multiply(vc_multiply(wave->along, wave->over_kappa), wave->over_kappa);
}

VECTOR_INLINE flight_rule harmonic_flights(const orbit_wave *wave, vreal n)
{
    vcomplex offset = {vabs(wave->a.re) - vabs(n), wave->a.im};
    return orbit_flights(wave, vmax(vc_norm(offset), vsqrt(vc_norm(wave->kappa2))));
}

/* N = <(along/kappa^2) W + r n Y>, and the integral is -i Y. */
orbit_sums KERNEL(gyration_harmonic)(const orbit_wave *wave, vreal n)
{
    flight_rule rule = harmonic_flights(wave, n);
    orbit_sums sums = {0};
    for (int flight = wave->driven ? -1 : 0; flight < rule.count; flight++) {
        vcomplex offset = flight < 0 ? wave->a : orbit_flown(wave, &rule, flight);
        resonance at = resonance_at(wave, (vcomplex){offset.re - n, offset.im});
        vcomplex y = vc_subtract(at.regular, at.pole);
        if (flight < 0 || !wave->driven) {
            sums.denominator = (vcomplex){y.im, -y.re};
        }
        if (flight >= 0) {
            vcomplex term =
                vc_add(vc_multiply(along_share(wave), at.w), vc_times(y, n * wave->ratio));
            sums.numerator =
                vc_add(sums.numerator, vc_multiply(term, vc_splat(rule.weight[flight])));
        }
    }
    return sums;
}

/* The sums of W, of n Y and of Y over the harmonics n and -n. The poles of n Y nearly cancel in a
 * weak field, and are subtracted in closed form. */
typedef struct harmonic_pair {
    vcomplex w;
    vcomplex moment;
    vcomplex y;
} harmonic_pair;

static harmonic_pair pair_at(const orbit_wave *wave, vcomplex a, vreal n)
{
    resonance up = resonance_at(wave, (vcomplex){a.re - n, a.im});
    resonance down =
        vany(vless(vsplat(0.0), n)) ? resonance_at(wave, (vcomplex){a.re + n, a.im}) : up;
    vcomplex poles = vc_select(up.near | down.near, vc_subtract(up.pole, down.pole),
                               vc_times(vc_multiply(up.pole, down.pole), 2.0 * n));
    return (harmonic_pair){
        vc_add(up.w, down.w),
        vc_times(vc_subtract(vc_subtract(up.regular, down.regular), poles), n),
        vc_subtract(vc_add(up.regular, down.regular), vc_add(up.pole, down.pole))};
}

/* N and D for E = 2 cos(n t). D = 1 + i nu Y is taken as W + n Y - omega Y, which keeps its digits
 * where collisions rule. */
static orbit_sums pair_sums(const orbit_wave *wave, vreal n)
{
    harmonic_pair pair = pair_at(wave, wave->a, n);
    vcomplex omega = {wave->a.re, wave->a.im - wave->rate};
    orbit_sums sums;
    sums.denominator = vc_subtract(vc_add(pair.w, pair.moment), vc_multiply(omega, pair.y));
    if (wave->driven) {
        flight_rule rule = harmonic_flights(wave, n);
        pair = (harmonic_pair){0};
        for (int flight = 0; flight < rule.count; flight++) {
            harmonic_pair own = pair_at(wave, orbit_flown(wave, &rule, flight), n);
            pair.w = vc_add(pair.w, vc_multiply(own.w, vc_splat(rule.weight[flight])));
            pair.moment =
                vc_add(pair.moment, vc_multiply(own.moment, vc_splat(rule.weight[flight])));
        }
    }
    if (wave->ratio != 1.0) {
        pair.moment = vc_scale(pair.moment, wave->ratio);
    }
    sums.numerator = vc_add(vc_multiply(along_share(wave), pair.w), pair.moment);
    return sums;
}

/* The n from which I_n(b)/I_1(b) is below rounding: a Gaussian of variance b, or (b/2)^n/n!. */
static int last_harmonic(double b)
{
    double n = b < 0.01 ? 2 + LOG_NEGLIGIBLE / log(b / 2) : 8.8 * sqrt(b) + 8;
    return n < MAX_HARMONICS ? (int)n : MAX_HARMONICS;
}

/* Horner's scheme from the last harmonic down, with the ratios I_n/I_(n-1) = b/(2n + b
 * I_(n+1)/I_n). The same sum of ones is exp(b). */
typedef struct harmonic_sum {
    int last; /* 0 if the sum is not wanted */
    vreal b;
    vreal ratio;
    vreal norm;
    orbit_sums sums;
} harmonic_sum;

VECTOR_INLINE void add_harmonic(harmonic_sum *sum, int n, orbit_sums term)
{
    double share = n > 0 ? 1.0 : 0.5;
    sum->sums.numerator =
        vc_add(vc_times(sum->sums.numerator, sum->ratio), vc_scale(term.numerator, share));
    sum->sums.denominator =
        vc_add(vc_times(sum->sums.denominator, sum->ratio), vc_scale(term.denominator, share));
    sum->norm = sum->norm * sum->ratio + 2 * share;
    sum->ratio = sum->b / (2.0 * n + sum->b * sum->ratio);
}

/* Where all modes share their wave, each harmonic is found once, with a lane of its own. */
static void sum_shared_harmonics(const orbit_wave *wave, harmonic_sum *sums, int count)
{
    int last = -1;
    for (int n = 0; n < count; n++) {
        last = sums[n].last > last && sums[n].last > 0 ? sums[n].last : last;
    }
    for (int first = last - last % HARMONIC_BLOCK; first >= 0 && last > 0;
         first -= HARMONIC_BLOCK) {
        int size = last - first < HARMONIC_BLOCK ? last - first + 1 : HARMONIC_BLOCK;
        double terms[4][HARMONIC_BLOCK];
        for (int at = 0; at < size; at += LANES) {
            double orders[LANES];
            for (int lane = 0; lane < LANES; lane++) {
                orders[lane] = first + at + lane;
            }
            orbit_sums term = pair_sums(wave, vload(orders));
            vc_store(terms[0] + at, terms[1] + at, term.numerator);
            vc_store(terms[2] + at, terms[3] + at, term.denominator);
        }
        for (int at = size - 1; at >= 0; at--) {
            orbit_sums term = {{vsplat(terms[0][at]), vsplat(terms[1][at])},
                               {vsplat(terms[2][at]), vsplat(terms[3][at])}};
            for (harmonic_sum *sum = sums; sum < sums + count; sum++) {
                if (first + at <= sum->last && sum->last > 0) {
                    add_harmonic(sum, first + at, term);
                }
            }
        }
    }
}

static orbit_wave wave_of(const etawake_species *species, bool driven, const mode_vectors *modes,
                          int n)
{
    const double least_kappa2 = 1e-140; /* whose square is a number */
    double period = 1 / species->omega_c;
    vcomplex thermal = vc_scale(modes->k_x[n], species->v_th * period);
    double flatness = species->v_th / modes->traits->across;
    orbit_wave wave = {
        .a = vc_scale(mode_omega(modes, n, driven ? 0.0 : species->drift, species->collision_rate),
                      period),
        .along = vc_multiply(thermal, thermal),
        .gamma = vc_scale(modes->k_x[n], driven ? -species->drift * period : 0.0),
        .rate = species->collision_rate * period,
        .ratio = flatness * flatness,
        .driven = driven};
    wave.kappa2 = vc_subtract(wave.along, vc_times_i(vc_scale(wave.gamma, wave.rate)));
    wave.kappa2.re += least_kappa2;
    wave.over_kappa = vc_reciprocal_root(wave.kappa2);
    return wave;
}

/* Im(gamma t) must be positive, lest the path meet a resonance, and Re t too. It runs half way
 * between. Nothing changes faster with a than on the scale of nu or of kappa. */
static flight_rule steep_flights(const etawake_species *species, const mode_vectors *modes,
                                 flight_store *store)
{
    vreal steepest = vsplat(1.0);
    vreal slope = vsplat(0.0);
    for (int n = 0; n < modes->count; n++) {
        orbit_wave wave = wave_of(species, true, modes, n);
        vreal scale2 = vmax(vsqrt(vc_norm(wave.kappa2)), vsplat(wave.rate * wave.rate));
        steepest = vmax(steepest, vc_norm(wave.gamma) / scale2);
        slope = vmax(modes->k_x[n].im / modes->k_x[n].re, slope);
    }
    double lift = species->drift > 0.0 ? atan(vlargest(slope)) : 0.0;
    return flights_along_ray(sqrt(vlargest(steepest)), copysign(PI / 4 + lift / 2, -species->drift),
                             2 * PI * (PI / 4 - lift / 2) / -LOG_NEGLIGIBLE, store);
}

static bool share_one_wave(const mode_vectors *modes)
{
    vbits differs = {0};
    for (int n = 0; n < modes->count; n++) {
        const vreal parts[] = {modes->k_x[n].re, modes->k_x[n].im, modes->omega[n].re,
                               modes->omega[n].im};
        const vreal firsts[] = {modes->k_x[0].re, modes->k_x[0].im, modes->omega[0].re,
                                modes->omega[0].im};
        for (int part = 0; part < 4; part++) {
            differs |= (vbits)(parts[part] != vsplat(firsts[part][0]));
        }
    }
    return !vany(differs);
}

static bool respond_folded(const etawake_species *species, mode_vectors *modes)
{
    double radius = species->v_th / species->omega_c;
    double k_debye = species->omega_p / species->v_th;
    vreal largest = vsplat(0.0);
    for (int n = 0; n < modes->count; n++) {
        largest = vmax(largest, modes->k_perp_squared[n]);
    }
    orbit_wave wave = wave_of(species, true, modes, 0);
    folded_orbit folded;
    if (!KERNEL(gyration_fold)(&wave, vlargest(largest) * radius * radius, &folded)) {
        return false;
    }
    for (int n = 0; n < modes->count; n++) {
        orbit_sums sums =
            KERNEL(gyration_folded)(&folded, modes->k_perp_squared[n] * (radius * radius));
        modes->term[n] = vc_scale(vc_multiply(sums.numerator, vc_reciprocal(sums.denominator)),
                                  k_debye * k_debye);
    }
    return true;
}

void KERNEL(gyration_respond)(const etawake_species *species, bool driven, mode_vectors *modes)
{
    bool shared = share_one_wave(modes);
    if (driven && shared && respond_folded(species, modes)) {
        return;
    }
    flight_store store;
    flight_rule flights = driven ? steep_flights(species, modes, &store) : flights_none;
    double radius = modes->traits->across / species->omega_c;
    harmonic_sum harmonics[MODE_VECTORS];
    orbit_sums peaks[MODE_VECTORS];
    vbits peaked[MODE_VECTORS];
    orbit_wave wave = {0};
    vreal least_b = vsplat(0.0);
    orbit_returns returns;
    bool has_returns = false;
    for (int n = 0; n < modes->count; n++) {
        if (n == 0 || !shared) {
            wave = wave_of(species, driven, modes, n);
            wave.flights = flights;
            least_b = KERNEL(gyration_least_b)(&wave);
            has_returns = false;
        }
        vreal b = modes->k_perp_squared[n] * (radius * radius);
        peaked[n] = ~vless(b, least_b);
        peaks[n] = (orbit_sums){0};
        if (vany(peaked[n])) {
            if (!has_returns) {
                KERNEL(gyration_returns)(&wave, shared ? ~(vbits){0} : peaked[n], &returns);
                has_returns = true;
            }
            peaks[n] = KERNEL(gyration_peaks)(&wave, &returns, b, peaked[n]);
        }
        harmonic_sum *sum = &harmonics[n];
        *sum = (harmonic_sum){.b = vkeep(~peaked[n], b)};
        sum->last = vany(~peaked[n]) ? last_harmonic(vlargest(sum->b)) : 0;
        if (sum->last == MAX_HARMONICS) {
            *sum = (harmonic_sum){.norm = vsplat(NAN)};
        }
        for (int order = sum->last; order >= 0 && sum->last > 0 && !shared; order--) {
            add_harmonic(sum, order, pair_sums(&wave, vsplat(order)));
        }
    }
    if (shared) {
        sum_shared_harmonics(&wave, harmonics, modes->count);
    }
    double k_debye = species->omega_p / species->v_th;
    for (int n = 0; n < modes->count; n++) {
        vreal share = 1.0 / harmonics[n].norm;
        orbit_sums sums = harmonics[n].sums;
        vcomplex term = vc_select(peaked[n], peaks[n].numerator, vc_times(sums.numerator, share));
        if (species->collision_rate > 0.0) {
            term = vc_multiply(term, vc_reciprocal(vc_select(peaked[n], peaks[n].denominator,
                                                             vc_times(sums.denominator, share))));
        }
        modes->term[n] = vc_scale(term, k_debye * k_debye);
    }
}
