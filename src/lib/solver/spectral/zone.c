#include "solver/spectral/zone.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "solver/spectral/strip.h"

/* The coarse solution aims at this fraction of the tolerance, and is refined until it comes within
 * the second fraction of the fine one. The rest is left for the series. */
#define COARSE_AIM 0.1
#define ACCEPTED_MISFIT 0.65

/* The fine solution has this much more of every setting. Errors go as exp(-setting), so it errs by
 * about the coarse one's to the power 1.2: at least six times less. */
#define FINE_FACTOR 1.2

/* The next six make the first guess at a zone's rules. A poor one costs a refinement, and no
 * accuracy. A window is sharper than the tolerance asks by this many e-folds, because the
 * singularity at the charge feeds its leak. See scripts/tables/tune.py. */
#define SHARPNESS_ALONG 4.0
#define SHARPNESS_ACROSS 2.0

/* The gap from the last wave to the window, in units of sharpness/d. See scripts/tables/tune.py. */
#define MARGIN_ALONG 0.3
#define MARGIN_ACROSS 0.1

/* What the trapezoid rule aliases comes from far away, and is weaker by the exponential of this.
 * See scripts/tables/tune.py. */
#define ALIAS_WEAKNESS 4.5

/* In a band or a core, waves turn through about this share of 2d k_x in an e-fold of k_perp. See
 * scripts/tables/tune.py. */
#define TURNING_SHARE 0.6

/* The bounds on ln of the growth of exp(i k_x x) on the contour. See scripts/tables/tune.py. */
#define LEAST_GROWTH 4.0
#define MOST_GROWTH 9.0

/* In a strip the contour cannot rise, so it takes this growth at least, and no more than the strip
 * allows. Beyond the second number of its heights, the strip's waves have died. */
#define LEAST_STRIP_GROWTH 2.5
#define STRIP_DECAY 20.0

/* A contour that lands passes close to waves that are still strong, and needs this many times the
 * nodes. */
#define LANDING_DENSITY 1.25

/* Below this gain, a refinement that stalls shows rounding, if the error is below the second
 * number. Above it, rounding may be larger, and is estimated from the table. */
#define NOISY_GAIN 1e5
#define ROUNDING_AT_MOST 1e-7

/* A table of F may hold this many values, which take 384 MiB. */
#define MAX_NODES 25165824.0

/* Near the speed at which plasmons appear, a blurred gas may err by more than this, and by that
 * many tolerances. Refinement cannot mend that. It may take these many values, so that it ends
 * soon. */
#define HOPELESS_ERROR 1e-3
#define HOPELESS_MISFIT 1000.0
#define MAX_REFINED_NODES 2e7

/* The eighth power of a wavenumber must be finite. */
#define LARGEST_WAVENUMBER 1e38

enum { MAX_REFINEMENTS = 6 };

/* Factors on the first guess at the density of nodes and at the cut-off, in k_x and in k_perp,
 * and at the sharpness of a quantum gas. */
enum { DENSITY_ALONG, DENSITY_ACROSS, CUT_OFF_ALONG, CUT_OFF_ACROSS, GAS_SHARPNESS, SETTINGS };

typedef struct zone_resolution {
    double factor[SETTINGS];
} zone_resolution;

static const zone_resolution FIRST_GUESS = {{1.0, 1.0, 1.0, 1.0, 1.0}};

typedef struct zone_design {
    const spectral_problem *problem;
    const shell_zone *zone;
    double depth;          /* ln of the ratio of the solution's size to the error aimed at */
    double growth;         /* ln of the factor by which exp(i k_x x) grows on the contour */
    bool noisy;            /* rounding may exceed even a loose tolerance */
    spectral_problem *own; /* with a quantum gas, the zone's own problem */
} zone_design;

static bool is_thin(const shell_zone *zone)
{
    return zone->height < zone->d;
}

/* How far the weighted remainders may exceed 1. They fall at least as fast as 1/r, and the density
 * as 1/r^3 beyond the Debye length. Each derivative across a thin zone gains d/height. */
static double largest_gain(const spectral_problem *problem, const shell_zone *zone)
{
    double thinness = zone->d / zone->height;
    double gain = 1.0;
    if (problem->wanted[FIELD_X]) {
        gain = 10 * thinness + 2 * zone->d * fmax(zone->reach.along, zone->reach.sideways);
    }
    if (problem->wanted[DENSITY]) {
        double finest = fmin(problem->medium.k_top / 2, 1 / zone->height);
        double steepness = fmax(finest * problem->screening_length, thinness);
        gain = fmax(gain, steepness * steepness);
    }
    return gain;
}

static void design_free(zone_design *design)
{
    if (design->own != NULL) {
        plasma_release(&design->own->medium.plasma);
        free(design->own);
    }
}

/* The design gets a problem of its own. That keeps the contour of `like`, unless this is NULL. */
static bool blur_design(zone_design *design, double sharpness, const spectral_problem *like)
{
    design->own = malloc(sizeof *design->own);
    if (design->own == NULL) {
        return false;
    }
    *design->own = like != NULL ? *like : *design->problem;
    design->own->medium = design->problem->medium;
    design->problem = design->own;
    double d = design->zone->d;
    const strip_request request = {d, design->depth, sharpness, design->growth / (2 * d),
                                   design->depth - ALIAS_WEAKNESS + LEAST_STRIP_GROWTH};
    bool blurred = strip_blur(design->own, &request);
    if (blurred && like == NULL) {
        strip_lay_contour(design->own, &request);
    }
    return blurred;
}

/* A higher contour needs fewer nodes but magnifies rounding, so its height follows the digits that
 * the tolerance leaves over. False if memory runs out; free the design in either case. */
static bool design_make(const spectral_problem *problem, const shell_zone *zone,
                        zone_resolution resolution, zone_design *design)
{
    const double all_digits = 36.0; /* -ln DBL_EPSILON */
    double gain = largest_gain(problem, zone);
    *design = (zone_design){.problem = problem, .zone = zone};
    design->noisy = is_thin(zone) || gain > NOISY_GAIN;
    design->depth = fmin(log(gain / (COARSE_AIM * fmin(problem->tolerance, 1e-3))), all_digits);
    design->growth = fmin(fmax((all_digits - design->depth) / 2, LEAST_GROWTH), MOST_GROWTH);
    bool done = !problem->blurs || blur_design(design, resolution.factor[GAS_SHARPNESS], NULL);
    if (problem->medium.strip_end > 0.0) {
        double allowed = 2 * zone->d * design->problem->height;
        design->growth = fmin(design->growth, fmax(allowed, LEAST_STRIP_GROWTH));
    }
    return done;
}

/* The trapezoid rule's error is exp(-2 pi angle/step), times the growth of the waves. A resonance
 * lies further from the real k_perp axis than from the k_x contour if its waves spread little.
 *
 * In a thin zone, the graded nodes in k_perp follow the waves themselves. The even ones need only
 * keep what they alias four heights away: two for the zone, one for its window and one to spare. */
static rule_shape shape_of(const zone_design *design, const zone_resolution *resolution, bool along)
{
    const double deepest = 44.0; /* beyond which rounding rules */
    const shell_zone *zone = design->zone;
    double angle = design->problem->angle;
    double density = resolution->factor[along ? DENSITY_ALONG : DENSITY_ACROSS];
    double cut_off = resolution->factor[along ? CUT_OFF_ALONG : CUT_OFF_ACROSS];
    density *= along && design->problem->landing > 0.0 ? LANDING_DENSITY : 1.0;
    double growth =
        along ? design->growth : fmin(design->growth / design->problem->spread, design->depth);
    double scale = growth / (2 * zone->d * angle);
    double even_per_e_fold = (design->depth - ALIAS_WEAKNESS + growth) / angle; /* 2 pi nodes */
    double per_e_fold = even_per_e_fold;
    if (!along && is_thin(zone)) {
        per_e_fold = design->depth / angle + TURNING_SHARE * 2 * zone->d * zone->reach.along;
        scale = per_e_fold / (4 * zone->height);
    }
    double length = along ? zone->d : zone->height;
    double sharpness =
        (along ? design->depth + growth + SHARPNESS_ALONG : design->depth + SHARPNESS_ACROSS) *
        cut_off;
    double flat = (along ? zone->reach.along : zone->reach.across) * cut_off +
                  (along ? MARGIN_ALONG : MARGIN_ACROSS) * sharpness / length;
    rule_shape shape = {
        .scale = scale,
        .angle = along ? angle : 0.0,
        .step = 2 * PI / (per_e_fold * density),
        .knee = fmin(1 / (2 * zone->d), design->problem->medium.k_bottom),
        .depth = fmin(design->depth * density, deepest),
        .flat = flat,
        .end = flat + 2 * fmin(sharpness, deepest) / length,
        .sharpness = fmin(sharpness, deepest),
    };
    const spectral_problem *problem = design->problem;
    if (problem->height > 0.0 && (along || zone->d * problem->height < STRIP_DECAY)) {
        shape.inner_scale = problem->height / angle * (per_e_fold / even_per_e_fold);
        shape.inner_end = along ? problem->medium.strip_end : problem->medium.strip_side;
        shape.knee = fmin(shape.knee, shape.inner_scale);
    }
    if (along && problem->landing > 0.0) {
        strip_shape_landing(problem, &shape);
    }
    if (!along && problem->standing.k_perp > 0.0) {
        shape.pinch = problem->standing.k_perp;
        shape.pinch_width = problem->standing.width / angle;
        shape.knee = fmin(shape.knee, shape.pinch);
    }
    return shape;
}

static zone_resolution finer(zone_resolution coarse)
{
    for (int setting = 0; setting < SETTINGS; setting++) {
        coarse.factor[setting] *= FINE_FACTOR;
    }
    return coarse;
}

/* Infinite if there is no contour, or a wavenumber would be too large. */
static double count_nodes(const zone_design *design, zone_resolution resolution)
{
    if (design->problem->medium.strip_end > 0.0 && design->problem->height == 0.0) {
        return INFINITY;
    }
    rule_shape along = shape_of(design, &resolution, true);
    rule_shape across = shape_of(design, &resolution, false);
    return fmax(along.end, across.end) <= LARGEST_WAVENUMBER
               ? rule_size(&along) * rule_size(&across)
               : INFINITY;
}

/* A coarse solution and a fine one. Their designs differ only in their quantum gases. */
typedef struct zone_round {
    zone_resolution resolution; /* of the coarse one */
    zone_design coarse;
    zone_design fine;
    double nodes; /* of both; 0 if there are too many */
} zone_round;

/* From the round's resolution. False if memory runs out; free the round in either case. */
static bool round_make(const spectral_problem *problem, const shell_zone *zone, zone_round *round)
{
    round->coarse.own = NULL;
    round->nodes = 0.0;
    if (!design_make(problem, zone, finer(round->resolution), &round->fine)) {
        return false;
    }
    double fine = count_nodes(&round->fine, finer(round->resolution));
    if (!(fine <= MAX_NODES)) {
        return true;
    }
    round->nodes = fine + count_nodes(&round->fine, round->resolution);
    round->coarse = round->fine;
    round->coarse.problem = problem;
    round->coarse.own = NULL;
    return !problem->blurs || blur_design(&round->coarse, round->resolution.factor[GAS_SHARPNESS],
                                          round->fine.problem);
}

static void round_free(zone_round *round)
{
    design_free(&round->coarse);
    design_free(&round->fine);
}

static bool tabulate(const zone_design *design, zone_resolution resolution,
                     spectrum_table *spectrum)
{
    rule_shape along = shape_of(design, &resolution, true);
    rule_shape across = shape_of(design, &resolution, false);
    return spectrum_make(design->problem, &along, &across, spectrum);
}

/* Near a thin core, E_y and the density are small differences of large terms, whose phases are
 * rounded too. */
static void find_noise(const spectral_problem *problem, const spectrum_table *spectrum,
                       double phase, patch_block *block)
{
    const output_id steep[] = {FIELD_Y, DENSITY};
    for (int n = 0; n < 2; n++) {
        if (problem->wanted[steep[n]]) {
            block->noise[steep[n]] = phase * spectrum_rounding(spectrum, &block->layout, steep[n]);
        }
    }
}

static bool fit_blocks(const zone_design *design, zone_resolution resolution)
{
    const shell_zone *zone = design->zone;
    double phase = 1 + 2 * zone->d * fmax(zone->reach.along, zone->reach.sideways);
    spectrum_table spectrum;
    bool tabulated = tabulate(design, resolution, &spectrum);
    unsigned count = tabulated ? (unsigned)zone->count : 0;
    atomic_uint fitted = 0;
#pragma omp taskloop grainsize(1) shared(spectrum, fitted)
    for (unsigned n = 0; n < count; n++) {
        if (design->noisy) {
            find_noise(design->problem, &spectrum, phase, &zone->blocks[n]);
        }
        fitted += block_fit(design->problem, &spectrum, phase, zone->reach, &zone->blocks[n]);
    }
    spectrum_free(&spectrum);
    return tabulated && fitted == count;
}

/* The block that differs most from the coarse solution, with its misfit; NULL if memory runs
 * out. */
static patch_block *verify_blocks(const zone_design *design, zone_resolution coarse, double *misfit)
{
    const shell_zone *zone = design->zone;
    spectrum_table spectrum;
    double misfits[MAX_ZONE_BLOCKS] = {-1.0};
    if (tabulate(design, coarse, &spectrum)) {
#pragma omp taskloop grainsize(1) shared(spectrum, misfits)
        for (unsigned n = 0; n < (unsigned)zone->count; n++) {
            misfits[n] = block_compare(design->problem, &spectrum, &zone->blocks[n], true);
        }
    }
    spectrum_free(&spectrum);
    int worst = 0;
    for (int n = 0; n < zone->count; n++) {
        if (misfits[n] < 0.0) {
            return NULL;
        }
        worst = misfits[n] > misfits[worst] ? n : worst;
    }
    *misfit = misfits[worst];
    return &zone->blocks[worst];
}

/* Finds the settings to blame by making one at a time coarse. Errors fall exponentially with each,
 * which says how far to raise it. An error that takes two coarse settings blames none, and then all
 * are raised. */
static bool refine(zone_round *round, patch_block *worst, double misfit)
{
    const double largest_raise = 2.5;
    zone_resolution *coarse = &round->resolution;
    zone_resolution fine = finer(*coarse);
    int settings = round->fine.own != NULL ? SETTINGS : GAS_SHARPNESS;
    bool blamed = false;
    for (int setting = 0; setting < settings; setting++) {
        const zone_design *design = setting == GAS_SHARPNESS ? &round->coarse : &round->fine;
        zone_resolution mixed = fine;
        mixed.factor[setting] = coarse->factor[setting];
        spectrum_table spectrum;
        double own = tabulate(design, mixed, &spectrum)
                         ? block_compare(design->problem, &spectrum, worst, false)
                         : -1.0;
        spectrum_free(&spectrum);
        if (own < 0.0) {
            return false;
        }
        if (own > fmin(ACCEPTED_MISFIT / 2, misfit / settings)) {
            double reached = fmax(design->depth - log(own / COARSE_AIM), 1.0);
            coarse->factor[setting] *=
                fmin(fmax(1.1 * design->depth / reached, FINE_FACTOR), largest_raise);
            blamed = true;
        }
    }
    *coarse = blamed ? *coarse : fine;
    return true;
}

static void set_cause(const shell_zone *zone, etawake_cause cause)
{
    for (patch_block *block = zone->blocks; block < zone->blocks + zone->count; block++) {
        for (int patch = 0; patch < block->layout.rows * block->layout.columns; patch++) {
            block->errors[patch].cause = block->too_many_patches ? ETAWAKE_CAUSE_WAVES : cause;
        }
    }
}

typedef enum round_outcome { NO_MEMORY, SETTLED, UNMET, REFINED } round_outcome;

static bool is_blurred(const spectral_problem *problem, const zone_round *round)
{
    return round->fine.problem->medium.strip_height > problem->medium.strip_height;
}

/* Refinement ends at the tolerance, at the limit on nodes, or where rounding stalls it. `misfit`
 * comes in as that of the round before. */
static round_outcome solve_round(zone_round *round, bool blurred, int number, double *misfit)
{
    if (round->nodes == 0.0 || (blurred && number > 0 && round->nodes > MAX_REFINED_NODES)) {
        return UNMET;
    }
    const zone_design *design = &round->fine;
    double before = *misfit;
    patch_block *worst = fit_blocks(design, finer(round->resolution))
                             ? verify_blocks(&round->coarse, round->resolution, misfit)
                             : NULL;
    if (worst == NULL) {
        return NO_MEMORY;
    }
    double error = *misfit * design->problem->tolerance;
    bool settled = *misfit <= ACCEPTED_MISFIT || (*misfit > before / 2 && error < ROUNDING_AT_MOST);
    if (settled || isinf(*misfit) || number == MAX_REFINEMENTS) {
        set_cause(design->zone, settled ? ETAWAKE_CAUSE_ROUNDING : ETAWAKE_CAUSE_UNSETTLED);
        return settled ? SETTLED : UNMET;
    }
    set_cause(design->zone, ETAWAKE_CAUSE_WAVES); /* unless a finer round is affordable */
    if (blurred && design->problem->landing == 0.0 && *misfit > HOPELESS_MISFIT &&
        error > HOPELESS_ERROR) {
        return UNMET;
    }
    return refine(round, worst, *misfit) ? REFINED : NO_MEMORY;
}

/* Where a blurred gas fails, the true one may still be warm enough. */
static round_outcome solve(const spectral_problem *problem, const shell_zone *zone)
{
    zone_round round = {FIRST_GUESS, .nodes = 0.0};
    round_outcome outcome = REFINED;
    double misfit = INFINITY;
    bool blurred = false;
    for (int n = 0; outcome == REFINED; n++) {
        bool made = round_make(problem, zone, &round);
        blurred = made && is_blurred(problem, &round);
        outcome = made ? solve_round(&round, blurred, n, &misfit) : NO_MEMORY;
        round_free(&round);
    }
    if (outcome != UNMET || !blurred) {
        return outcome;
    }
    spectral_problem plain = *problem;
    plain.blurs = false;
    return contour_lower(&plain) ? solve(&plain, zone) : UNMET;
}

static bool has_too_many_patches(const shell_zone *zone)
{
    bool too_many = false;
    for (int n = 0; n < zone->count; n++) {
        too_many |= zone->blocks[n].layout.columns * zone->blocks[n].layout.rows > MAX_PATCHES;
    }
    return too_many;
}

double zone_nodes(const spectral_problem *problem, const shell_zone *zone)
{
    zone_round round = {FIRST_GUESS, .nodes = 0.0};
    if (!has_too_many_patches(zone)) {
        (void)round_make(problem, zone, &round);
        round_free(&round);
    }
    return round.nodes;
}

bool zone_solve(const spectral_problem *problem, const shell_zone *zone)
{
    bool done = has_too_many_patches(zone) || solve(problem, zone) != NO_MEMORY;
    for (int n = 0; n < zone->count; n++) {
        block_values_free(&zone->blocks[n].samples);
    }
    return done;
}
