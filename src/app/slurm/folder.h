/* The folder in which a submission works. These functions report their failures. */
#ifndef ETAWAKE_SLURM_FOLDER_H
#define ETAWAKE_SLURM_FOLDER_H

#include "slurm/submission.h"

/* Fills in the names for this output, and writes nothing. */
bool folder_choose(submission *job, const char *output);

path_text folder_script(const submission *job, stage part);

/* Refuses a deck, point file or table file that is one of the files written in the folder. */
bool folder_spares_inputs(const submission *job);

/* Makes the folder, with the scripts and copies of the deck, its points and its tables. A new
 * folder that cannot be filled is removed. */
bool folder_write(const submission *job);

/* The file "submitted" marks an array whose work has not yet been joined. Reading returns false,
 * and reports nothing, if there is none. */
bool folder_note_submitted(const submission *job, long array_id);
bool folder_was_submitted(const submission *job, long *array_id, long *shards);

#endif
