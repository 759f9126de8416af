/* The datasets of a result or shard, laid out whole, so that their values can be written straight
 * to their places in the file. */
#ifndef ETAWAKE_SKELETON_H
#define ETAWAKE_SKELETON_H

#include "grid/layout.h"
#include "store/hdf.h"

enum { FILE_DATASETS = DATASET_COUNT + GRID_AXES }; /* the axes follow the others */

hid_t skeleton_element_type(int dataset);

/* Makes those that the layout has, and stores where each begins. Its first value is 0. */
bool skeleton_lay_out(hid_t file, const layout *cut, uint64_t offsets[static FILE_DATASETS]);

#endif
