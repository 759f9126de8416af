# Decks: their syntax, keys and units, the examples, and `etawake check`.
libprogram_la_SOURCES += \
	src/deck/arena.c src/deck/arena.h src/deck/diagnostics.c src/deck/diagnostics.h \
	src/deck/text.c src/deck/text.h src/deck/number.c src/deck/number.h \
	src/deck/scanner.c src/deck/scanner.h src/deck/namelist.c src/deck/namelist.h \
	src/deck/keys.c src/deck/keys.h src/deck/deck.h src/deck/bind.c src/deck/assign.c \
	src/deck/override.c src/deck/validate.c src/deck/write.c \
	src/deck/physics.c src/deck/physics.h src/deck/units.c src/deck/scales.c \
	src/deck/axes.c src/deck/axes.h src/deck/row.c src/deck/row.h \
	src/deck/points.c src/deck/points.h src/deck/problem.c src/deck/problem.h

inputsdir = $(pkgdatadir)/inputs
dist_inputs_DATA = inputs/subsonic.nml inputs/supersonic.nml
