/* A libFuzzer harness for decks. Text after a form feed is handed over as a --set. Beyond not
 * crashing, a deck that loads must have a resolved deck that loads to the same problem. */
#include <stdlib.h>
#include <string.h>

#include "deck/load.h"
#include "fuzz.h"
#include "text/namelist.h"

static void check_round_trip(const problem *first)
{
    problem_source source = {
        .path = "resolved.nml", .text = first->resolved_deck, .skip_points = true};
    problem *second = NULL;
    if (problem_load(&source, &second) != EXIT_DONE ||
        strcmp(first->resolved_deck, second->resolved_deck) != 0 ||
        problem_number(first, "speed") != problem_number(second, "speed") ||
        problem_number(first, "fields") != problem_number(second, "fields") ||
        strcmp(problem_text(first, "method"), problem_text(second, "method")) != 0 ||
        first->sweep.count != second->sweep.count || first->grid.columns != second->grid.columns ||
        first->grid.rows != second->grid.rows) {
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
                                 .overrides = {&override, feed != NULL},
                                 .skip_points = true};
        problem *loaded = NULL;
        if (problem_load(&source, &loaded) == EXIT_DONE) {
            check_round_trip(loaded);
        }
        problem_free(loaded);
    }
    arena_free(&arena);
    fclose(file);
    return 0;
}
