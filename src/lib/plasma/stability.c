#include "plasma/stability.h"

#include <stdio.h>
#include <string.h>

#include "base/abi_struct.h"
#include "base/float_state.h"
#include "plasma/cold.h"
#include "plasma/symmetry.h"

static etawake_code check_symmetric(const oriented_plasma *oriented, etawake_growth *growth,
                                    etawake_error *error)
{
    etawake_plasma warmed;
    cold_stand_in_alone(&oriented->plasma, &warmed);
    etawake_code code =
        warmed.dependence == DEPENDS_ON_DIRECTION
            ? penrose_check(&warmed, error)
            : marginal_modes_check(&warmed, MARGINAL_MODES_WORK_LIMIT, growth, error);
    if (oriented->frame.symmetry == ETAWAKE_ROTATED && code != ETAWAKE_OK &&
        code != ETAWAKE_CANCELLED && error != NULL) {
        size_t length = strlen(error->message);
        vector3 axis = oriented->frame.axis;
        snprintf(error->message + length, sizeof error->message - length,
                 ". Here x stands for the plasma's own axis, (%.3g, %.3g, %.3g)", axis.x + 0.0,
                 axis.y + 0.0, axis.z + 0.0);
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
    if (code == ETAWAKE_OK) {
        growth->rate = growth->wavenumber = 0.0;
        code = plasma_check(plasma, 0.0, error);
    }
    if (code != ETAWAKE_OK || plasma->opaque) {
        return code;
    }
    oriented_plasma oriented;
    code = plasma_orient_alone(plasma, &oriented, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    return oriented.frame.symmetry == ETAWAKE_OBLIQUE ? penrose_check_sphere(plasma, error)
                                                      : check_symmetric(&oriented, growth, error);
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
