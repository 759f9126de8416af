libcore_la_SOURCES += src/lib/solver/oblique/arc.c src/lib/solver/oblique/arc.h \
	src/lib/solver/oblique/drag.c src/lib/solver/oblique/eta_powers.c \
	src/lib/solver/oblique/eta_powers.h src/lib/solver/oblique/meridian.h \
	src/lib/solver/oblique/oblique.c \
	src/lib/solver/oblique/sphere.c src/lib/solver/oblique/sphere.h
kernel_sources += src/lib/solver/oblique/meridian.c src/lib/solver/oblique/node_eta.h
