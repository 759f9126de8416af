/* As much of HDF5 as configure calls, of the release 1.99.RELEASE. With -DHIGH_LEVEL, its
 * high-level library. */
#include "hdf5.h"

/* NOLINTBEGIN: the names are HDF5's */
#ifdef HIGH_LEVEL
int H5DSis_scale(int dataset)
{
    return dataset + H5open();
}
#else
int H5open(void)
{
    return 0;
}
int H5Fopen(const char *name, unsigned flags, int access)
{
    return 0;
}
int H5get_libversion(unsigned *major, unsigned *minor, unsigned *release)
{
    *major = H5_VERS_MAJOR;
    *minor = H5_VERS_MINOR;
    *release = H5_VERS_RELEASE;
    return 0;
}
#endif
/* NOLINTEND */
