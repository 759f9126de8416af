/* The attributes that make a file's arrays a result, as docs/output.md lists them. */
#ifndef ETAWAKE_DESCRIBE_H
#define ETAWAKE_DESCRIBE_H

#include "deck/problem.h"
#include "grid/layout.h"
#include "store/findings.h"

/* What a result and a sweep's table both say of their deck. A reader of
 * format 1 would take y for a distance from the axis, so a `spatial` file has format 2, unless
 * its problem needs format 3. */
bool describe_deck(hid_t file, const problem *problem, bool spatial);

bool describe_problem(hid_t file, const layout *layout, const problem *problem);

/* The same, with the problem taken from its first shard. */
bool describe_like(hid_t file, const layout *layout, hid_t first_shard);

/* The group /shard, which says where the tiles belong. Reading refuses an impossible layout. */
bool describe_put_layout(hid_t file, const layout *layout);
bool describe_get_layout(hid_t file, layout *layout);

/* "" unless the file has one that is well formed, and so may be part of a name. */
fingerprint describe_get_fingerprint(hid_t file);

#endif
