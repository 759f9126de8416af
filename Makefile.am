ACLOCAL_AMFLAGS = -I build-aux/m4

AM_CPPFLAGS = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -I$(srcdir)/include -I$(srcdir)/src/lib \
	-I$(srcdir)/src/app \
	$(CERF_CFLAGS) $(CBLAS_CFLAGS) $(HDF5_CFLAGS)
AM_CFLAGS = -std=c11 $(WARNING_CFLAGS) $(OPENMP_CFLAGS) $(SANITIZER_CFLAGS)

include_HEADERS = include/etawake.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = etawake.pc

# The program. Its parts form a convenience library, so that unit tests can link them too.
# It holds its own copy of libetawake, and so runs from any folder without a library path.
bin_PROGRAMS = etawake
etawake_SOURCES = src/app/cli/main.c
etawake_LDADD = libprogram.la libcore.la
noinst_LTLIBRARIES = libprogram.la
libprogram_la_SOURCES = src/app/cli/commands.h
libprogram_la_LIBADD = $(HDF5_LIBS) -lm

# The fragments below add their sources and tests to these.
check_PROGRAMS =
python_tests =
dist_doc_DATA =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = scripts/check scripts/lint scripts/quickstart scripts/setup.sh

include src/lib/local.mk
include src/lib/solver/spectral/local.mk
include src/app/deck/local.mk
include src/app/store/local.mk
include src/app/bench/local.mk
include src/app/inspect/local.mk
include src/app/slurm/local.mk
include tests/local.mk
include docs/local.mk
