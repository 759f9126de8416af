#include "grid/datasets.h"

#include <string.h>

#define DATASET(member, long_name, field, unit)                                                    \
    {                                                                                              \
#member, long_name, field, sizeof *((etawake_results *)0)->member,                         \
            offsetof(etawake_results, member), unit                                                \
    }

const dataset_row datasets[DATASET_COUNT] = {
    [DATASET_PHI] = DATASET(phi, "electrostatic potential", 0, "V"),
    [DATASET_PHI_RATIO] = DATASET(phi_ratio, "potential over the bare potential", 0, "1"),
    [DATASET_ERROR] = DATASET(error, "estimated absolute error of phi_ratio", 0, "1"),
    [DATASET_STATUS] = DATASET(status, "0 where the tolerance was met", 0, "1"),
    [DATASET_INDUCED] = DATASET(phi_induced, "induced potential", ETAWAKE_INDUCED, "V"),
    [DATASET_E_X] = DATASET(e_x, "electric field along x", ETAWAKE_ELECTRIC, "V/m"),
    [DATASET_E_Y] = DATASET(e_y, "electric field along y", ETAWAKE_ELECTRIC, "V/m"),
    [DATASET_DENSITY] = DATASET(charge_density, "induced charge density", ETAWAKE_DENSITY, "C/m^3"),
    [DATASET_E_Z] = DATASET(e_z, "electric field along z", ETAWAKE_ELECTRIC, "V/m"),
};

const void *dataset_in(const etawake_results *results, dataset_id which)
{
    const void *array = NULL;
    memcpy(&array, (const char *)results + datasets[which].offset, sizeof array);
    return array;
}
