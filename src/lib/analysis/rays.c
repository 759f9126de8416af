/* The wake of a unit charge is a sum over the zeros of D = k^2 + P,
 *
 *     phi = 4 Re int k_across dk_across J_0(k_across y) i exp(i k_along x) / (dD/dk_along),
 *
 * whose phase is stationary on the rays y/x = |dk_along/dk_across|. The zeros are found in rows of
 * equal k_across, and the band between two rows gives a fan for each zero that runs through it. */
#include "analysis/rays.h"

#include <math.h>
#include <stdlib.h>

#include "plasma/cold.h"
#include "plasma/scales.h"
#include "plasma/symmetry.h"

enum {
    MOST_ROWS = 48,    /* beyond this many, the rows lie further apart */
    MOST_HALVINGS = 4, /* of a band whose rays turn quickly */
    AZIMUTHS = 4,      /* the sections about each flow of an oblique plasma */
    MOST_FLOWS = 4     /* that are told apart there; the strongest would seldom be a later one */
};

/* The rows begin at this part of omega_p/V. They end at the Debye wavenumber, or where a cold
 * wake's rays lie within a millionth of a radian of the axis. */
static const double FIRST_ROW = 0.15;
static const double LAST_ROW = 1000; /* over the screening length */
static const double ROW_RATIO = 1.3;

/* Zeros in two rows are one wave if their slopes account for their distance to within this. */
static const double WORST_MISFIT = 0.1;
static const double WIDEST_FAN = 0.25; /* radians */

/* The cosine of 2.5 degrees. Flows that differ by less share their sections. */
static const double SAME_FLOW = 0.999;

/* A wave that has decayed by this many e-foldings is below every tolerance. */
static const double FADED = 40;

typedef struct tracer {
    mode_section section;
    vector3 axis; /* in the caller's frame: that of k_along, and its lead */
    vector3 lead;
    double share; /* of a full turn about the axis, which the section stands for */
    vector3 flows[MOST_FLOWS];
    int flow_count;
    wake_rays *rays;
    bool failed;
} tracer;

/* A section of an oblique plasma also cuts the waves of other flows, which have their own. */
static bool follows_another_flow(const tracer *work, double slope)
{
    vector3 ray = vector_add(work->axis, -slope, work->section.side);
    bool follows = false;
    for (int n = 0; n < work->flow_count; n++) {
        follows |= vector_dot(work->flows[n], work->axis) < SAME_FLOW &&
                   fabs(vector_dot(work->flows[n], ray)) > 1.0;
    }
    return follows;
}

static void add_fan(tracer *work, const wake_mode *low, const wake_mode *high, double k_low,
                    double k_high)
{
    wake_rays *rays = work->rays;
    double slope = (low->slope + high->slope) / 2;
    if (follows_another_flow(work, slope)) {
        return;
    }
    if (rays->count == rays->room) {
        size_t room = 2 * rays->room + MOST_ROWS;
        ray_fan *longer = realloc(rays->fans, room * sizeof *longer);
        if (!longer) {
            work->failed = true;
            return;
        }
        rays->fans = longer;
        rays->room = room;
    }
    double side = copysign(1.0, low->damping);
    double k_along = (low->k_along + high->k_along) / 2;
    double k_across = (k_low + k_high) / 2;
    rays->fans[rays->count++] = (ray_fan){
        .axis = vector_scale(work->axis, side),
        .along = vector_scale(work->lead, side * k_along),
        .across = -copysign(k_across, slope),
        .band = k_high - k_low,
        .inner = low->slope * high->slope < 0.0 ? 0.0 : fmin(fabs(low->slope), fabs(high->slope)),
        .outer = fmax(fabs(low->slope), fabs(high->slope)),
        .damping = sqrt(fabs(low->damping)) * sqrt(fabs(high->damping)),
        .weight =
            2 * work->share * (k_high - k_low) * (k_low * low->strength + k_high * high->strength),
        .skirt = 1 / hypot(k_along, k_across)};
}

/* The zero in `other` that continues this one, or NULL. */
static const wake_mode *continuation(const wake_mode *mode, double k_across, const mode_row *other)
{
    const wake_mode *best = NULL;
    double least = WORST_MISFIT;
    for (const wake_mode *next = other->modes; next < other->modes + other->count; next++) {
        double rise = (mode->slope + next->slope) / 2 * (other->k_across - k_across);
        double misfit =
            fabs(next->k_along - mode->k_along - rise) / fmax(next->k_along, mode->k_along);
        if (misfit < least && !signbit(next->damping) == !signbit(mode->damping)) {
            least = misfit;
            best = next;
        }
    }
    return best;
}

/* A wave whose rays are turning sideways may also end between the rows. */
static bool turns_quickly(const mode_row *row, const mode_row *other)
{
    bool turns = false;
    for (const wake_mode *mode = row->modes; mode < row->modes + row->count; mode++) {
        const wake_mode *next = continuation(mode, row->k_across, other);
        turns |= next ? fabs(atan(next->slope) - atan(mode->slope)) > WIDEST_FAN
                      : fabs(atan(mode->slope)) > 2 * WIDEST_FAN;
    }
    return turns;
}

/* `rows` is a stack of those that are still to be reached, with the nearest on top. */
static mode_row trace_band(tracer *work, mode_row low, double k_across)
{
    mode_row rows[MOST_HALVINGS + 1] = {modes_find(&work->section, k_across)};
    double narrowest = ldexp(k_across - low.k_across, -MOST_HALVINGS);
    for (int top = 0; top >= 0;) {
        const mode_row *high = &rows[top];
        double band = high->k_across - low.k_across;
        if (band > 1.5 * narrowest && (turns_quickly(&low, high) || turns_quickly(high, &low))) {
            rows[++top] = modes_find(&work->section, low.k_across + band / 2);
            continue;
        }
        for (const wake_mode *mode = low.modes; mode < low.modes + low.count; mode++) {
            const wake_mode *next = continuation(mode, low.k_across, high);
            if (next) {
                add_fan(work, mode, next, low.k_across, high->k_across);
            }
        }
        low = rows[top--];
    }
    return low;
}

static void trace_section(tracer *work)
{
    const mode_section *section = &work->section;
    double last = LAST_ROW * plasma_screening_wavenumber(section->plasma, section->speed);
    if (!section->plasma->opaque) {
        last = fmin(last, section->oblique ? plasma_largest_debye_wavenumber(section->plasma)
                                           : section->medium.k_top * section->medium.k_unit / 2);
    }
    double first = FIRST_ROW * section->k_least;
    double ratio = fmax(ROW_RATIO, pow(last / first, 1.0 / MOST_ROWS));
    mode_row row = modes_find(section, first / 100); /* nearly 0, where a slope has no step */
    for (int n = 0; n <= MOST_ROWS && row.k_across < last; n++) {
        row = trace_band(work, row, first * pow(ratio, n));
    }
}

/* The waves that are damped least lie where the species is narrowest for its flow. */
static vector3 least_damped(const species_traits *own, vector3 flow)
{
    double flatness = own->across / own->along;
    vector3 best =
        vector_add(flow, (flatness * flatness - 1) * vector_dot(flow, own->axis), own->axis);
    return vector_scale(best, 1 / vector_dot(best, flow));
}

static void trace_oblique(tracer *work)
{
    mode_section *section = &work->section;
    vector3 leads[MOST_FLOWS];
    for (int n = 0; n < section->plasma->count && work->flow_count < MOST_FLOWS; n++) {
        const species_traits *own = &section->plasma->species[n].traits;
        vector3 flow = traits_flow(own, section->speed);
        bool fresh = own->kinetic && vector_length(flow) > fmin(own->along, own->across);
        for (int known = 0; known < work->flow_count; known++) {
            fresh &= vector_dot(work->flows[known], vector_unit(flow)) < SAME_FLOW;
        }
        if (fresh) {
            leads[work->flow_count] = least_damped(own, vector_unit(flow));
            work->flows[work->flow_count++] = vector_unit(flow);
        }
    }
    work->share = 1.0 / AZIMUTHS;
    for (int n = 0; n < work->flow_count; n++) {
        const axes3 about = axes_about(work->flows[n]);
        work->axis = about.pole;
        work->lead = section->lead = leads[n];
        for (int turn = 0; turn < AZIMUTHS; turn++) {
            section->side = axes_turned(&about, 2 * PI * turn / AZIMUTHS).first;
            trace_section(work);
        }
    }
}

bool rays_trace(const etawake_plasma *plasma, double speed, wake_rays *rays)
{
    *rays = (wake_rays){0};
    oriented_plasma oriented;
    etawake_plasma warmed;
    if (plasma_orient(plasma, speed, &oriented, NULL) != ETAWAKE_OK ||
        cold_stand_in(&oriented.plasma, oriented.speed, &warmed, NULL) != ETAWAKE_OK) {
        return true;
    }
    etawake_symmetry symmetry = oriented.frame.symmetry;
    vector3 axis = symmetry == ETAWAKE_ROTATED ? oriented.frame.axis : UNIT_X;
    tracer work = {
        {&warmed, oriented.speed, symmetry == ETAWAKE_OBLIQUE, UNIT_X, .side = {0.0, 1.0, 0.0}},
        axis,
        axis,
        .share = 1.0,
        .rays = rays};
    if (modes_prepare(&work.section)) {
        (work.section.oblique ? trace_oblique : trace_section)(&work);
    }
    ripples_find(&work.section, axis, &rays->others);
    return !work.failed;
}

double fan_height(const ray_fan *fan, double behind, double nearest, double furthest)
{
    if (behind <= 0.0) {
        return 0.0;
    }
    double outside = fmax(nearest - fan->outer * behind, fan->inner * behind - furthest);
    /* Diffraction blurs the fan's edge, as a Gaussian, before its skirt takes over. */
    double blur = 4 * behind * (fan->outer - fan->inner) / fan->band;
    double decay = fan->damping * behind +
                   (outside > 0.0 ? outside * outside / (fan->skirt * outside + blur) : 0.0);
    if (decay > FADED) {
        return 0.0;
    }
    /* Within the fan, the bands beside it add to its wave until their phases part. */
    double phases = fan->band * (fan->outer - fan->inner) * behind / (2 * PI);
    double fewest = outside > 0.0 ? 1.0 : fmin(fan->band / fabs(fan->across), 1.0);
    double ring = 2 * PI * fabs(fan->across) * fan_slope(fan) * behind; /* from J_0 */
    return sqrt(behind * behind + nearest * nearest) * fan->weight * exp(-decay) /
           sqrt(fmax(phases, fewest * fewest) * fmax(ring, 1.0));
}
