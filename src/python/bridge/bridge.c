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

static exit_status load(bridge_reading *reading, const atomic_int *stop)
{
    size_t size = 0;
    FILE *messages = open_memstream(&reading->messages, &size);
    if (!messages) {
        return EXIT_FAILED;
    }
    const problem_source source = {.path = reading->path,
                                   .text = reading->text,
                                   .overrides = {reading->overrides, reading->override_count},
                                   .skip_points = reading->skip_points};
    log_divert(messages);
    stop_watch(stop);
    exit_status status = reading->index < 0
                             ? problem_load(&source, &reading->read)
                             : problem_load_case(&source, (size_t)reading->index, &reading->read);
    stop_watch(NULL);
    log_divert(NULL);
    if (status == EXIT_DONE) {
        reading->physics = reading->read->physics;
        reading->resolved_deck = reading->read->resolved_deck;
    }
    bool whole = !ferror(messages);
    return fclose(messages) == 0 && whole ? status : EXIT_FAILED;
}

/* In a locale with a decimal comma, strtod would read 1.5 as 1. */
exit_status bridge_read(bridge_reading *reading, const atomic_int *stop)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        return EXIT_FAILED;
    }
    locale_t callers = uselocale(plain);
    exit_status status = load(reading, stop);
    uselocale(callers);
    freelocale(plain);
    return status;
}

void bridge_release(bridge_reading *reading)
{
    problem_free(reading->read);
    free(reading->messages);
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
