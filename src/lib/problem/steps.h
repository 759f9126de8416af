/* The steps from a problem's keys to its results. Each records its own errors. */
#ifndef ETAWAKE_PROBLEM_STEPS_H
#define ETAWAKE_PROBLEM_STEPS_H

#include "problem/records.h"

/* ---- address.c ---- */

/* A name as for --set, taken apart. */
typedef struct key_path {
    group_id group;
    short_text label; /* of a species; "" if it has none */
    const char *name; /* what follows the last dot */
    const char *text; /* the whole */
} key_path;

bool path_split(etawake_problem *problem, const char *text, key_address at, key_path *path);

/* KEY_NONE if its group has no such key. */
key_id path_key(etawake_problem *problem, const key_path *path, key_address at);

/* NULL if it names no single species. In a call, a position wins over a species of that name. */
key_section *path_section(etawake_problem *problem, const key_path *path, key_id key,
                          key_address at);

/* Whether it names a species that would be the next. */
bool path_is_new(const etawake_problem *problem, const key_path *path);

/* All three steps. The section is NULL after an error. */
key_address path_find(etawake_problem *problem, const char *text, key_address at);

/* ---- key_advice.c ---- */

/* "move it to &particle or &species", or "" if no group has the key. `in_path` is for a name as for
 * --set, and gives "write grid.nx". */
short_text advise_other_groups(const char *name, bool in_path);

/* For a name that the group lacks. Returns the key that is likely meant, or KEY_NONE. */
key_id refuse_unknown_key(etawake_problem *problem, group_id group, const char *name, bool in_path,
                          key_address at);

/* For a key that `chooser`, which is the units, model or kind, does not use. */
void refuse_unused_key(etawake_problem *problem, key_address address, key_id chooser);

/* ---- settings.c ---- */

/* Forgets all that was worked out, but for the records. */
void problem_unresolve(etawake_problem *problem);

/* Adds a species to the given sections, or fails the call and returns NULL. */
key_section *settings_add_species(etawake_problem *problem, key_address at);

/* Replaces a given setting, and takes over its memory. Without its key, a sweep goes as a whole. */
void settings_store(etawake_problem *problem, key_address address, key_setting setting);

/* Forgets a file's other ways of saying the same as `key`, and its keys for other kinds of grid. */
void settings_displace(const etawake_problem *problem, key_section *section, key_id key);

/* ---- Resolving, in order ---- */

/* Gives the swept keys their values. It comes first, since they need not be given elsewhere. */
void sweep_read(etawake_problem *problem);

/* "particle.mach = 2", for messages. */
short_text sweep_say_case(const etawake_problem *problem, size_t index);

/* Checks the settings against the table of keys, and fills in the defaults. */
void validate_keys(etawake_problem *problem);

/* Whether a grid of points has them in x, y and any z, in place of a file. */
bool grid_lists_points(const key_section *grid);

/* The choice (units, model or kind) under which a key is not used, or KEY_NONE. */
key_id validate_excluder(const etawake_problem *problem, const key_section *section, key_id key);

/* Whether a species' keys agree with each other and with the field. */
bool species_is_consistent(etawake_problem *problem, const key_section *species);

/* Whether a key that holds a direction has three numbers, which are not all 0 unless they may be.
 */
bool direction_is_sound(etawake_problem *problem, key_address at, bool may_be_zero);

/* The key by which the magnetic field has its direction, if it is given one. */
key_address field_address(const etawake_problem *problem);

/* Turns the field of a plasma that has all its species, as the keys say. */
bool field_turn(etawake_problem *problem, etawake_plasma *plasma);

/* Checks the columns of a tabulated species, fits them unless that has been done, and warns. */
bool tables_fit(etawake_problem *problem, key_section *section);
table_columns tables_columns(const key_section *section);

/* A species in the solver's terms; SI enters nowhere else. `warmth` is what its
 * temperature_ratio comes to, if it has one: joules in SI, and otherwise v_th. */
problem_species units_species(const etawake_problem *problem, const key_section *section,
                              double warmth);

/* By its role or its model, or because it is light and negative. */
bool units_are_electrons(const key_section *species);

/* Fills in the physics: the species, plasma, speed, method, units and scales. */
void physics_build(etawake_problem *problem, bool check_stability);

/* Whether the plasma is stable, or its growth is accepted at the particle's speed. Only the first
 * call for a plasma takes any time. */
bool physics_certify(etawake_problem *problem);

/* The same for a problem that has an error in its speed. */
void physics_certify_without_speed(etawake_problem *problem);

/* Takes the caller's word that the plasma has passed. That does not serve for accepted growth. */
void physics_recall_stable(etawake_problem *problem);

/* The species that has too few collisions for these options to solve the wake, as the address of
 * its rate. The section is NULL if there is none. */
key_address plan_find_starved(const etawake_problem *problem, const etawake_options *options);

/* Whether there is a k_max or the particle's mass, or the plasma or a bunch needs neither. */
bool cutoffs_are_known(const etawake_problem *problem);
void cutoffs_build(etawake_problem *problem);

/* Of values that seem to be in other units, or that the theory does not cover. The first two are
 * for SI. */
void warn_of_species(etawake_problem *problem, size_t index);
void warn_of_problem(etawake_problem *problem);
void warn_of_degeneracy(etawake_problem *problem);

/* ---- gas.c ---- */

/* Whether it is a species of ions that a field drives through the gas. */
bool gas_drives(const key_section *species);

/* Whether that key of a species is left to the gas or the field, if it is not given. */
bool gas_supplies(const etawake_problem *problem, const key_section *species, key_id key);

/* Refuses a gas without its pressure, and the like. */
void gas_check_keys(etawake_problem *problem);

/* Fills in those keys. The second follows once the species' flows are known. */
void gas_supply(etawake_problem *problem);
void gas_follow_flows(etawake_problem *problem);

/* That of ions with that speed, in a problem that has a gas. */
gas_flow gas_flow_of(etawake_problem *problem, double speed);

/* As given, or as a field-driven species implies; otherwise NaN. */
double gas_electric_field(const etawake_problem *problem);

/* Along x, of the gas's own ions. */
static inline double gas_drift(const etawake_problem *problem)
{
    return 0 -
           copysign(problem->physics.gas.flow.speed, gas_electric_field(problem) < 0 ? -1.0 : 1.0);
}

void warn_of_gas(etawake_problem *problem);

/* ---- grain.c ---- */

/* Fills in the grain, and the particle's charge if that floats. It needs the screening length. */
bool grain_build(etawake_problem *problem);
void warn_of_grain(etawake_problem *problem);

/* Along x, in the polarity that is given; NaN if no field is known. */
static inline double grain_electric_force(const etawake_problem *problem)
{
    return 0 - problem->physics.charge * gas_electric_field(problem);
}

/* ---- The grid ---- */

/* Checks the ranges of the grid's keys, and sets its axes. */
void axes_build(etawake_problem *problem);

/* An axis's keys, counted from its first. */
enum { GRID_MIN, GRID_MAX, GRID_COUNT, GRID_LIST };
key_id axes_first_key(etawake_grid_kind kind, int axis);

/* The steps from here on need a problem without errors. */

/* Refuses a grid in a plasma that lacks a wake, and warns if there is nothing at all to find. */
void plan_check_wake(etawake_problem *problem);

/* Gives a deck without a grid the keys and the axes of one that shows its wake. */
void window_choose(etawake_problem *problem);

/* Those keys, as a deck's group. */
short_text window_say(const etawake_problem *problem);

/* Finds the unit that grid.lengths names, and then does the next. */
void lengths_apply(etawake_problem *problem);

/* Takes the axes, which are as they were given, into the problem's units. */
void lengths_scale_grid(etawake_problem *problem);

void warn_of_coarse_grid(etawake_problem *problem);

/* ---- After resolving ---- */

problem_findings findings_none(void);

/* Does that piece of work, unless it has been done. False if it fails the call. */
bool findings_need(etawake_problem *problem, work_stage stage);

/* The same for the searches by which linear response is judged in SI. Nobody has asked for them, so
 * they give up when they have taken more work than all that was asked for. */
bool findings_judge(etawake_problem *problem);

/* Whether the extrema are sought. If not, they are NaN. */
bool findings_have_extrema(const problem_physics *physics);

/* Whether the particle stays the same as it slows. */
bool findings_allow_range(const problem_physics *physics);

/* Stores the first peak, and the doubt that it raises. */
void findings_set_peak(etawake_problem *problem, double first_peak);
double findings_peak_among(const problem_physics *physics, const wake_extrema *extrema);

/* The significant digits of the drag that hold, or 0 if all six do that are usually given. */
int findings_drag_digits(const problem_physics *physics, const problem_findings *found);

/* The doubt that a result stores under that name, or DOUBT_KINDS. */
doubt_kind doubt_named(const char *name);

/* Makes a plan, which the caller frees. `grid` may be NULL. */
bool plan_make(etawake_problem *problem, etawake_options options, const grid_geometry *grid,
               etawake_plan **plan);

/* A low estimate of what the grid among the keys would add to the meter; 0 if there is none. */
double plan_grid_work(const etawake_problem *problem);

/* One for any points, which the problem keeps; NULL after a failure. */
const etawake_plan *plan_kept(etawake_problem *problem, etawake_options options);

/* The one that it keeps for the electric field. */
const etawake_plan *plan_for_field(etawake_problem *problem, int threads);

/* The problem's options with the caller's changes, which may be NULL, and with the method that
 * serves them. `fields` are further ones. */
bool plan_options(etawake_problem *problem, const etawake_options *changes, int fields,
                  etawake_options *options);

/* Whether all that the keys ask of the solver is phi/phi_0 at the charge's own place, as in a deck
 * without a grid. */
bool plan_asks_for_no_wake(const etawake_problem *problem);

/* The points that these options name: their own, or the problem's. */
bool plan_points(etawake_problem *problem, const etawake_options *options, grid_geometry *grid);

#endif
