/* What a species model gives to the rest of the program: its parameters, traits and response.
 *
 * A model is one file in this folder, named in local.mk. The file is compiled for each instruction
 * set, and defines `const species_model KERNEL(model_NAME)`. The library's checks, the keys that it
 * takes and the conversion from SI all follow from that table. Solvers see only the traits. */
#ifndef ETAWAKE_MODEL_H
#define ETAWAKE_MODEL_H

#include <stdbool.h>

#include "base/isa.h"
#include "base/vector3.h"
#include "models/shell.h"

/* ---- Parameters ---- */

/* Within these, squares and fourth powers of parameters and of their ratios stay finite. */
#define SMALLEST_PARAMETER 1e-30
#define LARGEST_PARAMETER 1e30

/* A velocity is a speed along x, which changes sign in a mirror. */
typedef enum parameter_dimension {
    DIMENSION_NUMBER,
    DIMENSION_SPEED,
    DIMENSION_VELOCITY,
    DIMENSION_FREQUENCY,
    DIMENSION_WAVENUMBER
} parameter_dimension;

typedef enum parameter_zero {
    ZERO_IS_REFUSED,
    ZERO_IS_DEFAULT,
    ZERO_TURNS_OFF,
    ZERO_IS_ORDINARY,
    ZERO_IS_COLD /* plasma/cold.h */
} parameter_zero;

/* A species as an SI deck describes it. */
typedef struct si_species {
    double strength;    /* |charge| (density/epsilon_0)^(1/2) */
    double temperature; /* J */
    double mass;        /* kg */
    double density;     /* 1/m^3 */
    double gyration;    /* |charge| times the magnetic field */
    double hbar;        /* J s */
} si_species;

typedef struct model_parameter {
    const char *name; /* of the member of etawake_species, and of its key in problem/key_list.h */
    size_t offset;
    parameter_dimension dimension;
    bool is_vector; /* three numbers from `offset` on */
    double above;   /* a value other than 0 lies between this and LARGEST_PARAMETER */
    parameter_zero zero;
    double fallback;                              /* what a plasma puts in place of 0 */
    double (*from_si)(const si_species *species); /* NULL if an SI deck gives it as it is */
    bool needs_mass;                              /* for that */
} model_parameter;

#define PARAMETER(member) .name = #member, .offset = offsetof(etawake_species, member)

/* Of a vector, the length. */
static inline double parameter_get(const model_parameter *parameter, const etawake_species *species)
{
    const double *value = (const double *)((const char *)species + parameter->offset);
    return parameter->is_vector ? vector_length(vector_load(value)) : *value;
}

static inline double *parameter_place(const model_parameter *parameter, etawake_species *species)
{
    return (double *)((char *)species + parameter->offset);
}

/* Those that several models have. */
extern const model_parameter parameter_omega_p;
extern const model_parameter parameter_v_th;
extern const model_parameter parameter_v_th_perp;
extern const model_parameter parameter_drift;
extern const model_parameter parameter_drift_y;
extern const model_parameter parameter_drift_z;
extern const model_parameter parameter_collision_rate;
extern const model_parameter parameter_omega_c;

/* A parameter that another cannot be set beside. */
typedef struct parameter_exclusion {
    const model_parameter *other;
    const char *reason;
    const model_parameter *unless;    /* NULL, or one that lifts the exclusion when it is set */
    const model_parameter *only_with; /* NULL, or one without which nothing is excluded */
} parameter_exclusion;

enum { MAX_EXCLUSIONS = 2 };

/* How one model uses a parameter. */
typedef struct parameter_use {
    const model_parameter *parameter;
    bool required;
    const char *reason; /* for requiring what has a default */
    parameter_exclusion exclusions[MAX_EXCLUSIONS];
    const model_parameter *same_as; /* which 0 stands for; a value equal to it is never excluded */
} parameter_use;

/* The uses of drift_y and drift_z. */
#define DRIFTS_ACROSS                                                                              \
    {&parameter_drift_y, .exclusions = {{&parameter_omega_c, .reason = NO_DRIFT_ACROSS_FIELD}}},   \
    {                                                                                              \
        &parameter_drift_z, .exclusions = {                                                        \
            {&parameter_omega_c, .reason = NO_DRIFT_ACROSS_FIELD}                                  \
        }                                                                                          \
    }
#define NO_DRIFT_ACROSS_FIELD "a magnetised species moves only along the field"

/* ---- Traits ---- */

/* What P depends on at omega = k_x V, with x along the species' own axis. */
typedef enum response_dependence {
    DEPENDS_ON_DIRECTION,  /* u = k_x/k alone, which is what eta needs */
    DEPENDS_ON_WAVENUMBERS /* k_x and k_perp apart */
} response_dependence;

/* Where P can be continued to complex k_x. Each is narrower than those before it. */
typedef enum response_domain { DOMAIN_SECTOR, DOMAIN_STRIP, DOMAIN_REAL_AXIS } response_domain;

enum { MAX_HUMPS = 64 };

/* The shape of a hump that is not plain, as a table's is. It is all zeros for a plain one. Its
 * widths are then those of a Maxwellian that screens as strongly, and its drift is its mean
 * velocity. */
typedef struct velocity_relief {
    speed_pair detail; /* the widths of its finest features */
    double extent;     /* they lie within this of its drift */
    speed_pair peaks;  /* and its peaks within these, as any wave sees them */
    double ahead;      /* the fastest of them along x is this far ahead of the drift */
    double free_angle; /* of a contour on which they may overtake the charge at any speed */
    double offset;     /* its drift, less the parameter of that name */
    double lean;       /* the cosine between its own x and the plasma's */
} velocity_relief;

/* A distribution is a sum of humps. A plain one is symmetric about its drift, and falls away from
 * it.
 */
typedef struct velocity_hump {
    double omega_p;
    double drift; /* along x */
    double along; /* its widths, as in the traits */
    double across;
    velocity_relief relief;
} velocity_hump;

/* Along the direction u = k_x/k. */
static inline double hump_width(const velocity_hump *hump, double u)
{
    return hypot(u * hump->along, sqrt((1 - u) * (1 + u)) * hump->across);
}

static inline bool relief_is_plain(const velocity_relief *relief)
{
    return relief->detail.along == 0.0;
}

/* The parts of a direction along the hump's own x and across it. */
static inline speed_pair relief_direction(const velocity_relief *relief, double u)
{
    double along = fabs(u * relief->lean);
    return (speed_pair){along, sqrt((1 - along) * (1 + along))};
}

/* How far the speed of a charge that keeps step with a peak, along u, can be from the drift. */
static inline double relief_peak_reach(const velocity_relief *relief, double u)
{
    speed_pair parts = relief_direction(relief, u);
    return (parts.along * relief->peaks.along + parts.across * relief->peaks.across) / u;
}

/* The least range of that speed over which the hump can change, at that distance from its drift. */
static inline double relief_detail(const velocity_relief *relief, double u, double distance)
{
    speed_pair parts = relief_direction(relief, u);
    double finest = hypot(parts.along * relief->detail.along, parts.across * relief->detail.across);
    double extent = relief->extent * (isinf(relief->free_angle) ? parts.along : 1.0);
    return relief_is_plain(relief) ? INFINITY : fmax(finest / u, distance - extent / u);
}

/* Zeros describe a species that does nothing. */
typedef struct species_traits {
    response_dependence dependence;
    response_domain domain;

    bool kinetic; /* it has a velocity distribution, and the members below describe it */
    bool opaque;  /* nothing is known of it but its response and drift */
    bool driven;  /* a field keeps it from rest in the frame of zero drift, so it can feed waves */
    bool endless_tail; /* its mean speed is infinite */

    /* Of a kinetic species, from 1 to MAX_HUMPS. With several, `drift` is their mean and the widths
     * are those of the narrowest. */
    int humps;

    double k_static; /* the root of a response that does not depend on the wave */
    double omega_p;
    double drift; /* along x */
    double drift_y;
    double drift_z;
    vector3 axis; /* the unit vector that its distribution singles out; 0 if it is isotropic */
    double collision_rate;
    double along;         /* the width of the distribution near its peak, along that */
    double across;        /* and across it */
    double thermal_speed; /* omega_p over this is its Debye wavenumber */
    double omega_c;       /* of its gyration in the plasma's field; 0 if it does not feel one */
    double rim;           /* the speed at which a flat top falls off, if it has one */
    double rim_width;
    velocity_relief relief;

    /* A quantum gas answers a wave from the speeds omega/k +- hbar k/2m, so P fades at large k. It
     * is singular where either meets a pole of the distribution, and the poles lie within
     * `edge_speed` along the real axis, and `edge_blur` or more below it. */
    double two_m_over_hbar; /* 0 for a classical species */
    double edge_speed;
    double edge_blur;
    double coupling; /* its Coulomb over its kinetic energy, where the parameters tell */

    double precision; /* the relative error of P, if a fit makes it more than rounding */
    int cost;         /* of one wave, in values of W */

    const void *state; /* what the model keeps for the species; the plasma sets this */
} species_traits;

/* Whether its response depends on the charge's velocity, as a static species' does not. */
static inline bool traits_feel_motion(const species_traits *own)
{
    return own->kinetic || own->opaque;
}

static inline bool traits_are_quantum(const species_traits *own)
{
    return own->two_m_over_hbar > 0.0;
}

static inline bool traits_are_magnetised(const species_traits *own)
{
    return own->omega_c > 0.0;
}

/* The velocity of a charge through the species. */
static inline vector3 traits_flow(const species_traits *own, double speed)
{
    return (vector3){speed - own->drift, -own->drift_y, -own->drift_z};
}

static inline double traits_flow_speed(const species_traits *own, double speed)
{
    return vector_length(traits_flow(own, speed));
}

static inline bool traits_are_off_axis(const species_traits *own)
{
    return !vector_is_along_x(traits_flow(own, 0.0)) || !vector_is_along_x(own->axis);
}

/* Those of an isotropic species with one hump of that width. */
species_traits traits_kinetic(const etawake_species *species, double width);

/* ---- The model ---- */

enum { MAX_MODEL_PARAMETERS = 9, MAX_MODEL_SCALES = 7 };

/* A number by which users know a species. */
typedef struct model_scale {
    const char *name;
    double value;
    parameter_dimension dimension;
    bool is_energy; /* over hbar */
} model_scale;

typedef struct model_scales {
    model_scale list[MAX_MODEL_SCALES + 1]; /* ends with a NULL name */
} model_scales;

/* A number that may underflow. */
typedef struct signed_logarithm {
    double of_size;
    double sign;
} signed_logarithm;

typedef struct mode_vectors mode_vectors; /* response.h */

typedef struct species_model {
    int number; /* its etawake_model */
    const char *name;
    parameter_use parameters[MAX_MODEL_PARAMETERS + 1]; /* ends with a NULL parameter */
    bool electrons;      /* what the species is, unless the deck says otherwise */
    bool quantum;        /* as its traits will say */
    bool driven;         /* likewise */
    bool takes_function; /* the member `response`, which no deck can give */
    bool takes_table;    /* the member `f` and its coordinates; the state is then a table_fit */

    /* A model that keeps state gives the first two. They run when a species is added. Its copies
     * have other units, drifts and mirror images, so the state must depend on none of those. The
     * third then runs as compiled for each instruction set that the CPU has. */
    size_t (*state_size)(const etawake_species *species);
    etawake_code (*fill_state)(const etawake_species *species, void *state, etawake_error *error);
    void (*fill_kernel_state)(void *state);

    /* A cold quantum gas has poles too near the real axis for a quadrature. This fills the state of
     * a stand-in whose poles lie further off, and which has nearly the same wake out to `distance`.
     * Its error falls steeply as `sharpness` rises from 1. False if the gas is warm enough. */
    bool (*fill_blurred_state)(const etawake_species *species, double distance, double sharpness,
                               void *state);

    /* `state` is NULL for a species that is in no plasma yet, and may be unchecked. A table
     * always has its own. */
    species_traits (*traits)(const etawake_species *species, const void *state);
    model_scales (*scales)(const etawake_species *species); /* NULL if the traits have them all */

    /* Sets modes->term to the species' own P = k^2 (epsilon - 1). If its hump is not plain, it sets
     * modes->size too. */
    void (*respond)(const etawake_species *species, mode_vectors *modes);

    /* Only a model with several humps needs this. They lie along x, which is then its axis, and it
     * is neither magnetised nor driven. */
    velocity_hump (*hump)(const etawake_species *species, const species_traits *own, int index);

    /* A hump's ln |Im P| at |k| = 1 and omega = u velocity in its frame. It stays finite where Im
     * P, whose sign is that of omega, underflows. Only a kinetic model that depends on the
     * direction alone needs it. */
    double (*log_damping)(const etawake_species *species, const velocity_hump *hump,
                          double velocity, double u);

    /* In its place for a hump that is not plain, whose Im P may have either sign. */
    signed_logarithm (*net_damping)(const etawake_species *species, const species_traits *own,
                                    double velocity, double u);

    /* Of a kinetic model that is not cold, for a charge that moves through it at `flow`. */
    velocity_shell (*shell)(const etawake_species *species, const species_traits *own, vector3 flow,
                            double w);
} species_model;

/* Every model, compiled for each instruction set. The list ends with NULL. */
typedef const species_model *const model_list[];
KERNEL_DECLARE(model_list, models);

/* ", because ..." if users may wonder why the model lacks the parameter of that name, or else "".
 */
const char *model_why_not(const species_model *model, const char *name);

/* The place in those lists of the model with that number, or -1. */
int model_index(int number);

#endif
