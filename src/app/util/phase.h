/* Signs of life from a phase of the work that cannot say how far it has come. */
#ifndef ETAWAKE_PHASE_H
#define ETAWAKE_PHASE_H

#include <stdbool.h>

/* When a report of progress is next due. */
typedef struct progress_pace {
    bool terminal;    /* where a line is redrawn at any time */
    double next_line; /* of a log, in seconds */
} progress_pace;

progress_pace progress_pace_start(void);

/* Whether a log gets a line, that long after the start. It does so less often as time goes on. */
bool progress_line_is_due(progress_pace *pace, double seconds);

/* Phases are silent until this turns them on. */
void phases_show(bool show);

/* `doing` is a constant, such as "finding the drag force". NULL ends the phase. */
void phase_begin(const char *doing);

/* Shows the phase if that is due, and returns stop_is_due. Any thread may call it. */
int phase_poll(void *unused);

#endif
