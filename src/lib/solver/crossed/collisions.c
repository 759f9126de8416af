/* The nodes along the flow grow in number as 1/nu. The least rate is that at which they still fit
 * for a typical point behind the charge, with room for points further out and for a retry. */
#include "solver/crossed/collisions.h"

#include "solver/crossed/descent.h"
#include "solver/crossed/extent.h"
#include "solver/crossed/waves.h"

/* That point's distance, in screening lengths. */
#define TYPICAL_DISTANCE 4.0

/* Of a zone's limit: what that point's may take. A zone that takes over the second part however
 * strong the collisions are does not count, since it is a cold plasma that makes it large. */
#define TYPICAL_SHARE 0.015
#define COLD_SHARE 0.005

/* The rates that are tried lie this factor either way from the screening wavenumber times the
 * fastest speed. */
#define RATE_RANGE 1e12
enum { BISECTIONS = 16 };

/* The part of its limit that the zone takes, if one species has that rate and the others' waves die
 * at once. */
static double share_at(crossed_problem *trial, const zone_key *zone, int species, double rate)
{
    axis_shape shapes[SPACE_AXES];
    trial->medium.still.plasma.species[species].traits.collision_rate = rate;
    extent_shapes(trial, zone, 1.0, shapes);
    return extent_modes(trial, shapes) / extent_most_modes(trial, BAND_WIDER);
}

/* In the medium's units. It is 0 if the species' own rate is enough, or if the zone does not count.
 */
static double least_rate_in(const crossed_problem *problem, const zone_key *zone, int species)
{
    const space_medium *medium = &problem->medium;
    double usual = problem->screening * vector_length(medium->flow[species]);
    double low = usual / RATE_RANGE;
    double high = usual * RATE_RANGE;
    crossed_problem trial = *problem;
    trial.skips_diffusion = true;
    for (int n = 0; n < medium->still.plasma.count; n++) {
        trial.medium.still.plasma.species[n].traits.collision_rate = high;
    }
    double fewest = share_at(&trial, zone, species, high);
    double allowed = fmax(TYPICAL_SHARE, 2 * fewest);
    bool counts = zone->kind == BAND_ROOT || (zone->kind == BAND_WIDER && fewest <= COLD_SHARE);
    if (!counts || share_at(&trial, zone, species,
                            crossed_traits(problem, species)->collision_rate) <= allowed) {
        return 0.0;
    }
    for (int n = 0; n < BISECTIONS; n++) {
        double middle = sqrt(low * high);
        *(share_at(&trial, zone, species, middle) <= allowed ? &high : &low) = middle;
    }
    return high;
}

static double least_rate(const crossed_problem *problem, int species)
{
    vector3 ahead = vector_unit(problem->medium.flow[problem->medium.lead]);
    zone_key zones[MAX_BANDS];
    int count = descent_foresee(problem,
                                vector_scale(ahead, -TYPICAL_DISTANCE / problem->screening), zones);
    double least = 0.0;
    for (int n = 0; n < count; n++) {
        least = fmax(least, least_rate_in(problem, &zones[n], species));
    }
    return least;
}

/* Stores the rate in the caller's units, rounded up to two figures. */
static int find_starved(const solver_task *task, double *rate)
{
    crossed_problem problem;
    crossed_problem_make(task, &problem);
    for (int n = 0; n < task->plasma.count; n++) {
        *rate = waves_outlast(&problem, n) ? least_rate(&problem, n) * problem.medium.still.k_unit
                                           : 0.0;
        if (*rate > 0.0) {
            double unit = pow(10.0, floor(log10(*rate)) - 1);
            *rate = unit * (floor(*rate / unit) + 1);
            return n;
        }
    }
    return -1;
}

int crossed_starved_species(const etawake_plasma *plasma, const etawake_options *options)
{
    const solver_task task = {
        *plasma, options->speed, .bunch = {options->sigma_x, options->sigma_perp},
        .tolerance = options->tolerance > 0.0 ? options->tolerance : ETAWAKE_DEFAULT_TOLERANCE,
        .fields = options->fields};
    oriented_plasma oriented;
    double rate = 0.0;
    bool crossed = plasma_has_field(plasma) &&
                   plasma_orient(plasma, options->speed, &oriented, NULL) == ETAWAKE_OK &&
                   oriented.frame.symmetry == ETAWAKE_OBLIQUE;
    return crossed ? find_starved(&task, &rate) : -1;
}

static bool may_collide(const plasma_species *species)
{
    const parameter_use *use = models_baseline[species->model]->parameters;
    while (use->parameter != NULL && use->parameter != &parameter_collision_rate) {
        use++;
    }
    return use->parameter != NULL && (traits_are_magnetised(&species->traits) ||
                                      species->traits.along == species->traits.across);
}

etawake_code crossed_check_collisions(const solver_task *task, etawake_error *error)
{
    double rate = 0.0;
    int starved = find_starved(task, &rate);
    if (starved < 0) {
        return ETAWAKE_OK;
    }
    const plasma_species *species = &task->plasma.species[starved];
    return FAIL(error, ETAWAKE_UNSUPPORTED,
                "a charge that crosses the magnetic field leaves waves that only collisions damp, "
                "and with a collision_rate of %.3g they last too long for the wake to be solved. "
                "It needs a collision_rate of at least %.2g%s at this tolerance%s. The drag alone "
                "needs no collisions",
                species->traits.collision_rate, rate, task->plasma.si ? " per second" : "",
                may_collide(species)
                    ? ""
                    : ", which this species can have only as a 'maxwellian' of one temperature");
}
