#include "solver/spectral/shell.h"

#include <math.h>
#include <stdlib.h>

#include "solver/spectral/bandwidth.h"

/* The coarse solution aims at this fraction of the tolerance, and is refined until it comes within
 * the second fraction of the fine one. The rest is left for the series. */
#define COARSE_AIM 0.1
#define ACCEPTED_MISFIT 0.65

/* The fine solution has this much more of every setting. Errors go as exp(-setting), so it errs by
 * about the coarse one's to the power 1.2: at least six times less. */
#define FINE_FACTOR 1.2

/* The next six make the first guess at a shell's rules. A poor one costs a refinement, and no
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

/* Across half a patch, the first try lets the finest wave turn through this phase. The last terms
 * of its series are then 2 J_22(16), about 1% of it. See scripts/tables/tune.py. */
#define PATCH_PHASE 16.0

/* The bounds on ln of the growth of exp(i k_x x) on the contour. See scripts/tables/tune.py. */
#define LEAST_GROWTH 4.0
#define MOST_GROWTH 9.0

/* A table of F may hold this many values, which take 384 MiB. */
#define MAX_NODES 25165824.0
#define MAX_FIRST_PATCHES 8192.0

enum { MAX_REFINEMENTS = 6 };

/* Factors on the first guess at the density of nodes and at the cut-off, in k_x and in k_perp. */
enum { DENSITY_ALONG, DENSITY_ACROSS, CUT_OFF_ALONG, CUT_OFF_ACROSS, SETTINGS };

typedef struct shell_resolution {
    double factor[SETTINGS];
} shell_resolution;

typedef struct shell_design {
    const spectral_problem *problem;
    double d;
    bandwidth reach;
    double depth;  /* ln of the ratio of the solution's size to the error aimed at */
    double growth; /* ln of the factor by which exp(i k_x x) grows on the contour */
} shell_design;

/* Lower left corners in units of d. The first block holds the trailing axis. */
static const struct {
    int x;
    int y;
} corners[SHELL_BLOCKS] = {{-2, 0}, {-2, 1}, {-1, 1}, {0, 1}, {1, 1}, {1, 0}};

const patch_block *shell_block(const shell_solution *shell, double x, double y)
{
    double d = shell->blocks[0].layout.side;
    if (y < d) {
        return &shell->blocks[x < 0.0 ? 0 : 5];
    }
    return &shell->blocks[1 + (x >= -d) + (x >= 0.0) + (x >= d)];
}

/* A higher contour needs fewer nodes but magnifies rounding, so its height follows the digits that
 * the tolerance leaves over. */
static shell_design design_shell(const spectral_problem *problem, double d)
{
    const double all_digits = 36.0; /* -ln DBL_EPSILON */
    shell_design design = {.problem = problem, .d = d, .reach = bandwidth_at(problem, d)};
    double gain = problem->wanted[FIELD_X] ? 10 + 2 * d * design.reach.along : 1.0;
    double size = fmax(d, 1.0); /* the remainders fall at least as fast as 1/size and 1/size^3 */
    gain = fmax(gain, quantity_weight(problem, POTENTIAL, size) / size);
    if (problem->wanted[DENSITY]) {
        gain = fmax(gain, quantity_weight(problem, DENSITY, size) / (size * size * size));
    }
    design.depth = log(gain / (COARSE_AIM * fmin(problem->tolerance, 1e-3)));
    design.growth = fmin(fmax((all_digits - design.depth) / 2, LEAST_GROWTH), MOST_GROWTH);
    return design;
}

/* The trapezoid rule's error is exp(-2 pi angle/step), times the growth of the waves. A resonance
 * lies further from the real k_perp axis than from the k_x contour if its waves spread little. */
static rule_shape shape_of(const shell_design *design, const shell_resolution *resolution,
                           bool along)
{
    const double deepest = 44.0; /* beyond which rounding rules */
    double angle = design->problem->angle;
    double density = resolution->factor[along ? DENSITY_ALONG : DENSITY_ACROSS];
    double cut_off = resolution->factor[along ? CUT_OFF_ALONG : CUT_OFF_ACROSS];
    double growth =
        along ? design->growth : fmin(design->growth / design->problem->spread, design->depth);
    double sharpness =
        (along ? design->depth + growth + SHARPNESS_ALONG : design->depth + SHARPNESS_ACROSS) *
        cut_off;
    double flat = (along ? design->reach.along : design->reach.across) * cut_off +
                  (along ? MARGIN_ALONG : MARGIN_ACROSS) * sharpness / design->d;
    return (rule_shape){
        .scale = growth / (2 * design->d * angle),
        .angle = along ? angle : 0.0,
        .step = 2 * PI * angle / ((design->depth - ALIAS_WEAKNESS + growth) * density),
        .knee = fmin(1 / (2 * design->d), design->problem->medium.k_bottom),
        .depth = fmin(design->depth * density, deepest),
        .flat = flat,
        .end = flat + 2 * fmin(sharpness, deepest) / design->d,
        .sharpness = fmin(sharpness, deepest),
    };
}

static shell_resolution finer(shell_resolution coarse)
{
    for (int setting = 0; setting < SETTINGS; setting++) {
        coarse.factor[setting] *= FINE_FACTOR;
    }
    return coarse;
}

static bool affordable(const shell_design *design, shell_resolution resolution)
{
    rule_shape along = shape_of(design, &resolution, true);
    rule_shape across = shape_of(design, &resolution, false);
    return rule_size(&along) * rule_size(&across) <= MAX_NODES;
}

static bool tabulate(const shell_design *design, shell_resolution resolution,
                     spectrum_table *spectrum)
{
    rule_shape along = shape_of(design, &resolution, true);
    rule_shape across = shape_of(design, &resolution, false);
    return spectrum_make(design->problem, &along, &across, spectrum);
}

static bool fit_blocks(const shell_design *design, shell_resolution resolution,
                       shell_solution *shell)
{
    spectrum_table spectrum;
    bool fitted[SHELL_BLOCKS] = {false};
    if (tabulate(design, resolution, &spectrum)) {
#pragma omp taskloop grainsize(1) shared(spectrum, fitted)
        for (int n = 0; n < SHELL_BLOCKS; n++) {
            fitted[n] = block_fit(design->problem, &spectrum,
                                  1 + 2 * design->d * design->reach.along, &shell->blocks[n]);
        }
    }
    spectrum_free(&spectrum);
    bool done = true;
    for (int n = 0; n < SHELL_BLOCKS; n++) {
        done = done && fitted[n];
    }
    return done;
}

/* The block that differs most from the coarse solution, with its misfit; NULL if memory runs
 * out. */
static patch_block *verify_blocks(const shell_design *design, shell_resolution coarse,
                                  shell_solution *shell, double *misfit)
{
    spectrum_table spectrum;
    double misfits[SHELL_BLOCKS] = {-1.0};
    if (tabulate(design, coarse, &spectrum)) {
#pragma omp taskloop grainsize(1) shared(spectrum, misfits)
        for (int n = 0; n < SHELL_BLOCKS; n++) {
            misfits[n] = block_compare(design->problem, &spectrum, &shell->blocks[n], true);
        }
    }
    spectrum_free(&spectrum);
    int worst = 0;
    for (int n = 0; n < SHELL_BLOCKS; n++) {
        if (misfits[n] < 0.0) {
            return NULL;
        }
        worst = misfits[n] > misfits[worst] ? n : worst;
    }
    *misfit = misfits[worst];
    return &shell->blocks[worst];
}

/* Finds the settings to blame by making one at a time coarse. Errors fall exponentially with each,
 * which says how far to raise it. */
static bool refine(const shell_design *design, patch_block *worst, double misfit,
                   shell_resolution *coarse)
{
    const double largest_raise = 2.5;
    shell_resolution fine = finer(*coarse);
    for (int setting = 0; setting < SETTINGS; setting++) {
        shell_resolution mixed = fine;
        mixed.factor[setting] = coarse->factor[setting];
        spectrum_table spectrum;
        double own = tabulate(design, mixed, &spectrum)
                         ? block_compare(design->problem, &spectrum, worst, false)
                         : -1.0;
        spectrum_free(&spectrum);
        if (own < 0.0) {
            return false;
        }
        if (own > fmin(ACCEPTED_MISFIT / 2, misfit / SETTINGS)) {
            double reached = fmax(design->depth - log(own / COARSE_AIM), 1.0);
            coarse->factor[setting] *=
                fmin(fmax(1.1 * design->depth / reached, FINE_FACTOR), largest_raise);
        }
    }
    return true;
}

/* Only the trailing block starts with enough patches for the finest waves. */
static bool lay_out(const shell_design *design, shell_solution *shell)
{
    double d = design->d;
    for (int n = 0; n < SHELL_BLOCKS; n++) {
        shell->blocks[n].layout = (block_layout){corners[n].x * d, corners[n].y * d, d, 1, 1};
    }
    double columns = fmax(ceil(design->reach.along * d / (2 * PATCH_PHASE)), 1.0);
    double rows = fmax(ceil(design->reach.across * d / (2 * PATCH_PHASE)), 1.0);
    if (!(columns * rows <= MAX_FIRST_PATCHES)) {
        return false;
    }
    shell->blocks[0].layout.columns = (int)columns;
    shell->blocks[0].layout.rows = (int)rows;
    return true;
}

static void blame(shell_solution *shell, etawake_cause cause)
{
    for (patch_block *block = shell->blocks; block < shell->blocks + SHELL_BLOCKS; block++) {
        for (int patch = 0; patch < block->layout.rows * block->layout.columns; patch++) {
            block->errors[patch].cause = block->crowded ? ETAWAKE_CAUSE_WAVES : cause;
        }
    }
}

/* Refinement ends at the tolerance, at the limit on nodes, or where rounding stalls it. */
static bool solve(const shell_design *design, shell_solution *shell)
{
    const double rounding_at_most = 1e-7;
    shell_resolution coarse = {{1.0, 1.0, 1.0, 1.0}};
    double before = INFINITY;
    for (int round = 0; affordable(design, finer(coarse)); round++) {
        double misfit = 0.0;
        patch_block *worst = fit_blocks(design, finer(coarse), shell)
                                 ? verify_blocks(design, coarse, shell, &misfit)
                                 : NULL;
        if (worst == NULL) {
            return false;
        }
        shell->solved = true;
        bool stalled =
            misfit > before / 2 && misfit * design->problem->tolerance < rounding_at_most;
        bool settled = misfit <= ACCEPTED_MISFIT || stalled;
        if (settled || isinf(misfit) || round == MAX_REFINEMENTS) {
            blame(shell, settled ? ETAWAKE_CAUSE_ROUNDING : ETAWAKE_CAUSE_UNSETTLED);
            break;
        }
        blame(shell, ETAWAKE_CAUSE_WAVES); /* unless a finer round is affordable */
        before = misfit;
        if (!refine(design, worst, misfit, &coarse)) {
            return false;
        }
    }
    return true;
}

shell_solution *shell_new(const spectral_problem *problem, double d)
{
    shell_solution *shell = calloc(1, sizeof *shell);
    if (shell == NULL) {
        return NULL;
    }
    shell_design design = design_shell(problem, d);
    if ((lay_out(&design, shell) && !solve(&design, shell)) || spectral_is_cancelled(problem)) {
        shell_free(shell);
        return NULL;
    }
    for (int n = 0; n < SHELL_BLOCKS; n++) {
        block_values_free(&shell->blocks[n].samples);
    }
    return shell;
}

void shell_free(shell_solution *shell)
{
    for (int n = 0; n < SHELL_BLOCKS && shell != NULL; n++) {
        block_free(&shell->blocks[n]);
    }
    free(shell);
}
