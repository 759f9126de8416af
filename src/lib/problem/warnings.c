/* Warnings of SI values that are legal, but mistyped or beyond the theory. */
#include <math.h>

#include "common/si.h"
#include "problem/steps.h"

/* Each warning begins where the effect that it names reaches about a tenth. */
static const double WORST_IMBALANCE = 0.1;
static const double WORST_NONLINEARITY = 0.1;
static const double WORST_SOUND_SPEED = 0.1;
static const double WORST_BETA = 0.3;         /* v/c; corrections go as its square */
static const double WORST_STATIC_SPEED = 0.3; /* over the thermal speed; the same */

/* Ions that stream past are focused, and go nonlinear sooner: docs/validity.md has a force that
 * is a third off at 0.049, and right at 0.028. */
static const double WORST_ION_NONLINEARITY = 0.04;

/* In atomic mass units or elementary charges, nothing real is so small. In kilograms or coulombs,
 * even a dust grain's is smaller. */
static const double SMALLEST_COUNT = 1e-6;

static void warn_if_coulombs(etawake_problem *problem, const key_section *section, key_id key)
{
    double charge = section_number(section, key);
    if (charge != 0 && fabs(charge) < SMALLEST_COUNT) {
        record_warning(
            problem, "coulombs", address_of(section, key),
            "%s = %g is read as a number of elementary charges; if you meant coulombs, write %.4g",
            key_name(key), charge, charge / ELEMENTARY_CHARGE);
    }
}

/* Of a temperature that has these two keys. */
static void warn_if_too_hot(etawake_problem *problem, const key_section *section,
                            double thermal_speed, key_id in_ev, key_id in_kelvins)
{
    key_id key = section_has(section, in_kelvins) ? in_kelvins
                 : section_has(section, in_ev)    ? in_ev
                                                  : KEY_TEMPERATURE_RATIO;
    if (thermal_speed > WORST_BETA * LIGHT_SPEED) {
        record_warning(
            problem, "relativistic_temperature", address_of(section, key),
            "%s = %g gives a thermal speed of %.2g times that of light, and relativity "
            "is left out; %s",
            key_name(key), section_number(section, key), thermal_speed / LIGHT_SPEED,
            key == in_ev ? format_short("if it is in kelvins, use %s", key_name(in_kelvins)).text
            : key == in_kelvins ? "check that it is in kelvins, and any mass in atomic mass units"
                                : "check that it is the electron temperature divided by this "
                                  "species' temperature, and not the reverse");
    }
}

static void warn_of_fast_table(etawake_problem *problem, const key_section *section,
                               const problem_species *species)
{
    const fit_moments moments = units_moments(species);
    double speed = hypot(moments.drift, fmax(moments.v_th.along, moments.v_th.across));
    if (speed > WORST_BETA * LIGHT_SPEED) {
        record_warning(
            problem, "relativistic_table", address_of(section, KEY_TABLE_FILE),
            "the table's speeds are about %.2g times that of light, and relativity is left "
            "out; check that they are in m/s, or its energies in eV",
            speed / LIGHT_SPEED);
    }
}

static bool warn_if_kilograms(etawake_problem *problem, const key_section *section, key_id key)
{
    double mass = section_number(section, key);
    if (mass == 0 || mass >= SMALLEST_COUNT) {
        return false;
    }
    record_warning(problem, "kilograms", address_of(section, key),
                   "mass_amu = %g is far below the electron's; if it is in kilograms, write %.5g",
                   mass, mass / ATOMIC_MASS);
    return true;
}

void warn_of_species(etawake_problem *problem, size_t index)
{
    const key_section *section = species_of(problem, index);
    const problem_species *species = &problem->physics.species[index];
    if (!warn_if_kilograms(problem, section, KEY_MASS_AMU)) {
        if (species->fit) {
            warn_of_fast_table(problem, section, species);
        } else {
            warn_if_too_hot(problem, section,
                            fmax(species->traits.thermal_speed, static_thermal_speed(species)),
                            KEY_TEMPERATURE_EV, KEY_TEMPERATURE_K);
        }
        if (section_has(section, KEY_TEMPERATURE_PERP_EV) ||
            section_has(section, KEY_TEMPERATURE_PERP_K)) {
            warn_if_too_hot(problem, section, species->traits.across, KEY_TEMPERATURE_PERP_EV,
                            KEY_TEMPERATURE_PERP_K);
        }
    }
    warn_if_coulombs(problem, section, KEY_CHARGE_NUMBER);
    for (const parameter_use *use = section_model(section)->parameters; use->parameter; use++) {
        const model_parameter *parameter = use->parameter;
        double value = parameter_get(parameter, &species->response);
        bool speed =
            parameter->dimension == DIMENSION_SPEED || parameter->dimension == DIMENSION_VELOCITY;
        if (speed && section_has(section, key_of_parameter(parameter)) &&
            fabs(value) > WORST_BETA * LIGHT_SPEED) {
            record_warning(problem, "relativistic_drift",
                           address_of(section, key_of_parameter(parameter)),
                           "%s = %g is %.2g times the speed of light, and relativity is left out; "
                           "check that it is in m/s",
                           parameter->name, value, fabs(value) / LIGHT_SPEED);
        }
    }
}

/* One species alone, or electrons alone, are meant to have a fixed background. */
static void warn_if_charged(etawake_problem *problem, const problem_physics *built)
{
    double positive = 0;
    double negative = 0;
    bool electrons = true;
    for (size_t i = 0; i < problem->species_count; i++) {
        const key_section *species = species_of(problem, i);
        double density =
            section_number(species, KEY_CHARGE_NUMBER) * section_number(species, KEY_DENSITY);
        positive += fmax(density, 0);
        negative += fmax(-density, 0);
        electrons &= section_model(species)->quantum || (built->species[i].electron && density < 0);
    }
    if (problem->species_count > 1 && !electrons &&
        fabs(positive - negative) > WORST_IMBALANCE * fmax(positive, negative)) {
        record_warning(problem, "not_neutral", address_of(species_of(problem, 0), KEY_DENSITY),
                       "the plasma is far from neutral, with %.3g positive and %.3g negative "
                       "charges per m^3, so a fixed background is assumed; check each density "
                       "and charge_number",
                       positive, negative);
    }
}

/* The sound speed is omega_p/k_De. A sheath's Mach number refers to the one that the same ions have
 * where the electrons neutralise them. */
static void warn_of_mach_numbers(etawake_problem *problem, const problem_physics *built)
{
    double ions = 0;
    double electrons = 0;
    for (size_t i = 0; i < built->species_count; i++) {
        const problem_species *species = &built->species[i];
        *(species->electron ? &electrons : &ions) += species->charge * species->density;
    }
    double sheath = built->scales.sound_speed * sqrt(fabs(electrons / ions));
    for (size_t i = 0; i <= problem->species_count; i++) {
        bool flows = i < problem->species_count;
        const key_section *section =
            flows ? species_of(problem, i) : group_of(problem, GROUP_PARTICLE);
        key_id key = flows ? KEY_FLOW_MACH : KEY_MACH;
        double mach = section_number(section, key);
        if (mach != 0 && fabs(built->scales.sound_speed - sheath) > WORST_SOUND_SPEED * sheath) {
            record_warning(problem, "sheath_mach", address_of(section, key),
                           "%s gives %.4g m/s, since the sound speed here includes a factor "
                           "sqrt(n_i/n_e). A sheath's Mach number refers to sqrt(T_e/m_i), and "
                           "would give %.4g m/s; if you mean that, write %s = %.6g instead",
                           section_quote(section, key).text, fabs(mach) * built->scales.sound_speed,
                           fabs(mach) * sheath, key_name(key_table[key].replaces),
                           (flows ? -mach : mach) * sheath);
        }
    }
}

/* A species is strongly deflected within the radius where its Coulomb energy exceeds T + m V^2.
 * Linear response needs that radius to be small beside the screening length, which the same
 * energy sets: 1/lambda^2 = sum of n q^2 / epsilon_0 (T + m V^2). */
static void warn_if_nonlinear(etawake_problem *problem, const problem_physics *physics)
{
    double k_squared = 0;
    double worst = 0; /* of the radii, over what each may be in screening lengths */
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *species = &physics->species[i];
        double energy = species_energy(species, physics->options.speed);
        k_squared += species->density * species->charge * species->charge / (EPSILON_0 * energy);
        bool streams = !species->electron && energy > 2 * species->temperature;
        worst = fmax(worst, fabs(species->charge * physics->units.potential_factor) / energy /
                                (streams ? WORST_ION_NONLINEARITY : WORST_NONLINEARITY));
    }
    if (worst * sqrt(k_squared) > 1) {
        record_warning(
            problem, "nonlinear_radius", address_of(group_of(problem, GROUP_PARTICLE), KEY_CHARGE),
            "charge = %g is too large for linear response: it deflects the plasma strongly out to "
            "%.2g m, and the screening length is %.2g m; treat the wake as a rough estimate",
            physics->charge / ELEMENTARY_CHARGE, physics->scales.nonlinear_radius,
            1 / sqrt(k_squared));
    }
}

static void warn_if_outrun(etawake_problem *problem, const problem_physics *built)
{
    for (size_t i = 0; i < problem->species_count; i++) {
        double thermal_speed = static_thermal_speed(&built->species[i]);
        if (thermal_speed > 0 && built->options.speed > WORST_STATIC_SPEED * thermal_speed) {
            record_warning(
                problem, "outrun_electrons", address_of(species_of(problem, i), KEY_MODEL),
                "the particle has %.3g times the thermal speed of these electrons, so they cannot "
                "be treated as static, and the result lacks their wake and drag; %s",
                built->options.speed / thermal_speed, advise_kinetic_electrons(problem).text);
        }
    }
}

/* A bunch near the speed of light is likely meant so, and no slip of units. */
static void warn_if_too_fast(etawake_problem *problem, const problem_physics *built)
{
    double beta = built->options.speed / LIGHT_SPEED;
    const key_address at = speed_address(problem);
    if (beta > WORST_BETA && physics_is_bunch(built)) {
        record_warning(
            problem, "relativistic_speed", at,
            "the speed is %.2g times that of light, but the motion is not treated as "
            "relativistic: the fields are electrostatic, with no magnetic field from the "
            "bunch and no retardation%s",
            beta, at.key == KEY_ENERGY_EV ? ", and the energy is m V^2/2" : "");
    } else if (beta > WORST_BETA) {
        record_warning(problem, "relativistic_speed", at,
                       "the speed is %.2g times that of light, and relativity is left out; check "
                       "that %s",
                       beta,
                       at.key == KEY_ENERGY_EV
                           ? "the energy is in eV, and the mass in atomic mass units"
                           : "it is in m/s");
    }
}

void warn_of_problem(etawake_problem *problem)
{
    const problem_physics *built = &problem->physics;
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    warn_if_coulombs(problem, particle, KEY_CHARGE);
    warn_if_charged(problem, built);
    warn_of_mach_numbers(problem, built);
    if (!physics_is_bunch(built)) {
        warn_if_nonlinear(problem, built);
    }
    warn_if_outrun(problem, built);
    if (!warn_if_kilograms(problem, particle, KEY_PARTICLE_MASS)) {
        warn_if_too_fast(problem, built);
    }
}
