#include "plasma/growing_wave.h"

#include <math.h>

/* A root is found once the step is this part of its growth, and k^2 + P that part of its terms. */
#define ROOT_STEP 1e-5
#define ROOT_RESIDUAL 1e-6

/* Growth below this part of the spread of Doppler shifts may be rounding. */
#define LEAST_GROWTH 1e-13

/* The climb's steps in k, over |k|, and the part of the rate that a step must gain. */
#define LONGEST_STEP 0.5
#define SHORTEST_STEP 1e-4
#define LEAST_GAIN 1e-5

/* Of the differences that give the group velocity, over |k| and |omega|. */
#define SLOPE_STEP 1e-6

/* Below a marginal k_0, roots are sought at k = k_0/(1 + s). A shallow dip of the distribution
 * needs a small s, and a cold stream a huge one. Each search starts at several distances. */
#define LEAST_OFFSET 1e-4
#define OFFSET_RATIO 3.0
#define DISTANCE_RATIO 30.0
enum { OFFSETS = 44, DISTANCES = 8 };

/* The work is in the units of species_traits.cost: about a second at most, to find a root and again
 * to climb from it. */
enum { SECANT_STEPS = 24, CLIMB_ROUNDS = 200, WORK_LIMIT = 1 << 22, CANCEL_INTERVAL = 1 << 12 };

typedef enum move_kind { STRETCH_ALL, STRETCH_X, SHIFT_Y, SHIFT_Z } move_kind;

typedef struct wave_search {
    const wave_medium *medium;
    work_budget work;
    uint64_t cost;
} wave_search;

double complex wave_dispersion_symmetric(void *context, plasma_wave wave, double *size)
{
    const etawake_plasma *plasma = context;
    double square = vector_dot(wave.k, wave.k);
    *size = square;
    if (plasma->count == 0) {
        return square;
    }
    mode_batch batch;
    mode_batch_start(&batch, wave.frame, true);
    mode_batch_add(&batch, wave.k.x, hypot(wave.k.y, wave.k.z), wave.omega);
    dielectric_respond_baseline(plasma->species, plasma->count, &batch);
    *size += batch.size_re[0] + batch.size_im[0];
    return square + mode_batch_response(&batch, 0);
}

static wave_search search_in(const wave_medium *medium)
{
    const etawake_plasma *plasma = medium->plasma;
    wave_search search = {medium, plasma_work(plasma, WORK_LIMIT, CANCEL_INTERVAL), 1};
    for (int n = 0; n < plasma->count; n++) {
        search.cost += (uint64_t)plasma->species[n].traits.cost;
    }
    return search;
}

static double complex disperse(wave_search *search, plasma_wave wave, double *size)
{
    work_spend(&search->work, search->cost);
    return search->medium->dispersion(search->medium->context, wave, size);
}

/* That of the streams' Doppler shifts, which bounds the rate. */
static double frequency_spread(const wave_medium *medium, vector3 k)
{
    return (medium->axes != NULL ? vector_length(k) : k.x) * medium->spread;
}

/* The secant method from the wave's omega, kept above the real axis. Returns the rate, or 0. */
static double find_root(wave_search *search, plasma_wave *wave)
{
    double size = 0.0;
    double complex before = disperse(search, *wave, &size);
    double complex step = 0.05 * I * cimag(wave->omega);
    double least = LEAST_GROWTH * frequency_spread(search->medium, wave->k);
    for (int n = 0; n < SECANT_STEPS && work_remains(&search->work); n++) {
        wave->omega += step;
        double rate = cimag(wave->omega);
        if (!(rate > least && isfinite(cabs(wave->omega)))) {
            break;
        }
        double complex value = disperse(search, *wave, &size);
        step = value == before ? 0.0 : step * value / (before - value);
        if (cabs(step) < ROOT_STEP * rate) {
            return cabs(value) < ROOT_RESIDUAL * size ? rate : 0.0;
        }
        step = CMPLX(creal(step), fmax(cimag(step), -0.9 * rate));
        before = value;
    }
    return 0.0;
}

double wave_find_root(const wave_medium *medium, plasma_wave *wave)
{
    wave_search search = search_in(medium);
    return find_root(&search, wave);
}

/* A shift stops at 0, where a symmetric plasma often grows fastest. */
static double shifted(double component, double shift)
{
    return component * (component + shift) < 0.0 ? 0.0 : component + shift;
}

/* A beam resonates at one k_x whatever the rest of k, so that component moves by itself too. */
static vector3 moved(vector3 k, move_kind kind, double step)
{
    double shift = step * vector_length(k);
    return kind == STRETCH_ALL ? vector_scale(k, exp(step))
           : kind == STRETCH_X ? (vector3){k.x * exp(step), k.y, k.z}
           : kind == SHIFT_Y   ? (vector3){k.x, shifted(k.y, shift), k.z}
                               : (vector3){k.x, k.y, shifted(k.z, shift)};
}

static bool try_move(wave_search *search, plasma_wave *best, vector3 k)
{
    plasma_wave tried = {k, best->frame, best->omega};
    bool gains = find_root(search, &tried) > (1 + LEAST_GAIN) * cimag(best->omega);
    *best = gains ? tried : *best;
    return gains;
}

plasma_wave wave_climb(const wave_medium *medium, plasma_wave growing)
{
    wave_search search = search_in(medium);
    plasma_wave best = growing;
    move_kind last = medium->axes != NULL ? SHIFT_Z : SHIFT_Y;
    double step = LONGEST_STEP;
    for (int round = 0; round < CLIMB_ROUNDS && step > SHORTEST_STEP; round++) {
        bool gained = false;
        for (move_kind kind = 0; kind <= last && work_remains(&search.work); kind++) {
            gained |= try_move(&search, &best, moved(best.k, kind, -step)) ||
                      try_move(&search, &best, moved(best.k, kind, step));
        }
        step = gained ? fmin(2 * step, LONGEST_STEP) : step / 3;
    }
    return best;
}

/* The fastest of `best` and the roots at this wave's k. They lie within `reach` of its omega. */
static plasma_wave seek_roots(wave_search *search, plasma_wave around, double reach,
                              plasma_wave best)
{
    static const double bearings[] = {0.5 * PI, 0.1 * PI, 0.9 * PI};
    for (int n = 0; n < DISTANCES; n++) {
        for (size_t side = 0; side < sizeof bearings / sizeof *bearings; side++) {
            plasma_wave tried = around;
            tried.omega += reach / 4 / pow(DISTANCE_RATIO, n) * cexp(I * bearings[side]);
            best = find_root(search, &tried) > cimag(best.omega) ? tried : best;
        }
    }
    return best;
}

/* The waves of a weak or cold beam keep pace with it, however far the marginal wave may be. */
static plasma_wave seek_beam_roots(wave_search *search, vector3 k, double reach, plasma_wave best)
{
    const etawake_plasma *plasma = search->medium->plasma;
    const axes3 *axes = search->medium->axes;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        for (int hump = 0; hump < (own->opaque ? 1 : own->humps); hump++) {
            plasma_wave in_step = {k, species_hump(&plasma->species[n], hump).drift, 0.0};
            if (axes != NULL) {
                in_step = (plasma_wave){k, 0.0,
                                        -vector_dot(axes_compose(axes, k), traits_flow(own, 0.0))};
            }
            best = seek_roots(search, in_step, reach, best);
        }
    }
    return best;
}

plasma_wave wave_climb_from_marginal(const wave_medium *medium, plasma_wave marginal)
{
    wave_search search = search_in(medium);
    plasma_wave best = marginal;
    for (int offset = 0; offset < OFFSETS && work_remains(&search.work); offset++) {
        double factor = 1 / (1 + LEAST_OFFSET * pow(OFFSET_RATIO, offset));
        plasma_wave around = {vector_scale(marginal.k, factor), marginal.frame,
                              factor * marginal.omega};
        double reach = frequency_spread(medium, around.k);
        best = reach > cimag(best.omega) ? seek_roots(&search, around, reach, best) : best;
        if ((medium->axes != NULL || around.k.y == 0.0) && reach > cimag(best.omega)) {
            best = seek_beam_roots(&search, around.k, reach, best);
        }
    }
    return cimag(best.omega) > 0.0 ? wave_climb(medium, best) : best;
}

/* The change of k^2 + P from `wave` less these steps to `wave` plus them. */
static double complex change_over(const wave_medium *medium, plasma_wave wave, vector3 k_step,
                                  double omega_step)
{
    double complex change = 0.0;
    for (int side = -1; side <= 1; side += 2) {
        plasma_wave near = {vector_add(wave.k, side, k_step), wave.frame,
                            wave.omega + side * omega_step};
        change += side * medium->dispersion(medium->context, near, &(double){0});
    }
    return change;
}

vector3 wave_group_velocity(const wave_medium *medium, plasma_wave wave)
{
    double k_step = SLOPE_STEP * vector_length(wave.k);
    double omega_step = SLOPE_STEP * cabs(wave.omega);
    double complex slope = change_over(medium, wave, (vector3){0}, omega_step) / omega_step;
    double velocity[3];
    for (int axis = 0; axis < 3; axis++) {
        const vector3 step = {(axis == 0) * k_step, (axis == 1) * k_step, (axis == 2) * k_step};
        velocity[axis] = -creal(change_over(medium, wave, step, 0.0) / (k_step * slope));
    }
    return vector_load(velocity);
}

void wave_describe(plasma_wave wave, double k_unit, etawake_growth *growth)
{
    wave.k = vector_scale(wave.k, k_unit);
    wave.omega *= k_unit;
    growth->rate = cimag(wave.omega);
    growth->wavenumber = vector_length(wave.k);
    growth->frequency = creal(wave.omega) + wave.k.x * wave.frame;
    vector_store(growth->direction, vector_unit(wave.k));
}
