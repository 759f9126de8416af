/* The search for a growing mode that a magnetic field brings about: through the harmonics of a
 * species that is hotter across it, or through a flow that crosses it.
 *
 * As in marginal_modes.c, boxes are divided until D = k^2 + P misses zero in them just above the
 * real axis, and where a zero is likely its root is followed. Here the axes are the components of k
 * and the frequency itself, along which a harmonic lies still. The frequency is measured in the
 * frame of the stream whose resonance is being resolved. Shells of k are searched from the longest
 * waves on, since those meet the fewest harmonics. */
#include "plasma/field_samples.h"
#include "plasma/growth_text.h"
#include "plasma/harmonics.h"
#include "plasma/stability.h"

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

/* The box's axes, in the order of field_samples.h. A symmetric plasma needs only the first three.
 */
static const int SAMPLED_AXES[MAX_BOX_AXES] = {FREQUENCY, K_ALONG, K_FIRST, K_SECOND};

/* In the units of dielectric.cost. */
enum { COST_OF_VIEW = 8 };

typedef struct field_search {
    field_sampler sampler;
    int depth_limit;
    bool grows;
    bool undecided;
    plasma_wave found; /* that grows, or about which there is doubt */
    int found_frame;
} field_search;

static bool goes_on(const field_search *search)
{
    return !search->grows && work_remains(&search->sampler.work);
}

/* ---- One box ---- */

static void note_wave(field_search *search, plasma_wave wave)
{
    search->found = wave;
    search->found_frame = search->sampler.frame;
}

static void note_doubt(field_search *search, const wave_box *box)
{
    if (!search->undecided) {
        search->found.k =
            wave_box_k(box, sampler_middle(box->side[K_ALONG]), sampler_middle(box->side[K_FIRST]),
                       sampler_middle(box->side[K_SECOND]));
    }
}

/* At every other wave vector of the samples, which takes in the corners. */
static void follow_roots(field_search *search, const wave_box *box, const space_waves *waves)
{
    const wave_medium medium = sampler_wave_medium(&search->sampler);
    for (int n = waves->count - 2; n > 0 && goes_on(search); n -= 6) {
        plasma_wave wave = {waves->k[n], 0.0,
                            waves->omega[n] + I * range_length(box->side[FREQUENCY]) / 4};
        if (wave_find_root(&medium, &wave) >
            sampler_lift(&search->sampler, wave.k, creal(wave.omega))) {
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
    return k * k + search->sampler.screening;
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
    for (int n = 0; n < search->sampler.streams.count; n++) {
        stream_view own = view->of[n] =
            stream_view_of(&search->sampler.streams, n, box, search->sampler.lift);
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
    view->is_idle = most < least || all_screen || fabs(signs) == search->sampler.streams.count ||
                    (search->sampler.symmetric && !view->may_feed);
    work_spend(&search->sampler.work, COST_OF_VIEW * (uint64_t)search->sampler.streams.count);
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
    wave_box aligned = wave_box_aligned(&search->sampler.streams, index, box, axis);
    double growth = range_length(aligned.side[axis]) / range_length(box->side[axis]);
    bool serves =
        growth > 1.0 && wave_box_wavenumbers(&aligned).low > wave_box_wavenumbers(box).low / 2;
    double least = serves ? least_screening(search, &aligned) : 0.0;
    for (int n = 0; n < search->sampler.streams.count && serves; n++) {
        stream_view view =
            stream_view_of(&search->sampler.streams, n, &aligned, search->sampler.lift);
        if (n == index) {
            view.bulk.lack.ratio = axis == FREQUENCY ? 0.0 : view.bulk.lack.in_width;
            view.harmonics.lack.ratio = axis == FREQUENCY ? 0.0 : view.harmonics.lack.in_width;
        }
        serves = !is_coarse(view.bulk, least) && !is_coarse(view.harmonics, least);
        work_spend(&search->sampler.work, COST_OF_VIEW);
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
static void find_balances(const field_samples *found, int count,
                          double balances[static 2][MAX_BOX_SAMPLES])
{
    for (int n = 0; n < count; n++) {
        balances[0][n] = creal(found->value[n]) / found->size[0][n];
        balances[1][n] = found->size[1][n] > 0.0 ? cimag(found->value[n]) / found->size[1][n] : 0.0;
    }
}

static bool hides_harmonics(const box_view *view, const field_samples *found, int count)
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
                 const field_samples *found, box_depth *depth)
{
    double sizes[MAX_BOX_SAMPLES];
    for (int n = 0; n < waves->count; n++) {
        sizes[n] = found->size[0][n] + found->size[1][n];
    }
    box_verdict verdict = box_judge(search->sampler.axes, found->value, sizes);
    if (verdict.clear) {
        return -1;
    }
    note_doubt(search, box);
    int doubted = depth->doubted++;
    bool is_last = doubted == search->depth_limit;
    if ((is_last && doubted > FIRST_DEPTH) ||
        (verdict.likely && doubted % search->sampler.axes == 0)) {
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
    field_samples found;
    double balances[2][MAX_BOX_SAMPLES];
    sampler_lay_waves(&search->sampler, box, &waves);
    sampler_respond(&search->sampler, &waves, view.may_feed, &found);
    find_balances(&found, waves.count, balances);
    if (view.hiding >= 0 && hides_harmonics(&view, &found, waves.count)) {
        return range_scale(range_of(balances[1], waves.count), view.damping).low > DAMPED_BALANCE
                   ? -1
                   : divide_for(search, box, view.hiding, view.of[view.hiding].harmonics.lack,
                                depth);
    }
    if (box_keeps_sign(search->sampler.axes, balances[0]) ||
        box_keeps_sign(search->sampler.axes, balances[1])) {
        return -1;
    }
    return judge(search, box, &waves, &found, depth);
}

/* ---- The search ---- */

static double place_to_divide(value_range side)
{
    return side.low * side.high > 0.0            ? sampler_middle(side)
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
    for (int n = 0; n < search->sampler.streams.count; n++) {
        fastest = fmax(fastest, harmonics_fastest_fed(search->sampler.streams.items[n].own));
    }
    fastest += 2 * k * search->sampler.spread;
    int components = search->sampler.axes - 1;
    const bool has_sign[WAVE_AXES] = {false, !search->sampler.symmetric,
                                      !search->sampler.medium.mirrored,
                                      search->sampler.spread > 0.0};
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
    for (int n = 0; n < search->sampler.streams.count; n++) {
        stream_view view = stream_view_of(&search->sampler.streams, n, &all, search->sampler.lift);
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
    const dielectric *medium = &search->sampler.medium.still;
    double fastest = search->sampler.spread + plasma_speed_ranges(&medium->plasma, 1.0).widest;
    double least = marginal_least_wavenumber(medium, fastest);
    int shells = (int)ceil(log(largest_wavenumber(search) / least) / log(SHELL_RATIO));
    search->depth_limit = depth_limit;
    search->grows = search->undecided = false;
    for (int shell = 1; shell <= shells && goes_on(search); shell++) {
        search_shell(search, least * pow(SHELL_RATIO, shell),
                     coldest_stream(&search->sampler.streams));
    }
}

/* In the caller's axes and frame. */
static void describe(const field_search *search, plasma_wave wave, etawake_growth *growth)
{
    wave.omega -= vector_dot(wave.k, search->sampler.streams.items[search->found_frame].flow);
    wave.k = axes_compose(&search->sampler.medium.axes, wave.k);
    wave_describe(wave, search->sampler.medium.still.k_unit, growth);
}

/* The first wave that is found is a long one, and may grow far more slowly than another branch. */
static void describe_fastest(field_search *search, uint64_t work, etawake_growth *growth)
{
    const wave_medium medium = sampler_wave_medium(&search->sampler);
    search->sampler.work.limit = search->sampler.work.spent + work;
    for (int round = 0; round < MAX_FASTER_MODES && search->grows; round++) {
        sampler_take_frame(&search->sampler, search->found_frame);
        plasma_wave fastest = wave_climb(&medium, search->found);
        describe(search, fastest, growth);
        search->sampler.lift = FASTER * cimag(fastest.omega);
        search_modes(search, FIRST_DEPTH);
    }
}

etawake_code field_modes_check(const etawake_plasma *plasma, uint64_t work_limit,
                               etawake_growth *growth, etawake_error *error)
{
    field_search search = {.undecided = true};
    sampler_make(plasma, work_limit, &search.sampler);
    for (int limit = FIRST_DEPTH; limit <= MAX_DEPTH && search.undecided && goes_on(&search);
         limit *= 2) {
        search_modes(&search, limit);
    }
    if (search.grows) {
        describe_fastest(&search, work_limit / FASTER_WORK_PART, growth);
        return ETAWAKE_UNSTABLE;
    }
    if (search.sampler.work.cancelled) {
        return cancel_failure(error);
    }
    if (search.undecided || !work_remains(&search.sampler.work)) {
        etawake_growth doubted;
        describe(&search, search.found, &doubted);
        return growth_undecided(plasma, &doubted, error);
    }
    return ETAWAKE_OK;
}
