# The spectral solver and the collisional models that need it.
libcore_la_SOURCES += \
	src/lib/plasma/stability.h src/lib/plasma/marginal_modes.c \
	src/lib/math/zero_box.c src/lib/math/zero_box.h \
	src/lib/models/field_driven.c src/lib/math/chebyshev.c src/lib/math/chebyshev.h src/lib/plasma/dielectric.c \
	src/lib/plasma/dielectric.h \
	src/lib/solver/spectral/shell_set.h src/lib/solver/spectral/blas.c src/lib/solver/spectral/blas.h \
	src/lib/solver/spectral/block.c src/lib/solver/spectral/block.h src/lib/solver/spectral/evaluate.c \
	src/lib/solver/spectral/rule.c src/lib/solver/spectral/rule.h src/lib/solver/spectral/shell.c \
	src/lib/solver/spectral/shell.h src/lib/solver/spectral/spectral.c src/lib/solver/spectral/spectral.h \
	src/lib/solver/spectral/bandwidth.c src/lib/solver/spectral/bandwidth.h src/lib/solver/spectral/transform.c \
	src/lib/solver/spectral/transform.h

kernel_sources += src/lib/math/simd_complex.h src/lib/plasma/dielectric_kernel.c src/lib/math/dispersion_table.h \
	src/lib/solver/spectral/bessel_table.h src/lib/solver/spectral/kernels.c

EXTRA_DIST += scripts/tables/waves.py
dist_doc_DATA += docs/spectral.md
spectralinputsdir = $(pkgdatadir)/inputs
dist_spectralinputs_DATA = inputs/highres.nml inputs/collisional_argon.nml

check_PROGRAMS += tests/unit/test_spectral tests/unit/test_spectral_grids \
	tests/unit/test_spectral_tolerance tests/unit/test_collisional
python_tests += tests/e2e/test_spectral.py
