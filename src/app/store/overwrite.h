/* What earlier runs have left under an output's name. */
#ifndef ETAWAKE_OUTPUTS_H
#define ETAWAKE_OUTPUTS_H

#include "store/checksum.h"

/* Whether a file is there, has this `content` attribute and was made from this problem. */
bool output_is_of(const char *path, const char *content, fingerprint print);

typedef enum saved_progress { PROGRESS_NONE, PROGRESS_OWN, PROGRESS_FOREIGN } saved_progress;

/* Whether a run to this output was stopped and left progress, and if it was of this problem. */
saved_progress output_progress(const char *output, fingerprint print);

#endif
