#include "plasma/dielectric.h"

#include <math.h>

/* k^2 + P may change by this fraction of its size in one step, which turns it by under 45 degrees.
 */
#define LARGEST_CHANGE 0.7

/* Halvings of a step, enough to reach rounding, and the steps that may wait for one. */
enum { MAX_HALVINGS = 50, MAX_WAITING = 4 * WAVE_BATCH };

/* About the values of W in a response that is a sum over temperatures or over flights. */
enum { SUMMED_COST = 32 };

static double static_wavenumber(const etawake_species *species)
{
    if (species->model == ETAWAKE_STATIC) {
        return species->k_debye;
    }
    return species->omega_p / species_widths_of(species).across;
}

void wave_medium_make(const etawake_plasma *plasma, double speed, isa set, wave_medium *medium)
{
    *medium = (wave_medium){.plasma = *plasma,
                            .speed = speed,
                            .narrowest = INFINITY,
                            .respond = KERNEL_CHOOSE(wave_response, set)};
    for (int n = 0; n < plasma->count; n++) {
        medium->k_unit = hypot(medium->k_unit, static_wavenumber(&plasma->species[n].parameters));
    }
    double largest_root = 0.0; /* of |P|, which on real k is about its static value at most */
    double friction = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        etawake_species *species = &medium->plasma.species[n].parameters;
        species->omega_p /= medium->k_unit;
        species->k_debye /= medium->k_unit;
        species->collision_rate /= medium->k_unit;
        largest_root = hypot(largest_root, species->k_debye);
        bool summed = species->model == ETAWAKE_KAPPA || species->model == ETAWAKE_FIELD_DRIVEN;
        medium->cost += summed ? SUMMED_COST : 1;
        if (species->model != ETAWAKE_STATIC) {
            double core = species_widths_of(species).narrowest;
            largest_root = hypot(largest_root, species->omega_p / core);
            friction = fmax(friction, species->collision_rate / species->omega_p);
            medium->narrowest = fmin(medium->narrowest, core);
            medium->fastest = fmax(medium->fastest, fabs(speed - species->drift));
        }
    }
    medium->k_top = 2 * largest_root;
    medium->k_bottom = 1 / ((1 + medium->fastest / medium->narrowest) * (1 + friction));
}

void wave_medium_mirror(wave_medium *medium)
{
    medium->speed = -medium->speed;
    for (int n = 0; n < medium->plasma.count; n++) {
        medium->plasma.species[n].parameters.drift *= -1;
    }
}

void wave_respond_apart(const wave_medium *medium, double frame, const wave_batch *batch,
                        wave_terms *terms)
{
    wave_batch own;
    for (int n = 0; n < batch->count; n++) {
        terms[n] = (wave_terms){0};
    }
    for (int index = 0; index < medium->plasma.count; index++) {
        plasma_species species = medium->plasma.species[index];
        double shift = frame;
        bool driven = species.parameters.model == ETAWAKE_FIELD_DRIVEN;
        if (!driven) { /* whose frame is its gas's */
            shift -= species.parameters.drift;
            species.parameters.drift = 0.0;
        }
        own.count = 0;
        for (int n = 0; n < batch->count; n++) {
            wave_batch_add(
                &own, batch->k_x_re[n], batch->k_perp[n],
                CMPLX(batch->omega_re[n] + batch->k_x_re[n] * shift, batch->omega_im[n]));
        }
        medium->respond(&species, 1, &own);
        for (int n = 0; n < batch->count; n++) {
            terms[n].sum += wave_batch_response(&own, n);
            terms[n].real += fabs(own.p_re[n]) + (driven ? fabs(own.p_im[n]) : 0.0);
            terms[n].imaginary += fabs(own.p_im[n]) + (driven ? fabs(own.p_re[n]) : 0.0);
        }
    }
}

typedef struct station {
    double t;
    double complex value; /* k^2 + P */
} station;

typedef struct path_step {
    station from;
    station to;
    int halvings;
} path_step;

typedef struct path_walk {
    const wave_medium *medium;
    const wave_path *path;
    double angle;
    int waiting;
    path_step steps[MAX_WAITING];
} path_walk;

/* Fills in the values of at most WAVE_BATCH stations. */
static void visit(path_walk *walk, station *stations, int count)
{
    const wave_path *path = walk->path;
    wave_batch batch;
    batch.count = 0;
    for (int n = 0; n < count; n++) {
        wave_batch_add(&batch, path->k_x_start + stations[n].t * path->k_x_slope, path->k_perp,
                       path->omega_start + stations[n].t * path->omega_slope);
    }
    wave_respond(walk->medium, &batch);
    for (int n = 0; n < count; n++) {
        stations[n].value = wave_batch_k_squared(&batch, n) + wave_batch_response(&batch, n);
    }
}

/* Takes a short step, counting a whole turn if it crosses the negative real axis. A long one waits.
 */
static void take(path_walk *walk, path_step step)
{
    double complex from = step.from.value;
    double complex to = step.to.value;
    double smaller = fmin(complex_norm(from), complex_norm(to));
    if (complex_norm(to - from) <= LARGEST_CHANGE * LARGEST_CHANGE * smaller) {
        if (creal(from) < 0.0 && !signbit(cimag(from)) != !signbit(cimag(to))) {
            walk->angle += copysign(2 * PI, cimag(from));
        }
    } else if (step.halvings < MAX_HALVINGS && walk->waiting < MAX_WAITING) {
        walk->steps[walk->waiting++] = step;
    } else {
        walk->angle = NAN;
    }
}

static void halve_waiting_steps(path_walk *walk)
{
    while (walk->waiting > 0 && !isnan(walk->angle)) {
        path_step steps[WAVE_BATCH];
        station middles[WAVE_BATCH];
        int count = 0;
        for (; count < WAVE_BATCH && walk->waiting > 0; count++) {
            steps[count] = walk->steps[--walk->waiting];
            middles[count].t = (steps[count].from.t + steps[count].to.t) / 2;
        }
        visit(walk, middles, count);
        for (int n = 0; n < count; n++) {
            take(walk, (path_step){steps[n].from, middles[n], steps[n].halvings + 1});
            take(walk, (path_step){middles[n], steps[n].to, steps[n].halvings + 1});
        }
    }
}

double wave_wind(const wave_medium *medium, const wave_path *path, const double *stations,
                 int count)
{
    path_walk walk;
    walk.medium = medium;
    walk.path = path;
    walk.angle = 0.0;
    walk.waiting = 0;
    station last = {0};
    for (int first = 0; first < count; first += WAVE_BATCH) {
        station part[WAVE_BATCH];
        int size = count - first < WAVE_BATCH ? count - first : WAVE_BATCH;
        for (int n = 0; n < size; n++) {
            part[n].t = stations[first + n];
        }
        visit(&walk, part, size);
        for (int n = 0; n < size; n++) {
            if (first + n > 0) {
                take(&walk, (path_step){last, part[n], 0});
            }
            last = part[n];
        }
        halve_waiting_steps(&walk);
    }
    return walk.angle + carg(last.value);
}
