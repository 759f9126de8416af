# The spectral solver and the collisional models that need it.
libcore_la_SOURCES += \
	src/plasma/collisional.h src/plasma/collisional_stability.c \
	src/plasma/zero_box.c src/plasma/zero_box.h \
	src/plasma/field_driven.c src/plasma/lobatto.c src/plasma/lobatto.h src/plasma/wave.c \
	src/plasma/wave.h \
	src/solver/spectral/atlas.h src/solver/spectral/blas.c src/solver/spectral/blas.h \
	src/solver/spectral/block.c src/solver/spectral/block.h src/solver/spectral/evaluate.c \
	src/solver/spectral/rule.c src/solver/spectral/rule.h src/solver/spectral/shell.c \
	src/solver/spectral/shell.h src/solver/spectral/spectral.c src/solver/spectral/spectral.h \
	src/solver/spectral/survey.c src/solver/spectral/survey.h src/solver/spectral/transform.c \
	src/solver/spectral/transform.h

kernel_sources += src/special/simd_complex.h src/plasma/wave_kernel.c src/plasma/wave_table.h \
	src/solver/spectral/bessel_table.h src/solver/spectral/kernels.c

EXTRA_DIST += scripts/tables/waves.py
dist_doc_DATA += docs/spectral.md
spectralinputsdir = $(pkgdatadir)/inputs
dist_spectralinputs_DATA = inputs/highres.nml inputs/collisional_argon.nml

check_PROGRAMS += tests/unit/test_spectral tests/unit/test_spectral_grids \
	tests/unit/test_spectral_tolerance tests/unit/test_collisional
python_tests += tests/e2e/test_spectral.py
