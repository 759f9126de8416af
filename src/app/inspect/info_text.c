/* The summary that `etawake info` prints for a person. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/format.h"
#include "inspect/file_summary.h"
#include "store/old_drag.h"
#include "util/log.h"

enum { LABEL_WIDTH = 16, NUMBER_WIDTH = 12 };

static void start_line(const char *label)
{
    printf("  %-*s ", LABEL_WIDTH, label);
}

/* NaN where the attribute is absent. */
static double number(const reader *in, const char *object, const char *name)
{
    return hdf_number_or(in->file, object, name, NAN);
}

/* A blank and the units, or nothing where they are the deck's own. */
static short_text spaced(short_text units)
{
    return *units.text && strcmp(units.text, "1") != 0 ? format_short(" %.32s", units.text)
                                                       : (short_text){""};
}

static short_text suffix(const reader *in, const char *dataset)
{
    return spaced(reader_units(in, dataset));
}

static void print_line(const char *label, const char *text)
{
    start_line(label);
    puts(text);
}

static void print_attribute(const reader *in, const char *label, const char *object,
                            const char *name)
{
    char *text = hdf_get_text(in->file, object, name);
    if (text && *text) {
        print_line(label, text);
    }
    free(text);
}

static void print_ranges(const reader *in, const coordinate_range ranges[static GRID_AXES])
{
    for (int axis = 0; axis < in->axes; axis++) {
        const char *name = grid_axis_name(in->kind, axis);
        if (ranges[axis].min == ranges[axis].max) {
            printf("%s = %.6g", name, ranges[axis].min);
        } else {
            printf("%s from %.6g to %.6g", name, ranges[axis].min, ranges[axis].max);
        }
        printf("%s%s", suffix(in, name).text, axis + 1 < in->axes ? ", " : "\n");
    }
}

static void print_told(void *unused, const char *label, const char *text)
{
    (void)unused;
    print_line(label, text);
}

static void print_species_keys(const problem *task, size_t index)
{
    bool started = false;
    for (size_t n = 0; n < sizeof info_species_keys / sizeof *info_species_keys; n++) {
        const char *key = info_species_keys[n];
        double value = info_species_key(task, index, key);
        if (!isnan(value)) {
            const char *unit =
                problem_in_si(task) ? deck_keys[deck_find_key("species", key)].unit : "";
            printf("%*s%s = %.6g%s", started ? 0 : LABEL_WIDTH + 5, started ? ", " : "", key, value,
                   spaced(format_short("%s", unit)).text);
            started = true;
        }
    }
    fputs(started ? "\n" : "", stdout);
}

static void print_physics(const problem *task)
{
    double speed = problem_number(task, "speed");
    double thermal_mach = problem_number(task, "thermal_mach");
    start_line("charge");
    printf("%.6g%s\n", problem_number(task, "charge"), problem_in_si(task) ? " e" : "");
    start_line("particle");
    printf("speed %.6g%s", speed, problem_in_si(task) ? " m/s" : "");
    if (problem_number(task, "flow_speed") != speed) {
        printf(", or %.6g through the ions", problem_number(task, "flow_speed"));
    }
    if (problem_flag(task, "mach")) {
        printf(", Mach %.6g", problem_number(task, "mach"));
    }
    if (thermal_mach > 0 && isfinite(thermal_mach)) {
        printf(", thermal Mach %.6g", thermal_mach);
    }
    putchar('\n');
    etawake_problem_describe(task->physics, ETAWAKE_TOPIC_BUNCH, print_told, NULL, NULL);
    etawake_problem_describe(task->physics, ETAWAKE_TOPIC_GRAIN, print_told, NULL, NULL);
    etawake_problem_describe(task->physics, ETAWAKE_TOPIC_GAS, print_told, NULL, NULL);
    for (size_t i = 0; i < problem_species(task); i++) {
        const char *name = species_text(task, i, "name");
        double k_debye = species_number(task, i, "k_debye");
        start_line(i == 0 ? "species" : "");
        printf("%s%s%s, ", name, *name ? ": " : "", species_text(task, i, "model"));
        if (isinf(k_debye)) {
            puts("cold");
        } else if (k_debye > 0) {
            printf("Debye length %.6g%s\n", 1 / k_debye, problem_in_si(task) ? " m" : "");
        } else {
            puts("no Debye length: k_debye is 0");
        }
        print_species_keys(task, i);
    }
    etawake_problem_describe(task->physics, ETAWAKE_TOPIC_SYMMETRY, print_told, NULL, NULL);
}

static void print_grid(const file_summary *summary)
{
    const reader *in = &summary->in;
    start_line("grid");
    if (grid_kinds[in->kind].listed) {
        printf("%" PRIu64 " points; ", in->columns);
    } else {
        for (int axis = 0; axis < in->axes; axis++) {
            printf("%s%" PRIu64, axis > 0 ? " x " : "", chunk_axis(in, axis).columns);
        }
        printf(" %s; ", grid_kind_names[in->kind]);
    }
    print_ranges(in, summary->grid);
    start_line("datasets");
    for (size_t i = 0; i < summary->dataset_count; i++) {
        printf("%s%s", summary->datasets[i], i + 1 < summary->dataset_count ? ", " : "\n");
    }
}

/* A speed, with its temperature in SI. */
static void print_spread(const reader *in, const char *label, const char *group, const char *way)
{
    double temperature = number(in, group, format_short("fit_temperature%s_ev", way).text);
    start_line(label);
    printf("%.6g", number(in, group, format_short("fit_v_th%s", way).text));
    puts(isnan(temperature) ? "" : format_short(" m/s, or %.6g eV", temperature).text);
}

static void print_table(const reader *in, size_t species, const char *group)
{
    short_text name = hdf_short_text(in->file, group, "name");
    printf("Table of species %zu%s%s\n", species + 1, *name.text ? ", " : "", name.text);
    start_line("columns");
    printf("%s; %lld rows\n", species_tables_columns(in->file, group).text,
           (long long)hdf_length(in->file, format_short("%s/fit", group).text));
    start_line("fit");
    printf("%.0f terms; residual %.2g and noise %.2g of the largest value\n",
           number(in, group, "fit_terms"), number(in, group, "fit_residual"),
           number(in, group, "fit_noise"));
    start_line("density");
    printf("%.6g in the table's own units; a fraction of about %.2g lies beyond the table's ends\n",
           number(in, group, "fit_density"), number(in, group, "fit_missing"));
    start_line("mean v_x");
    printf("%.6g%s\n", number(in, group, "fit_drift"),
           hdf_text_is(in->file, "/", "units", "si") ? " m/s" : "");
    print_spread(in, "v_th along x", group, "");
    print_spread(in, "v_th across x", group, "_perp");
}

static void print_tables(const reader *in)
{
    short_text group;
    for (size_t i = 0; i < ETAWAKE_MAX_SPECIES; i++) {
        if (species_tables_find(in->file, i, &group)) {
            print_table(in, i, group.text);
        }
    }
}

static void print_accuracy(const file_summary *summary)
{
    const reader *in = &summary->in;
    error_stats converted = summary->done.errors;
    const error_stats *count = &converted;
    for (int axis = 0; axis < in->axes; axis++) {
        double *const places[] = {converted.low, converted.high, converted.worst};
        for (int n = 0; n < 3; n++) {
            dusty_units_convert(in, grid_axis_name(in->kind, axis), 0, 1, &places[n][axis]);
        }
    }
    puts("Accuracy");
    start_line("tolerance");
    printf("%g, ", number(in, "/", "tolerance"));
    if (count->missed == 0) {
        puts("met at every point");
    } else {
        printf("MISSED at %" PRId64 " of %" PRId64 " points\n", count->missed, count->points);
        start_line("misses lie at");
        print_ranges(in, (coordinate_range[]){{count->low[0], count->high[0]},
                                              {count->low[1], count->high[1]},
                                              {count->low[2], count->high[2]}});
        start_line("worst miss");
        printf("error %.2g at ", count->worst_error);
        print_ranges(in, (coordinate_range[]){{count->worst[0], count->worst[0]},
                                              {count->worst[1], count->worst[1]},
                                              {count->worst[2], count->worst[2]}});
    }
    for (int cause = ETAWAKE_CAUSE_NONE + 1; cause < CAUSE_COUNT; cause++) {
        if (count->causes[cause] > 0) {
            start_line("cause");
            printf("at %" PRId64 " of them, %s\n", count->causes[cause], etawake_cause_text(cause));
        }
    }
    start_line("largest error");
    printf("%.2g in phi/phi_0, as estimated\n", count->largest_error);
    if (!isnan(number(in, "/", "fit_effect"))) {
        start_line("effect of fit");
        printf("%.2g in phi/phi_0, as estimated\n", number(in, "/", "fit_effect"));
    }
}

static void print_extremum(const file_summary *summary, const char *label, const char *point)
{
    short_text length = suffix(&summary->in, grid_axis_name(summary->in.kind, 0));
    bool along_x = problem_number(summary->task, "wake_direction_y") == 0 &&
                   problem_number(summary->task, "wake_direction_z") == 0;
    const char *name = along_x ? "x" : "r";
    double place = info_extremum(summary, point, along_x ? "_x" : "_distance");
    start_line(label);
    if (!isnan(place)) {
        printf("phi = %#.6g%s at %s = %#.6g%s (phi/phi_0 = %#.6g)\n",
               info_extremum(summary, point, "_phi"), suffix(&summary->in, "phi").text, name, place,
               length.text, info_extremum(summary, point, "_phi_ratio"));
    } else if (!problem_flag(summary->task, "has_extrema")) {
        puts(problem_flag(summary->task, "has_wake")
                 ? "not searched for, since the flow crosses the magnetic field"
                 : "not searched for, since the wake is not solved");
    } else if (isnan(info_extremum(summary, "searched", "_to"))) {
        puts("none: a cold species has no finite wake on the axis");
    } else {
        printf("none above the tolerance, out to %s = %.3g%s\n", name,
               info_extremum(summary, "searched", along_x ? "_to" : "_distance"), length.text);
    }
}

static void print_drag(const file_summary *summary)
{
    const reader *in = &summary->in;
    double drag = number(in, "/", "drag_force");
    double k_max = number(in, "/", "k_max");
    dusty_units_convert(in, "drag_force", 0, 1, &drag);
    start_line("drag force");
    printf("F_x = %.*g%s", summary->task ? problem_drag_digits(summary->task, 7) : 7, drag,
           (in->dusty ? suffix(in, "drag_force")
                      : spaced(hdf_short_text(in->file, "/", "drag_force_units")))
               .text);
    if (!isnan(k_max) && !hdf_exists(in->file, "drag")) {
        printf(", with k_max = %.6g%s", k_max,
               hdf_text_is(in->file, "/", "units", "si") ? " 1/m" : "");
    }
    putchar('\n');
    if (summary->task) {
        etawake_problem_describe(summary->task->physics, ETAWAKE_TOPIC_DRAG, print_told, NULL,
                                 NULL);
    }
}

static void print_wake(const file_summary *summary)
{
    double drag = number(&summary->in, "/", "drag_force");
    if (summary->searched || !isnan(drag)) {
        puts("Wake");
    }
    if (summary->searched) {
        print_extremum(summary, "first minimum", "first_minimum");
        print_extremum(summary, "first maximum", "first_maximum");
    }
    if (summary->searched && !isnan(info_extremum(summary, "measured", "_wavelength"))) {
        start_line("wavelength");
        printf("%#.6g%s, from the first extremum to the third\n",
               info_extremum(summary, "measured", "_wavelength"),
               suffix(&summary->in, grid_axis_name(summary->in.kind, 0)).text);
    }
    if (!isnan(drag)) {
        print_drag(summary);
    }
    if (summary->task && problem_in_si(summary->task)) {
        puts("Linear response");
        etawake_problem_describe(summary->task->physics, ETAWAKE_TOPIC_VALIDITY, print_told, NULL,
                                 NULL);
    }
}

static void print_times(const reader *in, const char *timing)
{
    double threads = number(in, timing, "threads");
    printf("%s, of which %s computing, on %.0f thread%s",
           format_time(number(in, timing, "wall_seconds")).text,
           format_time(number(in, timing, "compute_seconds")).text, threads,
           plural((uint64_t)fmax(threads, 0)));
    double restarts = number(in, timing, "restarts");
    if (restarts > 0) {
        printf(", with %.0f restart%s", restarts, plural((uint64_t)restarts));
    }
    putchar('\n');
}

static void print_timing(const reader *in)
{
    puts("Timing");
    start_line("wall time");
    print_times(in, "/timing");
    short_text per_point = format_time(number(in, "/timing", "seconds_per_inversion"));
    bool shared = hdf_text_is(in->file, "/", "method", "spectral");
    start_line(shared ? "per point" : "per inversion");
    printf("%s on one thread%s\n", per_point.text,
           shared ? ", averaged over points that share work" : "");
    double evaluations = number(in, "/timing", "eta_evaluations");
    if (evaluations > 0) {
        start_line("values of eta");
        printf("%.0f\n", evaluations);
    }
}

static void print_provenance(const reader *in)
{
    static const char *const lines[][2] = {{"release", "version"},
                                           {"computed by", "computed_by"},
                                           {"commit", "commit"},
                                           {"compiler", "compiler"},
                                           {"instruction set", "instruction_set"},
                                           {"CPU", "cpu"},
                                           {"host", "host"},
                                           {"date", "date"},
                                           {"queue job", "job_id"}};
    puts("Provenance");
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        print_attribute(in, lines[i][0], "/provenance", lines[i][1]);
    }
}

static void print_shards(const reader *in)
{
    short_text found;
    for (int index = 0; info_find_shard(in, index, &found); index++) {
        short_text timing = format_short("%s/timing", found.text);
        short_text provenance = format_short("%s/provenance", found.text);
        printf("%s  %-*d %s: ", index == 0 ? "Shards\n" : "", LABEL_WIDTH, index,
               hdf_short_text(in->file, provenance.text, "host").text);
        print_times(in, timing.text);
    }
}

/* Swept values get the figures that tell them apart. */
static short_text format_cell(const file_summary *summary, size_t column, size_t row)
{
    const char *name = path_leaf(summary->datasets[column]);
    bool swept = strcmp(name, "value") == 0 || strcmp(name, "value2") == 0;
    const double *values = summary->table + column * summary->in.columns;
    return isnan(values[row]) ? (short_text){"-"}
                              : format_among(values[row], values, swept ? summary->in.columns : 0);
}

static int column_width(const file_summary *summary, size_t column)
{
    const reader *in = &summary->in;
    const char *name = summary->datasets[column];
    size_t units = in->dusty ? strlen(reader_units(in, name).text) : 0;
    double width = fmax(fmax((double)strlen(path_leaf(name)), (double)units), NUMBER_WIDTH);
    for (size_t row = 0; row < in->columns; row++) {
        width = fmax(width, (double)strlen(format_cell(summary, column, row).text));
    }
    return (int)width + 1;
}

static void print_sweep(const file_summary *summary)
{
    const reader *in = &summary->in;
    int widths[MOST_DATASETS];
    print_attribute(in, "swept key", "/", "sweep_key");
    print_attribute(in, "and with it", "/", "sweep_also");
    print_attribute(
        in, hdf_number_or(in->file, "/", "sweep_paired", 0) > 0 ? "paired with" : "second key", "/",
        "sweep_key2");
    print_attribute(in, "and with it", "/", "sweep_also2");
    for (size_t i = 0; i < summary->dataset_count; i++) {
        widths[i] = column_width(summary, i);
        printf("%*s", widths[i], path_leaf(summary->datasets[i]));
    }
    putchar('\n');
    for (size_t i = 0; i < summary->dataset_count; i++) {
        printf("%*s", widths[i], suffix(in, summary->datasets[i]).text);
    }
    putchar('\n');
    for (size_t row = 0; row < in->columns; row++) {
        for (size_t i = 0; i < summary->dataset_count; i++) {
            printf("%*s", widths[i], format_cell(summary, i, row).text);
        }
        putchar('\n');
    }
}

static void print_kind(void *count, const char *kind, const char *key, const char *text)
{
    (void)text;
    start_line(++*(int *)count == 1 ? "WARNINGS" : "");
    printf("%s%s%s\n", excerpt(kind).text, *key ? ", about " : "", excerpt(key).text);
}

void info_print_text(const file_summary *summary)
{
    const reader *in = &summary->in;
    printf("%s\n", in->path);
    print_attribute(in, "title", "/", "title");
    if (old_drag_is_in(in->file)) {
        print_line("WARNING", "an older revision of etawake chose the drag's cut-off, so the drag "
                              "may be badly wrong");
    }
    info_each_warning(summary, print_kind, &(int){0});
    if (summary->content == CONTENT_SWEEP) {
        print_sweep(summary);
        return;
    }
    if (summary->task) {
        print_physics(summary->task);
    }
    print_attribute(in, "method", "/", "method");
    if (summary->content == CONTENT_SHARD) {
        start_line("shard");
        printf("%.0f of %.0f; 'etawake merge' joins the shards into a result\n",
               number(in, "/shard", "index"), number(in, "/shard", "count"));
    } else {
        print_grid(summary);
    }
    print_tables(in);
    print_accuracy(summary);
    print_wake(summary);
    print_timing(in);
    print_shards(in);
    print_provenance(in);
}
