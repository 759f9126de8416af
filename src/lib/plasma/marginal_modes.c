/* Short waves are damped. So if any mode grows, then at some larger k it is marginal: D = k^2 + P
 * vanishes at a real omega. The search is for such a zero, in the space of phase speed, wavenumber
 * and direction. Boxes are halved until D provably misses zero in them, and where a zero is likely
 * the root is followed into the complex plane. Only a root that grows makes the plasma unstable.
 *
 * At a fixed phase speed, P depends on k only through nu/k. So a weak beam, which drives a narrow
 * band of k, is no narrower here than its own distribution.
 *
 * A magnetised species resonates at each cyclotron harmonic, whatever k_perp is. There the boxes
 * follow k_x in place of k, and are first halved until no harmonic can hide in them. Waves
 * that its harmonics may feed without any drift are left to field_modes.c.
 *
 * The same argument serves any region of the omega plane that short waves do not reach: a wave that
 * lies in it has a shorter one on its border. So the search can run along Im omega = a rate, for
 * waves that grow faster, or along the sides of a wedge, for those that stand beside a charge. */
#include <math.h>
#include <stdlib.h>

#include "math/zero_box.h"
#include "plasma/dielectric.h"
#include "plasma/growth_text.h"
#include "plasma/harmonics.h"
#include "plasma/scales.h"
#include "plasma/stability.h"

/* The axes, and the first boxes' sides along them. P changes on a scale of 1 along each. */
enum { SPEED, WAVELENGTH, ANGLE };
static const double FIRST_SIDE[BOX_AXES] = {1.4, 2.8, 1.4};

/* The speeds run above the real axis, so that undamped modes show through rounding: by this part of
 * the drifts' spread, but by no more than the second part of the scale on which P changes. */
#define LIFT 1e-12
#define LARGEST_LIFT 1e-4

/* However rarely a species collides, a stream through it drives waves of k ~ nu/v_th, which grow at
 * a rate of up to about nu/5. So that the verdict tends to Penrose's with nu, growth is let pass if
 * it is slower than the first part of the plasma frequency, in a wave whose frequency is below the
 * second. That holds only while every collision rate is below the second part too, and not for a
 * field-driven flow, which has no collisionless limit. */
#define SLOW_GROWTH 2e-7
#define SLOW_WAVE 1e-4

/* The search ends this far below the least wavenumber at which collisions shape the response. */
#define LONG_WAVE_MARGIN 0.01

/* A field-driven response is computed in the gas's frame, and loses these digits near its drift. */
#define GAS_FRAME_ROUNDING 1e-8

/* One sign's terms outweigh the other's throughout a box if their balance is this at each
 * sample. */
#define DECISIVE_BALANCE 0.8

/* At a root, D has fallen to this part of the size of its terms in the box. */
#define ROOT_RESIDUAL 1e-9

/* The wedge holds the waves whose frequency at the charge is below this part of their rate. Two
 * equal streams grow at one phase speed only, which a bare ray would meet only by chance. */
#define WEDGE_SLOPE 0.1

/* Its sides begin this far below the real axis, in the scale on which P changes. Rounding cannot
 * tell whether a wave that is damped less grows, and so on which side of the charge it lies. */
#define WEDGE_DEPTH 1e-9

/* A box on the wedge that is still in doubt after so many halvings is taken to hold a zero. */
enum { WEDGE_HALVINGS = 72 };

/* A box may be halved FIRST_DEPTH times, and if any needs more the search starts again with twice
 * that. So a plain instability is found before the work goes into a doubtful one. */
enum { FIRST_DEPTH = 12, MAX_DEPTH = 96, ROOT_STEPS = 16 };

enum { CANCEL_INTERVAL = 1 << 15 }; /* in the units of dielectric.cost */

/* A wave in the box has k, or with a field k_x, = exp(-place[WAVELENGTH]), tan(angle) = flatness
 * sinh(place[ANGLE]), and omega/k_x = drift + unit sinh(place[SPEED]), where `unit` has either
 * sign. On the wedge, the last term is multiplied by `lean` + i. */
typedef struct mode_box {
    double low[BOX_AXES];
    double high[BOX_AXES];
    double drift;
    double unit;
    double lean; /* 0 off the wedge */
} mode_box;

typedef struct mode {
    double k_x;
    double k_perp;
    double complex offset; /* of omega/k_x from the box's drift */
} mode;

typedef struct mode_search {
    dielectric medium;
    work_budget work;
    int drift_count;
    /* Of the humps, ascending, with the gas behind a field-driven flow. */
    double drifts[ETAWAKE_MAX_SPECIES * MAX_HUMPS + 1];
    double spread;
    double widest;
    double omega_p;
    double flatness;    /* the least v_th/v_th_perp */
    bool driven;        /* whether a species can feed waves that outrun every drift */
    bool drives_across; /* and has no field to keep it from moving across x */

    double ringing; /* the plasma frequency of those species that the streams outrun */
    bool strict;    /* whether no growth is let pass */
    bool lenient;   /* whether the search runs above the slow growth */
    double lifted;  /* the rate above which it runs, or up to which the wedge reaches */
    bool on_wedge;
    double tip; /* the speed of the charge, at which the wedge meets the real axis */
    int depth_limit;
    bool grows;
    bool undecided;
    bool slowly;       /* if it grows */
    plasma_wave found; /* that grows, or about which there is doubt */
} mode_search;

static bool goes_on(const mode_search *search)
{
    return !search->grows && work_remains(&search->work);
}

static plasma_wave wave_of(const mode_box *box, mode at)
{
    return (plasma_wave){{at.k_x, at.k_perp, 0.0}, box->drift, at.k_x * at.offset};
}

/* The imaginary part of omega/k_x that is let pass as slow. */
static double slow_growth(const mode_search *search, mode at)
{
    double quickness = hypot(at.k_x, at.k_perp) * search->spread / (SLOW_WAVE * search->ringing);
    return search->strict ? 0.0
                          : SLOW_GROWTH * search->ringing / (at.k_x * (1 + pow(quickness, 4)));
}

/* The imaginary part of omega/k_x at which the search runs. */
static double lift_at(const mode_search *search, const mode_box *box, mode at)
{
    double offset = fabs(creal(at.offset));
    double lift = 1 / (1 / (LIFT * (search->spread + offset)) +
                       1 / (LARGEST_LIFT * (fabs(box->unit) + offset)));
    return lift + search->lifted / at.k_x + (search->lenient ? slow_growth(search, at) : 0.0);
}

static void sample_modes(const mode_search *search, const mode_box *box,
                         mode modes[static BOX_SAMPLES])
{
    double offset[3];
    double k[3];
    double tangent[3];
    for (int n = 0; n < 3; n++) {
        double place[BOX_AXES];
        for (int axis = 0; axis < BOX_AXES; axis++) {
            place[axis] = box->low[axis] + (box->high[axis] - box->low[axis]) * n / 2;
        }
        offset[n] = box->unit * sinh(place[SPEED]);
        k[n] = exp(-place[WAVELENGTH]);
        tangent[n] = search->flatness * sinh(place[ANGLE]);
    }
    for (int n = 0; n < BOX_SAMPLES; n++) {
        double secant = sqrt(1 + tangent[n / 9] * tangent[n / 9]);
        double k_x = k[n / 3 % 3] / (plasma_has_field(&search->medium.plasma) ? 1.0 : secant);
        modes[n] = (mode){k_x, k_x * tangent[n / 9], offset[n % 3]};
        modes[n].offset = search->on_wedge ? offset[n % 3] * CMPLX(box->lean, 1.0)
                                           : offset[n % 3] + I * lift_at(search, box, modes[n]);
    }
}

/* D, at no more than BOX_SAMPLES modes. */
static void respond(mode_search *search, double drift, const mode *modes, int count,
                    sampled_modes *sampled)
{
    mode_batch batch;
    mode_batch_start(&batch, drift, true);
    for (int n = 0; n < count; n++) {
        mode_batch_add(&batch, modes[n].k_x, modes[n].k_perp, modes[n].k_x * modes[n].offset);
    }
    dielectric_respond(&search->medium, &batch);
    for (int n = 0; n < count; n++) {
        double square = creal(mode_batch_k_squared(&batch, n));
        sampled->k_x[n] = modes[n].k_x;
        sampled->k_perp[n] = modes[n].k_perp;
        sampled->phase_speed[n] = drift + creal(modes[n].offset);
        sampled->value[n] = square + mode_batch_response(&batch, n);
        sampled->part_size[n][0] = square + batch.size_re[n];
        sampled->part_size[n][1] = batch.size_im[n];
        sampled->size[n] = sampled->part_size[n][0] + sampled->part_size[n][1];
    }
    work_spend(&search->work, (uint64_t)count * search->medium.cost);
}

/* The secant method, at each of the box's nine wave vectors. */
static void follow_roots(mode_search *search, const mode_box *box,
                         const mode samples[static BOX_SAMPLES], const sampled_modes *sampled)
{
    enum { ROOTS = BOX_SAMPLES / 3 };
    mode roots[ROOTS];
    double complex steps[ROOTS];
    double complex before[ROOTS];
    for (size_t n = 0; n < ROOTS; n++) {
        roots[n] = samples[3 * n + 1];
        before[n] = sampled->value[3 * n + 1];
        steps[n] = I * fabs(creal(samples[2].offset - samples[0].offset)) / 4;
        roots[n].offset += steps[n];
    }
    for (int round = 0; round < ROOT_STEPS && goes_on(search); round++) {
        sampled_modes at_roots;
        respond(search, box->drift, roots, ROOTS, &at_roots);
        for (size_t n = 0; n < ROOTS && !search->grows; n++) {
            double complex value = at_roots.value[n];
            double complex step = value == before[n] ? 0.0 : steps[n] * value / (before[n] - value);
            double growth = cimag(roots[n].offset);
            if (growth > lift_at(search, box, roots[n]) && cabs(step) < 0.01 * growth &&
                cabs(value) < ROOT_RESIDUAL * sampled->size[3 * n + 1]) {
                search->grows = true;
                search->slowly = growth < slow_growth(search, roots[n]);
                search->found = wave_of(box, roots[n]);
            }
            double longest = (fabs(box->unit) + cabs(roots[n].offset)) / 2;
            steps[n] = cabs(step) <= longest ? step : longest * step / cabs(step);
            roots[n].offset += steps[n];
            before[n] = value;
        }
    }
}

/* Whether the terms of one sign rule the real or the imaginary part. This settles the tails of a
 * Maxwellian, which fall too fast for box_judge. */
static bool is_one_sided(const sampled_modes *sampled)
{
    int sides[2] = {0, 0};
    for (int n = 0; n < BOX_SAMPLES; n++) {
        const double parts[2] = {creal(sampled->value[n]), cimag(sampled->value[n])};
        for (int part = 0; part < 2; part++) {
            double enough = DECISIVE_BALANCE * sampled->part_size[n][part];
            sides[part] += (parts[part] > enough) - (parts[part] < -enough);
        }
    }
    return abs(sides[0]) == BOX_SAMPLES || abs(sides[1]) == BOX_SAMPLES;
}

/* How often a box has been halved: for its harmonics, and otherwise. */
typedef struct box_depth {
    int forced;
    int doubted;
} box_depth;

/* Returns the axis along which to halve the box, and counts that halving, or -1 if there is no more
 * to learn from it. */
static int examine(mode_search *search, const mode_box *box, box_depth *halvings)
{
    mode modes[BOX_SAMPLES];
    sampled_modes sampled;
    sample_modes(search, box, modes);
    int depth = halvings->doubted;
    /* The first boxes are finite in number, so they need no limit. */
    if (depth + halvings->forced == 0) {
        search->work.limit += BOX_SAMPLES * search->medium.cost;
    }
    respond(search, box->drift, modes, BOX_SAMPLES, &sampled);
    int hidden = harmonics_hidden(&search->medium.plasma, &sampled);
    if (hidden >= 0) {
        search->found = search->undecided ? search->found : wave_of(box, modes[BOX_SAMPLES / 2]);
        search->undecided |= ++halvings->forced == MAX_DEPTH;
        return halvings->forced < MAX_DEPTH ? hidden : -1;
    }
    halvings->doubted++;
    if (is_one_sided(&sampled)) {
        return -1;
    }
    box_verdict verdict = box_judge(BOX_AXES, sampled.value, sampled.size);
    if (verdict.clear) {
        return -1;
    }
    if (!search->undecided) {
        search->found = wave_of(box, modes[BOX_SAMPLES / 2]);
    }
    if (search->on_wedge) {
        search->grows = depth == WEDGE_HALVINGS;
        return search->grows ? -1 : verdict.axis[depth % 2];
    }
    /* Symmetry can put the zeros on a face, where no part changes sign however small the box. */
    bool stubborn = depth == search->depth_limit && depth > FIRST_DEPTH;
    if (stubborn || (verdict.likely && depth % BOX_AXES == 0)) {
        follow_roots(search, box, modes, &sampled);
    }
    search->undecided |= depth == search->depth_limit;
    return depth < search->depth_limit ? verdict.axis[depth % 2] : -1;
}

static void search_box(mode_search *search, const mode_box *box, box_depth depth)
{
    int axis = goes_on(search) ? examine(search, box, &depth) : -1;
    for (int half = 0; half < 2 && axis >= 0; half++) {
        mode_box part = *box;
        (half == 0 ? part.high : part.low)[axis] = (box->low[axis] + box->high[axis]) / 2;
        search_box(search, &part, depth);
    }
}

/* Makes the box part `index` of those that cover a range along an axis. False past the last. */
static bool take_part(mode_box *box, int axis, double low, double high, int index)
{
    double parts = fmax(ceil((high - low) / FIRST_SIDE[axis]), 1.0);
    box->low[axis] = low + (high - low) * index / parts;
    box->high[axis] = low + (high - low) * (index + 1) / parts;
    return index < parts;
}

/* The least scale on which P changes with omega/k_x near a drift. Collisions narrow a response from
 * the thermal speed to that of diffusion, k v_th^2 / nu. */
static double finest_speed(const mode_search *search, double drift, double k, double u)
{
    const etawake_plasma *plasma = &search->medium.plasma;
    double finest = INFINITY;
    for (hump_walk at = {0}; plasma_next_hump(plasma, &at);) {
        const species_traits *species = &plasma->species[at.species].traits;
        bool magnetised = traits_are_magnetised(species);
        double rate = species->collision_rate;
        double core = hump_width(&at.hump, u);
        double width =
            magnetised ? core / (1 + rate / (k * u * core)) : core / (u * (1 + rate / (k * core)));
        if (species->driven) {
            width = fmax(width, GAS_FRAME_ROUNDING * fabs(species->drift));
            double rising = magnetised ? core + rate / (k * u) : (core + rate / k) / u;
            finest = fmin(finest, fmax(rising, fabs(drift)));
        }
        finest = fmin(finest, fmax(width, fabs(drift - at.hump.drift)));
        finest = fmin(finest, relief_detail(&at.hump.relief, u, fabs(drift - at.hump.drift)));
    }
    return finest;
}

static void search_wedge(mode_search *search, mode_box *box, double k, double u, double least_k_x)
{
    box->drift = search->tip;
    box->unit = finest_speed(search, box->drift, k, u);
    double top = asinh(search->lifted / (least_k_x * box->unit));
    for (int side = -1; side <= 1; side += 2) {
        box->lean = side * WEDGE_SLOPE;
        for (int part = 0; goes_on(search) && take_part(box, SPEED, -WEDGE_DEPTH, top, part);
             part++) {
            search_box(search, box, (box_depth){0});
        }
    }
}

/* Each drift's boxes reach half way to the next. Beyond the outermost, every species that is not
 * driven absorbs; with one that is, they go on to where |P| is well below k^2, or to where its
 * tail, exp(-v/drift), is below rounding. */
static void search_speeds(mode_search *search, mode_box *box)
{
    double k = exp(-box->high[WAVELENGTH]);
    double most_u = 1 / hypot(1.0, search->flatness * sinh(box->low[ANGLE]));
    double least_u = 1 / hypot(1.0, search->flatness * sinh(box->high[ANGLE]));
    double outside =
        36 * search->spread + 9 * search->widest / (search->drives_across ? least_u : 1.0);
    if (plasma_has_field(&search->medium.plasma)) {
        if (k * sqrt(1 / (most_u * most_u) - 1) > search->medium.k_top) {
            return;
        }
        k /= most_u;
    } else {
        outside =
            fmin(outside, 4 * (search->spread + (search->omega_p / k + search->widest) / least_u));
    }
    if (search->on_wedge) {
        search_wedge(search, box, k, most_u, k * least_u);
        return;
    }
    for (int n = 0; n < search->drift_count; n++) {
        box->drift = search->drifts[n];
        double finest = finest_speed(search, box->drift, k, most_u);
        for (int next = n - 1; next <= n + 1; next += 2) {
            bool inner = next >= 0 && next < search->drift_count;
            double reach = inner            ? fabs(search->drifts[next] - box->drift) / 2
                           : search->driven ? outside
                                            : 0.0;
            box->unit = (next - n) * finest;
            for (int part = 0; reach > 0.0 && goes_on(search) &&
                               take_part(box, SPEED, 0.0, asinh(reach / finest), part);
                 part++) {
                search_box(search, box, (box_depth){0});
            }
        }
    }
}

/* With V the largest speed, streams resonate down to k = omega_p/V and diffuse down to nu v_th/V^2.
 * In longer waves a collisional species has P = i omega_p^2 k / (nu V), which fades beside the
 * others' omega_p^2/V^2, and below that nothing changes. */
double marginal_least_wavenumber(const dielectric *medium, double fastest)
{
    double weakest = INFINITY;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *species = &medium->plasma.species[n].traits;
        weakest = fmin(weakest, species->omega_p + species->k_static * fastest);
    }
    double least = weakest;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *species = &medium->plasma.species[n].traits;
        double rate = species->collision_rate;
        if (traits_are_magnetised(species)) {
            least = fmin(least, species->omega_c);
        }
        if (rate > 0.0) {
            double share = weakest / species->omega_p;
            least = fmin(least, rate * fmin(medium->narrowest / fastest, share * share));
            least = fmin(least, weakest * weakest / rate);
        }
    }
    return LONG_WAVE_MARGIN * least / fastest;
}

static void search_modes(mode_search *search)
{
    const dielectric *medium = &search->medium;
    double least = marginal_least_wavenumber(medium, search->spread + search->widest);
    double tangent = plasma_has_field(&medium->plasma)
                         ? medium->k_top / least
                         : search->spread / (SCREENING_WIDTH * medium->narrowest);
    double shortest = -log(medium->k_top);
    double longest = -log(least);
    mode_box box = {0};
    for (int row = 0; take_part(&box, ANGLE, 0.0, asinh(tangent / search->flatness), row); row++) {
        for (int column = 0;
             goes_on(search) && take_part(&box, WAVELENGTH, shortest, longest, column); column++) {
            search_speeds(search, &box);
        }
    }
}

static void search_ever_deeper(mode_search *search)
{
    search->grows = false;
    search->undecided = true;
    for (int limit = FIRST_DEPTH; limit <= MAX_DEPTH && search->undecided && goes_on(search);
         limit *= 2) {
        search->depth_limit = limit;
        search->undecided = false;
        search_modes(search);
    }
}

static void add_drift(mode_search *search, double drift)
{
    int at = 0;
    while (at < search->drift_count && search->drifts[at] < drift) {
        at++;
    }
    if (at == search->drift_count || search->drifts[at] > drift) {
        for (int n = search->drift_count++; n > at; n--) {
            search->drifts[n] = search->drifts[n - 1];
        }
        search->drifts[at] = drift;
    }
}

static void measure_species(mode_search *search)
{
    const etawake_plasma *plasma = &search->medium.plasma;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *species = &plasma->species[n].traits;
        for (int hump = 0; hump < species->humps; hump++) {
            add_drift(search, species_hump(&plasma->species[n], hump).drift);
        }
        const double least_u = 0.05; /* beyond it, waves are as good as across x */
        for (int side = -1; side <= 1 && !relief_is_plain(&species->relief); side += 2) {
            add_drift(search, species->drift + side * relief_peak_reach(&species->relief, least_u));
        }
        if (species->driven) {
            add_drift(search, 0.0);
            search->driven = true;
            search->drives_across |= !traits_are_magnetised(species);
        }
        search->omega_p = hypot(search->omega_p, species->omega_p);
    }
    search->widest = plasma_speed_ranges(plasma, 1.0).widest;
    search->spread = search->drifts[search->drift_count - 1] - search->drifts[0];
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *species = &plasma->species[n].traits;
        double outrun =
            search->spread / fmax(search->spread, fmax(species->along, species->across));
        search->ringing = hypot(search->ringing, outrun * species->omega_p);
    }
    search->strict = search->driven;
    for (int n = 0; n < plasma->count; n++) {
        search->strict |= plasma->species[n].traits.collision_rate > SLOW_WAVE * search->ringing;
    }
    search->flatness = sqrt(plasma_layers_of(plasma, 0.0).rest);
}

static void begin(const etawake_plasma *plasma, uint64_t work_limit, mode_search *search)
{
    *search = (mode_search){.work = plasma_work(plasma, work_limit, CANCEL_INTERVAL)};
    dielectric_make(plasma, 0.0, isa_default(), &search->medium);
    measure_species(search);
}

static etawake_code conclude(const mode_search *search, const etawake_plasma *plasma,
                             etawake_growth *growth, etawake_error *error)
{
    double k_unit = search->medium.k_unit;
    if (search->grows) {
        const wave_medium medium = wave_medium_symmetric(&search->medium.plasma, search->spread);
        wave_describe(search->on_wedge ? search->found : wave_climb(&medium, search->found), k_unit,
                      growth);
        return ETAWAKE_UNSTABLE;
    }
    if (search->work.cancelled) {
        return cancel_failure(error);
    }
    if (search->undecided || !work_remains(&search->work)) {
        etawake_growth doubted;
        wave_describe(search->found, k_unit, &doubted);
        return growth_undecided(plasma, &doubted, error);
    }
    return ETAWAKE_OK;
}

etawake_code marginal_modes_check(const etawake_plasma *plasma, uint64_t work_limit,
                                  etawake_growth *growth, etawake_error *error)
{
    mode_search search;
    begin(plasma, work_limit, &search);
    if (search.spread == 0.0) {
        return ETAWAKE_OK; /* in the frame that the species share, only harmonics can feed a wave */
    }
    search_ever_deeper(&search);
    if (search.grows && search.slowly) {
        wave_describe(search.found, search.medium.k_unit, growth);
        search.lenient = true;
        search_ever_deeper(&search);
    }
    return conclude(&search, plasma, growth, error);
}

etawake_code marginal_modes_above(const etawake_plasma *plasma, double rate, etawake_growth *growth)
{
    mode_search search;
    begin(plasma, MARGINAL_MODES_WORK_LIMIT, &search);
    search.lifted = rate / search.medium.k_unit;
    search_ever_deeper(&search);
    return conclude(&search, plasma, growth, NULL);
}

etawake_code marginal_modes_standing(const etawake_plasma *plasma, double speed, double rate)
{
    mode_search search;
    begin(plasma, MARGINAL_MODES_WORK_LIMIT, &search);
    search.lifted = rate / search.medium.k_unit;
    search.on_wedge = true;
    search.tip = speed;
    search_modes(&search);
    return conclude(&search, plasma, &(etawake_growth){0}, NULL);
}

double marginal_ringing(const etawake_plasma *plasma)
{
    mode_search search;
    begin(plasma, 0, &search);
    return search.ringing * search.medium.k_unit;
}
