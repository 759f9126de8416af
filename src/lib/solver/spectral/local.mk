libcore_la_SOURCES += src/lib/solver/spectral/bandwidth.c src/lib/solver/spectral/bandwidth.h \
	src/lib/solver/spectral/blas.c src/lib/solver/spectral/blas.h \
	src/lib/solver/spectral/blas_file.c src/lib/solver/spectral/blas_file.h \
	src/lib/solver/spectral/blas_threads.c src/lib/solver/spectral/blas_threads.h \
	src/lib/solver/spectral/block.c src/lib/solver/spectral/block.h \
	src/lib/solver/spectral/contour.c src/lib/solver/spectral/demand.c \
	src/lib/solver/spectral/evaluate.c \
	src/lib/solver/spectral/matrix.h src/lib/solver/spectral/rule.c \
	src/lib/solver/spectral/rule.h src/lib/solver/spectral/shell.c src/lib/solver/spectral/shell.h \
	src/lib/solver/spectral/shell_set.h src/lib/solver/spectral/spectral.c \
	src/lib/solver/spectral/problem.h src/lib/solver/spectral/standing.c \
	src/lib/solver/spectral/strip.c src/lib/solver/spectral/strip.h \
	src/lib/solver/spectral/shell_set.c src/lib/solver/spectral/transform.c \
	src/lib/solver/spectral/transform.h src/lib/solver/spectral/zone.c \
	src/lib/solver/spectral/zone.h
libcore_la_SOURCES += src/lib/solver/spectral/design.c src/lib/solver/spectral/design.h \
	src/lib/solver/spectral/own_field.c src/lib/solver/spectral/own_field.h \
	src/lib/solver/spectral/wave_search.c src/lib/solver/spectral/wave_search.h
kernel_sources += src/lib/solver/spectral/bessel_table.h src/lib/solver/spectral/kernels.c \
	src/lib/solver/spectral/matrix_kernel.c
