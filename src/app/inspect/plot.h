/* Checks the results, and that the figure spares them. Then it becomes the Python that draws. */
#ifndef ETAWAKE_PLOT_H
#define ETAWAKE_PLOT_H

#include "util/status.h"
#include "util/text.h"

/* `minus` is a result to subtract. It and `output` may be NULL. `view` is the options, in JSON.
 * It returns only on failure. */
exit_status plot_results(word_list paths, const char *minus, const char *output, const char *view);

#endif
