#include "util/phase.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/log.h"
#include "util/stop.h"
#include "util/timer_thread.h"

/* A log gets a line after this long, then at doubling times, and at last every ten minutes. */
static const double FIRST_LINE_SECONDS = 3;
static const double LONGEST_SILENCE_SECONDS = 600;

/* Between drawings on a terminal. */
static const double REDRAW_SECONDS = 0.5;

static atomic_bool shown;

static struct {
    pthread_mutex_t lock;
    const char *doing;
    double start;
    double drawn; /* seconds after that */
    progress_pace pace;
} current = {.lock = PTHREAD_MUTEX_INITIALIZER};

progress_pace progress_pace_start(void)
{
    const char *kind = getenv("TERM");
    return (progress_pace){isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0),
                           FIRST_LINE_SECONDS};
}

bool progress_line_is_due(progress_pace *pace, double seconds)
{
    bool due = !pace->terminal && seconds >= pace->next_line;
    pace->next_line = due ? seconds + fmin(seconds, LONGEST_SILENCE_SECONDS) : pace->next_line;
    return due;
}

void phases_show(bool show)
{
    phase_begin(NULL);
    shown = show;
}

void phase_begin(const char *doing)
{
    if (!shown) {
        return;
    }
    pthread_mutex_lock(&current.lock);
    if (current.drawn > 0) {
        report_progress("");
    }
    current.doing = doing;
    current.start = seconds_now();
    current.drawn = 0;
    current.pace = progress_pace_start();
    pthread_mutex_unlock(&current.lock);
}

static void show(double seconds)
{
    if (current.pace.terminal && seconds > current.drawn + REDRAW_SECONDS) {
        current.drawn = seconds;
        report_progress(format_short("%s, %.0f s", current.doing, seconds).text);
    } else if (progress_line_is_due(&current.pace, seconds)) {
        report("still %s, after %s", current.doing, format_time(seconds).text);
    }
}

int phase_poll(void *unused)
{
    if (shown && pthread_mutex_trylock(&current.lock) == 0) {
        if (current.doing != NULL) {
            show(seconds_now() - current.start);
        }
        pthread_mutex_unlock(&current.lock);
    }
    return stop_is_due(unused);
}
