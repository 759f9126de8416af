/* Making, copying and freeing a problem, and setting its keys. */
#include <stdlib.h>
#include <string.h>

#include "problem/steps.h"

/* The place of a key that a call has set. */
static const etawake_place BY_CALL = {.source = ""};

static size_t section_count(const etawake_problem *problem)
{
    return GROUP_COUNT + problem->species_count;
}

static void drop_plans(etawake_problem *problem)
{
    for (int fields = 0; fields < FIELD_SETS; fields++) {
        etawake_plan_free(problem->plans[fields]);
        problem->plans[fields] = NULL;
    }
    etawake_plan_free(problem->spent_plan);
    problem->spent_plan = NULL;
}

void problem_unresolve(etawake_problem *problem)
{
    if (problem->sections != problem->given) {
        drop_plans(problem);
        etawake_plasma_free(problem->physics.plasma);
        free(problem->physics.species);
        free((void *)problem->layout.row_order);
        free(problem->scaled_lists);
        free(problem->sections);
    }
    problem->scaled_lists = NULL;
    problem->sections = problem->given;
    problem->physics = (problem_physics){0};
    problem->layout = (etawake_layout){0};
    problem->resolved = false;
}

static etawake_code allocate(size_t species, etawake_problem **problem, etawake_error *error)
{
    if (!problem) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the pointer for the problem is NULL");
    }
    key_section *sections = calloc(GROUP_COUNT + species, sizeof *sections);
    *problem = sections ? calloc(1, sizeof **problem) : NULL;
    if (!*problem) {
        free(sections);
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a problem");
    }
    (*problem)->sections = (*problem)->given = sections;
    (*problem)->species_count = species;
    return ETAWAKE_OK;
}

etawake_code etawake_problem_new(etawake_problem **problem, etawake_error *error)
{
    etawake_code code = allocate(0, problem, error);
    for (group_id group = 0; code == ETAWAKE_OK && group < GROUP_COUNT; group++) {
        (*problem)->given[group].group = group;
    }
    return code;
}

/* Makes a setting point to a copy of its text or numbers. False if memory runs out. */
static bool keep_own_copy(key_setting *setting)
{
    size_t bytes = setting->text ? strlen(setting->text) + 1 : setting->count * sizeof(double);
    const void *values = setting->text ? (const void *)setting->text : setting->numbers;
    setting->memory = malloc(bytes);
    if (setting->memory) {
        memcpy(setting->memory, values, bytes);
        setting->numbers = setting->text ? NULL : setting->memory;
        setting->text = setting->text ? setting->memory : NULL;
    }
    return setting->memory;
}

etawake_code etawake_problem_copy(const etawake_problem *problem, etawake_problem **copy,
                                  etawake_error *error)
{
    etawake_code code = allocate(problem ? problem->species_count : 0, copy, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    etawake_problem *made = *copy;
    bool whole = problem != NULL;
    if (problem) {
        memcpy(made->given, problem->given, section_count(problem) * sizeof *made->given);
        size_t start = offsetof(etawake_problem, voice);
        memcpy((char *)made + start, (const char *)problem + start,
               offsetof(etawake_problem, sections) - start);
    }
    for (size_t n = 0; n < section_count(made); n++) {
        state_hold(made->given[n].table);
        for (key_id key = 0; key < KEY_COUNT; key++) {
            key_setting *setting = &made->given[n].settings[key];
            whole &= !setting->memory || keep_own_copy(setting);
        }
    }
    if (!whole) {
        etawake_problem_free(made);
        *copy = NULL;
        return problem ? FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a problem")
                       : FAIL(error, ETAWAKE_BAD_ARGUMENT, "the problem is NULL");
    }
    return ETAWAKE_OK;
}

void etawake_problem_free(etawake_problem *problem)
{
    if (!problem) {
        return;
    }
    problem_unresolve(problem);
    records_clear(problem);
    for (size_t n = 0; n < section_count(problem); n++) {
        state_release(problem->given[n].table);
        for (key_id key = 0; key < KEY_COUNT; key++) {
            free(problem->given[n].settings[key].memory);
        }
    }
    free(problem->given);
    free(problem);
}

void etawake_problem_set_cancel(etawake_problem *problem, etawake_cancel cancel, void *context)
{
    if (problem) {
        problem->cancel = (cancel_hook){cancel, .context = context};
        etawake_plasma_set_cancel(problem->physics.plasma, cancel, context);
        drop_plans(problem);
    }
}

etawake_code etawake_problem_select_case(etawake_problem *problem, size_t index,
                                         etawake_error *error)
{
    BEGIN_CALL(problem, error);
    problem_unresolve(problem);
    problem->has_case = true;
    problem->case_index = index;
    return call_outcome(problem, error);
}

key_section *settings_add_species(etawake_problem *problem, key_address at)
{
    if (problem->species_count == ETAWAKE_MAX_SPECIES) {
        record_error(problem, "too_many_species", at,
                     "this %sspecies is over the limit of %d; merge or remove some",
                     problem_is_deck(problem) ? "&" : "", ETAWAKE_MAX_SPECIES);
        return NULL;
    }
    problem_unresolve(problem);
    key_section *longer = realloc(problem->given, (section_count(problem) + 1) * sizeof *longer);
    if (!longer) {
        require_memory(problem, NULL);
        return NULL;
    }
    problem->sections = problem->given = longer;
    key_section *added = species_of(problem, problem->species_count++);
    *added = (key_section){GROUP_SPECIES, (int)problem->species_count, at.place, .present = true};
    return added;
}

void settings_store(etawake_problem *problem, key_address address, key_setting setting)
{
    key_section *section = problem->given + (address.section - problem->sections);
    key_id key = address.key;
    problem_unresolve(problem);
    problem->lists_are_checked = false;
    if (key_table[key].if_table && key_table[key].list) {
        state_release(section->table);
        section->table = NULL;
        problem->verdict.count = 0;
    }
    bool removes = !setting.place.source && !setting.broken;
    bool ends_sweep = removes && (key == KEY_SWEEP_KEY || key == KEY_SWEEP_KEY2);
    for (key_id own = key; own <= (ends_sweep ? KEY_SWEEP_PAIRED : key); own++) {
        free(section->settings[own].memory);
        section->settings[own] = setting;
    }
    section->present |= !removes;
    if (ends_sweep && key == KEY_SWEEP_KEY) {
        section->present = problem->has_case = false;
    }
}

void settings_displace(const etawake_problem *problem, key_section *section, key_id key)
{
    for (key_id other = 0; other < KEY_COUNT; other++) {
        bool other_kind = (key == KEY_KIND || key == KEY_FILE) &&
                          validate_excluder(problem, section, other) == KEY_KIND;
        if (section->settings[other].place.line > 0 &&
            (keys_are_alternatives(key, other) || other_kind)) {
            section->settings[other] = (key_setting){0};
        }
    }
}

/* The key that a call names, or KEY_NONE. */
static key_id find_key(etawake_problem *problem, const char *key, key_path *path)
{
    return require_argument(problem, key, "key") && path_split(problem, key, NAMED(key), path)
               ? path_key(problem, path, NAMED(key))
               : KEY_NONE;
}

/* A species that is added by a name gets that name. */
static key_section *find_or_add(etawake_problem *problem, const key_path *path, key_id key)
{
    if (!path_is_new(problem, path)) {
        return path_section(problem, path, key, NAMED(path->text));
    }
    key_setting name = {BY_CALL, .count = 1, .text = path->label.text};
    bool named = name.text[strspn(name.text, "0123456789")];
    if (named && !keep_own_copy(&name)) {
        require_memory(problem, NULL);
        return NULL;
    }
    key_section *added = settings_add_species(problem, NAMED(path->text));
    if (added && named) {
        added->settings[KEY_NAME] = name;
    } else {
        free(name.memory);
    }
    return added;
}

/* Stores a copy of `setting`, and returns its section. */
static key_section *set(etawake_problem *problem, const key_path *path, key_id key,
                        key_setting setting)
{
    setting.place = BY_CALL;
    setting.for_case = problem->has_case;
    if ((setting.text || setting.numbers) && !keep_own_copy(&setting)) {
        require_memory(problem, NULL);
        return NULL;
    }
    key_section *section = find_or_add(problem, path, key);
    if (!section) {
        free(setting.memory);
        return NULL;
    }
    key_section *given = problem->given + (section - problem->sections);
    settings_store(problem, (key_address){section, .key = key}, setting);
    return given;
}

static bool refuse_value(etawake_problem *problem, const key_path *path, key_id key,
                         const char *given)
{
    const key_row *row = &key_table[key];
    short_text keywords = key_list_keywords(key, 0);
    return record_error(problem, "wrong_type", NAMED(path->text), "%s cannot be %s; give %s",
                        row->name, given,
                        row->range       ? row->range->wanted
                        : *keywords.text ? keywords.text
                                         : "text");
}

etawake_code etawake_problem_set_list(etawake_problem *problem, const char *key, size_t count,
                                      const double *values, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    key_path path;
    key_id id = find_key(problem, key, &path);
    if (id == KEY_NONE) {
        return call_outcome(problem, error);
    }
    if (key_table[id].type != ETAWAKE_NUMBER || count == 0 ||
        (double)count > (key_table[id].list ? MAX_GRID_POINTS : 1)) {
        refuse_value(problem, &path, id,
                     count == 1 ? "a number" : format_short("%zu numbers", count).text);
    } else if (require_argument(problem, values, "array of values")) {
        set(problem, &path, id, (key_setting){.count = count, .numbers = values});
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_set(etawake_problem *problem, const char *key, double value,
                                 etawake_error *error)
{
    return etawake_problem_set_list(problem, key, 1, &value, error);
}

static void set_keywords(etawake_problem *problem, const key_path *path, key_id key,
                         const char *text)
{
    static const char between[] = ", ";
    double indices[sizeof(unsigned) * CHAR_BIT];
    size_t most = key_table[key].list ? sizeof indices / sizeof *indices : 1;
    size_t count = 0;
    const char *word = text + strspn(text, between);
    while (*word && count < most) {
        size_t length = strcspn(word, between);
        indices[count] = key_find_keyword(key, word, length);
        if (indices[count] < 0) {
            break;
        }
        count++;
        word += length + strspn(word + length, between);
    }
    if (*word || count == 0) {
        record_error(problem, "unknown_keyword", NAMED(path->text),
                     "%s = '%s' is unknown; choose %s", key_name(key), excerpt(text).text,
                     key_offer_keywords(key).text);
    } else {
        set(problem, path, key, (key_setting){.count = count, .numbers = indices});
    }
}

static bool has_control(const char *text)
{
    while (*text && !text_is_control(*text)) {
        text++;
    }
    return *text;
}

etawake_code etawake_problem_set_text(etawake_problem *problem, const char *key, const char *text,
                                      etawake_error *error)
{
    BEGIN_CALL(problem, error);
    key_path path;
    key_id id = find_key(problem, key, &path);
    if (id == KEY_NONE || !require_argument(problem, text, "text")) {
        return call_outcome(problem, error);
    }
    if (key_table[id].type == ETAWAKE_NUMBER) {
        record_error(problem, "wrong_type", NAMED(key), "%s = '%s' is text; give %s", key_name(id),
                     excerpt(text).text, key_table[id].range->wanted);
    } else if (key_table[id].type == ETAWAKE_KEYWORD) {
        set_keywords(problem, &path, id, text);
    } else if (has_control(text)) {
        refuse_value(problem, &path, id, "text with a control character");
    } else {
        set(problem, &path, id, (key_setting){.count = 1, .text = text});
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_set_response(etawake_problem *problem, const char *key,
                                          etawake_response *response, void *context,
                                          etawake_error *error)
{
    BEGIN_CALL(problem, error);
    key_path path;
    key_id id = find_key(problem, key, &path);
    if (id != KEY_NONE && (id != KEY_MODEL || !response)) {
        refuse_value(problem, &path, id, response ? "a function" : "a NULL function");
    } else if (id != KEY_NONE) {
        key_section *species =
            set(problem, &path, id, (key_setting){.count = 1, .number = ETAWAKE_CUSTOM});
        if (species) {
            species->response = response;
            species->context = context;
        }
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_unset(etawake_problem *problem, const char *key, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    if (require_argument(problem, key, "key")) {
        key_address address = path_find(problem, key, NAMED(key));
        if (address.section) {
            settings_store(problem, address, (key_setting){0});
        }
    }
    return call_outcome(problem, error);
}
