ACLOCAL_AMFLAGS = -I build-aux/m4

# Asking for POSIX hides the rest, such as MAP_ANONYMOUS. The next two bring it back, in glibc and
# on macOS.
AM_CPPFLAGS = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE \
	-I$(srcdir)/include -I$(srcdir)/src -I$(srcdir)/src/lib \
	-I$(srcdir)/src/app $(HDF5_CFLAGS) $(CERF_CFLAGS) $(CBLAS_CFLAGS)
AM_CFLAGS = -std=c11 $(WARNING_CFLAGS) $(OPENMP_CFLAGS) $(SANITIZER_CFLAGS)

include_HEADERS = include/etawake.h include/etawake.f90
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = etawake.pc

# The program. Its parts form a convenience library, so that unit tests can link them too.
# It holds its own copy of libetawake, and so runs from any folder without a library path.
# HDF5 is linked last, since Libtool would drop its -Wl flags from a convenience library.
# The reader of decks, which needs no HDF5 and which Python uses too, is in libreader.la.
noinst_LTLIBRARIES = libreader.la
if PROGRAM
bin_PROGRAMS = etawake
noinst_LTLIBRARIES += libprogram.la
endif
etawake_LDADD = libprogram.la $(core_libs) $(HDF5_LIBS)
libreader_la_SOURCES =
libprogram_la_SOURCES =
libprogram_la_LIBADD = libreader.la -lm

inputsdir = $(pkgdatadir)/inputs
dist_inputs_DATA = inputs/alpha_dt.nml inputs/arcs.nml inputs/collisional_argon.nml \
	inputs/dust_argon.nml inputs/dust_mach.nml inputs/electron_cooler.nml inputs/peak_scan.nml \
	inputs/highres.nml inputs/kappa.nml inputs/lorentzian.nml inputs/magnetised_argon.nml \
	inputs/proton_aluminium.nml inputs/proton_helium.nml \
	inputs/proton_stopping.nml inputs/subsonic.nml inputs/supersonic.nml inputs/transects.nml
dist_inputs_DATA += inputs/exchange_argon.nml inputs/exchange_argon.csv
dist_inputs_DATA += inputs/bunch.nml inputs/cooler_angle.nml inputs/crossed_field.nml
dist_inputs_DATA += inputs/neon_tube.nml inputs/sheath_grain.nml

BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = scripts/check scripts/check-layers scripts/check-package \
	scripts/find-python scripts/lint scripts/manual.py scripts/quickstart scripts/run-pytest \
	scripts/setup.sh scripts/measure scripts/tables

# Each folder lists its own files.
include src/common/local.mk
include src/lib/local.mk
include src/app/util/local.mk
include src/app/grid/local.mk
include src/app/text/local.mk
include src/app/text/tables/local.mk
include src/app/deck/local.mk
include src/app/store/local.mk
include src/app/run/local.mk
include src/app/slurm/local.mk
include src/app/export/local.mk
include src/app/inspect/local.mk
include src/app/bench/local.mk
include src/app/cli/local.mk
include src/python/local.mk
include tests/local.mk
include docs/local.mk
