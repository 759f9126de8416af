/* What the species take from the gas and the electric field. */
#include "common/si.h"
#include "problem/steps.h"

/* In pascals. Few discharges burn below this, but most of their pressures in millibars are. */
static const double LEAST_LIKELY_PRESSURE = 1;
static const double PASCALS_A_MILLIBAR = 100;
static const double PASCALS_A_TORR = 101325.0 / 760;

/* The factor by which a gas may be warmer or colder than the fit's, without a warning. */
static const double WIDEST_TEMPERATURE = 1.5;

/* Relative. An isotope is within this of the gas's mass, but for helium's. */
static const double WIDEST_MASS = 0.1;

static const key_section *background_of(const etawake_problem *problem)
{
    return group_of(problem, GROUP_BACKGROUND);
}

/* Whether the user gave that key, or tried to. */
static bool mentions(const etawake_problem *problem, key_id key)
{
    const key_setting *setting = &background_of(problem)->settings[key];
    return setting->count > 0 || setting->broken;
}

bool gas_drives(const key_section *species)
{
    const species_model *model = section_model(species);
    return model->driven && !units_are_electrons(species);
}

/* Ions of any model are left without a rate, since a grain's current then takes the gas's. */
bool gas_supplies(const etawake_problem *problem, const key_section *species, key_id key)
{
    if (species->group != GROUP_SPECIES || !problem_is_si(problem)) {
        return false;
    }
    bool has_gas = mentions(problem, KEY_GAS) || mentions(problem, KEY_PRESSURE);
    if (key == KEY_COLLISION_RATE) {
        return has_gas && !units_are_electrons(species);
    }
    return gas_drives(species) &&
           (key == KEY_DRIFT ? has_gas || mentions(problem, KEY_ELECTRIC_FIELD)
                             : has_gas && (key == KEY_MASS_AMU || key == KEY_TEMPERATURE_EV));
}

void gas_check_keys(etawake_problem *problem)
{
    key_section *background = group_of(problem, GROUP_BACKGROUND);
    const key_id needs[][2] = {
        {KEY_GAS, KEY_PRESSURE}, {KEY_PRESSURE, KEY_GAS}, {KEY_GAS_TEMPERATURE_K, KEY_GAS}};
    for (size_t n = 0; n < sizeof needs / sizeof *needs && section_is_sound(background); n++) {
        key_id lacking = needs[n][1];
        if (section_has(background, needs[n][0]) && !section_has(background, lacking)) {
            record_error(problem, "missing", address_of(background, needs[n][0]),
                         "%s needs %s; add %s = %s", key_name(needs[n][0]),
                         lacking == KEY_GAS ? "a gas" : "its pressure", key_name(lacking),
                         lacking == KEY_GAS ? key_list_keywords(KEY_GAS, 0).text
                                            : "..., in pascals");
            background->settings[lacking].broken = true;
        }
    }
}

static void derive(key_section *species, key_id key, double value)
{
    species->settings[key] = (key_setting){.count = 1, .number = value, .derived = true};
}

static bool lacks(const key_section *species, key_id key)
{
    return !section_has(species, section_stand_in(species, key));
}

/* Without a field, the flow is the one that has the species' own speed. */
gas_flow gas_flow_of(etawake_problem *problem, double speed)
{
    problem_gas *gas = &problem->physics.gas;
    const key_section *background = background_of(problem);
    gas_flow flow =
        section_has(background, KEY_ELECTRIC_FIELD)
            ? gas_flow_in_field(&gas->neutral, section_number(background, KEY_ELECTRIC_FIELD))
            : gas_flow_at_speed(&gas->neutral, speed);
    gas->flow = gas->flow.speed > flow.speed ? gas->flow : flow;
    return flow;
}

/* Without a gas, the model itself gives the drift from the rate: q E = m nu drift. */
static void supply_species(etawake_problem *problem, key_section *species)
{
    const neutral_gas *gas = &problem->physics.gas.neutral;
    double force = section_number(species, KEY_CHARGE_NUMBER) * ELEMENTARY_CHARGE *
                   section_number(background_of(problem), KEY_ELECTRIC_FIELD);
    double friction = section_number(species, KEY_MASS_AMU) * ATOMIC_MASS *
                      section_number(species, KEY_COLLISION_RATE);
    if (gas->pressure == 0) {
        if (lacks(species, KEY_DRIFT) && friction > 0) {
            derive(species, KEY_DRIFT, 0 - force / friction);
        }
        return;
    }
    gas_flow flow = gas_flow_of(problem, 0);
    if (lacks(species, KEY_MASS_AMU)) {
        derive(species, KEY_MASS_AMU, gas_mass_amu(gas->kind));
    }
    if (lacks(species, KEY_TEMPERATURE_EV) && lacks(species, KEY_TEMPERATURE_RATIO)) {
        derive(species, KEY_TEMPERATURE_K, gas->temperature);
    }
    if (lacks(species, KEY_DRIFT)) {
        derive(species, KEY_DRIFT, 0 - copysign(flow.speed, force));
    }
    if (lacks(species, KEY_COLLISION_RATE)) {
        derive(species, KEY_COLLISION_RATE, flow.collision_rate);
    }
}

static void warn_if_millibars(etawake_problem *problem)
{
    const key_section *background = background_of(problem);
    double pressure = section_number(background, KEY_PRESSURE);
    if (pressure < LEAST_LIKELY_PRESSURE) {
        record_warning(problem, "low_pressure", address_of(background, KEY_PRESSURE),
                       "%s is read as pascals, and is low for a discharge; if you meant mbar, "
                       "write %.6g, and if torr, %.6g",
                       section_quote(background, KEY_PRESSURE).text, pressure * PASCALS_A_MILLIBAR,
                       pressure * PASCALS_A_TORR);
    }
}

void gas_supply(etawake_problem *problem)
{
    const key_section *background = background_of(problem);
    if (!problem_is_si(problem) || !section_is_sound(background)) {
        return;
    }
    if (section_has(background, KEY_GAS)) {
        problem->physics.gas.neutral =
            (neutral_gas){(gas_kind)section_keyword(background, KEY_GAS),
                          section_number(background, KEY_PRESSURE),
                          section_has(background, KEY_GAS_TEMPERATURE_K)
                              ? section_number(background, KEY_GAS_TEMPERATURE_K)
                              : GAS_FITTED_TEMPERATURE};
        gas_flow_of(problem, 0);
        warn_if_millibars(problem);
    }
    for (size_t i = 0; i < problem->species_count; i++) {
        key_section *species = species_of(problem, i);
        if (section_is_sound(species) && gas_supplies(problem, species, KEY_DRIFT)) {
            supply_species(problem, species);
        }
    }
}

void gas_follow_flows(etawake_problem *problem)
{
    for (size_t i = 0; i < problem->species_count; i++) {
        key_section *section = species_of(problem, i);
        problem_species *species = &problem->physics.species[i];
        if (section->settings[KEY_COLLISION_RATE].derived) {
            double speed = traits_flow_speed(&species->traits, 0);
            species->response.collision_rate = gas_flow_of(problem, speed).collision_rate;
            species->traits = section_model(section)->traits(&species->response, species->fit);
            derive(section, KEY_COLLISION_RATE, species->response.collision_rate);
        }
    }
}

double gas_electric_field(const etawake_problem *problem)
{
    const problem_physics *physics = &problem->physics;
    if (section_has(background_of(problem), KEY_ELECTRIC_FIELD)) {
        return section_number(background_of(problem), KEY_ELECTRIC_FIELD);
    }
    for (size_t i = 0; i < physics->species_count && physics->units.si; i++) {
        const problem_species *own = &physics->species[i];
        if (own->traits.driven && !own->electron) {
            return 0 - own->mass * own->traits.collision_rate * own->traits.drift / own->charge;
        }
    }
    return NAN;
}

/* ---- Warnings ---- */

static bool fit_serves(const etawake_problem *problem, size_t index)
{
    const key_setting *settings = species_of(problem, index)->settings;
    return problem->physics.gas.neutral.pressure > 0 &&
           (settings[KEY_DRIFT].derived || settings[KEY_COLLISION_RATE].derived ||
            problem->physics.species[index].gas_traps);
}

static void warn_of_ion(etawake_problem *problem, size_t index)
{
    const problem_physics *physics = &problem->physics;
    const problem_species *own = &physics->species[index];
    const key_section *species = species_of(problem, index);
    gas_kind kind = physics->gas.neutral.kind;
    bool other_mass = fabs(own->mass / ATOMIC_MASS / gas_mass_amu(kind) - 1) > WIDEST_MASS;
    if (other_mass || section_number(species, KEY_CHARGE_NUMBER) != 1) {
        key_id key = other_mass ? KEY_MASS_AMU : KEY_CHARGE_NUMBER;
        record_warning(problem, "foreign_ion", address_of(species, key),
                       "the gas's drift and collision rate are those of singly charged %s ions, "
                       "but this species has %s; give the species its own drift and collision_rate",
                       etawake_key_keyword(KEY_GAS, kind), section_quote(species, key).text);
    }
}

static void warn_of_range(etawake_problem *problem)
{
    const problem_gas *gas = &problem->physics.gas;
    const key_section *background = background_of(problem);
    double warmth = gas->neutral.temperature / GAS_FITTED_TEMPERATURE;
    if (fmax(warmth, 1 / warmth) > WIDEST_TEMPERATURE) {
        record_warning(problem, "gas_temperature", address_of(background, KEY_GAS_TEMPERATURE_K),
                       "the fit for the ions' drift and collision rate is for a gas at %g K, and "
                       "is only scaled to %s; check that this is in kelvins, and treat the drift "
                       "and rate as rough estimates",
                       GAS_FITTED_TEMPERATURE,
                       section_quote(background, KEY_GAS_TEMPERATURE_K).text);
    }
    if (gas->flow.reduced_field > gas_measured_field(gas->neutral.kind)) {
        record_warning(
            problem, "strong_field", address_of(background, KEY_PRESSURE),
            "the reduced electric field E/N is %.3g Td, and the fit for the ions' drift and "
            "collision rate has been checked only up to %g Td; check that the pressure is in "
            "pascals, not mbar or torr, and treat the drift and rate as rough estimates",
            gas->flow.reduced_field, gas_measured_field(gas->neutral.kind));
    }
}

/* Only a field-driven species takes its motion from the gas or the field. */
static void warn_if_idle(etawake_problem *problem)
{
    const problem_physics *physics = &problem->physics;
    const key_section *background = background_of(problem);
    bool drives = false;
    for (size_t i = 0; i < physics->species_count; i++) {
        drives |= gas_drives(species_of(problem, i));
    }
    bool lacks_flow =
        section_number(background, KEY_ELECTRIC_FIELD) != 0 && physics->scales.flow_speed == 0;
    key_id key = lacks_flow || !section_has(background, KEY_GAS) ? KEY_ELECTRIC_FIELD : KEY_GAS;
    if (!drives && section_has(background, key) && (lacks_flow || !physics_is_grain(physics))) {
        record_warning(
            problem, "idle_gas", address_of(background, key),
            "%s %s, since only ions with %s take their drift and collision rate from the gas and "
            "the field; use that model, or give the ions their own drift and collision_rate",
            key_name(key), lacks_flow ? "leaves the ions at rest" : "has no effect",
            say_models(problem, 1U << ETAWAKE_FIELD_DRIVEN).text);
    }
}

void warn_of_gas(etawake_problem *problem)
{
    problem_gas *gas = &problem->physics.gas;
    for (size_t i = 0; i < problem->species_count; i++) {
        if (fit_serves(problem, i)) {
            gas->fit_is_used = true;
            warn_of_ion(problem, i);
        }
    }
    if (gas->fit_is_used) {
        warn_of_range(problem);
    }
    warn_if_idle(problem);
}
