/* The warning of a grid that is too coarse for its wake, and the finer one that it advises. */
#include <stdlib.h>

#include "problem/sampling.h"
#include "problem/steps.h"

/* Each round raises a count by a sixth at least, and most by all that they need. */
enum { MOST_REFINEMENTS = 16 };

/* A little more than enough, so that the next round seldom asks for more. */
static const double ADVISED_POINTS_PER_WAVE = 7;

static bool is_map(const grid_geometry *grid)
{
    bool has_curve = false;
    for (int n = 0; n < AXES; n++) {
        has_curve |= grid->axes[n].count >= FEWEST_MAPPED;
    }
    return has_curve && grid->kind != ETAWAKE_POINTS;
}

/* Up to two figures. */
static double round_count(double count)
{
    double unit = 1;
    while (count > 100 * unit && unit < MAX_GRID_POINTS) {
        unit *= 10;
    }
    return unit * ceil(count / unit);
}

static grid_axis refine_axis(const grid_axis *axis, missed_wave missed)
{
    double ends[2];
    grid_axis_ends(axis, &ends[0], &ends[1]);
    double count =
        round_count(ADVISED_POINTS_PER_WAVE * (ends[1] - ends[0]) / missed.wavelength + 1);
    return grid_range(ends[0], ends[1], (uint64_t)fmin(count, 2 * MAX_GRID_POINTS));
}

/* Raises the counts of the axes that are `refined`, and of any that then proves too coarse. False
 * if no grid within the limits will do. */
static bool refine(etawake_problem *problem, const wake_rays *rays, grid_geometry *grid,
                   bool refined[static AXES])
{
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        missed_wave coarse[AXES];
        missed_wave rough[AXES];
        if (!sampling_judge(&problem->physics, rays, grid, SAFE_POINTS_PER_WAVE, coarse) ||
            !sampling_judge(&problem->physics, rays, grid, ENOUGH_POINTS_PER_WAVE, rough)) {
            return require_memory(problem, NULL);
        }
        bool settled = true;
        double points = 1;
        for (int n = 0; n < AXES; n++) {
            refined[n] |= coarse[n].step > 0;
            if (refined[n] && rough[n].step > 0) {
                grid->axes[n] = refine_axis(&grid->axes[n], rough[n]);
                settled = false;
            }
            points *= fmax((double)grid->axes[n].count, 1);
        }
        if (settled || points > MAX_GRID_POINTS) {
            return settled;
        }
    }
    return false;
}

/* "nx = 700", with the ends of the range if it takes the place of a list. */
static short_text advise_axis(const etawake_problem *problem, int n, uint64_t count)
{
    key_id keys = axes_first_key(problem->grid.kind, n);
    const key_setting *list = &group_of(problem, GROUP_GRID)->settings[keys + GRID_LIST];
    short_text number = format_short("%s = %.0f", key_name(keys + GRID_COUNT), (double)count);
    if (list->count == 0) {
        return number;
    }
    const grid_axis given = setting_as_axis(list);
    double ends[2];
    grid_axis_ends(&given, &ends[0], &ends[1]);
    return format_short("%s = %g, %s = %g, %s in place of the list %s", key_name(keys + GRID_MIN),
                        ends[0], key_name(keys + GRID_MAX), ends[1], number.text,
                        key_name(keys + GRID_LIST));
}

static short_text advise(etawake_problem *problem, const wake_rays *rays,
                         const missed_wave missed[static AXES])
{
    grid_geometry finer = problem->grid;
    bool refined[AXES] = {missed[0].step > 0, missed[1].step > 0, missed[2].step > 0};
    if (!refine(problem, rays, &finer, refined)) {
        return (short_text){"resolving these waves seems to need more than the limit of 2^34 "
                            "points, so make the grid cover a smaller region, and check its units"};
    }
    short_text advice = {"set"};
    for (int n = 0, told = 0; n < AXES; n++) {
        if (finer.axes[n].count != problem->grid.axes[n].count ||
            finer.axes[n].values != problem->grid.axes[n].values) {
            advice = format_short("%s%s %s", advice.text, told++ > 0 ? " and" : "",
                                  advise_axis(problem, n, finer.axes[n].count).text);
        }
    }
    return advice;
}

/* In the terms of the grid's keys. */
static short_text say_length(const etawake_problem *problem, int n, double length)
{
    if (geometry_is_angle(&problem->grid, n)) {
        return format_short("%.3g degrees", length);
    }
    int lengths = section_keyword(group_of(problem, GROUP_GRID), KEY_LENGTHS);
    return format_short(
        "%.3g%s", length / problem->grid_unit,
        lengths != LENGTHS_DECK
            ? format_short(" '%s' lengths", etawake_key_keyword(KEY_LENGTHS, lengths)).text
        : problem_is_si(problem) ? " m"
                                 : "");
}

static void warn(etawake_problem *problem, const wake_rays *rays,
                 const missed_wave missed[static AXES], int n)
{
    const key_section *grid = group_of(problem, GROUP_GRID);
    key_id keys = axes_first_key(problem->grid.kind, n);
    key_id key = keys + (section_has(grid, keys + GRID_LIST) ? GRID_LIST : GRID_COUNT);
    bool sweeps = problem->sweep.count > 0;
    short_text first_case = sweeps && !problem->has_case
                                ? format_short(" at %s", sweep_say_case(problem, 0).text)
                                : (short_text){""};
    record_warning(problem, "coarse_grid", address_of(grid, key),
                   "the grid is too coarse for the wake%s, and will show a false pattern "
                   "(aliasing): along %s there are waves of length %s, and the step is %s; %s%s",
                   first_case.text, key_name(keys + GRID_LIST),
                   say_length(problem, n, missed[n].wavelength).text,
                   say_length(problem, n, missed[n].step).text, advise(problem, rays, missed).text,
                   sweeps ? ". Other cases of the sweep may need a finer grid still" : "");
}

void warn_of_coarse_grid(etawake_problem *problem)
{
    if (!is_map(&problem->grid)) {
        return;
    }
    const problem_physics *physics = &problem->physics;
    wake_rays rays;
    missed_wave missed[AXES];
    if (waves_trace(physics, &rays) &&
        sampling_judge(physics, &rays, &problem->grid, FEWEST_POINTS_PER_WAVE, missed)) {
        int n = missed[0].step > 0 ? 0 : missed[1].step > 0 ? 1 : 2;
        if (missed[n].step > 0) {
            warn(problem, &rays, missed, n);
        }
    } else {
        require_memory(problem, NULL);
    }
    free(rays.fans);
}
