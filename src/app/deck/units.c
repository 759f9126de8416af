#include <math.h>

#include "common/si.h"
#include "deck/units.h"

/* A negative species up to this many electron masses is electrons. The lightest ion has 1837. */
static const double HEAVIEST_ELECTRON = 10;

/* In joules. */
static double units_temperature(const deck_section *species)
{
    return section_number(species, KEY_TEMPERATURE_EV) * ELEMENTARY_CHARGE +
           section_number(species, KEY_TEMPERATURE_K) * BOLTZMANN;
}

si_species units_given(const deck_settings *deck, const deck_section *species)
{
    double charge = fabs(section_number(species, KEY_CHARGE_NUMBER)) * ELEMENTARY_CHARGE;
    double density = section_number(species, KEY_DENSITY);
    double field = section_number(deck->sections[GROUP_BACKGROUND], KEY_MAGNETIC_FIELD);
    return (si_species){.strength = charge * sqrt(density / EPSILON_0),
                        .temperature = units_temperature(species),
                        .mass = section_number(species, KEY_MASS_AMU) * ATOMIC_MASS,
                        .density = density,
                        .gyration = charge * fabs(field),
                        .hbar = HBAR};
}

/* Worked out as v_th is, so that equal temperatures give an isotropic species. */
static void apply_temperature_across(const deck_section *section, si_species given,
                                     etawake_species *response)
{
    given.temperature = section_number(section, KEY_TEMPERATURE_PERP_EV) * ELEMENTARY_CHARGE +
                        section_number(section, KEY_TEMPERATURE_PERP_K) * BOLTZMANN;
    if (given.temperature > 0) {
        response->v_th_perp = parameter_v_th.from_si(&given);
    }
}

problem_species units_species(const deck_settings *deck, const deck_section *section)
{
    const species_model *model = section_model(section);
    const si_species given = units_given(deck, section);
    etawake_species response = {.size = sizeof response, .model = model->number};
    for (const parameter_use *use = model->parameters; use->parameter; use++) {
        const model_parameter *parameter = use->parameter;
        const deck_setting *setting = &section->settings[key_find(parameter->name)];
        double *place = parameter_place(parameter, &response);
        for (size_t n = 0; n < setting->count && n < (parameter->is_vector ? 3 : 1); n++) {
            place[n] = setting->elements[n].number;
        }
        if (deck_is_si(deck) && parameter->from_si) {
            *place = parameter->from_si(&given);
        }
    }
    apply_temperature_across(section, given, &response);
    species_traits traits = model->traits(&response, NULL);
    bool light_and_negative = section_number(section, KEY_CHARGE_NUMBER) < 0 &&
                              given.mass < HEAVIEST_ELECTRON * ELECTRON_MASS;
    return (problem_species){
        .name = section_text(section, KEY_NAME),
        .electron = section_declares_electrons(section) ||
                    (light_and_negative && !section_has(section, KEY_ROLE)),
        .k_debye = traits.kinetic ? traits.omega_p / traits.thermal_speed : traits.k_static,
        .response = response,
        .traits = traits,
        .density = given.density,
        .charge = section_number(section, KEY_CHARGE_NUMBER) * ELEMENTARY_CHARGE,
        .mass = given.mass,
        .temperature = given.temperature};
}

problem_units units_of_results(double charge, bool si)
{
    if (!si) {
        return (problem_units){false, charge, charge, charge * charge, "1", "1", "1", "1", "1"};
    }
    double coulombs = charge * ELEMENTARY_CHARGE;
    double potential = coulombs / (4 * M_PI * EPSILON_0);
    return (problem_units){true,  potential, coulombs, potential * coulombs, "m", "V",
                           "V/m", "C/m^3",   "N"};
}

double particle_energy(const problem_physics *physics)
{
    double speed = physics->options.speed;
    return physics->mass * speed * speed / (2 * ELEMENTARY_CHARGE);
}

double particle_speed(double mass, double electronvolts)
{
    return sqrt(2 * electronvolts * ELEMENTARY_CHARGE / mass);
}
