/* A thread that calls a function at intervals. */
#ifndef ETAWAKE_TICKER_H
#define ETAWAKE_TICKER_H

#include <pthread.h>
#include <stdbool.h>

/* Fill in the first three members and leave the rest at zero. */
typedef struct ticker {
    void (*tick)(void *context);
    void *context;
    double seconds; /* from the end of one call to the next */

    pthread_t thread;
    int wake[2]; /* a pipe, closed to end the thread at once */
    bool running;
} ticker;

/* Reports a failure. */
bool ticker_start(ticker *clock);

/* Waits for a call that is under way. Harmless if the ticker is not running. */
void ticker_stop(ticker *clock);

/* Seconds on a clock that is never set back. */
double seconds_now(void);

#endif
