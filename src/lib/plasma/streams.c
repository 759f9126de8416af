#include "plasma/streams.h"

#include "plasma/harmonics.h"
#include "plasma/stability.h"

/* A box may span this many times the sum of a resonance's width and its distance from it. */
#define WIDEST_SPAN 2.0

/* The width may rise across a box by this many times itself, and that part of the distance. */
#define WIDTH_RISE 3.0
#define DISTANCE_SHARE 0.5

/* Of the spacing of the harmonics. Samples that are further apart could all fall in step. */
#define WIDEST_HARMONIC_SPAN 0.6

/* A field-driven flow's tail, exp(-v/drift), and a Maxwellian's are below rounding from here. */
#define TAIL_DRIFTS 36.0
#define TAIL_WIDTHS 9.0

/* With room to spare: |P| stays below the first times k_D^2, and in a classical species with one
 * plain hump below the second times (k omega_p/omega)^2. */
#define MOST_SCREENING 2.0
#define MOST_INERTIA 4.0

/* A smaller one is what rounding leaves in a box that is aligned already. */
#define LEAST_SLOPE 1e-14

void streams_find(const space_medium *medium, stream_list *streams)
{
    const etawake_plasma *plasma = &medium->still.plasma;
    streams->count = 0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        stream added = {own, medium->axis[n],
                        .flow = vector_add(medium->flow[n], -own->drift, medium->axis[n])};
        for (int index = 0; index < own->humps; index++) {
            velocity_hump hump = species_hump(&plasma->species[n], index);
            double apart = fabs(hump.drift - own->drift);
            added.peaks =
                fmax(added.peaks, apart + hypot(hump.relief.peaks.along, hump.relief.peaks.across));
            added.extent = fmax(added.extent, apart + hump.relief.extent);
        }
        if (own->driven) {
            added.peaks = TAIL_DRIFTS * fabs(own->drift) + TAIL_WIDTHS * own->along;
            streams->items[streams->count++] =
                (stream){own, added.axis, medium->flow[n], added.peaks, .is_gas = true};
        }
        if (own->kinetic) {
            streams->items[streams->count++] = added;
        }
    }
}

/* ---- Ranges over a box ---- */

/* That of k.vector. */
static value_range projections(const wave_box *box, vector3 vector)
{
    value_range sum = {0.0, 0.0};
    for (int axis = 0; axis < FREQUENCY; axis++) {
        sum = range_add(sum, vector_dot(box->edge[axis], vector), box->side[axis]);
    }
    return sum;
}

/* That of |k x unit|. */
static value_range rejections(const wave_box *box, vector3 unit)
{
    return range_hypot(projections(box, (vector3){0.0, unit.z, -unit.y}),
                       range_hypot(projections(box, (vector3){-unit.z, 0.0, unit.x}),
                                   projections(box, (vector3){unit.y, -unit.x, 0.0})));
}

value_range wave_box_wavenumbers(const wave_box *box)
{
    return range_hypot(projections(box, UNIT_X), rejections(box, UNIT_X));
}

static vector3 flow_from_frame(const stream_list *streams, int index, const wave_box *box)
{
    return vector_add(streams->items[index].flow, -1.0, streams->items[box->frame].flow);
}

wave_box wave_box_aligned(const stream_list *streams, int index, const wave_box *box, int axis)
{
    vector3 flow = flow_from_frame(streams, index, box);
    wave_box aligned = *box;
    if (axis == FREQUENCY) {
        aligned.frame = index;
        aligned.side[axis] = range_add(box->side[axis], 1.0, projections(box, flow));
        return aligned;
    }
    for (int other = 0; other < FREQUENCY; other++) {
        double slope = vector_dot(box->edge[other], flow) / vector_dot(box->edge[axis], flow);
        if (other != axis && fabs(slope) > LEAST_SLOPE && range_length(box->side[other]) > 0.0) {
            aligned.side[axis] = range_add(aligned.side[axis], slope, box->side[other]);
            aligned.edge[other] = vector_add(box->edge[other], -slope, box->edge[axis]);
        }
    }
    return aligned;
}

/* The side that is longest, when each is multiplied by its slope. */
static int steepest_axis(const wave_box *box, const double slopes[static WAVE_AXES])
{
    int steepest = FREQUENCY;
    double largest = 0.0;
    for (int axis = 0; axis < WAVE_AXES; axis++) {
        double change = fabs(slopes[axis]) * range_length(box->side[axis]);
        steepest = change > largest ? axis : steepest;
        largest = change > largest ? change : largest;
    }
    return steepest;
}

/* The same for the length of k, with these weights along a unit vector and across it. */
static int longest_axis(const wave_box *box, vector3 unit, double along, double across)
{
    double slopes[WAVE_AXES] = {0.0};
    for (int axis = 0; axis < FREQUENCY; axis++) {
        double part = along * vector_dot(box->edge[axis], unit);
        vector3 rest = vector_cross(box->edge[axis], unit);
        slopes[axis] = sqrt(part * part + across * across * vector_dot(rest, rest));
    }
    return steepest_axis(box, slopes);
}

/* ---- Resonances ---- */

/* A stream, and the box as it sees that. */
typedef struct meeting {
    const stream *stream;
    const wave_box *box;
    vector3 doppler; /* the slopes of its frequency in k */
    value_range omega;
    value_range sizes; /* of that */
    value_range k;
    value_range along;  /* k along the axis, times v_th */
    value_range across; /* and across it, times v_th_perp */
    value_range spread; /* of the particles' Doppler shifts */
    double lift;
} meeting;

static shortfall worse(shortfall one, shortfall other)
{
    shortfall found = other.ratio > one.ratio ? other : one;
    found.in_width = other.in_width > one.in_width ? other.in_width : one.in_width;
    return found;
}

static shortfall span_beyond(const meeting *met, double allowed)
{
    double slopes[WAVE_AXES] = {[FREQUENCY] = 1.0};
    for (int axis = 0; axis < FREQUENCY; axis++) {
        slopes[axis] = vector_dot(met->box->edge[axis], met->doppler);
    }
    return (shortfall){range_length(met->omega) / allowed, steepest_axis(met->box, slopes), 0.0};
}

static shortfall rise_beyond(value_range width, double distance, int axis)
{
    double ratio = range_length(width) / (WIDTH_RISE * width.low + DISTANCE_SHARE * distance);
    return (shortfall){ratio, axis, ratio};
}

static int spread_axis(const meeting *met)
{
    const species_traits *own = met->stream->own;
    return longest_axis(met->box, met->stream->axis, own->along, own->across);
}

/* Collisions narrow a resonance to the rate of diffusion. They widen the edge of a driven flow. */
static value_range free_width(const meeting *met, value_range spread)
{
    double rate = met->stream->own->collision_rate;
    if (met->stream->is_gas || rate == 0.0) {
        return (value_range){spread.low + rate + met->lift, spread.high + rate + met->lift};
    }
    return (value_range){spread.low * spread.low / (spread.low + rate) + met->lift,
                         spread.high * spread.high / (spread.high + rate) + met->lift};
}

/* The rate of diffusion across a field. No orbit lasts longer than the time between collisions. */
static double cross_diffusion(const species_traits *own, double across)
{
    double rate = own->collision_rate;
    return rate * across * across / (across * across + rate * rate + own->omega_c * own->omega_c);
}

static shortfall magnetised_shortfall(const meeting *met)
{
    const species_traits *own = met->stream->own;
    value_range along = free_width(met, met->along);
    value_range across = {cross_diffusion(own, met->across.low),
                          cross_diffusion(own, met->across.high)};
    value_range width = range_add(along, 1.0, across);
    bool is_along = range_length(along) > range_length(across);
    int axis = longest_axis(met->box, UNIT_X, is_along, !is_along);
    return worse(
        worse(span_beyond(met, WIDEST_SPAN * (met->sizes.low + width.low)),
              rise_beyond(width, met->sizes.low, axis)),
        rise_beyond(met->spread, 2 * fmax(met->sizes.low, own->omega_c), spread_axis(met)));
}

/* The features of a table lie at fixed speeds, and so move with k. */
static shortfall detail_shortfall(const meeting *met)
{
    const species_traits *own = met->stream->own;
    double extent = met->stream->extent;
    double finest = relief_is_plain(&own->relief)
                        ? fmin(own->along, own->across)
                        : fmin(own->relief.detail.along, own->relief.detail.across);
    double allowed = WIDEST_SPAN * (fmax(met->sizes.low - met->k.high * extent, 0.0) +
                                    met->k.low * finest + met->lift);
    double speed = fmin(extent, met->sizes.high / met->k.low);
    int axis = longest_axis(met->box, UNIT_X, 1.0, 1.0);
    double ratio = speed * range_length(met->k) / allowed;
    return worse(span_beyond(met, allowed), (shortfall){ratio, axis, ratio});
}

static shortfall bulk_shortfall(const meeting *met)
{
    if (traits_are_magnetised(met->stream->own)) {
        return magnetised_shortfall(met);
    }
    value_range width = free_width(met, met->spread);
    shortfall found = worse(span_beyond(met, WIDEST_SPAN * (met->sizes.low + width.low)),
                            rise_beyond(width, met->sizes.low, spread_axis(met)));
    return met->stream->extent > 0.0 ? worse(found, detail_shortfall(met)) : found;
}

static double bulk_bound(const meeting *met)
{
    const species_traits *own = met->stream->own;
    double k_debye = own->omega_p / fmin(own->along, own->across);
    double screening = MOST_SCREENING * k_debye * k_debye;
    if (own->driven || traits_are_quantum(own) || met->stream->extent > 0.0 ||
        met->sizes.low <= 2 * own->omega_c) {
        return screening;
    }
    double cold = met->k.high * own->omega_p / met->sizes.low;
    return fmin(screening, MOST_INERTIA * cold * cold);
}

/* Particles that gyrate move across the field only as far as collisions let them. If they are
 * colder along it, their inertia in that direction can outweigh this. */
static bool screens(const meeting *met)
{
    const species_traits *own = met->stream->own;
    double spread = met->spread.low;
    if (traits_are_magnetised(own)) {
        double turning = hypot(own->collision_rate, own->omega_c);
        double across = fmin(met->across.low * own->collision_rate / turning, turning);
        spread = fmax(met->along.low, own->along < own->across ? 0.0 : across);
    }
    return !own->driven && met->stream->extent == 0.0 &&
           met->sizes.high <= SCREENING_WIDTH * spread;
}

/* Narrow harmonics lie at small k along the field. A box that holds several is cut down to that
 * before they are told apart, since most of it then has none that matter. */
static void view_harmonics(const meeting *met, stream_view *view)
{
    const species_traits *own = met->stream->own;
    const harmonic_waves waves = {met->sizes, met->along, met->across, met->lift};
    double blur = own->collision_rate + met->lift;
    value_range width = {met->along.low + blur, met->along.high + blur};
    double apart = harmonics_distance(own, met->sizes);
    view->may_feed = harmonics_may_feed(own, &waves);
    view->harmonics.most = harmonics_peak(own, &waves);
    shortfall rise = rise_beyond(width, apart, longest_axis(met->box, UNIT_X, 1.0, 0.0));
    shortfall span = span_beyond(
        met, fmin(WIDEST_SPAN * (apart + width.low), WIDEST_HARMONIC_SPAN * own->omega_c));
    view->harmonics.lack =
        rise.ratio > 1.0 && range_length(met->omega) > own->omega_c ? rise : worse(span, rise);
}

static meeting meet(const stream_list *streams, int index, const wave_box *box, double lift)
{
    const stream *given = &streams->items[index];
    const species_traits *own = given->own;
    vector3 doppler = flow_from_frame(streams, index, box);
    meeting met = {given,
                   box,
                   doppler,
                   range_add(box->side[FREQUENCY], 1.0, projections(box, doppler)),
                   .k = wave_box_wavenumbers(box),
                   .along = range_scale(range_sizes(projections(box, given->axis)), own->along),
                   .across = range_scale(rejections(box, given->axis), own->across)};
    met.sizes = range_sizes(met.omega);
    met.lift = lift + LEAST_GROWTH_SEEN * met.sizes.low;
    met.spread = range_hypot(met.along, met.across);
    met.spread.low = fmax(met.spread.low, met.k.low * fmin(own->along, own->across));
    met.spread.high = fmin(met.spread.high, met.k.high * fmax(own->along, own->across));
    return met;
}

stream_view stream_view_of(const stream_list *streams, int index, const wave_box *box, double lift)
{
    const meeting met = meet(streams, index, box, lift);
    const species_traits *own = met.stream->own;
    stream_view view = {.screens = screens(&met), .bulk = {bulk_bound(&met), bulk_shortfall(&met)}};
    if (traits_are_magnetised(own) && own->driven == met.stream->is_gas) {
        view_harmonics(&met, &view);
    }
    double beyond = met.k.high * met.stream->peaks;
    view.sign = view.may_feed               ? 0.0
                : met.omega.low >= beyond   ? 1.0
                : met.omega.high <= -beyond ? -1.0
                                            : 0.0;
    return view;
}
