/* A distribution from a table. Its state is the sum of Gaussians that fit/fit.h makes of that, and
 * its response is the sum of theirs. */
#include "fit/fit.h"
#include "models/response.h"

/* Its sign turns the table round, as a mirror does. */
static const model_parameter v_unit = {
    PARAMETER(v_unit),
    .dimension = DIMENSION_VELOCITY,
    .above = -LARGEST_PARAMETER,
    .zero = ZERO_IS_DEFAULT,
    .fallback = 1.0,
};

/* Below this phase speed, over the table's detail, Im P is in proportion to it. */
#define SLOW_WAVE 1e-5

static size_t state_size(const etawake_species *species)
{
    (void)species;
    return sizeof(table_fit);
}

static etawake_code fill_state(const etawake_species *species, void *state, etawake_error *error)
{
    if (species->f == NULL || (species->v != NULL) == (species->v_x != NULL) ||
        (species->v != NULL && species->v_perp != NULL)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "a table needs the array f, with v, with v_x, or with v_x and v_perp");
    }
    const table_columns columns = {species->v != NULL        ? LAYOUT_ISOTROPIC
                                   : species->v_perp != NULL ? LAYOUT_TWO_AXES
                                                             : LAYOUT_ALONG,
                                   species->rows, species->v != NULL ? species->v : species->v_x,
                                   species->v_perp, .values = species->f};
    if ((columns.layout == LAYOUT_ALONG) != (species->v_th_perp > 0.0)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "give v_th_perp with a table of v_x alone, and with no other kind of table");
    }
    table_fault fault;
    etawake_code code = fit_make(&columns, state, &fault);
    return code == ETAWAKE_OK ? code
           : fault.row == NO_ROW
               ? FAIL(error, code, "%s", fault.error.message)
               : FAIL(error, code, "at index %zu: %s", fault.row, fault.error.message);
}

/* A unit of the sum's speeds. */
static double speed_of(const etawake_species *species, const mixture *sum)
{
    return fabs(species->v_unit) * sum->unit;
}

/* With one axis, the speed across it stands for every measure of that direction. */
static speed_pair in_speeds(const etawake_species *species, const mixture *sum, speed_pair own)
{
    double unit = speed_of(species, sum);
    return (speed_pair){unit * own.along,
                        sum->layout == LAYOUT_ALONG ? species->v_th_perp : unit * own.across};
}

static species_traits traits(const etawake_species *species, const void *state)
{
    const mixture *sum = state;
    double unit = speed_of(species, sum);
    speed_pair width = in_speeds(species, sum, sum->width);
    speed_pair detail = in_speeds(species, sum, sum->detail);
    species_traits own = traits_kinetic(species, width.along);
    own.across = width.across;
    own.thermal_speed =
        unit * (sum->layout == LAYOUT_ISOTROPIC ? sum->screening : sum->spread.along);
    own.axis = (vector3){sum->layout != LAYOUT_ISOTROPIC, 0.0, 0.0};
    own.relief = (velocity_relief){.detail = detail,
                                   .peaks = {unit * sum->peaks.along, unit * sum->peaks.across},
                                   .extent = unit * sum->extent,
                                   .offset = species->v_unit * sum->unit * sum->mean,
                                   .lean = copysign(1.0, species->v_unit),
                                   .ahead = sum->layout == LAYOUT_ISOTROPIC
                                                ? 0.0
                                                : unit * fabs(sum->ends[species->v_unit > 0.0]),
                                   .free_angle = sum->ring_angle};
    own.drift += own.relief.offset;
    own.precision = DBL_EPSILON * sum->cancelling;
    own.cost = sum->nodes.count + 1;
    return own;
}

/* A node answers a wave with weight (k/q)^2 W((omega - k_x centre - k_perp offset)/q), where
 * q^2 = (k_x along)^2 + (k_perp across)^2. An isotropic table has k in place of k_x, and no k_perp.
 * This is the wave in those terms, and in the sum's own unit of speed. */
typedef struct wave_seen {
    vcomplex omega;
    vcomplex k_x;
    vreal k_perp;
    vreal thermal; /* k_perp v_th_perp */
} wave_seen;

/* A plasma that has been projected on a line has only real waves, along that. */
VECTOR_INLINE wave_seen see_wave(const etawake_species *species, const mode_vectors *modes, int n)
{
    const mixture *sum = modes->traits->state;
    double unit = speed_of(species, sum);
    double lean = modes->traits->relief.lean;
    wave_seen wave = {.omega = vc_scale(mode_omega(modes, n, modes->traits->drift, 0.0), 1 / unit)};
    if (sum->layout == LAYOUT_ISOTROPIC) {
        wave.omega = vc_multiply(wave.omega, modes->inverse_k[n]);
        wave.k_x = vc_splat(1.0);
        return wave;
    }
    vreal turned = modes->k_x[n].re * modes->k_x[n].re * ((1 - lean) * (1 + lean));
    wave.k_x = vc_scale(modes->k_x[n], lean);
    wave.k_perp = vsqrt(modes->k_perp_squared[n] + turned);
    wave.thermal = wave.k_perp * (species->v_th_perp / unit);
    return wave;
}

/* Of LANES nodes for one wave, or of one node for LANES waves. */
typedef struct node_lanes {
    vreal weight;
    vreal centre;
    vreal along;
    vreal offset;
    vreal across;
} node_lanes;

VECTOR_INLINE node_lanes nodes_from(const mixture_nodes *nodes, int n)
{
    return (node_lanes){vload(nodes->weight + n), vload(nodes->centre + n), vload(nodes->along + n),
                        vload(nodes->offset + n), vload(nodes->across + n)};
}

VECTOR_INLINE node_lanes node_at(const mixture_nodes *nodes, int n)
{
    return (node_lanes){vsplat(nodes->weight[n]), vsplat(nodes->centre[n]), vsplat(nodes->along[n]),
                        vsplat(nodes->offset[n]), vsplat(nodes->across[n])};
}

/* For a real wave: the argument of W, and its factor. */
typedef struct real_terms {
    vreal z;
    vreal factor;
} real_terms;

VECTOR_INLINE real_terms meet_real(const wave_seen *wave, node_lanes node)
{
    vreal along = wave->k_x.re * node.along;
    vreal across = wave->k_perp * node.across + wave->thermal;
    vreal over_q = 1.0 / vsqrt(along * along + across * across);
    return (real_terms){(wave->omega.re - wave->k_x.re * node.centre - wave->k_perp * node.offset) *
                            over_q,
                        node.weight * over_q * over_q};
}

/* A sum of terms, and that of their sizes. */
typedef struct term_sum {
    vcomplex value;
    vcomplex size;
} term_sum;

VECTOR_INLINE void add_term(term_sum *total, vcomplex term)
{
    total->value = vc_add(total->value, term);
    total->size = vc_add(total->size, (vcomplex){vabs(term.re), vabs(term.im)});
}

VECTOR_INLINE void add_real(term_sum *total, const wave_seen *wave, node_lanes node)
{
    real_terms terms = meet_real(wave, node);
    add_term(total, vc_times(dispersion_w_real(terms.z), terms.factor));
}

/* Precise waves come one at a time, so there the lanes go to the nodes. */
static term_sum sum_by_nodes(const mixture_nodes *nodes, const wave_seen *waves)
{
    double parts[4][LANES];
    term_sum total;
    for (int lane = 0; lane < LANES; lane++) {
        const wave_seen wave = {vc_splat(waves->omega.re[lane]), vc_splat(waves->k_x.re[lane]),
                                vsplat(waves->k_perp[lane]), vsplat(waves->thermal[lane])};
        if (lane == 0 || wave.omega.re[0] != waves->omega.re[lane - 1] ||
            wave.k_x.re[0] != waves->k_x.re[lane - 1]) {
            total = (term_sum){0};
            for (int n = 0; n < nodes->count; n += LANES) {
                add_real(&total, &wave, nodes_from(nodes, n));
            }
        }
        parts[0][lane] = vsum(total.value.re);
        parts[1][lane] = vsum(total.value.im);
        parts[2][lane] = vsum(total.size.re);
        parts[3][lane] = vsum(total.size.im);
    }
    return (term_sum){vc_load(parts[0], parts[1]), vc_load(parts[2], parts[3])};
}

/* Neighbouring nodes mostly share their widths. */
static term_sum sum_complex(const mixture_nodes *nodes, const wave_seen *wave)
{
    term_sum total = {0};
    vcomplex k_x_squared = vc_multiply(wave->k_x, wave->k_x);
    vcomplex over_q = {0};
    vcomplex factor = {0};
    for (int n = 0; n < nodes->count; n++) {
        if (n == 0 || nodes->along[n] != nodes->along[n - 1] ||
            nodes->across[n] != nodes->across[n - 1]) {
            vreal across = wave->k_perp * nodes->across[n] + wave->thermal;
            vcomplex square = vc_scale(k_x_squared, nodes->along[n] * nodes->along[n]);
            square.re += across * across;
            over_q = vc_reciprocal_root(square);
            factor = vc_multiply(over_q, over_q);
        }
        vcomplex omega = vc_subtract(wave->omega, vc_scale(wave->k_x, nodes->centre[n]));
        omega.re -= wave->k_perp * nodes->offset[n];
        vcomplex w = dispersion_w_vector(vc_multiply(omega, over_q));
        add_term(&total, vc_multiply(vc_scale(factor, nodes->weight[n]), w));
    }
    return total;
}

static void respond(const etawake_species *species, mode_vectors *modes)
{
    const mixture *sum = modes->traits->state;
    double strength = pow(species->omega_p / speed_of(species, sum), 2);
    for (int n = 0; n < modes->count; n++) {
        const wave_seen wave = see_wave(species, modes, n);
        term_sum total = {0};
        if (modes->precise) {
            total = sum_by_nodes(&sum->nodes, &wave);
        } else if (modes->real) {
            for (int node = 0; node < sum->nodes.count; node++) {
                add_real(&total, &wave, node_at(&sum->nodes, node));
            }
        } else {
            total = sum_complex(&sum->nodes, &wave);
        }
        vcomplex factor = vc_scale(
            sum->layout == LAYOUT_ISOTROPIC ? vc_splat(1.0) : modes->k_squared[n], strength);
        modes->term[n] = vc_multiply(total.value, factor);
        vreal re = vabs(factor.re);
        vreal im = vabs(factor.im);
        modes->size[n] = (vcomplex){total.size.re * re + total.size.im * im,
                                    total.size.im * re + total.size.re * im};
    }
}

/* Im W = sqrt(pi/2) z exp(-z^2/2). The largest exponent is taken out of the sum. For a very slow
 * wave, nodes on either side would cancel to rounding, so it is scaled from a faster one. */
static signed_logarithm net_damping(const etawake_species *species, const species_traits *own,
                                    double velocity, double u)
{
    const mixture *sum = own->state;
    const mixture_nodes *nodes = &sum->nodes;
    double unit = speed_of(species, sum);
    double k_x = sum->layout == LAYOUT_ISOTROPIC ? 1.0 : u * own->relief.lean;
    double k_perp = sqrt((1 - k_x) * (1 + k_x));
    double omega = u * velocity / unit;
    bool isotropic = sum->layout == LAYOUT_ISOTROPIC;
    double slowness =
        (fabs(omega) + (isotropic ? 0.0 : fabs(k_x) * (sum->extent + sum->spread.along))) /
        (SLOW_WAVE * own->relief.detail.across / unit);
    if (slowness == 0.0) {
        return (signed_logarithm){-INFINITY, 0.0};
    }
    double part = fmin(fmax(slowness, isotropic ? 0.0 : fabs(k_x) / SLOW_WAVE), 1.0);
    const wave_seen wave = {vc_splat(omega / part), vc_splat(isotropic ? k_x : k_x / part),
                            vsplat(k_perp), vsplat(k_perp * species->v_th_perp / unit)};
    vreal nearest = vsplat(-INFINITY);
    for (int n = 0; n < nodes->count; n += LANES) {
        vreal z = meet_real(&wave, nodes_from(nodes, n)).z;
        nearest = vmax(nearest, -0.5 * z * z);
    }
    double largest = vlargest(nearest);
    vreal total = vsplat(0.0);
    for (int n = 0; n < nodes->count; n += LANES) {
        real_terms terms = meet_real(&wave, nodes_from(nodes, n));
        const double unseen = -200.0;
        vreal exponent =
            vmin(vmax(-0.5 * terms.z * terms.z - largest, vsplat(unseen)), vsplat(0.0));
        total += terms.factor * terms.z * vexp(exponent);
    }
    double damping = part * SQRT_HALF_PI * pow(species->omega_p / unit, 2) * vsum(total);
    return (signed_logarithm){largest + log(fabs(damping)), damping};
}

static velocity_shell shell(const etawake_species *species, const species_traits *own, vector3 flow,
                            double w)
{
    const mixture *sum = own->state;
    double unit = speed_of(species, sum);
    vector3 scaled = vector_scale(flow, 1 / unit);
    velocity_shell found = shell_of_mixture(
        sum, species->v_th_perp / unit, vector_scale(UNIT_X, own->relief.lean), scaled, w / unit);
    double per_volume = pow(unit, -3);
    return (velocity_shell){found.count * per_volume, vector_scale(found.pull, per_volume)};
}

const species_model KERNEL(model_tabulated) = {
    .number = ETAWAKE_TABULATED,
    .name = "table",
    .parameters = {{&parameter_omega_p, .required = true},
                   {.parameter = &parameter_v_th_perp},
                   {.parameter = &parameter_drift},
                   DRIFTS_ACROSS,
                   {.parameter = &v_unit}},
    .takes_table = true,
    .state_size = state_size,
    .fill_state = fill_state,
    .traits = traits,
    .respond = respond,
    .net_damping = net_damping,
    .shell = shell,
};
