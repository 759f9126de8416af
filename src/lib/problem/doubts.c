/* Warnings of a result that is computed well, but may not be what nature does. */
#include <string.h>

#include "problem/steps.h"

/* Each warning begins where its effect reaches about a tenth. A factor that bounds an effect is
 * about twice as far from 1. docs/validity.md has the peaks and clouds behind the first two. */
static const struct {
    const char *name; /* in a result */
    const char *kind; /* of its record */
    key_id key;       /* the particle's that it is about */
    double above;
    double below; /* for a ratio that may go either way */
} doubts[DOUBT_KINDS] = {
    [DOUBT_PEAK] = {"first_peak_over_flow_energy", "first_peak", KEY_CHARGE, 0.05, -INFINITY},
    [DOUBT_CLOUD] = {"density_doubt", "dense_cloud", KEY_CHARGE, 0.1, -INFINITY},
    [DOUBT_SCREENING] = {"drag_doubt_screening", "drag_screening", KEY_CHARGE, 1.2, -INFINITY},
    [DOUBT_ORBITS] = {"drag_doubt_orbits", "drag_orbits", KEY_CHARGE, 1.2, -INFINITY},
    [DOUBT_CUTOFF] = {"drag_doubt_cutoff", "drag_cutoff", KEY_K_MAX, 1.2, 0.8},
    [DOUBT_STATIC_ELECTRONS] = {"drag_doubt_static_electrons", "drag_static_electrons", KEY_SPEED,
                                1 / 0.9, 1 / 1.1},
    [DOUBT_WAVES] = {"drag_doubt_waves", "drag_waves", KEY_K_MAX, 1 / 0.9, 1 / 1.1},
    [DOUBT_RECOIL] = {"drag_doubt_recoil", "drag_recoil", KEY_SPEED, 0.1, -INFINITY},
};

doubt_kind doubt_named(const char *name)
{
    doubt_kind kind = 0;
    while (kind < DOUBT_KINDS && strcmp(name, doubts[kind].name) != 0) {
        kind++;
    }
    return kind;
}

/* Positive for a doubt that matters, and the more so for a worse one. */
static double excess(doubt_kind kind, double size)
{
    return fmax(size - doubts[kind].above, doubts[kind].below - size);
}

/* Two figures, without an exponent for as long as that reads well. */
static short_text format_factor(double factor)
{
    double unit = pow(10, floor(log10(factor)) - 1);
    return factor < 100 || factor >= 1e6
               ? format_short("%.2g", factor < 100 ? fmin(factor, 99) : factor)
               : format_short("%.0f", unit * round(factor / unit));
}

/* To follow "the drag would be". */
static short_text format_change(double ratio)
{
    if (isinf(ratio) || ratio <= 0) {
        return format_short("%s", isinf(ratio) ? "more than 0" : "reversed");
    }
    return ratio >= 2 ? format_short("about %s times larger", format_factor(ratio).text)
                      : format_short("about %.0f%% %s", 100 * fabs(ratio - 1),
                                     ratio > 1 ? "larger" : "smaller");
}

static short_text format_guide(double factor)
{
    return isinf(factor) ? (short_text){"even the sign of the drag is uncertain"}
                         : format_short("the drag may be off by a factor of about %s",
                                        format_factor(factor).text);
}

static short_text describe_weakest_cutoff(const problem_physics *physics)
{
    size_t weakest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *species = &physics->species[i];
        if (species->traits.kinetic && species->k_max > 0 && species->k_max < least) {
            least = species->k_max;
            weakest = i;
        }
    }
    return format_short("the Coulomb logarithm of %s is only %.2f, with k_max = %.3g%s",
                        say_species(physics, weakest).text, coulomb_logarithm(physics, least),
                        least, physics->units.si ? " 1/m" : "");
}

/* `where` names the cases of a sweep, whose physics is only that of its first. A doubt is of the
 * result and not of a line in a deck, so it has no place. */
static void warn(etawake_problem *problem, doubt_kind kind, double size, const char *where)
{
    const problem_physics *physics = &problem->physics;
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    const key_address at = {particle, .key = section_stand_in(particle, doubts[kind].key)};
    const char *name = doubts[kind].kind;
    switch (kind) {
    case DOUBT_PEAK:
        record_warning(problem, name, at,
                       "the charge is too large for linear response%s: the wake's first peak is "
                       "%.2g of the ions' flow energy, and bends their paths; when this ratio is "
                       "above %g, expect the wake to be off by 10%% or more",
                       where, size, doubts[kind].above);
        break;
    case DOUBT_CLOUD:
        if (physics_is_bunch(physics)) {
            record_warning(
                problem, name, at,
                "the bunch is too dense for linear response%s: delta n/n reaches about %.2g; when "
                "it is above %g, expect the wake and the drag to be off by 10%% or more",
                where, size, doubts[kind].above);
            break;
        }
        record_warning(
            problem, name, at,
            "the charge is too large for linear response%s: delta n/n exceeds 1 out to %s%.2g "
            "screening lengths across the flow; treat the wake as a rough estimate",
            where, isinf(size) ? "over " : "", fmin(size, CLOUD_FURTHEST));
        break;
    case DOUBT_SCREENING:
        record_warning(problem, name, at,
                       "close collisions cause much of the drag%s, and their model assumes linear "
                       "screening, which fails for so strong a charge; %s",
                       where, format_guide(size).text);
        break;
    case DOUBT_ORBITS:
        record_warning(
            problem, name, at, "a species %s%s, which the model of the drag ignores; %s",
            plasma_has_field(physics->plasma)
                ? "gyrates, or collides with the neutral gas, while it passes close to the charge"
                : "collides with the neutral gas while it passes close to the charge",
            where, format_guide(size).text);
        break;
    case DOUBT_CUTOFF:
        record_warning(
            problem, name, at,
            "%s%s, so the drag is only a rough estimate: with twice that k_max it would be %s%s",
            *where ? "the Coulomb logarithm is small" : describe_weakest_cutoff(physics).text,
            where, format_change(size).text,
            physics->units.si
                ? format_short(
                      ". To include close collisions, leave k_max out and give %s a mass_amu",
                      say_particle(problem))
                      .text
                : "");
        break;
    case DOUBT_STATIC_ELECTRONS:
        record_warning(
            problem, name, at,
            "static electrons cause no drag%s; with kinetic electrons the drag would be %s; %s",
            where, format_change(size).text, advise_kinetic_electrons(problem).text);
        break;
    case DOUBT_WAVES:
        record_warning(problem, name, at,
                       "a species is so cold%s that the waves it carries are damped by a warmer "
                       "species, so its drag is cut off at the warmer species' k_max; with the "
                       "cold species' k_max the drag would be %s. Give the cold species its real "
                       "temperature, or give all species the same k_max",
                       where, format_change(size).text);
        break;
    default:
        record_warning(problem, name, at,
                       "the particle's energy is near the plasma's thermal energy%s, so random "
                       "kicks (recoil) give back about %.0f%% of the energy that it loses; the "
                       "stopping power leaves this out",
                       where, 100 * size);
    }
}

/* The cloud is not spoken of if the charge has been called too large. */
static void judge(etawake_problem *problem, doubt_kind kind, double size, const char *where)
{
    bool said = records_find(problem, doubts[DOUBT_PEAK].kind) ||
                (!*where && records_find(problem, "nonlinear_radius"));
    if (excess(kind, size) > 0 && !problem->found.judged[kind]) {
        if (kind != DOUBT_CLOUD || !said) {
            warn(problem, kind, size, where);
        }
        problem->found.judged[kind] = problem->code != ETAWAKE_NO_MEMORY;
    }
}

/* Doubts become records only here, so that they come in one order however they were found. */
size_t etawake_problem_record_count(etawake_problem *problem)
{
    if (!problem) {
        return 0;
    }
    USE_DEFAULT_FLOAT_STATE;
    const call_locale locale = call_begin(problem);
    for (doubt_kind kind = 0; kind < DOUBT_KINDS && problem->resolved; kind++) {
        judge(problem, kind, problem->found.doubts[kind], "");
    }
    call_end(&locale);
    return problem->record_count;
}

etawake_code etawake_problem_judge_cases(etawake_problem *problem, const char *doubt,
                                         const double *sizes, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    if (!require_resolved(problem) || !require_argument(problem, doubt, "name of the doubt") ||
        !require_argument(problem, sizes, "array of sizes")) {
        return call_outcome(problem, error);
    }
    doubt_kind kind = doubt_named(doubt);
    if (kind == DOUBT_KINDS) {
        record_error(problem, "unknown_name", WHOLE_PROBLEM,
                     "'%s' is not the name of a doubt, such as drag_doubt_cutoff",
                     excerpt(doubt).text);
        return call_outcome(problem, error);
    }
    size_t count = 0;
    size_t worst = 0;
    for (size_t index = 0; index < problem->sweep.count; index++) {
        if (excess(kind, sizes[index]) > 0 &&
            (count++ == 0 || excess(kind, sizes[index]) > excess(kind, sizes[worst]))) {
            worst = index;
        }
    }
    if (count > 0) {
        judge(problem, kind, sizes[worst],
              format_short(" in %zu of %zu cases of the sweep (worst with %s)", count,
                           problem->sweep.count, sweep_say_case(problem, worst).text)
                  .text);
    }
    return call_outcome(problem, error);
}
