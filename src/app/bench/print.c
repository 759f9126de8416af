/* The benchmark's rows as tables and as JSON. Both show the same columns. */
#include <math.h>
#include <stdio.h>

#include "bench/bench.h"
#include "common/format.h"
#include "util/json.h"

/* The paper's maps have this many points, and shared solves are set against one by classic. */
#define PAPER_POINTS 1e4

typedef enum column {
    END,
    JOB,
    METHOD,
    INSTRUCTION_SET,
    DISTANCE,
    TOLERANCE,
    TABLE_ROWS,
    POINTS,
    GRAINS,
    THREADS,
    SECONDS,
    SECONDS_PER_POINT,
    PAPER_SECONDS,
    TIMES_PAPER,
    TIMES_CLASSIC,
    TIMES_CLASSIC_MAP,
    TIMES_WARM_MAP,
    TIMES_OTHER,
    AGAINST,
    SPEED_UP,
    ETA_VALUES,
    NANOSECONDS_PER_VALUE,
    NANOSECONDS_PER_PAIR,
    TIMES_YUKAWA,
    WORST_ERROR,
    MISSED,
    COLUMNS
} column;

static const struct column_style {
    const char *key;
    const char *heading;
    int width;
    const char *format; /* NULL for a time or a name */
} styles[COLUMNS] = {
    [JOB] = {"job", "job", 16, NULL},
    [TIMES_OTHER] = {"time_over_other", "ratio", 8, "%.2f"},
    [AGAINST] = {"other", "to that of", 12, NULL},
    [METHOD] = {"method", "method", 8, NULL},
    [INSTRUCTION_SET] = {"instruction_set", "set", 9, NULL},
    [DISTANCE] = {"distance", "r", 6, "%.0f"},
    [TOLERANCE] = {"tolerance", "tolerance", 10, "%.0e"},
    [TABLE_ROWS] = {"table_rows", "rows", 7, "%.0f"},
    [POINTS] = {"points", "points", 9, "%.0f"},
    [GRAINS] = {"grains", "grains", 8, "%.0f"},
    [NANOSECONDS_PER_PAIR] = {"nanoseconds_per_pair", "ns a pair", 10, "%.1f"},
    [TIMES_YUKAWA] = {"time_over_yukawa", "over Yukawa", 12, "%.2f"},
    [THREADS] = {"threads", "threads", 8, "%.0f"},
    [SECONDS] = {"seconds", "time", 10, NULL},
    [SECONDS_PER_POINT] = {"seconds_per_point", "a point", 10, NULL},
    [PAPER_SECONDS] = {"paper_seconds_per_point", "paper", 9, NULL},
    [TIMES_PAPER] = {"times_paper", "x paper", 8, "%.1f"},
    [TIMES_CLASSIC] = {"times_classic", "x classic", 10, "%.0f"},
    [TIMES_CLASSIC_MAP] = {"times_classic_map", "x classic map", 14, "%.0f"},
    [TIMES_WARM_MAP] = {"time_over_warm_map", "over warm", 10, "%.2f"},
    [SPEED_UP] = {"speed_up", "speed-up", 9, "%.2f"},
    [ETA_VALUES] = {"eta_values_per_point", "eta values", 11, "%.0f"},
    [NANOSECONDS_PER_VALUE] = {"nanoseconds_per_eta_value", "ns a value", 11, "%.2f"},
    [WORST_ERROR] = {"worst_error", "worst error", 12, "%.1e"},
    [MISSED] = {"missed_points", "missed", 7, "%.0f"},
};

static const struct topic_style {
    const char *key;
    const char *heading;
    column columns[COLUMNS];
} topics[BENCH_TOPICS] = {
    [BENCH_INVERSIONS] =
        {"inversions",
         "Independent inversions (each point is solved by itself), on one thread.\n" BENCH_CAVEAT,
         {METHOD, TOLERANCE, POINTS, PAPER_SECONDS, SECONDS_PER_POINT, TIMES_PAPER, TIMES_CLASSIC,
          WORST_ERROR, ETA_VALUES}},
    [BENCH_INSTRUCTION_SETS] = {"instruction_sets",
                                "Romberg on each instruction set",
                                {INSTRUCTION_SET, SECONDS_PER_POINT, TIMES_CLASSIC, ETA_VALUES,
                                 NANOSECONDS_PER_VALUE}},
    [BENCH_THREADS] = {"threads", "Romberg on threads", {THREADS, POINTS, SECONDS, SPEED_UP}},
    [BENCH_MODELS] = {"models",
                      "Romberg on other plasmas, in the subsonic window",
                      {SECONDS_PER_POINT, ETA_VALUES, NANOSECONDS_PER_VALUE, WORST_ERROR}},
    [BENCH_SHARED_SOLVES] = {"shared_solves",
                             "Spectral: the whole map's time divided by its points, which share "
                             "work, unlike those that the\n"
                             "paper timed. The classic map is 100 x 100 on as many threads, scaled "
                             "from the sample above.",
                             {POINTS, THREADS, SECONDS, SECONDS_PER_POINT, TIMES_CLASSIC_MAP,
                              WORST_ERROR, MISSED}},
    [BENCH_FAR_POINTS] =
        {"far_points",
         "Romberg on arcs behind the charge, on one thread, with r in V/omega_p. Far is the "
         "supersonic\n"
         "plasma; cold has V/v_th = 1e6 and Mach 1.5. The ratio is to classic's "
         "supersonic point, and\n"
         "errors are against romberg at 1e-9.",
         {DISTANCE, POINTS, SECONDS_PER_POINT, TIMES_CLASSIC, ETA_VALUES, WORST_ERROR, MISSED}},
    [BENCH_COLD_MAPS] =
        {"cold_maps",
         "Spectral on the supersonic window, on one thread. V/v_th is 32 if warm and 1e6"
         " if cold.\n"
         "Errors are against romberg at 1e-9 (with collisions: spectral at 1e-8).",
         {POINTS, SECONDS, TIMES_WARM_MAP, WORST_ERROR, MISSED}},
    [BENCH_MAGNETISED_AND_DEGENERATE] =
        {"magnetised_and_degenerate",
         "Spectral on magnetised and degenerate plasmas. Errors are against spectral at 1e-8.",
         {POINTS, THREADS, SECONDS, WORST_ERROR, MISSED}},
    [BENCH_OBLIQUE] = {"oblique",
                       "Romberg on plasmas with no symmetry, in a box round the charge, on one "
                       "thread. The ratio is\n"
                       "to classic's subsonic point, and errors are against romberg at 1e-9.",
                       {POINTS, SECONDS_PER_POINT, TIMES_CLASSIC, ETA_VALUES, WORST_ERROR, MISSED}},
    [BENCH_JOBS] = {"jobs",
                    "Other jobs, on one thread. Each ratio is to the last plain job of the case "
                    "that is named.\n"
                    "A plan is the set-up, which every shard of a run repeats.",
                    {JOB, POINTS, SECONDS, TIMES_OTHER, AGAINST, MISSED}},
    [BENCH_TABULATED] =
        {"tables",
         "Tabulated distributions in the subsonic window, by romberg on one thread. A fit should "
         "take\nunder 0.2 s, or 2 s with two axes, and a map at most 1.5 times the built-in "
         "Maxwellian's.\nErrors are against romberg at 1e-9 with the same fit.",
         {JOB, TABLE_ROWS, POINTS, SECONDS, TIMES_OTHER, AGAINST, WORST_ERROR, MISSED}},
    [BENCH_REFERENCE] =
        {"reference",
         "Errors are in phi/phi_0, by default against romberg at 1e-11 (field-driven: spectral at "
         "1e-8).\n"
         "That reference differs from the unrelated spectral method by:",
         {METHOD, TOLERANCE, POINTS, WORST_ERROR}},
    [BENCH_CURVE] = {"curve",
                     "Time against accuracy, on one thread. Errors are against romberg at 1e-11.",
                     {METHOD, TOLERANCE, POINTS, SECONDS_PER_POINT, WORST_ERROR}},
    [BENCH_FAR_CURVE] = {"far_curve",
                         "The same for romberg on arcs at r V/omega_p, against romberg at 1e-9.",
                         {DISTANCE, TOLERANCE, POINTS, SECONDS_PER_POINT, WORST_ERROR, MISSED}},
    [BENCH_FORCES] =
        {"forces",
         "Forces among grains in argon at Mach 1.2, on one thread. A pair is both forces between "
         "two grains.\nThe Yukawa loop is plain C, built as the library is. The error is the "
         "largest in r^2 E of a\nsample of pairs, against romberg at 1e-9.",
         {JOB, TOLERANCE, GRAINS, SECONDS, NANOSECONDS_PER_PAIR, TIMES_YUKAWA, WORST_ERROR}},
};

/* NaN where the row has no such figure. */
static double figure(const bench_table *table, const bench_row *row, column which)
{
    const bench_case *baseline = row->wake->baseline != NULL ? row->wake->baseline : row->wake;
    const bench_row *classic = bench_find(table, BENCH_INVERSIONS, baseline, ETAWAKE_CLASSIC);
    const bench_row *warm = bench_find(table, BENCH_COLD_MAPS, baseline, ETAWAKE_SPECTRAL);
    const bench_row *first = bench_find(table, row->topic, row->wake, row->method);
    double each = bench_seconds_per_point(row);
    double classic_each = classic != NULL ? bench_seconds_per_point(classic) : NAN;
    double paper = row->wake->paper_seconds > 0.0 ? row->wake->paper_seconds : NAN;
    const bench_distribution *tabulated = row->wake->distribution;
    bool has_points =
        row->job != BENCH_DRAG && row->job != BENCH_FIRST_PEAK && row->job != BENCH_FIT;
    const double figures[COLUMNS] = {
        [DISTANCE] = row->distance,
        [TOLERANCE] = row->tolerance,
        [TABLE_ROWS] = tabulated != NULL ? (double)bench_table_rows(tabulated) : NAN,
        [POINTS] = has_points ? bench_points(row) : NAN,
        [GRAINS] = row->grains > 0 ? (double)row->grains : NAN,
        [NANOSECONDS_PER_PAIR] = row->pairs > 0 ? 1e9 * row->seconds / row->pairs : NAN,
        [TIMES_YUKAWA] = row->against != NULL ? row->seconds / row->pairs /
                                                    (row->against->seconds / row->against->pairs)
                                              : NAN,
        [THREADS] = row->threads,
        [SECONDS] = row->seconds,
        [SECONDS_PER_POINT] = each,
        [PAPER_SECONDS] = paper,
        [TIMES_PAPER] = paper / each,
        [TIMES_CLASSIC] = classic_each / each,
        [TIMES_CLASSIC_MAP] = classic_each * PAPER_POINTS / row->threads / row->seconds,
        [TIMES_WARM_MAP] = warm != NULL ? row->seconds / warm->seconds : NAN,
        [AGAINST] = NAN,
        [TIMES_OTHER] = row->against != NULL ? row->seconds / row->against->seconds : NAN,
        [SPEED_UP] = first->seconds / row->seconds,
        [ETA_VALUES] = row->eta_values,
        [NANOSECONDS_PER_VALUE] = 1e9 * each / row->eta_values,
        [WORST_ERROR] = row->worst_error,
        [MISSED] = (double)row->missed,
    };
    return figures[which];
}

/* NULL for a column of figures. */
static const char *name_in(const bench_row *row, column which)
{
    static const char *const jobs[] = {[BENCH_MAP] = "map",
                                       [BENCH_MAP_WITH_FIELD] = "map with field",
                                       [BENCH_DRAG] = "drag",
                                       [BENCH_FIRST_PEAK] = "first peak",
                                       [BENCH_PLAN] = "plan",
                                       [BENCH_FIT] = "fit",
                                       [BENCH_MAKE_TABLE] = "making a table",
                                       [BENCH_YUKAWA_LOOP] = "Yukawa loop",
                                       [BENCH_TABLE_FORCES] = "table",
                                       [BENCH_SOLVER_FORCES] = "solver"};
    return which == METHOD                            ? etawake_method_name(row->method)
           : which == INSTRUCTION_SET                 ? row->instruction_set
           : which == JOB                             ? jobs[row->job]
           : which == AGAINST && row->against != NULL ? row->against->wake->name
                                                      : NULL;
}

static void print_row(const bench_table *table, const bench_row *row)
{
    printf("  %-18s", row->wake->name);
    for (const column *which = topics[row->topic].columns; *which != END; which++) {
        double value = figure(table, row, *which);
        short_text cell = {"-"};
        if (styles[*which].format != NULL && !isnan(value)) {
            cell = format_short(styles[*which].format, value);
        } else if (!isnan(value)) {
            cell = format_time(value);
        }
        const char *name = name_in(row, *which);
        printf("%*s", styles[*which].width, name != NULL ? name : cell.text);
    }
    putchar('\n');
}

static void print_heading(bench_topic topic)
{
    printf("\n%s\n  %-18s", topics[topic].heading, "case");
    for (const column *which = topics[topic].columns; *which != END; which++) {
        printf("%*s", styles[*which].width, styles[*which].heading);
    }
    putchar('\n');
}

void bench_print_text(const bench_table *table, const char *cpu)
{
    printf("etawake %s on %s, %s\n", etawake_version(), cpu, table->rows->instruction_set);
    for (bench_topic topic = 0; topic < BENCH_TOPICS; topic++) {
        int printed = 0;
        for (const bench_row *row = table->rows; row < table->rows + table->count; row++) {
            if (row->topic == topic) {
                if (printed++ == 0) {
                    print_heading(topic);
                }
                print_row(table, row);
            }
        }
    }
}

static void put_row(json *out, const bench_table *table, const bench_row *row)
{
    json_begin_object(out, NULL);
    json_text(out, "case", row->wake->name);
    for (const column *which = topics[row->topic].columns; *which != END; which++) {
        if (name_in(row, *which) != NULL) {
            json_text(out, styles[*which].key, name_in(row, *which));
        } else {
            json_number(out, styles[*which].key, figure(table, row, *which));
        }
    }
    json_end_object(out);
}

void bench_print_json(const bench_table *table, const char *cpu)
{
    json out = {.stream = stdout};
    json_begin_object(&out, NULL);
    json_text(&out, "version", etawake_version());
    json_text(&out, "cpu", cpu);
    json_text(&out, "instruction_set", table->rows->instruction_set);
    json_text(&out, "caveat", BENCH_CAVEAT);
    for (bench_topic topic = 0; topic < BENCH_TOPICS; topic++) {
        json_begin_array(&out, topics[topic].key);
        for (const bench_row *row = table->rows; row < table->rows + table->count; row++) {
            if (row->topic == topic) {
                put_row(&out, table, row);
            }
        }
        json_end_array(&out);
    }
    json_end_object(&out);
}
