/* A checksum of HDF5's own records in a file, which is tested before HDF5 reads them. HDF5 trusts
 * what it reads, and one wrong bit can make it crash, hang, or give another attribute's value.
 *
 * The seal follows the end of the file as HDF5 knows it. HDF5 ignores it, and cuts it off when it
 * changes the file. So a file that a user has edited has no seal, like one of release 1.1.0. */
#ifndef ETAWAKE_SEAL_H
#define ETAWAKE_SEAL_H

#include <stdbool.h>
#include <stdint.h>

/* Seals a file that HDF5 has closed. The seal leaves out the bytes from `arrays_start` up to
 * `arrays_end`, whose values have checksums of their own. A failure leaves errno set. */
bool seal_file(int descriptor, uint64_t arrays_start, uint64_t arrays_end);

/* Seals all of a file, and syncs it. */
bool seal_path(const char *path);

typedef enum seal_state {
    SEAL_ABSENT,
    SEAL_FOREIGN, /* the file is not HDF5 at all */
    SEAL_INTACT,
    SEAL_BROKEN,
    SEAL_CUT_OFF,   /* the file is shorter than HDF5 made it */
    SEAL_UNREADABLE /* errno says why */
} seal_state;

seal_state seal_check(const char *path);

#endif
