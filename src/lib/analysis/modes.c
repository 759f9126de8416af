#include "analysis/modes.h"

#include <math.h>

#include "plasma/symmetry.h"

enum {
    EVEN_NODES = 40,  /* of the scan, at equal ratios */
    APPROACHES = 5,   /* to a harmonic, each four times as near */
    MOST_SECANTS = 24 /* a zero that has not settled by then is a pole */
};

/* The scan spans these multiples of omega_p/V. Heat raises a wave's frequency by under a half
 * before it damps it, and the waves below the first number are faint. */
static const double SCAN_FROM = 0.03;
static const double SCAN_TO = 2.5;

/* Relative to the wavenumber. The slope of a cold wave is a small difference, so its zero must be
 * sharp. The step of the derivatives is far above the noise of a fitted response. */
static const double SETTLED = 1e-9;
static const double DERIVATIVE_STEP = 1e-4;

/* Relative to the frequency: a growth too slow to matter, which tells an undamped wave's side. */
static const double CAUSAL_GROWTH = 1e-9;

/* Per radian along its ray. */
static const double WORST_DAMPING = 0.6;

/* Of Halley's step, from Newton's. Beyond this it may land on the wrong side of the real axis. */
static const double WORST_BEND = 0.9;

static double complex respond_to_one(const mode_section *section, double k_along, double k_across)
{
    vector3 wave = vector_add(vector_scale(section->lead, k_along), k_across, section->side);
    double k = vector_length(wave);
    if (!section->oblique) {
        return k * k +
               plasma_response(section->plasma, section->speed, direction_of(k_along / k), NULL);
    }
    etawake_plasma line;
    plasma_project(section->plasma, section->speed, vector_scale(wave, 1 / k), &line);
    return k * k + plasma_response(&line, 0.0, direction_of(1.0), NULL);
}

/* D at up to MODE_BATCH waves. */
static void respond(const mode_section *section, int count, const double *k_along, double k_across,
                    double complex *values)
{
    if (section->oblique || section->plasma->opaque) {
        for (int n = 0; n < count; n++) {
            values[n] = respond_to_one(section, k_along[n], k_across);
        }
        return;
    }
    const dielectric *medium = &section->medium;
    double unit = medium->k_unit;
    mode_batch batch;
    mode_batch_start(&batch, medium->speed, false);
    for (int n = 0; n < count; n++) {
        double k_x = k_along[n] / unit;
        mode_batch_add(&batch, k_x, k_across / unit,
                       CMPLX(0.0, CAUSAL_GROWTH * k_x * medium->fastest));
    }
    dielectric_respond(medium, &batch);
    for (int n = 0; n < count; n++) {
        values[n] =
            unit * unit * (mode_batch_k_squared(&batch, n) + mode_batch_response(&batch, n));
    }
}

double complex modes_respond(const mode_section *section, double k_along, double k_across)
{
    double complex value;
    respond(section, 1, &k_along, k_across, &value);
    return value;
}

/* ---- The scan ---- */

/* Keeps the nodes in order, and drops those that find no room. */
static void add_node(mode_section *section, double k_along)
{
    if (section->count == MOST_SCANNED) {
        return;
    }
    int n = section->count++;
    for (; n > 0 && section->scanned[n - 1] > k_along; n--) {
        section->scanned[n] = section->scanned[n - 1];
    }
    section->scanned[n] = k_along;
}

static double speed_through(const mode_section *section, int species, double drift)
{
    const species_traits *own = &section->plasma->species[species].traits;
    return vector_length((vector3){section->speed - drift, own->drift_y, own->drift_z});
}

/* A zero hides close beside the pole at each harmonic. */
static void approach_harmonics(mode_section *section, double k_gyration)
{
    for (int harmonic = 1; harmonic <= HARMONICS; harmonic++) {
        for (int n = 1; n <= APPROACHES; n++) {
            add_node(section, harmonic * k_gyration * (1 - ldexp(1.0, -2 * n)));
            add_node(section, harmonic * k_gyration * (1 + ldexp(1.0, -2 * n)));
        }
    }
}

/* Sets k_least, and returns the largest k_along that a wave may have, or 0 if there is none. */
static double bound_waves(mode_section *section)
{
    const etawake_plasma *plasma = section->plasma;
    double k_most = 0.0;
    section->k_least = INFINITY;
    for (hump_walk at = {0}; plasma_next_hump(plasma, &at);) {
        const species_traits *own = &plasma->species[at.species].traits;
        double flow = speed_through(section, at.species, at.hump.drift);
        if (flow > fmin(at.hump.along, at.hump.across)) {
            /* A quantum gas also recoils, in waves of up to 2 m V/hbar. */
            k_most = hypot(k_most, hypot(at.hump.omega_p, own->omega_c) / flow) +
                     own->two_m_over_hbar * flow / 2;
            double widest = fmax(at.hump.along, at.hump.across);
            section->k_least = fmin(section->k_least, at.hump.omega_p / hypot(flow, widest));
        }
    }
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        double complex own = species->traits.opaque
                                 ? species_response(species, section->speed, direction_of(1.0))
                                 : 0.0;
        if (creal(own) < 0.0) {
            k_most = hypot(k_most, sqrt(cabs(own)));
            section->k_least = fmin(section->k_least, sqrt(cabs(own)));
        }
    }
    return SCAN_TO * k_most;
}

bool modes_prepare(mode_section *section)
{
    const etawake_plasma *plasma = section->plasma;
    section->count = 0;
    double last = bound_waves(section);
    if (!(last > 0.0 && isfinite(last))) {
        return false;
    }
    double first = SCAN_FROM * section->k_least;
    for (int n = 0; n < EVEN_NODES; n++) {
        add_node(section, first * pow(last / first, n / (EVEN_NODES - 1.0)));
    }
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        double flow = speed_through(section, n, own->drift);
        if (traits_are_magnetised(own) && flow > own->along) {
            approach_harmonics(section, own->omega_c / flow);
        }
    }
    if (!section->oblique && !plasma->opaque) {
        /* Every CPU has this instruction set, and so finds the same waves. */
        dielectric_make(plasma, section->speed, ISA_BASELINE, &section->medium);
        dielectric_rescale(&section->medium, ilogb(section->medium.k_unit / section->k_least));
    }
    return true;
}

/* ---- The zeros ---- */

/* Where Re D changes sign between two k_along, by the Illinois rule; NaN if it does not settle. */
static double find_crossing(const mode_section *section, double k_across, const double k[static 2],
                            const double complex values[static 2])
{
    double kept = k[0];
    double latest = k[1];
    double at_kept = creal(values[0]);
    double at_latest = creal(values[1]);
    for (int n = 0; n < MOST_SECANTS; n++) {
        double step = at_latest * (kept - latest) / (at_latest - at_kept);
        if (fabs(step) < SETTLED * latest) {
            return latest + step;
        }
        double value = creal(modes_respond(section, latest + step, k_across));
        bool crossed = (value < 0.0) != (at_latest < 0.0);
        kept = crossed ? latest : kept;
        at_kept = crossed ? at_latest : at_kept / 2;
        latest += step;
        at_latest = value;
    }
    return NAN;
}

/* One step of Halley's method leads from the crossing to the complex zero. k_along is NaN if
 * that lies too far off. */
static wake_mode mode_near(const mode_section *section, double k_along, double k_across)
{
    double step = DERIVATIVE_STEP * k_along;
    double complex d[3];
    respond(section, 3, (double[]){k_along - step, k_along, k_along + step}, k_across, d);
    double complex first = (d[2] - d[0]) / (2 * step);
    double complex second = (d[2] - 2 * d[1] + d[0]) / (step * step);
    double complex bend = d[1] * second / (2 * first * first);
    double complex zero = cabs(bend) < WORST_BEND ? k_along - d[1] / (first * (1 - bend)) : NAN;
    double across = DERIVATIVE_STEP * k_across;
    double complex sideways = (modes_respond(section, k_along, k_across + across) - d[1]) / across;
    return (wake_mode){creal(zero), cimag(zero), -creal(sideways / first), 1 / cabs(first)};
}

mode_row modes_find(const mode_section *section, double k_across)
{
    mode_row row = {.k_across = k_across};
    double complex values[MOST_SCANNED];
    respond(section, section->count, section->scanned, k_across, values);
    for (int n = 0; n + 1 < section->count && row.count < MOST_MODES; n++) {
        double crossing = (creal(values[n]) < 0.0) != (creal(values[n + 1]) < 0.0)
                              ? find_crossing(section, k_across, &section->scanned[n], &values[n])
                              : NAN;
        if (isnan(crossing)) {
            continue;
        }
        wake_mode mode = mode_near(section, crossing, k_across);
        double stray = hypot(mode.damping, mode.k_along - crossing);
        if (stray < WORST_DAMPING * crossing * hypot(1.0, mode.slope) && mode.k_along > 0.0 &&
            isfinite(mode.strength + mode.slope)) {
            row.modes[row.count++] = mode;
        }
    }
    return row;
}
