/* Checks the results and a figure's name, and then becomes the Python that draws. */
#ifndef ETAWAKE_PLOT_H
#define ETAWAKE_PLOT_H

#include "util/status.h"
#include "util/text.h"

/* `output` may be NULL. `view` is the options, in JSON. It returns only on failure. */
exit_status plot_results(word_list paths, const char *output, const char *view);

#endif
