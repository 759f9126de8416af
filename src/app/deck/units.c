#include <math.h>

#include "deck/physics.h"

/* CODATA 2022. The first two are exact. */
static const double ELEMENTARY_CHARGE = 1.602176634e-19; /* C */
static const double BOLTZMANN = 1.380649e-23;            /* J/K */
static const double EPSILON_0 = 8.8541878188e-12;        /* F/m */
static const double ATOMIC_MASS = 1.66053906892e-27;     /* kg */
static const double LIGHT_SPEED = 299792458;             /* m/s */

/* Each warning begins where the effect that it names reaches about a tenth. */
static const double WORST_IMBALANCE = 0.1;
static const double WORST_NONLINEARITY = 0.1;
static const double WORST_BETA = 0.3; /* v/c; corrections go as its square */

static double temperature_joules(const deck_section *species)
{
    return section_number(species, KEY_TEMPERATURE_EV) * ELEMENTARY_CHARGE +
           section_number(species, KEY_TEMPERATURE_K) * BOLTZMANN;
}

problem_species units_species(const deck_section *section, bool si)
{
    const species_model *model = section_model(section);
    double charge = fabs(section_number(section, KEY_CHARGE_NUMBER)) * ELEMENTARY_CHARGE;
    const si_species given = {charge * sqrt(section_number(section, KEY_DENSITY) / EPSILON_0),
                              temperature_joules(section),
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
    return (problem_species){
        .name = section_text(section, KEY_NAME),
        .electron = model->electrons || section_number(section, KEY_CHARGE_NUMBER) < 0,
        .k_debye = response.v_th > 0 ? response.omega_p / response.v_th : traits.k_static,
        .response = response,
        .traits = traits};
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

static void warn_if_charged(deck_settings *deck)
{
    double positive = 0;
    double negative = 0;
    for (size_t i = 0; i < deck->species_count; i++) {
        const deck_section *species = deck->species[i];
        double density =
            section_number(species, KEY_CHARGE_NUMBER) * section_number(species, KEY_DENSITY);
        positive += fmax(density, 0);
        negative += fmax(-density, 0);
    }
    if (fabs(positive - negative) > WORST_IMBALANCE * fmax(positive, negative)) {
        diagnose_warning(deck->log, section_place(deck->species[0], KEY_DENSITY),
                         "the plasma is far from neutral, with %.3g positive and %.3g negative "
                         "charges per m^3, so a fixed background is assumed; check each density "
                         "and charge_number",
                         positive, negative);
    }
}

/* A species is strongly deflected within the radius where its Coulomb energy exceeds T + m V^2.
 * Linear response needs that radius to be small beside the screening length, which the same
 * energy sets: 1/lambda^2 = sum of k_D^2 T / (T + m V^2). */
static void warn_if_nonlinear(deck_settings *deck, const problem_physics *built)
{
    double k_squared = 0;
    double radius = 0;
    for (size_t i = 0; i < deck->species_count; i++) {
        const problem_species *species = &built->species[i];
        const etawake_species *response = &species->response;
        double ratio =
            response->v_th > 0 ? (built->options.speed - response->drift) / response->v_th : 0;
        double boost = 1 + ratio * ratio;
        double charge = section_number(deck->species[i], KEY_CHARGE_NUMBER) * ELEMENTARY_CHARGE;
        k_squared += species->k_debye * species->k_debye / boost;
        radius = fmax(radius, fabs(charge * built->units.potential_factor) /
                                  (temperature_joules(deck->species[i]) * boost));
    }
    if (radius * sqrt(k_squared) > WORST_NONLINEARITY) {
        const deck_section *particle = deck->sections[GROUP_PARTICLE];
        diagnose_warning(deck->log, section_place(particle, KEY_CHARGE),
                         "charge = %g is too large for linear response: it deflects the plasma "
                         "strongly out to %.2g m, and the screening length is %.2g m; take the "
                         "result as a rough guide",
                         section_number(particle, KEY_CHARGE), radius, 1 / sqrt(k_squared));
    }
}

void units_warn(deck_settings *deck, const problem_physics *built)
{
    warn_if_charged(deck);
    warn_if_nonlinear(deck, built);
    if (built->options.speed > WORST_BETA * LIGHT_SPEED) {
        const deck_section *particle = deck->sections[GROUP_PARTICLE];
        diagnose_warning(deck->log, section_place(particle, KEY_SPEED),
                         "the speed is %.2g times that of light, and relativity is left out",
                         built->options.speed / LIGHT_SPEED);
    }
}
