# libetawake. Unit tests link libcore.la, in which the internal functions are still visible.
lib_LTLIBRARIES = libetawake.la
libetawake_la_SOURCES = include/etawake.h
libetawake_la_LIBADD = libcore.la
libetawake_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^etawake_' -no-undefined

noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = libbaseline.la $(CERF_LIBS) $(CBLAS_LIBS) -lm
libcore_la_SOURCES = \
	src/special/constants.h src/special/dispersion.c src/special/dispersion.h \
	src/special/eta.c src/special/eta_table.h src/special/failure.c src/special/failure.h \
	src/special/isa.c src/special/isa.h src/special/versioned.c src/special/versioned.h \
	src/plasma/custom.c src/plasma/drag.c src/plasma/kappa.c src/plasma/lorentzian.c \
	src/plasma/maxwellian.c src/plasma/plasma.c src/plasma/plasma.h \
	src/plasma/response_table.c src/plasma/response_table.h src/plasma/stability.c \
	src/plasma/static.c src/plasma/adaptive.c src/plasma/adaptive.h src/plasma/direction.h \
	src/plasma/scales.c src/plasma/work.h \
	src/solver/classic.c src/solver/plan.c src/solver/points.c src/solver/solver.h \
	src/solver/romberg/invert.c src/solver/romberg/piece.c src/solver/romberg/piece.h \
	src/solver/romberg/ray_table.h src/solver/romberg/rays.h src/solver/romberg/romberg.c \
	src/solver/romberg/romberg.h src/solver/romberg/rules.c src/solver/romberg/rules.h

# Vector kernels: one source, compiled for each instruction set and chosen at run time.
kernel_sources = src/special/simd.h src/special/elementary_table.h \
	src/solver/romberg/ray_series.h src/solver/romberg/rays.c src/solver/romberg/ring.h \
	src/solver/romberg/ring_smooth.h src/solver/romberg/ring_wave.h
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
