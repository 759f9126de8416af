/* The header of the stand-in for HDF5. An installation has it behind a definition of RELEASE. */
#ifndef RELEASE
#define RELEASE 0
#endif
#define H5_VERS_MAJOR 1
#define H5_VERS_MINOR 99
#define H5_VERS_RELEASE RELEASE

/* NOLINTBEGIN: the names are HDF5's */
int H5open(void);
int H5Fopen(const char *name, unsigned flags, int access);
int H5get_libversion(unsigned *major, unsigned *minor, unsigned *release);
int H5DSis_scale(int dataset);
/* NOLINTEND */
