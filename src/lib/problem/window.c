/* The grid of a deck that has none: a window that holds the cloud and the first waves, in round
 * numbers, so that every CPU chooses the same. */
#include <stdlib.h>

#include "plasma/cold.h"
#include "problem/sampling.h"
#include "problem/steps.h"

/* In screening lengths, on every side of the charge. The potential is a hundredth of the bare one
 * there. It is not a round number, nor is the next, so that a round scale never puts an end of the
 * window where a rounding error could move it. */
static const double CLOUD_RADIUS = 4.61;

/* Ahead of the charge and beside its path, over the length behind it. */
static const double LEAST_AHEAD = 0.147;
static const double LEAST_ASIDE = 0.0147;

/* In phi/phi_0: a lower wave does not widen the window. */
static const double LOWEST_SHOWN = 0.03;

/* The tangent of the widest cone that is followed. At Mach 1 the cone opens into a plane. */
static const double WIDEST_CONE = 0.75;

/* The window is as long as the first of these, in wavelengths, that the wake lasts for and that has
 * few enough points. */
static const double LENGTHS_TRIED[] = {4, 3, 2, 1};

/* Steps across the window, before they are rounded down. The whole is some seconds' work. */
typedef struct point_budget {
    double fewest;
    double most[AXES]; /* that the cloud may ask for */
    double points;     /* in all, up to which the waves may ask for more */
} point_budget;

enum { MOST_REFINEMENTS = 8, STEPS_TO_AN_END = 5 };

/* An oblique plasma's points take a hundred times as long, unless they share their work, as in a
 * magnetic field. Symmetry about x halves the window. */
static point_budget find_budget(const problem_physics *physics, bool is_volume)
{
    etawake_symmetry symmetry = physics->symmetry;
    if (symmetry == ETAWAKE_OBLIQUE && !physics_is_crossed(physics)) {
        return is_volume ? (point_budget){12, {12, 12, 12}, 1e4}
                         : (point_budget){28, {28, 28, 28}, 1e4};
    }
    return is_volume                     ? (point_budget){24, {24, 24, 24}, 2e5}
           : symmetry != ETAWAKE_ABOUT_X ? (point_budget){100, {100, 100, 100}, 2e5}
                                         : (point_budget){100, {200, 100}, 2e5};
}

typedef struct box {
    double ends[AXES][2];
} box;

/* Takes in a disc about that axis, or a ball if the axis is 0. */
static void enclose(box *room, vector3 axis, double behind, double radius)
{
    double along[AXES];
    vector_store(along, axis);
    for (int n = 0; n < AXES; n++) {
        double half = radius * sqrt(fmax(1 - along[n] * along[n], 0));
        room->ends[n][0] = fmin(room->ends[n][0], behind * along[n] - half);
        room->ends[n][1] = fmax(room->ends[n][1], behind * along[n] + half);
    }
}

/* Takes in the fans that are high enough at that distance. Returns whether there are any. */
static bool enclose_waves(box *room, const wake_rays *rays, double behind)
{
    bool any = false;
    for (size_t n = 0; n < rays->count; n++) {
        const ray_fan *fan = &rays->fans[n];
        double radius = fan_slope(fan) * behind;
        if (fan_height(fan, behind, radius, radius) > LOWEST_SHOWN) {
            /* A wave is at least a radian wide, even where its rays all follow the axis. */
            enclose(room, fan->axis, behind,
                    fmin(fan->outer * behind + 2 * fan->skirt, WIDEST_CONE * behind));
            any = true;
        }
    }
    return any;
}

/* False if the wake does not last until near the end of that length. */
static bool find_box(const problem_physics *physics, const wake_rays *rays, double length,
                     box *room)
{
    *room = (box){0};
    bool lasts = enclose_waves(room, rays, length);
    lasts |= enclose_waves(room, rays, length / 2);
    if (lasts) {
        enclose(room, physics->wake_direction, length, LEAST_ASIDE * length);
        enclose(room, physics->wake_direction, -LEAST_AHEAD * length, 0);
    }
    enclose(room, (vector3){0}, 0, CLOUD_RADIUS * physics->scales.screening_length);
    for (int n = 0; n < AXES && physics->options.polarity_switching; n++) {
        room->ends[n][1] = fmax(room->ends[n][1], -room->ends[n][0]);
        room->ends[n][0] = -room->ends[n][1];
    }
    return lasts;
}

/* A step is one of these times a power of ten. Steps are numbered, from 0 for a step of 1. */
static const double ROUND_STEPS[] = {1, 2, 2.5, 5};
enum { STEPS_A_DECADE = sizeof ROUND_STEPS / sizeof *ROUND_STEPS };

/* That many steps, as the decimal that a person would type. */
static double steps_of(int step, double count)
{
    int decade = (int)floor((double)step / STEPS_A_DECADE);
    double figures = count * ROUND_STEPS[step - decade * STEPS_A_DECADE];
    return strtod(format_short("%.4fe%d", figures, decade).text, NULL);
}

static int step_below(double length)
{
    int step = STEPS_A_DECADE * ((int)floor(log10(length)) + 1);
    for (int n = 0; n < 2 * STEPS_A_DECADE && steps_of(step, 1) > length; n++) {
        step--;
    }
    return step;
}

/* Both ends move on by `shift` steps. */
static grid_axis lay_axis(const double ends[static 2], int step, double shift)
{
    double unit = steps_of(step, STEPS_TO_AN_END);
    double first = STEPS_TO_AN_END * floor(ends[0] / unit);
    double last = STEPS_TO_AN_END * ceil(ends[1] / unit);
    return grid_range(steps_of(step, first + shift), steps_of(step, last + shift),
                      (uint64_t)(last - first) + 1);
}

/* A cold wake is infinite on its axis, so the points keep off that. Where it is slanted, no simple
 * slope joins these fractions of a step. */
static double find_shift(const problem_physics *physics, int axis)
{
    static const double shifts[][AXES] = {{0, 0.5, 0}, {0.5, 0.382, 0.236}};
    return cold_is_in(physics->plasma) ? shifts[physics->symmetry != ETAWAKE_ABOUT_X][axis] : 0;
}

/* A plane serves if the trailing axis, and a field across that, stay within the cloud's core of it.
 */
static void choose_axes(const problem_physics *physics, double length, bool spans[static AXES])
{
    double core = physics->scales.screening_length;
    spans[0] = true;
    vector3 field = physics_is_crossed(physics) ? physics->plasma->field : (vector3){0};
    spans[2] = fmax(fabs(physics->wake_direction.z), fabs(field.z)) * length > core;
    spans[1] = !spans[2] || fmax(fabs(physics->wake_direction.y), fabs(field.y)) * length > core;
}

/* Makes the steps as fine as the waves need. False if that takes too many points. */
static bool lay_grid(etawake_problem *problem, const wake_rays *rays, box room, double length,
                     grid_geometry *grid)
{
    const problem_physics *physics = &problem->physics;
    bool spans[AXES];
    choose_axes(physics, length, spans);
    point_budget budget = find_budget(physics, spans[1] && spans[2]);
    int steps[AXES];
    for (int n = 0; n < AXES; n++) {
        double span = room.ends[n][1] - room.ends[n][0];
        double for_cloud = physics->scales.screening_length / CLOUD_RADIUS;
        steps[n] = step_below(fmin(span / budget.fewest, fmax(for_cloud, span / budget.most[n])));
    }
    room.ends[1][0] = physics->symmetry == ETAWAKE_ABOUT_X ? 0 : room.ends[1][0];
    *grid = (grid_geometry){.kind = ETAWAKE_CARTESIAN};
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        grid_geometry finer = {ETAWAKE_CARTESIAN, .axes[1] = grid_range(0, 0, 1)};
        double points = 1;
        for (int n = 0; n < AXES; n++) {
            if (spans[n]) {
                finer.axes[n] = lay_axis(room.ends[n], steps[n], find_shift(physics, n));
                points *= (double)finer.axes[n].count;
            }
        }
        if (round > 0 && points > budget.points) {
            return false;
        }
        *grid = finer;
        missed_wave missed[AXES];
        if (!sampling_judge(physics, rays, grid, SAFE_POINTS_PER_WAVE, missed)) {
            return require_memory(problem, NULL);
        }
        if (missed[0].step + missed[1].step + missed[2].step == 0) {
            return true;
        }
        for (int n = 0; n < AXES; n++) {
            steps[n] -= missed[n].step > 0;
        }
    }
    return false;
}

/* If even the cloud's own window is too coarse, it stands, and draws the warning. */
static grid_geometry choose_grid(etawake_problem *problem, const wake_rays *rays)
{
    const problem_physics *physics = &problem->physics;
    grid_geometry grid;
    box room;
    for (size_t n = 0; n < sizeof LENGTHS_TRIED / sizeof *LENGTHS_TRIED; n++) {
        double length = LENGTHS_TRIED[n] * physics->scales.wavelength;
        if (find_box(physics, rays, length, &room) &&
            lay_grid(problem, rays, room, length, &grid)) {
            return grid;
        }
    }
    find_box(physics, rays, 0, &room);
    lay_grid(problem, rays, room, CLOUD_RADIUS * physics->scales.screening_length, &grid);
    return grid;
}

void window_choose(etawake_problem *problem)
{
    wake_rays rays;
    if (waves_trace(&problem->physics, &rays)) {
        problem->grid = choose_grid(problem, &rays);
    } else {
        require_memory(problem, NULL);
    }
    free(rays.fans);
    key_section *grid = group_of(problem, GROUP_GRID);
    for (int n = 0; n < AXES && problem->grid.axes[n].count > 0; n++) {
        const grid_axis *axis = &problem->grid.axes[n];
        const double numbers[] = {
            [GRID_MIN] = axis->min, [GRID_MAX] = axis->max, [GRID_COUNT] = (double)axis->count};
        key_setting *settings = &grid->settings[axes_first_key(ETAWAKE_CARTESIAN, n)];
        for (int key = GRID_MIN; key <= GRID_COUNT; key++) {
            settings[key] = (key_setting){grid->place, .count = 1, .number = numbers[key]};
        }
        settings[GRID_LIST] = (key_setting){0};
    }
}

short_text window_say(const etawake_problem *problem)
{
    const key_section *grid = group_of(problem, GROUP_GRID);
    short_text text = {"&grid"};
    for (key_id key = KEY_X_MIN; key <= KEY_NZ; key++) {
        if (section_has(grid, key)) {
            text = format_short("%s%s %s", text.text, key > KEY_X_MIN ? "," : "",
                                section_quote(grid, key).text);
        }
    }
    return format_short("%s /", text.text);
}
