#include "inspect/deck_summary.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

#include "common/si.h"
#include "grid/layout.h"
#include "run/estimate.h"
#include "run/messages.h"
#include "run/rehearse.h"
#include "run/summary.h"
#include "text/namelist.h"
#include "util/log.h"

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

static void print_model_scales(const etawake_species *species, bool si)
{
    static const char *const units[] = {[DIMENSION_NUMBER] = "",
                                        [DIMENSION_SPEED] = " m/s",
                                        [DIMENSION_VELOCITY] = " m/s",
                                        [DIMENSION_FREQUENCY] = " rad/s",
                                        [DIMENSION_WAVENUMBER] = " 1/m"};
    const species_model *model = models_baseline[model_index(species->model)];
    model_scales scales = model->scales ? model->scales(species) : (model_scales){0};
    for (const model_scale *scale = scales.list; scale->name; scale++) {
        if (!scale->is_energy) {
            print_scale(scale->name, scale->value, si ? units[scale->dimension] : "", NULL);
        } else {
            print_scale(scale->name, scale->value * (si ? HBAR / ELEMENTARY_CHARGE : 1),
                        si ? " eV" : " hbar", NULL);
        }
    }
}

static void print_species(const problem_species *species, size_t index, bool si, double sound_speed)
{
    const species_traits *own = &species->traits;
    printf("! Species %zu%s%s\n", index + 1, *species->name ? ", " : "", species->name);
    print_scale("Debye length", reciprocal(species->k_debye), si ? " m" : "",
                species->k_debye == 0 ? "k_debye is 0" : "it is cold");
    if (own->kinetic) {
        print_scale("plasma frequency", species->response.omega_p, si ? " rad/s" : "", NULL);
        print_scale("thermal speed", own->thermal_speed, si ? " m/s" : "", NULL);
    }
    if (own->omega_c > 0) {
        print_scale("cyclotron frequency", own->omega_c, si ? " rad/s" : "", NULL);
        print_scale("omega_c / omega_p", own->omega_c / own->omega_p, "", NULL);
        print_scale("thermal gyroradius", own->thermal_speed / own->omega_c, si ? " m" : "", NULL);
    }
    print_model_scales(&species->response, si);
    if (species->response.drift != 0) {
        print_scale("drift", species->response.drift, si ? " m/s" : "", NULL);
    }
    if (species->response.drift != 0 && sound_speed > 0) {
        print_scale("flow_mach", -species->response.drift / sound_speed, "", NULL);
    }
}

static void print_scales(const problem_physics *checked)
{
    const problem_scales *scales = &checked->scales;
    bool si = checked->units.si;
    const char *length = si ? " m" : "";
    const char *speed = si ? " m/s" : "";
    const char *no_ions = scales->omega_p == 0 ? "there are no ions" : NULL;
    const char *no_sound =
        no_ions || scales->sound_speed > 0 ? no_ions : "there are no electrons to screen the ions";
    const char *cold = "a species is cold";
    for (size_t i = 0; i < checked->species_count; i++) {
        print_species(&checked->species[i], i, si, scales->sound_speed);
    }
    puts("! The whole plasma");
    print_scale("total Debye length", reciprocal(scales->k_debye), length, cold);
    print_scale("electron Debye length", reciprocal(scales->k_electrons), length,
                "there are no electrons with a temperature");
    print_scale("ion plasma frequency", scales->omega_p, si ? " rad/s" : "", no_ions);
    print_scale("sound speed", scales->sound_speed, speed, no_sound);
    puts("! The particle");
    print_scale("speed", checked->options.speed, speed, NULL);
    if (scales->flow_speed != checked->options.speed) {
        print_scale("speed through the ions", scales->flow_speed, speed, NULL);
    }
    print_scale("sound Mach number", scales->mach, "", no_sound);
    bool cold_ions = isinf(scales->thermal_mach);
    print_scale("thermal Mach number", cold_ions ? 0 : scales->thermal_mach, "",
                cold_ions ? cold : no_ions);
    print_scale("screening length", scales->screening_length, length, NULL);
    print_scale("expected wavelength", scales->wavelength, length,
                "the particle outruns no species");
}

static void print_text(const char *label, const char *text)
{
    print_line(label, "%s", text);
}

static void print_findings(const problem_physics *physics, const findings *found)
{
    if (physics->has_drag) {
        print_scale("drag force along x", found->drag.x, physics->units.si ? " N" : "", NULL);
        tell_of_stopping(physics, found, print_text);
    }
    if (physics->units.si) {
        puts("! Linear response");
        tell_of_validity(physics, found, print_text);
    }
}

static void print_size(const problem_physics *physics, const grid_geometry *grid, size_t cases)
{
    layout arrays = problem_layout(physics, grid, (shard){0});
    puts(cases ? "! The run, for the first case of the sweep" : "! The run");
    if (cases) {
        print_line("cases", "%zu", cases);
    }
    print_line("points", "%" PRIu64, geometry_points(grid));
    for (int n = 0; n < geometry_axes(grid); n++) {
        const axis_kind *axis = &grid_kinds[grid->kind].axes[n];
        print_line(axis->name, "%.6g to %.6g%s", grid->axes[n].min, grid->axes[n].max,
                   axis->angle         ? " degrees"
                   : physics->units.si ? " m"
                                       : "");
    }
    print_line("estimated size", "%s", format_bytes((double)layout_bytes(&arrays)).text);
}

/* Estimates are good to some tens of percent, so the other method must be twice as fast. */
static void compare_with_spectral(const problem_physics *physics, const grid_geometry *grid,
                                  int threads, double seconds)
{
    fflush(stdout);
    double other = estimate_spectral(physics, grid, threads, seconds);
    if (2 * other < seconds) {
        print_line("faster", "%s with method = 'spectral', which shares work between points",
                   format_time(other).text);
    } else {
        print_line("faster", "none: method = 'spectral' was tried, and gains little or nothing");
    }
}

static exit_status print_time(const problem_physics *physics, const grid_geometry *grid,
                              int threads)
{
    fflush(stdout); /* the rest can be read while the sample is solved */
    etawake_error error;
    time_estimate estimate;
    if (estimate_time(physics, grid, threads, &estimate, &error) != ETAWAKE_OK) {
        return REPORT(EXIT_FAILED, "this deck cannot be run: %s", error.message);
    }
    print_line("estimated time", "%s on %d thread%s, from solving %" PRIu64 " point%s",
               format_time(estimate.seconds).text, threads, plural(threads), estimate.sampled,
               plural(estimate.sampled));
    if (estimate.seconds > LONG_RUN_SECONDS && estimate_spectral_applies(physics)) {
        compare_with_spectral(physics, grid, threads, estimate.seconds);
    }
    if (estimate.misses.missed > 0) {
        report("warning: %" PRId64 " of %" PRIu64 " sample points missed the tolerance, so the run "
               "would exit with status %d",
               estimate.misses.missed, estimate.sampled, EXIT_MISSED);
        report_causes(&estimate.misses);
    }
    return EXIT_DONE;
}

exit_status deck_summarize(const problem_source *source, int threads)
{
    problem *checked = NULL;
    const char *output = NULL;
    exit_status status = problem_load_to_run(source, &output, &checked);
    findings found;
    status = status == EXIT_DONE ? rehearse_deck(checked, source, output, false, &found) : status;
    if (status == EXIT_DONE) {
        printf("%s\n", checked->resolved_deck);
        print_scales(&checked->physics);
        tell_of_symmetry(&checked->physics, print_text);
        print_findings(&checked->physics, &found);
        print_size(&checked->physics, &checked->grid, checked->sweep.count);
        status = threads > 0 ? print_time(&checked->physics, &checked->grid, threads) : status;
    }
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
