/* A submission to Slurm: an array of tasks, and a last job that merges their shards or tabulates
 * their cases. Both work in a folder beside the output, on a copy of the deck. */
#ifndef ETAWAKE_SUBMISSION_H
#define ETAWAKE_SUBMISSION_H

#include <string.h>

#include "deck/problem.h"
#include "util/path.h"

/* NULL and 0 leave a choice to Slurm. */
typedef struct submit_request {
    const char *output;
    word_list overrides;
    bool force;
    bool resume;
    bool dry_run;
    long shards; /* up to MAX_SHARDS */
    long max_running;
    long cpus;
    long requeues;
    const char *time;
    const char *partition;
    const char *account;
    word_list passed; /* further options for sbatch */
} submit_request;

typedef enum stage { STAGE_TASKS, STAGE_MERGE, STAGE_TABLE, STAGE_COUNT } stage;

typedef struct submission {
    const problem *problem;
    submit_request asked;
    path_text stem;    /* the output's own name, without .h5 */
    path_text folder;  /* absolute */
    path_text output;  /* from the folder */
    short_text deck;   /* the copy's name in the folder */
    path_text program; /* this one */
    memory_arena arena;
    word_list options[STAGE_COUNT]; /* of sbatch, in the arena */
} submission;

static inline const char *stage_name(stage part)
{
    static const char *const names[] = {"tasks", "merge", "table"};
    return names[part];
}

static inline stage stage_last(const submission *job)
{
    return job->problem->sweep.count ? STAGE_TABLE : STAGE_MERGE;
}

/* Slurm reads a log's whole path as a pattern, in which % and \ are not themselves. */
static inline bool slurm_can_name_logs(const submission *job)
{
    return !strpbrk(job->folder.text, "%\\");
}

#define SUBMIT_POINTS "points.csv" /* the copy of the deck's point file */

/* That of the table of the species with that index. */
static inline short_text submit_table_name(size_t index)
{
    return format_short("table-%zu.csv", index + 1);
}

#endif
