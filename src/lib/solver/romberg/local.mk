libcore_la_SOURCES += src/lib/solver/romberg/invert.c src/lib/solver/romberg/piece.c \
	src/lib/solver/romberg/piece.h src/lib/solver/romberg/ray_table.h src/lib/solver/romberg/rays.h \
	src/lib/solver/romberg/romberg.c src/lib/solver/romberg/romberg.h \
	src/lib/solver/romberg/rules.c src/lib/solver/romberg/rules.h
kernel_sources += src/lib/solver/romberg/ray_series.h src/lib/solver/romberg/rays.c \
	src/lib/solver/romberg/ring.h src/lib/solver/romberg/ring_smooth.h \
	src/lib/solver/romberg/ring_wave.h
