#include "deck/problem.h"

#include <string.h>

#include "deck/axes.h"
#include "deck/physics.h"
#include "util/text.h"

/* In place of a case's index: the deck as a whole, with its sweep. */
static const size_t WHOLE_DECK = SIZE_MAX;

/* A problem, and the memory that everything in it but the plasma lives in. */
typedef struct owned_problem {
    problem problem;
    memory_arena arena;
} owned_problem;

static char *copy_text(memory_arena *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text));
}

static char *default_output(const deck_settings *deck)
{
    const char *slash = strrchr(deck->name, '/');
    const char *name = slash ? slash + 1 : deck->name;
    const char *dot = strrchr(name, '.');
    /* In mach_0.5 the dot starts no extension. */
    bool has_extension = dot && dot > name && text_is_letter(dot[1]) && strcmp(dot, ".h5") != 0;
    return arena_print(deck->arena, "%.*s.h5",
                       (int)(has_extension ? (size_t)(dot - name) : strlen(name)), name);
}

static void describe_run(deck_settings *deck, problem *built)
{
    deck_section *run = deck->sections[GROUP_RUN];
    const deck_setting *fields = &run->settings[KEY_FIELDS];
    for (size_t i = 0; i < fields->count; i++) {
        built->fields |= fields->elements[i].origin ? 1 << (int)fields->elements[i].number : 0;
    }
    built->title = copy_text(deck->arena, section_text(run, KEY_TITLE));
    if (section_has(run, KEY_OUTPUT)) {
        built->output = copy_text(deck->arena, section_text(run, KEY_OUTPUT));
        return;
    }
    built->output = default_output(deck);
    if (text_is_plain(built->output)) {
        deck_set_default(deck, (deck_address){run, KEY_OUTPUT}, built->output);
    }
}

/* Everything that can differ between the cases of a sweep. */
static void build_case(deck_settings *deck, problem *built, bool check_stability)
{
    const deck_section *solver = deck->sections[GROUP_SOLVER];
    built->tolerance =
        solver->settings[KEY_TOLERANCE].broken ? 0 : section_number(solver, KEY_TOLERANCE);
    physics_build(deck, built, check_stability);
    axes_measure(deck, built);
}

/* Tries the cases after the first, so that a bad one shows now and not hours into a queue. Returns
 * whether they all use the first one's method. */
static bool try_other_cases(deck_settings *deck, deck_address swept, const problem *first)
{
    const deck_setting *values = &deck->sections[GROUP_SWEEP]->settings[KEY_SWEEP_VALUES];
    bool same_method = true;
    problem_species species[ETAWAKE_MAX_SPECIES];
    for (size_t i = 1; i < values->count && !diagnostics_full(deck->log); i++) {
        phrase context;
        snprintf(context.text, sizeof context.text, " (in the sweep, at %s = %g)",
                 deck_keys[swept.key].name, values->elements[i].number);
        deck->log->context = context.text;
        deck->log->mute_warnings = deck->log->warnings > 0;
        deck_sweep_select(deck, swept, i);
        deck_check_range(deck, swept);
        problem trial = {.species = species, .fields = first->fields};
        build_case(deck, &trial, swept.section->group == GROUP_SPECIES);
        etawake_plasma_free(trial.plasma);
        same_method &= trial.method == first->method;
        deck->log->context = NULL;
    }
    deck_sweep_select(deck, swept, 0);
    return same_method;
}

static void record_sweep(deck_settings *deck, problem *built)
{
    const deck_section *sweep = deck->sections[GROUP_SWEEP];
    const deck_setting *values = &sweep->settings[KEY_SWEEP_VALUES];
    built->sweep_key = copy_text(deck->arena, section_text(sweep, KEY_SWEEP_KEY));
    built->sweep_count = values->count;
    built->sweep_values = arena_new(deck->arena, values->count * sizeof *built->sweep_values);
    for (size_t i = 0; i < values->count; i++) {
        built->sweep_values[i] = values->elements[i].number;
    }
}

static deck_settings *read_deck(const problem_source *source, owned_problem *owner,
                                diagnostics *log)
{
    memory_arena *arena = &owner->arena;
    const char *name = copy_text(arena, source->path ? source->path : "deck");
    char *text =
        source->text ? copy_text(arena, source->text) : namelist_read_path(name, arena, log);
    if (!text) {
        return NULL;
    }
    owner->problem.deck = text;
    namelist input = namelist_parse(text, name, arena, log);
    deck_settings *deck = deck_bind(&input, name, arena, log);
    if (!input.groups) {
        diagnose_error(log, (text_place){.source = name},
                       "there is no namelist group; a deck needs &particle, &species and &grid");
        return NULL;
    }
    for (size_t i = 0; i < source->override_count; i++) {
        deck_override(deck, source->overrides[i]);
    }
    return deck;
}

static void build(deck_settings *deck, problem *built, size_t index, bool skip_points)
{
    deck_section *sweep = deck->sections[GROUP_SWEEP];
    deck_address swept = deck_sweep_address(deck);
    if (index != WHOLE_DECK && index >= sweep->settings[KEY_SWEEP_VALUES].count) {
        diagnose_error(deck->log, sweep->place, "there is no case %zu; the sweep has %zu, from 0",
                       index, sweep->settings[KEY_SWEEP_VALUES].count);
    }
    if (swept.section) {
        deck_sweep_select(deck, swept, index == WHOLE_DECK ? 0 : index);
    }
    deck_validate(deck);
    describe_run(deck, built);
    built->species = arena_new(deck->arena, deck->species_count * sizeof *built->species);
    build_case(deck, built, true);
    axes_fill(deck, built, skip_points);
    if (deck->log->errors > 0) {
        return;
    }
    bool one_method = true;
    if (swept.section && index == WHOLE_DECK) {
        one_method = try_other_cases(deck, swept, built);
        record_sweep(deck, built);
    } else {
        sweep->present = false;
    }
    if (one_method) {
        deck_set_default(deck, (deck_address){deck->sections[GROUP_SOLVER], KEY_METHOD},
                         etawake_method_name(built->method));
    }
    built->resolved_deck = deck_write(deck);
}

problem *problem_load_case(const problem_source *source, size_t index)
{
    diagnostics log = {.stream = source->messages, .cancel = source->cancel};
    memory_arena memory = {0};
    owned_problem *owner = arena_new(&memory, sizeof *owner);
    owner->arena = memory;
    deck_settings *deck = read_deck(source, owner, &log);
    if (deck && !diagnostics_full(&log)) {
        build(deck, &owner->problem, index, source->skip_points);
    }
    if (log.errors > 0 || diagnostics_full(&log)) {
        problem_free(&owner->problem);
        return NULL;
    }
    return &owner->problem;
}

problem *problem_load(const problem_source *source)
{
    return problem_load_case(source, WHOLE_DECK);
}

void problem_free(problem *built)
{
    if (built) {
        etawake_plasma_free(built->plasma);
        memory_arena memory = ((owned_problem *)built)->arena;
        arena_free(&memory);
    }
}

etawake_options problem_options(const problem *built)
{
    return (etawake_options){.size = sizeof(etawake_options),
                             .speed = built->speed,
                             .tolerance = built->tolerance,
                             .method = built->method,
                             .fields = built->fields};
}

etawake_scales problem_wake_scales(const problem *built)
{
    etawake_scales scales = {.size = sizeof scales};
    etawake_plasma_scales(built->plasma, built->speed, &scales, NULL); /* both are checked */
    return scales;
}
