/* A libFuzzer harness for decks. Text after a form feed is handed over as a --set. Beyond not
 * crashing, a deck that loads must have a resolved deck that loads to the same problem. */
#include <stdlib.h>
#include <string.h>

#include "deck/namelist.h"
#include "deck/problem.h"
#include "fuzz.h"

static void check_round_trip(const problem *first)
{
    problem_source source = {
        .path = "resolved.nml", .text = first->resolved_deck, .skip_points = true};
    problem *second = problem_load(&source);
    if (!second || strcmp(first->resolved_deck, second->resolved_deck) != 0 ||
        first->speed != second->speed || first->method != second->method ||
        first->fields != second->fields || first->sweep_count != second->sweep_count ||
        problem_point_count(first) != problem_point_count(second)) {
        abort();
    }
    problem_free(second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *file = fuzz_open(data, size);
    memory_arena arena = {0};
    diagnostics log = {.stream = fuzz_sink()};
    char *text = namelist_read(file, "fuzz.nml", &arena, &log);
    if (text) {
        char *feed = strchr(text, '\f');
        const char *override = feed ? feed + 1 : NULL;
        if (feed) {
            *feed = '\0';
        }
        problem_source source = {.path = "fuzz.nml",
                                 .text = text,
                                 .overrides = &override,
                                 .override_count = feed != NULL,
                                 .skip_points = true,
                                 .messages = log.stream};
        problem *loaded = problem_load(&source);
        if (loaded) {
            check_round_trip(loaded);
        }
        problem_free(loaded);
    }
    arena_free(&arena);
    fclose(file);
    return 0;
}
