#include "plasma/stability.h"

#include <stdio.h>
#include <string.h>

#include "base/abi_struct.h"
#include "base/float_state.h"
#include "plasma/cold.h"
#include "plasma/growth_text.h"
#include "plasma/harmonics.h"

void growth_turn_back(const etawake_plasma *plasma, const oriented_plasma *oriented,
                      etawake_growth *growth)
{
    const axes3 axes = axes_about(oriented->frame.axis);
    vector3 unit = axes_compose(&axes, vector_load(growth->direction));
    int n = 0;
    while (n + 1 < plasma->count && !plasma->species[n].traits.kinetic) {
        n++;
    }
    double seen = growth->direction[0] * oriented->plasma.species[n].traits.drift;
    double given = -vector_dot(unit, traits_flow(&plasma->species[n].traits, 0.0));
    growth->frequency += growth->wavenumber * (given - seen);
    vector_store(growth->direction, unit);
}

static etawake_code check_about_x(const etawake_plasma *plasma, etawake_growth *growth,
                                  etawake_error *error)
{
    if (plasma->dependence == DEPENDS_ON_DIRECTION) {
        return penrose_check(plasma, growth, error);
    }
    etawake_code code = harmonics_need_search(plasma)
                            ? field_modes_check(plasma, FIELD_MODES_WORK_LIMIT, growth, error)
                            : ETAWAKE_OK;
    return code == ETAWAKE_OK
               ? marginal_modes_check(plasma, MARGINAL_MODES_WORK_LIMIT, growth, error)
               : code;
}

static etawake_code check_symmetric(const etawake_plasma *plasma, const oriented_plasma *oriented,
                                    etawake_growth *growth, etawake_error *error)
{
    etawake_plasma warmed;
    cold_stand_in_alone(&oriented->plasma, 0.0, &warmed);
    etawake_code code = check_about_x(&warmed, growth, error);
    if (oriented->frame.symmetry != ETAWAKE_ROTATED) {
        return code;
    }
    growth_turn_back(plasma, oriented, growth);
    if (code == ETAWAKE_UNSUPPORTED && error != NULL) {
        size_t length = strlen(error->message);
        vector3 axis = oriented->frame.axis;
        snprintf(error->message + length, sizeof error->message - length,
                 ". Here x stands for the plasma's own axis, (%.3g, %.3g, %.3g)", axis.x + 0.0,
                 axis.y + 0.0, axis.z + 0.0);
    }
    return code;
}

static etawake_code check_known(const etawake_plasma *plasma, etawake_growth *growth,
                                etawake_error *error)
{
    oriented_plasma oriented;
    etawake_code code = plasma_orient_alone(plasma, &oriented, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (oriented.frame.symmetry != ETAWAKE_OBLIQUE) {
        return check_symmetric(plasma, &oriented, growth, error);
    }
    return plasma_has_field(plasma)
               ? field_modes_check(plasma, FIELD_MODES_WORK_LIMIT, growth, error)
               : penrose_check_sphere(plasma, growth, error);
}

static etawake_code find_growth(const etawake_plasma *plasma, etawake_growth *growth,
                                etawake_error *error)
{
    double custom_omega_p = 0.0;
    etawake_code code = plasma->opaque
                            ? penrose_check_custom(plasma, growth, &custom_omega_p, error)
                            : check_known(plasma, growth, error);
    if (code == ETAWAKE_UNSTABLE) {
        growth_describe_refusal(plasma, growth, custom_omega_p, error);
    } else if (code == ETAWAKE_OK && growth->rate > 0.0) {
        growth_describe_slow(plasma, growth);
    }
    return code;
}

etawake_code etawake_plasma_find_growth(const etawake_plasma *plasma, etawake_growth *growth,
                                        etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    etawake_growth own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_growth, wavenumber),
                                        growth, "etawake_growth", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    own = (etawake_growth){.size = growth->size};
    code = plasma_check(plasma, 0.0, error);
    code = code == ETAWAKE_OK ? find_growth(plasma, &own, error) : code;
    abi_struct_write(growth, &own, sizeof own);
    return code;
}

etawake_code etawake_plasma_certify(etawake_plasma *plasma, etawake_growth *growth,
                                    etawake_error *error)
{
    etawake_code code = etawake_plasma_find_growth(plasma, growth, error);
    if (code == ETAWAKE_OK) {
        plasma->certified = true;
    }
    return code;
}

etawake_code etawake_plasma_check_stability(const etawake_plasma *plasma, etawake_error *error)
{
    if (plasma == NULL || plasma->certified) {
        return plasma_check(plasma, 0.0, error);
    }
    etawake_growth growth = {.size = sizeof growth};
    return etawake_plasma_find_growth(plasma, &growth, error);
}
