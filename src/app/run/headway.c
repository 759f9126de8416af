#include "run/headway.h"

#include <math.h>
#include <stdatomic.h>

#include "util/log.h"
#include "util/stop.h"
#include "util/timer_thread.h"

/* Slurm warns a task up to two minutes before its limit. */
static const double WARNING_SECONDS = 120;
/* An estimate cannot foresee refinement, and was 1.5 to 3 times too low for slow responses. */
static const double MARGIN = 4;

static double start;
static bool needed;
static atomic_bool made;
static double solve_seconds; /* 0 if it is not known */

void headway_start(bool is_needed)
{
    start = seconds_now();
    needed = is_needed;
}

void headway_note(void)
{
    atomic_store(&made, true);
}

static bool is_stalled(void)
{
    return !atomic_load(&made) && stop_is_for_time();
}

static double seconds_given(void)
{
    return seconds_now() - stop_age() - start;
}

void headway_note_long_solve(double seconds)
{
    solve_seconds = seconds;
}

exit_status headway_judge(exit_status status)
{
    if (status != EXIT_RESUMABLE || !is_stalled()) {
        return status;
    }
    double given = fmax(seconds_given(), 0);
    short_text need =
        solve_seconds > given
            ? format_short("That step is the work that all points share, and from its progress so "
                           "far it takes %s or more",
                           format_time(solve_seconds).text)
            : (short_text){
                  "That step takes longer than the time given, and 'etawake check' can time it"};
    report("no new work was saved in %s, because one step of the run cannot be saved until it "
           "ends, so resuming with the same time limit would gain nothing. %s. Ask for a time "
           "limit of at least %.0f minutes, or for more CPUs",
           format_time(given).text, need.text,
           ceil((MARGIN * fmax(given, solve_seconds) + WARNING_SECONDS) / 60));
    return needed ? EXIT_FAILED : status;
}
