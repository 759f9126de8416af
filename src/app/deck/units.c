#include <math.h>

#include "deck/constants.h"
#include "deck/physics.h"

/* A negative species up to this many electron masses is electrons. The lightest ion has 1837. */
static const double HEAVIEST_ELECTRON = 10;

double units_temperature(const deck_section *species)
{
    return section_number(species, KEY_TEMPERATURE_EV) * ELEMENTARY_CHARGE +
           section_number(species, KEY_TEMPERATURE_K) * BOLTZMANN;
}

problem_species units_species(const deck_section *section, bool si)
{
    const species_model *model = section_model(section);
    double charge = fabs(section_number(section, KEY_CHARGE_NUMBER)) * ELEMENTARY_CHARGE;
    const si_species given = {charge * sqrt(section_number(section, KEY_DENSITY) / EPSILON_0),
                              units_temperature(section),
                              section_number(section, KEY_MASS_AMU) * ATOMIC_MASS};
    etawake_species response = {.size = sizeof response, .model = model->number};
    for (const parameter_use *use = model->parameters; use->parameter; use++) {
        const model_parameter *parameter = use->parameter;
        parameter_set(parameter, &response,
                      si && parameter->from_si
                          ? parameter->from_si(&given)
                          : section_number(section, key_find(parameter->name)));
    }
    species_traits traits = model->traits(&response);
    bool light_and_negative = section_number(section, KEY_CHARGE_NUMBER) < 0 &&
                              given.mass < HEAVIEST_ELECTRON * ELECTRON_MASS;
    return (problem_species){.name = section_text(section, KEY_NAME),
                             .electron = section_declares_electrons(section) ||
                                         (light_and_negative && !section_has(section, KEY_ROLE)),
                             .k_debye = traits.kinetic ? response.omega_p / response.v_th
                                                       : traits.k_static,
                             .response = response,
                             .traits = traits,
                             .density = section_number(section, KEY_DENSITY),
                             .charge = copysign(charge, section_number(section, KEY_CHARGE_NUMBER)),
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
