libcore_la_SOURCES += src/lib/solver/classic.c src/lib/solver/plan.c src/lib/solver/points.c \
	src/lib/solver/direction_rounding.c src/lib/solver/solver.h src/lib/solver/space.c \
	src/lib/solver/list.c src/lib/solver/pointwise.c src/lib/solver/pointwise.h \
	src/lib/solver/source.h src/lib/solver/bunch_source.c src/lib/solver/bunch_source.h \
	src/lib/solver/switching.c src/lib/solver/switching.h src/lib/solver/tilted.c
