#include "base/abi_struct.h"

#include <string.h>

#include "base/failure.h"

/* A larger `size` is surely one that the caller forgot to set. */
#define LARGEST_SIZE 4096

etawake_code abi_struct_read(void *ours, size_t our_size, size_t first_size, const void *theirs,
                             const char *name, etawake_error *error)
{
    memset(ours, 0, our_size);
    if (theirs == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the %s is NULL", name);
    }
    size_t size = *(const size_t *)theirs;
    if (size < first_size || size > LARGEST_SIZE) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "%s.size is %zu; set it to sizeof(%s)", name, size,
                    name);
    }
    for (size_t at = our_size; at < size; at++) {
        if (((const unsigned char *)theirs)[at] != 0) {
            return FAIL(error, ETAWAKE_UNSUPPORTED,
                        "the %s sets members that only a later release of the library has; link "
                        "with that release",
                        name);
        }
    }
    memcpy(ours, theirs, size < our_size ? size : our_size);
    return ETAWAKE_OK;
}

void abi_struct_write(void *theirs, const void *ours, size_t our_size)
{
    size_t size = *(const size_t *)theirs;
    memcpy(theirs, ours, size < our_size ? size : our_size);
}
