/* Whether a crystal's modes grow, and in how weak a trap they begin to.
 *
 * A mode whose matrix has the value x + iy grows if y^2 > friction^2 x. Across the flow, the matrix
 * has the values C_n within the layer and V along x, and the wake couples them by i b_n. So
 *
 *     V = value + sum of b_n^2 / (value - C_n).
 *
 * What lies within the errors of the lattice sums does not count as growth. */
#include "base/abi_struct.h"
#include "base/constants.h"
#include "dynamics/zone_search.h"

enum { PEAK_STEPS = 40, BISECTIONS = 56 };

typedef struct held_crystal {
    etawake_lattice_kind kind;
    crystal_trap trap;
    double doubt;
} held_crystal;

/* The stiffer comes first. A chain has only one that the wake can couple. */
typedef struct plane_modes {
    int count;
    double values[2];
    double couplings[2]; /* b^2 */
} plane_modes;

static double significant(const held_crystal *held, double value)
{
    return fabs(value) > held->doubt ? value : 0.0;
}

static plane_modes find_plane_modes(const held_crystal *held, const matrix3 *matrix)
{
    const double yy = creal(matrix->at[1][1]);
    const double zz = creal(matrix->at[2][2]);
    const double yz = creal(matrix->at[1][2]);
    const bool is_layer = held->kind == ETAWAKE_MONOLAYER;
    plane_modes plane = {.count = is_layer ? 2 : 1};
    for (int n = 0; n < plane.count; n++) {
        double angle = is_layer ? (atan2(2 * yz, yy - zz) + n * PI) / 2 : 0.0;
        double c = cos(angle);
        double s = sin(angle);
        double b = significant(held, c * cimag(matrix->at[0][1]) + s * cimag(matrix->at[0][2]));
        plane.values[n] = c * c * yy + 2 * c * s * yz + s * s * zz;
        plane.couplings[n] = b * b;
    }
    return plane;
}

/* ---- In a given trap ---- */

/* y^2 if there were only the stiffer mode. It peaks on the ring where that meets the vertical. */
static double resonance(const void *context, const matrix3 *matrix, vector3 k)
{
    (void)k;
    const held_crystal *held = context;
    const plane_modes plane = find_plane_modes(held, matrix);
    double gap = creal(matrix->at[0][0]) + held->trap.squares[0] - plane.values[0];
    return held->kind == ETAWAKE_STRING ? 0.0 : plane.couplings[0] - gap * gap / 4;
}

/* The friction that stops every oscillating mode from growing. Where none is needed, this is
 * negative, and rises towards a resonance. */
static double friction_needed(const void *context, const matrix3 *matrix, vector3 k)
{
    const held_crystal *held = context;
    eigen_pair pairs[3];
    crystal_solve(*matrix, &held->trap, pairs);
    double needed = fmin(resonance(context, matrix, k), 0.0);
    for (int n = 0; n < 3; n++) {
        double y = significant(held, cimag(pairs[n].value));
        if (y != 0.0) {
            needed = fmax(needed, fabs(y) / sqrt(fmax(creal(pairs[n].value), 0.0)));
        }
    }
    return needed;
}

/* Positive where x < 0. Long waves always have x near 0, which the division keeps from a peak. */
static double softness_of(const held_crystal *held, double least_value, vector3 k)
{
    return (-least_value - held->doubt) / vector_dot(k, k);
}

static double softness(const void *context, const matrix3 *matrix, vector3 k)
{
    const held_crystal *held = context;
    eigen_pair pairs[3];
    crystal_solve(*matrix, &held->trap, pairs);
    return softness_of(
        held, fmin(fmin(creal(pairs[0].value), creal(pairs[1].value)), creal(pairs[2].value)), k);
}

/* Its frequency, for the sign of k at which y >= 0. */
static double complex fastest_mode(const held_crystal *held, const matrix3 *matrix,
                                   eigen_pair *mode)
{
    eigen_pair pairs[3];
    crystal_solve(*matrix, &held->trap, pairs);
    double complex fastest = CMPLX(0.0, -INFINITY);
    *mode = pairs[0];
    for (int n = 0; n < 3; n++) {
        double x = creal(pairs[n].value);
        double y = fabs(significant(held, cimag(pairs[n].value)));
        double complex omega =
            crystal_frequency(CMPLX(x < 0.0 ? significant(held, x) : x, y), held->trap.friction);
        if (cimag(omega) > cimag(fastest)) {
            fastest = omega;
            *mode = pairs[n];
        }
    }
    return fastest;
}

/* Where nothing grows, this is negative, and rises towards any place where something does. */
static double growth_rate(const void *context, const matrix3 *matrix, vector3 k)
{
    const held_crystal *held = context;
    eigen_pair mode;
    double rate = cimag(fastest_mode(held, matrix, &mode));
    return rate > 0.0 ? rate
                      : fmin(fmax(friction_needed(context, matrix, k) - held->trap.friction,
                                  softness(context, matrix, k)),
                             0.0);
}

static etawake_instability instability_of(const held_crystal *held, const eigen_pair *mode)
{
    double within = complex_norm(mode->vector[held->kind == ETAWAKE_STRING ? 0 : 1]) +
                    (held->kind == ETAWAKE_MONOLAYER ? complex_norm(mode->vector[2]) : 0.0);
    return creal(mode->value) > 0.0 ? ETAWAKE_MODE_COUPLING
           : within > 0.5           ? ETAWAKE_REARRANGING
                                    : ETAWAKE_BUCKLING;
}

/* A string's waves grow in one direction, which is that of y > 0. */
static void store_wave_vector(const etawake_crystal *crystal, vector3 k, double y, double *to)
{
    bool is_reversed = crystal->terms.kind == ETAWAKE_STRING && y < 0.0;
    vector_store(to, vector_scale(k, (is_reversed ? -1 : 1) / crystal->info.spacing));
}

static zone_peak search(const etawake_crystal *crystal, const held_crystal *held,
                        zone_measure *measure, zone_measure *guide)
{
    return zone_search(
        &(zone_task){&crystal->terms, held, measure, held->kind != ETAWAKE_STRING ? guide : NULL});
}

static etawake_code hold(const etawake_crystal *crystal, const etawake_trap *trap,
                         held_crystal *held, etawake_error *error)
{
    etawake_code code = crystal_read_trap(crystal, trap, &held->trap, error);
    if (code == ETAWAKE_OK) {
        held->kind = crystal->terms.kind;
        held->doubt = crystal_doubt(&crystal->terms);
    }
    return code;
}

static void find_growth(const etawake_crystal *crystal, const held_crystal *held,
                        etawake_crystal_growth *growth)
{
    const double unit = crystal->info.unit_frequency;
    zone_peak soft = search(crystal, held, softness, NULL);
    zone_peak worst = soft.value > 0.0 ? (zone_peak){INFINITY, soft.k}
                                       : search(crystal, held, friction_needed, resonance);
    *growth = (etawake_crystal_growth){growth->size,    ETAWAKE_NO_INSTABILITY,       0.0, NAN,
                                       {NAN, NAN, NAN}, unit * fmax(worst.value, 0.0)};
    if (worst.value <= held->trap.friction) {
        return;
    }
    zone_peak fastest = search(crystal, held, growth_rate, resonance);
    vector3 k = fastest.value > 0.0 ? fastest.k : worst.k;
    const matrix3 matrix = crystal_matrix(&crystal->terms, k);
    eigen_pair mode;
    double complex omega = fastest_mode(held, &matrix, &mode);
    growth->kind = (int)instability_of(held, &mode);
    growth->rate = unit * cimag(omega);
    growth->frequency = unit * creal(omega);
    store_wave_vector(crystal, k, cimag(mode.value), growth->wave_vector);
}

etawake_code etawake_crystal_find_growth(const etawake_crystal *crystal, const etawake_trap *trap,
                                         etawake_crystal_growth *growth, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    held_crystal held;
    etawake_crystal_growth own;
    etawake_code code = hold(crystal, trap, &held, error);
    code = code == ETAWAKE_OK
               ? abi_struct_read(&own, sizeof own,
                                 SIZE_THROUGH(etawake_crystal_growth, least_friction), growth,
                                 "etawake_crystal_growth", error)
               : code;
    if (code == ETAWAKE_OK) {
        find_growth(crystal, &held, growth);
    }
    return code;
}

/* ---- The threshold ----
 *
 * The unstable ring of one trap may be narrow. But each wave vector has a strongest trap in which
 * it is unstable, and that changes smoothly. These measures are the square of its frequency. */

/* In a rigid trap. */
static double plane_softness(const void *context, const matrix3 *matrix, vector3 k)
{
    const held_crystal *held = context;
    const plane_modes plane = find_plane_modes(held, matrix);
    return softness_of(
        held,
        held->kind == ETAWAKE_STRING ? creal(matrix->at[0][0]) : plane.values[plane.count - 1], k);
}

/* Where a value passes through 0. */
static double buckling_trap(const void *context, const matrix3 *matrix, vector3 k)
{
    (void)k;
    const held_crystal *held = context;
    if (held->kind == ETAWAKE_STRING) {
        return -creal(matrix->at[1][1]);
    }
    const plane_modes plane = find_plane_modes(held, matrix);
    double square = -creal(matrix->at[0][0]);
    for (int n = 0; n < plane.count; n++) {
        square -= plane.couplings[n] / fmax(plane.values[n], held->doubt);
    }
    return square;
}

/* A marginal value has y^2 = friction^2 x. With d_n = (x - C_n)^2 + y^2, the equation above becomes
 *
 *     sum of b_n^2/d_n = 1,     V = x + sum of b_n^2 (x - C_n)/d_n. */
typedef struct marginal_sums {
    double total;
    double vertical;
    double uphill; /* an x at which the total is larger, unless this is its peak */
} marginal_sums;

static marginal_sums sum_marginal(const plane_modes *plane, double friction, double x)
{
    marginal_sums sums = {0.0, x, 0.0};
    double pull = 0.0;
    for (int n = 0; n < plane->count; n++) {
        double gap = x - plane->values[n];
        double d = gap * gap + friction * friction * x;
        if (plane->couplings[n] > 0.0) {
            double share = plane->couplings[n] / d;
            sums.total += share;
            sums.vertical += share * gap;
            sums.uphill += share / d * (plane->values[n] - friction * friction / 2);
            pull += share / d;
        }
    }
    sums.uphill = fmax(sums.uphill / pull, 0.0);
    return sums;
}

/* The largest root, which has the largest V, or NaN. The total has a peak for each C_n. */
static double marginal_value(const plane_modes *plane, double friction)
{
    for (int n = 0; n < plane->count; n++) {
        double low = fmax(plane->values[n] - friction * friction / 2, 0.0);
        marginal_sums sums = sum_marginal(plane, friction, low);
        for (int step = 0; step < PEAK_STEPS && sums.total < 1.0 && plane->couplings[n] > 0.0;
             step++) {
            low = sums.uphill;
            sums = sum_marginal(plane, friction, low);
        }
        if (sums.total >= 1.0) {
            double high =
                fmax(plane->values[0], 0.0) + sqrt(plane->couplings[0]) + sqrt(plane->couplings[1]);
            for (int step = 0; step < BISECTIONS; step++) {
                double middle = (low + high) / 2;
                *(sum_marginal(plane, friction, middle).total >= 1.0 ? &low : &high) = middle;
            }
            return high;
        }
    }
    return NAN;
}

/* A string's modes do not mix. No trap holds the one along it, and without friction none holds the
 * others. */
static double string_trap(const held_crystal *held, const matrix3 *matrix, double *x)
{
    double rate = held->trap.friction;
    double along = significant(held, cimag(matrix->at[0][0]));
    double across = significant(held, cimag(matrix->at[1][1]));
    bool grows_along = along != 0.0 && along * along > rate * rate * creal(matrix->at[0][0]);
    *x = grows_along ? NAN : across * across / (rate * rate);
    return grows_along ? INFINITY : across != 0.0 ? *x - creal(matrix->at[1][1]) : -INFINITY;
}

static double coupling_trap_at(const held_crystal *held, const matrix3 *matrix, double *x)
{
    if (held->kind == ETAWAKE_STRING) {
        return string_trap(held, matrix, x);
    }
    const plane_modes plane = find_plane_modes(held, matrix);
    *x = marginal_value(&plane, held->trap.friction);
    return isnan(*x)
               ? -INFINITY
               : sum_marginal(&plane, held->trap.friction, *x).vertical - creal(matrix->at[0][0]);
}

static double coupling_trap(const void *context, const matrix3 *matrix, vector3 k)
{
    (void)k;
    double x = 0.0;
    return coupling_trap_at(context, matrix, &x);
}

/* About the square of the most friction that a resonance there would overcome. */
static double coupling_strength(const void *context, const matrix3 *matrix, vector3 k)
{
    (void)k;
    const held_crystal *held = context;
    const plane_modes plane = find_plane_modes(held, matrix);
    return plane.couplings[0] / fmax(plane.values[0], held->doubt);
}

/* The frequency of a trap that must be stronger than `floor`, or else 0. */
static double frequency_above(const etawake_crystal *crystal, zone_peak peak, double floor)
{
    return peak.value > floor ? crystal->info.unit_frequency * sqrt(peak.value) : 0.0;
}

static void find_threshold(const etawake_crystal *crystal, held_crystal held,
                           etawake_threshold *threshold)
{
    *threshold = (etawake_threshold){
        threshold->size, ETAWAKE_REARRANGING, INFINITY, NAN, NAN, NAN, 0.0, {NAN, NAN, NAN}};
    zone_peak soft = search(crystal, &held, plane_softness, NULL);
    if (soft.value > 0.0) {
        store_wave_vector(crystal, soft.k, 0.0, threshold->wave_vector);
        return;
    }
    zone_peak buckling = search(crystal, &held, buckling_trap, NULL);
    zone_peak coupling = search(crystal, &held, coupling_trap, coupling_strength);
    const double floor = fmax(buckling.value, 0.0) + held.doubt;
    threshold->buckling = frequency_above(crystal, buckling, held.doubt);
    threshold->mode_coupling = frequency_above(crystal, coupling, floor);
    threshold->trap_frequency = fmax(threshold->mode_coupling, threshold->buckling);
    if (threshold->mode_coupling > 0.0) {
        const matrix3 matrix = crystal_matrix(&crystal->terms, coupling.k);
        double x = 0.0;
        coupling_trap_at(&held, &matrix, &x);
        threshold->kind = ETAWAKE_MODE_COUPLING;
        threshold->frequency = isfinite(x) ? crystal->info.unit_frequency * sqrt(x) : NAN;
        if (isfinite(x)) {
            store_wave_vector(crystal, coupling.k, cimag(matrix.at[1][1]), threshold->wave_vector);
        }
    } else if (threshold->buckling > 0.0) {
        threshold->kind = ETAWAKE_BUCKLING;
        store_wave_vector(crystal, buckling.k, 0.0, threshold->wave_vector);
    } else {
        threshold->kind = ETAWAKE_NO_INSTABILITY;
        threshold->frequency = NAN;
    }
    if (held.trap.friction > 0.0) {
        held.trap.friction = 0.0;
        coupling = search(crystal, &held, coupling_trap, NULL);
    }
    threshold->frictionless_coupling = frequency_above(crystal, coupling, floor);
}

etawake_code etawake_crystal_find_threshold(const etawake_crystal *crystal,
                                            const etawake_trap *trap, etawake_threshold *threshold,
                                            etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    held_crystal held;
    etawake_threshold own;
    etawake_code code = hold(crystal, trap, &held, error);
    code = code == ETAWAKE_OK
               ? abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_threshold, wave_vector),
                                 threshold, "etawake_threshold", error)
               : code;
    if (code == ETAWAKE_OK) {
        find_threshold(crystal, held, threshold);
    }
    return code;
}
