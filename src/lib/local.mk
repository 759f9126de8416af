# libetawake. Unit tests link libcore.la, in which the internal functions are still visible.
lib_LTLIBRARIES = libetawake.la
libetawake_la_SOURCES = include/etawake.h
libetawake_la_LIBADD = libcore.la
libetawake_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^etawake_' -no-undefined

noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = libbaseline.la $(CERF_LIBS) $(CBLAS_LIBS) -lm
libcore_la_SOURCES = \
	src/lib/base/constants.h src/lib/math/dispersion.c src/lib/math/dispersion.h \
	src/lib/math/eta.c src/lib/math/eta_table.h src/lib/base/failure.c src/lib/base/failure.h \
	src/lib/base/isa.c src/lib/base/isa.h src/lib/base/abi_struct.c src/lib/base/abi_struct.h \
	src/lib/models/custom.c src/lib/plasma/drag.c src/lib/models/kappa.c src/lib/models/lorentzian.c \
	src/lib/models/maxwellian.c src/lib/plasma/plasma.c src/lib/plasma/plasma.h \
	src/lib/plasma/response_table.c src/lib/plasma/response_table.h src/lib/plasma/penrose.c \
	src/lib/models/static.c src/lib/math/adaptive.c src/lib/math/adaptive.h src/lib/plasma/direction.h \
	src/lib/plasma/scales.c src/lib/base/work.h \
	src/lib/solver/classic.c src/lib/solver/plan.c src/lib/solver/points.c src/lib/solver/solver.h \
	src/lib/solver/romberg/invert.c src/lib/solver/romberg/piece.c src/lib/solver/romberg/piece.h \
	src/lib/solver/romberg/ray_table.h src/lib/solver/romberg/rays.h src/lib/solver/romberg/romberg.c \
	src/lib/solver/romberg/romberg.h src/lib/solver/romberg/rules.c src/lib/solver/romberg/rules.h

# Vector kernels: one source, compiled for each instruction set and chosen at run time.
kernel_sources = src/lib/math/simd.h src/lib/math/elementary_table.h \
	src/lib/solver/romberg/ray_series.h src/lib/solver/romberg/rays.c src/lib/solver/romberg/ring.h \
	src/lib/solver/romberg/ring_smooth.h src/lib/solver/romberg/ring_wave.h
kernel_cflags = $(AM_CFLAGS) -ffp-contract=fast -fno-math-errno

noinst_LTLIBRARIES += libbaseline.la
libbaseline_la_SOURCES = $(kernel_sources)
libbaseline_la_CFLAGS = $(kernel_cflags) -DKERNEL_ISA=baseline

if X86_KERNELS
noinst_LTLIBRARIES += libavx2.la libavx512.la
libcore_la_LIBADD += libavx2.la libavx512.la
libavx2_la_SOURCES = $(kernel_sources)
libavx2_la_CFLAGS = $(kernel_cflags) $(AVX2_CFLAGS) -DKERNEL_ISA=avx2
libavx512_la_SOURCES = $(kernel_sources)
libavx512_la_CFLAGS = $(kernel_cflags) $(AVX512_CFLAGS) -DKERNEL_ISA=avx512
endif

# The scripts that make the *_table.h files.
EXTRA_DIST += scripts/tables/common.py scripts/tables/elementary.py scripts/tables/eta_centres.py \
	scripts/tables/eta_rays.py

check_PROGRAMS += tests/unit/test_eta tests/unit/test_simd tests/unit/test_plasma \
	tests/unit/test_rings tests/unit/test_romberg tests/unit/test_tolerance tests/unit/test_cancel
python_tests += tests/e2e/test_hard_decks.py
EXTRA_DIST += tests/hard_decks
dist_doc_DATA += docs/accuracy.md docs/architecture.md docs/methods.md
