/* A thread that calls a function at intervals. */
#ifndef ETAWAKE_TIMER_THREAD_H
#define ETAWAKE_TIMER_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* Fill in the first three members and leave the rest at zero. */
typedef struct timer_thread {
    void (*tick)(void *context);
    void *context;
    double seconds; /* from the end of one call to the next */

    pthread_t thread;
    int wake[2]; /* a pipe, closed to end the thread at once */
    bool running;
} timer_thread;

/* Reports a failure. */
bool timer_thread_start(timer_thread *clock);

/* Waits for a call that is under way. Harmless if it is not running. */
void timer_thread_stop(timer_thread *clock);

/* Seconds on a clock that is never set back. */
double seconds_now(void);

#endif
