#include "inspect/deck_summary.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

#include "run/messages.h"
#include "run/sweep_price.h"
#include "text/namelist.h"
#include "util/log.h"
#include "util/phase.h"
#include "util/timer_thread.h"

static void print_line(const char *label, const char *format, ...) PRINTF_LIKE(2);

static void print_line(const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("!   %-22s ", label);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
}

static void print_text(void *unused, const char *label, const char *text)
{
    (void)unused;
    if (text) {
        print_line(label, "%s", text);
    } else {
        printf("! %s\n", label);
    }
}

static void print_findings(const problem *checked)
{
    etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_SCALES, print_text, NULL, NULL);
    etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_BUNCH, print_text, NULL, NULL);
    etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_GRAIN, print_text, NULL, NULL);
    etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_GAS, print_text, NULL, NULL);
    etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_FIT, print_text, NULL, NULL);
    etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_SYMMETRY, print_text, NULL, NULL);
    if (problem_flag(checked, "has_drag")) {
        print_line("drag force along x", "%.*g%s", problem_drag_digits(checked, 6),
                   problem_number(checked, "drag_force"), problem_in_si(checked) ? " N" : "");
        etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_DRAG, print_text, NULL, NULL);
    }
    if (problem_in_si(checked)) {
        puts("! Linear response");
        etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_VALIDITY, print_text, NULL, NULL);
    }
}

static void print_grid(const problem *checked)
{
    const etawake_layout *grid = &checked->grid;
    layout arrays = problem_layout(checked, (shard){0});
    etawake_problem_describe(checked->physics, ETAWAKE_TOPIC_WINDOW, print_text, NULL, NULL);
    print_line("points", "%" PRIu64, layout_points(&arrays));
    for (int n = 0; n < layout_axes(&arrays); n++) {
        const axis_kind *axis = &grid_kinds[grid->kind].axes[n];
        print_line(axis->name, "%.6g to %.6g%s", grid->least[n], grid->most[n],
                   axis->angle              ? " degrees"
                   : problem_in_si(checked) ? " m"
                                            : "");
    }
}

/* Estimates are good to some tens of percent, so the other method must be twice as fast. */
static void compare_with_spectral(const problem *checked, int threads, double seconds, size_t cases)
{
    if (seconds <= LONG_RUN_SECONDS || !estimate_spectral_applies(checked)) {
        return;
    }
    fflush(stdout);
    double other = (double)cases * estimate_spectral(checked, threads, seconds / (double)cases);
    if (2 * other < seconds) {
        print_line("faster", "%s with method = 'spectral', which shares work between points",
                   format_time(other).text);
    } else {
        print_line("faster", "none: method = 'spectral' was tried, and gains little or nothing");
    }
}

static void warn_of_misses(const error_stats *misses, uint64_t sampled)
{
    if (misses->missed > 0) {
        report("warning: %" PRId64 " of %" PRIu64 " sample points missed the tolerance, so the run "
               "would exit with status %d",
               misses->missed, sampled, EXIT_MISSED);
        report_causes(misses);
    }
}

/* A run also repeats the stability check, the drag and the first peak, which took `setting_up`. */
static exit_status print_time(const problem *checked, int threads, double setting_up)
{
    fflush(stdout); /* the rest can be read while the sample is solved */
    etawake_error error;
    time_estimate estimate;
    phase_begin("estimating the time");
    etawake_code code = estimate_time(checked, threads, &estimate, &error);
    phase_begin(NULL);
    if (code != ETAWAKE_OK) {
        return REPORT(EXIT_FAILED, "this deck cannot be run: %s", error.message);
    }
    print_line("estimated time", "%s on %d thread%s, from solving %" PRIu64 " point%s",
               format_time(setting_up + estimate.seconds).text, threads, plural(threads),
               estimate.sampled, plural(estimate.sampled));
    compare_with_spectral(checked, threads, estimate.seconds, 1);
    warn_of_misses(&estimate.misses, estimate.sampled);
    return EXIT_DONE;
}

static exit_status print_run(const problem *checked, int threads, double setting_up)
{
    layout arrays = problem_layout(checked, (shard){0});
    print_findings(checked);
    puts("! The run");
    print_grid(checked);
    print_line("estimated size", "%s",
               format_bytes((double)layout_bytes(&arrays) + problem_table_bytes(checked)).text);
    return threads > 0 ? print_time(checked, threads, setting_up) : EXIT_DONE;
}

static exit_status print_sweep_time(const problem *whole, const rehearsal *tried, int threads,
                                    double reading)
{
    fflush(stdout);
    etawake_error error;
    sweep_price price;
    phase_begin("estimating the time");
    etawake_code code = sweep_price_find(whole, tried, threads, INFINITY, &price, &error);
    phase_begin(NULL);
    if (code != ETAWAKE_OK) {
        return REPORT(EXIT_FAILED, "this deck cannot be run: %s", error.message);
    }
    print_line("estimated time",
               "%s on %d thread%s, from solving %" PRIu64 " point%s in %zu case%s",
               format_time(reading + price.seconds).text, threads, plural(threads), price.points,
               plural(price.points), price.cases, plural(price.cases));
    if (price.memory_bytes > 0) {
        print_line("estimated memory", "%s", format_bytes(price.memory_bytes).text);
    }
    if (!tried->lacks_grid) {
        compare_with_spectral(tried->first ? tried->first : whole, threads, price.grid_seconds,
                              tried->stable);
    }
    warn_of_misses(&price.misses, price.points);
    return EXIT_DONE;
}

/* A run repeats the reading too, in which every case is checked. */
static exit_status print_sweep(const problem *whole, const rehearsal *tried, int threads,
                               double reading)
{
    const problem_sweep *list = &whole->sweep;
    const problem *first = tried->first ? tried->first : whole;
    if (first->case_index > 0) {
        printf("! The values below are for the sweep's first stable case, with %s\n",
               format_case(list, first->case_index).text);
    }
    if (tried->stable > 0) {
        print_findings(first);
        puts("! The run, for the first case of the sweep");
        print_grid(first);
    }
    puts("! The whole sweep");
    print_line("cases", "%zu", list->count);
    if (list->skips_unstable) {
        print_line("unstable, so skipped", "%zu", list->count - tried->stable);
    }
    print_line("estimated size", "%s",
               format_bytes(sweep_price_of_files(whole, tried).disk_bytes).text);
    return threads > 0 ? print_sweep_time(whole, tried, threads, reading) : EXIT_DONE;
}

exit_status deck_summarize(const problem_source *source, int threads)
{
    problem *checked = NULL;
    const char *output = NULL;
    rehearsal tried = {0};
    double start = seconds_now();
    phases_show(true);
    exit_status status = problem_load_to_run(source, &output, &checked);
    status = status == EXIT_DONE ? rehearse_deck(checked, source, output, false, &tried) : status;
    if (status == EXIT_DONE) {
        double seconds = seconds_now() - start;
        printf("%s\n", checked->resolved_deck);
        status = checked->sweep.count
                     ? print_sweep(checked, &tried, threads, seconds - tried.seconds)
                     : print_run(checked, threads, seconds);
    }
    problem_free(tried.first);
    problem_free(checked);
    return status;
}

typedef struct syntax_check {
    const char *path;
    memory_arena arena;
    diagnostics log;
} syntax_check;

static void check_syntax(void *context)
{
    syntax_check *check = context;
    const char *text = namelist_read_path(check->path, &check->arena, &check->log);
    size_t count = 0;
    if (text) {
        namelist input = namelist_parse(text, check->path, false, &check->arena, &check->log);
        for (const namelist_group *group = input.groups; group; group = group->next) {
            count++;
        }
    }
    if (check->log.errors == 0) {
        printf("%s: %zu group%s, no syntax errors\n", check->path, count, plural(count));
    }
}

exit_status deck_check_syntax(word_list paths)
{
    exit_status status = EXIT_DONE;
    for (size_t i = 0; i < paths.count && status != EXIT_FAILED; i++) {
        syntax_check check = {paths.words[i], .log.stream = stderr};
        bool read = arena_guard(&check.arena, check_syntax, &check) ||
                    REPORT(false, "out of memory while reading the deck");
        arena_free(&check.arena);
        status = !read ? EXIT_FAILED : check.log.errors > 0 ? EXIT_BAD_INPUT : status;
    }
    return status;
}
