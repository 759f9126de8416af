/* The steps in which a run may still refuse a valid deck, for `check` and `submit` to try first. */
#ifndef ETAWAKE_REHEARSE_H
#define ETAWAKE_REHEARSE_H

#include "deck/load.h"

/* What a rehearsal has learned of a sweep's cases. All but the time are of the stable ones. */
typedef struct rehearsal {
    double seconds; /* that a run takes for the same steps */
    size_t stable;
    double points;
    double bytes;   /* of their arrays */
    size_t largest; /* the case with the most points */
    bool lacks_grid;
    problem
        *first; /* with what was found of it, unless the whole deck serves; the caller frees it */
} rehearsal;

/* Finds the drag and makes the plan, without its shared solve, for every case. Reports what a run
 * would refuse, and returns the exit_status that goes with it. With `elsewhere`, the run is for
 * another machine, so this one's memory and ETAWAKE_ISA do not count. It warns of a peak too high
 * for linear response. */
exit_status rehearse_deck(const problem *whole, const problem_source *source, const char *output,
                          bool elsewhere, rehearsal *tried);

#endif
