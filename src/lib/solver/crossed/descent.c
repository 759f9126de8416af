#include "solver/crossed/descent.h"

#include "solver/crossed/extent.h"
#include "solver/crossed/waves.h"

/* The root's cells lie within 2^this sides of the charge. */
enum { ROOT_OCTAVES = 2 };

/* The window of the nearest root ends at about this many inverse screening lengths. */
#define ROOT_END 4.0

/* What a window leaves out may fall as slowly as the inverse of its end. It is then
 * NARROW_WINDOW/(1 - NARROW_WINDOW) times the change that a narrower window makes. */
#define LEFT_OUT_FACTOR 3.0

/* The root's error falls only as a power of its nodes, so it can exceed the change that sparser
 * ones make. Three times is the most that was seen. */
#define ROOT_ERROR_FACTOR 4.0

/* Of the tolerance. A band's nodes may take half of what the bands before have left of the first
 * part, and the second besides. A window that leaves out more than the third along the field grows
 * there. */
#define ALL_BANDS_SHARE 0.6
#define LEAST_BAND_SHARE 0.02
#define ALONG_SHARE 0.25

enum { MAX_RETRIES = 5 };

/* Beyond this, a cell's index could overflow. */
enum { MAX_STEPS_ACROSS = 14 };

/* In screening lengths. Beyond it, the cube of a window's end is too small for a cell's numbers. */
#define FARTHEST 1e8

static int octave_above(double length)
{
    return ilogb(length) + 1;
}

static void to_coordinates(const crossed_problem *problem, vector3 at, double x[static SPACE_AXES])
{
    vector_store(x, at);
    x[NORMAL] = problem->mirrored ? fabs(x[NORMAL]) : x[NORMAL];
}

static double extent_of(const double x[static SPACE_AXES])
{
    return fmax(fabs(x[ALONG]), fmax(fabs(x[ACROSS]), fabs(x[NORMAL])));
}

static zone_key root_of(const crossed_problem *problem, const double x[static SPACE_AXES])
{
    double length =
        fmax(1 / problem->screening, fmin(problem->bunch.along, problem->bunch.across) / 2);
    double least = ldexp(problem->phase * length / ROOT_END, ROOT_OCTAVES);
    int level = ROOT_OCTAVES - octave_above(fmax(extent_of(x), least));
    return (zone_key){BAND_ROOT, .level = {level, level, level}};
}

static zone_key widened(zone_key zone, band_kind kind)
{
    return (zone_key){kind, .level = {zone.level[ALONG] + (kind == BAND_WIDER),
                                      zone.level[ACROSS] + 1, zone.level[NORMAL] + 1}};
}

/* Whether the band may use the gaps between the lines, which are then many sides wide. */
static bool is_on_line(const crossed_problem *problem, const cell_key *key)
{
    const double least_gap = 5 * LINE_SIDES;
    double spacing = ldexp(problem->line_spacing, key->zone.level[ACROSS]);
    if (key->zone.kind != BAND_WIDER_ACROSS || fabs(spacing) < least_gap) {
        return false;
    }
    double middle = key->index[ACROSS] + 0.5;
    double line = fmax(round(-middle / spacing), 0.0);
    return fabs(middle + line * spacing) + 0.5 <= LINE_SIDES;
}

/* The cell of a band that holds the point. Cells share a zone, whose reach is the same along each
 * axis, unless a far smaller one would do across the field. */
static cell_key cell_of(const crossed_problem *problem, zone_key zone,
                        const double x[static SPACE_AXES])
{
    static const int least_octaves[SPACE_AXES] = {ROOT_OCTAVES, 1, 1};
    static const int least_saving[SPACE_AXES] = {0, 3, 2};
    cell_key key = {.zone = zone};
    int own[SPACE_AXES];
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        key.index[axis] = (int)floor(ldexp(x[axis], zone.level[axis]));
        int octaves = octave_above(fabs(key.index[axis] + 0.5));
        own[axis] =
            (octaves > least_octaves[axis] ? octaves : least_octaves[axis]) - zone.level[axis];
    }
    for (int axis = ACROSS; axis >= ALONG; axis--) {
        own[axis] = own[axis] > own[axis + 1] ? own[axis] : own[axis + 1];
    }
    int *reach = key.zone.reach;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        reach[axis] = axis == ALONG || own[axis] + least_saving[axis] <= reach[axis - 1]
                          ? own[axis]
                          : reach[axis - 1];
    }
    key.zone.on_line = is_on_line(problem, &key);
    return key;
}

static void place_in(const cell_key *key, const double x[static SPACE_AXES],
                     double place[static SPACE_AXES])
{
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        place[axis] = 2 * (ldexp(x[axis], key->zone.level[axis]) - key->index[axis]) - 1;
    }
}

/* The kind of band that the waves still call for, or BAND_ROOT if they call for none. */
static band_kind kind_for_waves(const crossed_problem *problem, const zone_key *zone,
                                window_ends needed)
{
    return window_end(problem, zone->level[ALONG]) < needed.along     ? BAND_WIDER
           : window_end(problem, zone->level[ACROSS]) < needed.across ? BAND_WIDER_ACROSS
                                                                      : BAND_ROOT;
}

/* Whether the last of those bands is sure to have too many nodes. */
static bool is_hopeless(const crossed_problem *problem, const double x[static SPACE_AXES],
                        window_ends needed)
{
    const double fewest_nodes = 16.0;
    double modes = fmax(needed.along * extent_of(x) / (2 * PI), fewest_nodes) *
                   fmax(needed.across * fabs(x[ACROSS]) / PI, fewest_nodes) *
                   fmax(needed.across * fabs(x[NORMAL]) / (2 * PI), fewest_nodes);
    return !(modes < extent_most_modes(problem, BAND_WIDER));
}

typedef struct point_walk {
    const crossed_problem *problem;
    const cell_store *store;
    double x[SPACE_AXES];
    double weights[2]; /* of the potential and the field, over the tolerance */
    double place[SPACE_AXES];
    cell_key *missing;
    bool stuck; /* at a cell that has not been tried */
} point_walk;

/* What a band of that size may add to the field. No wave in it is shorter than its window's end. */
static double slope_of(const point_walk *walk, const zone_key *zone, double size)
{
    return size * window_end(walk->problem, zone->level[ACROSS]);
}

static double share_of(const point_walk *walk, double potential, double field)
{
    return walk->weights[1] > 0.0 ? fmax(potential * walk->weights[0], field * walk->weights[1])
                                  : potential * walk->weights[0];
}

static double error_of_nodes(const point_walk *walk, const band_cell *cell)
{
    double factor = cell->key.zone.kind == BAND_ROOT ? ROOT_ERROR_FACTOR : 1.0;
    return factor * cell_change(cell, SPARSER, walk->place);
}

/* The first try whose nodes are dense enough, or else the last. NULL if there is none. */
static const band_cell *settled_cell(point_walk *walk, zone_key zone, double allowed)
{
    cell_key key = cell_of(walk->problem, zone, walk->x);
    place_in(&key, walk->x, walk->place);
    const band_cell *best = NULL;
    for (; key.zone.retry <= MAX_RETRIES; key.zone.retry++) {
        const band_cell *cell = cells_find(walk->store, &key);
        if (cell == NULL || !cell->tried) {
            *walk->missing = key;
            walk->stuck = true;
            return NULL;
        }
        if (cell->series.terms == NULL) {
            break;
        }
        best = cell;
        double change = error_of_nodes(walk, cell);
        if (share_of(walk, change, slope_of(walk, &zone, change)) <= allowed || isinf(change)) {
            break;
        }
    }
    return best;
}

/* Errors of the remainder and of its gradient. */
typedef struct error_pair {
    double potential;
    double field;
} error_pair;

static error_pair plus(error_pair sum, const point_walk *walk, const zone_key *zone, double size)
{
    return (error_pair){sum.potential + size, sum.field + slope_of(walk, zone, size)};
}

/* The slope of T_n is below n^2, and below n/sqrt(1 - x^2). */
static double tail_slope(const band_cell *cell, const double place[static SPACE_AXES])
{
    double steepest = 0.0;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        double room =
            sqrt(fmax((1 - place[axis]) * (1 + place[axis]), 1.0 / (CELL_ORDER * CELL_ORDER)));
        steepest = fmax(steepest, ldexp(2 * CELL_ORDER / room, cell->key.zone.level[axis]));
    }
    return cell->tail * steepest;
}

typedef struct descent_errors {
    error_pair bands; /* of all so far, from their nodes and series */
    error_pair along; /* what the last window leaves out */
    error_pair across;
} descent_errors;

static void add_errors(const point_walk *walk, const band_cell *cell, descent_errors *errors)
{
    const zone_key *zone = &cell->key.zone;
    errors->bands = plus(errors->bands, walk, zone, error_of_nodes(walk, cell));
    errors->bands.potential += cell->tail;
    errors->bands.field += walk->problem->field ? tail_slope(cell, walk->place) : 0.0;
    errors->along = plus(zone->kind == BAND_WIDER_ACROSS ? errors->along : (error_pair){0}, walk,
                         zone, LEFT_OUT_FACTOR * cell_change(cell, NARROWER_ALONG, walk->place));
    errors->across = plus((error_pair){0}, walk, zone,
                          LEFT_OUT_FACTOR * cell_change(cell, NARROWER_ACROSS, walk->place));
}

/* BAND_ROOT if no further band is called for. */
static band_kind next_kind(const point_walk *walk, const zone_key *zone, window_ends needed,
                           const descent_errors *errors)
{
    double along = share_of(walk, errors->along.potential, errors->along.field);
    double across = share_of(walk, errors->across.potential, errors->across.field);
    double bands = share_of(walk, errors->bands.potential, errors->bands.field);
    band_kind kind = kind_for_waves(walk->problem, zone, needed);
    if (kind == BAND_ROOT && along + across <= fmax(bands < 1.0 ? 1 - bands : bands, 0.0)) {
        return BAND_ROOT;
    }
    return kind == BAND_WIDER || along > ALONG_SHARE ? BAND_WIDER : BAND_WIDER_ACROSS;
}

bool descent_find(const crossed_problem *problem, const cell_store *store, vector3 at,
                  point_descent *descent, cell_key *missing)
{
    double r = sqrt(vector_dot(at, at));
    point_walk walk = {problem, store,
                       .weights = {potential_weight(problem, r) / problem->tolerance,
                                   field_weight(problem, r) / problem->tolerance},
                       .missing = missing};
    to_coordinates(problem, at, walk.x);
    descent->count = 0;
    if (walk.weights[0] == 0.0) { /* at a point charge, whose own potential is all that counts */
        *descent = (point_descent){0};
        return true;
    }
    descent->error = descent->field_error = INFINITY;
    descent->cause = r * problem->screening < FARTHEST ? ETAWAKE_CAUSE_WAVES : ETAWAKE_CAUSE_RANGE;
    window_ends needed =
        descent->cause == ETAWAKE_CAUSE_WAVES ? waves_reaching(problem, at) : (window_ends){0};
    if (descent->cause == ETAWAKE_CAUSE_RANGE || is_hopeless(problem, walk.x, needed)) {
        return true;
    }
    descent_errors errors = {0};
    zone_key zone = root_of(problem, walk.x);
    while (descent->count < MAX_BANDS &&
           zone.level[ACROSS] - zone.level[ALONG] <= MAX_STEPS_ACROSS) {
        double spent = share_of(&walk, errors.bands.potential, errors.bands.field);
        const band_cell *cell =
            settled_cell(&walk, zone, fmax(ALL_BANDS_SHARE - spent, 0.0) / 2 + LEAST_BAND_SHARE);
        if (cell == NULL) {
            break;
        }
        descent->cells[descent->count++] = cell;
        add_errors(&walk, cell, &errors);
        if (kind_for_waves(problem, &zone, needed) == BAND_ROOT) {
            descent->error =
                errors.bands.potential + errors.along.potential + errors.across.potential;
            descent->field_error = errors.bands.field + errors.along.field + errors.across.field;
        }
        band_kind kind =
            isfinite(errors.bands.potential) ? next_kind(&walk, &zone, needed, &errors) : BAND_ROOT;
        descent->cause =
            kind == BAND_ROOT ? ETAWAKE_CAUSE_UNSETTLED
            : isfinite(descent->error) &&
                    zone.level[ACROSS] + (kind == BAND_WIDER_ACROSS) > zone.level[ALONG]
                ? ETAWAKE_CAUSE_RETURNS
                : ETAWAKE_CAUSE_WAVES;
        if (kind == BAND_ROOT) {
            break;
        }
        zone = widened(zone, kind);
    }
    return !walk.stuck;
}

double descent_sum(const crossed_problem *problem, const point_descent *descent, vector3 at,
                   vector3 *gradient)
{
    double x[SPACE_AXES];
    to_coordinates(problem, at, x);
    double sum = 0.0;
    double slopes[SPACE_AXES] = {0};
    for (int n = descent->count - 1; n >= 0; n--) {
        const band_cell *cell = descent->cells[n];
        double place[SPACE_AXES];
        double slope[SPACE_AXES] = {0};
        place_in(&cell->key, x, place);
        sum +=
            problem->kernels->series_value(&cell->series, place, gradient != NULL ? slope : NULL);
        for (int axis = 0; axis < SPACE_AXES; axis++) {
            slopes[axis] += ldexp(slope[axis], cell->key.zone.level[axis] + 1);
        }
    }
    if (gradient != NULL) {
        *gradient = vector_load(slopes);
        gradient->z *= problem->mirrored ? (at.z > 0.0) - (at.z < 0.0) : 1;
    }
    return sum;
}

int descent_foresee(const crossed_problem *problem, vector3 at, zone_key zones[static MAX_BANDS])
{
    double x[SPACE_AXES];
    to_coordinates(problem, at, x);
    if (!(extent_of(x) * problem->screening < FARTHEST)) {
        return 0;
    }
    window_ends needed = waves_reaching(problem, at);
    int count = 0;
    zone_key zone = root_of(problem, x);
    band_kind kind = BAND_WIDER;
    while (count < MAX_BANDS && kind != BAND_ROOT) {
        zones[count++] = cell_of(problem, zone, x).zone;
        kind = is_hopeless(problem, x, needed) ? BAND_ROOT : kind_for_waves(problem, &zone, needed);
        zone = widened(zone, kind);
    }
    return count;
}
