/* A submission to Slurm: an array of tasks, and a last job that merges their shards or tabulates
 * their cases. Both work in a folder beside the output, on a copy of the deck. */
#ifndef ETAWAKE_SUBMIT_H
#define ETAWAKE_SUBMIT_H

#include "cli/options.h"
#include "deck/problem.h"

/* NULL and 0 leave a choice to Slurm. */
typedef struct submit_request {
    const char *output;
    word_list overrides;
    bool force;
    bool resume;
    bool dry_run;
    long shards;
    long max_running;
    long cpus;
    long requeues;
    const char *time;
    const char *partition;
    const char *account;
    word_list passed; /* further options for sbatch */
} submit_request;

typedef struct submission {
    const problem *problem;
    submit_request asked;
    char *stem;    /* the output's own name, without .h5 */
    char *folder;  /* absolute */
    char *output;  /* from the folder */
    char *deck;    /* the copy's name in the folder */
    char *program; /* this one */
} submission;

typedef enum stage { STAGE_TASKS, STAGE_MERGE, STAGE_TABLE } stage;

/* "tasks", "merge" or "table". */
const char *stage_name(stage part);
stage stage_last(const submission *job);

/* Words that the list owns, with a NULL after them, as a program's arguments have. */
typedef struct arguments {
    char **words;
    size_t count;
    bool failed; /* memory ran out, which has been reported */
} arguments;

/* Takes over `word`, which may be the NULL of a failed text_format. */
void arguments_add(arguments *list, char *word);
void arguments_free(arguments *list);

/* Slurm reads a log's whole path as a pattern, in which % and \ are not themselves. */
bool slurm_can_name_logs(const submission *job);

/* All that follows reports its failures. */

/* Adds the options of sbatch for a stage. */
void slurm_add_options(arguments *list, const submission *job, stage part);

/* Refuses further options for sbatch that are malformed or would break the scripts. */
bool slurm_accepts(const submit_request *asked);

/* Runs sbatch, and returns the job's id or 0. `after` is the id of a job to wait for, or 0. */
long slurm_submit(const submission *job, stage part, long after);

bool script_print(FILE *out, const submission *job, stage part);

/* Fills in the names for this output, and writes nothing. Call folder_forget in either case. */
bool folder_choose(submission *job, const char *output);
void folder_forget(submission *job);

/* Makes the folder, with the scripts and copies of the deck and its points. */
bool folder_write(const submission *job);

/* The file "submitted" marks an array whose work has not yet been joined. Reading returns false,
 * and reports nothing, if there is none. */
bool folder_note_submitted(const submission *job, long array_id);
bool folder_was_submitted(const submission *job, long *array_id, long *shards);

#define SUBMIT_POINTS "points.csv" /* the copy of the deck's point file */

#endif
