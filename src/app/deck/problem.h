/* A deck, read and checked: everything that a run needs, in the solver's units. */
#ifndef ETAWAKE_PROBLEM_H
#define ETAWAKE_PROBLEM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "etawake.h"

/* A range with both ends included or, where `values` is not NULL, an explicit list, whose
 * least and greatest values are then `min` and `max`. */
typedef struct problem_axis {
    uint64_t count;
    double min;
    double max;
    double *values;
} problem_axis;

/* What turns the library's unit-charge results into the deck's units, and the units' names. */
typedef struct problem_units {
    bool si;
    double potential_factor; /* for phi, phi_induced and E */
    double density_factor;
    double force_factor;
    const char *length;
    const char *potential;
    const char *field;
    const char *density;
    const char *force;
} problem_units;

/* Derived scales. One that the plasma does not have is 0. */
typedef struct problem_scales {
    double k_debye;      /* of all species together */
    double omega_p;      /* of the ions together */
    double sound_speed;  /* omega_p / k_De */
    double flow_speed;   /* of the charge relative to the ions; negative if they overtake it */
    double mach;         /* |flow_speed| / sound_speed */
    double thermal_mach; /* |flow_speed| / v_th of the ions */
    double wavelength;   /* expected along the trailing axis */
} problem_scales;

typedef struct problem_species {
    const char *name; /* "" if it has none */
    bool electron;    /* static, or of negative charge */
    double k_debye;   /* omega_p / v_th for a kinetic species */
    etawake_species response;
} problem_species;

/* With a sweep, the members describe its first case. The problem owns all that they point to. */
typedef struct problem {
    char *deck;          /* as typed, in UTF-8 */
    char *resolved_deck; /* every default and override written out; gives the same bits */
    char *title;
    char *output;
    int fields; /* etawake_field bits */
    problem_units units;
    problem_scales scales;

    double speed;
    double k_max; /* 0 unless the drag force is wanted */
    etawake_plasma *plasma;
    problem_species *species;
    size_t species_count;

    etawake_grid_kind grid_kind;
    problem_axis first;  /* x or r */
    problem_axis second; /* y or psi; for a point list, as long as `first` */

    etawake_method method; /* never ETAWAKE_AUTOMATIC */
    double tolerance;

    char *sweep_key; /* NULL without a sweep */
    size_t sweep_count;
    double *sweep_values;
} problem;

/* Where a deck comes from, and how to read it. */
typedef struct problem_source {
    const char *path;             /* read unless `text` is given; names the deck in messages */
    const char *text;             /* such as a result's resolved deck */
    const char *const *overrides; /* each "group.key=value" */
    size_t override_count;
    bool skip_points;      /* do not open a point file; the axes then come out empty */
    FILE *messages;        /* for errors and warnings; NULL drops them */
    etawake_cancel cancel; /* optional; stops the reading, and later work on the plasma */
} problem_source;

/* Returns NULL after reporting every error found, or in silence if it was cancelled. Release the
 * result with problem_free. */
problem *problem_load(const problem_source *source);

/* Case `index` of the source's sweep, as a problem without a sweep. */
problem *problem_load_case(const problem_source *source, size_t index);

void problem_free(problem *problem);

uint64_t problem_point_count(const problem *problem);
double problem_axis_value(const problem_axis *axis, uint64_t index);

/* For the particle's speed. */
etawake_scales problem_wake_scales(const problem *problem);

/* The library's options for this problem; threads and grid are left to the caller. */
etawake_options problem_options(const problem *problem);

#endif
