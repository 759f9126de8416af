/* The waves are estimated at a lattice of the grid's points, which thins out away from the charge.
 * Each of those stands for the points around it. */
#include "problem/sampling.h"

#include "math/sums.h"

#include <stdlib.h>
#include <string.h>

#include "plasma/cold.h"

enum {
    STATIONS_A_SIDE = 12, /* of the charge, on one axis */
    MOST_STATIONS = 2 * STATIONS_A_SIDE + 1
};

/* A wave that ends within this many steps of the charge, or of its own axis, shows as a spot and
 * not as a false wave. */
static const double FEWEST_STEPS = 3.5;

/* Beside the highest on the grid, a lower wave does not show in a figure. */
static const double FAINTEST = 0.01;

static const double RADIANS_PER_DEGREE = PI / 180;

/* One value of an axis. */
typedef struct station {
    double value;
    double step;     /* 0 on an axis that is not judged */
    double reach[2]; /* to the first and the last value that it stands for */
} station;

typedef struct station_list {
    int count;
    station stations[MOST_STATIONS];
} station_list;

/* ---- The stations of an axis ---- */

/* Makes a list ascend without repeats, in `storage`. */
static grid_axis sort_axis(const grid_axis *axis, double *storage)
{
    memcpy(storage, axis->values, axis->count * sizeof *storage);
    bool ascends = true;
    for (uint64_t i = 1; i < axis->count; i++) {
        ascends &= storage[i] >= storage[i - 1];
    }
    if (!ascends) {
        qsort(storage, axis->count, sizeof *storage, compare_numbers);
    }
    uint64_t count = 1;
    for (uint64_t i = 1; i < axis->count; i++) {
        storage[count] = storage[i];
        count += storage[i] != storage[count - 1];
    }
    return (grid_axis){count, .values = storage};
}

/* The widest step from `first` to `last`. In a list, it must be one of three as wide in a row,
 * since a single gap only parts two windows. */
static double widest_step(const grid_axis *axis, uint64_t first, uint64_t last)
{
    if (!axis->values) {
        return (axis->max - axis->min) / (double)(axis->count - 1);
    }
    double widest = 0;
    for (uint64_t i = first; i <= last; i++) {
        const double *run = axis->values + (i < 2 ? 0 : i + 1 < axis->count ? i - 2 : i - 3);
        widest = fmax(widest, fmin(run[1] - run[0], fmin(run[2] - run[1], run[3] - run[2])));
    }
    return widest;
}

/* The first index whose value is at least `centre`, or else the last. */
static uint64_t index_from(const grid_axis *axis, double centre)
{
    uint64_t low = 0;
    for (uint64_t high = axis->count - 1; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        bool below = grid_axis_value(axis, middle) < centre;
        low = below ? middle + 1 : low;
        high = below ? high : middle;
    }
    return low;
}

/* The distance in steps of station n, from 1, on a side that has that many. They grow by equal
 * ratios, but by a step at least. */
static uint64_t steps_to(int n, uint64_t steps)
{
    double graded = round(pow((double)steps, (double)n / STATIONS_A_SIDE));
    return (uint64_t)fmin(fmax(graded, n), (double)steps);
}

/* The axis ascends, and `centre` is the value at which the wake has its finest detail. */
static void place_stations(const grid_axis *axis, double centre, station_list *list)
{
    uint64_t origin = index_from(axis, centre);
    uint64_t indices[MOST_STATIONS];
    int count = 0;
    for (int n = -STATIONS_A_SIDE; n <= STATIONS_A_SIDE; n++) {
        indices[count] = n < 0   ? origin - steps_to(-n, origin)
                         : n > 0 ? origin + steps_to(n, axis->count - 1 - origin)
                                 : origin;
        count += count == 0 || indices[count] != indices[count - 1];
    }
    list->count = count;
    for (int n = 0; n < count; n++) {
        uint64_t first = n > 0 ? (indices[n - 1] + indices[n]) / 2 + 1 : 0;
        uint64_t last = n + 1 < count ? (indices[n] + indices[n + 1]) / 2 : indices[n];
        double value = grid_axis_value(axis, indices[n]);
        list->stations[n] =
            (station){value,
                      axis->count >= FEWEST_MAPPED ? widest_step(axis, first, last) : 0,
                      {grid_axis_value(axis, first) - value, grid_axis_value(axis, last) - value}};
    }
}

/* The angle of the trailing axis, in the turn that is nearest to the middle of the axis. */
static double trailing_angle(const grid_axis *axis, vector3 wake)
{
    double middle = (grid_axis_value(axis, 0) + grid_axis_value(axis, axis->count - 1)) / 2;
    return middle + remainder(atan2(wake.y, wake.x) / RADIANS_PER_DEGREE - middle, 360);
}

static bool list_stations(const grid_geometry *grid, int n, vector3 wake, station_list *list)
{
    grid_axis axis = grid->axes[n].count > 0 ? grid->axes[n] : grid_range(0, 0, 1);
    double *storage = axis.values ? malloc(axis.count * sizeof *storage) : NULL;
    if (axis.values && !storage) {
        return false;
    }
    axis = storage ? sort_axis(&axis, storage) : axis;
    place_stations(&axis, geometry_is_angle(grid, n) ? trailing_angle(&axis, wake) : 0, list);
    free(storage);
    return true;
}

/* ---- The waves at one point ---- */

typedef struct probe {
    const station *stations[AXES];
    vector3 at;
    vector3 directions[AXES]; /* in which each coordinate moves it, per unit */
} probe;

static void locate(probe *point, bool polar)
{
    double first = point->stations[0]->value;
    double second = point->stations[1]->value;
    double angle = polar ? second * RADIANS_PER_DEGREE : 0;
    vector3 outward = {cos(angle), sin(angle), 0};
    point->at =
        polar ? vector_scale(outward, first) : (vector3){first, second, point->stations[2]->value};
    point->directions[0] = outward;
    point->directions[1] =
        vector_scale((vector3){-outward.y, outward.x, 0}, polar ? first * RADIANS_PER_DEGREE : 1);
    point->directions[2] = (vector3){0, 0, 1};
}

/* A probe and the points that it stands for, as seen from a wave's axis. */
typedef struct axial_view {
    vector3 axis;
    double behind;
    double nearest;
    double furthest;
    double steps_along[AXES];
    double steps_outward[AXES];
} axial_view;

static axial_view view_from(const probe *point, vector3 axis)
{
    axial_view view = {axis, .behind = vector_dot(point->at, axis)};
    vector3 away = vector_add(point->at, -view.behind, axis);
    vector3 outward = vector_unit(away);
    view.nearest = view.furthest = vector_length(away);
    for (int n = 0; n < AXES; n++) {
        const station *own = point->stations[n];
        double rate = vector_dot(outward, point->directions[n]);
        view.nearest += fmin(rate * own->reach[0], rate * own->reach[1]);
        view.furthest += fmax(rate * own->reach[0], rate * own->reach[1]);
        view.steps_along[n] = own->step * vector_dot(axis, point->directions[n]);
        view.steps_outward[n] = own->step * rate;
    }
    view.nearest = fmax(view.nearest, 0);
    return view;
}

/* Sums over the waves at a probe: of all heights, and of those that each axis misses. */
typedef struct wave_sums {
    double most_phase; /* that a step may span */
    double height;
    double missed[AXES];
    double phases[AXES]; /* of a step, each times its wave's height */
} wave_sums;

/* The wave vector is `along`, and `across` away from the axis of the view. */
typedef struct local_wave {
    double height;
    vector3 along;
    double across;
    double radius; /* at which it has that part across */
} local_wave;

static void add_wave(wave_sums *sums, const probe *point, const axial_view *view, local_wave wave)
{
    sums->height += wave.height;
    for (int n = 0; n < AXES && wave.height > 0; n++) {
        double along = point->stations[n]->step * vector_dot(wave.along, point->directions[n]);
        bool lasts = fabs(view->behind) >= FEWEST_STEPS * fabs(view->steps_along[n]);
        bool crosses = wave.radius >= FEWEST_STEPS * fabs(view->steps_outward[n]);
        double phase = fabs(along + (crosses ? wave.across * view->steps_outward[n] : 0));
        if (lasts && phase > sums->most_phase) {
            sums->missed[n] += wave.height;
            sums->phases[n] += wave.height * phase;
        }
    }
}

static void add_waves(wave_sums *sums, const wake_rays *rays, const probe *point)
{
    axial_view view = {0};
    for (size_t n = 0; n < rays->count; n++) {
        const ray_fan *fan = &rays->fans[n];
        if (fan->axis.x != view.axis.x || fan->axis.y != view.axis.y ||
            fan->axis.z != view.axis.z) {
            view = view_from(point, fan->axis);
        }
        /* Beside its fan, a wave only fades across. */
        bool inside =
            fan->outer * view.behind >= view.nearest && fan->inner * view.behind <= view.furthest;
        add_wave(sums, point, &view,
                 (local_wave){fan_height(fan, view.behind, view.nearest, view.furthest), fan->along,
                              inside ? fan->across : 0, fan_slope(fan) * view.behind});
    }
    for (int n = 0; n < rays->others.count; n++) {
        const ripple *own = &rays->others.ripples[n];
        view = view_from(point, own->axis);
        add_wave(sums, point, &view,
                 (local_wave){ripple_height(own, view.behind, view.nearest),
                              vector_scale(own->axis, own->k_along), own->k_across, view.nearest});
    }
}

/* A flow that switches has the same waves at -r. */
static wave_sums sum_waves(const problem_physics *physics, const wake_rays *rays, probe point,
                           double most_phase)
{
    wave_sums sums = {.most_phase = most_phase};
    add_waves(&sums, rays, &point);
    if (physics->options.polarity_switching) {
        point.at = vector_scale(point.at, -1);
        for (int n = 0; n < AXES; n++) {
            point.directions[n] = vector_scale(point.directions[n], -1);
        }
        add_waves(&sums, rays, &point);
    }
    return sums;
}

/* ---- The whole grid ---- */

/* Roughly the size of phi/phi_0 without the waves: a moving charge's cloud falls as 1/r^2. */
static double cloud_height(const problem_physics *physics, vector3 at)
{
    double r = vector_length(at) / physics->scales.screening_length;
    return physics->scales.flow_speed != 0 ? 1 / (1 + r * r) : exp(-r);
}

/* The axis of a cold wake has no value, and so cannot outshine the rest of a figure. */
static bool has_value(const problem_physics *physics, vector3 at)
{
    double speed = physics->options.speed;
    double across = hypot(at.y, at.z);
    return physics->symmetry != ETAWAKE_ABOUT_X || physics_is_bunch(physics) ||
           !(cold_is_singular(physics->plasma, speed, at.x, across) ||
             (physics->options.polarity_switching &&
              cold_is_singular(physics->plasma, speed, -at.x, across)));
}

bool sampling_judge(const problem_physics *physics, const wake_rays *rays,
                    const grid_geometry *grid, double points_per_wave,
                    missed_wave missed[static AXES])
{
    station_list lists[AXES];
    for (int n = 0; n < AXES; n++) {
        missed[n] = (missed_wave){0};
        if (!list_stations(grid, n, physics->wake_direction, &lists[n])) {
            return false;
        }
    }
    double highest = 0;
    double highest_missed[AXES] = {0};
    for (int index = 0; index < lists[0].count * lists[1].count * lists[2].count; index++) {
        probe point;
        for (int n = 0, rest = index; n < AXES; rest /= lists[n++].count) {
            point.stations[n] = &lists[n].stations[rest % lists[n].count];
        }
        locate(&point, grid->kind == ETAWAKE_POLAR);
        wave_sums sums = sum_waves(physics, rays, point, 2 * PI / points_per_wave);
        if (has_value(physics, point.at)) {
            highest = fmax(highest, fmax(sums.height, cloud_height(physics, point.at)));
        }
        for (int n = 0; n < AXES; n++) {
            double step = point.stations[n]->step;
            if (sums.missed[n] > highest_missed[n]) {
                highest_missed[n] = sums.missed[n];
                missed[n] = (missed_wave){2 * PI * step * sums.missed[n] / sums.phases[n], step};
            }
        }
    }
    for (int n = 0; n < AXES; n++) {
        if (highest_missed[n] < fmax(FAINTEST * highest, physics->options.tolerance)) {
            missed[n] = (missed_wave){0};
        }
    }
    return true;
}
