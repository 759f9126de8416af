#include "grid/datasets.h"

const dataset_row datasets[DATASET_COUNT] = {
    [DATASET_PHI] = {"phi", "electrostatic potential", 0, sizeof(double)},
    [DATASET_PHI_RATIO] = {"phi_ratio", "potential over the bare potential", 0, sizeof(double)},
    [DATASET_ERROR] = {"error", "estimated absolute error of phi_ratio", 0, sizeof(double)},
    [DATASET_STATUS] = {"status", "0 where the tolerance was met", 0, sizeof(uint8_t)},
    [DATASET_INDUCED] = {"phi_induced", "induced potential", ETAWAKE_INDUCED, sizeof(double)},
    [DATASET_E_X] = {"e_x", "electric field along x", ETAWAKE_ELECTRIC, sizeof(double)},
    [DATASET_E_Y] = {"e_y", "electric field along y", ETAWAKE_ELECTRIC, sizeof(double)},
    [DATASET_DENSITY] = {"charge_density", "induced charge density", ETAWAKE_DENSITY,
                         sizeof(double)},
    [DATASET_E_Z] = {"e_z", "electric field along z", ETAWAKE_ELECTRIC, sizeof(double)},
};
