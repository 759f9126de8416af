#include "deck/load.h"

#include <stdlib.h>
#include <string.h>

#include "deck/axes.h"
#include "deck/cases.h"
#include "deck/cutoffs.h"
#include "deck/fingerprint.h"
#include "deck/physics.h"
#include "util/log.h"
#include "util/path.h"
#include "util/stop.h"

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
    const char *name = path_leaf(deck->name);
    const char *dot = path_extension(name);
    /* In mach_0.5 the dot starts no extension. */
    bool has_extension = *dot && dot > name && text_is_letter(dot[1]) && strcmp(dot, ".h5") != 0;
    return arena_print(deck->arena, "%.*s.h5",
                       (int)(has_extension ? (size_t)(dot - name) : strlen(name)), name);
}

static void describe_run(deck_settings *deck, problem *built)
{
    deck_section *run = deck->sections[GROUP_RUN];
    const deck_setting *fields = &run->settings[KEY_FIELDS];
    for (size_t i = 0; i < fields->count; i++) {
        built->physics.options.fields |=
            fields->elements[i].origin ? 1 << (int)fields->elements[i].number : 0;
    }
    built->title = copy_text(deck->arena, section_text(run, KEY_TITLE));
    deck_address output = {run, KEY_OUTPUT};
    built->output =
        section_has(run, KEY_OUTPUT)
            ? copy_text(deck->arena, deck_expand_home(deck, output, section_text(run, KEY_OUTPUT)))
            : default_output(deck);
    if (text_is_plain(built->output) && strcmp(built->output, section_text(run, KEY_OUTPUT)) != 0) {
        deck_set_default(deck, output, built->output);
    }
}

/* Everything that can differ between the cases of a sweep. */
static void build_case(deck_settings *deck, problem *built, bool check_stability)
{
    const deck_section *solver = deck->sections[GROUP_SOLVER];
    built->physics.options.size = sizeof(etawake_options);
    built->physics.options.tolerance =
        solver->settings[KEY_TOLERANCE].broken ? 0 : section_number(solver, KEY_TOLERANCE);
    physics_build(deck, &built->physics, check_stability);
    axes_measure(deck, &built->grid);
}

static bool vary_plasma(const deck_cases *cases)
{
    return cases_vary(cases, GROUP_SPECIES) || cases_vary(cases, GROUP_BACKGROUND);
}

static bool in_share(shard share, size_t index)
{
    return share.count == 0 || index % share.count == share.index;
}

/* Tries the cases after the first, so that a bad one shows now and not hours into a queue. Returns
 * whether they all use the first one's method. */
static bool try_other_cases(deck_settings *deck, const deck_cases *cases, problem *first,
                            shard share)
{
    bool same_method = true;
    problem_species species[ETAWAKE_MAX_SPECIES];
    for (size_t i = 1; i < cases->count && !diagnostics_full(deck->log); i++) {
        arena_string context = {.arena = deck->arena};
        for (int axis = 0; axis < cases->keys; axis++) {
            arena_string_print(&context, "%s %s = %g%s", axis == 0 ? " (in the sweep, at" : " and",
                               deck_keys[cases->swept[axis].key].name,
                               sweep_value(&first->sweep, axis, i),
                               axis + 1 == cases->keys ? ")" : "");
        }
        deck->log->context = context.text;
        deck->log->mute_repeats = true;
        cases_select(cases, i);
        for (int axis = 0; axis < cases->keys; axis++) {
            deck_check_range(deck, cases->swept[axis]);
        }
        problem trial = {
            .physics = {.species = species, .options.fields = first->physics.options.fields}};
        build_case(deck, &trial, vary_plasma(cases) && in_share(share, i));
        etawake_plasma_free(trial.physics.plasma);
        same_method &= trial.physics.options.method == first->physics.options.method;
        first->sweep.off_axis |= trial.physics.symmetry != ETAWAKE_ABOUT_X;
        first->physics.mach_corrected |= trial.physics.mach_corrected;
        deck->log->context = NULL;
    }
    cases_select(cases, 0);
    return same_method;
}

/* A sweep's extrema and the drag need no grid. The result then holds the charge's own place. */
static void supply_grid(deck_settings *deck, const deck_cases *cases)
{
    deck_section *grid = deck->sections[GROUP_GRID];
    bool wanted = deck->sections[GROUP_SWEEP]->present || deck_asks_for_drag(deck);
    if (wanted && !grid->present && !cases_vary(cases, GROUP_GRID)) {
        for (key_id key = KEY_X; key <= KEY_Y; key += KEY_Y - KEY_X) {
            deck_set_default(deck, (deck_address){grid, key}, "0");
            grid->settings[key].place = grid->place;
        }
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
    namelist input = namelist_parse(text, name, true, arena, log);
    deck_settings *deck = deck_bind(&input, name, arena, log);
    if (!input.groups) {
        diagnose_error(log, (text_place){.source = name},
                       "there is no namelist group; a deck needs &particle, &species and &grid");
        return NULL;
    }
    for (size_t i = 0; i < source->overrides.count; i++) {
        deck_override(deck, source->overrides.words[i]);
    }
    return deck;
}

static void build(deck_settings *deck, problem *built, size_t index, const problem_source *source)
{
    deck_section *sweep = deck->sections[GROUP_SWEEP];
    deck_cases cases = cases_read(deck);
    if (index != WHOLE_DECK && index >= cases.count) {
        diagnose_error(deck->log, sweep->place, "there is no case %zu; the sweep has %zu, from 0",
                       index, cases.count);
    }
    cases_select(&cases, index == WHOLE_DECK ? 0 : index);
    supply_grid(deck, &cases);
    deck_validate(deck);
    describe_run(deck, built);
    built->physics.species = arena_new(deck->arena, deck->species_count * sizeof(problem_species));
    bool many_plasmas = index == WHOLE_DECK && vary_plasma(&cases);
    build_case(deck, built,
               !source->skip_stability && (!many_plasmas || in_share(source->share, 0)));
    axes_fill(deck, &built->grid, source->skip_points);
    built->deck_file = deck->name;
    built->point_file = deck->point_file;
    if (deck->log->errors > 0) {
        return;
    }
    bool one_method = true;
    if (cases.count > 0 && index == WHOLE_DECK) {
        built->sweep = cases_describe(deck, &cases);
        built->sweep.off_axis = built->physics.symmetry != ETAWAKE_ABOUT_X;
        one_method = try_other_cases(deck, &cases, built, source->share);
    } else {
        sweep->present = false;
    }
    if (one_method) {
        deck_set_default(deck, (deck_address){deck->sections[GROUP_SOLVER], KEY_METHOD},
                         etawake_method_name(built->physics.options.method));
    }
    built->fingerprint = fingerprint_of(deck, built);
    built->resolved_deck = deck_write(deck, keys_in_table_order(), NULL);
}

typedef struct loading {
    const problem_source *source;
    size_t index;
    owned_problem *owner;
    diagnostics log;
} loading;

static void load(void *context)
{
    loading *task = context;
    deck_settings *deck = read_deck(task->source, task->owner, &task->log);
    if (deck && !diagnostics_full(&task->log)) {
        build(deck, &task->owner->problem, task->index, task->source);
    }
}

exit_status problem_load_case(const problem_source *source, size_t index, problem **loaded)
{
    loading task = {source,
                    index,
                    calloc(1, sizeof(owned_problem)),
                    {.stream = source->silent ? NULL : log_stream()}};
    *loaded = NULL;
    if (!task.owner) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    exit_status status =
        !arena_guard(&task.owner->arena, load, &task)
            ? REPORT(EXIT_FAILED, "out of memory while reading the deck or its points")
        : stop_is_due(NULL)   ? EXIT_RESUMABLE
        : task.log.errors > 0 ? EXIT_BAD_INPUT
                              : EXIT_DONE;
    if (status == EXIT_RESUMABLE && !source->silent) {
        report("stopped by %s while reading and checking the deck; any saved progress is kept for "
               "--resume",
               stop_reason());
    }
    if (status == EXIT_DONE) {
        *loaded = &task.owner->problem;
    } else {
        problem_free(&task.owner->problem);
    }
    return status;
}

exit_status problem_load(const problem_source *source, problem **loaded)
{
    return problem_load_case(source, WHOLE_DECK, loaded);
}

exit_status problem_load_to_run(const problem_source *source, const char **output, problem **loaded)
{
    exit_status status = problem_load(source, loaded);
    if (status != EXIT_DONE) {
        return status;
    }
    *output = *output ? *output : (*loaded)->output;
    return path_same_file(*output, source->path)
               ? REPORT(EXIT_BAD_INPUT, "the output %s is the deck itself; choose another name",
                        *output)
               : EXIT_DONE;
}

void problem_free(problem *built)
{
    if (built) {
        etawake_plasma_free(built->physics.plasma);
        arena_free(&((owned_problem *)built)->arena);
        free(built);
    }
}
