/* Species models and their summed response P = k^2 (epsilon - 1). */
#ifndef ETAWAKE_PLASMA_H
#define ETAWAKE_PLASMA_H

#include <complex.h>
#include <stdbool.h>

#include "etawake.h"
#include "plasma/direction.h"

/* The numeric members of etawake_species, as bits. */
enum species_parameter {
    PARAMETER_OMEGA_P = 1 << 0,
    PARAMETER_V_TH = 1 << 1,
    PARAMETER_V_TH_PERP = 1 << 2,
    PARAMETER_K_DEBYE = 1 << 3,
    PARAMETER_KAPPA = 1 << 4,
    PARAMETER_DRIFT = 1 << 5,
    PARAMETER_COLLISION_RATE = 1 << 6
};

/* One row of the model table. `velocity` is always measured along x in the species' own frame, and
 * u = k_x/k, so that the wave's phase speed is u times velocity. */
typedef struct species_model {
    const char *name;
    int required; /* species_parameter bits that must be positive */
    int optional; /* those that may be zero */

    /* Phi(u), for real u and, except for a custom species, for u in the first quadrant with
     * velocity >= 0. `sine_squared` is 1 - u^2. It ignores collisions, and is NULL for a model that
     * needs them: see wave.h. */
    double complex (*response)(const etawake_species *species, double velocity, double complex u,
                               double complex sine_squared);

    /* ln |Im Phi| for real u, which stays finite where Im Phi underflows. The sign of Im Phi is
     * that of the phase speed. NULL if the model has no damping or does not know it. */
    double (*log_damping)(const etawake_species *species, double velocity, double u);
} species_model;

typedef struct plasma_species {
    const species_model *model;
    etawake_species parameters;
} plasma_species;

struct etawake_plasma {
    int count;
    plasma_species species[ETAWAKE_MAX_SPECIES];
    etawake_cancel cancel;
    void *cancel_context;
};

/* Asks the caller's function, if there is one. */
bool plasma_is_cancelled(const etawake_plasma *plasma);

/* Describes and returns ETAWAKE_CANCELLED. */
etawake_code plasma_cancellation(etawake_error *error);

/* Refuses a missing or empty plasma, and a speed out of range. */
etawake_code plasma_check(const etawake_plasma *plasma, double speed, etawake_error *error);

/* Whether P depends on the direction of k alone, which is what eta needs. */
bool plasma_is_collisionless(const etawake_plasma *plasma);

bool plasma_has_custom_species(const etawake_plasma *plasma);

/* Phi(u) of a collisionless plasma for a charge at `speed`. Where Im Phi underflows, its zero has
 * the sign of the true value, so that csqrt gives the root on the damped side. */
double complex plasma_response(const etawake_plasma *plasma, double speed, double u);

/* The same, with the sum of the sizes of its terms, which sets its rounding error. */
double complex plasma_response_sized(const etawake_plasma *plasma, double speed, direction at,
                                     double *size);

/* Im Phi(u) over the sum of the sizes of the species' parts, even where they all underflow. */
double plasma_damping_balance(const etawake_plasma *plasma, double speed, double u);

/* The widths of a species' velocity distribution near its peak. They are 0 if it has no v_th. */
typedef struct species_widths {
    double along; /* x */
    double across;
    double narrowest;
    double widest;
} species_widths;

species_widths species_widths_of(const etawake_species *species);

/* The widths of the layers at the two ends of u, within which the response has no finer structure.
 * Further from an end, it changes on the scale of the distance from it. */
typedef struct plasma_layers {
    double u;    /* at u = 0, from a cold species: v_th/V */
    double rest; /* at u = 1, from one that is hotter across x: (v_th/v_th_perp)^2 */
} plasma_layers;

plasma_layers plasma_layers_of(const etawake_plasma *plasma, double speed);

/* The inverse of etawake_scales.screening_length. */
double plasma_screening_wavenumber(const etawake_plasma *plasma, double speed);

extern const species_model model_maxwellian;
extern const species_model model_static;
extern const species_model model_lorentzian;
extern const species_model model_kappa;
extern const species_model model_field_driven;
extern const species_model model_custom;

#endif
