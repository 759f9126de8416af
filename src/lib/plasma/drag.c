/* The drag on the charge: the field of its own wake, from wavenumbers below a cut-off K.
 *
 *     F_x = -(1/pi) Im int_0^1 u du G(u),      G = int_0^K 2k P / (k^2 + P) dk
 *
 * If P depends on u alone, G = Phi ln(1 + K^2/Phi). The share of species s has Im P_s in place of
 * Im P in Im[P / (k^2 + P)] = k^2 Im P / |k^2 + P|^2, and its own K. The real part stays whole,
 * since it only shows the quadrature where the resonances are.
 *
 * Shares by carriers split that into k^2 Im P / (k^2 + |P|)^2, which is scattering and goes by
 * Im P_s, and the rest, which is waves and goes by |P_s| - Re P_s. Each such share then grows as
 * its own species' ln K, however cold that species is.
 *
 * A bunch has no K, but the factor S^2 of plasma/bunch_ring.h within G.
 *
 * A cold quantum gas and a magnetised species have waves with no damping to speak of. They are
 * given some, by the speed V (1 + i eta). The drag is analytic in V, so a rough value at a larger
 * eta gives the slope that leads to 0. */
#include "plasma/drag.h"

#include <math.h>

#include "plasma/drag_task.h"
#include "plasma/scales.h"

/* Asked of each panel, if P depends on the direction alone, and if it depends on |k| too. Where the
 * second is not enough, as between opposed streams, further tries gain the third factor. */
#define COLLISIONLESS_TOLERANCE 1e-13
#define FIRST_TOLERANCE 1e-7
#define TIGHTENING 0.01
enum { MAX_TRIES = 3 };

/* The first panels shrink by these factors towards both ends of u. */
#define GRADING 0.125
#define GRADING_BY_K 0.01

/* The two values of eta, and the rough one's tolerance. What is left is of their product, and
 * rounding near a resonance is of the inverse of the first. */
#define FAINT_DAMPING 1e-7
#define ROUGH_DAMPING 2e-4
#define ROUGH_TOLERANCE 1e-4

/* A quantum gas absorbs as k^-6 at most beyond k_top, so at this many times that its drag is whole.
 */
#define ALL_WAVENUMBERS 300.0

/* A tilted bunch's force is found along the axis, and along a direction that leans this far from
 * it. Neither is near 0, as the part across the axis may be. */
#define LEAN 0.5

/* On the meter. */
#define WORK_OF_DIRECTION 200.0

/* In values of the response, or in dielectric.cost: a few seconds for each species. */
enum { COLLISIONAL_LIMIT = 1 << 27, COLLISIONLESS_LIMIT = 1 << 19, CANCEL_INTERVAL = 1 << 6 };

typedef struct half_range {
    drag_task *task;
    bool from_axis; /* whether the variable is 1 - u */
} half_range;

/* Each place on the ring sees a round bunch. */
static adaptive_values sample_of_ring(drag_task *task, direction at)
{
    adaptive_values mean = {0};
    drag_part part = task->parts[0];
    for (int place = 0; place < task->ring.count; place++) {
        ring_wave wave =
            bunch_ring_wave(&task->ring, at.u, sqrt(direction_sine_squared(at)), place);
        part.bunch.along = part.bunch.across = sqrt(wave.phase_squared);
        drag_sample one = drag_integrand(task->plasma, task->speed, at, part);
        mean.witness += creal(one.value) / task->ring.count;
        mean.part[0] += wave.pull * cimag(one.value) / task->ring.count;
        mean.noise += fmax(fabs(wave.pull), 1.0) * one.noise / task->ring.count;
    }
    meter_add(task->work.cancel, WORK_OF_DIRECTION * task->ring.count);
    work_spend(&task->work, 1);
    return mean;
}

/* The integrand at u, 1 - u or k_x, on a panel of that width, without its factor u or k_x. */
static adaptive_values sample_at(const half_range *range, direction at, double width)
{
    drag_task *task = range->task;
    if (!task->by_k && !bunch_is_point(task->ring.size)) {
        return sample_of_ring(task, at);
    }
    if (!task->by_k) {
        drag_sample one = drag_integrand(task->plasma, task->speed, at, task->parts[0]);
        work_spend(&task->work, 1);
        return (adaptive_values){creal(one.value), {cimag(one.value)}, one.noise};
    }
    adaptive_sum sum = task->by_rows ? drag_over_row(task, at.u, at.u * width)
                                     : drag_over_wavenumbers(task, at, at.u * width);
    sum.value.noise = sum.error;
    return sum.value;
}

static void outer_integrand(void *context, const double places[static CHEBYSHEV_POINTS],
                            adaptive_values samples[static CHEBYSHEV_POINTS])
{
    const half_range *range = context;
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        direction at =
            range->from_axis ? (direction){1 - places[n], places[n]} : direction_of(places[n]);
        double width = places[0] > 0.0 ? places[n] : places[CHEBYSHEV_POINTS - 1];
        samples[n] = at.u > 0.0 ? sample_at(range, at, width) : (adaptive_values){0};
        samples[n].witness *= at.u;
        samples[n].noise *= at.u;
        for (int part = 0; part < range->task->count; part++) {
            samples[n].part[part] *= at.u;
        }
    }
}

/* What it finds lets later panels be rougher. */
static void add_panel(drag_task *task, adaptive_rule *rule, double low, double high,
                      adaptive_sum *sum)
{
    drag_set_slack(&task->expected, task->by_k || !bunch_is_point(task->ring.size), rule);
    adaptive_add(rule, low, high, sum);
    for (int part = 0; part < task->count; part++) {
        task->expected.part[part] = fmax(task->expected.part[part], fabs(sum->value.part[part]));
    }
}

/* Half of the range of u is graded down to the layer at its end. */
static void add_half(drag_task *task, adaptive_rule *rule, double layer, adaptive_sum *sum)
{
    double high = 0.5;
    while (high > 0.0) {
        double low = high <= layer ? 0.0
                     : task->by_k  ? fmax(GRADING_BY_K * high, layer / 2)
                                   : GRADING * high;
        add_panel(task, rule, low, high, sum);
        high = low;
    }
}

static void add_rows(drag_task *task, adaptive_rule *rule, adaptive_sum *sum)
{
    double high = drag_next_end(task, INFINITY);
    while (drag_next_end(task, high) > 0.0) {
        add_panel(task, rule, drag_next_end(task, high), high, sum);
        high = drag_next_end(task, high);
    }
}

/* A long bunch has a layer at u = 0, and a flat one at u = 1. */
static plasma_layers layers_of(const drag_task *task)
{
    plasma_layers layers = plasma_layers_of(task->plasma, task->speed);
    bunch_size size = task->ring.size;
    if (!bunch_is_point(size)) {
        layers.u = fmin(layers.u, size.across / size.along);
        layers.rest = fmin(layers.rest, pow(size.along / size.across, 2) / 2);
    }
    return layers;
}

/* Each call has a limit of its own. */
static adaptive_sum integrate(drag_task *task, double damping, double tolerance)
{
    task->damping = damping;
    task->tolerance = tolerance;
    task->work.limit =
        task->work.spent +
        (task->by_k ? COLLISIONAL_LIMIT * (uint64_t)task->plasma->count : COLLISIONLESS_LIMIT);
    half_range range = {task, .from_axis = !task->by_rows};
    adaptive_rule rule = {outer_integrand,
                          &range,
                          &task->points,
                          &task->work,
                          task->count,
                          tolerance,
                          .witness_tolerance = tolerance};
    adaptive_sum sum = {0};
    if (task->by_rows) {
        add_rows(task, &rule, &sum);
    } else {
        plasma_layers layers = layers_of(task);
        add_half(task, &rule, layers.rest, &sum);
        range.from_axis = false;
        add_half(task, &rule, layers.u, &sum);
    }
    sum.error += task->by_k ? sum.value.noise : 0.0;
    return sum;
}

/* Opposed streams may cancel, and then only the rounding of their parts is left. */
static double allowed_error(const adaptive_sum *sum, int count)
{
    double allowed = 8 * RESPONSE_NOISE * sum->size;
    for (int part = 0; part < count; part++) {
        allowed += DRAG_PROMISED_ERROR * fabs(sum->value.part[part]);
    }
    return allowed;
}

static adaptive_sum integrate_to_no_damping(drag_task *task, double tightening)
{
    bool damped = false;
    for (int n = 0; n < task->plasma->count; n++) {
        damped |= drag_needs_damping(&task->plasma->species[n].traits);
    }
    adaptive_sum rough =
        damped ? integrate(task, ROUGH_DAMPING, tightening * ROUGH_TOLERANCE) : (adaptive_sum){0};
    if (!work_remains(&task->work)) {
        return (adaptive_sum){.error = DBL_MAX};
    }
    adaptive_sum sum = integrate(task, FAINT_DAMPING, tightening * FIRST_TOLERANCE);
    double lever = damped ? FAINT_DAMPING / (ROUGH_DAMPING - FAINT_DAMPING) : 0.0;
    for (int part = 0; part < task->count; part++) {
        sum.value.part[part] += lever * (sum.value.part[part] - rough.value.part[part]);
    }
    sum.error += lever * rough.error;
    return sum;
}

static adaptive_sum integrate_by_k(drag_task *task, const drag_part *parts, int count)
{
    dielectric_make(task->plasma, task->speed, isa_default(), &task->medium);
    task->work.interval *= MODE_BATCH;
    task->count = count;
    for (int n = 0; n < task->plasma->count; n++) {
        const species_traits *own = &task->plasma->species[n].traits;
        task->by_rows |= own->driven && traits_are_magnetised(own);
    }
    task->ring.size = bunch_scaled(task->ring.size, task->medium.k_unit);
    bool ends = bunch_is_point(task->ring.size) || task->medium.fades;
    for (int n = 0; n < count; n++) {
        task->parts[n] = parts[n];
        task->parts[n].k_max = isinf(parts[n].k_max) && ends ? ALL_WAVENUMBERS * task->medium.k_top
                                                             : parts[n].k_max / task->medium.k_unit;
    }
    adaptive_sum sum = {.error = DBL_MAX};
    for (int n = 0;
         n < MAX_TRIES && work_remains(&task->work) && sum.error > allowed_error(&sum, count);
         n++) {
        task->expected = sum.value;
        sum = integrate_to_no_damping(task, pow(TIGHTENING, n));
    }
    return sum;
}

static bool has_absorber(const drag_task *task, const drag_part *parts, int count)
{
    bool any = false;
    for (int n = 0; n < count * task->plasma->count; n++) {
        any |= drag_is_absorbed(task, parts[n % count], n / count);
    }
    return any;
}

/* Each share is an integral of its own, and has its own error. */
static adaptive_sum integrate_apart(drag_task *task, const drag_part *parts, int count)
{
    adaptive_sum all = {0};
    task->count = 1;
    for (int n = 0; n < count; n++) {
        task->parts[0] = parts[n];
        task->expected = (adaptive_values){0};
        adaptive_sum own = !work_remains(&task->work) ? (adaptive_sum){.error = DBL_MAX}
                           : has_absorber(task, &parts[n], 1)
                               ? integrate(task, 0.0, COLLISIONLESS_TOLERANCE)
                               : (adaptive_sum){0};
        all.value.part[n] = fabs(own.value.part[0]) <= own.error ? 0.0 : own.value.part[0];
        all.size += own.size;
        all.error = isnan(own.error) ? INFINITY : fmax(all.error, own.error);
    }
    return all;
}

/* Each part of the sum holds -pi times a force. */
static etawake_code conclude(const drag_task *task, const adaptive_sum *sum, int count,
                             double *forces, etawake_error *error)
{
    double allowed = allowed_error(sum, count);
    if (task->work.cancelled) {
        return cancel_failure(error);
    }
    if (!isfinite(allowed + sum->error)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the response is not finite");
    }
    if (sum->error > allowed) {
        return FAIL(
            error, ETAWAKE_UNSUPPORTED,
            "the drag cannot be found to a relative error of %g, because %s; %s",
            DRAG_PROMISED_ERROR,
            work_remains(&task->work) ? "a resonance is too narrow"
                                      : "its integral did not converge within the work limit",
            task->by_k ? "if a collision rate or a magnetic field is negligible, set it to 0"
            : bunch_is_point(task->ring.size)
                ? "k_max should lie well above the inverse Debye length"
                : "try a warmer species, or a smaller bunch");
    }
    double unit = task->by_k ? task->medium.k_unit : 1.0;
    double largest = 0.0;
    for (int n = 0; n < count; n++) {
        largest = fmax(largest, fabs(sum->value.part[n]));
    }
    for (int n = 0; n < count; n++) {
        bool lost = sum->value.part[n] == 0.0 || (task->by_k && largest <= sum->error);
        forces[n] = lost ? 0.0 : -sum->value.part[n] * unit * unit / PI;
    }
    return ETAWAKE_OK;
}

static etawake_code find_forces(const etawake_plasma *plasma, double speed, const drag_part *parts,
                                int count, bunch_ring ring, double *forces, etawake_error *error)
{
    drag_task task = {plasma, speed, .ring = ring,
                      .by_k = plasma->dependence != DEPENDS_ON_DIRECTION,
                      .work = {.cancel = plasma->cancel, .interval = CANCEL_INTERVAL}};
    if (task.by_k && plasma->opaque) {
        return FAIL(
            error, ETAWAKE_UNSUPPORTED,
            "the drag cannot mix a custom species with collisional, magnetised or degenerate ones");
    }
    chebyshev_make(&task.points, CHEBYSHEV_POINTS, true);
    task.work.weight = task.by_k ? WORK_OF_W : WORK_OF_DIRECTION;
    adaptive_sum sum = !has_absorber(&task, parts, count) ? (adaptive_sum){0}
                       : task.by_k                        ? integrate_by_k(&task, parts, count)
                                                          : integrate_apart(&task, parts, count);
    return conclude(&task, &sum, count, forces, error);
}

etawake_code drag_along_x(const etawake_plasma *plasma, double speed, const drag_part *parts,
                          int count, double *forces, etawake_error *error)
{
    bunch_size size = count > 0 ? parts->bunch : (bunch_size){0};
    return find_forces(plasma, speed, parts, count, bunch_ring_make(size, 1.0, 0.0, 0.0), forces,
                       error);
}

/* The lean is towards the waves that the bunch drives most, so that the two parts add. */
etawake_code drag_on_tilted_bunch(const etawake_plasma *plasma, double speed,
                                  const drag_part *parts, int count, double cosine, double sine,
                                  double *along, double *across, etawake_error *error)
{
    bunch_size size = parts->bunch;
    double lean = copysign(LEAN, cosine * (size.across - size.along));
    etawake_code code = find_forces(plasma, speed, parts, count,
                                    bunch_ring_make(size, cosine, sine, 0.0), along, error);
    if (code == ETAWAKE_OK && cosine != 0.0) {
        code = find_forces(plasma, speed, parts, count, bunch_ring_make(size, cosine, sine, lean),
                           across, error);
    }
    for (int n = 0; n < count && code == ETAWAKE_OK; n++) {
        across[n] = cosine != 0.0 ? (across[n] - along[n]) / lean : 0.0;
    }
    return code;
}
