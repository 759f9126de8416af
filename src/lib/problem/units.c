/* SI values in the solver's terms, and its results in SI. */
#include <math.h>
#include <string.h>

#include "common/si.h"
#include "problem/steps.h"

/* A negative species up to this many electron masses is electrons. The lightest ion has 1837. */
static const double HEAVIEST_ELECTRON = 10;

/* In joules. */
static double units_temperature(const key_section *species)
{
    return section_number(species, KEY_TEMPERATURE_EV) * ELEMENTARY_CHARGE +
           section_number(species, KEY_TEMPERATURE_K) * BOLTZMANN;
}

static si_species units_given(const etawake_problem *problem, const key_section *species)
{
    double charge = fabs(section_number(species, KEY_CHARGE_NUMBER)) * ELEMENTARY_CHARGE;
    double density = section_number(species, KEY_DENSITY);
    double field = section_number(group_of(problem, GROUP_BACKGROUND), KEY_MAGNETIC_FIELD);
    return (si_species){.strength = charge * sqrt(density / EPSILON_0),
                        .temperature = units_temperature(species),
                        .mass = section_number(species, KEY_MASS_AMU) * ATOMIC_MASS,
                        .density = density,
                        .gyration = charge * fabs(field),
                        .hbar = HBAR};
}

/* Worked out as v_th is, so that equal temperatures give an isotropic species. */
static void apply_temperature_across(const key_section *section, si_species given,
                                     etawake_species *response)
{
    given.temperature = section_number(section, KEY_TEMPERATURE_PERP_EV) * ELEMENTARY_CHARGE +
                        section_number(section, KEY_TEMPERATURE_PERP_K) * BOLTZMANN;
    if (given.temperature > 0) {
        response->v_th_perp = parameter_v_th.from_si(&given);
    }
}

bool units_are_electrons(const key_section *species)
{
    double mass = section_number(species, KEY_MASS_AMU) * ATOMIC_MASS;
    bool light_and_negative =
        section_number(species, KEY_CHARGE_NUMBER) < 0 && mass < HEAVIEST_ELECTRON * ELECTRON_MASS;
    return section_declares_electrons(species) ||
           (light_and_negative && !section_has(species, KEY_ROLE));
}

problem_species units_species(const etawake_problem *problem, const key_section *section,
                              double warmth)
{
    const species_model *model = section_model(section);
    si_species given = units_given(problem, section);
    etawake_species response;
    memset(&response, 0, sizeof response); /* its padding too, since plasmas are compared */
    response.size = sizeof response;
    response.model = model->number;
    response.response = model->takes_function ? section->response : NULL;
    response.context = model->takes_function ? section->context : NULL;
    if (problem_is_si(problem)) {
        given.temperature += warmth;
    } else {
        response.v_th = warmth;
    }
    for (const parameter_use *use = model->parameters; use->parameter; use++) {
        const model_parameter *parameter = use->parameter;
        const key_setting *setting = &section->settings[key_of_parameter(parameter)];
        double *place = parameter_place(parameter, &response);
        for (size_t n = 0; n < setting->count && n < (parameter->is_vector ? 3 : 1); n++) {
            place[n] = setting_number(setting, n);
        }
        if (problem_is_si(problem) && parameter->from_si) {
            *place = parameter->from_si(&given);
        }
    }
    apply_temperature_across(section, given, &response);
    const table_fit *fit = section_fit(section);
    if (fit) {
        bool in_electronvolts = problem_is_si(problem) && section_has(section, KEY_ENERGY);
        response.v_unit = in_electronvolts ? sqrt(ELEMENTARY_CHARGE / given.mass) : 1;
        response.v_th_perp += given.temperature > 0 ? parameter_v_th.from_si(&given) : 0;
    }
    species_traits traits = model->traits(&response, fit);
    if (fit) {
        given.temperature = given.mass * traits.thermal_speed * traits.thermal_speed;
    }
    return (problem_species){
        .name = section_text(section, KEY_NAME),
        .electron = units_are_electrons(section),
        .k_debye = traits.kinetic ? traits.omega_p / traits.thermal_speed : traits.k_static,
        .response = response,
        .traits = traits,
        .fit = fit,
        .density = given.density,
        .charge = section_number(section, KEY_CHARGE_NUMBER) * ELEMENTARY_CHARGE,
        .mass = given.mass,
        .temperature = given.temperature};
}

fit_moments units_moments(const problem_species *species)
{
    const mixture *sum = &species->fit->best;
    double unit = species->response.v_unit * sum->unit;
    speed_pair v_th = {unit * sum->spread.along,
                       unit * sum->spread.across + species->response.v_th_perp};
    double per_square = species->mass / ELEMENTARY_CHARGE;
    return (fit_moments){
        unit * sum->mean,
        v_th,
        {per_square * v_th.along * v_th.along, per_square * v_th.across * v_th.across}};
}

problem_units units_of_results(double charge, bool si)
{
    if (!si) {
        return (problem_units){false, charge, charge, charge * charge};
    }
    double coulombs = charge * ELEMENTARY_CHARGE;
    double potential = coulombs / (4 * M_PI * EPSILON_0);
    return (problem_units){true, potential, coulombs, potential * coulombs};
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

double stopping_power(double force)
{
    return 0 - force * 1e-12 / ELEMENTARY_CHARGE;
}

double mass_stopping_power(const problem_scales *scales, double force)
{
    const double micrometres_per_cm = 1e4;
    double grams_per_cm3 = scales->mass_density / 1000;
    return grams_per_cm3 > 0 ? stopping_power(force) * micrometres_per_cm / grams_per_cm3 : NAN;
}
