/* The summary of the gas and the grain. These numbers come from fits and models, so each has only
 * the figures that mean something, and its source. */
#include "common/si.h"
#include "problem/summary.h"

#define FROST_FIT(field)                                                                           \
    "a published fit, not covered by the tolerance: the modified Frost formula (Khrapak and "      \
    "Khrapak, 2019), good to a few percent for a gas near 300 K, up to " #field " Td"

const char *source_of_gas_flow(const problem_physics *physics)
{
    static const char *const texts[GAS_KINDS] = {
        [GAS_HELIUM] = FROST_FIT(700), [GAS_NEON] = FROST_FIT(1500), [GAS_ARGON] = FROST_FIT(2000)};
    return physics->gas.neutral.pressure > 0 ? texts[physics->gas.neutral.kind] : "";
}

#define ORBITAL_MOTION "a model, not covered by the tolerance: orbital-motion-limited currents"

const char *source_of_charge(const problem_physics *physics)
{
    if (!physics->grain.floats) {
        return "";
    }
    return isnan(physics->grain.free_path)
               ? ORBITAL_MOTION " without collisions, for a radius well below the screening length"
               : ORBITAL_MOTION ", with a published estimate for collisions (after Lampe and "
                                "others, 2003), good to about 30% while the mean free path is not "
                                "much below the radius of the grain's potential well";
}

const char *source_of_drag(const problem_physics *physics)
{
    return physics_is_grain(physics)
               ? "a model, not covered by the tolerance: scattering and collection, within 30% of "
                 "the hybrid drag (Khrapak and others, 2005) while the nonlinear radius is below "
                 "the screening length; with collisions, good to a factor of 2 or more"
               : "";
}

/* ---- The gas ---- */

/* `gas_value` is what the gas would have given. */
static void tell_of_taken(const summary *out, const etawake_problem *problem, size_t index,
                          key_id key, double value, double gas_value)
{
    const char *unit = key_table[key].unit;
    bool has_gas = out->physics->gas.neutral.pressure > 0;
    short_text origin =
        species_of(problem, index)->settings[key].derived
            ? format_short("derived from %s",
                           has_gas ? "the gas" : "the electric field and the collision rate")
        : has_gas ? format_short("as given; the gas gives %.4g", gas_value)
                  : (short_text){"as given"};
    tell(out, key_name(key),
         format_short("%.4g %s for %s, %s", value, unit, say_species(out->physics, index).text,
                      origin.text)
             .text);
}

static void tell_of_ions(const summary *out, const etawake_problem *problem, size_t index)
{
    const problem_physics *physics = out->physics;
    const problem_species *own = &physics->species[index];
    const key_section *section = species_of(problem, index);
    const key_id plain[] = {KEY_MASS_AMU, KEY_TEMPERATURE_K};
    for (size_t n = 0; n < sizeof plain / sizeof *plain; n++) {
        if (section->settings[plain[n]].derived) {
            tell_of_taken(out, problem, index, plain[n], section_number(section, plain[n]), NAN);
        }
    }
    tell_of_taken(out, problem, index, KEY_DRIFT, own->traits.drift, gas_drift(problem));
    tell_of_taken(out, problem, index, KEY_COLLISION_RATE, own->traits.collision_rate,
                  physics->gas.flow.collision_rate);
}

void tell_of_gas(const summary *out, const etawake_problem *problem)
{
    const problem_gas *gas = &out->physics->gas;
    const key_section *background = group_of(problem, GROUP_BACKGROUND);
    if (gas->neutral.pressure > 0) {
        tell(out, "gas",
             format_short("%s at %g Pa and %g K, with E/N = %.4g Td",
                          etawake_key_keyword(KEY_GAS, gas->neutral.kind), gas->neutral.pressure,
                          gas->neutral.temperature, gas->flow.reduced_field)
                 .text);
    }
    if (section_has(background, KEY_ELECTRIC_FIELD)) {
        tell(out, "electric field", format_short("%g V/m", gas_electric_field(problem)).text);
    }
    for (size_t i = 0; i < out->physics->species_count; i++) {
        if (gas_supplies(problem, species_of(problem, i), KEY_DRIFT)) {
            tell_of_ions(out, problem, i);
        } else if (out->physics->species[i].gas_traps) {
            tell(out, key_name(KEY_COLLISION_RATE),
                 format_short("%.4g 1/s from the gas, used for the current of %s to the grain but "
                              "not for the wake",
                              gas->flow.collision_rate, say_species(out->physics, i).text)
                     .text);
        }
    }
    if (gas->fit_is_used) {
        tell(out, "gas's source", source_of_gas_flow(out->physics));
    }
    if (out->physics->options.polarity_switching) {
        tell(out, "polarity", "switched, so each result is the mean of two opposite wakes");
    }
}

/* ---- The grain ---- */

static short_text format_charge(double charge)
{
    return format_short(fabs(charge) >= 1e3 && fabs(charge) < 1e6 ? "%.0f e" : "%.3g e", charge);
}

void tell_of_grain(const summary *out)
{
    const problem_physics *physics = out->physics;
    const problem_grain *grain = &physics->grain;
    short_text floating = format_short("; its floating charge would be %s",
                                       format_charge(grain->floating_charge).text);
    tell(out, "grain's radius", format_length(grain->radius, 4).text);
    tell(out, grain->floats ? "floating charge" : "grain's charge",
         format_short("%s, %s%s", format_charge(physics->charge / ELEMENTARY_CHARGE).text,
                      grain->floats ? "derived from the balance of currents" : "as given",
                      grain->floats || isnan(grain->floating_charge) ? "" : floating.text)
             .text);
    short_text thermal =
        format_short(" = %.3g T_e/e", grain->potential / physics->scales.electron_volts);
    tell(out, "grain potential",
         format_short("%.3g V%s", grain->potential,
                      physics->scales.electron_volts > 0 ? thermal.text : "")
             .text);
    if (!isnan(grain->free_path)) {
        tell(out, "mean free path",
             format_short("%s for the ions, and the grain's potential well has a radius of %s",
                          format_length(grain->free_path, 3).text,
                          format_length(grain->well_radius, 3).text)
                 .text);
    }
    if (grain->floats) {
        tell(out, "charge's source", source_of_charge(physics));
    }
}

void tell_of_grain_forces(const summary *out, const etawake_problem *problem)
{
    const problem_physics *physics = out->physics;
    bool switches = physics->options.polarity_switching;
    const char *when = switches ? " in one half period, and 0 on average" : "";
    double drag = switches ? out->found->half_period_drag : out->found->drag.x;
    if (!physics_is_grain(physics)) {
        tell(out, "drag",
             format_short("F_x = %.6g%s%s", drag, physics->units.si ? " N" : "", when).text);
        return;
    }
    tell(out, "ion drag",
         format_short("F_x = %.3g N%s; ions that hit the grain give %.3g N of it", drag, when,
                      physics->grain.collection_force)
             .text);
    double electric = grain_electric_force(problem);
    short_text ratio = format_short("; the drag is %.2g times as large", fabs(drag / electric));
    if (!isnan(electric)) {
        tell(
            out, "electric force",
            format_short("F_x = %.3g N%s%s", electric, when, electric != 0 ? ratio.text : "").text);
    }
    tell(out, "drag's source", source_of_drag(physics));
}
