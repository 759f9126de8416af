/* Penrose's criterion over all directions. One scan runs along each meridian and another over the
 * meridians. Both shorten their steps towards the marks, and follow each dip to its bottom. */
#include <stdio.h>

#include "math/bracket.h"
#include "plasma/growth_text.h"
#include "plasma/marks.h"
#include "plasma/stability.h"
#include "plasma/symmetry.h"

/* A step is this part of a radian, or of the distance from a mark. */
#define ANGLE_STEP 0.1

/* A dip is followed unless it is this many times higher than the rise to its neighbours. */
#define SHALLOW_DIP 3.0

/* The sections leave 1e-5 of a step, and so 1e-12 of the margin. The limit is in steps of speed
 * times species: about half a minute. */
enum { SECTIONS = 24, WORK_LIMIT = 1 << 30 };

/* Of the search for the fastest wave, which takes some milliseconds each. */
enum { MAX_CLIMBS = 10 };

typedef struct sphere_search {
    const etawake_plasma *plasma;
    sphere_marks marks;
    axes3 axes;
    axes3 meridian;
    work_budget work;
    penrose_margin least;
    vector3 worst; /* the direction of that */
} sphere_search;

typedef double margin_at(sphere_search *search, double angle);

typedef struct angle_sample {
    double angle;
    double margin;
} angle_sample;

static bool goes_on(const sphere_search *search)
{
    return search->least.value >= 0.0 && work_remains(&search->work);
}

static double step_from(const line_marks *marks, double angle)
{
    double scale = 1.0;
    for (const line_mark *mark = marks->list; mark < marks->list + marks->count; mark++) {
        double ahead = mark_ahead(*mark, angle);
        scale = fmin(scale, fmax(mark->width, fmin(ahead, PI - ahead)));
    }
    return ANGLE_STEP * scale;
}

static double follow_dip(sphere_search *search, margin_at *margin, const angle_sample dip[static 3])
{
    line_bracket bracket = {dip[0].angle, dip[1].angle, dip[2].angle};
    double least = dip[1].margin;
    for (int n = 0; n < SECTIONS && goes_on(search); n++) {
        double angle = bracket_next(bracket, GOLDEN_SECTION);
        double tried = margin(search, angle);
        least = bracket_narrow(&bracket, angle, tried < least) ? tried : least;
    }
    return least;
}

/* The scan runs on past its period, so that every sample has had two neighbours. */
static double scan(sphere_search *search, margin_at *margin, const line_marks *marks)
{
    angle_sample last[3] = {{0.0, NAN}, {0.0, NAN}, {0.0, NAN}};
    double least = INFINITY;
    while (last[0].angle < PI && goes_on(search)) {
        last[0] = last[1];
        last[1] = last[2];
        last[2].angle += step_from(marks, last[2].angle);
        last[2].margin = margin(search, last[2].angle);
        least = fmin(least, last[2].margin);
        double rise = fmax(last[0].margin, last[2].margin) - last[1].margin;
        if (last[1].margin < last[0].margin && last[1].margin <= last[2].margin &&
            last[1].margin < SHALLOW_DIP * rise) {
            least = fmin(least, follow_dip(search, margin, last));
        }
    }
    return least;
}

static double at_latitude(sphere_search *search, double latitude)
{
    vector3 n = axes_compose(&search->meridian, (vector3){sin(latitude), cos(latitude), 0.0});
    penrose_margin found = penrose_along(search->plasma, n);
    work_spend(&search->work, (uint64_t)(found.steps + 1) * (uint64_t)search->plasma->count);
    if (!(found.value >= search->least.value)) {
        search->least = found;
        search->worst = n;
    }
    return found.value;
}

static double at_longitude(sphere_search *search, double longitude)
{
    search->meridian = axes_turned(&search->axes, longitude);
    line_marks marks = {0};
    marks_on_meridian(&search->marks, &search->meridian, &marks);
    return scan(search, at_latitude, &marks);
}

/* Two species project onto one speed at right angles to their relative drift. Returns the largest
 * such drift. */
static double mark_drifts(sphere_search *search)
{
    const etawake_plasma *plasma = search->plasma;
    double spread = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        double fastest = 0.0;
        for (int m = 0; m < plasma->count && own->kinetic; m++) {
            const species_traits *other = &plasma->species[m].traits;
            vector3 apart = vector_add(traits_flow(own, 0.0), -1.0, traits_flow(other, 0.0));
            if (other->kinetic) {
                marks_add_flow(&search->marks, own, apart);
                fastest = fmax(fastest, vector_length(apart));
            }
        }
        marks_add_axis(&search->marks, own, fastest);
        spread = fmax(spread, fastest);
    }
    return spread;
}

/* The components of k are along the search's axes, whose pole follows a stream. */
static double complex disperse(void *context, plasma_wave wave, double *size)
{
    const sphere_search *search = context;
    etawake_plasma line;
    plasma_project(search->plasma, 0.0, vector_unit(axes_compose(&search->axes, wave.k)), &line);
    wave.k = (vector3){vector_length(wave.k), 0.0, 0.0};
    return wave_dispersion_symmetric(&line, wave, size);
}

static plasma_wave climb_from(const wave_medium *medium, vector3 n, penrose_margin margin)
{
    double k = sqrt(-margin.value);
    return wave_climb_from_marginal(
        medium,
        (plasma_wave){vector_scale(axes_resolve(medium->axes, n), k), 0.0, k * margin.speed});
}

/* The scan stops at the first direction that fails, where growth may be faint. It is usually
 * fastest along the drift of one species through another. */
static void find_growth(sphere_search *search, double spread, etawake_growth *growth)
{
    const etawake_plasma *plasma = search->plasma;
    const wave_medium medium = {disperse, search, plasma, spread, &search->axes};
    plasma_wave best = climb_from(&medium, search->worst, search->least);
    for (int n = 0, climbs = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        for (int m = 0; m < n && own->kinetic && climbs < MAX_CLIMBS; m++) {
            const species_traits *other = &plasma->species[m].traits;
            vector3 apart = vector_add(traits_flow(other, 0.0), -1.0, traits_flow(own, 0.0));
            if (!other->kinetic || vector_length(apart) == 0.0) {
                continue;
            }
            penrose_margin margin = penrose_along(plasma, vector_unit(apart));
            if (margin.value < 0.0) {
                plasma_wave wave = climb_from(&medium, vector_unit(apart), margin);
                best = cimag(wave.omega) > cimag(best.omega) ? wave : best;
                climbs++;
            }
        }
    }
    best.k = axes_compose(&search->axes, best.k);
    wave_describe(best, 1.0, growth);
}

etawake_code penrose_check_sphere(const etawake_plasma *plasma, etawake_growth *growth,
                                  etawake_error *error)
{
    sphere_search search = {.plasma = plasma, .work.limit = WORK_LIMIT, .least.value = INFINITY};
    const speed_ranges peaks = plasma_speed_ranges(plasma, 1.0);
    double spread = fmax(mark_drifts(&search), speed_spread(&peaks));
    if (spread == 0.0) {
        return ETAWAKE_OK;
    }
    search.axes = axes_about(search.marks.count > 0 ? search.marks.list->unit : UNIT_X);
    line_marks marks = {0};
    marks_around_pole(&search.marks, &search.axes, &marks);
    scan(&search, at_longitude, &marks);
    if (search.least.value >= 0.0 && !work_remains(&search.work)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    UNDECIDED "its search over directions reached its limit. Fewer or warmer "
                              "streams would help");
    }
    char where[96];
    snprintf(where, sizeof where, "along (%.3g, %.3g, %.3g)", search.worst.x, search.worst.y,
             search.worst.z);
    etawake_code code = penrose_conclude(plasma, search.least, where, error);
    if (code == ETAWAKE_UNSTABLE) {
        find_growth(&search, spread, growth);
    }
    return code;
}
