#include "solver/oblique/meridian.h"

#include "models/response.h"
#include "plasma/symmetry.h"
#include "solver/oblique/node_eta.h"
#include "solver/romberg/ring_place.h"
#include "solver/romberg/tableau.h"

/* Below this part of the size of Phi's terms, a model's Im P may have lost its digits.
 */
#define UNSURE_DAMPING 1e-13

/* The rounding of Phi over the size of its terms, and that of h over its height. */
#define ROUNDING (2 * DBL_EPSILON)

/* A step from |beta t| below the first to above the second passes over the scale on which h
 * changes. */
#define BEFORE_DECAY 2.0
#define AFTER_DECAY 12.0

/* A species responds as if its own axis were x, to a wave of omega = n.V. Returns that. */
VECTOR_INLINE vreal set_mode(const meridian *line, int species, vreal sine, vreal cosine,
                             mode_vectors *modes, int n)
{
    vector3 flow = line->flow[species];
    vector3 axis = line->axis[species];
    vreal aside = cosine * axis.x - sine * axis.y;
    modes->k_x[n].re = sine * axis.x + cosine * axis.y;
    modes->k_perp_squared[n] = aside * aside + axis.z * axis.z;
    return modes->omega[n].re = sine * flow.x + cosine * flow.y;
}

/* Streams that pass the wave both ways have their damping weighed in logarithms. */
static void weigh_damping(const meridian *line, vbits unsure, int at, meridian_nodes *nodes)
{
    for (int lane = 0; lane < LANES; lane++) {
        if (unsure[lane] != 0) {
            etawake_plasma seen;
            plasma_project(line->plasma, line->speed, meridian_direction(line, nodes, at + lane),
                           &seen);
            nodes->im[at + lane] =
                copysign(nodes->im[at + lane], plasma_damping_balance(&seen, 0.0, 1.0));
        }
    }
}

/* A species' term from its table, at the cosines omega/|flow|. Adds the size that sets its error.
 */
static void look_up(const response_table *table, double flow, mode_vectors *modes, vreal *sizes)
{
    const response_panel *last = table->panels + table->count - 1;
    for (int n = 0; n < modes->count; n++) {
        vreal u = vmin(vabs(modes->omega[n].re) * (1 / flow), vsplat(1.0));
        const node_lanes at = {u, 1.0 - u, {0}};
        vcomplex term = vc_splat(0.0);
        vreal size = vsplat(0.0);
        vbits left = ~(vbits){0};
        for (const response_panel *panel = table->panels; vany(left); panel++) {
            vbits here = panel < last ? left & vless(u, vsplat(panel->high.u)) : left;
            if (vany(here)) {
                term = vc_select(here, panel_response(panel, place_in(panel, &at)), term);
                size = vselect(here, vsplat(panel->term_size), size);
                left &= ~here;
            }
        }
        modes->term[n] = (vcomplex){term.re, vflip(vabs(term.im), modes->omega[n].re)};
        modes->size[n] = (vcomplex){vabs(term.re), vabs(term.im)};
        sizes[n] += size * (table->noise / ROUNDING);
    }
}

static void respond_from(const meridian *line, int first, int count, meridian_nodes *nodes)
{
    mode_vectors modes;
    modes.count = count / LANES;
    modes.precise = false;
    modes.real = true;
    vcomplex sum[MODE_VECTORS];
    vreal size[MODE_VECTORS];
    vbits passes[2][MODE_VECTORS]; /* whether the wave outruns any species, and any outruns it */
    for (int n = 0; n < modes.count; n++) {
        modes.k_squared[n] = modes.inverse_k[n] = vc_splat(1.0);
        modes.k_x[n].im = modes.omega[n].im = size[n] = vsplat(0.0);
        sum[n] = vc_splat(0.0);
        passes[0][n] = passes[1][n] = (vbits){0};
    }
    for (int index = 0; index < line->plasma->count; index++) {
        const plasma_species *species = &line->plasma->species[index];
        for (int n = 0, at = first; n < modes.count && species->traits.kinetic; n++, at += LANES) {
            vreal omega = set_mode(line, index, vload(nodes->sine + at), vload(nodes->cosine + at),
                                   &modes, n);
            passes[0][n] |= vless(vsplat(0.0), omega);
            passes[1][n] |= vless(omega, vsplat(0.0));
        }
        modes.frame = species->traits.drift;
        modes.traits = &species->traits;
        if (line->tables != NULL && line->tables[index].count > 0) {
            look_up(&line->tables[index], traits_flow_speed(&species->traits, line->speed), &modes,
                    size);
        } else {
            KERNEL(models)[species->model]->respond(&species->parameters, &modes);
        }
        for (int n = 0; n < modes.count; n++) {
            sum[n] = vc_add(sum[n], modes.term[n]);
            vcomplex own = mode_size(&modes, n);
            size[n] += own.re + own.im;
        }
    }
    for (int n = 0, at = first; n < modes.count; n++, at += LANES) {
        vreal damping = vabs(sum[n].im);
        vbits unsure = vless(damping, UNSURE_DAMPING * size[n]) & vless(sum[n].re, vsplat(0.0));
        sum[n].im = vselect(unsure, vselect(passes[1][n], -damping, damping), sum[n].im);
        vc_store(nodes->re + at, nodes->im + at, sum[n]);
        vstore(nodes->size + at, size[n]);
        vstore(nodes->norm + at, vc_norm(sum[n]));
        if (vany(unsure & passes[0][n] & passes[1][n])) {
            weigh_damping(line, unsure & passes[0][n] & passes[1][n], at, nodes);
        }
    }
}

static void respond(const meridian *line, const double *latitudes, int count, meridian_nodes *nodes)
{
    nodes->count = count;
    for (int at = 0; at < count; at += LANES) {
        vreal latitude = vload(latitudes + at);
        vstore(nodes->sine + at, vsin_near_zero(latitude, false));
        vstore(nodes->cosine + at, vsin_near_zero(PI / 2 - vabs(latitude), false));
    }
    for (int first = 0; first < count; first += MODE_BATCH) {
        respond_from(line, first, count - first < MODE_BATCH ? count - first : MODE_BATCH, nodes);
    }
    nodes->norm[count] = nodes->norm[count - 1];
    vbits steep = {0};
    for (int at = 0; at < count; at += LANES) {
        vreal norm = vload(nodes->norm + at);
        vreal next = vload(nodes->norm + at + 1);
        steep |= vless(SHARP_DIP * vmin(norm, next), vmax(norm, next));
    }
    nodes->steep = vany(steep);
}

/* What the check of a pass's resolution needs of each node. The last is there twice. */
typedef struct node_marks {
    double size[MAX_PASS + 1];  /* |beta| */
    double reach[MAX_PASS + 1]; /* |beta t| */
    double phase[MAX_PASS + 1];
    double decay[MAX_PASS + 1]; /* of the wave; 0 on the side that has none */
} node_marks;

/* As in a ring, beta is taken into the first quadrant, and t is negated if that conjugates it. */
typedef struct beta_lanes {
    vreal size;
    vcomplex turn;
    vreal t;
    vreal noise; /* of Phi, over its modulus */
} beta_lanes;

VECTOR_INLINE beta_lanes lanes_at(const wake_point *point, const meridian_nodes *nodes, int at)
{
    vcomplex phi = vc_load(nodes->re + at, nodes->im + at);
    vreal noise = ROUNDING * vload(nodes->size + at);
    vreal modulus = vmax(vquick_root(vc_norm(phi)), noise);
    vreal greater = 0.5 * (modulus + vabs(phi.re));
    vreal inverse = 1.0 / vquick_root(modulus * greater);
    vreal larger = greater * inverse;
    vreal smaller = 0.5 * vabs(phi.im) * inverse;
    vbits left = vless(phi.re, vsplat(0.0));
    vreal t = vload(nodes->sine + at) * point->unit.x + vload(nodes->cosine + at) * point->unit.y;
    return (beta_lanes){point->r * vquick_root(modulus),
                        {vselect(left, smaller, larger), vselect(left, larger, smaller)},
                        vflip(t, phi.im),
                        noise * vreciprocal_bound(modulus)};
}

VECTOR_INLINE void add_class(double classes[static NODE_CLASSES], int at, vreal term)
{
    vstore(classes + at % NODE_CLASSES, vload(classes + at % NODE_CLASSES) + term);
}

enum { PASS_VECTORS = MAX_PASS / LANES };

/* A pass is taken through each stage in turn. One long loop would wait on its roots and
 * divisions. */
typedef struct pass_lanes {
    int count;
    beta_lanes node[PASS_VECTORS];
    node_eta eta[PASS_VECTORS];
} pass_lanes;

static void place_nodes(const wake_point *point, const meridian_nodes *nodes, pass_lanes *lanes,
                        node_marks *marks)
{
    lanes->count = nodes->count / LANES;
    for (int n = 0, at = 0; n < lanes->count; n++, at += LANES) {
        lanes->node[n] = lanes_at(point, nodes, at);
    }
    for (int n = 0, at = 0; n < lanes->count; n++, at += LANES) {
        const beta_lanes *node = &lanes->node[n];
        node_eta *eta = &lanes->eta[n];
        eta->reach = vmax(node->size * vabs(node->t), vsplat(TINY));
        eta->turn = node->turn;
        eta->angle = vangle(node->turn.re, node->turn.im);
        vstore(marks->size + at, node->size);
        vstore(marks->reach + at, eta->reach);
        vstore(marks->phase + at, node->size * node->turn.im * node->t);
    }
}

VECTOR_INLINE vbits is_behind(const beta_lanes *node)
{
    return (vbits){0} - ((vbits)node->t >> 63);
}

static void sum_nodes(const wake_point *point, const arc_pass *pass, const meridian_nodes *nodes,
                      const pass_lanes *lanes, arc_sums *sums, node_marks *marks)
{
    vreal errors[ERROR_KINDS] = {0};
    for (int n = 0, at = 0; n < lanes->count; n++, at += LANES) {
        const beta_lanes *node = &lanes->node[n];
        const node_eta *eta = &lanes->eta[n];
        vcomplex wave = vc_splat(0.0);
        vreal decay = vsplat(0.0);
        if (vany(is_behind(node))) {
            decay = vkeep(is_behind(node), eta->decay);
            wave = vc_multiply(vc_times(eta->phase, -PI * decay), node->turn);
        }
        vstore(marks->decay + at, decay);
        vreal cosine = vload(nodes->cosine + at);
        vreal weight = vload(pass->weight + at) * cosine * node->size * (1 / (PI * PI));
        vreal noise = node->noise * (eta->rest + PI * decay * (1.0 + eta->reach));
        add_class(sums->classes[0], at, weight * (vflip(eta->smooth[0], node->t) + wave.re));
        errors[POTENTIAL] += weight * (point->level->series_error[POTENTIAL] * eta->rest + noise);
        if (point->field) {
            weight *= node->size;
            vreal slope = vflip(-weight * (eta->smooth[1] + vc_multiply(wave, node->turn).re),
                                vload(nodes->im + at));
            add_class(sums->classes[1], at, slope * vload(nodes->sine + at));
            add_class(sums->classes[2], at, slope * cosine);
            errors[FIELD] += weight * (point->level->series_error[FIELD] * eta->rest + noise);
        }
    }
    sums->error[POTENTIAL] = vsum(errors[POTENTIAL]);
    sums->error[FIELD] = vsum(errors[FIELD]);
}

VECTOR_INLINE vreal larger_of_two(const double *values)
{
    return vmax(vload(values), vload(values + 1));
}

/* Each node is set against the next. A wave whose phase steps too far counts in full as error. */
static void check_steps(const wake_point *point, const arc_pass *pass, const meridian_nodes *nodes,
                        const node_marks *marks, arc_sums *sums, meridian_waves *waves)
{
    double per_level = pass->first ? 1.0 : 0.5;
    vreal unresolved[ERROR_KINDS] = {0};
    vreal heights[ERROR_KINDS] = {0};
    vreal largest_step = vsplat(0.0);
    vreal largest_phase = vsplat(0.0);
    for (int at = 0; at < pass->count; at += LANES) {
        vreal size = larger_of_two(marks->size + at);
        vreal whole = size * vload(nodes->cosine + at) * (1 / PI);
        vreal height = whole * larger_of_two(marks->decay + at);
        vbits matters = vless(vsplat(point->negligible_wave[POTENTIAL]), height) |
                        vless(vsplat(point->negligible_wave[FIELD]), height * size);
        vreal phase = vload(marks->phase + at);
        vreal step = vkeep(matters, per_level * vabs(vload(marks->phase + at + 1) - phase));
        vreal nearer = vmin(vload(marks->reach + at), vload(marks->reach + at + 1));
        vbits leaps = vless(nearer, vsplat(BEFORE_DECAY)) &
                      vless(vsplat(AFTER_DECAY), per_level * larger_of_two(marks->reach + at));
        vreal weight = vload(pass->weight + at);
        vreal lost =
            weight * vselect(leaps, whole, vkeep(vless(vsplat(RESOLVED_PHASE_STEP), step), height));
        unresolved[POTENTIAL] += lost;
        unresolved[FIELD] += lost * size;
        heights[POTENTIAL] += vkeep(matters, weight * height);
        heights[FIELD] += vkeep(matters, weight * height * size);
        largest_step = vmax(largest_step, step);
        largest_phase = vmax(largest_phase, vkeep(matters, vabs(phase)));
        vstore(waves->matters + at, vkeep(matters, vsplat(1.0)));
    }
    for (int kind = 0; kind <= (int)point->field; kind++) {
        sums->unresolved[kind] = vsum(unresolved[kind]);
        waves->height[kind] = vsum(heights[kind]);
    }
    sums->largest_phase_step = vlargest(largest_step);
    waves->largest_phase = vlargest(largest_phase);
}

static void sum_wake(const wake_point *point, const arc_pass *pass, const meridian_nodes *nodes,
                     arc_sums *sums, meridian_waves *waves)
{
    node_marks marks;
    pass_lanes lanes;
    place_nodes(point, nodes, &lanes, &marks);
    for (int first = 0; first < lanes.count; first += TOGETHER) {
        bool wavy = vany(is_behind(&lanes.node[first]) | is_behind(&lanes.node[first + 1]));
        node_eta_find(point->level, point->powers, point->field, wavy, &lanes.eta[first]);
    }
    sum_nodes(point, pass, nodes, &lanes, sums, &marks);
    double *const columns[] = {marks.size, marks.reach, marks.phase, marks.decay};
    for (size_t n = 0; n < sizeof columns / sizeof *columns; n++) {
        columns[n][pass->count] = columns[n][pass->count - 1];
    }
    waves->height[FIELD] = 0.0;
    check_steps(point, pass, nodes, &marks, sums, waves);
}

static double phase_change(const wake_point *point, const wake_point *moved,
                           const meridian_nodes *nodes, const meridian_nodes *beside,
                           const meridian_waves *waves)
{
    vreal largest = vsplat(0.0);
    for (int at = 0; at < nodes->count; at += LANES) {
        beta_lanes here = lanes_at(point, nodes, at);
        beta_lanes there = lanes_at(moved, beside, at);
        vreal change = there.size * there.turn.im * there.t - here.size * here.turn.im * here.t;
        largest = vmax(largest, vabs(change) * vload(waves->matters + at));
    }
    return vlargest(largest);
}

const meridian_kernels KERNEL(meridian_kernels) = {respond, sum_wake, phase_change};
