/* A submission to Slurm: an array of tasks, and a last job that merges their shards or tabulates
 * their cases. Both work in a folder beside the output, on a copy of the deck. */
#ifndef ETAWAKE_SUBMISSION_H
#define ETAWAKE_SUBMISSION_H

#include "slurm/submit.h"
#include "util/path.h"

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

/* "tasks", "merge" or "table". */
const char *stage_name(stage part);
stage stage_last(const submission *job);

/* Slurm reads a log's whole path as a pattern, in which % and \ are not themselves. */
bool slurm_can_name_logs(const submission *job);

/* All that follows reports its failures. */

/* Fills in the options, once the names and the number of shards are known. */
bool slurm_choose_options(submission *job);

/* Refuses further options for sbatch that are malformed or would break the scripts. */
bool slurm_accepts(const submit_request *asked);

/* Runs sbatch, and returns the job's id or 0. `after` is the id of a job to wait for, or 0. */
long slurm_submit(const submission *job, stage part, long after);

void script_print(FILE *out, const submission *job, stage part);

/* Fills in the names for this output, and writes nothing. */
bool folder_choose(submission *job, const char *output);

path_text folder_script(const submission *job, stage part);

/* Refuses a deck or point file that is one of the files written in the folder. */
bool folder_spares_inputs(const submission *job);

/* Makes the folder, with the scripts and copies of the deck and its points. A new folder that
 * cannot be filled is removed. */
bool folder_write(const submission *job);

/* The file "submitted" marks an array whose work has not yet been joined. Reading returns false,
 * and reports nothing, if there is none. */
bool folder_note_submitted(const submission *job, long array_id);
bool folder_was_submitted(const submission *job, long *array_id, long *shards);

#define SUBMIT_POINTS "points.csv" /* the copy of the deck's point file */

#endif
