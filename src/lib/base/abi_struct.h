/* Reading public structs that begin with their own size, and so can grow. */
#ifndef ETAWAKE_ABI_STRUCT_H
#define ETAWAKE_ABI_STRUCT_H

#include "etawake.h"

/* The size of a struct up to and including a member. */
#define SIZE_THROUGH(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))

/* Copies the caller's struct into ours, with zeros for members that it lacks. `first_size` is the
 * struct's size in the first release. A longer struct is refused if its extra members are set. */
etawake_code abi_struct_read(void *ours, size_t our_size, size_t first_size, const void *theirs,
                             const char *name, etawake_error *error);

/* Copies back a struct that was so read, as far as the caller's has room. */
void abi_struct_write(void *theirs, const void *ours, size_t our_size);

#endif
