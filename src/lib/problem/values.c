/* A resolved problem's values, by their names. */
#include <string.h>

#include "problem/summary.h"

typedef enum value_need { ANY, SI, KNOWN_SPECIES } value_need;

/* One that is `stored` may be recalled; the rest are derived. */
typedef struct named_value {
    const char *name;
    double value;
    value_need need;
    work_stage stage;
    double *stored;
} named_value;

/* The row whose name is nearest, if none has that name itself. */
static named_value pick(const named_value *rows, size_t count, const char *name)
{
    for (size_t n = 0; n < count; n++) {
        if (strcmp(name, rows[n].name) == 0) {
            return rows[n];
        }
    }
    const named_value *nearest = rows;
    for (size_t n = 0; n < count; n++) {
        if (text_key_distance(name, rows[n].name) < text_key_distance(name, nearest->name)) {
            nearest = &rows[n];
        }
    }
    return *nearest;
}

/* What the problem does not have is NaN. */
static named_value of_dust(etawake_problem *problem, const char *name)
{
    const problem_physics *physics = &problem->physics;
    const problem_grain *grain = &physics->grain;
    const problem_gas *gas = &physics->gas;
    bool switches = physics->options.polarity_switching;
    double in_gas = gas->neutral.pressure > 0 ? 1 : NAN;
    double electric = physics_is_grain(physics) ? grain_electric_force(problem) : NAN;
    bool has_field = section_has(group_of(problem, GROUP_BACKGROUND), KEY_ELECTRIC_FIELD);
    const named_value rows[] = {
        {"radius", .value = physics_is_grain(physics) ? grain->radius : NAN},
        {"floating_charge", .value = grain->floating_charge},
        {"surface_potential", .value = grain->potential},
        {"well_radius", .value = grain->well_radius},
        {"mean_free_path", .value = grain->free_path},
        {"collection_force", .value = !switches * grain->collection_force + 0},
        {"electric_force", .value = !switches * electric + 0},
        {"half_period_electric_force", .value = switches ? electric : NAN},
        {"half_period_drag_force", 0, ANY, STAGE_DRAG, &problem->found.half_period_drag},
        {"pressure", .value = in_gas * gas->neutral.pressure},
        {"gas_temperature_k", .value = in_gas * gas->neutral.temperature},
        {"electric_field",
         .value = has_field || physics_is_grain(physics) ? gas_electric_field(problem) : NAN},
        {"reduced_field", .value = in_gas * gas->flow.reduced_field},
        {"gas_drift", .value = in_gas * gas_drift(problem)},
        {"gas_collision_rate", .value = in_gas * gas->flow.collision_rate},
        {"polarity_switching", .value = switches},
    };
    return pick(rows, sizeof rows / sizeof *rows, name);
}

static named_value of_problem(etawake_problem *problem, const char *name)
{
    const problem_physics *physics = &problem->physics;
    const problem_scales *scales = &physics->scales;
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    problem_findings *found = &problem->found;
    const wake_extrema *extrema = &found->extrema;
    doubt_kind doubt = doubt_named(name);
    if (doubt < DOUBT_KINDS) {
        work_stage stage = doubt == DOUBT_PEAK    ? STAGE_PEAK
                           : doubt == DOUBT_CLOUD ? STAGE_CLOUD
                                                  : STAGE_DRAG;
        return (named_value){name, 0, stage == STAGE_DRAG ? ANY : SI, stage, &found->doubts[doubt]};
    }
    const etawake_growth *growth =
        physics->plasma->accepted.rate > 0 ? &problem->verdict.growth : &(etawake_growth){0};
    const named_value rows[] = {
        of_dust(problem, name),
        {"tolerance", .value = physics->options.tolerance},
        {"speed", .value = physics->options.speed},
        {"charge", .value = section_number(particle, KEY_CHARGE)},
        {"k_max", .value = section_number(particle, KEY_K_MAX)},
        {"sigma_x", .value = physics->options.sigma_x},
        {"sigma_perp", .value = physics->options.sigma_perp},
        {"energy_ev", particle_energy(physics), .need = SI},
        {"charge_factor", .value = physics->units.potential_factor},
        {"stopping_factor", stopping_power(1), .need = SI},
        {"k_debye", scales->k_debye, .need = KNOWN_SPECIES},
        {"k_electrons", scales->k_electrons, .need = KNOWN_SPECIES},
        {"electron_debye_length", scales->k_electrons > 0 ? 1 / scales->k_electrons : 0,
         .need = KNOWN_SPECIES},
        {"screening_length", .value = scales->screening_length},
        {"omega_p", scales->omega_p, .need = KNOWN_SPECIES},
        {"sound_speed", scales->sound_speed, .need = KNOWN_SPECIES},
        {"flow_speed", scales->flow_speed, .need = KNOWN_SPECIES},
        {"mach", scales->mach, .need = KNOWN_SPECIES},
        {"thermal_mach", scales->thermal_mach, .need = KNOWN_SPECIES},
        {"wavelength", scales->wavelength, .need = KNOWN_SPECIES},
        {"grid_unit", .value = problem->grid_unit},
        {"wake_direction_x", .value = physics->wake_direction.x},
        {"wake_direction_y", .value = physics->wake_direction.y},
        {"wake_direction_z", .value = physics->wake_direction.z},
        {"field_direction_x", .value = physics->plasma->field.x},
        {"field_direction_y", .value = physics->plasma->field.y},
        {"field_direction_z", .value = physics->plasma->field.z},
        {"electron_volts", scales->electron_volts, .need = SI},
        {"flow_volts", scales->flow_volts, .need = SI},
        {"mass_density", scales->mass_density, .need = SI},
        {"plasma_charge_density", scales->charge_density, .need = SI},
        {"growth_rate", growth->rate, .stage = STAGE_STABILITY},
        {"growth_wavenumber", growth->wavenumber, .stage = STAGE_STABILITY},
        {"growth_frequency", growth->frequency, .stage = STAGE_STABILITY},
        {"coupling", scales->coupling, .need = SI},
        {"nonlinear_radius", scales->nonlinear_radius, .need = SI},
        {"first_peak", 0, SI, STAGE_PEAK, &found->first_peak},
        {"first_peak_over_te", found->first_peak / scales->electron_volts, SI, .stage = STAGE_PEAK},
        {"nonlinear_across", 0, SI, STAGE_CLOUD, &found->cloud.across},
        {"nonlinear_behind", 0, SI, STAGE_CLOUD, &found->cloud.behind},
        {"density_change", 0, SI, STAGE_CLOUD, &found->density_change},
        {"drag_force", 0, ANY, STAGE_DRAG, &found->drag.x},
        {"drag_force_y", 0, ANY, STAGE_DRAG, &found->drag.y},
        {"drag_force_z", 0, ANY, STAGE_DRAG, &found->drag.z},
        {"drag_error", 0, ANY, STAGE_DRAG, &found->drag_error},
        {"stopping_power", stopping_power(found->drag.x), SI, .stage = STAGE_DRAG},
        {"mass_stopping_power", mass_stopping_power(scales, found->drag.x), SI,
         .stage = STAGE_DRAG},
        {"range", found->range, SI, .stage = STAGE_RANGE},
        {"first_minimum_x", extrema->minimum.x, .stage = STAGE_EXTREMA},
        {"first_minimum_distance", extrema->minimum.distance, .stage = STAGE_EXTREMA},
        {"first_minimum_phi", extrema->minimum.phi, .stage = STAGE_EXTREMA},
        {"first_minimum_phi_ratio", extrema->minimum.phi_ratio, .stage = STAGE_EXTREMA},
        {"first_maximum_x", extrema->maximum.x, .stage = STAGE_EXTREMA},
        {"first_maximum_distance", extrema->maximum.distance, .stage = STAGE_EXTREMA},
        {"first_maximum_phi", extrema->maximum.phi, .stage = STAGE_EXTREMA},
        {"first_maximum_phi_ratio", extrema->maximum.phi_ratio, .stage = STAGE_EXTREMA},
        {"searched_to", extrema->searched_to, .stage = STAGE_EXTREMA},
        {"searched_distance", extrema->searched_distance, .stage = STAGE_EXTREMA},
        {"measured_wavelength", extrema->wavelength, .stage = STAGE_EXTREMA},
        {"exact_first_peak", findings_peak_among(physics, extrema), .stage = STAGE_EXTREMA},
        {"drag_numerics", .value = etawake_numerics_revision()},
        {"fit_effect", 0, ANY, STAGE_FIT, &found->fit_effect},
        {"has_table", .value = physics->has_table},
        {"has_wake", .value = !physics->lacks_wake},
        {"has_extrema", .value = findings_have_extrema(physics)},
        {"has_range", .value = physics->mass > 0 && findings_allow_range(physics)},
        {"is_crossed", .value = physics_is_crossed(physics)},
        {"drag_digits", findings_drag_digits(physics, found), .stage = STAGE_DRAG},
        {"has_drag", .value = physics->has_drag},
        {"has_shares", .value = physics->has_shares},
        {"mach_was_corrected", .value = physics->mach_corrected},
        {"fields", .value = physics->options.fields},
        {"species_count", .value = (double)physics->species_count},
        {"case_count", .value = (double)problem->sweep.count},
        {"value_count", .value = (double)problem->sweep.values[0].count},
        {"value2_count", .value = (double)problem->sweep.values[1].count},
    };
    return pick(rows, sizeof rows / sizeof *rows, name);
}

/* These come before the keys of the same names, which the species may not have been given. */
static named_value of_species(etawake_problem *problem, size_t index, const char *name)
{
    const problem_species *species = &problem->physics.species[index];
    vector3 *share = &problem->found.shares[index];
    double *k_max = &problem->found.k_max[index];
    const named_value rows[] = {
        {"k_debye", .value = species->k_debye},
        {"omega_p", .value = species->traits.omega_p},
        {"thermal_speed", .value = species->traits.thermal_speed},
        {"omega_c", .value = species->traits.omega_c},
        {"drift", .value = species->traits.drift},
        {"table_rows",
         .value = species->fit ? (double)tables_columns(species_of(problem, index)).rows : 0},
        {"has_share", .value = traits_feel_motion(&species->traits)},
        {"drag_force", 0, ANY, STAGE_SHARES, &share->x},
        {"drag_force_y", 0, ANY, STAGE_SHARES, &share->y},
        {"drag_force_z", 0, ANY, STAGE_SHARES, &share->z},
        {"k_max", 0, ANY, STAGE_SHARES, k_max},
        {"coulomb_logarithm", coulomb_logarithm(&problem->physics, *k_max), .stage = STAGE_SHARES},
        {"stopping_power", stopping_power(share->x), SI, .stage = STAGE_SHARES},
    };
    return pick(rows, sizeof rows / sizeof *rows, name);
}

/* Its name is NULL after an error. */
static named_value of_fit(etawake_problem *problem, const key_section *section, const char *name)
{
    const problem_species *species = &problem->physics.species[section->species - 1];
    if (!species->fit) {
        record_error(problem, "missing", address_of(section, KEY_NONE),
                     "this species has no table, and so no %s", excerpt(name).text);
        return (named_value){0};
    }
    const fit_moments moments = units_moments(species);
    const fit_quality *quality = &species->fit->quality;
    const named_value rows[] = {
        {"fit_density", .value = fit_density(species->fit)},
        {"fit_drift", .value = moments.drift},
        {"fit_v_th", .value = moments.v_th.along},
        {"fit_v_th_perp", .value = moments.v_th.across},
        {"fit_temperature_ev", moments.temperature.along, .need = SI},
        {"fit_temperature_perp_ev", moments.temperature.across, .need = SI},
        {"fit_residual", .value = quality->residual},
        {"fit_noise", .value = quality->noise},
        {"fit_missing", .value = quality->missing / (1 + quality->missing)},
        {"fit_terms", .value = species->fit->best.count},
    };
    named_value found = pick(rows, sizeof rows / sizeof *rows, name);
    if (strcmp(found.name, name) != 0) {
        record_error(problem, "unknown_name", address_of(section, KEY_NONE),
                     "there is no number called '%s'; the nearest is %s", excerpt(name).text,
                     found.name);
    }
    return found;
}

/* The key that has that name and type, and is set. Its section is NULL after an error. */
static key_address find_setting(etawake_problem *problem, const char *name, bool is_number)
{
    key_address at = path_find(problem, name, NAMED(name));
    if (at.section && (key_table[at.key].type == ETAWAKE_NUMBER) != is_number) {
        record_error(problem, "wrong_type", at, "this key is %s; use etawake_problem_get%s",
                     is_number ? "text" : "a number", is_number ? "_text" : "");
    } else if (at.section && at.section->settings[at.key].count > 1 &&
               key_table[at.key].type != ETAWAKE_TEXT) {
        record_error(problem, "wrong_type", at, "this key is a list; %s",
                     is_number ? "use etawake_problem_get_list" : "get the number 'fields'");
    } else if (at.section && is_number && !section_has(at.section, at.key)) {
        record_error(problem, "missing", at, "this key is not set");
    }
    return problem->code == ETAWAKE_OK ? at : WHOLE_PROBLEM;
}

static named_value of_path(etawake_problem *problem, const char *name)
{
    key_path path;
    if (!path_split(problem, name, NAMED(name), &path)) {
        return (named_value){0};
    }
    if (path.group == GROUP_SPECIES &&
        strcmp(of_species(problem, 0, path.name).name, path.name) == 0) {
        const key_section *species = path_section(problem, &path, KEY_NONE, NAMED(name));
        return species ? of_species(problem, (size_t)species->species - 1, path.name)
                       : (named_value){0};
    }
    if (path.group == GROUP_SPECIES && strncmp(path.name, "fit_", strlen("fit_")) == 0) {
        const key_section *species = path_section(problem, &path, KEY_NONE, NAMED(name));
        return species ? of_fit(problem, species, path.name) : (named_value){0};
    }
    key_address at = find_setting(problem, name, true);
    return at.section ? (named_value){name, .value = section_number(at.section, at.key)}
                      : (named_value){0};
}

/* In SI. A length that is counted in one of the plasma's own is a pure number. */
static const char *unit_of_key(const etawake_problem *problem, key_id key)
{
    const key_row *row = &key_table[key];
    bool scaled = row->group == GROUP_GRID &&
                  section_keyword(group_of(problem, GROUP_GRID), KEY_LENGTHS) != LENGTHS_DECK;
    return !row->unit || (scaled && strcmp(row->unit, "m") == 0) ? "" : row->unit;
}

/* Of a root attribute that is text; NULL for any other name. */
static const char *text_of_problem(const etawake_problem *problem, const char *name)
{
    static const char *const symmetries[] = {"x", "rotated", "none"};
    const key_id swept[] = {problem->sweep.swept[0].key, problem->sweep.swept[1].key};
    const problem_physics *physics = &problem->physics;
    bool si = physics->units.si;
    bool has_gas = physics->gas.neutral.pressure > 0;
    const char *const rows[][2] = {
        {"title", section_text(group_of(problem, GROUP_RUN), KEY_TITLE)},
        {"units", etawake_key_keyword(KEY_UNITS, si)},
        {"method", etawake_method_name(problem->physics.options.method)},
        {"symmetry", symmetries[problem->physics.symmetry]},
        {"grid_kind", etawake_key_keyword(KEY_KIND, problem->grid.kind)},
        {"gas", has_gas ? etawake_key_keyword(KEY_GAS, physics->gas.neutral.kind) : ""},
        {"gas_source", source_of_gas_flow(physics)},
        {"charge_source", source_of_charge(physics)},
        {"drag_source", source_of_drag(physics)},
        {"drag_force_units", si ? "N" : "1"},
        {"stopping_power_units", "MeV/um"},
        {"value_key", key_name(swept[0])},
        {"value2_key", key_name(swept[1])},
        {"value_units", unit_of_key(problem, swept[0])},
        {"value2_units", unit_of_key(problem, swept[1])},
    };
    for (size_t n = 0; n < sizeof rows / sizeof *rows; n++) {
        if (strcmp(name, rows[n][0]) == 0) {
            return rows[n][1];
        }
    }
    return NULL;
}

/* Its name is NULL after an error. */
static named_value find_value(etawake_problem *problem, const char *name)
{
    if (!require_resolved(problem) || !require_argument(problem, name, "name")) {
        return (named_value){0};
    }
    named_value found = strchr(name, '.') ? of_path(problem, name) : of_problem(problem, name);
    if (found.name && !strchr(name, '.') && strcmp(found.name, name) != 0) {
        bool is_text = text_of_problem(problem, name);
        record_error(problem, is_text ? "wrong_type" : "unknown_name", WHOLE_PROBLEM,
                     "there is no number called '%s'; %s%s", excerpt(name).text,
                     is_text ? "it is text, so use " : "the nearest is ",
                     is_text ? "etawake_problem_get_text" : found.name);
    } else if (found.need == SI && !problem->physics.units.si) {
        record_error(problem, "needs_si", address_of(group_of(problem, GROUP_RUN), KEY_UNITS),
                     "%s needs units = 'si'", found.name);
    } else if (found.need == KNOWN_SPECIES && problem->physics.plasma->opaque) {
        record_error(problem, "custom_species", WHOLE_PROBLEM,
                     "a custom species has no known Debye length, so the plasma has no %s",
                     found.name);
    }
    return problem->code == ETAWAKE_OK ? found : (named_value){0};
}

etawake_code etawake_problem_get(etawake_problem *problem, const char *name, double *value,
                                 etawake_error *error)
{
    if (value) {
        *value = NAN;
    }
    BEGIN_CALL(problem, error);
    named_value found = find_value(problem, name);
    if (found.name && require_argument(problem, value, "pointer for the value") && value &&
        findings_need(problem, found.stage)) {
        found = found.stage == STAGE_NONE ? found : find_value(problem, name);
        *value = found.stored ? *found.stored : found.value;
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_recall(etawake_problem *problem, const char *name, double value,
                                    etawake_error *error)
{
    BEGIN_CALL(problem, error);
    if (!require_resolved(problem) || !require_argument(problem, name, "name")) {
        return call_outcome(problem, error);
    }
    if (strcmp(name, "is_stable") == 0) {
        if (value == 1) {
            physics_recall_stable(problem);
        }
        return call_outcome(problem, error);
    }
    named_value found = find_value(problem, name);
    if (found.stored) {
        *found.stored = value;
        problem->found.done[found.stage] = true;
        if (found.stored == &problem->found.first_peak) {
            findings_set_peak(problem, value);
        }
    } else if (found.name) {
        record_error(
            problem, "bad_call", WHOLE_PROBLEM,
            "%s is always derived from the keys, so a stored value cannot be recalled for it",
            found.name);
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_get_text(etawake_problem *problem, const char *name, const char **text,
                                      etawake_error *error)
{
    if (text) {
        *text = "";
    }
    BEGIN_CALL(problem, error);
    if (!require_resolved(problem) || !require_argument(problem, name, "name") ||
        !require_argument(problem, text, "pointer for the text") || !text) {
        return call_outcome(problem, error);
    }
    key_address at = strchr(name, '.') ? find_setting(problem, name, false) : WHOLE_PROBLEM;
    if (at.section && key_table[at.key].type == ETAWAKE_TEXT) {
        *text = section_text(at.section, at.key);
    } else if (at.section && section_has(at.section, at.key)) {
        *text = at.key == KEY_MODEL
                    ? section_model(at.section)->name
                    : etawake_key_keyword(at.key, section_keyword(at.section, at.key));
    } else if (text_of_problem(problem, name)) {
        *text = text_of_problem(problem, name);
    } else if (!strchr(name, '.')) {
        record_error(problem, "unknown_name", WHOLE_PROBLEM,
                     "there is no text called '%s'; for a number, use etawake_problem_get",
                     excerpt(name).text);
    }
    return call_outcome(problem, error);
}

/* Its count is 0 if there is no such list. */
static grid_axis find_list(etawake_problem *problem, const char *name)
{
    bool polar = problem->grid.kind == ETAWAKE_POLAR;
    const char *const names[] = {polar ? "r" : "x", polar ? "psi" : "y", "z", "value", "value2"};
    for (int n = 0; n < AXES + SWEEP_AXES; n++) {
        if (strcmp(name, names[n]) == 0) {
            return n < AXES ? problem->grid.axes[n] : problem->sweep.values[n - AXES];
        }
    }
    key_address at = strchr(name, '.') ? path_find(problem, name, NAMED(name)) : WHOLE_PROBLEM;
    int axis = at.key == KEY_X ? 0 : at.key == KEY_Y ? 1 : 2;
    if ((axis < 2 || at.key == KEY_Z) && section_has(at.section, KEY_FILE)) {
        return problem->points.axes[axis];
    }
    return at.section && key_table[at.key].type == ETAWAKE_NUMBER
               ? setting_as_axis(&at.section->settings[at.key])
               : (grid_axis){0};
}

/* The species whose fit that name means, if it means one that exists. */
static const key_section *find_fitted(etawake_problem *problem, const char *name)
{
    const char *last = strrchr(name, '.');
    key_path path;
    if (!last || strcmp(last, ".fit") != 0 || !path_split(problem, name, NAMED(name), &path) ||
        path.group != GROUP_SPECIES) {
        return NULL;
    }
    const key_section *species = path_section(problem, &path, KEY_NONE, NAMED(name));
    if (species && !section_fit(species)) {
        record_error(problem, "missing", address_of(species, KEY_NONE),
                     "this species has no table, and so no fit");
    }
    return problem->code == ETAWAKE_OK ? species : NULL;
}

etawake_code etawake_problem_get_list(etawake_problem *problem, const char *name, uint64_t start,
                                      size_t count, double *values, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    if (!require_resolved(problem) || !require_argument(problem, name, "name") ||
        !require_argument(problem, values, "array of values")) {
        return call_outcome(problem, error);
    }
    const key_section *fitted = find_fitted(problem, name);
    if (problem->code != ETAWAKE_OK) {
        return call_outcome(problem, error);
    }
    const table_columns columns = fitted ? tables_columns(fitted) : (table_columns){0};
    const grid_axis list = fitted ? (grid_axis){.count = columns.rows} : find_list(problem, name);
    if (list.count == 0 || start > list.count || count > list.count - start) {
        record_error(problem, list.count == 0 ? "unknown_name" : "bad_call", WHOLE_PROBLEM,
                     "the problem has %.0f values of '%s', and %zu from %.0f on were asked for",
                     (double)list.count, excerpt(name).text, count, (double)start);
    }
    for (size_t i = 0; i < count && problem->code == ETAWAKE_OK; i++) {
        values[i] = fitted ? fit_at_row(section_fit(fitted), &columns, start + i)
                           : grid_axis_value(&list, start + i);
    }
    return call_outcome(problem, error);
}
