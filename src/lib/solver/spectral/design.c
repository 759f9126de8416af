#include "solver/spectral/design.h"

#include <math.h>
#include <stdlib.h>

#include "solver/spectral/strip.h"

/* The next six make the first guess at a zone's rules. A poor one costs a refinement, and no
 * accuracy. A window is sharper than the tolerance asks by this many e-folds, because the
 * singularity at the charge feeds its leak. See scripts/tables/tune.py. */
#define SHARPNESS_ALONG 4.0
#define SHARPNESS_ACROSS 2.0

/* A bunch's factor falls by this many e-folds more, since the terms that it ends are many. */
#define BUNCH_SHARPNESS 2.0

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

/* Above this gain, rounding may exceed a loose tolerance, and is estimated from the table. */
#define NOISY_GAIN 1e5

/* The eighth power of a wavenumber must be finite. */
#define LARGEST_WAVENUMBER 1e38

static bool is_thin(const shell_zone *zone)
{
    return zone->height < zone->d;
}

/* Half the zone's largest |x| or y. */
static double half_size(const shell_zone *zone)
{
    return fmax(zone->d, zone->height / 2);
}

/* How far the weighted remainders may exceed 1. They fall at least as fast as 1/r, and the density
 * as 1/r^3 beyond the Debye length. Each derivative across a thin zone gains d/height, but
 * beside a long bunch only as far as the plasma has such fine detail. */
static double largest_gain(const spectral_problem *problem, const shell_zone *zone)
{
    double finest = fmin(problem->medium.k_top / 2, 1 / zone->height);
    double thinness = fmax(zone->spans_x ? zone->d * finest : zone->d / zone->height, 1.0);
    double gain = 1.0;
    if (problem->wanted[FIELD_X]) {
        gain = 10 * thinness + 2 * zone->d * fmax(zone->reach.along, zone->reach.sideways);
    }
    if (problem->wanted[DENSITY]) {
        double steepness = fmax(finest * problem->screening_length, zone->spans_x ? 1.0 : thinness);
        gain = fmax(gain, steepness * steepness);
    }
    return gain;
}

void design_free(zone_design *design)
{
    if (design->own != NULL) {
        plasma_release(&design->own->medium.plasma);
        free(design->own);
    }
}

bool design_blur(zone_design *design, double sharpness, const spectral_problem *like)
{
    design->own = malloc(sizeof *design->own);
    if (design->own == NULL) {
        return false;
    }
    *design->own = like != NULL ? *like : *design->problem;
    design->own->medium = design->problem->medium;
    design->problem = design->own;
    bunch_size bunch = design->problem->bunch;
    double d = half_size(design->zone) + BUNCH_SPREAD * fmax(bunch.along, bunch.across) / 2;
    const strip_request request = {d, design->depth, sharpness,
                                   design->growth / (2 * design->zone->d),
                                   design->depth - ALIAS_WEAKNESS + LEAST_STRIP_GROWTH};
    bool blurred = strip_blur(design->own, &request);
    if (blurred && like == NULL) {
        strip_lay_contour(design->own, &request);
    }
    return blurred;
}

/* A higher contour needs fewer nodes but magnifies rounding, so its height follows the digits that
 * the tolerance leaves over. */
bool design_make(const spectral_problem *problem, const shell_zone *zone,
                 zone_resolution resolution, zone_design *design)
{
    const double all_digits = 36.0; /* -ln DBL_EPSILON */
    double gain = largest_gain(problem, zone);
    *design = (zone_design){.problem = problem, .zone = zone};
    design->noisy = is_thin(zone) || gain > NOISY_GAIN;
    design->depth = fmin(log(gain / (COARSE_AIM * fmin(problem->tolerance, 1e-3))), all_digits);
    design->growth = fmin(fmax((all_digits - design->depth) / 2, LEAST_GROWTH), MOST_GROWTH);
    bool done = !problem->blurs || design_blur(design, resolution.factor[GAS_SHARPNESS], NULL);
    if (problem->medium.strip_end > 0.0) {
        double allowed = 2 * zone->d * design->problem->height;
        design->growth = fmin(design->growth, fmax(allowed, LEAST_STRIP_GROWTH));
    }
    return done;
}

/* The period in x or y that keeps the images of a bunch out of the zone. The contour's height h
 * makes those ahead grow as exp(h period), which the Gaussian must outweigh. */
static double period_for_bunch(const zone_design *design, bool along)
{
    const shell_zone *zone = design->zone;
    double sigma = along ? design->problem->bunch.along : design->problem->bunch.across;
    double growth = along ? design->growth : 0.0;
    double lift = growth * sigma / (2 * zone->d);
    double span = along ? 2 * zone->d : zone->spans_y ? zone->height : 2 * zone->height;
    return span + sigma * (lift + sqrt(lift * lift + 2 * (design->depth + growth)));
}

/* A bunch's factor S ends the rule if it does so sooner than the window, or if none can serve. */
static void end_by_bunch(const zone_design *design, double cut_off, bool along, rule_shape *shape)
{
    shape->sigma = along ? design->problem->bunch.along : design->problem->bunch.across;
    double fall = design->depth + (along ? design->growth : 0.0) + BUNCH_SHARPNESS;
    double end = sqrt(2 * fall * cut_off) / shape->sigma;
    if (end <= shape->end || (along ? design->zone->spans_x : design->zone->spans_y)) {
        shape->flat = INFINITY;
        shape->end = end;
    }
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
    double scale = growth / (2 * (along ? zone->d : half_size(zone)) * angle);
    double even_per_e_fold = (design->depth - ALIAS_WEAKNESS + growth) / angle; /* 2 pi nodes */
    double per_e_fold = even_per_e_fold;
    if (!along && is_thin(zone)) {
        per_e_fold = design->depth / angle + TURNING_SHARE * 2 * zone->d * zone->reach.along;
        scale = per_e_fold / (4 * zone->height);
    }
    double length = along ? zone->d : zone->height;
    const spectral_problem *problem = design->problem;
    if (spectral_has_bunch(problem)) {
        per_e_fold = fmax(per_e_fold, scale * period_for_bunch(design, along));
        double sigma = along ? problem->bunch.along : problem->bunch.across;
        length = fmax(length - BUNCH_SPREAD * sigma, length / 4);
    }
    double sharpness =
        (along ? design->depth + growth + SHARPNESS_ALONG : design->depth + SHARPNESS_ACROSS) *
        cut_off;
    double flat = (along ? zone->reach.along : zone->reach.across) * cut_off +
                  (along ? MARGIN_ALONG : MARGIN_ACROSS) * sharpness / length;
    rule_shape shape = {
        .scale = scale,
        .angle = along ? angle : 0.0,
        .step = 2 * PI / (per_e_fold * density),
        .knee = fmin(1 / (2 * half_size(zone)), design->problem->medium.k_bottom),
        .depth = fmin(design->depth * density, deepest),
        .flat = flat,
        .end = flat + 2 * fmin(sharpness, deepest) / length,
        .sharpness = fmin(sharpness, deepest),
    };
    if (spectral_has_bunch(problem)) {
        end_by_bunch(design, cut_off, along, &shape);
    }
    double nearest = zone->spans_x ? zone->height : zone->d;
    if (problem->height > 0.0 && (along || nearest * problem->height < STRIP_DECAY)) {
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

double design_nodes(const zone_design *design, zone_resolution resolution)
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

bool design_tabulate(const zone_design *design, zone_resolution resolution,
                     spectrum_table *spectrum)
{
    rule_shape along = shape_of(design, &resolution, true);
    rule_shape across = shape_of(design, &resolution, false);
    return spectrum_make(design->problem, &along, &across, spectrum);
}
