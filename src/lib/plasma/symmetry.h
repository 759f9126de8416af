/* Whether a plasma is symmetric about some line, and the turn that lays that line along x. */
#ifndef ETAWAKE_SYMMETRY_H
#define ETAWAKE_SYMMETRY_H

#include "plasma/plasma.h"

/* Zeros describe a plasma that is symmetric about x. The vectors are those of a rotated one. */
typedef struct plasma_frame {
    etawake_symmetry symmetry;
    vector3 axis;  /* a unit vector, along which the charge moves through the plasma on average */
    vector3 given; /* the same, of a length near 1, but free of the rounding in making it so */
} plasma_frame;

typedef struct oriented_plasma {
    etawake_plasma plasma; /* if rotated, with its axis along x and the charge at rest */
    double speed;
    plasma_frame frame;
} oriented_plasma;

/* Of a checked plasma, for a charge at `speed`. An oblique one that no method solves is refused. */
etawake_code plasma_orient(const etawake_plasma *plasma, double speed, oriented_plasma *oriented,
                           etawake_error *error);

/* The same for the stability check, which knows no charge. */
etawake_code plasma_orient_alone(const etawake_plasma *plasma, oriented_plasma *oriented,
                                 etawake_error *error);

/* The sum of omega_p^2 times an observer's velocity through each species, as a unit vector or 0. */
vector3 plasma_mean_flow(const etawake_plasma *plasma, vector3 observer);

/* Makes `line` the plasma that waves along the unit vector n see, with n as x and the charge at
 * rest. Its response at u = 1 is theirs. The plasma depends on the direction alone. */
void plasma_project(const etawake_plasma *plasma, double speed, vector3 n, etawake_plasma *line);

/* A point of a symmetric plasma: along the axis, and its distance from it. */
typedef struct axial_point {
    double x;
    double y;
} axial_point;

axial_point frame_point(const plasma_frame *frame, vector3 at);

/* The same for points that differ from `at` in their x, which is in `first`. */
void frame_row(const plasma_frame *frame, vector3 at, const double *first, size_t count,
               double *restrict x, double *restrict y);

/* The vector at that point which has these components along the axis and away from it. */
vector3 frame_vector(const plasma_frame *frame, vector3 at, double along, double outward);

#endif
