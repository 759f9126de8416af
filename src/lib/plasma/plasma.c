#include "plasma/plasma.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/abi_struct.h"
#include "base/float_state.h"

/* Below this part of the size of Phi's terms, the sign of their imaginary sum is not to be
 * trusted. */
#define UNSURE_DAMPING 1e-14

static model_state *new_state(const plasma_species *species)
{
    return state_new(models_baseline[species->model]->state_size(&species->parameters));
}

static void adopt_state(plasma_species *species, model_state *state)
{
    const species_model *model = models_baseline[species->model];
    for (isa set = ISA_BASELINE; set <= isa_best() && model->fill_kernel_state != NULL; set++) {
        (*KERNEL_CHOOSE(models, set))[species->model]->fill_kernel_state(state_contents(state));
    }
    species->state = state;
}

/* From checked parameters. */
static etawake_code make_state(plasma_species *species, etawake_error *error)
{
    const species_model *model = models_baseline[species->model];
    if (model->state_size == NULL) {
        return ETAWAKE_OK;
    }
    model_state *state = new_state(species);
    if (state == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a %s species", model->name);
    }
    etawake_code code = model->fill_state(&species->parameters, state_contents(state), error);
    if (code != ETAWAKE_OK) {
        state_release(state);
        return code;
    }
    adopt_state(species, state);
    return ETAWAKE_OK;
}

bool plasma_blur(etawake_plasma *plasma, double distance, double sharpness)
{
    plasma_hold(plasma);
    for (plasma_species *own = plasma->species; own < plasma->species + plasma->count; own++) {
        const species_model *model = models_baseline[own->model];
        if (model->fill_blurred_state == NULL) {
            continue;
        }
        model_state *state = new_state(own);
        if (state == NULL) {
            return false;
        }
        if (!model->fill_blurred_state(&own->parameters, distance, sharpness,
                                       state_contents(state))) {
            state_release(state);
            continue;
        }
        state_release(own->state);
        adopt_state(own, state);
        species_update_traits(own);
    }
    return true;
}

etawake_plasma *etawake_plasma_new(void)
{
    return calloc(1, sizeof(etawake_plasma));
}

void plasma_hold(const etawake_plasma *plasma)
{
    for (int n = 0; n < plasma->count; n++) {
        state_hold(plasma->species[n].state);
    }
}

void plasma_release(const etawake_plasma *plasma)
{
    for (int n = 0; n < plasma->count; n++) {
        state_release(plasma->species[n].state);
    }
}

void etawake_plasma_free(etawake_plasma *plasma)
{
    if (plasma != NULL) {
        plasma_release(plasma);
        free(plasma);
    }
}

void species_update_traits(plasma_species *species)
{
    const void *state = state_contents(species->state);
    species->traits = models_baseline[species->model]->traits(&species->parameters, state);
    species->traits.state = state;
}

void etawake_plasma_set_cancel(etawake_plasma *plasma, etawake_cancel cancel, void *context)
{
    if (plasma != NULL) {
        plasma->cancel = (cancel_hook){cancel, .context = context};
    }
}

void etawake_plasma_set_si(etawake_plasma *plasma, int is_si)
{
    if (plasma != NULL) {
        plasma->si = is_si != 0;
    }
}

static bool model_has(const species_model *model, const model_parameter *parameter)
{
    const parameter_use *use = model->parameters;
    while (use->parameter != NULL && use->parameter->offset != parameter->offset) {
        use++;
    }
    return use->parameter != NULL;
}

static etawake_code refuse_foreign_parameters(const species_model *model,
                                              const etawake_species *species, etawake_error *error)
{
    for (const species_model *const *other = models_baseline; *other != NULL; other++) {
        for (const parameter_use *use = (*other)->parameters; use->parameter != NULL; use++) {
            if (parameter_get(use->parameter, species) != 0.0 &&
                !model_has(model, use->parameter)) {
                const char *reason = model_why_not(model, use->parameter->name);
                return FAIL(error, ETAWAKE_BAD_ARGUMENT, "a %s species has no %s%s", model->name,
                            use->parameter->name, reason);
            }
        }
    }
    if ((species->response != NULL) != model->takes_function) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "a custom species needs a response function, and other models cannot have one");
    }
    if (!model->takes_table && (species->rows > 0 || species->v != NULL || species->v_x != NULL ||
                                species->v_perp != NULL || species->f != NULL)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "a %s species has no table", model->name);
    }
    return ETAWAKE_OK;
}

static etawake_code refuse_exclusions(const parameter_use *use, const etawake_species *species,
                                      etawake_error *error)
{
    if (use->same_as != NULL &&
        parameter_get(use->parameter, species) == parameter_get(use->same_as, species)) {
        return ETAWAKE_OK;
    }
    for (int n = 0; n < MAX_EXCLUSIONS && use->exclusions[n].other != NULL; n++) {
        const parameter_exclusion *exclusion = &use->exclusions[n];
        if (parameter_get(exclusion->other, species) > 0.0 &&
            (exclusion->unless == NULL || parameter_get(exclusion->unless, species) == 0.0) &&
            (exclusion->only_with == NULL || parameter_get(exclusion->only_with, species) > 0.0)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "%s, so it cannot have both a %s and its own %s", exclusion->reason,
                        exclusion->other->name, use->parameter->name);
        }
    }
    return ETAWAKE_OK;
}

static etawake_code check_parameters(const species_model *model, const etawake_species *species,
                                     etawake_error *error)
{
    for (const parameter_use *use = model->parameters; use->parameter != NULL; use++) {
        const model_parameter *parameter = use->parameter;
        double value = parameter_get(parameter, species);
        if (value == 0.0 && (!use->required || parameter->zero == ZERO_IS_COLD ||
                             parameter->zero == ZERO_IS_ORDINARY)) {
            continue;
        }
        if (!(value > parameter->above && value < LARGEST_PARAMETER)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "%s is %g; a %s species needs it above %g and below %g", parameter->name,
                        value, model->name, parameter->above, LARGEST_PARAMETER);
        }
        etawake_code code = refuse_exclusions(use, species, error);
        if (code != ETAWAKE_OK) {
            return code;
        }
    }
    return refuse_foreign_parameters(model, species, error);
}

static void fill_defaults(const species_model *model, etawake_species *species)
{
    for (const parameter_use *use = model->parameters; use->parameter != NULL; use++) {
        if (use->parameter->fallback != 0.0 && parameter_get(use->parameter, species) == 0.0) {
            *parameter_place(use->parameter, species) = use->parameter->fallback;
        }
    }
}

static etawake_code check_traits(const species_traits *own, etawake_error *error)
{
    if (own->along == 0.0 && own->across > 0.0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "a species with zero temperature along its axis must have zero temperature "
                    "across it too");
    }
    if (own->humps > MAX_HUMPS) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "a species' velocity distribution has %d peaks, and at most %d are allowed",
                    own->humps, MAX_HUMPS);
    }
    return ETAWAKE_OK;
}

/* The field's sign does not matter, so one along -x is the usual one. It is the axis of a
 * magnetised species that has two temperatures. */
static void update_directions(etawake_plasma *plasma)
{
    vector3 field = vector_is_along_x(plasma->field_given) ? UNIT_X : plasma->field_given;
    plasma->field = (vector3){0};
    plasma->off_axis = plasma->certified = false;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        if (traits_are_magnetised(own) && own->along != own->across) {
            vector_store(plasma->species[n].parameters.axis, field);
            species_update_traits(&plasma->species[n]);
        }
        plasma->field = traits_are_magnetised(own) ? field : plasma->field;
        plasma->off_axis |= traits_are_off_axis(own) || !vector_is_along_x(plasma->field);
    }
}

etawake_code etawake_plasma_add(etawake_plasma *plasma, const etawake_species *species,
                                etawake_error *error)
{
    return plasma_add(plasma, species, NULL, error);
}

etawake_code plasma_add(etawake_plasma *plasma, const etawake_species *species, model_state *state,
                        etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (plasma == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plasma is NULL");
    }
    if (plasma->count == ETAWAKE_MAX_SPECIES) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "a plasma can have at most %d species",
                    ETAWAKE_MAX_SPECIES);
    }
    plasma_species added = {0};
    etawake_code code =
        abi_struct_read(&added.parameters, sizeof added.parameters,
                        SIZE_THROUGH(etawake_species, context), species, "etawake_species", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    added.model = model_index(added.parameters.model);
    if (added.model < 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there is no species model %d", species->model);
    }
    code = check_parameters(models_baseline[added.model], &added.parameters, error);
    code = code == ETAWAKE_OK && state == NULL ? make_state(&added, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    added.state = state != NULL ? state_hold(state) : added.state;
    fill_defaults(models_baseline[added.model], &added.parameters);
    species_update_traits(&added);
    species_traits own = added.traits;
    code = check_traits(&own, error);
    if (code != ETAWAKE_OK) {
        state_release(added.state);
        return code;
    }
    plasma->species[plasma->count++] = added;
    plasma->dependence = own.dependence > plasma->dependence ? own.dependence : plasma->dependence;
    plasma->domain = own.domain > plasma->domain ? own.domain : plasma->domain;
    plasma->opaque |= own.opaque;
    update_directions(plasma);
    return ETAWAKE_OK;
}

etawake_code etawake_plasma_set_field(etawake_plasma *plasma, const double along[3],
                                      etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (plasma == NULL || along == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plasma or the field's direction is NULL");
    }
    double length = vector_length(vector_load(along));
    if (!(length > 0.0 && isfinite(length))) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the magnetic field's direction is (%g, %g, %g); it must be finite and not 0",
                    along[0], along[1], along[2]);
    }
    plasma->field_given = vector_unit(vector_load(along));
    update_directions(plasma);
    return ETAWAKE_OK;
}

etawake_code plasma_check(const etawake_plasma *plasma, double speed, etawake_error *error)
{
    if (plasma == NULL || plasma->count == 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plasma has no species");
    }
    if (!(speed >= 0.0 && speed < LARGEST_PARAMETER)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the speed is %g; it must be from 0 to %g", speed,
                    LARGEST_PARAMETER);
    }
    for (int n = 0; n < plasma->count; n++) {
        if (plasma->species[n].traits.driven && speed != 0.0) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "the speed is %g, but a %s species needs the charge at rest", speed,
                        models_baseline[plasma->species[n].model]->name);
        }
    }
    return ETAWAKE_OK;
}

const char *plasma_dependence_cause(const etawake_plasma *plasma)
{
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        if (traits_are_magnetised(own) || traits_are_quantum(own)) {
            return traits_are_magnetised(own) ? "a magnetic field" : "a degenerate species";
        }
    }
    return "collisions";
}

speed_ranges plasma_speed_ranges(const etawake_plasma *plasma, double u)
{
    speed_ranges ranges = {INFINITY, -INFINITY, INFINITY, 0.0, 0.0};
    for (hump_walk at = {0}; plasma_next_hump(plasma, &at);) {
        double reach = relief_peak_reach(&at.hump.relief, u);
        ranges.slowest = fmin(ranges.slowest, at.hump.drift - reach);
        ranges.fastest = fmax(ranges.fastest, at.hump.drift + reach);
        ranges.narrowest = fmin(ranges.narrowest, fmin(at.hump.along, at.hump.across));
        ranges.widest = fmax(ranges.widest, fmax(at.hump.along, at.hump.across));
        ranges.ring = fmax(ranges.ring, at.hump.relief.peaks.across);
    }
    return ranges;
}

/* A sum of terms of Im Phi that may all underflow. */
typedef struct damping_sum {
    double log_largest;
    double sum;  /* over the largest term */
    double size; /* likewise, of the terms' sizes */
} damping_sum;

static inline void add_damping(damping_sum *total, double log_size, double sign)
{
    double term = 1.0;
    if (log_size > total->log_largest) {
        double shrink = total->size > 0.0 ? exp(total->log_largest - log_size) : 0.0;
        total->sum *= shrink;
        total->size *= shrink;
        total->log_largest = log_size;
    } else {
        term = exp(log_size - total->log_largest);
    }
    total->sum += copysign(term, sign);
    total->size += term;
}

/* Adds a species' humps, with every velocity `slowed` by that factor. No term counts as less than
 * exp(log_least). */
static inline void add_humps(damping_sum *total, const plasma_species *species, double speed,
                             double u, double slowed, double log_least)
{
    const species_model *model = models_baseline[species->model];
    for (int n = 0; n < species->traits.humps; n++) {
        velocity_hump hump = species_hump(species, n);
        double velocity = speed - hump.drift;
        signed_logarithm term = {.sign = u * velocity};
        if (!relief_is_plain(&hump.relief)) {
            term = model->net_damping(&species->parameters, &species->traits, slowed * velocity, u);
        } else if (term.sign != 0.0) {
            term.of_size = model->log_damping(&species->parameters, &hump, slowed * velocity, u);
        }
        double log_size = fmax(term.of_size, log_least);
        if (term.sign != 0.0 && log_size > -INFINITY) {
            add_damping(total, log_size, term.sign);
        }
    }
}

double plasma_damping_balance(const etawake_plasma *plasma, double speed, double u)
{
    /* Where nothing is known, any damping at all is enough to pick the side. */
    const double log_unknown = -1e300;
    damping_sum total = {.log_largest = -INFINITY};
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        if (species->traits.opaque && u * (speed - species->traits.drift) != 0.0) {
            add_damping(&total, log_unknown, u * (speed - species->traits.drift));
        }
        add_humps(&total, species, speed, u, 1.0, log_unknown);
    }
    return total.size > 0.0 ? total.sum / total.size : 0.0;
}

static void respond_precisely(const plasma_species *species, int count, double speed, direction at,
                              mode_batch *batch)
{
    mode_batch_start(batch, speed, true);
    batch->precise = true;
    mode_batch_add(batch, at.u, sqrt(direction_sine_squared(at)), 0.0);
    dielectric_respond_baseline(species, count, batch);
}

double complex species_response(const plasma_species *species, double speed, direction at)
{
    mode_batch batch;
    respond_precisely(species, 1, speed, at, &batch);
    return mode_batch_response(&batch, 0);
}

/* Stores each ln |Im Phi_s| and its sign, with every velocity `slowed` by that factor, and returns
 * the largest. */
static double log_dampings(const etawake_plasma *plasma, double speed, direction at, double slowed,
                           double *logs, double *signs)
{
    double largest = -INFINITY;
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        signs[n] = copysign(1.0, speed - species->traits.drift);
        if (species->traits.opaque) {
            double damping = cimag(species_response(species, speed, at));
            signs[n] = damping != 0.0 ? copysign(1.0, damping) : signs[n];
            logs[n] = log(fmax(fabs(damping), DBL_TRUE_MIN));
        } else {
            damping_sum own = {.log_largest = -INFINITY};
            add_humps(&own, species, speed, at.u, slowed, -INFINITY);
            signs[n] = own.sum != 0.0 ? copysign(1.0, own.sum) : signs[n];
            logs[n] = own.log_largest + log(fabs(own.sum));
        }
        largest = fmax(largest, logs[n]);
    }
    return largest;
}

double plasma_damping_parts(const etawake_plasma *plasma, double speed, direction at,
                            double parts[static ETAWAKE_MAX_SPECIES], double *precision)
{
    /* Beyond this, rounding in ln Im Phi = -z^2/2 + ... would hide the densities of equally warm
     * species. Slowing the charge leaves the warmest, or those, to share the damping as before. */
    const double deepest = -1e6;
    const double cancelled = 1e-30; /* stands for a sum of exactly 0 */
    double logs[ETAWAKE_MAX_SPECIES];
    double largest = log_dampings(plasma, speed, at, 1.0, logs, parts);
    if (isfinite(largest) && largest < deepest) {
        largest = log_dampings(plasma, speed, at, sqrt(deepest / largest), logs, parts);
    }
    double sum = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        parts[n] *= isfinite(largest) ? exp(logs[n] - largest) : 0.0;
        sum += parts[n];
    }
    sum = sum != 0.0 ? sum : cancelled;
    for (int n = 0; n < plasma->count; n++) {
        parts[n] /= sum;
    }
    *precision = 4 * DBL_EPSILON * (isfinite(largest) ? 8 + fabs(largest) : 0.0);
    return sum * exp(largest);
}

double complex plasma_response(const etawake_plasma *plasma, double speed, direction at,
                               double *size)
{
    mode_batch batch;
    respond_precisely(plasma->species, plasma->count, speed, at, &batch);
    double sizes = batch.size_re[0] + batch.size_im[0];
    double damping = batch.p_im[0];
    if (size != NULL) {
        *size = sizes;
    }
    if (damping == 0.0 || (!plasma->opaque && fabs(damping) < UNSURE_DAMPING * sizes)) {
        damping = copysign(damping, plasma_damping_balance(plasma, speed, at.u));
    }
    return CMPLX(batch.p_re[0], damping);
}
