/* etawake check. Standard output is itself a deck: all but the settings is in comments. */
#include <inttypes.h>
#include <stdarg.h>

#include "cli/commands.h"
#include "run/estimate.h"
#include "cli/options.h"
#include "run/rehearse.h"
#include "run/messages.h"
#include "deck/keys.h"
#include "deck/namelist.h"
#include "deck/problem.h"
#include "run/allocation.h"
#include "util/format.h"
#include "util/log.h"

typedef struct check_request {
    word_list overrides;
    long threads;
    bool quick;
    bool syntax;
    bool keys;
    bool markdown;
} check_request;

static void print_line(const char *label, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static void print_line(const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("!   %-22s ", label);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
}

/* A scale that the plasma lacks is 0, and `absent` then says why. */
static void print_scale(const char *label, double value, const char *unit, const char *absent)
{
    if (value == 0 && absent) {
        print_line(label, "none: %s", absent);
    } else {
        print_line(label, "%.6g%s", value, unit);
    }
}

static double reciprocal(double k)
{
    return k > 0 ? 1 / k : 0;
}

static void print_species(const problem_species *species, size_t index, bool si)
{
    const etawake_species *response = &species->response;
    printf("! Species %zu%s%s\n", index + 1, *species->name ? ", " : "", species->name);
    print_scale("Debye length", reciprocal(species->k_debye), si ? " m" : "", "k_debye is 0");
    if (response->model != ETAWAKE_STATIC) {
        print_scale("plasma frequency", response->omega_p, si ? " rad/s" : "", NULL);
        print_scale("thermal speed", response->v_th, si ? " m/s" : "", NULL);
    }
}

static void print_scales(const problem *checked)
{
    const problem_scales *scales = &checked->scales;
    bool si = checked->units.si;
    const char *length = si ? " m" : "";
    const char *speed = si ? " m/s" : "";
    const char *no_ions = scales->omega_p == 0 ? "there are no ions" : NULL;
    const char *no_sound =
        no_ions || scales->sound_speed > 0 ? no_ions : "there are no electrons to screen the ions";
    for (size_t i = 0; i < checked->species_count; i++) {
        print_species(&checked->species[i], i, si);
    }
    puts("! The whole plasma");
    print_scale("total Debye length", reciprocal(scales->k_debye), length, NULL);
    print_scale("ion plasma frequency", scales->omega_p, si ? " rad/s" : "", no_ions);
    print_scale("sound speed", scales->sound_speed, speed, no_sound);
    puts("! The particle");
    print_scale("speed", checked->speed, speed, NULL);
    if (scales->flow_speed != checked->speed) {
        print_scale("speed through the ions", scales->flow_speed, speed, NULL);
    }
    print_scale("sound Mach number", scales->mach, "", no_sound);
    print_scale("thermal Mach number", scales->thermal_mach, "", no_ions);
    print_scale("screening length", problem_wake_scales(checked).screening_length, length, NULL);
    print_scale("expected wavelength", scales->wavelength, length,
                "the particle outruns no species");
}

static void print_extent(const char *name, const problem_axis *axis, const char *unit)
{
    print_line(name, "%.6g to %.6g%s", axis->min, axis->max, unit);
}

static void print_size(const problem *checked)
{
    bool polar = checked->grid_kind == ETAWAKE_POLAR;
    const char *length = checked->units.si ? " m" : "";
    layout arrays = layout_of(checked, (shard){0});
    puts(checked->sweep_count ? "! The run, for the first case of the sweep" : "! The run");
    if (checked->sweep_count) {
        print_line("cases", "%zu", checked->sweep_count);
    }
    print_line("points", "%" PRIu64, problem_point_count(checked));
    print_extent(polar ? "r" : "x", &checked->first, length);
    print_extent(polar ? "psi" : "y", &checked->second, polar ? " degrees" : length);
    print_line("estimated size", "%s", amount_of_bytes((double)layout_bytes(&arrays)).text);
}

static int print_time(const problem *checked, int threads)
{
    fflush(stdout); /* the rest can be read while the sample is solved */
    etawake_error error;
    time_estimate estimate;
    if (estimate_time(checked, threads, &estimate, &error) != ETAWAKE_OK) {
        return REPORT(EXIT_FAILED, "this deck cannot be run: %s", error.message);
    }
    print_line("estimated time", "%s on %d thread%s, from solving %" PRIu64 " point%s",
               amount_of_time(estimate.seconds).text, threads, threads == 1 ? "" : "s",
               estimate.sampled, estimate.sampled == 1 ? "" : "s");
    if (estimate.misses.missed > 0) {
        report("warning: %" PRId64 " of %" PRIu64 " sample points missed the tolerance, so the run "
               "would exit with status %d",
               estimate.misses.missed, estimate.sampled, EXIT_MISSED);
        summary_of_causes(&estimate.misses);
    }
    return EXIT_DONE;
}

static int check_deck(const char *path, const check_request *request)
{
    problem_source source = {.path = path,
                             .overrides = request->overrides.words,
                             .override_count = request->overrides.count,
                             .messages = stderr};
    problem *checked = problem_load(&source);
    if (!checked) {
        return EXIT_BAD_INPUT;
    }
    int status = rehearse_deck(checked, &source, checked->output, false);
    if (status == EXIT_DONE) {
        printf("%s\n", checked->resolved_deck);
        print_scales(checked);
        print_size(checked);
    }
    if (status == EXIT_DONE && !request->quick) {
        status = print_time(checked, allocation_threads(request->threads));
    }
    problem_free(checked);
    return status;
}

static bool check_syntax(const char *path)
{
    memory_arena arena = {0};
    diagnostics log = {.stream = stderr};
    const char *text = namelist_read_path(path, &arena, &log);
    size_t count = 0;
    if (text) {
        namelist input = namelist_parse(text, path, &arena, &log);
        for (const namelist_group *group = input.groups; group; group = group->next) {
            count++;
        }
    }
    if (log.errors == 0) {
        printf("%s: %zu group%s, no syntax errors\n", path, count, count == 1 ? "" : "s");
    }
    arena_free(&arena);
    return log.errors == 0;
}

static void print_keys_help(void)
{
    puts("\nDeck keys:\n");
    keys_print(stdout, false);
}

static int check(const check_request *request, word_list decks)
{
    if (request->keys || request->markdown) {
        if (decks.count > 0) {
            return options_refuse("check", "a list of the keys takes no DECK");
        }
        keys_print(stdout, request->markdown);
        return EXIT_DONE;
    }
    if (decks.count == 0 || (decks.count > 1 && !request->syntax)) {
        return options_refuse("check", "give one DECK, or several with --syntax");
    }
    if (!request->syntax) {
        return check_deck(decks.words[0], request);
    }
    if (request->overrides.count > 0) {
        return options_refuse("check", "--syntax knows no keys, so it cannot take --set");
    }
    bool sound = true;
    for (size_t i = 0; i < decks.count; i++) {
        sound &= check_syntax(decks.words[i]);
    }
    return sound ? EXIT_DONE : EXIT_BAD_INPUT;
}

int command_check(int argc, char **argv)
{
    check_request request = {0};
    const option options[] = {
        {"set", 0, "GROUP.KEY=VALUE",
         "override a key; may be repeated. One species of several is species.NAME.KEY or "
         "species.2.KEY, and an empty VALUE removes the key",
         .list = &request.overrides},
        {"threads", 0, "N", "estimate the time for this many threads", .integer = &request.threads,
         .min = 1, .max = MAX_THREADS},
        {"quick", 0, NULL, "leave out the time estimate, which solves sample points",
         .flag = &request.quick},
        {"syntax", 0, NULL, "check only the syntax, of any Fortran namelists",
         .flag = &request.syntax},
        {"keys", 0, NULL, "list the deck's keys", .flag = &request.keys},
        {"markdown", 0, NULL, "list the keys as Markdown tables", .flag = &request.markdown},
        {0},
    };
    command_line line = {
        "check",
        "DECK",
        "Reports every error in a deck. If there is none, prints the deck with its defaults\n"
        "filled in, the plasma's scales, and what a run would cost. The output is itself a\n"
        "deck that gives the same result.",
        options,
        .most = SIZE_MAX,
        .more_help = print_keys_help};
    int status = options_parse(&line, argc, argv) ? check(&request, line.operands) : line.status;
    options_free(&line);
    return status;
}
