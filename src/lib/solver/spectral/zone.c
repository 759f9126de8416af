#include "solver/spectral/zone.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* The coarse solution is refined until it comes within this fraction of the tolerance of the fine
 * one. The rest is left for the series. */
#define ACCEPTED_MISFIT 0.65

/* The fine solution has this much more of every setting. Errors go as exp(-setting), so it errs by
 * about the coarse one's to the power 1.2: at least six times less. */
#define FINE_FACTOR 1.2

/* A refinement that stalls shows rounding, if the error is below this. */
#define ROUNDING_AT_MOST 1e-7

/* In a thin bunch's cold core, the terms in k_perp all round alike. Their noise may then be this
 * many times its estimate. */
#define CORE_NOISE 30.0

/* A table of F may hold this many values, which take 384 MiB. */
#define MAX_NODES 25165824.0

/* Near the speed at which plasmons appear, a blurred gas may err by more than this, and by that
 * many tolerances. Refinement cannot mend that. It may take these many values, so that it ends
 * soon. */
#define HOPELESS_ERROR 1e-3
#define HOPELESS_MISFIT 1000.0
#define MAX_REFINED_NODES 2e7

enum { MAX_REFINEMENTS = 6 };

static const zone_resolution FIRST_GUESS = {{1.0, 1.0, 1.0, 1.0, 1.0}};

static zone_resolution finer(zone_resolution coarse)
{
    for (int setting = 0; setting < SETTINGS; setting++) {
        coarse.factor[setting] *= FINE_FACTOR;
    }
    return coarse;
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
    double fine = design_nodes(&round->fine, finer(round->resolution));
    if (!(fine <= MAX_NODES)) {
        return true;
    }
    round->nodes = fine + design_nodes(&round->fine, round->resolution);
    round->coarse = round->fine;
    round->coarse.problem = problem;
    round->coarse.own = NULL;
    return !problem->blurs || design_blur(&round->coarse, round->resolution.factor[GAS_SHARPNESS],
                                          round->fine.problem);
}

static void round_free(zone_round *round)
{
    design_free(&round->coarse);
    design_free(&round->fine);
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
    bool tabulated = design_tabulate(design, resolution, &spectrum);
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
    if (design_tabulate(design, coarse, &spectrum)) {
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
        double own = design_tabulate(design, mixed, &spectrum)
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
    bool is_small = error < ROUNDING_AT_MOST ||
                    (design->noisy && spectral_has_bunch(design->problem) && *misfit < CORE_NOISE);
    bool settled = *misfit <= ACCEPTED_MISFIT || (*misfit > before / 2 && is_small);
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
