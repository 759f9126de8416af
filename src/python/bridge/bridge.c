#include "bridge.h"

#include <locale.h>
#include <stdlib.h>

#include "run/allocation.h"
#include "util/log.h"
#include "util/stop.h"

/* Values of eta between looks at the flag: about a millisecond. */
enum { MAP_CHUNK = 4096 };

void bridge_set_flag(atomic_int *flag, int value)
{
    atomic_store(flag, value);
}

int bridge_flag_is_set(void *flag)
{
    return atomic_load((atomic_int *)flag);
}

/* Reads with the messages kept, the flag watched, and the C locale. In one with a decimal comma,
 * strtod would read 1.5 as 1. */
static exit_status read_apart(exit_status (*read)(void *context), void *context, char **text,
                              const atomic_int *stop)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        return EXIT_FAILED;
    }
    locale_t callers = uselocale(plain);
    exit_status status = EXIT_FAILED;
    size_t size = 0;
    FILE *messages = open_memstream(text, &size);
    if (messages) {
        log_divert(messages);
        stop_watch(stop);
        status = read(context);
        stop_watch(NULL);
        log_divert(NULL);
        bool whole = !ferror(messages);
        status = fclose(messages) == 0 && whole ? status : EXIT_FAILED;
    }
    uselocale(callers);
    freelocale(plain);
    return status;
}

static exit_status load_deck(void *context)
{
    bridge_reading *reading = context;
    const problem_source source = {.path = reading->path,
                                   .text = reading->text,
                                   .overrides = {reading->overrides, reading->override_count},
                                   .skip_points = reading->skip_points};
    size_t index = (size_t)reading->index;
    exit_status status = reading->whole
                             ? problem_copy_case(reading->whole, index, true, &reading->read)
                         : reading->index < 0 ? problem_load(&source, &reading->read)
                                              : problem_load_case(&source, index, &reading->read);
    if (status == EXIT_DONE) {
        reading->physics = reading->read->physics;
        reading->resolved_deck = reading->read->resolved_deck;
        reading->listed_deck =
            reading->read->table_count > 0 ? reading->read->stored_deck : reading->resolved_deck;
    }
    return status;
}

exit_status bridge_read(bridge_reading *reading, const atomic_int *stop)
{
    return read_apart(load_deck, reading, &reading->messages, stop);
}

void bridge_release(bridge_reading *reading)
{
    problem_free(reading->read);
    free(reading->messages);
}

struct table_reading {
    memory_arena arena;
    distribution_table contents;
};

static void read_columns(void *context)
{
    bridge_table *table = context;
    struct table_reading *read = table->read;
    diagnostics log = {.stream = log_stream()};
    const char *path = arena_print(&read->arena, "%s", table->path); /* places point to it */
    read->contents =
        table_file_read(path, (text_place){.source = path}, table->in_si, &read->arena, &log);
    table->rows = read->contents.rows;
    for (size_t n = 0; n < read->contents.count; n++) {
        table->keys[n] = read->contents.columns[n].key;
        table->values[n] = read->contents.columns[n].values;
    }
}

static exit_status load_table(void *context)
{
    bridge_table *table = context;
    table->read = calloc(1, sizeof *table->read);
    if (!table->read || !arena_guard(&table->read->arena, read_columns, table)) {
        return EXIT_FAILED;
    }
    return table->read->contents.count > 0 ? EXIT_DONE : EXIT_BAD_INPUT;
}

exit_status bridge_read_table(bridge_table *table, const atomic_int *stop)
{
    return read_apart(load_table, table, &table->messages, stop);
}

void bridge_release_table(bridge_table *table)
{
    if (table->read) {
        arena_free(&table->read->arena);
    }
    free(table->read);
    free(table->messages);
}

etawake_code bridge_lend_table(const bridge_table *table, etawake_problem *physics, int species,
                               etawake_error *error)
{
    const distribution_table *contents = &table->read->contents;
    etawake_code code = ETAWAKE_OK;
    for (size_t n = 0; n < contents->count && code == ETAWAKE_OK; n++) {
        const distribution_column *column = &contents->columns[n];
        etawake_setting setting = {
            sizeof setting,          .species = species,        .place = column->place,
            .count = contents->rows, .numbers = column->values, .words = column->words};
        code = etawake_problem_find_key(physics, "species", column->key, &setting, error);
        code = code == ETAWAKE_OK ? etawake_problem_write_setting(physics, &setting, error) : code;
    }
    return code;
}

int bridge_threads(int asked)
{
    return allocation_threads(asked);
}

etawake_code bridge_map(double _Complex (*function)(double _Complex), double _Complex *values,
                        size_t count, int threads, const atomic_int *stop)
{
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (size_t start = 0; start < count; start += MAP_CHUNK) {
        size_t end = atomic_load(stop) != 0 ? start : start + MAP_CHUNK;
        for (size_t i = start; i < end && i < count; i++) {
            values[i] = function(values[i]);
        }
    }
    return atomic_load(stop) != 0 ? ETAWAKE_CANCELLED : ETAWAKE_OK;
}
