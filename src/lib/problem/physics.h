/* A particle and its plasma, in the solver's terms. */
#ifndef ETAWAKE_PROBLEM_PHYSICS_H
#define ETAWAKE_PROBLEM_PHYSICS_H

#include "analysis/gas.h"
#include "analysis/stopping.h"
#include "fit/fit.h"

/* What turns the results for a unit charge into the problem's units. */
typedef struct problem_units {
    bool si;
    double potential_factor; /* for phi, phi_induced and E */
    double density_factor;
    double force_factor;
} problem_units;

/* Derived scales. One that the plasma does not have is 0. */
typedef struct problem_scales {
    double k_debye;      /* of all species together */
    double omega_p;      /* of the ions together */
    double sound_speed;  /* omega_p / k_De */
    double flow_speed;   /* of the charge through the ions; negative if they overtake it along x */
    double mach;         /* |flow_speed| / sound_speed */
    double thermal_mach; /* |flow_speed| / v_th of the ions */
    double wavelength;   /* expected along the trailing axis */
    double screening_length;
    double k_electrons; /* 1/lambda_De */

    /* In SI only. The coupling and the radius are a point's, and NaN for a bunch. */
    double electron_volts;   /* T_e/e */
    double flow_volts;       /* the ions' m V^2 / 2|q| */
    double coupling;         /* |Q| / 4 pi epsilon_0 lambda_De, over T_e/e */
    double nonlinear_radius; /* within which |Q q| / 4 pi epsilon_0 r > T + m V^2, for a species */
    double charge_density;   /* of the species of one sign, whichever is greater */
    double mass_density;     /* if the ions that neutralise the plasma are all there */
} problem_scales;

typedef struct problem_species {
    const char *name; /* "" if it has none */
    bool electron;    /* or else an ion, for the scales */
    bool turned_off;  /* so it is not in the plasma */
    bool gas_traps;   /* it has no collision rate, so its current to a grain takes the gas's */
    double k_debye;   /* omega_p / v_th for a kinetic species */
    etawake_species response;
    species_traits traits;
    const table_fit *fit; /* NULL unless it has a table */

    double density; /* these four in SI only: 1/m^3, C, kg and J */
    double charge;
    double mass;
    double temperature;

    double k_max; /* the user's, for this species or for all; 0 to count close collisions */
} problem_species;

typedef struct problem_gas {
    neutral_gas neutral;
    gas_flow flow; /* in the field that is given, or else the fastest that a species took */
    bool fit_is_used;
} problem_gas;

/* In SI. What it does not have is NaN. */
typedef struct problem_grain {
    double radius; /* 0 if the particle is no grain */
    double floating_charge;
    double potential;
    double well_radius; /* this and the next only if ions that it attracts meet the gas */
    double free_path;
    double collection_force; /* along x */
    bool floats;             /* its charge is the floating one */
} problem_grain;

typedef struct problem_physics {
    etawake_plasma *plasma;
    etawake_options options; /* its method is never automatic; threads and grid are not set */
    etawake_symmetry symmetry;
    vector3 wake_direction;
    double charge; /* of the particle, in SI only: C and kg; the mass may be 0 */
    double mass;
    bool has_table;
    bool lacks_wake; /* no method solves it, but the drag can still be found */
    bool has_drag;
    bool has_shares;     /* each species has a cut-off of its own */
    bool mach_corrected; /* release 1.0.0 took negative ions for electrons, and had another speed */
    problem_species *species;
    size_t species_count;
    problem_units units;
    problem_scales scales;
    problem_gas gas;
    problem_grain grain;
} problem_physics;

static inline bool physics_is_grain(const problem_physics *physics)
{
    return physics->grain.radius > 0;
}

static inline bunch_size physics_bunch(const problem_physics *physics)
{
    return (bunch_size){physics->options.sigma_x, physics->options.sigma_perp};
}

static inline bool physics_is_bunch(const problem_physics *physics)
{
    return !bunch_is_point(physics_bunch(physics));
}

/* Whether it has a magnetic field, and no axis of symmetry. */
static inline bool physics_is_crossed(const problem_physics *physics)
{
    return physics->symmetry == ETAWAKE_OBLIQUE && plasma_has_field(physics->plasma);
}

/* ---- units.c ---- */

problem_units units_of_results(double charge, bool si);

/* Of a species with a table: its mean velocity without the key `drift`, its thermal speeds, and in
 * SI its temperatures in electronvolts. */
typedef struct fit_moments {
    double drift;
    speed_pair v_th;
    speed_pair temperature;
} fit_moments;

fit_moments units_moments(const problem_species *species);

/* Between m/s and electronvolts, without relativity. The energy is 0 if the mass is not known. */
double particle_energy(const problem_physics *physics);
double particle_speed(double mass, double electronvolts);

/* In MeV per micrometre, from a force along x in newtons. */
double stopping_power(double force);

/* In MeV cm^2/g; NaN if the mass density is not known. */
double mass_stopping_power(const problem_scales *scales, double force);

/* ---- scales.c ---- */

/* In SI, of a species without a mass, if it is electrons; otherwise 0. */
double static_thermal_speed(const problem_species *species);

/* In SI: T + m V^2, which a Coulomb energy must exceed to deflect the species strongly. A
 * degenerate gas has the T of a classical one that screens as it does. */
double species_energy(const problem_species *species, double speed);

/* Sets the scales from the species, the plasma and the speed. Those that only SI has come
 * second, and need the particle's charge. */
void scales_update(problem_physics *physics);
void scales_update_si(problem_physics *physics);

/* All but those that need the plasma. The sound speed does not depend on `speed`. */
problem_scales scales_derive(const problem_species *species, size_t count, double speed);

/* In SI, roughly the largest delta n/n that a bunch causes. */
double scales_guess_density_change(const problem_physics *physics);

/* ---- cutoffs.c ---- */

/* The drag on the particle if it had that speed. It leaves out species that are turned off. */
stopping_task cutoffs_task(const problem_physics *physics, double speed);

/* ln(k_max L), with the screening length L. */
double coulomb_logarithm(const problem_physics *physics, double k_max);

#endif
