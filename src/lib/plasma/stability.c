#include "plasma/stability.h"

#include "base/abi_struct.h"
#include "base/float_state.h"
#include "plasma/cold.h"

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
    etawake_plasma warmed;
    cold_stand_in_alone(plasma, &warmed);
    return plasma->dependence == DEPENDS_ON_DIRECTION
               ? penrose_check(&warmed, error)
               : marginal_modes_check(&warmed, MARGINAL_MODES_WORK_LIMIT, growth, error);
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
    if (plasma != NULL && plasma->certified) {
        return ETAWAKE_OK;
    }
    etawake_growth growth = {.size = sizeof growth};
    return etawake_plasma_find_growth(plasma, &growth, error);
}
