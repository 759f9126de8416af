/* What a run has done and what that cost: the groups /timing, /accuracy and /provenance. */
#ifndef ETAWAKE_RECORD_H
#define ETAWAKE_RECORD_H

#include "grid/error_stats.h"
#include "store/hdf.h"

#define RECORD_MIXED "mixed" /* the instruction set of work done on several */

/* Times add up over restarts and shards. */
typedef struct record {
    tally tally;
    double wall_seconds;
    double compute_seconds; /* set-up and solving, without I/O */
    double thread_seconds;  /* the same, times the threads at work */
    int64_t threads;        /* the most in any one process */
    int64_t restarts;
    char instruction_set[16]; /* "" before any work */
} record;

void record_add(record *sum, const record *part);

/* The model name that Linux gives on x86, else the architecture. It points into `line`. */
const char *record_cpu_name(char *line, int size);

/* The provenance written is that of this process. */
bool record_put(hid_t file, const record *done);
bool record_get(hid_t file, record *done);

/* Copies the timing and provenance from one file or group into another. */
bool record_copy(hid_t from, hid_t to);

#endif
