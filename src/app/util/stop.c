#include "util/stop.h"

#include <math.h>
#include <signal.h>
#include <stddef.h>

#include "util/timer_thread.h"

static const struct {
    int number;
    const char *name;
} stop_signals[] = {{SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGUSR1, "SIGUSR1"}};
enum { STOP_SIGNALS = sizeof stop_signals / sizeof *stop_signals };

static const double GRACE_SECONDS = 1;
static const double WAKE_SECONDS = 0.05;

/* It is ignored by default, so that catching it changes nothing for a sender. */
enum { WAKE_SIGNAL = SIGURG };

static atomic_int caught;
static atomic_llong caught_milliseconds; /* by seconds_now, which is safe in a handler */
static double deadline;                  /* 0 for none */
static bool listening;
static _Thread_local const atomic_int *watched;

void stop_watch(const atomic_int *request)
{
    watched = request;
}

static bool host_has_asked(void)
{
    return watched && atomic_load(watched) != 0;
}

static void catch_signal(int number)
{
    if (atomic_load(&caught) == 0) {
        atomic_store(&caught_milliseconds, (long long)(1000 * seconds_now()));
    }
    atomic_store(&caught, number);
}

void stop_listen(double walltime)
{
    deadline = walltime > 0 ? seconds_now() + walltime : 0;
    struct sigaction action = {.sa_handler = catch_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        sigaction(stop_signals[i].number, &action, NULL);
    }
    /* A closed log should not cost the run. */
    signal(SIGPIPE, SIG_IGN);
    listening = true;
}

static void do_nothing(int number)
{
    (void)number;
}

/* Again and again, since the signal may come just before the call that blocks. */
static void wake_if_due(void *thread)
{
    if (stop_is_due(NULL)) {
        pthread_kill(*(pthread_t *)thread, WAKE_SIGNAL);
    }
}

static pthread_t waiting_thread;
static timer_thread waker;

bool stop_begin_waiting(void)
{
    if (!listening) {
        return true;
    }
    struct sigaction action = {.sa_handler = do_nothing}; /* without SA_RESTART */
    sigemptyset(&action.sa_mask);
    sigaction(WAKE_SIGNAL, &action, NULL);
    waiting_thread = pthread_self();
    waker =
        (timer_thread){.tick = wake_if_due, .context = &waiting_thread, .seconds = WAKE_SECONDS};
    return timer_thread_start(&waker);
}

void stop_end_waiting(void)
{
    if (waker.running) {
        timer_thread_stop(&waker);
        signal(WAKE_SIGNAL, SIG_IGN);
    }
}

const char *stop_reason(void)
{
    int number = atomic_load(&caught);
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        if (stop_signals[i].number == number) {
            return stop_signals[i].name;
        }
    }
    if (host_has_asked()) {
        return "the caller";
    }
    return deadline > 0 && seconds_now() >= deadline ? "--walltime" : NULL;
}

bool stop_is_for_time(void)
{
    int number = atomic_load(&caught);
    return number == SIGUSR1 || (number == 0 && deadline > 0 && seconds_now() >= deadline);
}

double stop_age(void)
{
    double first = deadline > 0 ? deadline : INFINITY;
    if (atomic_load(&caught) != 0) {
        first = fmin(first, (double)atomic_load(&caught_milliseconds) / 1000);
    }
    return isinf(first) ? -1 : seconds_now() - first;
}

int stop_is_due(void *unused)
{
    (void)unused;
    return host_has_asked() || stop_age() > GRACE_SECONDS;
}
