# libetawake. Unit tests link libcore.la, in which the internal functions are still visible.
lib_LTLIBRARIES = libetawake.la
libetawake_la_SOURCES = include/etawake.h
libetawake_la_LIBADD = $(core_libs)
libetawake_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -export-symbols-regex '^etawake_' \
	-no-undefined

# The BLAS stays outside libcore.la, where Libtool would lose an archive that is named by its path.
core_libs = libcore.la $(CBLAS_LIBS) $(CBLAS_RPATH) $(CERF_RPATH) -lm
noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = libcommon.la libbaseline.la $(CERF_LIBS) -lm
libcore_la_SOURCES =

# Vector kernels: one source, compiled for each instruction set and chosen at run time.
kernel_sources =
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

include src/lib/base/local.mk
include src/lib/math/local.mk
include src/lib/fit/local.mk
include src/lib/models/local.mk
include src/lib/plasma/local.mk
include src/lib/solver/local.mk
include src/lib/solver/romberg/local.mk
include src/lib/solver/oblique/local.mk
include src/lib/solver/spectral/local.mk
include src/lib/solver/crossed/local.mk
include src/lib/analysis/local.mk
include src/lib/dynamics/local.mk
include src/lib/problem/local.mk
