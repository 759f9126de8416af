/* A crystal of a problem's particles: their mass, the gas's friction, and doubts about the sums. */
#include "dynamics/crystal.h"

#include <stdlib.h>

#include "base/abi_struct.h"
#include "problem/steps.h"

/* Of Epstein's factor: diffuse reflection gives 1 + pi/8, and 1.442 from a grain that conducts no
 * heat. */
static const double MOST_EPSTEIN = 1.45;

/* In screening lengths. A spacing outside these is in other units. */
static const double LEAST_SPACING = 1e-4;
static const double MOST_SPACING = 200;

/* The error of the matrix, over a neighbour's stiffness, that draws a warning and a refusal. */
static const double DOUBTFUL_ERROR = 0.01;
static const double USELESS_ERROR = 0.1;

/* In kg/m^3. Nothing solid is lighter, but every solid's density in g/cm^3 is. */
static const double LEAST_LIKELY_DENSITY = 25;

static bool refuse(etawake_problem *problem, const char *name, double value, const char *rule)
{
    return record_error(problem, "bad_lattice", WHOLE_PROBLEM, "%s is %g; %s", name, value, rule);
}

static bool check_wake(etawake_problem *problem)
{
    const problem_physics *physics = &problem->physics;
    etawake_error why;
    etawake_code code =
        physics_is_bunch(physics)
            ? FAIL(&why, ETAWAKE_UNSUPPORTED,
                   "a crystal is made of point charges, and this is a bunch; leave out sigma_x and "
                   "sigma_perp")
        : physics->symmetry != ETAWAKE_ABOUT_X
            ? FAIL(&why, ETAWAKE_UNSUPPORTED,
                   "a crystal needs a plasma that is symmetric about x, the vertical direction; "
                   "point the flows and any magnetic field along x")
            : ETAWAKE_OK;
    return record_outcome(problem, "no_crystal", WHOLE_PROBLEM, code, &why);
}

static bool check_lattice(etawake_problem *problem, const etawake_lattice *lattice)
{
    const problem_physics *physics = &problem->physics;
    const double length = physics->scales.screening_length;
    if (lattice->kind < ETAWAKE_MONOLAYER || lattice->kind > ETAWAKE_STRING) {
        return refuse(problem, "the lattice's kind", lattice->kind, "there is no such kind");
    }
    if (!(lattice->spacing >= LEAST_SPACING * length &&
          lattice->spacing <= MOST_SPACING * length)) {
        return refuse(problem, "the spacing", lattice->spacing,
                      format_short("it must be from %.3g to %.3g%s, which is %g to %g screening "
                                   "lengths",
                                   LEAST_SPACING * length, MOST_SPACING * length,
                                   physics->units.si ? " m" : "", LEAST_SPACING, MOST_SPACING)
                          .text);
    }
    if (lattice->spacing <= 2 * physics->grain.radius) {
        return refuse(problem, "the spacing", lattice->spacing,
                      "grains of this radius would overlap");
    }
    return lattice->epstein_factor == 0 ||
           (lattice->epstein_factor >= 1 && lattice->epstein_factor <= MOST_EPSTEIN) ||
           refuse(problem, "epstein_factor", lattice->epstein_factor,
                  "it must be from 1, for specular reflection, to 1.44, for diffuse reflection");
}

static bool find_mass(etawake_problem *problem, const etawake_lattice *lattice, double *mass)
{
    const problem_physics *physics = &problem->physics;
    const bool by_density = lattice->mass_density != 0;
    const double given = by_density ? lattice->mass_density : lattice->mass;
    if (!(given >= 0 && isfinite(given))) {
        return refuse(problem, by_density ? "mass_density" : "the mass", given,
                      "it must be positive and finite");
    }
    if (by_density && (lattice->mass != 0 || !physics_is_grain(physics))) {
        return refuse(problem, "mass_density", given,
                      lattice->mass != 0 ? "give either mass_density or the mass, but not both"
                                         : "it needs SI units and a grain with a radius; give the "
                                           "radius, or give the mass instead");
    }
    if (by_density && given < LEAST_LIKELY_DENSITY) {
        record_warning(problem, "light_grain", WHOLE_PROBLEM,
                       "mass_density = %g is read as kg/m^3; if you meant g/cm^3, write %g", given,
                       1000 * given);
    }
    *mass = by_density          ? given * 4 * M_PI / 3 * pow(physics->grain.radius, 3)
            : given > 0         ? given
            : physics->units.si ? physics->mass
                                : 1;
    return *mass > 0 || record_error(problem, "bad_lattice", WHOLE_PROBLEM,
                                     "a crystal needs its grains' mass; give mass in kg, or for a "
                                     "grain with a radius mass_density in kg/m^3");
}

static bool find_info(etawake_problem *problem, const etawake_lattice *lattice,
                      etawake_crystal_info *info)
{
    const problem_physics *physics = &problem->physics;
    *info = (etawake_crystal_info){.spacing = lattice->spacing};
    if (!find_mass(problem, lattice, &info->mass)) {
        return false;
    }
    if (physics->gas.neutral.pressure > 0) {
        info->friction = physics_is_grain(physics)
                             ? fmax(lattice->epstein_factor, 1) *
                                   gas_friction(&physics->gas.neutral, physics->grain.radius) /
                                   info->mass
                             : NAN;
    } else if (lattice->epstein_factor != 0) {
        return refuse(
            problem, "epstein_factor", lattice->epstein_factor,
            "it needs a neutral gas, so give gas and pressure, or give the friction yourself");
    }
    info->unit_frequency =
        sqrt(physics->units.force_factor / info->mass / lattice->spacing) / lattice->spacing;
    return isnormal(info->unit_frequency * info->unit_frequency) ||
           refuse(problem, "the crystal's unit of frequency", info->unit_frequency,
                  "check the charge, which cannot be 0, and the mass");
}

static const char *explain_sums(const lattice_terms *terms, bool missed, double share)
{
    if (!missed) {
        return "the tolerance is too loose for forces this weak; tighten it, or check the spacing";
    }
    if (2 * terms->tail < terms->error) {
        return "the field's gradient could not be computed or interpolated accurately enough; try "
               "a looser tolerance";
    }
    return share <= DOUBTFUL_ERROR
               ? "the sums reached their largest distance before they met the tolerance; a looser "
                 "tolerance avoids this warning"
               : "the wake decays so slowly that the sums reached their largest distance; it "
                 "decays faster if the ions collide, or are warmer";
}

static bool judge_sums(etawake_problem *problem, const lattice_terms *terms)
{
    const double share = terms->error / terms->stiffness;
    const bool missed = !(terms->error <= terms->allowed);
    if (!missed && share <= DOUBTFUL_ERROR) {
        return true;
    }
    const char *why = explain_sums(terms, missed, share);
    etawake_error text;
    failure_describe(
        &text, "the lattice sums, over %g spacings, %s: %s", terms->reach,
        isfinite(share)
            ? format_short("are uncertain by %.2g of the spring constant between neighbours", share)
                  .text
            : "do not converge",
        why);
    if (share <= USELESS_ERROR) {
        record_warning(problem, "lattice_sums", WHOLE_PROBLEM, "%s", text.message);
        return true;
    }
    return record_outcome(problem, "no_crystal", WHOLE_PROBLEM, ETAWAKE_UNSUPPORTED, &text);
}

static bool build(etawake_problem *problem, const etawake_lattice *lattice,
                  const float_state *callers, etawake_crystal *crystal)
{
    thread_team team;
    etawake_error error;
    if (!check_wake(problem) || !check_lattice(problem, lattice) ||
        !find_info(problem, lattice, &crystal->info) ||
        !record_outcome(problem, "bad_call", WHOLE_PROBLEM,
                        team_from_option(lattice->threads, callers, &team, &error), &error)) {
        return false;
    }
    const etawake_plan *plan = plan_for_field(problem, lattice->threads);
    if (!plan ||
        !record_outcome(problem, "not_solved", WHOLE_PROBLEM,
                        lattice_terms_make(plan, (etawake_lattice_kind)lattice->kind,
                                           lattice->spacing, &team, &crystal->terms, &error),
                        &error)) {
        return false;
    }
    crystal->info.error = crystal->terms.error;
    crystal->info.reach = crystal->terms.reach * lattice->spacing;
    return judge_sums(problem, &crystal->terms);
}

etawake_code etawake_problem_crystal(etawake_problem *problem, const etawake_lattice *lattice,
                                     etawake_crystal **crystal, etawake_error *error)
{
    if (crystal) {
        *crystal = NULL;
    }
    BEGIN_CALL(problem, error);
    etawake_lattice own;
    if (require_argument(problem, crystal, "pointer for the crystal") && crystal &&
        require_resolved(problem) &&
        require_struct(problem, &own, sizeof own, SIZE_THROUGH(etawake_lattice, threads), lattice,
                       "etawake_lattice")) {
        etawake_crystal *made = calloc(1, sizeof *made);
        if (require_memory(problem, made) && made &&
            build(problem, &own, &callers_float_state, made) && problem->code == ETAWAKE_OK) {
            *crystal = made;
        } else {
            etawake_crystal_free(made);
        }
    }
    return call_outcome(problem, error);
}
