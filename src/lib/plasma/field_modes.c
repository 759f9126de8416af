/* The search for a growing mode that a magnetic field brings about: through the harmonics of a
 * species that is hotter across it, or through a flow that crosses it.
 *
 * As in marginal_modes.c, boxes are divided until D = k^2 + P misses zero in them just above the
 * real axis, and where a zero is likely its root is followed. Here the axes are the components of k
 * and the frequency itself, along which a harmonic lies still. The frequency is measured in the
 * frame of the stream whose resonance is being resolved. Shells of k are searched from the longest
 * waves on, since those meet the fewest harmonics. */
#include "math/zero_box.h"
#include "plasma/growth_text.h"
#include "plasma/harmonics.h"
#include "plasma/stability.h"
#include "plasma/streams.h"

/* Of the least plasma frequency: slower growth is not seen. */
#define SLOWEST_GROWTH 1e-9

/* Between the shells. A side that starts at 0 is divided in the same ratio. */
#define SHELL_RATIO 4.0

/* A stream whose |P| is below this part of k^2 need not be resolved. */
#define FAINT_SHARE 0.02

/* A box is not aligned with a resonance that it is this near to resolving. */
#define WORTH_ALIGNING 2.0

/* Hidden harmonics can only add to the sampled damping if its balance is at least this, although
 * the samples may lie above the troughs between them. */
#define DAMPED_BALANCE 0.5

/* Once a mode grows, the search is run again at this many times its rate, to find a faster one.
 * Those runs share the given part of the work. */
#define FASTER 1.5
enum { MAX_FASTER_MODES = 32, FASTER_WORK_PART = 64 };

/* As in marginal_modes.c. Divisions that resolve a resonance have a limit of their own. */
enum { FIRST_DEPTH = 16, MAX_DEPTH = 128, MAX_FORCED_DEPTH = 400 };

/* In the units of dielectric.cost. */
enum { CANCEL_INTERVAL = 1 << 15, COST_OF_VIEW = 8 };

typedef struct field_search {
    space_medium medium; /* its flows are those in the frame of the stream `frame` */
    int frame;
    vector3 flow[ETAWAKE_MAX_SPECIES]; /* and these the caller's */
    stream_list streams;
    double spread;    /* of the streams' velocities, with their peaks */
    double screening; /* the static species' P */
    bool symmetric;   /* about the field. Only waves that harmonics may feed are then searched */
    int axes;         /* along which a box has a size */
    double lift;
    work_budget work;
    int depth_limit;
    bool grows;
    bool undecided;
    plasma_wave found; /* that grows, or about which there is doubt */
    int found_frame;
} field_search;

static bool goes_on(const field_search *search)
{
    return !search->grows && work_remains(&search->work);
}

/* ---- Samples ---- */

static void take_frame(field_search *search, int frame)
{
    search->frame = frame;
    for (int n = 0; n < search->medium.still.plasma.count; n++) {
        search->medium.flow[n] =
            vector_add(search->flow[n], -1.0, search->streams.items[frame].flow);
    }
}

static double lift_at(const field_search *search, vector3 k, double omega)
{
    double fastest = 0.0;
    for (int n = 0; n < search->medium.still.plasma.count; n++) {
        double seen = fabs(omega + vector_dot(k, search->medium.flow[n]));
        fastest = seen > fastest && search->medium.still.plasma.species[n].traits.kinetic ? seen
                                                                                          : fastest;
    }
    return search->lift + LEAST_GROWTH_SEEN * fastest;
}

typedef struct samples {
    double complex value[MAX_BOX_SAMPLES]; /* D */
    double size[2][MAX_BOX_SAMPLES];       /* of the terms of its real and imaginary parts */
} samples;

/* Two temperatures give Im P terms of both signs. One is that of a species whose v_th is v_th_perp,
 * at the same k_x v_th, and has the sign of omega. This makes the batch's size their sum. */
static void split_damping(const field_search *search, int index, const space_waves *waves,
                          mode_batch *batch)
{
    plasma_species even = search->medium.still.plasma.species[index];
    mode_batch other = *batch;
    for (int n = 0; n < batch->count; n++) {
        other.k_x_re[n] *= even.traits.along / even.traits.across;
    }
    even.parameters.v_th = even.parameters.v_th_perp;
    species_update_traits(&even);
    search->medium.still.kernel(&even, 1, &other);
    for (int n = 0; n < batch->count; n++) {
        double omega = creal(waves->omega[n]) + vector_dot(waves->k[n], search->medium.flow[index]);
        double absorbed = copysign(other.p_im[n], omega);
        batch->size_im[n] = fabs(absorbed) + fabs(batch->p_im[n] - absorbed);
    }
}

static void respond(field_search *search, const space_waves *waves, bool may_feed, samples *found)
{
    const etawake_plasma *plasma = &search->medium.still.plasma;
    for (int n = 0; n < waves->count; n++) {
        found->value[n] = found->size[0][n] =
            vector_dot(waves->k[n], waves->k[n]) + search->screening;
        found->size[1][n] = 0.0;
    }
    for (int index = 0; index < plasma->count; index++) {
        const species_traits *own = &plasma->species[index].traits;
        if (!own->kinetic) {
            continue;
        }
        mode_batch batch;
        space_respond(&search->medium, index, waves, true, &batch);
        bool splits = may_feed && harmonics_can_feed(own);
        if (splits) {
            split_damping(search, index, waves, &batch);
        }
        for (int n = 0; n < waves->count; n++) {
            found->value[n] += mode_batch_response(&batch, n);
            found->size[0][n] += batch.size_re[n];
            found->size[1][n] += batch.size_im[n];
        }
        work_spend(&search->work,
                   (splits ? 2 : 1) * (uint64_t)waves->count * ((uint64_t)own->cost + 1));
    }
}

static double complex disperse(void *search, plasma_wave wave, double *size)
{
    space_waves one;
    one.count = 1;
    one.k[0] = wave.k;
    one.omega[0] = wave.omega;
    samples found;
    respond(search, &one, false, &found);
    *size = found.size[0][0] + found.size[1][0];
    return found.value[0];
}

static wave_medium wave_medium_of(field_search *search)
{
    return (wave_medium){disperse, search, &search->medium.still.plasma, search->spread,
                         search->symmetric ? NULL : &search->medium.axes};
}

/* A side that keeps clear of 0 is sampled evenly in its logarithm. */
static double middle_of(value_range side)
{
    return side.low * side.high > 0.0 ? copysign(sqrt(side.low * side.high), side.low)
                                      : (side.low + side.high) / 2;
}

/* The box's axes, in the order of the samples. A symmetric plasma needs only the first three. */
static const int SAMPLED_AXES[MAX_BOX_AXES] = {FREQUENCY, K_ALONG, K_FIRST, K_SECOND};

static void lay_samples(field_search *search, const wave_box *box, space_waves *waves)
{
    double places[WAVE_AXES][3];
    for (int axis = 0; axis < WAVE_AXES; axis++) {
        places[axis][0] = box->side[axis].low;
        places[axis][1] = middle_of(box->side[axis]);
        places[axis][2] = box->side[axis].high;
    }
    take_frame(search, box->frame);
    waves->count = box_sample_count(search->axes);
    for (int n = 0; n < waves->count; n++) {
        double omega = places[FREQUENCY][n % 3];
        waves->k[n] = wave_box_k(box, places[K_ALONG][n / 3 % 3], places[K_FIRST][n / 9 % 3],
                                 places[K_SECOND][n / 27]);
        waves->omega[n] = CMPLX(omega, lift_at(search, waves->k[n], omega));
    }
}

/* ---- One box ---- */

static void note_wave(field_search *search, plasma_wave wave)
{
    search->found = wave;
    search->found_frame = search->frame;
}

static void note_doubt(field_search *search, const wave_box *box)
{
    if (!search->undecided) {
        search->found.k = wave_box_k(box, middle_of(box->side[K_ALONG]),
                                     middle_of(box->side[K_FIRST]), middle_of(box->side[K_SECOND]));
    }
}

/* At every other wave vector of the samples, which takes in the corners. */
static void follow_roots(field_search *search, const wave_box *box, const space_waves *waves)
{
    const wave_medium medium = wave_medium_of(search);
    for (int n = waves->count - 2; n > 0 && goes_on(search); n -= 6) {
        plasma_wave wave = {waves->k[n], 0.0,
                            waves->omega[n] + I * range_length(box->side[FREQUENCY]) / 4};
        if (wave_find_root(&medium, &wave) > lift_at(search, wave.k, creal(wave.omega))) {
            search->grows = true;
            note_wave(search, wave);
        }
    }
}

/* What the streams can do together in a box. */
typedef struct box_view {
    stream_view of[2 * ETAWAKE_MAX_SPECIES];
    bool is_idle; /* no mode can be marginal in it, or none that this search is for */
    bool may_feed;
    int coarse;     /* a stream whose bulk is not resolved, or -1 */
    int hiding;     /* and the one with the highest harmonics that are not */
    double hidden;  /* a bound on all that is not resolved */
    double damping; /* the sign of what that adds to Im D, or 0 */
} box_view;

/* Of k^2 and the static species together. */
static double least_screening(const field_search *search, const wave_box *box)
{
    double k = wave_box_wavenumbers(box).low;
    return k * k + search->screening;
}

static bool is_coarse(response_part part, double screening)
{
    return part.lack.ratio > 1.0 && part.most > FAINT_SHARE * screening;
}

static void view_box(field_search *search, const wave_box *box, box_view *view)
{
    double least = least_screening(search, box);
    double most = 0.0;
    double signs = 0.0;
    bool all_screen = true;
    view->may_feed = false;
    view->coarse = view->hiding = -1;
    view->hidden = view->damping = 0.0;
    for (int n = 0; n < search->streams.count; n++) {
        stream_view own = view->of[n] = stream_view_of(&search->streams, n, box, search->lift);
        most += own.bulk.most + own.harmonics.most;
        signs += own.sign;
        all_screen &= own.screens;
        view->may_feed |= own.may_feed;
        if (is_coarse(own.bulk, least) && (view->coarse < 0 || n == box->frame)) {
            view->coarse = n;
        }
        if (own.harmonics.lack.ratio > 1.0) {
            view->damping = view->hiding < 0 || own.sign == view->damping ? own.sign : 0.0;
            view->hiding =
                view->hiding < 0 || own.harmonics.most > view->of[view->hiding].harmonics.most
                    ? n
                    : view->hiding;
            view->hidden += own.harmonics.most;
        }
    }
    view->is_idle = most < least || all_screen || fabs(signs) == search->streams.count ||
                    (search->symmetric && !view->may_feed);
    work_spend(&search->work, COST_OF_VIEW * (uint64_t)search->streams.count);
}

/* How often a box has been divided: for its resonances, and otherwise. */
typedef struct box_depth {
    int forced;
    int doubted;
} box_depth;

/* A resonance that runs aslant through a box needs very many parts. So the box is aligned with it
 * as soon as the larger box leaves the other streams resolved. */
static void align(field_search *search, wave_box *box, int index, int axis)
{
    wave_box aligned = wave_box_aligned(&search->streams, index, box, axis);
    double growth = range_length(aligned.side[axis]) / range_length(box->side[axis]);
    bool serves =
        growth > 1.0 && wave_box_wavenumbers(&aligned).low > wave_box_wavenumbers(box).low / 2;
    double least = serves ? least_screening(search, &aligned) : 0.0;
    for (int n = 0; n < search->streams.count && serves; n++) {
        stream_view view = stream_view_of(&search->streams, n, &aligned, search->lift);
        if (n == index) {
            view.bulk.lack.ratio = axis == FREQUENCY ? 0.0 : view.bulk.lack.in_width;
            view.harmonics.lack.ratio = axis == FREQUENCY ? 0.0 : view.harmonics.lack.in_width;
        }
        serves = !is_coarse(view.bulk, least) && !is_coarse(view.harmonics, least);
        work_spend(&search->work, COST_OF_VIEW);
    }
    *box = serves ? aligned : *box;
}

/* Returns the axis, or -1 at the limit. */
static int divide_for(field_search *search, wave_box *box, int index, shortfall lack,
                      box_depth *depth)
{
    note_doubt(search, box);
    if (++depth->forced == MAX_FORCED_DEPTH) {
        search->undecided = true;
        return -1;
    }
    if (lack.ratio > fmax(lack.in_width, WORTH_ALIGNING)) {
        align(search, box, index, lack.axis);
    }
    return lack.axis;
}

/* Each part over the size of its terms. That settles the tails of a Maxwellian, which fall too
 * fast for box_judge. */
static void find_balances(const samples *found, int count,
                          double balances[static 2][MAX_BOX_SAMPLES])
{
    for (int n = 0; n < count; n++) {
        balances[0][n] = creal(found->value[n]) / found->size[0][n];
        balances[1][n] = found->size[1][n] > 0.0 ? cimag(found->value[n]) / found->size[1][n] : 0.0;
    }
}

static bool hides_harmonics(const box_view *view, const samples *found, int count)
{
    double parts[2][MAX_BOX_SAMPLES];
    for (int n = 0; n < count; n++) {
        parts[0][n] = creal(found->value[n]);
        parts[1][n] = cimag(found->value[n]);
    }
    double margin = fmax(range_sizes(range_of(parts[0], count)).low,
                         range_sizes(range_of(parts[1], count)).low);
    return harmonics_matter(view->hidden, margin, range_of(found->size[0], count).low);
}

static int judge(field_search *search, const wave_box *box, const space_waves *waves,
                 const samples *found, box_depth *depth)
{
    double sizes[MAX_BOX_SAMPLES];
    for (int n = 0; n < waves->count; n++) {
        sizes[n] = found->size[0][n] + found->size[1][n];
    }
    box_verdict verdict = box_judge(search->axes, found->value, sizes);
    if (verdict.clear) {
        return -1;
    }
    note_doubt(search, box);
    int doubted = depth->doubted++;
    bool is_last = doubted == search->depth_limit;
    if ((is_last && doubted > FIRST_DEPTH) || (verdict.likely && doubted % search->axes == 0)) {
        follow_roots(search, box, waves);
    }
    search->undecided |= is_last;
    return is_last ? -1 : SAMPLED_AXES[verdict.axis[doubted % 2]];
}

/* Returns the axis along which to divide the box, or -1 if there is no more to learn from it. */
static int examine(field_search *search, wave_box *box, box_depth *depth)
{
    box_view view;
    view_box(search, box, &view);
    if (view.is_idle) {
        return -1;
    }
    if (view.coarse >= 0) {
        return divide_for(search, box, view.coarse, view.of[view.coarse].bulk.lack, depth);
    }
    space_waves waves;
    samples found;
    double balances[2][MAX_BOX_SAMPLES];
    lay_samples(search, box, &waves);
    respond(search, &waves, view.may_feed, &found);
    find_balances(&found, waves.count, balances);
    if (view.hiding >= 0 && hides_harmonics(&view, &found, waves.count)) {
        return range_scale(range_of(balances[1], waves.count), view.damping).low > DAMPED_BALANCE
                   ? -1
                   : divide_for(search, box, view.hiding, view.of[view.hiding].harmonics.lack,
                                depth);
    }
    if (box_keeps_sign(search->axes, balances[0]) || box_keeps_sign(search->axes, balances[1])) {
        return -1;
    }
    return judge(search, box, &waves, &found, depth);
}

/* ---- The search ---- */

static double place_to_divide(value_range side)
{
    return side.low * side.high > 0.0            ? middle_of(side)
           : side.low == 0.0 || side.high == 0.0 ? (side.low + side.high) / SHELL_RATIO
                                                 : 0.0;
}

/* The part that is nearer to 0 comes first. */
static void search_box(field_search *search, wave_box box, box_depth depth)
{
    int axis = goes_on(search) ? examine(search, &box, &depth) : -1;
    for (int half = 0; half < 2 && axis >= 0; half++) {
        wave_box part = box;
        double place = place_to_divide(box.side[axis]);
        *((half == 0) == (place > 0.0) ? &part.side[axis].high : &part.side[axis].low) = place;
        search_box(search, part, depth);
    }
}

static wave_box box_up_to(double k, double frequency, int frame)
{
    return (wave_box){{{0.0, k}, {0.0, k}, {0.0, k}, {0.0, frequency}},
                      {UNIT_X, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}},
                      frame};
}

/* The waves whose largest component lies between `k` and SHELL_RATIO times less. Beyond all the
 * Doppler shifts and the harmonics that feed, every species absorbs. */
static void search_shell(field_search *search, double k, int frame)
{
    double fastest = 0.0;
    for (int n = 0; n < search->streams.count; n++) {
        fastest = fmax(fastest, harmonics_fastest_fed(search->streams.items[n].own));
    }
    fastest += 2 * k * search->spread;
    int components = search->axes - 1;
    const bool has_sign[WAVE_AXES] = {false, !search->symmetric, !search->medium.mirrored,
                                      search->spread > 0.0};
    for (int outer = 1; outer < 1 << components; outer++) {
        for (int negative = 0; negative < 1 << WAVE_AXES; negative++) {
            wave_box box = box_up_to(0.0, fastest, frame);
            bool is_new = true;
            for (int axis = 0; axis < WAVE_AXES; axis++) {
                if (axis < components) {
                    box.side[axis] = outer >> axis & 1 ? (value_range){k / SHELL_RATIO, k}
                                                       : (value_range){0.0, k / SHELL_RATIO};
                }
                if (negative >> axis & 1) {
                    box.side[axis] = range_scale(box.side[axis], -1.0);
                    is_new &= has_sign[axis];
                }
            }
            if (is_new) {
                search_box(search, box, (box_depth){0});
            }
        }
    }
}

/* No |P| reaches k^2 beyond this. */
static double largest_wavenumber(const field_search *search)
{
    const wave_box all = box_up_to(LARGEST_PARAMETER, LARGEST_PARAMETER, 0);
    double most = 0.0;
    for (int n = 0; n < search->streams.count; n++) {
        stream_view view = stream_view_of(&search->streams, n, &all, search->lift);
        most += view.bulk.most + view.harmonics.most;
    }
    return sqrt(most);
}

static int coldest_stream(const stream_list *streams)
{
    int coldest = 0;
    for (int n = 1; n < streams->count; n++) {
        coldest = streams->items[n].own->along < streams->items[coldest].own->along ? n : coldest;
    }
    return coldest;
}

static void search_modes(field_search *search, int depth_limit)
{
    const dielectric *medium = &search->medium.still;
    double fastest = search->spread + plasma_speed_ranges(&medium->plasma, 1.0).widest;
    double least = marginal_least_wavenumber(medium, fastest);
    int shells = (int)ceil(log(largest_wavenumber(search) / least) / log(SHELL_RATIO));
    search->depth_limit = depth_limit;
    search->grows = search->undecided = false;
    for (int shell = 1; shell <= shells && goes_on(search); shell++) {
        search_shell(search, least * pow(SHELL_RATIO, shell), coldest_stream(&search->streams));
    }
}

/* In the caller's axes and frame. */
static void describe(const field_search *search, plasma_wave wave, etawake_growth *growth)
{
    wave.omega -= vector_dot(wave.k, search->streams.items[search->found_frame].flow);
    wave.k = axes_compose(&search->medium.axes, wave.k);
    wave_describe(wave, search->medium.still.k_unit, growth);
}

/* The first wave that is found is a long one, and may grow far more slowly than another branch. */
static void describe_fastest(field_search *search, uint64_t work, etawake_growth *growth)
{
    const wave_medium medium = wave_medium_of(search);
    search->work.limit = search->work.spent + work;
    for (int round = 0; round < MAX_FASTER_MODES && search->grows; round++) {
        take_frame(search, search->found_frame);
        plasma_wave fastest = wave_climb(&medium, search->found);
        describe(search, fastest, growth);
        search->lift = FASTER * cimag(fastest.omega);
        search_modes(search, FIRST_DEPTH);
    }
}

static void measure(field_search *search)
{
    const etawake_plasma *plasma = &search->medium.still.plasma;
    const stream_list *streams = &search->streams;
    search->lift = INFINITY;
    for (int n = 0; n < plasma->count; n++) {
        search->flow[n] = search->medium.flow[n];
        search->screening += pow(plasma->species[n].traits.k_static, 2);
    }
    for (const stream *one = streams->items; one < streams->items + streams->count; one++) {
        search->lift = fmin(search->lift, SLOWEST_GROWTH * one->own->omega_p);
        for (const stream *other = streams->items; other < streams->items + streams->count;
             other++) {
            double apart = vector_length(vector_add(one->flow, -1.0, other->flow));
            search->spread = fmax(search->spread, apart + one->peaks);
        }
    }
}

etawake_code field_modes_check(const etawake_plasma *plasma, uint64_t work_limit,
                               etawake_growth *growth, etawake_error *error)
{
    field_search search = {.work = plasma_work(plasma, work_limit, CANCEL_INTERVAL),
                           .symmetric = !plasma->off_axis,
                           .axes = plasma->off_axis ? WAVE_AXES : WAVE_AXES - 1,
                           .undecided = true};
    search.work.weight = WORK_OF_W;
    space_medium_make(plasma, 0.0, isa_default(), &search.medium);
    streams_find(&search.medium, &search.streams);
    measure(&search);
    for (int limit = FIRST_DEPTH; limit <= MAX_DEPTH && search.undecided && goes_on(&search);
         limit *= 2) {
        search_modes(&search, limit);
    }
    if (search.grows) {
        describe_fastest(&search, work_limit / FASTER_WORK_PART, growth);
        return ETAWAKE_UNSTABLE;
    }
    if (search.work.cancelled) {
        return cancel_failure(error);
    }
    if (search.undecided || !work_remains(&search.work)) {
        etawake_growth doubted;
        describe(&search, search.found, &doubted);
        return growth_undecided(plasma, &doubted, error);
    }
    return ETAWAKE_OK;
}
