#include "grid/geometry.h"

#include "common/degrees.h"

#define X_Y_AND_Z                                                                                  \
    {                                                                                              \
        {"x", "distance ahead of the charge", false},                                              \
            {"y", "distance from the axis of motion", false},                                      \
        {                                                                                          \
            "z", "distance from the plane of x and y", false                                       \
        }                                                                                          \
    }

const char *const grid_kind_names[GRID_KINDS + 1] = {"cartesian", "polar", "points", NULL};

const grid_kind grid_kinds[GRID_KINDS] = {
    [ETAWAKE_CARTESIAN] = {.rectilinear = true, .axes = X_Y_AND_Z},
    [ETAWAKE_POLAR] = {.axes = {{"r", "distance from the charge", false},
                                {"psi", "angle from the direction of motion", true}}},
    [ETAWAKE_POINTS] = {.listed = true, .axes = X_Y_AND_Z},
};

void grid_position(etawake_grid_kind kind, double *first, double *second)
{
    if (grid_is_curved(kind)) {
        double r = *first;
        *first = r * cosine_of_degrees(*second);
        *second = r * sine_of_degrees(*second);
    }
}
