#include "run/messages.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "util/format.h"
#include "store/reader.h"
#include "util/log.h"
#include "util/stop.h"

/* A log gets a line after this long, then at doubling times, and at last every ten minutes. */
static const double FIRST_LINE_SECONDS = 5;
static const double LONGEST_SILENCE_SECONDS = 600;

progress progress_start(int64_t points, int64_t resumed)
{
    const char *kind = getenv("TERM");
    bool terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    return (progress){points, resumed, terminal, FIRST_LINE_SECONDS};
}

double progress_remaining(const progress *shown, int64_t solved, double seconds)
{
    int64_t gained = solved - shown->resumed;
    return gained > 0 ? seconds * (double)(shown->points - solved) / (double)gained : 0;
}

void progress_show(progress *shown, int64_t solved, double seconds)
{
    static const char full_bar[] = "##############################";
    const int width = sizeof full_bar - 1;
    double fraction = shown->points > 0 ? (double)solved / (double)shown->points : 1;
    double remaining = progress_remaining(shown, solved, seconds);
    char left[64] = "";
    if (remaining > 0) {
        snprintf(left, sizeof left, ", about %s left", amount_of_time(remaining).text);
    }
    if (shown->terminal) {
        char line[128];
        snprintf(line, sizeof line, "[%-*.*s] %3.0f%%%s", width, (int)(fraction * width), full_bar,
                 floor(100 * fraction), left);
        report_status(line);
    } else if (seconds >= shown->next_line) {
        shown->next_line = seconds + fmin(seconds, LONGEST_SILENCE_SECONDS);
        report("%.0f%% of %" PRId64 " points after %s%s", floor(100 * fraction), shown->points,
               amount_of_time(seconds).text, left);
    }
}

void summary_of_run(const problem *solved, const char *output, const record *done,
                    double drag_force)
{
    const tally *sum = &done->tally;
    report("wrote %s: %" PRId64 " point%s in %s on %" PRId64 " thread%s", output, sum->points,
           sum->points == 1 ? "" : "s", amount_of_time(done->wall_seconds).text, done->threads,
           done->threads == 1 ? "" : "s");
    if (sum->points > 0) {
        report("%s (%s): %s per %s on one core; largest estimated error %.2g, tolerance %g",
               etawake_method_name(solved->method), done->instruction_set,
               amount_of_time(done->thread_seconds / (double)sum->points).text,
               solved->method == ETAWAKE_SPECTRAL ? "point of a shared solve" : "inversion",
               sum->largest_error, solved->tolerance);
    }
    if (solved->k_max > 0) {
        report("drag force along x: %.8g%s", drag_force, solved->units.si ? " N" : "");
    }
}

void summary_of_causes(const tally *sum)
{
    if (sum->without_value > 0) {
        report("%" PRId64 " of them could not be solved at all, so the value is NaN",
               sum->without_value);
    }
    for (int cause = ETAWAKE_CAUSE_NONE + 1; cause < TALLY_CAUSES; cause++) {
        if (sum->causes[cause] > 0) {
            report("the cause, at %" PRId64 " of them: %s", sum->causes[cause],
                   etawake_cause_text(cause));
        }
    }
}

int status_of_failure(etawake_code code)
{
    return code == ETAWAKE_CANCELLED   ? EXIT_RESUMABLE
           : code == ETAWAKE_NO_MEMORY ? EXIT_FAILED
                                       : EXIT_BAD_INPUT;
}

int status_of_unread_deck(void)
{
    return stop_is_due(NULL) ? REPORT(EXIT_RESUMABLE,
                                      "stopped by %s while reading and checking the deck; any "
                                      "saved progress is kept for --resume",
                                      stop_reason())
                             : EXIT_BAD_INPUT;
}

int summary_of_misses(const tally *sum, etawake_grid_kind kind, double tolerance)
{
    if (sum->missed == 0) {
        return EXIT_DONE;
    }
    const char *first = format_axis_name(kind, 0);
    const char *second = format_axis_name(kind, 1);
    report("%" PRId64 " of %" PRId64 " points missed the tolerance %g, within %s = %g to %g and "
           "%s = %g to %g; /status marks them",
           sum->missed, sum->points, tolerance, first, sum->low[0], sum->high[0], second,
           sum->low[1], sum->high[1]);
    if (sum->worst_error > tolerance) {
        report("the worst is at %s = %g, %s = %g, with an estimated error of %.2g", first,
               sum->worst[0], second, sum->worst[1], sum->worst_error);
    } else {
        report("one is at %s = %g, %s = %g; at all of them the estimated error of the potential "
               "itself is within the tolerance",
               first, sum->worst[0], second, sum->worst[1]);
    }
    summary_of_causes(sum);
    return EXIT_MISSED;
}
