#include "deck/load.h"

#include <stdlib.h>

#include "deck/advice.h"
#include "util/log.h"
#include "util/path.h"
#include "util/phase.h"
#include "util/stop.h"

/* In place of a case's index: the deck as a whole, with its sweep. */
static const size_t WHOLE_DECK = SIZE_MAX;

typedef struct loading {
    const problem_source *source;
    const problem *whole; /* whose case is wanted, in place of reading the source */
    size_t index;
    problem *built;
    diagnostics log;
    etawake_problem *trial; /* the other cases of a sweep, in turn */
    bool mach_was_corrected;
} loading;

/* If `is_unstable` is not NULL, an instability is told there and is no error. */
static bool resolve(deck_reader *deck, bool check_stability, bool *is_unstable)
{
    deck->records_shown = 0;
    phase_begin("checking that the plasma is stable");
    etawake_code code =
        (check_stability ? etawake_problem_resolve : etawake_problem_check)(deck->physics, NULL);
    phase_begin(NULL);
    if (is_unstable && code == ETAWAKE_UNSTABLE) {
        *is_unstable = true;
        code = etawake_problem_check(deck->physics, NULL);
    }
    return deck_relay(deck, code);
}

static bool in_share(shard share, size_t index)
{
    return share.count == 0 || index % share.count == share.index;
}

static bool skips_unstable(etawake_problem *physics)
{
    etawake_setting choice = deck_setting_named(physics, "sweep", "unstable");
    return choice.count > 0 &&
           strcmp(etawake_key_keyword(choice.key, (int)*choice.numbers), "skip") == 0;
}

static bool is_plainly_stable(const problem *checked)
{
    return !problem_has_warning(checked, "slow_growth") &&
           !problem_has_warning(checked, "stability_unjudged");
}

/* What the table needs if any case has it. */
static void note_case(problem_sweep *sweep, const problem *own)
{
    sweep->off_axis |= problem_is_off_axis(own);
    sweep->crossed |= problem_flag(own, "is_crossed");
    sweep->lacks_extrema |= !problem_flag(own, "has_extrema");
    sweep->needs_format_3 |= problem_needs_format_3(own);
}

static void describe_sweep(problem *built)
{
    problem_sweep *sweep = &built->sweep;
    sweep->count = (size_t)problem_number(built, "case_count");
    sweep->keys = problem_flag(built, "value2_count") ? 2 : 1;
    sweep->paired = strcmp(problem_text(built, "sweep.paired"), ".true.") == 0;
    sweep->skips_unstable = skips_unstable(built->physics);
    sweep->all_stable = !sweep->skips_unstable && is_plainly_stable(built);
    note_case(sweep, built);
    for (int axis = 0; axis < sweep->keys; axis++) {
        const char *list = axis == 0 ? "value" : "value2";
        const char *unit = problem_text(built, format_short("%s_units", list).text);
        size_t count = (size_t)problem_number(built, format_short("%s_count", list).text);
        sweep->axes[axis] = (sweep_axis){
            problem_text(built, axis == 0 ? "sweep.key" : "sweep.key2"),
            problem_text(built, format_short("%s_key", list).text),
            problem_text(built, axis == 0 ? "sweep.also" : "sweep.also2"),
            strcmp(unit, "degree") == 0 ? unit : problem_unit(built, *unit ? unit : "1"),
            count,
            arena_new(&built->arena, count * sizeof(double))};
        etawake_problem_get_list(built->physics, list, 0, count, sweep->axes[axis].values, NULL);
    }
}

/* Tries the cases after the first, so that a bad one shows now and not hours into a queue. */
static void try_other_cases(loading *task, deck_reader deck)
{
    problem *first = task->built;
    deck_relay(&deck, etawake_problem_copy(first->physics, &task->trial, NULL));
    const problem trial = {.physics = deck.physics = task->trial};
    deck.log->mute_repeats = true;
    for (size_t i = 1; i < first->sweep.count && !diagnostics_full(deck.log); i++) {
        short_text context = {""};
        for (int axis = 0; axis < first->sweep.keys; axis++) {
            context = format_short(
                "%s%s %s = %g%s", context.text, axis == 0 ? " (in the sweep, at" : " and",
                first->sweep.axes[axis].name, sweep_value(&first->sweep, axis, i),
                axis + 1 == first->sweep.keys ? ")" : "");
        }
        deck.log->context = context.text;
        etawake_problem_select_case(trial.physics, i, NULL);
        if (resolve(&deck, in_share(task->source->share, i) && !first->sweep.skips_unstable,
                    NULL)) {
            first->sweep.all_stable &= is_plainly_stable(&trial);
            bool same = first->method && strcmp(first->method, problem_text(&trial, "method")) == 0;
            first->method = same ? first->method : NULL;
            note_case(&first->sweep, &trial);
            task->mach_was_corrected |= problem_flag(&trial, "mach_was_corrected");
        }
        deck.log->context = NULL;
    }
}

static bool read_deck(deck_reader *deck, const problem_source *source, problem *built)
{
    built->deck_file = deck->name =
        arena_print(deck->arena, "%s", source->path ? source->path : "deck");
    built->deck = source->text ? arena_copy(deck->arena, source->text, strlen(source->text))
                               : namelist_read_path(deck->name, deck->arena, deck->log);
    if (!built->deck) {
        return false;
    }
    deck_relay(deck, etawake_problem_new(&built->physics, NULL));
    deck->physics = built->physics;
    etawake_problem_set_voice(deck->physics, ETAWAKE_VOICE_DECK, deck->name, NULL);
    etawake_problem_set_cancel(deck->physics, phase_poll, NULL);
    deck->log->arena = deck->arena;
    deck->log->kind = "deck_text";
    deck->log->key = "";
    namelist input = namelist_parse(built->deck, deck->name, true, deck->arena, deck->log);
    deck_bind(deck, &input);
    if (!input.groups) {
        diagnose_error(deck->log, (text_place){.source = deck->name},
                       "there is no namelist group; a deck needs &particle and &species");
        return false;
    }
    for (size_t i = 0; i < source->overrides.count; i++) {
        deck_override(deck, source->overrides.words[i]);
    }
    deck_advise_on_units(deck);
    deck->log->kind = NULL; /* where the result goes casts no doubt on it */
    deck_find_output(deck, built);
    return !diagnostics_full(deck->log);
}

static void load(void *context)
{
    loading *task = context;
    const problem_source *source = task->source;
    problem *built = task->built;
    deck_reader deck = {built->deck_file, &built->arena, .log = &task->log};
    if (task->whole) {
        deck_relay(&deck, etawake_problem_copy(task->whole->physics, &built->physics, NULL));
        deck.physics = built->physics;
    } else if (!read_deck(&deck, source, built)) {
        return;
    }
    species_table *tables = task->whole ? NULL : deck_read_tables(&deck);
    if (task->index != WHOLE_DECK) {
        etawake_problem_select_case(deck.physics, task->index, NULL);
        built->output =
            arena_print(deck.arena, "%s", sweep_case_path(built->output, task->index).text);
    }
    bool for_another_shard = task->index == WHOLE_DECK && !in_share(source->share, 0) &&
                             deck_setting_named(deck.physics, "sweep", "key").text;
    bool resolved = resolve(&deck, !source->skip_stability && !for_another_shard,
                            skips_unstable(deck.physics) ? &built->is_unstable : NULL);
    if (!task->whole) {
        deck_find_points(&deck, built, source->skip_points);
        built->read_warnings = task->log.kept;
    }
    if (!resolved || task->log.errors > 0) {
        return;
    }
    if (tables) {
        deck_keep_tables(&deck, tables, built);
    }
    deck_take_listed_points(built);
    built->method = problem_text(built, "method");
    built->grid = (etawake_layout){.size = sizeof built->grid};
    deck_relay(&deck, etawake_problem_layout(deck.physics, &built->grid, NULL));
    task->mach_was_corrected = problem_flag(built, "mach_was_corrected");
    if (task->index == WHOLE_DECK && problem_flag(built, "case_count")) {
        describe_sweep(built);
        try_other_cases(task, deck);
    }
    built->fingerprint = fingerprint_of(built, task->mach_was_corrected, deck.arena);
    built->resolved_deck =
        source->only_fingerprint ? "" : deck_write(built, NULL, NULL, deck.arena);
    bool lists_tables = built->table_count > 0 && !source->only_fingerprint;
    built->stored_deck = deck_pin_points(
        built, lists_tables ? deck_write_with_tables(built, deck.arena) : built->resolved_deck,
        deck.arena);
}

static exit_status load_guarded(const problem_source *source, const problem *whole, size_t index,
                                problem **loaded)
{
    loading task = {source, whole, index, calloc(1, sizeof(problem)),
                    .log.stream = source->silent ? NULL : log_stream()};
    *loaded = NULL;
    if (!task.built) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    if (whole) {
        *task.built = (problem){.deck = whole->deck,
                                .output = whole->output,
                                .deck_file = whole->deck_file,
                                .point_file = whole->point_file,
                                .full_point_file = whole->full_point_file,
                                .points = whole->points,
                                .tables = whole->tables,
                                .table_count = whole->table_count,
                                .read_warnings = whole->read_warnings,
                                .case_of = &whole->sweep,
                                .case_index = index};
    }
    exit_status status =
        !arena_guard(&task.built->arena, load, &task)
            ? REPORT(EXIT_FAILED, "out of memory while reading the deck or its points")
        : stop_is_due(NULL)                                 ? EXIT_RESUMABLE
        : task.log.errors > 0 || !task.built->resolved_deck ? EXIT_BAD_INPUT
                                                            : EXIT_DONE;
    etawake_problem_free(task.trial);
    if (status == EXIT_RESUMABLE && !source->silent) {
        report("stopped by %s while reading and checking the deck; any saved progress is kept for "
               "--resume",
               stop_reason());
    }
    if (status == EXIT_DONE) {
        *loaded = task.built;
    } else {
        problem_free(task.built);
    }
    return status;
}

exit_status problem_load_case(const problem_source *source, size_t index, problem **loaded)
{
    return load_guarded(source, NULL, index, loaded);
}

/* Its warnings were given with the whole deck. One that fails is resolved again, to say why. */
exit_status problem_copy_case(const problem *whole, size_t index, bool to_solve, problem **loaded)
{
    problem_source source = {.skip_stability = !to_solve || whole->sweep.all_stable,
                             .only_fingerprint = !to_solve,
                             .silent = true};
    exit_status status = load_guarded(&source, whole, index, loaded);
    if (status == EXIT_DONE && to_solve && source.skip_stability) {
        etawake_problem_recall((*loaded)->physics, "is_stable", 1, NULL);
    }
    source.silent = false;
    return status == EXIT_DONE ? status : load_guarded(&source, whole, index, loaded);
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
        etawake_problem_free(built->physics);
        arena_free(&built->arena);
        free(built);
    }
}
