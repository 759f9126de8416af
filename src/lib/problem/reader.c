/* What a reader of files tells a problem, and asks of it. */
#include "base/abi_struct.h"
#include "problem/steps.h"
#include "solver/solver.h"

etawake_code etawake_problem_set_voice(etawake_problem *problem, int voice, const char *source,
                                       etawake_error *error)
{
    BEGIN_CALL(problem, error);
    if (voice < ETAWAKE_VOICE_KEYS || voice > ETAWAKE_VOICE_CLASSES) {
        record_error(problem, "bad_call", WHOLE_PROBLEM, "there is no voice %d", voice);
        return call_outcome(problem, error);
    }
    problem_unresolve(problem);
    problem->voice = (etawake_voice)voice;
    for (group_id group = 0; group < GROUP_COUNT; group++) {
        problem->given[group].place = (etawake_place){.source = source};
    }
    return call_outcome(problem, error);
}

static bool find_group(etawake_problem *problem, const char *name, group_id *group)
{
    size_t edits = 1;
    *group = name ? key_nearest_group(name, &edits) : GROUP_COUNT;
    return edits == 0 || record_error(problem, "bad_call", WHOLE_PROBLEM, "there is no group '%s'",
                                      excerpt(name ? name : "").text);
}

etawake_code etawake_problem_add_group(etawake_problem *problem, const char *group,
                                       etawake_place place, int is_damaged, int *species,
                                       etawake_error *error)
{
    BEGIN_CALL(problem, error);
    group_id id = GROUP_COUNT;
    if (!require_argument(problem, species, "pointer for the species") ||
        !find_group(problem, group, &id)) {
        return call_outcome(problem, error);
    }
    problem_unresolve(problem);
    key_section *section = id == GROUP_SPECIES
                               ? settings_add_species(problem, (key_address){.place = place})
                               : group_of(problem, id);
    if (section) {
        section->place = section->present ? section->place : place;
        section->present = true;
        section->damaged |= is_damaged != 0;
        *species = section->species;
    } else if (problem->species_count > 0) { /* so the plasma is not whole */
        species_of(problem, problem->species_count - 1)->damaged = true;
    }
    return call_outcome(problem, error);
}

static bool read_struct(etawake_problem *problem, const etawake_setting *given,
                        etawake_setting *own)
{
    return require_struct(problem, own, sizeof *own, SIZE_THROUGH(etawake_setting, unstored), given,
                          "etawake_setting");
}

static key_section *section_for(etawake_problem *problem, group_id group, int species)
{
    if (group == GROUP_COUNT ||
        (group == GROUP_SPECIES && (size_t)species - 1 >= problem->species_count)) {
        record_error(problem, "bad_call", WHOLE_PROBLEM,
                     "the setting names no key of the table, or no species of the problem");
        return NULL;
    }
    return group == GROUP_SPECIES ? species_of(problem, (size_t)species - 1)
                                  : group_of(problem, group);
}

static key_section *section_of(etawake_problem *problem, const etawake_setting *setting)
{
    bool known = setting->key > KEY_NONE && setting->key < KEY_COUNT;
    return section_for(problem, known ? key_table[setting->key].group : GROUP_COUNT,
                       setting->species);
}

/* A key that was likely meant is not also said to be missing. */
static key_address find_in_group(etawake_problem *problem, const char *group, const char *name,
                                 const etawake_setting *setting)
{
    group_id id = GROUP_COUNT;
    problem_unresolve(problem);
    key_section *section =
        find_group(problem, group, &id) ? section_for(problem, id, setting->species) : NULL;
    key_id key = section ? key_find(id, name) : KEY_NONE;
    if (section && key == KEY_NONE) {
        key_id meant = refuse_unknown_key(problem, id, name, false,
                                          (key_address){section, .place = setting->place});
        section->damaged |= meant != KEY_NONE && meant == key_chooser(id);
        section->settings[meant].broken |= meant != KEY_NONE;
    }
    return key != KEY_NONE ? address_of(section, key) : WHOLE_PROBLEM;
}

etawake_code etawake_problem_find_key(etawake_problem *problem, const char *group, const char *name,
                                      etawake_setting *setting, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_setting own;
    if (read_struct(problem, setting, &own) && require_argument(problem, name, "name")) {
        key_address found = group ? find_in_group(problem, group, name, &own)
                                  : path_find(problem, name, (key_address){.place = own.place});
        setting->key = found.key;
        setting->species = found.section ? found.section->species : own.species;
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_read_setting(etawake_problem *problem, etawake_setting *setting,
                                          etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_setting own;
    const key_section *section =
        read_struct(problem, setting, &own) ? section_of(problem, &own) : NULL;
    if (section) {
        const key_setting *stored = &section->settings[own.key];
        own =
            (etawake_setting){own.size,
                              own.key,
                              own.species,
                              stored->place,
                              (stored->broken ? ETAWAKE_SETTING_BROKEN : 0) |
                                  (stored->may_fill ? ETAWAKE_SETTING_MAY_FILL : 0) |
                                  (stored->derived ? ETAWAKE_SETTING_DERIVED : 0),
                              stored->count,
                              stored->numbers || !stored->count ? stored->numbers : &stored->number,
                              stored->words,
                              stored->text,
                              stored->unstored};
        abi_struct_write(setting, &own, sizeof own);
    }
    return call_outcome(problem, error);
}

/* Whether the values are there, and any keywords exist. */
static bool fits_key(const key_setting *setting, key_id key)
{
    const key_row *row = &key_table[key];
    bool fits = setting->count == 0 ||
                ((row->list || setting->count == 1) &&
                 (row->type == ETAWAKE_TEXT ? setting->text != NULL : setting->numbers != NULL));
    for (size_t n = 0; fits && row->type == ETAWAKE_KEYWORD && n < setting->count; n++) {
        double index = setting->numbers[n];
        const char *keyword = fabs(index) < INT_MAX ? etawake_key_keyword(key, (int)index) : NULL;
        fits = !setting_has(setting, n) || (keyword && *keyword);
    }
    return fits;
}

etawake_code etawake_problem_write_setting(etawake_problem *problem, const etawake_setting *setting,
                                           etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_setting own;
    key_section *section = read_struct(problem, setting, &own) ? section_of(problem, &own) : NULL;
    if (!section) {
        return call_outcome(problem, error);
    }
    const key_setting stored = {own.place,
                                own.flags & ETAWAKE_SETTING_BROKEN,
                                own.flags & ETAWAKE_SETTING_MAY_FILL,
                                own.count,
                                own.unstored,
                                .numbers = own.numbers,
                                .words = own.words,
                                .text = own.text};
    if (!fits_key(&stored, own.key)) {
        record_error(problem, "wrong_type", address_of(section, own.key),
                     "the setting has the wrong type or number of values for %s",
                     key_name(own.key));
        return call_outcome(problem, error);
    }
    settings_store(problem, address_of(section, own.key), stored);
    if (own.flags & ETAWAKE_SETTING_OVERRIDES) {
        settings_displace(problem, section_of(problem, &own), own.key);
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_set_points(etawake_problem *problem, const etawake_grid *points,
                                        etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_grid own;
    etawake_error failure;
    etawake_code code = plan_read_grid(points, &own, &failure);
    if (code == ETAWAKE_OK && own.kind != ETAWAKE_POINTS) {
        code = FAIL(&failure, ETAWAKE_BAD_ARGUMENT, "the grid's kind must be ETAWAKE_POINTS");
    }
    if (record_outcome(problem, "bad_call", WHOLE_PROBLEM, code, &failure)) {
        problem->points = geometry_of(&own);
        if (problem->resolved && section_has(group_of(problem, GROUP_GRID), KEY_FILE)) {
            problem->grid = problem->points;
            problem->layout.size = 0;
            lengths_scale_grid(problem);
        }
    }
    return call_outcome(problem, error);
}
