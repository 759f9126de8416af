/* The table of species models, the checks on a species, and the summed response. */
#include "plasma/plasma.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/failure.h"
#include "base/abi_struct.h"

static const species_model *const models[] = {
    [ETAWAKE_MAXWELLIAN] = &model_maxwellian,     [ETAWAKE_STATIC] = &model_static,
    [ETAWAKE_LORENTZIAN] = &model_lorentzian,     [ETAWAKE_KAPPA] = &model_kappa,
    [ETAWAKE_FIELD_DRIVEN] = &model_field_driven, [ETAWAKE_CUSTOM] = &model_custom,
};

/* Within these, squares and fourth powers of parameters and their ratios stay finite. */
#define SMALLEST_PARAMETER 1e-30
#define LARGEST_PARAMETER 1e30

static const struct parameter {
    const char *name;
    size_t offset;
    int bit;
    double above;
} parameters[] = {
    {"omega_p", offsetof(etawake_species, omega_p), PARAMETER_OMEGA_P, SMALLEST_PARAMETER},
    {"v_th", offsetof(etawake_species, v_th), PARAMETER_V_TH, SMALLEST_PARAMETER},
    {"v_th_perp", offsetof(etawake_species, v_th_perp), PARAMETER_V_TH_PERP, SMALLEST_PARAMETER},
    {"k_debye", offsetof(etawake_species, k_debye), PARAMETER_K_DEBYE, SMALLEST_PARAMETER},
    {"kappa", offsetof(etawake_species, kappa), PARAMETER_KAPPA, 1.5},
    {"drift", offsetof(etawake_species, drift), PARAMETER_DRIFT, -LARGEST_PARAMETER},
    {"collision_rate", offsetof(etawake_species, collision_rate), PARAMETER_COLLISION_RATE, 0.0},
};

etawake_plasma *etawake_plasma_new(void)
{
    return calloc(1, sizeof(etawake_plasma));
}

void etawake_plasma_free(etawake_plasma *plasma)
{
    free(plasma);
}

void etawake_plasma_set_cancel(etawake_plasma *plasma, etawake_cancel cancel, void *context)
{
    if (plasma != NULL) {
        plasma->cancel = cancel;
        plasma->cancel_context = context;
    }
}

bool plasma_is_cancelled(const etawake_plasma *plasma)
{
    return plasma->cancel != NULL && plasma->cancel(plasma->cancel_context) != 0;
}

etawake_code plasma_cancellation(etawake_error *error)
{
    return FAIL(error, ETAWAKE_CANCELLED, "the work was cancelled");
}

static const species_model *model_of(const etawake_species *species)
{
    int count = (int)(sizeof models / sizeof models[0]);
    return species->model >= 0 && species->model < count ? models[species->model] : NULL;
}

static etawake_code check_parameters(const species_model *model, const etawake_species *species,
                                     etawake_error *error)
{
    for (size_t n = 0; n < sizeof parameters / sizeof parameters[0]; n++) {
        const struct parameter *parameter = &parameters[n];
        double value = *(const double *)((const char *)species + parameter->offset);
        if (value == 0.0 && !(model->required & parameter->bit)) {
            continue;
        }
        if (!((model->required | model->optional) & parameter->bit)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT, "a %s species has no %s", model->name,
                        parameter->name);
        }
        if (!(value > parameter->above && value < LARGEST_PARAMETER)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "%s is %g; a %s species needs it above %g and below %g", parameter->name,
                        value, model->name, parameter->above, LARGEST_PARAMETER);
        }
    }
    if (species->collision_rate > 0.0 && species->v_th_perp > 0.0 &&
        species->v_th_perp != species->v_th) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "collisions make a species isotropic, so it cannot have both a collision_rate "
                    "and its own v_th_perp");
    }
    if ((species->response != NULL) != (model == &model_custom)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "a custom species, and no other, needs a response function");
    }
    return ETAWAKE_OK;
}

etawake_code etawake_plasma_add(etawake_plasma *plasma, const etawake_species *species,
                                etawake_error *error)
{
    if (plasma == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plasma is NULL");
    }
    if (plasma->count == ETAWAKE_MAX_SPECIES) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "a plasma holds at most %d species",
                    ETAWAKE_MAX_SPECIES);
    }
    plasma_species added;
    etawake_code code =
        versioned_read(&added.parameters, sizeof added.parameters,
                       SIZE_THROUGH(etawake_species, context), species, "etawake_species", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    added.model = model_of(&added.parameters);
    if (added.model == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there is no species model %d", species->model);
    }
    code = check_parameters(added.model, &added.parameters, error);
    if (code == ETAWAKE_OK) {
        plasma->species[plasma->count++] = added;
    }
    return code;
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
        if (plasma->species[n].model == &model_field_driven && speed != 0.0) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "the speed is %g, but a field_driven species needs the charge at rest",
                        speed);
        }
    }
    return ETAWAKE_OK;
}

bool plasma_is_collisionless(const etawake_plasma *plasma)
{
    for (int n = 0; n < plasma->count; n++) {
        if (plasma->species[n].parameters.collision_rate > 0.0) {
            return false;
        }
    }
    return true;
}

bool plasma_has_custom_species(const etawake_plasma *plasma)
{
    for (int n = 0; n < plasma->count; n++) {
        if (plasma->species[n].model == &model_custom) {
            return true;
        }
    }
    return false;
}

double plasma_damping_balance(const etawake_plasma *plasma, double speed, double u)
{
    double log_largest = -INFINITY;
    double sum = 0.0;  /* of Im Phi, over the largest term */
    double size = 0.0; /* likewise, of the terms' sizes */
    for (int n = 0; n < plasma->count; n++) {
        const plasma_species *species = &plasma->species[n];
        double velocity = speed - species->parameters.drift;
        if (species->model == &model_static || u * velocity == 0.0) {
            continue;
        }
        /* Where nothing is known, any damping at all is enough to pick the side. */
        const double log_unknown = -1e300;
        double log_size = species->model->log_damping != NULL
                              ? species->model->log_damping(&species->parameters, velocity, u)
                              : log_unknown;
        log_size = fmax(log_size, log_unknown);
        if (log_size > log_largest) {
            sum *= exp(log_largest - log_size);
            size *= exp(log_largest - log_size);
            log_largest = log_size;
        }
        sum += copysign(exp(log_size - log_largest), u * velocity);
        size += exp(log_size - log_largest);
    }
    return size > 0.0 ? sum / size : 0.0;
}

double complex plasma_response_sized(const etawake_plasma *plasma, double speed, direction at,
                                     double *size)
{
    double complex phi = 0.0;
    *size = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const etawake_species *species = &plasma->species[n].parameters;
        double complex own = plasma->species[n].model->response(species, speed - species->drift,
                                                                at.u, direction_sine_squared(at));
        phi += own;
        *size += fabs(creal(own)) + fabs(cimag(own));
    }
    return cimag(phi) != 0.0 ? phi
                             : CMPLX(creal(phi), 0.0 * plasma_damping_balance(plasma, speed, at.u));
}

double complex plasma_response(const etawake_plasma *plasma, double speed, double u)
{
    double size = 0.0;
    return plasma_response_sized(plasma, speed, direction_of(u), &size);
}
