#include "util/timer_thread.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "util/log.h"

static void *keep_ticking(void *argument)
{
    timer_thread *clock = argument;
    struct pollfd wake = {.fd = clock->wake[0], .events = POLLIN};
    while (poll(&wake, 1, (int)(1000 * clock->seconds)) <= 0) {
        clock->tick(clock->context);
    }
    return NULL;
}

bool timer_thread_start(timer_thread *clock)
{
    if (pipe(clock->wake) != 0) {
        return REPORT(false, "cannot start a thread: %s", strerror(errno));
    }
    int cause = pthread_create(&clock->thread, NULL, keep_ticking, clock);
    if (cause != 0) {
        close(clock->wake[0]);
        close(clock->wake[1]);
        return REPORT(false, "cannot start a thread: %s", strerror(cause));
    }
    clock->running = true;
    return true;
}

void timer_thread_stop(timer_thread *clock)
{
    if (clock->running) {
        close(clock->wake[1]);
        pthread_join(clock->thread, NULL);
        close(clock->wake[0]);
        clock->running = false;
    }
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
