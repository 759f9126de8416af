libcore_la_SOURCES += src/lib/math/adaptive.c src/lib/math/adaptive.h src/lib/math/chebyshev.c \
	src/lib/math/chebyshev.h src/lib/math/dispersion.c src/lib/math/dispersion.h src/lib/math/eta.c \
	src/lib/math/eta.h src/lib/math/eta_table.h src/lib/math/zero_box.c src/lib/math/zero_box.h \
	src/lib/math/graded.c src/lib/math/graded.h src/lib/math/yukawa.c src/lib/math/yukawa.h \
	src/lib/math/yukawa_table.h src/lib/math/value_range.h
kernel_sources += src/lib/math/simd.h src/lib/math/simd_complex.h \
	src/lib/math/elementary_table.h src/lib/math/dispersion_table.h \
	src/lib/math/dispersion_vector.h
libcore_la_SOURCES += src/lib/math/bracket.h src/lib/math/bessel.c src/lib/math/bessel.h \
	src/lib/math/sums.h src/lib/math/cholesky.h src/lib/math/jacobi.c src/lib/math/jacobi.h
libcore_la_SOURCES += src/lib/math/exponential_integral.c src/lib/math/exponential_integral.h
libcore_la_SOURCES += src/lib/math/kaiser.c src/lib/math/kaiser.h
libcore_la_SOURCES += src/lib/math/eigen3.c src/lib/math/eigen3.h
