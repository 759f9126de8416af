/* A crystal's dynamical matrix, and its modes at given wave vectors. */
#include "dynamics/crystal.h"

#include <stdlib.h>

#include "base/abi_struct.h"
#include "base/constants.h"

/* Of the largest value of a matrix. A smaller imaginary part is rounding. */
#define ROUNDING 1e-13

/* In the crystal's units. Within these, no square overflows, and a phase keeps nine digits. */
#define LARGEST_RATE 1e30
#define LARGEST_WAVENUMBER 1e6

/* The one in the first zone that moves a layer's sites as k does. */
static vector3 fold(vector3 k)
{
    const vector3 one = {0.0, 2 * PI, -2 * PI / sqrt(3.0)};
    const vector3 other = {0.0, 0.0, 4 * PI / sqrt(3.0)};
    vector3 cell = vector_add(vector_add(k, -floor(k.y / (2 * PI)), one),
                              -floor((k.y + sqrt(3.0) * k.z) / (4 * PI)), other);
    vector3 least = k;
    for (int corner = 0; corner < 4; corner++) {
        vector3 next = vector_add(vector_add(cell, -(corner & 1), one), -(corner >> 1), other);
        least = vector_dot(next, next) < vector_dot(least, least) * (1 - ROUNDING) ? next : least;
    }
    return least;
}

/* A ring's mean of exp(-i k.s) has Bessel functions of k r. Their waves cancel far out, so a smooth
 * step ends them where the rings grow too sparse to follow. */
static void add_rings(const lattice_terms *terms, vector3 k, matrix3 *matrix)
{
    const double size = vector_length(k);
    const double n = terms->sharpness;
    double sums[LAYER_PARTS] = {0};
    for (const site_ring *ring = terms->rings; ring < terms->rings + terms->ring_count; ring++) {
        double phase = size * ring->radius;
        double zeroth = 0.0;
        if (phase < 4 * n * n) {
            double fade = erfc(phase / (2 * n) - n) / erfc(-n);
            double first = fade * j1(phase);
            zeroth = fade * j0(phase);
            sums[PART_SHEAR] += ring->parts[PART_SHEAR] * (2 * first / phase - zeroth);
            sums[PART_TILT] += ring->parts[PART_TILT] * first;
        }
        sums[PART_UPRIGHT] += ring->parts[PART_UPRIGHT] * (1 - zeroth);
        sums[PART_MEAN] += ring->parts[PART_MEAN] * (1 - zeroth);
    }
    const double along[3] = {0.0, k.y / size, k.z / size};
    matrix->at[0][0] -= sums[PART_UPRIGHT];
    for (int i = 1; i < 3; i++) {
        matrix->at[0][i] = matrix->at[i][0] -= CMPLX(0.0, sums[PART_TILT] * along[i]);
        for (int j = 1; j < 3; j++) {
            matrix->at[i][j] -= (i == j) * (sums[PART_MEAN] - sums[PART_SHEAR]) +
                                2 * sums[PART_SHEAR] * along[i] * along[j];
        }
    }
}

matrix3 crystal_matrix(const lattice_terms *terms, vector3 k)
{
    k = terms->kind == ETAWAKE_MONOLAYER ? fold(k) : k;
    double even[3][3] = {{0}};
    double odd[3][3] = {{0}};
    for (const site_pair *pair = terms->pairs; pair < terms->pairs + terms->pair_count; pair++) {
        double sine = sin(vector_dot(k, pair->at) / 2);
        double cosine = cos(vector_dot(k, pair->at) / 2);
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                even[i][j] -= pair->even[i][j] * (2 * sine * sine);
                odd[i][j] -= pair->odd[i][j] * (2 * sine * cosine);
            }
        }
    }
    matrix3 matrix;
    for (int n = 0; n < 9; n++) {
        matrix.at[n / 3][n % 3] = CMPLX(even[n / 3][n % 3], odd[n / 3][n % 3]);
    }
    if (terms->ring_count > 0 && vector_dot(k, k) > 0.0) {
        add_rings(terms, k, &matrix);
    }
    return matrix;
}

void crystal_solve(matrix3 matrix, const crystal_trap *trap, eigen_pair pairs[static 3])
{
    for (int n = 0; n < 3; n++) {
        matrix.at[n][n] += trap->squares[n];
    }
    eigen3_solve(&matrix, pairs);
    double noise =
        ROUNDING * fmax(fmax(cabs(pairs[0].value), cabs(pairs[1].value)), cabs(pairs[2].value));
    for (int n = 0; n < 3; n++) {
        double complex value = pairs[n].value;
        pairs[n].value = CMPLX(fabs(creal(value)) > noise ? creal(value) : 0.0,
                               fabs(cimag(value)) > noise ? cimag(value) : 0.0);
    }
}

/* Of two roots that do not oscillate, this is the one that decays less. */
double complex crystal_frequency(double complex value, double friction)
{
    double complex root = csqrt(CMPLX(creal(value) - friction * friction / 4, cimag(value)));
    return CMPLX(creal(root), cimag(root) - friction / 2);
}

etawake_code crystal_read_trap(const etawake_crystal *crystal, const etawake_trap *given,
                               crystal_trap *trap, etawake_error *error)
{
    if (crystal == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the crystal is NULL");
    }
    etawake_trap own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_trap, friction),
                                        given, "etawake_trap", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    const etawake_lattice_kind kind = crystal->terms.kind;
    const bool has_friction = own.has_friction != 0 || own.friction != 0.0;
    if (!has_friction && isnan(crystal->info.friction)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the gas's friction depends on the grain's size; give the particle a radius, "
                    "or give the friction yourself (0 is allowed)");
    }
    if (own.side_frequency != 0.0 && kind != ETAWAKE_CHAIN) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "only a chain across the flow has a side trap; leave out its frequency");
    }
    static const char *const names[] = {"trap's frequency", "side trap's frequency", "friction"};
    double rates[] = {own.frequency, own.side_frequency != 0.0 ? own.side_frequency : own.frequency,
                      has_friction ? own.friction : crystal->info.friction};
    for (int n = 0; n < 3; n++) {
        if (!(rates[n] >= 0.0 && rates[n] <= LARGEST_RATE * crystal->info.unit_frequency)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the %s is %g; it must be from 0 to %.3g",
                        names[n], rates[n], LARGEST_RATE * crystal->info.unit_frequency);
        }
        rates[n] /= crystal->info.unit_frequency;
    }
    *trap = (crystal_trap){.friction = rates[2]};
    trap->squares[kind == ETAWAKE_STRING ? 1 : 0] = rates[0] * rates[0];
    trap->squares[2] = kind == ETAWAKE_MONOLAYER ? 0.0 : rates[1] * rates[1];
    return ETAWAKE_OK;
}

/* ---- Modes ---- */

/* Along which the longitudinal, the transverse and the third mode would move without the wake. */
static void find_directions(etawake_lattice_kind kind, vector3 k, vector3 directions[static 3])
{
    const vector3 y = {0.0, 1.0, 0.0};
    vector3 along = kind == ETAWAKE_MONOLAYER && vector_dot(k, k) > 0.0 ? vector_unit(k) : y;
    directions[0] = kind == ETAWAKE_STRING ? UNIT_X : along;
    directions[1] = kind == ETAWAKE_STRING ? y : vector_cross(UNIT_X, along);
    directions[2] = vector_cross(directions[0], directions[1]);
}

static double complex part_along(const eigen_pair *pair, vector3 unit)
{
    return pair->vector[0] * unit.x + pair->vector[1] * unit.y + pair->vector[2] * unit.z;
}

/* The two halves of a hybrid move alike. The one that grows then counts as the earlier. */
static const int *best_order(const eigen_pair *pairs, const vector3 *directions)
{
    static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const double nudge = 1e-6;
    const int *best = orders[0];
    double most = -INFINITY;
    for (int order = 0; order < 6; order++) {
        double likeness = 0.0;
        for (int n = 0; n < 3; n++) {
            const eigen_pair *pair = &pairs[orders[order][n]];
            likeness += complex_norm(part_along(pair, directions[n])) -
                        nudge * n * (cimag(pair->value) > 0.0);
        }
        best = likeness > most ? orders[order] : best;
        most = fmax(most, likeness);
    }
    return best;
}

/* An error d in the matrix moves a value by d/|v^T v|. Where two values meet, that is infinite, and
 * they move by about the root of d times the part that is not reciprocal. */
static double frequency_error(const lattice_terms *terms, const matrix3 *matrix,
                              const eigen_pair *pair, double friction)
{
    const double complex *v = pair->vector;
    double doubt = crystal_doubt(terms);
    double skew = hypot(cimag(matrix->at[0][1]), cimag(matrix->at[0][2]));
    double shift =
        fmin(doubt / cabs(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]), doubt + 2 * sqrt(doubt * skew));
    return fmin(shift / sqrt(cabs(pair->value - friction * friction / 4)), sqrt(2 * shift));
}

static void store_complex(double *array, size_t index, double complex value)
{
    solver_put(array, 2 * index, creal(value) + 0.0);
    solver_put(array, 2 * index + 1, cimag(value) + 0.0);
}

static void find_modes(const etawake_crystal *crystal, const crystal_trap *trap, size_t index,
                       const etawake_modes *modes)
{
    const double unit = crystal->info.unit_frequency;
    vector3 k = vector_scale(vector_load(modes->wave_vectors + 3 * index), crystal->info.spacing);
    const matrix3 matrix = crystal_matrix(&crystal->terms, k);
    eigen_pair pairs[3];
    vector3 directions[3];
    crystal_solve(matrix, trap, pairs);
    find_directions(crystal->terms.kind, k, directions);
    const int *order = best_order(pairs, directions);
    for (size_t n = 0; n < 3; n++) {
        const eigen_pair *pair = &pairs[order[n]];
        size_t mode = 3 * index + n;
        store_complex(modes->frequencies, mode,
                      unit * crystal_frequency(pair->value, trap->friction));
        solver_put(modes->errors, mode,
                   unit * frequency_error(&crystal->terms, &matrix, pair, trap->friction));
        double complex own = part_along(pair, directions[n]);
        for (size_t axis = 0; axis < 3; axis++) {
            store_complex(modes->polarisations, 3 * mode + axis,
                          pair->vector[axis] * (own != 0.0 ? conj(own) / cabs(own) : 1.0));
        }
    }
}

static etawake_code check_wave_vector(const etawake_crystal *crystal, const etawake_modes *modes,
                                      size_t index, etawake_error *error)
{
    static const char *const places[] = {
        [ETAWAKE_MONOLAYER] = "a monolayer's wave vectors must lie in the yz plane",
        [ETAWAKE_CHAIN] = "a chain's wave vectors must lie along y",
        [ETAWAKE_STRING] = "a string's wave vectors must lie along x"};
    const etawake_lattice_kind kind = crystal->terms.kind;
    const vector3 k = vector_load(modes->wave_vectors + 3 * index);
    if (!(vector_length(k) * crystal->info.spacing <= LARGEST_WAVENUMBER)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "wave vector %zu is (%g, %g, %g); it must be finite, and shorter than %g",
                    index, k.x, k.y, k.z, LARGEST_WAVENUMBER / crystal->info.spacing);
    }
    bool is_off =
        (kind == ETAWAKE_STRING ? k.y : k.x) != 0.0 || (kind != ETAWAKE_MONOLAYER && k.z != 0.0);
    return is_off ? FAIL(error, ETAWAKE_BAD_ARGUMENT, "wave vector %zu is (%g, %g, %g), but %s",
                         index, k.x, k.y, k.z, places[kind])
                  : ETAWAKE_OK;
}

etawake_code etawake_crystal_modes(const etawake_crystal *crystal, const etawake_trap *trap,
                                   etawake_modes *modes, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    crystal_trap held;
    etawake_modes own;
    etawake_code code = crystal_read_trap(crystal, trap, &held, error);
    code = code == ETAWAKE_OK
               ? abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_modes, errors), modes,
                                 "etawake_modes", error)
               : code;
    if (code == ETAWAKE_OK && own.count > 0 && own.wave_vectors == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the array of wave vectors is NULL");
    }
    for (size_t n = 0; code == ETAWAKE_OK && n < own.count; n++) {
        code = check_wave_vector(crystal, &own, n, error);
    }
    for (size_t n = 0; code == ETAWAKE_OK && n < own.count; n++) {
        find_modes(crystal, &held, n, &own);
    }
    return code;
}

etawake_code etawake_crystal_describe(const etawake_crystal *crystal, etawake_crystal_info *info,
                                      etawake_error *error)
{
    if (crystal == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the crystal is NULL");
    }
    etawake_crystal_info own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_crystal_info, reach),
                                        info, "etawake_crystal_info", error);
    if (code == ETAWAKE_OK) {
        own = crystal->info;
        own.size = info->size;
        abi_struct_write(info, &own, sizeof own);
    }
    return code;
}

void etawake_crystal_free(etawake_crystal *crystal)
{
    if (crystal != NULL) {
        lattice_terms_free(&crystal->terms);
        free(crystal);
    }
}
