/* The attributes that make a file's arrays a result, as docs/output.md lists them. */
#ifndef ETAWAKE_DESCRIBE_H
#define ETAWAKE_DESCRIBE_H

#include "grid/layout.h"
#include "store/hdf.h"

/* `drag_force` is in the deck's units, and is stored only if the problem has a k_max. */
bool describe_problem(hid_t file, const layout *layout, const problem *problem, double drag_force);

/* The same, with the problem taken from its first shard. */
bool describe_like(hid_t file, const layout *layout, hid_t first_shard);

/* The group /shard, which says where the tiles belong. Reading refuses an impossible layout. */
bool describe_put_layout(hid_t file, const layout *layout);
bool describe_get_layout(hid_t file, layout *layout);

#endif
