/* A problem: the keys that were set, and all that has been worked out from them. */
#ifndef ETAWAKE_PROBLEM_PROBLEM_H
#define ETAWAKE_PROBLEM_PROBLEM_H

#include <limits.h>

#include "analysis/dense_cloud.h"
#include "analysis/extrema.h"
#include "problem/geometry.h"
#include "problem/physics.h"
#include "problem/section.h"

enum { SWEEP_AXES = 2 };

/* Unless the keys are paired, the first varies fastest. */
typedef struct sweep_cases {
    size_t count; /* 0 without a sweep, or after an error in it */
    int keys;
    bool paired;
    bool skips_unstable;
    bool sets_grid; /* whether any of its keys is one of the grid's */
    key_address swept[SWEEP_AXES];
    grid_axis values[SWEEP_AXES];
} sweep_cases;

/* The first two are lengths or energies over their scales, but a bunch's cloud has its delta n/n.
 * The rest are those of drag_doubts. */
typedef enum doubt_kind {
    DOUBT_PEAK,
    DOUBT_CLOUD,
    DOUBT_SCREENING,
    DOUBT_ORBITS,
    DOUBT_CUTOFF,
    DOUBT_STATIC_ELECTRONS,
    DOUBT_WAVES,
    DOUBT_RECOIL,
    DOUBT_KINDS
} doubt_kind;

/* The pieces of work that are done only when a value needs them. */
typedef enum work_stage {
    STAGE_NONE,
    STAGE_STABILITY,
    STAGE_DRAG,
    STAGE_SHARES,
    STAGE_PEAK,
    STAGE_CLOUD,
    STAGE_EXTREMA,
    STAGE_RANGE,
    STAGE_FIT,
    STAGE_COUNT
} work_stage;

/* Charges that differ by less than this part of an octave are judged alike. */
enum { STEPS_PER_OCTAVE = 8, CHARGE_OCTAVES = 1 << 10 };

enum { RECENT_CUTOFFS = 8 };

/* In the problem's units. What does not exist, or has not been worked out, is NaN. */
typedef struct problem_findings {
    bool done[STAGE_COUNT];
    bool too_dear[STAGE_COUNT]; /* so that it gave up */
    double asked_work;          /* what the stages that were asked for have added to the meter */
    vector3 drag;
    double half_period_drag;             /* along x, in a flow that switches; the drag is then 0 */
    double drag_error;                   /* relative; 0 if the drag has its usual six digits */
    vector3 shares[ETAWAKE_MAX_SPECIES]; /* by the problem's species */
    double k_max[ETAWAKE_MAX_SPECIES];   /* of each share; infinite for a quantum gas */
    double first_peak;                   /* the potential where it first opposes the charge's */
    cloud_extent cloud;                  /* where the density changes by more than itself */
    double density_change;               /* a bunch's largest delta n/n */
    wake_extrema extrema;
    double range;
    double fit_effect;
    double judged_cutoffs[RECENT_CUTOFFS]; /* of the forces among charges; 0 for none */
    double doubts[DOUBT_KINDS];
    bool judged[DOUBT_KINDS];               /* so that none is warned of twice */
    uint8_t judged_charges[CHARGE_OCTAVES]; /* a bit for each step */
} problem_findings;

/* The last plasma that was found stable, or whose growth was accepted. */
typedef struct stability_verdict {
    int count; /* of its species; 0 for none */
    etawake_species species[ETAWAKE_MAX_SPECIES];
    vector3 field;
    bool si;
    etawake_growth growth;
    accepted_growth accepted;
} stability_verdict;

enum { FIELD_SETS = 2 * ETAWAKE_DENSITY };

struct etawake_problem {
    /* What the user has set. A copy takes these. */
    key_section *given; /* by group, with the species after them all */
    size_t species_count;
    etawake_voice voice;
    cancel_hook cancel;
    bool has_case;
    size_t case_index;
    grid_geometry points; /* of grid.file, as it gives them */
    bool lists_are_checked;
    stability_verdict verdict;

    /* The sections that are read: `given`, or while and once the problem is resolved, a copy of
     * them with the defaults and the swept values. */
    key_section *sections;
    bool resolved;
    bool chooses_window; /* since a deck gave nothing to compute */
    sweep_cases sweep;
    problem_physics physics;
    grid_geometry grid;    /* in the problem's units */
    double grid_unit;      /* the size of the unit that grid.lengths names */
    double *scaled_lists;  /* the grid's, where that is not 1 */
    etawake_layout layout; /* its size is 0 until it is asked for */
    problem_findings found;
    etawake_plan *plans[FIELD_SETS]; /* for any points, by their fields */
    etawake_plan *spent_plan;        /* of the search for extrema, for later plans to copy from */

    struct stored_record **records;
    size_t record_count;
    size_t error_count;

    /* The outcome of the call in hand. */
    etawake_code code;
    etawake_error failure;
    size_t failures;
};

static inline key_section *group_of(const etawake_problem *problem, group_id group)
{
    return &problem->sections[group];
}

static inline key_section *species_of(const etawake_problem *problem, size_t index)
{
    return &problem->sections[GROUP_COUNT + index];
}

static inline bool problem_is_si(const etawake_problem *problem)
{
    return section_keyword(group_of(problem, GROUP_RUN), KEY_UNITS) == UNITS_SI;
}

static inline bool problem_is_deck(const etawake_problem *problem)
{
    return problem->voice == ETAWAKE_VOICE_DECK;
}

/* The first key that makes the particle a bunch, which it may not have. */
static inline key_address bunch_address(const etawake_problem *problem)
{
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    return address_of(particle, section_has(particle, KEY_SIGMA_X) ? KEY_SIGMA_X : KEY_SIGMA_PERP);
}

/* The key by which the particle has its speed. */
static inline key_address speed_address(const etawake_problem *problem)
{
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    return address_of(particle, section_stand_in(particle, KEY_SPEED));
}

#endif
