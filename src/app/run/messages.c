#include "run/messages.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "common/format.h"
#include "util/log.h"

progress_display progress_start(const char *things, int64_t points, int64_t resumed)
{
    return (progress_display){things, points, resumed, progress_pace_start()};
}

double progress_remaining(const progress_display *shown, int64_t solved, double seconds)
{
    int64_t gained = solved - shown->resumed;
    return gained > 0 ? seconds * (double)(shown->points - solved) / (double)gained : 0;
}

void progress_show(progress_display *shown, int64_t solved, double seconds)
{
    static const char full_bar[] = "##############################";
    const int width = sizeof full_bar - 1;
    double fraction = shown->points > 0 ? (double)solved / (double)shown->points : 1;
    double remaining = progress_remaining(shown, solved, seconds);
    short_text left = remaining > 0 ? format_short(", about %s left", format_time(remaining).text)
                                    : (short_text){""};
    if (shown->pace.terminal) {
        report_progress(format_short("[%-*.*s] %3.0f%%%s", width, (int)(fraction * width), full_bar,
                                     floor(100 * fraction), left.text)
                            .text);
    } else if (progress_line_is_due(&shown->pace, seconds)) {
        report("%.0f%% of %" PRId64 " %s after %s%s", floor(100 * fraction), shown->points,
               shown->things, format_time(seconds).text, left.text);
    }
}

static void report_line(void *unused, const char *label, const char *text)
{
    (void)unused;
    report("%s: %s", label, text);
}

void report_run(const problem *solved, const char *output, const run_stats *done, bool with_drag,
                bool with_validity)
{
    const char *method = problem_text(solved, "method");
    const error_stats *sum = &done->errors;
    report("wrote %s: %" PRId64 " point%s in %s on %" PRId64 " thread%s", output, sum->points,
           plural(sum->points), format_time(done->wall_seconds).text, done->threads,
           plural(done->threads));
    if (sum->points > 0 && problem_flag(solved, "has_wake")) {
        report("%s (%s): %s per %s on one core; largest estimated error %.2g, tolerance %g", method,
               done->instruction_set, format_time(done->thread_seconds / (double)sum->points).text,
               strcmp(method, "spectral") == 0 ? "point (averaged over the grid)" : "inversion",
               sum->largest_error, problem_number(solved, "tolerance"));
    }
    etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_WINDOW, report_line, NULL, NULL);
    etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_BUNCH, report_line, NULL, NULL);
    etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_GRAIN, report_line, NULL, NULL);
    etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_GAS, report_line, NULL, NULL);
    etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_SYMMETRY, report_line, NULL, NULL);
    if (with_drag) {
        etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_FIT, report_line, NULL, NULL);
    }
    if (with_drag && problem_flag(solved, "has_drag")) {
        report("drag force along x: %.*g%s", problem_drag_digits(solved, 8),
               problem_number(solved, "drag_force"), problem_in_si(solved) ? " N" : "");
        etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_DRAG, report_line, NULL, NULL);
    }
    if (with_drag && with_validity) {
        etawake_problem_describe(solved->physics, ETAWAKE_TOPIC_VALIDITY, report_line, NULL, NULL);
    }
}

void report_causes(const error_stats *sum)
{
    if (sum->without_value > 0) {
        report("%" PRId64 " of them could not be solved at all, so the value is NaN",
               sum->without_value);
    }
    for (int cause = ETAWAKE_CAUSE_NONE + 1; cause < CAUSE_COUNT; cause++) {
        if (sum->causes[cause] > 0) {
            report("the cause, at %" PRId64 " of them: %s", sum->causes[cause],
                   etawake_cause_text(cause));
        }
    }
}

exit_status report_misses(const error_stats *sum, etawake_grid_kind kind, double tolerance)
{
    if (sum->missed == 0) {
        return EXIT_DONE;
    }
    const char *first = grid_axis_name(kind, 0);
    const char *second = grid_axis_name(kind, 1);
    short_text layers = sum->has_z ? format_short(" and z = %g to %g", sum->low[2], sum->high[2])
                                   : (short_text){""};
    short_text layer = sum->has_z ? format_short(", z = %g", sum->worst[2]) : (short_text){""};
    report("%" PRId64 " of %" PRId64 " points missed the tolerance %g, within %s = %g to %g and %s "
           "= %g to %g%s; the dataset /status marks them",
           sum->missed, sum->points, tolerance, first, sum->low[0], sum->high[0], second,
           sum->low[1], sum->high[1], layers.text);
    if (sum->worst_error > tolerance) {
        report("the worst is at %s = %g, %s = %g%s, with an estimated error of %.2g", first,
               sum->worst[0], second, sum->worst[1], layer.text, sum->worst_error);
    } else {
        report("one is at %s = %g, %s = %g%s; at all of these points, the estimated error of the "
               "potential itself is within the tolerance",
               first, sum->worst[0], second, sum->worst[1], layer.text);
    }
    report_causes(sum);
    return EXIT_MISSED;
}
