/* Whether the tiles that a checkpoint has on record are still in the partial file. */
#ifndef ETAWAKE_SAVED_TILES_H
#define ETAWAKE_SAVED_TILES_H

#include "store/checkpoint.h"

/* Reads every saved tile, and takes each section whose values have changed off the record, with a
 * warning. It reports a failure to read, and returns EXIT_RESUMABLE in silence if a stop is due. */
exit_status saved_tiles_check(const partial_file *out, checkpoint *state);

/* The checksum_axis of all the axes, as the file now holds them. */
bool saved_axes_sum(const partial_file *out, uint64_t *sum);

#endif
